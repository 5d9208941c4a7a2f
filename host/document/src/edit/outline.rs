//! A text as values by their addresses.

use mote_plugin_api::Value;

use super::segments;
use super::write::ITEM;
use crate::node::{Kind, Node};

/// A parsed text.
pub struct Outline(Option<Node>);

impl Outline {
    /// Parses `text`. The outline is empty if the text is not valid TOML.
    pub fn of(text: &str) -> Self {
        Self(Node::parse(text).ok())
    }

    /// The value at an address, or none.
    pub fn get(&self, address: &str) -> Value {
        self.node(address).map(value_of).unwrap_or_default()
    }

    /// Whether there is a value at an address.
    pub fn has(&self, address: &str) -> bool {
        self.node(address).is_some()
    }

    fn node(&self, address: &str) -> Option<&Node> {
        segments(address).try_fold(self.0.as_ref()?, |node, segment| match &node.kind {
            Kind::List(nodes) => nodes.get(segment.parse::<usize>().ok()?),
            _ => node.get(segment),
        })
    }

    /// The address of the innermost value that is written at this byte, or whose key is.
    pub fn address_at(&self, offset: usize) -> String {
        self.0.as_ref().and_then(|root| path_to(root, offset)).unwrap_or_default().join("/")
    }

    /// Every string in the text, with its address.
    pub fn texts(&self) -> Vec<(String, &str)> {
        let (mut texts, mut open) =
            (Vec::new(), Vec::from_iter(self.0.iter().map(|root| (String::new(), root))));
        while let Some((address, node)) = open.pop() {
            open.extend(
                children(node)
                    .into_iter()
                    .rev()
                    .map(|(key, _, child)| (mote_plugin_api::editor::child(&address, key), child)),
            );
            texts.extend(node.text().ok().map(|text| (address, text)));
        }
        texts
    }
}

/// A node's children, each with its key or index and the span of that key.
fn children(node: &Node) -> Vec<(String, &crate::Span, &Node)> {
    match &node.kind {
        Kind::List(nodes) => {
            nodes.iter().enumerate().map(|(index, node)| (index.to_string(), &node.span, node)).collect()
        }
        Kind::Table(fields) => {
            fields.iter().map(|field| (field.key.clone(), &field.key_span, &field.value)).collect()
        }
        _ => Vec::new(),
    }
}

fn path_to(node: &Node, offset: usize) -> Option<Vec<String>> {
    children(node).into_iter().find_map(|(key, key_span, child)| {
        let is_here = key_span.contains(&offset) || child.span.contains(&offset);
        let below = path_to(child, offset).or(is_here.then(Vec::new))?;
        Some([vec![key], below].concat())
    })
}

fn value_of(node: &Node) -> Value {
    match &node.kind {
        &Kind::Bool(flag) => flag.into(),
        &Kind::Number(number) => number.into(),
        Kind::Text(text) => text.as_str().into(),
        Kind::Date => Value::None,
        Kind::List(nodes) => nodes.iter().map(value_of).collect(),
        Kind::Table(fields) => {
            Value::record(fields.iter().map(|field| (field.key.as_str(), value_of(&field.value))))
        }
    }
}

/// The value in a [fragment](super::fragment), or none.
pub fn parse_fragment(text: &str) -> Value {
    match Outline::of(text).get(ITEM) {
        Value::List(mut tables) if matches!(tables[..], [Value::Record(_)]) => tables.remove(0),
        value => value,
    }
}

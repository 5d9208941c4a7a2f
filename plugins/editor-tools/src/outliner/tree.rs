//! A file as a tree.

use mote_plugin_api::Value;
use mote_plugin_api::editor::{child, parent};

use crate::values::{list_of, short_name, text_of};

const SCENE_LISTS: [&str; 6] = ["emitter", "camera", "light", "entity", "decal", "mesh"];

pub struct Node {
    pub address: String,
    pub label: String,
    /// The index of the node's parent.
    pub parent: Option<usize>,
    pub depth: usize,
    /// Whether the node is enabled, or `None` if it cannot be switched off.
    pub is_enabled: Option<bool>,
    /// The node's `name`, if it can have one.
    pub name: Option<String>,
}

impl Node {
    /// The address of the list that the node is in, and its index there.
    pub fn place(&self) -> Option<(&str, usize)> {
        let (list, index) = parent(&self.address);
        Some((list, index.parse().ok()?))
    }

    /// The key of the node's list, such as `features`, or an empty string.
    pub fn role(&self) -> &str {
        self.place().map_or("", |(list, _)| parent(list).1)
    }

    pub fn is_component(&self) -> bool {
        self.role() == "component"
    }

    /// An identifier of the node that survives the adding and removing of others.
    pub fn key(&self) -> &str {
        if self.is_component() { &self.label } else { &self.address }
    }
}

/// A file's nodes in pre-order. The first is the whole file.
pub struct Tree(pub Vec<Node>);

impl Tree {
    pub fn of(file: &Value, kind: &str) -> Self {
        let mut tree = Self(Vec::new());
        let root = tree.add(String::new(), capitalised(kind), None, file);
        match kind {
            "effect" => tree.add_components(list_of(file, "component")),
            "query" => tree.add_round(root, file),
            "scene" => {
                for (list, (index, placed)) in SCENE_LISTS
                    .iter()
                    .flat_map(|list| list_of(file, list).iter().enumerate().map(move |entry| (list, entry)))
                {
                    let what = ["name", "effect", "file", "shape", "material"]
                        .map(|key| text_of(placed, key))
                        .into_iter()
                        .find(|text| !text.is_empty());
                    let what = what.map_or_else(|| (index + 1).to_string(), str::to_owned);
                    tree.add(
                        child(list, index),
                        format!("{}: {what}", capitalised(list)),
                        Some(root),
                        placed,
                    );
                }
            }
            _ => {}
        }
        tree
    }

    fn add(&mut self, address: String, label: String, parent: Option<usize>, table: &Value) -> usize {
        let mut node = Node {
            address,
            label,
            parent,
            depth: parent.map_or(0, |parent| self.0[parent].depth + 1),
            is_enabled: None,
            name: None,
        };
        node.is_enabled = matches!(node.role(), "component" | "features" | "evaluator")
            .then(|| table.get("enabled") != Some(&false.into()));
        node.name = matches!(node.role(), "component" | "mesh" | "entity" | "emitter")
            .then(|| text_of(table, "name").to_owned());
        self.0.push(node);
        self.0.len() - 1
    }

    fn add_components(&mut self, components: &[Value]) {
        let parent_of = |index: usize| {
            components.iter().position(|other| {
                Some(text_of(other, "name"))
                    == components[index].get("parent").and_then(|name| name.text().ok())
            })
        };
        let parents: Vec<_> = (0..components.len()).map(parent_of).collect();
        let mut is_added = vec![false; components.len()];
        // Components that a cycle keeps from the root come last.
        for first in
            (0..components.len()).filter(|&index| parents[index].is_none()).chain(0..components.len())
        {
            let mut open = vec![(first, 0)];
            while let Some((index, parent)) = open.pop() {
                if std::mem::replace(&mut is_added[index], true) {
                    continue;
                }
                let (address, component) = (child("component", index), &components[index]);
                let node =
                    self.add(address.clone(), text_of(component, "name").to_owned(), Some(parent), component);
                self.add_invocations(node, &child(&address, "features"), list_of(component, "features"));
                open.extend(
                    (0..components.len())
                        .rev()
                        .filter(|&other| parents[other] == Some(index))
                        .map(|other| (other, node)),
                );
            }
        }
    }

    fn add_invocations(&mut self, parent: usize, list: &str, tables: &[Value]) {
        for (index, table) in tables.iter().enumerate() {
            self.add(child(list, index), short_name(text_of(table, "type")).to_owned(), Some(parent), table);
        }
    }

    fn add_round(&mut self, node: usize, round: &Value) {
        let address = self.0[node].address.clone();
        if let Some(generator) = round.get("generator") {
            self.add(
                child(&address, "generator"),
                short_name(text_of(generator, "type")).to_owned(),
                Some(node),
                generator,
            );
        }
        self.add_invocations(node, &child(&address, "evaluator"), list_of(round, "evaluator"));
        for list in ["chain", "fallback"] {
            for (index, inner) in list_of(round, list).iter().enumerate() {
                let inner_node = self.add(
                    child(&child(&address, list), index),
                    format!("{} {}", capitalised(list), index + 1),
                    Some(node),
                    inner,
                );
                self.add_round(inner_node, inner);
            }
        }
    }

    /// The node that is at this address, or else the nearest above it.
    pub fn find(&self, address: &str) -> usize {
        let mut addresses =
            std::iter::successors(Some(address), |address| (!address.is_empty()).then(|| parent(address).0));
        addresses.find_map(|address| self.0.iter().position(|node| node.address == address)).unwrap_or(0)
    }

    /// A node, its parent, and so on.
    pub fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.0[node].parent)
    }

    pub fn has_children(&self, node: usize) -> bool {
        self.0.get(node + 1).is_some_and(|next| next.parent == Some(node))
    }
}

fn capitalised(word: &str) -> String {
    word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
}

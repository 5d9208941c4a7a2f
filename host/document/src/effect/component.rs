//! `[[component]]`, and the tree that `parent` makes of them.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::sync::Arc;

use mote_plugin_api::{Error, Frame};

use super::{Assembly, Feature, Run};
use crate::keys;
use crate::node::Node;
use crate::reader::Reader;
use crate::{Diagnostic, Pose, SourceFile, Span, suggestion};

const MAX_COMPONENTS: usize = 1024;
const MAX_FEATURES: usize = 256;

/// How much a machine can afford. A component runs only at the levels that it is meant for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[expect(missing_docs, reason = "the names say it all")]
#[non_exhaustive]
pub enum Quality {
    Low,
    Medium,
    #[default]
    High,
    Ultra,
}

impl Quality {
    const NAMED: [(&str, Self); 4] =
        [("low", Self::Low), ("medium", Self::Medium), ("high", Self::High), ("ultra", Self::Ultra)];
}

impl FromStr for Quality {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let named = Self::NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        named
            .map(|&(_, quality)| quality)
            .ok_or_else(|| Error::invalid_input("expected low, medium, high or ultra"))
    }
}

/// What a component is there for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It has particles.
    Particles,
    /// It starts the effect that it includes, whose root components are its children.
    Include,
    /// It has a mistake that has been reported, and may lack features.
    Broken,
}

/// One population of particles.
#[derive(Clone, Debug)]
pub struct Component {
    /// Its name, which is unique in the effect. In an included effect, it starts with the includer's and `/`.
    pub name: String,
    /// The file that it is written in.
    pub source: Arc<SourceFile>,
    /// Where it is named.
    pub span: Span,
    /// What it is there for.
    pub role: Role,
    /// The index of its parent. Parents form no cycle.
    pub parent: Option<usize>,
    /// Whether it has no parent in its own file.
    pub is_root: bool,
    /// How long its file's emitters run.
    pub run: Run,
    /// Where it stands in the frame that it starts from.
    pub frame: Frame,
    /// Components are drawn by rising order, and then as they are listed.
    pub order: i32,
    /// Whether it runs at all.
    pub is_enabled: bool,
    /// Whether it asks to be simulated on the GPU.
    pub prefers_gpu: bool,
    /// The levels at which it runs.
    pub qualities: RangeInclusive<Quality>,
    /// Its particle and render features, in file order.
    pub features: Vec<Feature>,
}

impl Reader<'_> {
    /// Adds this file's components, below the one that includes it, if any.
    pub(super) fn components(
        &mut self,
        root: &Node,
        includer: Option<usize>,
        assembly: &mut Assembly,
    ) -> Option<()> {
        let run = self.run(root);
        let none =
            || Diagnostic::error(&root.span, "this effect has no components").help("add a `[[component]]`");
        let nodes =
            root.get("component").ok_or_else(none).and_then(|list| list.tables("component", MAX_COMPONENTS));
        let (mut indices, mut children) = (HashMap::new(), Vec::new());
        for node in self.keep(nodes)? {
            let index = assembly.components.len();
            if index >= MAX_COMPONENTS {
                let message =
                    format!("with what it includes, the effect has over {MAX_COMPONENTS} components");
                return self.keep(Err(Diagnostic::error(&node.span, message)));
            }
            let Some(mut component) = self.component(node, run) else { continue };
            let own_name = component.name.clone();
            if let Some(includer) = includer.map(|index| &assembly.components[index]) {
                component.name = format!("{}/{own_name}", includer.name);
                component.order = component.order.saturating_add(includer.order);
            }
            if assembly.components.iter().any(|other| other.name == component.name) {
                let message = format!("there is a component named `{}` already", component.name);
                self.diagnostics.push(Diagnostic::error(&component.span, message).help("rename one of them"));
            }
            assembly.components.push(Component { parent: includer, ..component });
            indices.insert(own_name, index);
            children.extend(node.get("parent").map(|parent| (index, parent)));
            self.include(node, index, assembly);
        }
        for (child, parent) in children {
            let adopted = adopt(&mut assembly.components, child, parent, &indices);
            if self.keep(adopted).is_none() {
                assembly.components[child].role = Role::Broken;
            }
        }
        Some(())
    }

    fn component(&mut self, table: &Node, run: Run) -> Option<Component> {
        self.keep(table.fields())?;
        self.allow_keys(table, &[keys::COMPONENT]);
        let name =
            self.keep(table.require("name", "\"sparks\"").and_then(|name| Ok((name.text()?, &name.span))));
        let includes = table.get("include").is_some();
        let features =
            if includes && table.get("features").is_none() { Some(Vec::new()) } else { self.features(table) };
        let lowest = self.one_of(table, "min_quality", &Quality::NAMED).unwrap_or(Quality::Low);
        let highest = self.one_of(table, "max_quality", &Quality::NAMED).unwrap_or(Quality::Ultra);
        if let Some(node) = table.get("max_quality").filter(|_| highest < lowest) {
            self.diagnostics.push(
                Diagnostic::error(&node.span, "`max_quality` is below `min_quality`").help("swap them"),
            );
        }
        let (name, span) = name?;
        Some(Component {
            name: name.to_owned(),
            source: self.diagnostics.source().clone(),
            span: span.clone(),
            role: match features {
                None => Role::Broken,
                Some(_) if includes => Role::Include,
                Some(_) => Role::Particles,
            },
            parent: None,
            is_root: table.get("parent").is_none(),
            run,
            frame: self.pose(table, Pose::default()).into(),
            order: self.plain(table, "order").unwrap_or(0),
            is_enabled: self.plain(table, "enabled").unwrap_or(true),
            prefers_gpu: self.one_of(table, "backend", &[("cpu", false), ("gpu", true)]).unwrap_or(false),
            qualities: lowest..=highest,
            features: features.unwrap_or_default(),
        })
    }

    fn features(&mut self, table: &Node) -> Option<Vec<Feature>> {
        let list = self.keep(table.require("features", "[{ type = \"SpawnRate\" }]"))?;
        self.keep(list.tables("component.features", MAX_FEATURES))?;
        self.each_enabled(list, Self::feature)
    }
}

/// Gives `child` the parent that `node` names, unless that would close a cycle.
fn adopt(
    components: &mut [Component],
    child: usize,
    node: &Node,
    indices: &HashMap<String, usize>,
) -> Result<(), Diagnostic> {
    let name = node.text()?;
    // A component of an included effect goes by the includer's name and its own.
    let included = || {
        let (includer, rest) = name.split_once('/')?;
        let full_name = format!("{}/{rest}", components[*indices.get(includer)?].name);
        components.iter().position(|component| component.name == full_name)
    };
    let parent = indices.get(name).copied().or_else(included).ok_or_else(|| {
        // The names of included components, without the part that this file's own have too.
        let own_name = indices.iter().find(|&(_, &index)| index == child).map_or(0, |(name, _)| name.len());
        let prefix = &components[child].name[..components[child].name.len() - own_name];
        let names = components.iter().filter_map(|component| component.name.strip_prefix(prefix));
        Diagnostic::error(&node.span, format!("there is no component `{name}`")).help(suggestion(name, names))
    })?;
    let ancestors: Vec<_> = std::iter::successors(Some(parent), |&index| components[index].parent).collect();
    if let Some(length) = ancestors.iter().position(|&ancestor| ancestor == child) {
        let cycle: Vec<_> = [&[child], &ancestors[..=length]]
            .concat()
            .iter()
            .map(|&index| format!("`{}`", components[index].name))
            .collect();
        let message = format!("these parents form a cycle: {}", cycle.join(" → "));
        return Err(Diagnostic::error(&node.span, message).help("remove one `parent`"));
    }
    components[child].parent = Some(parent);
    Ok(())
}

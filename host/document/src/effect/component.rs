//! `[[component]]`, and the tree that `parent` makes of them.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use mote_plugin_api::Frame;

use super::{EffectBuilder, Feature, Timing};
use crate::choices::{Backend, Quality};
use crate::keys::effect::{self as keys, component as key};
use crate::node::Node;
use crate::reader::Reader;
use crate::{Diagnostic, Pose, SourceFile, Span, suggestion};

const MAX_COMPONENTS: usize = 1024;
const MAX_FEATURES: usize = 256;

/// What a component is there for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The component has particles.
    Particles,
    /// The component starts the effect that it includes, whose root components are its children.
    Include,
    /// The component has a mistake that has been reported, and may lack features.
    Broken,
}

/// One population of particles.
#[derive(Clone, Debug)]
pub struct Component {
    /// The component's name, which is unique in the effect. An included one starts with the includer's name and `/`.
    pub name: String,
    /// The file that the component is written in.
    pub source: Arc<SourceFile>,
    /// The span of the component's name.
    pub span: Span,
    /// What the component is there for.
    pub role: Role,
    /// The index of the component's parent. Parents form no cycle.
    pub parent: Option<usize>,
    /// Whether the component has no parent in its own file.
    pub is_root: bool,
    /// How long the emitters of the component's file run.
    pub run: Timing,
    /// The component's transform, relative to its source.
    pub frame: Frame,
    /// The draw order. Components are drawn by rising order, and then as they are listed.
    pub order: i32,
    /// Whether the component runs at all.
    pub is_enabled: bool,
    /// Whether the component asks to be simulated on the GPU.
    pub prefers_gpu: bool,
    /// The quality levels at which the component runs.
    pub qualities: RangeInclusive<Quality>,
    /// The component's particle and render features, in file order.
    pub features: Vec<Feature>,
}

impl Reader<'_> {
    /// Adds this file's components, below the one that includes it, if any.
    pub(super) fn components(
        &mut self,
        root: &Node,
        includer: Option<usize>,
        builder: &mut EffectBuilder,
    ) -> Option<()> {
        let run = self.run(root);
        let none =
            || Diagnostic::error(&root.span, "this effect has no components").help("add a `[[component]]`");
        let list = keys::root::COMPONENT;
        let nodes = root.get(list).ok_or_else(none).and_then(|node| node.tables(list.name, MAX_COMPONENTS));
        let (mut indices, mut children) = (HashMap::new(), Vec::new());
        for node in self.keep(nodes)? {
            let index = builder.components.len();
            if index >= MAX_COMPONENTS {
                let message =
                    format!("with what it includes, the effect has over {MAX_COMPONENTS} components");
                return self.keep(Err(Diagnostic::error(&node.span, message)));
            }
            let Some(mut component) = self.component(node, run) else { continue };
            let own_name = component.name.clone();
            if let Some(includer) = includer.map(|index| &builder.components[index]) {
                component.name = format!("{}/{own_name}", includer.name);
                component.order = component.order.saturating_add(includer.order);
            }
            if builder.components.iter().any(|other| other.name == component.name) {
                let message = format!("there is a component named `{}` already", component.name);
                self.diagnostics.push(Diagnostic::error(&component.span, message).help("rename one of them"));
            }
            builder.components.push(Component { parent: includer, ..component });
            indices.insert(own_name, index);
            children.extend(node.get(key::PARENT).map(|parent| (index, parent)));
            self.include(node, index, builder);
        }
        for (child, parent) in children {
            let linked = set_parent(&mut builder.components, child, parent, &indices);
            if self.keep(linked).is_none() {
                builder.components[child].role = Role::Broken;
            }
        }
        Some(())
    }

    fn component(&mut self, table: &Node, run: Timing) -> Option<Component> {
        self.keep(table.fields())?;
        self.allow_keys(table, &[key::ALL]);
        let name = self.keep(table.require(key::NAME).and_then(|name| Ok((name.text()?, &name.span))));
        let includes = table.get(key::INCLUDE).is_some();
        let features = if includes && table.get(key::FEATURES).is_none() {
            Some(Vec::new())
        } else {
            self.features(table)
        };
        let lowest = self.get(table, key::MIN_QUALITY);
        let highest = self.get(table, key::MAX_QUALITY);
        if let Some(node) = table.get(key::MAX_QUALITY).filter(|_| highest < lowest) {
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
            is_root: table.get(key::PARENT).is_none(),
            run,
            frame: self.pose(table, Pose::default()).into(),
            order: self.get(table, key::ORDER),
            is_enabled: self.get(table, key::ENABLED),
            prefers_gpu: self.get(table, key::BACKEND) == Backend::Gpu,
            qualities: lowest..=highest,
            features: features.unwrap_or_default(),
        })
    }

    fn features(&mut self, table: &Node) -> Option<Vec<Feature>> {
        let list = self.keep(table.require(key::FEATURES.required("[{ type = \"SpawnRate\" }]")))?;
        self.keep(list.tables("component.features", MAX_FEATURES))?;
        self.each_enabled(list, Self::feature)
    }
}

/// Gives `child` the parent that `node` names, unless that would close a cycle.
fn set_parent(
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

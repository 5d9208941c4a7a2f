//! What the outliner does to a file.

use std::collections::HashMap;

use mote_plugin_api::Value;
use mote_plugin_api::editor::{Document, Edit, Request, child, parent};

use super::tree::Tree;
use crate::palette::unused_name;
use crate::values::{list_of, text_of};

/// The prefix of each piece on the clipboard, which is followed by the key of the list that the piece came from.
const MARK: &str = "#: mote ";

/// Where on a row something is dropped.
#[derive(Clone, Copy, PartialEq)]
pub enum Zone {
    Before,
    Into,
    After,
}

pub struct Destination {
    list: String,
    index: usize,
    /// The name of the new parent, if components are dropped.
    parent: Option<String>,
}

pub struct Editing<'a> {
    pub document: Document,
    pub tree: &'a Tree,
    /// The selected nodes, in the order of the tree.
    pub selected: Vec<usize>,
}

impl Editing<'_> {
    /// The selected nodes that are in a list, and not inside another selected one.
    pub fn outermost(&self) -> Vec<usize> {
        let is_movable = |node: &usize| self.selected.contains(node) && self.tree.0[*node].place().is_some();
        self.selected
            .iter()
            .copied()
            .filter(|node| {
                is_movable(node) && !self.tree.ancestors(*node).skip(1).any(|above| is_movable(&above))
            })
            .collect()
    }

    /// The outermost selected nodes and their descendant components, which are their siblings in the file.
    fn with_descendants(&self) -> Vec<usize> {
        let outermost = self.outermost();
        let belongs = |&node: &usize| {
            outermost.contains(&node)
                || self.tree.0[node].is_component()
                    && self.tree.ancestors(node).any(|above| outermost.contains(&above))
        };
        (0..self.tree.0.len()).filter(belongs).collect()
    }

    /// Where something from a list with the key `role` would go, if it can.
    pub fn destination(&self, role: &str, target: usize, zone: Zone) -> Option<Destination> {
        let (nodes, node) = (&self.tree.0, &self.tree.0[target]);
        let component_around =
            |node: usize| self.tree.ancestors(node).map(|node| &nodes[node]).find(|node| node.is_component());
        if let Some((list, index)) = node.place().filter(|_| node.role() == role && zone != Zone::Into) {
            let parent = node.parent.and_then(component_around).map(|parent| parent.label.clone());
            return Some(Destination {
                list: list.to_owned(),
                index: index + usize::from(zone == Zone::After),
                parent,
            });
        }
        let kind = self.document.workspace().kind;
        let list = match (role, kind.as_str()) {
            ("features", _) => child(&component_around(target)?.address, role),
            ("evaluator", _) => self
                .tree
                .ancestors(target)
                .map(|node| &nodes[node].address)
                .find(|round| self.document.get(round).get("generator").is_some())
                .map(|round| child(round, role))?,
            ("component", "effect")
            | ("mesh" | "entity" | "emitter" | "decal" | "light" | "camera", "scene") => role.to_owned(),
            _ => return None,
        };
        let index = self.document.get(&list).list().map_or(0, <[_]>::len);
        Some(Destination { list, index, parent: component_around(target).map(|parent| parent.label.clone()) })
    }

    /// Where dragging the selection would take it. That is never into itself.
    pub fn drop_site(&self, target: usize, zone: Zone) -> Option<Destination> {
        let moving = self.outermost();
        let first = &self.tree.0[*moving.first()?];
        let is_possible = moving.iter().all(|&node| self.tree.0[node].role() == first.role())
            && !self.tree.ancestors(target).any(|node| moving.contains(&node));
        let site = self.destination(first.role(), target, zone).filter(|_| is_possible)?;
        // Taking a query out of one list could change the address of another.
        let stays = |&node: &usize| self.tree.0[node].place().is_some_and(|(list, _)| list == site.list);
        (!matches!(first.role(), "chain" | "fallback") || moving.iter().all(stays)).then_some(site)
    }

    pub fn move_to(&self, mut site: Destination) {
        let (moving, step) = (self.outermost(), self.document.begin("Move"));
        let fragments: Vec<_> = moving.iter().map(|&node| self.fragment(node)).collect();
        site.index -= moving
            .iter()
            .filter_map(|&node| self.tree.0[node].place())
            .filter(|&(list, index)| list == site.list && index < site.index)
            .count();
        self.remove(&moving);
        if self.insert(&fragments, &site) {
            step.accept();
        }
    }

    pub fn delete(&self, description: &str) {
        let (doomed, step) = (self.with_descendants(), self.document.begin(description));
        let Some(&first) = doomed.first() else { return };
        self.remove(&doomed);
        step.accept();
        // A component's address may be another's now.
        let above = self.tree.0[first].parent.filter(|_| !self.tree.0[first].is_component()).unwrap_or(0);
        self.document.change_workspace(|workspace| {
            workspace.selection = vec![self.tree.0[above].address.as_str().into()].into()
        });
    }

    /// The text for the clipboard.
    pub fn copy(&self) -> String {
        self.with_descendants()
            .into_iter()
            .map(|node| format!("{MARK}{}\n{}", self.tree.0[node].role(), self.fragment(node)))
            .collect()
    }

    /// Puts what was copied after the selection, or else into it.
    pub fn paste(&self, text: &str, description: &str) {
        let text = format!("\n{}", text.replace("\r\n", "\n"));
        let pieces: Vec<_> =
            text.split(&format!("\n{MARK}")).skip(1).filter_map(|piece| piece.split_once('\n')).collect();
        let target = self.outermost().last().or(self.selected.last()).copied().unwrap_or(0);
        let step = self.document.begin(description);
        let mut roles: Vec<_> = pieces.iter().map(|&(role, _)| role).collect();
        // Features go first, while the addresses of components still hold.
        roles.sort_unstable_by(|a, b| b.cmp(a));
        roles.dedup();
        let insert = |role: &&str| {
            let fragments: Vec<_> = pieces
                .iter()
                .filter(|(own, _)| own == role)
                .map(|(_, fragment)| format!("{fragment}\n"))
                .collect();
            self.destination(role, target, Zone::After).is_none_or(|site| self.insert(&fragments, &site))
        };
        if roles.iter().all(insert) {
            step.accept();
        }
    }

    /// Renames a node. A component's children get the new name as their `parent`.
    pub fn rename(&self, node: usize, name: &str) {
        rename(self.document, &self.tree.0[node].address, name);
    }

    fn fragment(&self, node: usize) -> String {
        self.document
            .ask(Request::Fragment(self.tree.0[node].address.as_str().into()))
            .text()
            .unwrap_or_default()
            .to_owned()
    }

    fn remove(&self, nodes: &[usize]) {
        let mut addresses: Vec<_> = nodes.iter().map(|&node| self.tree.0[node].address.as_str()).collect();
        // Removal starts with the last, so that the others keep their addresses.
        addresses.sort_by_cached_key(|address| {
            address.split('/').map(|key| key.parse().unwrap_or(0_usize)).collect::<Vec<_>>()
        });
        addresses.into_iter().rev().for_each(|address| _ = self.document.edit(address, Edit::Remove, ""));
    }

    /// Inserts and selects fragments. Components get unused names, and the site's parent unless theirs is among them.
    fn insert(&self, fragments: &[String], site: &Destination) -> bool {
        let (document, mut names) = (self.document, HashMap::new());
        let addresses: Vec<_> =
            (site.index..site.index + fragments.len()).map(|index| child(&site.list, index)).collect();
        for (fragment, address) in fragments.iter().zip(&addresses) {
            let (before, table) = (document.get(""), document.ask(Request::Parse(fragment.as_str().into())));
            if !document.edit(address, Edit::Paste(fragment.as_str().into()), "") {
                return false;
            }
            if site.list == "component" {
                let (name, parent) = (
                    unused_name(&before, text_of(&table, "name")),
                    names.get(text_of(&table, "parent")).or(site.parent.as_ref()),
                );
                for (key, value) in
                    [("name", Value::from(name.as_str())), ("parent", parent.map(String::as_str).into())]
                {
                    if table.get(key).unwrap_or(&Value::None) != &value {
                        document.set(&child(address, key), value);
                    }
                }
                names.insert(text_of(&table, "name").to_owned(), name);
            }
        }
        addresses.first().into_iter().for_each(|first| document.ping(first));
        document.change_workspace(|workspace| {
            workspace.selection = addresses.iter().map(|address| address.as_str().into()).collect()
        });
        true
    }
}

/// Gives the table at `address` another name. A component's children follow.
pub fn rename(document: Document, address: &str, name: &str) {
    let (file, table, is_component) =
        (document.get(""), document.get(address), parent(address).0 == "component");
    let (old, name) = (text_of(&table, "name"), name.trim());
    if name == old || name.is_empty() && is_component {
        return;
    }
    let (step, name) =
        (document.begin("Rename"), if is_component { unused_name(&file, name) } else { name.to_owned() });
    document.set(&child(address, "name"), (!name.is_empty()).then_some(name.as_str()));
    for (index, other) in list_of(&file, "component").iter().enumerate() {
        // What it includes has its name in front.
        if let Some(rest) = text_of(other, "parent")
            .strip_prefix(old)
            .filter(|rest| !old.is_empty() && (rest.is_empty() || rest.starts_with('/')))
        {
            document.set(&format!("component/{index}/parent"), format!("{name}{rest}").as_str());
        }
    }
    step.accept();
}

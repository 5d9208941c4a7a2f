//! A scene's tree of nodes, with the scenes that it instances or inherits from.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use mote_plugin_api::{Error, Result};

use super::{Object, Project, Variant};

const MAX_INSTANCE_DEPTH: usize = 32;
const MAX_NODE_DEPTH: usize = 256;
/// The most nodes, including those that only override another's properties.
const MAX_NODES: usize = 200_000;
/// The most properties. Each instance has a copy of its scene's.
const MAX_PROPERTIES: usize = 4_000_000;

/// One node of a scene.
pub struct Node {
    pub name: String,
    pub parent: Option<usize>,
    pub object: Rc<Object>,
}

/// A tree of nodes, in which the root comes first and every parent before its children.
#[derive(Default)]
pub struct Scene {
    pub nodes: Vec<Node>,
    /// The instances that could not be read, and why.
    pub failed_instances: Vec<(usize, Error)>,
    children: HashMap<(usize, String), usize>,
    sections_read: usize,
    properties_read: usize,
}

impl Scene {
    pub fn open(project: &Project<'_>, path: &Path) -> Result<Self> {
        let mut scene = Self::default();
        scene.add_nodes(project, path, None, &mut Vec::new())?;
        Ok(scene)
    }

    /// The node that `path` leads to from another.
    pub fn find(&self, from: usize, path: &str) -> Option<usize> {
        path.split('/').try_fold(from, |node, name| match name {
            "" | "." => Some(node),
            ".." => self.nodes[node].parent,
            _ => match name.strip_prefix('%') {
                Some(unique) => self.nodes.iter().position(|node| node.name == unique),
                None => self.children.get(&(node, name.to_owned())).copied(),
            },
        })
    }

    /// A node, and those above it.
    pub fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
    }

    /// A node's path from the root. The root's own path is its name.
    pub fn path(&self, node: usize) -> String {
        let mut names: Vec<_> = self.ancestors(node).map(|node| self.nodes[node].name.as_str()).collect();
        names.truncate(names.len().max(2) - 1);
        names.reverse();
        names.join("/")
    }

    /// Adds the nodes of a file, whose root is the node `onto`. `open` are the files that led here.
    fn add_nodes(
        &mut self,
        project: &Project<'_>,
        path: &Path,
        onto: Option<usize>,
        open: &mut Vec<PathBuf>,
    ) -> Result<()> {
        let identity = project.canonical(path);
        if open.contains(&identity) || open.len() > MAX_INSTANCE_DEPTH {
            return Err(Error::invalid_input(format!(
                "a scene cannot instance itself, nor others more than {MAX_INSTANCE_DEPTH} deep"
            )));
        }
        let sections = project.sections(path)?;
        let root = onto.unwrap_or(0);
        for section in sections.iter().filter(|section| section.header.class == "node") {
            self.sections_read += 1;
            self.properties_read += section.body.properties.len();
            let name = section.header.get("name").text().unwrap_or_default();
            let node = match section.header.get("parent").text() {
                Some(parent) if !self.nodes.is_empty() => {
                    let parent = parent
                        .split('/')
                        .filter(|&name| name != ".")
                        .take(MAX_NODE_DEPTH)
                        .fold(root, |node, name| self.child(node, name));
                    self.child(parent, name)
                }
                _ if self.nodes.is_empty() => self.add(None, name),
                _ => root,
            };
            if self.is_too_large() || self.ancestors(node).nth(MAX_NODE_DEPTH).is_some() {
                return Err(Error::invalid_input(format!(
                    "the limits are {MAX_NODES} nodes, nested {MAX_NODE_DEPTH} deep, with {MAX_PROPERTIES} properties"
                )));
            }
            if let Variant::External(written, from) = section.header.get("instance") {
                open.push(identity.clone());
                let outcome = self.instance(project, (written, from), node, open);
                open.pop();
                match outcome {
                    Err(error) if self.is_too_large() => return Err(error),
                    outcome => self.failed_instances.extend(outcome.err().map(|error| (node, error))),
                }
            }
            if let Some(written) = section.header.get("instance_placeholder").text() {
                self.failed_instances.push((
                    node,
                    Error::not_found(format!("{written} is a placeholder, which a script loads")),
                ));
            }
            let object = Rc::make_mut(&mut self.nodes[node].object);
            section.header.get("type").text().into_iter().for_each(|class| object.class = class.to_owned());
            object.properties.extend(section.body.properties.clone());
        }
        Ok(())
    }

    fn instance(
        &mut self,
        project: &Project<'_>,
        (written, from): (&str, &Path),
        node: usize,
        open: &mut Vec<PathBuf>,
    ) -> Result<()> {
        // A model that Godot imports has no emitters.
        if !written.to_lowercase().ends_with("scn") {
            return Ok(());
        }
        self.add_nodes(project, &project.find(written, from)?, Some(node), open)
            .map_err(|error| error.context(written))
    }

    fn is_too_large(&self) -> bool {
        self.sections_read.max(self.nodes.len()) > MAX_NODES || self.properties_read > MAX_PROPERTIES
    }

    /// Finds or adds a child. A child that is not there yet belongs to a model, or to a scene that is missing.
    fn child(&mut self, parent: usize, name: &str) -> usize {
        let known = self.children.get(&(parent, name.to_owned())).copied();
        known.unwrap_or_else(|| self.add(Some(parent), name))
    }

    fn add(&mut self, parent: Option<usize>, name: &str) -> usize {
        self.children.extend(parent.map(|parent| ((parent, name.to_owned()), self.nodes.len())));
        self.nodes.push(Node { name: name.to_owned(), parent, object: Rc::default() });
        self.nodes.len() - 1
    }
}

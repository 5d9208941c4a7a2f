//! Which of mote's formats a file is in.

use std::path::Path;

use mote_plugin_api::{Error, Result};

use crate::SourceFile;
use crate::node::Node;

/// A format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// `*.effect.toml`.
    Effect,
    /// `*.query.toml`.
    Query,
    /// `*.scene.toml`.
    Scene,
    /// `*.material.toml`.
    Material,
}

impl FileKind {
    const ALL: [(Self, &str, &[&str]); 4] = [
        (Self::Effect, "effect", &["component"]),
        (Self::Query, "query", &["generator", "evaluator", "chain", "fallback"]),
        (Self::Scene, "scene", &["mesh", "entity", "navigation", "emitter", "camera", "decal"]),
        (Self::Material, "material", &["inherits", "albedo", "shader"]),
    ];

    /// By the file's name, or else by its keys.
    pub fn of(source: &SourceFile) -> Option<Self> {
        let name = source.path().to_string_lossy().to_lowercase();
        let named = Self::ALL.iter().find(|(_, word, _)| name.ends_with(&format!(".{word}.toml")));
        let by_keys = || {
            let root = Node::parse(source.text()).ok()?;
            Self::ALL.iter().find(|(.., keys)| keys.iter().any(|key| root.get(key).is_some()))
        };
        named.or_else(by_keys).map(|&(kind, ..)| kind)
    }

    /// Reads a file that must not be of another kind.
    pub fn read(self, path: &Path) -> Result<SourceFile> {
        let source = SourceFile::read(path)?;
        match Self::of(&source).filter(|&found| found != self) {
            None => Ok(source),
            Some(other) => Err(Error::invalid_input(format!(
                "{} is {}, but {} is needed here",
                path.display(),
                other.noun(),
                self.noun()
            ))),
        }
    }

    /// Such as "an effect".
    fn noun(self) -> &'static str {
        match self {
            Self::Effect => "an effect",
            Self::Query => "a query",
            Self::Scene => "a scene",
            Self::Material => "a material",
        }
    }
}

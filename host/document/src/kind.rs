//! Which of mote's formats a file is in.

use mote_plugin_api::{Error, Result};
use mote_source::Location;

use crate::SourceFile;
use crate::keys::{Group, each, effect, material, query, scene};
use crate::node::Node;

/// One of mote's TOML formats.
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
    /// Every format, with the word in its files' names and the keys that give it away.
    const ALL: [(Self, &str, &[Group]); 4] = [
        (Self::Effect, "effect", &[effect::root::ALL]),
        (Self::Query, "query", &[query::regular::ALL, query::sequence::ALL]),
        (Self::Scene, "scene", &[scene::root::ALL]),
        (
            Self::Material,
            "material",
            &[&[&material::root::INHERITS, &material::outputs::ALBEDO, &material::root::SHADER]],
        ),
    ];

    /// The kind of a file, by its name or else by its keys.
    pub fn of(source: &SourceFile) -> Option<Self> {
        let name = source.path().to_string_lossy().to_lowercase();
        let named = Self::ALL.iter().find(|(_, word, _)| name.ends_with(&format!(".{word}.toml")));
        let by_keys = || {
            let root = Node::parse(source.text()).ok()?;
            Self::ALL.iter().find(|(.., keys)| each(keys).any(|key| root.get(key.name()).is_some()))
        };
        named.or_else(by_keys).map(|&(kind, ..)| kind)
    }

    /// Reads a file, or the main document of a pack, which must not be of another kind.
    pub fn read(self, file: &Location) -> Result<SourceFile> {
        let source = SourceFile::read_at(&file.document()?)?;
        match Self::of(&source).filter(|&found| found != self) {
            None => Ok(source),
            Some(other) => Err(Error::invalid_input(format!(
                "{file} is {}, but {} is needed here",
                other.noun(),
                self.noun()
            ))),
        }
    }

    /// The kind as messages call it, such as "an effect".
    fn noun(self) -> &'static str {
        match self {
            Self::Effect => "an effect",
            Self::Query => "a query",
            Self::Scene => "a scene",
            Self::Material => "a material",
        }
    }
}

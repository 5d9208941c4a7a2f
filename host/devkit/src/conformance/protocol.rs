//! What the parent and the child process tell each other.

use std::ffi::OsString;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub const NONDETERMINISTIC: &str =
    "two runs gave different results; use no clock, counter or random numbers of your own";

/// The work of one child process, which travels in its arguments.
#[derive(Debug, PartialEq)]
pub struct Task {
    /// The plugin's library.
    pub library: PathBuf,
    /// The folder for private copies of the libraries.
    pub copies: PathBuf,
    /// The factory to try. Without one, the child checks the metadata of all.
    pub factory: Option<String>,
    /// The name and the library of each other plugin to load.
    pub companions: Vec<(String, PathBuf)>,
}

impl Task {
    pub fn to_arguments(&self) -> Vec<OsString> {
        let factory = self.factory.as_deref().unwrap_or_default();
        let companions = self.companions.iter().flat_map(|(name, library)| [name.into(), library.into()]);
        [(&self.library).into(), (&self.copies).into(), factory.into()]
            .into_iter()
            .chain(companions)
            .collect()
    }

    pub fn from_arguments(arguments: &[OsString]) -> Option<Self> {
        let ([library, copies, factory], companions) = arguments.split_first_chunk()?;
        let companion = |[name, library]: &[OsString; 2]| Some((name.to_str()?.to_owned(), library.into()));
        Some(Self {
            library: library.into(),
            copies: copies.into(),
            factory: Some(factory.to_str()?.to_owned()).filter(|name| !name.is_empty()),
            companions: companions.as_chunks().0.iter().map(companion).collect::<Option<_>>()?,
        })
    }
}

/// A line of JSON from the child to the parent.
#[derive(Serialize, Deserialize)]
pub enum Message {
    /// The plugin has a factory of this name.
    Factory(String),
    /// The child is about to try the case with this label.
    Trying(String),
    /// A hash of the case's results.
    Digest(u64),
    /// The case has failed.
    Problem {
        kind: ProblemKind,
        detail: String,
    },
    Done,
}

/// Only the first problem of each kind is shown for a factory, since the rest tend to be the same one.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum ProblemKind {
    /// A fault in what a factory says about itself. Problems of this kind are all shown.
    Metadata,
    Failure,
    NotANumber,
    Nondeterministic,
}

//! Keys that name another file of the same format, which may name a further one.

use std::path::{Path, PathBuf};

use crate::node::Node;
use crate::{Diagnostic, FileKind, SourceFile};

const MAX_DEPTH: usize = 32;

/// One such key.
pub(crate) struct Link {
    pub key: &'static str,
    /// What messages call several of them.
    pub plural: &'static str,
    /// The format that it leads to.
    pub kind: FileKind,
}

impl Link {
    /// Reads the file that `file` names in `from`. `open_files` are the [identities](identity) of the files
    /// that led here, from the outermost.
    pub fn follow(
        &self,
        from: &SourceFile,
        file: &Node,
        open_files: &[PathBuf],
    ) -> Result<SourceFile, Diagnostic> {
        let Self { key, plural, kind } = self;
        let path = from.find_named(file)?;
        let error =
            |message: String| Diagnostic::error(&file.span, message).help(format!("remove one `{key}`"));
        if let Some(first) = open_files.iter().position(|open| *open == identity(&path)) {
            let name = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let cycle: Vec<_> = open_files[first..].iter().chain([&path]).map(name).collect();
            return Err(error(format!("these {plural} form a cycle: {}", cycle.join(" → "))));
        }
        if open_files.len() > MAX_DEPTH {
            return Err(error(format!("{plural} may be nested {MAX_DEPTH} deep")));
        }
        kind.read(&path).map_err(|error| Diagnostic::caused_by(&file.span, &error))
    }
}

/// The same for every path to one file.
pub(crate) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

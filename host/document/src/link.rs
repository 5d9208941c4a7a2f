//! Keys that name another file of the same format, which may name a further one.

use mote_source::Location;

use crate::node::Node;
use crate::{Diagnostic, FileKind, SourceFile};

const MAX_DEPTH: usize = 32;

/// A key that names another file of the same format.
pub(crate) struct Link {
    pub key: &'static str,
    /// What messages call several such links.
    pub plural: &'static str,
    /// The format that the link leads to.
    pub kind: FileKind,
}

impl Link {
    /// Reads the file that `file` names in `from`. `open_files` are the files
    /// that led here, from the outermost.
    pub fn follow(
        &self,
        from: &SourceFile,
        file: &Node,
        open_files: &[Location],
    ) -> Result<SourceFile, Diagnostic> {
        let Self { key, plural, kind } = self;
        let target = file.file(from)?;
        let error =
            |message: String| Diagnostic::error(&file.span, message).help(format!("remove one `{key}`"));
        if let Some(first) = open_files.iter().position(|open| *open == target) {
            let name =
                |file: &Location| file.path().file_name().unwrap_or_default().to_string_lossy().into_owned();
            let cycle: Vec<_> = open_files[first..].iter().chain([&target]).map(name).collect();
            return Err(error(format!("these {plural} form a cycle: {}", cycle.join(" → "))));
        }
        if open_files.len() > MAX_DEPTH {
            return Err(error(format!("{plural} may be nested {MAX_DEPTH} deep")));
        }
        kind.read(&target).map_err(|error| Diagnostic::caused_by(&file.span, &error))
    }
}

//! The images that a material names.

use std::path::PathBuf;
use std::sync::Arc;

use crate::node::Node;
use crate::reader::Reader;
use crate::{SourceFile, Span};

const BUILTIN: &str = "builtin:";

/// An image that is named, and not yet loaded.
#[derive(Clone, Debug)]
pub struct Image {
    /// A path from `source`, or `builtin:…`.
    pub written: String,
    /// The file that names it.
    pub source: Arc<SourceFile>,
    /// Where that file names it.
    pub span: Span,
    /// Whether its numbers are taken as they are, and not as sRGB.
    pub is_data: bool,
}

impl Image {
    /// Its file, unless it is built in.
    pub(super) fn path(&self) -> Option<PathBuf> {
        let is_builtin =
            self.written.get(..BUILTIN.len()).is_some_and(|start| start.eq_ignore_ascii_case(BUILTIN));
        (!is_builtin).then(|| self.source.resolve(&self.written))
    }
}

impl Reader<'_> {
    pub(super) fn image(&mut self, file: &Node, is_data: bool) -> Option<Image> {
        let written = self.keep(file.text())?.to_owned();
        Some(Image { written, source: self.diagnostics.source().clone(), span: file.span.clone(), is_data })
    }
}

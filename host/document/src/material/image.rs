//! The images that a material names.

use std::sync::Arc;

use mote_source::Location;

use crate::node::Node;
use crate::reader::Reader;
use crate::{SourceFile, Span};

const BUILTIN: &str = "builtin:";

/// What the numbers of an image file mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// sRGB, with straight alpha.
    Straight,
    /// sRGB, multiplied by alpha already.
    Premultiplied,
    /// sRGB, with an alpha that is to be ignored.
    Opaque,
    /// Linear data, such as normals, and no colours.
    Data,
}

/// An image that is named, and not yet loaded.
#[derive(Clone, Debug)]
pub struct Image {
    /// A path from `source`, or `builtin:…`.
    pub written: String,
    /// The file that names the image.
    pub source: Arc<SourceFile>,
    /// The span of the image's name in `source`.
    pub span: Span,
    /// What the image's numbers mean.
    pub encoding: Encoding,
}

impl Image {
    /// The image's file, unless it is built in.
    pub(super) fn path(&self) -> Option<Location> {
        let is_builtin =
            self.written.get(..BUILTIN.len()).is_some_and(|start| start.eq_ignore_ascii_case(BUILTIN));
        (!is_builtin).then(|| self.source.resolve(&self.written))
    }
}

impl Reader<'_> {
    pub(super) fn image(&mut self, file: &Node, is_data: bool) -> Option<Image> {
        let written = self.keep(file.text())?.to_owned();
        let encoding = if is_data { Encoding::Data } else { Encoding::Straight };
        Some(Image { written, source: self.diagnostics.source().clone(), span: file.span.clone(), encoding })
    }
}

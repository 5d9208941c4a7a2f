//! `inherits`: another material, which gives all that a file leaves out.

use std::sync::Arc;

use super::MaterialBuilder;
use crate::FileKind;
use crate::keys::material;
use crate::link::Link;
use crate::node::Node;
use crate::reader::Reader;

const INHERITS: Link =
    Link { key: material::root::INHERITS.name, plural: "parents", kind: FileKind::Material };

impl Reader<'_> {
    /// Adds the file's parent, if it has one. The parent's mistakes are shown in its own file.
    pub(super) fn inherit(&mut self, root: &Node, builder: &mut MaterialBuilder) {
        let Some(file) = root.get(INHERITS.key) else { return };
        let parent = INHERITS.follow(self.diagnostics.source(), file, &builder.open_files);
        if let Some(parent) = self.keep(parent) {
            self.diagnostics.within(&Arc::new(parent), |diagnostics| builder.add_file(self.hub, diagnostics));
        }
    }
}

//! `inherits`: another material, which gives all that a file leaves out.

use std::sync::Arc;

use super::Draft;
use crate::FileKind;
use crate::link::Link;
use crate::node::Node;
use crate::reader::Reader;

const INHERITS: Link = Link { key: "inherits", plural: "parents", kind: FileKind::Material };

impl Reader<'_> {
    /// Adds the file's parent, if it has one. Its mistakes are shown in its own file.
    pub(super) fn inherit(&mut self, root: &Node, draft: &mut Draft) {
        let Some(file) = root.get(INHERITS.key) else { return };
        let parent = INHERITS.follow(self.diagnostics.source(), file, &draft.open_files);
        if let Some(parent) = self.keep(parent) {
            self.diagnostics.within(&Arc::new(parent), |diagnostics| draft.add_file(self.hub, diagnostics));
        }
    }
}

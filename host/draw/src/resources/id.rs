//! The ids by which batches and materials name resources.

use std::sync::atomic::{AtomicU64, Ordering};

/// A number that no other call in this process returns, so that one renderer can serve several builders.
pub(crate) fn unique() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

macro_rules! resource_id {
    ($name:ident, $what:literal) => {
        #[doc = concat!("Names a ", $what, ". No id is used twice in one process.")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u64);

        impl $name {
            pub(super) fn new() -> Self {
                Self(unique())
            }

            /// The id as a number, which is never zero.
            pub fn get(self) -> u64 {
                self.0
            }
        }
    };
}

resource_id!(TextureId, "texture");
resource_id!(MeshId, "mesh");
resource_id!(MaterialId, "material");

//! Shares the plans of features among the emitters that are attached to equal meshes.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use mote_plugin_api::abi::QueryContext;
use mote_plugin_api::world::World;
use mote_plugin_api::{Element, Frame, Result};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::emitter::{Emitter, Emitters};
use crate::program::{AttachedMesh, EffectProgram};

/// The bits of a mesh's frame, if the program depends on it.
type FrameKey = Option<[u32; Frame::CHANNELS]>;

/// The variants of one effect's program, for each mesh that is in use.
#[derive(Default)]
pub(super) struct MeshVariants {
    by_mesh: FxHashMap<AttachedMesh, FxHashMap<FrameKey, Arc<EffectProgram>>>,
}

impl MeshVariants {
    /// The variant of a new emitter's program for its mesh. If an equal mesh is in use, the emitter takes that one.
    pub fn share(
        &mut self,
        emitter: &mut Emitter,
        world: &Arc<dyn World>,
        context: &QueryContext,
    ) -> Result<Arc<EffectProgram>> {
        let Some(attachment) = &mut emitter.attachment else {
            // This fails if a feature needs a mesh.
            return emitter.program.on_mesh(context, &emitter.site(world));
        };
        let variants = self.by_mesh.entry(attachment.mesh.clone());
        attachment.mesh = variants.key().clone();
        let frame = emitter.program.depends_on_mesh_frame().then(|| attachment.frame.to_words());
        Ok(match variants.or_default().entry(frame) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => new.insert(emitter.program.on_mesh(context, &emitter.site(world))?).clone(),
        })
    }

    /// Frees the meshes that no emitter is attached to any more, with their variants.
    pub fn remove_unused(&mut self, emitters: &Emitters) {
        if !self.by_mesh.is_empty() {
            let used: FxHashSet<_> =
                emitters.values().filter_map(|emitter| Some(&emitter.attachment.as_ref()?.mesh)).collect();
            self.by_mesh.retain(|mesh, _| used.contains(mesh));
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use crate::EmitterOptions;
    use crate::testing::{compile, simulation};

    #[test]
    fn equal_meshes_are_held_once_and_only_while_an_emitter_uses_them() {
        let mut simulation = simulation(&compile("{ type = 'SpawnCount' }"));
        let emitters = [1.0, 1.0, 2.0].map(|size| {
            let options = EmitterOptions::at(Vec3::ZERO).mesh(&[Vec3::AXES.map(|corner| corner * size)]);
            simulation.add_emitter(options).unwrap()
        });
        assert_eq!(simulation.mesh_variants.by_mesh.len(), 2);
        let held = emitters.map(|emitter| {
            simulation.remove_emitter(emitter).unwrap();
            simulation.apply_changes().unwrap();
            simulation.mesh_variants.by_mesh.len()
        });
        assert_eq!(held, [2, 1, 0]);
    }
}

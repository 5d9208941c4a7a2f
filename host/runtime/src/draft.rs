//! A file that is being edited.

use std::sync::Arc;

use mote_document::{Diagnostics, FileKind, SourceFile};

use crate::assets::read_material;
use crate::effect::Validation;
use crate::{Effect, Query, Result, Runtime, Scene};

/// The part of a text that can be run in spite of its mistakes. Only the editor needs this.
pub struct Draft {
    /// What there is to draw.
    pub scene: Option<Scene>,
    /// The query, if the text is one.
    pub query: Option<Query>,
    /// The text's mistakes.
    pub diagnostics: Diagnostics,
}

impl Draft {
    /// Reads `source` as a file of this kind. An effect plays in `backdrop`, and a query is shown in it.
    pub fn read(
        runtime: &Runtime,
        kind: FileKind,
        source: SourceFile,
        backdrop: Option<&Scene>,
    ) -> Result<Self> {
        let (hub, cache, mut diagnostics) =
            (runtime.hub(), runtime.cache.clone(), Diagnostics::new(Arc::new(source)));
        let (mut scene, mut query) = (None, None);
        match kind {
            FileKind::Effect => {
                scene = Effect::read(hub, &[], cache, Validation::Runnable, &mut diagnostics)?
                    .map(|effect| Scene::of_effect(effect, backdrop))
            }
            FileKind::Scene => scene = Scene::read(hub, &[], cache, Validation::Runnable, &mut diagnostics)?,
            FileKind::Query => {
                (scene, query) =
                    (Some(Scene::without_emitters(backdrop)), Query::check(hub, &mut diagnostics))
            }
            FileKind::Material => drop(read_material(hub, &mut diagnostics)),
        }
        Ok(Self { scene, query, diagnostics })
    }
}

//! Imports the particle emitters of Godot 4 scenes.
//!
//! `read` turns files into a tree of nodes with their resources, and knows nothing of particles. `convert` turns each
//! emitter there into a component. It reads properties through `Properties`, which warns of every one that nobody read.

mod convert;
mod read;

use std::cell::RefCell;

use mote_plugin_api::Value;
use mote_plugin_api::prelude::*;

export_plugin!("godot-import");

/// Turns the `GPUParticles` and `CPUParticles` of a Godot 4 scene, in 2D or 3D, into the components of an effect.
#[derive(Params)]
#[factory(importer, name = "std::GodotScene", guid = "3ca45bd2-8ad7-4d97-85e4-98190c75c53a")]
struct GodotScene;

impl Importer for GodotScene {
    const EXTENSIONS: &[&str] = &["tscn", "escn", "scn"];

    fn import(self, job: &mut Import<'_>) -> Result<Value> {
        let project = read::Project::around(job.files(), job.path());
        let scene = read::Scene::open(&project, job.path())?;
        let (part, job) = (job.part(), RefCell::new(job));
        let (effect, warnings) =
            convert::effect(&project, &scene, part, &|name, bytes| job.borrow_mut().attach(name, bytes))?;
        warnings.into_iter().for_each(|warning| job.borrow_mut().warn(warning));
        Ok(effect)
    }
}

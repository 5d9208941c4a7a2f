//! Features of a component that has a `parent`.
//!
//! Without a feature that names an event, a child is attached to its parent's emitter, and starts with it.

use mote_plugin_api::Value;
use mote_plugin_api::prelude::*;

use crate::WGSL;
use crate::shared::{INHERITED_COLOR, INHERITED_SIZE};

fn start<const N: usize>(
    plan: &mut Plan,
    event: &str,
    probability: PerEmitter<f32>,
    more: [(&str, Value); N],
) {
    let entries = [("event", event.into()), ("probability", probability.into())];
    plan.set(properties::START, Value::record(entries.into_iter().chain(more)));
}

/// Starts the component's emitter at each birth of a parent particle, at that time and place.
#[derive(Params)]
#[factory(particle_feature, name = "std::ChildOnBirth", guid = "0649cced-1bb1-4a03-8c99-761374f89b72")]
struct ChildOnBirth {
    /// The chance that a parent particle starts the emitter.
    #[param(id = "PROB", min = 0, max = 1, default = 1.0)]
    probability: PerEmitter<f32>,
    /// Whether the emitter's +Z is turned to the parent's velocity.
    #[param(id = "ALIG", default = false)]
    align: bool,
}

impl ParticleFeature for ChildOnBirth {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        start(plan, "birth", self.probability, [("align", self.align.into())]);
        Ok(())
    }
}

/// Runs the component's emitter on each parent particle, from its birth to its death.
///
/// Births are spread along the parent's path, and `over_emitter_life` spans the parent's life.
#[derive(Params)]
#[factory(particle_feature, name = "std::ChildAlongLife", guid = "d2cbe795-8d0d-4e4d-a8db-d725e6fdbcd1")]
struct ChildAlongLife {
    /// The chance that a parent particle runs the emitter.
    #[param(id = "PROB", min = 0, max = 1, default = 1.0)]
    probability: PerEmitter<f32>,
    /// Whether the emitter's +Z is turned to the parent's velocity.
    #[param(id = "ALIG", default = false)]
    align: bool,
}

impl ParticleFeature for ChildAlongLife {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        start(plan, "life", self.probability, [("align", self.align.into())]);
        Ok(())
    }
}

/// Starts the component's emitter at each death of a parent particle, at that time and place.
#[derive(Params)]
#[factory(particle_feature, name = "std::ChildOnDeath", guid = "5fedcb99-8465-401c-995a-6a43f5822157")]
struct ChildOnDeath {
    /// The chance that a parent particle's death starts the emitter.
    #[param(id = "PROB", min = 0, max = 1, default = 1.0)]
    probability: PerEmitter<f32>,
    /// Whether the emitter's +Z is turned to the parent's velocity.
    #[param(id = "ALIG", default = false)]
    align: bool,
}

impl ParticleFeature for ChildOnDeath {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        start(plan, "death", self.probability, [("align", self.align.into())]);
        Ok(())
    }
}

/// Starts the component's emitter at each collision of a parent particle, at that time and place.
///
/// Lying or sliding on a surface is no collision.
#[derive(Params)]
#[factory(particle_feature, name = "std::ChildOnCollide", guid = "99c9c51c-cbfa-4bd1-878f-5c6aa9d769d0")]
struct ChildOnCollide {
    /// The chance that a collision starts the emitter.
    #[param(id = "PROB", min = 0, max = 1, default = 1.0)]
    probability: PerEmitter<f32>,
    /// Whether the emitter's +Z is turned to the surface's normal.
    #[param(id = "ALIG", default = false)]
    align: bool,
    /// Only collisions with this surface type count. Without it, all do.
    #[param(id = "SURF")]
    surface: Option<String>,
}

impl ParticleFeature for ChildOnCollide {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        start(
            plan,
            "collision",
            self.probability,
            [("align", self.align.into()), ("surface", self.surface.as_deref().into())],
        );
        Ok(())
    }
}

/// Keeps a child in time with its parent's pulses.
///
/// The child's emitter starts with each pulse of the parent's, and is attached to it. It ends with the pulse, unless
/// its own `SpawnTiming` has a duration.
#[derive(Params)]
#[factory(particle_feature, name = "std::ChildOnPulse", guid = "dcf3f2a6-2398-4e53-9853-a7dca66dbf4e")]
struct ChildOnPulse {
    /// The chance that a pulse starts the emitter.
    #[param(id = "PROB", min = 0, max = 1, default = 1.0)]
    probability: PerEmitter<f32>,
}

impl ParticleFeature for ChildOnPulse {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        start(plan, "pulse", self.probability, []);
        Ok(())
    }
}

/// Tints particles by their parent.
///
/// color ·= 1 + share · (the parent's colour at their birth − 1).
#[derive(Params)]
#[factory(particle_feature, name = "std::ColorInherit", guid = "edf098de-553f-459f-9824-54daaea43d98")]
struct ColorInherit {
    /// The share of the parent's red, green and blue that is inherited.
    #[param(id = "SHAR", min = 0, max = 1, default = 1.0)]
    share: Varying<f32>,
    /// The share of the parent's opacity that is inherited. A parent that has faded out has none.
    #[param(id = "ALPH", min = 0, max = 1, default = 0.0)]
    alpha: Varying<f32>,
}

impl ParticleFeature for ColorInherit {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        let bindings = (Mut(COLOR), Mut(INHERITED_COLOR), PARENT_COLOR, self.share, self.alpha);
        plan.each(Stage::Initialise, bindings, |(color, inherited, parent, share, alpha)| {
            *inherited =
                Rgba { rgb: parent.rgb * share + (1.0 - share), alpha: parent.alpha * alpha + (1.0 - alpha) };
            *color = *inherited;
        })
        .on_gpu(WGSL, "std_inherit_color", &[]);
        Ok(())
    }
}

/// Sizes particles by their parent.
///
/// size ·= 1 + share · (the parent's size at their birth − 1).
#[derive(Params)]
#[factory(particle_feature, name = "std::SizeInherit", guid = "c87aaf86-37b4-4900-a415-d01ca768ba92")]
struct SizeInherit {
    /// The share of the parent's size that is inherited.
    #[param(id = "SHAR", min = 0, max = 1, default = 1.0)]
    share: Varying<f32>,
}

impl ParticleFeature for SizeInherit {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        let bindings = (Mut(SIZE), Mut(INHERITED_SIZE), PARENT_SIZE, self.share, SCALE);
        plan.each(Stage::Initialise, bindings, |(size, inherited, parent, share, scale)| {
            *inherited = parent * share + (1.0 - share);
            *size = *inherited * scale;
        })
        .on_gpu(WGSL, "std_inherit_size", &[]);
        plan.reach(|_| Reach { inherits_size: true, ..Reach::default() });
        Ok(())
    }
}

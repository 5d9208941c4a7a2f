//! Helpers for the unit tests.

use std::sync::{Arc, LazyLock};

use glam::Vec3;
use mote_document::{Channel, Diagnostics, Effect, Number, SourceFile};
use mote_kernel::Hub;
use proptest::test_runner::{Config as ProptestConfig, RngSeed};

use crate::{EffectProgram, EmitterId, EmitterOptions, NoLevel, Particle, Simulation};

/// The standard plugins, as real libraries.
static HUB: LazyLock<Hub> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    Hub::builder().permanent_folder(mote_bundle::unpack(folder.path()).unwrap()).start()
});

/// Settings for property tests that are quick, and the same in every run.
pub fn seeded() -> ProptestConfig {
    ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

/// The effect of one component with these features.
pub fn compile(features: &str) -> Arc<EffectProgram> {
    compile_file(&format!("[[component]]\nname = 'a'\nfeatures = [{features}]"))
}

/// The effect whose file has these lines after `format`.
pub fn compile_file(text: &str) -> Arc<EffectProgram> {
    let source = SourceFile::new("a.effect.toml", format!("format = 1\n{text}"));
    let mut diagnostics = Diagnostics::new(Arc::new(source));
    let effect = Effect::read(&HUB, &[], &mut diagnostics).unwrap();
    let program = effect.and_then(|effect| EffectProgram::compile(&effect, &mut diagnostics));
    assert!(diagnostics.to_error().is_none(), "{diagnostics}");
    Arc::new(program.unwrap())
}

/// A simulation with no level and no emitters.
pub fn simulation(effect: &Arc<EffectProgram>) -> Simulation {
    Simulation::new(effect.clone(), Arc::new(NoLevel), Arc::default())
}

/// A simulation with one emitter at the origin.
pub fn start(effect: &Arc<EffectProgram>) -> (Simulation, EmitterId) {
    let mut simulation = simulation(effect);
    let emitter = simulation.add_emitter(EmitterOptions::at(Vec3::ZERO)).unwrap();
    (simulation, emitter)
}

/// An emitter's particles in one component, in the order of their ids.
pub fn particles(simulation: &mut Simulation, emitter: EmitterId, component: usize) -> Vec<Particle> {
    let mut particles = Vec::new();
    let mut emitter = simulation.emitter(emitter).unwrap();
    emitter.for_each_particle(component, |particle| particles.push(particle)).unwrap();
    particles.sort_by_key(|particle| particle.id);
    particles
}

/// An unbounded float channel of value ± spread, without noise or curves.
pub fn channel(value: f64, spread: f64) -> Channel {
    let number = |default| Number { default, slot: None };
    Channel {
        value: number(value),
        spread: number(spread),
        noise: number(0.0),
        noise_frequency: 1.0,
        shares_noise: false,
        curves: Vec::new(),
        min: f64::NEG_INFINITY,
        max: f64::INFINITY,
        is_int: false,
    }
}

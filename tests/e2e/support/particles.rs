//! Running `mote simulate`, and judging what comes out.

use glam::{DQuat, DVec3};
use serde::Deserialize;

use super::{Sandbox, effect_text};

#[derive(Debug, Deserialize)]
pub struct Component {
    pub name: String,
    pub live: usize,
    pub spawned: u64,
    pub particles: Vec<Particle>,
    /// The collisions, which are listed only with `--contacts`.
    #[serde(default)]
    pub contacts: Vec<Contact>,
}

#[derive(Debug, Deserialize)]
pub struct Contact {
    pub time: f64,
    pub particle: u64,
    pub point: [f64; 3],
    pub normal: [f64; 3],
    pub velocity: [f64; 3],
    pub feature: usize,
    pub object: Option<u32>,
    pub surface: String,
}

#[derive(Clone, Debug, Deserialize, PartialEq)]
pub struct Particle {
    pub id: u64,
    pub age: f64,
    position: [f64; 3],
    velocity: [f64; 3],
    pub size: f64,
    pub color: [f64; 4],
    pub angle: f64,
    orientation: [f64; 4],
}

impl Particle {
    pub fn position(&self) -> DVec3 {
        self.position.into()
    }

    pub fn velocity(&self) -> DVec3 {
        self.velocity.into()
    }

    pub fn orientation(&self) -> DQuat {
        DQuat::from_array(self.orientation)
    }
}

impl Sandbox {
    /// The state of all components of an effect or a scene at `time`.
    #[track_caller]
    pub fn components(&self, file: &str, time: f64, options: &str) -> Vec<Component> {
        let mut state =
            self.run(&format!("simulate {file} --json --particles --time {time} {options}")).json();
        let components: Vec<Component> = serde_json::from_value(state["components"].take()).unwrap();
        assert!(components.iter().all(|component| component.live == component.particles.len()));
        components
    }

    /// The first component of `a.effect.toml` at `time`.
    #[track_caller]
    pub fn simulate(&self, time: f64, options: &str) -> Component {
        self.components("a.effect.toml", time, options).remove(0)
    }

    /// Writes `a.scene.toml`, with one emitter of `a.effect.toml` that has these lines.
    pub fn scene(&self, emitter: &str) {
        self.write("a.scene.toml", format!("format = 1\n[[emitter]]\neffect = 'a.effect.toml'\n{emitter}\n"));
    }
}

/// Simulates one component of these features, whose emitter has these lines in a scene, at `time`.
pub fn placed(emitter: &str, features: &str, time: f64) -> Component {
    let sandbox = Sandbox::new();
    sandbox.effect(features);
    sandbox.scene(emitter);
    sandbox.components("a.scene.toml", time, "").remove(0)
}

/// An effect with these top-level lines and one component of these features, at `time`.
pub fn simulate(head: &str, features: &str, time: f64) -> Component {
    let sandbox = Sandbox::new();
    sandbox.write("a.effect.toml", effect_text(head, &[features]));
    sandbox.simulate(time, "")
}

/// 4,000 particles with these features, at their birth.
pub fn burst(features: &str) -> Vec<Particle> {
    simulate("", &format!("{{ type = 'SpawnCount', count = 4000 }}, {features}"), 0.0).particles
}

/// The Kolmogorov–Smirnov test for a uniform distribution, at a significance of 0.1%.
#[track_caller]
pub fn assert_uniform(particles: &[Particle], low: f64, high: f64, measure: impl Fn(&Particle) -> f64) {
    let mut shares: Vec<_> =
        particles.iter().map(|particle| (measure(particle) - low) / (high - low)).collect();
    shares.sort_by(f64::total_cmp);
    let count = shares.len() as f64;
    assert!(
        count > 100.0 && shares.iter().all(|share| (-1e-4..=1.0001).contains(share)),
        "outside {low} to {high}"
    );
    let gaps = shares.iter().enumerate().map(|(rank, share)| (share - (rank as f64 + 0.5) / count).abs());
    let gap = gaps.fold(0.0, f64::max);
    assert!(gap < 1.95 / count.sqrt(), "not uniform from {low} to {high}: the distributions differ by {gap}");
}

/// Checks that two measures are uncorrelated, to four standard errors.
#[track_caller]
pub fn assert_independent(particles: &[Particle], measures: impl Fn(&Particle) -> (f64, f64)) {
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        particles.iter().map(&measures).map(|(a, b)| of(a, b)).sum::<f64>() / particles.len() as f64
    };
    let (mean_a, mean_b) = (mean(&|a, _| a), mean(&|_, b| b));
    let variances = mean(&|a, _| (a - mean_a).powi(2)) * mean(&|_, b| (b - mean_b).powi(2));
    let correlation = mean(&|a, b| (a - mean_a) * (b - mean_b)) / variances.sqrt();
    assert!(correlation.abs() < 4.0 / (particles.len() as f64).sqrt(), "the correlation is {correlation}");
}

#[track_caller]
pub fn assert_close(actual: DVec3, expected: impl Into<DVec3>, tolerance: f64) {
    let expected = expected.into();
    assert!(actual.distance(expected) <= tolerance, "{actual} is not within {tolerance} of {expected}");
}

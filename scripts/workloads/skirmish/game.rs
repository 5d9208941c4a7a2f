//! The instances of Skirmish, as its game starts, moves and removes them.

use mote_runtime::{Effect, EmitterId, EmitterOptions, Runtime, Simulation, Vec3};

use crate::{Result, gallery};

/// Each effect, and how many instances of it stand. Those with none are the one-shots.
const EFFECTS: [(&str, usize); 12] = [
    ("campfire", 105),
    ("welding", 10),
    ("wisp", 12),
    ("portal", 2),
    ("runes", 50),
    ("missiles", 5),
    ("sword", 40),
    ("firework", 1),
    ("explosion", 0),
    ("coins", 0),
    ("confetti", 0),
    ("rocket", 0),
];
const STANDING_KINDS: usize = 8;
/// The standing instances come in during so many seconds.
const ARRIVAL_TIME: f64 = 3.0;
const SHOTS_PER_SECOND: f64 = 20.0;

/// A linear congruential generator.
struct Random(u64);

impl Random {
    fn next(&mut self) -> f32 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 40) as f32 / (1 << 24) as f32
    }
}

struct Instance {
    kind: usize,
    id: EmitterId,
    home: Vec3,
    moves: bool,
    is_ending: bool,
}

pub struct Game {
    pub effects: Vec<Effect>,
    pub simulations: Vec<Simulation>,
    /// The kinds of the standing instances that have yet to start, and how many there are in all.
    waiting: Vec<usize>,
    standing: usize,
    instances: Vec<Instance>,
    random: Random,
    shots: usize,
    seed: u32,
}

impl Game {
    pub fn new(folder: &str) -> Result<Self> {
        let runtime = Runtime::builder().start()?;
        let effects = EFFECTS
            .iter()
            .map(|(name, _)| gallery::load(&runtime, folder, name))
            .collect::<Result<Vec<_>>>()?;
        let mut waiting: Vec<_> =
            EFFECTS.iter().enumerate().flat_map(|(kind, &(_, count))| vec![kind; count]).collect();
        let mut random = Random(1);
        waiting.sort_by_cached_key(|_| random.next().to_bits());
        let simulations = effects.iter().map(Effect::simulation).collect();
        Ok(Self {
            effects,
            simulations,
            standing: waiting.len(),
            waiting,
            instances: Vec::new(),
            random,
            shots: 0,
            seed: 0,
        })
    }

    /// Starts, moves and removes instances, as the game does before it advances to `time`.
    pub fn control(&mut self, time: f64) -> Result<()> {
        while ((self.standing - self.waiting.len()) as f64) < time / ARRIVAL_TIME * self.standing as f64
            && let Some(kind) = self.waiting.pop()
        {
            self.start(kind)?;
        }
        while (self.shots as f64) < time * SHOTS_PER_SECOND {
            self.start(STANDING_KINDS + self.shots % 4)?;
            self.shots += 1;
        }
        for index in (0..self.instances.len()).rev() {
            let instance = &mut self.instances[index];
            let mut emitter = self.simulations[instance.kind].emitter(instance.id)?;
            if instance.moves {
                let angle = emitter.age() as f32;
                emitter.move_to(instance.home + 3.0 * Vec3::new(angle.cos() - 1.0, angle.sin(), 0.0))?;
            }
            let is_over = instance.kind >= STANDING_KINDS
                && Some(emitter.age() + 0.1) > self.effects[instance.kind].duration();
            if is_over && !instance.is_ending {
                emitter.set_emitting(false);
                instance.is_ending = true;
            }
            if instance.is_ending && emitter.is_finished()? {
                self.simulations[instance.kind].remove_emitter(instance.id)?;
                self.instances.swap_remove(index);
            }
        }
        Ok(())
    }

    fn start(&mut self, kind: usize) -> Result<()> {
        self.seed += 1;
        let (name, _) = EFFECTS[kind];
        let home = Vec3::new(self.random.next() * 200.0 - 100.0, self.random.next() * 200.0 - 100.0, 0.0);
        let mut options = EmitterOptions::at(home).seed(self.seed.into());
        if self.seed.is_multiple_of(10) {
            options = options.time_scale(0.5 + f64::from(self.random.next()));
        }
        if name == "explosion" {
            options = options.parameter("fuse", 0.05_f32);
        }
        let moves = matches!(name, "wisp" | "sword") || name == "campfire" && self.seed.is_multiple_of(4);
        let id = self.simulations[kind].add_emitter(options)?;
        self.instances.push(Instance { kind, id, home, moves, is_ending: false });
        Ok(())
    }
}

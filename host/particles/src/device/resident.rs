//! The particles of one population on a device.
//!
//! Nothing is read back, so the CPU never learns of a death. It counts each particle for its longest possible life,
//! which bounds the room that they need and the time that their source must stay.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use mote_plugin_api::abi::View;
use mote_plugin_api::{Error, Result};
use rustc_hash::FxHashMap;

use super::given::Given;
use super::{Device, DeviceStore, Resting};
use crate::Program;
use crate::emitter::{Emitter, EmitterKey, Emitters};
use crate::spawn::{Birth, Sources};
use crate::step::Step;
use crate::store::ParticleStore;

pub(crate) struct Resident {
    store: Box<dyn DeviceStore>,
    /// Each with the time by which so many particles are dead.
    ledger: Vec<(f64, usize)>,
    /// The longest life of each emitter's particles, in this step.
    lives: FxHashMap<EmitterKey, f64>,
    /// That of the last step, whole or partial.
    room: usize,
    given: Vec<u32>,
    /// From a place that could not report it.
    failure: Option<Error>,
}

impl Resident {
    pub fn open(device: Arc<dyn Device>, program: &Program) -> Result<Self> {
        let store = device.open(&program.step_shader()?)?;
        Ok(Self {
            store,
            ledger: Vec::new(),
            lives: FxHashMap::default(),
            room: 0,
            given: Vec::new(),
            failure: None,
        })
    }

    /// At least the number of its particles.
    pub fn load(&self) -> usize {
        self.ledger.iter().map(|&(_, count)| count).sum()
    }

    pub fn bytes(&self) -> usize {
        self.store.bytes()
    }

    pub fn step(&mut self, step: &Step<'_>, births: &[Birth], is_idle: bool) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err)?;
        self.room = self.load() + births.len();
        Given { step, births, room: self.room, is_idle, view: View::default(), is_shown: &|_| true }
            .write(&mut self.given);
        self.store.step(&self.given, self.room, step.clock.is_whole())
    }

    /// After a whole step that ended at `time`: counts its births, and writes off what must be dead.
    pub fn settle(
        &mut self,
        program: &Program,
        births: &[Birth],
        (sources, emitters): (&mut Sources, &Emitters),
        time: f64,
    ) -> Result<()> {
        self.enter(
            program,
            births.iter().map(|birth| birth.source),
            births.len(),
            (sources, emitters),
            time,
        )?;
        self.ledger.retain(|&(expiry, _)| expiry > time);
        let load = self.load() as u32;
        sources.retain(|_, source, _| {
            source.live = if source.expiry > time { source.live.min(load) } else { 0 };
            true
        });
        Ok(())
    }

    /// Counts particles of these sources, which are born by `time`.
    fn enter(
        &mut self,
        program: &Program,
        indices: impl Iterator<Item = u32>,
        count: usize,
        (sources, emitters): (&mut Sources, &Emitters),
        time: f64,
    ) -> Result<()> {
        self.lives.clear();
        let mut latest = time;
        for index in indices {
            let source = &mut sources[index];
            let life = match self.lives.entry(source.emitter) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => *new.insert(
                    program.longest_life(&emitters[source.emitter].results)?.unwrap_or(f64::INFINITY),
                ),
            };
            // A little longer, for the rounding in ages.
            source.expiry = source.expiry.max(time + 1.001 * life);
            latest = latest.max(source.expiry);
        }
        match self.ledger.last_mut() {
            Some((expiry, known)) if *expiry == latest => *known += count,
            _ => self.ledger.extend((count > 0).then_some((latest, count))),
        }
        Ok(())
    }

    /// Takes in the particles that are in `store`, as they are after regrouping.
    pub fn receive(
        &mut self,
        store: &mut ParticleStore,
        program: &Program,
        (sources, emitters): (&mut Sources, &Emitters),
        time: f64,
    ) -> Result<()> {
        let (stride, mut words) = (program.layout.stored_columns(), self.store.read(true)?);
        let count = store.live;
        store.extract(|chunk, index, _| {
            words.extend((0..stride).map(|column| chunk.columns.words(column)[index]));
            true
        });
        let arrivals = words
            .chunks(stride)
            .rev()
            .take(count)
            .map(|particle| particle[crate::program::layout::stored::SOURCE]);
        self.enter(program, arrivals, count, (sources, emitters), time)?;
        self.store.write(&words)
    }

    /// Hands all particles to `store`, for regrouping. This waits for the device.
    pub fn recall(&mut self, store: &mut ParticleStore, program: &Program) {
        let words = self.store.read(true).and_then(|words| self.store.write(&[]).map(|()| words));
        self.ledger.clear();
        match words {
            Ok(words) => store.fill(program, &words),
            Err(error) => self.failure = Some(error),
        }
    }

    /// The particles after the last partial step. This waits for the device.
    pub fn read(&self) -> Result<Vec<u32>> {
        self.store.read(false)
    }

    pub fn resting(&self, step: &Step<'_>, view: View, is_shown: &dyn Fn(&Emitter) -> bool) -> Resting<'_> {
        let mut given = Vec::new();
        Given { step, births: &[], room: self.room, is_idle: true, view, is_shown }.write(&mut given);
        Resting { store: &*self.store, given, room: self.room }
    }
}

//! The particles of one population on a device.
//!
//! Nothing is read back, so the CPU never learns of a death. It counts each particle for its longest possible life,
//! which bounds the capacity that they need and the time that their source must stay.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use mote_plugin_api::abi::View;
use mote_plugin_api::{Error, Result};
use rustc_hash::FxHashMap;

use super::step_inputs::StepInputs;
use super::{Device, DeviceParticles, DeviceStore, DrawRequest};
use crate::Program;
use crate::emitter::{EmitterKey, Emitters};
use crate::spawn::{Birth, Sources};
use crate::step::Step;
use crate::store::ParticleStore;

/// Particles of one emitter that are all dead by one time.
#[derive(Clone, Copy)]
struct Cohort {
    emitter: EmitterKey,
    count: usize,
    expiry: f64,
}

pub(crate) struct GpuParticles {
    store: Box<dyn DeviceStore>,
    /// The particles that may be live after the last whole step.
    cohorts: Vec<Cohort>,
    /// The cohorts that are being counted, by emitter, each with the longest life of its particles.
    arrivals: FxHashMap<EmitterKey, (Cohort, f64)>,
    /// The births of the last partial step, as runs of one emitter.
    partial_births: Vec<(EmitterKey, usize)>,
    /// The most particles that the last step, whole or partial, can have left.
    capacity: usize,
    inputs: Vec<u32>,
    /// The error of a download during regrouping, which the next step reports.
    failure: Option<Error>,
}

impl GpuParticles {
    pub fn open(device: Arc<dyn Device>, program: &Program) -> Result<Self> {
        let store = device.open(&program.step_shader()?)?;
        Ok(Self {
            store,
            cohorts: Vec::new(),
            arrivals: FxHashMap::default(),
            partial_births: Vec::new(),
            capacity: 0,
            inputs: Vec::new(),
            failure: None,
        })
    }

    /// An upper bound on the number of live particles.
    pub fn load(&self) -> usize {
        self.cohorts.iter().map(|cohort| cohort.count).sum()
    }

    pub fn bytes(&self) -> usize {
        self.store.bytes()
    }

    pub fn step(&mut self, step: &Step<'_>, births: &[Birth], is_idle: bool) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err)?;
        self.capacity = self.load() + births.len();
        self.partial_births.clear();
        if !step.clock.is_whole() {
            let runs = births.chunk_by(|a, b| a.source == b.source);
            self.partial_births.extend(runs.map(|run| (step.sources[run[0].source].emitter, run.len())));
        }
        StepInputs { step, births, capacity: self.capacity, is_idle, view: View::default(), ranks: &[] }
            .write(&mut self.inputs);
        self.store.step(&self.inputs, self.capacity, step.clock.is_whole())
    }

    /// Counts the births of a whole step that ended at `time`, and drops the cohorts that must be dead by then.
    pub fn count_births(
        &mut self,
        program: &Program,
        births: &[Birth],
        (sources, emitters): (&mut Sources, &Emitters),
        time: f64,
    ) -> Result<()> {
        self.add_cohorts(program, births.iter().map(|birth| birth.source), (sources, emitters), time)?;
        self.cohorts.retain(|cohort| cohort.expiry > time);
        let load = self.load() as u32;
        sources.retain(|_, source, _| {
            source.live = if source.expiry > time { source.live.min(load) } else { 0 };
            true
        });
        Ok(())
    }

    /// Counts one particle for each of these source indices. All are born by `time`.
    fn add_cohorts(
        &mut self,
        program: &Program,
        indices: impl Iterator<Item = u32>,
        (sources, emitters): (&mut Sources, &Emitters),
        time: f64,
    ) -> Result<()> {
        self.arrivals.clear();
        for index in indices {
            let source = &mut sources[index];
            let (cohort, life) = match self.arrivals.entry(source.emitter) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert((
                    Cohort { emitter: source.emitter, count: 0, expiry: time },
                    program.longest_life(&emitters[source.emitter].results)?.unwrap_or(f64::INFINITY),
                )),
            };
            // The life is made a little longer, for the rounding in ages.
            source.expiry = source.expiry.max(time + 1.001 * *life);
            (cohort.count, cohort.expiry) = (cohort.count + 1, cohort.expiry.max(source.expiry));
        }
        // Immortal particles would otherwise add a cohort in every step.
        self.cohorts.retain(|old| {
            let new = old.expiry.is_infinite().then(|| self.arrivals.get_mut(&old.emitter)).flatten();
            let immortal = new.filter(|(new, _)| new.expiry.is_infinite());
            immortal.map(|(new, _)| new.count += old.count).is_none()
        });
        self.cohorts.extend(self.arrivals.values().map(|&(cohort, _)| cohort));
        Ok(())
    }

    /// Moves the particles that regrouping has left in `store` to the device.
    pub fn upload(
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
        self.add_cohorts(program, arrivals, (sources, emitters), time)?;
        self.store.write(&words)
    }

    /// Moves all particles from the device to `store`, for regrouping. This waits for the device.
    pub fn download(&mut self, store: &mut ParticleStore, program: &Program) {
        let words = self.store.read(true).and_then(|words| self.store.write(&[]).map(|()| words));
        self.cohorts.clear();
        match words {
            Ok(words) => store.fill(program, &words),
            Err(error) => self.failure = Some(error),
        }
    }

    /// The particles after the last partial step. This waits for the device.
    pub fn read(&self) -> Result<Vec<u32>> {
        self.store.read(false)
    }

    /// The particles after the last partial step, unless they are on another device than the request's.
    pub fn for_drawing(&self, step: &Step<'_>, request: &mut DrawRequest<'_>) -> Option<DeviceParticles> {
        let (buffer, mut inputs) = (self.store.buffer_on(request.device)?, Vec::new());
        let DrawRequest { view, ranks, .. } = *request;
        StepInputs { step, births: &[], capacity: self.capacity, is_idle: true, view, ranks }
            .write(&mut inputs);
        let older = self.cohorts.iter().map(|cohort| (cohort.emitter, cohort.count));
        for (emitter, count) in older.chain(self.partial_births.iter().copied()) {
            let place = step.emitters.get(emitter).map(|emitter| emitter.list_index as usize);
            if let Some(capacity) = place.and_then(|place| request.capacities.get_mut(place)) {
                *capacity += count as u32;
            }
        }
        Some(DeviceParticles { buffer, inputs, capacity: self.capacity })
    }
}

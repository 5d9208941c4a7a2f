//! All sources of one component.

use std::ops::{Index, IndexMut};

use mote_plugin_api::abi::SpawnMemory;

use super::Source;
use crate::emitter::{EmitterKey, Emitters};

/// What one spawner has done for one source.
#[derive(Clone, Copy, Default)]
pub(crate) struct SpawnerState {
    pub memory: SpawnMemory,
    /// The number of births in the cycle with the number `cycle`.
    pub born: u32,
    pub cycle: u32,
}

/// The sources of one component. A source keeps its index for as long as it runs or has particles.
#[derive(Default)]
pub(crate) struct Sources {
    slots: Vec<Source>,
    free: Vec<u32>,
    /// The indices in use, from the oldest.
    used: Vec<u32>,
    /// The spawners' states, by source and then by spawner.
    spawner_states: Vec<SpawnerState>,
    spawners: usize,
    are_moving: bool,
    common_scale: Option<f32>,
    representative: Option<EmitterKey>,
}

impl Sources {
    pub fn new(spawners: usize) -> Self {
        Self { spawners, ..Self::default() }
    }

    /// Becomes a copy of the sources in use, at the same indices. Other slots keep whatever they held.
    pub fn copy_from(&mut self, other: &Self) {
        let (known, spawners) = (self.slots.len().min(other.slots.len()), other.spawners);
        self.slots.truncate(known);
        self.slots.extend_from_slice(&other.slots[known..]);
        self.spawner_states.resize(other.spawner_states.len(), SpawnerState::default());
        self.spawners = spawners;
        for (index, source) in other.iter() {
            self[index] = *source;
            let states = &other.spawner_states[index as usize * spawners..][..spawners];
            self.spawner_states_mut(index).copy_from_slice(states);
        }
        self.free.clone_from(&other.free);
        self.used.clone_from(&other.used);
    }

    pub fn add(&mut self, source: Source) -> u32 {
        let index = self.free.pop().unwrap_or_else(|| {
            self.slots.push(source);
            self.spawner_states.resize(self.slots.len() * self.spawners, SpawnerState::default());
            self.slots.len() as u32 - 1
        });
        self[index] = source;
        self.spawner_states_mut(index).fill(SpawnerState::default());
        self.used.push(index);
        index
    }

    pub fn len(&self) -> usize {
        self.used.len()
    }

    /// The number of sources, suspended or in use.
    pub fn count_all(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    /// The number of slots, which is above the index of every source.
    pub fn capacity(&self) -> usize {
        self.slots.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.slots.as_slice()) + size_of_val(self.spawner_states.as_slice())
    }

    /// The index of the source at this place among those in use.
    pub fn index_at(&self, place: usize) -> u32 {
        self.used[place]
    }

    /// The sources in use with their indices, from the oldest.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (u32, &Source)> {
        self.used.iter().map(|&index| (index, &self[index]))
    }

    /// An emitter whose formulas have the same results as those of every source's emitter, if one is known.
    pub fn representative(&self) -> Option<EmitterKey> {
        self.representative
    }

    /// Takes out of use the sources that `suspends` accepts, which keep their slots until they are resumed.
    pub fn suspend(&mut self, mut suspends: impl FnMut(u32, &Source) -> bool) {
        self.used.retain(|&index| !suspends(index, &self.slots[index as usize]));
    }

    pub fn resume(&mut self, index: u32) {
        self.used.push(index);
    }

    /// The source, if there is just one.
    pub fn only(&self) -> Option<&Source> {
        if let &[index] = self.used.as_slice() { Some(&self[index]) } else { None }
    }

    /// Whether any source or its emitter moves in this step.
    pub fn are_moving(&self) -> bool {
        self.are_moving
    }

    /// The scale of all sources at the end of this step, if they have the same.
    pub fn common_scale(&self) -> Option<f32> {
        self.common_scale
    }

    /// Notes what all sources have in common, once they are at the end of the step.
    pub fn summarize(&mut self, emitters: &Emitters, representative: Option<EmitterKey>) {
        let (mut are_moving, mut scale) = (false, self.iter().next().map(|(_, first)| first.now.frame.scale));
        for (_, source) in self.iter() {
            are_moving = are_moving || source.is_moving(&emitters[source.emitter]);
            scale.take_if(|&mut scale| source.now.frame.scale != scale);
        }
        (self.are_moving, self.common_scale, self.representative) = (are_moving, scale, representative);
    }

    pub fn spawner_states_mut(&mut self, index: u32) -> &mut [SpawnerState] {
        &mut self.spawner_states[index as usize * self.spawners..][..self.spawners]
    }

    /// Calls `keep` with each source, its index and its spawners' states, from the oldest. Frees those that it
    /// rejects.
    pub fn retain(&mut self, mut keep: impl FnMut(u32, &mut Source, &[SpawnerState]) -> bool) {
        self.used.retain(|&index| {
            let spawner_states = &self.spawner_states[index as usize * self.spawners..][..self.spawners];
            let stays = keep(index, &mut self.slots[index as usize], spawner_states);
            self.free.extend((!stays).then_some(index));
            stays
        });
    }
}

impl Index<u32> for Sources {
    type Output = Source;

    #[inline]
    fn index(&self, index: u32) -> &Source {
        &self.slots[index as usize]
    }
}

impl IndexMut<u32> for Sources {
    #[inline]
    fn index_mut(&mut self, index: u32) -> &mut Source {
        &mut self.slots[index as usize]
    }
}

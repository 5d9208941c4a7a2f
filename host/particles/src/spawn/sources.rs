//! All sources of one component.

use std::ops::{Index, IndexMut};

use mote_plugin_api::abi::SpawnMemory;

use super::Source;
use crate::emitter::Emitters;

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
}

impl Sources {
    pub fn new(spawners: usize) -> Self {
        Self { spawners, ..Self::default() }
    }

    /// Becomes a copy, in the memory that it has.
    pub fn copy_from(&mut self, other: &Self) {
        self.slots.clone_from(&other.slots);
        self.free.clone_from(&other.free);
        self.used.clone_from(&other.used);
        self.spawner_states.clone_from(&other.spawner_states);
        self.spawners = other.spawners;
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

    /// Updates `are_moving` and `common_scale`, once all sources are at the end of the step.
    pub fn summarize(&mut self, emitters: &Emitters) {
        let sources = self.used.iter().map(|&index| &self.slots[index as usize]);
        let (mut are_moving, mut scale) = (false, sources.clone().next().map(|first| first.now.frame.scale));
        for source in sources {
            are_moving |= source.is_moving(&emitters[source.emitter]);
            scale.take_if(|&mut scale| source.now.frame.scale != scale);
        }
        (self.are_moving, self.common_scale) = (are_moving, scale);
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

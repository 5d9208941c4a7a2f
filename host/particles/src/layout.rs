//! Which column holds which attribute.

use mote_plugin_api::abi::AttributeInfo;
use mote_plugin_api::attributes::{AGE, DELTA, EMITTER, ID, LIFE, POSITION};
use mote_plugin_api::{Error, Result, Status};

/// The columns that every chunk starts with.
pub(crate) mod stored {
    /// The particle's share of every random draw.
    pub const KEY: usize = 0;
    pub const ID: usize = 1;
    pub const EMITTER: usize = 2;
    /// The columns before this one are left alone in a typical step.
    pub const FIRST_BUSY: usize = 3;
    /// The low bits of the index of the step in which the particle was born.
    pub const BIRTH_STEP: usize = 3;
    /// The seconds from the start of that step to the birth.
    pub const BIRTH_OFFSET: usize = 4;
    /// The first of three.
    pub const POSITION: usize = 5;
    pub const FIXED: usize = 8;
}

/// The columns that a thread's scratch space starts with.
pub(crate) mod scratch {
    pub const AGE: usize = 0;
    pub const LIFE: usize = 1;
    pub const DELTA: usize = 2;
    /// For a result that is needed only for a moment.
    pub const SPARE: usize = 3;
    pub const FIXED: usize = 4;
}

/// Where a kernel finds one column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Stored(usize),
    Scratch(usize),
    /// The same word for all particles, in no column.
    Uniform(u32),
    /// The length of the step: uniform, except among newborns.
    Delta,
}

impl Place {
    fn next(self, channels: usize) -> Self {
        match self {
            Self::Stored(column) => Self::Stored(column + channels),
            Self::Scratch(column) => Self::Scratch(column + channels),
            other => other,
        }
    }
}

struct Slot {
    info: AttributeInfo,
    /// `None` while no feature writes the attribute.
    first: Option<Place>,
    read_only: bool,
}

/// The columns of one component.
pub(crate) struct Layout {
    slots: Vec<Slot>,
    /// The word that each stored column of a newborn starts with, from `stored::FIXED` on.
    pub stored_initials: Vec<u32>,
    /// The word that each scratch column starts a step with, from `scratch::FIXED` on.
    pub scratch_initials: Vec<u32>,
    /// The stored column of the share of its emitter's life at which a particle was born, if needed.
    pub emitter_life: Option<usize>,
}

impl Layout {
    pub fn new() -> Self {
        let slot = |info, first, read_only| Slot { info, first: Some(first), read_only };
        let slots = vec![
            slot(POSITION.info(), Place::Stored(stored::POSITION), false),
            slot(ID.info(), Place::Stored(stored::ID), true),
            slot(EMITTER.info(), Place::Stored(stored::EMITTER), true),
            slot(AGE.info(), Place::Scratch(scratch::AGE), true),
            slot(LIFE.info(), Place::Scratch(scratch::LIFE), true),
            slot(DELTA.info(), Place::Delta, true),
        ];
        Self { slots, stored_initials: Vec::new(), scratch_initials: Vec::new(), emitter_life: None }
    }

    pub fn stored_columns(&self) -> usize {
        stored::FIXED + self.stored_initials.len()
    }

    /// The scratch columns after these are free for each pass to use.
    pub fn scratch_columns(&self) -> usize {
        scratch::FIXED + self.scratch_initials.len()
    }

    /// Notes that a feature uses an attribute, and gives it columns if the feature writes it.
    pub fn declare(&mut self, info: &AttributeInfo, writes: bool) -> Result<()> {
        let index = self.index(info)?.unwrap_or_else(|| {
            self.slots.push(Slot { info: info.clone(), first: None, read_only: false });
            self.slots.len() - 1
        });
        if writes && self.slots[index].read_only {
            return Err(Error::new(
                Status::ReadOnly,
                format!("the attribute `{}` cannot be written", info.name),
            ));
        }
        if writes && self.slots[index].first.is_none() {
            let (first, initials) = match info.per_step {
                true => (Place::Scratch(self.scratch_columns()), &mut self.scratch_initials),
                false => (Place::Stored(self.stored_columns()), &mut self.stored_initials),
            };
            initials.extend(&info.initial);
            self.slots[index].first = Some(first);
        }
        Ok(())
    }

    pub fn store_emitter_life(&mut self) {
        if self.emitter_life.is_none() {
            self.emitter_life = Some(self.stored_columns());
            self.stored_initials.push(0);
        }
    }

    /// The place of each channel of an attribute.
    pub fn places(&self, info: &AttributeInfo) -> Result<Vec<Place>> {
        let first = self.index(info)?.and_then(|index| self.slots[index].first);
        let place = |(channel, &word)| first.map_or(Place::Uniform(word), |first| first.next(channel));
        Ok(info.initial.iter().enumerate().map(place).collect())
    }

    /// The first stored column of the attribute with this name.
    pub fn stored(&self, name: &str) -> Option<usize> {
        let slot = self.slots.iter().find(|slot| slot.info.name == name)?;
        if let Some(Place::Stored(column)) = slot.first { Some(column) } else { None }
    }

    fn index(&self, info: &AttributeInfo) -> Result<Option<usize>> {
        match self.slots.iter().position(|slot| slot.info.name == info.name) {
            Some(index) if self.slots[index].info != *info => Err(Error::invalid_input(format!(
                "the attribute `{}` is in use with another type or initial value; rename one of the two",
                info.name
            ))),
            index => Ok(index),
        }
    }
}

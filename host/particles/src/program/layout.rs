//! Which column holds which attribute.

use mote_plugin_api::abi::AttributeInfo;
use mote_plugin_api::attributes::{AGE, Attribute, DELTA, FEATURE, ID, LIFE, ORDER, POSITION, STRAND};
use mote_plugin_api::{Element, Error, Result, Status};

use super::source_attribute::SourceAttribute;

/// The share of its emitter's life at which a particle was born.
pub(crate) const EMITTER_LIFE: Attribute<f32> = Attribute::new("emitter_life", 0.0);

/// The most columns that one kernel can bind.
pub(crate) const MAX_COLUMNS: usize = 96;

/// The columns that every chunk starts with.
pub(crate) mod stored {
    /// The particle's share of every random draw.
    pub const KEY: usize = 0;
    pub const ID: usize = 1;
    /// The index of the particle's source.
    pub const SOURCE: usize = 2;
    /// The low bits of the index of the step in which the particle was born.
    pub const BIRTH_STEP: usize = 3;
    /// The seconds from the start of the birth step to the birth.
    pub const BIRTH_OFFSET: usize = 4;
    /// The first of the position's three columns.
    pub const POSITION: usize = 5;
    pub const FIXED: usize = 8;
}

/// The columns that a thread's scratch space starts with.
pub(crate) mod scratch {
    pub const AGE: usize = 0;
    pub const LIFE: usize = 1;
    pub const DELTA: usize = 2;
    /// Two columns for intermediate results.
    pub const SPARES: [usize; 2] = [3, 4];
    /// The first of the columns that hold an attribute by source, and not by particle. A frame is the widest.
    pub const BY_SOURCE: usize = 5;
    /// The first of the columns that are filled for one pass.
    pub const FILLS: usize = BY_SOURCE + <mote_plugin_api::Frame as mote_plugin_api::Element>::CHANNELS;
    pub const FIXED: usize = FILLS + super::MAX_COLUMNS;
}

/// Where an attribute's first channel is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Location {
    /// The attribute has no column, since no feature writes it.
    Unused,
    /// The attribute has no column yet. The host stores it once a feature reads it.
    OnRequest,
    Stored(usize),
    Scratch(usize),
    /// The length of the step: uniform, except among the newborn and the dying.
    Delta,
    /// The index of the pass's feature.
    Feature,
    /// The attribute is read from the particle's source or emitter.
    SourceAttribute(SourceAttribute),
}

#[derive(Clone)]
struct Slot {
    info: AttributeInfo,
    location: Location,
    read_only: bool,
}

/// The columns of one component. Columns are only ever added, so a program's variants agree with its layout.
#[derive(Clone)]
pub(crate) struct Layout {
    slots: Vec<Slot>,
    /// The word that each stored column of a newborn starts with, from `stored::FIXED` on.
    pub stored_initials: Vec<u32>,
    pub scratch_columns: usize,
}

impl Layout {
    pub fn new() -> Self {
        let provided = [
            (ID.info(), Location::Stored(stored::ID)),
            (ORDER.info(), Location::OnRequest),
            (STRAND.info(), Location::OnRequest),
            (EMITTER_LIFE.info(), Location::OnRequest),
            (AGE.info(), Location::Scratch(scratch::AGE)),
            (LIFE.info(), Location::Scratch(scratch::LIFE)),
            (DELTA.info(), Location::Delta),
            (FEATURE.info(), Location::Feature),
        ];
        let provided = provided.into_iter().chain(
            SourceAttribute::ALL.map(|attribute| (attribute.info(), Location::SourceAttribute(attribute))),
        );
        let mut slots: Vec<_> =
            provided.map(|(info, location)| Slot { info, location, read_only: true }).collect();
        slots.push(Slot {
            info: POSITION.info(),
            location: Location::Stored(stored::POSITION),
            read_only: false,
        });
        Self { slots, stored_initials: Vec::new(), scratch_columns: scratch::FIXED }
    }

    pub fn stored_columns(&self) -> usize {
        stored::FIXED + self.stored_initials.len()
    }

    /// Notes that a feature uses an attribute, and gives it columns if it needs them.
    pub fn declare(&mut self, info: &AttributeInfo, writes: bool) -> Result<()> {
        let index = self.index(info)?.unwrap_or_else(|| {
            self.slots.push(Slot { info: info.clone(), location: Location::Unused, read_only: false });
            self.slots.len() - 1
        });
        let Slot { location, read_only, .. } = self.slots[index];
        if writes && read_only {
            return Err(Error::new(
                Status::ReadOnly,
                format!("the attribute `{}` cannot be written", info.name),
            ));
        }
        if location == Location::OnRequest || location == Location::Unused && writes {
            if info.per_step {
                self.slots[index].location = Location::Scratch(self.scratch_columns);
                self.scratch_columns += info.initial.len();
            } else {
                self.slots[index].location = Location::Stored(self.stored_columns());
                self.stored_initials.extend(&info.initial);
            }
        }
        Ok(())
    }

    pub fn location(&self, info: &AttributeInfo) -> Result<Location> {
        Ok(self.index(info)?.map_or(Location::Unused, |index| self.slots[index].location))
    }

    /// The first column of the attribute with this name, which is a scratch column if it is per step.
    pub fn column_named(&self, name: &str) -> Option<usize> {
        match self.slots.iter().find(|slot| slot.info.name == name)?.location {
            Location::Stored(column) | Location::Scratch(column) => Some(column),
            _ => None,
        }
    }

    pub fn column<T: Element>(&self, attribute: Attribute<T>) -> Option<usize> {
        self.column_named(attribute.name())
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

#[cfg(test)]
mod tests {
    use glam::Vec3;
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn the_host_stores_its_own_attributes_on_request_and_refuses_writes() {
        let mut layout = Layout::new();
        assert_eq!(layout.column(ORDER), None);
        layout.declare(&ORDER.info(), false).unwrap();
        assert_eq!(layout.column(ORDER), Some(stored::FIXED));
        assert_eq!(layout.declare(&AGE.info(), true).unwrap_err().status(), Status::ReadOnly);
    }

    #[test]
    fn one_name_cannot_have_two_types() {
        let mut layout = Layout::new();
        layout.declare(&Attribute::new("charge", 0.0_f32).info(), true).unwrap();
        let error = layout.declare(&Attribute::new("charge", Vec3::ZERO).info(), false).unwrap_err();
        assert!(error.to_string().contains("`charge`"));
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn exactly_the_written_attributes_get_columns_which_never_move_or_overlap(
            uses in vec((0..4_usize, any::<bool>()), 0..10),
        ) {
            let infos = [
                Attribute::new("a", 1.5_f32).info(),
                Attribute::new("b", Vec3::new(2.0, 3.0, 4.0)).info(),
                Attribute::per_step("c", Vec3::ONE).info(),
                Attribute::per_step("d", 7_u32).info(),
            ];
            let (mut layout, mut expected) = (Layout::new(), [Location::Unused; 4]);
            let (mut initials, mut scratch_columns) = (Vec::new(), scratch::FIXED);
            for (index, writes) in uses {
                let info = &infos[index];
                layout.declare(info, writes).unwrap();
                if writes && expected[index] == Location::Unused && info.per_step {
                    expected[index] = Location::Scratch(scratch_columns);
                    scratch_columns += info.initial.len();
                } else if writes && expected[index] == Location::Unused {
                    expected[index] = Location::Stored(stored::FIXED + initials.len());
                    initials.extend_from_slice(&info.initial);
                }
                prop_assert_eq!(infos.each_ref().map(|info| layout.location(info).unwrap()), expected);
            }
            prop_assert_eq!((layout.stored_initials, layout.scratch_columns), (initials, scratch_columns));
        }
    }
}

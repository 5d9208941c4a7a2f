//! Packs the inputs of a shader for one step: `MoteStepInputs` in `shaders/simulation/particle.wgsl`.

use mote_plugin_api::abi::View;
use mote_plugin_api::{Element, Frame};

use crate::emitter::Emitter;
use crate::program::SourceAttribute;
use crate::spawn::{Birth, Source};
use crate::step::{SpawnContext, Step};

/// The offsets of the fields in a source's row. A frame has 8 words, the last of which is its scale.
const SOURCE_FRAMES: [usize; 2] = [0, 8];
const EMITTER_FRAMES: [usize; 2] = [16, 24];
const VELOCITY: usize = 32;
const COLOR: usize = 35;
const SIZE: usize = 39;
const TARGET: usize = 40;
const AGE: usize = 43;
const PERIOD: usize = 44;
const STRAND: usize = 45;
/// The emitter's place in the drawing order, or `u32::MAX` if it is hidden.
pub(super) const DRAW_RANK: usize = 46;
/// The results of the emitter's formulas come last.
pub(super) const FIRST_RESULT: usize = 47;

/// The offsets of the fields in a birth's record.
pub(super) mod birth {
    pub const OFFSET: usize = 0;
    pub const KEY: usize = 1;
    pub const SOURCE: usize = 2;
    pub const ID: usize = 3;
    pub const ORDER: usize = 4;
    pub const STRAND: usize = 5;
    pub const EMITTER_LIFE: usize = 6;
    /// The row that has the source's state at the moment of the birth.
    pub const ROW: usize = 7;
    pub const WORDS: usize = 8;
}

/// A WGSL expression for one word of an attribute that a particle has from its source.
pub(super) fn source_word(attribute: SourceAttribute, channel: usize) -> String {
    let (row, first) = match attribute {
        SourceAttribute::SourceFrame => ("row", SOURCE_FRAMES[0]),
        SourceAttribute::SourceFrameBefore => ("row_before", SOURCE_FRAMES[1]),
        SourceAttribute::EmitterFrame => ("row", EMITTER_FRAMES[0]),
        SourceAttribute::EmitterFrameBefore => ("row_before", EMITTER_FRAMES[1]),
        SourceAttribute::Scale => ("row", SOURCE_FRAMES[0] + 7),
        SourceAttribute::SourceVelocity => ("row", VELOCITY),
        SourceAttribute::SourceStrand => ("row", STRAND),
        SourceAttribute::ParentColor => ("row", COLOR),
        SourceAttribute::ParentSize => ("row", SIZE),
        SourceAttribute::Target => ("row", TARGET),
        SourceAttribute::EmitterAge => ("row", AGE),
        SourceAttribute::Period => ("row", PERIOD),
        // The mesh's frame ends a row, so that only the programs which bind it pay for it.
        SourceAttribute::MeshFrame => {
            return format!("of_row(row, mote_inputs.row_words - {}u)", Frame::CHANNELS - channel);
        }
    };
    format!("of_row({row}, {}u)", first + channel)
}

pub(super) struct StepInputs<'a> {
    pub step: &'a Step<'a>,
    pub births: &'a [Birth],
    pub capacity: usize,
    pub is_idle: bool,
    pub view: View,
    /// The emitters' places in the drawing order, as in [`DrawRequest`](super::DrawRequest). A step has none.
    pub ranks: &'a [Option<u32>],
}

impl StepInputs<'_> {
    pub fn write(&self, words: &mut Vec<u32>) {
        let (&Step { program, sources, emitters, clock, .. }, births) = (self.step, self.births);
        let used = || sources.iter().map(|(index, _)| index);
        let row_words = FIRST_RESULT
            + used().map(|index| emitters[sources[index].emitter].results.len()).max().unwrap_or(0)
            + if program.binds_mesh_frame { Frame::CHANNELS } else { 0 };
        // While something moves, each newborn has a row of its own.
        let rows = sources.capacity() + if sources.are_moving() { births.len() } else { 0 };
        let View { position, forward, pixels_per_metre, is_orthographic } = self.view;
        words.clear();
        words.extend(
            [births.len(), rows * row_words, row_words, program.layout.stored_columns(), self.capacity]
                .map(|count| count as u32),
        );
        words.extend(
            [clock.index as u32, clock.elapsed().to_bits(), self.is_idle.into()]
                .into_iter()
                .chain(clock.ages().words()),
        );
        words.extend(
            position
                .into_iter()
                .chain(forward)
                .chain([pixels_per_metre, is_orthographic.into()])
                .map(f32::to_bits),
        );

        let first = words.len();
        words.resize(first + (rows * row_words).max(1), 0);
        for index in used() {
            self.fill_row(
                &mut words[first + index as usize * row_words..][..row_words],
                &sources[index],
                None,
            );
        }
        for (number, birth) in births.iter().enumerate() {
            let mut row = birth.source as usize;
            if sources.are_moving() {
                let (source, time) = (&sources[birth.source], clock.start() + f64::from(birth.offset));
                let emitter = &emitters[source.emitter];
                row = sources.capacity() + number;
                self.fill_row(
                    &mut words[first + row * row_words..][..row_words],
                    source,
                    Some(SpawnContext {
                        source: source.state_at(time, emitter),
                        emitter: emitter.frame_at(time),
                    }),
                );
            }
            words.extend([
                birth.offset.to_bits(),
                birth.key.0,
                birth.source,
                birth.id,
                birth.order,
                birth.strand,
                birth.emitter_life.to_bits(),
                row as u32,
            ]);
        }
    }

    fn fill_row(&self, row: &mut [u32], source: &Source, spawn_context: Option<SpawnContext>) {
        fn put<T: Element>(row: &mut [u32], first: usize, value: T) {
            row[first..][..T::CHANNELS].copy_from_slice(value.to_words().as_ref());
        }
        let emitter @ Emitter { step, program, .. } = &self.step.emitters[source.emitter];
        let states =
            spawn_context.map_or([source.now, source.before], |spawn_context| [spawn_context.source; 2]);
        let frames =
            spawn_context.map_or([step.frame, step.frame_before], |spawn_context| [spawn_context.emitter; 2]);
        for moment in 0..2 {
            put(row, SOURCE_FRAMES[moment], states[moment].frame);
            put(row, EMITTER_FRAMES[moment], frames[moment]);
        }
        if self.step.program.binds_mesh_frame {
            put(row, row.len() - Frame::CHANNELS, emitter.mesh_frame());
        }
        put(row, VELOCITY, states[0].velocity);
        put(row, COLOR, states[0].color);
        put(row, SIZE, states[0].size);
        put(row, TARGET, step.target);
        put(row, AGE, program.period.map_or(step.age, |period| step.age.rem_euclid(period)) as f32);
        put(row, PERIOD, program.period.unwrap_or(0.0) as f32);
        put(row, STRAND, source.strand.current(emitter));
        put(
            row,
            DRAW_RANK,
            self.ranks.get(emitter.list_index as usize).copied().flatten().unwrap_or(u32::MAX),
        );
        (FIRST_RESULT..).zip(&emitter.results).for_each(|(place, &result)| put(row, place, result as f32));
    }
}

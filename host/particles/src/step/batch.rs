//! Turns a kernel's resolved inputs into the columns of a batch.

use arrayvec::ArrayVec;
use mote_plugin_api::abi::{Batch, Column};
use mote_plugin_api::simd::vectorize;

use super::source_data::{Outputs, SourceData, same_word};
use super::workspace::Scratch;
use crate::program::inputs::{Fill, Inputs, Place};
use crate::program::layout::{MAX_COLUMNS, stored};
use crate::storage::Chunk;

impl Inputs {
    /// Calls `kernel` with the batch of these inputs for `chunk`.
    pub(crate) fn with_batch<T>(
        &self,
        chunk: &mut Chunk,
        scratch: &mut Scratch,
        source_data: &SourceData<'_>,
        kernel: impl FnOnce(&Batch<'_>) -> T,
    ) -> T {
        let count = chunk.len;
        let (stored, temporary) = (chunk.columns.slices(count), scratch.columns.slices(count));
        for &(ref fill, column) in &self.fills {
            let output = temporary.words(column);
            scratch.uniforms[column] = None;
            match fill {
                &Fill::SourceAttribute(attribute) => {
                    let uniforms = &mut scratch.uniforms;
                    source_data.fill(
                        attribute,
                        Outputs { chunk: stored, count, scratch: temporary, first: column, uniforms },
                    );
                }
                Fill::Sample(sampler) if let Some(word) = sampler.uniform_in(source_data) => {
                    scratch.uniforms[column] = Some(word);
                }
                Fill::Sample(sampler) => {
                    vectorize(
                        #[inline(always)]
                        || sampler.fill(stored, count, temporary, source_data, output),
                    );
                    if sampler.is_steady() {
                        scratch.uniforms[column] = same_word(&output[..count]);
                    }
                }
                &Fill::Random(purpose) => {
                    vectorize(
                        #[inline(always)]
                        || {
                            for (output, key) in output.iter().zip(stored.words(stored::KEY)) {
                                output.set(purpose.draw(key.get()).to_bits());
                            }
                        },
                    );
                }
            }
        }

        let mut columns = ArrayVec::<Column<'_>, MAX_COLUMNS>::new();
        let mut tile_of = scratch.tiles.get_or_insert_default().finder(self.places.len());
        for &place in &self.places {
            let word = match place {
                Place::Uniform(word) => word,
                Place::Filled(column) if let Some(word) = scratch.uniforms[column] => word,
                Place::Filled(column) | Place::Scratch(column) => {
                    columns.push(temporary.column(column));
                    continue;
                }
                Place::Stored(column) => {
                    columns.push(stored.column(column));
                    continue;
                }
            };
            // Each arm pushes its own column. One push after the match goes through the stack, and stalls.
            columns.push(Column::repeating(tile_of(word)));
        }
        kernel(&Batch { count, columns: columns.as_slice().into() })
    }
}

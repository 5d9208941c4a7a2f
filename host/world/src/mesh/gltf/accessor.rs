//! Reads positions and indices from buffers, and checks every range.

use std::borrow::Cow;

use glam::Vec3;
use mote_plugin_api::{Context, Result};

use super::schema::{Accessor, Document};
use super::{damaged, item};
use crate::mesh::MAX_TRIANGLES;

const UNSIGNED_BYTE: u32 = 5121;
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;

/// A document with the bytes of its buffers.
pub(super) struct Data<'a> {
    pub document: &'a Document,
    pub buffers: Vec<Cow<'a, [u8]>>,
}

impl Data<'_> {
    /// The positions in an accessor.
    pub fn positions(&self, index: usize) -> Result<Vec<Vec3>> {
        let accessor = item(&self.document.accessors, index, "accessor")?;
        if accessor.shape != "VEC3" || accessor.component_type != FLOAT {
            return Err(damaged(format!("the positions in accessor {index} are not three floats each")));
        }
        self.read(accessor, 12, decode_position).context(|| format!("accessor {index}"))
    }

    /// The vertex indices in an accessor.
    pub fn indices(&self, index: usize) -> Result<Vec<u32>> {
        let accessor = item(&self.document.accessors, index, "accessor")?;
        if accessor.shape != "SCALAR" {
            return Err(damaged(format!("the indices in accessor {index} are not scalars")));
        }
        index_size(accessor.component_type)
            .and_then(|size| self.read(accessor, size, decode_index))
            .context(|| format!("accessor {index}"))
    }

    /// Decodes elements of `size` bytes, and applies the sparse replacements.
    fn read<T: Copy + Default>(
        &self,
        accessor: &Accessor,
        size: usize,
        decode: fn(&[u8]) -> T,
    ) -> Result<Vec<T>> {
        if accessor.count > 3 * MAX_TRIANGLES {
            return Err(damaged(format!("its count of {} is more than a level can use", accessor.count)));
        }
        let mut values = match (accessor.buffer_view, &accessor.sparse) {
            (Some(view), _) => {
                self.elements(view, accessor.byte_offset, accessor.count, size)?.map(decode).collect()
            }
            (None, Some(_)) => vec![T::default(); accessor.count],
            (None, None) => return Err(damaged("it has no data")),
        };
        if let Some(sparse) = &accessor.sparse {
            let (indices, replacements) = (&sparse.indices, &sparse.values);
            let index_size = index_size(indices.component_type)?;
            let indices =
                self.elements(indices.buffer_view, indices.byte_offset, sparse.count, index_size)?;
            let replacements =
                self.elements(replacements.buffer_view, replacements.byte_offset, sparse.count, size)?;
            for (index, replacement) in indices.map(decode_index).zip(replacements) {
                let value = values.get_mut(index as usize);
                *value.ok_or_else(|| damaged(format!("sparse index {index} is out of range")))? =
                    decode(replacement);
            }
        }
        Ok(values)
    }

    /// The bytes of `count` elements of `size` bytes, from `offset` in a buffer view.
    fn elements(
        &self,
        view_index: usize,
        offset: usize,
        count: usize,
        size: usize,
    ) -> Result<impl Iterator<Item = &[u8]>> {
        let view = item(&self.document.buffer_views, view_index, "buffer view")?;
        let buffer = item(&self.buffers, view.buffer, "buffer")?;
        let bytes = buffer.get(view.byte_offset..).and_then(|rest| rest.get(..view.byte_length));
        let bytes = bytes.ok_or_else(|| damaged(format!("buffer {} is cut short", view.buffer)))?;
        let bytes = bytes.get(offset..).unwrap_or_default();
        let stride = view.byte_stride.unwrap_or(size);
        if stride < size || bytes.windows(size).len().div_ceil(stride) < count {
            return Err(damaged(format!("buffer view {view_index} does not hold {count} elements")));
        }
        Ok(bytes.windows(size).step_by(stride).take(count))
    }
}

fn index_size(component_type: u32) -> Result<usize> {
    match component_type {
        UNSIGNED_BYTE => Ok(1),
        UNSIGNED_SHORT => Ok(2),
        UNSIGNED_INT => Ok(4),
        other => Err(damaged(format!("indices cannot have the component type {other}"))),
    }
}

fn decode_index(little_endian: &[u8]) -> u32 {
    little_endian.iter().rev().fold(0, |index, &byte| index << 8 | u32::from(byte))
}

fn decode_position(bytes: &[u8]) -> Vec3 {
    let (words, _) = bytes.as_chunks();
    Vec3::from([words[0], words[1], words[2]].map(f32::from_le_bytes))
}

//! Reads vertex attributes and indices from buffers, and checks every range.

use std::borrow::Cow;

use glam::{Vec3, Vec4};
use mote_plugin_api::{Context, Result};

use super::schema::{Accessor, Document};
use super::{damaged, item};
use crate::mesh::MAX_TRIANGLES;

const BYTE: u32 = 5120;
const UNSIGNED_BYTE: u32 = 5121;
const SHORT: u32 = 5122;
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

    /// The normals, texture coordinates or colours in an accessor. Missing components are 1, as alpha is.
    pub fn vectors(&self, index: usize) -> Result<Vec<Vec4>> {
        let accessor = item(&self.document.accessors, index, "accessor")?;
        let width = match accessor.shape.as_str() {
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            _ => return Err(damaged(format!("accessor {index} does not hold vectors"))),
        };
        let place = || format!("accessor {index}");
        let (size, decode_component) = component(accessor.component_type).context(place)?;
        let decode = |bytes: &[u8]| {
            let mut components = bytes.chunks_exact(size).map(decode_component);
            Vec4::from_array(std::array::from_fn(|_| components.next().unwrap_or(1.0)))
        };
        self.read(accessor, width * size, decode).context(place)
    }

    /// The bytes of a buffer view.
    pub fn view(&self, index: usize) -> Result<&[u8]> {
        let view = item(&self.document.buffer_views, index, "buffer view")?;
        let buffer = item(&self.buffers, view.buffer, "buffer")?;
        let bytes = buffer.get(view.byte_offset..).and_then(|rest| rest.get(..view.byte_length));
        bytes.ok_or_else(|| damaged(format!("buffer {} is cut short", view.buffer)))
    }

    /// Decodes elements of `size` bytes, and applies the sparse replacements.
    fn read<T: Copy + Default>(
        &self,
        accessor: &Accessor,
        size: usize,
        decode: impl Fn(&[u8]) -> T,
    ) -> Result<Vec<T>> {
        if accessor.count > 3 * MAX_TRIANGLES {
            return Err(damaged(format!("its count of {} is more than a level can use", accessor.count)));
        }
        let mut values = match accessor.buffer_view {
            Some(view) => {
                self.elements(view, accessor.byte_offset, accessor.count, size)?.map(&decode).collect()
            }
            // These zeros take no room in the file, so nothing else holds the count to its size.
            None if accessor.count > self.buffers.iter().map(|buffer| buffer.len()).sum() => {
                return Err(damaged(format!(
                    "its count of {} is more than the buffers have bytes",
                    accessor.count
                )));
            }
            None => vec![T::default(); accessor.count],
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
        let bytes = self.view(view_index)?.get(offset..).unwrap_or_default();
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

type DecodeComponent = fn(&[u8]) -> f32;

/// The size of a vector's component, and its decoder. Core glTF has only normalized integers in vectors.
fn component(component_type: u32) -> Result<(usize, DecodeComponent)> {
    Ok(match component_type {
        BYTE => (1, |bytes| (f32::from(bytes[0].cast_signed()) / 127.0).max(-1.0)),
        UNSIGNED_BYTE => (1, |bytes| f32::from(bytes[0]) / 255.0),
        SHORT => (2, |bytes| (f32::from(decode_index(bytes) as i16) / 32_767.0).max(-1.0)),
        UNSIGNED_SHORT => (2, |bytes| decode_index(bytes) as f32 / 65_535.0),
        FLOAT => (4, |bytes| f32::from_bits(decode_index(bytes))),
        other => return Err(damaged(format!("vectors cannot have the component type {other}"))),
    })
}

fn decode_index(little_endian: &[u8]) -> u32 {
    little_endian.iter().rev().fold(0, |index, &byte| index << 8 | u32::from(byte))
}

fn decode_position(bytes: &[u8]) -> Vec3 {
    let (words, _) = bytes.as_chunks();
    Vec3::from([words[0], words[1], words[2]].map(f32::from_le_bytes))
}

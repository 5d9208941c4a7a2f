//! Storage for a query's items.

use std::sync::Arc;

use glam::Vec3;
use mote_document::{Expression, ItemType, Values};
use mote_plugin_api::abi::RVec;
use mote_plugin_api::{Result, Value};

/// Items of one type, one after the other.
#[derive(Clone)]
pub(crate) struct Items {
    pub item_type: Arc<ItemType>,
    pub words: RVec<u32>,
}

impl Items {
    pub fn new(item_type: &Arc<ItemType>) -> Self {
        Self { item_type: item_type.clone(), words: RVec::new() }
    }

    pub fn len(&self) -> usize {
        self.words.len().checked_div(self.item_type.channels()).unwrap_or(0)
    }

    pub fn get(&self, index: usize) -> &[u32] {
        let channels = self.item_type.channels();
        &self.words[index * channels..][..channels]
    }

    pub fn value(&self, index: usize) -> Result<Value> {
        self.item_type.to_value(self.get(index))
    }

    /// The columns of the items with these indices.
    pub fn gather(&self, indices: impl ExactSizeIterator<Item = u32> + Clone) -> Values {
        let (channels, words) = (self.item_type.channels(), self.words.as_slice());
        let values = Values::new(channels, indices.len());
        for channel in 0..channels {
            for (cell, index) in values.channel(channel).iter().zip(indices.clone()) {
                cell.set(words[index as usize * channels + channel]);
            }
        }
        values
    }

    /// The position of one item. Unless items are vectors, that takes the `conversion` of their type.
    pub fn position(&self, index: usize, conversion: Option<&Expression>) -> Option<Vec3> {
        if let ("vec3", &[x, y, z]) = (self.item_type.name(), self.get(index)) {
            return Some([x, y, z].map(f32::from_bits).into());
        }
        let values = conversion?.evaluate(&self.gather([index as u32].into_iter()), 1).ok()?;
        Some([0, 1, 2].map(|axis| values.float(axis, 0)).into())
    }
}

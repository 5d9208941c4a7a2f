//! Images in memory, as linear light with premultiplied alpha.

use glam::Vec4;
use rayon::prelude::*;

/// One mip level of one frame.
pub struct Texels {
    /// The texels in a row.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
    /// The texels, row by row from the top.
    pub texels: Vec<Vec4>,
}

impl Texels {
    pub(super) fn from_fn(width: u32, height: u32, texel: impl Fn(u32, u32) -> Vec4 + Sync) -> Self {
        let texels =
            (0..width * height).into_par_iter().map(|index| texel(index % width, index / width)).collect();
        Self { width, height, texels }
    }

    /// The next mip level, unless this is the last. An odd row or column goes into its neighbour.
    pub fn halved(&self) -> Option<Self> {
        let (width, height) = ((self.width / 2).max(1), (self.height / 2).max(1));
        let covered = |index: u32, count: u32, full: u32| index * full / count..(index + 1) * full / count;
        (self.texels.len() > 1).then(|| {
            Self::from_fn(width, height, |column, row| {
                let (columns, rows) = (covered(column, width, self.width), covered(row, height, self.height));
                let count = (columns.len() * rows.len()) as f32;
                let indices =
                    rows.flat_map(|row| columns.clone().map(move |column| row * self.width + column));
                indices.map(|index| self.texels[index as usize]).sum::<Vec4>() / count
            })
        })
    }
}

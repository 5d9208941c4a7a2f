//! What a render feature makes of each particle, and the loop that makes it for a batch.

use glam::{Mat4, Vec3};

use crate::abi::{Batch, LANES, Placing, View};
use crate::simd::vectorize;
use crate::{Bind, Rgba};

/// What is drawn of one particle. The shader gets position and size, the colour, and then the `N` further vectors.
#[derive(Clone, Copy, Debug)]
pub struct Record<const N: usize> {
    position_and_size: [f32; 4],
    color: [f32; 4],
    more: [[f32; 4]; N],
    placing: Placing,
}

impl<const N: usize> Record<N> {
    /// A record with a sort key of zero.
    #[inline(always)]
    pub fn new(position: Vec3, size: f32, color: Rgba, more: [[f32; 4]; N]) -> Self {
        Self {
            position_and_size: position.extend(size).into(),
            color: color.to_array(),
            more,
            placing: Placing { area: 1.0, fill_cost: 1.0, ..Placing::default() },
        }
    }

    /// Sets the sort key, for a draw that is [`sorted`](super::Draw::sorted).
    #[inline(always)]
    #[must_use]
    pub fn key(mut self, key: u64) -> Self {
        self.placing.key = key;
        self
    }

    /// Says how many metres the record reaches beyond the extent of the draw's [`footprint`](super::Draw::footprint), so that it is
    /// not culled too soon.
    #[inline(always)]
    #[must_use]
    pub fn margin(mut self, margin: f32) -> Self {
        self.placing.margin = margin;
        self
    }

    /// Sets the area that the record counts for under a limit on screen fill, in squares of its size. The default is 1.
    #[inline(always)]
    #[must_use]
    pub fn area(mut self, area: f32) -> Self {
        self.placing.area = area;
        self
    }

    /// Sets the weight of the record's area. The default is 1.
    #[inline(always)]
    #[must_use]
    pub fn fill_cost(mut self, fill_cost: f32) -> Self {
        self.placing.fill_cost = fill_cost;
        self
    }

    /// Chooses the record's piece, for a [mesh](super::Draw::meshes) that is drawn by piece.
    #[inline(always)]
    #[must_use]
    pub fn piece(mut self, piece: u32) -> Self {
        self.placing.piece = piece;
        self
    }
}

/// The records of one tile, by channel. Only in this form does the compiler make them with vector instructions.
struct Channels<const N: usize> {
    first: [[[f32; LANES]; 4]; 2],
    more: [[[f32; LANES]; 4]; N],
    keys: [u64; LANES],
    margins: [f32; LANES],
    areas: [f32; LANES],
    fill_costs: [f32; LANES],
    pieces: [u32; LANES],
}

impl<const N: usize> Channels<N> {
    #[inline(always)]
    fn new() -> Self {
        let zeros = [0.0; LANES];
        Self {
            first: [[zeros; 4]; 2],
            more: [[zeros; 4]; N],
            keys: [0; LANES],
            margins: zeros,
            areas: zeros,
            fill_costs: zeros,
            pieces: [0; LANES],
        }
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, Record { position_and_size, color, more, placing }: Record<N>) {
        for channel in 0..4 {
            (self.first[0][channel][lane], self.first[1][channel][lane]) =
                (position_and_size[channel], color[channel]);
        }
        for (channels, [x, y, z, w]) in self.more.iter_mut().zip(more) {
            (channels[0][lane], channels[1][lane], channels[2][lane], channels[3][lane]) = (x, y, z, w);
        }
        (self.keys[lane], self.margins[lane], self.areas[lane]) = (placing.key, placing.margin, placing.area);
        (self.fill_costs[lane], self.pieces[lane]) = (placing.fill_cost, placing.piece);
    }

    /// Writes as many records as there is room for. Inlined into wide vector code, it would become slow gathers.
    #[inline(never)]
    fn write(&self, vectors: &mut [[f32; 4]], placings: &mut [Placing]) {
        for (four, records) in vectors.chunks_mut(4 * (N + 2)).take(LANES / 4).enumerate() {
            for (vector, channels) in self.first.iter().chain(&self.more).enumerate() {
                let lanes =
                    Mat4::from_cols_array_2d(&channels.each_ref().map(|channel| channel.as_chunks().0[four]));
                for (record, lane) in
                    records.chunks_exact_mut(N + 2).zip(lanes.transpose().to_cols_array_2d())
                {
                    record[vector] = lane;
                }
            }
        }
        for (lane, placing) in (0..LANES).zip(placings) {
            *placing = Placing {
                key: self.keys[lane],
                margin: self.margins[lane],
                area: self.areas[lane],
                fill_cost: self.fill_costs[lane],
                piece: self.pieces[lane],
            };
        }
    }
}

/// Writes what `record` makes of each element of a batch.
#[inline]
pub(super) fn fill_records<B: Bind, const N: usize>(
    batch: &Batch<'_>,
    &view: &View,
    record: &impl Fn(&View, B::Item<'_>) -> Record<N>,
    vectors: &mut [[f32; 4]],
    placings: &mut [Placing],
) {
    let columns = &batch.columns.as_slice()[..B::COLUMNS];
    let outputs = vectors[..batch.count * (N + 2)]
        .chunks_mut(LANES * (N + 2))
        .zip(placings[..batch.count].chunks_mut(LANES));
    vectorize(
        #[inline(always)]
        move || {
            let mut channels = Channels::new();
            for (tile, (vectors, placings)) in outputs.enumerate() {
                let tiles = B::tiles(columns, tile);
                for lane in 0..LANES {
                    channels.set(lane, record(&view, B::lend(&mut B::get(&tiles, lane))));
                }
                channels.write(vectors, placings);
            }
        },
    );
}

//! Outlines, from each pixel's distance to the glyph. A stroker leaves holes in dots that are smaller than
//! its pen.

use mote_plugin_api::{Error, Result};
use swash::zeno::{Command, Point};

/// How far, in pixels, a chord may stray from its curve.
const TOLERANCE: f32 = 0.05;
/// How many distances one glyph may take, which is a few seconds' work.
const MAX_DISTANCES: usize = 1 << 31;

/// The coverage of `path` when it grows by `reach` pixels. `fill` is its own, in rows of `width`.
pub(super) fn grow(path: &[Command], fill: &[u8], width: usize, reach: f32) -> Result<Vec<u8>> {
    let span = |one: f32, other: f32, count: usize| {
        (one.min(other) - reach) as usize..((one.max(other) + reach).ceil() as usize).min(count)
    };
    let window = |[from, to]: [Point; 2]| (span(from.x, to.x, width), span(from.y, to.y, fill.len() / width));
    let chords = flatten(path);
    let work: usize =
        chords.iter().copied().map(window).map(|(columns, rows)| columns.len() * rows.len()).sum();
    if work > MAX_DISTANCES {
        return Err(Error::invalid_input("it is too intricate for this outline. Use a thinner one"));
    }
    let mut squared_distances = vec![f32::INFINITY; fill.len()];
    for [from, to] in chords {
        let (columns, rows) = window([from, to]);
        let along = to - from;
        let inverse = along.dot(along).max(1e-12).recip();
        for row in rows {
            for column in columns.clone() {
                let offset = Point::new(column as f32 + 0.5, row as f32 + 0.5) - from;
                let gap = offset - along * (offset.dot(along) * inverse).clamp(0.0, 1.0);
                let nearest = &mut squared_distances[row * width + column];
                *nearest = nearest.min(gap.dot(gap));
            }
        }
    }
    let pixel = |(&fill, squared): (&u8, f32)| {
        let own = f32::from(fill) / 255.0;
        let grown = if own > 0.5 { own + reach } else { reach + 0.5 - squared.sqrt() };
        // A hairline adds no more than its width on two sides.
        (grown.clamp(own, own + 2.0 * reach) * 255.0).round() as u8
    };
    Ok(fill.iter().zip(squared_distances).map(pixel).collect())
}

fn flatten(path: &[Command]) -> Vec<[Point; 2]> {
    let (mut chords, mut start, mut pen) = (Vec::new(), Point::ZERO, Point::ZERO);
    for &command in path {
        let controls: &[Point] = match command {
            Command::MoveTo(to) => {
                (start, pen) = (to, to);
                continue;
            }
            Command::LineTo(to) => &[pen, to],
            Command::QuadTo(control, to) => &[pen, control, to],
            Command::CurveTo(first, second, to) => &[pen, first, second, to],
            Command::Close => &[pen, start],
        };
        // Wang's bound on the number of chords.
        let bends = controls.windows(3).map(|three| (three[0] + three[2] - three[1] * 2.0).length());
        let weight = ((controls.len() - 1) * (controls.len() - 2)) as f32 / 8.0;
        let count = (weight * bends.fold(0.0, f32::max) / TOLERANCE).sqrt().ceil().clamp(1.0, 64.0);
        for step in 1..=count as u32 {
            let to = on_curve(controls, step as f32 / count);
            chords.push([pen, to]);
            pen = to;
        }
    }
    chords
}

fn on_curve(controls: &[Point], share: f32) -> Point {
    match controls {
        [only] => *only,
        _ => {
            on_curve(&controls[..controls.len() - 1], share) * (1.0 - share)
                + on_curve(&controls[1..], share) * share
        }
    }
}

//! Rings the winners, pins the landmarks, and labels both without overlaps.

use std::f32::consts::TAU;

use glam::Vec2;

use super::canvas::{Canvas, Colour, DARK, WHITE};
use super::summary::{NUMBERED, Summary};
use super::symbols::{self, LANDMARK, PIN_HEAD, PIN_RADIUS};
use super::text::{self, Align, Style};
use super::transform::PlotTransform;
use super::{Map, Outcome, PLOT_SIDE};

/// How many landmarks get a name, which bounds the search for room. The others are bare pins.
const MOST_NAMES: usize = 64;
/// The most characters of a landmark's name that are shown.
const LONGEST_NAME: usize = 20;
const STYLE: Style = Style { size: 15.0, colour: WHITE };
const LABEL_HEIGHT: f32 = 18.0;
/// The distances in pixels from its symbol at which a label is tried, nearest first.
const DISTANCES: [f32; 7] = [12.0, 22.0, 32.0, 44.0, 58.0, 75.0, 95.0];
/// How many directions are tried at each distance.
const DIRECTIONS: u8 = 16;

/// A label that needs a place near a round symbol.
struct Label {
    text: String,
    colour: Colour,
    anchor: Vec2,
    radius: f32,
}

/// A rectangle that labels keep clear of.
#[derive(Clone, Copy)]
struct Area {
    centre: Vec2,
    half_size: Vec2,
}

impl Area {
    fn overlaps(&self, other: &Self) -> bool {
        (self.centre - other.centre).abs().cmplt(self.half_size + other.half_size + 1.5).all()
    }

    fn is_in_plot(&self) -> bool {
        (self.centre - self.half_size).min_element() >= 0.0
            && (self.centre + self.half_size).max_element() <= PLOT_SIDE as f32
    }
}

/// Paints the rings, the pins and their labels over dots of this radius.
pub(super) fn paint(
    plot: &mut Canvas,
    map: &Map<'_>,
    transform: &PlotTransform,
    summary: &Summary,
    dot_radius: f32,
) {
    let mut best = [None; NUMBERED];
    for item in map.finite_items() {
        if let Outcome::Winner { rank, .. } = item.outcome
            && (1..=summary.last_ringed).contains(&rank)
        {
            let at = transform.project(item.position).as_vec2();
            match best.get_mut(rank - 1) {
                Some(place) => *place = Some(at),
                None => plot.circle(at, dot_radius.max(2.5) + 0.3, 1.2, DARK),
            }
        }
    }
    let radius = dot_radius.max(4.0) + 1.5;
    let mut labels: Vec<Label> = (1..=NUMBERED)
        .zip(best)
        .filter_map(|(rank, at)| Some(Label { text: rank.to_string(), colour: DARK, anchor: at?, radius }))
        .collect();
    for label in labels.iter().rev() {
        symbols::bold_ring(plot, label.anchor, radius);
    }
    for (index, (name, position)) in map.finite_landmarks().enumerate() {
        let tip = transform.project(*position).as_vec2();
        symbols::pin(plot, tip);
        if index < MOST_NAMES && !name.is_empty() {
            let text = text::shorten(name, LONGEST_NAME);
            labels.push(Label { text, colour: LANDMARK, anchor: tip + PIN_HEAD, radius: PIN_RADIUS });
        }
    }
    paint_labels(plot, &labels);
}

/// Gives each label in turn the best free place. One that finds none is left out.
fn paint_labels(plot: &mut Canvas, labels: &[Label]) {
    let symbol = |label: &Label| Area { centre: label.anchor, half_size: Vec2::splat(label.radius) };
    let mut taken: Vec<Area> = labels.iter().map(symbol).collect();
    let mut placed = Vec::new();
    for label in labels {
        let is_free = |area: &Area| area.is_in_plot() && !taken.iter().any(|other| other.overlaps(area));
        if let Some(area) = label.places().filter(is_free).min_by_key(|area| label.cost(area, &taken)) {
            // The middle of the leader is kept clear too, so that it can be followed.
            let leader = Area { centre: label.anchor.midpoint(area.centre), half_size: Vec2::ONE };
            taken.extend([area, leader]);
            placed.push((label, area));
        }
    }
    // The leaders go first, so that none strikes through a label.
    for (label, area) in &placed {
        let rim = label.anchor.move_towards(area.centre, label.radius);
        plot.line(rim, area.centre, 1.3, label.colour);
    }
    for (label, area) in &placed {
        let (corner, size) = (area.centre - area.half_size, area.half_size * 2.0);
        plot.rectangle(corner - 1.0, size + 2.0, WHITE);
        plot.rectangle(corner, size, label.colour);
        STYLE.write(plot, &label.text, area.centre, Align::Centre);
    }
}

impl Label {
    /// The places to try, nearest first.
    fn places(&self) -> impl Iterator<Item = Area> {
        let half_size = Vec2::new(STYLE.width(&self.text) + 8.0, LABEL_HEIGHT) / 2.0;
        DISTANCES.into_iter().flat_map(move |distance| {
            (0..DIRECTIONS).map(move |turn| {
                let way = Vec2::from_angle(-TAU * f32::from(turn) / f32::from(DIRECTIONS));
                let centre = self.anchor + way * (half_size + self.radius + distance);
                Area { centre: centre.round(), half_size }
            })
        })
    }

    /// The length of the leader in pixels, plus a penalty for each symbol or label that it crosses.
    fn cost(&self, area: &Area, taken: &[Area]) -> usize {
        const PENALTY: usize = 30;
        let leader = area.centre - self.anchor;
        let is_crossed = |other: &&Area| {
            let offset = other.centre - self.anchor;
            let along = offset.dot(leader) / leader.length_squared();
            along > 0.0 && (offset - leader * along.min(1.0)).abs().cmplt(other.half_size).all()
        };
        let gap = (leader.abs() - area.half_size).max(Vec2::ZERO).length();
        gap as usize + PENALTY * taken.iter().filter(is_crossed).count()
    }
}

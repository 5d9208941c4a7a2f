//! Smooth models, made by turning an outline about the z axis.

use glam::{Vec2, Vec3, vec2};
use mote_plugin_api::math::sin_cos;

use super::halves;
use crate::mesh::Model;
use crate::mesh::builder::{Builder, Corner};

/// The steps of a full turn. A multiple of four, so that a model reaches its full width.
const STEPS: u32 = 24;

/// A point of an outline and its normal, each as a distance from the axis and a height.
type Point = (Vec2, Vec2);

pub(super) fn sphere(name: &str) -> Model {
    let outline = (0..=STEPS / 2).map(|step| (from_top(step) * 0.5, from_top(step)));
    turn(name, &[&outline.collect::<Vec<_>>()])
}

pub(super) fn torus(name: &str) -> Model {
    const TUBE: f32 = 0.15;
    let outline =
        (0..=STEPS).step_by(2).map(|step| (vec2(0.5 - TUBE, 0.0) + from_top(step) * TUBE, from_top(step)));
    turn(name, &[&outline.collect::<Vec<_>>()])
}

pub(super) fn cylinder(name: &str) -> Model {
    let [top, upper_rim, lower_rim, bottom] =
        [vec2(0.0, 0.5), vec2(0.5, 0.5), vec2(0.5, -0.5), vec2(0.0, -0.5)];
    turn(name, &[&line(top, upper_rim), &line(upper_rim, lower_rim), &line(lower_rim, bottom)])
}

pub(super) fn cone(name: &str) -> Model {
    let [tip, rim, bottom] = [vec2(0.0, 0.5), vec2(0.5, -0.5), vec2(0.0, -0.5)];
    turn(name, &[&line(tip, rim), &line(rim, bottom)])
}

/// The point of the unit circle that is some steps clockwise from its top.
fn from_top(step: u32) -> Vec2 {
    sin_cos(360.0 * step as f32 / STEPS as f32).into()
}

fn line(from: Vec2, to: Vec2) -> [Point; 2] {
    [from, to].map(|point| (point, (to - from).perp()))
}

/// Turns clockwise outlines into surfaces. The texture wraps once around each.
fn turn(name: &str, outlines: &[&[Point]]) -> Model {
    let mut builder = Builder::new();
    builder.piece(name, Vec3::ZERO);
    for outline in outlines {
        let rows = outline.len() - 1;
        let corner = |(step, row): (u32, usize)| {
            let outward = from_top(step) * vec2(-1.0, 1.0);
            let turned = |flat: Vec2| (outward * flat.x).extend(flat.y);
            let (point, normal) = outline[row];
            let uv = vec2(step as f32 / STEPS as f32, row as f32 / rows as f32);
            Corner { normal: turned(normal), uv, ..Corner::at(turned(point)) }
        };
        for (step, row) in (0..rows).flat_map(|row| (0..STEPS).map(move |step| (step, row))) {
            let quad = [(step, row), (step, row + 1), (step + 1, row + 1), (step + 1, row)];
            for triangle in halves(quad.map(corner)) {
                builder.triangle(triangle, Builder::PLAIN);
            }
        }
    }
    builder.finish()
}

//! Particles joined into ribbons.

mod band;
mod segment;

use mote_plugin_api::abi::{AttributeType, View};
use mote_plugin_api::glam::Vec4;
use mote_plugin_api::prelude::*;

use self::band::{Band, Emit};
use crate::FAR;

const SHADER: &str = include_str!("../../../../shaders/ribbon.wgsl");
/// The most segments that one bend is cut into.
const MAX_CUTS: f32 = 32.0;
/// Whole numbers below this limit keep their value in a record.
const EXACT: u32 = 1 << 23;

#[derive(Clone, Copy, PartialEq, Choice)]
enum Facing {
    /// The ribbon turns about its spine toward the camera.
    Camera,
    /// The ribbon's width lies along each particle's own x axis, so that it can twist.
    Free,
}

#[derive(Clone, Copy, PartialEq, Choice)]
enum Along {
    /// The image follows the share of each particle's life, or its seconds if it is immortal. This suits trails.
    Age,
    /// The image follows the order of birth, from the first live particle to the last. This suits lightning.
    Spawn,
}

/// Joins particles, in the order of their birth, into a band as wide as their size.
///
/// Each emitter or parent particle has its own. A pause in emission, a new pulse or burst, or a jump begins a new
/// one. The image's height runs along it, from the top.
#[derive(Params)]
#[factory(render_feature, name = "std::Ribbon", guid = "4738cc87-1be3-49ee-a262-9cccdcff2224")]
struct Ribbon {
    /// Which way the ribbon faces.
    #[param(id = "FACE", default = Facing::Camera)]
    facing: Facing,
    /// How the image is laid along the ribbon.
    #[param(id = "TXBY", default = Along::Age)]
    texture_by: Along,
    /// How often the image repeats along the ribbon. This multiplies each particle's place along the image.
    #[param(id = "FREQ", min = -FAR, max = FAR, default = 1.0)]
    frequency: Varying<f32>,
    /// Whether the ribbon reaches on to the emitter or parent particle, while that emits.
    #[param(id = "CONN", default = false)]
    connect_to_parent: bool,
    /// Moves the ribbon sideways from its spine, in widths.
    #[param(id = "OFFS", min = -1000, max = 1000, default = 0.0)]
    offset: Varying<f32>,
    /// Whether bends are rounded. The ribbon then passes near its inner particles, and not through them.
    #[param(id = "SMOO", default = true)]
    smooth: bool,
    /// About how long the segments of a rounded bend are on the screen.
    #[param(id = "SEGM", unit = "pixels", min = 1, max = FAR, default = 8.0)]
    segment_pixels: Varying<f32>,
    /// Added to the emitter's depth along the view, by which components are drawn from far to near.
    #[param(id = "BIAS", unit = "m", min = -FAR, max = FAR, default = 0.0)]
    sort_bias: PerEmitter<f32>,
    /// The weight of the ribbon's area under a `fill_limit`.
    #[param(id = "FILL", min = 0, max = 1000, default = 1.0)]
    fill_cost: Varying<f32>,
}

/// Position and width; colour; the free direction across and the place along the image; the frame, the offset, the
/// segments' pixels and the frequency; the source's position and the strand's number, which is negative if the source
/// is still adding to it.
type Node = [[f32; 4]; 5];

/// A place on the spine: the first four vectors of a node, with its place among the nodes in that of the frequency.
type Point = [Vec4; 4];

impl RenderFeature for Ribbon {
    fn plan(self) -> Result<Draw> {
        let Self { facing, texture_by, connect_to_parent, offset, sort_bias, .. } = self;
        let orientation = if facing == Facing::Free {
            ORIENTATION
        } else {
            Attribute::per_step("std::no_orientation", Quaternion::IDENTITY)
        };
        let bindings = (
            POSITION,
            SIZE,
            (COLOR, FRAME),
            orientation,
            (AGE, LIFETIME),
            (ORDER, STRAND),
            (SOURCE_FRAME, SOURCE_STRAND),
            (offset, self.segment_pixels, self.frequency, self.fill_cost),
        );
        let draw = Draw::strips(SHADER, 4, bindings, move |_, particle| {
            let (position, size, (color, frame), orientation, (age, lifetime), (order, strand), ..) =
                particle;
            let (.., (source, current), (offset, segment_pixels, frequency, fill_cost)) = particle;
            let along = match texture_by {
                Along::Spawn => (order % EXACT) as f32,
                Along::Age => age / if lifetime < f32::INFINITY { math::max(lifetime, 1e-9) } else { 1.0 },
            };
            let connects = connect_to_parent && strand == current;
            let number = (strand % EXACT + 1) as f32 * if connects { -1.0 } else { 1.0 };
            Record::new(
                position,
                size,
                color,
                [
                    (orientation * Vec3::X).extend(along).into(),
                    [frame, offset, segment_pixels, frequency],
                    source.position.extend(number).into(),
                ],
            )
            .key(u64::from(strand) << 32 | u64::from(order))
            .margin(if connects { position.distance(source.position) } else { 0.0 })
            .fill_cost(fill_cost)
        });
        let draw = draw
            .sorted(true)
            .sort_bias(sort_bias)
            .footprint(move |ranges| Footprint {
                extent: [1.0 + 2.0 * ranges.magnitude(offset); 2],
                ..Footprint::default()
            })
            .reaching_source(connect_to_parent)
            .tessellated(segment::tessellate);
        let draw = ["from", "to"].into_iter().fold(draw, |draw, end| {
            draw.attribute(&format!("{end}_middle"), AttributeType::Position)
                .attribute(&format!("{end}_v"), AttributeType::Float)
                .attribute(&format!("{end}_across"), AttributeType::Direction)
                .attribute(&format!("{end}_frame"), AttributeType::Float)
                .attribute(&format!("{end}_color"), AttributeType::Color)
        });
        let draw =
            draw.attribute("from_u_range", AttributeType::Vec2).attribute("to_u_range", AttributeType::Vec2);
        Ok(draw.texture("builtin:beam", [false, true]).assembled(move |view, nodes: &[Node], emit| {
            let mut first = 0;
            for strand in nodes.chunk_by(|a, b| a[4][3] == b[4][3]) {
                self.assemble(view, strand, first, emit);
                first += strand.len();
            }
        }))
    }
}

impl Ribbon {
    /// `first_node` is the strand's place among all nodes.
    fn assemble(&self, view: &View, strand: &[Node], first_node: usize, emit: Emit<'_>) {
        let mut points = self.points(strand, first_node);
        let Some((first, mut here)) = points.next().zip(points.next()) else { return };
        let mut band = Band::new(self.facing, view, emit);
        band.extend(first, (here[0] - first[0]).truncate());
        let mut before = first;
        for after in points {
            let [into, out_of] =
                [(before, here), (here, after)].map(|(from, to)| (to[0] - from[0]).truncate());
            if self.smooth {
                // A parabola between the middles of two segments, which never strays outside them.
                let (from, to) = (mix(before, here, 0.5), mix(here, after, 0.5));
                let pixels =
                    0.5 * (into.length() + out_of.length()) * view.pixels_per_metre_at(here[0].truncate());
                let cuts = math::clamp((pixels / here[3].z).ceil(), 1.0, MAX_CUTS);
                for share in (u32::from(before != first)..=cuts as u32).map(|cut| cut as f32 / cuts) {
                    band.extend(
                        mix(mix(from, here, share), mix(here, to, share), share),
                        into.lerp(out_of, share),
                    );
                }
            } else if math::direction(into).dot(math::direction(out_of)) > 0.7 {
                band.extend(here, math::direction(into) + math::direction(out_of));
            } else {
                // One edge for both segments would pinch them, so each ends square.
                band.extend(here, into);
                band.extend(here, out_of);
            }
            (before, here) = (here, after);
        }
        band.extend(here, (here[0] - before[0]).truncate());
        band.finish();
    }

    /// The spine, from the oldest particle on, without segments of no length.
    fn points(&self, strand: &[Node], first_node: usize) -> impl Iterator<Item = Point> {
        let point = |node: &Node| [0, 1, 2, 3].map(|vector| Vec4::from(node[vector]));
        let (oldest, newest, by_spawn) =
            (strand[0], strand[strand.len() - 1], self.texture_by == Along::Spawn);
        let head = (newest[4][3] < 0.0).then(|| {
            let [place, color, across, settings] = point(&newest);
            [
                Vec4::from(newest[4]).with_w(place.w),
                color,
                across.with_w(if by_spawn { across.w + 1.0 } else { 0.0 }),
                settings,
            ]
        });
        let end = head.map_or(newest[2][3], |head| head[2].w);
        let (start, length) =
            if by_spawn { (oldest[2][3], math::max(end - oldest[2][3], 1.0)) } else { (0.0, 1.0) };
        let mut last = Vec3::INFINITY;
        (strand.iter().map(point).chain(head).enumerate())
            .filter(move |(_, [place, ..])| {
                let has_moved = place.truncate().distance(last) > 1e-3 * place.w;
                if has_moved {
                    last = place.truncate();
                }
                has_moved
            })
            .map(move |(index, [place, color, across, settings])| {
                let (along, node) = ((across.w - start) / length, first_node + index.min(strand.len() - 1));
                [place, color, across.with_w(along * settings.w), settings.with_w(node as f32)]
            })
    }
}

fn mix(from: Point, to: Point, share: f32) -> Point {
    let [place, color, across, settings] =
        [0, 1, 2, 3].map(|vector| from[vector] + (to[vector] - from[vector]) * share);
    // Between two frames lie others, which neither particle shows.
    [place, color, across, settings.with_x(to[3].x)]
}

//! Particles as meshes.

use mote_plugin_api::abi::AttributeType;
use mote_plugin_api::glam::{Vec3Swizzles, Vec4};
use mote_plugin_api::kinds::{Instance, Triangles, Vertex};
use mote_plugin_api::prelude::*;
use mote_plugin_api::{Mesh, Piece};

use crate::view::{direction_or, ordered_bits};
use crate::{FAR, RECORDS};

const SHADER: &str = include_str!("../../../shaders/meshes.wgsl");

#[derive(Clone, Copy, PartialEq, Choice)]
enum SizeMode {
    /// The whole mesh's longest side is the particle's size.
    Size,
    /// The particle's size multiplies the mesh's own.
    Scale,
}

#[derive(Clone, Copy, PartialEq, Choice)]
enum Origin {
    /// The origin of the mesh or piece.
    Origin,
    /// The middle of the box around it.
    Center,
}

#[derive(Clone, Copy, PartialEq, Choice)]
enum Pieces {
    /// Each particle shows the whole mesh.
    Whole,
    /// Each particle shows one piece, by chance.
    Random,
    /// Each particle shows the next piece, and all rates and counts are multiplied by the number of pieces.
    All,
}

#[derive(Clone, Copy, PartialEq, Choice)]
enum Placement {
    /// Where the other features put the particle.
    Standard,
    /// Moved by its piece's origin. This goes with `origin = "origin"`.
    Origin,
    /// Moved by its piece's centre. This goes with `origin = "center"`.
    Center,
}

/// Draws each particle as a mesh, with the mesh's own materials times the particle's colour.
///
/// A piece is a glTF node or an OBJ object. With `pieces = "all"` and a `placement`, an object breaks where it
/// stands: each piece is born in its place, and turned as the emitter is.
#[derive(Params)]
#[factory(render_feature, name = "std::Meshes", guid = "bda3257c-7901-4d6a-b4fc-8f824ff5f54e")]
struct Meshes {
    /// An OBJ or glTF file, or `builtin:` box, sphere, cylinder, cone, plane, torus, shard, rock or crate.
    #[param(id = "MESH", default = "builtin:box")]
    mesh: Mesh,
    /// Factors along the mesh's own axes, after the size mode.
    #[param(id = "SCAL", min = -FAR, max = FAR, default = Vec3::ONE)]
    scale: Varying<Vec3>,
    /// What the particle's size means.
    #[param(id = "SIZE", default = SizeMode::Size)]
    size_mode: SizeMode,
    /// The point that is at the particle, and that it turns about.
    #[param(id = "ORIG", default = Origin::Origin)]
    origin: Origin,
    /// How much of the mesh a particle shows.
    #[param(id = "PIEC", default = Pieces::Whole)]
    pieces: Pieces,
    /// Where a piece is born.
    #[param(id = "PLAC", default = Placement::Standard)]
    placement: Placement,
    /// Whether the mesh casts the sun's shadow.
    #[param(id = "SHAD", default = true)]
    cast_shadows: bool,
    /// For a mesh that is not opaque, this is added to the emitter's depth along the view, by which components are drawn from far to near.
    #[param(id = "BIAS", unit = "m", min = -FAR, max = FAR, default = 0.0)]
    sort_bias: PerEmitter<f32>,
}

impl Meshes {
    /// The pieces that a particle may show. There is at least one.
    fn choices(&self) -> Vec<Piece> {
        match self.mesh.pieces() {
            pieces @ [_, ..] if self.pieces != Pieces::Whole => pieces.to_vec(),
            _ => vec![Piece { triangles: 0..self.mesh.triangles().len(), origin: Vec3::ZERO }],
        }
    }

    fn corners(&self, piece: &Piece) -> impl Iterator<Item = Vec3> {
        self.mesh.triangles()[piece.triangles.clone()].as_flattened().iter().copied()
    }

    fn pivot(&self, piece: &Piece, is_centred: bool) -> Vec3 {
        let [min, max] = Extent::around(self.corners(piece)).corners();
        if is_centred { min.midpoint(max) } else { piece.origin }
    }

    /// The factor from the mesh's lengths to those of a particle of size one, before `scale`.
    fn unit(&self) -> f32 {
        let [min, max] = Extent::around(self.mesh.triangles().as_flattened().iter().copied()).corners();
        if self.size_mode == SizeMode::Size { (max - min).max_element().max(1e-9).recip() } else { 1.0 }
    }

    /// The bindings for [`choose`]. Particles store their order only if a feature binds it.
    fn draw(&self) -> (Attribute<u32>, Random<1>) {
        (if self.pieces == Pieces::All { ORDER } else { FEATURE }, Random)
    }
}

/// An index below `count`.
#[inline(always)]
fn choose(pieces: Pieces, count: usize, (order, [random]): (u32, [f32; 1])) -> usize {
    if pieces == Pieces::All {
        order as usize % count
    } else {
        ((random * count as f32) as usize).min(count - 1)
    }
}

/// Places the mesh as `shaders/meshes.wgsl` does.
fn tessellate(particle: Instance<'_, 4>, unit: f32, scale: Vec3, triangles: &mut Triangles<'_>) {
    let [place, color, rotation, pivot] = particle.vectors.map(Vec4::from);
    let rotation = Quaternion { vector: rotation.truncate(), scalar: rotation.w };
    // A normal is divided by the scale, which this does up to a factor, and without dividing by zero.
    let shares = direction_or(scale, Vec3::ONE);
    let normal_scale = shares.yzx() * shares.zxy();
    triangles.mesh(|vertex| {
        let offset = (Vec3::from(vertex.position) - pivot.truncate()) * unit * scale * place.w;
        let normal = direction_or(rotation * (Vec3::from(vertex.normal) * normal_scale), Vec3::Z);
        let color = color * Vec4::from(vertex.color);
        Vertex::new(place.truncate() + rotation * offset, normal, vertex.uv.into(), color.into())
            .frame(pivot.w)
    });
}

impl RenderFeature for Meshes {
    fn plan(self) -> Result<Draw> {
        let (choices, unit, pieces, scale) = (self.choices(), self.unit(), self.pieces, self.scale);
        let pivots: Vec<_> =
            choices.iter().map(|piece| self.pivot(piece, self.origin == Origin::Center)).collect();
        let arms = choices
            .iter()
            .zip(&pivots)
            .flat_map(|(piece, &pivot)| self.corners(piece).map(move |corner| (corner - pivot).abs() * unit));
        let (radius, corner) =
            arms.fold((0.0, Vec3::ZERO), |(radius, corner), arm| (arm.length().max(radius), arm.max(corner)));
        let pivot = pivots[0].to_array();

        let bindings = (POSITION, SIZE, (COLOR, FRAME), ORIENTATION, ANGLE, self.draw());
        let draw = Draw::meshes(
            SHADER,
            &self.mesh,
            pieces != Pieces::Whole,
            bindings,
            move |view, (position, size, (color, frame), orientation, angle, draw)| {
                let piece = choose(pieces, pivots.len(), draw);
                let Quaternion { vector, scalar } = orientation * Quaternion::about(Vec3::Z, angle);
                Record::new(
                    position,
                    size,
                    color,
                    [vector.extend(scalar).into(), pivots[piece].extend(frame).into()],
                )
                .key(ordered_bits(-view.depth(position)).into())
                .piece(piece as u32)
            },
        );
        let draw = if pieces == Pieces::Whole { draw.on_gpu(RECORDS, "std_mesh", &pivot) } else { draw };
        Ok(draw
            .sorted(true)
            .sort_bias(self.sort_bias)
            .casting_shadows(self.cast_shadows)
            .footprint(move |ranges| {
                // It is within both a ball and a box, and either may be the closer.
                let scale = ranges.magnitudes(scale);
                let radius = (radius * scale.max_element()).min((corner * scale).length());
                Footprint { extent: [2.0 * radius; 2], ..Footprint::default() }
            })
            .constant("UNIT", unit)
            .variable("scale", scale)
            .attribute("rotation", AttributeType::Rotation)
            .attribute("pivot", AttributeType::Vec3)
            .attribute("frame", AttributeType::Float)
            .tessellated(move |_, particle, triangles| {
                tessellate(particle, unit, particle.value(scale), triangles)
            }))
    }

    fn simulate(self, plan: &mut Plan) -> Result<()> {
        let (choices, pieces, placement) = (self.choices(), self.pieces, self.placement);
        if pieces == Pieces::All {
            plan.set(properties::COPIES, choices.len() as f64);
        }
        if placement == Placement::Standard {
            return Ok(());
        }
        let fits = (placement == Placement::Center) == (self.origin == Origin::Center);
        plan.warn_if("placement", "the pieces fit together only if `origin` says the same", move |_| !fits);

        let unit = self.unit();
        let offsets: Vec<_> =
            choices.iter().map(|piece| self.pivot(piece, placement == Placement::Center) * unit).collect();
        plan.batches(
            Stage::Locate,
            (Mut(POSITION), SIZE, SCALE, self.scale, self.draw()),
            move |particles| {
                particles.each(|(position, size, scale, factors, draw)| {
                    *position += offsets[choose(pieces, offsets.len(), draw)] * factors * (size / scale)
                });
                Ok(())
            },
        );
        plan.each(Stage::Launch, (Mut(ORIENTATION), SOURCE_FRAME), |(orientation, source)| {
            *orientation = source.rotation
        });
        Ok(())
    }
}

//! What is drawn of a particle in 3D.

use mote_plugin_api::glam::{Vec2, Vec3};

use super::curves::Curve;
use super::properties::{MAX_NUMBER, Properties};
use super::space::Space;
use crate::read::Variant;

const INSTEAD: &str = "a small sphere stands in";

/// The shape of a draw pass, in metres.
pub enum DrawShape {
    /// A rectangle. `angles` turn a free sprite as it lies.
    Quad { size: Vec2, offset: Vec2, angles: Vec3 },
    /// A model, whose longest side is `length` once its axes are multiplied by `scale`; or else has its own size.
    Model { mesh: String, length: Option<f32>, scale: Vec3 },
    /// A band along the particle's way, whose width a curve may change.
    Trail { width: f32, curve: Option<Curve> },
}

impl DrawShape {
    /// The angles of a quad that faces Godot's +Z.
    pub const UPRIGHT: Vec3 = Vec3::new(90.0, 0.0, 0.0);

    pub fn upright(size: Vec2) -> Self {
        Self::Quad { size, offset: Vec2::ZERO, angles: Self::UPRIGHT }
    }

    /// The shape of the mesh in the property `key`, which is set; and the mesh itself, for its material.
    pub fn read<'a>(owner: &Properties<'a>, key: &str, has_trails: bool) -> (Self, Option<Properties<'a>>) {
        let stand_in = || Self::built_in("sphere", Vec3::splat(0.25));
        if let Variant::External(written, from) = owner.get(key)
            && written.to_lowercase().ends_with(".obj")
        {
            let copy = owner.context.project.find(written, from).and_then(|path| {
                Ok((owner.context.attach)(
                    &path.file_name().unwrap_or_default().to_string_lossy(),
                    without_materials(&owner.context.project.read(&path)?),
                ))
            });
            let copy = copy.inspect_err(|error| owner.warn(key, format!("{error}; {INSTEAD}")));
            if copy.is_ok() && !owner.has("material_override") {
                owner.warn(key, "the materials of an OBJ file are not carried over; plain white stands in");
            }
            return (
                copy.map_or_else(|_| stand_in(), |mesh| Self::Model { mesh, length: None, scale: Vec3::ONE }),
                None,
            );
        }
        let Some(mesh) = owner.resource(key, INSTEAD) else { return (stand_in(), None) };
        // These only say how finely it is divided.
        mesh.ignore(&[
            "subdivide_",
            "radial_",
            "rings",
            "ring_segments",
            "section",
            "cap_",
            "shape",
            "add_uv2",
            "uv2_",
            "lightmap_",
        ]);
        let form = Self::primitive(&mesh, has_trails).unwrap_or_else(|| {
            let surface = mesh.get("_surfaces").list().first().and_then(Variant::object);
            let size =
                surface.and_then(|surface| Some(Vec3::from(*surface.get("aabb").numbers()?.last_chunk()?)));
            owner.refuse(key, &mesh, if size.is_some() { "a sphere of its size stands in" } else { INSTEAD });
            size.map_or_else(stand_in, |size| Self::built_in("sphere", size))
        });
        (form, Some(mesh))
    }

    fn primitive(mesh: &Properties<'_>, has_trails: bool) -> Option<Self> {
        let length = |key, default| mesh.within(key, default, [0.0, MAX_NUMBER]);
        let round =
            |name, radius: f32, height| Self::built_in(name, Vec3::new(2.0 * radius, height, 2.0 * radius));
        let sections = || length("sections", 5.0) * length("section_length", 0.2);
        Some(match mesh.class() {
            class @ ("QuadMesh" | "PlaneMesh") => {
                let (side, facing) = if class == "QuadMesh" { (1.0, 2) } else { (2.0, 1) };
                let (size, offset) = (
                    mesh.vector("size", Vec3::splat(side)).truncate().abs(),
                    mesh.vector("center_offset", Vec3::ZERO),
                );
                let (offset, angles) = match mesh.choice("orientation", facing) {
                    0 => (Vec2::new(-offset.z, offset.y), Vec3::new(90.0, 0.0, 90.0)),
                    1 => (Vec2::new(offset.x, -offset.z), Vec3::ZERO),
                    _ => (offset.truncate(), Self::UPRIGHT),
                };
                Self::Quad { size: size.max(Vec2::splat(1e-6)), offset, angles }
            }
            "BoxMesh" => Self::built_in("box", mesh.vector("size", Vec3::ONE)),
            "SphereMesh" => round("sphere", length("radius", 0.5), length("height", 1.0)),
            "CylinderMesh" => {
                let (top, bottom) = (length("top_radius", 0.5), length("bottom_radius", 0.5));
                if top != bottom && top != 0.0 {
                    mesh.warn("top_radius", "a straight cylinder stands in");
                }
                round(if top == 0.0 { "cone" } else { "cylinder" }, top.max(bottom), length("height", 2.0))
            }
            "CapsuleMesh" => {
                mesh.warn("height", "a long sphere stands in for the capsule");
                round("sphere", length("radius", 0.5), length("height", 2.0))
            }
            "PrismMesh" => {
                mesh.warn("size", "a cone stands in for the prism");
                Self::built_in("cone", mesh.vector("size", Vec3::ONE))
            }
            "TorusMesh" => {
                // The built-in one is 0.3 high.
                let (inner, outer) = (length("inner_radius", 0.5), length("outer_radius", 1.0));
                let scale = Vec3::new(1.0, 1.0, ((outer - inner).abs() / (0.6 * outer.max(1e-6))).min(1e3));
                Self::Model { mesh: "builtin:torus".to_owned(), length: Some(2.0 * outer), scale }
            }
            "RibbonTrailMesh" if has_trails => {
                Self::Trail { width: length("size", 1.0), curve: Curve::inside(mesh, "curve") }
            }
            "TubeTrailMesh" if has_trails => {
                Self::Trail { width: 2.0 * length("radius", 0.5), curve: Curve::inside(mesh, "curve") }
            }
            "RibbonTrailMesh" => {
                Self::upright(Vec2::new(length("size", 1.0), sections()).max(Vec2::splat(1e-6)))
            }
            "TubeTrailMesh" => round("cylinder", length("radius", 0.5), sections()),
            _ => return None,
        })
    }

    /// A built-in model, with its `size` along Godot's axes.
    fn built_in(name: &str, size: Vec3) -> Self {
        let size = Space::ThreeD.size(size).clamp(Vec3::splat(1e-6), Vec3::splat(MAX_NUMBER));
        Self::Model {
            mesh: format!("builtin:{name}"),
            length: Some(size.max_element()),
            scale: size / size.max_element(),
        }
    }
}

/// An OBJ file without the lines that name its materials, whose files are not copied.
fn without_materials(obj: &[u8]) -> Vec<u8> {
    let is_shape = |line: &&[u8]| !line.starts_with(b"mtllib") && !line.starts_with(b"usemtl");
    obj.split_inclusive(|&byte| byte == b'\n').filter(is_shape).flatten().copied().collect()
}

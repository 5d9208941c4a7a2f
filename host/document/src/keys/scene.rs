//! The keys of `*.scene.toml`.

use mote_plugin_api::{Rgba, Vec3};

use super::common::{self, MAX_VALUE, MIN_LENGTH, fraction, head, length, pose, vector};
use super::effect::timing;
use super::form::Form::{Any, Either, List, Map, Of, Table};
use super::form::{Group, Keys};
use super::key::{Key, Optional, Untyped, groups};
use super::setup::{self, camera_render, render};
use super::value::{FLOAT, Layers, Mask, SampleCount, TEXT, VEC3};
use crate::choices::{Primitive, Projection};

/// The latest time in a scene, in seconds.
const MAX_TIME: f64 = 1e9;

/// The keys of a whole file.
pub const FILE: Keys = &[head::ALL, setup::root::ALL, root::ALL];

/// The keys of a `[[mesh]]` that comes from a file.
pub(crate) const FILE_MESH: Keys = &[mesh_file::ALL, mesh::ALL];

/// The keys of a `[[mesh]]` that is a primitive.
pub(crate) const SHAPE_MESH: Keys = &[mesh_shape::ALL, mesh::ALL];

/// The keys of `[[decal]]`, with those of every projection.
pub(crate) const ANY_DECAL: Keys =
    &[decal::ALL, orthographic_decal::ALL, perspective_decal::ALL, mesh_decal::ALL];

groups! {
    /// The keys at the top of the file that say what is in the scene.
    mod root {
        MESH: Untyped = Key::with_form("mesh", List(&Either(&[Table(FILE_MESH), Table(SHAPE_MESH)])), "The level.");
        ENTITY: Untyped = Key::with_form("entity", List(&Table(&[entity::ALL])), "Things that queries can find.");
        EMITTER: Untyped = Key::with_form("emitter", List(&Table(&[emitter::ALL])), "The effects that play in it.");
        DECAL: Untyped = Key::with_form("decal", List(&Table(ANY_DECAL)), "Materials that are projected onto it.");
        CAMERA: Untyped = Key::with_form("camera", List(&Table(&[camera::ALL])), "Where it is seen from.");
        NAVIGATION: Untyped = Key::with_form("navigation", Table(&[navigation::ALL]), "Who walks in it.");
    }

    /// The keys of every `[[mesh]]`.
    mod mesh {
        NAME: Optional<String> = common::NAME;
        POSITION: Key<Vec3> = pose::POSITION;
        ROTATION: Key<Vec3> = pose::ROTATION;
        SURFACE: Key<String, &str> = Key::new("surface", "Its surface type, for queries and collisions.").or("default");
        ROUGHNESS: Optional<f32> = fraction("roughness", "From 0, a mirror, to 1.");
        METALNESS: Optional<f32> = fraction("metalness", "From 0 to 1, a metal.");
        VISIBLE: Key<bool> = Key::new("visible", "Whether it is drawn.").or(true);
        SHADOWS: Key<bool> = Key::new("shadows", "Whether it casts a shadow.").or(true);
        LAYERS: Key<Layers> = Key::new("layers", "The layers that it is on.").or(Layers(1));
        MATERIAL_MASK: Key<Mask> =
            Key::new("material_mask", "It takes the decals whose material shares a bit with this.").or(Mask(1));
    }

    /// The further keys of a mesh from a file.
    mod mesh_file {
        FILE: Untyped = Key::with_form("file", Of("mesh"), "An OBJ or glTF file.").required("\"level.obj\"");
        SCALE: Key<Vec3, f32> = Key::with_form("scale", Either(&[FLOAT, VEC3]), "One factor for its size, or three.")
            .within(-MAX_VALUE, MAX_VALUE)
            .or(1.0);
        COLOR: Key<Rgba> = common::COLOR;
    }

    /// The further keys of a mesh that is a primitive.
    mod mesh_shape {
        SHAPE: Optional<Primitive> = Key::new("shape", "A ramp rises toward +Y.").required("\"box\"");
        SIZE: Key<Vec3> = Key::with_form("size", Either(&[VEC3, FLOAT]), "Its full lengths.")
            .unit("m")
            .within(-MAX_VALUE, MAX_VALUE)
            .or(Vec3::ONE);
        COLOR: Key<Rgba> = common::COLOR.or(Rgba::new(0.5, 0.5, 0.5, 1.0));
    }

    /// The keys of `[[entity]]`.
    mod entity {
        NAME: Optional<String> = common::NAME;
        POSITION: Key<Vec3> = pose::POSITION.required("[0, 0, 0]");
        DIRECTION: Key<Vec3> = vector("direction", "Where it looks.").or(Vec3::Y);
        TAGS: Optional<Vec<String>> = Key::new("tags", "What queries find it by.");
    }

    /// The keys of `[[emitter]]`.
    mod emitter {
        NAME: Optional<String> = common::NAME;
        EFFECT: Untyped =
            Key::with_form("effect", Of("effect"), "The effect that it plays.").required("\"fire.effect.toml\"");
        POSITION: Key<Vec3> = pose::POSITION;
        ROTATION: Key<Vec3> = pose::ROTATION;
        SCALE: Key<f32> = pose::SCALE;
        DELAY: Key<f64> = Key::new("delay", "When it starts.").unit("s").within(0.0, MAX_TIME).or(0.0);
        WARM_START: Optional<f64> =
            timing::WARM_START.described("Its age at the start, in place of the effect's own.").inherited();
        TIME_SCALE: Key<f64> = Key::new("time_scale", "A factor for its time.").within(1e-6, 1000.0).or(1.0);
        SPAWN_SCALE: Key<f64> =
            Key::new("spawn_scale", "A factor for its rates and counts.").within(0.0, MAX_VALUE).or(1.0);
        SEED: Optional<i32> = Key::new("seed", "Chooses its random numbers. Without it, its index does.");
        KEYS: Untyped = Key::with_form("keys", List(&Table(&[keyframe::ALL])), "How it moves.");
        LOOP: Key<bool> = Key::new("loop", "Whether its keys repeat.").or(false);
        ATTACH: Optional<String> = Key::new("attach", "The name of the mesh that it is placed on.");
        TARGET: Optional<Vec3> = Key::with_form(
            "target",
            Either(&[Table(&[target::ALL]), VEC3, TEXT]),
            "What `Homing` steers to: a place, or an emitter or entity.",
        )
        .within(-MAX_VALUE, MAX_VALUE);
        LAYERS: Key<Layers> = mesh::LAYERS;
        PARAMS: Untyped = Key::with_form("params", Map(&Any), "Values for the effect's parameters.");
        SPARKS: Untyped =
            Key::with_form("sparks", List(&Table(&[spark::ALL])), "Requests to its `SpawnOnDemand` components.");
    }

    /// The keys of one of an emitter's `keys`. What a keyframe leaves out is as in the one before.
    mod keyframe {
        TIME: Optional<f64> =
            Key::new("time", "When, by the scene's clock.").unit("s").within(0.0, MAX_TIME).required("0");
        POSITION: Optional<Vec3> = pose::POSITION.inherited();
        ROTATION: Optional<Vec3> = pose::ROTATION.inherited();
        SCALE: Optional<f32> = pose::SCALE.inherited();
    }

    /// The keys of an emitter's `target` that is a table.
    mod target {
        POSITION: Key<Vec3> = pose::POSITION;
        KEYS: Untyped = Key::with_form("keys", List(&Table(&[target_keyframe::ALL])), "How it moves.");
        LOOP: Key<bool> = emitter::LOOP;
    }

    /// The keys of one of a target's `keys`.
    mod target_keyframe {
        TIME: Optional<f64> = keyframe::TIME;
        POSITION: Optional<Vec3> = keyframe::POSITION;
    }

    /// The keys of one of an emitter's `sparks`.
    mod spark {
        TIME: Optional<f64> = keyframe::TIME;
        POSITION: Key<Vec3> = pose::POSITION;
        NORMAL: Key<Vec3> = vector("normal", "Where the particles' +Z points.").or(Vec3::Z);
        VELOCITY: Key<Vec3> = vector("velocity", "The velocity that they may inherit.").unit("m/s").or(Vec3::ZERO);
    }

    /// The keys of every `[[decal]]`.
    mod decal {
        MATERIAL: Untyped =
            Key::with_form("material", Of("material"), "What it projects.").required("\"scorch.material.toml\"");
        POSITION: Key<Vec3> = pose::POSITION;
        ROTATION: Key<Vec3> = pose::ROTATION;
        SCALE: Key<f32> = pose::SCALE;
        COLOR: Key<Rgba> = common::COLOR;
        SORT_BIAS: Key<f32> = Key::new("sort_bias", "Added to the decal's depth along the view, by which decals are ordered.")
            .unit("m")
            .within(-MAX_VALUE, MAX_VALUE)
            .or(0.0);
        LAYERS: Key<Layers> = mesh::LAYERS;
        PROJECTION: Key<Projection> = Key::new("projection", "The space that it covers.").or(Projection::Orthographic);
    }

    /// The further keys of a decal that is a box.
    mod orthographic_decal {
        SIZE: Key<Vec3> =
            vector("size", "Its width, height and thickness.").unit("m").at_least(MIN_LENGTH).or(Vec3::ONE);
    }

    /// The further keys of a decal that is a projector's beam.
    mod perspective_decal {
        FOV: Key<f32> = camera::FOV;
        ASPECT: Key<f32> = Key::new("aspect", "Its width over its height.").within(1e-3, 1e3).or(1.0);
        NEAR: Key<f32> = camera::NEAR.described("Where its beam starts.").or(0.1);
        FAR: Key<f32> = camera::FAR.described("Where its beam ends.").or(10.0);
    }

    /// The further keys of a decal that follows a mesh.
    mod mesh_decal {
        MESH: Untyped = Key::with_form("mesh", Of("mesh"), "The mesh that it follows.");
        THICKNESS: Key<f32> = length("thickness", "How deep the space around that is.").or(0.2);
    }

    /// The keys of `[[camera]]`.
    mod camera {
        POSITION: Key<Vec3> = pose::POSITION.required("[0, -8, 3]");
        LOOK_AT: Key<Vec3> = vector("look_at", "The point in the middle of its picture.").unit("m").or(Vec3::ZERO);
        FOV: Key<f32> = Key::new("fov", "The horizontal field of view.").unit("°").within(0.1, 179.0).or(45.0);
        ORTHOGRAPHIC: Optional<f32> = length("orthographic", "In place of perspective: the height of its view.");
        NEAR: Optional<f32> = length("near", "The least distance that it sees.");
        FAR: Optional<f32> = length("far", "The greatest distance that it sees.");
        MSAA: Optional<SampleCount> = render::MSAA.inherited();
        VIEWPORT: Key<Vec<f32>, [f32; 4]> =
            Key::new("viewport", "Its x, y, width and height, as fractions of the picture.")
                .within(0.0, 1.0)
                .or([0.0, 0.0, 1.0, 1.0]);
        PRIORITY: Key<i32> = Key::new("priority", "A higher one is drawn sooner.").or(0);
        LAYERS: Optional<Layers> = mesh::LAYERS.described("The layers that it sees. Without them, all.").inherited();
        VIEWPORT_MASK: Optional<Mask> =
            Key::new("viewport_mask", "It sees the decals whose material shares a bit with this. Without it, all.");
        MAIN: Optional<bool> =
            Key::new("main", "Whether this is the main camera, which view options change. By default, the first is.");
        ON_DEMAND: Key<bool> = Key::new("on_demand", "Whether it keeps its picture until it changes.").or(false);
        RENDER: Untyped =
            Key::with_form("render", Table(&[camera_render::ALL]), "Its own settings, in place of the scene's.");
    }

    /// The keys of `[navigation]`.
    mod navigation {
        RADIUS: Key<f32> =
            Key::new("radius", "The distance kept from walls and edges.").unit("m").within(0.05, 50.0).or(0.4);
        HEIGHT: Key<f32> = Key::new("height", "The headroom needed.").unit("m").within(0.1, 100.0).or(1.8);
        STEP: Key<f32> = Key::new("step", "The highest step climbed.").unit("m").within(0.0, 50.0).or(0.4);
        SLOPE: Key<f32> = Key::new("slope", "The steepest ground walked on.").unit("°").within(0.0, 85.0).or(45.0);
    }
}

impl Projection {
    /// The keys that only a decal with this projection has.
    pub(crate) fn keys(self) -> Group {
        match self {
            Self::Orthographic => orthographic_decal::ALL,
            Self::Perspective => perspective_decal::ALL,
            Self::Mesh => mesh_decal::ALL,
        }
    }
}

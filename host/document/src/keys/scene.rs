//! The keys of `*.scene.toml`.

use super::Form::{Any, Choice, Either, List, Map, Of, Table};
use super::common::{CAMERA_RENDER, MSAA, NAME, POSITION, ROTATION, SCALE, TINT, mask};
use super::{BOOL, FLOAT, Form, HEAD, INT, Key, Keys, SETUP, TEXT, VEC3, key};
use crate::MAX_WARM_START;
use crate::scene::LATEST;
use crate::settings::{FAR, TINY};

const LAYERS: Key = key("layers", List(&INT), "The layers that it is on.").within(0.0, 63.0);
const FOV: Key = key("fov", FLOAT, "The horizontal field of view.").unit("°").or("45").within(0.1, 179.0);
const TIME: Key = key("time", FLOAT, "When, by the scene's clock.").unit("s").required().within(0.0, LATEST);
const LOOP: Key = key("loop", BOOL, "Whether its keys repeat.").or("false");
const FACTORS: Form = Either(&[VEC3, FLOAT]);

const fn length(name: &'static str, description: &'static str) -> Key {
    key(name, FLOAT, description).unit("m").within(TINY, FAR)
}

/// The whole file.
pub const SCENE_FILE: Keys = &[
    HEAD,
    SETUP,
    &[
        key("mesh", List(&Either(&[Table(&[MESH_FILE, MESH]), Table(&[MESH_SHAPE, MESH])])), "The level."),
        key("entity", List(&Table(&[ENTITY])), "Things that queries can find."),
        key("emitter", List(&Table(&[EMITTER])), "The effects that play in it."),
        key("decal", List(&Table(ANY_DECAL)), "Materials that are projected onto it."),
        key("camera", List(&Table(&[CAMERA])), "Where it is seen from."),
        key("navigation", Table(&[NAVIGATION]), "Who walks in it."),
    ],
];

/// Every `[[mesh]]`.
pub const MESH: &[Key] = &[
    NAME,
    POSITION,
    ROTATION,
    key("surface", TEXT, "Its surface type, for queries and collisions.").or("'default'"),
    key("roughness", FLOAT, "From 0, a mirror, to 1.").within(0.0, 1.0),
    key("metalness", FLOAT, "From 0 to 1, a metal.").within(0.0, 1.0),
    key("visible", BOOL, "Whether it is drawn.").or("true"),
    key("shadows", BOOL, "Whether it casts a shadow.").or("true"),
    LAYERS,
    mask("material_mask", "It takes the decals whose material shares a bit with this.").or("1"),
];

/// One from a file.
pub const MESH_FILE: &[Key] = &[
    key("file", Of("mesh"), "An OBJ or glTF file.").required(),
    key("scale", Either(&[FLOAT, VEC3]), "One factor for its size, or three.").or("1"),
    TINT,
];

/// One that is a shape.
pub const MESH_SHAPE: &[Key] = &[
    key("shape", Choice(&["box", "ramp"]), "A ramp rises toward +Y.").required(),
    key("size", FACTORS, "Its full lengths.").unit("m").or("[1, 1, 1]").within(-FAR, FAR),
    TINT.or("[0.5, 0.5, 0.5, 1]"),
];

/// `[[entity]]`.
pub const ENTITY: &[Key] = &[
    NAME,
    POSITION.required(),
    key("direction", VEC3, "Where it looks.").or("[0, 1, 0]").within(-FAR, FAR),
    key("tags", List(&TEXT), "What queries find it by."),
];

/// `[[emitter]]`.
pub const EMITTER: &[Key] = &[
    NAME,
    key("effect", Of("effect"), "The effect that it plays.").required(),
    POSITION,
    ROTATION,
    SCALE,
    key("delay", FLOAT, "When it starts.").unit("s").or("0").within(0.0, LATEST),
    key("warm_start", FLOAT, "Its age at the start, in place of the effect's own.")
        .unit("s")
        .within(0.0, MAX_WARM_START),
    key("time_scale", FLOAT, "A factor for its time.").or("1").within(1e-6, 1000.0),
    key("spawn_scale", FLOAT, "A factor for its rates and counts.").or("1").within(0.0, FAR),
    key("seed", INT, "Chooses its random numbers. Without it, its index does."),
    key("keys", List(&Table(&[KEYFRAME])), "How it moves."),
    LOOP,
    key("attach", TEXT, "The name of the mesh that it is placed on."),
    key(
        "target",
        Either(&[Table(&[TARGET]), VEC3, TEXT]),
        "What `Homing` steers to: a place, or an emitter or entity.",
    ),
    LAYERS,
    key("params", Map(&Any), "Values for the effect's parameters."),
    key("sparks", List(&Table(&[SPARK])), "Requests to its `SpawnOnDemand` components."),
];

/// One of an emitter's `keys`.
pub const KEYFRAME: &[Key] = &[TIME, POSITION, ROTATION, SCALE];

/// An emitter's `target`, as a table.
pub const TARGET: &[Key] = &[POSITION, key("keys", List(&Table(&[TARGET_KEYFRAME])), "How it moves."), LOOP];

/// One of a target's `keys`.
pub const TARGET_KEYFRAME: &[Key] = &[TIME, POSITION];

/// One of an emitter's `sparks`.
pub const SPARK: &[Key] = &[
    TIME,
    POSITION,
    key("normal", VEC3, "Where the particles' +Z points.").or("[0, 0, 1]").within(-FAR, FAR),
    key("velocity", VEC3, "The velocity that they may inherit.")
        .unit("m/s")
        .or("[0, 0, 0]")
        .within(-FAR, FAR),
];

/// `[[decal]]`, with any projection.
pub const ANY_DECAL: Keys = &[DECAL, ORTHOGRAPHIC_DECAL, PERSPECTIVE_DECAL, MESH_DECAL];

pub(super) const DECAL: &[Key] = &[
    key("material", Of("material"), "What it projects.").required(),
    POSITION,
    ROTATION,
    SCALE,
    TINT,
    key("sort_bias", FLOAT, "Added to its distance, by which decals are ordered.")
        .unit("m")
        .or("0")
        .within(-FAR, FAR),
    LAYERS,
    key("projection", Choice(&["orthographic", "perspective", "mesh"]), "The space that it covers.")
        .or("'orthographic'"),
];

/// Only a decal that is a box.
pub const ORTHOGRAPHIC_DECAL: &[Key] =
    &[key("size", VEC3, "Its width, height and thickness.").unit("m").or("[1, 1, 1]").within(TINY, FAR)];

/// Only one that is a projector's beam.
pub const PERSPECTIVE_DECAL: &[Key] = &[
    FOV,
    key("aspect", FLOAT, "Its width over its height.").or("1").within(1e-3, 1e3),
    length("near", "Where its beam starts.").or("0.1"),
    length("far", "Where its beam ends.").or("10"),
];

/// Only one that follows a mesh.
pub const MESH_DECAL: &[Key] = &[
    key("mesh", Of("mesh"), "The mesh that it follows."),
    length("thickness", "How deep the space around that is.").or("0.2"),
];

/// `[[camera]]`.
pub const CAMERA: &[Key] = &[
    POSITION.required(),
    key("look_at", VEC3, "The point in the middle of its picture.")
        .unit("m")
        .or("[0, 0, 0]")
        .within(-FAR, FAR),
    FOV,
    length("orthographic", "In place of perspective: the height of its view."),
    length("near", "The least distance that it sees."),
    length("far", "The greatest distance that it sees."),
    MSAA,
    key("viewport", List(&FLOAT), "Its x, y, width and height, as fractions of the picture.")
        .within(0.0, 1.0),
    key("priority", INT, "A higher one is drawn sooner.").or("0"),
    Key { description: "The layers that it sees. Without them, all.", ..LAYERS },
    mask("viewport_mask", "It sees the decals whose material shares a bit with this. Without it, all."),
    key(
        "main",
        BOOL,
        "Whether this is the main camera, which view options change. By default, the first is.",
    ),
    key("on_demand", BOOL, "Whether it keeps its picture until it changes.").or("false"),
    key("render", Table(&[CAMERA_RENDER]), "Its own settings, in place of the scene's."),
];

/// `[navigation]`.
pub const NAVIGATION: &[Key; 4] = &[
    key("radius", FLOAT, "The distance kept from walls and edges.").unit("m").or("0.4").within(0.05, 50.0),
    key("height", FLOAT, "The headroom needed.").unit("m").or("1.8").within(0.1, 100.0),
    key("step", FLOAT, "The highest step climbed.").unit("m").or("0.4").within(0.0, 50.0),
    key("slope", FLOAT, "The steepest ground walked on.").unit("°").or("45").within(0.0, 85.0),
];

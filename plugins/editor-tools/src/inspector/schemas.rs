//! The keys of the tables that no factory describes.

use mote_plugin_api::Value;
use mote_plugin_api::abi::{ChoiceInfo, ParamInfo, ROption, Shape};

/// A key: its name, type and unit, its default, its range, and its meaning. A type with `|` is a choice.
type Key = (&'static str, &'static str, &'static str, Usual, [f64; 2], &'static str);

#[derive(Clone, Copy)]
enum Usual {
    Unset,
    Flag(bool),
    Number(f64),
    Vector([f64; 3]),
    Word(&'static str),
}

use Usual::{Flag, Number, Unset, Vector, Word};

const ANY: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
const POSITIVE: [f64; 2] = [0.0, f64::INFINITY];
const SHARE: [f64; 2] = [0.0, 1.0];
const QUALITIES: &str = "low|medium|high|ultra";

const NAME: Key = ("name", "text", "", Unset, ANY, "What others know it by.");
const POSITION: Key = ("position", "vec3", "m", Vector([0.0; 3]), ANY, "Where it stands.");
const ROTATION: Key =
    ("rotation", "vec3", "°", Vector([0.0; 3]), ANY, "How it is turned: about X, then Y, then Z.");
const SCALE: Key = ("scale", "float", "", Number(1.0), [1e-3, 1e6], "A factor for its size.");
const COLOR: Key = ("color", "color", "", Word("#ffffff"), ANY, "Its colour.");
const INTENSITY: Key = ("intensity", "float", "", Number(1.0), POSITIVE, "It multiplies the colour.");

const EFFECT: &[Key] = &[
    ("duration", "float", "s", Unset, [1e-3, 1e9], "How long it spawns. Without it, for ever."),
    ("loop", "bool", "", Flag(false), ANY, "Whether it starts again after each duration."),
    ("warm_start", "float", "s", Number(0.0), [0.0, 3600.0], "The age at which it appears."),
    ("step", "float", "s", Number(0.016_667), [1e-4, 1.0], "The length of a simulation step."),
];
const COMPONENT: &[Key] = &[
    NAME,
    POSITION,
    ROTATION,
    SCALE,
    ("order", "int", "", Number(0.0), ANY, "At one distance, components with a lower order are drawn first."),
    ("min_quality", QUALITIES, "", Word("low"), ANY, "The lowest quality at which it runs."),
    ("max_quality", QUALITIES, "", Word("ultra"), ANY, "The highest quality at which it runs."),
    ("backend", "cpu|gpu", "", Word("cpu"), ANY, "Where it is simulated when it is rendered or in a game."),
    ("include", "effect", "", Unset, ANY, "Another effect, which each of its pulses starts."),
];
const ROUND: &[Key] = &[
    ("keep", "int", "", Number(1.0), [1.0, 1e9], "How many results there are; or, as an expression, all."),
    (
        "apart",
        "float",
        "m",
        Unset,
        POSITIVE,
        "Leaves out an item that is closer than this to a better result.",
    ),
    (
        "pick_from_top",
        "float",
        "",
        Unset,
        SHARE,
        "Picks the results by chance from this share of the items that pass.",
    ),
];
const EVALUATOR: &[Key] = &[
    ("weight", "float", "", Number(1.0), ANY, "It multiplies the score, and may be negative."),
    ("transform", "transform", "", Word("linear"), ANY, "Reshapes the score."),
    ("mode", "test|score", "", Unset, ANY, "As a score, a test gives 1 or 0 and drops nothing."),
    (
        "references",
        "generator",
        "",
        Unset,
        ANY,
        "It judges once for each of these, which expressions know as `reference`.",
    ),
    ("combine", "all|any|min|max|mean", "", Unset, ANY, "How the verdicts for the references become one."),
];
const MESH: &[Key] = &[
    NAME,
    POSITION,
    ROTATION,
    COLOR,
    ("surface", "text", "", Word("default"), ANY, "Its surface type, for queries and collisions."),
    ("roughness", "float", "", Unset, SHARE, "From 0, a mirror, to 1."),
    ("metalness", "float", "", Unset, SHARE, "From 0 to 1, a metal."),
    ("visible", "bool", "", Flag(true), ANY, "Whether it is drawn."),
    ("shadows", "bool", "", Flag(true), ANY, "Whether it casts a shadow."),
];
const SHAPE: &[Key] = &[
    ("shape", "box|ramp", "", Unset, ANY, "A ramp rises toward +Y."),
    ("size", "vec3", "m", Vector([1.0; 3]), POSITIVE, "Its full lengths."),
];
const MESH_FILE: &[Key] = &[("file", "mesh", "", Unset, ANY, "An OBJ or glTF file."), SCALE];
const ENTITY: &[Key] = &[
    NAME,
    POSITION,
    ("direction", "vec3", "", Vector([0.0, 1.0, 0.0]), ANY, "Where it looks."),
    ("tags", "list", "", Unset, ANY, "What queries find it by."),
];
const EMITTER: &[Key] = &[
    NAME,
    ("effect", "effect", "", Unset, ANY, "The effect that it plays."),
    POSITION,
    ROTATION,
    SCALE,
    ("delay", "float", "s", Number(0.0), POSITIVE, "When it starts."),
    ("time_scale", "float", "", Number(1.0), [0.0, 1000.0], "A factor for its time."),
    ("spawn_scale", "float", "", Number(1.0), POSITIVE, "A factor for its rates and counts."),
    ("seed", "int", "", Unset, POSITIVE, "Chooses its random numbers. Without it, its index does."),
];
const DECAL: &[Key] =
    &[("material", "material", "", Unset, ANY, "What it projects."), POSITION, ROTATION, SCALE, COLOR];
const LIGHT: &[Key] =
    &[POSITION, COLOR, INTENSITY, ("radius", "float", "m", Number(10.0), POSITIVE, "Where its light ends.")];
const CAMERA: &[Key] = &[
    POSITION,
    ("look_at", "vec3", "m", Vector([0.0; 3]), ANY, "The point in the middle of its picture."),
    ("fov", "float", "°", Number(45.0), [0.1, 179.0], "The horizontal field of view."),
];
const SUN: &[Key] = &[
    ("direction", "vec3", "", Vector([-0.45, 0.55, -0.7]), ANY, "The way that its light travels."),
    COLOR,
    ("intensity", "float", "", Number(0.9), POSITIVE, "It multiplies the colour."),
    ("shadows", "bool", "", Flag(true), ANY, "Whether things cast shadows in it."),
];
const AMBIENT: &[Key] =
    &[COLOR, ("intensity", "float", "", Number(0.25), POSITIVE, "It multiplies the colour.")];
const RENDER: &[Key] = &[
    ("background", "color", "", Word("#000000"), ANY, "What is behind everything."),
    ("exposure", "float", "stops", Number(0.0), [-20.0, 20.0], "Each stop doubles the light."),
    (
        "bloom",
        "float",
        "",
        Number(0.0),
        POSITIVE,
        "The share of the light above the threshold that spreads as a glow.",
    ),
    ("bloom_threshold", "float", "", Number(1.0), POSITIVE, "The light from which bloom starts."),
    ("tone_map", "none|reinhard|aces", "", Word("none"), ANY, "How bright light is compressed."),
];

/// The keys of `table`, which has this role: the kind of its file, or the key of its list or its own.
pub fn of(role: &str, table: &Value) -> Vec<ParamInfo> {
    let keys: &[&[Key]] = match role {
        "effect" => &[EFFECT],
        "query" | "chain" | "fallback" if table.get("generator").is_some() => &[ROUND],
        "component" => &[COMPONENT],
        "evaluator" => &[EVALUATOR],
        "mesh" if table.get("file").is_some() => &[MESH_FILE, MESH],
        "mesh" => &[SHAPE, MESH],
        "entity" => &[ENTITY],
        "emitter" => &[EMITTER],
        "decal" => &[DECAL],
        "light" => &[LIGHT],
        "camera" => &[CAMERA],
        "sun" => &[SUN],
        "ambient" => &[AMBIENT],
        "render" => &[RENDER],
        _ => &[],
    };
    keys.concat().into_iter().map(describe).collect()
}

fn describe((name, type_name, unit, usual, [min, max], description): Key) -> ParamInfo {
    let choices = type_name
        .split('|')
        .filter(|_| type_name.contains('|'))
        .map(|name| ChoiceInfo { name: name.into(), description: "".into() });
    let default = match usual {
        Unset => Value::None,
        Flag(flag) => flag.into(),
        Number(number) => number.into(),
        Vector(vector) => Value::from_iter(vector),
        Word(word) => word.into(),
    };
    ParamInfo {
        name: name.into(),
        description: description.into(),
        shape: if type_name == "list" { Shape::List } else { Shape::Constant },
        unit: unit.into(),
        min,
        max,
        default: ROption::RSome(default),
        choices: choices.collect(),
        ..ParamInfo::of_type(if type_name.contains('|') { "choice" } else { type_name })
    }
}

/// For a key that nothing describes: one that suits the value which it has.
pub fn like(name: &str, value: &Value) -> ParamInfo {
    let type_name = match value {
        Value::Bool(_) => "bool",
        Value::Number(_) => "float",
        Value::Text(text) if text.starts_with('#') => "color",
        Value::Text(_) => "text",
        vector if vector.floats::<3>().is_ok() => "vec3",
        _ => "list",
    };
    ParamInfo { name: name.into(), ..describe(("", type_name, "", Unset, ANY, "")) }
}

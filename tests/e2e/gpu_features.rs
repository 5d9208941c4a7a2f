//! Both back ends give the same particles, feature by feature. Other tests hold the CPU to the formulas.

use serde_json::Value;

use crate::support::{Sandbox, effect_text};

/// For each number: this much, and this share of the length of its vector.
const TOLERANCE: f64 = 1e-4;
/// The same after a collision, where a grazing bounce magnifies what was rounded.
const BOUNCED_TOLERANCE: f64 = 2e-3;

/// An emitter that moves, turns and is scaled, and has a moving target.
const RESTLESS: &str = "scale = 1.5
    keys = [{ time = 0, position = [0, 0, 0] }, { time = 2, position = [1, 2, 0], rotation = [20, 0, 90] }]
    target = { keys = [{ time = 0, position = [2, 0, 1] }, { time = 2, position = [2, 3, 1] }] }";

const STREAM: &str =
    "{ type = 'SpawnRate', rate = 70 }, { type = 'Lifetime', seconds = { value = 0.8, spread = 0.3 } }";
const SPRAY: &str =
    "{ type = 'LocationSphere', radius = 0.2 }, { type = 'VelocityCone', angle = 120, speed = 3 }";
const FALL: &str = "{ type = 'Motion', gravity = [0, 0, -9.81], drag = 0.5 }";

const SPAWNING: &[&str] = &[
    "'SpawnCount', count = 30",
    "'SpawnBursts', count = 5, interval = 0.13",
    "'SpawnDistance', spacing = 0.02",
    "'SpawnTiming', delay = 0.1, duration = 0.2, period = 0.35",
    "'SpawnLimit', per_step = 1",
    "'SpawnScale', scale = 0.4",
];

const LOCATIONS: &[&str] = &[
    "'LocationOffset', offset = { value = [1, 2, 3], spread = [1, 0, 2] }",
    "'LocationSphere', radius = 2",
    "'LocationSphere', fill = 'surface'",
    "'LocationHemisphere'",
    "'LocationHemisphere', fill = 'surface'",
    "'LocationBox', size = [1, 2, 3]",
    "'LocationBox', size = [1, 2, 3], fill = 'surface'",
    "'LocationRing', radius = 2, hole = 0.7, height = 1, axis = [1, 2, 0]",
    "'LocationCircle'",
    "'LocationCircle', fill = 'surface'",
    "'LocationCylinder', height = 3",
    "'LocationCylinder', height = 3, fill = 'surface'",
    "'LocationCone', height = 3",
    "'LocationCone', height = 3, fill = 'surface'",
    "'LocationLine', from = [-1, 0, 2], to = [3, 1, 0]",
    "'LocationMesh', mesh = 'builtin:box'",
    "'LocationMesh', mesh = 'builtin:box', from = 'vertices'",
    "'LocationPoints', points = [[1, 0, 0], [0, 2, 0], [0, 0, 3]], normals = [[0, 1, 0], [1, 1, 0], [0, 0, -1]]",
    "'LocationPoints', points = [[1, 0, 0], [0, 2, 0], [0, 0, 3]], pick = 'in_order'",
    "'LocationQuery', query = 'a.query.toml'",
];

const VELOCITIES: &[&str] = &[
    "'VelocityDirectional', direction = [1, 2, 3], speed = { value = 2, spread = 1 }",
    "'VelocityCone', angle = 10, speed = 4",
    "'VelocityCone', direction = [1, 0, -1]",
    "'VelocityFan', angle = 70",
    "'VelocityFan', direction = [1, 1, 0], normal = [0, 0, 1], thickness = 0.5",
    "'Thrust', acceleration = -2",
    "'VelocityRadial', speed = 2, center = [0.1, 0, 0]",
    "'VelocityNormal', speed = 2, angle = 25",
    "'VelocitySpread', spread = [1, 2, 3]",
    "'VelocityInherit', share = 0.7",
    "'VelocityOverLife', linear = [1, 0, 0], radial = 1, tangential = 2, orbit = 90, axis = [0, 1, 1]",
    "'FollowEmitter'",
    "'FollowEmitter', orientation = true",
    "'SpeedLimit', speed = 1.5",
];

const FORCES: &[&str] = &[
    "'Mass', mass = { value = 2, spread = 1 }",
    "'AccelerationOverLife', linear = [1, 0, 0], radial = 1, tangential = 2, orbit = 90, center = [0, 1, 0]",
    "'Attractor', strength = 9, position = [0, 0, 3], radius = 4, attenuation = 1.5",
    "'Attractor', space = 'world', position = [0, 0, 3] }, { type = 'Mask', mask = { value = 2, spread = 1 }",
    "'Rotator', strength = 6, axis = [1, 0, 1], position = [0, 2, 0], radius = 5",
    "'Turbulence', strength = 3, size = 2, octaves = 2, scroll = [0, 0, 1], rotation = [10, 20, 30]",
    "'Turbulence', octaves = { value = 2, spread = 1.4 }",
    "'VectorField', vectors = [[1, 2, 3], [-4, 0, 1]], resolution = [2, 1, 1], size = { value = [40, 30, 20], spread = 5 }",
    "'VectorField', vectors = [[1, 2, 3], [-4, 0, 1], [0, 5, 0], [2, 2, -2]], resolution = [2, 1, 2], size = [40, 30, 20]",
    "'Homing', speed = 4, offset = [0, 1, 0]",
    "'Homing', speed = 9, agility = 9, arrive_within = 0.8",
];

const LOOKS: &[&str] = &[
    "'Size', size = { value = 0.5, spread = 0.2, over_life = [[0, 0], [0.3, 1], [1, 0.2]] }",
    "'Size', size = { value = 0.5, noise = 0.3, over_speed = [[0, 1], [9, 3]] }",
    "'Color', color = { value = '#ff8040', over_life = [[0, '#ffffff'], [0.5, '#2040ff80'], [1, '#00000000']] }",
    "'Growth', rate = 2, damping = 3",
    "'Rotation', angle = { value = 0, spread = 90 }, spin = { value = 80, over_life = [[0, 1], [1, 0]] }, damping = 1",
    "'Rotation3D', angles = { value = [0, 0, 0], spread = [40, 40, 40] }, spin = [30, 60, 90], damping = 1",
    "'Color', color = '#ff8020', hue = { value = 0, spread = 180 }",
    "'AlignToVelocity'",
    "'AlignToEmitter'",
    "'SpriteSheet', columns = 4, rows = 2, blend = true, cycles = { spread = 0.5 }",
    "'SpriteSheet', columns = 4, fps = 9, playback = 'ping_pong', blend = true",
    "'SpriteSheet', columns = 4, playback = 'random'",
    "'Glyph', characters = 'abc'",
    "'Text', number = { value = 50, spread = 40 }",
];

const DEFLECTORS: &[&str] = &[
    "'Deflector', position = [0, 0, -0.5], restitution = 0.6, friction = 0.3",
    "'Deflector', position = [0, 0, -0.5], restitution = 0, space = 'world'",
    "'Deflector', position = [0, 0, -0.5], roughness = 0.5, restitution = 0.9, space = 'world'",
    "'Deflector', position = [0, 0, -0.5], response = 'kill'",
    "'Deflector', position = [0, 0, -0.5], response = 'stick'",
    "'Deflector', position = [0, 0, -0.8], by = 'radius' }, { type = 'Size', size = 0.4",
    "'Deflector', position = [0, 0, -0.5], shape = 'rectangle', size = [1, 2, 0], rotation = [10, 0, 30]",
    "'Deflector', shape = 'sphere', radius = 1",
    "'Deflector', shape = 'box', size = [1, 2, 1.5], rotation = [10, 20, 30]",
];

/// Checks that each feature, beside the `others`, changes the particles, and does so on the GPU as on the CPU.
fn compare(cases: &[&str], others: &[&str], tolerance: f64) {
    let sandbox = Sandbox::new();
    let plain = [&[STREAM], others].concat().join(", ");
    let components: Vec<_> = cases.iter().map(|case| format!("{plain}, {{ type = {case} }}")).collect();
    let grid = "format = 1\nkeep = 'all'\ngenerator = { type = 'PointsOnPureGrid', center = [0, 0, 0], size = 2, spacing = 1 }";
    sandbox.write("a.query.toml", grid);
    sandbox.scene(RESTLESS);
    let simulate = |components: Vec<&str>, backend: &str| {
        sandbox.write("a.effect.toml", effect_text("", &components));
        let ran =
            sandbox.run(&format!("simulate a.scene.toml --time 1.21 --json --particles --backend {backend}"));
        assert!(!ran.stderr.contains("on the CPU"), "{}", ran.stderr);
        ran.json()["components"].take()
    };
    let without = simulate(vec![&plain; cases.len()], "cpu");
    let [cpu, gpu] =
        ["cpu", "gpu"].map(|backend| simulate(components.iter().map(String::as_str).collect(), backend));

    let mut faults = Vec::new();
    for (index, case) in cases.iter().enumerate() {
        assert!(
            cpu[index]["live"].as_u64() > Some(5) && cpu[index] != without[index],
            "{case} shows nothing"
        );
        let difference = difference(&cpu[index], &gpu[index]);
        faults.extend((difference > tolerance).then(|| format!("{case}: {difference}")));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

/// The greatest difference of two numbers in the same place, in the measure of the tolerances.
fn difference(expected: &Value, actual: &Value) -> f64 {
    let greatest = |differences: &mut dyn Iterator<Item = f64>| differences.fold(0.0, f64::max);
    match (expected, actual) {
        (Value::Object(expected), _) => {
            greatest(&mut expected.iter().map(|(key, value)| difference(value, &actual[key])))
        }
        (Value::Array(expected), Value::Array(actual)) if expected.len() == actual.len() => {
            let length = expected.iter().filter_map(Value::as_f64).fold(0.0, f64::hypot);
            greatest(&mut expected.iter().zip(actual).map(|pair| match (pair.0.as_f64(), pair.1.as_f64()) {
                (Some(expected), Some(actual)) => (expected - actual).abs() / (1.0 + length),
                _ => difference(pair.0, pair.1),
            }))
        }
        (Value::Number(_), Value::Number(_)) => {
            difference(&[expected.clone()].into(), &[actual.clone()].into())
        }
        _ if expected == actual => 0.0,
        _ => f64::INFINITY,
    }
}

#[test]
fn spawning() {
    compare(SPAWNING, &[SPRAY, FALL], TOLERANCE);
}

#[test]
fn locations_with_their_normals() {
    compare(LOCATIONS, &["{ type = 'VelocityNormal' }"], TOLERANCE);
}

#[test]
fn velocities() {
    compare(VELOCITIES, &[SPRAY, FALL], TOLERANCE);
}

#[test]
fn motion() {
    let windy = "'Motion', drag = { value = 30, spread = 30 }, wind = [3, 0, 0], gravity = [0, 1, 0]";
    compare(&["'Motion'", windy], &[SPRAY], TOLERANCE);
}

#[test]
fn forces() {
    compare(FORCES, &[SPRAY, FALL], TOLERANCE);
}

#[test]
fn size_colour_rotation_and_frames() {
    compare(LOOKS, &[SPRAY, FALL], TOLERANCE);
}

#[test]
fn deflectors() {
    compare(DEFLECTORS, &[SPRAY, FALL], BOUNCED_TOLERANCE);
}

#[test]
fn children_on_the_gpu_start_from_parents_on_the_cpu() {
    let sandbox = Sandbox::new();
    let parent = format!(
        "{STREAM}, {SPRAY}, {FALL}, {{ type = 'Size', size = 2 }}, {{ type = 'Color', color = '#ff8000' }}"
    );
    let mut text = effect_text("", &[&parent]);
    for trigger in ["ChildOnBirth", "ChildOnDeath", "ChildAlongLife"] {
        text += &format!(
            "[[component]]\nname = '{trigger}'\nparent = 'c0'\nbackend = 'gpu'\nfeatures = [{{ type = '{trigger}' }},
             {{ type = 'SpawnRate', rate = 9 }}, {{ type = 'Lifetime', seconds = 0.3 }}, {FALL},
             {{ type = 'VelocityInherit' }}, {{ type = 'SizeInherit' }}, {{ type = 'ColorInherit' }}]\n"
        );
    }
    sandbox.write("a.effect.toml", text);
    let [cpu, as_written] = ["--backend cpu", ""].map(|backend| {
        sandbox.run(&format!("simulate a.effect.toml --time 1.21 --json --particles {backend}")).json()
    });
    assert!((0..4).all(|index| cpu["components"][index]["live"].as_u64() > Some(20)));
    assert!(difference(&cpu, &as_written) <= TOLERANCE, "{}", difference(&cpu, &as_written));
}

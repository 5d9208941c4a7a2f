//! Bounds never cut off a particle.

use mote_runtime::{Bounds, EmitterOptions, Frame, Quaternion, Vec3};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::RngSeed;

use crate::running::{load, particles_of, start};
use crate::support::effect_text;

const FEATURES: [&str; 34] = [
    "{ type = 'LocationOffset', offset = { value = [1, -2, 0], spread = 0.5 } }",
    "{ type = 'LocationSphere', radius = { spread = 0.5 } }",
    "{ type = 'LocationHemisphere', fill = 'surface' }",
    "{ type = 'LocationBox', size = [3, 1, 0.2], fill = 'surface' }",
    "{ type = 'LocationCylinder', height = 3 }",
    "{ type = 'LocationCone', radius = 2 }",
    "{ type = 'LocationCircle', radius = 2, fill = 'surface' }",
    "{ type = 'LocationLine', from = [1, 1, 1], to = [3, -1, 2] }",
    "{ type = 'LocationPoints', points = [[4, 0, 0], [0, -3, 1]] }",
    "{ type = 'VelocityDirectional', direction = [1, 0, -1], speed = { value = 2, spread = 3 } }",
    "{ type = 'VelocityCone', angle = 40, speed = 'power' }",
    "{ type = 'VelocityCone', angle = 130, speed = -2 }",
    "{ type = 'VelocityRadial', speed = 3 }",
    "{ type = 'VelocityNormal', speed = 2 }",
    "{ type = 'VelocitySpread', spread = [3, 0, 1] }",
    "{ type = 'VelocityInherit', share = -1.5 }",
    "{ type = 'Attractor', strength = -9, attenuation = 0, space = 'world' }",
    "{ type = 'Rotator', strength = 9, attenuation = 0 }",
    "{ type = 'Turbulence', strength = 3, octaves = 2 }",
    "{ type = 'VectorField', vectors = [[0, 7, 0]], size = [50, 50, 50] }",
    "{ type = 'Homing', speed = 4, offset = [90, 0, 0] }",
    "{ type = 'VelocityOverLife', linear = { value = [0, 3, 0], over_life = [[0, -1], [1, 2]], smooth = true } }",
    "{ type = 'AccelerationOverLife', radial = 6 }",
    "{ type = 'Mass', mass = { value = 1.1, spread = 0.9 } }",
    "{ type = 'SpeedLimit', speed = 2 }",
    "{ type = 'FollowEmitter' }",
    "{ type = 'Size', size = { value = 0.5, noise = 0.4, over_life = [[0, 1], [1, 4]] } }",
    "{ type = 'SizeInherit' }",
    "{ type = 'Growth', rate = 3 }",
    "{ type = 'Deflector', normal = [1, 1, 1], position = [0, 0, -1], roughness = 0.5, by = 'radius' }",
    "{ type = 'Deflector', shape = 'sphere', radius = 2 }",
    "{ type = 'Sprites', aspect = 3 }",
    "{ type = 'Sprites', aspect = 'power', pivot = { spread = 2 }, camera_offset = { noise = 3 } }",
    "{ type = 'Turbulence', strength = 3, octaves = { value = 3, spread = 2 } }",
];

const MOTIONS: [&str; 3] = [
    "{ type = 'Motion' }",
    "{ type = 'Motion', gravity = [2, 0, -10], drag = { value = 1, spread = 0.5 } }",
    "{ type = 'Motion', gravity = { spread = 4 }, drag = 3, wind = [0, -6, 0] }",
];

const STARTS: [&str; 5] = [
    "",
    "{ type = 'ChildOnDeath' },",
    "{ type = 'ChildOnBirth', align = true },",
    "{ type = 'ChildAlongLife' },",
    "{ type = 'ChildAlongLife', align = true },",
];

fn component() -> impl Strategy<Value = String> {
    (subsequence(&FEATURES, 0..5), select(&MOTIONS)).prop_map(|(features, motion)| {
        format!(
            "{{ type = 'SpawnCount', count = 30 }}, {{ type = 'Lifetime', seconds = 0.7 }}, {motion}, {}",
            features.join(", ")
        )
    })
}

fn contains(outer: Bounds, inner: Bounds) -> bool {
    outer.union(inner) == outer
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), cases: 300, failure_persistence: None, ..Default::default() })]

    #[test]
    fn static_bounds_hold_the_actual_ones(
        parent in component(),
        child in component(),
        trigger in select(&STARTS),
        angles in prop::array::uniform3(-180.0_f32..180.0),
        scale in 0.3_f32..3.0,
    ) {
        let text = effect_text("params = { power = 1 }", &[&parent, &format!("{trigger} {child}")]);
        let effect = load(&(text.replace("format = 1", "") + "parent = 'c0'\nposition = [0, 1, 0]\nrotation = [50, 0, 0]\nscale = 1.5"));
        let frame = Frame { position: Vec3::new(3.0, -1.0, 0.5), rotation: Quaternion::from_angles(angles.into()), scale };
        let (mut simulation, id) = start(&effect, EmitterOptions::at(frame).parameter("power", 6.0));
        let Some(outer) = simulation.emitter(id).unwrap().static_bounds().unwrap() else {
            prop_assert!(text.contains("Deflector"), "only a bounce can be without bound here");
            return Ok(());
        };
        for tick in 0..14 {
            simulation.advance_to(0.099 + 0.1 * f64::from(tick)).unwrap();
            let inner = simulation.emitter(id).unwrap().bounds().unwrap();
            prop_assert!(inner.is_none_or(|inner| contains(outer, inner)), "{inner:?} is not in {outer:?}");
        }
    }
}

#[test]
fn bounds_are_close_where_that_can_be_known() {
    let features = "{ type = 'SpawnRate' }, { type = 'Lifetime', seconds = 2 }, { type = 'VelocityDirectional', direction = [1, 0, 0], speed = 3 },
        { type = 'Motion', gravity = [0, 0, -10] }, { type = 'Size', size = 2 }, { type = 'Sprites', aspect = 0.75 }";
    let (mut simulation, id) =
        start(&load(&effect_text("", &[features]).replace("format = 1", "")), EmitterOptions::at(Vec3::Y));
    // A sprite of 1.5 by 2 reaches 1.25 from its centre, however it is turned.
    let expected = Bounds { min: Vec3::new(0.0, 1.0, -20.0) - 1.25, max: Vec3::new(6.0, 1.0, 0.0) + 1.25 };
    let found = simulation.emitter(id).unwrap().static_bounds().unwrap().unwrap();
    assert!(
        contains(found, expected)
            && found.min.abs_diff_eq(expected.min, 0.05)
            && found.max.abs_diff_eq(expected.max, 0.05)
    );

    simulation.advance_to(1.05).unwrap();
    let positions = particles_of(&mut simulation, id, 0).into_iter().map(|particle| particle.position);
    let around =
        positions.map(|position| Bounds { min: position - 1.25, max: position + 1.25 }).reduce(Bounds::union);
    assert_eq!(simulation.bounds().unwrap(), around);

    simulation.emitter(id).unwrap().jump_to(Vec3::X * 50.0).unwrap();
    assert_eq!(
        simulation.emitter(id).unwrap().static_bounds().unwrap(),
        None,
        "its particles are still where it was"
    );
    simulation.emitter(id).unwrap().stop();
    assert_eq!(simulation.emitter(id).unwrap().static_bounds().unwrap().unwrap().max.x.round(), 57.0);
}

#[test]
fn what_has_no_bound_gets_none() {
    for features in [
        "{ type = 'VelocityCone' }, { type = 'Motion' }",
        "{ type = 'Lifetime' }, { type = 'VelocityOverLife', orbit = 90 }, { type = 'Motion' }",
        "{ type = 'Lifetime' }, { type = 'SpawnOnDemand' }",
    ] {
        let effect =
            load(&format!("[[component]]\nname = 'a'\nfeatures = [{{ type = 'SpawnCount' }}, {features}]"));
        let (mut simulation, id) = start(&effect, EmitterOptions::at(Vec3::ZERO));
        assert_eq!(simulation.emitter(id).unwrap().static_bounds().unwrap(), None, "{features}");
    }
}

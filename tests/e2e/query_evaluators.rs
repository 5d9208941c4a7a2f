//! Each evaluator, transform and function against its formula.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec3, dvec3};

use crate::support::particles::assert_close;
use crate::support::queries::{generate, judge};
use crate::support::{Sandbox, assert_near};

/// Two levels of points, none of which lies on a round boundary.
const CLOUD: &str = "type = 'Union', generators = [{ type = 'PointsOnPureGrid', center = [0.13, 0.07, 0.6], size = 8, spacing = 0.73 },
    { type = 'PointsOnPureGrid', center = [0.13, 0.07, 2.3], size = 8, spacing = 1.1 }]";

#[track_caller]
fn assert_formula<V: Into<f64>>(evaluator: &str, formula: impl Fn(DVec3) -> V) {
    let verdicts = judge(CLOUD, evaluator);
    assert!(verdicts.iter().any(|&(_, verdict)| verdict != verdicts[0].1), "{evaluator} tells nothing apart");
    for (point, verdict) in verdicts {
        let expected = formula(point).into();
        assert!((verdict - expected).abs() < 2e-5, "{evaluator} gives {verdict} at {point}, not {expected}");
    }
}

fn of_points(points: &str, evaluator: &str) -> Vec<f64> {
    judge(&format!("type = 'PointList', points = [{points}]"), evaluator)
        .into_iter()
        .map(|(_, verdict)| verdict)
        .collect()
}

#[test]
fn distance_height_and_direction() {
    let (from, ends) = (dvec3(1.0, 0.0, 1.0), "from = [1, 0, 1], to = 'item'");
    assert_formula(&format!("type = 'ScoreDistance', {ends}, max = 4"), |p| {
        (p.distance(from) / 4.0).min(1.0)
    });
    assert_formula(&format!("type = 'TestDistance', {ends}, min = 2, max = 4"), |p| {
        (2.0..=4.0).contains(&p.distance(from))
    });
    assert_formula(&format!("type = 'ScoreHeight', {ends}, min = -1, max = 1"), |p| (p.z / 2.0).min(1.0));
    assert_formula(&format!("type = 'TestHeight', {ends}, min = 0"), |p| p.z > 1.0);
    assert_formula("type = 'TestHeight', to = 'item', max = 1", |p| p.z < 1.0);
    let angle = |p: DVec3| (p - from).angle_between(dvec3(0.0, 2.0, 1.0));
    assert_formula(&format!("type = 'ScoreDirection', {ends}, direction = [0, 2, 1]"), |p| {
        0.5 + 0.5 * angle(p).cos()
    });
    assert_formula(
        &format!("type = 'TestDirection', {ends}, direction = [0, 2, 1], min = 40, max = 120"),
        |p| (40.0..120.0).contains(&angle(p).to_degrees()),
    );
}

#[test]
fn points_on_a_boundary_are_within_it() {
    let diagonal = "[1, 1, 0], [2, 2, 0], [3, 3, 0], [5, -5, 0]";
    assert_eq!(
        of_points(
            diagonal,
            "type = 'TestDirection', from = [0, 0, 0], to = 'item', direction = [1, 0, 0], min = 45, max = 45"
        ),
        [1.0; 4]
    );
    let circle = judge(
        "type = 'PointsOnCircle', center = [0, 0, 0], radius = 5, count = 64",
        "type = 'TestDistance', from = [0, 0, 0], to = 'item', min = 5, max = 5",
    );
    assert!(circle.iter().all(|&(_, verdict)| verdict == 1.0));
}

#[test]
fn volumes() {
    let volume = "type = 'TestInVolume', point = 'item', center = [1, 0, 2], size = [6, 3, 3], angle = 30";
    let local = |p: DVec3| (p - dvec3(1.0, 0.0, 2.0)).rotate_z(-30_f64.to_radians()) / dvec3(3.0, 1.5, 1.5);
    assert_formula(volume, |p| local(p).abs().max_element() <= 1.0);
    assert_formula(&format!("{volume}, shape = 'sphere', inside = false"), |p| local(p).length() > 1.0);
    assert_formula(&format!("{volume}, shape = 'cylinder'"), |p| {
        local(p).truncate().length() <= 1.0 && local(p).z.abs() <= 1.0
    });
}

#[test]
fn transforms() {
    let score = "type = 'ScoreExpression', value = 'x(item)', min = -3, max = 2";
    let raw = |p: DVec3| ((p.x + 3.0) / 5.0).clamp(0.0, 1.0);
    let shapes = [
        ("linear", (|s| s) as fn(f64) -> f64),
        ("square", |s| s * s),
        ("square_root", f64::sqrt),
        ("sine", |s| (s * FRAC_PI_2).sin()),
    ];
    for (name, shape) in shapes {
        assert_formula(&format!("{score}, transform = '{name}'"), |p| shape(raw(p)));
        assert_formula(&format!("{score}, transform = 'inverse_{name}'"), |p| 1.0 - shape(raw(p)));
    }
    let curve = "transform = { type = 'curve', keys = [[0.25, 0], [0.75, 2]] }";
    assert_formula(&format!("{score}, {curve}"), |p| (4.0 * raw(p) - 1.0).clamp(0.0, 1.0));
}

#[test]
fn functions_of_items() {
    let a = dvec3(1.0, -2.0, 0.5);
    let assert_number = |expression: &str, formula: &dyn Fn(DVec3) -> f64| {
        assert_formula(
            &format!("type = 'ScoreExpression', value = '{expression}', min = -50, max = 50"),
            |p| (formula(p) + 50.0) / 100.0,
        );
    };
    assert_number("length(item) + 2 * distance(item, [1, -2, 0.5])", &|p| p.length() + 2.0 * p.distance(a));
    assert_number("dot(cross(item, [1, -2, 0.5]), [3, 1, 2])", &|p| p.cross(a).dot(dvec3(3.0, 1.0, 2.0)));
    assert_number("y(normalise(item)) - 9 * z(normalize(item)) + x(normalise(item * 0))", &|p| {
        (p.y - 9.0 * p.z) / p.length()
    });
    assert_number("lerp(x(item), 3, 0.25) + length(lerp(item, [1, -2, 0.5], 2))", &|p| {
        0.75 * p.x + 0.75 + p.lerp(a, 2.0).length()
    });
    assert_number("clamp(x(item), -1, 2) + 3 * min(y(item), 1) + 5 * max(y(item), 2) + abs(x(item))", &|p| {
        p.x.clamp(-1.0, 2.0) + 3.0 * p.y.min(1.0) + 5.0 * p.y.max(2.0) + p.x.abs()
    });
    assert_number(
        "length(clamp(item, [0, 0, 0], [1, 2, 1]) + min(item, [1, -2, 0.5]) * 2 + max(item, [1, -2, 0.5]))",
        &|p| (p.clamp(DVec3::ZERO, dvec3(1.0, 2.0, 1.0)) + p.min(a) * 2.0 + p.max(a)).length(),
    );
    assert_number(
        "select(x(item) < y(item), 1, 7) + x(select(z(item) > 1, item, -item))",
        &|p| if p.x < p.y { 1.0 } else { 7.0 } + if p.z > 1.0 { p.x } else { -p.x },
    );
    assert_formula(
        "type = 'TestExpression', condition = 'x(item) > 0 && !(y(item) > 1) || z(item) > 2'",
        |p| p.x > 0.0 && p.y <= 1.0 || p.z > 2.0,
    );
    for (operator, expected) in [
        ("<", [1, 0, 0]),
        ("<=", [1, 1, 0]),
        ("==", [0, 1, 0]),
        ("!=", [1, 0, 1]),
        (">=", [0, 1, 1]),
        (">", [0, 0, 1]),
    ] {
        let verdicts = of_points(
            "[1, 0, 0], [2, 0, 0], [3, 0, 0]",
            &format!("type = 'TestExpression', condition = 'x(item) {operator} 2'"),
        );
        assert_eq!(verdicts, expected.map(f64::from), "{operator}");
    }
}

#[test]
fn entities_and_tags() {
    let of_entities = |evaluator: &str| -> Vec<_> {
        judge("type = 'EntitiesByTag'", evaluator).into_iter().map(|(_, verdict)| verdict).collect()
    };
    for (has, expected) in [("all", [1.0, 0.0, 0.0]), ("any", [1.0; 3])] {
        assert_eq!(
            of_entities(&format!(
                "type = 'TestTags', entity = 'item', tags = ['enemy', 'tall'], has = '{has}'"
            )),
            expected
        );
    }
    assert_eq!(
        of_entities("type = 'TestTags', entity = 'item', tags = ['enemy'], has = 'none'"),
        [0.0, 0.0, 1.0]
    );
    let enemies = "type = 'TestExpression', references = { type = 'EntitiesByTag', tag = 'enemy' }";
    assert_eq!(
        of_entities(&format!("{enemies}, condition = 'item == reference', combine = 'any'")),
        [1.0, 1.0, 0.0]
    );
    assert_eq!(of_entities(&format!("{enemies}, condition = 'item != reference'")), [0.0, 0.0, 1.0]);

    let ahead = "type = 'PointList', points = ['position(who) + 3 * direction(who)'] }\nparams = { who = { type = 'entity', default = 'west' }";
    assert_close(generate(ahead, "")[0], [-2.0, 0.0, 1.0], 0.0);
    assert_close(generate(ahead, "--param who=east")[0], [3.0, 3.0, 1.0], 0.0);
}

#[test]
fn chance_is_uniform_and_seeded() {
    let grid = "type = 'PointsOnPureGrid', center = [0, 0, 0], size = 59, spacing = 1";
    let mean = |evaluator, of: fn(f64) -> f64| {
        judge(grid, evaluator).iter().map(|&(_, verdict)| of(verdict)).sum::<f64>() / 3600.0
    };
    assert_near(mean("type = 'TestRandom', chance = 0.2", |verdict| verdict), 0.2, 0.025);
    assert_near(mean("type = 'ScoreRandom'", |score| score), 0.5, 0.02);
    assert_near(mean("type = 'ScoreRandom'", |score| score * score), 1.0 / 3.0, 0.02);
    let best = |seed| {
        Sandbox::new()
            .query(&format!("generator = {{ {grid} }}\nevaluator = [{{ type = 'ScoreRandom' }}]"), seed)
    };
    assert!(best("--seed 1") == best("--seed 1") && best("--seed 1") != best("--seed 2"));
}

#[test]
fn rays_spheres_and_surfaces() {
    // Through the wall, just past its end, well past it, and over it.
    let (starts, across) =
        ("[-2, 0, 1], [-2, 4.2, 1], [-2, 6, 1], [-2, 0, 4]", "from = 'item', to = 'item + [4, 0, 0]'");
    assert_eq!(of_points(starts, &format!("type = 'TestRaycast', {across}")), [0.0, 1.0, 1.0, 1.0]);
    assert_eq!(
        of_points(starts, &format!("type = 'TestRaycast', {across}, clear = false")),
        [1.0, 0.0, 0.0, 0.0]
    );
    assert_eq!(
        of_points(starts, &format!("type = 'TestSphereCast', {across}, radius = 0.3")),
        [0.0, 0.0, 1.0, 1.0]
    );
    assert_eq!(
        of_points(starts, &format!("type = 'TestSphereCast', {across}, radius = 0.1, clear = false")),
        [1.0, 0.0, 0.0, 0.0]
    );
    for (radius, share) in [(0.0, 1.9 / 4.0), (0.5, 1.4 / 4.0)] {
        let scores = of_points(starts, &format!("type = 'ScoreCast', {across}, radius = {radius}"));
        assert_near(scores[0], share, 1e-5);
        assert_eq!(scores[2], 1.0);
    }
    assert_formula("type = 'TestOverlap', center = 'item', radius = 0.5", |p| p.x.abs() > 0.6 || p.y > 4.5);
    assert_eq!(
        of_points(
            "[0, 6, 0.4], [0, 6, 0.6]",
            "type = 'TestOverlap', center = 'item', radius = 0.5, clear = false"
        ),
        [1.0, 0.0]
    );

    let down = "type = 'TestSurface', from = 'item', to = 'item - [0, 0, 9]', surfaces = ['stone', 'wood']";
    let above = "[0, 0, 5], [0.3, 0, 5], [7, 7, 5], [7, 7, 1], [50, 0, 5]";
    assert_eq!(of_points(above, down), [1.0, 0.0, 1.0, 0.0, 0.0]);
    assert_eq!(of_points(above, &format!("{down}, radius = 0.4")), [1.0, 1.0, 1.0, 0.0, 0.0]);
}

#[test]
fn a_ray_ignores_the_millimetre_at_each_end() {
    let ends = "[5, -5, 0], [5, -5, -0.0005], [5, -5, -0.002]";
    assert_eq!(of_points(ends, "type = 'TestRaycast', from = [5, -5, 2], to = 'item'"), [1.0, 1.0, 0.0]);
    assert_eq!(of_points(ends, "type = 'TestRaycast', to = [5, -5, 2], from = 'item'"), [1.0, 1.0, 0.0]);
}

#[test]
fn walking() {
    // On the floor, behind the wall, on the deck, on the block, and in the air.
    let (spots, walk) =
        ("[-3, 2, 0], [3, -4, 0], [7, 7, 3], [-7, -7, 1], [-3, 2, 1.5]", "from = [-3, -4, 0], to = 'item'");
    assert_eq!(of_points(spots, "type = 'TestOnNavMesh', point = 'item'"), [1.0, 1.0, 1.0, 1.0, 0.0]);
    assert_eq!(of_points(spots, "type = 'TestOnNavMesh', point = 'item', reach = 2, on = false"), [0.0; 5]);
    assert_eq!(of_points(spots, &format!("type = 'TestReachable', {walk}")), [1.0, 1.0, 1.0, 0.0, 0.0]);
    assert_eq!(
        of_points(spots, &format!("type = 'TestReachable', {walk}, reach = 2, reachable = false")),
        [0.0, 0.0, 0.0, 1.0, 0.0]
    );
    assert_eq!(
        of_points(spots, &format!("type = 'TestPathLength', {walk}, min = 7, max = 20")),
        [0.0, 1.0, 0.0, 0.0, 0.0]
    );

    let lengths: Vec<_> = of_points(spots, &format!("type = 'ScorePathLength', {walk}, max = 100"))
        .iter()
        .map(|score| score * 100.0)
        .collect();
    assert_near(lengths[0], 6.0, 0.05);
    // Two legs to the wall's end, its thickness, and an arc of the agent's radius at each corner.
    let round_the_wall = 2.0 * (2.9_f64.hypot(8.0) + 0.4 * 8.0_f64.atan2(2.9)) + 0.2;
    assert_near(lengths[1], round_the_wall, 0.2);
    // On from there to the ramp's foot at (7.5, −3), and up it.
    assert_near(
        lengths[2],
        8.9 + 1.0 + dvec3(6.7, 7.3, 0.0).length() + dvec3(0.0, 8.0, 3.0).length() + 2.0,
        1.5,
    );
    assert_eq!(lengths[3..], [100.0; 2]);
    assert_eq!(
        of_points(spots, &format!("type = 'ScorePathLength', {walk}, max = 100, no_path = 0.25"))[3..],
        [0.25; 2]
    );
}

#[test]
fn several_references_combine() {
    let hidden = "type = 'TestRaycast', from = 'reference', to = 'item', clear = false, references = { type = 'EntitiesByTag', tag = 'enemy' }";
    // Seen by one enemy each, by both, and by neither.
    let spots = "[-1, 0, 1], [1, 0, 1], [0, 9, 1], [-7, -7, 0.5]";
    assert_eq!(of_points(spots, hidden), [0.0, 0.0, 0.0, 1.0]);
    assert_eq!(of_points(spots, &format!("{hidden}, combine = 'any'")), [1.0, 1.0, 0.0, 1.0]);
    assert_eq!(
        of_points(spots, &format!("{hidden}, mode = 'score', combine = 'mean'")),
        [0.5, 0.5, 0.0, 1.0]
    );
    let nobody = hidden.replace("enemy", "dragon");
    assert_eq!(
        [of_points(spots, &nobody), of_points(spots, &format!("{nobody}, combine = 'any'"))],
        [[1.0; 4], [0.0; 4]]
    );

    let far = "type = 'ScoreDistance', from = 'reference', to = 'item', max = 20, transform = 'square', references = { type = 'PointList', points = [[1, 0, 0], [0, 5, 0]] }";
    let distances = |p: DVec3| (p.distance(DVec3::X) / 20.0, p.distance(5.0 * DVec3::Y) / 20.0);
    for (way, combine) in
        [("min", f64::min as fn(f64, f64) -> f64), ("max", f64::max), ("mean", f64::midpoint)]
    {
        assert_formula(&format!("{far}, combine = '{way}'"), |p| {
            combine(distances(p).0, distances(p).1).powi(2)
        });
    }
}

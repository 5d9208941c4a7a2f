//! Each generator against its geometry.

use glam::{DVec3, dvec3};

use crate::support::particles::assert_close;
use crate::support::queries::{generate, points};
use crate::support::{Sandbox, assert_near};

#[track_caller]
fn assert_points(actual: &[DVec3], expected: impl IntoIterator<Item = DVec3>) {
    let expected: Vec<_> = expected.into_iter().collect();
    assert_eq!(actual.len(), expected.len(), "{actual:?}");
    actual.iter().zip(expected).for_each(|(&actual, expected)| assert_close(actual, expected, 1e-5));
}

fn polar(radius: f64, degrees: f64) -> DVec3 {
    radius * dvec3(degrees.to_radians().cos(), degrees.to_radians().sin(), 0.0)
}

#[test]
fn a_grid_has_x_in_its_outer_loop_and_keeps_its_last_point() {
    for (size, spacing, edge) in [(0.3, 0.1, 4), (1.0, 0.4, 3), (0.0, 1.0, 1), (20.0, 0.5, 41)] {
        let grid = generate(
            &format!(
                "type = 'c93c98fa-5241-4db5-9f0e-8a35e782e675', CENT = [1, 2, 3], SIZE = {size}, SPAC = {spacing}"
            ),
            "",
        );
        let along = |step: i32| f64::from(step) * spacing - size / 2.0;
        assert_points(
            &grid,
            (0..edge * edge).map(|index| dvec3(1.0 + along(index / edge), 2.0 + along(index % edge), 3.0)),
        );
    }
}

#[test]
fn circles_rings_and_cones() {
    let circle = generate("type = 'PointsOnCircle', center = [0, 0, 1], radius = 2, count = 5", "");
    assert_points(&circle, (0..5).map(|step| DVec3::Z + polar(2.0, 72.0 * f64::from(step))));
    let ring =
        generate("type = 'PointsOnRing', center = [0, 0, 1], inner = 1, outer = 4, rings = 4, count = 3", "");
    assert_points(
        &ring,
        (0..12).map(|index| DVec3::Z + polar(f64::from(1 + index / 3), 120.0 * f64::from(index))),
    );
    let cone = generate(
        "type = 'PointsInCone', origin = [0, 0, 1], direction = [0, 2, 7], angle = 30, range = 5, spacing = 2, rays = 3",
        "",
    );
    assert_points(
        &cone,
        [60.0, 90.0, 120.0]
            .into_iter()
            .flat_map(|degrees| [2.0, 4.0].map(|radius| DVec3::Z + polar(radius, degrees))),
    );
}

#[test]
fn a_full_cone_has_no_ray_twice() {
    let cone = generate(
        "type = 'PointsInCone', origin = [0, 0, 0], direction = [1, 0, 0], angle = 180, range = 1, spacing = 1, rays = 4",
        "",
    );
    assert_points(&cone, [-DVec3::X, -DVec3::Y, DVec3::X, DVec3::Y]);
}

#[test]
fn a_poisson_disc_is_filled_and_keeps_its_spacing() {
    let disc = "type = 'PointsOnPoissonDisc', center = [0, 0, 2], radius = 6, spacing = 0.5";
    let (found, center) = (generate(disc, ""), dvec3(0.0, 0.0, 2.0));
    for (index, point) in found.iter().enumerate() {
        assert!(point.z == 2.0 && point.distance(center) <= 6.0001);
        assert!(found[..index].iter().all(|other| other.distance(*point) >= 0.4999));
    }
    for probe in
        (0..500).map(|step| center + polar(6.0 * (f64::from(step) / 500.0).sqrt(), 137.5 * f64::from(step)))
    {
        assert!(found.iter().any(|point| point.distance(probe) < 1.0), "there is a hole at {probe}");
    }
    assert!(found == generate(disc, "") && found != generate(disc, "--seed 1"));
}

#[test]
fn a_grid_lands_on_the_ground() {
    let ramp = "type = 'PointsOnGround', center = [8, 1, 2], size = 6, spacing = 3";
    // The ramp rises by 3 m over y from −3 to 5, and x = 11 is off the floor.
    let expected = [5.0, 8.0].into_iter().flat_map(|x| {
        [-2.0, 1.0, 4.0].map(|y| dvec3(x, y, if x == 8.0 { (y + 3.0) * 3.0 / 8.0 } else { 0.0 }))
    });
    assert_points(&generate(ramp, ""), expected);
    assert_eq!(generate(&format!("{ramp}, max_slope = 20"), "").len(), 3);
    assert_eq!(generate(&format!("{ramp}, below = 1"), "").len(), 2);
    let under_deck = "type = 'PointsOnGround', center = [7, 7, 0], size = 0, spacing = 1";
    assert_eq!(
        [generate(under_deck, "")[0].z, generate(&format!("{under_deck}, above = 9"), "")[0].z],
        [0.0, 3.0]
    );
}

#[test]
fn the_navigation_mesh_gives_every_floor_and_keeps_clear_of_walls() {
    let floors = generate("type = 'PointsOnNavMesh', center = [6.5, 7, 0], size = 0, spacing = 1", "");
    assert_eq!(floors.len(), 2);
    floors.iter().zip([0.0, 3.0]).for_each(|(floor, height)| assert_near(floor.z, height, 0.15));
    assert_eq!(
        generate("type = 'PointsOnNavMesh', center = [6.5, 7, 0], size = 0, spacing = 1, height = 1", "")
            .len(),
        1
    );
    let beside_wall = generate("type = 'PointsOnNavMesh', center = [0, 0, 0], size = 2, spacing = 0.1", "");
    assert!(beside_wall.len() > 100 && beside_wall.iter().all(|point| point.x.abs() > 0.35));
}

#[test]
fn entities_lists_and_unions() {
    let tall = [dvec3(-5.0, 0.0, 1.0), dvec3(0.0, 8.0, 1.0)];
    assert_points(&generate("type = 'EntitiesByTag', tag = 'tall'", ""), tall);
    assert_eq!(generate("type = 'EntitiesByTag'", "").len(), 3);
    let union = "type = 'Union', generators = [{ type = 'PointList', points = [[1, 2, 3], '[1, 1, 1] * 2', [0, '1 + 1', 0]] },
        { type = 'PointList', points = [] }, { type = 'PointsOnCircle', center = [0, 0, 0], radius = 1, count = 1 }]";
    assert_points(&generate(union, ""), [dvec3(1.0, 2.0, 3.0), DVec3::splat(2.0), 2.0 * DVec3::Y, DVec3::X]);
}

#[test]
fn a_chain_refines_and_fallbacks_take_the_first_that_finds_anything() {
    let near = "evaluator = [{ type = 'ScoreDistance', from = [3.3, -1.6, 0], to = 'item', max = 50, transform = 'inverse_linear' }]";
    let chain = format!(
        "[[chain]]\nkeep = 2\ngenerator = {{ type = 'PointsOnPureGrid', center = [0, 0, 0], size = 16, spacing = 4 }}\n{near}
         [[chain]]\nkeep = 3\ngenerator = {{ type = 'PointsOnPureGrid', center = 'item', size = 4, spacing = 0.1 }}\n{near}
         [[chain]]
         [[chain.fallback]]\ngenerator.type = 'PreviousResults'\nevaluator = [{{ type = 'TestExpression', condition = 'x(item) > 99' }}]
         [[chain.fallback]]\ngenerator.type = 'PreviousResults'
         [[chain.fallback]]\ngenerator = {{ type = 'PointList', points = [[9, 9, 9]] }}"
    );
    let answer = Sandbox::new().query(&chain, "--explain");
    assert_points(&points(&answer), [dvec3(3.3, -1.6, 0.0)]);
    // The two fine grids share an edge.
    assert_eq!(answer["generated"], 25 + (2 * 41 - 1) * 41 + 3 + 3);
    let labels: Vec<_> =
        answer["history"].as_array().unwrap().iter().map(|history| &history["label"]).collect();
    assert_eq!(labels, ["chain 1", "chain 2", "chain 3, fallback 1", "chain 3, fallback 2"]);
}

#[test]
fn a_third_partys_item_type_works_end_to_end() {
    let sandbox = Sandbox::with_plugins(&["hexes"]);
    let query = "keep = 'all'
        params.home = { type = 'hexes::Cell', default = { q = 0 } }
        generator = { type = 'hexes::Area', center = { q = 0, r = 0 }, moves = 2 }
        evaluator = [{ type = 'hexes::TestColour', cell = 'item' },
            { type = 'ScoreExpression', value = 'item - home', max = 4, weight = -4 },
            { type = 'TestDistance', from = 'item', to = [0, 0, 0], min = 1 }]";
    let answer = sandbox.query(query, "--plugin-dir plugins --param home=2,-1 -o map.png");
    let cell = |item: &serde_json::Value| {
        [&item["value"]["q"], &item["value"]["r"], &item["score"]]
            .map(|number| number.as_f64().unwrap() as i32)
    };
    let found: Vec<_> = answer["items"].as_array().unwrap().iter().map(cell).collect();
    assert_eq!(found, [[2, -1, 0], [1, -2, -2], [1, 1, -2], [-1, -1, -3], [-1, 2, -3], [-2, 1, -4]]);
    assert_eq!(answer["generated"], 19);
    assert!(sandbox.open("map.png").width() > 0);
    let library = crate::support::fixtures::library_name("hexes");
    sandbox
        .run(&format!("plugins check plugins/{library}"))
        .succeeds()
        .prints(&["hexes::Cell::IteratedItem"]);
}

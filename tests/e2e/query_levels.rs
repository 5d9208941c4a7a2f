//! Levels from files, against rays that are tested on every triangle.

use std::collections::HashSet;
use std::fs;

use glam::{DVec3, dvec3};

use crate::support::particles::assert_close;
use crate::support::queries::{YARD, points};
use crate::support::{Sandbox, shared};

/// Enough of OBJ for these levels, turned to Z-up.
fn read_obj(path: &str) -> Vec<[DVec3; 3]> {
    let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
    for line in fs::read_to_string(path).unwrap().lines() {
        let numbers = || {
            line.split_whitespace()
                .skip(1)
                .map(|word| f64::from(word.split('/').next().unwrap().parse::<f32>().unwrap()))
                .collect::<Vec<_>>()
        };
        if line.starts_with("v ") {
            let vertex = numbers();
            vertices.push(dvec3(vertex[0], -vertex[2], vertex[1]));
        } else if line.starts_with("f ") {
            let corners: Vec<DVec3> =
                numbers().into_iter().map(|index| vertices[index as usize - 1]).collect();
            triangles.extend(corners[1..].windows(2).map(|pair| [corners[0], pair[0], pair[1]]));
        }
    }
    triangles
}

/// Möller and Trumbore's test. `slack` widens or narrows the triangles and the stretch that counts.
fn is_blocked(triangles: &[[DVec3; 3]], from: DVec3, to: DVec3, slack: f64) -> bool {
    let (direction, length) = (to - from).normalize_and_length();
    triangles.iter().any(|&[a, b, c]| {
        let (across, up) = (direction.cross(c - a), (from - a).cross(b - a));
        let [u, v, t] = [(from - a).dot(across), direction.dot(up), (c - a).dot(up)]
            .map(|part| part / (b - a).dot(across));
        u >= -slack && v >= -slack && u + v <= 1.0 + slack && t > 0.001 - slack && t < length - 0.001 + slack
    })
}

fn grid(center: DVec3, size: f64, spacing: f64) -> Vec<DVec3> {
    let along = move || (0..=(size / spacing) as u32).map(move |step| f64::from(step) * spacing - size / 2.0);
    along().flat_map(|x| along().map(move |y| center + dvec3(x, y, 0.0))).collect()
}

#[test]
#[cfg_attr(not(shared_assets), ignore = "needs ../shared")]
fn sight_agrees_with_brute_force_also_far_from_the_origin() {
    let query = shared("examples/sight.query.toml");
    for (level, eye, center) in [
        ("nav_test", dvec3(0.0, 0.0, 0.0), dvec3(10.0, 5.0, -1.0)),
        ("nav_test", dvec3(10.0, 5.0, 14.0), dvec3(10.0, 5.0, -1.0)),
        ("undulating", dvec3(5030.0, -5040.0, 6.0), dvec3(5050.0, -5050.0, 0.5)),
    ] {
        let level = shared(&format!("assets/levels/{level}.obj"));
        let [eye_text, center_text] =
            [eye, center].map(|point| format!("{},{},{}", point.x, point.y, point.z));
        let answer = Sandbox::new()
            .run(&format!(
                "query {query} --scene {level} --json --param eye={eye_text} --param center={center_text}"
            ))
            .json();
        let key = |point: DVec3| (point * 2.0).as_ivec3();
        let (seen, triangles): (HashSet<_>, _) =
            (points(&answer).into_iter().map(key).collect(), read_obj(&level));
        assert!(
            answer["generated"] == 101 * 101 && (20..10_000).contains(&seen.len()),
            "{} are seen",
            seen.len()
        );
        for point in grid(center, 50.0, 0.5) {
            // A ray that grazes an edge may go either way.
            let (is_seen, slack) = if seen.contains(&key(point)) { (true, -1e-5) } else { (false, 1e-5) };
            assert_eq!(is_seen, !is_blocked(&triangles, eye, point, slack), "from {eye} to {point}");
        }
    }
}

#[test]
#[cfg_attr(not(shared_assets), ignore = "needs ../shared")]
fn cover_agrees_with_brute_force() {
    let (query, level) = (shared("examples/cover.query.toml"), shared("assets/levels/nav_test.obj"));
    let triangles = read_obj(&level);
    for me in [dvec3(5.0, 5.0, -2.3), dvec3(-6.0, 14.0, -2.3)] {
        let mut hidden = grid(me, 30.0, 0.5);
        hidden.retain(|&spot| is_blocked(&triangles, dvec3(-20.0, 0.0, -0.7), spot + DVec3::Z, 0.0));
        hidden.sort_by(|a, b| a.distance(me).total_cmp(&b.distance(me)));
        let answer = Sandbox::new()
            .run(&format!("query {query} --scene {level} --json --param me={},{},{}", me.x, me.y, me.z))
            .json();
        assert_eq!((&answer["generated"], points(&answer).len()), (&3721.into(), 5));
        for (rank, (found, expected)) in points(&answer).into_iter().zip(hidden).enumerate() {
            assert_close(found, expected, 1e-6);
            crate::support::assert_near(
                answer["items"][rank]["score"].as_f64().unwrap(),
                1.0 - expected.distance(me) / 25.0,
                1e-6,
            );
        }
    }
}

#[test]
fn a_scene_scales_turns_and_moves_a_mesh_file() {
    let sandbox = Sandbox::new();
    // Y-up: a floor at a height of 1, over x from 0 to 2 and Z-up's y from 0 to 1.
    sandbox.write("levels/tile.obj", "v 0 1 0\nv 2 1 0\nv 2 1 -1\nv 0 1 -1\nf 1 2 3 4\n");
    let mesh = "{ file = 'tile.obj', scale = [-2, 3, 0.5], rotation = [0, 0, 90], position = [10, 0, 1] }";
    sandbox.write("levels/a.scene.toml", format!("format = 1\nmesh = [{mesh}]"));
    for generator in ["PointsOnGround", "PointsOnNavMesh"] {
        sandbox.write("a.query.toml", format!("format = 1\nkeep = 'all'\ngenerator = {{ type = '{generator}', center = [8.5, -2, 0], size = 12, spacing = 3 }}"));
        let found = points(&sandbox.run("query a.query.toml --scene levels/a.scene.toml --json").json());
        assert_eq!(found.len(), 1);
        assert_close(found[0], [8.5, -2.0, 1.5], 0.11);
    }
}

#[test]
fn the_scene_says_who_walks_and_the_navigation_mesh_is_cached() {
    let sandbox = Sandbox::new();
    let spots = "[-3, 2, 0], [0.8, 0, 0], [6, 7, 0], [-7, -7, 1], [7, 7, 3]";
    let query = format!(
        "format = 1\nkeep = 'all'\ngenerator = {{ type = 'PointList', points = [{spots}] }}
         evaluator = [{{ type = 'TestReachable', from = [-3, -4, 0], to = 'item', reach = 0.2 }}]"
    );
    sandbox.write("a.query.toml", query);
    let reachable = |agent: &str| {
        sandbox.write("a.scene.toml", format!("{YARD}\nnavigation = {{ {agent} }}"));
        let found = points(&sandbox.run("query a.query.toml --scene a.scene.toml --json").json());
        found.into_iter().map(|point| point.x).collect::<Vec<_>>()
    };
    assert_eq!(reachable(""), [-3.0, 0.8, 6.0, 7.0]);
    let entries = || fs::read_dir(sandbox.path("cache/mote/entries")).unwrap().count();
    let before = entries();
    assert_eq!((reachable("").len(), entries()), (4, before));
    assert_eq!((reachable("radius = 1.2"), entries()), (vec![-3.0, 6.0], before + 1));
    assert_eq!(reachable("height = 3.5"), [-3.0, 0.8, 7.0]);
    assert_eq!(reachable("step = 1.2"), [-3.0, 0.8, 6.0, -7.0, 7.0]);
    assert_eq!(reachable("slope = 15"), [-3.0, 0.8, 6.0]);
}

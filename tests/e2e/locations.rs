//! Where particles are born. `VelocityNormal` shows the normal there as the velocity.

use std::f64::consts::PI;

use glam::DVec3;

use crate::support::particles::{Particle, assert_close, assert_independent, assert_uniform, burst};
use crate::support::{Sandbox, assert_near, effect_text};

/// On loading: a triangle of area 2 at z = 0 that faces +Z, and one of area 6 at y = 0 that faces +Y.
const HINGE: &str = "v 0 0 0\nv 2 0 0\nv 0 0 -2\nv 0 6 0\nf 1 2 3\nf 1 4 2\n";

fn features(location: &str) -> String {
    format!("{{ type = 'SpawnCount', count = 2000 }}, {{ type = 'VelocityNormal' }}, {{ type = {location} }}")
}

fn born(location: &str) -> Vec<Particle> {
    burst(&format!("{{ type = 'VelocityNormal' }}, {{ type = {location} }}"))
}

#[track_caller]
fn assert_normals(particles: &[Particle], normal_at: impl Fn(DVec3) -> DVec3) {
    for particle in particles {
        assert_close(particle.velocity(), normal_at(particle.position()).normalize(), 1e-4);
    }
}

/// The particles at such places, which must be this share of all, to four standard errors.
#[track_caller]
fn part(particles: &[Particle], share: f64, is_in: impl Fn(DVec3) -> bool) -> Vec<Particle> {
    let part: Vec<_> = particles.iter().filter(|particle| is_in(particle.position())).cloned().collect();
    let count = particles.len() as f64;
    assert_near(part.len() as f64 / count, share, 4.0 * (share * (1.0 - share) / count).sqrt());
    part
}

fn same(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-5
}

fn radial(point: DVec3) -> f64 {
    point.truncate().length()
}

#[track_caller]
fn assert_round(particles: &[Particle]) {
    assert_uniform(particles, -PI, PI, |particle| particle.position().truncate().to_angle());
}

#[track_caller]
fn assert_disc(particles: &[Particle], radius: f64) {
    assert_round(particles);
    assert_uniform(particles, 0.0, radius * radius, |particle| radial(particle.position()).powi(2));
}

#[test]
fn spheres_and_hemispheres_are_uniform_and_their_normals_point_outward() {
    for (shape, lowest) in [("LocationSphere", -1.0), ("LocationHemisphere", 0.0)] {
        let [volume, surface] =
            ["volume", "surface"].map(|fill| born(&format!("'{shape}', radius = 2, fill = '{fill}'")));
        assert_uniform(&volume, 0.0, 8.0, |particle| particle.position().length().powi(3));
        assert_independent(&volume, |particle| (particle.position().length(), particle.velocity().z));
        part(&surface, 1.0, |point| same(point.length(), 2.0));
        for particles in [volume, surface] {
            assert_round(&particles);
            assert_uniform(&particles, lowest, 1.0, |particle| particle.position().normalize().z);
            assert_normals(&particles, |point| point);
        }
    }
}

#[test]
fn a_boxs_faces_are_picked_by_area_and_give_the_normal() {
    assert_normals(&born("'LocationBox'"), |_| DVec3::Z);
    let (particles, half) = (born("'LocationBox', size = [2, 4, 6], fill = 'surface'"), [1.0, 2.0, 3.0]);
    for (axis, area) in [(0, 24.0), (1, 12.0), (2, 8.0)] {
        for sign in [-1.0, 1.0] {
            let face = part(&particles, area / 88.0, |point| same(point[axis], sign * half[axis]));
            assert_normals(&face, |_| DVec3::AXES[axis] * sign);
            let [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
            for along in [u, v] {
                assert_uniform(&face, -half[along], half[along], |particle| particle.position()[along]);
            }
            assert_independent(&face, |particle| (particle.position()[u], particle.position()[v]));
        }
    }
}

#[test]
fn a_circle_is_a_disc_that_faces_up_or_a_rim_that_faces_outward() {
    let disc = part(&born("'LocationCircle', radius = 3"), 1.0, |point| point.z == 0.0);
    assert_disc(&disc, 3.0);
    assert_normals(&disc, |_| DVec3::Z);
    let rim = born("'LocationCircle', radius = 3, fill = 'surface'");
    assert_round(&part(&rim, 1.0, |point| point.z == 0.0 && same(radial(point), 3.0)));
    assert_normals(&rim, |point| point);
}

#[test]
fn a_cylinder_is_uniform_by_volume_or_by_the_area_of_its_side_and_caps() {
    let volume = born("'LocationCylinder', radius = 2, height = 3");
    assert_disc(&volume, 2.0);
    assert_independent(&volume, |particle| (radial(particle.position()), particle.position().z));
    let surface = born("'LocationCylinder', radius = 2, height = 3, fill = 'surface'");
    let side = part(&surface, 0.6, |point| same(radial(point), 2.0) && point.z.abs() < 1.5);
    for particles in [volume, side] {
        assert_round(&particles);
        assert_uniform(&particles, -1.5, 1.5, |particle| particle.position().z);
        assert_normals(&particles, |point| point.with_z(0.0));
    }
    for z in [-1.5, 1.5] {
        let cap = part(&surface, 0.2, |point| point.z == z);
        assert_disc(&cap, 2.0);
        assert_normals(&cap, |_| DVec3::Z * z);
    }
}

#[test]
fn a_cone_is_uniform_by_volume_or_by_the_area_of_its_side_and_base() {
    let volume = born("'LocationCone', radius = 3, height = 4");
    let slope = |particle: &Particle| radial(particle.position()) / particle.position().z;
    assert_round(&volume);
    assert_uniform(&volume, 0.0, 64.0, |particle| particle.position().z.powi(3));
    assert_uniform(&volume, 0.0, 0.75 * 0.75, |particle| slope(particle).powi(2));
    assert_independent(&volume, |particle| (slope(particle), particle.position().z));
    assert_normals(&volume, |point| point);

    let surface = born("'LocationCone', radius = 3, height = 4, fill = 'surface'");
    let side = part(&surface, 15.0 / 24.0, |point| same(radial(point), 0.75 * point.z) && point.z < 4.0);
    assert_disc(&side, 3.0);
    assert_normals(&side, |point| (point.truncate().normalize() * 4.0).extend(-3.0));
    let base = part(&surface, 9.0 / 24.0, |point| point.z == 4.0);
    assert_disc(&base, 3.0);
    assert_normals(&base, |_| DVec3::Z);
}

#[test]
fn a_line_is_uniform_and_its_normals_go_all_around_it() {
    let (from, along) = (DVec3::new(1.0, 2.0, 3.0), DVec3::new(0.6, 0.0, 0.8));
    let line = born("'LocationLine', from = [1, 2, 3], to = [4, 2, 7]");
    part(&line, 1.0, |point| same((point - from).cross(along).length(), 0.0));
    assert_uniform(&line, 0.0, 5.0, |particle| (particle.position() - from).dot(along));
    line.iter().for_each(|particle| assert_near(particle.velocity().cross(along).length(), 1.0, 1e-5));
    assert_uniform(&line, -PI, PI, |particle| {
        particle.velocity().y.atan2(particle.velocity().cross(along).y)
    });
}

#[test]
fn a_meshs_surface_is_uniform_by_area_with_the_normals_of_its_triangles() {
    let sandbox = Sandbox::new();
    sandbox.write("hinge.obj", HINGE);
    sandbox.effect(&features("'LocationMesh', mesh = 'hinge.obj'"));
    let particles = sandbox.simulate(0.0, "").particles;
    for (share, facing, along, length) in [(0.25, 2, 1, 2.0), (0.75, 1, 2, 6.0)] {
        let triangle = part(&particles, share, |point| point[facing] == 0.0);
        assert_normals(&triangle, |_| DVec3::AXES[facing]);
        let weights = |point: DVec3| [point.x / 2.0, point[along] / length];
        for measure in [|[u, _]: [f64; 2]| 1.0 - u, |[_, v]: [f64; 2]| 1.0 - v, |[u, v]: [f64; 2]| u + v] {
            assert_uniform(&triangle, 0.0, 1.0, |particle| measure(weights(particle.position())).powi(2));
        }
    }
}

#[test]
fn a_meshs_vertices_are_equally_likely_and_weigh_their_triangles_normals_by_area() {
    let sandbox = Sandbox::new();
    sandbox.write("hinge.obj", HINGE);
    sandbox.effect(&features("'LocationMesh', mesh = 'hinge.obj', from = 'vertices'"));
    let (particles, both) = (sandbox.simulate(0.0, "").particles, DVec3::new(0.0, 6.0, 2.0));
    for (vertex, normal) in
        [(DVec3::ZERO, both), (DVec3::X * 2.0, both), (DVec3::Y * 2.0, DVec3::Z), (DVec3::Z * 6.0, DVec3::Y)]
    {
        assert_normals(&part(&particles, 0.25, |point| point == vertex), |_| normal);
    }
}

#[test]
fn without_a_file_births_are_on_the_attached_mesh_as_the_scene_places_it() {
    let sandbox = Sandbox::new();
    sandbox.write("hinge.obj", HINGE);
    sandbox.effect(&features("'LocationMesh'"));
    sandbox.scene(
        "attach = 'hinge'\n[[mesh]]\nshape = 'box'\nsize = [1, 1, 1]\n[[mesh]]\nname = 'hinge'
         file = 'hinge.obj'\nscale = [1, 3, 1]\nrotation = [0, 0, 90]\nposition = [10, 20, 30]",
    );
    let particles = sandbox.components("a.scene.toml", 0.0, "").remove(0).particles;
    let floor = part(&particles, 0.5, |point| same(point.z, 30.0) && !same(point.x, 10.0));
    assert_normals(&floor, |_| DVec3::Z);
    assert_uniform(&floor, 0.0, 36.0, |particle| (particle.position().x - 4.0).powi(2));
    let wall = part(&particles, 0.5, |point| same(point.x, 10.0) && !same(point.z, 30.0));
    assert_normals(&wall, |_| DVec3::NEG_X);
    assert_uniform(&wall, 0.0, 4.0, |particle| (22.0 - particle.position().y).powi(2));
}

#[test]
fn points_are_taken_at_random_or_in_order_with_their_normals() {
    let points = "'LocationPoints', points = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]";
    let random = born(points);
    for point in DVec3::AXES {
        assert_normals(&part(&random, 1.0 / 3.0, |place| place == point), |_| DVec3::Z);
    }
    assert_independent(&random, |particle| ((particle.id % 3) as f64, particle.position().x));
    let ordered =
        born(&format!("{points}, pick = 'in_order', normals = [[-2, 0, 0], [0, -3, 0], [0, 0, -4]]"));
    assert!(ordered.iter().all(|particle| particle.position() == DVec3::AXES[particle.id as usize % 3]));
    assert_normals(&ordered, |point| -point);
}

/// A query for a square of four points around the emitter, and an effect that is born on its results.
fn queried(keep: usize, evaluator: &str, pick: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let query = format!(
        "format = 1\nkeep = {keep}\n[params]\nemitter = [0, 0, 0]\nwidth = 100\n[generator]
         type = 'PointsOnPureGrid'\ncenter = 'emitter'\nsize = 'width'\nspacing = 'width'
         [[evaluator]]\n{evaluator}"
    );
    sandbox.write("a.query.toml", query);
    let features = features(&format!("'LocationQuery', query = 'a.query.toml', pick = '{pick}'"));
    sandbox.write("a.effect.toml", effect_text("[params]\nwidth = 2", &[&features]));
    sandbox
}

#[test]
fn a_query_gets_the_emitters_position_and_parameters_and_its_results_come_best_first() {
    let farthest = "type = 'ScoreDistance'\nfrom = 'emitter - [20, 10, 0]'\nto = 'item'\nmax = 100";
    let sandbox = queried(3, farthest, "in_order");
    sandbox.scene("position = [10, 20, 30]\nrotation = [0, 0, 45]\nscale = 2\nparams = { width = 6 }");
    for (file, options, center, half) in [
        ("a.effect.toml", "", DVec3::ZERO, 1.0),
        ("a.effect.toml", "--param width=4", DVec3::ZERO, 2.0),
        ("a.scene.toml", "", DVec3::new(10.0, 20.0, 30.0), 3.0),
    ] {
        let state = sandbox.components(file, 0.0, options).remove(0);
        assert_eq!(state.live, 2000);
        for particle in state.particles {
            let corner = [[1.0, 1.0, 0.0], [1.0, -1.0, 0.0], [-1.0, 1.0, 0.0]][particle.id as usize % 3];
            assert_close(particle.position(), center + DVec3::from(corner) * half, 1e-4);
        }
    }
}

#[test]
fn a_query_sees_the_level_and_nothing_is_born_where_it_finds_nothing() {
    let sandbox = queried(4, "type = 'TestRaycast'\nfrom = [5, 0, 0]\nto = 'item'\nclear = false", "random");
    sandbox.scene("[[mesh]]\nshape = 'box'\nsize = [1, 1, 1]\nposition = [0, 50, 0]");
    assert_eq!(sandbox.simulate(1.0, "--scene a.scene.toml").spawned, 0);
    sandbox.scene("[[mesh]]\nshape = 'box'\nsize = [0.2, 10, 2]\nposition = [0, 0, -1]");
    for (file, options) in [("a.scene.toml", ""), ("a.effect.toml", "--scene a.scene.toml")] {
        let particles = sandbox.components(file, 0.0, options).remove(0).particles;
        part(&particles, 1.0, |point| point.x == -1.0 && point.y.abs() == 1.0);
        part(&particles, 0.5, |point| point.y == 1.0);
        assert_independent(&particles, |particle| ((particle.id % 2) as f64, particle.position().y));
    }
}

#[test]
fn a_ring_is_filled_by_area_around_its_axis() {
    let particles = born("'LocationRing', radius = 4, hole = 0.5, height = 2, axis = [3, 0, 0]");
    assert_uniform(&particles, 4.0, 16.0, |particle| particle.position().with_x(0.0).length_squared());
    assert_uniform(&particles, -1.0, 1.0, |particle| particle.position().x);
    assert_normals(&particles, |point| point.with_x(0.0).normalize());
}

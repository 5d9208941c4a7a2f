//! The draw list, as a game with a renderer of its own uses it.

use std::collections::BTreeSet;

use glam::Vec3;
use mote_runtime::draw::{
    AttributeType, BlendState, DrawBatch, DrawList, DrawListBuilder, Geometry, InstanceLayout, Material,
    MaterialKind, Phase, ResourceDelta, Texture,
};
use mote_runtime::{Camera, Compute, Effect, EmitterOptions, OnGpu, Runtime, Simulation};

use crate::support::drawing::{FLAT, assert_shows, at, color, effect_of, polygon, size};
use crate::support::{Sandbox, assert_contains, assert_near};

const SPRITES: &str = "{ type = 'Sprites' }";
const TARGET: [u32; 2] = [200, 100];

/// A game that has loaded one effect, with one emitter at the origin.
struct Game {
    sandbox: Sandbox,
    runtime: Runtime,
    effect: Effect,
    simulation: Simulation,
    builder: DrawListBuilder,
    list: DrawList,
}

impl Game {
    fn new(components: &[String]) -> Self {
        Self::in_sandbox(Sandbox::with_images(), components)
    }

    fn in_sandbox(sandbox: Sandbox, components: &[String]) -> Self {
        let runtime = Runtime::builder().plugin_folder(sandbox.path("plugins")).start().unwrap();
        let effect = runtime.load_effect(sandbox.write("a.effect.toml", effect_of(components))).unwrap();
        let mut simulation = effect.simulation();
        simulation.add_emitter(EmitterOptions::at(Vec3::ZERO)).unwrap();
        let builder = DrawListBuilder::new(std::slice::from_ref(&effect)).unwrap();
        Self { sandbox, runtime, effect, simulation, builder, list: DrawList::default() }
    }

    fn load(&self, name: &str, components: &[String]) -> Effect {
        self.runtime.load_effect(self.sandbox.write(name, effect_of(components))).unwrap()
    }

    /// Builds the list of a camera that looks along +Y from this far away.
    fn build(&mut self, distance: f32) -> ResourceDelta {
        self.builder.build(&mut self.simulation, &camera(distance), TARGET, &mut self.list).unwrap();
        self.builder.take_delta()
    }
}

fn camera(distance: f32) -> Camera {
    Camera::new(Vec3::NEG_Y * distance, Vec3::ZERO, 90.0).unwrap()
}

fn material_of<'a>(delta: &'a ResourceDelta, batch: &DrawBatch) -> &'a Material {
    delta.materials.iter().find(|material| material.id == batch.material).unwrap()
}

/// The floats of one attribute of each of a batch's instances.
fn read(list: &DrawList, batch: &DrawBatch, layout: &InstanceLayout, name: &str) -> Vec<Vec<f32>> {
    let (attribute, buffer) = (layout.attribute(name).unwrap(), &list.instance_buffers()[batch.buffer]);
    assert_eq!(buffer.vectors(), layout.vectors as usize);
    let (vectors, floats) =
        (buffer.to_vec(), attribute.offset as usize..(attribute.offset + attribute.kind.floats()) as usize);
    let instances =
        vectors.chunks(buffer.vectors()).skip(batch.instances.start as usize).take(batch.instances.len());
    instances.map(|instance| instance.as_flattened()[floats.clone()].to_vec()).collect()
}

#[test]
fn instances_are_read_by_their_attributes_in_drawing_order() {
    let points = [[0.0, 1.0, 0.0], [1.0, 3.0, 0.0], [-1.0, -2.0, 0.5]];
    let mut game = Game::new(&[at(
        &points,
        &[
            &size(0.5),
            &color([1.0, 0.5, 0.25]),
            "{ type = 'Rotation', angle = 30 }",
            "{ type = 'Material', emission = { value = 1, over_order = [[0, 0], [2, 4]] } }",
            "{ type = 'Sprites', aspect = 2, flip_v = 'always' }",
        ],
    )]);
    let delta = game.build(5.0);
    let [batch] = game.list.batches() else { panic!("{:?}", game.list.batches()) };
    assert_eq!(
        (&batch.geometry, batch.state.blend),
        (&Geometry::Strip { vertices: 4 }, Some(BlendState::OVER))
    );
    assert_eq!((batch.triangles.clone(), game.list.triangles().vertices().len()), (None, 0));

    let layout = &material_of(&delta, batch).shader.layout;
    let read = |name| read(&game.list, batch, layout, name);
    assert_eq!(read("position"), [points[1], points[0], points[2]]);
    assert_eq!((read("size"), read("angle")), (vec![vec![0.5]; 3], vec![vec![30.0]; 3]));
    assert_eq!((read("color"), read("flips")), (vec![vec![1.0, 0.5, 0.25, 1.0]; 3], vec![vec![0.0, 1.0]; 3]));
    assert_eq!(read("material.emission"), [[2.0], [0.0], [4.0]]);
    assert_eq!((layout.constant("aspect"), layout.attribute("aspect")), (Some(2.0), None));
    assert_eq!(layout.attribute("velocity").unwrap().kind, AttributeType::Direction);
}

#[test]
fn a_ribbons_segment_has_the_values_of_both_ends() {
    let points = [[-1.0, 0.0, 0.0], [1.0, 0.0, 0.0]];
    let emission = "{ type = 'Material', emission = { value = 1, over_order = [[0, 1], [1, 3]] } }";
    let mut game = Game::new(&[at(&points, &[&size(0.5), emission, "{ type = 'Ribbon' }"])]);
    let delta = game.build(5.0);
    let batch = &game.list.batches()[0];
    let read = |name| read(&game.list, batch, &material_of(&delta, batch).shader.layout, name).concat();
    assert_eq!([read("from_middle"), read("to_middle")], points);
    assert_eq!([read("from_material.emission"), read("to_material.emission")], [[1.0], [3.0]]);
    assert_near(read("to_across")[2].abs().into(), 0.5, 1e-6);
}

#[test]
fn batches_come_by_phase_and_lights_beside_them() {
    let components =
        [SPRITES, "{ type = 'Light', radius = 2 }", "{ type = 'Decals' }", "{ type = 'Meshes' }"];
    let mut game = Game::new(&components.map(|feature| at(&[[0.0, 0.0, 1.0]], &[feature])));
    game.builder.set_triangles(true);
    let delta = game.build(5.0);
    let (batches, lights) = (game.list.batches(), game.list.lights());
    let summary = |batch: &DrawBatch| {
        (batch.state.phase, batch.triangles.as_ref().map(|indices| indices.len()), batch.casts_shadows)
    };
    assert_eq!(
        batches.iter().map(summary).collect::<Vec<_>>(),
        [(Phase::Opaque, Some(36), true), (Phase::Decal, None, false), (Phase::Blended, Some(6), false)]
    );
    assert_eq!(batches[0].geometry, Geometry::Mesh { mesh: delta.meshes[0].id(), indices: 0..36 });
    assert!(matches!(material_of(&delta, &batches[1]).kind, MaterialKind::Decal(_)));
    assert_eq!(
        lights.iter().map(|light| (light.position, light.radius)).collect::<Vec<_>>(),
        [(Vec3::Z, 2.0)]
    );
    assert_eq!(material_of(&delta, &batches[1]).shader.layout.constant("thickness"), Some(1.0));
    assert!(game.list.shadow_lens().unwrap().frustum().contains(Vec3::Z));
}

#[test]
fn a_scenes_mesh_is_placed_with_its_normals() {
    let sandbox = Sandbox::new();
    let mesh =
        "shape = 'box', size = [2, 4, 1], position = [3, 0, 0], rotation = [0, 0, 90], roughness = 0.25";
    let path = sandbox.write("a.scene.toml", format!("format = 1\nmesh = [{{ {mesh} }}]"));
    let scene = Runtime::builder().start().unwrap().load_scene(path).unwrap();
    let (mut builder, mut list) = (DrawListBuilder::of_scene(&scene).unwrap(), DrawList::default());
    builder.set_triangles(true);
    builder.build(&mut scene.play(0, Default::default()).unwrap(), &camera(9.0), TARGET, &mut list).unwrap();
    assert_eq!(list.triangles().indices().len(), 36);
    assert!(list.instance_buffers()[list.batches()[0].buffer].constant_id().is_some());
    let (center, half) = (Vec3::new(3.0, 0.0, 0.5), Vec3::new(2.0, 1.0, 0.5));
    for (vertex, params) in list.triangles().vertices().iter().zip(list.triangles().params()) {
        let corner = (Vec3::from(vertex.position) - center) / half;
        assert!(corner.abs().abs_diff_eq(Vec3::ONE, 1e-5), "{vertex:?}");
        assert_near(corner.dot(vertex.normal.into()).into(), 1.0, 1e-5);
        assert_eq!(params.roughness, 0.25);
    }
}

#[test]
fn deltas_bring_each_resource_once_and_take_away_what_is_unused() {
    let textured =
        |name: &str| at(&[[0.0; 3]], &[&format!("{{ type = 'Material', texture = '{name}' }}"), SPRITES]);
    let mut game = Game::new(&[textured("quarters.png"), textured("quarters.png"), textured("white.png")]);
    let first = game.build(5.0);
    let id = |name| first.textures.iter().find(|texture| texture.name() == name).unwrap().id();
    assert_eq!(
        first.textures.iter().map(Texture::name).collect::<Vec<_>>(),
        ["quarters.png", "white.png", "builtin:square"]
    );
    assert!(game.build(4.0).is_empty());

    let other = game.load("b.effect.toml", &[textured("quarters.png"), textured("builtin:ring")]);
    game.builder.set_effects(std::slice::from_ref(&other)).unwrap();
    let second = game.builder.take_delta();
    assert_eq!(second.textures.iter().map(Texture::name).collect::<Vec<_>>(), ["builtin:ring"]);
    assert_eq!(second.removed_textures, [id("white.png")]);
    let old_materials: BTreeSet<_> = first.materials.iter().map(|material| material.id).collect();
    assert_eq!(second.removed_materials.into_iter().collect::<BTreeSet<_>>(), old_materials);

    let refusal = game.builder.build(&mut game.simulation, &camera(5.0), TARGET, &mut game.list).unwrap_err();
    assert_contains(&refusal.to_string(), &["another effect"]);
    assert!(game.list.batches().is_empty());

    let last = game.builder.finish();
    assert_eq!(last.removed_textures, [id("quarters.png"), id("builtin:square"), second.textures[0].id()]);
    assert_eq!(last.removed_materials.len(), second.materials.len());
}

#[test]
fn effects_that_fail_to_load_leave_the_builder_as_it_was() {
    let mut game = Game::new(&[at(&[[0.0; 3]], &[SPRITES])]);
    game.build(5.0);
    let before = game.list.batches().to_vec();
    game.sandbox.write("bad.png", "no image");
    let texture =
        |name: &str| at(&[[0.0; 3]], &[&format!("{{ type = 'Material', texture = '{name}' }}"), SPRITES]);
    let broken = game.load("b.effect.toml", &[texture("white.png"), texture("bad.png")]);
    let error = game.builder.set_effects(&[game.effect.clone(), broken]).unwrap_err();
    assert_contains(&error.to_string(), &["b.effect.toml:", "bad.png"]);
    assert!(game.build(5.0).is_empty());
    assert_eq!(game.list.batches(), before);
}

#[test]
fn an_svg_comes_once_for_each_size_that_it_is_seen_at() {
    let sandbox = Sandbox::new();
    sandbox.write("wide.svg", r#"<svg xmlns="http://www.w3.org/2000/svg" width="20" height="10"/>"#);
    let mut game = Game::in_sandbox(
        sandbox,
        &[at(&[[0.0; 3]], &["{ type = 'Material', texture = 'wide.svg' }", SPRITES])],
    );
    game.builder.take_delta();
    // At a depth of one metre, a metre is 100 pixels.
    let sizes = [2.0, 1.9, 0.5, 2.0]
        .map(|distance| game.build(distance).textures.iter().map(Texture::size).collect::<Vec<_>>());
    assert_eq!(sizes, [vec![[128, 64]], vec![], vec![[512, 256]], vec![]]);
}

#[test]
fn each_cameras_list_stands_alone_and_can_go_to_another_thread() {
    let mut game = Game::new(&[at(&[[0.0, -1.0, 0.0], [0.0, 1.0, 0.0]], &[SPRITES])]);
    let lists = [5.0, -5.0].map(|distance| {
        let mut list = DrawList::default();
        game.builder.build(&mut game.simulation, &camera(distance), TARGET, &mut list).unwrap();
        list
    });
    drop(game);
    let first_y = |list: DrawList| list.instance_buffers()[list.batches()[0].buffer].to_vec()[0][1];
    assert_eq!(std::thread::spawn(move || lists.map(first_y)).join().unwrap(), [1.0, -1.0]);
}

#[test]
fn particles_on_a_gpu_are_read_back_into_the_list() {
    let points = [[0.0, 1.0, 0.0], [1.0, -1.0, 0.0]];
    let (mut game, device) = (Game::new(&[at(&points, &[SPRITES])]), Compute::open().unwrap());
    assert!(game.simulation.use_gpu(device.clone(), OnGpu::All).is_empty());
    game.simulation.advance_to(0.1).unwrap();
    let delta = game.build(5.0);
    let batch = &game.list.batches()[0];
    assert_eq!(read(&game.list, batch, &material_of(&delta, batch).shader.layout, "position"), points);
    assert!(device.readbacks() > 0);
}

#[test]
fn a_feature_may_offer_either_revision_alone() {
    let features = ["{ type = 'revisions::First' }", "{ type = 'revisions::Second' }"];
    let components =
        [(-2.0, features[0]), (2.0, features[1])].map(|(x, feature)| at(&[[x, 0.0, 0.0]], &[feature]));
    let mut game = Game::in_sandbox(Sandbox::with_plugins(&["revisions"]), &components);
    game.builder.set_triangles(true);
    let delta = game.build(5.0);
    let [first, second] = game.list.batches() else { panic!("{:?}", game.list.batches()) };
    assert_eq!((first.triangles.clone(), second.triangles.clone()), (None, Some(0..3)));
    assert_eq!(
        read(&game.list, first, &material_of(&delta, first).shader.layout, "position"),
        [[-2.0, 0.0, 0.0]]
    );

    let picture = game.sandbox.picture(&format!("{FLAT} --plugin-dir plugins"));
    let triangle = |x: f32| polygon(&[[x, 0.0], [x + 1.0, 0.0], [x, 1.0]], [1.0; 3]);
    assert_shows(&picture, &[triangle(-2.0), triangle(2.0)]);
}

//! A game's own source: every reader uses it, and reads a file once however many use that.

use std::collections::BTreeMap;
use std::io::{self, Cursor};
use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex};

use image::{ImageFormat, Rgba, RgbaImage};
use mote_runtime::{Camera, Folder, Memory, Projection, Quality, Runtime, Scene, Source, Vec3};

use crate::support::drawing::{at, effect_of, size};
use crate::support::{Sandbox, assert_contains, effect_text, files_in, project};

static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::builder().start().unwrap());

const TRIANGLE: &str = "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1";

/// Counts the reads of each file, and tells mote of no file on disk.
struct Counting {
    files: Box<dyn Source>,
    reads: Mutex<BTreeMap<String, usize>>,
}

impl Counting {
    fn runtime(files: impl Source) -> (Runtime, Arc<Self>) {
        let source = Arc::new(Self { files: Box::new(files), reads: Mutex::default() });
        (RUNTIME.with_source(source.clone()), source)
    }

    /// The reads since the last call.
    fn take(&self) -> BTreeMap<String, usize> {
        std::mem::take(&mut self.reads.lock().unwrap())
    }
}

impl Source for Counting {
    fn size(&self, path: &Path) -> Option<u64> {
        assert!(path.is_relative() && path.iter().all(|name| name != ".." && name != "."), "{path:?}");
        self.files.size(path)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        *self.reads.lock().unwrap().entry(path.display().to_string()).or_default() += 1;
        self.files.read(path)
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        self.files.list(folder)
    }
}

fn png(side: u32, texel: impl Fn(u32, u32) -> [u8; 4]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    RgbaImage::from_fn(side, side, |x, y| Rgba(texel(x, y))).write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}

/// The scene's start, from the front: 10 m square about the origin, with a pixel for each metre.
fn draw(scene: &Scene) -> RgbaImage {
    let camera = Camera::new(Vec3::new(0.0, -10.0, 0.0), Vec3::ZERO, 60.0).unwrap();
    let (mut renderer, mut playback) =
        (scene.renderer([10, 10]).unwrap(), scene.play(0, Quality::High).unwrap());
    renderer.cameras = vec![camera.with_projection(Projection::Orthographic { height: 10.0 }).unwrap()];
    playback.advance_to(0.1).unwrap();
    renderer.render(&mut playback).unwrap();
    RgbaImage::from_raw(10, 10, renderer.capture().unwrap().wait().unwrap().to_srgb8()).unwrap()
}

#[test]
fn an_atlas_is_read_once_for_its_hundred_regions() {
    let color = |column: u32, row: u32| [25 * column as u8, 25 * row as u8, 255, 255];
    let component = |index: u32| {
        let (column, row) = (index % 10, index / 10);
        // Three spellings of one path.
        let texture = ["atlas.png", "ATLAS.png", "../fx/atlas.png"][index as usize % 3];
        let material = format!(
            "{{ type = 'Material', texture = '{texture}', region = [{}, {}, 4, 4] }}",
            4 * column,
            4 * row
        );
        at(&[[column as f32 - 4.5, 0.0, 4.5 - row as f32]], &[&material, &size(1.0), "{ type = 'Sprites' }"])
    };
    let effect = effect_of(&(0..100).map(component).collect::<Vec<_>>());
    let files = Memory::new()
        .with("fx/a.effect.toml", effect.into_bytes())
        .with("fx/atlas.png", png(40, |x, y| color(x / 4, y / 4)));
    let (runtime, source) = Counting::runtime(files);
    let once = BTreeMap::from([("fx/a.effect.toml".to_owned(), 1), ("fx/atlas.png".to_owned(), 1)]);

    assert_eq!(runtime.check("fx/a.effect.toml").unwrap().errors(), 0);
    assert_eq!(source.take(), once);
    let picture = draw(&Scene::of_effect(runtime.load_effect("fx/a.effect.toml").unwrap(), None));
    assert_eq!(source.take(), once);
    for (column, row, pixel) in picture.enumerate_pixels() {
        let mut channels = pixel.0.into_iter().zip(color(column, row));
        assert!(
            channels.all(|(drawn, expected)| drawn.abs_diff(expected) <= 1),
            "{column}, {row}: {pixel:?}"
        );
    }
}

#[test]
fn the_effects_and_the_level_of_a_scene_share_a_model() {
    let effect = |mesh: &str| {
        let features = [
            format!("{{ type = 'LocationMesh', mesh = '{mesh}' }}"),
            format!("{{ type = 'Meshes', mesh = '{mesh}' }}"),
        ];
        effect_text("", &[&format!("{{ type = 'SpawnCount', count = 1 }}, {}", features.join(", "))])
            .into_bytes()
    };
    let scene = "format = 1
        mesh = [{ file = 'a.obj' }, { file = 'A.obj', position = [2, 0, 0] }]
        emitter = [{ effect = 'a.effect.toml' }, { effect = 'fx/b.effect.toml' }, { effect = 'fx/../a.effect.toml' }]";
    let files = Memory::new()
        .with("a.scene.toml", scene.as_bytes())
        .with("a.effect.toml", effect("a.obj"))
        .with("fx/b.effect.toml", effect("../a.obj"))
        .with("a.obj", TRIANGLE.as_bytes())
        .with("a.mtl", b"newmtl a\nmap_Kd a.png")
        .with("a.png", png(2, |_, _| [255; 4]));
    let (runtime, source) = Counting::runtime(files);
    let scene = runtime.load_scene("a.scene.toml").unwrap();
    assert!(scene.inputs().is_empty());
    draw(&scene);
    let mut reads = source.take();
    // The level's triangles are read apart from the model, so that no fault in a material can stop a query.
    assert_eq!(reads.remove("a.obj"), Some(2));
    assert_eq!(reads.into_values().collect::<Vec<_>>(), [1; 5]);

    drop((scene, runtime));
    assert_eq!(Arc::strong_count(&source), 1, "something still holds the load");
}

#[test]
fn a_new_load_sees_a_changed_image() {
    let sandbox = Sandbox::new();
    let material = "{ type = 'Material', texture = 'a.png', region = [0, 0, 2, 2] }";
    let file = sandbox.write(
        "a.effect.toml",
        effect_of(&[at(&[[0.0; 3]], &[material, &size(10.0), "{ type = 'Sprites' }"])]),
    );
    let mut earlier = Vec::new();
    for texel in [[255, 0, 0, 255], [0, 0, 255, 255]] {
        sandbox.write("a.png", png(4, |_, _| texel));
        let scene = Scene::of_effect(RUNTIME.load_effect(&file).unwrap(), None);
        assert_eq!(scene.assets(), [file.clone(), sandbox.path("a.png")]);
        assert_eq!(draw(&scene).get_pixel(5, 5).0, texel);
        earlier.push(scene);
    }
}

#[test]
fn every_sample_gets_all_its_files_from_the_source() {
    let (runtime, source) = Counting::runtime(Folder::new(project("samples")));
    for sample in files_in("samples", ".toml") {
        let report = runtime.check(sample.file_name().unwrap()).unwrap();
        assert_eq!(report.errors(), 0, "{report}");
    }
    let reads = source.take();
    for ending in [".material.toml", ".wgsl", ".obj", ".mtl", ".svg", ".png"] {
        assert!(reads.keys().any(|path| path.ends_with(ending)), "{ending}");
    }
}

#[test]
fn a_source_never_falls_back_on_the_file_system() {
    let sandbox = Sandbox::new();
    let image = sandbox.write("a.png", png(2, |_, _| [255; 4]));
    let effect = sandbox.effect(&format!("{{ type = 'Material', texture = '{}' }}", image.display()));
    let runtime = RUNTIME.with_source(Memory::new().with("a.effect.toml", sandbox.read("a.effect.toml")));
    assert_contains(
        &runtime.check("a.effect.toml").unwrap().to_string(),
        &["a.png", "leads outside its source"],
    );
    assert_contains(&runtime.load_effect(effect).err().unwrap().to_string(), &["leads outside its source"]);
}

#[test]
fn the_godot_importer_reads_through_the_source_and_its_inputs_are_known() {
    let scene = r#"[gd_scene format=3]
[ext_resource type="Texture2D" path="res://ART/red.png" id="1"]
[node name="Sparks" type="CPUParticles2D"]
texture = ExtResource("1")
"#;
    let (sandbox, image) = (Sandbox::new(), png(2, |_, _| [255, 0, 0, 255]));
    let files = [
        ("game/project.godot", &b""[..]),
        ("game/fx/a.tscn", scene.as_bytes()),
        ("game/art/red.png", &image),
    ];
    let memory = files.iter().fold(Memory::new(), |memory, (path, bytes)| memory.with(path, bytes.to_vec()));
    let from_memory = RUNTIME.with_source(memory).import("game/fx/a.tscn", None, "assets").unwrap();
    assert!(from_memory.attachments.iter().map(|file| &file.bytes[..]).eq([&image[..]]));
    assert!(from_memory.inputs.is_empty());

    let [_, scene, image] = files.map(|(path, bytes)| sandbox.write(path, bytes).canonicalize().unwrap());
    let from_disk = RUNTIME.import(scene.to_str().unwrap(), None, "assets").unwrap();
    assert_eq!((from_disk.effect, from_disk.inputs), (from_memory.effect, vec![image, scene]));
}

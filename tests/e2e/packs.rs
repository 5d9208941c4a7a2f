//! Packs: each gives what its files give, and nothing else.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use mote_document::SourceFile;
use mote_runtime::{Folder, Memory, Runtime, Status};

use crate::support::drawing::{BLUE, FLAT, RED, assert_shows, at, effect_of, size, square};
use crate::support::{Sandbox, assert_contains, effect_text, files_in, project};

static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::builder().start().unwrap());

const SMALL: &str = "--time 1.2 --size 48x32";

impl Sandbox {
    /// Packs `file` as `name`, and returns the pack's bytes.
    fn write_pack(&self, file: &str, name: &str) -> Vec<u8> {
        let pack = RUNTIME.pack(self.path(file)).unwrap();
        self.write(name, pack.bytes());
        pack.bytes().to_vec()
    }

    fn copy_folder(&self, from: &Path, to: &str) {
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            let name = format!("{to}/{}", entry.file_name().display());
            if entry.path().is_dir() {
                self.copy_folder(&entry.path(), &name);
            } else {
                self.write(&name, fs::read(entry.path()).unwrap());
            }
        }
    }

    /// The bytes of the PNG file that `mote render` writes.
    fn rendered(&self, arguments: &str) -> Vec<u8> {
        self.run(&format!("render {arguments} -o out.png")).succeeds();
        self.read("out.png")
    }
}

/// A sandbox with `NAME.motepack` for each sample with one of these endings, and none of their files.
fn packed_samples(endings: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_folder(&project("samples"), "samples");
    for sample in endings.iter().flat_map(|ending| files_in("samples", ending)) {
        let name = sample.file_name().unwrap().display();
        sandbox.write_pack(&format!("samples/{name}"), &pack_name(&sample));
    }
    fs::remove_dir_all(sandbox.path("samples")).unwrap();
    sandbox
}

fn pack_name(sample: &Path) -> String {
    format!("{}.motepack", sample.file_stem().unwrap().display())
}

fn assert_samples_render_as_their_files(ending: &str) {
    let (packs, files) = (packed_samples(&[ending]), Sandbox::new());
    files.copy_folder(&project("samples"), ".");
    for sample in files_in("samples", ending) {
        let name = sample.file_name().unwrap().display();
        let from_pack = packs.rendered(&format!("{} {SMALL}", pack_name(&sample)));
        assert!(from_pack == files.rendered(&format!("{name} {SMALL}")), "{name}");
    }
}

#[test]
fn every_sample_effect_renders_from_its_pack_as_from_its_files() {
    assert_samples_render_as_their_files(".effect.toml");
}

#[test]
fn every_sample_scene_renders_from_its_pack_as_from_its_files() {
    assert_samples_render_as_their_files(".scene.toml");
}

#[test]
fn every_sample_query_answers_from_its_pack_as_from_its_files() {
    let (packs, files) = (packed_samples(&[".query.toml", ".scene.toml"]), Sandbox::new());
    files.copy_folder(&project("samples"), ".");
    for sample in files_in("samples", ".query.toml") {
        let scene = SourceFile::read(&sample).unwrap().mentioned_scenes().next();
        let scene = scene.unwrap_or(project("samples/fort.scene.toml"));
        let [query, level] = [&sample, &scene].map(|file| file.file_name().unwrap().display());
        let expected = files.run(&format!("query {query} --scene {level} --json")).json();
        assert!(expected["generated"].as_u64().unwrap() > 0);
        let arguments = format!("query {} --scene {} --json", pack_name(&sample), pack_name(&scene));
        assert_eq!(packs.run(&arguments).json(), expected, "{query}");
    }
}

/// A scene in `ROOT/game/levels`, whose files name others by `..`, in another letter case and with backslashes. Some
/// are read only for drawing, and one is missing.
fn write_untidy_scene(sandbox: &Sandbox, root: &str) -> String {
    let write = |name: &str, text: &str| sandbox.write(&format!("{root}/{name}"), text);
    let image = |name: &str, texel| {
        write(name, "");
        sandbox.write_image(&format!("{root}/{name}"), [2, 2], |_, _| texel);
    };
    image("art/Wall.png", [0, 255, 0, 255]);
    image("art/linked image.png", [255, 0, 0, 255]);
    write(
        "art/card.svg",
        "<svg xmlns='http://www.w3.org/2000/svg' width='2' height='2'><image href='linked%20image.png'/></svg>",
    );
    write("game/models/wall.mtl", "newmtl wall\nmap_Kd ..\\..\\ART\\wall.png");
    write(
        "game/models/wall.obj",
        "mtllib WALL.mtl ../../../../gone.mtl\nusemtl wall\nv -2 -1 -1\nv 0 -1 -1\nv 0 1 -1\nvt 0 0\nf 1/1 2/1 3/1",
    );
    let material = "{ type = 'Material', texture = '../../art/card.svg', lit = false }";
    write(
        "game/fx/card.effect.toml",
        &effect_of(&[at(&[[1.0, 0.0, 0.0]], &[material, "{ type = 'Sprites' }"])]),
    );
    write(
        "game/levels/a.scene.toml",
        "format = 1\nmesh = [{ file = '../Models/wall.obj' }]\nemitter = [{ effect = '../fx/card.effect.toml' }]",
    );
    format!("{root}/game/levels/a.scene.toml")
}

#[test]
fn a_pack_holds_files_that_are_named_untidily_or_read_late() {
    let sandbox = Sandbox::new();
    let scene = write_untidy_scene(&sandbox, "work");
    let pack = RUNTIME.pack(sandbox.path(&scene)).unwrap();
    assert_contains(&pack.report().to_string(), &["gone.mtl", "is missing"]);
    let mut packed: Vec<_> =
        pack.inputs().iter().filter(|path| path.is_file()).map(|path| path.file_name().unwrap()).collect();
    packed.sort();
    let all = [
        "Wall.png",
        "a.scene.toml",
        "card.effect.toml",
        "card.svg",
        "linked image.png",
        "wall.mtl",
        "wall.obj",
    ];
    assert_eq!(packed, all);
    assert_eq!(RUNTIME.load_scene(sandbox.path(&scene)).unwrap().inputs(), pack.inputs());

    let expected = sandbox.rendered(&format!("{scene} {FLAT}"));
    let picture = sandbox.open("out.png");
    assert!([0, 1].iter().all(|&channel| {
        picture.pixels().any(|pixel| pixel[channel] > 50 && pixel[1 - channel] < pixel[channel])
    }));
    sandbox.write("a.motepack", pack.bytes());
    fs::remove_dir_all(sandbox.path("work")).unwrap();
    assert!(sandbox.rendered(&format!("a.motepack {FLAT}")) == expected);
    sandbox.run("check a.motepack").succeeds();
    assert_eq!(
        RUNTIME.load_scene(sandbox.path("a.motepack")).unwrap().inputs(),
        [sandbox.path("a.motepack")]
    );
}

#[test]
fn the_same_files_give_the_same_bytes_wherever_they_lie() {
    let sandbox = Sandbox::new();
    let bytes = sandbox.write_pack(&write_untidy_scene(&sandbox, "first"), "a.motepack");
    assert!(sandbox.write_pack(&write_untidy_scene(&sandbox, "second/deeper"), "b.motepack") == bytes);
    assert!(sandbox.write_pack("a.motepack", "c.motepack") == bytes);
    let in_folder = RUNTIME.with_source(Folder::new(sandbox.path("first")));
    assert!(in_folder.pack("game/levels/a.scene.toml").unwrap().bytes() == bytes);
    let text = String::from_utf8_lossy(&bytes);
    assert!(["first", "game", "levels"].iter().all(|folder| !text.contains(folder)));
}

#[test]
fn a_file_that_is_named_by_an_absolute_path_comes_from_the_pack() {
    let sandbox = Sandbox::new();
    let material = format!("{{ type = 'Material', texture = '{}' }}", sandbox.path("a.png").display());
    sandbox.write(
        "fx/a.effect.toml",
        effect_of(&[at(&[[0.0; 3]], &[&material, &size(1.0), "{ type = 'Sprites' }"])]),
    );
    sandbox.write_image("a.png", [2, 2], |_, _| [255, 0, 0, 255]);
    sandbox.write_pack("fx/a.effect.toml", "a.motepack");
    sandbox.write_image("a.png", [2, 2], |_, _| [0, 255, 0, 255]);
    sandbox.rendered(&format!("a.motepack {FLAT}"));
    assert_shows(&sandbox.open("out.png"), &[square([0.0, 0.0], 1.0, RED)]);
}

#[test]
fn packs_with_equal_inner_paths_are_not_confused() {
    let sandbox = Sandbox::new();
    let material = "{ type = 'Material', texture = 'a.png' }";
    sandbox.write(
        "a.effect.toml",
        effect_of(&[at(&[[0.0; 3]], &[material, &size(1.0), "{ type = 'Sprites' }"])]),
    );
    for (name, texel) in [("red.motepack", [255, 0, 0, 255]), ("blue.motepack", [0, 0, 255, 255])] {
        sandbox.write_image("a.png", [2, 2], |_, _| texel);
        sandbox.write_pack("a.effect.toml", name);
    }
    sandbox.write(
        "a.scene.toml",
        "format = 1\nemitter = [{ effect = 'red.motepack', position = [-1, 0, 0] }, { effect = 'blue.motepack', position = [1, 0, 0] }]",
    );
    sandbox.write_pack("a.scene.toml", "both.motepack");
    for file in ["a.scene.toml", "both.motepack"] {
        sandbox.rendered(&format!("{file} {FLAT}"));
        assert_shows(
            &sandbox.open("out.png"),
            &[square([-1.0, 0.0], 1.0, RED), square([1.0, 0.0], 1.0, BLUE)],
        );
    }
}

#[test]
fn a_game_loads_each_kind_from_bytes() {
    let pack = |name: &str| RUNTIME.pack(project("samples").join(name)).unwrap().bytes().to_vec();
    let (effect, scene, query) =
        (pack("shatter.effect.toml"), pack("fort.scene.toml"), pack("cover.query.toml"));

    let (packed, loose) = (
        RUNTIME.load_packed_effect(&effect).unwrap(),
        RUNTIME.load_effect(project("samples/shatter.effect.toml")).unwrap(),
    );
    assert!(packed.components().eq(loose.components()) && packed.assets().is_empty());
    let level = RUNTIME.load_packed_scene(&scene).unwrap().level().unwrap().clone();
    assert_eq!(
        level.triangles(),
        RUNTIME.load_level(project("samples/fort.scene.toml")).unwrap().triangles()
    );
    assert!(RUNTIME.load_packed_query(&query).unwrap().request(level).run().unwrap().generated() > 0);

    let error = RUNTIME.load_packed_effect(&query).err().unwrap();
    assert_contains(&error.to_string(), &["is a query, but an effect is needed"]);
    let in_memory = RUNTIME.with_source(Memory::new().with("fx/a.motepack", effect));
    assert_eq!(in_memory.load_effect("fx/a.motepack").unwrap().path(), Path::new("fx/a.motepack"));
}

#[test]
fn a_damaged_pack_is_refused_by_every_command() {
    let sandbox = Sandbox::new();
    sandbox.effect("{ type = 'SpawnCount', count = 3 }");
    let mut bytes = sandbox.write_pack("a.effect.toml", "a.motepack");
    sandbox.run("simulate a.motepack --time 1 --json").succeeds().prints(&["\"live\""]);
    sandbox.write("short.motepack", &bytes[..bytes.len() / 2]);
    sandbox.write("text.motepack", sandbox.read("a.effect.toml"));
    *bytes.iter_mut().rev().skip(4).find(|byte| **byte == b'3').unwrap() = b'4';
    sandbox.write("changed.motepack", &bytes);
    assert_eq!(RUNTIME.load_packed_effect(&bytes).err().unwrap().status(), Status::InvalidInput);
    for (file, cause) in
        [("short.motepack", "cut short"), ("text.motepack", "no mote pack"), ("changed.motepack", "checksum")]
    {
        for command in [
            "check",
            "simulate --time 1",
            "render -o a.png",
            "query",
            "simulate a.effect.toml --time 1 --scene",
        ] {
            sandbox.run(&format!("{command} {file}")).exits(1).says(&[file, cause]);
        }
    }
}

/// A pack of one file and no links, made by the manual and not by mote.
fn pack_by_hand(name: &str, content: &str) -> Vec<u8> {
    let number = |number: usize| (number as u32).to_le_bytes();
    let length = 20 + 16 + name.len() + content.len() + 4;
    let header = [&b"MOTEPACK"[..], &number(1), &number(length), &number(1)].concat();
    let entry =
        [&number(name.len()), name.as_bytes(), &number(0), &number(content.len()), &number(0)].concat();
    let bytes = [&header, &entry, content.as_bytes()].concat();
    let step = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xedb8_8320);
    let crc = !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step));
    [&bytes[..], &crc.to_le_bytes()].concat()
}

#[test]
fn no_path_leads_out_of_a_pack() {
    let sandbox = Sandbox::new();
    sandbox.write_image("a.png", [2, 2], |_, _| [255; 4]);
    let check = |name: &str, texture: &str| {
        let effect = effect_text("", &[&format!("{{ type = 'Material', texture = '{texture}' }}")]);
        sandbox.write("a.motepack", pack_by_hand(name, &effect));
        sandbox.run("check a.motepack")
    };
    check("a.effect.toml", "builtin:smoke").succeeds();
    check("../a.effect.toml", "builtin:smoke").exits(1).says(&["a.motepack", "leads outside the pack"]);
    check("a.effect.toml", "a.png").exits(1).says(&["there is no image file"]);
    for texture in ["../a.png", "b/../../a.png", sandbox.path("a.png").to_str().unwrap()] {
        check("a.effect.toml", texture).exits(1).says(&[texture, "leads outside the pack"]);
    }
}

#[test]
fn a_file_with_an_error_is_not_packed() {
    let sandbox = Sandbox::new();
    let effect = sandbox.effect("{ type = 'Material', texture = 'absent.png' }");
    assert_contains(&RUNTIME.pack(effect).err().unwrap().to_string(), &["a.effect.toml", "absent.png"]);
}

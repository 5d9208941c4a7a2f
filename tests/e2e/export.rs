//! Formats, transparency, split and interrupted runs, and starting from a sample.

use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

use image::RgbaImage;

use crate::support::drawing::*;
use crate::support::pictures::assert_light;
use crate::support::{MOTE, Ran, Sandbox, assert_near, files_in, project};

const SPRITES: &str = "{ type = 'Sprites' }";
const ADDITIVE: &str = "{ type = 'Material', texture = 'white.png', blend = 'additive' }";

fn tint(color: [f64; 4]) -> String {
    format!("{{ type = 'Color', color = {color:?} }}")
}

/// Squares of 2 m: added light at x = −3, a half-clear one at 0, and both at 3.
fn squares() -> Sandbox {
    let sandbox = Sandbox::with_images();
    let components = [
        at(&[[0.0; 3], [3.0, 0.0, 0.0]], &[SOLID, &tint([0.0, 0.4, 0.8, 0.5]), &size(2.0), SPRITES]),
        at(&[[-3.0, 0.0, 0.0], [3.0, 0.0, 0.0]], &[ADDITIVE, &color([0.5, 0.1, 0.0]), &size(2.0), SPRITES]),
    ];
    sandbox.write("a.effect.toml", effect_of(&components));
    sandbox
}

/// Places in [`squares`], with their premultiplied light.
const SQUARES: [([f32; 2], [f64; 4]); 4] = [
    ([-3.0, 0.0], [0.5, 0.1, 0.0, 0.0]),
    ([0.0, 0.0], [0.0, 0.2, 0.4, 0.5]),
    ([3.0, 0.0], [0.5, 0.3, 0.4, 0.5]),
    ([0.0, 2.0], [0.0; 4]),
];

/// One whose `a.effect.toml` is the campfire.
pub fn campfire() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run("new effect a --from campfire").succeeds();
    sandbox
}

/// Rows from the top.
pub fn open_exr(sandbox: &Sandbox, name: &str) -> Vec<Vec<[f32; 4]>> {
    let image = exr::prelude::read_first_rgba_layer_from_file(
        sandbox.path(name),
        |size, _| vec![vec![[0.0; 4]; size.width()]; size.height()],
        |rows, place, pixel: (f32, f32, f32, f32)| rows[place.y()][place.x()] = pixel.into(),
    );
    image.unwrap().layer_data.channel_data.pixels
}

/// The greatest difference of a channel.
pub fn difference(one: &RgbaImage, other: &RgbaImage) -> u8 {
    assert_eq!(one.dimensions(), other.dimensions());
    one.iter().zip(other.iter()).map(|(one, other)| one.abs_diff(*other)).max().unwrap()
}

/// Lays it over a grey in sRGB, as image editors do.
fn laid_over(picture: &RgbaImage, grey: u8) -> RgbaImage {
    let mut result = picture.clone();
    for pixel in result.pixels_mut() {
        let alpha = f32::from(pixel[3]) / 255.0;
        pixel.0 = pixel.0.map(|own| (alpha * f32::from(own) + (1.0 - alpha) * f32::from(grey)).round() as u8);
        pixel[3] = 255;
    }
    result
}

fn linear(byte: u8) -> f64 {
    let level = f64::from(byte) / 255.0;
    if level <= 0.04045 { level / 12.92 } else { ((level + 0.055) / 1.055).powf(2.4) }
}

/// The names in a folder, hidden ones too, in order.
fn names_in(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(sandbox.path(folder)).into_iter().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn laid_over_black_a_transparent_picture_is_the_render_on_black() {
    let sandbox = campfire();
    for finish in ["", "--bloom 0.5 --tone-map aces --exposure 1"] {
        let render = |background| {
            sandbox.picture(&format!("--time 2 --size 64x96 {finish} --background {background}"))
        };
        let (clear, on_black) = (render("transparent"), render("#000000"));
        assert!(clear.pixels().filter(|pixel| (1..255).contains(&pixel[3])).count() > 500);
        assert!(difference(&laid_over(&clear, 0), &on_black) <= 2, "{finish}");
    }
}

#[test]
fn smoke_has_no_dark_fringe_on_white() {
    let sandbox = Sandbox::new();
    let smoke = "{ type = 'Material', texture = 'builtin:dot' }";
    for (light, level) in [(1.0, 255), (0.215_861, 128)] {
        let features = [smoke, &tint([light, light, light, 0.7]), &size(4.0), SPRITES];
        let components = [at(&[[-1.0, 0.0, 0.0], [0.5, 0.0, 0.0]], &features)];
        let clear = sandbox.draw(&components, &format!("{FLAT} --background transparent"));
        assert!(clear.pixels().filter(|pixel| (1..100).contains(&pixel[3])).count() > 500);
        // No part is darker than the smoke itself, and the rim fades to white.
        for (own, on_white) in clear.pixels().zip(laid_over(&clear, 255).pixels()) {
            assert!(on_white[0] >= (level - 1).max(254 - own[3].min(254)), "{own:?}");
        }
    }
}

#[test]
fn premultiplied_colours_hold_added_and_covering_light_in_one_texture() {
    let picture = squares().picture(&format!("{FLAT} --alpha premultiplied"));
    for (place, [red, green, blue, alpha]) in SQUARES {
        assert_light(&picture, pixel_at(place), [red, green, blue]);
        assert_near(picture[pixel_at(place)][3].into(), 255.0 * alpha, 0.6);
    }
}

#[test]
fn laid_over_a_colour_in_linear_light_a_premultiplied_picture_is_the_render_on_it() {
    let sandbox = campfire();
    let render = |options| sandbox.picture(&format!("--time 2 --size 64x96 {options}"));
    let (texture, on_colour) = (render("--alpha premultiplied"), render("--background #4080c0"));
    assert!(texture.pixels().filter(|pixel| pixel[0] > pixel[3].saturating_add(30)).count() > 100);
    for (x, y, pixel) in texture.enumerate_pixels() {
        let clear = 1.0 - f64::from(pixel[3]) / 255.0;
        for (channel, behind) in [0x40, 0x80, 0xc0].into_iter().enumerate() {
            let light = (linear(pixel[channel]) + clear * linear(behind)).min(1.0);
            assert_near(linear(on_colour[(x, y)][channel]), light, 0.012);
        }
    }
}

#[test]
fn multiply_blending_warns_only_where_it_is_lost() {
    let sandbox = Sandbox::new();
    sandbox.effect(&at(&[[0.0; 3]], &["{ type = 'Material', blend = 'multiply' }", SPRITES]));
    let run = |options: &str| sandbox.run(&format!("{options} a.effect.toml -o a.png --size 8x8")).succeeds();
    for options in ["render --background transparent", "render --alpha premultiplied", "bake --grid 1x1"] {
        run(options).says(&["warning", "`c0`", "multiply"]);
    }
    assert_eq!(run("render --background #ffffff").stderr, "");
}

#[test]
fn an_exr_holds_linear_premultiplied_light_above_white() {
    let sandbox = squares();
    let render = format!("render a.effect.toml {FLAT} --exposure 3 --background transparent -o");
    sandbox.run(&format!("{render} a.exr")).succeeds();
    let rows = open_exr(&sandbox, "a.exr");
    assert_eq!((rows[0].len(), rows.len()), (200, 100));
    for (place, light) in SQUARES {
        let (x, y) = pixel_at(place);
        for (channel, factor) in [8.0, 8.0, 8.0, 1.0].into_iter().enumerate() {
            assert_near(rows[y as usize][x as usize][channel].into(), factor * light[channel], 0.01);
        }
    }
    sandbox.run(&format!("{render} out/%02d.exr --duration 1 --fps 2")).succeeds();
    assert_eq!(names_in(&sandbox, "out"), ["00.exr", "01.exr"]);
    assert!(sandbox.read("out/01.exr") == sandbox.read("a.exr"));
}

#[test]
fn a_format_refuses_what_it_cannot_hold() {
    let sandbox = squares();
    for (options, message) in [
        ("a.exr --duration 1", "f_%04d.exr"),
        ("a.exr --alpha straight", "always premultiplied"),
        ("a.gif --alpha premultiplied", "no partial transparency"),
        ("%d.gif", "must end in .png or .exr"),
        ("a.bmp", "must end in .png"),
        ("%d.png --duration 1 --fps 4 --frames 2..5", "0..4"),
    ] {
        sandbox.run(&format!("render a.effect.toml -o {options}")).exits(2).says(&[message]);
    }
}

/// The frames of a video, which must be of this size.
fn decode(sandbox: &Sandbox, name: &str, [width, height]: [u32; 2]) -> Vec<RgbaImage> {
    // ffmpeg's own decoder of VP9 drops alpha.
    let decoder = if name.ends_with(".webm") { "-c:v libvpx-vp9" } else { "" };
    let arguments = format!("-v error {decoder} -i {name} -r 4 -f rawvideo -pix_fmt rgba -");
    let output =
        Command::new("ffmpeg").args(arguments.split_whitespace()).current_dir(sandbox.path("")).output();
    let frames = output.expect("this test needs ffmpeg").stdout;
    frames
        .chunks((4 * width * height) as usize)
        .map(|frame| RgbaImage::from_raw(width, height, frame.to_vec()).unwrap())
        .collect()
}

#[test]
fn each_video_has_the_frames_colours_and_alpha_of_the_pictures() {
    let sandbox = squares();
    let moving = [SOLID, &velocity([8.0, 0.0, 0.0]), "{ type = 'Motion' }", SPRITES];
    let more = format!("[[component]]\nname = 'mover'\nfeatures = [{}]", at(&[[-4.0, 0.0, -1.8]], &moving));
    sandbox.write("a.effect.toml", [sandbox.read("a.effect.toml"), more.into()].concat());
    let render = |output: &str| {
        sandbox.run(&format!("render a.effect.toml {FLAT} --duration 1 --fps 4 -o {output}")).succeeds()
    };
    render("clear/%d.png --background transparent");
    render("black/%d.png");
    for (name, folder, tolerance) in
        [("a.mkv", "clear", 0), ("a.mov", "clear", 3), ("a.webm", "clear", 6), ("a.mp4", "black", 6)]
    {
        let ran = render(&format!("{name} --background transparent"));
        assert_eq!(ran.stderr.contains("no transparency"), folder == "black");
        let frames = decode(&sandbox, name, [200, 100]);
        assert_eq!(frames.len(), 4, "{name}");
        for (index, frame) in frames.iter().enumerate() {
            let picture = sandbox.open(&format!("{folder}/{index}.png"));
            for place in SQUARES.map(|(place, _)| place).into_iter().chain([[2.0 * index as f32 - 4.0, -1.8]])
            {
                let (own, expected) = (frame[pixel_at(place)].0, picture[pixel_at(place)].0);
                let is_near = (0..4).all(|channel| own[channel].abs_diff(expected[channel]) <= tolerance);
                assert!(is_near, "{name}, frame {index}: {own:?} is not {expected:?}");
            }
        }
    }
}

#[test]
fn a_video_may_have_odd_sides() {
    let sandbox = squares();
    for (name, size) in [("a.mp4", [34, 18]), ("a.webm", [33, 17]), ("a.mov", [33, 17])] {
        sandbox
            .run(&format!("render a.effect.toml --size 33x17 --duration 0.5 --fps 4 -o {name}"))
            .succeeds();
        assert_eq!(decode(&sandbox, name, size).len(), 2);
    }
}

#[test]
#[cfg(unix)]
fn a_missing_or_failing_ffmpeg_is_explained_and_leaves_the_old_file() {
    use std::os::unix::fs::PermissionsExt;
    let sandbox = squares();
    sandbox.write("out/a.mp4", "old");
    let render = || {
        Ran::of(
            sandbox
                .command("render a.effect.toml --size 8x8 --duration 0.1 -o out/a.mp4")
                .env("PATH", sandbox.path("bin")),
        )
    };
    render().exits(1).says(&["cannot start ffmpeg", "numbered frames"]);
    let mock = sandbox.write("bin/ffmpeg", "#!/bin/sh\necho 'Unknown encoder' >&2\nexit 8\n");
    fs::set_permissions(mock, fs::Permissions::from_mode(0o755)).unwrap();
    render().exits(1).says(&["out/a.mp4", "Unknown encoder"]);
    assert_eq!((sandbox.read("out/a.mp4"), names_in(&sandbox, "out").len()), (b"old".to_vec(), 1));
}

#[test]
#[cfg(unix)]
fn the_recipe_for_gnu_parallel_gives_the_bytes_of_one_run() {
    let page = fs::read_to_string(project("docs/export.md")).unwrap();
    let mut blocks = page.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
    let recipe = blocks.find(|block| block.contains("parallel ")).unwrap();
    let sandbox = Sandbox::new();
    sandbox.run("new effect fire --from campfire").succeeds();
    let folder = std::path::Path::new(MOTE).parent().unwrap().display();
    let mut shell = Command::new("sh");
    shell.envs(sandbox.command("").get_envs().filter_map(|(name, value)| Some((name, value?))));
    shell
        .env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()))
        .env("PARALLEL_HOME", sandbox.path(""));
    Ran::of(shell.args(["-ec", recipe]).current_dir(sandbox.path(""))).succeeds();

    sandbox
        .run("render fire.effect.toml --duration 2 --fps 15 --size 128x128 -o whole/f_%04d.png")
        .succeeds();
    let names: Vec<_> = (0..30).map(|frame| format!("f_{frame:04}.png")).collect();
    assert_eq!(names_in(&sandbox, "out"), names);
    for name in names {
        assert!(sandbox.read(&format!("out/{name}")) == sandbox.read(&format!("whole/{name}")), "{name}");
    }
}

/// Starts `mote`, and kills it once the process with this id has come so far.
fn kill_when(sandbox: &Sandbox, arguments: &str, mut has_come_far: impl FnMut(u32) -> bool) {
    let mut command = sandbox.command(arguments);
    let mut child = command.env("TMPDIR", sandbox.path("")).stdout(Stdio::null()).spawn().unwrap();
    while !has_come_far(child.id()) {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(Duration::from_millis(2));
    }
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
}

#[test]
#[cfg(target_os = "linux")]
fn a_killed_run_leaves_only_whole_frames_and_can_be_resumed() {
    let sandbox = campfire();
    let render = "render a.effect.toml --size 48x48 --camera 0,-4,1 --look-at 0,0,1 --duration 9000 -o";
    kill_when(&sandbox, &format!("{render} out/%06d.png"), |_| names_in(&sandbox, "out").len() >= 3);
    let done = names_in(&sandbox, "out").len();
    let names = |count| (0..count).map(|frame| format!("{frame:06}.png")).collect::<Vec<_>>();
    assert_eq!(names_in(&sandbox, "out"), names(done));

    let frames = format!("--frames 0..{}", done + 3);
    sandbox.run(&format!("{render} out/%06d.png {frames} --skip-existing")).succeeds();
    sandbox.run(&format!("{render} whole/%06d.png {frames}")).succeeds();
    for name in names(done + 3) {
        assert!(sandbox.read(&format!("out/{name}")) == sandbox.read(&format!("whole/{name}")), "{name}");
    }
    for format in ["apng", "gif", "mkv"] {
        kill_when(&sandbox, &format!("{render} {format}/a.{format}"), |_| sandbox.path(format).exists());
        assert_eq!(names_in(&sandbox, format), [""; 0]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn memory_does_not_grow_with_the_frames() {
    let sandbox = Sandbox::new();
    let looks = [
        "{ type = 'Material', blend = 'additive' }",
        "{ type = 'Material', lit = true }",
        "{ type = 'Text', number = 7 }",
    ];
    let components = looks.map(|look| at(&[[0.0; 3]], &[look, SPRITES]));
    sandbox.write(
        "a.effect.toml",
        effect_of(
            &[&components[..], &[at(&[[2.0, 0.0, 0.0]], &["{ type = 'Meshes' }, { type = 'Light' }"])]]
                .concat(),
        ),
    );
    let mut peaks = Vec::new();
    kill_when(
        &sandbox,
        &format!("render a.effect.toml -o %d.png --duration 9000 --bloom 1 {FLAT}"),
        |process| {
            if sandbox.path(["10.png", "70.png"][peaks.len()]).exists() {
                let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap();
                peaks.push(
                    status
                        .split("VmHWM:")
                        .nth(1)
                        .unwrap()
                        .split_whitespace()
                        .next()
                        .unwrap()
                        .parse::<u32>()
                        .unwrap(),
                );
            }
            peaks.len() == 2
        },
    );
    // Sixty of these pictures take 9,375 KiB.
    assert!(peaks[1] < peaks[0] + 6000, "{peaks:?} KiB");
}

#[test]
fn only_skip_existing_leaves_a_file_alone() {
    let sandbox = squares();
    for (output, file) in [("%d.png", "1.png"), ("a.gif", "a.gif")] {
        sandbox.write(file, "old");
        let render = format!("render a.effect.toml --size 8x8 --duration 1 --fps 3 -o {output}");
        sandbox.run(&format!("{render} --skip-existing")).succeeds().prints(&[output]);
        assert_eq!(sandbox.read(file), b"old");
        assert!(sandbox.path("0.png").exists() && sandbox.path("2.png").exists());
        sandbox.run(&render).succeeds();
        assert!(sandbox.read(file) != b"old");
    }
}

#[test]
fn every_sample_can_be_started_from_with_its_assets() {
    let sandbox = Sandbox::new();
    for kind in ["effect", "scene", "query"] {
        let ending = format!(".{kind}.toml");
        for path in files_in("samples", &ending) {
            let sample = path.file_name().unwrap().to_str().unwrap().trim_end_matches(&ending);
            let own = format!("{sample}-{kind}/mine");
            sandbox.run(&format!("new {kind} {own} --from {sample}")).succeeds().prints(&[&own]);
            assert!(sandbox.read(&format!("{own}{ending}")) == fs::read(&path).unwrap(), "{sample}");
            assert_eq!(sandbox.run(&format!("check {own}{ending}")).succeeds().stderr, "");
        }
    }
}

#[test]
fn starting_from_a_sample_replaces_nothing() {
    let sandbox = Sandbox::new();
    sandbox.run("new effect a --from campfir").exits(1).says(&["campfire"]);
    let first = sandbox.run("new scene a --from night").succeeds();
    // The second shares the assets of the first.
    assert_eq!(sandbox.run("new scene b --from night").succeeds().stdout, "b.scene.toml\n");
    let asset = first.stdout.lines().nth(1).unwrap();
    sandbox.write(asset, "mine");
    sandbox.run("new scene c --from night").exits(1).says(&[asset, "exists already"]);
    assert!(sandbox.read(asset) == b"mine" && !sandbox.path("c.scene.toml").exists());
}

//! Framing, animations and files.

use std::fs::{self, File};
use std::io::BufReader;

use image::AnimationDecoder;
use image::codecs::png::PngDecoder;

use crate::support::pictures::{STRAIGHT_ON, lit_bounds};
use crate::support::{Ran, Sandbox, project};

/// A square that crosses the picture at 2 m/s.
fn moving_square() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write_image("white.png", [1, 1], |_, _| [255; 4]);
    sandbox.effect(
        "{ type = 'SpawnCount' }, { type = 'VelocityDirectional', direction = [1, 0, 0], speed = 2 }, { type = 'Motion' },
         { type = 'Material', texture = 'white.png' }, { type = 'Sprites' }",
    );
    sandbox
}

#[test]
fn an_apng_has_its_frames_at_their_times() {
    let sandbox = moving_square();
    let ran = sandbox
        .run(&format!("render a.effect.toml -o out/a.png --start 0.5 --duration 1 --fps 4 {STRAIGHT_ON}"));
    assert_eq!((ran.status, ran.stdout.as_str(), ran.stderr.as_str()), (Some(0), "out/a.png\n", ""));
    let decoder = PngDecoder::new(BufReader::new(File::open(sandbox.path("out/a.png")).unwrap())).unwrap();
    let frames = decoder.apng().unwrap().into_frames().collect_frames().unwrap();
    assert_eq!(
        frames.iter().map(|frame| lit_bounds(frame.buffer())[0]).collect::<Vec<_>>(),
        [110, 120, 130, 140]
    );
    assert!(frames.iter().all(|frame| frame.delay().numer_denom_ms() == (250, 1)));
}

#[test]
fn a_gif_keeps_its_speed() {
    let sandbox = moving_square();
    sandbox.run(&format!("render a.effect.toml -o a.gif --duration 0.2 --fps 30 {STRAIGHT_ON}")).succeeds();
    let decoder = gif::DecodeOptions::new().read_info(File::open(sandbox.path("a.gif")).unwrap()).unwrap();
    assert_eq!(decoder.into_iter().map(|frame| frame.unwrap().delay).collect::<Vec<_>>(), [3, 4, 3, 3, 4, 3]);
    sandbox.run("render a.effect.toml -o a.gif --fps 60").exits(2).says(&["50 fps"]);
}

#[test]
fn the_whole_animation_is_framed_whatever_part_is_drawn() {
    let sandbox = moving_square();
    let render = "render a.effect.toml --duration 2 --fps 2 --size 200x100 -o";
    sandbox.run(&format!("{render} all/%02d.png")).succeeds();
    sandbox.run(&format!("{render} part/%02d.png --frames 2..3")).succeeds();
    assert_eq!(fs::read_dir(sandbox.path("part")).unwrap().count(), 1);
    assert!(sandbox.read("part/02.png") == sandbox.read("all/02.png"));
    // The square's way fills 94% of the width.
    assert_eq!(
        (lit_bounds(&sandbox.open("all/00.png"))[0], lit_bounds(&sandbox.open("all/03.png"))[2]),
        (6, 194)
    );
}

#[test]
fn a_flash_is_framed_and_played_to_its_end_and_an_empty_picture_gets_a_warning() {
    let sandbox = Sandbox::new();
    let flash = "{ type = 'SpawnCount' }, { type = 'Lifetime', seconds = 0.25 }, { type = 'LocationOffset', offset = [0, 0, 50] }, { type = 'Sprites' }";
    sandbox.write("a.effect.toml", crate::support::effect_text("duration = 0.01", &[flash]));
    assert!(sandbox.picture("--size 32x32 --duration 100 --frames 0..1")[(16, 16)][0] > 200);
    sandbox.run("render a.effect.toml --size 8x8 --fps 10 -o out/%d.png").succeeds();
    assert_eq!(fs::read_dir(sandbox.path("out")).unwrap().count(), 4);
    sandbox.run("render a.effect.toml --size 8x8 -o a.png").succeeds().says(&["no particle is live at 1 s"]);
}

#[test]
fn an_effects_own_texture_is_not_overwritten() {
    moving_square().run("render a.effect.toml -o ./white.png").exits(2).says(&["the effect uses white.png"]);
}

#[test]
fn a_camera_may_look_from_anywhere() {
    let sandbox = moving_square();
    for view in ["--camera -5,0,0", "--camera 0,0,5 --look-at 0,0,0", "--camera 0,0,-5"] {
        let picture = sandbox.picture(&format!("--time 0 --size 200x100 --fov 90 {view}"));
        assert_eq!(lit_bounds(&picture), [90, 40, 110, 60], "{view}");
    }
}

#[test]
fn the_campfire_has_flames_below_and_smoke_above() {
    let sandbox = Sandbox::new();
    fs::copy(project("samples/campfire.effect.toml"), sandbox.path("a.effect.toml")).unwrap();
    let picture = sandbox.picture("--time 3 --size 120x160");
    let mean_row = |wanted: fn([u8; 4]) -> bool| {
        let rows: Vec<_> =
            picture.enumerate_pixels().filter(|(.., pixel)| wanted(pixel.0)).map(|(_, y, _)| y).collect();
        assert!(rows.len() > 100);
        rows.iter().sum::<u32>() / rows.len() as u32
    };
    let flames = mean_row(|[red, green, blue, _]| red == 255 && green > 150 && blue < 150);
    let smoke = mean_row(|[red, _, blue, _]| red > 20 && red.abs_diff(blue) < 5);
    assert!(smoke + 30 < flames);
}

#[test]
fn a_failed_render_leaves_the_old_file() {
    let sandbox = Sandbox::new();
    sandbox.effect("{ type = 'SpawnRate', rate = 100 }, { type = 'Sprites' }");
    sandbox.write("out/a.apng", "old");
    sandbox
        .run(&format!("render a.effect.toml -o out/a.apng --max-particles 50 {STRAIGHT_ON}"))
        .exits(1)
        .says(&["budget"]);
    assert_eq!(sandbox.read("out/a.apng"), b"old");
    assert_eq!(fs::read_dir(sandbox.path("out")).unwrap().count(), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn without_an_adapter_only_rendering_fails_and_says_what_to_install() {
    let sandbox = moving_square();
    let run = |arguments| {
        Ran::of(
            sandbox
                .command(arguments)
                .envs(["VK_DRIVER_FILES", "VK_ICD_FILENAMES"].map(|name| (name, "none.json"))),
        )
    };
    run("render a.effect.toml -o a.png").exits(1).says(&["no graphics adapter", "mesa-vulkan-drivers"]);
    run("simulate a.effect.toml --time 1").succeeds();
    run("check a.effect.toml").succeeds();
}

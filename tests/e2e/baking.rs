//! `mote bake`. `looping` has `--loop`.

use image::RgbaImage;
use image::imageops::crop_imm;
use serde_json::{Value, json};

use crate::export::{campfire, open_exr};
use crate::support::drawing::*;
use crate::support::pictures::{assert_light, lit_bounds};
use crate::support::{Sandbox, assert_near, effect_text};

const SPRITES: &str = "{ type = 'Sprites' }";
/// As `FLAT`, for cells of 200 × 100 pixels.
const VIEW: &str = "--camera 0,-5,0 --look-at 0,0,0 --orthographic 5";

/// Bakes `a.effect.toml`, and returns the cells and the JSON file.
#[track_caller]
pub fn bake(sandbox: &Sandbox, options: &str) -> (Vec<RgbaImage>, Value) {
    let ran = sandbox.run(&format!("bake a.effect.toml -o out/a.png {options}")).succeeds();
    assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("out/a.png\nout/a.json\n", ""));
    let (sheet, json) =
        (sandbox.open("out/a.png"), serde_json::from_slice::<Value>(&sandbox.read("out/a.json")).unwrap());
    let [columns, rows] = pair(&json["grid"]).map(|count| count as u32);
    let (width, height) = (sheet.width() / columns, sheet.height() / rows);
    let cell =
        |index| crop_imm(&sheet, index % columns * width, index / columns * height, width, height).to_image();
    ((0..columns * rows).map(cell).collect(), json)
}

fn pair(json: &Value) -> [f64; 2] {
    [0, 1].map(|index| json[index].as_f64().unwrap())
}

/// A white square of 1 m that starts at x = −4 and z = 1, and goes right at 2 m/s.
fn mover(head: &str, features: &str) -> Sandbox {
    let sandbox = Sandbox::with_images();
    let features = at(
        &[[-4.0, 0.0, 1.0]],
        &[SOLID, &velocity([2.0, 0.0, 0.0]), "{ type = 'Motion' }", SPRITES, features],
    );
    sandbox.write("a.effect.toml", effect_text(head, &[&features]));
    sandbox
}

/// The least distance of anything from the left or right edge of its cell, and from the top or bottom.
fn margins(cells: &[RgbaImage]) -> [u32; 2] {
    let (width, height) = cells[0].dimensions();
    let shown = cells.iter().flat_map(RgbaImage::enumerate_pixels).filter(|(.., pixel)| pixel[3] > 0);
    shown.fold([width, height], |[across, down], (x, y, _)| {
        [across.min(x).min(width - 1 - x), down.min(y).min(height - 1 - y)]
    })
}

#[test]
fn cells_show_their_times_row_by_row_and_the_json_says_so() {
    let (cells, json) =
        bake(&mover("", ""), &format!("--grid 3x2 --size 600x200 --start 0.5 --duration 3 {VIEW}"));
    for (index, cell) in cells.iter().enumerate() {
        assert_shows(cell, &[square([index as f32 - 3.0, 1.0], 1.0, WHITE)]);
        assert_eq!(cell.pixels().filter(|pixel| pixel[3] > 0).count(), 400);
    }
    let expected = json!({
        "image": "a.png", "size": [600, 200], "grid": [3, 2], "cell": [200, 100], "frames": 6, "fps": 2.0,
        "start": 0.5, "duration": 3.0, "loop": false, "alpha": "straight", "pivot": [0.5, 0.5], "metres": [10.0, 5.0],
    });
    assert_eq!(json, expected);
}

#[test]
fn the_pivot_and_the_metres_put_a_cell_back_where_the_effect_was() {
    let sandbox = Sandbox::with_images();
    sandbox.effect(&at(&[[1.0, 0.0, 0.0]], &[SOLID, SPRITES]));
    for view in [
        "",
        "--fov 20",
        "--camera 0.5,-4,1 --look-at 0.5,0,1 --fov 60",
        "--camera 2,-4,0 --look-at 2,0,0 --orthographic 3",
    ] {
        let (cells, json) = bake(&sandbox, &format!("--grid 1x1 --size 120x80 {view}"));
        let [left, top, right, bottom] = lit_bounds(&cells[0]).map(f64::from);
        let (pivot, metres) = (pair(&json["pivot"]), pair(&json["metres"]));
        for (pixel, axis, expected) in
            [(left / 120.0, 0, 0.5), (right / 120.0, 0, 1.5), (top / 80.0, 1, -0.5), (bottom / 80.0, 1, 0.5)]
        {
            assert_near((pixel - pivot[axis]) * metres[axis], expected, 0.05);
        }
    }
}

#[test]
fn the_times_default_to_the_effects_life_its_loop_or_its_steady_state() {
    let life = "{ type = 'Lifetime', seconds = 1.5 }";
    let stream = format!("{life}, {{ type = 'SpawnRate' }}");
    for (head, features, options, expected) in [
        ("", life, "", [0.0, 1.5]),
        ("", life, "--start 0.5", [0.5, 1.0]),
        ("duration = 1.05", &stream, "", [0.0, 2.5]),
        ("duration = 0.8\nloop = true", life, "", [0.0, 0.8]),
        ("", &stream, "", [1.5, 2.0]),
    ] {
        let (_, json) = bake(&mover(head, features), &format!("--grid 2x1 --size 16x8 {options}"));
        for (key, expected) in ["start", "duration"].into_iter().zip(expected) {
            assert_near(json[key].as_f64().unwrap(), expected, 0.02);
        }
    }
}

#[test]
fn the_grid_defaults_to_eight_by_eight_and_a_cell_to_256_pixels() {
    let sandbox = mover("", "");
    assert_eq!(bake(&sandbox, &format!("--size 32x32 {VIEW}")).0.len(), 64);
    assert_eq!(bake(&sandbox, &format!("--grid 2x1 --supersample 1 {VIEW}")).0[1].dimensions(), (256, 256));
}

#[test]
fn the_animation_fills_its_cells_and_nothing_is_cut_off() {
    let glowing = || mover("", &color([6.0, 3.0, 1.0]));
    for (sandbox, options) in [
        (mover("", ""), ""),
        (glowing(), "--bloom 0.6"),
        (glowing(), "--bloom 1 --exposure 3"),
        (campfire(), ""),
        (campfire(), "--bloom 0.5"),
    ] {
        let (cells, _) = bake(&sandbox, &format!("--grid 2x2 --size 128x128 {options}"));
        let [across, down] = margins(&cells);
        assert!((1..=6).contains(&across.min(down)), "{options:?} leaves {across} and {down} pixels");
        // A glow takes some of the room, but not most.
        let shown = cells.iter().flat_map(RgbaImage::pixels).filter(|pixel| pixel[3] == 255);
        assert!(shown.count() > 100, "{options:?}");
    }
}

#[test]
fn a_pixel_is_the_mean_light_of_its_samples() {
    let sandbox = Sandbox::with_images();
    // Its right edge is 0.7 of the way through column 110.
    sandbox.effect(&at(&[[0.035, 0.0, 0.0]], &[SOLID, SPRITES]));
    for (options, share) in [("--supersample 1", 1.0), ("", 0.5), ("--supersample 4", 0.75)] {
        let (cells, json) =
            bake(&sandbox, &format!("--grid 1x1 --size 200x100 --alpha premultiplied {VIEW} {options}"));
        assert_light(&cells[0], (110, 50), [share; 3]);
        assert_near(cells[0][(110, 50)][3].into(), 255.0 * share, 0.6);
        assert_eq!(json["alpha"], "premultiplied");
    }
}

#[test]
fn a_sheet_may_be_an_exr_and_have_a_background() {
    let sandbox = mover("", &color([4.0, 0.0, 0.0]));
    let options = format!("--grid 1x2 --size 200x200 --duration 4 --background #0000ff {VIEW}");
    sandbox.run(&format!("bake a.effect.toml -o a.exr {options}")).succeeds().prints(&["a.exr", "a.json"]);
    let rows = open_exr(&sandbox, "a.exr");
    let (red, blue) = ([4.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]);
    assert_eq!([rows[30][20], rows[30][100], rows[130][20], rows[130][100]], [red, blue, blue, red]);
}

#[test]
fn skip_existing_needs_both_files() {
    let sandbox = mover("", "");
    let bake = || sandbox.run("bake a.effect.toml -o a.png --grid 1x1 --size 8x8 --skip-existing").succeeds();
    sandbox.write("a.png", "old");
    bake();
    assert_eq!(sandbox.open("a.png").dimensions(), (8, 8));
    sandbox.write("a.png", "old");
    bake();
    assert_eq!(sandbox.read("a.png"), b"old");
}

#[test]
fn a_wrong_sheet_is_explained() {
    let sandbox = mover("", "");
    for (options, status, message) in [
        ("a.gif", 2, "`mote render` writes animations"),
        ("a.png --grid 0x4", 2, "columns and rows"),
        ("a.png --size 4x4", 2, "the whole sheet's"),
        ("a.png --duration 0", 2, "--duration"),
        ("a.png --supersample 9", 2, "--supersample"),
        ("white.png", 2, "the effect uses"),
        ("a.png --grid 3x1 --size 32x8", 0, "`--size 30x8` fits"),
    ] {
        sandbox.run(&format!("bake a.effect.toml -o {options}")).exits(status).says(&[message]);
    }
    assert_eq!(sandbox.open("a.png").dimensions(), (32, 8));
}

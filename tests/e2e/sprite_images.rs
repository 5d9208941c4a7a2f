//! Regions, sprite sheets, SVG and the formats of image files.

use std::fs::File;

use image::{ImageBuffer, Luma, LumaA, Rgb, RgbImage, RgbaImage};

use crate::support::Sandbox;
use crate::support::drawing::*;
use crate::support::pictures::{assert_light, lit_bounds};
use crate::support::stage::{self, Stage};

const SPRITES: &str = "{ type = 'Sprites' }";
const SHEET: &str = "{ type = 'Material', texture = 'sheet.png', lit = false }";
/// The cells of `sheet.png`, in three columns and two rows.
const CELLS: [Light; 6] = [RED, GREEN, BLUE, [1.0, 1.0, 0.0], [1.0, 0.0, 1.0], [0.0, 1.0, 1.0]];
const ORIGIN: [[f32; 3]; 1] = [[0.0; 3]];

/// Writes a sheet whose cells are `side` pixels square.
fn write_sheet(sandbox: &Sandbox, side: u32) {
    sandbox.write_image("sheet.png", [3 * side, 2 * side], |x, y| {
        let [red, green, blue] = CELLS[(x / side + y / side * 3) as usize].map(|light| light as u8 * 255);
        [red, green, blue, 255]
    });
}

fn with_sheet() -> Sandbox {
    let sandbox = Sandbox::with_images();
    write_sheet(&sandbox, 2);
    sandbox
}

fn sheet(parameters: &str) -> String {
    format!("{{ type = 'SpriteSheet', columns = 3, rows = 2, {parameters} }}")
}

fn material(texture: &str, parameters: &str) -> String {
    format!("{{ type = 'Material', texture = '{texture}', {parameters} }}")
}

/// Sprites of size 1 at x = −4, −3, …, each with its own further features.
fn row(features: impl IntoIterator<Item = String>) -> Vec<String> {
    (-4..).zip(features).map(|(x, own)| at(&[[x as f32, 0.0, 0.0]], &[&own, SPRITES])).collect()
}

fn in_row(index: usize) -> (u32, u32) {
    pixel_at([index as f32 - 4.0, 0.0])
}

fn svg([width, height]: [u32; 2], body: &str) -> String {
    format!("<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}'>{body}</svg>")
}

/// The cell that each pixel of the top row shows.
fn cells_across(picture: &RgbaImage) -> Vec<usize> {
    let cell =
        |x| CELLS.iter().position(|cell| cell.map(|light| light as u8 * 255) == picture[(x, 0)].0[..3]);
    (0..picture.width()).map(|x| cell(x).unwrap()).collect()
}

#[test]
fn a_region_shows_its_pixels_alone_and_in_their_proportions() {
    let region = |x, region| at(&[[x, 0.0, 0.0]], &[&material("sheet.png", region), &size(2.0), SPRITES]);
    let components = [region(-3.0, "region = [2, 2, 2, 2]"), region(2.0, "region = [4, 0, 1, 2]")];
    assert_shows(
        &with_sheet().draw(&components, FLAT),
        &[square([-3.0, 0.0], 2.0, CELLS[4]), rectangle([1.5, 2.5], [-1.0, 1.0], CELLS[2])],
    );
}

#[test]
fn a_sheet_is_cut_from_the_region() {
    let part = material("sheet.png", "region = [2, 0, 4, 4]");
    let frame = |start| {
        format!("{part}, {{ type = 'SpriteSheet', columns = 2, rows = 2, start = {start}, fps = 0 }}")
    };
    let picture = with_sheet().draw(&row((0..4).map(frame)), FLAT);
    for (index, cell) in [1, 2, 4, 5].into_iter().enumerate() {
        assert_light(&picture, in_row(index), CELLS[cell]);
    }
}

#[test]
fn a_cut_that_does_not_fit_is_an_error_and_an_idle_parameter_a_warning() {
    let sandbox = with_sheet();
    for (features, status, message) in [
        (material("sheet.png", "region = [4, 0, 3, 2]"), 1, "reaches past this image of 6×4"),
        (material("sheet.png", "region = [0, 0, 0, 2]"), 1, "[left, top, width, height]"),
        (material("sheet.png", "region = [0, 0, 2]"), 1, "[left, top, width, height]"),
        (format!("{SHEET}, {}", sheet("count = 7")), 1, "cannot have 7 frames"),
        (format!("{SHEET}, {{ type = 'SpriteSheet', columns = 7 }}"), 1, "cannot hold 7 columns"),
        (
            format!("{SHEET}, {}", sheet("fps = 2, cycles = 2")),
            0,
            "no effect with the feature's other settings",
        ),
        (format!("{SHEET}, {}", sheet("playback = 'random', fps = 2")), 0, "does not play"),
    ] {
        sandbox.effect(&at(&ORIGIN, &["{ type = 'Lifetime' }", &features, SPRITES]));
        sandbox.run("check a.effect.toml").exits(status).says(&[message, "a.effect.toml:"]);
    }
}

#[test]
fn each_playback_shows_its_frames_at_their_times() {
    let cases = [
        ("", [0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5]),
        ("count = 3", [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2]),
        ("playback = 'loop', cycles = 2", [0, 1, 2, 3, 4, 5, 0, 1, 2, 3, 4, 5]),
        ("playback = 'ping_pong', count = 4, cycles = 2", [0, 1, 2, 3, 2, 1, 0, 1, 2, 3, 2, 1]),
        ("fps = 4", [0, 1, 2, 3, 4, 5, 5, 5, 5, 5, 5, 5]),
        ("fps = 2, playback = 'once', start = 2", [2, 2, 3, 3, 4, 4, 5, 5, 5, 5, 5, 5]),
        ("fps = 4, playback = 'loop', count = 5, start = 3", [3, 4, 0, 1, 2, 3, 4, 0, 1, 2, 3, 4]),
        ("fps = 4, playback = 'ping_pong'", [0, 1, 2, 3, 4, 5, 4, 3, 2, 1, 0, 1]),
        ("fps = 4, playback = 'ping_pong', count = 1", [0; 12]),
    ];
    let sandbox = with_sheet();
    let features =
        cases.map(|(own, _)| format!("{{ type = 'Lifetime', seconds = 3 }}, {SHEET}, {}", sheet(own)));
    sandbox.write("a.effect.toml", effect_of(&row(features)));
    sandbox
        .run(&format!("render a.effect.toml -o %d.png --start 0.125 --duration 3 --fps 4 {FLAT}"))
        .succeeds();
    for frame in 0..12 {
        let picture = sandbox.open(&format!("{frame}.png"));
        for (index, (_, cells)) in cases.iter().enumerate() {
            assert_light(&picture, in_row(index), CELLS[cells[frame]]);
        }
    }
}

#[test]
fn each_particle_plays_its_own_number_of_cycles() {
    let own = sheet("playback = 'loop', cycles.over_order = [[0, 1], [2, 3]]");
    let places = [-2.0, 0.0, 2.0];
    let features =
        at(&places.map(|x| [x, 0.0, 0.0]), &["{ type = 'Lifetime', seconds = 4 }", SPRITES, SHEET, &own]);
    let picture = with_sheet().draw(&[features], &format!("{FLAT} --time 1.1"));
    // The frame is 6 · cycles · 0.275.
    for (x, frame) in places.into_iter().zip([1, 3, 4]) {
        assert_light(&picture, pixel_at([x, 0.0]), CELLS[frame]);
    }
}

#[test]
fn a_sheet_that_is_filmed_at_its_own_rate_shows_each_frame_once() {
    let sandbox = with_sheet();
    let view = "--size 1x1 --camera 0,-5,0 --look-at 0,0,0 --orthographic 0.5";
    for (fps, own) in [(50, "fps = 50"), (30, "cycles = 25")] {
        let features = [
            "{ type = 'SpawnTiming', delay = 0.5 }, { type = 'Lifetime', seconds = 5 }",
            SHEET,
            &sheet(&format!("playback = 'loop', {own}")),
            SPRITES,
        ];
        sandbox.effect(&at(&ORIGIN, &features));
        sandbox
            .run(&format!("render a.effect.toml -o %d.png --start 0.5 --duration 5 --fps {fps} {view}"))
            .succeeds();
        let shown: Vec<_> =
            (0..5 * fps).map(|frame| cells_across(&sandbox.open(&format!("{frame}.png")))[0]).collect();
        assert_eq!(shown, (0..5 * fps).map(|frame| frame % 6).collect::<Vec<_>>(), "{own}");
    }
}

#[test]
fn random_frames_are_equally_likely_and_stay() {
    let sandbox = with_sheet();
    let points: Vec<_> = (0..240).map(|index| [index as f32 - 119.5, 0.0, 0.0]).collect();
    let view = "--size 240x1 --camera 0,-5,0 --look-at 0,0,0 --orthographic 1";
    for own in ["playback = 'random', count = 4", "fps = 0, start = { value = 2, spread = 2 }"] {
        let components = [at(&points, &[SHEET, &sheet(own), SPRITES])];
        let [early, late] =
            [0.0, 2.3].map(|time| cells_across(&sandbox.draw(&components, &format!("{view} --time {time}"))));
        assert_eq!(early, late);
        let counts = [0, 1, 2, 3].map(|cell| early.iter().filter(|&&shown| shown == cell).count());
        // The standard deviation is 6.7.
        assert!(counts.iter().all(|count| count.abs_diff(60) < 24), "{own}: {counts:?}");
        assert_eq!(counts.iter().sum::<usize>(), 240);
    }
}

#[test]
fn blending_mixes_a_frame_with_the_one_that_follows_it() {
    let cases = [
        ("start = 0", 0, 1),
        ("start = 5", 5, 5),
        ("start = 5, playback = 'loop'", 5, 0),
        ("start = 3, playback = 'loop', count = 4", 3, 0),
        ("start = 5, playback = 'ping_pong'", 5, 4),
    ];
    let features =
        cases.map(|(own, ..)| format!("{SHEET}, {}", sheet(&format!("fps = 1, blend = true, {own}"))));
    let picture = with_sheet().draw(&row(features), &format!("{FLAT} --time 0.25"));
    for (index, (_, from, to)) in cases.into_iter().enumerate() {
        assert_light(&picture, in_row(index), stage::mix(CELLS[from], CELLS[to], 0.25));
    }
}

#[test]
fn no_cell_bleeds_into_another_however_large_or_small_it_is_drawn() {
    // Green has neighbours of red and blue on three sides.
    let green = sheet("fps = 0, start = 1");
    for (side, metres, pixels) in [(2, 4.0, 80 * 80), (75, 0.2, 4 * 4), (75, 0.1, 2 * 2)] {
        let sandbox = Sandbox::new();
        write_sheet(&sandbox, side);
        let picture = sandbox.draw(&[at(&ORIGIN, &[SHEET, &green, &size(metres), SPRITES])], FLAT);
        let lit: Vec<_> = picture.pixels().filter(|pixel| pixel.0 != [0, 0, 0, 255]).collect();
        assert!(lit.iter().all(|pixel| pixel.0 == [0, 255, 0, 255]), "{side}, {metres}");
        assert_eq!(lit.len(), pixels);
    }
}

#[test]
fn ribbons_and_meshes_play_a_sheet() {
    let sandbox = with_sheet();
    for (own, light) in [("", CELLS[4]), ("blend = true", stage::mix(CELLS[4], CELLS[5], 0.5))] {
        let playing = sheet(&format!("fps = 3, {own}"));
        let components = [
            at(&[[-4.0, 0.0, 0.0], [-1.0, 0.0, 0.0]], &[SHEET, &playing, "{ type = 'Ribbon' }"]),
            at(&[[2.0, 0.0, 0.0]], &[SHEET, &playing, &size(2.0), "{ type = 'Meshes', origin = 'center' }"]),
        ];
        assert_shows(
            &sandbox.draw(&components, &format!("{FLAT} --time 1.5")),
            &[rectangle([-4.0, -1.0], [-0.5, 0.5], light), square([2.0, 0.0], 2.0, light)],
        );
    }
}

#[test]
fn decals_play_a_sheet_and_show_a_region() {
    let decal = |features: &str| format!("{{ type = 'Decals' }}, {features}");
    let stage = (Stage::new().evenly_lit().with("mesh", &format!("{}, color = [0, 0, 0]", stage::SLAB)))
        .material("sheet", "albedo = { texture = 'sheet.png' }")
        .particle([0.0; 3], &decal(&format!("{SHEET}, {}", sheet("fps = 3"))))
        .particle([1.0, 0.0, 0.0], &decal(&format!("{SHEET}, {}", sheet("fps = 1, blend = true"))))
        .particle([2.0, 0.0, 0.0], &decal(&material("sheet.png", "region = [0, 2, 2, 2]")))
        .particle(
            [3.0, 0.0, 0.0],
            &format!("{{ type = 'Decals', material = 'sheet.material.toml' }}, {}", sheet("fps = 1")),
        );
    write_sheet(&stage.sandbox, 2);
    stage::assert_row(
        &stage.draw("--time 1.5"),
        &[CELLS[4], stage::mix(CELLS[1], CELLS[2], 0.5), CELLS[3], CELLS[1]],
    );
}

#[test]
fn the_last_frame_of_the_largest_sheet_can_be_shown() {
    let sandbox = Sandbox::new();
    // As many as `SpriteSheet` says that it takes.
    let listing = sandbox.run("factories SpriteSheet --json").json();
    let count =
        listing[0]["params"].as_array().unwrap().iter().find(|param| param["name"] == "count").unwrap();
    let rows = count["max"].as_f64().unwrap() as u32 / 16;
    sandbox
        .write_image("sheet.png", [16, rows], |x, y| [u8::from(x == 15 && y == rows - 1) * 255, 0, 0, 255]);
    let last = format!("{{ type = 'SpriteSheet', columns = 16, rows = {rows}, fps = 10000 }}");
    assert_shows(
        &sandbox.draw(&[at(&ORIGIN, &[SHEET, &last, SPRITES])], FLAT),
        &[square([0.0; 2], 1.0, RED)],
    );
}

#[test]
fn a_tiny_svg_is_sharp_when_it_is_drawn_large() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "art.svg",
        svg([4, 2], "<circle cx='1' cy='1' r='0.75' fill='red'/><path d='M2 2 4 2 4 0' fill='blue'/>"),
    );
    let picture = sandbox.draw(&[at(&ORIGIN, &[&material("art.svg", ""), &size(4.0), SPRITES])], FLAT);
    // A filtered edge is two pixels wide.
    let is_edge = |pixel: &&image::Rgba<u8>| (60..230).contains(&pixel[0].max(pixel[2]));
    let outline = 2.0 * std::f32::consts::PI * 30.0 + 80.0 * 2.0_f32.sqrt();
    assert!((picture.pixels().filter(is_edge).count() as f32) < 2.0 * outline);
    for (place, light) in
        [([-2.0, 1.35], RED), ([-2.0, 1.65], BLACK), ([2.1, -0.1], BLUE), ([1.9, 0.1], BLACK)]
    {
        assert_light(&picture, pixel_at(place), light);
    }
}

#[test]
fn an_svg_is_sharp_along_a_ribbon_and_on_a_scaled_mesh() {
    let sandbox = Sandbox::new();
    // Red and blue meet across a ribbon, and on each face of a box.
    sandbox.write(
        "art.svg",
        svg([2, 2], "<rect width='2' height='2' fill='red'/><rect y='1' width='2' height='1' fill='blue'/>"),
    );
    let art = material("art.svg", "lit = false");
    let is_mixed = |pixel: &image::Rgba<u8>| pixel[0] > 60 && pixel[2] > 60;

    let ribbon = "{ type = 'Ribbon', texture_by = 'spawn' }";
    let picture =
        sandbox.draw(&[at(&[[-4.0, 0.0, 0.0], [4.0, 0.0, 0.0]], &[&art, &size(0.5), ribbon])], FLAT);
    assert_eq!(lit_bounds(&picture), [20, 45, 180, 55]);
    assert!((40..160).filter(|&x| is_mixed(&picture[(x, 50)])).count() <= 2, "the ribbon is blurred");

    let mesh = "{ type = 'Meshes', origin = 'center', scale = [8, 8, 8] }";
    let picture = sandbox.draw(&[at(&ORIGIN, &[&art, &size(0.5), mesh])], FLAT);
    assert_eq!(lit_bounds(&picture), [60, 10, 140, 90]);
    assert!((30..70).filter(|&y| is_mixed(&picture[(100, y)])).count() <= 2, "the mesh is blurred");
}

#[test]
fn an_svg_has_regions_and_cells_in_its_own_pixels() {
    let sandbox = Sandbox::new();
    let cell = |(x, fill)| format!("<rect x='{x}' width='10' height='10' fill='{fill}'/>");
    sandbox.write("art.svg", svg([30, 10], &[(0, "red"), (10, "lime"), (20, "blue")].map(cell).concat()));
    let cells = material("art.svg", "") + ", { type = 'SpriteSheet', columns = 3, fps = 1.5 }";
    assert_shows(
        &sandbox.draw(&row([material("art.svg", "region = [20, 0, 10, 10]"), cells]), FLAT),
        &[square([-4.0, 0.0], 1.0, BLUE), square([-3.0, 0.0], 1.0, GREEN)],
    );
}

#[test]
fn a_part_of_an_animation_with_svg_and_text_has_the_bytes_of_the_whole() {
    let sandbox = Sandbox::new();
    sandbox.write("art.svg", svg([8, 8], "<circle cx='4' cy='4' r='3' fill='gold'/>"));
    let pulsing = "{ type = 'Lifetime', seconds = 2 }, { type = 'Size', size.over_life = [[0, 0.3], [0.4, 5], [1, 0.2]] }";
    let components = [(-2.0, material("art.svg", "")), (2.0, "{ type = 'Glyph' }".to_owned())];
    sandbox.write(
        "a.effect.toml",
        effect_of(&components.map(|(x, own)| at(&[[x, 0.0, 0.0]], &[pulsing, &own, SPRITES]))),
    );
    let render = format!("render a.effect.toml --duration 2 --fps 4 {FLAT} -o");
    sandbox.run(&format!("{render} all/%d.png")).succeeds();
    sandbox.run(&format!("{render} part/%d.png --frames 5..8")).succeeds();
    for frame in 5..8 {
        assert!(
            sandbox.read(&format!("part/{frame}.png")) == sandbox.read(&format!("all/{frame}.png")),
            "{frame}"
        );
    }
    assert!(sandbox.read("all/5.png") != sandbox.read("all/7.png"));
}

#[test]
fn every_format_of_image_loads_upright() {
    let sandbox = Sandbox::with_images();
    let quarters = sandbox.open("quarters.png");
    for name in ["q.webp", "q.tga"] {
        quarters.save(sandbox.path(name)).unwrap();
    }
    let mut palette = png::Encoder::new(File::create(sandbox.path("palette.png")).unwrap(), 64, 64);
    palette.set_color(png::ColorType::Indexed);
    palette.set_palette(vec![255, 0, 0, 0, 255, 0, 0, 0, 255, 255, 255, 255]);
    palette.set_trns(vec![255, 255, 255, 0]);
    let indices: Vec<_> = quarters.enumerate_pixels().map(|(x, y, _)| (x / 32 + y / 32 * 2) as u8).collect();
    palette.write_header().unwrap().write_image_data(&indices).unwrap();

    let files = [(-3.0, "q.webp"), (0.0, "q.tga"), (3.0, "palette.png")];
    let components = files.map(|(x, name)| at(&[[x, 0.0, 0.0]], &[&material(name, ""), &size(2.0), SPRITES]));
    let patches = [
        quartered([-4.0, -2.0], [-1.0, 1.0], QUARTERS),
        quartered([-1.0, 1.0], [-1.0, 1.0], QUARTERS),
        quartered([2.0, 4.0], [-1.0, 1.0], [RED, GREEN, BLUE, BLACK]),
    ];
    assert_shows(&sandbox.draw(&components, FLAT), patches.as_flattened());
}

#[test]
fn grey_deep_and_lossy_images_keep_their_levels() {
    let sandbox = Sandbox::new();
    ImageBuffer::from_pixel(2, 2, Luma([188_u8])).save(sandbox.path("grey.png")).unwrap();
    ImageBuffer::from_pixel(2, 2, LumaA([255_u8, 64])).save(sandbox.path("faint.png")).unwrap();
    RgbImage::from_pixel(8, 8, Rgb([188; 3])).save(sandbox.path("photo.jpg")).unwrap();
    // In eight bits these would be 0 and 1.
    ImageBuffer::from_pixel(2, 2, Rgb([100_u16, 200, 300])).save(sandbox.path("deep.png")).unwrap();
    let mut features = ["grey.png", "faint.png", "photo.jpg", "deep.png"].map(|name| material(name, ""));
    features[3] += &format!(", {}", color([2000.0; 3]));
    let picture = sandbox.draw(&row(features), FLAT);
    let deep = [100.0, 200.0, 300.0].map(|level| 2000.0 * level / 65_535.0 / 12.92);
    for (index, light) in
        [[stage::HALF.0; 3], [64.0 / 255.0; 3], [stage::HALF.0; 3], deep].into_iter().enumerate()
    {
        assert_light(&picture, in_row(index), light);
    }
}

#[test]
fn a_broken_image_is_named() {
    let sandbox = Sandbox::with_images();
    sandbox.write("cut.png", &sandbox.read("quarters.png")[..80]);
    sandbox.write("cut.svg", "<svg>\n<g>");
    for name in ["cut.png", "cut.svg"] {
        sandbox.effect(&at(&ORIGIN, &[&material(name, ""), SPRITES]));
        for command in ["check a.effect.toml", "render a.effect.toml -o a.png"] {
            sandbox.run(command).exits(1).says(&["cannot read", name, "a.effect.toml:"]);
        }
    }
}

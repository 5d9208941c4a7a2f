//! `Glyph` and `Text`, against the outlines that another rasteriser reads from the same fonts.

use std::collections::HashSet;
use std::fs;

use ab_glyph::{Font, FontRef, ScaleFont, point};
use epaint_default_fonts::{HACK_REGULAR, UBUNTU_LIGHT};
use image::RgbaImage;

use crate::support::drawing::*;
use crate::support::pictures::{assert_light, lit_bounds};
use crate::support::{Sandbox, assert_near, shared};

const SPRITES: &str = "{ type = 'Sprites' }";

type Ink = HashSet<(i32, i32)>;

fn text(parameters: &str) -> String {
    format!("{{ type = 'Text', {parameters} }}")
}

/// One particle in the middle, whose line is so many pixels high.
fn line(feature: &str, pixels: f32) -> [String; 1] {
    [at(&[[0.0; 3]], &[feature, &size(pixels / 20.0), SPRITES])]
}

fn letter(parameters: &str) -> RgbaImage {
    draw(&line(&text(parameters), 100.0), FLAT)
}

/// The pixels that have at least half of full light.
fn ink(picture: &RgbaImage) -> Ink {
    picture
        .enumerate_pixels()
        .filter(|(.., pixel)| pixel[0] >= 188)
        .map(|(x, y, _)| (x as i32, y as i32))
        .collect()
}

/// The ink of a centred line, from its ascent to its descent so many pixels high.
fn typeset(font: &[u8], text: &str, pixels: f32) -> Ink {
    let font = FontRef::try_from_slice(font).unwrap();
    let font = font.as_scaled(pixels);
    let advance = |letter| font.h_advance(font.glyph_id(letter));
    let mut pen =
        point(100.0 - text.chars().map(advance).sum::<f32>() / 2.0, 50.0 - pixels / 2.0 + font.ascent());
    let mut ink = Ink::new();
    for letter in text.chars() {
        if let Some(outline) = font.outline_glyph(font.glyph_id(letter).with_scale_and_position(pixels, pen))
        {
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, cover| {
                ink.extend(
                    (cover >= 0.5).then_some((corner.x as i32 + x as i32, corner.y as i32 + y as i32)),
                );
            });
        }
        pen.x += advance(letter);
    }
    ink
}

/// Whether each pixel of either is within two of one of the other.
fn is_alike(one: &Ink, other: &Ink) -> bool {
    let covers = |one: &Ink, other: &Ink| {
        other.iter().all(|&(x, y)| (0..25).any(|near| one.contains(&(x + near % 5 - 2, y + near / 5 - 2))))
    };
    covers(one, other) && covers(other, one)
}

#[track_caller]
fn assert_reads(picture: &RgbaImage, font: &[u8], text: &str, pixels: f32) {
    assert!(is_alike(&ink(picture), &typeset(font, text, pixels)), "the picture does not read {text:?}");
}

/// The pixels of the default font's em, in a line of 100.
fn em() -> f64 {
    let font = FontRef::try_from_slice(UBUNTU_LIGHT).unwrap();
    f64::from(100.0 * font.units_per_em().unwrap() / font.height_unscaled())
}

/// The middle and the width of the light in one row.
fn stroke(picture: &RgbaImage, y: u32) -> (f64, f64) {
    let light = |x: u32| (f64::from(picture[(x, y)][0]) / 255.0).powf(2.2);
    let width: f64 = (0..200).map(light).sum();
    ((0..200).map(|x| f64::from(x) * light(x)).sum::<f64>() / width, width)
}

#[test]
fn a_text_is_centred_and_its_line_is_as_high_as_the_particle() {
    assert_reads(&letter("text = 'g'"), UBUNTU_LIGHT, "g", 100.0);
    assert_reads(&draw(&line(&text("text = 'Ñu Ж!'"), 60.0), FLAT), UBUNTU_LIGHT, "Ñu Ж!", 60.0);
}

#[test]
fn letters_take_the_particles_colour() {
    let features = format!("{}, {}", text("text = 'I'"), color([1.0, 0.25, 0.0]));
    assert_light(&draw(&line(&features, 100.0), FLAT), (100, 50), [1.0, 0.25, 0.0]);
}

#[test]
fn a_font_is_found_beside_its_effect() {
    let sandbox = Sandbox::new();
    sandbox.write("art/mono.ttf", HACK_REGULAR);
    sandbox.write("art/a.effect.toml", effect_of(&line(&text("text = 'Wil', font = 'mono.ttf'"), 80.0)));
    sandbox.run(&format!("render art/a.effect.toml -o a.png {FLAT}")).succeeds();
    assert_reads(&sandbox.open("a.png"), HACK_REGULAR, "Wil", 80.0);
}

#[test]
#[cfg_attr(not(shared_assets), ignore = "needs ../shared")]
fn a_display_font_is_read() {
    let path = shared("assets/fonts/lilita_one_regular.ttf");
    let picture = draw(&line(&text(&format!("number = 308, font = '{path}'")), 80.0), FLAT);
    assert_reads(&picture, &fs::read(path).unwrap(), "308", 80.0);
}

#[test]
fn each_particle_keeps_one_glyph_and_one_that_stands_twice_is_twice_as_likely() {
    let points: Vec<_> =
        (0..300).map(|index| [(index % 30) as f32 - 14.5, 0.0, (index / 30) as f32 - 4.5]).collect();
    let components = [at(&points, &["{ type = 'Glyph', characters = 'O O', bold = true }", SPRITES])];
    let view = "--size 480x160 --camera 0,-5,0 --look-at 0,0,0 --orthographic 10";
    let [early, late] = [0, 2].map(|time| draw(&components, &format!("{view} --time {time}")));
    assert!(early == late);
    let rings: Ink = ink(&early).into_iter().map(|(x, y)| (x / 16, y / 16)).collect();
    // The standard deviation is 8.2.
    assert_near(rings.len() as f64, 200.0, 30.0);
    assert_reads(&draw(&line("{ type = 'Glyph', characters = 'ß' }", 90.0), FLAT), UBUNTU_LIGHT, "ß", 90.0);
}

#[test]
fn a_number_reads_as_it_is_written() {
    let sandbox = Sandbox::new();
    for (parameters, expected) in [
        ("number = 0", "0"),
        ("number = -0.4", "0"),
        ("number = 1024.6", "1025"),
        ("number = -38", "-38"),
        ("number = 9070605, digits = 7", "9070605"),
        ("number = 64, text = '+{} HP'", "+64 HP"),
        ("number = 12345, digits = 3", "999"),
        ("number = -100, digits = 2", "-99"),
    ] {
        assert_reads(&sandbox.draw(&line(&text(parameters), 50.0), FLAT), UBUNTU_LIGHT, expected, 50.0);
    }
    sandbox.run("check a.effect.toml").succeeds().says(&["raise `digits`"]);
}

#[test]
fn a_particle_keeps_the_number_of_its_birth() {
    let sandbox = Sandbox::new();
    let features = format!(
        "{{ type = 'SpawnRate', rate = 1 }}, {{ type = 'Lifetime', seconds = 0.9 }}, {}, {}, {SPRITES}",
        text("number = { value = 100, over_emitter_life = [[0, 0], [1, 1]] }"),
        size(3.0)
    );
    sandbox.write("a.effect.toml", crate::support::effect_text("duration = 4", &[&features]));
    for (time, expected) in [(1.1, "25"), (1.8, "25"), (3.5, "75")] {
        assert_reads(&sandbox.picture(&format!("{FLAT} --time {time}")), UBUNTU_LIGHT, expected, 60.0);
    }
}

#[test]
fn bold_thickens_a_stroke_and_italic_leans_it() {
    let [plain, bold, italic] =
        ["", "bold = true", "italic = true"].map(|own| letter(&format!("text = 'I', {own}")));
    assert_near(stroke(&bold, 50).1 - stroke(&plain, 50).1, em() / 24.0, 0.5);
    let lean = |picture| (stroke(picture, 30).0 - stroke(picture, 70).0) / 40.0;
    assert_near(lean(&plain), 0.0, 0.01);
    assert_near(lean(&italic), 12.0_f64.to_radians().tan(), 0.01);
}

#[test]
fn an_outline_is_black_and_lies_within_the_particle() {
    let picture =
        draw(&line(&text("text = 'I', outline = 0.1"), 100.0), &format!("{FLAT} --background #0000ff"));
    let black = (0..200).filter(|&x| picture[(x, 50)].0[..3].iter().all(|&channel| channel < 188)).count();
    // The line makes room for it, above and below.
    let em = em() * 100.0 / (100.0 + 0.2 * em());
    assert_near(black as f64, 2.0 * 0.1 * em, 1.5);
    for (x, light) in [(100, WHITE), (106, BLACK), (93, BLACK), (115, BLUE)] {
        assert_light(&picture, (x, 50), light);
    }
}

#[test]
fn points_and_dpi_fix_the_pixels_of_a_glyph() {
    let [scalable, coarse, equal, fine] =
        ["", "points = 12", "points = 6, dpi = 192", "points = 12, dpi = 768"]
            .map(|own| letter(&format!("text = 'O', {own}")));
    assert!(coarse == equal);
    let blur = |picture: &RgbaImage| picture.pixels().filter(|pixel| (60..230).contains(&pixel[0])).count();
    // An em of 16 pixels is magnified more than five times, and one of 128 not at all.
    assert!(blur(&coarse) > 3 * blur(&fine).max(blur(&scalable)));
    assert_reads(&fine, UBUNTU_LIGHT, "O", 100.0);
}

#[test]
fn raster_modes_have_no_grey_and_hinted_ones_fit_bars_to_the_pixels() {
    // The line is 18 texels high, and each is drawn as 5 pixels.
    let pictures = ["smooth", "hinted_smooth", "raster", "hinted_raster"]
        .map(|mode| draw(&line(&text(&format!("text = 'E', points = 12, mode = '{mode}'")), 90.0), FLAT));
    // Down through the three bars, in the middle of each texel.
    let [smooth, hinted, raster, hinted_raster] = pictures.each_ref().map(|picture| {
        (0..18).map(|row| picture[(102, 7 + 5 * row)][0]).filter(|&level| level > 0).collect::<Vec<_>>()
    });
    assert!(smooth.len() > 3 && hinted.len() == 3, "{smooth:?} {hinted:?}");
    assert!(raster.len() == 3 && hinted_raster.len() == 3, "{raster:?} {hinted_raster:?}");
    // The stem is no whole number of texels wide, which only soft edges can show.
    let stems = pictures.each_ref().map(|picture| stroke(picture, 37).1 / 5.0);
    assert_eq!(
        stems.map(|texels| (texels - texels.round()).abs() < 0.03),
        [false, false, true, true],
        "{stems:?}"
    );
    let [loose, fitted] =
        ["raster", "hinted_raster"].map(|mode| letter(&format!("text = 'es', points = 12, mode = '{mode}'")));
    assert!(loose != fitted);
}

#[test]
fn a_missing_glyph_is_a_box_and_one_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("a.effect.toml", effect_of(&line("{ type = 'Glyph', characters = '火火' }", 100.0)));
    let ran = sandbox.run(&format!("render a.effect.toml -o %d.png --duration 1 --fps 3 {FLAT}")).succeeds();
    assert_eq!(ran.stderr.matches("warning").count(), 1, "{}", ran.stderr);
    assert_eq!(ran.stderr.matches("U+706B").count(), 1, "{}", ran.stderr);
    let picture = sandbox.open("2.png");
    let [left, top, right, bottom] = lit_bounds(&picture);
    assert!(right - left > 25 && bottom - top > 40);
    for corner in [(left + 3, top + 3), (right - 4, top + 3), (left + 3, bottom - 4), (right - 4, bottom - 4)]
    {
        assert_light(&picture, corner, WHITE);
    }
    assert_light(&picture, (left.midpoint(right), top.midpoint(bottom)), BLACK);
}

#[test]
fn baked_glyphs_come_from_the_cache_and_a_changed_font_does_not() {
    let sandbox = Sandbox::new();
    let entries = || {
        let files =
            fs::read_dir(sandbox.path("cache/mote/entries")).unwrap().map(|entry| entry.unwrap().path());
        // Those about plugins are tiny.
        files.filter(|file| file.metadata().unwrap().len() > 2000).collect::<Vec<_>>()
    };
    let draw =
        |own| sandbox.draw(&line(&text(&format!("text = '{own}', font = 'a.ttf', points = 70")), 80.0), FLAT);
    sandbox.write("a.ttf", UBUNTU_LIGHT);
    let first = draw("ab");
    let [entry] = &entries()[..] else { panic!("there should be one entry of glyphs") };
    let two = fs::read(entry).unwrap();
    // Another process adds to what is there, and so must have read it.
    draw("a");
    assert!(fs::read(entry).unwrap() == two);
    draw("c");
    assert!(fs::read(entry).unwrap().len() > two.len());
    assert!(draw("ab") == first);

    fs::write(entry, &two[..two.len() / 2]).unwrap();
    assert!(draw("ab") == first);
    sandbox.write("a.ttf", HACK_REGULAR);
    assert_reads(&draw("ab"), HACK_REGULAR, "ab", 80.0);
}

#[test]
fn what_cannot_be_set_is_explained() {
    let sandbox = Sandbox::with_images();
    sandbox.write("cut.ttf", &UBUNTU_LIGHT[..5000]);
    for (features, status, message) in [
        (text("text = 'a', font = 'absent.ttf'"), 1, "absent.ttf"),
        (text("text = 'a', font = 'white.png'"), 1, "Use a TTF or OTF file"),
        (text("text = 'a', font = 'cut.ttf'"), 1, "damaged or cut short"),
        (text("text = 'a', number = 3"), 1, "where the number goes"),
        (text("text = 'a', points = 700, dpi = 200"), 1, "1024"),
        (text(&format!("text = '{}'", "i".repeat(257))), 1, "256"),
        (format!("{}, {SOLID}", text("text = 'a'")), 1, "shows letters"),
        ("{ type = 'Glyph', characters = '' }".to_owned(), 1, "1 to 256"),
        (text("text = '{}'"), 0, "there is no `number`"),
        (text("text = 'a', dpi = 72"), 0, "this needs `points`"),
    ] {
        sandbox.write("a.effect.toml", effect_of(&line(&features, 20.0)));
        sandbox.run("check a.effect.toml").exits(status).says(&[message, "a.effect.toml:"]);
    }
}

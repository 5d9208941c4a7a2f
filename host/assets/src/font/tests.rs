use std::f32::consts::PI;
use std::fs;

use epaint_default_fonts::UBUNTU_LIGHT;
use mote_plugin_api::Status;

use super::*;

const ABSENT: char = '漢';

/// At 72 dpi a point is a pixel.
fn options() -> FontOptions {
    FontOptions { dpi: 72.0, mode: RenderMode::Smooth, ..FontOptions::default() }
}

fn font(options: FontOptions) -> Font {
    Font::open(None, options, None).unwrap()
}

fn open_bytes(bytes: &[u8]) -> Result<Font> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.ttf");
    fs::write(&path, bytes).unwrap();
    Font::open(Some(&Location::on_disk(path)), options(), None)
}

fn area(bitmap: &Bitmap, channel: usize) -> f32 {
    bitmap.texels.iter().map(|texel| f32::from(texel[channel]) / 255.0).sum()
}

/// The width of the fill and its centre, in the row that is `height` above the baseline.
fn stem(glyph: &Glyph, height: i32) -> (f32, f32) {
    let row = glyph.bitmap.texels.chunks(glyph.bitmap.width as usize).nth((glyph.top - height) as usize);
    let cover = row.unwrap().iter().map(|texel| f32::from(texel[0]) / 255.0);
    let width: f32 = cover.clone().sum();
    (width, cover.zip(glyph.left..).map(|(cover, x)| cover * x as f32).sum::<f32>() / width)
}

#[track_caller]
fn assert_near(actual: f32, expected: f32, tolerance: f32) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected}");
}

#[test]
fn dpi_scales_as_points_do() {
    let (plain, dense) = (font(options()), font(FontOptions { dpi: 144.0, ..options() }));
    assert_eq!(font(FontOptions::default()).pixels_per_em(12.0), 16.0);
    assert_eq!(dense.glyph('g', 20.0), plain.glyph('g', 40.0));
    assert_eq!(dense.line_metrics(20.0), plain.line_metrics(40.0));
    let metrics = plain.line_metrics(100.0);
    assert!(metrics.ascent > metrics.descent && metrics.descent > 0.0);
    assert!(metrics.line_height >= metrics.ascent + metrics.descent);
    assert_eq!(metrics.space_width, plain.advance(" ", 100.0));
}

#[test]
fn bold_adds_a_24th_of_the_em() {
    let [plain, bold] = [false, true].map(|is_bold| font(FontOptions { is_bold, ..options() }));
    let [plain, bold] = [plain, bold].map(|font| font.glyph('I', 240.0).unwrap());
    assert_near(stem(&bold, 80).0 - stem(&plain, 80).0, 10.0, 0.05);
    assert_near(bold.advance - plain.advance, 10.0, 0.001);
}

#[test]
fn italic_leans_by_12_degrees() {
    for (is_italic, degrees) in [(false, 0.0), (true, 12.0_f32)] {
        let glyph = font(FontOptions { is_italic, ..options() }).glyph('I', 240.0).unwrap();
        assert_near(stem(&glyph, 120).1 - stem(&glyph, 20).1, 100.0 * degrees.to_radians().tan(), 0.05);
    }
}

#[test]
fn an_outline_adds_the_perimeter_times_its_width_and_round_corners() {
    let plain = font(options()).glyph('I', 200.0).unwrap();
    assert!(plain.bitmap.texels.iter().all(|[fill, whole]| fill == whole));
    let (width, inside) = (stem(&plain, 50).0, area(&plain.bitmap, 0));
    for outline in [0.01, 0.05, 0.5] {
        let glyph = font(FontOptions { outline, ..options() }).glyph('I', 200.0).unwrap();
        let reach = 200.0 * outline;
        let expected = inside + 2.0 * (width + inside / width) * reach + PI * reach * reach;
        assert_near(area(&glyph.bitmap, 1), expected, 0.01 * expected);
        assert_near(area(&glyph.bitmap, 0), inside, 1.0);
    }
}

#[test]
fn an_outline_covers_all_within_its_width_and_nothing_beyond() {
    for (outline, character) in [0.1, 0.4].into_iter().flat_map(|w| "e@.W&i%".chars().map(move |c| (w, c))) {
        let glyph = font(FontOptions { outline, ..options() }).glyph(character, 40.0).unwrap();
        let width = glyph.bitmap.width as usize;
        let texels =
            || glyph.bitmap.texels.iter().zip((0..).map(|i| ((i % width) as f32, (i / width) as f32)));
        let inked: Vec<_> = texels().filter(|(texel, _)| texel[0] > 0).map(|(_, at)| at).collect();
        for (&[_, whole], (x, y)) in texels() {
            let distance = inked.iter().map(|at| (at.0 - x).hypot(at.1 - y)).fold(f32::MAX, f32::min);
            let beyond = distance - 40.0 * outline;
            assert!(beyond > -1.5 || whole >= 250, "a hole in {character} at {x}, {y} with {outline}");
            assert!(beyond < 1.5 || whole <= 5, "a spike on {character} at {x}, {y} with {outline}");
        }
    }
}

#[test]
fn modes_decide_on_greys_and_on_fitting() {
    use RenderMode::*;
    let glyph = |mode, character| font(FontOptions { mode, ..options() }).glyph(character, 15.0).unwrap();
    for mode in [Smooth, Raster, HintedSmooth, HintedRaster] {
        let has_greys = glyph(mode, 'S').bitmap.texels.iter().any(|texel| (1..255).contains(&texel[0]));
        assert_eq!(has_greys, matches!(mode, Smooth | HintedSmooth));
    }
    // Hinting puts the bar of a T on a row of pixels.
    let bar = |mode| glyph(mode, 'T').bitmap.texels[2][0];
    assert!(bar(HintedSmooth) >= 250 && bar(Smooth) < 200);
    assert_ne!(glyph(Raster, 'e'), glyph(HintedRaster, 'e'));
}

#[test]
fn thin_strokes_survive_without_antialiasing() {
    let font = font(FontOptions { mode: RenderMode::Raster, ..options() });
    for points in 8..24 {
        let glyph = font.glyph('H', points as f32).unwrap();
        assert!(stem(&glyph, 2).0 >= 2.0, "at {points} points");
    }
}

#[test]
fn missing_characters_are_hollow_boxes_and_spaces_are_blank() {
    let font = font(options());
    assert_eq!(font.missing("a漢 é\u{200d}\n字漢\u{3000}"), ['漢', '字']);
    for points in [2.0, 16.0, 160.0] {
        let Bitmap { width, height, texels } = &font.glyph(ABSENT, points).unwrap().bitmap;
        let wall = (points / 16.0).max(1.0) as u32;
        for (index, texel) in (0..).zip(texels) {
            let is_hole = (wall..width - wall).contains(&(index % width))
                && (wall..height - wall).contains(&(index / width));
            assert_eq!(texel[0], if is_hole { 0 } else { 255 });
        }
        assert!(*width > 2 * wall && *height > 2 * wall);
    }
    for (characters, has_width) in
        [(" \t\n\u{a0}\u{3000}", true), ("\0\u{ad}\u{200b}\u{fe0f}\u{feff}", false)]
    {
        for character in characters.chars() {
            let glyph = font.glyph(character, 20.0).unwrap();
            assert_eq!((glyph.bitmap.texels.len(), glyph.advance > 0.0), (0, has_width), "{character:?}");
        }
    }
}

#[test]
fn lines_are_kerned_and_hold_every_glyph() {
    let font = font(options());
    let advance = |text| font.advance(text, 100.0);
    assert_near(advance("HH"), 2.0 * advance("H"), 0.001);
    assert!(advance("AV") < advance("A") + advance("V") - 2.0);
    assert_eq!(advance("A\u{200b}V"), advance("AV"));
    assert_eq!(font.glyph_count(), 0);
    let line = font.line("Hg H", 100.0).unwrap();
    let [h, g] = ['H', 'g'].map(|character| font.glyph(character, 100.0).unwrap());
    assert_eq!((line.advance, line.left, line.top), (advance("Hg H"), h.left, h.top));
    assert_eq!(line.top - line.bitmap.height as i32, g.top - g.bitmap.height as i32);
    assert_near(area(&line.bitmap, 0), 2.0 * area(&h.bitmap, 0) + area(&g.bitmap, 0), 0.5);
    assert_eq!(font.line(" ", 100.0), Ok(Line { advance: advance(" "), ..Line::default() }));
}

#[test]
fn an_outline_leaves_the_fill_of_its_neighbours() {
    let line = |outline| font(FontOptions { outline, ..options() }).line("HIH", 60.0).unwrap().bitmap;
    assert_near(area(&line(0.4), 0), area(&line(0.0), 0), 1.0);
}

#[test]
fn glyphs_are_kept_until_they_are_cleared() {
    assert_eq!(font(FontOptions { sizes: vec![9.0], ..options() }).glyph_count(), 95);
    let ranges = vec!['a'..='e', ABSENT..=ABSENT];
    let font = font(FontOptions { sizes: vec![10.0, 20.0], ranges, ..options() });
    assert_eq!(font.glyph_count(), 10);
    assert!(Arc::ptr_eq(&font.glyph('x', 40.0).unwrap(), &font.glyph('x', 40.0).unwrap()));
    font.render_glyphs(10.0, "axy".chars(), false).unwrap();
    font.render_glyphs(10.0, ['y'], true).unwrap();
    assert_eq!(font.glyph_count(), 13);
    assert_eq!([14.0, 15.0, 99.0].map(|points| font.nearest_size(points).unwrap()), [10.0, 20.0, 40.0]);
    for (which, count, nearest) in
        [(Clear::Dynamic, 11, Some(20.0)), (Clear::Size(20.0), 6, Some(10.0)), (Clear::All, 0, None)]
    {
        font.clear(which);
        assert_eq!((font.glyph_count(), font.nearest_size(99.0)), (count, nearest));
    }
}

#[test]
fn baked_glyphs_come_back_from_the_cache() {
    let folder = tempfile::tempdir().unwrap();
    let cache = Cache::open(&folder.path().join("cache"), 1 << 20).unwrap();
    let open = |options| Font::open(None, options, Some(cache.clone())).unwrap();
    let count_after_a = |font: Font| font.glyph('a', 20.0).map(|_| font.glyph_count()).unwrap();
    let (first, second) = (open(options()), open(options()));
    second.render_glyphs(20.0, ['z'], false).unwrap();
    first.render_glyphs(20.0, "ab ".chars(), true).unwrap();
    second.render_glyphs(20.0, ['c'], true).unwrap();
    assert_eq!(count_after_a(open(options())), 4);
    assert_eq!(open(options()).glyph('b', 20.0), font(options()).glyph('b', 20.0));
    for other in [
        FontOptions { dpi: 73.0, ..options() },
        FontOptions { is_bold: true, ..options() },
        FontOptions { is_italic: true, ..options() },
        FontOptions { mode: RenderMode::Raster, ..options() },
        FontOptions { outline: 0.1, ..options() },
    ] {
        assert_eq!(count_after_a(open(other)), 1);
    }

    // No rendering would give this glyph.
    let planted = Glyph { advance: 123.0, ..Glyph::default() };
    let baked = first.baked.as_ref().unwrap();
    baked.store(20.0, [('a', &planted)].into_iter()).unwrap();
    let ahead = || open(FontOptions { sizes: vec![20.0], ..options() });
    assert_eq!(*ahead().glyph('a', 20.0).unwrap(), planted);
    for junk in [&[1, 2, 3][..], &[0x7f; 48]] {
        cache.put(&baked.key(20.0), junk, mote_cache::Priority::Low).unwrap();
        assert_eq!(ahead().glyph('a', 20.0), font(options()).glyph('a', 20.0));
        assert_eq!(baked.load(20.0).len(), 95);
    }
}

#[test]
fn limits_are_errors() {
    let font = font(options());
    assert!(font.glyph('.', 1024.0).is_ok() && font.glyph('a', 1e-20).is_ok());
    for points in [1025.0, 0.0, -1.0, f32::NAN, f32::INFINITY] {
        assert!(font.glyph('a', points).unwrap_err().to_string().contains("1024"));
        assert!(font.line("", points).is_err() && font.render_glyphs(points, ['a'], false).is_err());
    }
    assert!(font.line(&"é".repeat(256), 8.0).is_ok() && font.line(&"é".repeat(257), 8.0).is_err());
    assert!(font.line(&"W".repeat(256), 1024.0).is_err());
    for (parameter, options) in [
        ("dpi", FontOptions { dpi: f32::NAN, ..options() }),
        ("outline", FontOptions { outline: 2.0, ..options() }),
        ("sizes", FontOptions { sizes: vec![2000.0], ..options() }),
        ("ranges", FontOptions { ranges: vec![std::ops::RangeInclusive::new('z', 'a')], ..options() }),
    ] {
        assert_eq!(Font::open(None, options, None).err().unwrap().parameter(), Some(parameter));
    }
}

#[test]
fn bad_files_are_named_with_a_fix() {
    let cut = |length: usize| (&UBUNTU_LIGHT[..length], "cut short");
    let others = [(&b"wOF2...."[..], "WOFF"), (b"hello", "TTF or OTF"), (b"", "TTF or OTF")];
    for (bytes, help) in others.into_iter().chain([5, 100, 5000, UBUNTU_LIGHT.len() - 9].map(cut)) {
        let message = open_bytes(bytes).err().unwrap().to_string();
        assert!(message.contains("mine.ttf") && message.contains(help), "{message}");
    }
    let absent = Font::open(Some(&Location::on_disk("absent.ttf")), options(), None);
    assert_eq!(absent.err().unwrap().status(), Status::NotFound);
}

#[test]
fn a_collection_gives_its_first_face() {
    let mut bytes = [b"ttcf\0\x01\0\0\0\0\0\x01\0\0\0\x10", UBUNTU_LIGHT].concat();
    // Tables are found from the start of the file, which the new header has moved.
    for record in bytes[28..].as_chunks_mut::<16>().0.iter_mut().take(UBUNTU_LIGHT[5].into()) {
        let offset = &mut record.as_chunks_mut().0[2];
        *offset = (u32::from_be_bytes(*offset) + 16).to_be_bytes();
    }
    assert_eq!(open_bytes(&bytes).unwrap().line("AVé", 30.0), font(options()).line("AVé", 30.0));
}

#[test]
fn threads_share_a_font() {
    let font = Arc::new(font(options()));
    let threads = [font.clone(), font.clone()].map(|font| std::thread::spawn(move || font.line("ab", 20.0)));
    let [one, other] = threads.map(|thread| thread.join().unwrap().unwrap());
    assert_eq!((one, font.glyph_count()), (other, 2));
}

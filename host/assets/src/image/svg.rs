//! SVG files, rasterised on the CPU at any size.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use mote_document::{SourceFile, detect_encoding};
use mote_plugin_api::{Context, Error, Result};
use mote_source::Location;
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{self, FontData, FontKey, ImageHrefResolver, ImageKind, Resolvers, roxmltree};

use super::MAX_SIDE;

const MAX_TEXT_MIB: u64 = 16;
/// The limit of an SVGZ file. At deflate's best ratio it unpacks to under 4 GiB, where gzip's length wraps.
const MAX_PACKED_MIB: u64 = 2;
const MAX_IMAGE_MIB: u64 = 64;
/// The deepest nesting of elements, which bounds the stack that resvg's recursion takes.
const MAX_DEPTH: u32 = 64;
const GZIP: &[u8] = &[0x1f, 0x8b];

/// A parsed drawing.
pub struct Svg {
    path: PathBuf,
    tree: usvg::Tree,
}

impl Svg {
    /// Whether the name ends in `.svg` or `.svgz`, in any case.
    pub fn is_svg(path: &Path) -> bool {
        path.extension()
            .is_some_and(|ending| ["svg", "svgz"].iter().any(|own| ending.eq_ignore_ascii_case(own)))
    }

    /// Reads up to 16 MiB of text, or 2 MiB that unpack to that, with elements nested up to 64 deep.
    ///
    /// All text is set in the default font. Linked images are looked for beside the file; one that is
    /// absent, or is a URL, is an error.
    ///
    /// A load parses each drawing once.
    pub fn open(file: &Location) -> Result<Arc<Self>> {
        let read = || {
            let tree =
                read_text(file).and_then(|text| guarded(|| parse(&SourceFile::at(file.clone(), text))));
            let tree = tree.context(|| format!("cannot read the SVG {file}"))?;
            Ok(Arc::new(Self { path: file.path().to_owned(), tree }))
        };
        file.shared::<OnceLock<Result<Arc<Self>>>>().get_or_init(read).clone()
    }

    /// The width and height in the drawing's own pixels, of which an inch has 96.
    pub fn size(&self) -> [f32; 2] {
        [self.tree.size().width(), self.tree.size().height()]
    }

    /// Stretches `region` (x, y, width and height in the drawing's pixels) over `size` pixels, 1 to 8192 a
    /// side. The result is sRGB with straight alpha, row by row from the top.
    pub fn rasterise(&self, region: [f32; 4], size: [u32; 2]) -> Result<Vec<[u8; 4]>> {
        let ([x, y, width, height], [columns, rows]) = (region, size);
        let draw = || {
            let fits = columns.max(rows) <= MAX_SIDE;
            let mut pixmap = fits.then(|| Pixmap::new(columns, rows)).flatten().ok_or_else(|| {
                let message =
                    format!("{columns}×{rows} was asked for, and a side may be 1 to {MAX_SIDE} pixels");
                Error::invalid_input(message)
            })?;
            let (across, down) = (columns as f32 / width, rows as f32 / height);
            let transform = Transform::from_scale(across, down).pre_translate(-x, -y);
            if !(transform.is_finite() && across > 0.0 && down > 0.0) {
                let message =
                    format!("the region {region:?} must be finite, with a width and height above 0");
                return Err(Error::invalid_input(message));
            }
            resvg::render(&self.tree, transform, &mut pixmap.as_mut());
            Ok(pixmap.take_demultiplied().as_chunks().0.to_vec())
        };
        guarded(draw).context(|| format!("cannot draw the SVG {}", self.path.display()))
    }
}

/// Runs resvg, which can panic on extreme geometry.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let message = "the renderer failed on it. Simplify the drawing, or export it as PNG";
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(Error::invalid_input(message)))
}

fn read_text(file: &Location) -> Result<String> {
    let mut bytes = file.read(MAX_TEXT_MIB, "Simplify it")?;
    if bytes.starts_with(GZIP) {
        // usvg unpacks without a limit, so the length that the file states is checked first.
        let stated = bytes.last_chunk().map_or(0, |&length| u32::from_le_bytes(length));
        let fits = bytes.len() as u64 <= MAX_PACKED_MIB << 20 && u64::from(stated) <= MAX_TEXT_MIB << 20;
        bytes = fits.then(|| usvg::decompress_svgz(&bytes).ok()).flatten().ok_or_else(|| {
            Error::invalid_input(format!(
                "it is damaged, or over the limit of {MAX_PACKED_MIB} MiB packed or {MAX_TEXT_MIB} MiB \
                 unpacked. Save it again as plain SVG"
            ))
        })?;
    }
    let (encoding, mark_length) = detect_encoding(&bytes);
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark_length..]);
    let damaged =
        || Error::invalid_input(format!("it is not valid {}; save it again as UTF-8", encoding.name()));
    Ok(text.ok_or_else(damaged)?.replace("\r\n", "\n").replace('\r', "\n"))
}

fn parse(file: &SourceFile) -> Result<usvg::Tree> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let xml = roxmltree::Document::parse_with_options(file.text(), options);
    let xml = xml.map_err(|error| malformed(&error, file.text()))?;
    let place = |node: roxmltree::Node| {
        let at = xml.text_pos_at(node.range().start);
        format!("line {}, column {}", at.row, at.col)
    };
    let root = xml.root_element();
    if root.tag_name().name() != "svg" {
        let message = format!("the root element is `{}`, and must be `svg`", root.tag_name().name());
        return Err(Error::invalid_input(message).context(place(root)));
    }
    // usvg would leave out a bad link in silence.
    let bad_link = OnceLock::new();
    let resolve_string = Box::new(|link: &str, options: &usvg::Options, resolvers: &Resolvers| {
        linked_image(link, file, options, resolvers)
            .map_err(|error| bad_link.set((link.to_owned(), error)))
            .ok()
    });
    let image_href = ImageHrefResolver { resolve_data: Box::new(image), resolve_string };
    let options = usvg::Options { max_depth: MAX_DEPTH, ..Default::default() };
    let tree = usvg::Tree::from_xmltree(&xml, &options, &Resolvers { image_href, font: &DefaultFont });
    if let Some((link, error)) = bad_link.into_inner() {
        let node =
            xml.descendants().find(|node| node.attributes().any(|attribute| attribute.value() == link));
        return Err(error.context(format!("{}: cannot use the image `{link}`", place(node.unwrap_or(root)))));
    }
    let tree = tree.map_err(|error| {
        let message = match error {
            usvg::Error::InvalidSize => "it has no size. Give it a `width` and `height` above 0".to_owned(),
            usvg::Error::ElementsLimitReached
            | usvg::Error::ParsingFailed(roxmltree::Error::NodesLimitReached) => {
                format!("it has over a million elements, or nests them over {MAX_DEPTH} deep. Simplify it")
            }
            _ => "it is not an SVG drawing. Set `xmlns` to \"http://www.w3.org/2000/svg\"".to_owned(),
        };
        Error::invalid_input(message).context(place(root))
    })?;
    if has_huge_image(tree.root()) {
        return Err(Error::invalid_input(format!(
            "an image in it has a side over {MAX_SIDE} pixels. Scale it"
        )));
    }
    Ok(tree)
}

fn malformed(error: &roxmltree::Error, text: &str) -> Error {
    use roxmltree::Error::{NoRootNode, UnclosedRootNode, UnexpectedEndOfStream};
    let (line, column) = match error {
        // These come without a place.
        NoRootNode | UnclosedRootNode | UnexpectedEndOfStream => {
            (text.split('\n').count(), text.chars().rev().take_while(|&letter| letter != '\n').count() + 1)
        }
        _ => (error.pos().row as usize, error.pos().col as usize),
    };
    let what = error.to_string().replace(&format!(" at {line}:{column}"), "");
    Error::invalid_input(format!("line {line}, column {column}: {what}. Correct the XML, or export it again"))
}

fn linked_image(
    link: &str,
    file: &SourceFile,
    options: &usvg::Options,
    resolvers: &Resolvers,
) -> Result<ImageKind> {
    // On Windows, two leading slashes name another machine.
    if link.contains("://") || link.replace('\\', "/").starts_with("//") {
        return Err(Error::invalid_input(
            "URLs are not fetched. Embed the image, or link it by a relative path",
        ));
    }
    // Editors escape the spaces in a link.
    let paths = [file.find(link)?, file.find(&link.replace("%20", " "))?];
    paths[0].check_inside()?;
    let path = paths.iter().find(|path| path.is_file()).ok_or_else(|| {
        Error::not_found(format!("there is no file {}; a path is relative to the SVG", paths[0]))
    })?;
    // With this type, usvg goes by the content.
    image("text/plain", Arc::new(path.read(MAX_IMAGE_MIB, "Make it smaller")?), options, resolvers)
        .ok_or_else(|| {
            Error::invalid_input("it cannot be read. Save it again as PNG, JPEG, WebP, GIF or plain SVG")
        })
}

fn image(
    kind: &str,
    bytes: Arc<Vec<u8>>,
    options: &usvg::Options,
    resolvers: &Resolvers,
) -> Option<ImageKind> {
    // usvg would unpack an inner SVGZ without a limit.
    if bytes.starts_with(GZIP) {
        return None;
    }
    ImageHrefResolver::default_data_resolver()(kind, bytes, options, resolvers)
}

/// Whether a group holds an oversized image. resvg decodes an image whole each time, however small it is drawn.
fn has_huge_image(group: &usvg::Group) -> bool {
    group.children().iter().any(|node| {
        let mut is_huge = match node {
            usvg::Node::Group(group) => has_huge_image(group),
            usvg::Node::Image(image) if !matches!(image.kind(), ImageKind::SVG(_)) => {
                image.size().width().max(image.size().height()) > MAX_SIDE as f32
            }
            _ => false,
        };
        node.subroots(|root| is_huge |= has_huge_image(root));
        is_huge
    })
}

/// Stands in for every family, so that a drawing looks the same on every machine.
struct DefaultFont;

impl usvg::FontResolver for DefaultFont {
    fn select_font(&self, _: &usvg::Font) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &usvg::Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, _: FontKey) -> Option<FontData> {
        Some(FontData::new(epaint_default_fonts::UBUNTU_LIGHT, 0))
    }
}

#[cfg(test)]
mod tests {
    use resvg::tiny_skia::Color;

    use super::*;

    const RED: [u8; 4] = [255, 0, 0, 255];
    const CLEAR: [u8; 4] = [0; 4];
    const WHOLE: [f32; 4] = [0.0, 0.0, 40.0, 20.0];

    fn drawing(body: &str) -> String {
        format!("<svg xmlns='http://www.w3.org/2000/svg' width='40' height='20'>\n{body}\n</svg>")
    }

    fn open_in(folder: &Path, bytes: impl AsRef<[u8]>) -> Result<Arc<Svg>> {
        std::fs::write(folder.join("art.svg"), bytes).unwrap();
        Svg::open(&Location::on_disk(folder.join("art.svg")))
    }

    fn open(bytes: impl AsRef<[u8]>) -> Result<Arc<Svg>> {
        open_in(tempfile::tempdir().unwrap().path(), bytes)
    }

    /// A gzip file of one stored block, which needs no compressor.
    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let step = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xedb8_8320);
        let crc = !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step));
        let length = bytes.len() as u16;
        let head =
            [GZIP, &[8, 0, 0, 0, 0, 0, 0, 3, 1], &length.to_le_bytes(), &(!length).to_le_bytes()].concat();
        [&head, bytes, &crc.to_le_bytes(), &u32::from(length).to_le_bytes()].concat()
    }

    #[test]
    fn the_extension_tells_an_svg() {
        let names = ["a.svg", "a.SVG", "a.SvgZ", "a.svg.png", "svg"];
        assert_eq!(names.map(|name| Svg::is_svg(Path::new(name))), [true, true, true, false, false]);
    }

    #[test]
    fn a_region_is_stretched_over_the_pixels() {
        let svg = open(drawing("<rect x='20' width='20' height='10' fill='red'/>")).unwrap();
        let _: &(dyn Send + Sync) = &svg;
        assert_eq!(svg.size(), [40.0, 20.0]);
        assert_eq!(svg.rasterise(WHOLE, [2, 2]).unwrap(), [CLEAR, RED, CLEAR, CLEAR]);
        assert_eq!(svg.rasterise([19.0, 9.0, 3.0, 1.0], [3, 1]).unwrap(), [CLEAR, RED, RED]);
        assert!(svg.rasterise(WHOLE, [8192, 1]).is_ok());
        assert!([[0, 1], [1, 8193]].iter().all(|&size| svg.rasterise(WHOLE, size).is_err()));
        for region in [[0.0; 4], [0.0, 0.0, -1.0, 1.0], [f32::NAN, 0.0, 1.0, 1.0], [f32::INFINITY; 4]] {
            assert!(svg.rasterise(region, [1, 1]).is_err());
        }
    }

    #[test]
    fn alpha_is_straight_and_a_disc_has_its_area() {
        let svg = open(drawing("<circle cx='10' cy='10' r='8' fill='red' opacity='0.4'/>")).unwrap();
        let texels = svg.rasterise(WHOLE, [400, 200]).unwrap();
        assert_eq!(texels[100 * 400 + 100], [255, 0, 0, 102]);
        let area = texels.iter().map(|texel| f32::from(texel[3]) / 102.0).sum::<f32>();
        assert!((area / (std::f32::consts::PI * 80.0 * 80.0) - 1.0).abs() < 0.005);
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = drawing("<text y='16' font-size='16' font-family='Absent'>fumée</text>");
        let draw = |bytes: &[u8]| open(bytes).unwrap().rasterise(WHOLE, [40, 20]).unwrap();
        let clean = draw(text.as_bytes());
        assert!(clean.iter().filter(|texel| texel[3] > 100).count() > 50);
        let marked = format!("\u{feff}<?xml version='1.0' encoding='UTF-16'?>\n{text}").replace('\n', "\r\n");
        let utf16 = |order: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(order).collect::<Vec<_>>();
        let (little, big) = (utf16(u16::to_le_bytes), utf16(u16::to_be_bytes));
        let latin: Vec<_> = text.chars().map(|letter| letter as u8).collect();
        for bytes in [marked.as_bytes(), &little, &big, &latin, &gzip(text.as_bytes()), &gzip(&big)] {
            assert_eq!(draw(bytes), clean);
        }
    }

    #[test]
    fn images_are_found_beside_the_file() {
        let folder = tempfile::tempdir().unwrap();
        let open = |width| {
            let mut pixmap = Pixmap::new(width, 1).unwrap();
            pixmap.fill(Color::from_rgba8(255, 0, 0, 255));
            pixmap.save_png(folder.path().join("a b.png")).unwrap();
            open_in(folder.path(), drawing("<image href='a%20b.png' width='20' height='20'/>"))
        };
        assert_eq!(open(1).unwrap().rasterise(WHOLE, [2, 1]).unwrap(), [RED, CLEAR]);
        assert!(open(8193).err().unwrap().to_string().contains("8192"));
        assert!(open_in(folder.path(), drawing("<image href='art.svg'/>")).is_ok());
    }

    #[test]
    fn errors_name_the_file_and_the_place() {
        let nested = |depth| {
            drawing(&format!(
                "{}<rect width='1' height='1'/>{}",
                "<g opacity='.9'>".repeat(depth),
                "</g>".repeat(depth)
            ))
        };
        assert!(open(nested(60)).unwrap().rasterise(WHOLE, [4, 2]).is_ok());
        let packed = gzip(drawing("").as_bytes());
        for (bytes, expected) in [
            (drawing("  <g></a>").replace('\n', "\r\n").into_bytes(), "line 2, column 6"),
            (b"<svg>\n<g>".to_vec(), "line 2, column 4"),
            (Vec::new(), "line 1, column 1"),
            (b"<html/>".to_vec(), "must be `svg`"),
            (drawing("").replace("'40'", "'0'").into_bytes(), "no size"),
            (drawing(" <image href='absent.png'/>").into_bytes(), "line 2, column 2"),
            (drawing("<image href='test://a.png'/>").into_bytes(), "not fetched"),
            (nested(10_000).into_bytes(), "64 deep"),
            (packed[..packed.len() - 9].to_vec(), "damaged"),
            (vec![b' '; (16 << 20) + 1], "16 MiB"),
        ] {
            let message = open(bytes).err().unwrap().to_string();
            assert!(message.contains("art.svg") && message.contains(expected), "{message}");
        }
    }
}

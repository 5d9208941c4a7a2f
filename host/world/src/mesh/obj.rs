//! The vertices and faces of Wavefront OBJ text.

use glam::Vec3;
use mote_plugin_api::{Context, Error, Result};

use super::polygon::triangulate;
use super::{check_position, check_triangle_count};

/// The most corners of one face. Cutting up a concave one can take quadratic time or worse.
const MAX_CORNERS: usize = 10_000;

/// The statements that add no surface.
const IGNORED: &str = "vt vn vp vc g o s l p usemtl mtllib usemap maplib mg lod bevel c_interp d_interp \
    shadow_obj trace_obj ctech stech cstype deg bmat step curv curv2 parm trim hole scrv sp end con";

/// The triangles of all faces, in the file's own axes.
pub(super) fn parse(text: &str) -> Result<Vec<[Vec3; 3]>> {
    let mut parser = Parser::default();
    let mut words = Vec::new();
    // A lone carriage return ends a line too.
    let mut lines = (1_usize..).zip(text.lines().flat_map(|line| line.split('\r'))).peekable();
    while let Some(&(number, _)) = lines.peek() {
        words.clear();
        for (_, line) in lines.by_ref() {
            let code = line.split_once('#').map_or(line, |(code, _)| code).trim_end();
            let continued = code.strip_suffix('\\');
            words.extend(continued.unwrap_or(code).split(is_blank).filter(|word| !word.is_empty()));
            // A material's path may end in a backslash, which must not swallow the next vertex or face.
            if continued.is_none() || matches!(words[..], ["mtllib" | "usemtl", _, ..]) {
                break;
            }
        }
        parser.statement(&words).context(|| format!("line {number}"))?;
    }
    Ok(parser.triangles)
}

/// White space, the byte-order marks inside joined files, and the end-of-file mark of DOS.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{1a}')
}

/// What has been read so far.
#[derive(Default)]
struct Parser {
    vertices: Vec<Vec3>,
    triangles: Vec<[Vec3; 3]>,
    /// The current face, kept to save allocations.
    corners: Vec<Vec3>,
}

impl Parser {
    fn statement(&mut self, words: &[&str]) -> Result<()> {
        match words {
            [] | ["vt" | "vn", ..] => Ok(()),
            ["v", numbers @ ..] => self.vertex(numbers),
            ["f" | "fo", corners @ ..] => self.face(corners),
            ["surf", ..] => Err(Error::invalid_input("free-form surfaces are not read; export polygons")),
            [keyword, ..] if IGNORED.split(' ').any(|ignored| ignored == *keyword) => Ok(()),
            // To skip a damaged vertex would shift every later index.
            [keyword, ..] => Err(Error::invalid_input(format!(
                "{} is not an OBJ statement; correct the line, or start it with `#`",
                quote(keyword)
            ))),
        }
    }

    /// Reads a position, which a weight or a colour may follow.
    fn vertex(&mut self, numbers: &[&str]) -> Result<()> {
        let [x, y, z, rest @ ..] = numbers else {
            return Err(Error::invalid_input("a vertex needs three coordinates, as in `v 1.5 0 -2`"));
        };
        self.vertices.push(check_position(Vec3::new(number(x)?, number(y)?, number(z)?))?);
        rest.iter().try_for_each(|word| number(word).map(drop))
    }

    fn face(&mut self, corners: &[&str]) -> Result<()> {
        if !(3..=MAX_CORNERS).contains(&corners.len()) {
            return Err(Error::invalid_input(format!(
                "a face needs 3 to {MAX_CORNERS} corners, not {}; export it as triangles",
                corners.len()
            )));
        }
        self.corners.clear();
        for corner in corners {
            self.corners.push(self.look_up(corner)?);
        }
        triangulate(&self.corners, &mut self.triangles);
        check_triangle_count(self.triangles.len())
    }

    /// The position of a corner such as `7`, `7/2/3` or `-1`, which counts back from the latest vertex.
    fn look_up(&self, corner: &str) -> Result<Vec3> {
        let word = corner.split_once('/').map_or(corner, |(vertex, _)| vertex);
        let count = self.vertices.len();
        let index = word.parse::<isize>().ok().and_then(|number| match number {
            ..0 => count.checked_add_signed(number),
            _ => number.unsigned_abs().checked_sub(1),
        });
        index.and_then(|index| self.vertices.get(index).copied()).ok_or_else(|| {
            Error::invalid_input(format!(
                "{} is not one of the {count} vertices above this line; count them from 1, or back from -1",
                quote(corner)
            ))
        })
    }
}

fn number(word: &str) -> Result<f32> {
    word.parse().map_err(|_| {
        Error::invalid_input(format!("{} is not a number; write it like `-1.5`, with a point", quote(word)))
    })
}

/// The start of a word, made safe to print.
fn quote(word: &str) -> String {
    format!("`{}`", word.chars().take(32).flat_map(char::escape_debug).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERTICES: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

    #[test]
    fn spellings_of_one_triangle_agree() {
        for text in [
            "mtllib missing.mtl\r\nv\t0 0 0 1 0 0\r\nv 1e0 0 0 1\r\n v 0 +1 0 # top\r\nf 1/1/1 2//2 3/3",
            "v 0 0 0\rv 1 0 0\rv 0 1 0\rl 1 2\rp 1\rf -3 -2 -1\r",
            "# C:\\levels\\\nv 0 0 \\\n0\nv 1 0 0\nv 0 1 0\nf 1 \\ \n2\\\n3 \\",
        ] {
            assert_eq!(parse(text).unwrap(), [[Vec3::ZERO, Vec3::X, Vec3::Y]], "{text}");
        }
    }

    #[test]
    fn mistakes_are_reported_with_their_line() {
        let vertices = ["v 1 2", "v 1,5 2 3", "v nan 0 0", "v 1e39 0 0", "v1 2 3", "v 1 2 3 v 4 5 6"];
        for line in vertices.into_iter().chain(["f 0 1 2", "f 1 2 4", "f -4 1 2", "f 1 2", "f 1 2 x"]) {
            let message = parse(&format!("{VERTICES}{line}")).unwrap_err().to_string();
            assert!(message.starts_with("line 4: "), "{message}");
        }
    }
}

//! Wavefront OBJ text, and the material libraries that it names.

mod library;
mod model;
mod shape;
mod text;

use glam::Vec3;
use mote_plugin_api::Result;

pub(super) use model::parse_model;
use shape::Shape;

/// The triangles of all faces, in the file's own axes.
pub(super) fn parse(text: &str) -> Result<Vec<[Vec3; 3]>> {
    let mut shape = Shape::default();
    let mut triangles = Vec::new();
    text::statements(text, |words, _| {
        shape.statement(words)?;
        triangles.extend(shape.triangles.iter().map(|triangle| triangle.map(|index| shape.outline[index])));
        Ok(())
    })?;
    Ok(triangles)
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERTICES: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

    #[test]
    fn spellings_of_one_triangle_agree() {
        for text in [
            "mtllib missing.mtl\r\nv\t0 0 0 1 0 0\r\nv 1e0 0 0 1\r\n v 0 +1 0 # top\r\nf 1/1/1 2//2 3/3",
            "v 0 0 0\rv 1 0 0\rv 0 1 0\rl 1 2\rf 1 2\rp 1\rf -3 -2 -1\r",
            "# C:\\levels\\\nv 0 0 \\\n0\nv 1 0 0\nv 0 1 0\nf 1 \\ \n2\\\n3 \\",
        ] {
            assert_eq!(parse(text).unwrap(), [[Vec3::ZERO, Vec3::X, Vec3::Y]], "{text}");
        }
    }

    #[test]
    fn mistakes_are_reported_with_their_line() {
        let vertices = ["v 1 2", "v 1,5 2 3", "v nan 0 0", "v 1e39 0 0", "v1 2 3", "v 1 2 3 v 4 5 6"];
        for line in vertices.into_iter().chain(["f 0 1 2", "f 1 2 4", "f -4 1 2", "f 1", "f 1 2 x"]) {
            let message = parse(&format!("{VERTICES}{line}")).unwrap_err().to_string();
            assert!(message.starts_with("line 4: "), "{message}");
        }
    }
}

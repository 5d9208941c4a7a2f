//! Parameters that name a file, which the host loads.

use std::ops::Range;

use glam::Vec3;

use crate::abi::{ParamInfo, ROption};
use crate::params::param;
use crate::{Param, Result, Value};

/// An image: a file, or a sprite of the host's own such as `builtin:smoke`.
#[derive(Clone, Debug, PartialEq)]
pub struct Texture(Value);

param!(Texture, "texture", &'static str, |value| Self(value.clone()));

impl From<Texture> for Value {
    fn from(texture: Texture) -> Self {
        texture.0
    }
}

/// A TTF or OTF file.
#[derive(Clone, Debug, PartialEq)]
pub struct FontFile(Value);

param!(FontFile, "font", &'static str, |value| Self(value.clone()));

impl From<FontFile> for Value {
    fn from(font: FontFile) -> Self {
        font.0
    }
}

/// The content of a text file, however it was encoded.
#[derive(Clone, Debug, PartialEq)]
pub struct TextFile(String);

param!(TextFile, "file", &'static str, |value| Self(value.text()?.to_owned()));

impl TextFile {
    /// The text.
    pub fn text(&self) -> &str {
        &self.0
    }
}

/// The positions that a query finds, in world space. The host runs it for each emitter.
///
/// There are none while an effect is only being loaded.
#[derive(Clone, Debug, PartialEq)]
pub struct QueryResults(Vec<Vec3>);

param!(QueryResults, "query", &'static str, |value| Self(points(value)?));

impl QueryResults {
    /// The positions, from the best.
    pub fn points(&self) -> &[Vec3] {
        &self.0
    }
}

/// A mesh file, or a shape of the host's own such as `builtin:rock`; or, if it is left out, the mesh that the
/// emitter is attached to.
///
/// An attached mesh has no triangles while an effect is only being loaded, and cannot be drawn.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    pub(crate) id: String,
    corners: Vec<Vec3>,
    pieces: Vec<Piece>,
}

/// A submesh: a part of a [`Mesh`] that can be drawn by itself.
#[doc(alias = "Submesh")]
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    /// The piece's range of the mesh's triangles.
    pub triangles: Range<usize>,
    /// The piece's pivot.
    pub origin: Vec3,
}

impl Mesh {
    /// The corners of each triangle, counter-clockwise as seen from outside.
    pub fn triangles(&self) -> &[[Vec3; 3]] {
        self.corners.as_chunks().0
    }

    /// Whether this is the mesh that the emitter is attached to, and not a file or a built-in shape.
    pub fn is_attached(&self) -> bool {
        self.id.is_empty()
    }

    /// The mesh's pieces. An attached mesh has none.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The argument that stands for a mesh, which the host knows by `id`.
    #[doc(hidden)]
    pub fn argument(id: &str, triangles: &[[Vec3; 3]], pieces: &[Piece]) -> Value {
        let piece = |Piece { triangles, origin }: &Piece| {
            Value::from_iter([
                (triangles.start as f64).into(),
                (triangles.end as f64).into(),
                Value::from(*origin),
            ])
        };
        let corners = Value::points(triangles.as_flattened().iter().copied());
        Value::record([
            ("id", id.into()),
            ("corners", corners),
            ("pieces", pieces.iter().map(piece).collect()),
        ])
    }
}

impl Param for Mesh {
    type Default = &'static str;

    fn info() -> ParamInfo {
        ParamInfo { default: ROption::RSome(Value::None), ..ParamInfo::of_type("mesh") }
    }

    fn default_value(default: Self::Default) -> Value {
        default.into()
    }

    fn from_value(value: &Value) -> Result<Self> {
        let corners = points(value.get("corners").unwrap_or(value))?;
        let piece = |piece: &Value| match piece.list()? {
            [start, end, origin]
                if start.number()? <= end.number()? && 3.0 * end.number()? <= corners.len() as f64 =>
            {
                Ok(Piece {
                    triangles: start.number()? as usize..end.number()? as usize,
                    origin: origin.floats()?.into(),
                })
            }
            _ => Err(piece.is_not("a piece")),
        };
        let pieces =
            value.get("pieces").map_or(Ok(&[][..]), Value::list)?.iter().map(piece).collect::<Result<_>>()?;
        Ok(Self { id: value.get("id").map_or(Ok(""), Value::text)?.to_owned(), corners, pieces })
    }
}

/// A `*.material.toml` file, for decals.
#[derive(Clone, Debug, PartialEq)]
pub struct DecalMaterial(pub(crate) String);

param!(DecalMaterial, "material", &'static str, |value| Self(value.text()?.to_owned()));

fn points(value: &Value) -> Result<Vec<Vec3>> {
    match value {
        Value::Floats(floats) => Ok(floats.as_chunks().0.iter().copied().map(Vec3::from_array).collect()),
        Value::None => Ok(Vec::new()),
        other => Err(other.is_not("points")),
    }
}

//! Parameters that name a file, which the host loads.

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

/// The triangles of a mesh file; or, if it is left out, of the mesh that the emitter is attached to.
///
/// An attached mesh has none while an effect is only being loaded.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh(Vec<Vec3>);

impl Mesh {
    /// The corners of each triangle, counter-clockwise as seen from outside.
    pub fn triangles(&self) -> &[[Vec3; 3]] {
        self.0.as_chunks().0
    }

    /// The argument that stands for these triangles.
    pub fn argument(triangles: &[[Vec3; 3]]) -> Value {
        Value::record([("corners", Value::points(triangles.as_flattened().iter().copied()))])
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
        points(value.get("corners").unwrap_or(value)).map(Self)
    }
}

fn points(value: &Value) -> Result<Vec<Vec3>> {
    match value {
        Value::Floats(floats) => Ok(floats.as_chunks().0.iter().copied().map(Vec3::from_array).collect()),
        Value::None => Ok(Vec::new()),
        other => Err(other.is_not("points")),
    }
}

//! Parses and validates WGSL.

use std::error::Error as _;
use std::ops::Range;

use mote_particles::device::Shader;
use mote_plugin_api::{Error, Result};
use naga::Module;
use naga::front::wgsl;
use naga::valid::{Capabilities, ValidationFlags, Validator};

/// Completes `source` with the types of textures that have so many samples. `textureLoad` takes the same arguments for both.
pub fn with_samples(source: &str, samples: u32) -> String {
    let kind = if samples > 1 { "multisampled_2d" } else { "2d" };
    format!(
        "{source}\nalias MoteDepthTexture = texture_depth_{kind};\nalias MoteFloatTexture = texture_{kind}<f32>;\nalias MoteUintTexture = texture_{kind}<u32>;\n"
    )
}

/// What is wrong with a shader.
pub(super) struct ShaderError {
    pub message: String,
    /// The bytes of the source that the error concerns, the most telling first.
    pub places: Vec<Range<usize>>,
    /// The message with the lines of the source.
    pub report: String,
}

pub(super) fn compile(source: &str) -> Result<Module, ShaderError> {
    let source = with_samples(source, 1);
    let module = wgsl::parse_str(&source).map_err(|error| ShaderError {
        message: error.message().to_owned(),
        places: error.labels().filter_map(|(span, _)| span.to_range()).collect(),
        report: error.emit_to_string(&source),
    })?;
    Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module).map_err(|error| {
        ShaderError {
            message: std::iter::successors(error.as_inner().source(), |&cause| cause.source())
                .last()
                .map_or_else(|| error.to_string(), ToString::to_string),
            places: error
                .spans()
                .filter_map(|(span, _)| span.to_range())
                .collect::<Vec<_>>()
                .into_iter()
                .rev()
                .collect(),
            report: error.emit_to_string(&source),
        }
    })?;
    Ok(module)
}

/// Checks WGSL that lacks only what [`with_samples`] adds.
pub fn validate(source: &str) -> Result<()> {
    compile(source).map(drop).map_err(|error| Error::invalid_input(error.report))
}

/// Checks a composed compute shader, without a GPU.
pub fn validate_compute(shader: &Shader) -> Result<()> {
    validate(&shader.wgsl).map_err(|error| error.context("the WGSL of its features is invalid"))
}

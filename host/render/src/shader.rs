//! Puts shaders together, and checks them.

use std::error::Error as _;
use std::ops::Range;

use mote_plugin_api::abi::{DrawPlan, Geometry};
use mote_plugin_api::{Error, Result};
use wgpu::naga::front::wgsl;
use wgpu::naga::valid::{Capabilities, ValidationFlags, Validator};
use wgpu::naga::{Module, ShaderStage};

use crate::decal::DecalShader;

pub(crate) const HOST: &str =
    concat!(include_str!("../../../shaders/host.wgsl"), include_str!("../../../shaders/lighting.wgsl"));
const SURFACE: &str = include_str!("../../../shaders/surface.wgsl");

/// A mesh's vertices take the inputs from here on, of the 16 that every adapter has.
pub(crate) const FIRST_VERTEX_LOCATION: u32 = 12;

/// The shader of strips or meshes. The host's part comes last, so that errors name the lines of `own`.
pub(crate) fn surface_source(own: &str) -> String {
    format!("{own}\n{HOST}{SURFACE}")
}

/// `source`, with the types of textures that have so many samples. `textureLoad` takes the same arguments for both.
pub(crate) fn with_samples(source: &str, samples: u32) -> String {
    let kind = if samples > 1 { "multisampled_2d" } else { "2d" };
    format!(
        "{source}\nalias DepthTexture = texture_depth_{kind};\nalias FloatTexture = texture_{kind}<f32>;\nalias UintTexture = texture_{kind}<u32>;\n"
    )
}

/// What is wrong with a shader.
pub(crate) struct Flaw {
    pub message: String,
    /// The bytes of the source that it concerns, from the most telling.
    pub places: Vec<Range<usize>>,
    /// All that, with the lines.
    pub report: String,
}

pub(crate) fn compile(source: &str) -> Result<Module, Flaw> {
    let source = with_samples(source, 1);
    let module = wgsl::parse_str(&source).map_err(|error| Flaw {
        message: error.message().to_owned(),
        places: error.labels().filter_map(|(span, _)| span.to_range()).collect(),
        report: error.emit_to_string(&source),
    })?;
    Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module).map_err(|error| {
        Flaw {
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

/// Checks a render feature's plan and shader, without a GPU.
pub fn validate_shader(plan: &DrawPlan) -> Result<()> {
    let invalid = |report: String| Error::invalid_input(report).context("its shader is invalid");
    let is_assembled = plan.assemble.is_some();
    if plan.record_vectors < 2
        || !(1..=FIRST_VERTEX_LOCATION).contains(&plan.instance_vectors)
        || !is_assembled && plan.record_vectors != plan.instance_vectors
    {
        return Err(invalid(format!(
            "a record has at least 2 vectors, and an instance 1 to {FIRST_VERTEX_LOCATION}"
        )));
    }
    let source = match plan.geometry {
        Geometry::Light if is_assembled => return Err(invalid("lights cannot be assembled".to_owned())),
        Geometry::Light => return Ok(()),
        Geometry::Decal(_) => DecalShader::new(&Default::default(), &plan.wgsl).source,
        Geometry::Strip(_) | Geometry::Mesh(..) => surface_source(&plan.wgsl),
    };
    let module = compile(&source).map_err(|flaw| invalid(flaw.report))?;
    if !module.entry_points.iter().any(|entry| entry.name == "vertex" && entry.stage == ShaderStage::Vertex) {
        return Err(invalid("it needs `@vertex fn vertex`".to_owned()));
    }
    let is_override =
        |name: &str| module.overrides.iter().any(|(_, known)| known.name.as_deref() == Some(name));
    let unknown = plan.constants.iter().find(|constant| !is_override(&constant.name));
    unknown.map_or(Ok(()), |constant| Err(invalid(format!("it has no `override {}`", constant.name))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{cast, finish, scenery, targets};

    #[test]
    fn the_hosts_own_shaders_are_valid() {
        let decals = DecalShader::new(&Default::default(), scenery::DECALS).source;
        let surfaces =
            [scenery::LEVEL, cast::LINES, include_str!("../../../shaders/template.wgsl")].map(surface_source);
        for source in
            surfaces.into_iter().chain([decals, targets::deferred_source(), finish::SHADER.to_owned()])
        {
            compile(&source).unwrap_or_else(|flaw| panic!("{}", flaw.report));
        }
    }
}

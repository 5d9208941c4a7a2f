//! The shaders of render features.

use mote_plugin_api::abi::DrawPlan;
use mote_plugin_api::{Error, Result};
use wgpu::naga::ShaderStage;
use wgpu::naga::front::wgsl;
use wgpu::naga::valid::{Capabilities, ValidationFlags, Validator};

const HOST: &str = include_str!("../../../shaders/host.wgsl");
/// Every adapter has this many vertex inputs.
const MAX_RECORD_VECTORS: u32 = 16;

/// The host's part comes last, so that errors name the lines of the feature's own file.
pub(crate) fn whole_source(plan: &DrawPlan) -> String {
    format!("{}\n{HOST}", plan.wgsl)
}

/// Checks a render feature's shader, without a GPU.
pub fn validate_shader(plan: &DrawPlan) -> Result<()> {
    let invalid = |report: String| Error::invalid_input(report).context("its shader is invalid");
    let source = whole_source(plan);
    let module = wgsl::parse_str(&source).map_err(|error| invalid(error.emit_to_string(&source)))?;
    let mut validator = Validator::new(ValidationFlags::all(), Capabilities::default());
    validator.validate(&module).map_err(|error| invalid(error.emit_to_string(&source)))?;

    for (name, stage) in [("vertex", ShaderStage::Vertex), ("fragment", ShaderStage::Fragment)] {
        if !module.entry_points.iter().any(|entry| entry.name == name && entry.stage == stage) {
            return Err(invalid(format!("it needs `@{name} fn {name}`")));
        }
    }
    let is_override =
        |name: &str| module.overrides.iter().any(|(_, known)| known.name.as_deref() == Some(name));
    if let Some(constant) = plan.constants.iter().find(|constant| !is_override(&constant.name)) {
        return Err(invalid(format!("it has no `override {}`", constant.name)));
    }
    if !(1..=MAX_RECORD_VECTORS).contains(&plan.record_vectors) {
        return Err(invalid(format!("a record has 1 to {MAX_RECORD_VECTORS} vectors")));
    }
    Ok(())
}

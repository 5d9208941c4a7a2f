//! Puts shaders together, and checks them.

use std::error::Error as _;
use std::ops::Range;

use mote_particles::Amount;
use mote_plugin_api::abi::{DrawPlan, Geometry, ShaderVariable};
use mote_plugin_api::{Error, Result};
use wgpu::naga::front::wgsl;
use wgpu::naga::valid::{Capabilities, ValidationFlags, Validator};
use wgpu::naga::{AddressSpace, Module};

use crate::decal::DecalShader;
use crate::glue::{Glue, Outputs, Variables};

pub(crate) const HOST: &str =
    concat!(include_str!("../../../shaders/host.wgsl"), include_str!("../../../shaders/lighting.wgsl"));
const SURFACE: &str = include_str!("../../../shaders/surface.wgsl");

/// Every adapter has so many.
pub(crate) const VERTEX_INPUTS: u32 = 16;
/// A mesh's vertices take those from here on.
pub(crate) const FIRST_VERTEX_LOCATION: u32 = 12;

/// The shader of strips or meshes. The host's part comes last, so that errors name the lines of `own`.
pub(crate) fn surface_source(own: &str, glue: &Glue) -> String {
    format!("{own}\n{HOST}{SURFACE}{}", glue.wgsl)
}

/// `source`, with the types of textures that have so many samples. `textureLoad` takes the same arguments for both.
pub(crate) fn with_samples(source: &str, samples: u32) -> String {
    let kind = if samples > 1 { "multisampled_2d" } else { "2d" };
    format!(
        "{source}\nalias MoteDepthTexture = texture_depth_{kind};\nalias MoteFloatTexture = texture_{kind}<f32>;\nalias MoteUintTexture = texture_{kind}<u32>;\n"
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
    glue_for(plan, &variables_of(plan, |_, _| Ok(Amount::Constant(0.0)))?).map(drop)
}

/// Each float of a plan's variables, with what `amount` says of that channel of its parameter.
pub(crate) fn variables_of(
    plan: &DrawPlan,
    amount: impl Fn(usize, usize) -> Result<Amount>,
) -> Result<Variables> {
    let floats = plan
        .variables
        .iter()
        .flat_map(|variable| (0..variable.channels).map(move |channel| (variable, channel)));
    let named = floats.map(|(ShaderVariable { name, parameter, channels }, channel)| {
        let float = if *channels == 1 { name.to_string() } else { format!("{name}[{channel}]") };
        Ok((float, amount(*parameter as usize, channel as usize)?))
    });
    named.collect()
}

/// The glue that sets `variables` in a plan's shader, once that is checked.
pub(crate) fn glue_for(plan: &DrawPlan, variables: &Variables) -> Result<Glue> {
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
    match plan.geometry {
        Geometry::Light if is_assembled => return Err(invalid("lights cannot be assembled".to_owned())),
        Geometry::Light => return Ok(Glue::default()),
        _ => {}
    }
    let source_with = |glue: &Glue| match plan.geometry {
        Geometry::Decal(_) => DecalShader::new(&Default::default(), &plan.wgsl, glue).source,
        _ => surface_source(&plan.wgsl, glue),
    };
    let check = |glue: &Glue| {
        let source = source_with(glue);
        let module = compile(&source).map_err(|flaw| invalid(flaw.report))?;
        if let Some(declaration) = missing_declaration(plan, &module) {
            return Err(invalid(format!("it has no `{declaration}`")));
        }
        Outputs::of(&module, &source).ok_or_else(|| invalid("`Fragment` must be a struct".to_owned()))
    };
    // A mistake that shows without the variables is told more clearly so.
    let outputs = check(&Glue::zeroing(&plan.geometry, variables))
        .map_err(|error| check(&Glue::plain(&plan.geometry)).err().unwrap_or(error))?;
    let glue = Glue::new(plan, variables, &outputs)?;
    if !glue.varying.is_empty() {
        check(&glue)?;
    }
    Ok(glue)
}

/// A constant or a variable that a plan sets, and its shader lacks.
fn missing_declaration(plan: &DrawPlan, module: &Module) -> Option<String> {
    let overrides: Vec<_> = module.overrides.iter().filter_map(|(_, known)| known.name.as_deref()).collect();
    let privates = module.global_variables.iter().filter(|(_, known)| known.space == AddressSpace::Private);
    let privates: Vec<_> = privates.filter_map(|(_, known)| known.name.as_deref()).collect();
    let constants = plan.constants.iter().map(|constant| ("override", constant.name.as_str(), &overrides));
    let variables = plan.variables.iter().map(|variable| ("var<private>", variable.name.as_str(), &privates));
    let (kind, name, _) = constants.chain(variables).find(|(_, name, known)| !known.contains(name))?;
    Some(format!("{kind} {name}"))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::decal::without_g_buffer;
    use crate::{cast, finish, scenery, targets};

    /// A user's shader may have any other name, so a further one would break it.
    #[test]
    fn the_host_takes_only_its_prefix_and_the_names_that_it_promises() {
        const SHARED: &str = "Camera Vertex Surface Projector Instance camera scene_depth to_clip to_view pixel_of \
            point_at direction_or toward_eye flat_normal seen_side rotate sample_frame";
        const SURFACES: &str = "Fragment vertex surface material painted painted_frame";
        const DECALS: &str = "projector Inputs Outputs Corner Scene Data params material_sampler repeating_sampler scene_at straight";
        let decals = DecalShader::placed(&Default::default()).source;
        let surfaces = surface_source(cast::LINES, &Glue::plain(&Geometry::Strip(4)));
        for (source, own) in [(surfaces, SURFACES), (without_g_buffer(&decals), DECALS), (decals, DECALS)] {
            let source = with_samples(&source, 1);
            let mut words =
                source.lines().filter_map(|line| line.split("//").next()).flat_map(str::split_whitespace);
            let (mut depth, mut names) = (0, BTreeSet::new());
            while let Some(word) = words.next() {
                let declares = ["fn", "struct", "const", "override", "alias", "var"].contains(&word)
                    || word.starts_with("var<");
                if depth == 0 && declares {
                    names.extend(words.next().and_then(|name| name.split(['(', ':']).next()));
                }
                depth += word.matches('{').count().cast_signed() - word.matches('}').count().cast_signed();
            }
            names.retain(|name| !["mote_", "MOTE_", "Mote"].iter().any(|prefix| name.starts_with(prefix)));
            assert_eq!(names, SHARED.split_whitespace().chain(own.split_whitespace()).collect());
        }
    }

    #[test]
    fn the_hosts_own_shaders_are_valid() {
        let [strip, mesh] =
            [Geometry::Strip(4), Geometry::Mesh("".into(), false)].map(|kind| Glue::plain(&kind));
        let decals = DecalShader::placed(&Default::default()).source;
        let template = include_str!("../../../shaders/template.wgsl");
        let surfaces = [(scenery::LEVEL, &mesh), (cast::LINES, &strip), (template, &strip)]
            .map(|(own, glue)| surface_source(own, glue));
        let over_game = without_g_buffer(&decals);
        for source in surfaces.into_iter().chain([
            decals,
            over_game,
            targets::deferred_source(),
            finish::SHADER.to_owned(),
        ]) {
            compile(&source).unwrap_or_else(|flaw| panic!("{}", flaw.report));
        }
    }
}

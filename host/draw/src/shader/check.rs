//! Checks a render feature's plan against its WGSL.

use mote_particles::Scalar;
use mote_plugin_api::abi::{DrawPlan, DrawPlan2, Geometry, ShaderVariable};
use mote_plugin_api::{Error, Result};
use naga::{AddressSpace, Module};

use super::compile::compile;
use super::decal::DecalShader;
use super::glue::{Glue, Outputs, Variables};
use super::{FIRST_VERTEX_LOCATION, surface_source};

/// Checks a render feature's plan and shader, without a GPU.
pub fn validate_plan(plan: &DrawPlan2) -> Result<()> {
    check_layout(plan)?;
    glue_for(&plan.base, &variables_of(&plan.base, |_, _| Ok(Scalar::Constant(0.0)))?).map(drop)
}

/// Checks what revision 2 adds to a plan.
pub(crate) fn check_layout(plan: &DrawPlan2) -> Result<()> {
    if plan.tessellate.is_some() && matches!(plan.base.geometry, Geometry::Decal(_) | Geometry::Light) {
        return Err(Error::invalid_input("only strips and meshes can have a tessellator"));
    }
    let (floats, mut end) = (4 * u64::from(plan.base.instance_vectors), 0);
    for (index, attribute) in plan.attributes.iter().enumerate() {
        let invalid =
            |reason: &str| Error::invalid_input(format!("its attribute `{}` {reason}", attribute.name));
        if attribute.name.is_empty()
            || plan.attributes[..index].iter().any(|other| other.name == attribute.name)
        {
            return Err(invalid("needs a name of its own"));
        }
        if u64::from(attribute.offset) < end {
            return Err(invalid("starts before the previous one ends"));
        }
        end = u64::from(attribute.offset) + u64::from(attribute.kind.floats());
        if end > floats {
            return Err(invalid(&format!("ends after the {floats} floats of an instance")));
        }
    }
    Ok(())
}

/// Lists each float of a plan's variables, with what `scalar` says of that channel of its parameter.
pub(crate) fn variables_of(
    plan: &DrawPlan,
    scalar: impl Fn(usize, usize) -> Result<Scalar>,
) -> Result<Variables> {
    let floats = plan
        .variables
        .iter()
        .flat_map(|variable| (0..variable.channels).map(move |channel| (variable, channel)));
    let named = floats.map(|(ShaderVariable { name, parameter, channels }, channel)| {
        let float = if *channels == 1 { name.to_string() } else { format!("{name}[{channel}]") };
        Ok((float, scalar(*parameter as usize, channel as usize)?))
    });
    named.collect()
}

/// The glue that sets `variables` in a plan's shader, which this checks.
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
        let module = compile(&source).map_err(|error| invalid(error.report))?;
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

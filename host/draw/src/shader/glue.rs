//! The WGSL between the host's passes and a feature's functions. It sets the shader's variables, and carries the
//! numbers that vary from the instance to the fragment.

use mote_particles::{ParameterChannel, Scalar};
use mote_plugin_api::abi::{DrawPlan, Geometry};
use mote_plugin_api::{Error, Result};
use naga::{Binding, Module, TypeInner};

use super::{FIRST_VERTEX_LOCATION, VERTEX_INPUTS};

/// The number of locations that every adapter hands from a vertex to a fragment.
const FRAGMENT_INPUTS: u32 = 16;

/// WGSL that defines the entry point `mote_vertex`, its result `MoteFragment`, and `mote_receive`, which turns that result into
/// the feature's own `Fragment`.
#[derive(Clone, Default)]
pub(crate) struct Glue {
    pub wgsl: String,
    /// The values of the overrides. They are not in the text, so that shaders can share a module.
    pub constants: Vec<(String, f64)>,
    /// The numbers that must be evaluated for each record.
    pub varying: Vec<ParameterChannel>,
    /// The vectors that the glue adds to an instance.
    pub vectors: u32,
}

/// The numbers of a shader that are set for each particle: each as WGSL names it, and what it is.
pub(crate) type Variables = Vec<(String, Scalar)>;

/// The struct that a feature's vertex function returns.
pub(crate) struct Outputs {
    /// The struct's declaration, from after the opening brace.
    body: String,
    members: Vec<String>,
    first_free_location: u32,
}

impl Outputs {
    /// Finds the struct in a module that was compiled from `source`, which has some glue.
    pub fn of(module: &Module, source: &str) -> Option<Self> {
        let entry = module.entry_points.iter().find(|entry| entry.name == "mote_vertex")?;
        let result = entry.function.result.as_ref()?.ty;
        let TypeInner::Struct { members, .. } = &module.types[result].inner else { return None };
        let (_, body) = source.get(module.types.get_span(result).to_range()?)?.split_once('{')?;
        let locations = members.iter().filter_map(|member| match member.binding {
            Some(Binding::Location { location, .. }) => Some(location + 1),
            _ => None,
        });
        Some(Self {
            body: body.to_owned(),
            members: members.iter().filter_map(|member| member.name.clone()).collect(),
            first_free_location: locations.max().unwrap_or(0),
        })
    }
}

impl Glue {
    /// The glue of a shader that has no variables.
    pub fn plain(geometry: &Geometry) -> Self {
        Self { wgsl: passing(geometry, "", ""), ..Self::default() }
    }

    /// Glue that sets all `variables` to zero. A shader that is valid with it is valid with any constants.
    pub fn zeroing(geometry: &Geometry, variables: &Variables) -> Self {
        let assignments: String = variables.iter().map(|(name, _)| format!("{name} = 0f;\n")).collect();
        Self { wgsl: passing(geometry, "", &assignments), ..Self::default() }
    }

    /// Glue that sets `variables` in the shader of `plan`.
    pub fn new(plan: &DrawPlan, variables: &Variables, outputs: &Outputs) -> Result<Self> {
        let (mut glue, mut overrides, mut assignments) = (Self::default(), String::new(), String::new());
        for (name, scalar) in variables {
            let value = match *scalar {
                Scalar::Constant(value) => {
                    let constant = format!("MOTE_CONSTANT_{}", glue.constants.len());
                    overrides += &format!("override {constant}: f32;\n");
                    glue.constants.push((constant.clone(), value.into()));
                    constant
                }
                Scalar::Varying(channel) => {
                    let index = glue.varying.len();
                    glue.varying.push(channel);
                    format!("mote_{}[{}]", index / 4, index % 4)
                }
            };
            assignments += &format!("{name} = {value};\n");
        }

        let vectors = glue.varying.len().div_ceil(4) as u32;
        glue.vectors = vectors * if plan.assemble.is_some() { 2 } else { 1 };
        let most =
            if matches!(plan.geometry, Geometry::Mesh(..)) { FIRST_VERTEX_LOCATION } else { VERTEX_INPUTS };
        if plan.instance_vectors + glue.vectors > most
            || outputs.first_free_location + vectors > FRAGMENT_INPUTS
        {
            return Err(Error::invalid_input(format!(
                "{} of its numbers and its `Material`'s vary, which its shader has no room for; make some constant",
                glue.varying.len()
            )));
        }
        glue.wgsl = match vectors {
            0 => passing(&plan.geometry, &overrides, &assignments),
            _ => overrides + &carrying(plan, vectors, &assignments, outputs),
        };
        Ok(glue)
    }
}

/// The entry point's own inputs, its call of the feature's function, and the type that this returns.
fn signature(geometry: &Geometry) -> [&'static str; 3] {
    const STRIP: &str = "mote_instance: Instance, @builtin(vertex_index) mote_index: u32";
    match geometry {
        Geometry::Mesh(..) => {
            ["mote_instance: Instance, mote_corner: Vertex", "vertex(mote_instance, mote_corner)", "Fragment"]
        }
        Geometry::Decal(_) => [STRIP, "mote_box_vertex(mote_instance, mote_index)", "MoteProjected"],
        Geometry::Strip(_) | Geometry::Light => [STRIP, "vertex(mote_instance, mote_index)", "Fragment"],
    }
}

/// The glue when nothing varies.
fn passing(geometry: &Geometry, overrides: &str, assignments: &str) -> String {
    let [inputs, call, fragment] = signature(geometry);
    format!(
        "{overrides}alias MoteFragment = {fragment};
         @vertex fn mote_vertex({inputs}) -> MoteFragment {{\n{assignments}return {call}; }}
         fn mote_receive(mote_in: MoteFragment) -> {fragment} {{\n{assignments}return mote_in; }}\n"
    )
}

/// The glue for so many vectors, which `assignments` know as `mote_0` and so on. An assembled instance has those
/// of its start, and then those of its end.
fn carrying(plan: &DrawPlan, vectors: u32, assignments: &str, outputs: &Outputs) -> String {
    let [inputs, call, fragment] = signature(&plan.geometry);
    let each = |count: u32, text: &dyn Fn(u32) -> String| (0..count).map(text).collect::<String>();
    let members_of = |name: &str| -> String {
        outputs.members.iter().map(|member| format!("{name}.{member}, ")).collect()
    };
    let is_assembled = plan.assemble.is_some();
    let share = match plan.geometry {
        Geometry::Strip(vertices @ 4..) if is_assembled => {
            Some(format!("f32(mote_index / 2u) / {}.0", vertices / 2 - 1))
        }
        _ => None,
    };
    let interpolation = if share.is_some() { "" } else { "@interpolate(flat)" };
    let fields = each(vectors, &|index| {
        format!("@location({}) {interpolation} mote_{index}: vec4f,\n", outputs.first_free_location + index)
    });
    let given = each(if share.is_some() { 2 * vectors } else { vectors }, &|index| {
        format!(", @location({}) mote_given_{index}: vec4f", plan.instance_vectors + index)
    });
    let read = each(vectors, &|index| match &share {
        Some(share) => {
            format!("let mote_{index} = mix(mote_given_{index}, mote_given_{}, {share});\n", vectors + index)
        }
        None => format!("let mote_{index} = mote_given_{index};\n"),
    });
    let sent = each(vectors, &|index| format!("mote_{index}, ")) + &members_of("mote_out");
    let received = each(vectors, &|index| format!("let mote_{index} = mote_in.mote_{index};\n"));
    format!(
        "struct MoteFragment {{\n{fields}{}
         @vertex fn mote_vertex({inputs}{given}) -> MoteFragment {{
             {read}{assignments}let mote_out = {call}; return MoteFragment({sent}); }}
         fn mote_receive(mote_in: MoteFragment) -> {fragment} {{
             {received}{assignments}return {fragment}({}); }}\n",
        outputs.body,
        members_of("mote_in"),
    )
}

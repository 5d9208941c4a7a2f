//! What the floats of an instance mean.

use mote_particles::Scalar;
use mote_plugin_api::abi::{AttributeType, InstanceAttribute};

use crate::plan::PlannedFeature;

/// The parts of an instance, for a renderer that brings its own vertex shader.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct InstanceLayout {
    /// The number of vectors, of four floats each, in an instance. mote's shaders take them from location 0 on.
    pub vectors: u32,
    /// The attributes, by rising offset: the render feature's own, and then the numbers that vary by particle.
    ///
    /// Such a number has its parameter's name, as in `aspect`, `pivot[0]` or `material.emission`. An assembled instance
    /// has it twice: for its start with `from_` before the name, and for its end with `to_`.
    pub attributes: Vec<InstanceAttribute>,
    /// The render feature's constants, and its numbers that are the same for every particle.
    pub constants: Vec<(String, f64)>,
}

impl InstanceLayout {
    /// The layout of one of the host's own shaders, whose attributes follow one another.
    pub(crate) fn packed<N: AsRef<str>>(parts: impl IntoIterator<Item = (N, AttributeType)>) -> Self {
        let (mut attributes, mut offset) = (Vec::new(), 0);
        for (name, kind) in parts {
            // An empty name stands for padding.
            if !name.as_ref().is_empty() {
                attributes.push(InstanceAttribute { name: name.as_ref().into(), kind, offset });
            }
            offset += kind.floats();
        }
        Self { vectors: offset.div_ceil(4), attributes, constants: Vec::new() }
    }

    pub(super) fn of(feature: &PlannedFeature) -> Self {
        let plan = &feature.plan;
        let mut layout = Self {
            vectors: plan.instance_vectors + feature.glue.vectors,
            attributes: feature.attributes.clone(),
            constants: plan
                .constants
                .iter()
                .map(|constant| (constant.name.to_string(), constant.value))
                .collect(),
        };
        let mut varying = Vec::new();
        // A variable goes by its parameter's name, since its name in the WGSL is the feature's own affair.
        let own_names = plan.variables.iter().flat_map(|variable| {
            let parameter = feature.factory.params().get(variable.parameter as usize);
            let name = parameter.map_or(&variable.name, |parameter| &parameter.name);
            let is_vector = variable.channels > 1;
            (0..variable.channels)
                .map(move |channel| if is_vector { format!("{name}[{channel}]") } else { name.to_string() })
        });
        let varying_params = feature
            .material
            .scalars()
            .into_iter()
            .filter(|(_, scalar)| matches!(scalar, Some(Scalar::Varying(_))));
        let names = own_names.chain(varying_params.map(|(name, _)| format!("material.{name}")));
        for (name, (_, scalar)) in names.zip(&feature.variables) {
            match *scalar {
                Scalar::Constant(value) => layout.constants.push((name, value.into())),
                Scalar::Varying(_) => varying.push(name),
            }
        }
        let ends: &[&str] = if plan.assemble.is_some() { &["from_", "to_"] } else { &[""] };
        for (end, prefix) in (0..).zip(ends) {
            let first = 4 * (plan.instance_vectors + end * varying.len().div_ceil(4) as u32);
            layout.attributes.extend((first..).zip(&varying).map(|(offset, name)| InstanceAttribute {
                name: format!("{prefix}{name}").into(),
                kind: AttributeType::Float,
                offset,
            }));
        }
        layout
    }

    /// The attribute with this name.
    pub fn attribute(&self, name: &str) -> Option<&InstanceAttribute> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    /// The value of the constant with this name.
    pub fn constant(&self, name: &str) -> Option<f64> {
        self.constants.iter().find(|(own, _)| own == name).map(|&(_, value)| value)
    }
}

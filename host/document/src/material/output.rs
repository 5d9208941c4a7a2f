//! The tables of a material's outputs, such as `[albedo]`.

use mote_plugin_api::Rgba;

use super::Image;
use crate::keys::material::{color, emission, highlight, normal, output as key, outputs, scalar};
use crate::keys::{Key, Untyped};
use crate::node::Node;
use crate::reader::Reader;

/// One property of a surface that a decal may change.
#[derive(Clone, Debug)]
pub struct Output {
    /// Whether the decal changes this property.
    pub is_enabled: bool,
    /// A linear colour with its alpha; or, in the first element, a scalar or the normal's strength.
    pub value: [f32; 4],
    /// How much the value covers the surface's own, from 0 to 1.
    pub opacity: f32,
    /// The image that varies the value.
    pub texture: Option<Image>,
}

/// What an output's value is.
#[derive(Clone, Copy)]
enum ValueKind {
    Albedo,
    Emission,
    Auxiliary,
    /// One number, under this key.
    Scalar(&'static Key<f32>),
}

/// Every output, with the key of its table.
const OUTPUTS: [(Untyped, ValueKind); 9] = [
    (outputs::ALBEDO, ValueKind::Albedo),
    (outputs::NORMAL, ValueKind::Scalar(&normal::STRENGTH)),
    (outputs::EMISSION, ValueKind::Emission),
    (outputs::AUXILIARY, ValueKind::Auxiliary),
    (outputs::METALNESS, ValueKind::Scalar(&scalar::VALUE)),
    (outputs::SPECULAR, ValueKind::Scalar(&highlight::VALUE)),
    (outputs::TRANSLUCENCY, ValueKind::Scalar(&scalar::VALUE)),
    (outputs::ROUGHNESS, ValueKind::Scalar(&highlight::VALUE)),
    (outputs::MICROFIBRE, ValueKind::Scalar(&scalar::VALUE)),
];

/// The outputs' names, in order.
pub(super) const fn names() -> [&'static str; 9] {
    let (mut names, mut index) = ([""; 9], 0);
    while index < names.len() {
        names[index] = OUTPUTS[index].0.name;
        index += 1;
    }
    names
}

/// An output whose keys are not yet combined, so that a child can override each alone.
pub(super) struct OutputBuilder {
    kind: ValueKind,
    /// The output without its intensity. It is enabled if any file has its table.
    output: Output,
    /// The value of `enabled`, if any file has that key.
    enabled: Option<bool>,
    intensity: f32,
}

impl OutputBuilder {
    /// Every output with its defaults. Only the albedo is written unless a file has its table.
    pub fn all() -> [Self; 9] {
        OUTPUTS.map(|(_, kind)| {
            let value = match kind {
                ValueKind::Scalar(key) => [key.default, 1.0, 1.0, 1.0],
                _ => color::COLOR.default.to_array(),
            };
            let is_enabled = matches!(kind, ValueKind::Albedo);
            let output = Output { is_enabled, value, opacity: key::OPACITY.default, texture: None };
            Self { kind, output, enabled: None, intensity: emission::INTENSITY.default }
        })
    }

    pub fn finish(self) -> Output {
        let Self { output, enabled, intensity, .. } = self;
        let [red, green, blue, alpha] = output.value;
        let value = [red * intensity, green * intensity, blue * intensity, alpha];
        Output { is_enabled: enabled.unwrap_or(output.is_enabled), value, ..output }
    }
}

impl Reader<'_> {
    pub(super) fn outputs(&mut self, root: &Node, builders: &mut [OutputBuilder; 9]) {
        for ((key, _), builder) in OUTPUTS.into_iter().zip(builders) {
            if let Some(table) = self.section(root, key) {
                self.output(table, builder);
            }
        }
    }

    fn output(&mut self, table: &Node, builder: &mut OutputBuilder) {
        let OutputBuilder { kind, output, enabled, intensity } = builder;
        output.is_enabled = key::ENABLED.default;
        *enabled = self.given(table, key::ENABLED).or(*enabled);
        output.opacity = self.given(table, key::OPACITY).unwrap_or(output.opacity);
        if let Some(file) = table.get(key::TEXTURE) {
            output.texture = self.image(file, !matches!(kind, ValueKind::Albedo | ValueKind::Emission));
        }
        let value = &mut output.value;
        match *kind {
            ValueKind::Scalar(&key) => value[0] = self.given(table, key).unwrap_or(value[0]),
            _ => *value = self.given(table, color::COLOR).map_or(*value, Rgba::to_array),
        }
        if matches!(kind, ValueKind::Emission) {
            *intensity = self.given(table, emission::INTENSITY).unwrap_or(*intensity);
        }
    }
}

//! The tables of a material's outputs, such as `[albedo]`.

use super::{Image, Material};
use crate::keys;
use crate::node::Node;
use crate::reader::Reader;
use crate::settings::FAR;

pub(crate) const MAX_STRENGTH: f64 = 100.0;

/// One property of a surface that a decal may change.
#[derive(Clone, Debug)]
pub struct Output {
    /// Whether it does.
    pub is_enabled: bool,
    /// A linear colour with its alpha; or, in the first place, a scalar or the normal's strength.
    pub value: [f32; 4],
    /// How much it covers the surface's own, from 0 to 1.
    pub opacity: f32,
    /// The image that varies it.
    pub texture: Option<Image>,
}

/// What an output's value is.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Albedo,
    Normal,
    Emission,
    Auxiliary,
    Scalar,
}

/// An output whose keys are still apart, so that a child can override each alone.
pub(super) struct OutputDraft {
    form: Form,
    /// Enabled if any file has its table, and without the intensity.
    output: Output,
    /// What `enabled` says, if any file has it.
    enabled: Option<bool>,
    intensity: f32,
}

impl OutputDraft {
    /// Every output as it is by default.
    pub fn all() -> [Self; 9] {
        Material::OUTPUTS.map(|name| match name {
            "albedo" => Self::new(Form::Albedo, 1.0),
            "normal" => Self::new(Form::Normal, 1.0),
            "emission" => Self::new(Form::Emission, 1.0),
            "auxiliary" => Self::new(Form::Auxiliary, 1.0),
            "specular" | "roughness" => Self::new(Form::Scalar, 0.5),
            _ => Self::new(Form::Scalar, 1.0),
        })
    }

    fn new(form: Form, first: f32) -> Self {
        let value = [first, 1.0, 1.0, 1.0];
        let output = Output { is_enabled: form == Form::Albedo, value, opacity: 1.0, texture: None };
        Self { form, output, enabled: None, intensity: 1.0 }
    }

    pub fn finish(self) -> Output {
        let Self { output, enabled, intensity, .. } = self;
        let [red, green, blue, alpha] = output.value;
        let value = [red * intensity, green * intensity, blue * intensity, alpha];
        Output { is_enabled: enabled.unwrap_or(output.is_enabled), value, ..output }
    }
}

impl Reader<'_> {
    pub(super) fn outputs(&mut self, root: &Node, drafts: &mut [OutputDraft; 9]) {
        for (key, draft) in keys::OUTPUTS.iter().zip(drafts) {
            if let keys::Form::Table(known) = key.form
                && let Some(table) = self.section(root, key.name, known)
            {
                self.output(table, draft);
            }
        }
    }

    fn output(&mut self, table: &Node, draft: &mut OutputDraft) {
        let OutputDraft { form, output, enabled, intensity } = draft;
        output.is_enabled = true;
        *enabled = self.plain(table, "enabled").or(*enabled);
        output.opacity = self.bounded(table, "opacity", 0.0, 1.0).unwrap_or(output.opacity);
        if let Some(file) = table.get("texture") {
            output.texture = self.image(file, !matches!(form, Form::Albedo | Form::Emission));
        }
        let value = &mut output.value;
        match form {
            Form::Albedo | Form::Emission | Form::Auxiliary => {
                *value = self.rgba(table, "color").unwrap_or(*value)
            }
            Form::Normal => value[0] = self.bounded(table, "strength", 0.0, MAX_STRENGTH).unwrap_or(value[0]),
            Form::Scalar => value[0] = self.bounded(table, "value", 0.0, 1.0).unwrap_or(value[0]),
        }
        if *form == Form::Emission {
            *intensity = self.bounded(table, "intensity", 0.0, FAR).unwrap_or(*intensity);
        }
    }
}

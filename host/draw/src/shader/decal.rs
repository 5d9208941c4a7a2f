//! Writes the shader of a decal material.

use mote_document::material::{BlendFactor, Hook, Image, Material, NormalMode, Output, TextureShape};
use mote_document::{Diagnostic, Diagnostics, Span};
use mote_plugin_api::abi::Geometry;
use mote_plugin_api::{Error, Result};

use super::compile::compile;
use super::glue::Glue;
use super::{HOST, PLACED_DECALS};
use mote_assets::image::{Encoding, ImageSource, SpriteImage};

const PROJECTION: &str = include_str!("../../../../shaders/projection.wgsl");
const ON_G_BUFFER: &str = include_str!("../../../../shaders/receivers/g_buffer.wgsl");
const ON_DEPTH: &str = include_str!("../../../../shaders/receivers/depth.wgsl");
/// The binding of the first image, which follows the two samplers.
const FIRST_IMAGE_BINDING: usize = 2;
pub(crate) const ALBEDO: usize = 0;
const NORMAL: usize = 1;
pub(crate) const EMISSION: usize = 2;
const AUXILIARY: usize = 3;
const FIRST_SCALAR: usize = 4;

/// Help for the likeliest mistakes: words of the compiler's message, and what to do.
const HINTS: [(&str, &str); 3] = [
    (
        "forbidden at this stage",
        "a vertex has no pixels to filter by or to discard; use `textureSampleLevel` there",
    ),
    (
        "Image coordinate type",
        "a flat texture takes a `vec2`, and one whose `shape` is `cube` or `volume` a `vec3`",
    ),
    (
        "doesn't match the type",
        "check the types of the arguments; `straight` takes a flat texture and a `vec2`",
    ),
];

/// The WGSL of a decal material, with the images that it binds.
pub(crate) struct DecalShader {
    pub source: String,
    /// The images, in the order of their bindings. An output's image has frames, and a hook's has a shape.
    pub images: Vec<(Image, Option<TextureShape>)>,
    /// The user's hooks, each with the place in the source where it starts.
    hooks: Vec<(usize, Hook)>,
}

impl DecalShader {
    /// The shader of the decals that a scene places.
    pub fn placed(material: &Material) -> Self {
        Self::new(material, PLACED_DECALS, &Glue::plain(&Geometry::Decal(None.into())))
    }

    /// `projector` is the WGSL that turns an instance into a box.
    pub fn new(material: &Material, projector: &str, glue: &Glue) -> Self {
        let mut shader = Self {
            source: format!("{projector}\n{HOST}{PROJECTION}{ON_G_BUFFER}{}", glue.wgsl),
            images: Vec::new(),
            hooks: Vec::new(),
        };
        shader.source += &constants(material);
        shader.source += &data(&material.interpolated);
        shader.add_paint(material);
        material
            .textures
            .iter()
            .for_each(|(name, (image, shape))| shader.add_image(name, image, Some(*shape)));

        // The user's code comes last, so that a stray brace can upset nothing of the host's.
        let [common, vertex, fragment] = &material.hooks;
        shader.add_hook("", common.as_ref(), "");
        shader.add_hook(
            "fn mote_vertex_hook(given: Corner) -> Corner { var out = given; {",
            vertex.as_ref(),
            "} return out; }",
        );
        shader.add_hook(
            "fn mote_fragment_hook(in: Inputs, data: Data, given: Outputs) -> Outputs { var out = given; {",
            fragment.as_ref(),
            "} return out; }",
        );
        shader
    }

    fn add_image(&mut self, name: &str, image: &Image, shape: Option<TextureShape>) {
        let kind = match shape {
            None => "texture_2d_array",
            Some(TextureShape::Flat) => "texture_2d",
            Some(TextureShape::Cube) => "texture_cube",
            Some(TextureShape::Volume) => "texture_3d",
        };
        self.source += &format!(
            "@group(1) @binding({}) var {name}: {kind}<f32>;\n",
            FIRST_IMAGE_BINDING + self.images.len()
        );
        self.images.push((image.clone(), shape));
    }

    fn add_hook(&mut self, opening: &str, hook: Option<&Hook>, closing: &str) {
        self.source += opening;
        self.hooks.extend(hook.map(|hook| (self.source.len(), hook.clone())));
        self.source += &format!("{}\n{closing}\n", hook.map_or("", |hook| &hook.code));
    }

    /// The albedo's image and the decal's colour give the whole decal its opacity.
    fn add_paint(&mut self, material: &Material) {
        let mut body = String::new();
        for (index, (name, output)) in Material::OUTPUTS.iter().zip(&material.outputs).enumerate() {
            let Output { is_enabled, value: [red, green, blue, alpha], opacity, texture } = output;
            let texel = match texture.as_ref().filter(|_| *is_enabled || index == ALBEDO) {
                Some(image) => {
                    self.add_image(&format!("mote_{name}"), image, None);
                    format!("mote_unmultiplied(sample_frame(mote_{name}, material_sampler, in.uv, in.frame))")
                }
                None if index == NORMAL => "vec4(0.5, 0.5, 1.0, 1.0)".to_owned(),
                None => "vec4(1.0)".to_owned(),
            };
            let (value, own_alpha) = match index {
                NORMAL => (format!("(2.0 * {name}.rgb - 1.0) * vec3({red:?}, {red:?}, 1.0)"), 1.0),
                FIRST_SCALAR.. => (format!("{name}.r * {red:?}"), 1.0),
                ALBEDO | EMISSION => {
                    (format!("{name}.rgb * in.color.rgb * vec3({red:?}, {green:?}, {blue:?})"), *alpha)
                }
                AUXILIARY => (format!("{name} * vec4({red:?}, {green:?}, {blue:?}, {alpha:?})"), 1.0),
            };
            let written =
                |output: &Output| output.texture.as_ref().map(|image| image.source.resolve(&image.written));
            let mask = if index == AUXILIARY || written(output) == written(&material.outputs[ALBEDO]) {
                "1.0".to_owned()
            } else {
                format!("{name}.a")
            };
            let opacity = if *is_enabled { opacity * own_alpha } else { 0.0 };
            body += &format!(
                "let {name} = {texel}; out.{name} = {value}; out.{name}_opacity = {opacity:?} * {mask};\n"
            );
        }
        let opacity = format!("{:?} * in.color.a * albedo.a", material.opacity);
        let opacity = if material.is_cut_out { format!("step(0.5, {opacity})") } else { opacity };
        self.source += &format!(
            "fn mote_paint(in: Inputs) -> Outputs {{ var out: Outputs;\n{body}out.opacity = {opacity}; return out; }}\n"
        );
    }

    /// Checks a material, whose own mistakes are reported elsewhere, with the shader of a render feature.
    pub fn check_pair(material: &Material, projector: &str, glue: &Glue) -> Result<()> {
        match compile(&Self::new(material, projector, glue).source) {
            Err(failure) if compile(&Self::placed(material).source).is_ok() => {
                Err(Error::invalid_input(format!(
                    "its own shader and its material's do not go together: {}; choose another name in the material",
                    failure.message
                )))
            }
            _ => Ok(()),
        }
    }

    /// Reports what keeps the shader from compiling, at the user's own line.
    fn check(&self, material: &Material, diagnostics: &mut Diagnostics) {
        let Err(failure) = compile(&self.source) else { return };
        let error = |span: &Span| {
            let error = Diagnostic::error(span, format!("in the shader: {}", failure.message));
            HINTS
                .iter()
                .filter(|(words, _)| failure.message.contains(words))
                .fold(error, |error, (_, hint)| error.help(*hint))
        };
        let in_hook = failure.places.iter().find_map(|place| {
            let (start, hook) = self.hooks.iter().rev().find(|(start, _)| *start <= place.start)?;
            let own = |offset: usize| (offset - start).min(hook.code.trim_end().len());
            let span = hook.start.map_or(hook.span.clone(), |at| at + own(place.start)..at + own(place.end));
            Some((&hook.source, error(&span)))
        });
        let in_name = failure.places.iter().find_map(|place| {
            let (_, source, span) =
                material.names.iter().find(|(name, ..)| self.source.get(place.clone()) == Some(name))?;
            Some((source, error(span).help("choose another name")))
        });
        // What a stage may not do is found only at its entry point, which is the host's.
        let in_stage = material.hooks[1].as_ref().map(|vertex| (&vertex.source, error(&vertex.span)));
        match in_hook.or(in_name).or(in_stage) {
            Some((source, error)) => diagnostics.within(source, |diagnostics| diagnostics.push(error)),
            None => diagnostics.push(error(&(0..0))),
        }
    }
}

/// Reports the mistakes in the shader and images of the material that `diagnostics` are about.
pub fn check_material(material: &Material, diagnostics: &mut Diagnostics) {
    let shader = DecalShader::placed(material);
    shader.check(material, diagnostics);
    for (Image { written, source, span, .. }, shape) in &shader.images {
        let loaded = ImageSource::find(written, source).and_then(|image| {
            SpriteImage::shaped(image, Encoding::Straight, shape.unwrap_or_default()).check()
        });
        diagnostics.within(source, |diagnostics| {
            diagnostics.keep(loaded.map_err(|error| Diagnostic::caused_by(span, &error)))
        });
    }
}

/// A decal's shader, for a game's own frame.
pub(crate) fn without_g_buffer(source: &str) -> String {
    source.replacen(ON_G_BUFFER, ON_DEPTH, 1)
}

fn float_type(count: usize) -> String {
    if count == 1 { "f32".to_owned() } else { format!("vec{count}<f32>") }
}

fn constants(material: &Material) -> String {
    let [start, end] = material.fade.unwrap_or([1e30, 2e30]);
    let fields: String = material
        .params
        .iter()
        .map(|(name, value)| format!("{name}: {}, ", float_type(value.len())))
        .collect();
    let value = |value: &[f32]| {
        format!(
            "{}({}), ",
            float_type(value.len()),
            value.iter().map(|number| format!("{number:?}")).collect::<Vec<_>>().join(", ")
        )
    };
    let values: String = material.params.iter().map(|(_, numbers)| value(numbers)).collect();
    format!(
        "const MOTE_SCREEN_PROJECTION = {}; const MOTE_SUBSTITUTES_NORMAL = {}; const MOTE_TANGENT_SPACE = {}u; const MOTE_MATERIAL_MASK = {}u;
         const MOTE_PREMULTIPLIES = {}; const MOTE_MULTIPLIES = {}; const MOTE_FADE_START = {start:?}; const MOTE_FADE_LENGTH = {:?};
         struct MoteParams {{ {fields}_spare: f32 }} const params = MoteParams({values}0.0);\n",
        material.screen_projection,
        material.normal_mode == NormalMode::Substitute,
        material.tangent_space as u32,
        material.material_mask,
        material.blend[0] != BlendFactor::SrcAlpha,
        material.blend[0] == BlendFactor::DstColor,
        end - start,
    )
}

/// The struct of the user's interpolated values, and the way into four vectors and back.
fn data(values: &[(String, usize)]) -> String {
    let fields: String =
        values.iter().map(|(name, count)| format!("{name}: {}, ", float_type(*count))).collect();
    let packed = (0..4).map(|index| {
        values.get(index).map_or("vec4(0.0)".to_owned(), |(name, count)| {
            format!("vec4(data.{name}{})", ", 0.0".repeat(4 - count))
        })
    });
    let unpacked: String = values
        .iter()
        .enumerate()
        .map(|(index, (_, count))| format!("columns[{index}].{}, ", &"xyzw"[..*count]))
        .collect();
    format!(
        "struct Data {{ {fields}_spare: f32 }}
         fn mote_pack_data(data: Data) -> mat4x4<f32> {{ return mat4x4({}); }}
         fn mote_unpack_data(columns: mat4x4<f32>) -> Data {{ return Data({unpacked}0.0); }}\n",
        packed.collect::<Vec<_>>().join(", ")
    )
}

//! The decal material that a component's `Material` stands for.

use mote_document::material::{BlendFactor, Hook, Image, Material, Output};
use mote_particles::Scalar;

use super::material::{Blend, MaterialParams};
use crate::shader::{ALBEDO, EMISSION};

/// The material of decals whose component has `params` and `image`, and names no file.
pub(super) fn decal_material(params: &MaterialParams, image: &Image) -> Material {
    let (mut material, mut code) = (Material::default(), String::new());
    let output = |is_enabled, level: f32| Output {
        is_enabled,
        value: [level, level, level, 1.0],
        opacity: 1.0,
        texture: Some(image.clone()),
    };
    let is_reflecting = params.is_lit || params.blend == Blend::Multiply;
    material.outputs[ALBEDO] = output(params.blend != Blend::Additive, is_reflecting.into());

    // An unlit surface has its colour there, so this must cover or darken that too.
    let own_light = f32::from(!is_reflecting || params.blend == Blend::Multiply);
    material.outputs[EMISSION] = match params.emission {
        Some(Scalar::Varying(_)) => {
            code += &format!("out.emission *= {own_light:?} + mote_params.emission;\n");
            output(true, 1.0)
        }
        Some(Scalar::Constant(emission)) => output(true, own_light + emission),
        None => output(true, own_light),
    };

    let no_gloss = (!is_reflecting && params.blend != Blend::Additive).then_some(Scalar::Constant(0.0));
    for (name, scalar) in [
        ("metalness", no_gloss.or(params.metalness)),
        ("specular", no_gloss),
        ("translucency", params.translucency.filter(|&share| share != Scalar::Constant(0.0))),
        ("roughness", params.roughness),
    ] {
        let Some((index, scalar)) = Material::OUTPUTS.iter().position(|&own| own == name).zip(scalar) else {
            continue;
        };
        let level = match scalar {
            Scalar::Constant(level) => level,
            Scalar::Varying(_) => {
                code += &format!("out.{name} = mote_params.{name};\n");
                1.0
            }
        };
        material.outputs[index] = Output { texture: None, ..output(true, level) };
    }

    match params.blend {
        Blend::Additive => material.blend = [BlendFactor::One; 2],
        Blend::Multiply => material.blend = [BlendFactor::DstColor, BlendFactor::OneMinusSrcAlpha],
        Blend::Opaque => material.is_cut_out = true,
        Blend::Alpha | Blend::Premultiplied => {}
    }
    let fragment = Hook { code, source: image.source.clone(), start: None, span: image.span.clone() };
    Material { hooks: [None, None, Some(fragment)], ..material }
}

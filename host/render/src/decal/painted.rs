//! The decal material that a component's `Material` stands for.

use mote_document::material::{BlendFactor, Hook, Image, Material, Output};
use mote_particles::Amount;

use super::{ALBEDO, EMISSION};
use crate::paint::{Blend, Paint};

/// The material of decals whose component has `paint` and `image`, and names no file.
pub(crate) fn material_of(paint: &Paint, image: &Image) -> Material {
    let (mut material, mut code) = (Material::default(), String::new());
    let output = |is_enabled, level: f32| Output {
        is_enabled,
        value: [level, level, level, 1.0],
        opacity: 1.0,
        texture: Some(image.clone()),
    };
    let is_reflecting = paint.is_lit || paint.blend == Blend::Multiply;
    material.outputs[ALBEDO] = output(paint.blend != Blend::Additive, is_reflecting.into());

    // An unlit surface has its colour there, so this must cover or darken that too.
    let own_light = f32::from(!is_reflecting || paint.blend == Blend::Multiply);
    material.outputs[EMISSION] = match paint.emission {
        Some(Amount::Varying(_)) => {
            code += &format!("out.emission *= {own_light:?} + mote_finish.emission;\n");
            output(true, 1.0)
        }
        Some(Amount::Constant(emission)) => output(true, own_light + emission),
        None => output(true, own_light),
    };

    let no_gloss = (!is_reflecting && paint.blend != Blend::Additive).then_some(Amount::Constant(0.0));
    for (name, amount) in [
        ("metalness", no_gloss.or(paint.metalness)),
        ("specular", no_gloss),
        ("translucency", paint.translucency.filter(|&share| share != Amount::Constant(0.0))),
        ("roughness", paint.roughness),
    ] {
        let Some((index, amount)) = Material::OUTPUTS.iter().position(|&own| own == name).zip(amount) else {
            continue;
        };
        let level = match amount {
            Amount::Constant(level) => level,
            Amount::Varying(_) => {
                code += &format!("out.{name} = mote_finish.{name};\n");
                1.0
            }
        };
        material.outputs[index] = Output { texture: None, ..output(true, level) };
    }

    match paint.blend {
        Blend::Additive => material.blend = [BlendFactor::One; 2],
        Blend::Multiply => material.blend = [BlendFactor::DstColor, BlendFactor::OneMinusSrcAlpha],
        Blend::Opaque => material.is_cut_out = true,
        Blend::Alpha | Blend::Premultiplied => {}
    }
    let fragment = Hook { code, source: image.source.clone(), start: None, span: image.span.clone() };
    Material { hooks: [None, None, Some(fragment)], ..material }
}

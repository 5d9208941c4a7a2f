//! What a component's properties say about its material.

use mote_document::Diagnostic;
use mote_particles::{Program, Scalar};
use mote_plugin_api::abi::Geometry;
use mote_plugin_api::{Error, Param, Result, Value, properties};

use mote_assets::image::Cut;

/// The `blend` of a component's `Material`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Blend {
    Alpha,
    Additive,
    Premultiplied,
    Multiply,
    #[default]
    Opaque,
}

impl Blend {
    fn from_name(name: &str) -> Result<Self> {
        match name {
            "alpha" => Ok(Self::Alpha),
            "additive" => Ok(Self::Additive),
            "premultiplied" => Ok(Self::Premultiplied),
            "multiply" => Ok(Self::Multiply),
            "opaque" => Ok(Self::Opaque),
            _ => Err(Error::invalid_input(format!("there is no blend mode `{name}`"))),
        }
    }
}

/// A component's material, whose fields are described in [`properties`]. The default is opaque and unlit.
#[derive(Clone, Default)]
pub(crate) struct MaterialParams {
    /// The image, as the component's file names it.
    pub texture: Option<String>,
    pub cut: Cut,
    pub blend: Blend,
    pub is_lit: bool,
    pub emission: Option<Scalar>,
    pub softness: Option<Scalar>,
    pub roughness: Option<Scalar>,
    pub metalness: Option<Scalar>,
    pub translucency: Option<Scalar>,
    pub material_mask: u32,
}

impl MaterialParams {
    pub fn of(program: &Program, geometry: &Geometry) -> Result<Self> {
        fn read<T: Param>(program: &Program, name: &str) -> Result<Option<T>> {
            Option::<T>::from_value(program.property(name).unwrap_or(&Value::None))
        }
        let usual_blend = if matches!(geometry, Geometry::Mesh(..)) { Blend::Opaque } else { Blend::Alpha };
        let blend = read::<String>(program, properties::BLEND)?
            .map_or(Ok(usual_blend), |name| Blend::from_name(&name))?;
        // What adds to or multiplies the light behind it has no shading of its own.
        let is_solid =
            !matches!(geometry, Geometry::Strip(_)) && !matches!(blend, Blend::Additive | Blend::Multiply);
        let whole = |name| {
            Ok::<_, Error>(read::<Vec<i32>>(program, name)?.map(|numbers| {
                numbers.into_iter().map(|number| number.max(0).cast_unsigned()).collect::<Vec<_>>()
            }))
        };
        let mut cut = Cut::default();
        match whole(properties::REGION)?.as_deref() {
            None => {}
            Some(&[left, top, width @ (1..), height @ (1..)]) => {
                cut.region = Some([left, top, width, height])
            }
            Some(_) => {
                return Err(Error::invalid_input(
                    "a `region` is `[left, top, width, height]` in pixels, and not empty",
                ));
            }
        }
        match whole(properties::SHEET)?.as_deref() {
            None => {}
            Some(&[columns, rows, count @ 1..=2048])
                if u64::from(count) <= u64::from(columns) * u64::from(rows) =>
            {
                (cut.grid, cut.count) = ([columns, rows].into(), count)
            }
            Some(_) => {
                return Err(Error::invalid_input("a sheet has 1 to 2048 frames, and no more than cells"));
            }
        }
        let can_fade = blend != Blend::Opaque && !matches!(geometry, Geometry::Decal(_));
        Ok(Self {
            texture: read(program, properties::TEXTURE)?,
            cut,
            blend,
            is_lit: read(program, properties::LIT)?.unwrap_or(is_solid),
            emission: program.scalar_of_property(properties::EMISSION)?,
            softness: (program.scalar_of_property(properties::SOFTNESS)?)
                .filter(|&metres| can_fade && metres != Scalar::Constant(0.0)),
            roughness: program.scalar_of_property(properties::ROUGHNESS)?,
            metalness: program.scalar_of_property(properties::METALNESS)?,
            translucency: program.scalar_of_property(properties::TRANSLUCENCY)?,
            material_mask: read::<f64>(program, properties::MATERIAL_MASK)?.unwrap_or(0.0) as u32,
        })
    }

    /// A warning about a setting that none of a component's draws, which are of these kinds, has a use for.
    pub fn unused_setting(program: &Program, geometries: &[&Geometry]) -> Option<Diagnostic> {
        use properties::{BLEND, EMISSION, LIT, METALNESS, ROUGHNESS, SOFTNESS, TEXTURE, TRANSLUCENCY};
        let is_set = |name: &str| match name {
            EMISSION | SOFTNESS | TRANSLUCENCY => program
                .scalar_of_property(name)
                .ok()
                .flatten()
                .is_some_and(|scalar| scalar != Scalar::Constant(0.0)),
            _ => program.property(name).is_some_and(|value| *value != Value::None),
        };
        let uses = |geometry: &Geometry, name: &str| match geometry {
            Geometry::Strip(_) | Geometry::Mesh(..) => true,
            Geometry::Decal(file) => file.is_none() && name != SOFTNESS,
            Geometry::Light => false,
        };
        let has_decals = geometries.iter().any(|geometry| matches!(geometry, Geometry::Decal(_)));
        let name =
            [TEXTURE, BLEND, LIT, EMISSION, SOFTNESS, ROUGHNESS, METALNESS, TRANSLUCENCY].into_iter().find(
                |name| has_decals && is_set(name) && !geometries.iter().any(|geometry| uses(geometry, name)),
            )?;
        let help = if name == SOFTNESS {
            "they lie on the surface itself; remove it"
        } else {
            "their `material` file decides; say it there"
        };
        Some(
            Diagnostic::warning(
                program.span_of_property(name)?,
                format!("`{name}` has no effect on these decals"),
            )
            .help(help),
        )
    }

    /// The fields of `MoteSurfaceParams` in `shaders/host.wgsl`.
    pub fn scalars(&self) -> [(&'static str, Option<Scalar>); 5] {
        [
            ("emission", self.emission),
            ("softness", self.softness),
            ("roughness", self.roughness),
            ("metalness", self.metalness),
            ("translucency", self.translucency),
        ]
    }

    /// The values of the [`scalars`](Self::amounts) that are constant, with a mesh's own in place of the others.
    pub fn constants(&self, own: &mote_assets::mesh::Material) -> [f32; 5] {
        let (scalars, usual) = (self.scalars(), [0.0, 0.0, own.roughness, own.metalness, 0.0]);
        std::array::from_fn(|index| match scalars[index] {
            (_, Some(Scalar::Constant(value))) => value,
            _ => usual[index],
        })
    }

    /// The [`scalars`](Self::amounts) that vary, as variables of a shader.
    pub fn variables(&self) -> impl Iterator<Item = (String, Scalar)> {
        self.scalars().into_iter().filter_map(|(name, scalar)| match scalar? {
            Scalar::Constant(_) => None,
            varying @ Scalar::Varying(_) => Some((format!("mote_params.{name}"), varying)),
        })
    }
}

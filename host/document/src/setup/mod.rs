//! How a scene or an effect is lit and shown: `[sun]`, `[ambient]`, `[[light]]` and `[render]`.

mod camera;
mod finish;
mod lighting;

pub use camera::CameraSettings;
pub use finish::Finish;
pub use lighting::{Lighting, PointLight, Sun};

pub use crate::choices::ToneMap;
use crate::keys::setup as keys;
use crate::node::Node;
use crate::reader::Reader;

/// The lighting and render settings of a scene or an effect.
#[doc(alias("RenderSettings", "Environment"))]
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Setup {
    /// The lights.
    pub lighting: Lighting,
    /// The post-processing.
    pub finish: Finish,
    /// The most that particles may cover, in multiples of the picture's area, if there is a limit.
    pub fill_limit: Option<f32>,
    /// The samples for each pixel, for cameras that have no count of their own, if the file gives one.
    pub msaa: Option<u32>,
    /// The colour behind everything, in linear light, if the file gives one.
    pub background: Option<[f32; 3]>,
}

impl Setup {
    /// Overrides `base` with every setting of `self` that is not at its default, and adds the point lights of both.
    #[must_use]
    pub fn over(&self, base: &Self) -> Self {
        let usual = Self::default();
        macro_rules! pick {
            ($($field:ident).+) => {
                if self.$($field).+ == usual.$($field).+ { base.$($field).+ } else { self.$($field).+ }
            };
        }
        Self {
            lighting: Lighting {
                sun: pick!(lighting.sun),
                ambient: pick!(lighting.ambient),
                lights: [&base.lighting.lights[..], &self.lighting.lights].concat(),
                light_budget: pick!(lighting.light_budget),
            },
            finish: Finish {
                exposure: pick!(finish.exposure),
                bloom: pick!(finish.bloom),
                bloom_threshold: pick!(finish.bloom_threshold),
                tone_map: pick!(finish.tone_map),
            },
            fill_limit: pick!(fill_limit),
            msaa: pick!(msaa),
            background: pick!(background),
        }
    }
}

impl Reader<'_> {
    pub(crate) fn setup(&mut self, root: &Node) -> Setup {
        let mut setup = Setup { lighting: self.lighting(root), ..Setup::default() };
        if let Some(render) = self.section(root, keys::root::RENDER) {
            self.camera_settings(render).apply(&mut setup);
            setup.msaa = self.given(render, keys::render::MSAA).map(|count| count.0);
        }
        setup
    }
}

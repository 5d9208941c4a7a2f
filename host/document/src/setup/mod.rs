//! How a scene or an effect is lit and shown: `[sun]`, `[ambient]`, `[[light]]` and `[render]`.

mod camera;
mod finish;
mod lighting;

pub use camera::CameraSettings;
pub use finish::{Finish, ToneMap};
pub(crate) use finish::{MAX_BLOOM, MAX_STOPS};
pub(crate) use lighting::MAX_LIGHTS;
pub use lighting::{Lighting, PointLight, Sun};

use crate::keys;
use crate::node::Node;
use crate::reader::Reader;

/// What a file says about its picture as a whole.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Setup {
    /// Its lights.
    pub lighting: Lighting,
    /// What is done to the picture once it is drawn.
    pub finish: Finish,
    /// The most that particles may cover, in multiples of the picture's area, if there is a limit.
    pub fill_limit: Option<f32>,
    /// The samples for each pixel of a camera that has none of its own, if it says.
    pub msaa: Option<u32>,
    /// The colour behind everything, in linear light, if it says.
    pub background: Option<[f32; 3]>,
}

impl Setup {
    /// `base`, with all that is not the default here, and with these point lights added.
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
        if let Some(render) = self.section(root, "render", &[keys::RENDER]) {
            self.camera_settings(render).apply(&mut setup);
            setup.msaa = self.samples(render);
        }
        setup
    }
}

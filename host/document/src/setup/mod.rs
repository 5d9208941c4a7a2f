//! How a scene or an effect is lit and shown: `[sun]`, `[ambient]`, `[[light]]` and `[render]`.

mod finish;
mod lighting;

pub use finish::{Finish, ToneMap};
pub use lighting::{Lighting, MAX_LIGHTS, PointLight, Sun};

use crate::node::Node;
use crate::reader::Reader;
use crate::settings::FAR;

/// The keys that it takes at the top of a file.
pub(crate) const KEYS: [&str; 4] = ["sun", "ambient", "light", "render"];

const RENDER_KEYS: [&str; 6] =
    ["exposure", "bloom", "bloom_threshold", "tone_map", "light_budget", "fill_limit"];

/// What a file says about its picture as a whole.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Setup {
    /// Its lights.
    pub lighting: Lighting,
    /// What is done to the picture once it is drawn.
    pub finish: Finish,
    /// The most that particles may cover, in multiples of the picture's area, if there is a limit.
    pub fill_limit: Option<f32>,
}

impl Reader<'_> {
    pub(crate) fn setup(&mut self, root: &Node) -> Setup {
        let render = self.section(root, "render", &RENDER_KEYS);
        Setup {
            lighting: self.lighting(root, render),
            finish: render.map(|table| self.finish(table)).unwrap_or_default(),
            fill_limit: render.and_then(|table| self.bounded(table, "fill_limit", 1e-3, FAR)),
        }
    }
}

//! Drawing an effect.

use mote_render::Framing;

use crate::{Background, Camera, Effect, Frame, Result, Simulation};

/// Draws one effect into pictures of one size, on a graphics device of its own.
pub struct Renderer(mote_render::Renderer);

impl Renderer {
    /// Opens the best graphics adapter, and loads the effect's textures. `size` is width and height.
    pub fn new(effect: &Effect, size: [u32; 2]) -> Result<Self> {
        mote_render::Renderer::new(effect.look.clone(), size).map(Self)
    }

    /// Draws a simulation of the effect as it is now, and waits for the picture.
    pub fn draw(
        &mut self,
        simulation: &mut Simulation,
        camera: &Camera,
        background: Background,
    ) -> Result<Frame> {
        self.0.draw(&mut simulation.0, camera, background)
    }
}

impl Effect {
    /// Whether it has any render feature.
    pub fn is_visible(&self) -> bool {
        !self.look.is_empty()
    }

    /// The nearest camera, in front and a little above, that sees all of `simulation` at each of the
    /// rising `times`. `fov` is horizontal, in degrees, and `aspect` is width divided by height.
    pub fn frame(
        &self,
        mut simulation: Simulation,
        times: impl IntoIterator<Item = f64>,
        fov: f32,
        aspect: f32,
    ) -> Result<Camera> {
        let mut framing = Framing::new(&self.look, fov, aspect)?;
        for time in times {
            simulation.advance_to(time)?;
            framing.include(&mut simulation.0)?;
        }
        framing.camera()
    }
}

//! Draws effects into a game's own frame.

use std::sync::Arc;

use mote_particles::Simulation;
use mote_plugin_api::{Error, Result};
use wgpu::LoadOp;

use crate::painter::{Painter, Shot};
use crate::pipelines::{Destination, Pass};
use crate::resources::Gpu;
use crate::targets::{begin_pass, color_attachment, depth_attachment};
use crate::{Camera, Look, Scenery, Settings, Statistics};

/// Draws effects on a game's device, over what the game has drawn.
pub struct Overlay {
    /// Its lights, the limit on screen fill and the view of bounds apply; and its clocks, which the game advances for
    /// decals' shaders. Finishing the picture is the game's part.
    pub settings: Settings,
    painter: Painter,
}

impl Overlay {
    #[doc(hidden)]
    pub fn adopt(device: &wgpu::Device, queue: &wgpu::Queue, looks: Vec<Arc<Look>>) -> Result<Self> {
        Ok(Self {
            settings: Settings::default(),
            painter: Painter::new(Gpu::adopt(device.clone(), queue.clone()), looks, &Scenery::default())?,
        })
    }

    #[doc(hidden)]
    pub fn recast(&mut self, looks: Vec<Arc<Look>>) -> Result<()> {
        self.painter.recast(looks, &Scenery::default())
    }

    /// Its device, for [`Simulation::use_gpu`].
    pub fn compute(&self) -> Arc<crate::Compute> {
        self.painter.compute.clone()
    }

    /// Draws a simulation of each effect into the camera's viewport, and submits that to the game's queue.
    ///
    /// `color` must take linear light, as a float or sRGB format does. `depth` has the game's opaque things, as the
    /// camera's projection sees them; it needs `TEXTURE_BINDING`, since soft particles and decals read it, and opaque
    /// particles write to it. Both may be multisampled.
    pub fn draw(
        &mut self,
        simulations: &mut impl AsMut<[Simulation]>,
        camera: &Camera,
        color: &wgpu::Texture,
        depth: &wgpu::Texture,
    ) -> Result<Statistics> {
        let is_readable =
            depth.format().has_depth_aspect() && depth.usage().contains(wgpu::TextureUsages::TEXTURE_BINDING);
        if !is_readable || (depth.size(), depth.sample_count()) != (color.size(), color.sample_count()) {
            return Err(Error::invalid_input(
                "the depth texture needs the colour texture's size and samples, a depth format and `TEXTURE_BINDING`",
            ));
        }
        let lens = camera.lens([color.width(), color.height()]);
        let to = Destination {
            pass: Pass::Color,
            color: color.format(),
            depth: depth.format(),
            samples: color.sample_count(),
            is_depth_reversed: lens.is_depth_reversed(),
        };
        let [x, y, width, height] = lens.rect().map(|pixels| pixels as f32);
        let shot = Shot { camera, lens, viewport: lens.rect(), settings: &self.settings.for_camera(camera) };
        let (gpu, painter) = (self.painter.gpu.clone(), &mut self.painter);
        painter.statistics = Statistics::default();
        gpu.scoped(|| {
            let readable = depth.create_view(&wgpu::TextureViewDescriptor {
                aspect: wgpu::TextureAspect::DepthOnly,
                ..Default::default()
            });
            let [color, depth] = [color, depth].map(|texture| {
                texture.create_view(&wgpu::TextureViewDescriptor {
                    mip_level_count: Some(1),
                    ..Default::default()
                })
            });
            let mut encoder = painter.begin(simulations.as_mut(), &shot)?;
            for is_opaque in [true, false] {
                let group = painter.frame_group((!is_opaque).then_some(&readable), to.samples)?;
                let depth = depth_attachment(&depth, is_opaque.then_some(LoadOp::Load));
                let mut pass = begin_pass(
                    &mut encoder,
                    "effects",
                    &[color_attachment(&color, LoadOp::Load)],
                    Some(depth),
                );
                pass.set_viewport(x, y, width, height, 0.0, 1.0);
                pass.set_bind_group(0, &group, &[]);
                painter.draw(&mut pass, to, |_, style| style.is_opaque() == is_opaque)?;
            }
            painter.compute.keep_depth(&mut encoder, &readable, &shot)?;
            gpu.queue.submit([encoder.finish()]);
            Ok(painter.statistics)
        })
    }
}

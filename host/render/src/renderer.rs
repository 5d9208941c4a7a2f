//! Draws the views of any number of cameras into one picture.

use std::sync::Arc;

use glam::Vec4;
use mote_particles::Simulation;
use mote_plugin_api::{Error, Result};
use wgpu::TextureUsages;

use crate::finish::Finisher;
use crate::painter::{Painter, Shot};
use crate::resources::{Gpu, Subresource, TextureSpec};
use crate::targets::{COLOR_FORMAT, Targets};
use crate::{Camera, Capture, Look, Scenery, Settings, Statistics};

/// A graphics device of its own, with all on it that some effects and their scenery need at one picture size.
pub struct Renderer {
    /// What pictures are drawn with.
    pub settings: Settings,
    /// Each is drawn into its viewport, from the highest priority to the lowest.
    pub cameras: Vec<Camera>,
    painter: Painter,
    finisher: Finisher,
    picture: wgpu::TextureView,
    /// By camera.
    views: Vec<Option<View>>,
}

/// What a camera has drawn last.
struct View {
    /// The camera as it was then, unless a redraw has been asked for.
    camera: Option<Camera>,
    targets: Targets,
    bloom: Vec<wgpu::TextureView>,
}

impl Renderer {
    #[doc(hidden)]
    pub fn open(looks: Vec<Arc<Look>>, scenery: &Scenery, size: [u32; 2]) -> Result<Self> {
        let gpu = Gpu::open()?;
        let (picture, finisher) = gpu.scoped(|| Ok((picture(&gpu, size)?, Finisher::new(&gpu))))?;
        Ok(Self {
            settings: Settings::default(),
            cameras: Vec::new(),
            painter: Painter::new(gpu, looks, scenery)?,
            finisher,
            picture,
            views: Vec::new(),
        })
    }

    #[doc(hidden)]
    pub fn recast(&mut self, looks: Vec<Arc<Look>>, scenery: &Scenery) -> Result<()> {
        self.painter.recast(looks, scenery)
    }

    /// Its device, for [`Simulation::use_gpu`].
    pub fn compute(&self) -> Arc<crate::Compute> {
        self.painter.compute.clone()
    }

    /// Draws pictures of this width and height from now on.
    pub fn resize(&mut self, size: [u32; 2]) -> Result<()> {
        if size != self.size() {
            self.picture = picture(&self.painter.gpu, size)?;
        }
        Ok(())
    }

    /// The [`fill`](Statistics::fill) of one component of one effect, as the last camera saw it.
    #[doc(hidden)]
    pub fn fill_of(&self, effect: usize, component: usize) -> f32 {
        self.painter.fill_of(effect, component)
    }

    /// The picture's width and height, in pixels.
    pub fn size(&self) -> [u32; 2] {
        [self.picture.texture().width(), self.picture.texture().height()]
    }

    /// The camera that says it is the main one, or else the first.
    pub fn main_camera(&mut self) -> Option<&mut Camera> {
        let main = self.cameras.iter().position(Camera::is_main).unwrap_or(0);
        self.cameras.get_mut(main)
    }

    /// Has the on-demand camera with this index drawn in the next frame, even if it has not changed.
    pub fn request_redraw(&mut self, camera: usize) {
        self.views.get_mut(camera).into_iter().flatten().for_each(|view| view.camera = None);
    }

    /// Draws a simulation of each effect as it is now. It does not wait for the device.
    pub fn render(&mut self, simulations: &mut impl AsMut<[Simulation]>) -> Result<Statistics> {
        if self.cameras.is_empty() {
            return Err(Error::invalid_input("there is no camera to draw with; add one to `cameras`"));
        }
        self.views.resize_with(self.cameras.len(), || None);
        self.painter.statistics = Statistics::default();
        let mut order: Vec<_> = (0..self.cameras.len()).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(self.cameras[index].priority()));

        let gpu = self.painter.gpu.clone();
        gpu.scoped(|| {
            gpu.clear_texture(
                self.picture.texture(),
                Subresource::default(),
                Vec4::from(self.settings.background.premultiplied()),
            )?;
            order.into_iter().try_for_each(|index| self.render_view(&gpu, index, simulations.as_mut()))
        })?;
        Ok(self.painter.statistics)
    }

    fn render_view(&mut self, gpu: &Gpu, index: usize, simulations: &mut [Simulation]) -> Result<()> {
        let camera = &self.cameras[index];
        let (lens, settings) = (camera.lens(self.size()), &*self.settings.for_camera(camera));
        let rect @ [.., width, height] = lens.rect();
        let mut view = match self.views[index].take() {
            Some(view) if (view.targets.size, view.targets.samples) == ([width, height], camera.msaa()) => {
                view
            }
            _ => View {
                camera: None,
                targets: Targets::new(gpu, [width, height], camera.msaa())?,
                bloom: Vec::new(),
            },
        };
        if !camera.is_on_demand() || view.camera.as_ref() != Some(camera) {
            let shot = Shot { camera, lens, viewport: [0, 0, width, height], settings };
            let mut encoder = self.painter.begin(simulations, &shot)?;
            view.targets.draw(&mut self.painter, &mut encoder, &shot)?;
            gpu.queue.submit([encoder.finish()]);
            view.camera = Some(camera.clone());
        }
        self.finisher.present(gpu, &view.targets.light, &mut view.bloom, (&self.picture, rect), settings)?;
        self.views[index] = Some(view);
        Ok(())
    }

    /// Starts reading the last frame back. Later frames do not change what is read.
    pub fn capture(&self) -> Result<Capture> {
        self.painter.gpu.read_texture_later(self.picture.texture(), Subresource::default()).map(Capture)
    }
}

fn picture(gpu: &Gpu, size: [u32; 2]) -> Result<wgpu::TextureView> {
    let spec = TextureSpec::new(
        "picture",
        size,
        COLOR_FORMAT,
        TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
    );
    Ok(gpu.texture(&spec)?.create_view(&Default::default()))
}

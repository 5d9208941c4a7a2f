//! Drawing pictures on a device of mote's own.

use std::sync::Arc;

use mote_draw::{Camera, DrawList, ListBuilder, RenderPlan, Scenery, Settings, Statistics};
use mote_particles::Simulation;
use mote_plugin_api::{Error, Result};
use mote_render::{Capture, Compute, Offscreen, PassRecorder};

use crate::drawing::render_plans;
use crate::{Playback, Scene};

/// A graphics device of its own, with all on it that some effects and their scenery need at one picture size.
pub struct Renderer {
    /// The settings that pictures are drawn with.
    pub settings: Settings,
    /// The cameras. Each is drawn into its viewport, from the highest priority to the lowest.
    pub cameras: Vec<Camera>,
    lists: ListFeed,
    device: Offscreen,
    /// Each camera as it was last drawn, with the width and height of its viewport.
    drawn: Vec<Option<(Camera, [u32; 2])>>,
}

/// Builds draw lists for one of mote's own renderers, and keeps the resources on its device in step.
pub(crate) struct ListFeed {
    builder: ListBuilder,
    list: DrawList,
}

impl ListFeed {
    pub fn new(plans: Vec<Arc<RenderPlan>>, scenery: &Scenery, recorder: &mut PassRecorder) -> Result<Self> {
        let mut builder = ListBuilder::new(plans, scenery)?;
        builder.device = Some(recorder.compute().clone());
        recorder.apply(builder.take_delta())?;
        Ok(Self { builder, list: DrawList::default() })
    }

    /// Draws other effects and scenery from now on, unless they fail to load.
    pub fn replace(
        &mut self,
        plans: Vec<Arc<RenderPlan>>,
        scenery: &Scenery,
        recorder: &mut PassRecorder,
    ) -> Result<()> {
        let replaced = self.builder.replace(plans, scenery, Some(&mut |delta| recorder.apply(delta)));
        replaced.and(recorder.apply(self.builder.take_delta()))
    }

    /// The list of one camera on a target of this width and height.
    pub fn build(
        &mut self,
        simulations: &mut [Simulation],
        view: (&Camera, [u32; 2]),
        settings: &Settings,
        recorder: &mut PassRecorder,
    ) -> Result<&DrawList> {
        self.builder.build(simulations, view, settings, &mut self.list)?;
        recorder.apply(self.builder.take_delta())?;
        Ok(&self.list)
    }

    pub fn fill_of(&self, effect: usize, component: usize) -> f32 {
        self.builder.fill_of(effect, component)
    }
}

impl Renderer {
    /// The renderer's device, for [`Simulation::use_gpu`].
    pub fn compute(&self) -> Arc<Compute> {
        self.device.recorder.compute().clone()
    }

    /// Draws pictures of this width and height from now on.
    pub fn resize(&mut self, size: [u32; 2]) -> Result<()> {
        self.device.resize(size)
    }

    /// The [`fill`](Statistics::fill) of one component of one effect, as the last camera saw it.
    #[doc(hidden)]
    pub fn fill_of(&self, effect: usize, component: usize) -> f32 {
        self.lists.fill_of(effect, component)
    }

    /// The picture's width and height, in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.device.size()
    }

    /// The camera that says it is the main one, or else the first.
    pub fn main_camera(&mut self) -> Option<&mut Camera> {
        let main = self.cameras.iter().position(Camera::is_main).unwrap_or(0);
        self.cameras.get_mut(main)
    }

    /// Has the on-demand camera with this index drawn in the next frame, even if it has not changed.
    pub fn request_redraw(&mut self, camera: usize) {
        if let Some(drawn) = self.drawn.get_mut(camera) {
            *drawn = None;
        }
    }

    /// Draws a simulation of each effect as it is now. This does not wait for the device.
    pub fn render(&mut self, simulations: &mut impl AsMut<[Simulation]>) -> Result<Statistics> {
        if self.cameras.is_empty() {
            return Err(Error::invalid_input("there is no camera to draw with; add one to `cameras`"));
        }
        self.drawn.resize(self.cameras.len(), None);
        self.device.begin_frame(self.cameras.len(), self.settings.background)?;
        let mut order: Vec<_> = (0..self.cameras.len()).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(self.cameras[index].priority()));
        let mut statistics = Statistics::default();
        for index in order {
            statistics.accumulate(self.render_camera(index, simulations.as_mut())?);
        }
        Ok(statistics)
    }

    fn render_camera(&mut self, index: usize, simulations: &mut [Simulation]) -> Result<Statistics> {
        let (camera, size) = (&self.cameras[index], self.size());
        let rect @ [.., width, height] = camera.lens(size).rect();
        let (view, mut statistics) = ((camera.clone(), [width, height]), Statistics::default());
        let is_unchanged = self.drawn[index].take().is_some_and(|drawn| drawn == view);
        if !(camera.is_on_demand() && is_unchanged) {
            let list =
                self.lists.build(simulations, (camera, size), &self.settings, &mut self.device.recorder)?;
            statistics = self.device.draw(index, list)?;
        }
        self.device.present(index, rect, &self.settings.for_camera(camera))?;
        self.drawn[index] = Some(view);
        Ok(statistics)
    }

    /// Starts reading the last frame back. Later frames do not change what is read.
    pub fn capture(&self) -> Result<Capture> {
        self.device.capture()
    }
}

impl Playback {
    /// As [`Simulation::use_gpu`], for all the playback's simulations.
    pub fn use_gpu(&mut self, device: Arc<Compute>, choice: crate::OnGpu) -> Vec<String> {
        self.simulations()
            .iter_mut()
            .flat_map(|simulation| simulation.use_gpu(device.clone(), choice))
            .collect()
    }
}

impl Scene {
    /// Opens the best graphics adapter, for pictures of this width and height. The renderer starts with the scene's
    /// own settings and cameras, if it has any.
    pub fn renderer(&self, size: [u32; 2]) -> Result<Renderer> {
        let (cameras, mut device) = (self.cameras()?, Offscreen::open(size)?);
        let lists = ListFeed::new(render_plans(&self.effects), &self.scenery(), &mut device.recorder)?;
        let mut settings = Settings::default();
        settings.setup = self.visuals.setup.clone();
        Ok(Renderer { settings, cameras, lists, device, drawn: Vec::new() })
    }

    /// Has another scene's renderer draw this one from now on, with its own settings and cameras as they are. The renderer
    /// keeps the shaders and images that both need, and so does not see that a file has changed.
    #[doc(hidden)]
    pub fn take_over(&self, renderer: &mut Renderer) -> Result<()> {
        renderer.lists.replace(render_plans(&self.effects), &self.scenery(), &mut renderer.device.recorder)
    }
}

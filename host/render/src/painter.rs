//! Records a cast's runs into passes, with the uniforms that all of them share.

use std::collections::HashMap;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec3};
use mote_particles::Simulation;
use mote_plugin_api::Result;
use wgpu::{BindingResource, BufferUsages};

use crate::atlas::Atlas;
use crate::cast::{Cast, Run};
use crate::compute::Compute;
use crate::drawable::Workshop;
use crate::layouts::frame_layout;
use crate::pipelines::{Destination, Pass, Pipelines, Style};
use crate::resources::{Arena, Buffer, Gpu};
use crate::sunlight::{SHADOW_MAP_SIDE, shadow_lens};
use crate::targets::{COLOR_FORMAT, DEPTH_FORMAT, attachment, begin_pass, depth_attachment};
use crate::{Camera, Lens, Look, Scenery, Settings, Statistics};

/// `Camera` in `shaders/host.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct CameraUniform {
    clip_from_world: [f32; 16],
    world_from_clip: [f32; 16],
    viewport: [f32; 4],
    position: [f32; 3],
    is_orthographic: u32,
    right: [f32; 3],
    no_depth: f32,
    up: [f32; 3],
    time: f32,
    forward: [f32; 3],
    debug_view: u32,
    is_sun: u32,
    real_time: f32,
    padding: [u32; 2],
}

/// `MoteLighting` in `shaders/lighting.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct LightingUniform {
    shadow_from_world: [f32; 16],
    toward_sun: [f32; 3],
    shadow_texel: f32,
    sun: [f32; 3],
    light_count: u32,
    ambient: [f32; 4],
}

/// The depth buffer's value where nothing is.
pub(crate) fn no_depth(lens: &Lens) -> f32 {
    if lens.is_depth_reversed() { 0.0 } else { 1.0 }
}

fn camera_uniform(lens: &Lens, viewport: [u32; 4], settings: &Settings) -> CameraUniform {
    let [right, up, forward] = lens.axes().map(Vec3::into);
    CameraUniform {
        clip_from_world: lens.clip_from_world().to_cols_array(),
        world_from_clip: lens.world_from_clip().to_cols_array(),
        viewport: viewport.map(|pixels| pixels as f32),
        position: lens.position().into(),
        is_orthographic: lens.is_orthographic().into(),
        right,
        no_depth: no_depth(lens),
        up,
        time: settings.time,
        forward,
        debug_view: settings.debug_view as u32,
        is_sun: 0,
        real_time: settings.real_time.unwrap_or(settings.time),
        padding: [0; 2],
    }
}

/// One camera's work in one frame.
pub(crate) struct Shot<'a> {
    pub camera: &'a Camera,
    pub lens: Lens,
    /// The pixels of the target that it is drawn into.
    pub viewport: [u32; 4],
    pub settings: &'a Settings,
}

pub(crate) struct Painter {
    pub gpu: Gpu,
    pub compute: Arc<Compute>,
    pub statistics: Statistics,
    cast: Cast,
    pipelines: Pipelines,
    atlas: Atlas,
    /// The picture's, and the sun's.
    cameras: Arena<CameraUniform>,
    lighting: Buffer<LightingUniform>,
    lights: Buffer<[[f32; 4]; 2]>,
    shadow_map: Option<wgpu::TextureView>,
    shadow_sampler: wgpu::Sampler,
    /// By their samples: what is bound in place of a depth buffer that is being written, or is not there.
    blank_depths: HashMap<u32, wgpu::TextureView>,
}

impl Painter {
    pub fn new(gpu: Gpu, looks: Vec<Arc<Look>>, scenery: &Scenery) -> Result<Self> {
        gpu.clone().scoped(|| {
            let (mut pipelines, mut atlas) = (Pipelines::default(), Atlas::default());
            let cast = Cast::new(&gpu, &mut Workshop::new(&gpu, &mut pipelines, &mut atlas), looks, scenery)?;
            let filter = wgpu::FilterMode::Linear;
            let sampler = wgpu::SamplerDescriptor {
                mag_filter: filter,
                min_filter: filter,
                compare: Some(wgpu::CompareFunction::GreaterEqual),
                ..Default::default()
            };
            Ok(Self {
                statistics: Statistics::default(),
                cast,
                pipelines,
                atlas,
                cameras: Arena::new(&gpu, "cameras"),
                lighting: Buffer::new(&gpu, "lighting", BufferUsages::UNIFORM),
                lights: Buffer::new(&gpu, "lights", BufferUsages::STORAGE),
                shadow_map: None,
                shadow_sampler: gpu.device.create_sampler(&sampler),
                blank_depths: HashMap::new(),
                compute: Compute::new(gpu.clone()),
                gpu,
            })
        })
    }

    /// Draws other things from now on. What they have in common with the old ones is not loaded or compiled again.
    pub fn recast(&mut self, looks: Vec<Arc<Look>>, scenery: &Scenery) -> Result<()> {
        let gpu = self.gpu.clone();
        if self.pipelines.is_crowded() {
            return Self::new(gpu, looks, scenery)
                .map(|fresh| *self = Self { compute: self.compute.clone(), ..fresh });
        }
        let mut workshop = Workshop::new(&gpu, &mut self.pipelines, &mut self.atlas);
        gpu.scoped(|| Cast::new(&gpu, &mut workshop, looks, scenery)).map(|cast| self.cast = cast)
    }

    pub fn fill_of(&self, look: usize, component: usize) -> f32 {
        self.cast.fill_of(look, component)
    }

    /// Gathers what a shot shows, and draws its shadow map. The encoder must be submitted before the next shot begins.
    pub fn begin(&mut self, simulations: &mut [Simulation], shot: &Shot<'_>) -> Result<wgpu::CommandEncoder> {
        let (gpu, lighting) = (self.gpu.clone(), &shot.settings.setup.lighting);
        self.statistics.cameras += 1;
        let start = std::time::Instant::now();
        self.cast.gather(
            (&mut Workshop::new(&gpu, &mut self.pipelines, &mut self.atlas), &self.compute),
            simulations,
            (shot.camera, &shot.lens),
            shot.settings,
            &mut self.statistics,
        )?;
        self.statistics.preparation += start.elapsed();

        let has_shade = lighting.sun.casts_shadows
            && lighting.sun.color != Vec3::ZERO
            && self.cast.runs.iter().any(|run| self.cast.drawables[run.drawable].is_lit);
        let sun = self
            .cast
            .casters
            .filter(|_| has_shade)
            .and_then(|casters| shadow_lens(lighting.sun.direction, casters, shot.camera));
        let suns_lens = sun.map_or(shot.lens, |(lens, _)| lens);
        self.cameras.write(
            &gpu,
            &[
                camera_uniform(&shot.lens, shot.viewport, shot.settings),
                CameraUniform { is_sun: 1, ..camera_uniform(&suns_lens, suns_lens.rect(), shot.settings) },
            ],
        )?;
        let uniform = LightingUniform {
            shadow_from_world: sun.map_or(Mat4::IDENTITY, |(lens, _)| lens.clip_from_world()).to_cols_array(),
            toward_sun: (-lighting.sun.direction).into(),
            shadow_texel: sun.map_or(0.0, |(_, width)| width / SHADOW_MAP_SIDE as f32),
            sun: lighting.sun.color.into(),
            light_count: self.cast.lights.len() as u32,
            ambient: lighting.ambient.extend(0.0).into(),
        };
        self.lighting.write(&gpu, &[uniform])?;
        let lights: Vec<_> = self
            .cast
            .lights
            .iter()
            .map(|light| [light.position.extend(light.radius).into(), light.color.extend(0.0).into()])
            .collect();
        self.lights.write(&gpu, &lights)?;

        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        if sun.is_some() {
            let map = self
                .shadow_map
                .take()
                .map_or_else(|| attachment(&gpu, "shadows", [SHADOW_MAP_SIDE; 2], DEPTH_FORMAT, 1), Ok)?;
            let to = Destination {
                pass: Pass::Shadow,
                color: COLOR_FORMAT,
                depth: DEPTH_FORMAT,
                samples: 1,
                is_depth_reversed: true,
            };
            let group = self.group(1, None, 1)?;
            let mut pass = begin_pass(
                &mut encoder,
                "shadows",
                &[],
                Some(depth_attachment(&map, Some(wgpu::LoadOp::Clear(0.0)))),
            );
            pass.set_bind_group(0, &group, &[]);
            self.draw(&mut pass, to, |run, _| run.casts_shadows)?;
            self.shadow_map = Some(map);
        }
        Ok(encoder)
    }

    /// Group 0 for a pass that reads `depth`, or none.
    pub fn frame_group(
        &mut self,
        depth: Option<&wgpu::TextureView>,
        samples: u32,
    ) -> Result<wgpu::BindGroup> {
        self.group(0, depth, samples)
    }

    fn group(
        &mut self,
        camera: usize,
        depth: Option<&wgpu::TextureView>,
        samples: u32,
    ) -> Result<wgpu::BindGroup> {
        for samples in [1, samples] {
            if !self.blank_depths.contains_key(&samples) {
                self.blank_depths
                    .insert(samples, attachment(&self.gpu, "no depth", [1; 2], DEPTH_FORMAT, samples)?);
            }
        }
        let resources = [
            self.cameras.binding(camera),
            self.lighting.raw().as_entire_binding(),
            self.lights.raw().as_entire_binding(),
            BindingResource::TextureView(self.shadow_map.as_ref().unwrap_or(&self.blank_depths[&1])),
            BindingResource::Sampler(&self.shadow_sampler),
            BindingResource::TextureView(depth.unwrap_or(&self.blank_depths[&samples])),
        ];
        Ok(self.gpu.bind_group(&frame_layout(&self.gpu, samples), &resources))
    }

    /// Whether the shot has a run of such a style.
    pub fn has(&self, is_wanted: impl Fn(Style) -> bool) -> bool {
        self.cast.runs.iter().any(|run| is_wanted(self.cast.drawables[run.drawable].style))
    }

    /// Records the shot's runs that are wanted, in their order.
    pub fn draw(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        to: Destination,
        is_wanted: impl Fn(&Run, Style) -> bool,
    ) -> Result<()> {
        for run in &self.cast.runs {
            let drawable = &self.cast.drawables[run.drawable];
            if is_wanted(run, drawable.style) {
                pass.set_pipeline(self.pipelines.get(&self.gpu, drawable.recipe, to)?);
                self.statistics.draw_calls += match self.cast.instances_of(run) {
                    Some(instances) => drawable.draw_indirect(pass, instances),
                    None => drawable.draw(pass, run.instances.clone(), run.piece),
                };
            }
        }
        Ok(())
    }
}

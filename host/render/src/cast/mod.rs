//! Finds what one camera draws: the particles of all layers, culled, limited and in order.

mod fill;
mod lines;
mod records;
mod resident;
mod sort;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use glam::Vec3;
use mote_document::setup::PointLight;
use mote_particles::{Bounds, Drawing, Outline, Simulation};
use mote_plugin_api::abi::{Geometry, View};
use mote_plugin_api::{Error, Result};
use records::Records;

use crate::compute::{Compute, Instances};
use crate::drawable::{Drawable, Shading, Workshop};
use crate::look::Layer;
use crate::paint::{Blend, Paint};
use crate::resources::Gpu;
use crate::scenery::Prop;
use crate::{Camera, Frustum, Lens, Look, Scenery, Settings, Statistics};
use mote_assets::image::SpriteImage;

pub(crate) const LINES: &str = include_str!("../../../../shaders/lines.wgsl");

/// Instances of one drawable that are drawn at once.
#[derive(Clone)]
pub(crate) struct Run {
    pub drawable: usize,
    pub instances: Range<u32>,
    pub piece: Option<u32>,
    /// The part whose instances are made on the device, in place of `instances`.
    pub resident: Option<usize>,
    pub casts_shadows: bool,
    pub is_particles: bool,
    /// Runs are drawn by rising `material_order`, then from far to near, then by rising `order`.
    pub material_order: i32,
    pub distance: f32,
    pub order: i32,
}

impl Run {
    pub fn new(drawable: usize, instances: Range<u32>) -> Self {
        Self {
            drawable,
            instances,
            piece: None,
            resident: None,
            casts_shadows: false,
            is_particles: false,
            material_order: 0,
            distance: 0.0,
            order: 0,
        }
    }
}

/// A camera, as gathering needs it.
struct Sight {
    view: View,
    frustum: Frustum,
    layers: u64,
    viewport_mask: u32,
    pixels: f32,
}

impl Sight {
    fn sees(&self, bounds: Bounds) -> bool {
        self.frustum.touches_box(bounds.min, bounds.max)
    }

    /// The distance by which an emitter's part of a layer is sorted.
    fn distance_to(&self, outline: &Outline, drawing: Drawing) -> f32 {
        outline.position.distance(self.view.position.into()) + drawing.sort_bias
    }

    /// Light and shadow reach into the picture from outside it.
    fn is_reached(&self, layer: &Layer, bounds: Bounds) -> bool {
        layer.plan.casts_shadows || layer.plan.geometry == Geometry::Light || self.sees(bounds)
    }

    /// Whether an emitter's part of a layer could show, wherever its particles are.
    fn may_draw(&self, layer: &Layer, outline: &Outline) -> bool {
        layer.decal.as_ref().is_none_or(|material| material.viewport_mask & self.viewport_mask != 0)
            && outline.layers & self.layers != 0
            && outline.static_bounds.is_none_or(|bounds| self.is_reached(layer, bounds))
    }
}

/// One layer of one look.
struct Part {
    look: usize,
    layer: usize,
    drawable: Option<usize>,
    records: Records,
    /// If its particles are on the device.
    resident: resident::Resident,
    /// The height at which its drawable's scalable images are rasterised, and its drawables for other heights.
    image_height: Option<u32>,
    spares: HashMap<Option<u32>, Drawable>,
}

/// All that can be drawn, and what of it the last camera draws. Its memory is kept from frame to frame.
pub(crate) struct Cast {
    looks: Vec<Arc<Look>>,
    parts: Vec<Part>,
    props: Vec<Prop>,
    outlines: Vec<Vec<Outline>>,
    lines: usize,
    pub drawables: Vec<Drawable>,
    pub runs: Vec<Run>,
    pub lights: Vec<PointLight>,
    pub casters: Option<Bounds>,
}

impl Cast {
    pub fn new(
        gpu: &Gpu,
        workshop: &mut Workshop<'_>,
        looks: Vec<Arc<Look>>,
        scenery: &Scenery,
    ) -> Result<Self> {
        let (mut drawables, mut parts) = (Vec::new(), Vec::new());
        for (look_index, look) in looks.iter().enumerate() {
            for (layer_index, layer) in look.layers.iter().enumerate() {
                let drawable = workshop.layer(layer)?;
                let records = Records::new(layer.aspect()?);
                parts.push(Part {
                    look: look_index,
                    layer: layer_index,
                    drawable: drawable.is_some().then_some(drawables.len()),
                    records,
                    resident: Default::default(),
                    image_height: None,
                    spares: HashMap::new(),
                });
                drawables.extend(drawable);
            }
        }
        let props = scenery.upload(gpu, workshop, &mut drawables)?;
        let (shading, white) = (Shading::plain("bounds", LINES, &Geometry::Strip(4), 3), workshop.white()?);
        drawables.push(workshop.strips(
            &shading,
            &Paint { blend: Blend::Alpha, ..Paint::default() },
            4,
            white,
            [false; 2],
        )?);
        Ok(Self {
            outlines: vec![Vec::new(); looks.len()],
            looks,
            parts,
            props,
            lines: drawables.len() - 1,
            drawables,
            runs: Vec::new(),
            lights: Vec::new(),
            casters: None,
        })
    }

    /// Gathers and uploads what `camera` draws of `simulations`, of which there is one for each look.
    pub fn gather(
        &mut self,
        (workshop, compute): (&mut Workshop<'_>, &Arc<Compute>),
        simulations: &mut [Simulation],
        (camera, lens): (&Camera, &Lens),
        settings: &Settings,
        statistics: &mut Statistics,
    ) -> Result<()> {
        if !simulations
            .iter()
            .map(|simulation| Arc::as_ptr(simulation.effect()))
            .eq(self.looks.iter().map(|look| Arc::as_ptr(&look.program)))
        {
            return Err(Error::invalid_input("this renderer was made for another effect"));
        }
        let view = View {
            position: lens.position().into(),
            forward: lens.axes()[2].into(),
            pixels_per_metre: lens.pixels_per_metre(),
            is_orthographic: lens.is_orthographic(),
        };
        let [.., width, height] = lens.rect();
        let sight = Sight {
            view,
            frustum: lens.frustum(),
            layers: camera.layers(),
            viewport_mask: camera.viewport_mask(),
            pixels: width as f32 * height as f32,
        };
        simulations
            .iter_mut()
            .zip(&mut self.outlines)
            .try_for_each(|(simulation, outlines)| simulation.outline(outlines))?;
        for Part { look, layer, records, resident, drawable, .. } in &mut self.parts {
            let (layer, components) =
                (&self.looks[*look].layers[*layer], self.looks[*look].program.components());
            let name = &components[layer.component].component().name;
            let is_solo = |solo: &String| {
                name.strip_prefix(solo.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
            };
            let is_shown = settings.solo.is_empty() || settings.solo.iter().any(is_solo);
            let (simulation, outlines) =
                (&mut simulations[*look], if is_shown { &self.outlines[*look][..] } else { &[] });
            let is_resident = match *drawable {
                Some(drawable) => resident.gather(
                    (compute, &self.drawables[drawable]),
                    layer,
                    simulation,
                    outlines,
                    &sight,
                )?,
                None => false,
            };
            records.gather(layer, simulation, if is_resident { &[] } else { outlines }, &sight)?;
        }
        statistics.fill += fill::limit(&mut self.parts, settings.setup.fill_limit);

        self.runs.clear();
        self.lights.clone_from(&settings.setup.lighting.lights);
        self.casters = None;
        self.add_props(&sight);
        let gpu = workshop.gpu();
        for index in 0..self.parts.len() {
            self.scale_images(workshop, index, &sight)?;
            statistics.particles += self.add_part(gpu, index, &sight)?;
        }
        self.add_lines(gpu, simulations, &sight, settings)?;
        self.order_runs();
        self.choose_lights(&sight, settings.setup.lighting.light_budget as usize);
        statistics.lights += self.lights.len();
        Ok(())
    }

    /// The fill of one component of one look, as the last camera saw it.
    pub fn fill_of(&self, look: usize, component: usize) -> f32 {
        let parts = self
            .parts
            .iter()
            .filter(|part| part.look == look && self.looks[look].layers[part.layer].component == component);
        parts.flat_map(|part| &part.records.costs).sum()
    }

    /// The instances that a run draws, if they are made on the device.
    pub fn instances_of(&self, run: &Run) -> Option<&Instances> {
        self.parts[run.resident?].resident.instances.as_ref()
    }

    fn add_props(&mut self, sight: &Sight) {
        for prop in self
            .props
            .iter()
            .filter(|prop| prop.layers & sight.layers != 0 && prop.viewport_mask & sight.viewport_mask != 0)
        {
            // Opaque runs keep their places, so that neighbours can merge.
            let distance = if prop.bounds.is_some() {
                0.0
            } else {
                prop.position.distance(sight.view.position.into()) + prop.sort_bias
            };
            self.runs.push(Run { distance, ..prop.run.clone() });
            self.casters = prop
                .bounds
                .filter(|_| prop.run.casts_shadows)
                .into_iter()
                .chain(self.casters)
                .reduce(Bounds::union);
        }
    }

    /// Has SVG and text rasterised for the part's largest particle. Earlier frames have no say in that.
    fn scale_images(&mut self, workshop: &mut Workshop<'_>, index: usize, sight: &Sight) -> Result<()> {
        let part = &mut self.parts[index];
        let Some(drawable) =
            part.drawable.map(|index| &mut self.drawables[index]).filter(|drawable| drawable.is_scalable())
        else {
            return Ok(());
        };
        let layer = &self.looks[part.look].layers[part.layer];
        let height = part
            .records
            .largest_on_screen(layer, sight)
            .or(part.resident.image_height())
            .map(SpriteImage::height_for);
        if height.is_some() && height != part.image_height {
            workshop.image_height = height;
            let scaled = match part.spares.remove(&height) {
                Some(spare) => Some(spare),
                None => workshop.layer(layer)?,
            };
            part.spares.extend(scaled.map(|scaled| {
                (std::mem::replace(&mut part.image_height, height), std::mem::replace(drawable, scaled))
            }));
        }
        Ok(())
    }

    /// Returns the number of its particles.
    fn add_part(&mut self, gpu: &Gpu, index: usize, sight: &Sight) -> Result<usize> {
        let Part { look, layer, drawable, records, resident, .. } = &mut self.parts[index];
        let layer = &self.looks[*look].layers[*layer];
        let Some(drawable) = *drawable else {
            self.lights.extend(records.lights());
            return Ok(0);
        };
        let template = Run {
            casts_shadows: layer.plan.casts_shadows && layer.decal.is_none(),
            is_particles: true,
            material_order: layer.decal.as_ref().map_or(0, |material| material.order),
            order: layer.order,
            ..Run::new(drawable, 0..0)
        };
        self.runs.extend(resident.run(index, &template));
        self.casters = records
            .bounds()
            .or(resident.bounds)
            .filter(|_| template.casts_shadows)
            .into_iter()
            .chain(self.casters)
            .reduce(Bounds::union);
        records.arrange(
            layer,
            &sight.view,
            (gpu, &mut self.drawables[drawable]),
            &template,
            &mut self.runs,
        )?;
        Ok(records.count())
    }

    fn order_runs(&mut self) {
        let phase = |run: &Run| {
            let style = self.drawables[run.drawable].style;
            (!style.is_opaque(), !style.is_decal(), run.material_order)
        };
        self.runs.sort_unstable_by(|a, b| {
            let rest = |run: &Run| (run.order, run.drawable, run.instances.start);
            phase(a)
                .cmp(&phase(b))
                .then(b.distance.total_cmp(&a.distance))
                .then_with(|| rest(a).cmp(&rest(b)))
        });
        self.runs.dedup_by(|next, kept| {
            let continues = (kept.drawable, kept.piece, kept.casts_shadows, kept.instances.end)
                == (next.drawable, next.piece, next.casts_shadows, next.instances.start);
            if continues {
                kept.instances.end = next.instances.end;
            }
            continues
        });
    }

    /// Keeps the lights that are in view, and of those the brightest as the camera sees them.
    fn choose_lights(&mut self, sight: &Sight, budget: usize) {
        self.lights.retain(|light| {
            light.radius > 0.0
                && light.color.max_element() > 0.0
                && sight.frustum.touches_sphere(light.position, light.radius)
        });
        let weight = |light: &PointLight| {
            let distance = light.position.distance(Vec3::from(sight.view.position)).max(light.radius);
            light.color.element_sum() * (light.radius / distance).powi(2)
        };
        if self.lights.len() > budget {
            self.lights.select_nth_unstable_by(budget, |a, b| weight(b).total_cmp(&weight(a)));
            self.lights.truncate(budget);
        }
    }
}

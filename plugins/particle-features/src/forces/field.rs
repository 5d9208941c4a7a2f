//! A force from a grid of vectors.

use mote_plugin_api::prelude::*;
use mote_plugin_api::{Bind, TextFile};

use super::{ForceScope, force_reach, receiver};
use crate::shared::susceptibility;
use crate::space::placed;
use crate::{HUGE, WGSL};

const MAX_RESOLUTION: f32 = 1024.0;

/// Pushes particles by a grid of vectors in a box.
///
/// a = strength · f(p) / mass. The vectors lie at the centres of the box's cells, and f is trilinear between
/// them, holds its value out to the box's faces, and is zero beyond.
#[derive(Params)]
#[factory(particle_feature, name = "std::VectorField", guid = "2b097bce-ea0d-487d-a261-10dcedb470d9")]
struct VectorField {
    /// An FGA file: a resolution, the two corners of a box, and the vectors, all separated by commas.
    #[param(id = "FILE")]
    file: Option<TextFile>,
    /// The vectors, in place of a file, with x changing fastest and z slowest.
    #[param(id = "VECS", min = -HUGE, max = HUGE, default = Vec::new())]
    vectors: Vec<Vec3>,
    /// The number of `vectors` along each axis.
    #[param(id = "RESO", min = 1, max = MAX_RESOLUTION)]
    resolution: Option<Vec3>,
    /// The full lengths of a centred box. Without it, the file's box in metres, or else a cube of 1 m.
    #[param(id = "SIZE", unit = "m", min = 1e-6, max = HUGE)]
    size: Option<Varying<Vec3>>,
    /// Multiplies the vectors.
    #[param(id = "STRE", unit = "m/s²", min = -HUGE, max = HUGE, default = 1.0)]
    strength: Varying<f32>,
    /// The position that the box is moved to.
    #[param(id = "POSI", unit = "m", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    position: Varying<Vec3>,
    /// The rotation of the box and its vectors: about X, then Y, then Z.
    #[param(id = "ROTA", unit = "°", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    rotation: Varying<Vec3>,
    #[param(flatten)]
    scope: ForceScope,
}

impl ParticleFeature for VectorField {
    fn plan(mut self, plan: &mut Plan) -> Result<()> {
        let cube = [Vec3::splat(-0.5), Vec3::splat(0.5)];
        let mut grid = match &self.file {
            Some(_) if !self.vectors.is_empty() || self.resolution.is_some() => {
                Err(Error::invalid_input("give either a `file`, or `vectors` with their `resolution`"))
            }
            Some(file) => Grid::from_fga(file.text()),
            None => Grid::new(self.resolution.unwrap_or(Vec3::ONE), cube, std::mem::take(&mut self.vectors)),
        }
        .map_err(|error| error.at_parameter(if self.file.is_some() { "file" } else { "vectors" }))?;
        if self.size.is_some() {
            grid.corners = cube;
        }

        let longest = grid.vectors.iter().map(|vector| vector.length()).fold(0.0, f32::max);
        let strength = self.strength;
        plan.reach(move |ranges| force_reach(ranges.magnitude(strength) * longest));
        plan.warn_if("vectors", "this field is zero everywhere; give it a `file` or `vectors`", move |_| {
            longest == 0.0
        });
        match self.size {
            Some(size) => self.push(plan, grid, size),
            None => self.push(plan, grid, Attribute::per_step("std::no_size", Vec3::ONE)),
        }
        Ok(())
    }
}

impl VectorField {
    /// Plans the force. `size` multiplies the grid's box.
    fn push<B: for<'a> Bind<Item<'a> = Vec3>>(&self, plan: &mut Plan, grid: Grid, size: B) {
        let data = [grid.resolution]
            .iter()
            .chain(&grid.corners)
            .chain(&grid.vectors)
            .flat_map(Vec3::to_array)
            .collect();
        let place = (self.scope.space.frame(), self.position, self.rotation);
        let bindings = (Mut(ACCELERATION), POSITION, place, size, self.strength, receiver(self.scope.mask));
        plan.batches(Stage::Forces, bindings, move |particles| {
            particles.each(
                #[inline(always)]
                |(acceleration, position, place, size, strength, receiver)| {
                    let frame = placed(place);
                    let push = grid.at(frame.local_point(position) / size);
                    *acceleration += frame.vector(push) * (strength * susceptibility(receiver));
                },
            );
            Ok(())
        })
        .on_gpu_with_data(WGSL, "std_field", &[], data);
    }
}

struct Grid {
    resolution: Vec3,
    corners: [Vec3; 2],
    /// The vectors, of which there is at least one.
    vectors: Vec<Vec3>,
}

impl Grid {
    fn new(resolution: Vec3, corners: [Vec3; 2], mut vectors: Vec<Vec3>) -> Result<Self> {
        if resolution != resolution.round().clamp(Vec3::ONE, Vec3::splat(MAX_RESOLUTION)) {
            let message =
                format!("a resolution is three whole numbers from 1 to {MAX_RESOLUTION}, not {resolution}");
            return Err(Error::invalid_input(message));
        }
        let (wanted, found) = (resolution.as_uvec3().element_product() as usize, vectors.len());
        if wanted == 1 && found == 0 {
            vectors.push(Vec3::ZERO);
        } else if wanted != found {
            let message =
                format!("a resolution of {resolution} takes {wanted} vectors, but there are {found}");
            return Err(Error::invalid_input(message));
        }
        Ok(Self { resolution, corners, vectors })
    }

    fn from_fga(text: &str) -> Result<Self> {
        let mut numbers = Vec::new();
        for (line, words) in (1..).zip(text.lines()) {
            for word in words.split([',', ' ', '\t']).filter(|word| !word.is_empty()) {
                let number = word.parse().ok().filter(|number: &f32| f64::from(number.abs()) <= HUGE);
                let word: String = word.chars().take(40).collect();
                numbers.push(number.ok_or_else(|| {
                    Error::invalid_input(format!(
                        "line {line} has `{word}` where a number within ±10⁹ must be"
                    ))
                })?);
            }
        }
        let (&[resolution, low, high, ref vectors @ ..], []) = numbers.as_chunks() else {
            let message = "an FGA file has a resolution, two corners and its vectors, of three numbers each";
            return Err(Error::invalid_input(format!("{message}, but this has {} numbers", numbers.len())));
        };
        let [low, high] = [low, high].map(Vec3::from_array);
        if !low.cmplt(high).all() {
            return Err(Error::invalid_input(format!("its corner {low} must be below its corner {high}")));
        }
        Self::new(resolution.into(), [low, high], vectors.iter().copied().map(Vec3::from_array).collect())
    }

    #[inline(always)]
    fn at(&self, point: Vec3) -> Vec3 {
        let [low, high] = self.corners;
        let share = (point - low) / (high - low);
        if !(share.cmpge(Vec3::ZERO).all() && share.cmple(Vec3::ONE).all()) {
            return Vec3::ZERO;
        }
        let last = self.resolution - 1.0;
        let place = (share * self.resolution - 0.5).clamp(Vec3::ZERO, last);
        let (near, counts) = (place.as_uvec3(), self.resolution.as_uvec3());
        let (far, blend) = ((near + 1).min(last.as_uvec3()), place - near.as_vec3());
        let vector = |x: u32, y: u32, z: u32| self.vectors[(x + counts.x * (y + counts.y * z)) as usize];
        let mix = |from: Vec3, to: Vec3, share: f32| from + (to - from) * share;
        let row = |y, z| mix(vector(near.x, y, z), vector(far.x, y, z), blend.x);
        let layer = |z| mix(row(near.y, z), row(far.y, z), blend.y);
        mix(layer(near.z), layer(far.z), blend.z)
    }
}

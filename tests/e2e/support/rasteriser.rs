//! A software rasteriser for unlit surfaces, which knows nothing of mote but the public draw list.

use std::collections::HashMap;

use glam::{DMat3, DVec2, DVec3, Vec2, Vec3, Vec4, Vec4Swizzles};
use mote_runtime::draw::{
    BlendFactor, BlendState, DrawBatch, DrawList, MaterialId, MaterialKind, MipLevel, ResourceDelta, Sampler,
    SurfaceMaterial, TextureId, Triangles,
};

/// The most samples that anisotropic filtering takes.
const MAX_TAPS: f32 = 8.0;
/// A GPU rounds vertices to so many steps in a pixel.
const SUBPIXELS: f64 = 256.0;

#[derive(Default)]
pub struct Rasteriser {
    /// The mip levels of each layer of each texture.
    textures: HashMap<TextureId, Vec<Vec<Image>>>,
    materials: HashMap<MaterialId, SurfaceMaterial>,
}

struct Image {
    size: [i32; 2],
    texels: Vec<Vec4>,
}

/// A colour target in linear light, with a buffer of depths along the view.
struct Target {
    width: u32,
    colors: Vec<Vec4>,
    depths: Vec<f32>,
}

/// The texture coordinates of a pixel, and how they change toward the next column and the next row.
#[derive(Clone, Copy)]
struct Footprint {
    uv: Vec2,
    steps: [Vec2; 2],
}

impl Rasteriser {
    pub fn apply(&mut self, delta: ResourceDelta) {
        self.textures.retain(|id, _| !delta.removed_textures.contains(id));
        self.materials.retain(|id, _| !delta.removed_materials.contains(id));
        for texture in delta.textures {
            let layers =
                (0..texture.layer_count()).map(|layer| texture.mip_levels(layer).map(Image::of).collect());
            self.textures.insert(texture.id(), layers.collect());
        }
        for material in delta.materials {
            if let MaterialKind::Surface(surface) = material.kind {
                self.materials.insert(material.id, surface);
            }
        }
    }

    /// Whether a batch has triangles, and a material that needs no lights.
    pub fn can_draw(&self, batch: &DrawBatch) -> bool {
        batch.triangles.is_some() && !self.materials[&batch.material].is_lit
    }

    /// The light of each pixel of a list's viewport, row by row.
    pub fn draw(&self, list: &DrawList) -> Vec<Vec4> {
        let [.., width, height] = list.lens().rect();
        let pixels = (width * height) as usize;
        let background = list.background().premultiplied().into();
        let mut target =
            Target { width, colors: vec![background; pixels], depths: vec![f32::INFINITY; pixels] };
        for batch in list.batches() {
            let range = batch.triangles.clone().unwrap();
            for corners in list.triangles().indices()[range.start as usize..range.end as usize].as_chunks().0
            {
                self.draw_triangle(list, batch, corners.map(|index: u32| index as usize), &mut target);
            }
        }
        target.colors
    }

    fn draw_triangle(&self, list: &DrawList, batch: &DrawBatch, corners: [usize; 3], target: &mut Target) {
        let (lens, triangles) = (list.lens(), list.triangles());
        let ([.., width, height], clip_from_world) = (lens.rect(), lens.clip_from_world());
        let positions = corners.map(|index| Vec3::from(triangles.vertices()[index].position));
        let clip = positions.map(|position| clip_from_world * position.extend(1.0));
        // In homogeneous pixel coordinates, a triangle that reaches behind the eye needs no clipping.
        let [a, b, c] = clip.map(|clip| clip.as_dvec4()).map(|clip| {
            let pixel =
                0.5 * (1.0 + DVec2::new(clip.x, -clip.y) / clip.w) * DVec2::new(width.into(), height.into());
            ((pixel * SUBPIXELS).round() / SUBPIXELS).extend(1.0) * clip.w
        });
        let Some(inverse) = DMat3::from_cols(a, b, c).try_inverse() else { return };
        let weights_at = |x: u32, y: u32| inverse * DVec3::new(f64::from(x) + 0.5, f64::from(y) + 0.5, 1.0);
        let barycentric = |x, y| (weights_at(x, y) / weights_at(x, y).element_sum()).as_vec3();
        let uv_at =
            |x, y| mix(corners.map(|index| Vec2::from(triangles.vertices()[index].uv)), barycentric(x, y));
        let view_depths = Vec3::from(positions.map(|position| -lens.world_to_view(position).z));

        let pixels = |axis: usize, count: u32| {
            let places = DVec3::from([a, b, c].map(|corner| corner[axis] / corner.z));
            let is_in_front = a.z.min(b.z).min(c.z) > 0.0;
            if is_in_front {
                places.min_element() as u32..count.min(places.max_element().ceil() as u32)
            } else {
                0..count
            }
        };
        for (x, y) in pixels(1, height).flat_map(|y| pixels(0, width).map(move |x| (x, y))) {
            if !(0..3).all(|edge| is_inside(weights_at(x, y)[edge], inverse.row(edge))) {
                continue;
            }
            let (weights, pixel) = (barycentric(x, y), (y * target.width + x) as usize);
            let (own, depth) = (mix(clip, weights), view_depths.dot(weights));
            if !(0.0..=own.w).contains(&own.z) || batch.state.tests_depth() && depth > target.depths[pixel] {
                continue;
            }
            let uv = uv_at(x, y);
            let footprint = Footprint { uv, steps: [uv_at(x + 1, y) - uv, uv_at(x, y + 1) - uv] };
            let gap = target.depths[pixel] - depth;
            if let Some(color) = self.shade(batch, (triangles, corners, weights), footprint, gap) {
                target.colors[pixel] =
                    batch.state.blend.map_or(color, |state| blend(state, color, target.colors[pixel]));
                if batch.state.writes_depth() {
                    target.depths[pixel] = depth;
                }
            }
        }
    }

    /// The premultiplied colour of a fragment that is `gap` metres in front of what is opaque, unless it is discarded.
    fn shade(
        &self,
        batch: &DrawBatch,
        (triangles, corners, weights): (&Triangles, [usize; 3], Vec3),
        footprint: Footprint,
        gap: f32,
    ) -> Option<Vec4> {
        let material = &self.materials[&batch.material];
        let (vertices, params) = (
            corners.map(|index| triangles.vertices()[index]),
            corners.map(|index| triangles.params()[index]),
        );
        let tint = mix(vertices.map(|vertex| Vec4::from(vertex.color)), weights) * Vec4::from(material.color);
        let mut color =
            (tint.xyz() * tint.w).extend(tint.w) * self.sample(material, vertices[0].frame, footprint);
        if batch.state.blend.is_none() {
            if color.w < material.alpha_cutoff {
                return None;
            }
            color /= color.w;
        }
        let emission = mix(params.map(|params| params.emission), weights);
        let softness = mix(params.map(|params| params.softness), weights);
        let light = color.xyz() * (1.0 + emission) + Vec3::from(material.emissive) * color.w;
        Some(light.extend(color.w) * if softness > 0.0 { (gap / softness).min(1.0) } else { 1.0 })
    }

    fn sample(&self, material: &SurfaceMaterial, frame: f32, footprint: Footprint) -> Vec4 {
        let layers = &self.textures[&material.texture];
        let layer = |index: u32, footprint| {
            trilinear(&layers[index as usize % layers.len()], material.sampler, footprint)
        };
        if let Some(number) = material.number {
            let scale = Vec2::new(number.span(), 1.0);
            let glyphs =
                number.glyphs(frame).map(|(index, offset)| (index, footprint.uv * scale - Vec2::X * offset));
            let steps = footprint.steps.map(|step| step * scale);
            let inside = glyphs.filter(|(_, uv)| uv.x > 0.0 && uv.x < 1.0);
            return inside
                .map(|(index, uv)| layer(index, Footprint { uv, steps }))
                .fold(Vec4::ZERO, Vec4::max);
        }
        if layers.len() == 1 {
            return anisotropic(&layers[0], material.sampler, footprint);
        }
        layer(frame as u32, footprint).lerp(layer(frame as u32 + 1, footprint), frame.fract())
    }
}

impl Image {
    fn of(level: MipLevel<'_>) -> Self {
        Self { size: level.size().map(u32::cast_signed), texels: level.texels().map(Vec4::from).collect() }
    }

    fn texels_per_unit(&self) -> Vec2 {
        self.size.map(|side| side as f32).into()
    }

    fn bilinear(&self, sampler: Sampler, uv: Vec2) -> Vec4 {
        let place = uv * self.texels_per_unit() - 0.5;
        let (corner, share) = (place.floor().as_ivec2(), place - place.floor());
        let wrap = |axis: usize, index: i32| match sampler.repeats[axis] {
            true => index.rem_euclid(self.size[axis]),
            false => index.clamp(0, self.size[axis] - 1),
        };
        let texel =
            |x, y| self.texels[(wrap(1, corner.y + y) * self.size[0] + wrap(0, corner.x + x)) as usize];
        texel(0, 0).lerp(texel(1, 0), share.x).lerp(texel(0, 1).lerp(texel(1, 1), share.x), share.y)
    }
}

fn trilinear(levels: &[Image], sampler: Sampler, Footprint { uv, steps }: Footprint) -> Vec4 {
    let [across, down] = steps.map(|step| (step * levels[0].texels_per_unit()).length());
    let level = across.max(down).max(1.0).log2().min(levels.len() as f32 - 1.0);
    let [finer, coarser] =
        [level.floor(), level.ceil()].map(|level| levels[level as usize].bilinear(sampler, uv));
    finer.lerp(coarser, level.fract())
}

/// The mean of some trilinear samples along the footprint's longer side.
fn anisotropic(
    levels: &[Image],
    sampler: Sampler,
    Footprint { uv, steps: [mut long, mut short] }: Footprint,
) -> Vec4 {
    let texels = |step: Vec2| (step * levels[0].texels_per_unit()).length();
    if texels(short) > texels(long) {
        (long, short) = (short, long);
    }
    let taps = (texels(long) / texels(short).max(1.0)).round().clamp(1.0, MAX_TAPS);
    let tap = |index: u32| Footprint {
        uv: uv + long * ((index as f32 + 0.5) / taps - 0.5),
        steps: [long / taps; 2],
    };
    (0..taps as u32).map(|index| trilinear(levels, sampler, tap(index))).sum::<Vec4>() / taps
}

/// Whether a pixel with this weight lies inside the edge of this equation. A pixel right on a top or left edge does.
fn is_inside(weight: f64, edge: DVec3) -> bool {
    let is_top_or_left = edge.x > 0.0 || edge.x == 0.0 && edge.y > 0.0;
    let rounding = 1e-9 * edge.truncate().length();
    if is_top_or_left { weight >= -rounding } else { weight > rounding }
}

fn blend(state: BlendState, source: Vec4, destination: Vec4) -> Vec4 {
    let factor = |factor| match factor {
        BlendFactor::One => Vec3::ONE,
        BlendFactor::OneMinusSrcAlpha => Vec3::splat(1.0 - source.w),
        BlendFactor::DstColor => destination.xyz(),
        other => panic!("only decals blend with {other:?}"),
    };
    let alpha = if state.writes_alpha { source.w + destination.w * (1.0 - source.w) } else { destination.w };
    (source.xyz() * factor(state.source) + destination.xyz() * factor(state.destination)).extend(alpha)
}

/// The value between three corners at these barycentric coordinates.
fn mix<T: std::ops::Mul<f32, Output = T> + std::ops::Add<Output = T>>([a, b, c]: [T; 3], weights: Vec3) -> T {
    a * weights.x + b * weights.y + c * weights.z
}

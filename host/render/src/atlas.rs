//! Sprite images on the device.
//!
//! Images of one size share pages, which are array textures with a layer for each frame. Unlike rectangles that
//! are packed side by side, layers can repeat, and bleed into no neighbour at any mip level.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};

use mote_assets::image::{Digits, Frames, SpriteImage};
use mote_document::material::TextureShape;
use mote_plugin_api::{Error, Result};
use wgpu::{TextureUsages, TextureViewDimension};

use crate::resources::{Gpu, Subresource, TextureSpec};

/// A page is made for this many layers, unless they would have more than `PAGE_TEXELS`.
const PAGE_LAYERS: u32 = 16;
const PAGE_TEXELS: u32 = 1 << 18;

/// It keeps nothing alive.
#[derive(Default)]
pub(crate) struct Atlas {
    allocations: HashMap<(SpriteImage, Option<u32>), Weak<Allocation>>,
    pages: Vec<Weak<Page>>,
}

struct Page {
    texture: wgpu::Texture,
    /// By layer.
    taken: Vec<AtomicBool>,
}

/// The frames of one image. Its layers are free again when it is dropped, and a page goes with its last image.
pub(crate) struct Allocation {
    page: Arc<Page>,
    layers: Range<u32>,
    pub digits: Option<Digits>,
    pub is_scalable: bool,
}

impl Atlas {
    /// The allocation that an equal request has, or else a new one. `height` is in texels, and counts only for
    /// a scalable image.
    pub fn allocate(
        &mut self,
        gpu: &Gpu,
        image: &SpriteImage,
        height: Option<u32>,
    ) -> Result<Arc<Allocation>> {
        let request = (image.clone(), height.filter(|_| image.is_scalable()));
        self.allocations.retain(|_, allocation| allocation.strong_count() > 0);
        if let Some(shared) = self.allocations.get(&request).and_then(Weak::upgrade) {
            return Ok(shared);
        }
        let Frames { frames, digits } = image.frames(request.1)?;
        let first =
            frames.first().ok_or_else(|| Error::invalid_input("an image needs at least one frame"))?;
        let (size, count) = ([first.width, first.height], frames.len() as u32);
        let (page, layers) = match image.shape() {
            TextureShape::Flat => self.find_room(gpu, size, count)?,
            // A device takes no part of a page as one of these.
            shape => (Page::new(gpu, size, count, shape == TextureShape::Volume)?, 0..count),
        };
        layers.clone().for_each(|layer| page.taken[layer as usize].store(true, Ordering::Relaxed));
        let allocation = Arc::new(Allocation { page, layers, digits, is_scalable: image.is_scalable() });
        for (layer, frame) in allocation.layers.clone().zip(frames) {
            let levels = std::iter::successors(Some(frame), |level| level.halved());
            for (mip_level, level) in (0..allocation.page.texture.mip_level_count()).zip(levels) {
                gpu.write_texture(&allocation.page.texture, Subresource { mip_level, layer }, &level.texels)?;
            }
        }
        self.allocations.insert(request, Arc::downgrade(&allocation));
        Ok(allocation)
    }

    fn find_room(
        &mut self,
        gpu: &Gpu,
        size @ [width, height]: [u32; 2],
        count: u32,
    ) -> Result<(Arc<Page>, Range<u32>)> {
        self.pages.retain(|page| page.strong_count() > 0);
        let mut pages = self
            .pages
            .iter()
            .filter_map(Weak::upgrade)
            .filter(|page| [page.texture.width(), page.texture.height()] == size);
        let is_free = |layers: &[AtomicBool]| layers.iter().all(|taken| !taken.load(Ordering::Relaxed));
        let room =
            pages.find_map(|page| Some((page.taken.windows(count as usize).position(is_free)? as u32, page)));
        if let Some((first, page)) = room {
            return Ok((page, first..first + count));
        }
        let layers = count.max(PAGE_LAYERS.min(PAGE_TEXELS / (width * height)));
        let page = Page::new(gpu, size, layers, false)?;
        self.pages.push(Arc::downgrade(&page));
        Ok((page, 0..count))
    }
}

impl Page {
    fn new(gpu: &Gpu, size: [u32; 2], layers: u32, is_volume: bool) -> Result<Arc<Self>> {
        // Eight bits of linear alpha would show as rings in a faint glow.
        let format = wgpu::TextureFormat::Rgba16Float;
        let spec = TextureSpec::new(
            "atlas page",
            size,
            format,
            TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
        );
        let mip_levels = if is_volume { 1 } else { size[0].max(size[1]).ilog2() + 1 };
        let texture = gpu.texture(&TextureSpec { layers, mip_levels, is_volume, ..spec })?;
        Ok(Arc::new(Self { texture, taken: (0..layers).map(|_| AtomicBool::new(false)).collect() }))
    }
}

impl Allocation {
    /// The width of what a particle shows, divided by its height.
    pub fn aspect(&self) -> f32 {
        self.digits.map_or(1.0, |digits| digits.span) * self.page.texture.width() as f32
            / self.page.texture.height() as f32
    }

    pub fn frame_count(&self) -> u32 {
        self.layers.len() as u32
    }

    /// Its frames as an array, a cube or a volume; or the first alone.
    pub fn view(&self, dimension: TextureViewDimension) -> wgpu::TextureView {
        let is_single = matches!(dimension, TextureViewDimension::D2 | TextureViewDimension::D3);
        self.page.texture.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(dimension),
            base_array_layer: self.layers.start,
            array_layer_count: Some(if is_single { 1 } else { self.frame_count() }),
            ..Default::default()
        })
    }
}

impl Drop for Allocation {
    fn drop(&mut self) {
        self.layers.clone().for_each(|layer| self.page.taken[layer as usize].store(false, Ordering::Relaxed));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use mote_assets::image::{Cut, Encoding, ImageSource};

    fn corner(left: u32) -> SpriteImage {
        SpriteImage::Cells(
            ImageSource::Builtin(0),
            Encoding::Straight,
            Cut { region: Some([left, 0, 8, 8]), ..Cut::default() },
        )
    }

    #[test]
    fn equal_requests_share_an_allocation_that_goes_with_its_last_user() {
        let (gpu, mut atlas) = (Gpu::open().unwrap(), Atlas::default());
        let mut allocate = |left, height| atlas.allocate(&gpu, &corner(left), height).unwrap();
        let (first, again, other) = (allocate(0, None), allocate(0, Some(64)), allocate(1, None));
        assert!(Arc::ptr_eq(&first, &again) && Arc::ptr_eq(&first.page, &other.page));
        assert_eq!((&first.layers, &other.layers), (&(0..1), &(1..2)));
        drop(first);
        assert_eq!(allocate(2, None).layers, 2..3);
        drop(again);
        assert_eq!(allocate(3, None).layers, 0..1);
        let page = Arc::downgrade(&other.page);
        drop(other);
        assert!(page.upgrade().is_none());
    }

    #[test]
    fn an_svg_has_one_allocation_for_each_height() {
        let (gpu, mut atlas, folder) = (Gpu::open().unwrap(), Atlas::default(), tempfile::tempdir().unwrap());
        let path = folder.path().join("wide.svg");
        std::fs::write(&path, r#"<svg xmlns="http://www.w3.org/2000/svg" width="20" height="10"/>"#).unwrap();
        let image = SpriteImage::whole(
            ImageSource::find("wide.svg", &mote_document::SourceFile::new(path, "")).unwrap(),
            Encoding::Straight,
        );
        let all =
            [None, Some(64), Some(64), Some(256)].map(|height| atlas.allocate(&gpu, &image, height).unwrap());
        assert_eq!(all.each_ref().map(|one| one.page.texture.width()), [20, 128, 128, 512]);
        assert!(Arc::ptr_eq(&all[1], &all[2]));
    }
}

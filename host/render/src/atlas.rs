//! Textures on the device.
//!
//! Textures of one size share pages, which are array textures with a layer for each frame. Unlike rectangles that
//! are packed side by side, layers can repeat, and bleed into no neighbour at any mip level.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};

use mote_draw::{Texture, TextureDimension};
use mote_plugin_api::Result;
use wgpu::{TextureUsages, TextureViewDimension};

use crate::resources::{Gpu, Subresource, TextureSpec};

/// A page is made for this many layers, unless they would have more than `PAGE_TEXELS`.
const PAGE_LAYERS: u32 = 16;
const PAGE_TEXELS: u32 = 1 << 18;

/// Finds room for textures. It keeps no page alive.
#[derive(Default)]
pub(crate) struct Atlas {
    pages: Vec<Weak<Page>>,
}

struct Page {
    texture: wgpu::Texture,
    /// Whether each layer is in use.
    taken: Vec<AtomicBool>,
}

/// The layers of one texture. They are free again when this is dropped, and a page goes with its last texture.
pub(crate) struct Allocation {
    page: Arc<Page>,
    layers: Range<u32>,
}

impl Atlas {
    pub fn upload(&mut self, gpu: &Gpu, texture: &Texture) -> Result<Allocation> {
        let allocation = self.allocate(gpu, texture.size(), texture.layer_count(), texture.dimension())?;
        for (own, layer) in (0..).zip(allocation.layers.clone()) {
            for (mip_level, level) in (0..).zip(texture.mip_levels(own)) {
                gpu.write_texels(
                    &allocation.page.texture,
                    Subresource { mip_level, layer },
                    level.rgba16f(),
                )?;
            }
        }
        Ok(allocation)
    }

    fn allocate(
        &mut self,
        gpu: &Gpu,
        size: [u32; 2],
        count: u32,
        dimension: TextureDimension,
    ) -> Result<Allocation> {
        let (page, layers) = match dimension {
            TextureDimension::Array => self.find_room(gpu, size, count)?,
            // A device takes no part of a page as a cube or a volume.
            _ => (Page::new(gpu, size, count, dimension == TextureDimension::Volume)?, 0..count),
        };
        layers.clone().for_each(|layer| page.taken[layer as usize].store(true, Ordering::Relaxed));
        Ok(Allocation { page, layers })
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
    /// The layers as an array, a cube or a volume; or the first alone.
    pub fn view(&self, dimension: TextureViewDimension) -> wgpu::TextureView {
        let is_single = matches!(dimension, TextureViewDimension::D2 | TextureViewDimension::D3);
        self.page.texture.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(dimension),
            base_array_layer: self.layers.start,
            array_layer_count: Some(if is_single { 1 } else { self.layers.len() as u32 }),
            ..Default::default()
        })
    }
}

impl Drop for Allocation {
    fn drop(&mut self) {
        self.layers.clone().for_each(|layer| self.page.taken[layer as usize].store(false, Ordering::Relaxed));
    }
}

#[test]
fn textures_of_one_size_share_a_page_that_goes_with_the_last() {
    let (gpu, mut atlas) = (Gpu::open().unwrap(), Atlas::default());
    let mut allocate = |side, count| atlas.allocate(&gpu, [side; 2], count, TextureDimension::Array).unwrap();
    let (first, second, larger) = (allocate(8, 1), allocate(8, 2), allocate(16, 1));
    assert!(Arc::ptr_eq(&first.page, &second.page) && !Arc::ptr_eq(&first.page, &larger.page));
    assert_eq!((&first.layers, &second.layers), (&(0..1), &(1..3)));
    drop(first);
    assert_eq!((allocate(8, 2).layers.clone(), allocate(8, 1).layers.clone()), (3..5, 0..1));
    let page = Arc::downgrade(&second.page);
    drop(second);
    assert!(page.upgrade().is_none());
}

//! The graphics device, with its errors as values.

use std::sync::{Arc, OnceLock};

use mote_plugin_api::{Error, Result};

const NO_ADAPTER: &str = "no graphics adapter was found. Install your GPU's Vulkan driver, or Mesa's software one, \
                          which needs no GPU: on Debian and Ubuntu, `sudo apt-get install mesa-vulkan-drivers libvulkan1`";

pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// wgpu reports errors to a callback, and panics if there is none.
    first_error: Arc<OnceLock<String>>,
}

impl Gpu {
    pub fn open() -> Result<Self> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let power_preference =
            wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
        let request =
            instance.request_adapter(&wgpu::RequestAdapterOptions { power_preference, ..Default::default() });
        let adapter = pollster::block_on(request).map_err(|_| Error::not_found(NO_ADAPTER))?;

        let descriptor = wgpu::DeviceDescriptor {
            label: Some("mote"),
            required_limits: adapter.limits(),
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).map_err(|error| {
            Error::internal(error).context(format!("cannot open {}", adapter.get_info().name))
        })?;

        let first_error = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (first_error.clone(), first_error.clone());
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| drop(on_error.set(error.to_string()))));
        device.set_device_lost_callback(move |_, reason| {
            drop(on_loss.set(format!("the device was lost: {reason}")))
        });
        Ok(Self { device, queue, first_error })
    }

    /// Fails if anything that was done with the device has.
    pub fn check(&self) -> Result<()> {
        self.first_error.get().map_or(Ok(()), |error| Err(failure(error)))
    }

    pub fn buffer(&self, label: &str, size: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let usage = usage | wgpu::BufferUsages::COPY_DST;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size: size as u64,
            usage,
            mapped_at_creation: false,
        })
    }

    pub fn texture(
        &self,
        label: &str,
        [width, height]: [u32; 2],
        mip_level_count: u32,
        format: wgpu::TextureFormat,
        usage: wgpu::TextureUsages,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        })
    }

    /// A group whose bindings count up from zero.
    pub fn bind_group(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: &[wgpu::BindingResource<'_>],
    ) -> wgpu::BindGroup {
        let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
        let entries: Vec<_> = (0..).zip(resources.iter().cloned()).map(entry).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }
}

pub(crate) fn failure(error: impl std::fmt::Display) -> Error {
    Error::internal(error).context("the graphics device failed")
}

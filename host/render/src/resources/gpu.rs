//! The graphics device, with its errors as values.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

use crossbeam_channel::Receiver;
use mote_plugin_api::{Error, Result};
use wgpu::ErrorFilter;

const NO_ADAPTER: &str = "no graphics adapter was found. Install your GPU's Vulkan driver, or Mesa's software one, \
                          which needs no GPU: on Debian and Ubuntu, `sudo apt-get install mesa-vulkan-drivers libvulkan1`";

/// A device and its queue. Clones share them.
#[derive(Clone)]
pub struct Gpu {
    /// The device.
    pub device: wgpu::Device,
    /// The device's queue.
    pub queue: wgpu::Queue,
    /// The first error outside any scope, kept for the next scope to report.
    stray_error: Receiver<String>,
    /// The driver's words, which only the owner of a device is told.
    loss_reason: Arc<OnceLock<String>>,
}

impl Gpu {
    /// Opens the best adapter, with all that its limits allow.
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

        // Without a handler, wgpu panics on an error that no scope catches.
        let (on_error, stray_error) = crossbeam_channel::bounded(1);
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            drop(on_error.try_send(error.to_string()));
        }));
        let loss_reason = Arc::new(OnceLock::new());
        let on_loss = loss_reason.clone();
        device.set_device_lost_callback(move |_, reason| drop(on_loss.set(reason)));
        Ok(Self { device, queue, stray_error, loss_reason })
    }

    /// Shares a game's device. Its error handler and its lost callback stay the game's.
    pub fn adopt(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self { device, queue, stray_error: crossbeam_channel::never(), loss_reason: Arc::default() }
    }

    /// Whether the device is a program on the CPU, such as Mesa's.
    pub fn is_software(&self) -> bool {
        self.device.adapter_info().device_type == wgpu::DeviceType::Cpu
    }

    /// Runs `work`, and fails if anything that it does with the device on this thread does.
    ///
    /// The device's error comes before that of `work`, which is likely to be its consequence.
    pub fn scoped<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let validation = self.device.push_error_scope(ErrorFilter::Validation);
        let internal = self.device.push_error_scope(ErrorFilter::Internal);
        let memory = self.device.push_error_scope(ErrorFilter::OutOfMemory);
        let outcome = work();
        let [memory, internal, validation] =
            [memory, internal, validation].map(|scope| pollster::block_on(scope.pop()));

        self.check_alive()?;
        if memory.is_some() {
            return Err(Error::internal("the graphics device is out of memory"));
        }
        let caught = internal.or(validation).map(|error| error.to_string());
        match self.stray_error.try_recv().ok().or(caught) {
            Some(error) => Err(failure(error.trim_end())),
            None => outcome,
        }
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

    /// A buffer that can be copied into.
    pub(super) fn buffer(&self, label: &str, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size,
            usage: usage | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        })
    }

    /// Runs the callbacks of finished work, and fails if the device is lost.
    pub(super) fn poll(&self, how: wgpu::PollType) -> Result<()> {
        self.check_alive()?;
        // wgpu panics if the driver loses the device during the call.
        let polled = catch_unwind(AssertUnwindSafe(|| self.device.poll(how)));
        self.check_alive()?;
        polled.map_err(|_| failure("it could not be polled"))?.map(drop).map_err(failure)
    }

    /// wgpu tells of a loss only through the one callback, which may be a game's. But a lost device
    /// reports no errors, so this makes a mistake, which costs no GPU memory, and sees if it is noticed.
    fn check_alive(&self) -> Result<()> {
        let scope = self.device.push_error_scope(ErrorFilter::Validation);
        drop(self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("liveness probe, invalid on purpose"),
            size: 0,
            usage: wgpu::BufferUsages::empty(),
            mapped_at_creation: false,
        }));
        if pollster::block_on(scope.pop()).is_some() {
            return Ok(());
        }
        Err(match self.loss_reason.get().filter(|reason| !reason.is_empty()) {
            Some(reason) => Error::internal(reason).context("the graphics device was lost"),
            None => Error::internal("the graphics device was lost or destroyed"),
        })
    }
}

pub(super) fn failure(error: impl std::fmt::Display) -> Error {
    Error::internal(error).context("the graphics device failed")
}

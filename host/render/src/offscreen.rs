//! Draws the lists of any number of cameras into one picture.

use glam::Vec4;
use mote_draw::{Background, DrawList, Settings, Statistics};
use mote_plugin_api::Result;
use wgpu::TextureUsages;

use crate::attachments::COLOR_FORMAT;
use crate::passes::{PostProcess, Targets};
use crate::picture::Capture;
use crate::recorder::PassRecorder;
use crate::resources::{Gpu, Subresource, TextureSpec};

/// A graphics device of its own, with a picture on it.
pub struct Offscreen {
    /// The resources on the device.
    pub recorder: PassRecorder,
    post_process: PostProcess,
    picture: wgpu::TextureView,
    /// What each camera has drawn last.
    cameras: Vec<Option<CameraTargets>>,
}

struct CameraTargets {
    targets: Targets,
    bloom: Vec<wgpu::TextureView>,
}

impl Offscreen {
    /// Opens the best graphics adapter, for pictures of this width and height.
    pub fn open(size: [u32; 2]) -> Result<Self> {
        let gpu = Gpu::open()?;
        let (picture, post_process) = gpu.scoped(|| Ok((picture(&gpu, size)?, PostProcess::new(&gpu))))?;
        Ok(Self { recorder: PassRecorder::new(gpu)?, post_process, picture, cameras: Vec::new() })
    }

    /// Draws pictures of this width and height from now on.
    pub fn resize(&mut self, size: [u32; 2]) -> Result<()> {
        if size != self.size() {
            self.picture = picture(&self.recorder.gpu, size)?;
        }
        Ok(())
    }

    /// The picture's width and height, in pixels.
    pub fn size(&self) -> [u32; 2] {
        [self.picture.texture().width(), self.picture.texture().height()]
    }

    /// Clears the picture, for a frame of so many cameras.
    pub fn begin_frame(&mut self, cameras: usize, background: Background) -> Result<()> {
        self.cameras.resize_with(cameras, || None);
        let color = Vec4::from(background.premultiplied());
        self.recorder.gpu.clear_texture(self.picture.texture(), Subresource::default(), color)
    }

    /// Draws a list into the targets of the camera with this index.
    pub fn draw(&mut self, camera: usize, list: &DrawList) -> Result<Statistics> {
        let (gpu, [.., width, height]) = (self.recorder.gpu.clone(), list.lens().rect());
        let fits =
            |own: &CameraTargets| (own.targets.size, own.targets.samples) == ([width, height], list.msaa());
        let kept = self.cameras[camera].take().filter(fits);
        self.cameras[camera] = Some(gpu.scoped(|| {
            let mut own = match kept {
                Some(kept) => kept,
                None => CameraTargets {
                    targets: Targets::new(&gpu, [width, height], list.msaa())?,
                    bloom: Vec::new(),
                },
            };
            own.targets.draw(&mut self.recorder, list).map(|()| own)
        })?);
        Ok(self.recorder.statistics)
    }

    /// Post-processes what a camera has drawn last into `rect` of the picture.
    pub fn present(&mut self, camera: usize, rect: [u32; 4], settings: &Settings) -> Result<()> {
        let (gpu, Some(own)) = (&self.recorder.gpu, &mut self.cameras[camera]) else { return Ok(()) };
        gpu.scoped(|| {
            self.post_process.present(
                gpu,
                &own.targets.light,
                &mut own.bloom,
                (&self.picture, rect),
                settings,
            )
        })
    }

    /// Starts reading the last frame back. Later frames do not change what is read.
    pub fn capture(&self) -> Result<Capture> {
        self.recorder.gpu.read_texture_later(self.picture.texture(), Subresource::default()).map(Capture)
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

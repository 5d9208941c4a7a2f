//! EXR: one picture of linear half floats, with premultiplied alpha.

use std::fs::File;
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

use exr::prelude::{Encoding, Image, SpecificChannels, Vec2, WritableImage, f16};
use mote_document::atomic::{PendingFile, cannot_write};
use mote_plugin_api::{Context, Result};
use mote_runtime::Picture;

use super::Sink;

pub struct ExrFile {
    file: File,
    pending: PendingFile,
    path: PathBuf,
}

impl ExrFile {
    pub fn create(path: &Path) -> Result<Self> {
        let (pending, file) = PendingFile::create(path)?;
        Ok(Self { file, pending, path: path.to_owned() })
    }
}

impl Sink for ExrFile {
    fn write(&mut self, picture: &Picture) -> Result<()> {
        let [width, height] = picture.size().map(|side| side as usize);
        let light: Vec<_> = picture.light().map(|pixel| pixel.map(f16::from_f32)).collect();
        let channels = SpecificChannels::rgba(|Vec2(column, row): Vec2<usize>| {
            <(f16, f16, f16, f16)>::from(light[row * width + column])
        });
        let mut bytes = Cursor::new(Vec::new());
        // This encoding's blocks are lines in order, so equal pictures give equal bytes.
        let image = Image::from_encoded_channels((width, height), Encoding::SMALL_LOSSLESS, channels);
        let encoded = image.write().non_parallel().to_buffered(&mut bytes).map_err(io::Error::other);
        encoded.and_then(|()| self.file.write_all(bytes.get_ref())).context(|| cannot_write(&self.path))
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.pending.commit()
    }
}

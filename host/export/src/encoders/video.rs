//! Video, through ffmpeg.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use mote_document::atomic::{PendingFile, cannot_write};
use mote_plugin_api::{Context, Error, Result};
use mote_runtime::Picture;
use tempfile::TempDir;

use super::{OutputSpec, Sink};
use crate::alpha::Alpha;
use crate::destination::Container;

/// The file that ffmpeg writes, in a temporary folder, so that no name of the user's reaches its command line.
const DRAFT: &str = "video";
/// The filter that converts to BT.709, which players assume and ffmpeg does not. The encoder for `.mov` takes its
/// tags from each frame.
const TO_BT709: &str =
    "scale=out_color_matrix=bt709:out_range=tv,setparams=colorspace=bt709:color_primaries=bt709";
const BT709_TAGS: &str = "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv";

/// The arguments that choose ffmpeg's filters, codec and container.
fn output_arguments(container: Container) -> String {
    match container {
        // H.264 needs even sides.
        Container::Mp4 => format!(
            "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,{TO_BT709} {BT709_TAGS} -c:v libx264 -crf 16 -pix_fmt yuv420p -movflags +faststart -f mp4"
        ),
        Container::WebM => {
            format!("-vf {TO_BT709} {BT709_TAGS} -c:v libvpx-vp9 -crf 20 -b:v 0 -pix_fmt yuva420p -f webm")
        }
        Container::Mov => {
            format!("-vf {TO_BT709} {BT709_TAGS} -c:v prores_ks -profile:v 4444 -pix_fmt yuva444p10le -f mov")
        }
        Container::Mkv => "-c:v ffv1 -pix_fmt bgra -f matroska".to_owned(),
    }
}

pub struct VideoFile {
    ffmpeg: Ffmpeg,
    folder: TempDir,
    file: File,
    pending: PendingFile,
    path: PathBuf,
    alpha: Alpha,
}

/// An ffmpeg process, which is killed when dropped.
struct Ffmpeg {
    child: Child,
    /// Takes ffmpeg's standard error. A pipe that nobody reads could fill and stall the process.
    messages: File,
}

impl VideoFile {
    pub fn create(
        path: &Path,
        container: Container,
        OutputSpec { size: [width, height], fps, alpha, .. }: OutputSpec,
    ) -> Result<Self> {
        let (pending, file) = PendingFile::create(path)?;
        let temporary = || Ok::<_, io::Error>((tempfile::tempdir()?, tempfile::tempfile()?));
        let (folder, messages) =
            temporary().context(|| "cannot make a temporary folder for ffmpeg; set TMPDIR")?;
        let input = format!(
            "-v error -f rawvideo -pix_fmt rgba -s {width}x{height} -framerate {fps} -i pipe:0 -fflags +bitexact"
        );
        let start = || {
            let mut command = Command::new("ffmpeg");
            command
                .args(input.split(' '))
                .args(output_arguments(container).split(' '))
                .arg(DRAFT)
                .current_dir(&folder);
            command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(messages.try_clone()?).spawn()
        };
        let child = start().map_err(|error| {
            Error::not_found(format!("cannot start ffmpeg, which video needs: {error}. Install it, or write an .apng or numbered frames"))
        })?;
        // Without alpha, premultiplied colours are the picture on black.
        let alpha = if container.holds_alpha() { alpha } else { Alpha::Premultiplied };
        Ok(Self { ffmpeg: Ffmpeg { child, messages }, folder, file, pending, path: path.to_owned(), alpha })
    }
}

impl Sink for VideoFile {
    fn write(&mut self, picture: &Picture) -> Result<()> {
        let pixels = self.alpha.to_rgba8(picture);
        let sent = self.ffmpeg.child.stdin.as_mut().map_or(Ok(()), |input| input.write_all(&pixels));
        sent.or_else(|error| self.ffmpeg.wait().and(Err(error))).context(|| cannot_write(&self.path))
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        let mut copy = || {
            self.ffmpeg.wait()?;
            io::copy(&mut File::open(self.folder.path().join(DRAFT))?, &mut self.file)
        };
        copy().context(|| cannot_write(&self.path))?;
        self.pending.commit()
    }
}

impl Ffmpeg {
    /// Closes ffmpeg's input and waits for it to exit. An error quotes its messages.
    fn wait(&mut self) -> io::Result<()> {
        let status = self.child.wait()?;
        if status.success() {
            return Ok(());
        }
        let mut messages = Vec::new();
        self.messages.rewind()?;
        (&self.messages).take(4096).read_to_end(&mut messages)?;
        Err(io::Error::other(format!(
            "ffmpeg failed ({status}): {}",
            String::from_utf8_lossy(&messages).trim()
        )))
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        drop(self.child.kill().and_then(|()| self.child.wait()));
    }
}

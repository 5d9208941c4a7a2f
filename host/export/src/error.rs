//! Why an export did not happen.

use std::fmt;
use std::ops::Range;

use mote_document::overwrite::Overwrite;
use mote_plugin_api::Error;

/// Viewers slow down a frame that is shorter than two hundredths of a second.
pub(crate) const MAX_GIF_FPS: f64 = 50.0;
pub(crate) const MAX_FRAMES: f64 = 1e6;

pub(crate) type Result<T, E = ExportError> = std::result::Result<T, E>;

/// The failure of an export.
#[derive(Debug)]
pub enum ExportError {
    /// The job's settings cannot work, and nothing was written.
    Refused(Refusal),
    /// Simulating, drawing or writing failed.
    Failed(Error),
}

/// What is wrong with a job's settings. A front end adds which of its controls to change.
#[derive(Debug)]
pub enum Refusal {
    /// An output is a file that the job reads.
    Overwrite(Overwrite),
    /// The camera's settings give no view.
    Camera(Error),
    /// An EXR file was asked for straight alpha.
    StraightExr,
    /// A GIF was asked for premultiplied alpha.
    PremultipliedGif,
    /// A GIF was asked for more frames per second than viewers play.
    FastGif,
    /// One EXR file was asked to hold several frames.
    AnimatedExr,
    /// A flipbook's sheet was given the name of an animation.
    AnimatedSheet,
    /// A flipbook's sheet has fewer pixels along a side than cells.
    EmptyCells,
    /// An animation would have no frames, or too many.
    FrameCount {
        /// The animation's length, in seconds.
        duration: f64,
        /// The animation's frames per second.
        fps: f64,
    },
    /// The chosen frames reach past the animation's end.
    FrameRange {
        /// The frames that were chosen.
        chosen: Range<u32>,
        /// The number of frames in the animation.
        count: u32,
    },
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Overwrite(overwrite) => overwrite.fmt(f),
            Self::Camera(error) => error.fmt(f),
            Self::StraightExr => f.write_str("EXR is always premultiplied"),
            Self::PremultipliedGif => f.write_str("a GIF has no partial transparency"),
            Self::FastGif => write!(f, "a GIF plays at up to {MAX_GIF_FPS} fps"),
            Self::AnimatedExr => {
                f.write_str("an EXR file holds one picture; number the frames, as in 'f_%04d.exr'")
            }
            Self::AnimatedSheet => f.write_str("a sheet is one .png or .exr file"),
            Self::EmptyCells => {
                f.write_str("the size is the whole sheet's, and needs a pixel for each cell of the grid")
            }
            Self::FrameCount { duration, fps } => {
                write!(f, "{duration} s at {fps} fps must make from 1 to {MAX_FRAMES} frames")
            }
            Self::FrameRange { chosen, count } => {
                write!(f, "the frames {chosen:?} reach past the animation's 0..{count}")
            }
        }
    }
}

impl From<Error> for ExportError {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<Refusal> for ExportError {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<Overwrite> for ExportError {
    fn from(overwrite: Overwrite) -> Self {
        Refusal::Overwrite(overwrite).into()
    }
}

//! What a running export tells its front end.

use std::fmt;

/// Receives the warnings and the progress of an export.
pub trait Observer {
    /// Reports something that makes the output differ from what the user probably expects.
    fn warn(&self, warning: Warning);
    /// Reports that `done` of `total` frames are drawn.
    fn progress(&self, done: u32, total: u32);
}

/// A reason to doubt an output. A front end adds which of its controls to change.
#[derive(Clone, Debug, PartialEq)]
pub enum Warning {
    /// A warning of the runtime about the scene.
    Scene(String),
    /// No frame has a live particle.
    NoParticles {
        /// The time of the first frame, in seconds.
        start: f64,
    },
    /// A transparent background goes into a video that has no alpha.
    OpaqueVideo,
    /// A flipbook's grid does not divide the sheet's size.
    UnevenGrid {
        /// The next smaller size that the grid divides.
        fitting_size: [u32; 2],
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scene(message) => f.write_str(message),
            Self::NoParticles { start } => {
                write!(f, "no particle is live at {start} s, or in any later frame")
            }
            Self::OpaqueVideo => f.write_str(
                "an .mp4 has no transparency, so its background is black; write a .webm, .mov or .mkv",
            ),
            Self::UnevenGrid { .. } => {
                f.write_str("the grid does not divide the size, so some cells are a pixel apart")
            }
        }
    }
}

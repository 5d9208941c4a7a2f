//! Renders a scene to a still, an animation, a video or numbered frames.

use std::ops::Range;

use mote_runtime::{Background, Scene};

use crate::destination::{Destination, Format};
use crate::encoders::{Encoder, OutputSpec};
use crate::error::{MAX_FRAMES, MAX_GIF_FPS, Refusal, Result};
use crate::observer::Observer;
use crate::pipeline::encode;
use crate::playback::PlaybackSpec;
use crate::sequence::{FrameSequence, check_outputs};
use crate::view::ViewSpec;

/// The seconds that an animation shows of a scene which goes on for ever.
const STEADY_DURATION: f64 = 3.0;

/// The settings of a still or an animation.
#[derive(Clone, Debug)]
pub struct RenderJob {
    /// Where the frames go.
    pub output: Destination,
    /// The width and height, in pixels.
    pub size: [u32; 2],
    /// The times that are shown.
    pub timing: Timing,
    /// Frames per second.
    pub fps: f64,
    /// The frames to draw, if not all.
    pub frames: Option<Range<u32>>,
    /// Whether to leave out the frames whose files exist.
    pub skip_existing: bool,
    /// How the scene is simulated.
    pub playback: PlaybackSpec,
    /// How the scene is drawn.
    pub view: ViewSpec,
}

/// The times that a [`RenderJob`] shows, in seconds.
#[derive(Clone, Copy, Debug)]
pub enum Timing {
    /// One frame, at this time.
    Still(f64),
    /// A frame at every 1 / fps.
    Animation {
        /// The time of the first frame.
        start: f64,
        /// The length. By default, the animation lasts until all is over, or for one loop.
        duration: Option<f64>,
        /// Whether the last frame leads into the first.
        loops: bool,
    },
}

impl RenderJob {
    /// Refuses settings that no scene could satisfy, so that a front end need not load one to find out.
    pub fn validate(&self) -> Result<()> {
        if self.output.format == Format::Gif && self.fps > MAX_GIF_FPS {
            return Err(Refusal::FastGif.into());
        }
        Ok(())
    }

    /// Draws `scene` and writes the output, unless that would replace a file that the scene uses.
    pub fn run(&self, scene: Scene, observer: &dyn Observer) -> Result<()> {
        self.validate()?;
        let mut sequence = FrameSequence::new(scene, self.playback, observer);
        self.choose_times(&mut sequence)?;
        let frames = self.chosen_frames(sequence.frame_count)?;
        check_outputs(&sequence.scene, self.output.paths(frames.clone()))?;
        let default = Background::Color(sequence.scene.setup().background.unwrap_or_default());
        let (background, alpha) = self.view.transparency(&sequence.scene, &self.output, default, observer)?;
        let frames: Vec<_> =
            frames.filter(|&frame| !(self.skip_existing && self.output.path(frame).is_file())).collect();
        if frames.is_empty() {
            return Ok(());
        }
        if matches!(self.timing, Timing::Animation { loops: true, .. }) {
            sequence.close_loop()?;
        }

        let mut renderer = self.view.renderer(&sequence, self.size, background)?;
        let spec = OutputSpec { size: self.size, frame_count: frames.len() as u32, fps: self.fps, alpha };
        let mut encoder = Encoder::start(&self.output, spec)?;
        let drawn = sequence.draw_with_progress(&mut renderer, frames.into_iter())?;
        encode(drawn, |frame, picture| encoder.write(frame, &picture))?;
        encoder.finish()?;
        if spec.frame_count == sequence.frame_count {
            sequence.warn_if_empty();
        }
        Ok(())
    }

    fn choose_times(&self, sequence: &mut FrameSequence<'_>) -> Result<()> {
        match self.timing {
            Timing::Still(time) => sequence.start = time,
            Timing::Animation { start, duration, .. } => {
                sequence.start = start;
                let duration = match duration {
                    Some(given) => given,
                    None => sequence.natural_duration(self.fps.recip())?.unwrap_or(STEADY_DURATION),
                };
                (sequence.fps, sequence.frame_count) = (self.fps, frame_count(duration, self.fps)?);
            }
        }
        Ok(())
    }

    fn chosen_frames(&self, count: u32) -> Result<Range<u32>, Refusal> {
        let chosen = self.frames.clone().unwrap_or(0..count);
        if chosen.end > count {
            Err(Refusal::FrameRange { chosen, count })
        } else if self.output.format == Format::Exr && !self.output.is_numbered() && chosen.len() > 1 {
            Err(Refusal::AnimatedExr)
        } else {
            Ok(chosen)
        }
    }
}

/// The number of frames whose times lie before the end of `duration`.
fn frame_count(duration: f64, fps: f64) -> Result<u32, Refusal> {
    // 0.1 s at 30 fps is three frames, although the product rounds to just above.
    let count = (duration * fps - 1e-6).ceil();
    (1.0..=MAX_FRAMES).contains(&count).then_some(count as u32).ok_or(Refusal::FrameCount { duration, fps })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_frame_count_is_that_of_exact_arithmetic() {
        for fps in [1_u32, 24, 25, 30, 60, 144] {
            for hundredths in 1..1000 {
                let count = frame_count(f64::from(hundredths) / 100.0, fps.into()).unwrap();
                assert_eq!(count, (hundredths * fps).div_ceil(100), "{hundredths} at {fps}");
            }
        }
        assert!(frame_count(0.0, 30.0).is_err() && frame_count(86_400.0, 30.0).is_err());
    }
}

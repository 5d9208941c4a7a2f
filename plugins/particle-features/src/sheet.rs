//! Sprite-sheet animation.

use mote_plugin_api::Value;
use mote_plugin_api::prelude::*;

use crate::WGSL;

/// The most layers that a texture can have on a graphics device.
const MAX_FRAMES: i32 = 2048;
/// A frame that is due at this very moment must not be late by rounding.
const SLACK: f32 = 1.0 + 1e-6;

#[derive(Clone, Copy, PartialEq, Choice)]
enum Playback {
    /// Plays from the first frame to the last, which then stays.
    Once,
    /// The first frame follows the last.
    Loop,
    /// Plays forward and back again, with each end shown once.
    PingPong,
    /// Each particle keeps one frame, by chance.
    Random,
}

/// Cuts the component's image into cells, and plays them row by row.
///
/// A particle is at frame `start` + `fps` · age, counted from 0. Without `fps`, it goes through the frames
/// `cycles` times in its life; for `ping_pong`, there and back is one cycle.
#[derive(Params)]
#[factory(particle_feature, name = "std::SpriteSheet", guid = "4c6595d0-8e3f-4fd6-a71d-11478a1becb8")]
struct SpriteSheet {
    /// The cells from left to right.
    #[param(id = "COLS", min = 1, max = MAX_FRAMES, default = 1)]
    columns: i32,
    /// The cells from top to bottom.
    #[param(id = "ROWS", min = 1, max = MAX_FRAMES, default = 1)]
    rows: i32,
    /// The number of frames. Without it, one for each cell.
    #[param(id = "CONT", min = 1, max = MAX_FRAMES)]
    count: Option<i32>,
    /// The order of the frames.
    #[param(id = "PLAY", default = Playback::Once)]
    playback: Playback,
    /// Frames per second. Without it, they are spread over the particle's life.
    #[param(id = "FPS_", unit = "1/s", min = 0, max = 1e4)]
    fps: Option<Varying<f32>>,
    /// The number of times that the frames play in a particle's life. It is not used with `fps`.
    #[param(id = "CYCL", min = 0, max = 1e4, default = 1.0)]
    cycles: Varying<f32>,
    /// The frame that a particle starts at. A spread takes particles out of step.
    #[param(id = "STRT", min = 0, max = MAX_FRAMES, default = 0.0)]
    start: Varying<f32>,
    /// Whether each frame fades into the next.
    #[param(id = "BLND", default = false)]
    blend: bool,
}

impl ParticleFeature for SpriteSheet {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        let Self { columns, rows, playback, cycles, start, blend, .. } = self;
        let count = self.count.unwrap_or(columns * rows);
        if count > MAX_FRAMES.min(columns * rows) {
            let message = format!(
                "{columns} columns and {rows} rows cannot have {count} frames; a sheet has at most one in each cell, and {MAX_FRAMES} in all"
            );
            return Err(Error::invalid_input(message).at_parameter("count"));
        }
        plan.set(properties::SHEET, Value::from_iter([columns, rows, count]));
        let count = count as f32;
        let frame_at = move |progress: f32| {
            playback.frame(if blend { progress } else { math::floor(progress * SLACK).0 }, count)
        };
        let (order, rounding) = (f32::from(playback as u8), if blend { 0.0 } else { SLACK });
        match (playback, self.fps) {
            (Playback::Random, _) => plan
                .each(Stage::Initialise, (Mut(FRAME), Random::<1>), move |(frame, [random])| {
                    *frame = math::min(math::floor(random * count).0, count - 1.0);
                })
                .on_gpu(WGSL, "std_random_frame", &[count]),
            (_, Some(fps)) => plan
                .each(Stage::Appearance, (Mut(FRAME), start, fps, AGE), move |(frame, start, fps, age)| {
                    *frame = frame_at(start + fps * age);
                })
                .on_gpu(WGSL, "std_play", &[count, order, rounding]),
            (_, None) => {
                let frames = if playback == Playback::PingPong { 2.0 * (count - 1.0) } else { count };
                plan.each(
                    Stage::Appearance,
                    (Mut(FRAME), start, cycles, LIFE),
                    move |(frame, start, cycles, life)| *frame = frame_at(start + cycles * frames * life),
                )
                .on_gpu(WGSL, "std_play_over_life", &[frames, count, order, rounding]);
            }
        }
        let (is_random, has_fps) = (playback == Playback::Random, self.fps.is_some());
        plan.warn_if(
            "playback",
            "a random frame does not play; for a random start, give `start` a spread",
            move |ranges| is_random && (has_fps || blend || ranges.max(start) > 0.0),
        );
        Ok(())
    }
}

impl Playback {
    #[inline(always)]
    fn frame(self, progress: f32, count: f32) -> f32 {
        let wrapped = |length: f32| math::max(progress - length * math::floor(progress / length).0, 0.0);
        let last = count - 1.0;
        match self {
            Self::Loop => wrapped(count),
            Self::PingPong if last > 0.0 => last - (wrapped(2.0 * last) - last).abs(),
            _ => math::min(progress, last),
        }
    }
}

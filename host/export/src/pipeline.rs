//! Overlaps the drawing of frames with their encoding.

use std::thread;

use mote_plugin_api::{Error, Result};
use mote_runtime::{Capture, Picture};

/// How many drawn frames may wait for the encoder.
const QUEUE: usize = 2;

/// Reads each numbered frame back and hands it to `encoder` on another thread, while the next are simulated and drawn.
pub fn encode(
    mut frames: impl Iterator<Item = Result<(u32, Capture)>>,
    mut encoder: impl FnMut(u32, Picture) -> Result<()> + Send,
) -> Result<()> {
    let (sender, queue) = crossbeam_channel::bounded::<(u32, Capture)>(QUEUE);
    thread::scope(|scope| {
        let worker = scope.spawn(move || {
            queue.into_iter().try_for_each(|(frame, capture)| encoder(frame, capture.wait()?))
        });
        // Sending fails only after the other thread has, whose error then comes first.
        let drawn = frames.try_for_each(|frame| sender.send(frame?).map_err(Error::internal));
        drop(sender);
        worker.join().map_err(|_| Error::internal("the encoder panicked"))?.and(drawn)
    })
}

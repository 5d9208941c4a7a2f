//! Shows the warnings and the progress of an export on standard error.

use indicatif::ProgressBar;
use mote_export::{Observer, Warning};

use crate::{console, hints};

pub struct ExportProgress(ProgressBar);

impl ExportProgress {
    /// `activity` labels the bar, as in "rendering".
    pub fn new(activity: &'static str) -> Self {
        Self(console::progress(activity, 0))
    }
}

impl Observer for ExportProgress {
    fn warn(&self, warning: Warning) {
        console::warn(hints::explain_warning(&warning));
    }

    fn progress(&self, done: u32, total: u32) {
        self.0.set_length(total.into());
        self.0.set_position(done.into());
        if done == total {
            self.0.finish_and_clear();
        }
    }
}

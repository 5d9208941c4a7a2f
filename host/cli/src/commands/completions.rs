//! `mote completions`.

use clap::{Args, Command};
use clap_complete::Shell;

use crate::console::Results;
use crate::failure::Outcome;

/// Print the script with which a shell completes mote's commands and flags
#[derive(Args)]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self, mut mote: Command, results: &mut Results) -> Outcome {
        // Into memory, since the generator panics if it cannot write.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut mote, "mote", &mut script);
        results.line(String::from_utf8_lossy(&script).trim_end())
    }
}

//! Making a pack.

use std::path::PathBuf;

use mote_kernel::Hub;
use mote_plugin_api::{Context, Result};
use mote_source::{Location, write_pack};

use crate::check::check_for_drawing;
use crate::inputs;
use crate::report::Report;

/// An effect, scene or query and all that it needs, as the bytes of one file.
/// [`Runtime::pack`](crate::Runtime::pack) makes one.
#[derive(Clone)]
pub struct Pack {
    bytes: Vec<u8>,
    inputs: Vec<PathBuf>,
    report: Report,
}

impl Pack {
    pub(crate) fn make(hub: &Hub, file: &Location) -> Result<Self> {
        let report = check_for_drawing(hub, file)?;
        report.unless_failed(Some(()))?;
        let main = report.location();
        inputs::find_deferred(main);
        let bytes = write_pack(main).context(|| format!("cannot pack {file}"))?;
        Ok(Self { bytes, inputs: inputs::disk_paths(&main.files_of_load()), report })
    }

    /// The content of a `*.motepack` file.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The files on disk that went into the pack, and those that were looked for in vain.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// The warnings about the packed files.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

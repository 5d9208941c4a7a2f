//! `mote pack`.

use std::path::{Path, PathBuf};

use clap::Args;
use mote_document::{atomic, overwrite};

use crate::console::{self, Results};
use crate::failure::Outcome;
use crate::session::PluginOptions;

/// Write one file with an effect, a scene or a query and all that it needs
#[derive(Args)]
pub struct Pack {
    /// The effect, scene or query
    file: PathBuf,
    /// The pack to write
    #[arg(short, long, value_name = "OUT.motepack", value_parser = pack_path)]
    output: PathBuf,
}

/// Readers know a pack by its ending.
fn pack_path(text: &str) -> Result<PathBuf, &'static str> {
    mote_source::is_pack(Path::new(text)).then(|| text.into()).ok_or("the name must end in .motepack")
}

impl Pack {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        let pack = plugins.start()?.pack(&self.file)?;
        console::warnings(pack.report());
        overwrite::check("pack", [&self.output], || pack.inputs().to_vec())?;
        atomic::write(&self.output, |file| file.write_all(pack.bytes()))?;
        results.line(self.output.display())
    }
}

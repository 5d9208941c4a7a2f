//! Reading an asset's file whole.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use mote_plugin_api::{Error, Result};

/// `advice` says what to do about a file that is over the limit.
pub(crate) fn read(path: &Path, limit_mib: u64, advice: &str) -> Result<Vec<u8>> {
    // Opening a pipe would wait for a writer.
    if !fs::metadata(path)?.is_file() {
        return Err(Error::invalid_input("it is a folder or a device; name a file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take((limit_mib << 20) + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit_mib << 20 {
        return Err(Error::invalid_input(format!("it is over the limit of {limit_mib} MiB. {advice}")));
    }
    Ok(bytes)
}

//! The file of one entry: a tag, the priority, a checksum of key and data, and the data.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::SystemTime;

use xxhash_rust::xxh3::{xxh3_64, xxh3_128_with_seed};

use crate::Priority;

const TAG: &[u8; 7] = b"mote-c1";
const HEADER_BYTES: usize = 24;

fn header(key: &str, data: &[u8], priority: Priority) -> Vec<u8> {
    let seed = xxh3_64(key.as_bytes()) ^ priority as u64;
    [&TAG[..], &[priority as u8], &xxh3_128_with_seed(data, seed).to_le_bytes()].concat()
}

fn priority_in(header: &[u8]) -> Option<Priority> {
    let level = *header.strip_prefix(TAG)?.first()?;
    [Priority::Low, Priority::Normal, Priority::High].into_iter().find(|&priority| priority as u8 == level)
}

pub(crate) fn size(data: &[u8]) -> u64 {
    (HEADER_BYTES + data.len()) as u64
}

pub(crate) fn write(path: &Path, key: &str, data: &[u8], priority: Priority) -> io::Result<()> {
    let mut file = File::create(path)?;
    file.write_all(&header(key, data, priority))?;
    file.write_all(data)?;
    // The file system's own clock is too coarse to tell quick writes apart.
    file.set_modified(SystemTime::now())
}

/// The data in a file's content, if it is whole and belongs to `key`.
pub(crate) fn decode(mut content: Vec<u8>, key: &str) -> Option<Vec<u8>> {
    let (found, data) = content.split_at_checked(HEADER_BYTES)?;
    (found == header(key, data, priority_in(found)?)).then(|| content.split_off(HEADER_BYTES))
}

pub(crate) fn priority(path: &Path) -> Option<Priority> {
    let mut header = [0; HEADER_BYTES];
    File::open(path).ok()?.read_exact(&mut header).ok()?;
    priority_in(&header)
}

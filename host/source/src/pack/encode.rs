//! Writes a pack's bytes.

use std::collections::HashMap;

use mote_plugin_api::{Error, Result};

use super::{CHECKSUM_BYTES, HEADER_BYTES, MAGIC, MAX_ENTRIES, MAX_LINKS, MAX_MIB, VERSION};

/// One file of a pack.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub name: String,
    pub content: Vec<u8>,
    /// Each path that is written in the file, and the name that the path leads to.
    pub links: Vec<(String, String)>,
}

/// The pack of these entries, of which the first is the main document. Equal contents are stored once.
pub(crate) fn encode(entries: &[Entry]) -> Result<Vec<u8>> {
    if entries.len() > MAX_ENTRIES || entries.iter().map(|entry| entry.links.len()).sum::<usize>() > MAX_LINKS
    {
        return Err(Error::invalid_input(format!(
            "a pack may have {MAX_ENTRIES} files that name others {MAX_LINKS} times; split it into several"
        )));
    }
    let (mut index, mut offsets, mut contents, mut data_bytes) = (Vec::new(), HashMap::new(), Vec::new(), 0);
    for Entry { name, content, links } in entries {
        let offset = *offsets.entry(content).or_insert_with(|| {
            contents.push(content);
            data_bytes += content.len();
            data_bytes - content.len()
        });
        put_text(&mut index, name);
        [offset, content.len(), links.len()].into_iter().for_each(|number| put_number(&mut index, number));
        for (written, target) in links {
            put_text(&mut index, written);
            put_text(&mut index, target);
        }
    }
    let length = HEADER_BYTES + index.len() + data_bytes + CHECKSUM_BYTES;
    if length as u64 > MAX_MIB << 20 {
        return Err(Error::invalid_input("a pack may have 2 GiB; split it into several"));
    }

    let mut bytes = Vec::with_capacity(length);
    bytes.extend(MAGIC);
    [VERSION as usize, length, entries.len()].into_iter().for_each(|number| put_number(&mut bytes, number));
    bytes.extend(index);
    contents.into_iter().for_each(|content| bytes.extend(content));
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    Ok(bytes)
}

/// A number that does not fit belongs to a pack that is refused for its length.
fn put_number(bytes: &mut Vec<u8>, number: usize) {
    bytes.extend((number as u32).to_le_bytes());
}

fn put_text(bytes: &mut Vec<u8>, text: &str) {
    put_number(bytes, text.len());
    bytes.extend(text.as_bytes());
}

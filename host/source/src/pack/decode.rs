//! Checks a pack's bytes, and reads its index.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Display;
use std::path::PathBuf;

use mote_plugin_api::{Error, Result};

use super::{
    CHECKSUM_BYTES, HEADER_BYTES, MAGIC, MAX_ENTRIES, MAX_LINKS, MAX_MIB, MAX_NAME, Pack, PackedFile,
    VERSION, is_valid_name,
};

impl Pack {
    /// Checks the whole pack, so that no later read of it can fail.
    pub fn parse(bytes: Box<[u8]>) -> Result<Self> {
        let mut cursor = Cursor(checked_body(&bytes)?);
        let count = cursor.number()?;
        if !(1..=MAX_ENTRIES).contains(&count) {
            return Err(damaged(format!("it has {count} files, and may have 1 to {MAX_ENTRIES}")));
        }
        let (mut main, mut files, mut links_left) = (None, BTreeMap::new(), MAX_LINKS);
        for _ in 0..count {
            let name = cursor.name()?;
            let (offset, size, link_count) = (cursor.number()?, cursor.number()?, cursor.number()?);
            links_left = (links_left.checked_sub(link_count))
                .ok_or_else(|| damaged(format!("it has over {MAX_LINKS} links")))?;
            let links = (0..link_count).map(|_| Ok((cursor.text()?.to_owned(), cursor.name()?)));
            let links = links.collect::<Result<HashMap<_, _>>>()?;
            let file = PackedFile { content: offset..offset.saturating_add(size), links };
            main.get_or_insert_with(|| name.clone());
            if files.insert(name.clone(), file).is_some() {
                return Err(damaged(format!("it has two files named `{}`", name.display())));
            }
        }
        let data_start = bytes.len() - CHECKSUM_BYTES - cursor.0.len();
        for (name, PackedFile { content, .. }) in &mut files {
            if content.end > cursor.0.len() {
                return Err(damaged(format!("`{}` reaches past its end", name.display())));
            }
            *content = data_start + content.start..data_start + content.end;
        }
        Ok(Self { main: main.unwrap_or_default(), files, bytes })
    }
}

/// The bytes between a pack's length and its checksum, if both are right.
fn checked_body(bytes: &[u8]) -> Result<&[u8]> {
    if !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
        return Err(Error::invalid_input("it is no mote pack, or its start is damaged; make the pack again"));
    }
    if bytes.len() < HEADER_BYTES + CHECKSUM_BYTES {
        return Err(damaged(format!("it is cut short, to {} bytes", bytes.len())));
    }
    let (checked, checksum) = bytes.split_at(bytes.len() - CHECKSUM_BYTES);
    let mut cursor = Cursor(&checked[MAGIC.len()..]);
    let (version, length) = (cursor.number()?, cursor.number()?);
    if version != VERSION as usize {
        return Err(Error::invalid_input(format!(
            "the pack is damaged, or needs a mote that reads version {version}; this one reads version {VERSION}. \
             Update mote, or make the pack again"
        )));
    }
    if length != bytes.len() {
        let what = if bytes.len() < length { "is cut short" } else { "is too long" };
        return Err(damaged(format!("it {what}, with {} bytes in place of {length}", bytes.len())));
    }
    if length as u64 > MAX_MIB << 20 {
        return Err(damaged("it is over the limit of 2 GiB"));
    }
    if crc32fast::hash(checked).to_le_bytes() != checksum {
        return Err(damaged("its checksum is wrong"));
    }
    Ok(cursor.0)
}

/// The part of a pack that is yet to be read.
struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    fn number(&mut self) -> Result<usize> {
        let (number, rest) = self.0.split_first_chunk().ok_or_else(unfinished_index)?;
        self.0 = rest;
        Ok(u32::from_le_bytes(*number) as usize)
    }

    fn text(&mut self) -> Result<&'a str> {
        let length = self.number()?;
        let text = self.0.split_off(..length).ok_or_else(unfinished_index)?;
        str::from_utf8(text).map_err(|_| damaged("a path in its index is not UTF-8"))
    }

    fn name(&mut self) -> Result<PathBuf> {
        match self.text()? {
            name if name.len() > MAX_NAME => Err(damaged(format!("a name in it has over {MAX_NAME} bytes"))),
            name if is_valid_name(name) => Ok(name.into()),
            name => Err(Error::invalid_input(format!(
                "the name {name:?} leads outside the pack, or is no plain relative path; make the pack again"
            ))),
        }
    }
}

fn unfinished_index() -> Error {
    damaged("its index reaches past its end")
}

fn damaged(problem: impl Display) -> Error {
    Error::invalid_input(format!("the pack is damaged: {problem}; copy it again, or make it again"))
}

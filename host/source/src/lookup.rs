//! Finds the file that a written path means, whichever system it was written on.

use std::path::{Component, Path, PathBuf};

use mote_plugin_api::{Error, Result};
use unicode_normalization::UnicodeNormalization;

use crate::source::Source;

/// The path that `written` means from `folder`, with each name as `source` stores it.
///
/// A name that is not there as written may differ in letter case, or in how its accents are encoded. The only
/// error is that it fits several. A path that leads nowhere is left for its reader to report.
pub(crate) fn find(source: &dyn Source, folder: &Path, written: &Path) -> Result<PathBuf> {
    let as_written = folder.join(written);
    if source.size(&as_written).is_some() {
        return Ok(as_written);
    }
    let mut path = folder.to_owned();
    for component in written.components() {
        match component {
            Component::Normal(name) => path.push(stored_name(source, &path, &name.to_string_lossy())?),
            exact => path.push(exact),
        }
    }
    Ok(path)
}

/// The path with either kind of slash as a separator.
///
/// Between TOML's double quotes, the `\t` of `"art\tile.png"` has become a tab, which no file's name has.
pub(crate) fn with_forward_slashes(written: &str) -> PathBuf {
    let escapes =
        [('\u{8}', "/b"), ('\u{1b}', "/e"), ('\u{c}', "/f"), ('\n', "/n"), ('\r', "/r"), ('\t', "/t")];
    let mut path = String::with_capacity(written.len());
    for letter in written.chars() {
        match escapes.iter().find(|(escaped, _)| *escaped == letter) {
            // No slash is doubled, since on Windows two leading ones name another machine.
            Some((_, meant)) if path.ends_with('/') => path += &meant[1..],
            Some((_, meant)) => path += meant,
            None => path.push(if letter == '\\' { '/' } else { letter }),
        }
    }
    path.into()
}

/// The one name in `folder` that `name` is a spelling of, or else `name`.
fn stored_name(source: &dyn Source, folder: &Path, name: &str) -> Result<String> {
    let mut fitting = source.list(folder);
    // A broken link is listed too, so no namesake stands in for it.
    if fitting.iter().any(|stored| stored == name) {
        return Ok(name.to_owned());
    }
    let wanted = without_case(name);
    fitting.retain(|stored| without_case(stored) == wanted);
    let has_same_case = |stored: &String| stored.nfd().eq(name.nfd());
    if fitting.iter().any(has_same_case) {
        fitting.retain(has_same_case);
    }
    if fitting.len() > 1 {
        fitting.sort();
        return Err(Error::invalid_input(format!(
            "`{name}` could be `{}` in the folder `{}`, whose names differ only in letter case or in how \
             accents are encoded; write one of them exactly, or rename the others",
            fitting.join("` or `"),
            if folder.as_os_str().is_empty() { Path::new(".") } else { folder }.display()
        )));
    }
    Ok(fitting.pop().unwrap_or_else(|| name.to_owned()))
}

/// The name in upper case, because the Greek sigma has two lower ones.
fn without_case(name: &str) -> String {
    name.nfd().flat_map(char::to_uppercase).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::confined::Confined;
    use crate::memory::Memory;

    fn find_among(files: &[&str], written: &str) -> Result<PathBuf> {
        let written = with_forward_slashes(written);
        let memory = files.iter().fold(Memory::new(), |memory, file| memory.with(file, b""));
        let found = find(&Confined(memory), Path::new(""), &written);
        // Other systems cannot hold names that differ only in case.
        if cfg!(target_os = "linux") {
            let folder = tempfile::tempdir().unwrap();
            for file in files.iter().map(|file| folder.path().join(file)) {
                std::fs::create_dir_all(file.parent().unwrap()).unwrap();
                std::fs::write(file, "").unwrap();
            }
            assert_eq!(find(&crate::folder::Folder::new(folder.path()), Path::new(""), &written), found);
        }
        found
    }

    #[test]
    fn other_spellings_lead_to_the_stored_name() {
        let files = ["Art/tile.png", "Art/fum\u{e9}e.png", "Art/Fum\u{e9}e.png", "οδός.png"];
        for (written, expected) in [
            ("art\\TILE.png", "Art/tile.png"),
            ("Art\tile.png", "Art/tile.png"),
            ("ART/../art/Tile.PNG", "Art/../Art/tile.png"),
            ("art/Fum\u{e9}e.png", "Art/Fum\u{e9}e.png"),
            ("art/fume\u{301}e.png", "Art/fum\u{e9}e.png"),
            ("ΟΔΌΣ.PNG", "οδός.png"),
            ("art/absent/fumee.png", "Art/absent/fumee.png"),
        ] {
            assert_eq!(find_among(&files, written).unwrap(), Path::new(expected));
        }
    }

    #[test]
    fn a_name_that_fits_several_is_refused() {
        let message = find_among(&["art/a.png", "Art/a.png"], "ART/a.png").unwrap_err().to_string();
        assert!(message.contains("`ART` could be `Art` or `art`"), "{message}");
    }
}

//! Finds the file that a written path means, whichever system it was written on.

use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};

use mote_plugin_api::{Error, Result};
use unicode_normalization::UnicodeNormalization;

/// The file that `written` names from `folder`. Either kind of slash separates folders.
///
/// A name that is not there as written may differ in letter case, or in how its accents are encoded. The only
/// error is that it fits several. A path that leads nowhere is left for its reader to report.
pub fn find_file(folder: &Path, written: &str) -> Result<PathBuf> {
    let relative = PathBuf::from(with_forward_slashes(written));
    let as_written = folder.join(&relative);
    if is_there(&as_written) {
        return Ok(as_written);
    }
    let mut path = folder.to_owned();
    let mut components = relative.components();
    while let Some(component) = components.next() {
        match component {
            Component::Normal(name) if !is_there(&path.join(name)) => match stored_name(&path, name)? {
                Some(stored) => path.push(stored),
                None => {
                    path.push(name);
                    path.extend(components);
                    break;
                }
            },
            exact => path.push(exact),
        }
    }
    Ok(path)
}

/// Between TOML's double quotes, the `\t` of `"art\tile.png"` has become a tab, which no file's name has.
pub(crate) fn with_forward_slashes(written: &str) -> String {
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
    path
}

/// A broken link counts, so that no namesake stands in for it.
fn is_there(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// The one name in `folder` that `name` is another spelling of.
fn stored_name(folder: &Path, name: &OsStr) -> Result<Option<OsString>> {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let name = name.to_string_lossy();
    let wanted = without_case(&name);
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut fitting: Vec<_> = entries
        .filter_map(|entry| entry.file_name().into_string().ok())
        .filter(|stored| without_case(stored) == wanted)
        .collect();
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
            folder.display()
        )));
    }
    Ok(fitting.pop().map(OsString::from))
}

/// In upper case, because the Greek sigma has two lower ones.
fn without_case(name: &str) -> String {
    name.nfd().flat_map(char::to_uppercase).collect()
}

// Other systems cannot hold names that differ only in case.
#[cfg(test)]
#[cfg(target_os = "linux")]
mod tests {
    use std::fs;

    use super::*;

    fn find_among(files: &[&str], written: &str) -> Result<PathBuf> {
        let folder = tempfile::tempdir().unwrap();
        for file in files.iter().map(|file| folder.path().join(file)) {
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, "").unwrap();
        }
        find_file(folder.path(), written).map(|path| path.strip_prefix(folder.path()).unwrap().to_owned())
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

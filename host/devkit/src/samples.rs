//! The samples that are built into the binary.

use std::fs;
use std::path::{Path, PathBuf};

use mote_document::{SourceFile, atomic, suggestion};
use mote_plugin_api::{Context, Error, Result, Status};
use mote_runtime::Runtime;

/// The path and the content of each file in `samples/`.
const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/samples.rs"));
const ENDINGS: [&str; 3] = [".effect.toml", ".scene.toml", ".query.toml"];

/// The built-in samples, as the editor offers them.
pub struct BuiltIn;

impl mote_editor::Samples for BuiltIn {
    fn names(&self) -> Vec<String> {
        ENDINGS.iter().flat_map(|ending| names(ending).map(move |name| format!("{name}{ending}"))).collect()
    }

    fn copy(&self, runtime: &Runtime, name: &str, target: &Path) -> Result<()> {
        let ending = ENDINGS.into_iter().find(|ending| name.ends_with(ending)).unwrap_or_default();
        copy(runtime, name, ending, target).map(drop)
    }
}

/// The names of the samples with this ending, such as `.effect.toml`.
fn names(ending: &str) -> impl Iterator<Item = &'static str> + Clone {
    FILES.iter().filter_map(move |(path, _)| path.strip_suffix(ending)).filter(|name| !name.contains('/'))
}

/// Writes a sample to `target`, and beside it all that it needs. Replaces nothing, and returns the new files.
pub(crate) fn copy(runtime: &Runtime, name: &str, ending: &str, target: &Path) -> Result<Vec<PathBuf>> {
    let wanted = name.trim_end_matches(ending);
    let Some(name) = names(ending).find(|known| known.eq_ignore_ascii_case(wanted)) else {
        return Err(Error::not_found(format!(
            "there is no sample `{name}`; {}",
            suggestion(wanted, names(ending))
        )));
    };
    let own = format!("{name}{ending}");
    let folder = target.parent().unwrap_or(Path::new(""));
    let mut new_files = Vec::new();
    for (name, content) in needs(runtime, &own)? {
        let path = if name == own { target.to_owned() } else { folder.join(name) };
        if path.symlink_metadata().is_err() {
            new_files.push((path, content));
        } else if name == own || fs::read(&path).ok().as_deref() != Some(content) {
            let message =
                format!("the sample needs {}, which exists already; choose another folder", path.display());
            return Err(Error::new(Status::AlreadyExists, message));
        }
    }
    new_files.sort_by_key(|(path, _)| path != target);
    new_files
        .into_iter()
        .map(|(path, content)| atomic::write(&path, |file| file.write_all(content)).map(|()| path))
        .collect()
}

/// A sample's own file, and those that loading it reads.
fn needs(runtime: &Runtime, sample: &str) -> Result<Vec<(&'static str, &'static [u8])>> {
    let folder =
        tempfile::tempdir().context(|| "cannot unpack the samples; set TMPDIR to a writable folder")?;
    FILES.iter().try_for_each(|(name, content)| {
        atomic::write(&folder.path().join(name), |file| file.write_all(content))
    })?;
    let path = folder.path().join(sample);
    let mut assets = runtime.inputs(&path);
    if sample.ends_with(".query.toml") {
        assets.extend(SourceFile::read(&path)?.mentioned_scenes().flat_map(|scene| runtime.inputs(scene)));
    }
    let assets: Vec<_> = assets.iter().filter_map(|asset| asset.canonicalize().ok()).collect();
    let is_read =
        |name: &str| folder.path().join(name).canonicalize().is_ok_and(|path| assets.contains(&path));
    Ok(FILES.iter().copied().filter(|(name, _)| is_read(name)).collect())
}

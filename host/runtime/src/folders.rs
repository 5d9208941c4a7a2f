//! Where mote looks for plugins, and keeps its cache.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use directories::ProjectDirs;

fn project() -> Option<ProjectDirs> {
    ProjectDirs::from("", "", "mote")
}

/// `MOTE_PLUGIN_PATH`, `plugins/` beside the executable, and the same in the user's data folder.
pub(crate) fn user_plugin_folders() -> Vec<PathBuf> {
    let search_path = env::var_os("MOTE_PLUGIN_PATH").unwrap_or_default();
    // An empty entry would be the current folder, which is never searched unasked.
    let listed = env::split_paths(&search_path).filter(|folder| !folder.as_os_str().is_empty());
    let beside_executable = env::current_exe().ok().map(|executable| executable.with_file_name("plugins"));
    listed
        .chain(beside_executable)
        .chain(project().map(|project| project.data_dir().join("plugins")))
        .collect()
}

/// The user's cache folder, if it can be made and nobody else can write to it.
pub(crate) fn cache_folder() -> Option<PathBuf> {
    let folder = project()?.cache_dir().to_owned();
    make_private(&folder).ok().map(|()| folder)
}

#[cfg(unix)]
fn make_private(folder: &Path) -> io::Result<()> {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};

    fs::DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let user = rustix::process::geteuid().as_raw();
    // Whoever can rename a folder on the way to it can put another in its place.
    for parent in folder.canonicalize()?.ancestors().skip(1) {
        let metadata = fs::metadata(parent)?;
        let (others_write, is_sticky) = (metadata.mode() & 0o002 != 0, metadata.mode() & 0o1000 != 0);
        if ![0, user].contains(&metadata.uid()) || (others_write && !is_sticky) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
    }
    let metadata = fs::metadata(folder)?;
    // What others could write may hold their files already, so closing it now would be too late.
    if metadata.uid() != user || metadata.mode() & 0o022 != 0 {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    if metadata.mode() & 0o077 == 0 {
        Ok(())
    } else {
        fs::set_permissions(folder, fs::Permissions::from_mode(0o700))
    }
}

#[cfg(not(unix))]
fn make_private(folder: &Path) -> io::Result<()> {
    // The user's profile is private already.
    fs::create_dir_all(folder)
}

/// A temporary folder that only this user can enter.
#[cfg(feature = "bundle")]
pub(crate) fn private_temporary_folder() -> io::Result<tempfile::TempDir> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder.prefix("mote-").tempdir()
}

//! Where mote looks for plugins, and keeps its cache.

use std::env;
use std::path::PathBuf;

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
    mote_cache::make_private_folder(&folder).ok().map(|()| folder)
}

/// A temporary folder that only this user can enter.
#[cfg(feature = "bundle")]
pub(crate) fn private_temporary_folder() -> std::io::Result<tempfile::TempDir> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder.prefix("mote-").tempdir()
}

//! Lists the files that a load reads, for watching them and for keeping outputs off them.

use std::path::PathBuf;

use mote_source::Location;

/// Has the load of `root` look up the files that only drawing would: the images that its SVG files link.
pub(crate) fn find_deferred(root: &Location) {
    #[cfg(feature = "draw")]
    root.files_of_load().iter().for_each(mote_assets::image::find_linked_images);
    #[cfg(not(feature = "draw"))]
    let _ = root;
}

/// The files on disk that the load of `root` has read, or has looked for in vain, or will read for drawing.
pub(crate) fn of_load(root: &Location) -> Vec<PathBuf> {
    find_deferred(root);
    disk_paths(&root.files_of_load())
}

/// The files on disk that hold `files`, sorted, each once.
pub(crate) fn disk_paths<'a>(files: impl IntoIterator<Item = &'a Location>) -> Vec<PathBuf> {
    let mut paths: Vec<_> = files.into_iter().filter_map(Location::disk_path).collect();
    paths.sort();
    paths.dedup();
    paths
}

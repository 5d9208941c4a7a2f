//! The files that a file could name.

use std::collections::VecDeque;
use std::path::{Component, Path, PathBuf};

/// The most folder entries that the breadth-first search looks at.
const MAX_ENTRIES: usize = 3000;

/// The built-in names and the files below `folder` that suit a parameter of this type.
pub fn find(type_name: &str, folder: Option<&Path>) -> Vec<String> {
    let (builtin, endings): (Vec<&str>, &[&str]) = match type_name {
        "texture" => (
            mote_assets::image::builtin_sprites().collect(),
            &[".png", ".jpg", ".jpeg", ".webp", ".tga", ".svg", ".svgz"],
        ),
        "mesh" => (mote_assets::mesh::builtin_models().collect(), &[".obj", ".gltf", ".glb"]),
        "font" => (Vec::new(), &[".ttf", ".otf"]),
        "material" => (Vec::new(), &[".material.toml"]),
        "query" => (Vec::new(), &[".query.toml"]),
        "effect" => (Vec::new(), &[".effect.toml"]),
        _ => (Vec::new(), &[".fga", ".txt", ".csv"]),
    };
    let files = folder.map(|folder| files_below(folder, endings)).unwrap_or_default();
    files.into_iter().chain(builtin.into_iter().map(|name| format!("builtin:{name}"))).collect()
}

/// The sorted relative paths of the files below `folder` that have one of these endings.
fn files_below(folder: &Path, endings: &[&str]) -> Vec<String> {
    let (mut files, mut folders, mut left) = (Vec::new(), VecDeque::from([folder.to_owned()]), MAX_ENTRIES);
    while let Some(next) = folders.pop_front() {
        for entry in next.read_dir().into_iter().flatten().flatten().take(left) {
            let name = entry.file_name().to_string_lossy().to_lowercase();
            left -= 1;
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) && !name.starts_with('.') {
                folders.push_back(entry.path());
            } else if endings.iter().any(|ending| name.ends_with(ending)) && !name.starts_with('.') {
                files.extend(entry.path().strip_prefix(folder).map(with_slashes));
            }
        }
    }
    files.sort();
    files
}

/// The relative path from `folder` to `file`.
pub fn relative(file: &Path, folder: &Path) -> String {
    let [file, folder] = [file, folder].map(|path| path.canonicalize().unwrap_or_else(|_| path.to_owned()));
    let shared = file.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    with_slashes(&up.chain(file.components().skip(shared)).collect::<PathBuf>())
}

fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

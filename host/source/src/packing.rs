//! Gathers the files of a load into a pack.

use std::collections::{HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};

use mote_plugin_api::{Context, Error, Result};

use crate::confined::normalize;
use crate::location::Location;
use crate::origin::folder_of;
use crate::pack::{self, Entry};

/// The pack of `main`, and of every file that the load has found from it, directly or through others.
///
/// The bytes depend only on the files' contents and on the paths that are written in them: the order is that of a
/// breadth-first search by written path, and names are relative to the folder of `main`.
pub fn write_pack(main: &Location) -> Result<Vec<u8>> {
    let mut names = Names::default();
    let mut queue =
        VecDeque::from([(main.clone(), names.add(main, main.path().file_name().map(PathBuf::from)))]);
    let (mut entries, mut total_bytes) = (Vec::new(), 0);
    while let Some((file, name)) = queue.pop_front() {
        let mut links = Vec::new();
        for (written, target, relative) in file.lookups() {
            let target_name = names.of_files.get(&target).cloned().unwrap_or_else(|| {
                let new = names.add(&target, relative.map(|path| folder_of(Path::new(&name)).join(path)));
                queue.extend(target.is_file().then(|| (target.clone(), new.clone())));
                new
            });
            links.push((written, target_name));
        }
        total_bytes += file.size().unwrap_or(0);
        if total_bytes > pack::MAX_MIB << 20 {
            return Err(Error::invalid_input(format!(
                "{file} takes the pack past its limit of 2 GiB; split it into several"
            )));
        }
        let content =
            file.read(pack::MAX_MIB, "Make it smaller").context(|| format!("cannot read {file}"))?;
        entries.push(Entry { name, content, links });
    }
    pack::encode(&entries)
}

/// The names that files have in the pack.
#[derive(Default)]
struct Names {
    of_files: HashMap<Location, String>,
    taken: HashSet<String>,
    /// The number of the last folder in `external/`.
    last_external: usize,
}

impl Names {
    /// Names a file by its path from the main document's folder. A file that has no such path, or lies above that
    /// folder, gets a numbered folder in `external/`, so the pack tells nothing of where the files were.
    fn add(&mut self, file: &Location, path: Option<PathBuf>) -> String {
        let portable = |path: &Path| path.to_string_lossy().replace(pack::is_reserved, "_");
        let path = if file.is_packed() { Some(file.source_path().to_owned()) } else { path };
        let mut name = path.and_then(|path| normalize(&path)).map(|path| portable(&path)).unwrap_or_default();
        while !(pack::is_valid_name(&name) && self.taken.insert(name.clone())) {
            self.last_external += 1;
            let own = portable(Path::new(file.path().file_name().unwrap_or_default()));
            // A path that leads to no file may have no name, or one of any length.
            let own = if own.len() <= 255 && pack::is_valid_name(&own) { own.as_str() } else { "unnamed" };
            name = format!("external/{}/{own}", self.last_external);
        }
        self.of_files.insert(file.clone(), name.clone());
        name
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::sync::Arc;

    use super::*;
    use crate::memory::Memory;

    /// Files whose lines are the paths of others.
    const FILES: [(&str, &str); 5] = [
        ("game/fx/main", "SUB\\part\n../art/image\n../../../absent\nsub/../leaf"),
        ("game/fx/sub/part", "../leaf\n../../art/image"),
        ("game/fx/leaf", ""),
        ("game/art/image", "linked"),
        ("game/art/linked", "absent"),
    ];

    /// Reads a file and all that it names, and returns their texts.
    fn load(file: &Location) -> Vec<Option<String>> {
        let Ok(bytes) = file.read(1, "") else { return vec![None] };
        let text = String::from_utf8(bytes).unwrap();
        let named = text.lines().flat_map(|line| load(&file.find(line).unwrap()));
        named.chain([Some(text.clone())]).collect()
    }

    fn pack_of(main: &Location) -> Vec<u8> {
        load(main);
        write_pack(main).unwrap()
    }

    fn in_memory() -> Location {
        let memory =
            FILES.iter().fold(Memory::new(), |memory, (path, text)| memory.with(path, text.as_bytes()));
        Location::in_source(Arc::new(memory), FILES[0].0)
    }

    #[test]
    fn a_pack_reads_as_its_files_did() {
        let main = Location::in_pack(&pack_of(&in_memory()), "a.motepack").unwrap();
        assert_eq!(load(&main), load(&in_memory()));
        assert_eq!(main.find("sub/../leaf"), main.find("SUB\\part").unwrap().find("../leaf"));
        assert_eq!(main.find("sub/PART").unwrap().path(), Path::new("a.motepack/sub/part"));
    }

    #[test]
    fn the_bytes_do_not_depend_on_where_the_files_are() {
        let (folder, expected) = (tempfile::tempdir().unwrap(), pack_of(&in_memory()));
        for (path, text) in FILES.map(|(path, text)| (folder.path().join("deep").join(path), text)) {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        for main in ["deep/game/fx/main", "deep/game/art/../fx/./main"] {
            assert_eq!(pack_of(&Location::on_disk(folder.path().join(main))), expected);
        }
        assert_eq!(pack_of(&Location::in_pack(&expected, "a.motepack").unwrap()), expected);
        assert!(!String::from_utf8_lossy(&expected).contains("game"));
    }

    #[test]
    fn an_absolute_path_is_packed_and_never_followed_out_of_a_pack() {
        let folder = tempfile::tempdir().unwrap();
        let [main, image] = ["main", "image"].map(|name| folder.path().join(name));
        fs::write(&main, image.to_str().unwrap()).unwrap();
        fs::write(&image, "").unwrap();
        let packed = Location::in_pack(&pack_of(&Location::on_disk(&main)), "a.motepack").unwrap();
        assert_eq!(
            packed.find(image.to_str().unwrap()).unwrap().path(),
            Path::new("a.motepack/external/1/image")
        );
        for written in [main.to_str().unwrap(), "../image"] {
            assert!(packed.find(written).unwrap_err().to_string().contains("leads outside the pack"));
            assert!(packed.resolve(written).read(1, "").is_err());
        }
    }
}

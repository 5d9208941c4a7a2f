//! Replaces the main document of a pack.

use std::path::Path;

use mote_plugin_api::Result;

use super::{Entry, Pack, PackedFile, encode};

/// A copy of the pack in `bytes` whose main document is `text`. All other files and all links stay.
pub fn with_main_document(bytes: &[u8], text: &[u8]) -> Result<Vec<u8>> {
    let pack = Pack::parse(bytes.into())?;
    let name_of = |path: &Path| path.to_string_lossy().into_owned();
    let entry = |name: &Path, file: &PackedFile| {
        let mut links: Vec<_> =
            file.links.iter().map(|(written, target)| (written.clone(), name_of(target))).collect();
        links.sort();
        let content = if name == pack.main { text } else { &pack.bytes[file.content.clone()] };
        Entry { name: name_of(name), content: content.to_vec(), links }
    };
    let (main, others): (Vec<_>, Vec<_>) = pack.files.iter().partition(|(name, _)| **name == pack.main);
    encode(&main.into_iter().chain(others).map(|(name, file)| entry(name, file)).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Source;

    #[test]
    fn only_the_main_document_changes() {
        let entry = |name: &str, links| Entry { name: name.into(), content: b"old".into(), links };
        let links = vec![("../image".into(), "external/1/image".into())];
        let old = encode(&[entry("main", links), entry("external/1/image", Vec::new())]).unwrap();
        let new = Pack::parse(with_main_document(&old, b"newer").unwrap().into()).unwrap();
        assert_eq!(new.read(new.main()).unwrap(), b"newer");
        assert_eq!(new.read(new.link(Path::new("main"), "../image").unwrap()).unwrap(), b"old");
    }
}

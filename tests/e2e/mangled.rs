//! The readers, on good files with some of their words changed. `scripts/fuzz` searches far longer.

use std::fs;
use std::sync::LazyLock;

use mote_document::{FileKind, SourceFile, edit};
use mote_plugin_api::abi::{ImportRequest, ImporterTable};
use mote_runtime::{Draft, Error, Runtime, Status};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::support::{Sandbox, project};

static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::builder().start().unwrap());

const WORDS: &[&str] =
    &["", "0", "-1", "0.00001", "7", "999999", "1e30", "nan", "true", "\"", "[", "(", "é", "\\"];
const TERMS: &[&str] = &[
    "1", "-", "2.5e3", "[", "]", "(", ")", ",", "+", "*", "/", "<", "!", "a", "item", "sin", ".", "x", " ",
    "é", "1e99",
];

/// Each change puts one of `WORDS`, or another word of the text, in the place of a word.
fn mangled(text: &str, changes: &[(Index, Index, bool)]) -> String {
    let is_word = |letter: char| letter.is_alphanumeric() || "_.".contains(letter);
    let mut parts: Vec<_> = text
        .split_inclusive(|letter| !is_word(letter))
        .map(|part| part.split_at(part.trim_end_matches(|letter| !is_word(letter)).len()))
        .collect();
    let words: Vec<_> = (0..parts.len()).filter(|&index| !parts[index].0.is_empty()).collect();
    for (place, choice, is_own) in changes {
        parts[*place.get(&words)].0 =
            if *is_own { parts[*choice.get(&words)].0 } else { WORDS[choice.index(WORDS.len())] };
    }
    parts.into_iter().flat_map(<[_; 2]>::from).collect()
}

fn mistakes(kind: FileKind, source: SourceFile) -> Option<Error> {
    Draft::read(&RUNTIME, kind, source, None).map_or_else(Some, |draft| draft.diagnostics.to_error())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(10), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_document_loads_or_its_mistake_has_a_place(file: Index, changes in prop::collection::vec(any::<(Index, Index, bool)>(), 1..4)) {
        let &(kind, name) = file.get(&[
            (FileKind::Effect, "firework.effect.toml"),
            (FileKind::Query, "cover.query.toml"),
            (FileKind::Scene, "sword.scene.toml"),
            (FileKind::Material, "materials/paint.material.toml"),
        ]);
        let path = project("samples").join(name);
        let text = mangled(&fs::read_to_string(&path).unwrap(), &changes);
        let error = mistakes(kind, SourceFile::new(path, text)).map(|error| error.to_string());
        prop_assert!(error.as_ref().is_none_or(|error| error.contains(".toml:") && !error.contains("panicked")), "{error:?}");
    }

    #[test]
    fn an_expression_loads_or_its_mistake_has_a_place(terms in prop::collection::vec(prop::sample::select(TERMS), 0..9)) {
        let text = format!("format = 1\nparams = {{ a = 2 }}\n[[component]]\nname = 'c'\nfeatures = [{{ type = 'Size', size = '{}' }}]", terms.concat());
        let error = mistakes(FileKind::Effect, SourceFile::new("a.effect.toml", text)).map(|error| error.to_string());
        prop_assert!(error.as_ref().is_none_or(|error| error.contains("a.effect.toml:5:")), "{error:?}");
    }

    #[test]
    fn a_godot_scene_is_refused_or_gives_a_sound_effect(changes in prop::collection::vec(any::<(Index, Index, bool)>(), 1..4)) {
        let (sandbox, text) = (Sandbox::new(), include_str!("../fixtures/godot/everything.tscn"));
        let path = sandbox.write("a.tscn", mangled(text, &changes));
        let request = ImportRequest { path: path.to_str().unwrap().into(), part: "".into(), folder: "assets".into() };
        let importer = RUNTIME.hub().find("std::GodotScene").unwrap().table::<ImporterTable>().unwrap();
        match importer.import.call([][..].into(), &request) {
            Err(error) => prop_assert_ne!(error.status(), Status::Internal, "{}", error),
            Ok(imported) => {
                for attachment in imported.attachments {
                    sandbox.write(&format!("assets/{}", attachment.name), attachment.bytes);
                }
                let source = SourceFile::new(sandbox.path("a.effect.toml"), edit::compose(&imported.effect).unwrap());
                prop_assert_eq!(mistakes(FileKind::Effect, source), None);
            }
        }
    }
}

//! No library names a flag, a command or a menu: a game that embeds the runtime has none of them.

use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};

use crate::support::project;

/// The crates that are the command line and the editor.
const FRONT_ENDS: [&str; 3] = ["host/cli", "host/editor", "plugins/editor-tools"];

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn rust_files(path: PathBuf) -> Vec<PathBuf> {
    if path.is_dir() {
        entries(&path).flat_map(rust_files).collect()
    } else {
        Vec::from_iter(path.extension().is_some_and(|ending| ending == "rs").then_some(path))
    }
}

/// The literals among `tokens`, apart from those in attributes and doc comments.
fn literals(tokens: TokenStream) -> Vec<String> {
    let (mut found, mut is_attribute) = (Vec::new(), false);
    for token in tokens {
        match &token {
            TokenTree::Group(group) if !is_attribute => found.extend(literals(group.stream())),
            TokenTree::Literal(literal) => found.push(literal.to_string()),
            _ => {}
        }
        is_attribute = matches!(&token, TokenTree::Punct(mark)
            if mark.as_char() == '#' || is_attribute && mark.as_char() == '!');
    }
    found
}

fn names_a_control(literal: &str) -> bool {
    let is_flag =
        |word: &str| word.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_lowercase));
    literal.split([' ', '`', '"', '\'']).any(is_flag)
        || ["`mote ", "File > ", "Edit > ", "View > "].iter().any(|start| literal.contains(start))
}

fn offences(source: &str) -> Vec<String> {
    literals(source.parse().unwrap()).into_iter().filter(|literal| names_a_control(literal)).collect()
}

#[test]
fn the_scan_finds_flags_commands_and_menus_in_strings_alone() {
    let source = r#"
        //! Run it with `--release`.
        /// As `--param` reads it.
        fn f() { g(format!("give `--scene`"), ["see `mote check`", "under View > Level", "a -- b", "-v"]) }
    "#;
    assert_eq!(offences(source), ["\"give `--scene`\"", "\"see `mote check`\"", "\"under View > Level\""]);
}

#[test]
fn no_string_of_a_library_names_a_flag_a_command_or_a_menu() {
    let crates = ["host", "plugins"].into_iter().flat_map(|folder| entries(&project(folder)));
    let crates = crates.chain(["kernel", "plugin-api", "plugin-api/derive"].map(project));
    let libraries = crates.filter(|folder| !FRONT_ENDS.iter().any(|front_end| folder.ends_with(front_end)));
    let files: Vec<_> = libraries.flat_map(|folder| rust_files(folder.join("src"))).collect();
    assert!(files.iter().any(|file| file.ends_with("runtime/src/lib.rs")));
    for file in files {
        let found = offences(&fs::read_to_string(&file).unwrap());
        assert!(
            found.is_empty(),
            "{} must leave this to a front end, as `Remedy` does: {found:?}",
            file.display()
        );
    }
}

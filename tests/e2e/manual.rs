//! What the docs show works.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::fixtures::{library_name, third_party_target};
use crate::support::{MOTE, Ran, Sandbox, files_in, project};

/// The language and the text of each fenced block of a page.
fn blocks(page: &Path) -> Vec<(String, String)> {
    let text = fs::read_to_string(page).unwrap();
    let fenced = text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    fenced.map(|(language, text)| (language.to_owned(), text.to_owned())).collect()
}

/// Runs shell lines in `folder`, with this `mote` first on the path.
fn shell(sandbox: &Sandbox, folder: &str, script: &str) -> Ran {
    let path = format!("{}:{}", Path::new(MOTE).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.envs(sandbox.command("").get_envs().filter_map(|(name, value)| Some((name, value?))));
    Ran::of(
        shell
            .args(["-ec", script])
            .current_dir(sandbox.path(folder))
            .env("PATH", path)
            .env("CARGO_TARGET_DIR", third_party_target()),
    )
    .succeeds()
}

#[test]
#[cfg(unix)]
fn the_plugin_guide_leads_to_a_picture() {
    let sandbox = Sandbox::new();
    let blocks = blocks(&project("docs/plugins.md"));
    let scripts: Vec<_> =
        blocks.iter().filter(|(language, _)| language == "sh").map(|(_, text)| text).collect();
    let [create, try_it, install, ..] = scripts[..] else { panic!("the guide has changed") };
    shell(&sandbox, "", create);
    let library = format!("release/{}", library_name("vortex"));
    sandbox
        .write(&format!("vortex/target/{library}"), fs::read(third_party_target().join(&library)).unwrap());
    shell(&sandbox, "vortex", try_it).prints(&["passes", "sample.png"]);
    assert!(sandbox.open("vortex/sample.png").pixels().filter(|pixel| pixel[2] > 200).count() > 1000);
    shell(&sandbox, "vortex", install).prints(&["vortex::Swirl"]);

    let source = String::from_utf8(sandbox.read("vortex/src/lib.rs")).unwrap();
    let (_, shown) = blocks.iter().find(|(language, _)| language == "rust").unwrap();
    assert!(
        shown.lines().all(|line| line.contains("guid") || source.contains(line)),
        "the guide shows other code"
    );
}

#[test]
#[cfg(unix)]
fn the_commands_on_the_samples_run() {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(project("samples"), sandbox.path("samples")).unwrap();
    let blocks = files_in("docs", ".md").into_iter().flat_map(|page| blocks(&page));
    let scripts: Vec<_> = blocks
        .filter(|(language, text)| language == "sh" && text.starts_with("mote ") && text.contains("samples/"))
        .collect();
    assert!(!scripts.is_empty());
    for (_, script) in scripts {
        assert_eq!(shell(&sandbox, "", &script).stderr, "");
    }
}

#[test]
fn the_files_that_are_shown_pass_the_check() {
    let sandbox = Sandbox::new();
    let pages = files_in("docs", ".md").into_iter().chain([project("README.md")]);
    let files: Vec<_> =
        pages.flat_map(|page| blocks(&page)).filter(|(_, text)| text.starts_with("format = 1")).collect();
    assert!(files.len() > 1);
    for (_, text) in files {
        sandbox.write("shown.toml", &text);
        assert_eq!(sandbox.run("check shown.toml").succeeds().stderr, "", "{text}");
    }
}

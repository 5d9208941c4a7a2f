//! What the docs show works.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::fixtures::{library_name, third_party_target};
use crate::support::{MOTE, Ran, Sandbox, effect_text, files_in, godot, project};

/// The language and the text of each fenced block of a page.
fn blocks(page: &Path) -> Vec<(String, String)> {
    let text = fs::read_to_string(page).unwrap();
    let fenced = text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    fenced.map(|(language, text)| (language.to_owned(), text.to_owned())).collect()
}

fn all_blocks() -> impl Iterator<Item = (String, String)> {
    files_in("docs", ".md").into_iter().chain([project("README.md")]).flat_map(|page| blocks(&page))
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
    let fetch_library = || {
        sandbox.write(
            &format!("vortex/target/{library}"),
            fs::read(third_party_target().join(&library)).unwrap(),
        );
    };
    fetch_library();
    shell(&sandbox, "vortex", try_it).prints(&["passes", "sample.png"]);
    assert!(sandbox.open("vortex/sample.png").pixels().filter(|pixel| pixel[2] > 200).count() > 1000);
    shell(&sandbox, "vortex", install).prints(&["vortex::Swirl"]);

    // The same feature, as the guide takes it to the GPU.
    let shown = |wanted: &str| blocks.iter().find(|(_, text)| text.contains(wanted)).unwrap().1.clone();
    let source = String::from_utf8(sandbox.read("vortex/src/lib.rs")).unwrap();
    let pass = source.find("plan.each").unwrap()..source.find("Ok(())").unwrap();
    sandbox.write("vortex/src/lib.rs", source.replace(&source[pass], &shown(".on_gpu(")));
    sandbox.write("vortex/src/swirl.wgsl", shown("fn vortex_swirl"));
    shell(&sandbox, "vortex", "cargo build --release");
    fetch_library();
    shell(&sandbox, "vortex", install);
    assert_eq!(
        shell(&sandbox, "vortex", "mote simulate sample.effect.toml --time 1 --backend gpu").stderr,
        ""
    );
}

/// The templates are built by the tests of `plugins new`, and the examples are run by `scripts/test`.
#[test]
fn the_rust_that_is_shown_is_from_templates_and_examples() {
    let files =
        [files_in("host/devkit/templates", ".rs.in"), files_in("host/runtime/examples", ".rs")].concat();
    let sources: Vec<_> =
        files.iter().map(|file| fs::read_to_string(file).unwrap().replace("{{name}}", "vortex")).collect();
    for (_, shown) in all_blocks().filter(|(language, text)| language == "rust" && !text.contains(".on_gpu("))
    {
        let lines = || shown.lines().filter(|line| !line.contains("guid"));
        assert!(sources.iter().any(|source| lines().all(|line| source.contains(line))), "{shown}");
    }
}

#[test]
#[cfg(unix)]
fn the_commands_that_are_shown_run() {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(project("samples"), sandbox.path("samples")).unwrap();
    let scene = godot::scene(&[godot::process("m", "")], &[godot::gpu_node("Campfire", ".", "m", "")]);
    sandbox.write("level.tscn", scene);
    // The plugin guide and the render farm's recipe have tests of their own, and `scripts/test` is what runs this.
    let is_elsewhere =
        |text: &str| ["vortex", "parallel", "scripts/test"].iter().any(|word| text.contains(word));
    let scripts: Vec<_> =
        all_blocks().filter(|(language, text)| language == "sh" && !is_elsewhere(text)).collect();
    assert!(scripts.len() > 8);
    for (_, script) in scripts {
        let said = shell(&sandbox, "", &script.replace("scripts/run", "mote")).stderr;
        assert!(!said.contains("warning"), "{script}{said}");
        // Others, such as `mote new`, may say what to try next.
        if script.starts_with("mote ") && script.contains("samples/") {
            assert_eq!(said, "", "{script}");
        }
    }
}

#[test]
fn the_files_that_are_shown_pass_the_check() {
    let sandbox = Sandbox::new();
    sandbox.write_image("blast.png", [8, 8], |_, _| [255; 4]);
    sandbox.write(
        "torch.effect.toml",
        effect_text("params = { tint = '#ffffff' }", &["{ type = 'SpawnRate' }"]),
    );
    let files: Vec<_> = all_blocks()
        .filter(|(language, text)| language == "toml" && !text.contains("[dependencies]"))
        .collect();
    assert!(files.len() > 8);
    for (_, text) in files {
        let whole = match text.split_whitespace().next() {
            Some("{") => effect_text(
                "",
                &[&format!(
                    "{{ type = 'SpawnRate' }}, {{ type = 'Lifetime' }}, {text} {{ type = 'Sprites' }}"
                )],
            ),
            Some("[[emitter]]") => format!("format = 1\n{text}"),
            _ => text,
        };
        sandbox.write("shown.toml", &whole);
        assert_eq!(sandbox.run("check shown.toml").succeeds().stderr, "", "{whole}");
    }
}

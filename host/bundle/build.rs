//! Builds the crates in `plugins/` with a nested cargo, and writes the list that embeds them.

use std::env;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use xxhash_rust::xxh3::Xxh3;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let workspace = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../..");
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    for input in ["plugins", "plugin-api", "shaders", "Cargo.toml", "Cargo.lock"] {
        println!("cargo::rerun-if-changed={}", workspace.join(input).display());
    }
    println!("cargo::rerun-if-env-changed=CLIPPY_ARGS");

    // Nothing that clippy builds is ever run.
    let libraries =
        if env::var_os("CLIPPY_ARGS").is_some() { Vec::new() } else { build(&workspace, &out_dir)? };

    let mut hash = Xxh3::new();
    let mut entries = String::new();
    for library in &libraries {
        let name = library.file_name().ok_or("a library has no file name")?;
        let embedded = out_dir.join(name);
        fs::copy(library, &embedded)?;
        hash.update(&fs::read(&embedded)?);
        entries += &format!("({name:?}, include_bytes!({embedded:?})),");
    }
    let hash = hash.digest128();
    let source =
        format!("const HASH: &str = \"{hash:032x}\"; static LIBRARIES: &[(&str, &[u8])] = &[{entries}];");
    Ok(fs::write(out_dir.join("libraries.rs"), source)?)
}

fn build(workspace: &Path, out_dir: &Path) -> Result<Vec<PathBuf>> {
    // OUT_DIR is <target>/<profile>/build/<crate>/out. The outer cargo holds the lock on <profile>; a
    // folder beside it serves every profile, and outlives changes to this crate.
    let profile_dir = out_dir.ancestors().find(|folder| folder.ends_with("build")).and_then(Path::parent);
    let target_dir = profile_dir.and_then(Path::parent).unwrap_or(out_dir).join("bundle");

    let mut cargo = Command::new(env::var("CARGO")?);
    cargo.current_dir(workspace).env_remove("RUSTC_WORKSPACE_WRAPPER").env_remove("CARGO_BUILD_BUILD_DIR");
    cargo.args(["build", "--locked", "--profile=plugin", "--message-format=json-render-diagnostics"]);
    cargo.arg("--target-dir").arg(target_dir);
    let target = env::var("TARGET")?;
    if target != env::var("HOST")? {
        cargo.args(["--target", &target]);
    }
    for plugin in fs::read_dir(workspace.join("plugins"))? {
        let plugin = plugin?;
        if plugin.path().join("Cargo.toml").is_file() {
            cargo.arg(format!("--package=mote-{}", plugin.file_name().display()));
        }
    }
    let output = cargo.stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err("the bundled plugins failed to build".into());
    }

    let mut libraries = Vec::new();
    for line in String::from_utf8(output.stdout)?.lines() {
        let message: serde_json::Value = serde_json::from_str(line)?;
        if message["target"]["kind"][0] == "cdylib" {
            let files =
                message["filenames"].as_array().into_iter().flatten().filter_map(|file| file.as_str());
            libraries.extend(files.filter(|file| is_library(file)).map(PathBuf::from));
        }
    }
    libraries.sort();
    Ok(libraries)
}

fn is_library(file: &str) -> bool {
    // The target may differ from the machine that runs this script.
    ["so", "dylib", "dll"].iter().any(|ending| file.ends_with(&format!(".{ending}")))
}

//! Embeds the plugin SDK's source and the samples, for new plugins and files to start from.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use toml_edit::{DocumentMut, Item, TableLike};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../..");
    for input in ["plugin-api", "samples", "shaders", "Cargo.toml"] {
        println!("cargo::rerun-if-changed={}", root.join(input).display());
    }
    let workspace: DocumentMut = fs::read_to_string(root.join("Cargo.toml"))?.parse()?;
    let sdk = root.join("plugin-api");

    let mut files = Vec::new();
    for folder in ["", "derive/"] {
        let manifest =
            standalone(&fs::read_to_string(sdk.join(folder).join("Cargo.toml"))?, &workspace["workspace"])?;
        files.push((format!("{folder}Cargo.toml"), manifest));
        for name in
            files_below(&sdk, &format!("{folder}src"))?.into_iter().filter(|name| name.ends_with(".rs"))
        {
            files.push((name.clone(), fs::read_to_string(sdk.join(name))?));
        }
    }
    // These shaders show authors what their own WGSL may use, and how the standard features use it.
    for name in ["host", "surface", "sprites", "simulation/library", "features/records"] {
        let path = format!("shaders/{name}.wgsl");
        files.push((path.clone(), fs::read_to_string(root.join(path))?));
    }
    files.push(("LICENSE-MIT".to_owned(), fs::read_to_string(root.join("LICENSE-MIT"))?));
    files.sort();
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("sdk.rs"), format!("&{files:?}"))?;

    let sample =
        |name: &String| format!("({:?}, include_bytes!({:?})),", &name["samples/".len()..], root.join(name));
    let samples: String = files_below(&root, "samples")?.iter().map(sample).collect();
    Ok(fs::write(out.join("samples.rs"), format!("&[{samples}]"))?)
}

/// The sorted paths of all files below `folder`, relative to `root`.
fn files_below(root: &Path, folder: &str) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(root.join(folder))? {
        let name = format!("{folder}/{}", entry?.file_name().display());
        names.extend(if root.join(&name).is_dir() { files_below(root, &name)? } else { vec![name] });
    }
    names.sort();
    Ok(names)
}

/// A manifest with everything that it inherits from the workspace written out.
fn standalone(manifest: &str, workspace: &Item) -> Result<String> {
    let mut manifest: DocumentMut = manifest.parse()?;
    manifest.retain(|key, _| !["lints", "dev-dependencies"].contains(&key));
    for section in ["package", "dependencies"] {
        let table: &mut dyn TableLike =
            manifest[section].as_table_mut().ok_or("a manifest lacks a section")?;
        for (key, value) in table.iter_mut().filter(|(_, value)| value.get("workspace").is_some()) {
            *value = workspace[section][key.get()].clone();
            if value.get("path").is_some() {
                value["path"] = toml_edit::value("derive");
            }
        }
    }
    Ok(manifest.to_string())
}

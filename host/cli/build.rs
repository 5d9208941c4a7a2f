//! Embeds the plugin SDK's source, so that `mote plugins new` can give each new crate a copy.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use toml_edit::{DocumentMut, Item, TableLike};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../..");
    for input in ["plugin-api", "Cargo.toml"] {
        println!("cargo::rerun-if-changed={}", root.join(input).display());
    }
    let workspace: DocumentMut = fs::read_to_string(root.join("Cargo.toml"))?.parse()?;
    let sdk = root.join("plugin-api");

    let mut files = Vec::new();
    for folder in ["", "derive/"] {
        let manifest =
            standalone(&fs::read_to_string(sdk.join(folder).join("Cargo.toml"))?, &workspace["workspace"])?;
        files.push((format!("{folder}Cargo.toml"), manifest));
        add_sources(&sdk, &format!("{folder}src"), &mut files)?;
    }
    files.push(("LICENSE-MIT".to_owned(), fs::read_to_string(root.join("LICENSE-MIT"))?));
    files.sort();
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("sdk.rs"), format!("&{files:?}"))?)
}

fn add_sources(sdk: &Path, folder: &str, files: &mut Vec<(String, String)>) -> Result<()> {
    for entry in fs::read_dir(sdk.join(folder))? {
        let name = format!("{folder}/{}", entry?.file_name().display());
        if sdk.join(&name).is_dir() {
            add_sources(sdk, &name, files)?;
        } else if name.ends_with(".rs") {
            files.push((name.clone(), fs::read_to_string(sdk.join(name))?));
        }
    }
    Ok(())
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

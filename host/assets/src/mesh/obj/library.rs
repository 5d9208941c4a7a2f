//! The materials in the MTL files that an OBJ file names.

use std::collections::HashMap;

use mote_plugin_api::{Context, Result};
use mote_source::Location;

use super::text::{argument, number, numbers, quote, split_word, statements};
use crate::mesh::builder::Builder;
use crate::mesh::{Material, file};

/// The materials of all files so far, by name.
#[derive(Default)]
pub(super) struct Library {
    definitions: HashMap<String, Definition>,
    /// Whether a library is missing, in which case an unknown material needs no warning of its own.
    lacks_a_file: bool,
}

impl Library {
    /// Reads the files of one `mtllib`, where a space may be part of a name or stand between two.
    pub fn read(&mut self, names: &str, location: &Location, builder: &mut Builder) -> Result<()> {
        let mut each = names.split_whitespace();
        if each.clone().all(|name| name.to_ascii_lowercase().ends_with(".mtl")) {
            return each.try_for_each(|name| self.read_file(&locate(name, location)?, builder));
        }
        self.read_file(&locate(names, location)?, builder)
    }

    fn read_file(&mut self, library: &Location, builder: &mut Builder) -> Result<()> {
        if !builder.depend_on(library.clone()) {
            return Ok(());
        }
        if !library.is_file() {
            self.lacks_a_file = true;
            builder.warn(format!("`{library}` is missing; put it there to see the materials"));
            return Ok(());
        }
        file::read(library)
            .and_then(|bytes| self.parse(&file::decode(&bytes), library))
            .context(|| format!("`{library}`"))
    }

    fn parse(&mut self, text: &str, location: &Location) -> Result<()> {
        let mut name = "";
        statements(text, |words, line| {
            if let ["newmtl", ..] = words {
                name = argument(line);
                self.definitions.insert(name.to_owned(), Definition::default());
            }
            self.definitions.get_mut(name).map_or(Ok(()), |current| current.statement(words, line, location))
        })
    }

    /// Moves a material into the model, and returns its index there.
    pub fn add(&mut self, name: &str, builder: &mut Builder) -> Result<usize> {
        let Some(Definition { mut material, image, roughness }) = self.definitions.remove(name) else {
            if !self.lacks_a_file {
                builder.warn(format!("no `mtllib` has the material {}; add it with `newmtl`", quote(name)));
            }
            return Ok(Builder::PLAIN);
        };
        // Some programs write black for a colour that an image replaces.
        if image.is_some() && material.color[..3] == [0.0; 3] {
            material.color[..3].fill(1.0);
        }
        let image = image.map(|(written, location)| locate(&written, &location)).transpose()?;
        material.texture = image.and_then(|path| builder.image_file(path));
        material.roughness = roughness.unwrap_or(material.roughness);
        Ok(builder.material(material))
    }
}

/// The material that one `newmtl` defines.
#[derive(Default)]
struct Definition {
    material: Material,
    /// The image's path as written, and the library that names it. The image is looked for only if the material is used.
    image: Option<(String, Location)>,
    /// `Pr`, which overrides `Ns` in either order.
    roughness: Option<f32>,
}

impl Definition {
    /// Skips unknown statements, as every program has some of its own.
    fn statement(&mut self, words: &[&str], line: &str, location: &Location) -> Result<()> {
        let material = &mut self.material;
        match words {
            [_, "spectral" | "xyz", ..] => {}
            ["Kd", rest @ ..] => material.color[..3].copy_from_slice(&color(rest)?),
            ["Ke", rest @ ..] => material.emission = color(rest)?,
            ["d", .., alpha] => {
                material.color[3] = number(alpha)?;
                material.is_cut_out |= material.color[3] < 1.0;
            }
            ["map_d", ..] => material.is_cut_out = true,
            // The inverse of what Blender writes.
            ["Ns", exponent, ..] => material.roughness = 1.0 - (number(exponent)?.max(0.0) / 1000.0).sqrt(),
            ["Pr", roughness, ..] => self.roughness = Some(number(roughness)?),
            ["Pm", metalness, ..] => material.metalness = number(metalness)?,
            ["map_Kd", _, ..] => {
                self.image = Some((skip_options(argument(line)).to_owned(), location.clone()))
            }
            _ => {}
        }
        Ok(())
    }
}

/// Three numbers, or one for a grey.
fn color(words: &[&str]) -> Result<[f32; 3]> {
    match words {
        [grey] => Ok([number(grey)?; 3]),
        _ => numbers(words),
    }
}

/// The path after options such as `-s 2 2 1` and `-clamp on`, which have a value and maybe more numbers.
fn skip_options(mut text: &str) -> &str {
    while text.starts_with('-') && !split_word(text).1.is_empty() {
        text = split_word(split_word(text).1).1;
        while split_word(text).0.parse::<f32>().is_ok() {
            text = split_word(text).1;
        }
    }
    text
}

/// The file that a path means, which some programs put in quotes.
fn locate(path: &str, location: &Location) -> Result<Location> {
    location.find(path.trim_matches('"'))
}

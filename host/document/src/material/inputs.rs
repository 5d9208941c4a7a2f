//! What a material's hooks can use by name: `[params]`, `[textures]` and `[interpolated]`.

use mote_plugin_api::Value;

use super::{Image, Material, TextureShape};
use crate::Diagnostic;
use crate::choices::Interpolant;
use crate::keys::head::PARAMS;
use crate::keys::material::named_texture;
use crate::keys::material::root::{INTERPOLATED, TEXTURES};
use crate::node::{Field, Kind, Node};
use crate::reader::Reader;

/// The most entries of `[textures]`, with those that are inherited.
const MAX_TEXTURES: usize = 6;

/// The most entries of `[interpolated]`, with those that are inherited.
const MAX_INTERPOLATED: usize = 4;

impl Reader<'_> {
    pub(super) fn hook_inputs(&mut self, root: &Node, material: &mut Material) {
        for table in
            [PARAMS, TEXTURES, INTERPOLATED].into_iter().filter_map(|key| root.get(key)?.fields().ok())
        {
            let source = self.diagnostics.source();
            material.names.extend(
                table.iter().map(|field| (field.key.clone(), source.clone(), field.key_span.clone())),
            );
        }
        // Opening the file has reported a `params` that is no table.
        if let Some(table) = root.get(PARAMS).filter(|table| table.fields().is_ok()) {
            self.merge(table, &mut material.params, usize::MAX, Self::param_numbers);
        }
        if let Some(table) = root.get(TEXTURES) {
            self.merge(table, &mut material.textures, MAX_TEXTURES, |reader, field| {
                reader.texture(&field.value)
            });
        }
        if let Some(table) = root.get(INTERPOLATED) {
            self.merge(table, &mut material.interpolated, MAX_INTERPOLATED, |reader, field| {
                let interpolant = reader.typed::<Interpolant>(&field.value, &field.key, INTERPOLATED.range);
                reader.keep(interpolant).map(|interpolant| interpolant as usize)
            });
        }
    }

    /// Adds a table's entries to the inherited ones, in place of those with the same names.
    fn merge<T>(
        &mut self,
        table: &Node,
        entries: &mut Vec<(String, T)>,
        limit: usize,
        mut read: impl FnMut(&mut Self, &Field) -> Option<T>,
    ) {
        for field in self.keep(table.fields()).into_iter().flatten() {
            let Some(value) = read(self, field) else { continue };
            let Some(name) = self.keep(identifier(field)) else { continue };
            if let Some((_, inherited)) = entries.iter_mut().find(|(known, _)| known == name) {
                *inherited = value;
            } else if entries.len() < limit {
                entries.push((name.to_owned(), value));
            } else {
                let message = format!("this table may have {limit} entries, with those that it inherits");
                self.diagnostics
                    .push(Diagnostic::error(&field.key_span, message).help("remove one, or join two"));
            }
        }
    }

    /// The value of a parameter, unless opening the file has found a mistake in it.
    fn param_numbers(&mut self, field: &Field) -> Option<Vec<f32>> {
        let global = self.globals.iter().find(|global| global.name == field.key)?;
        let numbers: Vec<f32> = match &global.default {
            &Value::Bool(flag) => vec![flag.into()],
            value => value.numbers().into_iter().map(|number| number as f32).collect(),
        };
        if matches!(numbers.len(), 1 | 3 | 4) {
            return Some(numbers);
        }
        let message = format!("a material cannot have a parameter of the type {}", global.type_name);
        let error = Diagnostic::error(&field.value.span, message);
        self.diagnostics.push(error.help("use a number, true or false, three numbers or a colour"));
        None
    }

    fn texture(&mut self, node: &Node) -> Option<(Image, TextureShape)> {
        if !matches!(node.kind, Kind::Table(_)) {
            return Some((self.image(node, named_texture::DATA.default)?, named_texture::SHAPE.default));
        }
        self.allow_keys(node, &[named_texture::ALL]);
        let is_data = self.get(node, named_texture::DATA);
        let shape = self.get(node, named_texture::SHAPE);
        let file = self.keep(node.require(named_texture::FILE))?;
        Some((self.image(file, is_data)?, shape))
    }
}

/// A field's key, which must do as a name in WGSL.
fn identifier(Field { key, key_span, .. }: &Field) -> Result<&str, Diagnostic> {
    let starts_well = key.starts_with(|first: char| first.is_ascii_alphabetic());
    if starts_well && key.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_') {
        return Ok(key);
    }
    Err(Diagnostic::error(key_span, format!("a shader cannot use the name `{key}`"))
        .help("use ASCII letters, digits and `_`, and start with a letter"))
}

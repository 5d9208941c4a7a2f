//! Reads the `[params]` table.

use mote_plugin_api::abi::ParamInfo;
use mote_plugin_api::{Result, Value};

use crate::expression::is_name;
use crate::keys::typed_global;
use crate::node::{Field, Kind, Node};
use crate::reader::Reader;
use crate::{Diagnostic, Global};

const MAX_GLOBALS: usize = 1024;

impl Reader<'_> {
    /// Gives parameters other defaults.
    pub(crate) fn assign_globals(&mut self, values: &[(String, Value)]) -> Result<()> {
        for (name, value) in values {
            let (index, value) =
                Global::assign(&self.globals, self.diagnostics.source(), name, value.clone())?;
            self.globals[index].default = value;
        }
        Ok(())
    }

    pub(crate) fn read_globals(&mut self, table: &Node) {
        let fields = self.keep(table.fields()).unwrap_or_default();
        if let Some(excess) = fields.get(MAX_GLOBALS) {
            let message = format!("a file may have at most {MAX_GLOBALS} parameters");
            self.diagnostics.push(Diagnostic::error(&excess.key_span, message));
        }
        for field in fields.iter().take(MAX_GLOBALS) {
            let global = self.global(field);
            let global = self.keep(global);
            self.globals.extend(global);
        }
    }

    fn global(&mut self, Field { key, key_span, value }: &Field) -> Result<Global, Diagnostic> {
        if !is_name(key) || key == "reference" {
            let help = "use letters, digits and `_`, and none of `item`, `reference`, `true` and `false`";
            return Err(
                Diagnostic::error(key_span, format!("an expression cannot use the name `{key}`")).help(help)
            );
        }
        let (type_name, default) = match &value.kind {
            Kind::Bool(_) => ("bool".to_owned(), value),
            Kind::Number(_) => ("float".to_owned(), value),
            Kind::List(_) => ("vec3".to_owned(), value),
            Kind::Text(text) if text.starts_with('#') => {
                return Ok(Global {
                    name: key.clone(),
                    type_name: "vec3".to_owned(),
                    default: self.rgb(value)?,
                    is_fixed: false,
                });
            }
            Kind::Table(_) => {
                self.allow_keys(value, &[typed_global::ALL]);
                let type_name = value.require(typed_global::TYPE)?;
                let item = self.factory(type_name.text()?, &type_name.span, &["item"])?;
                (item.info().output_type.to_string(), value.require(typed_global::DEFAULT)?)
            }
            _ => {
                return Err(
                    value.expected("a number, three numbers, a colour, or `{ type = \"int\", default = 3 }`")
                );
            }
        };
        // An entity is given by its name, which is looked up when a query starts.
        let default = self.constant(
            default,
            &ParamInfo::of_type(if type_name == "entity" { "text" } else { &type_name }),
        )?;
        Ok(Global { name: key.clone(), type_name, default, is_fixed: false })
    }
}

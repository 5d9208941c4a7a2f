//! The `[params]` table.

use mote_plugin_api::Value;
use mote_plugin_api::abi::ParamInfo;

use crate::Diagnostic;
use crate::expression::is_name;
use crate::node::{Field, Kind, Node};
use crate::reader::Reader;

/// A named value that expressions can use.
#[derive(Clone, Debug)]
pub struct Global {
    /// Its name.
    pub name: String,
    /// The name of its item type.
    pub type_name: String,
    /// Its value unless the caller sets another.
    pub default: Value,
}

impl Reader<'_> {
    pub(crate) fn read_globals(&mut self, table: &Node) {
        for field in self.keep(table.fields()).into_iter().flatten() {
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
            Kind::Table(_) => {
                self.allow_keys(value, &["type", "default"]);
                let type_name = value.require("type", "\"int\"")?;
                let item = self.factory(type_name.text()?, &type_name.span, &["item"])?;
                (item.info().output_type.to_string(), value.require("default", "3")?)
            }
            _ => return Err(value.expected("a number, three numbers, or `{ type = \"int\", default = 3 }`")),
        };
        // An entity is given by its name, which is looked up when a query starts.
        let default = self.constant(
            default,
            &ParamInfo::of_type(if type_name == "entity" { "text" } else { &type_name }),
        )?;
        Ok(Global { name: key.clone(), type_name, default })
    }
}

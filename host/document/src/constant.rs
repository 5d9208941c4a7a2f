//! Reads one value of a parameter's type.

use mote_plugin_api::abi::{ParamInfo, Shape};
use mote_plugin_api::{Param, Value, Vec3};

use crate::node::{Kind, Node};
use crate::reader::Reader;
use crate::{Diagnostic, Span, parse_hex_color, suggestion};

impl Reader<'_> {
    /// The value of a constant or list parameter.
    pub(crate) fn constant_or_list(&mut self, node: &Node, param: &ParamInfo) -> Result<Value, Diagnostic> {
        if param.shape == Shape::List {
            node.list()?.iter().map(|element| self.constant(element, param)).collect()
        } else {
            self.constant(node, param)
        }
    }

    /// A value of `param`'s type and within its range. An expression is computed at once.
    pub(crate) fn constant(&mut self, node: &Node, param: &ParamInfo) -> Result<Value, Diagnostic> {
        let value = match param.type_name.as_str() {
            // A file's path stays text here. Whoever needs its content loads it.
            "text" | "texture" | "material" | "font" | "mesh" | "query" | "file" => node.text()?.into(),
            "choice" => choice(node, param)?,
            "color" => self.color(node)?,
            "curve" => {
                let keys = self.curves(node, "float", 1.0)?.into_iter().flat_map(|curve| curve.keys);
                keys.map(|(x, y)| Value::from_iter([x, y])).collect()
            }
            item_type => self.item(node, item_type)?,
        };
        check_range(&value, param, &node.span)?;
        Ok(value)
    }

    pub(crate) fn float(&mut self, node: &Node) -> Result<f64, Diagnostic> {
        self.constant(node, &ParamInfo::of_type("float"))?
            .number()
            .map_err(|error| Diagnostic::caused_by(&node.span, &error))
    }

    fn item(&mut self, node: &Node, type_name: &str) -> Result<Value, Diagnostic> {
        match (type_name, &node.kind) {
            // Any expression whose result is whole will do for an int.
            ("int", Kind::Text(_)) => whole(self.float(node)?, &node.span),
            (_, Kind::Text(_)) => self.computed(node, type_name),
            ("bool", Kind::Bool(flag)) => Ok((*flag).into()),
            ("bool", _) => Err(node.expected("true or false")),
            ("float", _) => Ok(node.number()?.into()),
            ("int", _) => whole(node.number()?, &node.span),
            ("vec3", Kind::List(axes)) if axes.len() == 3 => {
                axes.iter().map(|axis| self.float(axis)).collect()
            }
            ("vec3", _) => Err(node.expected("three numbers, such as `[0, 0, 1]`")),
            ("entity", _) => Err(node.expected("an expression, such as \"item\"")),
            _ => self.record(node, type_name),
        }
    }

    /// An item of a plugin's own type, as a table of its factory's parameters.
    fn record(&mut self, node: &Node, type_name: &str) -> Result<Value, Diagnostic> {
        let item = self.factory(type_name, &node.span, &["item"])?;
        let fields = self.match_keys(node, &item, &[])?;
        let entries = item.params().iter().zip(fields).map(|(param, field)| {
            let value = match field {
                Some(field) => self.constant(field, param)?,
                None => default_of(param, &node.span)?,
            };
            Ok((param.name.as_str(), value))
        });
        Ok(Value::record(entries.collect::<Result<Vec<_>, _>>()?))
    }

    /// A value whose type another file decides: the type is inferred from how the value is written.
    pub(crate) fn untyped(&mut self, node: &Node) -> Option<Value> {
        let value = match &node.kind {
            Kind::Text(text) if text.starts_with('#') => self.rgb(node),
            Kind::Text(_) => (self.computed(node, "vec3"))
                .or_else(|_| self.computed(node, "float"))
                .or_else(|error| self.computed(node, "bool").map_err(|_| error)),
            Kind::Bool(flag) => Ok((*flag).into()),
            Kind::List(_) => self.constant(node, &Vec3::info()),
            _ => self.float(node).map(Value::from),
        };
        self.keep(value)
    }

    /// A colour as a vec3, in linear light.
    pub(crate) fn rgb(&mut self, node: &Node) -> Result<Value, Diagnostic> {
        match self.color(node)?.numbers()[..] {
            [red, green, blue, 1.0] => Ok(Value::from_iter([red, green, blue])),
            _ => Err(Diagnostic::error(&node.span, "a colour here is a vec3, and has no alpha")
                .help("write \"#rrggbb\", and give opacity a parameter of its own")),
        }
    }

    fn color(&mut self, node: &Node) -> Result<Value, Diagnostic> {
        let forms = "\"#rrggbb\", \"#rrggbbaa\", `[r, g, b, a]` or a vec3 expression";
        match &node.kind {
            Kind::Text(text) if !text.starts_with('#') && self.expression(node, "vec3").is_ok() => {
                Ok(self.computed(node, "vec3")?.numbers().into_iter().chain([1.0]).collect())
            }
            Kind::Text(text) => parse_hex_color(text).map(Value::from_iter).ok_or_else(|| {
                Diagnostic::error(&node.span, format!("`{text}` is no colour")).help(format!("write {forms}"))
            }),
            Kind::List(channels) if matches!(channels.len(), 3 | 4) => {
                let mut color = [1.0; 4];
                for (slot, channel) in color.iter_mut().zip(channels) {
                    *slot = self.float(channel)?;
                }
                if !(0.0..=1.0).contains(&color[3]) {
                    return Err(Diagnostic::error(&channels[3].span, "alpha must be from 0 to 1"));
                }
                Ok(Value::from_iter(color))
            }
            _ => Err(node.expected(forms)),
        }
    }
}

/// The value of a parameter that was left out of the table at `span`.
pub(crate) fn default_of(param: &ParamInfo, span: &Span) -> Result<Value, Diagnostic> {
    param.default.clone().into_option().ok_or_else(|| {
        let help = format!("add this {}: {}", param.type_name, param.description);
        Diagnostic::error(span, format!("`{}` is missing", param.name)).help(help)
    })
}

fn whole(number: f64, span: &Span) -> Result<Value, Diagnostic> {
    if number == f64::from(number as i32) {
        return Ok(number.into());
    }
    Err(Diagnostic::error(span, format!("expected a whole number within ±2,147,483,647, found {number}")))
}

fn choice(node: &Node, param: &ParamInfo) -> Result<Value, Diagnostic> {
    let text = node.text()?.trim();
    let names = || param.choices.iter().map(|choice| choice.name.as_str());
    names().find(|name| name.eq_ignore_ascii_case(text)).map(Value::from).ok_or_else(|| {
        Diagnostic::error(&node.span, format!("`{}` cannot be `{text}`", param.name))
            .help(suggestion(text, names()))
    })
}

pub(crate) fn check_range(value: &Value, param: &ParamInfo, span: &Span) -> Result<(), Diagnostic> {
    let name = if param.name.is_empty() { "this".to_owned() } else { format!("`{}`", param.name) };
    for number in value.numbers() {
        let rule = if !number.is_finite() {
            "a finite number".to_owned()
        } else if number < param.min {
            format!("at least {}", param.min)
        } else if number > param.max {
            format!("at most {}", param.max)
        } else {
            continue;
        };
        return Err(Diagnostic::error(span, format!("{name} must be {rule}, but is {number}")));
    }
    Ok(())
}

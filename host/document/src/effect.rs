//! `*.effect.toml`.

use std::collections::HashSet;

use mote_kernel::Hub;
use mote_plugin_api::Value;
use mote_plugin_api::abi::{ParamInfo, Shape};

use crate::constant::default_of;
use crate::node::Node;
use crate::reader::Reader;
use crate::variation::{can_vary, steady};
use crate::{Channel, Diagnostic, Diagnostics, Invocation, Span};

const DEFAULT_STEP: f64 = 1.0 / 60.0;
const MAX_COMPONENTS: usize = 1024;
const MAX_FEATURES: usize = 256;

/// An effect whose features have all been found, and given checked arguments.
#[derive(Clone, Debug)]
pub struct Effect {
    /// The length of a step, in seconds.
    pub step: f64,
    /// How long its emitters run, in seconds; for ever if `None`.
    pub duration: Option<f64>,
    /// Its components, in file order.
    pub components: Vec<Component>,
    /// The textures that it names, and where.
    pub textures: Vec<(String, Span)>,
}

/// One population of particles.
#[derive(Clone, Debug)]
pub struct Component {
    /// Its name, which is unique in the effect.
    pub name: String,
    /// Where it is named.
    pub span: Span,
    /// Its particle and render features, in file order.
    pub features: Vec<Feature>,
}

/// One entry of a component's `features`.
pub type Feature = Invocation<Argument>;

/// What a feature is given for one parameter.
#[derive(Clone, Debug)]
pub enum Argument {
    /// The value of a constant parameter.
    Constant(Value),
    /// The numbers of a varying parameter.
    Varying(Vec<Channel>),
    /// The words of a varying parameter whose type has no spread or curves.
    Fixed(Vec<u32>),
}

impl Feature {
    /// The arguments as the feature's factory takes them.
    pub fn values(&self) -> Vec<Value> {
        let value = |(index, argument): (usize, &Argument)| match argument {
            Argument::Constant(value) => value.clone(),
            Argument::Varying(_) | Argument::Fixed(_) => Value::Number(index as f64),
        };
        self.arguments.iter().enumerate().map(value).collect()
    }
}

impl Effect {
    /// Reads the file that `diagnostics` is about. After an error, the result holds only what could be
    /// read, and is good for finding more errors.
    pub fn read(hub: &Hub, diagnostics: &mut Diagnostics) -> Option<Self> {
        let (mut reader, root) = Reader::open(hub, diagnostics, &["component", "step", "duration"])?;
        let mut seconds = |key: &str, min, max| {
            let param = ParamInfo { name: key.into(), min, max, ..ParamInfo::of_type("float") };
            let value = reader.constant(root.get(key)?, &param);
            reader.keep(value)?.number().ok()
        };
        let step = seconds("step", 1e-4, 1.0).unwrap_or(DEFAULT_STEP);
        let duration = seconds("duration", 1e-6, 1e9);

        let none =
            || Diagnostic::error(&root.span, "this effect has no components").help("add a `[[component]]`");
        let nodes = reader.keep(
            root.get("component").ok_or_else(none).and_then(|list| list.tables("component", MAX_COMPONENTS)),
        )?;
        let components: Vec<_> = nodes.iter().filter_map(|node| reader.component(node)).collect();
        let mut names = HashSet::new();
        for component in components.iter().filter(|component| !names.insert(&component.name)) {
            let message = format!("there is a component named `{}` already", component.name);
            reader.diagnostics.push(Diagnostic::error(&component.span, message).help("rename one of them"));
        }
        Some(Self { step, duration, components, textures: reader.textures })
    }
}

impl Reader<'_> {
    fn component(&mut self, table: &Node) -> Option<Component> {
        self.keep(table.fields())?;
        self.allow_keys(table, &["name", "features"]);
        let name =
            self.keep(table.require("name", "\"sparks\"").and_then(|name| Ok((name.text()?, &name.span))));
        let list = self.keep(table.require("features", "[{ type = \"SpawnRate\" }]"))?;
        self.keep(list.tables("component.features", MAX_FEATURES))?;
        let kinds = ["particle-feature", "render-feature"];
        let features =
            self.each(list, |reader, node| reader.invocation(node, &kinds, &[], Self::argument))?;
        let (name, span) = name?;
        Some(Component { name: name.to_owned(), span: span.clone(), features })
    }

    fn argument(&mut self, param: &ParamInfo, node: Result<&Node, &Span>) -> Result<Argument, Diagnostic> {
        let varies = matches!(param.shape, Shape::Varying | Shape::PerEmitter);
        let (value, span) = match node {
            Ok(node) if varies && can_vary(param) => {
                return Ok(Argument::Varying(self.variation(node, param)?));
            }
            Ok(node) => (self.constant_or_list(node, param)?, &node.span),
            Err(span) => (default_of(param, span)?, span),
        };
        if !varies {
            Ok(Argument::Constant(value))
        } else if can_vary(param) {
            Ok(Argument::Varying(steady(&value, param)))
        } else {
            let words =
                self.library.item_type(&param.type_name).and_then(|item_type| item_type.literal(&value));
            words.map(Argument::Fixed).map_err(|error| Diagnostic::caused_by(span, &error))
        }
    }
}

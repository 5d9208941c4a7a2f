//! One entry of a component's `features`.

use std::fmt;
use std::sync::Arc;

use mote_kernel::Hub;
use mote_plugin_api::abi::{ParamInfo, Shape};
use mote_plugin_api::world::World;
use mote_plugin_api::{Result, Value, Vec3};

use crate::constant::default_of;
use crate::keys::effect::{FEATURE_KINDS, feature};
use crate::node::Node;
use crate::reader::Reader;
use crate::variation::{can_vary, constant_channels};
use crate::{Channel, Diagnostic, Diagnostics, Expression, Global, Invocation, Span};

/// A particle or render feature, with its arguments.
pub type Feature = Invocation<Argument>;

/// What a feature is given for one parameter.
#[derive(Clone, Debug)]
pub enum Argument {
    /// The value of a constant parameter; or none, for any parameter that may be left out and was.
    Constant(Value),
    /// The numbers of a varying parameter.
    Varying(Vec<Channel>),
    /// The words of a varying parameter whose type has no spread or curves.
    Fixed(Vec<u32>),
    /// A constant that each emitter has its own value of, such as a query's results.
    Local(LocalValue),
}

/// All that a [`LocalValue`] may depend on.
pub struct Site<'a> {
    /// The level.
    pub world: &'a Arc<dyn World>,
    /// Where the emitter is.
    pub position: Vec3,
    /// The emitter's seed.
    pub seed: u64,
    /// The effect's parameters, with the emitter's values.
    pub parameters: Vec<(&'a str, &'a Value)>,
    /// The mesh that the emitter is attached to.
    pub mesh: Option<&'a Value>,
}

type FindValue = dyn Fn(&Site<'_>) -> Result<Value> + Send + Sync;

/// Finds an argument for one emitter.
#[derive(Clone)]
pub struct LocalValue(pub Arc<FindValue>);

impl fmt::Debug for LocalValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value for each emitter")
    }
}

impl Feature {
    /// Reads the text that `diagnostics` is about as `feature = { … }`, for an effect with these `globals`.
    /// The feature is returned with its own formulas.
    pub fn read(
        hub: &Hub,
        globals: &[Global],
        diagnostics: &mut Diagnostics,
    ) -> Option<(Self, Vec<Expression>)> {
        let node = Node::parse_value(diagnostics.source().text());
        let node = diagnostics.keep(node)?;
        let mut reader = Reader::new(hub, diagnostics);
        reader.globals = globals.to_vec();
        Some((reader.feature(&node)?, reader.formulas.expressions))
    }

    /// The arguments as the feature's factory takes them. Without a site, local ones are left out.
    pub fn values(&self, site: Option<&Site<'_>>) -> Result<Vec<Value>> {
        let value = |(index, argument): (usize, &Argument)| match argument {
            Argument::Constant(value) => Ok(value.clone()),
            Argument::Varying(_) | Argument::Fixed(_) => Ok(Value::Number(index as f64)),
            Argument::Local(LocalValue(find)) => (site.map_or(Ok(Value::None), |site| find(site)))
                .map_err(|error| error.at_parameter(&self.factory.params()[index].name)),
        };
        self.arguments.iter().enumerate().map(value).collect()
    }

    /// The feature's varying arguments, each with its index.
    pub fn varying(&self) -> impl Iterator<Item = (usize, &[Channel])> {
        self.arguments.iter().enumerate().filter_map(|(index, argument)| match argument {
            Argument::Varying(channels) => Some((index, channels.as_slice())),
            _ => None,
        })
    }

    /// The textures that the feature names, each with its span.
    pub fn textures(&self) -> impl Iterator<Item = (&str, &Span)> {
        let arguments = self.factory.params().iter().zip(&self.arguments).zip(&self.argument_spans);
        arguments.filter(|((param, _), _)| param.type_name == "texture").flat_map(|((_, argument), span)| {
            let values = match argument {
                Argument::Constant(value) => value.list().unwrap_or(std::slice::from_ref(value)),
                _ => &[],
            };
            values.iter().filter_map(move |value| Some((value.text().ok()?, span)))
        })
    }
}

impl Reader<'_> {
    pub(super) fn feature(&mut self, node: &Node) -> Option<Feature> {
        self.invocation(node, FEATURE_KINDS, feature::ALL, Self::argument)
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
        if !varies || value == Value::None {
            Ok(Argument::Constant(value))
        } else if can_vary(param) {
            Ok(Argument::Varying(constant_channels(&value, param)))
        } else {
            let words =
                self.library.item_type(&param.type_name).and_then(|item_type| item_type.literal(&value));
            words.map(Argument::Fixed).map_err(|error| Diagnostic::caused_by(span, &error))
        }
    }
}

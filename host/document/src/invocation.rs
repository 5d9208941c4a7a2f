//! A table that names a factory and gives its arguments.

use mote_kernel::Factory;
use mote_plugin_api::Error;
use mote_plugin_api::abi::ParamInfo;

use crate::keys::{FACTORY_TYPE, Group};
use crate::node::Node;
use crate::reader::{Reader, short_name};
use crate::{Diagnostic, Span, suggestion};

/// A factory, with an argument of type `A` for each of its parameters.
#[derive(Clone, Debug)]
pub struct Invocation<A> {
    /// The factory.
    pub factory: Factory,
    /// The arguments, in the order of the parameters.
    pub arguments: Vec<A>,
    /// The span of the factory's name.
    pub span: Span,
    /// The span of each argument; or `span`, for one that is left out.
    pub argument_spans: Vec<Span>,
}

impl<A> Invocation<A> {
    /// Where an error from the factory belongs: at the parameter that it blames, or else at the factory's name.
    pub fn place(&self, error: &Error) -> &Span {
        let index =
            self.factory.params().iter().position(|param| Some(param.name.as_str()) == error.parameter());
        index.map_or(&self.span, |index| &self.argument_spans[index])
    }

    /// An error from the factory, in its [place](Self::place).
    pub fn diagnose(&self, error: Error) -> Diagnostic {
        Diagnostic::caused_by(self.place(&error), &self.factory.blame(error))
    }
}

impl Reader<'_> {
    /// Reads `{ type = "…", … }`. `argument` gets each parameter's value, or the place where it is missing.
    pub(crate) fn invocation<A>(
        &mut self,
        table: &Node,
        kinds: &[&str],
        own_keys: Group,
        mut argument: impl FnMut(&mut Self, &ParamInfo, Result<&Node, &Span>) -> Result<A, Diagnostic>,
    ) -> Option<Invocation<A>> {
        let name = self.keep(table.require(FACTORY_TYPE))?;
        let factory = self.keep(name.text().and_then(|text| self.factory(text, &name.span, kinds)))?;
        let other_keys: Vec<_> = own_keys.iter().map(|key| key.name()).chain([FACTORY_TYPE.name]).collect();
        let nodes = self.match_keys(table, &factory, &other_keys);
        let nodes = self.keep(nodes)?;
        let arguments: Vec<_> = (factory.params().iter().zip(&nodes))
            .map(|(param, node)| {
                let value = argument(self, param, node.ok_or(&name.span));
                self.keep(value)
            })
            .collect();
        let argument_spans = nodes.iter().map(|node| node.unwrap_or(name).span.clone()).collect();
        let arguments = arguments.into_iter().collect::<Option<_>>()?;
        Some(Invocation { factory, arguments, span: name.span.clone(), argument_spans })
    }

    /// The value that `table` has for each parameter, under its name or its id.
    pub(crate) fn match_keys<'n>(
        &mut self,
        table: &'n Node,
        factory: &Factory,
        other_keys: &[&str],
    ) -> Result<Vec<Option<&'n Node>>, Diagnostic> {
        let params = factory.params();
        let mut nodes = vec![None; params.len()];
        for field in table.fields()?.iter().filter(|field| !other_keys.contains(&field.key.as_str())) {
            let key = field.key.as_str();
            match params.iter().position(|param| param.name == key || param.id() == key) {
                Some(index) if nodes[index].is_none() => nodes[index] = Some(&field.value),
                Some(index) => {
                    let message = format!("`{}` is given twice: by name and by id", params[index].name);
                    self.diagnostics.push(Diagnostic::error(&field.key_span, message).help("remove one"));
                }
                None => {
                    let message = format!("`{}` has no parameter `{key}`", short_name(factory.name()));
                    let others = other_keys.iter().copied().filter(|&other| other != FACTORY_TYPE.name);
                    let known = params.iter().map(|param| param.name.as_str()).chain(others);
                    self.diagnostics
                        .push(Diagnostic::error(&field.key_span, message).help(suggestion(key, known)));
                }
            }
        }
        Ok(nodes)
    }
}

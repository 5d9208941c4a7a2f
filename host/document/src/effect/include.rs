//! A component's `include`: another effect, used as a library entry.

use std::mem::swap;
use std::sync::Arc;

use super::EffectBuilder;
use crate::keys::effect::{self as keys, component, timing};
use crate::link::Link;
use crate::node::Node;
use crate::reader::Reader;
use crate::{Diagnostic, Diagnostics, Expression, FileKind, Global, suggestion};

const INCLUDE: Link = Link { key: component::INCLUDE.name, plural: "includes", kind: FileKind::Effect };

impl Reader<'_> {
    /// Adds the components of the effect that `table` includes, if any, as children of the one with this index.
    pub(super) fn include(&mut self, table: &Node, index: usize, builder: &mut EffectBuilder) {
        let Some(file) = table.get(INCLUDE.key) else {
            if let Some(params) = table.get(component::PARAMS) {
                let error =
                    Diagnostic::error(&params.span, "a component has `params` only for what it includes");
                self.diagnostics.push(error.help("the effect's own go under `[params]`"));
            }
            return;
        };
        let source = INCLUDE.follow(self.diagnostics.source(), file, &builder.open_files);
        let Some(source) = self.keep(source) else { return };
        builder.open_files.push(source.location().clone());
        let mut diagnostics = Diagnostics::new(Arc::new(source));
        if let Some((mut inner, root)) = Reader::open(self.hub, &mut diagnostics, keys::FILE) {
            let has_own_step =
                root.get(timing::STEP).is_some() && inner.get(&root, timing::STEP) != builder.step;
            if has_own_step || root.get(timing::WARM_START).is_some() {
                let message =
                    "an included effect takes the `step` and `warm_start` of the one that includes it";
                self.diagnostics
                    .push(Diagnostic::warning(&file.span, message).help("set them at the top of this file"));
            }
            inner.scope = Some(self.scope_for(&inner.globals, table.get(component::PARAMS), file));
            // Its expressions are now in terms of this effect's parameters, and its formulas are this effect's.
            swap(&mut self.globals, &mut inner.globals);
            swap(&mut self.formulas, &mut inner.formulas);
            inner.components(&root, Some(index), builder);
            swap(&mut self.globals, &mut inner.globals);
            swap(&mut self.formulas, &mut inner.formulas);
        }
        builder.open_files.pop();
        self.diagnostics.absorb(diagnostics);
    }

    /// An expression for each of an included effect's `globals`: the one in `params`, or else its default.
    fn scope_for(
        &mut self,
        globals: &[Global],
        params: Option<&Node>,
        file: &Node,
    ) -> Vec<(String, Expression)> {
        for field in params.and_then(|params| self.keep(params.fields())).into_iter().flatten() {
            if globals.iter().all(|global| global.name != field.key) {
                let error = Diagnostic::error(
                    &field.key_span,
                    format!("the included effect has no parameter `{}`", field.key),
                );
                self.diagnostics
                    .push(error.help(suggestion(&field.key, globals.iter().map(|global| &global.name))));
            }
        }
        let mut scope = Vec::new();
        for Global { name, type_name, default, .. } in globals {
            let given =
                params.and_then(|params| params.get(name)).map(|node| self.any_expression(node, type_name));
            let expression = given.and_then(|given| self.keep(given)).or_else(|| {
                let literal = self.literal(type_name, default);
                self.keep(literal.map_err(|error| Diagnostic::caused_by(&file.span, &error)))
            });
            scope.extend(expression.map(|expression| (name.clone(), expression)));
        }
        scope
    }
}

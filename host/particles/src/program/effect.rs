//! A compiled effect.

use std::sync::Arc;

use mote_document::{Expression, Global, SourceFile};
use mote_plugin_api::{Error, Result, Value};

use super::component::Program;

/// A compiled effect. It never changes, and any number of simulations can share it.
#[derive(Clone)]
pub struct EffectProgram {
    pub(crate) source: Arc<SourceFile>,
    pub(crate) step: f64,
    pub(crate) warm_start: f64,
    /// The seconds after which everything happens again, in a variant that is made to repeat.
    pub(crate) period: Option<f64>,
    pub(super) globals: Arc<[Global]>,
    /// The file's formulas, and then those of features that code has added.
    pub(super) formulas: Vec<Expression>,
    pub(super) own_formulas: usize,
    pub(super) components: Vec<Arc<Program>>,
    /// The indices of the components, with every parent before its children.
    pub(crate) update_order: Arc<[usize]>,
}

impl EffectProgram {
    /// The components, in file order.
    pub fn components(&self) -> &[Arc<Program>] {
        &self.components
    }

    /// The effect's `[params]`.
    pub fn globals(&self) -> &[Global] {
        &self.globals
    }

    /// Whether a feature asks about the level.
    pub fn uses_world(&self) -> bool {
        self.components
            .iter()
            .flat_map(|program| program.active())
            .any(|(_, feature)| feature.plan.uses_world)
    }

    /// Whether a component spawns on demand.
    pub fn takes_requests(&self) -> bool {
        self.components.iter().any(|program| program.rules.on_demand.is_some())
    }

    /// The surface types that children wait for, and that no deflector of their parents has.
    pub fn level_surfaces(&self) -> impl Iterator<Item = &str> {
        self.components.iter().filter_map(|child| Some((child, self.parent(child)?))).flat_map(
            |(child, parent)| {
                let surfaces = child.rules.triggers.iter().filter_map(|trigger| trigger.surface.as_deref());
                surfaces.filter(|&name| {
                    parent.active().all(|(_, feature)| feature.surface.as_deref() != Some(name))
                })
            },
        )
    }

    pub(crate) fn parent(&self, child: &Program) -> Option<&Program> {
        child.component().parent.map(|parent| &*self.components[parent])
    }

    pub(crate) fn defaults(&self) -> Vec<Value> {
        self.globals.iter().map(|global| global.default.clone()).collect()
    }

    /// The values of all formulas, for these values of the parameters.
    pub(crate) fn results(&self, parameters: &[Value]) -> Result<Vec<f64>> {
        let mut results = Vec::new();
        for formula in &self.formulas {
            results.extend(formula.value(parameters)?.numbers());
        }
        if !results.iter().all(|number| number.is_finite()) {
            return Err(Error::invalid_input("with these parameters, an expression has no finite result"));
        }
        Ok(results)
    }
}

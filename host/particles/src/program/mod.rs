//! Compiles an effect: asks each feature for its plan, and lays out the columns that they need.

mod component;
mod drawn;
mod endings;
pub(crate) mod layout;
mod lints;
mod own_passes;
mod periodic;
mod planned;
mod rules;
mod variants;

use std::sync::Arc;

pub use component::Program;
pub(crate) use component::{KnownColumns, Pass, Phase, SpawnCall};
pub use drawn::{Amount, ParameterChannel};
use mote_document::remedy::Remedy;
use mote_document::{Component, Diagnostic, Diagnostics, Effect, Expression, Global, Role, SourceFile};
use mote_plugin_api::abi::QueryContext;
use mote_plugin_api::world::{Hit, Point, World};
use mote_plugin_api::{Error, Result, Value};
pub(crate) use planned::Planned;
pub use planned::check_bindings;
pub(crate) use rules::{Cause, Dial, Occasion, Rules, Trigger};
pub use variants::{ExtraFeature, FeatureId};

/// A compiled effect. It never changes, and any number of simulations can share it.
#[derive(Clone)]
pub struct EffectProgram {
    pub(crate) source: Arc<SourceFile>,
    pub(crate) step: f64,
    pub(crate) warm_start: f64,
    /// The seconds after which everything happens again, in a variant that is made to repeat.
    pub(crate) period: Option<f64>,
    globals: Arc<[Global]>,
    /// Those of the file, and then those of features that code has added.
    formulas: Vec<Expression>,
    own_formulas: usize,
    components: Vec<Arc<Program>>,
    /// The indices of the components, with every parent before its children.
    pub(crate) lineage: Arc<[usize]>,
}

/// The world of an effect that runs in none: particles hit nothing, and any other question is an error.
pub struct NoLevel;

impl World for NoLevel {
    fn lacks(&self, what: &str, _: &str) -> Error {
        Error::not_found(format!("this needs a level's {what}; {}", Remedy::GiveLevel))
    }

    /// A query that tests sight in no level is a mistake, and should not pass every item.
    fn blocked(&self, _: &[Point], _: &[Point]) -> Result<Vec<bool>> {
        Err(self.lacks("geometry", "blocked"))
    }

    fn cast(&self, from: &[Point], _: &[Point], _: &[f32]) -> Result<Vec<Option<Hit>>> {
        Ok(vec![None; from.len()])
    }
}

impl EffectProgram {
    /// Compiles `effect`, or reports why not. Warnings are reported either way.
    pub fn compile(effect: &Effect, diagnostics: &mut Diagnostics) -> Option<Self> {
        let world = QueryContext::new(Arc::new(NoLevel));
        let compile = |(index, component): (usize, &Component)| {
            diagnostics.within(&component.source, |diagnostics| {
                compile_component(component, index, &world, diagnostics)
            })
        };
        let components: Vec<_> = effect.components.iter().enumerate().map(compile).collect();
        let mut components = components.into_iter().collect::<Option<Vec<_>>>()?;
        for child in 0..components.len() {
            listen(&mut components, child);
        }
        let depth = |&index: &usize| {
            std::iter::successors(Some(index), |&index| effect.components[index].parent).count()
        };
        let mut lineage: Vec<_> = (0..components.len()).collect();
        lineage.sort_by_cached_key(depth);

        let program = Self {
            source: effect.source.clone(),
            step: effect.step,
            warm_start: effect.warm_start,
            period: None,
            globals: effect.globals.as_slice().into(),
            formulas: effect.formulas.clone(),
            own_formulas: effect.formulas.len(),
            components: components.into_iter().map(Arc::new).collect(),
            lineage: lineage.into(),
        };
        let results = program.results(&program.defaults());
        let results = diagnostics.keep(results.map_err(|error| Diagnostic::caused_by(&(0..0), &error)))?;
        lints::check(&program, &results, diagnostics);
        Some(program)
    }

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

    /// The numbers of all formulas, for these values of the parameters.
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

fn compile_component(
    component: &Component,
    index: usize,
    world: &QueryContext,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let features = &component.features;
    let planned: Vec<_> = (features.iter().enumerate())
        .map(|(index, feature)| {
            diagnostics.keep(
                Planned::new(feature, features[..index].iter(), world)
                    .map_err(|error| feature.diagnose(error)),
            )
        })
        .collect();
    // A component with a mistake still takes its place in the tree, so that the others can be checked.
    let role = if planned.iter().all(Option::is_some) { component.role } else { Role::Broken };
    let program = Program::assemble(
        Arc::new(Component { role, ..component.clone() }),
        index,
        planned,
        layout::Layout::new(),
        world,
    );
    diagnostics.keep(program.map_err(|(feature, error)| match feature {
        Some(index) => features[index].diagnose(error),
        None => Diagnostic::caused_by(&component.span, &error),
    }))
}

/// Has the parent of the component with this index report what that needs.
fn listen(components: &mut [Program], child: usize) {
    let Some(parent) = components[child].component().parent else { return };
    let [births, whereabouts, deaths, collisions, pulses] =
        [Cause::Birth, Cause::Life, Cause::Death, Cause::Collision, Cause::Pulse]
            .map(|cause| components[child].rules.has_trigger(cause));
    let is_attached = components[child].starts_by_itself();
    let audience = &mut components[parent].audience;
    audience.births |= births | whereabouts;
    audience.whereabouts |= whereabouts;
    audience.deaths |= deaths;
    audience.collisions |= collisions;
    audience.pulses |= pulses | is_attached;
}

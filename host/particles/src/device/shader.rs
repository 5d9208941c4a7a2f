//! Composes a component's shaders from its features' WGSL.

use mote_plugin_api::abi::{Binding, DrawPlan, GpuKernel, Source, Stage};
use mote_plugin_api::collision::CONTACT;
use mote_plugin_api::{Element, Error, Result};

use super::step_inputs::{DRAW_RANK, birth};
use super::values::{WgslType, literal};
use crate::program::layout::{scratch, stored};
use crate::program::{Pass, Phase, can_draw};
use crate::step::MAX_CONTACTS;
use crate::{Inputs, Program};

const SHARED: &str = concat!(
    include_str!("../../../../shaders/simulation/library.wgsl"),
    include_str!("../../../../shaders/simulation/particle.wgsl")
);
const STEP: &str = include_str!("../../../../shaders/simulation/step.wgsl");
const RECORD: &str = include_str!("../../../../shaders/simulation/record.wgsl");

/// A compute shader, whose entry point is `main`.
pub struct Shader {
    /// The source text. The features' sources come first, so that errors name their lines.
    pub wgsl: String,
    /// The content of the shader's array `data`.
    pub data: Vec<f32>,
    /// The number of words in a particle.
    pub stride: usize,
    /// Whether the shader needs the depth buffer.
    pub reads_depth: bool,
}

struct Composer<'a> {
    program: &'a Program,
    sources: Vec<&'static str>,
    /// The generated functions that sample varying values.
    functions: Vec<String>,
    data: Vec<f32>,
}

impl Program {
    /// The shader that takes a step.
    pub fn step_shader(&self) -> Result<Shader> {
        self.gpu_obstacle().map_or(Ok(()), |reason| {
            Err(Error::invalid_input(format!("it cannot run on the GPU, since {reason}")))
        })?;
        let mut composer = Composer::new(self);
        let store: String = (0..self.layout.stored_columns())
            .map(|column| format!("survivors.words[first + {column}u] = p{column};\n"))
            .collect();
        let own = [
            composer.give_birth(),
            composer.update(),
            format!("fn store(first: u32) {{\n{store}}}\nconst BIRTH_WORDS = {}u;\n{STEP}", birth::WORDS),
        ];
        Ok(composer.finish(&own.concat()))
    }

    /// The shader that makes the records of the render feature with this index, if it has WGSL for that.
    /// The columns of `varying` follow each record, four to a vector.
    pub fn record_shader(
        &self,
        feature: usize,
        plan: &DrawPlan,
        inputs: &Inputs,
        varying: &Inputs,
    ) -> Option<Shader> {
        let (mut composer, kernel) =
            (Composer::new(self), plan.gpu.as_ref().into_option().filter(|_| can_draw(plan))?);
        let (arguments, ..) = composer.arguments(kernel, &plan.bindings, inputs, Some(feature));
        let words = composer.words(varying);
        let append: String = (words.iter().enumerate())
            .map(|(index, word)| {
                format!("records.vectors[first + {}u][{}] = float({word});\n", index / 4, index % 4)
            })
            .collect();
        let (own_vectors, vectors) =
            (plan.record_vectors, plan.record_vectors as usize + words.len().div_ceil(4));
        let own = format!(
            "fn record(view: View) -> Record {{\n{}{}return {}(view, {arguments});\n}}
             fn append_varying(first: u32) {{\n{append}}}
             const OWN_VECTORS = {own_vectors}u; const VECTORS = {vectors}u; const MOTE_DRAW_RANK = {DRAW_RANK}u;\n{RECORD}",
            resets(&self.update),
            composer.age(),
            kernel.function,
        );
        Some(composer.finish(&own))
    }
}

fn resets(phase: &Phase) -> String {
    phase.resets.iter().map(|(column, word)| format!("s{column} = {word}u;\n")).collect()
}

impl<'a> Composer<'a> {
    fn new(program: &'a Program) -> Self {
        Self { program, sources: Vec::new(), functions: Vec::new(), data: Vec::new() }
    }

    fn finish(self, own: &str) -> Shader {
        let (layout, stride) = (&self.program.layout, self.program.layout.stored_columns());
        let scratch = [scratch::AGE, scratch::LIFE, scratch::DELTA]
            .into_iter()
            .chain(scratch::FIXED..layout.scratch_columns);
        let names =
            (0..stride).map(|column| format!("p{column}")).chain(scratch.map(|column| format!("s{column}")));
        let variables: String = names.map(|name| format!("var<private> {name}: u32;\n")).collect();
        let load: String =
            (0..stride).map(|column| format!("p{column} = old.words[first + {column}u];\n")).collect();
        let load =
            format!("fn load(first: u32) {{\n{load}row = p{};\nrow_before = row;\n}}\n", stored::SOURCE);
        let wgsl = [&self.sources.join("\n"), "\n", SHARED, &variables, &self.functions.concat(), &load, own]
            .concat();
        Shader { wgsl, data: self.data, stride, reads_depth: self.program.reads_depth() }
    }

    fn give_birth(&mut self) -> String {
        let (program, known) = (self.program, self.program.columns);
        let initials = (stored::FIXED..)
            .zip(&program.layout.stored_initials)
            .map(|(column, word)| format!("p{column} = {word}u;\n"));
        let copies = [
            (Some(stored::BIRTH_OFFSET), birth::OFFSET),
            (Some(stored::KEY), birth::KEY),
            (Some(stored::SOURCE), birth::SOURCE),
            (Some(stored::ID), birth::ID),
            (known.order, birth::ORDER),
            (known.strand, birth::STRAND),
            (known.emitter_life, birth::EMITTER_LIFE),
        ];
        let copies = copies.into_iter().filter_map(|(column, word)| {
            Some(format!("p{} = mote_inputs.words[first + {word}u];\n", column?))
        });
        format!(
            "fn give_birth(first: u32) {{\n{}p{} = mote_inputs.step_index;\nrow = mote_inputs.words[first + {}u];\nrow_before = row;\n{}{}row = p{};\n}}\n",
            initials.chain(copies).collect::<String>(),
            stored::BIRTH_STEP,
            birth::ROW,
            resets(&program.birth),
            self.calls(&program.birth.passes),
            stored::SOURCE
        )
    }

    /// Statements that set `age`, and the columns of age and life.
    fn age(&self) -> String {
        let life = self
            .program
            .columns
            .lifetime
            .map_or("0.0".to_owned(), |column| format!("min(age / max(float(p{column}), 1e-30), 1.0)"));
        let age = format!("let age = age_of(p{}, float(p{}));\n", stored::BIRTH_STEP, stored::BIRTH_OFFSET);
        format!(
            "{age}s{} = bitcast<u32>(age);\ns{} = bitcast<u32>(f32({life}));\n",
            scratch::AGE,
            scratch::LIFE
        )
    }

    /// The WGSL function that updates one particle, and returns whether it lives on.
    fn update(&mut self) -> String {
        let (update, known) = (&self.program.update, self.program.columns);
        let mut body = resets(update) + &self.age();
        body.extend(
            known.lifetime.map(|column| format!("if is_dead(age, float(p{column})) {{ return false; }}\n")),
        );
        body += &format!("s{} = bitcast<u32>(select(mote_inputs.delta, age, is_newborn));\n", scratch::DELTA);
        body += &self.calls(update.stages(Stage::Carry, Stage::Constrain));
        if let Some((leg, contact)) = known.leg.zip(known.contact) {
            let clear: String = (contact..)
                .zip(CONTACT.initial().to_words())
                .map(|(column, word)| format!("s{column} = {word}u;\n"))
                .collect();
            let wait: String =
                (0..3).map(|axis| format!("p{} = s{};\n", stored::POSITION + axis, leg + axis)).collect();
            body += &format!(
                "for (var contacts = 0u; contacts <= {MAX_CONTACTS}u; contacts++) {{\n{clear}{}if s{contact} == NOTHING {{ break; }}\nif contacts == {MAX_CONTACTS}u {{\n{wait}break; }}\n{}}}\n",
                self.calls(update.stages(Stage::Collide, Stage::Collide)),
                self.calls(update.stages(Stage::Respond, Stage::Respond))
            );
        }
        body += &self.calls(update.stages(Stage::Appearance, Stage::Appearance));
        let lives = known.lifetime.map_or("true".to_owned(), |column| format!("age < float(p{column})"));
        format!("fn mote_update(is_newborn: bool) -> bool {{\n{body}return {lives};\n}}\n")
    }

    fn calls(&mut self, passes: &[Pass]) -> String {
        let call = |Pass { owner, inputs, plan, index, .. }: &Pass| {
            let pass = &plan.passes[*index];
            let kernel = pass.gpu.as_ref().into_option()?;
            let (arguments, before, after) =
                self.arguments(kernel, &pass.bindings, inputs, owner.as_ref().map(|&(feature, _)| feature));
            Some(format!("{{\n{before}{}({arguments});\n{after}}}\n", kernel.function))
        };
        passes.iter().filter_map(call).collect()
    }

    /// An expression for each column.
    fn words(&mut self, inputs: &Inputs) -> Vec<String> {
        inputs.wgsl(|body| {
            let name = format!("varying_{}", self.functions.len());
            self.functions.push(format!("fn {name}() -> u32 {{\n{body}\n}}\n"));
            name
        })
    }

    /// The arguments of a kernel's call, and the statements that go before and after it to store the written ones.
    fn arguments(
        &mut self,
        kernel: &GpuKernel,
        bindings: &[Binding],
        inputs: &Inputs,
        feature: Option<usize>,
    ) -> (String, String, String) {
        if !self.sources.contains(&kernel.source.as_str()) {
            self.sources.push(kernel.source.as_str());
        }
        let words = self.words(inputs);
        let params = feature
            .and_then(|feature| self.program.features.get(feature)?.as_ref())
            .map_or(&[][..], |planned| planned.feature.factory.params());
        let (mut arguments, mut before, mut after, mut words) =
            (Vec::new(), String::new(), String::new(), words.iter());
        for (index, Binding { source, channels, writes }) in bindings.iter().enumerate() {
            let type_name = match source {
                Source::Attribute(info) => info.type_name.as_str(),
                &Source::Parameter(index) => params.get(index as usize).map_or("", |param| &param.type_name),
                Source::Random => "floats",
            };
            let (wgsl_type, columns, name) =
                (WgslType::of(type_name, *channels as usize), words.clone(), format!("written_{index}"));
            let value = wgsl_type.value(&mut words);
            if *writes {
                before += &format!("var {name} = {value};\n");
                after.extend(
                    columns.zip(wgsl_type.words(&name)).map(|(column, word)| format!("{column} = {word};\n")),
                );
            }
            arguments.push(if *writes { format!("&{name}") } else { value });
        }
        arguments.extend(kernel.constants.iter().copied().map(literal));
        if let Some(data) = kernel.data.as_ref().into_option() {
            arguments.push(format!("{}u", self.data.len()));
            self.data.extend_from_slice(data);
        }
        (arguments.join(", "), before, after)
    }
}

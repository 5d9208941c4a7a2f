//! Translates a kernel's inputs, with their samplers and ramps, to WGSL.

use super::step_inputs::{FIRST_RESULT, source_word};
use super::values::literal;
use crate::program::inputs::{Fill, Inputs, Place};
use crate::program::layout::{scratch, stored};
use crate::program::ramp::{Ramp, Segment};
use crate::program::sampler::{CurveInput, Operand, Sampler, ZERO};

impl Inputs {
    /// A WGSL expression for the word of each column. `define` adds a function with some body, and returns its name.
    pub(super) fn wgsl(&self, mut define: impl FnMut(String) -> String) -> Vec<String> {
        let word = |place: &Place| match *place {
            Place::Stored(column) => format!("p{column}"),
            Place::Uniform(word) => format!("{word}u"),
            Place::Scratch(column) => format!("s{column}"),
            Place::Filled(column) => match self.fills.iter().rfind(|&&(_, first)| first <= column) {
                None => format!("s{column}"),
                Some((Fill::Random(purpose), _)) => {
                    format!("bitcast<u32>(draw({}u, p{}))", purpose.0, stored::KEY)
                }
                Some((Fill::Sample(sampler), _)) => format!("{}()", define(sampler.wgsl())),
                Some(&(Fill::SourceAttribute(attribute), first)) => source_word(attribute, column - first),
            },
        };
        self.places.iter().map(word).collect()
    }
}

impl Sampler {
    /// The body of a WGSL function that returns the sampled word.
    fn wgsl(&self) -> String {
        let operand = |operand| match operand {
            Operand::Constant(number) => literal(number),
            Operand::Result(slot) => format!("float(of_row(row, {}u))", FIRST_RESULT + slot),
        };
        let (key, mut body) =
            (format!("p{}", stored::KEY), format!("var value = {};\n", operand(self.value)));
        if self.spread != ZERO {
            body += &format!(
                "value += {} * (2.0 * draw({}u, {key}) - 1.0);\n",
                operand(self.spread),
                self.purpose.0
            );
        }
        if self.noise != ZERO {
            let time = format!("float(s{}) * {}", scratch::AGE, literal(self.noise_frequency));
            body += &format!(
                "value += {} * mote_value_noise(key_with({}u, {key}), {time});\n",
                operand(self.noise),
                self.noise_purpose.0
            );
        }
        for (times, ramp) in &self.curves {
            let time = match *times {
                CurveInput::Life => format!("float(s{})", scratch::LIFE),
                CurveInput::Stored(column) => format!("float(p{column})"),
                CurveInput::Speed(x) => {
                    format!("length(vec3(float(p{x}), float(p{}), float(p{})))", x + 1, x + 2)
                }
                CurveInput::Order(column, cycle) => format!("f32(p{column} % {cycle}u)"),
                CurveInput::Pick(purpose) => format!("draw({}u, {key})", purpose.0),
                CurveInput::Zero => "0.0".to_owned(),
            };
            body += &format!("{{ let time = {time};\n{}value *= factor; }}\n", ramp.wgsl());
        }
        let limited = format!("limit(value, {}, {})", literal(self.min), literal(self.max));
        body + &format!(
            "return bitcast<u32>({});",
            if self.is_int { format!("whole({limited})") } else { limited }
        )
    }
}

impl Ramp {
    /// Statements that leave the ramp's value at `time` in `factor`.
    fn wgsl(&self) -> String {
        let at = |Segment { start, inverse_width, cubic: [a, b, c, d] }: Segment| {
            let [start, inverse_width, a, b, c, d] = [start, inverse_width, a, b, c, d].map(literal);
            format!("segment(time, {start}, {inverse_width}, vec4({a}, {b}, {c}, {d}))")
        };
        let later = self
            .later
            .iter()
            .map(|&own| format!("if time >= {} {{ factor = {}; }}\n", literal(own.start), at(own)));
        format!("var factor = {};\n{}", at(self.first), later.collect::<String>())
    }
}

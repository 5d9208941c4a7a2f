//! The arguments that a factory is tried with.

use mote_kernel::{Factory, Hub};
use mote_plugin_api::abi::{ParamInfo, Shape};
use mote_plugin_api::math::{hash, unit_float};
use mote_plugin_api::world::Entity;
use mote_plugin_api::{Mesh, Piece, Value, Vec3};

use crate::json::to_json;

/// The number that stands in for an open end of a range.
const FAR: f64 = 1e6;
const RANDOM_CASES: u32 = 8;

pub struct Case {
    pub label: String,
    /// A value for each parameter.
    pub values: Vec<Value>,
    /// Whether every value is its parameter's own default.
    pub is_default: bool,
    /// Whether varying parameters differ from element to element.
    pub varies: bool,
}

/// Seeded random numbers.
pub struct Rng(pub u32);

impl Rng {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9);
        low + (high - low) * f64::from(unit_float(hash(self.0)))
    }
}

/// Which value of a parameter's range to take.
pub enum Pick<'a> {
    /// The value that is nearest to this number.
    Near(f64),
    Random(&'a mut Rng),
}

pub fn of(hub: &Hub, factory: &Factory) -> Vec<Case> {
    let params = factory.params();
    let usual = |param: &ParamInfo| {
        // A mesh's default is only its name.
        param
            .default
            .clone()
            .into_option()
            .filter(|_| param.type_name != "mesh")
            .unwrap_or_else(|| argument(hub, param, &mut Pick::Near(1.0)))
    };
    let defaults: Vec<_> = params.iter().map(usual).collect();
    let is_default = params.iter().all(|param| param.default.is_some());
    let mut cases =
        vec![Case { label: "its defaults".to_owned(), values: defaults.clone(), is_default, varies: false }];
    let mut add = |values: Vec<Value>, varies: bool| {
        let changed =
            params.iter().zip(&values).zip(&defaults).filter(|((_, value), default)| value != default);
        let settings: Vec<_> =
            changed.map(|((param, value), _)| format!("{} = {}", param.name, to_json(value))).collect();
        if !settings.is_empty() && cases.iter().all(|case| case.values != values) {
            let label = if varies {
                format!("random values, such as {}", settings.join(", "))
            } else {
                settings.join(", ")
            };
            cases.push(Case { label, values, is_default: false, varies });
        }
    };

    const ENDS: [f64; 3] = [f64::NEG_INFINITY, 0.0, f64::INFINITY];
    for (index, param) in params.iter().enumerate() {
        let ends = ENDS.map(|end| argument(hub, param, &mut Pick::Near(end)));
        let choices = param
            .choices
            .iter()
            .filter(|_| param.shape == Shape::Constant)
            .map(|choice| choice.name.as_str().into());
        for value in ends.into_iter().chain(choices) {
            add([&defaults[..index], &[value], &defaults[index + 1..]].concat(), false);
        }
    }
    for end in ENDS {
        add(params.iter().map(|param| argument(hub, param, &mut Pick::Near(end))).collect(), false);
    }
    for mut rng in (1..=RANDOM_CASES).map(hash).map(Rng) {
        add(params.iter().map(|param| argument(hub, param, &mut Pick::Random(&mut rng))).collect(), true);
    }
    cases
}

fn argument(hub: &Hub, param: &ParamInfo, pick: &mut Pick<'_>) -> Value {
    match param.shape {
        Shape::List if matches!(pick, Pick::Near(0.0)) => Value::List(Vec::new().into()),
        Shape::List => (0..3).map(|_| value(hub, param, pick)).collect(),
        _ => value(hub, param, pick),
    }
}

/// One value of a parameter's type, within its range.
pub fn value(hub: &Hub, param: &ParamInfo, pick: &mut Pick<'_>) -> Value {
    let min = if param.min.is_finite() { param.min } else { (-FAR).min(param.max) };
    let max = if param.max.is_finite() { param.max } else { FAR.max(min) };
    let mut number = |min: f64, max: f64| match pick {
        Pick::Near(wanted) => wanted.max(min).min(max),
        // Half of the draws are of an everyday size, which a wide range would never give.
        Pick::Random(rng) => {
            let reach = if rng.between(0.0, 1.0) < 0.5 { 10.0 } else { f64::INFINITY };
            f64::from(rng.between((-reach).max(min).min(max), reach.max(min).min(max)) as f32)
                .max(min)
                .min(max)
        }
    };
    match param.type_name.as_str() {
        "bool" => (number(0.0, 1.0) >= 0.5).into(),
        "int" => (number(min.ceil(), max.floor()).round() as i32).into(),
        "float" => number(min, max).into(),
        "vec3" => (0..3).map(|_| number(min, max)).collect(),
        "color" => [
            number(min.max(0.0), max),
            number(min.max(0.0), max),
            number(min.max(0.0), max),
            number(0.0, 1.0),
        ]
        .into_iter()
        .collect(),
        "text" => ["", "text", "\"größer\" \\ 大\n"][number(0.0, 2.0).round() as usize].into(),
        "generator" => Value::None,
        "curve" => {
            [0.0, 0.5, 0.5, 1.0].map(|x| Value::from_iter([x, number(0.0, 1.0)])).into_iter().collect()
        }
        "entity" => {
            let position = Vec3::from([(); 3].map(|()| number(min, max) as f32));
            Entity { id: number(0.0, 3.0) as u32, position, direction: Vec3::Y }.into()
        }
        "texture" | "material" | "font" => "builtin:smoke".into(),
        "file" => {
            ["", "1, 1, 1, 0, 0, 0, 1, 1, 1, 2, 3, 4,", "größer\n"][number(0.0, 2.0).round() as usize].into()
        }
        kind @ ("mesh" | "query") => {
            let count = 3 * number(0.0, 4.0).round() as usize;
            let points: Vec<_> =
                (0..count).map(|_| Vec3::from([(); 3].map(|()| number(-FAR, FAR) as f32))).collect();
            let pieces: Vec<_> = (0..count / 3)
                .map(|index| Piece { triangles: index..index + 1, origin: points[index] })
                .collect();
            if kind == "mesh" {
                Mesh::argument("mesh", points.as_chunks().0, &pieces)
            } else {
                Value::points(points)
            }
        }
        "choice" => {
            let index = number(0.0, param.choices.len() as f64 - 1.0).round() as usize;
            param.choices.get(index).map(|choice| choice.name.as_str()).into()
        }
        item => hub.find(item).map_or(Value::None, |item| {
            Value::record(item.params().iter().map(|field| (field.name.as_str(), value(hub, field, pick))))
        }),
    }
}

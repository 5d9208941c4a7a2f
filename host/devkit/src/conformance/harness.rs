//! Made-up batches for a kernel, and the inspection of what it leaves in them.

use std::cell::Cell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use mote_document::ItemType;
use mote_kernel::{Factory, Hub};
use mote_plugin_api::abi::{
    AttributeInfo, Batch, Binding, Column, LANES, ParamInfo, ParamRange, Shape, Source, Tile,
};
use mote_plugin_api::{Error, Result, Value};

use super::cases::{self, Case, Pick, Rng};

/// One run of one case, on batches of one size.
pub struct Harness<'a> {
    pub hub: &'a Hub,
    pub factory: &'a Factory,
    pub case: &'a Case,
    pub count: usize,
    rng: Rng,
    digest: DefaultHasher,
    /// The first output that held a NaN.
    not_a_number: Option<String>,
}

/// The columns for one call of a kernel.
#[derive(Default)]
pub struct Columns {
    /// The words of each column. A single word stands for a uniform column.
    words: Vec<Vec<u32>>,
    /// What the kernel writes: its name, type and columns.
    outputs: Vec<(String, String, Range<usize>)>,
}

impl Columns {
    /// Adds the columns of some elements.
    pub fn add(&mut self, elements: &[Vec<u32>]) -> Range<usize> {
        let first = self.words.len();
        let channels = elements.first().map_or(0, Vec::len);
        self.words.extend((0..channels).map(|channel| elements.iter().map(|words| words[channel]).collect()));
        first..self.words.len()
    }

    pub fn add_output(&mut self, name: &str, type_name: &str, elements: &[Vec<u32>]) {
        let columns = self.add(elements);
        self.outputs.push((name.to_owned(), type_name.to_owned(), columns));
    }
}

impl<'a> Harness<'a> {
    pub fn new(hub: &'a Hub, factory: &'a Factory, case: &'a Case, count: usize, seed: u32) -> Self {
        Self { hub, factory, case, count, rng: Rng(seed), digest: DefaultHasher::new(), not_a_number: None }
    }

    /// A hash of all results, and the first output that held a NaN.
    pub fn finish(self) -> (u64, Option<String>) {
        (self.digest.finish(), self.not_a_number)
    }

    /// The case's values, as a factory takes them.
    pub fn arguments(&self) -> Vec<Value> {
        let argument = |(index, param): (usize, &ParamInfo)| match param.shape {
            Shape::Constant | Shape::List => self.case.values[index].clone(),
            _ if self.case.values[index] == Value::None => Value::None,
            Shape::PerEmitter | Shape::Varying => Value::Number(index as f64),
        };
        self.factory.params().iter().enumerate().map(argument).collect()
    }

    /// The number of elements in a column, with padding.
    pub fn padded(&self) -> usize {
        self.count.max(1).next_multiple_of(LANES)
    }

    pub fn random(&mut self, param: &ParamInfo) -> Value {
        cases::value(self.hub, param, &mut Pick::Random(&mut self.rng))
    }

    /// The elements of the parameter with this index: the case's value, or random ones that start with it.
    pub fn parameter(&mut self, index: usize) -> Result<Vec<Vec<u32>>> {
        let param = self
            .factory
            .params()
            .get(index)
            .ok_or_else(|| Error::internal("it binds a parameter that it lacks"))?;
        let mut values = vec![self.case.values[index].clone()];
        if self.case.varies {
            values.extend((1..LANES).map(|_| self.random(param)));
        }
        let elements = self.encode(&param.type_name, &values)?;
        Ok(if self.case.varies {
            elements.into_iter().cycle().take(self.padded()).collect()
        } else {
            elements
        })
    }

    pub fn encode(&self, type_name: &str, values: &[Value]) -> Result<Vec<Vec<u32>>> {
        let word = |number: f64| {
            if type_name == "int" { (number as i32).cast_unsigned() } else { (number as f32).to_bits() }
        };
        match type_name {
            "int" | "float" | "vec3" | "color" => {
                Ok(values.iter().map(|value| value.numbers().into_iter().map(word).collect()).collect())
            }
            "bool" => Ok(values.iter().map(|value| vec![u32::from(*value == Value::Bool(true))]).collect()),
            _ => {
                let item_type = ItemType::find(self.hub, type_name)?;
                values.iter().map(|value| item_type.literal(value)).collect()
            }
        }
    }

    pub fn bind(&mut self, bindings: &[Binding]) -> Result<Columns> {
        let mut columns = Columns::default();
        for binding in bindings {
            let elements = match &binding.source {
                Source::Parameter(index) => self.parameter(*index as usize)?,
                Source::Attribute(info) => {
                    (0..self.padded()).map(|element| self.attribute(info, element)).collect()
                }
                Source::Random => (0..self.padded())
                    .map(|element| self.floats(binding.channels as usize, 0.0, element.min(1) as f64))
                    .collect(),
            };
            match &binding.source {
                Source::Attribute(info) if binding.writes => {
                    columns.add_output(&format!("`{}`", info.name), &info.type_name, &elements)
                }
                _ => drop(columns.add(&elements)),
            }
        }
        Ok(columns)
    }

    /// A particle's value of an attribute. The first particle is a newborn at rest at the origin, which most often makes
    /// a formula divide by zero.
    fn attribute(&mut self, info: &AttributeInfo, element: usize) -> Vec<u32> {
        let (low, high) = match (info.name.as_str(), info.type_name.as_str()) {
            _ if element == 0 => return info.initial.to_vec(),
            (_, "uint" | "int") => return vec![element as u32; info.initial.len()],
            ("delta", _) => (0.0, 0.05),
            ("life", _) | (_, "color") => (0.0, 1.0),
            (_, "float") => (0.0, 5.0),
            (_, "vec3") => (-10.0, 10.0),
            _ => return info.initial.to_vec(),
        };
        self.floats(info.initial.len(), low, high)
    }

    fn floats(&mut self, count: usize, low: f64, high: f64) -> Vec<u32> {
        (0..count).map(|_| (self.rng.between(low, high) as f32).to_bits()).collect()
    }

    /// Calls `kernel` with the batch of `columns`, and inspects their outputs.
    pub fn call<T>(&mut self, columns: Columns, kernel: impl FnOnce(&Batch<'_>) -> Result<T>) -> Result<T> {
        let cells: Vec<Vec<_>> =
            columns.words.into_iter().map(|words| words.into_iter().map(Cell::new).collect()).collect();
        let tiles: Vec<Tile> = cells.iter().map(|_| std::array::from_fn(|_| Cell::new(0))).collect();
        let bound: Vec<_> =
            (cells.iter().zip(&tiles))
                .map(|(cells, tile)| {
                    if let [word] = &cells[..] {
                        Column::uniform(word.get(), tile)
                    } else {
                        Column::new(cells)
                    }
                })
                .collect();
        let returned = kernel(&Batch { count: self.count, columns: bound.as_slice().into() })?;
        for (name, type_name, range) in columns.outputs {
            let element = |index| bound[range.clone()].iter().map(|column| column.word(index)).collect();
            self.inspect_words(&name, &type_name, &(0..self.count).map(element).collect::<Vec<_>>())?;
        }
        Ok(returned)
    }

    pub fn inspect_words(&mut self, name: &str, type_name: &str, elements: &[Vec<u32>]) -> Result<()> {
        elements.hash(&mut self.digest);
        if ["float", "floats", "vec3", "color"].contains(&type_name) {
            self.inspect(name, elements.iter().flatten().map(|&word| f32::from_bits(word).into()));
        } else if let Ok(item_type) = ItemType::find(self.hub, type_name) {
            for words in elements.iter().take(2 * LANES) {
                self.inspect(name, item_type.to_value(words)?.numbers());
            }
        }
        Ok(())
    }

    pub fn inspect(&mut self, name: &str, numbers: impl IntoIterator<Item = f64>) {
        for number in numbers {
            number.to_bits().hash(&mut self.digest);
            if number.is_nan() {
                self.not_a_number.get_or_insert_with(|| name.to_owned());
            }
        }
    }
}

/// The range of a parameter that always has this value.
pub fn range(value: &Value) -> ParamRange {
    let numbers = value.numbers();
    let ends = std::array::from_fn(|channel| numbers.get(channel).map_or(0.0, |&number| number as f32));
    ParamRange { min: ends, max: ends }
}

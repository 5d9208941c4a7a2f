//! Running `mote query`.

use glam::DVec3;
use serde_json::Value;

use super::Sandbox;

/// A floor at z = 0 of 20 m square; a stone wall across x = 0, from y = −10 to 4; a deck at z = 3 over
/// x and y from 5 to 9, with a ramp up to it from −Y; and a block at (−7, −7) that cannot be climbed.
pub const YARD: &str = "format = 1
mesh = [
  { shape = 'box', size = [20, 20, 1], position = [0, 0, -1], surface = 'grass' },
  { shape = 'box', size = [14, 0.2, 3], position = [0, -3, 0], rotation = [0, 0, 90], surface = 'stone' },
  { shape = 'box', size = [4, 4, 0.2], position = [7, 7, 2.8], surface = 'wood' },
  { shape = 'ramp', size = [2, 8, 3], position = [8, 1, 0], surface = 'wood' },
  { shape = 'box', size = [3, 3, 1], position = [-7, -7, 0] },
]
entity = [
  { name = 'west', position = [-5, 0, 1], direction = [2, 0, 0], tags = ['enemy', 'tall'] },
  { name = 'east', position = [3, 0, 1], tags = ['enemy'] },
  { position = [0, 8, 1], tags = ['friend', 'tall'] },
]";

impl Sandbox {
    /// Runs a query of these lines in the yard.
    pub fn query(&self, lines: &str, options: &str) -> Value {
        self.write("a.query.toml", format!("format = 1\n{lines}"));
        self.write("yard.scene.toml", YARD);
        self.run(&format!("query a.query.toml --scene yard.scene.toml --json {options}")).json()
    }
}

/// The items that a generator makes.
pub fn generate(generator: &str, options: &str) -> Vec<DVec3> {
    points(&Sandbox::new().query(&format!("keep = 'all'\ngenerator = {{ {generator} }}"), options))
}

pub fn point(value: &Value) -> DVec3 {
    serde_json::from_value::<[f64; 3]>(value.get("position").unwrap_or(value).clone()).unwrap().into()
}

/// Where an answer's results are.
pub fn points(answer: &Value) -> Vec<DVec3> {
    answer["items"].as_array().unwrap().iter().map(|item| point(&item["value"])).collect()
}

/// The items of a generator, each with what one evaluator says of it.
pub fn judge(generator: &str, evaluator: &str) -> Vec<(DVec3, f64)> {
    let answer = Sandbox::new()
        .query(&format!("generator = {{ {generator} }}\nevaluator = [{{ {evaluator} }}]"), "--explain");
    let items = answer["history"][0]["items"].as_array().unwrap();
    items.iter().map(|item| (point(&item["value"]), item["verdicts"][0].as_f64().unwrap())).collect()
}

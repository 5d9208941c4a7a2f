use mote_plugin_api::prelude::*;

/// Reads a number on each line. Line n, from 0, becomes a particle of that size at (n, 0, 0).
#[derive(Params)]
#[factory(importer, name = "frozen::Sizes")]
#[factory(guid = "080a1b95-dc0f-45a7-9a49-f14466337c2c")]
struct Sizes;

impl Importer for Sizes {
    const EXTENSIONS: &[&str] = &["sizes"];

    fn import(self, job: &mut Import<'_>) -> Result<Value> {
        let text = std::fs::read_to_string(job.path())?;
        let components = (0..).zip(text.lines()).map(component).collect::<Result<Value>>()?;
        Ok(Value::record([("component", components)]))
    }
}

fn component((index, line): (i32, &str)) -> Result<Value> {
    let size: f64 = line.parse().map_err(Error::invalid_input).context(|| format!("line {}", index + 1))?;
    let features = [
        Value::record([("type", "SpawnCount".into()), ("count", 1.into())]),
        Value::record([("type", "Size".into()), ("size", size.into())]),
        Value::record([("type", "frozen::Diamonds".into())]),
    ];
    Ok(Value::record([
        ("name", format!("line{index}").into()),
        ("position", (Vec3::X * index as f32).into()),
        ("features", Value::from_iter(features)),
    ]))
}

//! How each kind of factory is called.

use mote_document::ItemType;
use mote_particles::is_render_feature;
use mote_plugin_api::abi::editor::EditorToolTable;
use mote_plugin_api::abi::{
    EvaluatorTable, FunctionRole, FunctionTable, GeneratorTable, ImportFiles, ImportRequest, Imported,
    ImporterTable, ImporterTable2, ItemTable, ParamInfo, ParticleFeatureTable, RString, RVec, SpawnBatch,
    SpawnMemory, SpawnWindow, Spawner, TransformTable,
};
use mote_plugin_api::{Error, Result, Status, Value};

use super::harness::{Columns, Harness, range};
use super::{queries, render};

pub fn exercise(harness: &mut Harness<'_>) -> Result<()> {
    let factory = harness.factory;
    if factory.offers::<ItemTable>() {
        item(harness)?;
    }
    if factory.offers::<FunctionTable>() {
        function(harness, factory.table()?)?;
    }
    if factory.offers::<ParticleFeatureTable>() {
        particle_feature(harness, factory.table()?)?;
    }
    if is_render_feature(factory) {
        render::render_feature(harness)?;
    }
    if factory.offers::<GeneratorTable>() {
        queries::generator(harness, factory.table()?)?;
    }
    if factory.offers::<EvaluatorTable>() {
        queries::evaluator(harness, factory.table()?)?;
    }
    if factory.offers::<EditorToolTable>() {
        // Only opening is tried, since drawing a panel needs a window.
        factory.table::<EditorToolTable>()?.open.call(mote_editor::tables().into())?;
    }
    if factory.offers::<ImporterTable>() {
        let table = factory.table::<ImporterTable>()?;
        importer(&table.extensions, |request| {
            table.import.call(harness.arguments().as_slice().into(), request)
        })?;
    }
    if factory.offers::<ImporterTable2>() {
        let (table, files) = (factory.table::<ImporterTable2>()?, ImportFiles::on_disk());
        importer(&table.extensions, |request| {
            table.import.call(harness.arguments().as_slice().into(), request, &files)
        })?;
    }
    if factory.offers::<TransformTable>() {
        queries::transform(harness, factory.table()?)?;
    }
    Ok(())
}

/// An importer may refuse these files as invalid input, but must not panic at them.
fn importer(extensions: &[RString], import: impl Fn(&ImportRequest<'_>) -> Result<Imported>) -> Result<()> {
    let ending = extensions.first().ok_or_else(|| Error::internal("it names no file ending"))?;
    for content in [&b""[..], b"[text\n", b"\xff\0\x80"] {
        let file = tempfile::NamedTempFile::with_suffix(format!(".{ending}"))?;
        std::fs::write(&file, content)?;
        let path = file.path().to_string_lossy();
        let request = ImportRequest { path: (*path).into(), part: "".into(), folder: "assets".into() };
        match import(&request) {
            Err(error) if error.status() == Status::Internal => return Err(error),
            _ => {}
        }
    }
    Ok(())
}

fn item(harness: &mut Harness<'_>) -> Result<()> {
    let type_name = &harness.factory.info().output_type;
    let item_type = ItemType::find(harness.hub, type_name)?;
    let words = item_type.literal(&harness.random(&ParamInfo::of_type(type_name)))?;
    if item_type.literal(&item_type.to_value(&words)?)? != words {
        return Err(Error::internal("an item changes when it is shown and read again"));
    }
    harness.inspect_words("the item", type_name, &[words])
}

fn function(harness: &mut Harness<'_>, table: &FunctionTable) -> Result<()> {
    let output_type = &harness.factory.info().output_type;
    let sample = harness.random(&ParamInfo::of_type(output_type));
    let samples =
        vec![harness.encode(output_type, std::slice::from_ref(&sample))?.concat(); harness.padded()];
    let mut columns = Columns::default();
    for index in 0..harness.factory.params().len() {
        columns.add(&harness.parameter(index)?);
    }
    if table.role == FunctionRole::IteratedItem {
        columns.add(&samples);
    }
    columns.add_output("the result", output_type, &samples);
    let is_constant = matches!(table.role, FunctionRole::Literal | FunctionRole::GlobalParameter);
    let kernel = table.create.call(if is_constant { &sample } else { &Value::None })?;
    harness.call(columns, |batch| kernel.call(batch))
}

fn particle_feature(harness: &mut Harness<'_>, table: &ParticleFeatureTable) -> Result<()> {
    let plan = table.plan.call(harness.arguments().as_slice().into(), &queries::CONTEXT)?;
    mote_particles::check_bindings(&plan).map_err(Error::internal)?;
    plan.spawners.iter().try_for_each(|spawner| spawn(harness, spawner))?;
    for pass in &plan.passes {
        let columns = harness.bind(&pass.bindings)?;
        harness.call(columns, |batch| pass.kernel.call(batch))?;
    }
    plan.properties.iter().for_each(|property| harness.inspect(&property.key, property.value.numbers()));
    let ranges: Vec<_> = harness.case.values.iter().map(range).collect();
    plan.reach.as_ref().into_option().map(|reach| reach.call(ranges.as_slice().into())).transpose()?;
    plan.advice.iter().try_for_each(|advice| advice.call(ranges.as_slice().into()).map(drop))
}

/// Runs a spawner through an empty first step and two whole ones.
fn spawn(harness: &mut Harness<'_>, spawner: &Spawner) -> Result<()> {
    let values: Vec<_> = harness.case.values.iter().map(|value| value.number().unwrap_or(0.0)).collect();
    let values = values.repeat(harness.count);
    let mut memory = vec![SpawnMemory::default(); harness.count];
    for (from, to) in [(0.0, 0.0), (0.0, 0.02), (0.02, 0.04)] {
        let windows = vec![
            SpawnWindow {
                from,
                to,
                distance: 5.0 * (to - from),
                scale: 1.0,
                period: 0.0,
                starts: to == 0.0
            };
            harness.count
        ];
        let mut births = RVec::new();
        spawner.spawn.call(&mut SpawnBatch {
            windows: windows.as_slice().into(),
            values: values.as_slice().into(),
            memory: memory.as_mut_slice().into(),
            births: &mut births,
        })?;
        harness.inspect(
            "a birth",
            births.iter().flat_map(|run| [run.window as f64, run.count as f64, run.first, run.interval]),
        );
    }
    Ok(())
}

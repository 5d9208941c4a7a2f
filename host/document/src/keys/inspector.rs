//! The keys that the editor's inspector shows for a table.

use mote_plugin_api::Value;
use mote_plugin_api::abi::ParamInfo;

use super::effect::{self, component};
use super::form::{AnyKey, Group, each, has};
use super::material;
use super::query::{self, regular, sequence};
use super::scene::{self, decal, mesh_file};
use super::value::Choice;
use crate::choices::Projection;

/// The keys that hold plain values in `table`, as parameters. `role` is the kind of file, for its top table; or else
/// the key that the table or its list is under.
pub fn settings(role: &str, table: &Value) -> Vec<ParamInfo> {
    // The outliner edits these two.
    let is_structure =
        |key: &dyn AnyKey| [component::ENABLED.name, component::PARENT.name].contains(&key.name());
    each(&groups_of(role, table))
        .filter(|&key| !is_structure(key))
        .map(AnyKey::info)
        .filter(|info| !info.type_name.is_empty())
        .collect()
}

fn groups_of(role: &str, table: &Value) -> Vec<Group> {
    let table_has = |key| table.get(key).is_some();
    if role == "effect" {
        vec![effect::timing::ALL]
    } else if role == "material" {
        vec![material::root::ALL]
    } else if (role == "query" || has(sequence::ALL, role)) && table_has(regular::GENERATOR.name) {
        vec![query::selection::ALL]
    } else if role == regular::EVALUATOR.name {
        vec![query::evaluator::ALL]
    } else if role == scene::root::MESH.name {
        (if table_has(mesh_file::FILE.name) { scene::FILE_MESH } else { scene::SHAPE_MESH }).to_vec()
    } else if role == scene::root::DECAL.name {
        let projection =
            table.get(decal::PROJECTION.name).and_then(|word| Projection::named(word.text().ok()?));
        vec![decal::ALL, projection.unwrap_or(decal::PROJECTION.default).keys()]
    } else {
        let key = each(scene::FILE).chain(each(effect::FILE)).find(|key| key.name() == role);
        key.map_or(Vec::new(), |key| key.form().keys().to_vec())
    }
}

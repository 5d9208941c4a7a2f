//! The checks that a plugin must pass: alone, and beside the others.

use std::collections::HashSet;
use std::sync::Arc;

use mote_plugin_api::abi::{BUILT_IN_TYPES, TableSpec};
use mote_plugin_api::{Error, Result, Status};

use crate::factory::{Factory, name_key};
use crate::library::REBUILD;
use crate::plugin::Plugin;

/// Checks the layouts of a plugin's tables, and that its names and ids tell things apart.
pub(crate) fn check_alone(plugin: &Plugin, tables: &[TableSpec]) -> Result<()> {
    // Factories of one kind share a layout, and comparing layouts is the slow part of loading.
    let mut checked = HashSet::new();
    for (index, factory) in plugin.factories.iter().enumerate() {
        check_tables(factory, tables, &mut checked)?;
        check_params(factory)?;
        if let Some((what, first)) = clash(factory, &plugin.factories[..index]) {
            let (first, second) = (first.name(), factory.name());
            let message = format!("its factories `{first}` and `{second}` share {what}. Give each its own");
            return Err(Error::new(Status::AlreadyExists, message));
        }
    }
    Ok(())
}

fn check_tables(
    factory: &Factory,
    tables: &[TableSpec],
    checked: &mut HashSet<(usize, usize)>,
) -> Result<()> {
    let interfaces = &factory.info().interfaces;
    let mut usable = false;
    for interface in interfaces {
        let Some(index) = tables.iter().position(|table| table.id() == interface.id()) else { continue };
        usable = true;
        if checked.insert((index, std::ptr::from_ref(interface.layout()).addr())) {
            let mismatch =
                |error| Error::invalid_input(format!("in `{}`, {error}. {REBUILD}", factory.name()));
            tables[index].check(interface).map_err(mismatch)?;
        }
    }
    if usable {
        return Ok(());
    }
    let offered: Vec<_> = interfaces.iter().map(|interface| interface.id().to_string()).collect();
    Err(Error::not_found(format!(
        "`{}` needs a newer mote, or another host, that knows {}. Update mote, or use an older build of the plugin",
        factory.name(),
        if offered.is_empty() { "its kind".to_owned() } else { offered.join(" or ") }
    )))
}

/// A file may use either the name or the id as a key, so neither may stand for two parameters.
fn check_params(factory: &Factory) -> Result<()> {
    let mut keys = HashSet::new();
    for param in factory.params() {
        for key in HashSet::from([param.name.as_str(), param.id()]) {
            if !keys.insert(key) {
                let name = factory.name();
                let message =
                    format!("two parameters of `{name}` have the name or id `{key}`. Give each its own");
                return Err(Error::new(Status::AlreadyExists, message));
            }
        }
    }
    Ok(())
}

/// The first of `others` that has `factory`'s GUID or name, and which of the two it is.
fn clash<'a>(factory: &Factory, others: &'a [Factory]) -> Option<(String, &'a Factory)> {
    others.iter().find_map(|other| {
        if other.guid() == factory.guid() {
            Some((format!("the GUID {}", factory.guid()), other))
        } else {
            let same_name = name_key(other.name()).eq_ignore_ascii_case(name_key(factory.name()));
            same_name.then(|| (format!("the name `{}`", other.name()), other))
        }
    })
}

/// Checks that no factory of `plugin` has a GUID or name that another file's plugin has.
pub(crate) fn check_unclaimed(plugin: &Plugin, admitted: &[Arc<Plugin>]) -> Result<()> {
    for owner in admitted.iter().filter(|other| other.path != plugin.path) {
        for factory in &plugin.factories {
            if let Some((what, first)) = clash(factory, &owner.factories) {
                let message = format!(
                    "`{}` of the plugin `{}` has {what}, which `{}` of the plugin `{}` ({}) took first. \
                     Remove one of the two files, or give the factory a GUID and a name of its own",
                    factory.name(),
                    plugin.name,
                    first.name(),
                    owner.name,
                    owner.path.display()
                );
                return Err(Error::new(Status::AlreadyExists, message));
            }
        }
    }
    Ok(())
}

/// Checks that every type that `plugin` mentions is built in, or is the name of an admitted factory.
pub(crate) fn check_types(plugin: &Plugin, admitted: &[Arc<Plugin>]) -> Result<()> {
    let is_defined = |type_name: &str| {
        BUILT_IN_TYPES.contains(&type_name)
            || admitted.iter().flat_map(|plugin| &plugin.factories).any(|factory| factory.name() == type_name)
    };
    for factory in &plugin.factories {
        let output = Some(&factory.info().output_type).filter(|output| !output.is_empty());
        let mut types = factory.params().iter().map(|param| &param.type_name).chain(output);
        if let Some(unknown) = types.find(|type_name| !is_defined(type_name)) {
            return Err(Error::not_found(format!(
                "`{}` uses the unknown type `{unknown}`. Add the plugin that defines that type",
                factory.name()
            )));
        }
    }
    Ok(())
}

//! Holds the ABI still: every type that crosses the boundary, against `abi.snapshot`.
#![cfg(target_pointer_width = "64")]

use std::collections::BTreeSet;

use abi_stable::StableAbi;
use abi_stable::type_layout::{TLData, TLField, TLFunction, TypeLayout};
use mote_plugin_api::abi::editor::{CanvasTable, DocumentTable, HandlesTable, UiTable};
use mote_plugin_api::abi::{FACTORY_TABLES, LogTable, PluginTable, RegistryTable, RootModuleRef, TableSpec};

/// One line for each table and for each type that one mentions.
#[derive(Default)]
struct Description {
    lines: BTreeSet<String>,
    seen: Vec<&'static TypeLayout>,
}

impl Description {
    /// The type's name, with those of its parameters.
    fn name(&mut self, layout: &'static TypeLayout) -> String {
        let mut parameters: Vec<_> =
            layout.generics().type_params().iter().map(|parameter| parameter()).collect();
        // abi_stable's containers show their element types only in their fields.
        let fields = layout.get_fields().into_iter().flatten().map(|field| field.layout());
        match layout.name() {
            "RVec" | "RSlice" | "RSliceMut" | "RArc" => parameters.extend(fields.take(1)),
            "ROption" | "RResult" => parameters.extend(fields),
            _ => {}
        }
        let parameters: Vec<_> = parameters.into_iter().map(|parameter| self.name(parameter)).collect();
        let name = if parameters.is_empty() {
            layout.name().to_owned()
        } else {
            format!("{}<{}>", layout.name(), parameters.join(", "))
        };
        if self.seen.iter().all(|seen| seen.get_utypeid() != layout.get_utypeid()) {
            self.seen.push(layout);
            let variants = match layout.data() {
                TLData::Enum(data) => {
                    format!(" {:?}", data.variant_names_iter().zip(data.field_count).collect::<Vec<_>>())
                }
                _ => String::new(),
            };
            let fields: Vec<_> =
                layout.get_fields().into_iter().flatten().map(|field| self.field(&field)).collect();
            // What abi_stable itself holds is fixed by its version, which the header carries.
            let inside = if layout.package() == "mote-plugin-api" {
                format!(" {:?}{variants} {{ {} }}", layout.repr_attr(), fields.join(", "))
            } else {
                String::new()
            };
            if layout.package() == "mote-plugin-api" || !parameters.is_empty() {
                self.lines.insert(format!(
                    "type {name}: size {}, align {}{inside}",
                    layout.size(),
                    layout.alignment()
                ));
            }
        }
        name
    }

    fn field(&mut self, field: &TLField) -> String {
        let functions: Vec<_> =
            field.function_range().iter().map(|function| self.function(&function)).collect();
        format!(
            "{}: {}",
            field.name(),
            if field.is_function() { functions.concat() } else { self.name(field.layout()) }
        )
    }

    fn function(&mut self, function: &TLFunction) -> String {
        let parameters: Vec<_> =
            function.param_type_layouts.iter().map(|layout| self.name(layout())).collect();
        let output = function.return_type_layout().map_or("()".to_owned(), |layout| self.name(layout()));
        format!("fn({}) -> {output}", parameters.join(", "))
    }
}

#[test]
fn no_table_has_changed() {
    let mut description = Description::default();
    description.name(RootModuleRef::LAYOUT);
    let hub_tables = [
        TableSpec::of::<PluginTable>(),
        TableSpec::of::<RegistryTable>(),
        TableSpec::of::<LogTable>(),
        TableSpec::of::<UiTable>(),
        TableSpec::of::<CanvasTable>(),
        TableSpec::of::<HandlesTable>(),
        TableSpec::of::<DocumentTable>(),
    ];
    for table in hub_tables.iter().chain(FACTORY_TABLES) {
        let line = format!("table {}: {}", table.id(), description.name(table.layout()));
        description.lines.insert(line);
    }
    let snapshot: BTreeSet<_> = include_str!("abi.snapshot").lines().map(str::to_owned).collect();
    let list = |a: &BTreeSet<String>, b| a.difference(b).map(|line| format!("{line}\n")).collect::<String>();
    let (lost, new) = (list(&snapshot, &description.lines), list(&description.lines, &snapshot));
    assert!(
        lost.is_empty(),
        "A released table never changes: add a new revision instead.\nBefore:\n{lost}Now:\n{new}"
    );
    assert!(new.is_empty(), "Add these lines to tests/abi.snapshot:\n{new}");
}

#[test]
fn every_function_states_its_thread_and_its_ownership() {
    let abi = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src/abi");
    let files = [abi.join("editor"), abi].into_iter().flat_map(|folder| folder.read_dir().unwrap());
    let sources: String =
        files.filter_map(|file| std::fs::read_to_string(file.unwrap().path()).ok()).collect();
    let functions: Vec<_> =
        sources.split("\nabi_closure! {").skip(1).filter_map(|rest| rest.split_once("\n}")).collect();
    assert!(functions.len() > 50);
    for (function, _) in functions {
        assert!(function.contains("Thread: ") && function.contains("Ownership: "), "{function}");
    }
}

//! The Hub, and errors across the plugin boundary.

use mote_fixtures::GreeterTable;
use mote_kernel::{Hub, HubEvent};
use mote_plugin_api::abi::{ParticleFeatureTable, QueryContext};
use mote_plugin_api::{LogLevel, Status};

use crate::support::fixtures::fixture;
use crate::support::{Ran, Sandbox, assert_contains};

#[test]
fn subscribers_hear_of_the_scan_and_of_logs() {
    let sandbox = Sandbox::with_plugins(&["faulty", "twin_guids"]);
    let builder = Hub::builder().folder(sandbox.path("plugins"));
    let events = builder.subscribe();
    let hub = builder.start();
    let late = hub.subscribe();
    let table: &ParticleFeatureTable = hub.find("faulty::Refuse").unwrap().table().unwrap();
    let world = QueryContext::new(std::sync::Arc::new(mote_runtime::NoLevel));
    let error = table.plan.call(["the gate".into()].as_slice().into(), &world).err().unwrap();
    drop(hub);

    assert_eq!((error.status(), error.parameter()), (Status::ReadOnly, Some("what")));
    assert_eq!(error.chain().collect::<Vec<_>>(), ["cannot enter", "the gate is locked"]);
    assert_eq!(late.iter().count(), 1);
    match &events.iter().collect::<Vec<_>>()[..] {
        [
            HubEvent::RegisterYourFactoriesNow,
            HubEvent::PluginLoaded(loaded),
            HubEvent::PluginRefused(refused),
            HubEvent::RegistrationClosed,
            HubEvent::Log { plugin, level: LogLevel::Warning, message, .. },
        ] => {
            assert_eq!(
                (loaded.name(), plugin.as_str(), message.as_str()),
                ("faulty", "faulty", "about to refuse")
            );
            assert_eq!(refused.refusal().unwrap().status(), Status::AlreadyExists);
        }
        events => panic!("{events:?}"),
    }
}

#[test]
fn factories_are_sorted_and_found_by_guid_or_name() {
    let sandbox = Sandbox::with_plugins(&["faulty"]);
    let hub = Hub::builder().folder(sandbox.path("plugins")).folder(sandbox.path("absent")).start();
    let factories = hub.factories();
    assert!(factories.len() > 2 && factories.is_sorted_by_key(|factory| factory.name().to_owned()));
    for factory in factories {
        assert_eq!(hub.find(&factory.guid().to_string()).unwrap().name(), factory.name());
        assert_eq!(hub.find(factory.name()).unwrap().guid(), factory.guid());
    }
    assert_eq!(hub.find("Panic").unwrap_err().status(), Status::NotFound);
}

#[test]
fn a_new_kind_of_factory_needs_no_change_to_the_kernel() {
    let sandbox = Sandbox::with_plugins(&["new_kind"]);
    let hub = Hub::builder().folder(sandbox.path("plugins")).accept::<GreeterTable>().start();
    let factory = hub.find("greetings::Hello").unwrap();
    assert_eq!(factory.kind(), "greeter");
    assert_eq!(factory.table::<GreeterTable>().unwrap().greet.call("mote".into()).unwrap(), "Hello, mote");
}

#[test]
fn an_inconsistent_plugin_is_refused_whole() {
    for (name, reason) in [
        ("taken_guid", &["`taken-guid`", "`functions`", "`std::Vec3Add`", "the GUID 5f4dd307"][..]),
        ("taken_name", &["`taken-name`", "`particle-features`", "the name `std::Motion`"]),
        ("twin_guids", &["`twins::Castor` and `twins::Pollux` share the GUID"]),
        ("twin_ids", &["two parameters of `twins::Ids`", "`SAME`"]),
        ("unknown_type", &["unknown type `myth::Unicorn`", "Add the plugin"]),
    ] {
        let sandbox = Sandbox::with_plugins(&[name]);
        let with = sandbox
            .run("factories --json --plugin-dir plugins")
            .says(&["warning: refused", name])
            .says(reason);
        assert_eq!(with.json(), sandbox.run("factories --json").json());
    }
}

#[test]
fn a_panic_fails_the_job_and_names_the_plugin_and_the_factory() {
    let sandbox = Sandbox::with_plugins(&["faulty"]);
    for (when, message) in [("planning", "the plan went wrong"), ("running", "the step went wrong")] {
        sandbox.effect(&format!(
            "{{ type = 'SpawnCount', count = 50000 }}, {{ type = 'faulty::Panic', when = '{when}' }}"
        ));
        let ran = sandbox.run("simulate a.effect.toml --time 1 --threads 2 --plugin-dir plugins").exits(1);
        let ran = ran.says(&["`faulty::Panic` of the plugin `faulty`", "panicked at", "faulty.rs:", message]);
        assert_eq!(ran.stderr.matches(message).count(), 1, "{}", ran.stderr);
    }
}

#[test]
fn a_plugins_mistakes_are_shown_at_their_place() {
    let sandbox = Sandbox::with_plugins(&["faulty"]);
    sandbox.effect("{ type = 'faulty::Refuse', what = 'it' },\n{ type = 'faulty::Rejuvenate' }");
    let ran = sandbox.run("check a.effect.toml --plugin-dir plugins").exits(1);
    ran.says(&[
        "cannot enter: it is locked",
        "a.effect.toml:6:35",
        "`age` cannot be written",
        "`faulty` says: about to",
    ]);
    sandbox.effect("{ type = 'faulty::BadShader' }");
    sandbox
        .run("check a.effect.toml --plugin-dir plugins")
        .exits(1)
        .says(&["`faulty::BadShader`", "wgsl:2:"]);
    for (keys, status, message) in [
        ("level = 2", 0, ""),
        ("level.spread = 1", 1, "make some constant"),
        ("slip = 'misnamed'", 1, "no `var<private> lever`"),
        ("slip = 'biased'", 1, "`PerEmitter`"),
    ] {
        sandbox.effect(&format!("{{ type = 'faulty::BadPlan', {keys} }}"));
        sandbox.run("check a.effect.toml --plugin-dir plugins").exits(status).says(&[message]);
    }
}

#[test]
fn folders_are_searched_in_order_and_the_current_one_never() {
    let sandbox = Sandbox::with_plugins(&[]);
    let files = ["b/1.so", "b/2.so", "a/1.so", "listed/1.so", "data/mote/plugins/1.so"];
    for file in files.iter().chain(&["stray.so", "plugins/stray.so"]) {
        sandbox.write(&file.replace(".so", std::env::consts::DLL_SUFFIX), fixture("springs"));
    }
    sandbox.write("b/notes.txt", "not a library");
    let mut list = sandbox
        .command("plugins list --json --no-bundled-plugins --plugin-dir b --plugin-dir a --plugin-dir ./b");
    let plugins = Ran::of(list.env("MOTE_PLUGIN_PATH", std::env::join_paths(["", "listed"]).unwrap())).json();
    assert_eq!(plugins.as_array().unwrap().len(), files.len());
    for (index, file) in files.iter().enumerate() {
        assert_contains(plugins[index]["path"].as_str().unwrap(), &[file.trim_end_matches(".so")]);
        assert_eq!(plugins[index]["status"], if index == 0 { "loaded" } else { "refused" });
    }
}

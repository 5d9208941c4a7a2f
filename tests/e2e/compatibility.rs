//! Plugins and hosts of other versions, and from other compiler settings.

use std::fs;

use crate::support::fixtures::{fixture, lean_cargo, library_name, target_dir};
use crate::support::{Ran, Sandbox, project};

fn edit(sandbox: &Sandbox, file: &str, old: &str, new: &str) {
    let text = String::from_utf8(sandbox.read(file)).unwrap();
    assert!(text.contains(old), "{file} has no {old:?}");
    sandbox.write(file, text.replacen(old, new, 1));
}

/// Makes the crate `future`, whose SDK has grown as a later release's may: a new minor version, and a
/// second revision of a table. Beside it is a host with that SDK.
fn grow_the_sdk(sandbox: &Sandbox) {
    let own = |file: &str| fs::read_to_string(project(file)).unwrap();
    sandbox.run("plugins new future").succeeds();
    edit(sandbox, "future/mote-sdk/Cargo.toml", "version = \"1.0.0\"", "version = \"1.7.0\"");
    let tables = own("plugin-api/src/abi/particle_feature.rs") + &own("tests/fixtures/future/table.rs");
    sandbox.write("future/mote-sdk/src/abi/particle_feature.rs", tables);
    edit(
        sandbox,
        "future/mote-sdk/src/abi/mod.rs",
        "pub use guid",
        "pub use particle_feature::ParticleFeatureTable2;\npub use guid",
    );
    let second = "let second = PlanFeature::new(|_, _| Ok(FeaturePlan::default()));
        let second = crate::abi::ParticleFeatureTable2 { plan: second, novelty: 1 };
        let factory = FactoryInfo { extras: Value::record([(\"novelty\", true.into())]), ..factory };
        vec![factory.with_kind(\"particle-feature\", second).with_kind(";
    edit(sandbox, "future/mote-sdk/src/kinds/particle_feature.rs", "vec![factory.with_kind(", second);

    // The kernel's own source, with what it inherits from the workspace.
    let workspace = own("Cargo.toml");
    let inherited = &workspace
        [workspace.find("[workspace.package]").unwrap()..workspace.find("[workspace.lints").unwrap()];
    let inherited = inherited.replace("path = \"plugin-api\"", "path = \"mote-sdk\"");
    edit(
        sandbox,
        "future/Cargo.toml",
        "[workspace]",
        &format!("[workspace]\nmembers = ['kernel']\n{inherited}\n[workspace.lints]"),
    );
    sandbox.write("future/kernel/Cargo.toml", own("kernel/Cargo.toml"));
    sandbox.write("future/kernel/src/bin/future-host.rs", own("tests/fixtures/future/host.rs"));
    for file in crate::support::files_in("kernel/src", ".rs") {
        sandbox.write(
            &format!("future/kernel/src/{}", file.file_name().unwrap().display()),
            fs::read(&file).unwrap(),
        );
    }
}

#[test]
fn old_and_new_plugins_and_hosts_work_together_across_compiler_settings() {
    let sandbox = Sandbox::with_plugins(&[]);
    grow_the_sdk(&sandbox);
    // Unoptimised, with debug assertions, and with the fields of every Rust-layout struct shuffled.
    let target = target_dir().join("shuffled");
    let mut build = lean_cargo(&sandbox.path("future"), "build --workspace", &target);
    Ran::of(build.env("RUSTC_BOOTSTRAP", "1").env("RUSTFLAGS", "-Zrandomize-layout -Zlayout-seed=7"))
        .succeeds();
    let library =
        sandbox.add_plugin("future", fs::read(target.join("debug").join(library_name("future"))).unwrap());

    // The newer plugin in this host: one step of a second at (1, 0, 0) adds strength · (0, 1, 0).
    let features = "{ type = 'SpawnCount' }, { type = 'LocationOffset', offset = [1, 0, 0] },
        { type = 'future::Swirl', strength = 3 }, { type = 'Motion' }";
    sandbox.write("a.effect.toml", crate::support::effect_text("step = 1", &[features]));
    assert_eq!(
        sandbox.simulate(1.0, "--plugin-dir plugins").particles[0].velocity().to_array(),
        [0.0, 3.0, 0.0]
    );
    Ran::of(sandbox.command("plugins check").arg(library)).succeeds();

    // Today's plugin in the newer host.
    sandbox.add_plugin("springs", fixture("springs"));
    let ran =
        Ran::of(std::process::Command::new(target.join("debug/future-host")).arg(sandbox.path("plugins")))
            .succeeds();
    assert_eq!(ran.stdout, "future::Swirl: revision 2, 0 passes\nsprings::Spring: revision 1, 2 passes\n");
}

/// A released type keeps its auto traits, whatever fields it gains. This fails to compile if one is lost.
const _: () = {
    use std::panic::{RefUnwindSafe, UnwindSafe};

    use {mote_plugin_api as sdk, mote_runtime as mote};

    const fn is_shareable<T: Send + Sync>() {}
    const fn is_unwind_safe<T: Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    macro_rules! check {
        ($check:ident: $($released:ty),*) => {$($check::<$released>();)*};
    }
    check! { is_shareable:
        mote::Effect, mote::Scene, mote::Playback, mote::Watcher, mote::EmitterMut<'static>,
        mote::ExtraFeature, mote::Simulation, mote::Request, mote::Capture, mote::Compute,
        mote::Renderer, mote::wgpu30::Overlay
    }
    check! { is_unwind_safe:
        mote::Runtime, mote::Query, mote::Report, mote::PlayingEmitter, mote::Change,
        mote::Keyframe, mote::Spark, mote::CameraSettings, mote::Setup, mote::Pose, mote::Quality,
        mote::OnGpu, mote::Bounds, mote::ComponentStatistics, mote::Contact, mote::Counts,
        mote::EmitterId, mote::EmitterOptions, mote::FeatureId, mote::FeatureStatistics,
        mote::NoLevel, mote::Particle, mote::Path, mote::Answer, mote::Fate, mote::QueryId,
        mote::Scheduler, mote::Background, mote::Camera, mote::DebugView, mote::Frustum, mote::Lens,
        mote::Picture, mote::Settings, mote::Statistics, mote::Level, mote::font::Font,
        mote::font::Line, mote::font::Glyph, mote::font::Bitmap, mote::kernel::Hub,
        mote::kernel::Factory, sdk::kinds::Draw, sdk::kinds::Plan, sdk::kinds::Import, sdk::Mesh
    }
};

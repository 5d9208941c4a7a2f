//! Mistakes in files: each is shown with its place and its fix.

use crate::support::{Sandbox, effect_text};

#[track_caller]
fn assert_reported(text: &str, status: i32, parts: &[&str]) {
    assert_reported_in("a.effect.toml", text, status, parts);
}

/// In `text`, `»` stands just before the place that the message must point at.
#[track_caller]
pub fn assert_reported_in(file: &str, text: &str, status: i32, parts: &[&str]) {
    let before = text.split('»').next().unwrap();
    let (line, column) =
        (before.split('\n').count(), before.rsplit('\n').next().unwrap().chars().count() + 1);
    let sandbox = Sandbox::new();
    sandbox.write(file, text.replace('»', ""));
    sandbox.write("text.png", "not an image");
    sandbox
        .run(&format!("check {file}"))
        .exits(status)
        .says(&[&format!("{file}:{line}:{column}\n")])
        .says(parts);
}

fn with_feature(feature: &str) -> String {
    effect_text("[params]\nheight = 1", &[&format!("{{ type = 'SpawnCount' }}, {feature}")])
}

#[test]
fn mistakes_in_features() {
    for (feature, message) in [
        ("{ type = »'Lifetme' }", "did you mean `Lifetime`?"),
        ("{ type = »'Vec3Add' }", "is of the kind `function`"),
        ("»{ size = 1 }", "`type` is missing"),
        ("{ type = 'Motion', »gravty = [0, 0, 1] }", "did you mean `gravity`?"),
        ("{ type = 'Motion', drag = 1, »DRAG = 2 }", "given twice"),
        ("{ type = 'Motion', gravity = »[0, 1] }", "expected three numbers"),
        ("{ type = 'Motion', drag = »-1 }", "`drag` must be at least 0"),
        ("{ type = 'Motion', drag = »nan }", "finite"),
        ("{ type = 'Motion', drag = »'1e38 * 10' }", "finite"),
        ("{ type = 'SpawnCount', count = »2.5 }", "whole number"),
        ("{ type = 'Material', material_mask = »2.5 }", "whole number"),
        ("{ type = 'SpawnRate', rate = { over_life = »[[0, 1]] } }", "use `over_emitter_life`"),
        ("{ type = 'Size', size = { »sprad = 1 } }", "did you mean `spread`?"),
        ("{ type = 'Size', size = { spread = »-1 } }", "cannot be negative"),
        ("{ type = 'Size', size = { over_life = [[0.5, 1], [»0.2, 1]] } }", "keys rise in time"),
        ("{ type = 'Size', size = { over_life = »[] } }", "1 to 256 keys"),
        ("{ type = 'Size', size = '2 * »heigt' }", "did you mean `height`?"),
        ("{ type = 'Size', size = '»[1, 2, 3]' }", "expected float, but this is vec3"),
        ("{ type = 'Size', size = '1 + »Vec3Add(1, 2)' }", "it takes (vec3, vec3)"),
        ("{ type = 'Size', size = '»Vec3Ad(1)' }", "did you mean `Vec3Add`?"),
        ("{ type = 'Size', size = '(1 + 2 »3' }", "expected `)`"),
        ("{ type = 'Size', size = '»item' }", "no `item` here"),
        ("{ type = 'Color', color = »'#12345' }", "#rrggbb"),
        ("{ type = 'Color', color = [1, 1, 1, »255] }", "alpha must be from 0 to 1"),
        ("{ type = 'Material', blend = »'additiv' }", "did you mean `additive`?"),
        ("{ type = 'Material', texture = »'builtin:smok' }", "did you mean `smoke`?"),
        ("{ type = 'Material', texture = »'flame' }", "did you mean `builtin:flame`?"),
        ("{ type = 'Material', texture = »'text.png' }", "cannot read the image text.png"),
    ] {
        assert_reported(&with_feature(feature), 1, &[message]);
    }
}

#[test]
fn mistakes_in_the_rest_of_the_file() {
    for (text, message) in [
        ("»step = 1", "`format` is missing"),
        ("format = »2", "update mote"),
        ("»format = 1", "no components"),
        ("format = 1\nstep = »= 2", "TOML"),
        ("format = 1\n»durtion = 2", "did you mean `duration`?"),
        ("format = 1\nstep = »0", "at least 0.0001"),
        ("format = 1\n[params]\n»item = 1", "cannot use the name"),
        ("format = 1\n[factories]\nA = »'1234'", "no GUID"),
        ("format = 1\n»[component]\nname = 'a'", "[[component]]"),
        (
            "format = 1\n[[component]]\nname = 'ü'\nfeatures = []\n[[component]]\nname = »'ü'\nfeatures = []",
            "already",
        ),
    ] {
        assert_reported(text, 1, &[message]);
    }
}

#[test]
fn what_has_no_effect_is_a_warning() {
    for (feature, message) in [
        ("{ type = 'Size', size = »{ over_life = [[0, 1], [1, 0]] } }", "add `Lifetime`"),
        ("{ type = 'Motion' }, { type = »'Motion', drag = 1 }", "merge the two"),
        ("{ type = 'VelocityCone', speed = »{ over_life = [[0, 1], [1, 0]] } }", "read once, at birth"),
        ("{ type = 'Size', size = »{ over_emitter_life = [[0, 1], [1, 0]] } }", "`duration`"),
    ] {
        assert_reported(&with_feature(feature), 0, &["warning", message]);
    }
    assert_reported("format = 1\n[[component]]\nname = »'a'\nfeatures = []", 0, &["never has any particles"]);
}

#[test]
fn one_run_reports_every_mistake_in_every_file() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.effect.toml",
        effect_text("", &["{ type = 'A' }, { type = 'Motion', drag = -1, x = 1 }", "{ type = 'B' }"]),
    );
    sandbox.write("b.effect.toml", with_feature(""));
    let ran = sandbox.run("check a.effect.toml absent.effect.toml b.effect.toml").exits(1);
    ran.prints(&["a.effect.toml: 4 errors", "absent.effect.toml: 1 error", "b.effect.toml: ok"]);
}

#[test]
fn rendering_points_at_a_missing_texture_and_simulating_does_not_need_it() {
    let sandbox = Sandbox::new();
    sandbox.effect(
        "{ type = 'SpawnCount' }, { type = 'Sprites' },\n{ type = 'Material', texture = 'absent.png' }",
    );
    sandbox.run("render a.effect.toml -o a.png").exits(1).says(&["a.effect.toml:7:32", "absent.png"]);
    assert_eq!(sandbox.simulate(0.0, "").live, 1);
}

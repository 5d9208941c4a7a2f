//! Mistakes in families, includes and scenes' emitters, and what has no effect in them.

use crate::children::component;
use crate::diagnostics::assert_reported_in;
use crate::support::{Sandbox, effect_text, shared};

const ONE: &str = "{ type = 'SpawnCount' }";

fn effect(components: &[(&str, &str, &str)]) -> String {
    let components = components.iter().map(|(name, lines, features)| component(name, lines, features));
    "format = 1\n".to_owned() + &components.collect::<String>()
}

/// Checks the first of these files. In one of them, `»` stands before the place that must be shown.
#[track_caller]
fn assert_reported_among(files: &[(&str, &str)], status: i32, parts: &[&str]) {
    let sandbox = Sandbox::new();
    for (name, text) in files {
        sandbox.write(name, text.replace('»', ""));
    }
    let (name, (before, _)) =
        files.iter().find_map(|(name, text)| Some((name, text.split_once('»')?))).unwrap();
    let (line, column) =
        (before.split('\n').count(), before.rsplit('\n').next().unwrap().chars().count() + 1);
    let ran = sandbox.run(&format!("check {}", files[0].0));
    ran.exits(status).says(&[&format!("{name}:{line}:{column}\n")]).says(parts);
}

#[test]
fn mistakes_in_a_family() {
    let cases: [(&[_], _); 8] = [
        (&[("a", "parent = »'a'", ONE)], "cycle: `a` → `a`"),
        (
            &[("a", "parent = 'b'", ONE), ("b", "parent = 'c'", ONE), ("c", "parent = »'a'", ONE)],
            "cycle: `c` → `a` → `b` → `c`",
        ),
        (&[("rocket", "", ONE), ("b", "parent = »'roket'", ONE)], "did you mean `rocket`?"),
        (&[("a", "", "{ type = 'SpawnCount' }, { type = »'ChildOnBirth' }")], "has no parent"),
        (&[("a", "params = »{ size = 1 }", ONE)], "only for what it includes"),
        (&[("a", "min_quality = 'high'\nmax_quality = »'low'", ONE)], "below `min_quality`"),
        (&[("a", "min_quality = »'hihg'", ONE)], "did you mean `high`?"),
        (&[("a", "include = »'absent.effect.toml'", "")], "absent.effect.toml"),
    ];
    for (components, message) in cases {
        assert_reported_in("a.effect.toml", &effect(components), 1, &[message]);
    }
}

#[test]
fn includes_may_not_form_a_cycle() {
    let includer = |file| effect(&[("part", &format!("include = {file}"), "")]);
    let itself = includer("»'./a.effect.toml'");
    assert_reported_in("a.effect.toml", &itself, 1, &["cycle: a.effect.toml → a.effect.toml"]);
    let (a, b) = (includer("'lib/b.effect.toml'"), includer("»'../a.effect.toml'"));
    let cycle = "cycle: a.effect.toml → b.effect.toml → a.effect.toml";
    assert_reported_among(&[("a.effect.toml", &a), ("lib/b.effect.toml", &b)], 1, &[cycle]);
}

#[test]
fn a_mistake_in_an_included_file_is_shown_there() {
    let outer = effect(&[("boom", "include = 'lib/b.effect.toml'", "")]) + "[params]\nouter = 1";
    for (feature, status, message) in [
        ("{ type = »'Lifetme' }", 1, "did you mean `Lifetime`?"),
        ("{ type = 'Motion', drag = »-1 }", 1, "at least 0"),
        ("{ type = 'Size', size = '»outer' }", 1, "`outer`"),
        ("{ type = 'Size', size = »= }", 1, "TOML"),
        ("{ type = »'ChildOnDeath' }", 1, "has no parent"),
        ("{ type = 'Material', texture = »'absent.png' }", 1, "absent.png"),
        ("{ type = »'VelocityCone' }", 0, "nothing uses this velocity"),
    ] {
        let inner = effect_text("", &[&format!("{ONE},\n{feature}")]);
        assert_reported_among(
            &[("a.effect.toml", &outer), ("lib/b.effect.toml", &inner)],
            status,
            &[message],
        );
    }
}

#[test]
fn mistakes_in_the_use_of_an_include() {
    let inner = effect_text("[params]\npower = 1", &[ONE]);
    let child = |parent, features| format!("features = []\n{}", component("ash", parent, features));
    for (rest, status, message) in [
        ("params = { »powr = 2 }", 1, "did you mean `power`?"),
        ("params = { power = '»[1, 2, 3]' }", 1, "expected float"),
        ("parent = »'boom/c0'", 1, "cycle"),
        (
            &child("parent = 'boom'", "{ type = 'SpawnCount' }, { type = »'ChildOnBirth' }"),
            0,
            "name one of its",
        ),
        ("features = [{ type = »'Size' }]", 0, "so this does nothing"),
        ("features = [{ type = »'SpawnRate' }]", 0, "so this does nothing"),
    ] {
        let outer = format!("format = 1\n[[component]]\nname = 'boom'\ninclude = 'b.effect.toml'\n{rest}");
        assert_reported_among(&[("a.effect.toml", &outer), ("b.effect.toml", &inner)], status, &[message]);
    }
    for head in ["step = 0.1", "warm_start = 1"] {
        let (outer, inner) =
            (effect(&[("boom", "include = »'b.effect.toml'", "")]), effect_text(head, &[ONE]));
        let files = [("a.effect.toml", outer.as_str()), ("b.effect.toml", &inner)];
        assert_reported_among(&files, 0, &["takes the `step` and `warm_start`"]);
    }
}

#[test]
fn a_misspelt_parent_in_an_include_is_suggested() {
    let outer = effect(&[("boom", "include = 'b.effect.toml'", ""), ("ash", "parent = »'boom/sprk'", ONE)]);
    let files = [("a.effect.toml", outer.as_str()), ("b.effect.toml", &effect(&[("spark", "", ONE)]))];
    assert_reported_among(&files, 1, &["did you mean `boom/spark`?"]);
}

#[test]
fn mistakes_in_a_scenes_emitters() {
    let effect = effect_text("[params]\npower = 1", &[ONE]);
    let scene = |rest| format!("format = 1\n[[emitter]]\neffect = 'a.effect.toml'\n{rest}");
    for (rest, message) in [
        ("»positon = [0, 0, 0]", "did you mean `position`?"),
        ("»[[emitter]]\nname = 'b'", "`effect` is missing"),
        ("[[emitter]]\neffect = »'absent.effect.toml'", "absent.effect.toml"),
        ("name = 'b'\n[[emitter]]\neffect = 'a.effect.toml'\nname = »'b'", "already"),
        ("params = { »powr = 2 }", "`power`"),
        ("params = { »power = [1, 2, 3] }", "float"),
        (
            "attach = »'crat'\n[[mesh]]\nname = 'crate'\nshape = 'box'\nsize = [1, 1, 1]",
            "did you mean `crate`?",
        ),
        ("target = »'gard'\n[[entity]]\nname = 'guard'\nposition = [0, 0, 0]", "did you mean `guard`?"),
        ("loop = »true", "must span some time"),
        ("keys = [{ time = 2 }, { time = »1 }]", "at least 2"),
        ("keys = [»{ scale = 2 }]", "`time` is missing"),
        ("sparks = [{ time = 0, »normel = [0, 0, 1] }]", "did you mean `normal`?"),
        ("layers = [0, »64]", "63"),
        ("delay = »-1", "at least 0"),
        ("time_scale = »0", "at least"),
        ("warm_start = »4000", "3600"),
    ] {
        assert_reported_among(&[("a.scene.toml", &scene(rest)), ("a.effect.toml", &effect)], 1, &[message]);
    }
    let both = scene("delay = 1\nwarm_start = »2");
    assert_reported_among(&[("a.scene.toml", &both), ("a.effect.toml", &effect)], 0, &["starts at age 0"]);
    let broken = effect_text("", &["{ type = »'SpawnCont' }"]);
    assert_reported_among(&[("a.scene.toml", &scene("")), ("a.effect.toml", &broken)], 1, &["`SpawnCount`"]);
}

#[test]
fn a_child_that_cannot_start_or_never_stops_is_a_warning() {
    let bounces = "{ type = 'Motion' }, { type = 'Deflector', surface = 'ice' }";
    for (parent, child, message) in [
        ("", "{ type = »'ChildOnDeath' }", "never die"),
        ("", "{ type = »'ChildOnCollide' }", "never collide"),
        (bounces, "{ type = »'ChildOnCollide', surface = 'mud' }", "has this surface type"),
    ] {
        let (parent, child) = (format!("{ONE}, {parent}"), format!("{ONE}, {child}"));
        let text = effect(&[("a", "", &parent), ("b", "parent = 'a'", &child)]);
        assert_reported_in("a.effect.toml", &text, 0, &["warning", message]);
    }
    let text =
        effect(&[("a", "", ONE), ("b", "parent = 'a'", "{ type = 'ChildOnBirth' }, { type = 'SpawnRate' }")]);
    assert_reported_in("a.effect.toml", &text.replace("'b'", "»'b'"), 0, &["warning", "never stops"]);
}

#[test]
fn a_feature_that_nothing_comes_of_is_a_warning() {
    for (feature, message) in [
        ("{ type = »'ColorInherit' }", "no parent to inherit from"),
        ("{ type = »'SizeInherit' }", "no parent to inherit from"),
        ("{ type = »'Deflector' }", "nothing moves these particles"),
        ("{ type = »'CollideLevel' }", "nothing moves these particles"),
        ("{ type = »'VelocityCone' }", "nothing uses this velocity"),
        ("{ type = »'Attractor' }", "nothing uses this force"),
        ("{ type = »'Mass' }", "nothing uses this mass"),
        ("{ type = »'Mask' }", "nothing uses this mask"),
        ("{ type = »'Rotation' }", "nothing uses this angle"),
        ("{ type = 'Sprites' }, { type = »'Rotation3D' }", "nothing uses this orientation"),
        ("{ type = 'Motion' }, { type = 'Deflector', radius = »2 }", "with the feature's other settings"),
        ("{ type = 'Motion' }, { type = 'Deflector', normal = »[0, 0, 0] }", "counts as +Z"),
        ("{ type = 'LocationSphere', radius = »{ noise = 1 } }", "cannot wander"),
        ("{ type = 'Size', size = »{ over_speed = [[0, 1], [5, 2]] } }", "have no velocity"),
    ] {
        let text = effect_text("", &[&format!("{ONE}, {feature}")]);
        assert_reported_in("a.effect.toml", &text, 0, &["warning", message]);
    }
}

#[test]
fn a_velocity_over_life_without_motion_is_a_warning() {
    let text = effect_text("", &[&format!("{ONE}, {{ type = »'VelocityOverLife', linear = [1, 0, 0] }}")]);
    assert_reported_in("a.effect.toml", &text, 0, &["warning", "add `Motion`"]);
}

#[test]
fn sensible_effects_give_no_warning() {
    let launched = "{ type = 'SpawnCount' }, { type = 'VelocityCone' }";
    let fading = "{ type = 'SpawnRate', rate = { over_emitter_life = [[0, 1], [1, 0]] } }";
    let lands = |collider: &str| format!("{launched}, {{ type = 'Motion' }}, {{ type = {collider} }}");
    let caused = |cause: &str, rest: &str| format!("{{ type = {cause} }}, {rest}");
    let pulses = "{ type = 'SpawnTiming', duration = 1, period = 2 }";
    for (parent, child) in [
        (lands("'Deflector', response = 'kill'").as_str(), caused("'ChildOnDeath'", ONE)),
        (&lands("'Homing', arrive_within = 0.1"), caused("'ChildOnDeath'", ONE)),
        (&lands("'CollideLevel'"), caused("'ChildOnCollide', surface = 'mud'", ONE)),
        (&lands("'Deflector', surface = 'mud'"), caused("'ChildOnCollide', surface = 'mud'", ONE)),
        (&lands("'Lifetime'"), caused("'ChildAlongLife'", fading)),
        (launched, caused("'ChildOnBirth', align = true", ONE)),
        (launched, caused("'ChildOnBirth'", &lands("'VelocityInherit'"))),
        (launched, caused("'ChildOnBirth'", &format!("{ONE}, {{ type = 'SpawnThreshold' }}"))),
        (ONE, caused("'ChildOnBirth'", &format!("{fading}, {{ type = 'SpawnTiming', duration = 1 }}"))),
        (ONE, caused("'ChildOnBirth'", "{ type = 'SpawnBursts', bursts = 3 }, { type = 'SizeInherit' }")),
        (pulses, caused("'ChildOnPulse'", fading)),
        (ONE, lands("'Mask', mask = 3 }, { type = 'Mass' }, { type = 'Attractor'")),
        (ONE, format!("{ONE}, {{ type = 'Rotation3D' }}, {{ type = 'Sprites', facing = 'free' }}")),
        (ONE, format!("{launched}, {{ type = 'Sprites', facing = 'velocity' }}")),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("a.effect.toml", effect(&[("a", "", parent), ("b", "parent = 'a'", &child)]));
        assert_eq!(sandbox.run("check a.effect.toml").succeeds().stderr, "", "{parent}\n{child}");
    }
}

#[test]
#[cfg_attr(not(shared_assets), ignore = "needs ../shared")]
fn the_firework_example_gets_no_warning() {
    let file = shared("examples/firework.effect.toml");
    assert_eq!(Sandbox::new().run(&format!("check {file}")).succeeds().stderr, "");
}

//! `mote query` on the command line, and mistakes in query and scene files.

use std::collections::HashSet;

use serde_json::json;

use crate::diagnostics::assert_reported_in;
use crate::support::queries::YARD;
use crate::support::{Ran, Sandbox, files_in, project};

const GRID: &str = "generator = { type = 'PointsOnPureGrid', center = [0, 0, 0], size = 2, spacing = 1 }";

#[test]
fn mistakes_in_queries() {
    let grid = |spacing: &str| {
        format!(
            "generator = {{ type = 'PointsOnPureGrid', center = [0, 0, 0], size = 9, spacing = {spacing} }}"
        )
    };
    let with = |evaluator: &str| format!("{GRID}\nevaluator = [{{ {evaluator} }}]");
    for (lines, message) in [
        (grid("»0"), "`spacing` must be at least"),
        (grid("»-1"), "`spacing` must be at least"),
        (grid("»nan"), "finite"),
        (grid("»'gap'") + "\nparams.gap = 0", "`spacing` must be at least"),
        (grid("'»[1, 2, 3]'"), "expected float, but this is vec3"),
        (grid("'»item'"), "no `item` here"),
        (grid("1, »spaceing = 1"), "did you mean `spacing`?"),
        (grid("»'gap'").replace("[0, 0, 0]", "'me'") + "\nparams = { gap = 0, me = { type = 'entity', default = 'a' } }", "`spacing` must be"),
        (format!("generator = {{ type = »'Union', generators = [{0}, {0}] }}", &grid("0.003")["generator = ".len()..]), "the limit is"),
        (with(&format!("type = 'TestRaycast', from = 'reference', to = 'item', references = {}", &grid("0.1").replace("type = ", "type = »")["generator = ".len()..])), "8281 references"),
        (grid("0.002").replace("type = ", "type = »"), "20259001 items; the limit is 16000000"),
        ("generator = { type = »'PointsOnPureGrid', size = 1, spacing = 1 }".to_owned(), "`center` is missing"),
        ("generator = { type = »'PreviousResults' }".to_owned(), "no previous query"),
        ("generator = { type = 'PointsOnRing', center = [0, 0, 0], inner = 2, outer = »1 }".to_owned(), "at least `inner`"),
        ("generator = { type = 'Union', generators = [{ type = 'PointList', points = [] }, { type = »'EntitiesByTag' }] }".to_owned(), "entity items"),
        (format!("keep = »0\n{GRID}"), "whole number from 1"),
        (format!("»keep = 1\n[[chain]]\n{GRID}"), "cannot stand beside `chain`"),
        (with("type = »'Motion'"), "is no evaluator"),
        (with("type = 'TestExpression', condition = '»x(item)'"), "expected bool, but this is float"),
        (with("type = 'TestRaycast', from = '»reference', to = 'item'"), "`reference` is not in"),
        (with("type = 'TestRaycast', from = 'item', to = 'item', clear = »'x(item) > 0'"), "cannot use `item`"),
        (with("type = 'ScoreRandom', transform = »'sqare'"), "did you mean `square`?"),
        (with("type = 'ScoreRandom', combine = »'min'"), "add `references`"),
    ] {
        assert_reported_in("a.query.toml", &format!("format = 1\n{lines}"), 1, &[message]);
    }
    assert_reported_in(
        "a.query.toml",
        &format!("format = 1\n{}", with("type = 'TestRandom', weight = »2")),
        0,
        &["mode = \"score\""],
    );
}

#[test]
fn mistakes_in_scenes() {
    for (lines, message) in [
        ("mesh = [{ file = »'absent.obj' }]", "absent.obj"),
        ("mesh = [{ shape = »'bx' }]", "`box`"),
        ("mesh = [{ shape = 'box', »scale = 2 }]", "unknown key `scale`"),
        ("mesh = [»{ position = [0, 0, 0] }]", "either a `file` or a `shape`"),
        ("entity = [{ position = [0, 0, 0], direction = »[0, 0, 0] }]", "cannot be zero"),
        ("entity = [{ position = [0, 0, 0], name = 'a' }, { position = [0, 0, 0], name = »'a' }]", "already"),
        ("navigation = { slope = »100 }", "at most 85"),
    ] {
        assert_reported_in("a.scene.toml", &format!("format = 1\n{lines}"), 1, &[message]);
    }
}

#[test]
fn a_bad_parameter_is_an_error_at_the_place_that_uses_it() {
    let sandbox = Sandbox::new();
    sandbox.write("a.query.toml", "format = 1\nparams.gap = 1\n[generator]\ntype = 'PointsOnPureGrid'\ncenter = [0, 0, 0]\nsize = 9\nspacing = 'gap'");
    for gap in ["0", "-1"] {
        sandbox
            .run(&format!("query a.query.toml --param gap={gap}"))
            .exits(1)
            .says(&["a.query.toml:7:11", "`spacing` must be"]);
    }
    sandbox
        .run("query a.query.toml --param gap=0.000001")
        .exits(1)
        .says(&["a.query.toml:4:8", "the limit is 16000000"]);
    sandbox.run("query a.query.toml --param gaps=1").exits(2).says(&["did you mean `gap`?"]);
    sandbox.run("query a.query.toml --param gap=nan").exits(2).says(&["float"]);
    sandbox.run("query a.query.toml --param gap=1,2,3").exits(2).says(&["float"]);
    sandbox.run("simulate a.query.toml --time 1").exits(1).says(&["is a query, but an effect is needed"]);
}

#[test]
fn a_query_with_no_evaluators_items_or_scene_ends() {
    let sandbox = Sandbox::new();
    let run = |lines: &str, options: &str| {
        sandbox.write("a.query.toml", format!("format = 1\n{lines}"));
        sandbox.run(&format!("query a.query.toml {options}"))
    };
    assert_eq!(
        run(GRID, "--json").json(),
        json!({ "generated": 9, "items": [{ "value": [-1, -1, 0], "score": 0.0 }] })
    );
    let ray = "evaluator = [{ type = 'TestRaycast', from = [0, 0, 1], to = 'item' }]";
    let nothing = format!("generator = {{ type = 'PointList', points = [] }}\n{ray}");
    assert_eq!(run(&nothing, "--json -o map.png").json(), json!({ "generated": 0, "items": [] }));
    run(&format!("{GRID}\n{ray}"), "").exits(1).says(&["a.query.toml:3:", "`--scene`"]);
    sandbox.write("yard.scene.toml", YARD);
    let who = format!("params.who = {{ type = 'entity', default = 'wets' }}\n{GRID}");
    run(&who, "--scene yard.scene.toml").exits(1).says(&["`who`", "did you mean `west`?"]);
}

#[test]
fn weights_and_distances_can_follow_params() {
    let query = "keep = 2\napart = 'gap'\nparams = { gap = 0.5, w = 1 }\ngenerator = { type = 'PointList', points = [[0.25, 0, 0], [1, 0, 0], [0.5, 0, 0]] }
        evaluator = [{ type = 'ScoreExpression', value = 'x(item)', weight = '2 * w' }]";
    let scores = |options| -> Vec<_> {
        Sandbox::new().query(query, options)["items"]
            .as_array()
            .unwrap()
            .iter()
            .map(|item| item["score"].as_f64().unwrap())
            .collect()
    };
    assert_eq!(
        [scores(""), scores("--param gap=0.6"), scores("--param w=-1")],
        [[2.0, 1.0], [2.0, 0.5], [-0.5, -2.0]]
    );
}

#[test]
fn likely_slips_get_a_warning_or_a_note() {
    let sandbox = Sandbox::new();
    sandbox.write("yard.scene.toml", YARD);
    sandbox.write("a.query.toml", "format = 1\ngenerator = { type = 'EntitiesByTag', tag = 'enemies' }");
    sandbox
        .run("query a.query.toml --scene yard.scene.toml")
        .succeeds()
        .says(&["did you mean `enemy`?", "from [-10.0, -10.0, -1.0]"]);
    let chain = format!("format = 1\n[[chain]]\n{GRID}\n[[chain]]\n{}", GRID.replace("type = ", "type = »"));
    assert_reported_in("a.query.toml", &chain, 0, &["ignores the results"]);
}

#[test]
fn explain_tells_every_items_fate() {
    let sandbox = Sandbox::new();
    let query = "format = 1\nkeep = 2\napart = 1.5\ngenerator = { type = 'PointList', points = [[1, 0, 0], [2, 0, 0], [3, 0, 0], [4, 0, 0], [9, 0, 0]] }
        evaluator = [{ type = 'ScoreExpression', value = 'x(item)', max = 4, weight = 2 }, { type = 'TestDistance', from = [0, 0, 0], to = 'item', max = 5 }]";
    sandbox.write("a.query.toml", query);
    let expected = "\
item       ScoreExpression × 2  TestDistance  score   fate
[1, 0, 0]  0.2500               pass          0.5000  passed over
[2, 0, 0]  0.5000               pass          1.0000  rank 2
[3, 0, 0]  0.7500               pass          1.5000  too close to a better result
[4, 0, 0]  1.0000               pass          2.0000  rank 1
[9, 0, 0]  -                    fail          -       dropped by evaluator 2

evaluator 2, TestDistance, dropped 1 item

2 results from 5 items
rank  score   item
1     2.0000  [4, 0, 0]
2     1.0000  [2, 0, 0]
";
    assert_eq!(sandbox.run("query a.query.toml --explain").succeeds().stdout, expected);
}

#[test]
fn the_samples_find_something_and_no_thread_count_or_vector_width_changes_it() {
    let sandbox = Sandbox::new();
    for sample in files_in("samples", ".query.toml") {
        let run = |options: &str, width: &str| {
            let mut command = sandbox.command(&format!("query --json {options}"));
            Ran::of(
                command
                    .arg(&sample)
                    .arg("--scene")
                    .arg(project("samples/fort.scene.toml"))
                    .env("MOTE_SIMD", width),
            )
            .json()
        };
        let expected = run("--threads 1", "");
        assert!(!expected["items"].as_array().unwrap().is_empty(), "{}", sample.display());
        assert!(
            run("--threads 3", "avx2") == expected && run("-o map.png", "baseline") == expected,
            "{}",
            sample.display()
        );
    }
}

#[test]
fn the_starter_query_runs_in_the_starter_scene_and_draws_its_map_without_a_gpu() {
    let sandbox = Sandbox::new();
    for kind in ["query", "scene"] {
        sandbox.run(&format!("new {kind} a")).succeeds();
    }
    let mut command = sandbox.command("query a.query.toml --scene a.scene.toml -o map.png");
    let ran = Ran::of(command.envs(["VK_DRIVER_FILES", "VK_ICD_FILENAMES"].map(|name| (name, "none.json"))));
    assert_eq!(ran.succeeds().prints(&["3 results from 841 items"]).stderr, "");
    assert!(sandbox.open("map.png").pixels().collect::<HashSet<_>>().len() > 200);
}

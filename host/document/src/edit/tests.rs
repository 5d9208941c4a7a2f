use std::cell::Cell;
use std::rc::Rc;

use mote_plugin_api::editor::Edit;
use mote_plugin_api::{Result, Value};
use proptest::prelude::*;

use super::*;

const TEXT: &str = r#"# The head.
format = 1

# About a.
[[component]]
name = "a" # its name
features = [
  { type = "One", rate = 3 }, # after one
  # Above two.
  { type = "Two", size = { value = 1, spread = 2 } },
  { type = "Three" }
]

[params]
wind = [1, 0, 0]

# About é.
[[component]]
name = "é"

[[component.features]]
type = "Four"
size.value = 2
"#;

fn edited(text: &str, address: &str, edit: Edit) -> String {
    apply(text, address, &edit).unwrap()
}

fn moved(text: &str, from: &str, to: &str) -> String {
    let fragment = fragment(text, from).unwrap();
    edited(&edited(text, from, Edit::Remove), to, Edit::Paste(fragment.into()))
}

#[test]
fn a_value_changes_and_nothing_else_does() {
    for (address, edit, old, new) in [
        ("component/0/features/0/rate", Edit::Set(4.5.into()), "rate = 3 }", "rate = 4.5 }"),
        ("component/0/features/0/rate", Edit::Remove, ", rate = 3 }", " }"),
        ("component/0/features/2/on", Edit::Set(true.into()), r#""Three" }"#, r#""Three", on = true }"#),
        ("component/0/name", Edit::Set("b\"\n".into()), r#""a" #"#, "\"\"\"\nb\"\n\"\"\" #"),
        ("params/wind/1", Edit::Write(" 2e3".into()), "[1, 0, 0]", "[1, 2e3, 0]"),
        ("component/1/features/0/size/value", Edit::Set(3.into()), "size.value = 2", "size.value = 3"),
    ] {
        assert_eq!(edited(TEXT, address, edit), TEXT.replace(old, new));
    }
}

#[test]
fn comments_move_with_their_elements() {
    let text = moved(TEXT, "component/0/features/0", "component/0/features/2");
    assert!(text.contains("features = [\n  # Above two.\n  { type = \"Two\""), "{text}");
    assert!(
        text.contains("  { type = \"Three\" },\n  # after one\n  { type = \"One\", rate = 3 },\n]"),
        "{text}"
    );
    let text = moved(TEXT, "component/1", "component/0");
    let places =
        ["# The head", "# About é", "\"Four\"", "# About a", "[params]"].map(|part| text.find(part).unwrap());
    assert!(places.is_sorted(), "{text}");
}

#[test]
fn a_place_in_the_text_has_its_address() {
    let address = |part: &str| Outline::of(TEXT).address_at(TEXT.find(part).unwrap());
    assert_eq!(address("spread"), "component/0/features/1/size/spread");
    assert_eq!(address("\"Four"), "component/1/features/0/type");
    assert_eq!(address("# The head"), "");
}

struct Counter(Rc<Cell<i32>>, usize);

impl Reversible for Counter {
    fn revert(&self, is_undo: bool) -> Result<()> {
        self.0.set(self.0.get() + if is_undo { -1 } else { 1 });
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.1
    }
}

#[test]
fn groups_nest_and_an_inner_one_can_be_cancelled() {
    let (mut history, count) = (History::new("a".into(), 1 << 20), Rc::new(Cell::new(1)));
    history.begin();
    history.write("ab".into(), "first");
    history.begin();
    history.write("abc".into(), "dropped");
    history.cancel().unwrap();
    history.record(Box::new(Counter(count.clone(), 0)), "count");
    history.accept("");
    assert_eq!((history.text(), history.descriptions().collect()), ("ab", vec!["first"]));
    history.jump(0).unwrap();
    assert_eq!((history.text(), count.get()), ("a", 0));
    history.jump(1).unwrap();
    assert_eq!((history.text(), count.get()), ("ab", 1));
}

#[test]
fn a_drag_that_ends_where_it_began_is_no_step() {
    let mut history = History::new("a".into(), 1 << 20);
    history.begin();
    ["b", "c", "a"].into_iter().for_each(|text| history.write(text.into(), "drag"));
    history.accept("");
    history.write("d".into(), "later");
    assert_eq!(history.descriptions().collect::<Vec<_>>(), ["later"]);
}

#[test]
fn the_oldest_steps_go_past_the_memory_limit_and_a_step_holds_only_its_delta() {
    let mut history = History::new("x".repeat(100_000), 3500);
    for step in 0..10 {
        history.write(format!("{step}{}", &history.text()[1..]), "small");
    }
    assert_eq!(history.done(), 10);
    ["1", "2", "3", "4"]
        .into_iter()
        .for_each(|name| history.record(Box::new(Counter(Rc::default(), 1000)), name));
    assert_eq!(history.descriptions().collect::<Vec<_>>(), ["2", "3", "4"]);
}

/// The features of each component.
fn model(text: &str) -> Vec<Vec<Value>> {
    let components = Outline::of(text).get("component");
    let features = |component: &Value| {
        component.get("features").map_or(Vec::new(), |list| list.list().unwrap().to_vec())
    };
    components.list().unwrap().iter().map(features).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_edits_do_what_they_do_to_plain_lists_and_undo_to_the_same_bytes(actions in prop::collection::vec((0..8, prop::array::uniform4(0..60_usize), ".{0,5}"), 1..25)) {
        let (mut history, mut expected) = (History::new(TEXT.into(), 1 << 20), model(TEXT));
        for (action, [a, b, c, d], word) in actions {
            let (text, a, c) = (history.text().to_owned(), a % expected.len(), c % expected.len());
            let (gap, feature) = (b % (expected[a].len() + 1), b.checked_rem(expected[a].len()));
            let address = |component, index| format!("component/{component}/features/{index}");
            let new = Value::record([("type", word.as_str().into())]);
            let text = match (action, feature) {
                (0, _) => {
                    expected[a].insert(gap, new.clone());
                    edited(&text, &address(a, gap), Edit::Insert(new))
                }
                (1, Some(index)) => {
                    expected[a].remove(index);
                    edited(&text, &address(a, index), Edit::Remove)
                }
                (2, Some(index)) => {
                    let (taken, to) = (expected[a].remove(index), d % (expected[c].len() + 1));
                    expected[c].insert(to, taken);
                    moved(&text, &address(a, index), &address(c, to))
                }
                (3, Some(index)) => {
                    expected[a][index] = new.clone();
                    edited(&text, &address(a, index), Edit::Set(new))
                }
                (4, _) => {
                    let taken = expected.remove(a);
                    expected.insert(c, taken);
                    moved(&text, &format!("component/{a}"), &format!("component/{c}"))
                }
                (5, _) => {
                    expected.insert(c, Vec::new());
                    edited(&text, &format!("component/{c}"), Edit::Insert(Value::record([("name", word.as_str().into())])))
                }
                (6, _) => { history.begin(); text }
                _ => { history.accept("group"); text }
            };
            prop_assert_eq!(&model(&text), &expected, "{}", text);
            history.write(text, "edit");
        }
        (0..history.depth()).for_each(|_| history.accept("group"));
        let last = history.text().to_owned();
        history.jump(0).unwrap();
        prop_assert_eq!(history.text(), TEXT);
        history.jump(usize::MAX).unwrap();
        prop_assert_eq!(history.text(), last);
    }
}

#[test]
fn a_new_table_follows_all_tables_of_the_one_before() {
    let text = "[[a]]\n[[a.list]]\nx = 1\n[a.other]\n[[a.list]]\nx = 2\n";
    let outline = Outline::of(&edited(text, "a/1", Edit::Insert(Value::record([("new", true.into())]))));
    assert_eq!((outline.get("a/0/list/1/x"), outline.get("a/1/new")), (2.into(), true.into()));
}

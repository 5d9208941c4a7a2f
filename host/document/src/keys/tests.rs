//! Tests of reading by typed keys, and of how those keys describe themselves.

use std::sync::Arc;

use mote_kernel::Hub;
use mote_plugin_api::{Rgba, Value, Vec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::choices::ToneMap;
use crate::node::Node;
use crate::reader::Reader;
use crate::{Diagnostics, SourceFile};

const ANGLE: Key<f32> = Key::new("angle", "How wide it is.").unit("°").within(1.0, 90.0).or(30.0);
const MASK: Optional<Mask> = Key::new("mask", "");

/// What `read` finds in the table that `text` is, and the messages that arise.
fn read<T>(text: &str, read: impl FnOnce(&mut Reader<'_>, &Node) -> T) -> (T, Vec<String>) {
    let hub = Hub::builder().start();
    let mut diagnostics = Diagnostics::new(Arc::new(SourceFile::new("a.toml", text)));
    let found = read(&mut Reader::new(&hub, &mut diagnostics), &Node::parse(text).unwrap());
    (found, diagnostics.messages().map(|(.., message)| message).collect())
}

fn given<T: KeyValue, D>(text: &str, key: Key<T, D>) -> Result<T, String> {
    let (value, messages) = read(text, |reader, table| reader.given(table, key));
    value.ok_or(messages.concat())
}

#[test]
fn a_key_that_is_left_out_or_wrong_has_its_default() {
    let angle = |text| read(text, |reader, table| reader.get(table, ANGLE));
    assert_eq!(angle("angle = 90"), (90.0, vec![]));
    assert_eq!(angle("other = 90"), (30.0, vec![]));
    assert_eq!(angle("angle = 91"), (30.0, vec!["`angle` must be at most 90, but is 91".to_owned()]));
    assert_eq!(angle("angle = true"), (30.0, vec!["expected a number, found true or false".to_owned()]));
    assert_eq!(given("", ANGLE), Err(String::new()));
    assert_eq!(
        given("angle = 5", ANGLE.at_least(10.0)).unwrap_err(),
        "`angle` must be at least 10, but is 5"
    );
}

#[test]
fn a_missing_required_key_shows_its_example() {
    let (_, messages) = read("", |reader, table| reader.keep(table.require(ANGLE.required("45"))).is_some());
    assert_eq!(messages, ["`angle` is missing; add it, as in `angle = 45`"]);
}

#[test]
fn a_section_is_checked_against_the_keys_of_its_form() {
    let messages = |text| read(text, |reader, table| reader.section(table, setup::root::AMBIENT).is_some()).1;
    assert!(messages("ambient.intensity = 1").is_empty());
    assert_eq!(messages("ambient.colour = 1"), ["unknown key `colour`; did you mean `color`?"]);
    assert!(
        messages("ambient = 1")[0].ends_with("write `[ambient]`, and below it any of `color`, `intensity`")
    );
}

#[test]
fn choices_masks_and_sample_counts_refuse_values_in_their_own_words() {
    assert_eq!(given("tone_map = ' ACES '", setup::render::TONE_MAP), Ok(ToneMap::Aces));
    assert!(
        given("tone_map = 'acs'", setup::render::TONE_MAP).unwrap_err().ends_with("did you mean `aces`?")
    );
    assert_eq!(given("mask = 0xffffffff", MASK), Ok(Mask::ALL));
    assert!(given("mask = 0x100000000", MASK).unwrap_err().contains("at most 4294967295"));
    assert!(given("mask = 1.5", MASK).unwrap_err().contains("write its bits"));
    assert_eq!(given("msaa = 4", setup::render::MSAA), Ok(SampleCount(4)));
    for count in [0, 2, 8] {
        let message = given(&format!("msaa = {count}"), setup::render::MSAA).unwrap_err();
        assert_eq!(message, format!("`msaa` cannot be {count}; write 4 for smooth edges, or 1 for none"));
    }
}

#[test]
fn a_key_describes_itself_as_a_parameter() {
    let info = ANGLE.info();
    assert_eq!(
        [&info.name, &info.type_name, &info.unit, &info.description],
        ["angle", "float", "°", "How wide it is."]
    );
    assert_eq!((info.min, info.max, info.default.into_option()), (1.0, 90.0, Some(30.into())));
    assert_eq!(ANGLE.inherited().info().default.into_option(), Some(Value::None));
}

#[test]
fn defaults_are_written_as_in_a_file() {
    assert_eq!(0.1_f32.written(), Value::Number(0.1));
    assert_eq!(Vec3::Y.written(), Value::from_iter([0, 1, 0]));
    assert_eq!(Rgba::new(1.0, 0.0, 1.0, 1.0).written(), "#ff00ff".into());
    assert_eq!(Rgba::new(1.0, 0.0, 1.0, 0.0).written(), Value::from_iter([1, 0, 1, 0]));
    assert_eq!(Rgba::new(0.5, 0.0, 1.0, 1.0).written(), Value::from_iter([0.5, 0.0, 1.0, 1.0]));
    assert_eq!(ToneMap::Reinhard.written(), "reinhard".into());
}

#[test]
fn the_inspector_shows_the_plain_keys_that_suit_a_table() {
    let names = |role, entries: &[(&str, &str)]| {
        let table = Value::record(entries.iter().map(|&(key, text)| (key, text.into())));
        settings(role, &table).iter().map(|info| info.name.to_string()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(names("effect", &[]), "duration loop warm_start step");
    assert_eq!(names("chain", &[("generator", "")]), "keep apart pick_from_top");
    assert_eq!(names("query", &[("chain", "")]), "");
    assert_eq!(
        names("component", &[]),
        "name position rotation scale order min_quality max_quality backend include"
    );
    assert!(names("mesh", &[("file", "a.obj")]).starts_with("file scale color"));
    assert!(names("mesh", &[]).starts_with("shape size color"));
    assert!(names("decal", &[("projection", "Perspective")]).ends_with("projection fov aspect near far"));
    assert!(names("decal", &[("projection", "wrong")]).ends_with("projection size"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_number_is_taken_exactly_if_it_is_within_the_range(angle in -10.0..100.0_f64) {
        let expected = (1.0..=90.0).contains(&angle).then_some(angle as f32);
        prop_assert_eq!(given(&format!("angle = {angle:?}"), ANGLE).ok(), expected);
    }

    #[test]
    fn layers_are_read_as_they_are_written(bits: u64) {
        let numbers = Layers(bits).written().numbers();
        prop_assert_eq!(numbers.iter().map(|&layer| 1_u64 << layer as u32).sum::<u64>(), bits);
        prop_assert_eq!(given(&format!("layers = {numbers:?}"), scene::mesh::LAYERS), Ok(Layers(bits)));
    }
}

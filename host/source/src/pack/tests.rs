use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn entry(name: &str, content: &str, links: &[(&str, &str)]) -> Entry {
    let links = links.iter().map(|&(written, target)| (written.to_owned(), target.to_owned())).collect();
    Entry { name: name.to_owned(), content: content.into(), links }
}

fn sample() -> Vec<u8> {
    let main =
        entry("fire.effect.toml", "format = 1", &[("../a.png", "external/1/a.png"), ("B.png", "b.png")]);
    encode(&[main, entry("external/1/a.png", "pixels", &[]), entry("b.png", "pixels", &[])]).unwrap()
}

fn error_of(bytes: &[u8]) -> String {
    Pack::parse(bytes.into()).err().expect("the pack is refused").to_string()
}

#[test]
fn the_bytes_are_those_that_the_manual_describes() {
    let expected = [
        &b"MOTEPACK\x01\0\0\0\x35\0\0\0\x01\0\0\0"[..],
        b"\x01\0\0\0a\0\0\0\0\x02\0\0\0\x01\0\0\0",
        b"\x01\0\0\0B\x01\0\0\0b",
        b"hi",
    ]
    .concat();
    // CRC-32, bit by bit.
    let step = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xedb8_8320);
    let crc = !expected.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step));
    assert_eq!(
        encode(&[entry("a", "hi", &[("B", "b")])]).unwrap(),
        [&expected[..], &crc.to_le_bytes()].concat()
    );
}

#[test]
fn a_pack_gives_back_its_files_and_stores_equal_ones_once() {
    let bytes = sample();
    assert_eq!(bytes.windows(6).filter(|window| window == b"pixels").count(), 1);
    let pack = Pack::parse(bytes.into()).unwrap();
    assert_eq!(pack.read(pack.main()).unwrap(), b"format = 1");
    for written in ["../a.png", "B.png"] {
        assert_eq!(pack.read(pack.link(pack.main(), written).unwrap()).unwrap(), b"pixels");
    }
}

#[test]
fn every_truncation_and_every_flipped_bit_is_refused() {
    let bytes = sample();
    for length in 0..bytes.len() {
        assert!(error_of(&bytes[..length]).contains("cut short"), "{length}");
    }
    for bit in 0..8 * bytes.len() {
        let mut flipped = bytes.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        assert!(error_of(&flipped).contains("damaged"), "{bit}");
    }
    assert!(error_of(&[&bytes[..], &[0]].concat()).contains("too long"));
}

#[test]
fn names_that_lead_outside_are_refused() {
    for name in ["../a", "a/../../b", "/a", "C:/a", "..\\a", "a//b", "./a", ""] {
        for entries in [[entry(name, "", &[])], [entry("main", "", &[("a", name)])]] {
            assert!(error_of(&encode(&entries).unwrap()).contains("leads outside"), "{name}");
        }
    }
    assert!(error_of(&encode(&[entry("a", "1", &[]), entry("a", "2", &[])]).unwrap()).contains("two files"));
    assert!(error_of(&encode(&[]).unwrap()).contains("0 files"));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// The checksum is mended, so that the index itself has to stand up to the damage.
    #[test]
    fn a_mutated_index_is_refused_or_stays_inside(changes in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4)) {
        let mut bytes = sample();
        bytes.truncate(bytes.len() - CHECKSUM_BYTES);
        for (place, byte) in changes {
            *place.get_mut(&mut bytes) = byte;
        }
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        match Pack::parse(bytes.into()) {
            Err(error) => prop_assert!(error.to_string().contains("again")),
            Ok(pack) => {
                for (name, file) in &pack.files {
                    prop_assert_eq!(pack.read(name).ok().map(|content| content.len() as u64), pack.size(name));
                    for path in file.links.values().chain([name]) {
                        prop_assert_eq!(crate::confined::normalize(path), Some(path.clone()));
                    }
                }
            }
        }
    }
}

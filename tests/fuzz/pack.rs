//! Any bytes are refused as a pack, or give one whose main document can be read and finds nothing on disk.
#![no_main]

use mote_source::Location;

libfuzzer_sys::fuzz_target!(|index_and_data: &[u8]| {
    // The header and the checksum are right, or no input would get past them.
    let length = (16 + index_and_data.len() + 4) as u32;
    let mut bytes = [&b"MOTEPACK\x01\0\0\0"[..], &length.to_le_bytes(), index_and_data].concat();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    if let Ok(main) = Location::in_pack(&bytes, "a.motepack") {
        let text = main.read(1, "").unwrap();
        for file in String::from_utf8_lossy(&text).lines().filter_map(|line| main.find(line).ok()) {
            assert!(file.path().starts_with("a.motepack") && file.disk_path().is_none());
            assert_eq!(file.read(1, "").is_ok(), file.is_file());
        }
    }
});

//! The cache, through its files.
#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;

use mote_cache::{Cache, Priority, Written};
use mote_plugin_api::Status;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tempfile::TempDir;

const HEADER: usize = 24;

fn cache(limit: usize) -> (TempDir, PathBuf, Cache) {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join("cache");
    let cache = Cache::open(&folder, limit as u64).unwrap();
    (parent, folder, cache)
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let files = fs::read_dir(folder).unwrap().map(|file| file.unwrap().path());
    files.filter(|file| file.extension().is_some_and(|ending| ending == "entry")).collect()
}

#[test]
fn any_damage_is_a_miss() {
    let (_parent, folder, cache) = cache(1000);
    cache.put("../any key", b"some data", Priority::Normal).unwrap();
    let file = &entries(&folder)[0];
    let whole = fs::read(file).unwrap();
    assert_eq!(Cache::open(&folder, 1000).unwrap().get("../any key").unwrap(), b"some data");
    for index in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[index] ^= 1;
        for damaged in [&flipped[..], &whole[..index]] {
            fs::write(file, damaged).unwrap();
            assert_eq!(cache.get("../any key"), None);
        }
    }
}

#[test]
fn an_entry_over_the_limit_is_refused_and_evicts_nothing() {
    let (_parent, _, cache) = cache(100);
    assert_eq!(cache.put("fits", &[1; 100 - HEADER], Priority::Low), Ok(Written::Stored));
    assert_eq!(
        cache.put("large", &[1; 101 - HEADER], Priority::High).unwrap_err().status(),
        Status::InvalidInput
    );
    assert!(cache.get("fits").is_some());
}

#[test]
fn only_a_blocking_write_waits_for_another_writer() {
    let (_parent, folder, cache) = cache(1000);
    cache.put("key", b"old", Priority::Normal).unwrap();
    let other_writer = File::create(folder.join("lock")).unwrap();
    other_writer.lock().unwrap();
    thread::scope(|scope| {
        let waiting = scope.spawn(|| cache.put("key", b"new", Priority::Normal));
        assert_eq!(cache.try_put("key", b"impatient", Priority::Normal), Ok(Written::Busy));
        assert_eq!(cache.get("key").unwrap(), b"old");
        other_writer.unlock().unwrap();
        assert_eq!(waiting.join().unwrap(), Ok(Written::Stored));
    });
    assert_eq!(cache.get("key").unwrap(), b"new");
}

/// Runs itself in three more processes, each with four threads.
#[test]
fn threads_and_processes_share_a_cache() {
    const LIMIT: usize = 20_000;
    let (_parent, own_folder, _) = cache(LIMIT);
    let given = std::env::var_os("MOTE_TEST_CACHE").map(PathBuf::from);
    let folder = given.clone().unwrap_or(own_folder);
    let start_child = |_| {
        let mut child = Command::new(std::env::current_exe().unwrap());
        child
            .arg("threads_and_processes")
            .env("MOTE_TEST_CACHE", &folder)
            .stdout(Stdio::null())
            .spawn()
            .unwrap()
    };
    let children: Vec<_> = (0..if given.is_none() { 3 } else { 0 }).map(start_child).collect();

    let cache = &Cache::open(&folder, LIMIT as u64).unwrap();
    thread::scope(|scope| {
        for writer in 1..=4_u8 {
            scope.spawn(move || {
                for round in 0..100 {
                    let key = (round * usize::from(writer) % 17).to_string();
                    let data = vec![writer; 1000 * usize::from(writer)];
                    assert_eq!(cache.put(&key, &data, Priority::Normal), Ok(Written::Stored));
                    let is_one_writers = |data: Vec<u8>| data == vec![data[0]; 1000 * usize::from(data[0])];
                    assert!(cache.get(&key).is_none_or(is_one_writers));
                }
            });
        }
    });
    if given.is_none() {
        assert!(children.into_iter().all(|mut child| child.wait().unwrap().success()));
        let size: u64 = entries(&folder).iter().map(|file| file.metadata().unwrap().len()).sum();
        assert!((LIMIT as u64 / 2..=LIMIT as u64).contains(&size), "{size}");
    }
}

#[test]
#[cfg(unix)]
fn the_folder_is_private_or_refused() {
    use std::os::unix::fs::PermissionsExt;

    let (parent, folder, _) = cache(100);
    assert_eq!(folder.metadata().unwrap().permissions().mode() & 0o777, 0o700);
    for shared in [folder.as_path(), parent.path()] {
        fs::set_permissions(shared, fs::Permissions::from_mode(0o777)).unwrap();
        assert_eq!(Cache::open(&folder, 100).unwrap_err().status(), Status::ReadOnly);
        fs::set_permissions(shared, fs::Permissions::from_mode(0o755)).unwrap();
    }
    Cache::open(&folder, 100).unwrap();
    assert_eq!(folder.metadata().unwrap().permissions().mode() & 0o777, 0o700);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), cases: 40, ..Default::default() })]

    #[test]
    fn eviction_is_by_priority_and_then_by_last_use(
        operations in prop::collection::vec((0..8_u8, prop::option::of((0..150_usize, 0..3_usize))), 60),
    ) {
        const LIMIT: usize = 400;
        let (_parent, _, cache) = cache(LIMIT);
        // Key, size and priority, from the least recently used on.
        let mut model: Vec<(u8, usize, usize)> = Vec::new();
        for (key, write) in operations {
            let old = model.iter().position(|entry| entry.0 == key).map(|index| model.remove(index));
            let Some((size, priority)) = write else {
                prop_assert_eq!(cache.get(&key.to_string()), old.map(|(_, size, _)| vec![key; size]));
                model.extend(old);
                continue;
            };
            let mut next = [model.clone(), vec![(key, size, priority)]].concat();
            while next.iter().map(|entry| entry.1 + HEADER).sum::<usize>() > LIMIT {
                next.remove((0..next.len()).min_by_key(|&index| next[index].2).unwrap());
            }
            let is_stored = next.iter().any(|entry| entry.0 == key);
            let written = cache.put(&key.to_string(), &vec![key; size], [Priority::Low, Priority::Normal, Priority::High][priority]);
            prop_assert_eq!(written, Ok(if is_stored { Written::Stored } else { Written::Outranked }));
            if is_stored {
                model = next;
            }
        }
    }
}

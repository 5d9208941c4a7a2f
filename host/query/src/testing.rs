//! Helpers for the unit tests.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use glam::Vec3;
use mote_document::query::Query;
use mote_document::{Diagnostics, SourceFile};
use mote_kernel::Hub;
use mote_plugin_api::Result;
use mote_plugin_api::world::{Point, World};
use proptest::test_runner::{Config as ProptestConfig, RngSeed};

use crate::{Answer, Request};

/// The standard plugins, as real libraries.
static HUB: LazyLock<Hub> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    Hub::builder().permanent_folder(mote_bundle::unpack(folder.path()).unwrap()).start()
});

/// Settings for property tests that are quick, and the same in every run.
pub fn seeded() -> ProptestConfig {
    ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

/// A world that counts its rays, and blocks those that start on a whole x that is a multiple of three.
#[derive(Default)]
pub struct Stripes {
    rays: AtomicUsize,
}

impl Stripes {
    pub fn blocks(x: f32) -> bool {
        x % 3.0 == 0.0
    }

    pub fn rays(&self) -> usize {
        self.rays.load(Ordering::Relaxed)
    }
}

impl World for Stripes {
    fn blocked(&self, from: &[Point], _: &[Point]) -> Result<Vec<bool>> {
        self.rays.fetch_add(from.len(), Ordering::Relaxed);
        Ok(from.iter().map(|&[x, ..]| Self::blocks(x)).collect())
    }
}

/// A request for the query whose file has these lines after `format`, and the world that it runs in.
pub fn request(text: &str) -> (Request, Arc<Stripes>) {
    let source = SourceFile::new("a.query.toml", format!("format = 1\n{text}"));
    let mut diagnostics = Diagnostics::new(Arc::new(source));
    let query = Query::read(&HUB, &mut diagnostics);
    assert!(diagnostics.to_error().is_none(), "{diagnostics}");
    let world = Arc::new(Stripes::default());
    (Request::new(Arc::new(query.unwrap()), world.clone()), world)
}

/// The line of a generator with a point at each whole x and y from `-half` to `half`.
pub fn grid(half: i32) -> String {
    format!(
        "generator = {{ type = 'PointsOnPureGrid', center = [0, 0, 0], size = {}, spacing = 1 }}",
        2 * half
    )
}

/// The points of [`grid`], in the order in which they are generated.
pub fn grid_points(half: i32) -> impl Iterator<Item = Vec3> {
    (-half..=half).flat_map(move |x| (-half..=half).map(move |y| Vec3::new(x as f32, y as f32, 0.0)))
}

/// The position and the score of each result.
pub fn results(answer: &Answer) -> Vec<(Vec3, f32)> {
    answer.items().map(|item| (item.position().unwrap(), item.score())).collect()
}

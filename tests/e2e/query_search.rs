//! Stopping early gives what brute force gives, at any budget and thread count.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use mote_runtime::{Answer, Point, Query, Request, Result, Runtime, Scheduler, Vec3, World};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::Sandbox;

static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::builder().start().unwrap());

pub fn load(lines: &str) -> Query {
    RUNTIME.load_query(Sandbox::new().write("a.query.toml", format!("format = 1\n{lines}"))).unwrap()
}

/// A game's own physics, in which a formula says what is blocked and how far one must walk.
#[derive(Default)]
pub struct Formulas {
    pub rays: AtomicUsize,
}

fn is_blocked(to: Vec3) -> bool {
    (to.x * 7.0 + to.y * 3.0).rem_euclid(5.0) < 2.0
}

fn walk(from: Vec3, to: Vec3) -> f32 {
    (to - from).abs().element_sum()
}

impl World for Formulas {
    fn blocked(&self, _: &[Point], to: &[Point]) -> Result<Vec<bool>> {
        self.rays.fetch_add(to.len(), Ordering::Relaxed);
        Ok(to.iter().map(|&to| is_blocked(to.into())).collect())
    }

    fn path_lengths(&self, from: &[Point], to: &[Point], _: f32) -> Result<Vec<f32>> {
        Ok(from.iter().zip(to).map(|(&from, &to)| walk(from.into(), to.into())).collect())
    }
}

/// An evaluator: which of them, the point that it measures from, and its weight.
type Choice = (u8, [i8; 2], f32);

fn written(&(kind, [x, y], weight): &Choice) -> String {
    let (ends, weight) = (format!("from = [{x}, {y}, 0], to = 'item'"), format!("weight = {weight}"));
    match kind {
        0 => format!("{{ type = 'ScoreDistance', {ends}, max = 16, {weight} }}"),
        1 => format!(
            "{{ type = 'ScorePathLength', {ends}, max = 32, transform = 'inverse_linear', {weight} }}"
        ),
        2 => format!("{{ type = 'TestRaycast', {ends}, mode = 'score', {weight} }}"),
        3 => format!("{{ type = 'TestRaycast', {ends} }}"),
        _ => format!("{{ type = 'TestDistance', {ends}, max = 14 }}"),
    }
}

fn brute_force(size: u8, evaluators: &[Choice], keep: usize, apart: Option<f32>) -> Vec<(Vec3, f32)> {
    let along = move || (0..=size).map(move |step| f32::from(step) - f32::from(size) / 2.0);
    let score = |item: Vec3| {
        evaluators.iter().try_fold(0.0, |sum, &(kind, [x, y], weight)| {
            let from = Vec3::new(x.into(), y.into(), 0.0);
            match kind {
                0 => Some(sum + weight * (from.distance(item) / 16.0).min(1.0)),
                1 => Some(sum + weight * (1.0 - (walk(from, item) / 32.0).min(1.0))),
                2 => Some(sum + weight * f32::from(!is_blocked(item))),
                3 => (!is_blocked(item)).then_some(sum),
                _ => (from.distance(item) <= 14.0).then_some(sum),
            }
        })
    };
    let items = along().flat_map(|x| along().map(move |y| Vec3::new(x, y, 0.0)));
    let mut ranked: Vec<_> = items.filter_map(|item| Some((item, score(item)?))).collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut kept: Vec<(Vec3, f32)> = Vec::new();
    for (item, score) in ranked {
        if kept.len() < keep
            && apart.is_none_or(|apart| kept.iter().all(|(other, _)| other.distance(item) >= apart))
        {
            kept.push((item, score));
        }
    }
    kept
}

fn results(answer: &Answer) -> Vec<(Vec3, f32)> {
    answer.items().map(|found| (found.position().unwrap(), found.score())).collect()
}

fn in_frames(request: Request, budget: Duration) -> Answer {
    let mut scheduler = Scheduler::new();
    scheduler.start(request, 1);
    std::iter::repeat_with(|| scheduler.update(budget).pop()).flatten().next().unwrap().1.unwrap()
}

fn grid(size: u8) -> String {
    format!("generator = {{ type = 'PointsOnPureGrid', center = [0, 0, 0], size = {size}, spacing = 1 }}")
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), cases: 150, failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_way_of_running_equals_brute_force(
        size in 0..40_u8,
        evaluators in prop::collection::vec((0..5_u8, [-9..9_i8, -9..9_i8], prop_oneof![-3.0..3.0_f32, Just(1.0), Just(0.0)]), 0..5),
        keep in prop_oneof![1..8_usize, 1..400_usize, Just(usize::MAX)],
        apart in prop::option::of(prop_oneof![0.5..6.0_f32, Just(2.0)]),
        threads in 1..4_usize,
        budget in 0..300_u64,
    ) {
        let keep_line = if keep == usize::MAX { "keep = 'all'".to_owned() } else { format!("keep = {keep}") };
        let apart_line = apart.map(|apart| format!("apart = {apart}")).unwrap_or_default();
        let list = evaluators.iter().map(written).collect::<Vec<_>>().join(", ");
        let request = load(&format!("{keep_line}\n{apart_line}\n{}\nevaluator = [{list}]", grid(size))).request(Arc::new(Formulas::default()));

        let expected = brute_force(size, &evaluators, keep, apart);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        prop_assert_eq!(&results(&pool.install(|| request.clone().run()).unwrap()), &expected);
        prop_assert_eq!(&results(&in_frames(request.clone(), Duration::from_micros(budget))), &expected);
        prop_assert_eq!(&results(&request.history(true).run().unwrap()), &expected);
    }
}

#[test]
fn expensive_evaluators_run_last_and_stop_when_nothing_else_can_win() {
    let rays = |keep: &str, evaluators: [Choice; 2]| {
        let world = Arc::new(Formulas::default());
        let list = evaluators.each_ref().map(written).join(", ");
        load(&format!("keep = {keep}\n{}\nevaluator = [{list}]", grid(100)))
            .request(world.clone())
            .run()
            .unwrap();
        world.rays.load(Ordering::Relaxed)
    };
    assert!(rays("5", [(3, [0, 0], 1.0), (0, [0, 0], -1.0)]) < 50);
    // Gauss's count of the whole points within 14 of the origin.
    assert_eq!(rays("'all'", [(3, [0, 0], 1.0), (4, [0, 0], 1.0)]), 613);
}

#[test]
fn a_pick_from_the_top_share_is_seeded_and_fair() {
    let nearness = (0, [9, 9], -1.0);
    let query =
        load(&format!("keep = 2\npick_from_top = 0.1\n{}\nevaluator = [{}]", grid(9), written(&nearness)));
    let (top, mut picks) = (brute_force(9, &[nearness], 10, None), [0; 10]);
    for seed in 0..500 {
        let request = query.request(Arc::new(Formulas::default())).seed(seed);
        let picked = results(&request.clone().run().unwrap());
        assert_eq!(picked, results(&in_frames(request, Duration::ZERO)));
        let ranks: Vec<_> =
            picked.iter().map(|item| top.iter().position(|other| other == item).unwrap()).collect();
        assert!(ranks.len() == 2 && ranks[0] < ranks[1]);
        ranks.into_iter().for_each(|rank| picks[rank] += 1);
    }
    // Each is due 100 times, with a standard deviation of 9.
    assert!(picks.iter().all(|count| (65..135).contains(count)), "{picks:?}");
}

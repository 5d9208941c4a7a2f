//! Many queries in one budget. With a budget of zero an update is one step, so nothing here is timed.

use std::sync::Arc;
use std::time::Duration;

use mote_runtime::{QueryId, Request, Runtime, Scheduler, Status};

use crate::query_search::{Formulas, load};
use crate::support::Sandbox;

fn request(size: u32) -> Request {
    let query = format!(
        "keep = 'all'\ngenerator = {{ type = 'PointsOnPureGrid', center = [0, 0, 0], size = {size}, spacing = 1 }}
         evaluator = [{{ type = 'TestRaycast', from = [0, 0, 0], to = 'item' }}]"
    );
    load(&query).request(Arc::new(Formulas::default()))
}

/// The queries in the order in which they end, each with the number of updates until then.
fn finish(scheduler: &mut Scheduler, budget: Duration) -> Vec<(QueryId, usize)> {
    let mut ended = Vec::new();
    for update in 1.. {
        ended.extend(
            scheduler.update(budget).into_iter().map(|(id, answer)| answer.map(|_| (id, update)).unwrap()),
        );
        if scheduler.running() == 0 {
            break;
        }
    }
    ended
}

#[test]
fn a_query_can_start_and_end_in_the_first_frame() {
    let mut scheduler = Scheduler::new();
    assert!(scheduler.update(Duration::MAX).is_empty());
    let id = scheduler.start(request(30), 1);
    assert_eq!(finish(&mut scheduler, Duration::MAX), [(id, 1)]);
}

#[test]
fn steps_are_shared_in_proportion_to_priority() {
    let mut scheduler = Scheduler::new();
    let (low, high) = (scheduler.start(request(100), 1), scheduler.start(request(100), 4));
    let [(first, early), (second, late)] = finish(&mut scheduler, Duration::ZERO)[..] else { panic!() };
    assert_eq!((first, second), (high, low));
    // Each needs late / 2 steps, and the first had four of every five.
    assert!(late > 200 && early.abs_diff(late / 2 * 5 / 4) <= 2, "{early} of {late}");
}

#[test]
fn a_flood_of_urgent_queries_starves_nobody() {
    let (mut scheduler, urgent) = (Scheduler::new(), request(5));
    let humble = scheduler.start(request(5), 1);
    let has_ended = (0..200_000).any(|_| {
        while scheduler.running() < 5 {
            scheduler.start(urgent.clone(), 255);
        }
        scheduler.update(Duration::ZERO).iter().any(|(id, _)| *id == humble)
    });
    assert!(has_ended);
}

#[test]
fn a_cancelled_query_gives_no_answer_and_a_failed_one_stops_no_other() {
    let mut scheduler = Scheduler::new();
    let (cancelled, kept) = (scheduler.start(request(30), 1), scheduler.start(request(30), 1));
    let failing =
        scheduler.start(load("generator.type = 'EntitiesByTag'").request(Arc::new(Formulas::default())), 1);
    assert!(scheduler.update(Duration::ZERO).is_empty());
    assert_eq!([scheduler.cancel(cancelled), scheduler.cancel(cancelled)], [true, false]);
    let ended: Vec<_> = scheduler
        .update(Duration::MAX)
        .into_iter()
        .map(|(id, answer)| (id, answer.err().map(|error| error.status())))
        .collect();
    assert_eq!(ended, [(failing, Some(Status::NotFound)), (kept, None)]);
}

#[test]
fn what_waits_is_asked_once_a_frame_however_large_the_budget() {
    let sandbox = Sandbox::with_plugins(&["hexes"]);
    let runtime = Runtime::builder().plugin_folder(sandbox.path("plugins")).start().unwrap();
    let text = "format = 1\nkeep = 'all'\ngenerator = { type = 'hexes::Area', center = { q = 0 }, moves = 7 }
        evaluator = [{ type = 'hexes::TestColour', cell = 'item', frames = 4 }]";
    let query = runtime.load_query(sandbox.write("a.query.toml", text)).unwrap();
    let mut scheduler = Scheduler::new();
    let id = scheduler.start(query.request(Arc::new(Formulas::default())), 1);
    // Fifteen columns, and then all batches wait side by side.
    assert_eq!(finish(&mut scheduler, Duration::MAX), [(id, 15 + 4 + 1)]);
}

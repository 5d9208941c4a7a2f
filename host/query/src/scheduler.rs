//! Shares a time budget among running queries.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use mote_plugin_api::Result;
use mote_plugin_api::abi::Progress;

use crate::step_size::StepSize;
use crate::task::Task;
use crate::{Answer, Request};

/// The numerator of stride scheduling: a step of a query with priority p takes `STRIDE` / p of virtual time.
const STRIDE: u64 = 1 << 16;

/// A handle to one query of a [`Scheduler`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct QueryId(u64);

struct Scheduled {
    /// A query that could not start holds its error until its turn.
    task: Result<Task>,
    stride: u64,
}

/// Runs many queries a little in each frame, on the caller's thread.
///
/// Queries take turns in steps of some microseconds, and each gets steps in proportion to its
/// priority. So a high priority finishes sooner, and a low one never starves.
#[derive(Default)]
pub struct Scheduler {
    /// The running queries, by the virtual time of their next step.
    queue: BTreeMap<(u64, QueryId), Box<Scheduled>>,
    now: u64,
    started: u64,
}

impl Scheduler {
    /// A scheduler with no queries.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a query, which the next update can run. A priority of 0 counts as 1.
    pub fn start(&mut self, request: Request, priority: u8) -> QueryId {
        let id = QueryId(self.started);
        self.started += 1;
        let stride = STRIDE / u64::from(priority.max(1));
        let task = request.into_environment().map(|environment| Task::new(environment, StepSize::TimeSliced));
        self.queue.insert((self.now + stride, id), Box::new(Scheduled { task, stride }));
        id
    }

    /// Drops a query, which then gives no answer. Returns whether it was still running.
    pub fn cancel(&mut self, id: QueryId) -> bool {
        let before = self.queue.len();
        self.queue.retain(|&(_, other), _| other != id);
        self.queue.len() < before
    }

    /// The number of queries that are running.
    pub fn running(&self) -> usize {
        self.queue.len()
    }

    /// Works until `budget` is spent, and returns the queries that have ended. It starts no step that
    /// seems unlikely to fit, but always takes one, even if the budget is zero.
    pub fn update(&mut self, budget: Duration) -> Vec<(QueryId, Result<Answer>)> {
        let (start, mut spent, mut longest_step) = (Instant::now(), Duration::ZERO, Duration::ZERO);
        let (mut ended, mut waiting) = (Vec::new(), Vec::new());
        while let Some(((time, id), mut query)) = self.queue.pop_first() {
            self.now = time;
            match query.task.as_mut().map_err(|error| error.clone()).and_then(Task::step) {
                Ok(Progress::Working) => drop(self.queue.insert((time + query.stride, id), query)),
                Ok(Progress::Waiting) => waiting.push((id, query)),
                Ok(Progress::Done) => ended.push((id, query.task.map(Task::into_answer))),
                Err(error) => ended.push((id, Err(error))),
            }
            let before = std::mem::replace(&mut spent, start.elapsed());
            longest_step = longest_step.max(spent - before);
            if spent + longest_step >= budget {
                break;
            }
        }
        self.queue.extend(waiting.into_iter().map(|(id, query)| ((self.now + query.stride, id), query)));
        ended
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{grid, request, results, seeded};

    fn query() -> Request {
        let evaluators =
            "evaluator = [{ type = 'ScoreRandom' }, { type = 'TestRaycast', from = 'item', to = [0, 0, 9] }]";
        request(&format!("keep = 40\napart = 3\n{}\n{evaluators}", grid(20))).0
    }

    /// The queries in the order in which they end, each with the number of steps until then. An update without
    /// a budget takes exactly one step.
    fn run(scheduler: &mut Scheduler) -> Vec<(QueryId, u64, Answer)> {
        let (mut ended, mut steps) = (Vec::new(), 0);
        while scheduler.running() > 0 {
            steps += 1;
            ended.extend(
                scheduler.update(Duration::ZERO).into_iter().map(|(id, answer)| (id, steps, answer.unwrap())),
            );
        }
        ended
    }

    #[test]
    fn a_cancelled_query_gives_no_answer() {
        let mut scheduler = Scheduler::new();
        let [cancelled, kept] = [1, 1].map(|priority| scheduler.start(query(), priority));
        assert!(scheduler.update(Duration::ZERO).is_empty());
        assert!(scheduler.cancel(cancelled) && !scheduler.cancel(cancelled));
        assert!(run(&mut scheduler).into_iter().map(|(id, ..)| id).eq([kept]));
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn steps_are_shared_in_proportion_to_priority_and_change_no_result(
            low in 1..100_u8,
            lead in 1..100_u8,
            seed: u64,
        ) {
            let (mut scheduler, request) = (Scheduler::new(), query().seed(seed));
            let ids = [low + lead, low].map(|priority| scheduler.start(request.clone(), priority));
            let ended = run(&mut scheduler);
            prop_assert!(ended.iter().map(|&(id, ..)| id).eq(ids));

            // Both take the same number of steps, of which the second has had its share when the first ends.
            let steps_of_one = ended[1].1 as f64 / 2.0;
            let expected = steps_of_one * (1.0 + f64::from(low) / f64::from(low + lead));
            prop_assert!((ended[0].1 as f64 - expected).abs() <= 1.5, "{} for {expected}", ended[0].1);

            let at_once = results(&request.run().unwrap());
            prop_assert!(at_once.len() == 40 && ended.iter().all(|(.., answer)| results(answer) == at_once));
        }
    }
}

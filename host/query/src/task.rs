//! A whole query: its regular queries, in the order that its chains and fallbacks call for.

use std::sync::Arc;

use mote_document::query::Plan;
use mote_plugin_api::Result;
use mote_plugin_api::abi::Progress;

use crate::answer::{Answer, RegularResult};
use crate::environment::{Environment, sub_context};
use crate::history::History;
use crate::items::Items;
use crate::regular::RegularQuery;
use crate::step_size::StepSize;

/// A chain or a list of fallbacks that is under way.
struct StackFrame {
    plans: Arc<[Plan]>,
    is_chain: bool,
    next: usize,
    /// The results of the query before, which each fallback starts from.
    previous: Option<Arc<Items>>,
}

pub(crate) struct Task {
    environment: Arc<Environment>,
    step_size: StepSize,
    stack: Vec<StackFrame>,
    running: Option<RegularQuery>,
    regular_queries: usize,
    generated: usize,
    histories: Vec<History>,
    latest: Option<RegularResult>,
}

impl Task {
    pub fn new(environment: Arc<Environment>, step_size: StepSize) -> Self {
        let root = StackFrame {
            plans: [environment.query.plan.clone()].into(),
            is_chain: true,
            next: 0,
            previous: None,
        };
        Self {
            environment,
            step_size,
            stack: vec![root],
            running: None,
            regular_queries: 0,
            generated: 0,
            histories: Vec::new(),
            latest: None,
        }
    }

    pub fn step(&mut self) -> Result<Progress> {
        let Some(running) = &mut self.running else { return self.start_next() };
        let progress = running.step()?;
        if let Some(mut result) =
            self.running.take_if(|_| progress == Progress::Done).map(RegularQuery::into_result)
        {
            self.generated += result.generated;
            self.histories.extend(result.history.take());
            self.latest = Some(result);
            return self.start_next();
        }
        Ok(progress)
    }

    fn start_next(&mut self) -> Result<Progress> {
        while let Some(frame) = self.stack.last_mut() {
            let results =
                self.latest.as_ref().filter(|_| frame.next > 0).map(|result| result.results.clone());
            // A chain ends when it has nothing to go on, and fallbacks when they have something.
            let is_over = results.as_ref().is_some_and(|results| (results.len() == 0) == frame.is_chain);
            let Some(plan) = frame.plans.get(frame.next).filter(|_| !is_over).cloned() else {
                self.stack.pop();
                continue;
            };
            frame.next += 1;
            let previous = results.filter(|_| frame.is_chain).or_else(|| frame.previous.clone());
            match plan {
                Plan::Chain(plans) => {
                    self.stack.push(StackFrame { plans, is_chain: true, next: 0, previous })
                }
                Plan::Fallbacks(plans) => {
                    self.stack.push(StackFrame { plans, is_chain: false, next: 0, previous })
                }
                Plan::Regular(spec) => {
                    self.regular_queries += 1;
                    let context = sub_context(&self.environment.context, self.regular_queries);
                    self.running = Some(RegularQuery::new(
                        self.environment.clone(),
                        spec,
                        context,
                        previous,
                        self.step_size,
                    )?);
                    return Ok(Progress::Working);
                }
            }
        }
        Ok(Progress::Done)
    }

    pub fn into_answer(self) -> Answer {
        Answer { generated: self.generated, result: self.latest, histories: self.histories }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{grid, request};

    /// A regular query in the list `key`, which generates (2 · `half` + 1)² items and keeps all or none.
    fn entry(key: &str, half: i32, finds: bool) -> String {
        let test = format!(
            "evaluator = [{{ type = 'TestExpression', condition = 'z(item) < {}' }}]",
            u8::from(finds)
        );
        format!("[[{key}]]\nkeep = 'all'\n{}\n{test}\n", grid(half))
    }

    /// The numbers of generated items and of results.
    fn counts(key: &str, finds: [bool; 3]) -> (usize, usize) {
        let text: String = (0..).zip(finds).map(|(half, finds)| entry(key, half, finds)).collect();
        let answer = request(&text).0.run().unwrap();
        (answer.generated(), answer.items().count())
    }

    #[test]
    fn a_chain_ends_at_the_first_query_that_finds_nothing() {
        assert_eq!(counts("chain", [true, true, true]), (1 + 9 + 25, 25));
        assert_eq!(counts("chain", [true, false, true]), (1 + 9, 0));
    }

    #[test]
    fn fallbacks_end_at_the_first_query_that_finds_something() {
        assert_eq!(counts("fallback", [false, true, true]), (1 + 9, 9));
        assert_eq!(counts("fallback", [false, false, false]), (1 + 9 + 25, 0));
    }
}

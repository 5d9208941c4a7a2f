//! Runs the child processes, and watches them for crashes and hangs.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;

use crossbeam_channel::RecvTimeoutError;
use mote_kernel::PluginReport;
use mote_plugin_api::{Context, Error, Result};
use mote_runtime::plugin_time_limit;
use rayon::prelude::*;

use super::protocol::{Message, NONDETERMINISTIC, ProblemKind, Task};

/// Checks one plugin library.
pub struct Checker<'a> {
    /// The plugin's library.
    pub library: &'a Path,
    /// The plugins to load beside it, which may define types that it uses, or names that it must not take.
    pub companions: Vec<PluginReport>,
    /// The child process's program, which must call [`run_child`](super::run_child).
    pub program: &'a Path,
    /// The arguments that make the program do so. The checker adds its own after them.
    pub arguments: &'a [&'a str],
}

/// The outcome of one part of a check.
pub struct Verdict {
    /// What was checked: the library as a whole, or a factory.
    pub subject: String,
    /// What is wrong with the subject, if anything.
    pub problems: Vec<String>,
}

impl Verdict {
    fn new(subject: &str, problems: Vec<(ProblemKind, String)>) -> Self {
        Self {
            subject: subject.to_owned(),
            problems: problems.into_iter().map(|(_, problem)| problem).collect(),
        }
    }
}

/// What one child process found.
#[derive(Default)]
struct Findings {
    factories: Vec<String>,
    /// Each case's label, and the hash of its results.
    digests: Vec<(String, u64)>,
    problems: Vec<(ProblemKind, String)>,
}

impl Checker<'_> {
    /// Checks the loading and the metadata, and then all factories in parallel.
    pub fn check(&self) -> Result<Vec<Verdict>> {
        if !self.library.is_file() {
            let message =
                format!("there is no file {}; give the path of a built library", self.library.display());
            return Err(Error::not_found(message));
        }
        let Findings { factories, problems, .. } = self.run(None)?;
        let loading = Verdict::new("loading, layouts and metadata", problems);
        let factories: Vec<_> =
            factories.par_iter().map(|name| self.check_factory(name)).collect::<Result<_>>()?;
        Ok([loading].into_iter().chain(factories).collect())
    }

    fn check_factory(&self, name: &str) -> Result<Verdict> {
        let mut first = self.run(Some(name))?;
        if first.problems.is_empty() {
            // A second process shows what stays the same within one, such as addresses and ids.
            let second = self.run(Some(name))?;
            let differing = first.digests.iter().zip(&second.digests).find(|(a, b)| a != b);
            first.problems.extend(differing.map(|((case, _), _)| {
                (ProblemKind::Nondeterministic, format!("{case}: {NONDETERMINISTIC}"))
            }));
            first.problems.extend(second.problems);
        }
        Ok(Verdict::new(name, first.problems))
    }

    fn run(&self, factory: Option<&str>) -> Result<Findings> {
        // A child that crashes cannot remove its copies of the libraries.
        let copies = tempfile::tempdir().context(|| "cannot make a temporary folder")?;
        let task = Task {
            library: self.library.to_owned(),
            copies: copies.path().to_owned(),
            factory: factory.map(str::to_owned),
            companions: self
                .companions
                .iter()
                .map(|own| (own.name().to_owned(), own.path().to_owned()))
                .collect(),
        };
        let mut command = Command::new(self.program);
        command.args(self.arguments).args(task.to_arguments());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().context(|| "cannot start a child process")?;
        // `wait` would close the standard input, which makes the child abort.
        let _stdin = child.stdin.take();

        let output =
            BufReader::new(child.stdout.take().ok_or_else(|| Error::internal("the child has no output"))?);
        let (sender, messages) = crossbeam_channel::unbounded::<Message>();
        thread::spawn(move || {
            let mut messages =
                output.lines().map_while(Result::ok).flat_map(|line| serde_json::from_str(&line));
            messages.try_for_each(|message| sender.send(message))
        });

        let (mut findings, mut case, mut is_done) = (Findings::default(), "starting".to_owned(), false);
        let limit = plugin_time_limit();
        let ending = loop {
            match messages.recv_timeout(limit) {
                Ok(Message::Factory(name)) => findings.factories.push(name),
                Ok(Message::Trying(next)) => case = next,
                Ok(Message::Digest(digest)) => findings.digests.push((case.clone(), digest)),
                Ok(Message::Problem { kind: ProblemKind::Metadata, detail }) => {
                    findings.problems.push((ProblemKind::Metadata, detail))
                }
                Ok(Message::Problem { kind, .. })
                    if findings.problems.iter().any(|(seen, _)| *seen == kind) => {}
                Ok(Message::Problem { kind, detail }) => {
                    findings.problems.push((kind, format!("{case}: {detail}")))
                }
                Ok(Message::Done) => (case, is_done) = ("exiting".to_owned(), true),
                Err(RecvTimeoutError::Timeout) => {
                    child.kill().and_then(|()| child.wait())?;
                    break Some(format!("it hangs: there was no answer within {limit:?}"));
                }
                Err(RecvTimeoutError::Disconnected) => {
                    let status = child.wait()?;
                    break (!(is_done && status.success())).then(|| format!("it crashed or quit ({status})"));
                }
            }
        };
        findings.problems.extend(ending.map(|ending| (ProblemKind::Failure, format!("{case}: {ending}"))));
        Ok(findings)
    }
}

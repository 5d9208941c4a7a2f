//! Runs the child processes, and watches them for crashes and hangs.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;

use crossbeam_channel::RecvTimeoutError;
use mote_kernel::PluginReport;
use mote_plugin_api::{Context, Error, Result};
use mote_runtime::plugin_time_limit;

use super::{Message, ProblemKind, UNSTEADY};
use crate::session::own_executable;

pub struct Examiner {
    library: PathBuf,
    companions: Vec<PluginReport>,
}

/// What one child process found.
#[derive(Default)]
struct Findings {
    factories: Vec<String>,
    /// Each with its case.
    digests: Vec<(String, u64)>,
    problems: Vec<(ProblemKind, String)>,
}

impl Examiner {
    /// `companions` are the plugins to load beside `library`.
    pub fn new(library: &Path, companions: Vec<PluginReport>) -> Self {
        Self { library: library.to_owned(), companions }
    }

    /// The problems with loading and metadata, and the names of the factories.
    pub fn loading(&self) -> Result<(Vec<String>, Vec<String>)> {
        let findings = self.run(None)?;
        Ok((findings.problems.into_iter().map(|(_, problem)| problem).collect(), findings.factories))
    }

    /// The problems with one factory.
    pub fn factory(&self, name: &str) -> Result<Vec<String>> {
        let mut first = self.run(Some(name))?;
        if first.problems.is_empty() {
            // A second process shows what stays the same within one, such as addresses and ids.
            let second = self.run(Some(name))?;
            let differing = first.digests.iter().zip(&second.digests).find(|(a, b)| a != b);
            first.problems.extend(
                differing.map(|((case, _), _)| (ProblemKind::Unsteady, format!("{case}: {UNSTEADY}"))),
            );
            first.problems.extend(second.problems);
        }
        Ok(first.problems.into_iter().map(|(_, problem)| problem).collect())
    }

    fn run(&self, factory: Option<&str>) -> Result<Findings> {
        // A child that crashes cannot remove its copies of the libraries.
        let copies = tempfile::tempdir().context(|| "cannot make a temporary folder")?;
        let mut command = Command::new(own_executable()?);
        command.args(["plugins", "examine", "--copies"]).arg(copies.path());
        command.args(factory.map(|name| format!("--factory={name}")));
        for companion in &self.companions {
            command.arg("--companion").arg(companion.name()).arg(companion.path());
        }
        command
            .arg("--")
            .arg(&self.library)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut child = command.spawn().context(|| "cannot start a child process")?;
        // Waiting would close this, which the child takes for the order to abort.
        let _lifeline = child.stdin.take();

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

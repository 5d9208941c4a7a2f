//! The child process, which runs the plugin's code.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;
use mote_kernel::{Factory, Hub};
use mote_plugin_api::{Result, Status};

use super::rig::Rig;
use super::{Message, ProblemKind, UNSTEADY, cases, kinds, metadata};
use crate::Outcome;
use crate::console::Results;

/// Empty, odd-sized and large.
const BATCH_SIZES: [usize; 4] = [0, 1, 67, 4099];

/// The child process of `mote plugins check`
#[derive(Args)]
pub struct Examine {
    library: PathBuf,
    /// The folder for private copies
    #[arg(long)]
    copies: PathBuf,
    /// Another plugin to load
    #[arg(long, num_args = 2, value_names = ["NAME", "FILE"], allow_hyphen_values = true)]
    companion: Vec<OsString>,
    /// The factory to try; without it, the metadata of all
    #[arg(long)]
    factory: Option<String>,
}

impl Examine {
    pub fn run(self, results: &mut Results) -> Outcome {
        mote_runtime::become_expendable();
        let mut send = |message: Message| results.json(&message).and_then(|()| results.flush());
        send(Message::Trying("loading".to_owned()))?;
        match (self.load(), &self.factory) {
            (Err(refusal), _) => {
                send(Message::Problem { kind: ProblemKind::Metadata, detail: refusal.to_string() })?
            }
            (Ok((hub, _)), Some(name)) => exercise(&hub, &hub.find(name)?, &mut send)?,
            (Ok((_, factories)), None) => {
                for factory in &factories {
                    send(Message::Factory(factory.name().to_owned()))?;
                }
                let mut problems = metadata::problems(&factories).into_iter();
                problems
                    .try_for_each(|detail| send(Message::Problem { kind: ProblemKind::Metadata, detail }))?;
            }
        }
        send(Message::Done)
    }

    /// A Hub with the plugin and its companions, and the plugin's factories.
    fn load(&self) -> Result<(Hub, Vec<Factory>)> {
        let builder = || Hub::builder().copy_folder(&self.copies);
        let alone = builder().folder(&self.library).start().plugins();
        let name = alone.first().map_or("", |report| report.name());
        // An installed version of the same plugin is what this one would replace, and is no rival.
        let others = self.companion.as_chunks().0.iter().filter(|[other, _]| other != name);
        let hub =
            others.fold(builder(), |builder, [_, file]| builder.folder(file)).folder(&self.library).start();
        if let Some(refusal) = hub
            .plugins()
            .iter()
            .find(|report| report.path() == self.library)
            .and_then(|report| report.refusal())
        {
            return Err(refusal.clone());
        }
        let factories = hub.factories().into_iter().filter(|factory| factory.plugin() == name).collect();
        Ok((hub, factories))
    }
}

fn exercise(hub: &Hub, factory: &Factory, send: &mut dyn FnMut(Message) -> Outcome) -> Outcome {
    for (number, case) in cases::of(hub, factory).iter().enumerate() {
        for count in BATCH_SIZES {
            send(Message::Trying(format!("with {}, on a batch of {count}", case.label)))?;
            let run = || {
                let mut rig = Rig::new(hub, factory, case, count, number as u32);
                kinds::exercise(&mut rig).map(|()| rig.finish())
            };
            let (first, second) = (run(), run());
            let (kind, detail) = match first {
                _ if first != second => (ProblemKind::Unsteady, UNSTEADY.to_owned()),
                Ok((_, Some(output))) => (ProblemKind::NotANumber, format!("{output} is NaN")),
                Ok((digest, None)) => {
                    send(Message::Digest(digest))?;
                    continue;
                }
                // A factory may turn down a combination of values, as long as it is not its own defaults.
                Err(error) if error.status() != Status::Internal && !case.is_default => continue,
                Err(error) => (ProblemKind::Failure, error.to_string()),
            };
            send(Message::Problem { kind, detail })?;
        }
    }
    Ok(())
}

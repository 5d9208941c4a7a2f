//! The child process, which runs the plugin's code.

use std::ffi::OsString;
use std::io::Write;

use mote_kernel::{Factory, Hub};
use mote_plugin_api::{Error, Result, Status};

use super::harness::Harness;
use super::protocol::{Message, NONDETERMINISTIC, ProblemKind, Task};
use super::{cases, kinds, metadata};

/// The sizes of an empty batch, a single element, an odd-sized batch and a large one.
const BATCH_SIZES: [usize; 4] = [0, 1, 67, 4099];

/// The body of a child process. `arguments` are those that the [`Checker`](super::Checker) has added, and `output`
/// leads to the process's standard output.
pub fn run_child(arguments: &[OsString], output: &mut dyn Write) -> Result<()> {
    let task =
        Task::from_arguments(arguments).ok_or_else(|| Error::invalid_input("the arguments name no check"))?;
    mote_runtime::become_expendable();
    let mut send = |message: Message| -> Result<()> {
        writeln!(output, "{}", serde_json::to_string(&message).map_err(Error::internal)?)?;
        Ok(output.flush()?)
    };
    send(Message::Trying("loading".to_owned()))?;
    match (load(&task), &task.factory) {
        (Err(refusal), _) => {
            send(Message::Problem { kind: ProblemKind::Metadata, detail: refusal.to_string() })?
        }
        (Ok((hub, _)), Some(name)) => exercise(&hub, &hub.find(name)?, &mut send)?,
        (Ok((_, factories)), None) => {
            for factory in &factories {
                send(Message::Factory(factory.name().to_owned()))?;
            }
            for detail in metadata::problems(&factories) {
                send(Message::Problem { kind: ProblemKind::Metadata, detail })?;
            }
        }
    }
    send(Message::Done)
}

/// A Hub with the plugin and its companions, and the plugin's factories.
fn load(task: &Task) -> Result<(Hub, Vec<Factory>)> {
    let builder = || Hub::builder().copy_folder(&task.copies);
    let alone = builder().folder(&task.library).start().plugins();
    let name = alone.first().map_or("", |report| report.name());
    // An installed version of the same plugin is what this one would replace, and cannot clash with it.
    let others = task.companions.iter().filter(|(other, _)| other != name);
    let hub = others.fold(builder(), |builder, (_, file)| builder.folder(file)).folder(&task.library).start();
    if let Some(refusal) =
        hub.plugins().iter().find(|report| report.path() == task.library).and_then(|report| report.refusal())
    {
        return Err(refusal.clone());
    }
    let factories = hub.factories().into_iter().filter(|factory| factory.plugin() == name).collect();
    Ok((hub, factories))
}

fn exercise(hub: &Hub, factory: &Factory, send: &mut dyn FnMut(Message) -> Result<()>) -> Result<()> {
    for (number, case) in cases::of(hub, factory).iter().enumerate() {
        for count in BATCH_SIZES {
            send(Message::Trying(format!("with {}, on a batch of {count}", case.label)))?;
            let run = || {
                let mut harness = Harness::new(hub, factory, case, count, number as u32);
                kinds::exercise(&mut harness).map(|()| harness.finish())
            };
            let (first, second) = (run(), run());
            let (kind, detail) = match first {
                _ if first != second => (ProblemKind::Nondeterministic, NONDETERMINISTIC.to_owned()),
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

//! The `Document` table.

use mote_document::edit::Reversible;
use mote_document::keys;
use mote_plugin_api::abi::editor::{
    AccessWorkspace, ApplyEdit, Ask, Clock, CommandHistory, DocumentTable, FindFactories, HistoryCommand,
    ListItems, ListProblems, ListSettings, Request, Revert, Workspace,
};
use mote_plugin_api::{Error, Result};

use super::with_call;
use crate::session::Session;

const MAX_LENGTH: f64 = 3600.0;

pub fn table() -> DocumentTable {
    DocumentTable {
        ask: Ask::new(|request| with_session(|session| session.answer(request))),
        edit: ApplyEdit::new(|address, edit, description| {
            with_session(|session| session.edit(&address, &edit, &description))
        }),
        history: CommandHistory::new(|command| with_session(|session| request(session, command))),
        workspace: AccessWorkspace::new(|new| {
            with_session(|session| {
                new.into_option()
                    .map_or(Ok(()), |new| set_workspace(&mut session.workspace, new))
                    .map(|()| session.workspace.clone())
            })?
        }),
        problems: ListProblems::new(|| with_session(|session| session.problems().into())),
        factories: FindFactories::new(|name, is_kind| {
            with_session(|session| {
                let all = if is_kind {
                    session.runtime.hub().factories()
                } else {
                    Vec::from_iter(session.factory(&name))
                };
                all.iter()
                    .filter(|factory| !is_kind || factory.kind() == name)
                    .map(|factory| factory.info().clone())
                    .collect()
            })
        }),
        settings: ListSettings::new(|address| {
            with_session(|session| {
                let table = session.answer(Request::Value(address.clone()));
                let key = address.rsplit('/').find(|key| !key.is_empty() && key.parse::<usize>().is_err());
                keys::settings(key.unwrap_or(&session.workspace.kind), &table).into()
            })
        }),
        items: ListItems::new(|| with_session(|session| session.items().into())),
    }
}

fn with_session<T>(work: impl FnOnce(&mut Session) -> T) -> Result<T> {
    with_call(|call| Ok(work(&mut call.shared.session.borrow_mut())))
}

struct ToolStep(Revert, usize);

impl Reversible for ToolStep {
    fn revert(&self, is_undo: bool) -> Result<()> {
        self.0.call(is_undo)
    }

    fn bytes(&self) -> usize {
        self.1
    }
}

fn request(session: &mut Session, command: HistoryCommand) {
    match command {
        HistoryCommand::Begin => session.file.history.begin(),
        HistoryCommand::Record(_, _, revert) if session.ignores_edits => {
            _ = session.report(revert.call(true));
        }
        HistoryCommand::Record(description, bytes, revert) => {
            session.file.history.record(Box::new(ToolStep(revert, bytes)), &description)
        }
        HistoryCommand::Accept(description) => session.accept(&description),
        HistoryCommand::Cancel => session.cancel(),
        HistoryCommand::Jump(done) => session.jump(done),
    }
}

fn set_workspace(workspace: &mut Workspace, new: Workspace) -> Result<()> {
    let Clock { time, length, speed, .. } = new.clock;
    if !(time + length + speed).is_finite() {
        return Err(Error::invalid_input("the clock's numbers must be finite"));
    }
    let length = length.clamp(0.01, MAX_LENGTH);
    let clock = Clock {
        time: time.clamp(0.0, length),
        length,
        speed: speed.clamp(0.0, 100.0),
        step: workspace.clock.step,
        ..new.clock
    };
    *workspace = Workspace { kind: workspace.kind.clone(), clock, ..new };
    Ok(())
}

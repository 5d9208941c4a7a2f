//! The open file.

use std::fmt::Display;

use super::{Edit, Problem, QueryItem, Request, Workspace, record_failure};
use crate::Value;
use crate::abi::editor::{DocumentTable, HistoryCommand, Revert};
use crate::abi::{FactoryInfo, ParamInfo, ROption};

/// The address of a key or an index under another address, such as `component/0`. The whole file's is empty.
pub fn child(address: &str, key: impl Display) -> String {
    if address.is_empty() { key.to_string() } else { format!("{address}/{key}") }
}

/// The address above this one, and its last key or index.
pub fn parent(address: &str) -> (&str, &str) {
    address.rsplit_once('/').unwrap_or(("", address))
}

/// Reads and changes the open file, by [addresses](child).
///
/// An edit is one step of the history, unless it is in a [`Step`]. All that happens during a drag is one step too,
/// which Escape cancels.
#[derive(Clone, Copy)]
pub struct Document(pub(super) &'static DocumentTable);

impl Document {
    /// Answers any [`Request`].
    pub fn ask(self, request: Request) -> Value {
        record_failure(self.0.ask.call(request))
    }

    /// The value at an address, or none.
    pub fn get(self, address: &str) -> Value {
        self.ask(Request::Value(address.into()))
    }

    /// Makes any edit, and says whether it could. If not, the editor tells the user why.
    pub fn edit(self, address: &str, edit: Edit, description: &str) -> bool {
        record_failure(self.0.edit.call(address.into(), edit, description.into()))
    }

    /// Sets a value, or removes it if that is none.
    pub fn set(self, address: &str, value: impl Into<Value>) -> bool {
        match value.into() {
            Value::None => self.edit(address, Edit::Remove, &format!("Reset {}", name_of(address))),
            value => self.edit(address, Edit::Set(value), &format!("Set {}", name_of(address))),
        }
    }

    /// Opens a group of edits, which may be inside another.
    pub fn begin(self, description: &str) -> Step {
        self.command(HistoryCommand::Begin);
        Step { document: self, description: Some(description.to_owned()) }
    }

    /// Records something that the tool has done to its own state, which holds so many bytes. `revert` is told
    /// whether to undo it or do it again, and must not call the editor.
    pub fn record(self, description: &str, bytes: usize, revert: impl Fn(bool) + Send + Sync + 'static) {
        let revert = Revert::new(move |is_undo| {
            revert(is_undo);
            Ok(())
        });
        self.command(HistoryCommand::Record(description.into(), bytes, revert));
    }

    /// Undoes or redoes until so many steps are done.
    pub fn jump(self, done: usize) {
        self.command(HistoryCommand::Jump(done));
    }

    /// The selection, the clock and more.
    pub fn workspace(self) -> Workspace {
        record_failure(self.0.workspace.call(ROption::RNone))
    }

    /// Changes the [`Workspace`].
    pub fn change_workspace(self, change: impl FnOnce(&mut Workspace)) {
        let mut workspace = self.workspace();
        change(&mut workspace);
        record_failure(self.0.workspace.call(ROption::RSome(workspace)));
    }

    /// Selects an address alone, and has the outliner scroll to it and flash it.
    pub fn ping(self, address: &str) {
        self.change_workspace(|workspace| {
            (workspace.selection, workspace.ping) =
                (vec![address.into()].into(), ROption::RSome(address.into()))
        });
    }

    /// The file's errors and warnings.
    pub fn problems(self) -> Vec<Problem> {
        record_failure(self.0.problems.call()).into()
    }

    /// The factory that the file means by this `type`.
    pub fn factory(self, type_name: &str) -> Option<FactoryInfo> {
        record_failure(self.0.factories.call(type_name.into(), false)).pop()
    }

    /// The factories of a kind, such as `evaluator`.
    pub fn factories(self, kind: &str) -> Vec<FactoryInfo> {
        record_failure(self.0.factories.call(kind.into(), true)).into()
    }

    /// The keys that the file's format gives the table at an address, such as a component's `position`.
    pub fn settings(self, address: &str) -> Vec<ParamInfo> {
        record_failure(self.0.settings.call(address.into())).into()
    }

    /// The items of the last query that ran.
    pub fn items(self) -> Vec<QueryItem> {
        record_failure(self.0.items.call()).into()
    }

    fn command(self, command: HistoryCommand) {
        record_failure(self.0.history.call(command));
    }
}

/// The last key of an address that is neither an index nor `value`, for the description of an edit.
fn name_of(address: &str) -> &str {
    address.rsplit('/').find(|key| *key != "value" && key.parse::<usize>().is_err()).unwrap_or("value")
}

/// A transaction: a group of edits that is undone as one. Dropping it without accepting it undoes them.
#[doc(alias = "Transaction")]
#[must_use]
pub struct Step {
    document: Document,
    description: Option<String>,
}

impl Step {
    /// Commits the edits.
    pub fn accept(mut self) {
        self.description
            .take()
            .into_iter()
            .for_each(|description| self.document.command(HistoryCommand::Accept(description.into())));
    }
}

impl Drop for Step {
    fn drop(&mut self) {
        if self.description.is_some() {
            self.document.command(HistoryCommand::Cancel);
        }
    }
}

//! The open file, its history, and what running it shows.
//!
//! An *address* is the keys and indices that lead to a value, with `/` between, as in `component/0/features/2/rate`.
//! The address of the whole file is empty.

use crate::abi::{
    FactoryInfo, InterfaceId, ParamInfo, Point, ROption, RString, RVec, StableAbi, Table, Value,
};
use crate::abi_closure;

/// A change to the value at an address. The file keeps its comments and its order.
#[repr(u8)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub enum Edit {
    /// Sets the value, and makes the tables that lead to it.
    Set(Value),
    /// Sets the value to what this TOML says.
    Write(RString),
    /// Removes the value.
    Remove,
    /// Inserts a value into a list, so that it has the address. The list is made if need be.
    Insert(Value),
    /// Inserts what [`Request::Fragment`] gave.
    Paste(RString),
}

abi_closure! {
    /// Undoes a tool's own step, or does it again. It must not call the editor.
    ///
    /// Thread: the editor's. Ownership: only plain values pass.
    pub fn Revert(is_undo: bool) -> ();
}

/// A command to the undo history.
///
/// An edit outside any group is a step by itself, and all that happens while the pointer's button is down is one.
#[repr(u8)]
#[derive(StableAbi)]
pub enum HistoryCommand {
    /// Opens a group, which may be inside another.
    Begin,
    /// Adds a step of the tool's own, which has been done: with its description, and the bytes that it holds.
    Record(RString, usize, Revert),
    /// Closes the innermost group, with a description.
    Accept(RString),
    /// Undoes the innermost group, and closes it.
    Cancel,
    /// Undoes or redoes until so many steps are done.
    Jump(usize),
}

/// The preview's clock.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq)]
pub struct Clock {
    /// The moment that is shown, in seconds.
    pub time: f64,
    /// The time at which playback stops, or starts again.
    pub length: f64,
    /// The simulated seconds for each real second.
    pub speed: f64,
    /// The length of a simulation step. It cannot be set.
    pub step: f64,
    /// Whether the clock runs.
    pub is_playing: bool,
    /// Whether playback starts again at `length`.
    pub loops: bool,
}

/// The editor's view state, which is neither in the file nor in the undo history.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default, PartialEq)]
pub struct Workspace {
    /// The kind of file: `effect`, `scene`, `query` or `material`. It cannot be set.
    pub kind: RString,
    /// The addresses that are selected. The last is the main one.
    pub selection: RVec<RString>,
    /// The names of the only components that are drawn; or none, for all.
    pub solo: RVec<RString>,
    /// The address to scroll to and flash. The tool that shows it clears this field.
    pub ping: ROption<RString>,
    /// The preview's clock.
    pub clock: Clock,
}

/// A diagnostic: an error or a warning.
#[doc(alias = "Diagnostic")]
#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default, PartialEq)]
pub struct Problem {
    /// The address of the value at fault.
    pub address: RString,
    /// What is wrong, and the fix.
    pub message: RString,
    /// Whether the problem is an error, and not a warning.
    pub is_error: bool,
}

/// One item of the last query that ran.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq)]
pub struct QueryItem {
    /// The item's position; NaN if its type has none.
    pub position: Point,
    /// The item's score, unless it failed a test.
    pub score: ROption<f32>,
    /// The item's place among the results, from 0.
    pub rank: ROption<u32>,
}

/// A question whose answer is a [`Value`].
#[repr(u8)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub enum Request {
    /// The value at an address, or none.
    Value(RString),
    /// The value at an address, as one line of TOML.
    Source(RString),
    /// An element of a list as text, with its comments, for [`Edit::Paste`].
    Fragment(RString),
    /// The value in a text from [`Request::Fragment`], or none if the text is no fragment.
    Parse(RString),
    /// The names that the file could give a parameter of this type, such as `texture`.
    Assets(RString),
    /// A record of `steps`, a list of descriptions; and of `done`, how many of those are done.
    History,
    /// A record for each component: `name`, `live`, `spawned`, `bytes`, `seconds` for each simulated second, and
    /// `fill` in pictures.
    Statistics,
    /// A record for each library: `name`, `version`, `path`, and `reason` if it was refused.
    Plugins,
    /// A record of the query's item with this index: its `value`, its `fate` in words, and `verdicts`, with a
    /// record of `name`, `weight` and `verdict` for each evaluator.
    Verdicts(usize),
}

abi_closure! {
    /// Answers a [`Request`].
    ///
    /// Thread: the editor's. Ownership: takes `request`; the caller owns the result.
    pub fn Ask(request: Request) -> Value;
}

abi_closure! {
    /// Changes the file, and says whether it could. If not, the editor tells the user why.
    ///
    /// Thread: the editor's. Ownership: takes `address`, `edit` and `description`.
    pub fn ApplyEdit(address: RString, edit: Edit, description: RString) -> bool;
}

abi_closure! {
    /// Carries out a command to the undo history.
    ///
    /// Thread: the editor's. Ownership: takes `command`.
    pub fn CommandHistory(command: HistoryCommand) -> ();
}

abi_closure! {
    /// Sets the workspace if one is given, and returns it.
    ///
    /// Thread: the editor's. Ownership: takes `workspace`; the caller owns the result.
    pub fn AccessWorkspace(workspace: ROption<Workspace>) -> Workspace;
}

abi_closure! {
    /// The errors and warnings of the file as it was when the frame began.
    ///
    /// Thread: the editor's. Ownership: the caller owns the result.
    pub fn ListProblems() -> RVec<Problem>;
}

abi_closure! {
    /// The factories of this kind; or the one that the file means by this `type`, if there is one.
    ///
    /// Thread: the editor's. Ownership: takes `kind_or_type`; the caller owns the result.
    pub fn FindFactories(kind_or_type: RString, is_kind: bool) -> RVec<FactoryInfo>;
}

abi_closure! {
    /// The keys that the file's format gives the table at an address, as opposed to a factory. They have no ids.
    ///
    /// Thread: the editor's. Ownership: takes `address`; the caller owns the result.
    pub fn ListSettings(address: RString) -> RVec<ParamInfo>;
}

abi_closure! {
    /// The items of the last query that ran, in the order in which they were generated.
    ///
    /// Thread: the editor's. Ownership: the caller owns the result.
    pub fn ListItems() -> RVec<QueryItem>;
}

/// The editor's document.
#[repr(C)]
#[derive(StableAbi)]
pub struct DocumentTable {
    /// Reads values and statistics.
    pub ask: Ask,
    /// Changes the file.
    pub edit: ApplyEdit,
    /// Groups, records and undoes steps.
    pub history: CommandHistory,
    /// Reads and sets the selection and the clock.
    pub workspace: AccessWorkspace,
    /// Lists the errors and warnings.
    pub problems: ListProblems,
    /// Finds factories.
    pub factories: FindFactories,
    /// Describes a table's own keys.
    pub settings: ListSettings,
    /// Lists a query's items.
    pub items: ListItems,
}

impl Table for DocumentTable {
    const ID: InterfaceId = InterfaceId::new("mote.editor.document", 1);
}

//! The tools that are open.

use mote_kernel::{Factory, Hub};
use mote_plugin_api::abi::RString;
use mote_plugin_api::abi::editor::{Dock, EditorToolTable, Occasion, RunTool};
use mote_plugin_api::{Error, Guid, Result};

use crate::services::{self, Shared};

pub struct Tool {
    pub factory: Factory,
    pub title: String,
    pub dock: Dock,
    order: i32,
    kinds: &'static [RString],
    /// The tool's entry point, or the error that closed the tool.
    run: Result<RunTool>,
}

impl Tool {
    fn open(factory: Factory) -> Option<Self> {
        let table: &'static EditorToolTable = factory.table().ok()?;
        let run = table.open.call(services::tables().into()).map_err(|error| factory.blame(error));
        Some(Self {
            factory,
            title: table.title.to_string(),
            dock: table.dock,
            order: table.order,
            kinds: &table.kinds,
            run,
        })
    }

    /// Whether the tool is for the kind of file that is open.
    pub fn supports_file(&self, shared: &Shared) -> bool {
        self.kinds.is_empty() || self.kinds.contains(&shared.session.borrow().workspace.kind)
    }

    pub fn failure(&self) -> Option<&Error> {
        self.run.as_ref().err()
    }

    pub fn reopen(&mut self) {
        Self::open(self.factory.clone()).into_iter().for_each(|fresh| *self = fresh);
    }

    /// Runs the tool within what `frame` sets up. A tool that fails is closed, and its edits in this call are undone.
    pub fn run(
        &mut self,
        shared: &Shared,
        occasion: Occasion,
        frame: impl FnOnce(&dyn Fn() -> Result<()>) -> Result<()>,
    ) {
        let (Ok(run), true) = (&self.run, self.supports_file(shared)) else { return };
        let history_depth = || shared.session.borrow().file.history.depth();
        let depth = history_depth();
        shared.session.borrow_mut().file.history.begin();
        let outcome = services::with_services(shared, self.factory.guid(), || frame(&|| run.call(occasion)));
        for _ in depth..history_depth() {
            let session = &mut shared.session.borrow_mut();
            if outcome.is_ok() { session.accept("") } else { session.cancel() }
        }
        if let Err(error) = outcome {
            let error = self.factory.blame(error);
            shared
                .session
                .borrow_mut()
                .report::<()>(Err(error.clone().context(format!("the tool {} was closed", self.title))));
            self.run = Err(error);
        }
    }
}

#[derive(Default)]
pub struct Tools(pub Vec<Tool>);

impl Tools {
    /// Opens the tools that are new or rebuilt, and closes those that are gone. The others keep their state.
    pub fn follow(&mut self, hub: &Hub) {
        let mut old = std::mem::take(&mut self.0);
        for factory in hub.factories().into_iter().filter(Factory::offers::<EditorToolTable>) {
            let same = old.iter().position(|tool| std::ptr::eq(tool.factory.info(), factory.info()));
            self.0.extend(same.map(|index| old.swap_remove(index)).or_else(|| Tool::open(factory)));
        }
        self.0.sort_by_key(|tool| tool.order);
    }

    pub fn get(&mut self, guid: Guid) -> Option<&mut Tool> {
        self.0.iter_mut().find(|tool| tool.factory.guid() == guid)
    }
}

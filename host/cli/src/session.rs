//! The runtime, started as every command starts it.

use std::ffi::OsString;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::thread::{self, JoinHandle};

use clap::Args;
use mote_kernel::HubEvent;
use mote_plugin_api::{Context, LogLevel, Result};
use mote_runtime::Runtime;

use crate::console;
use crate::failure::Outcome;

#[derive(Args)]
#[command(next_help_heading = "Plugins")]
pub struct PluginOptions {
    /// Also load the plugins in this folder (repeatable)
    #[arg(long, value_name = "DIR", global = true, value_parser = existing_folder)]
    plugin_dir: Vec<PathBuf>,
    /// Leave out the standard plugins
    #[arg(long, global = true)]
    no_bundled_plugins: bool,
}

fn existing_folder(text: &str) -> Result<PathBuf, &'static str> {
    Path::new(text).is_dir().then(|| text.into()).ok_or("expected a folder that exists")
}

/// A runtime whose events are shown on standard error.
pub struct Session {
    // The order matters: dropping the runtime ends the events, and then the reporter.
    runtime: Rc<Runtime>,
    _reporter: Reporter,
}

/// Waits, when dropped, until every event has been shown.
struct Reporter(Option<JoinHandle<()>>);

impl Drop for Reporter {
    fn drop(&mut self) {
        drop(self.0.take().map(JoinHandle::join));
    }
}

impl Session {
    /// Another handle to the runtime, which must be dropped before the session is.
    pub fn share(&self) -> Rc<Runtime> {
        self.runtime.clone()
    }
}

impl PluginOptions {
    /// The arguments that give a child process the same plugins.
    pub fn arguments(&self) -> Vec<OsString> {
        let folders = self.plugin_dir.iter().flat_map(|folder| ["--plugin-dir".into(), folder.into()]);
        folders.chain(self.no_bundled_plugins.then(|| "--no-bundled-plugins".into())).collect()
    }

    pub fn start(&self) -> Outcome<Session> {
        self.start_with(show)
    }

    /// Starts without warning of refused plugins, for a command whose results list them.
    pub fn start_without_warnings(&self) -> Outcome<Session> {
        self.start_with(|event| {
            if !matches!(event, HubEvent::PluginRefused(_)) {
                show(event);
            }
        })
    }

    fn start_with(&self, show: fn(HubEvent)) -> Outcome<Session> {
        let builder = Runtime::builder().bundled_plugins(!self.no_bundled_plugins);
        let builder = self.plugin_dir.iter().fold(builder, |builder, folder| builder.plugin_folder(folder));
        let builder = builder.probe_with(own_executable()?, &["plugins", "probe"]);
        let events = builder.subscribe();
        let runtime = builder.user_plugin_folders().start()?;
        events.try_iter().for_each(show);
        Ok(Session {
            runtime: Rc::new(runtime),
            _reporter: Reporter(Some(thread::spawn(move || events.into_iter().for_each(show)))),
        })
    }
}

/// The program for child processes.
pub fn own_executable() -> Result<PathBuf> {
    // This link leads to the running program even after an update has replaced its file.
    let link = Path::new("/proc/self/exe");
    if link.exists() {
        Ok(link.into())
    } else {
        std::env::current_exe().context(|| "cannot find mote's own executable")
    }
}

fn show(event: HubEvent) {
    match event {
        HubEvent::PluginRefused(report) => report.refusal().into_iter().for_each(console::warn),
        HubEvent::Log { plugin, level, message, .. } => {
            let level = match level {
                LogLevel::Error => "error",
                LogLevel::Warning => "warning",
                LogLevel::Info => "note",
            };
            console::tell(format!("{level}: the plugin `{plugin}` says: {message}"));
        }
        _ => {}
    }
}

impl Deref for Session {
    type Target = Runtime;

    fn deref(&self) -> &Runtime {
        &self.runtime
    }
}

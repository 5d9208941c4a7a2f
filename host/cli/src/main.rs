//! The `mote` command: arguments and printing, over the library crates.

mod answers;
mod commands;
mod console;
#[cfg(unix)]
mod exhaustion;
mod failure;
mod hints;
mod options;
mod progress;
mod session;
mod view;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use mote_document::remedy;

use crate::commands::{
    bake, check, completions, edit, factories, import, new, pack, plugins, query, render, schema, simulate,
};
use crate::console::Results;
use crate::failure::{Failure, Outcome};
use crate::session::PluginOptions;

/// Particle effects and spatial queries.
#[derive(Parser)]
#[command(name = "mote", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    plugins: PluginOptions,
}

#[derive(Subcommand)]
enum Command {
    Render(Box<render::Render>),
    Bake(Box<bake::Bake>),
    Simulate(simulate::Simulate),
    Query(query::Query),
    Edit(edit::Edit),
    Check(check::Check),
    Pack(pack::Pack),
    Import(import::Import),
    Factories(factories::Factories),
    Schema(schema::Schema),
    #[command(subcommand)]
    New(new::New),
    #[command(subcommand)]
    Plugins(plugins::Plugins),
    Completions(completions::Completions),
}

/// Mesa looks for a Wayland display to choose a GPU by, and prints errors where there cannot be one.
#[expect(unsafe_code, reason = "Mesa takes this setting from the environment alone")]
fn skip_search_for_display() {
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: `main` calls this first, while the process has one thread.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
}

fn main() -> ExitCode {
    skip_search_for_display();
    #[cfg(unix)]
    exhaustion::survive_file_size_cap();
    let (status, message) = match Cli::try_parse().map_or_else(console::help_or_usage, run) {
        Ok(()) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
        Err(Failure::Job(error)) => (1, error.to_string()),
        Err(Failure::Usage(message)) => (2, message),
    };
    console::tell(format!("error: {message}"));
    ExitCode::from(status)
}

fn run(Cli { command, plugins }: Cli) -> Outcome {
    // The editor has hints of its own.
    if !matches!(command, Command::Edit(_)) {
        remedy::set_hints(hints::for_command_line);
    }
    let results = &mut Results::take_stdout()?;
    let outcome = match command {
        Command::Render(command) => command.run(&plugins, results),
        Command::Bake(command) => command.run(&plugins, results),
        Command::Simulate(command) => command.run(&plugins, results),
        Command::Query(command) => command.run(&plugins, results),
        Command::Edit(command) => command.run(&plugins),
        Command::Check(command) => command.run(&plugins, results),
        Command::Pack(command) => command.run(&plugins, results),
        Command::Import(command) => command.run(&plugins, results),
        Command::Factories(command) => command.run(&plugins, results),
        Command::Schema(command) => command.run(&plugins, results),
        Command::Completions(command) => command.run(Cli::command(), results),
        Command::New(command) => command.run(&plugins, results),
        Command::Plugins(command) => command.run(&plugins, results),
    };
    outcome.and(results.flush())
}

//! Results go to standard output; warnings and progress go to standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use mote_plugin_api::Error;
use serde::Serialize;

use crate::failure::{Failure, Outcome};

/// The only way to standard output.
pub struct Results(BufWriter<Box<dyn Write>>);

impl Results {
    /// Keeps standard output for results. Whatever a plugin prints goes to standard error from now on.
    #[cfg(unix)]
    pub fn take_stdout() -> Outcome<Self> {
        use std::os::fd::AsFd;
        let stdout = io::stdout().as_fd().try_clone_to_owned().map_err(failure)?;
        rustix::stdio::dup2_stdout(io::stderr()).map_err(|error| failure(error.into()))?;
        Ok(Self(BufWriter::new(Box::new(std::fs::File::from(stdout)))))
    }

    #[cfg(not(unix))]
    pub fn take_stdout() -> Outcome<Self> {
        Ok(Self(BufWriter::new(Box::new(io::stdout()))))
    }

    pub fn line(&mut self, text: impl Display) -> Outcome {
        writeln!(self.0, "{text}").map_err(failure)
    }

    pub fn json(&mut self, value: &impl Serialize) -> Outcome {
        serde_json::to_writer(&mut self.0, value).map_err(|error| failure(error.into()))?;
        self.line("")
    }

    /// Writes rows in columns that are as wide as their widest cell.
    pub fn table(&mut self, indent: &str, rows: &[impl AsRef<[String]>]) -> Outcome {
        let width =
            |column: usize| rows.iter().map(|row| row.as_ref()[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<_> = (0..rows.first().map_or(0, |row| row.as_ref().len())).map(width).collect();
        rows.iter().try_for_each(|row| {
            let pad = |(cell, width): (&String, &usize)| {
                format!("{cell}{}  ", " ".repeat(width - cell.chars().count()))
            };
            self.line(format!(
                "{indent}{}",
                row.as_ref().iter().zip(&widths).map(pad).collect::<String>().trim_end()
            ))
        })
    }

    /// The stream itself, for a library that writes its own lines.
    pub fn writer(&mut self) -> &mut dyn Write {
        &mut self.0
    }

    pub fn flush(&mut self) -> Outcome {
        self.0.flush().map_err(failure)
    }
}

/// Shows what clap has to say. Left to itself, it would report success for help that was never written.
pub fn help_or_usage(answer: clap::Error) -> Outcome {
    if answer.use_stderr() {
        answer.exit();
    }
    answer.print().and_then(|()| io::stdout().flush()).map_err(failure)
}

fn failure(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Error::from(error).context("cannot write to standard output").into(),
    }
}

/// Writes a line to standard error. If that is closed, there is nobody left to tell.
pub fn tell(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn warn(text: impl Display) {
    tell(format!("warning: {text}"));
}

/// Shows the warnings about a file that has loaded.
pub fn warnings(report: &mote_runtime::Report) {
    if report.warnings() > 0 {
        tell(report.to_string().trim_end());
    }
}

/// A bar that shows on a terminal only, and vanishes when it is dropped.
pub fn progress(what: &'static str, length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}, {eta} left");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style).with_message(what).with_finish(ProgressFinish::AndClear)
}

/// A count with its noun, as in "1 error" and "2 errors".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

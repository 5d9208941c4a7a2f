//! Errors and warnings that point into a file.

use std::fmt;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use mote_plugin_api::{Error, Status};

use crate::{SourceFile, Span};

/// Past this many, further diagnostics are counted and not shown.
const MAX_SHOWN: usize = 100;

/// Whether a diagnostic stops a file from being used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
}

/// One message about one place.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: Severity,
    status: Status,
    span: Span,
    message: String,
    help: Option<String>,
    /// The file that it is about, if that is another than its list's.
    source: Option<Arc<SourceFile>>,
}

impl Diagnostic {
    /// Invalid input at `span`.
    pub fn error(span: &Span, message: impl fmt::Display) -> Self {
        let (status, message) = (Status::InvalidInput, message.to_string());
        Self { severity: Severity::Error, status, span: span.clone(), message, help: None, source: None }
    }

    /// Something at `span` that is probably not what the user meant.
    pub fn warning(span: &Span, message: impl fmt::Display) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    /// An error from elsewhere, which the text at `span` led to.
    pub fn caused_by(span: &Span, error: &Error) -> Self {
        Self { status: error.status(), ..Self::error(span, error) }
    }

    pub(crate) fn moved(self, place: impl FnOnce(&Span) -> Span) -> Self {
        Self { span: place(&self.span), ..self }
    }

    /// An error that shows this, for a mistake that comes to light only when the file is used.
    pub fn into_error(self, source: &Arc<SourceFile>) -> Error {
        let (status, shown) = (self.status, Diagnostics { source: source.clone(), list: vec![self] });
        Error::new(status, format!("cannot run {}\n\n{shown}", source.path().display()).trim_end())
    }

    /// Adds the fix.
    #[must_use]
    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

/// All diagnostics of one file, and of those that it leads to. They display with the lines that they point at.
#[derive(Clone, Debug)]
pub struct Diagnostics {
    source: Arc<SourceFile>,
    list: Vec<Diagnostic>,
}

impl Diagnostics {
    /// No diagnostics yet.
    pub fn new(source: Arc<SourceFile>) -> Self {
        Self { source, list: Vec::new() }
    }

    /// The file that they are about.
    pub fn source(&self) -> &Arc<SourceFile> {
        &self.source
    }

    /// Adds one, in the order of the file.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let index = self
            .list
            .partition_point(|other| other.source.is_none() && other.span.start <= diagnostic.span.start);
        self.list.insert(index, diagnostic);
    }

    /// Runs `work` on the diagnostics of `source`, which is this file or one that it leads to.
    pub fn within<T>(&mut self, source: &Arc<SourceFile>, work: impl FnOnce(&mut Self) -> T) -> T {
        if Arc::ptr_eq(source, &self.source) {
            return work(self);
        }
        let mut inner = Self::new(source.clone());
        let outcome = work(&mut inner);
        self.absorb(inner);
        outcome
    }

    /// Adds those of another file. A file that is used twice has each of its mistakes told once.
    pub fn absorb(&mut self, other: Self) {
        for mut new in other.list {
            let source = new.source.get_or_insert_with(|| other.source.clone()).clone();
            let is_same = |known: &Diagnostic| {
                (&known.span, &known.message) == (&new.span, &new.message)
                    && known.source.as_ref().is_some_and(|known| known.path() == source.path())
            };
            if !self.list.iter().any(is_same) {
                self.list.push(new);
            }
        }
    }

    /// Keeps the diagnostic of a failure, and returns the value of a success.
    pub fn keep<T>(&mut self, outcome: Result<T, Diagnostic>) -> Option<T> {
        outcome.map_err(|diagnostic| self.push(diagnostic)).ok()
    }

    /// Each one's severity, its place if that is in this file, and its words with the fix.
    pub fn messages(&self) -> impl Iterator<Item = (Severity, Option<&Span>, String)> {
        self.list.iter().map(|Diagnostic { severity, span, message, help, source, .. }| {
            let file =
                source.as_ref().map(|source| format!("in {}: ", source.path().display())).unwrap_or_default();
            let help = help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
            (*severity, source.is_none().then_some(span), format!("{file}{message}{help}"))
        })
    }

    /// How many have this severity.
    pub fn count(&self, severity: Severity) -> usize {
        self.list.iter().filter(|diagnostic| diagnostic.severity == severity).count()
    }

    /// An error that shows them all, with the status of the first error; if there is one.
    pub fn to_error(&self) -> Option<Error> {
        let first = self.list.iter().find(|diagnostic| diagnostic.severity == Severity::Error)?;
        Some(Error::new(
            first.status,
            format!("cannot load {}\n\n{self}", self.source.path().display()).trim_end(),
        ))
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Diagnostic { severity, span, message, help, source, .. } in self.list.iter().take(MAX_SHOWN) {
            let source = source.as_ref().unwrap_or(&self.source);
            let (path, text) = (source.path().to_string_lossy(), source.text());
            let level = if *severity == Severity::Error { Level::ERROR } else { Level::WARNING };
            let span = text.floor_char_boundary(span.start)..text.ceil_char_boundary(span.end);
            let snippet = Snippet::source(text).path(&*path).annotation(AnnotationKind::Primary.span(span));
            let help = help.iter().map(|help| Level::HELP.message(help));
            let report = [level.primary_title(message).element(snippet).elements(help)];
            writeln!(f, "{}\n", Renderer::plain().render(&report))?;
        }
        match self.list.len().saturating_sub(MAX_SHOWN) {
            0 => Ok(()),
            more => writeln!(f, "and {more} more in {}", self.source.path().display()),
        }
    }
}

//! Errors and warnings that point into a file.

use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use mote_plugin_api::{Error, Status};

use crate::{SourceFile, Span};

/// The most diagnostics that are shown. Further ones are only counted.
const MAX_SHOWN: usize = 100;

/// Whether a diagnostic stops a file from being used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The file cannot be used.
    Error,
    /// The file can still be used.
    Warning,
}

/// An error or a warning about one span of a file.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: Severity,
    status: Status,
    span: Span,
    message: String,
    help: Option<String>,
    /// The file that the diagnostic is about, if that is not the file of its [`Diagnostics`].
    source: Option<Arc<SourceFile>>,
}

impl Diagnostic {
    /// An error about invalid input at `span`.
    pub fn error(span: &Span, message: impl fmt::Display) -> Self {
        let (status, message) = (Status::InvalidInput, message.to_string());
        Self { severity: Severity::Error, status, span: span.clone(), message, help: None, source: None }
    }

    /// A warning about something at `span` that is probably not what the user meant.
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

    /// An error that shows this diagnostic, for a mistake that comes to light only when the file is used.
    pub fn into_error(self, source: &Arc<SourceFile>) -> Error {
        let (status, mut shown) = (self.status, Diagnostics::new(source.clone()));
        shown.push(self);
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
    /// The diagnostics of this file, ordered by their place and then by their arrival.
    own: BTreeMap<(usize, usize), Diagnostic>,
    /// The diagnostics of other files. `known` keeps duplicates out.
    absorbed: Vec<Diagnostic>,
    known: HashSet<(PathBuf, Span, String)>,
}

impl Diagnostics {
    /// An empty list of diagnostics about `source`.
    pub fn new(source: Arc<SourceFile>) -> Self {
        Self { source, own: BTreeMap::new(), absorbed: Vec::new(), known: HashSet::new() }
    }

    /// The file that the diagnostics are about.
    pub fn source(&self) -> &Arc<SourceFile> {
        &self.source
    }

    /// Adds a diagnostic, in the order of the file.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.own.insert((diagnostic.span.start, self.own.len()), diagnostic);
    }

    /// Whether a diagnostic at `span` would be displayed. If not, a costly suggestion can be left out.
    pub(crate) fn would_show(&self, span: &Span) -> bool {
        self.own.keys().nth(MAX_SHOWN - 1).is_none_or(|&(last_shown, _)| span.start < last_shown)
    }

    fn all(&self) -> impl Iterator<Item = &Diagnostic> {
        self.own.values().chain(&self.absorbed)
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

    /// Adds the diagnostics of another file. A file that is used twice has each of its mistakes reported once.
    pub fn absorb(&mut self, other: Self) {
        for mut new in other.own.into_values().chain(other.absorbed) {
            let path = new.source.get_or_insert_with(|| other.source.clone()).path().to_owned();
            if self.known.insert((path, new.span.clone(), new.message.clone())) {
                self.absorbed.push(new);
            }
        }
    }

    /// Keeps the diagnostic of a failure, and returns the value of a success.
    pub fn keep<T>(&mut self, outcome: Result<T, Diagnostic>) -> Option<T> {
        outcome.map_err(|diagnostic| self.push(diagnostic)).ok()
    }

    /// The severity of each diagnostic, its span if that is in this file, and its message with the fix.
    pub fn messages(&self) -> impl Iterator<Item = (Severity, Option<&Span>, String)> {
        self.all().map(|Diagnostic { severity, span, message, help, source, .. }| {
            let file =
                source.as_ref().map(|source| format!("in {}: ", source.path().display())).unwrap_or_default();
            let help = help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
            (*severity, source.is_none().then_some(span), format!("{file}{message}{help}"))
        })
    }

    /// The number of diagnostics with this severity.
    pub fn count(&self, severity: Severity) -> usize {
        self.all().filter(|diagnostic| diagnostic.severity == severity).count()
    }

    /// An error that shows all diagnostics, if any of them is an error. Its status is that of the first error.
    pub fn to_error(&self) -> Option<Error> {
        let first = self.all().find(|diagnostic| diagnostic.severity == Severity::Error)?;
        Some(Error::new(
            first.status,
            format!("cannot load {}\n\n{self}", self.source.path().display()).trim_end(),
        ))
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Diagnostic { severity, span, message, help, source, .. } in self.all().take(MAX_SHOWN) {
            let source = source.as_ref().unwrap_or(&self.source);
            let (path, text) = (source.path().to_string_lossy(), source.text());
            let level = if *severity == Severity::Error { Level::ERROR } else { Level::WARNING };
            let span = text.floor_char_boundary(span.start)..text.ceil_char_boundary(span.end);
            let snippet = Snippet::source(text).path(&*path).annotation(AnnotationKind::Primary.span(span));
            let help = help.iter().map(|help| Level::HELP.message(help));
            let report = [level.primary_title(message).element(snippet).elements(help)];
            writeln!(f, "{}\n", Renderer::plain().render(&report))?;
        }
        match (self.own.len() + self.absorbed.len()).saturating_sub(MAX_SHOWN) {
            0 => Ok(()),
            more => writeln!(f, "and {more} more in {}", self.source.path().display()),
        }
    }
}

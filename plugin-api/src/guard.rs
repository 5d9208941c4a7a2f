//! Turns panics into errors before they reach the boundary, where they would abort the process.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::OnceLock;

use crate::{Error, Result};

thread_local! {
    static GUARDED: Cell<bool> = const { Cell::new(false) };
    static PANIC_PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// Runs `work`, and returns its panic as an internal error.
#[inline]
pub fn guard<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let was_guarded = GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    GUARDED.set(was_guarded);
    outcome.unwrap_or_else(|payload| Err(describe(&*payload)))
}

/// Logs an error to the host. A plugin sets this when it is given the host's log.
pub(crate) static REPORTER: OnceLock<fn(Error)> = OnceLock::new();

/// Reports an error that has no caller to return to, such as a panic in a destructor.
pub(crate) fn report(error: Error) {
    match REPORTER.get() {
        Some(reporter) => reporter(error),
        None => eprintln!("{error}"),
    }
}

#[cold]
fn describe(payload: &(dyn Any + Send)) -> Error {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let message = text.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
    let place = PANIC_PLACE.take().map(|place| format!(" at {place}")).unwrap_or_default();
    Error::internal(message).context(format!("panicked{place}"))
}

/// Keeps guarded panics off standard error, since they are returned, and notes where they happen.
/// A `cdylib` has its own copy of the standard library, so the host's hook is untouched.
pub(crate) fn install_panic_hook() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if GUARDED.get() {
            PANIC_PLACE.set(info.location().map(ToString::to_string));
        } else {
            print(info);
        }
    }));
}

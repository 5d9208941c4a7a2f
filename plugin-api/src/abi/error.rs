//! The error type of both host and plugin.

use std::{fmt, io};

use super::{RString, RVec, StableAbi};

/// The result of anything that can fail in mote.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of failure an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// A fault in mote, a plugin or the system.
    Internal = 0,
    /// Something that was named does not exist.
    NotFound = 1,
    /// A value, file or call is wrong.
    InvalidInput = 2,
    /// A name or GUID is taken.
    AlreadyExists = 3,
    /// Something may not be changed.
    ReadOnly = 4,
}

/// A status and a chain of messages, which crosses the plugin boundary whole.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// The status as a plain number, so that an older side can take a status that it does not know.
    status: u32,
    /// The messages, with the root cause first.
    chain: RVec<RString>,
    parameter: RString,
}

impl Error {
    /// An error with one message.
    pub fn new(status: Status, message: impl fmt::Display) -> Self {
        Self {
            status: status as u32,
            chain: vec![message.to_string().into()].into(),
            parameter: RString::new(),
        }
    }

    /// A [`Status::NotFound`] error.
    pub fn not_found(message: impl fmt::Display) -> Self {
        Self::new(Status::NotFound, message)
    }

    /// A [`Status::InvalidInput`] error.
    pub fn invalid_input(message: impl fmt::Display) -> Self {
        Self::new(Status::InvalidInput, message)
    }

    /// A [`Status::Internal`] error.
    pub fn internal(message: impl fmt::Display) -> Self {
        Self::new(Status::Internal, message)
    }

    /// Adds what was being done when the error arose. The status stays.
    #[must_use]
    pub fn context(mut self, message: impl fmt::Display) -> Self {
        self.chain.push(message.to_string().into());
        self
    }

    /// Blames a parameter, so that the host can point at its place in the user's file.
    #[must_use]
    pub fn at_parameter(mut self, name: &str) -> Self {
        self.parameter = name.into();
        self
    }

    /// The kind of failure.
    pub fn status(&self) -> Status {
        [Status::NotFound, Status::InvalidInput, Status::AlreadyExists, Status::ReadOnly]
            .into_iter()
            .find(|&status| status as u32 == self.status)
            .unwrap_or(Status::Internal)
    }

    /// The messages, from the outermost context to the root cause.
    pub fn chain(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.chain.iter().rev().map(RString::as_str)
    }

    /// The parameter that was blamed, if any.
    pub fn parameter(&self) -> Option<&str> {
        (!self.parameter.is_empty()).then(|| self.parameter.as_str())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.chain().collect::<Vec<_>>().join(": "))
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        use io::ErrorKind::*;
        let status = match error.kind() {
            NotFound => Status::NotFound,
            AlreadyExists => Status::AlreadyExists,
            PermissionDenied | ReadOnlyFilesystem => Status::ReadOnly,
            InvalidInput | InvalidData | IsADirectory | NotADirectory => Status::InvalidInput,
            _ => Status::Internal,
        };
        Self::new(status, error)
    }
}

/// Adds context to the error in a `Result`.
pub trait Context<T> {
    /// See [`Error::context`]. `message` is called on failure only.
    fn context<M: fmt::Display>(self, message: impl FnOnce() -> M) -> Result<T>;
}

impl<T, E: Into<Error>> Context<T> for Result<T, E> {
    fn context<M: fmt::Display>(self, message: impl FnOnce() -> M) -> Result<T> {
        self.map_err(|error| error.into().context(message()))
    }
}

//! How a command fails, which decides its exit status.

use mote_document::overwrite::Overwrite;
use mote_export::ExportError;
use mote_plugin_api::Error;

use crate::hints;

pub type Outcome<T = ()> = Result<T, Failure>;

/// Why a command ended early.
pub enum Failure {
    /// The job failed.
    Job(Error),
    /// The call was wrong.
    Usage(String),
    /// The reader of standard output has closed it.
    ClosedPipe,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Job(error)
    }
}

impl From<Overwrite> for Failure {
    fn from(overwrite: Overwrite) -> Self {
        Self::Usage(overwrite.to_string())
    }
}

impl From<ExportError> for Failure {
    fn from(error: ExportError) -> Self {
        match error {
            ExportError::Refused(refusal) => Self::Usage(hints::explain_refusal(&refusal)),
            ExportError::Failed(error) => Self::Job(error),
        }
    }
}

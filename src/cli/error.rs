//! How a command ends, and warns on its way.

use std::io::{self, Write};
use std::process::ExitCode;

use crate::report::kit::escape::printable;

#[derive(Debug)]
pub(crate) enum Error {
    /// The call was wrong: exit 2. The message names the flag or variable, and the fix.
    Usage(String),
    /// The work failed: exit 1.
    Failed(anyhow::Error),
    /// Clap or another process has said all there is to say: exit with its code.
    Reported(u8),
}

impl<E: Into<anyhow::Error>> From<E> for Error {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

impl Error {
    pub(crate) fn finish(outcome: Result<(), Self>) -> ExitCode {
        let (message, code) = match outcome {
            Ok(()) => return ExitCode::SUCCESS,
            Err(Self::Failed(error)) if is_closed_pipe(&error) => return ExitCode::SUCCESS,
            Err(Self::Failed(error)) => (format!("{error:#}"), 1),
            Err(Self::Reported(code)) => return ExitCode::from(code),
            Err(Self::Usage(message)) => (message, 2),
        };
        // With standard error gone too, the exit code is all that is left to say it with.
        let _ = writeln!(io::stderr(), "error: {message}");
        ExitCode::from(code)
    }
}

/// Prints clap's complaint, or the help that was asked for.
pub(super) fn reported(error: clap::Error) -> Error {
    // With the stream gone, the exit code is all that is left to say it with.
    let _ = error.print();
    Error::Reported(error.exit_code() as u8)
}

/// A warning that cannot be shown is no reason to lose the results.
pub(super) fn warn(warning: &str) {
    let _ = writeln!(io::stderr(), "warning: {}", printable(warning));
}

/// A reader that has seen enough, as `head` does, is no failure.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

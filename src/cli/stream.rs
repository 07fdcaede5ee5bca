//! `framebench stream`.

use super::Error;

#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_: Arguments) -> Result<(), Error> {
    Err(Error::Usage("`stream` is not built yet".into()))
}

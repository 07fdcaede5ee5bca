//! `framebench replay`.

use super::Error;

#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_: Arguments) -> Result<(), Error> {
    Err(Error::Usage("`replay` is not built yet".into()))
}

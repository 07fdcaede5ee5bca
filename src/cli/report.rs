//! `framebench report`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::Error;
use crate::report::{self, RESULTS};
use crate::results::Runs;
use crate::suite::Suite;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The folder that holds a run's results.json
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

/// Reads the runs, and fills in what an earlier release did not store.
pub(super) fn read(suite: &Suite, path: &Path) -> anyhow::Result<Runs> {
    let mut runs = report::read(path)?;
    runs.0.iter_mut().for_each(|run| suite.complete(run));
    Ok(runs)
}

pub(super) fn run(suite: &Suite, arguments: Arguments) -> Result<(), Error> {
    let file = report::results_file(&arguments.folder);
    let runs = read(suite, &file)?;
    if file.file_name().is_none_or(|name| name != RESULTS) {
        return Err(Error::Usage(format!(
            "`{}` is not a run's folder; put it in a folder of its own as {RESULTS}",
            file.display()
        )));
    }
    let folder = file.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    report::redraw(&runs, folder)?;

    Ok(write!(io::stdout(), "{}{}", report::summary(&runs), report::paths(folder))?)
}

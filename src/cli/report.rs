//! `framebench report`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::Error;
use crate::report::{self, INDEX, RESULTS};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The folder that holds a run's results.json
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(super) fn run(arguments: Arguments) -> Result<(), Error> {
    let file = report::results_file(&arguments.folder);
    let results = report::read(&file)?;
    if file.file_name().is_none_or(|name| name != RESULTS) {
        return Err(Error::Usage(format!(
            "`{}` is not a run's folder; put it in a folder of its own as {RESULTS}",
            file.display()
        )));
    }
    let folder = file.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    report::redraw(&results, folder)?;

    let page = folder.join(INDEX);
    let page = std::path::absolute(&page).unwrap_or(page);
    let summary = report::summary(&results);
    Ok(writeln!(io::stdout(), "{summary}\nReport: {}", page.display())?)
}

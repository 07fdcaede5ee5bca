//! The report's folder: claimed before any timing, and written after it.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::criterion_files::{CriterionHome, was_interrupted};
use crate::measure::Settings;
use crate::report::{self, criterion::PAGES};
use crate::results::Runs;

/// What a report replaces, and somebody else may have put there.
const REPLACED: [&str; 4] = ["README.md", "index.html", "results.csv", PAGES];

pub(crate) struct Folder {
    path: PathBuf,
    /// Keeps a second run out, where the system can lock a folder.
    _lock: Option<File>,
}

impl Folder {
    /// Fails unless the folder can be written, and holds a report or nothing that one would replace.
    /// Gives its runs too.
    pub(crate) fn claim(path: &Path) -> Result<(Self, Runs), String> {
        let refusal = |cause: String| {
            let (name, path) = (Settings::name_of("out"), path.display());
            format!("{name} `{path}` {cause}; choose another folder")
        };
        fs::create_dir_all(path)
            .and_then(|()| tempfile::tempfile_in(path))
            .map_err(|error| refusal(format!("cannot be written: {error}")))?;

        let lock = File::open(path).ok();
        if let Some(Err(TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock) {
            return Err(refusal(
                "is in use by another run, which would disturb this one too".into(),
            ));
        }
        let is_someone_elses =
            |name: &str| path.join(name).exists() && !(name == PAGES && was_interrupted(path));
        let earlier = if path.join("results.json").exists() {
            let unreadable =
                |error| refusal(format!("holds results that would be lost ({error:#})"));
            report::read(path).map_err(unreadable)?
        } else if let Some(name) = REPLACED.iter().find(|name| is_someone_elses(name)) {
            return Err(refusal(format!(
                "holds a `{name}` of its own, which the report would replace"
            )));
        } else {
            Runs::default()
        };
        Ok((Self { path: path.to_owned(), _lock: lock }, earlier))
    }

    /// Replaces the earlier report.
    pub(crate) fn publish(&self, runs: &mut Runs, criterion: &CriterionHome) -> anyhow::Result<()> {
        match criterion.stage(runs, &self.path) {
            Ok(pages) => pages.publish(|| report::write(runs, &self.path)),
            Err(error) => {
                // The figures matter more, and may still fit.
                runs.0[0].shown.measurements.iter_mut().for_each(|row| row.criterion_page = None);
                runs.0[0].warnings.push(format!("Criterion's pages could not be copied: {error}."));
                report::write(runs, &self.path)
            }
        }
    }
}

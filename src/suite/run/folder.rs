//! The report's folder: claimed before any timing, and written after it.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::criterion_files::{CriterionHome, PAGES};
use crate::measure::Settings;
use crate::report;
use crate::results::{Group, Results};

/// What a report replaces, and somebody else may have put there.
const REPLACED: [&str; 4] = ["README.md", "index.html", "results.csv", PAGES];

pub(crate) struct Folder {
    path: PathBuf,
    earlier: Option<Results>,
    /// Keeps a second run out, where the system can lock a folder.
    _lock: Option<File>,
}

impl Folder {
    /// Fails unless the folder can be written, and holds a report or nothing that one would replace.
    pub(crate) fn claim(path: &Path) -> Result<Self, String> {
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
        let earlier = if path.join("results.json").exists() {
            let unreadable =
                |error| refusal(format!("holds results that would be lost ({error:#})"));
            Some(report::read(path).map_err(unreadable)?)
        } else if let Some(name) = REPLACED.iter().find(|name| path.join(name).exists()) {
            return Err(refusal(format!(
                "holds a `{name}` of its own, which the report would replace"
            )));
        } else {
            None
        };
        Ok(Self { path: path.to_owned(), earlier, _lock: lock })
    }

    pub(crate) fn page(&self) -> PathBuf {
        let page = self.path.join("index.html");
        std::path::absolute(&page).unwrap_or(page)
    }

    /// Replaces the earlier report. The pool's run and the three groups' keep each other.
    pub(crate) fn publish(
        &mut self,
        results: &mut Results,
        criterion: &CriterionHome,
    ) -> anyhow::Result<()> {
        results.companion = self.earlier.take().and_then(|earlier| companion(results, earlier));
        if !has_part(results, Part::ThreeGroups) {
            return report::write(results, &self.path);
        }
        match criterion.stage(results, &self.path) {
            Ok(pages) => pages.publish(|| report::write(results, &self.path)),
            Err(error) => {
                // The figures matter more, and may still fit.
                results.measurements.iter_mut().for_each(|row| row.criterion_page = None);
                results.warnings.push(format!("Criterion's pages could not be copied: {error}."));
                report::write(results, &self.path)
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    ThreeGroups,
    Pool,
}

impl Part {
    fn of(group: Group) -> Self {
        if group == Group::Pool { Self::Pool } else { Self::ThreeGroups }
    }
}

fn has_part(results: &Results, part: Part) -> bool {
    let failed = results.failures.iter().map(|failure| &failure.id);
    results
        .measurements
        .iter()
        .map(|row| &row.id)
        .chain(failed)
        .any(|id| Part::of(id.group) == part)
}

/// The part that `results` lacks, from the latest earlier run that had it.
fn companion(results: &Results, mut earlier: Results) -> Option<Box<Results>> {
    let part =
        [Part::ThreeGroups, Part::Pool].into_iter().find(|&part| !has_part(results, part))?;
    let oldest = earlier.companion.take();
    let mut kept = [Box::new(earlier)].into_iter().chain(oldest).find(|run| has_part(run, part))?;
    kept.retain_groups(|group| Part::of(group) == part);
    Some(kept)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::{BenchmarkId, Measurement, Workload};

    fn run(started: &str, groups: &[Group]) -> Results {
        let row = |&group| {
            let id =
                BenchmarkId { group, workload: Workload::Evict, contender: "a".into(), threads: 1 };
            Measurement::new(id, 1.0, 1.0, 1.0)
        };
        Results {
            started: started.into(),
            measurements: groups.iter().map(row).collect(),
            ..Results::default()
        }
    }

    #[test]
    fn a_run_keeps_only_the_part_that_it_did_not_measure() {
        let both = || run("first", &[Group::FreeList, Group::Pool]);
        let mut second = run("second", &[Group::LoopEviction]);
        second.companion = companion(&second, both());
        assert_eq!(second.companion.as_deref(), Some(&run("first", &[Group::Pool])));

        let third = run("third", &[Group::FreeList]);
        assert_eq!(companion(&third, second.clone()), second.companion);
        assert_eq!(
            companion(&run("third", &[Group::Pool]), second.clone()).unwrap().started,
            "second"
        );
        assert_eq!(companion(&both(), second), None);
        assert_eq!(companion(&third, third.clone()), None);
    }
}

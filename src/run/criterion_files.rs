//! Criterion's folder, and the copy of this run's pages that goes with the report.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;
use std::{env, fs, io};

use criterion::{Criterion, PlottingBackend};

use crate::report::criterion::{PAGE, PAGES, benchmark_folder, workload_folder, write_index};
use crate::results::{BenchmarkId, Run, Runs};

/// The folder within a report that holds a run's own files, until they become [`PAGES`].
const WORK: &str = ".criterion-work";
const STAGED: &str = ".criterion-staged";
const RETIRED: &str = ".criterion-retired";

pub(crate) struct CriterionHome {
    path: PathBuf,
    /// The run's start by the file system's clock. Criterion never cleans up, so older files are
    /// another run's.
    pub(super) began: SystemTime,
}

impl CriterionHome {
    /// Where `cargo bench` keeps its baselines from run to run, by criterion's own rule, whose
    /// outcome criterion does not tell.
    pub(crate) fn of_cargo() -> Self {
        let by_metadata = || {
            let mut cargo = Command::new(env::var_os("CARGO")?);
            let output =
                cargo.args(["metadata", "--no-deps", "--format-version", "1"]).output().ok()?;
            let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).ok()?;
            Some(PathBuf::from(metadata["target_directory"].as_str()?))
        };
        let folder_in = |name| env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
        let path = folder_in("CRITERION_HOME").unwrap_or_else(|| {
            let target = folder_in("CARGO_TARGET_DIR");
            target.or_else(by_metadata).unwrap_or_else(|| "target".into()).join("criterion")
        });
        Self::at(path)
    }

    /// A folder that lasts for one run.
    pub(crate) fn within(report: &Path) -> Self {
        Self::at(report.join(WORK))
    }

    fn at(path: PathBuf) -> Self {
        Self { path, began: SystemTime::now() }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Makes the folder ready, and notes when this run's files begin.
    pub(crate) fn open(&mut self) -> io::Result<()> {
        if self.path.ends_with(WORK) {
            remove_folder(&self.path)?;
        }
        fs::create_dir_all(&self.path)?;
        self.began = tempfile::tempfile_in(&self.path)?.metadata()?.modified()?;
        Ok(())
    }

    pub(super) fn criterion(&self) -> Criterion {
        Criterion::default()
            .plotting_backend(PlottingBackend::Plotters)
            .output_directory(&self.path)
    }

    pub(super) fn folder_of(&self, id: &BenchmarkId) -> PathBuf {
        self.path.join(benchmark_folder(id))
    }

    /// Removes the summary pages of these benchmarks' workload and contenders. Criterion would leave
    /// those that it does not draw anew, with another run's figures.
    pub(super) fn remove_summaries(&self, ids: &[&BenchmarkId]) {
        let workload = self.path.join(workload_folder(ids[0].group, ids[0].workload));
        let names = fs::read_dir(&workload).into_iter().flatten().flatten();
        let names = names.filter_map(|it| it.file_name().into_string().ok()).filter(|name| {
            name.parse::<usize>().is_ok() || ids.iter().any(|id| id.contender == *name)
        });
        for folder in names.map(|it| workload.join(it)).chain([workload.clone()]) {
            // A page that cannot be removed cannot be drawn either, which criterion reports.
            let _ = fs::remove_dir_all(folder.join("report"));
        }
    }

    pub(crate) fn has_baseline(&self, id: &BenchmarkId, baseline: &str) -> bool {
        let folder = self.folder_of(id).join(baseline);
        ["sample.json", "estimates.json"].iter().all(|file| folder.join(file).exists())
    }

    /// A CI cache may keep the folders and drop their files, and criterion takes any for a baseline.
    pub(crate) fn remove_empty_baselines(&self, id: &BenchmarkId) {
        for entry in fs::read_dir(self.folder_of(id)).into_iter().flatten().flatten() {
            // The removal fails, as it should, on all but an empty folder.
            let _ = fs::remove_dir(entry.path());
        }
    }

    /// Copies the pages that the latest run drew to a hidden folder in `report`, and links the rows to them.
    pub(super) fn stage(&self, runs: &mut Runs, report: &Path) -> anyhow::Result<StagedPages> {
        let staged = StagedPages(report.to_owned());
        let copy = report.join(STAGED);
        remove_folder(&copy)?;
        fs::create_dir(&copy)?;
        let Some((latest, earlier)) = runs.0.split_first_mut() else { return Ok(staged) };
        let groups = |run: &Run| -> BTreeSet<_> {
            run.shown
                .measurements
                .iter()
                .map(|row| workload_folder(row.id.group, row.id.workload))
                .collect()
        };
        for group in groups(latest).iter().filter(|group| self.path.join(group).is_dir()) {
            copy_pages(&self.path.join(group), &copy.join(group), self.began)?;
        }
        // The other runs in the folder keep their pages.
        let kept = report.join(PAGES);
        for group in earlier.iter().flat_map(groups).filter(|group| kept.join(group).is_dir()) {
            copy_pages(&kept.join(&group), &copy.join(&group), SystemTime::UNIX_EPOCH)?;
        }
        for row in &mut latest.shown.measurements {
            let page = format!("{}/{PAGE}", benchmark_folder(&row.id));
            row.criterion_page = copy.join(&page).exists().then(|| format!("{PAGES}/{page}"));
        }
        write_index(&copy, &runs.groups())?;
        Ok(staged)
    }
}

/// Whether a run was killed in this folder, and so may have left its pages without its results.
pub(super) fn was_interrupted(report: &Path) -> bool {
    [WORK, RETIRED].iter().any(|name| report.join(name).exists())
}

fn copy_pages(from: &Path, to: &Path, since: SystemTime) -> io::Result<()> {
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (source, copy, about) = (entry.path(), to.join(entry.file_name()), entry.metadata()?);
        let is_needed = source.extension().is_none_or(|it| it != "json");
        if about.is_dir() {
            copy_pages(&source, &copy, since)?;
        } else if is_needed && about.modified()? >= since {
            fs::create_dir_all(to)?;
            fs::copy(source, copy)?;
        }
    }
    Ok(())
}

impl Drop for CriterionHome {
    fn drop(&mut self) {
        if self.path.ends_with(WORK) {
            // What cannot be removed now is removed by the next run.
            let _ = remove_folder(&self.path);
        }
    }
}

/// A copy of criterion's pages that is complete but not yet in its place.
pub(super) struct StagedPages(PathBuf);

impl StagedPages {
    /// Puts the pages in place for `write`, and puts the old ones back if it fails.
    pub(super) fn publish(self, write: impl FnOnce() -> anyhow::Result<()>) -> anyhow::Result<()> {
        let [pages, staged, retired] = [PAGES, STAGED, RETIRED].map(|name| self.0.join(name));
        remove_folder(&retired)?;
        let had_pages = pages.exists();
        // Even when empty, the folder tells the next run whose the pages are, should this one be killed.
        if had_pages { fs::rename(&pages, &retired) } else { fs::create_dir(&retired) }?;
        let outcome = fs::rename(&staged, &pages).map_err(Into::into).and_then(|()| write());
        if outcome.is_err() {
            remove_folder(&pages)?;
            if had_pages {
                fs::rename(&retired, &pages)?;
            }
        }
        outcome
    }
}

impl Drop for StagedPages {
    fn drop(&mut self) {
        for name in [STAGED, RETIRED] {
            // What cannot be removed now is removed by the next run.
            let _ = remove_folder(&self.0.join(name));
        }
    }
}

fn remove_folder(path: &Path) -> io::Result<()> {
    if path.exists() { fs::remove_dir_all(path) } else { Ok(()) }
}

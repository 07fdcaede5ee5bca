//! Criterion's baselines, and the settings that each was saved under.
//!
//! Criterion compares times whatever work they were of, so each baseline's folder gets a file with
//! our settings.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use super::criterion_files::CriterionHome;
use super::plan::Plan;
use crate::measure::Settings;
use crate::results::{BenchmarkId, RunSettings};

const SETTINGS_FILE: &str = "framebench.json";

/// The names that criterion's flags give.
#[derive(Default)]
pub(crate) struct Baselines {
    /// Takes this run's samples.
    pub saved: Option<String>,
    /// Is compared with, where it exists.
    pub compared: Option<String>,
    /// Stands in for this run's samples.
    pub loaded: Option<String>,
    /// Criterion is to store nothing at all.
    pub is_discarded: bool,
}

impl Baselines {
    /// Refuses a baseline that has nothing of a selected group. A baseline that lacks only some
    /// benchmarks gets a warning, since every release may add some.
    pub(crate) fn check(
        name: &str,
        plan: &Plan,
        home: &CriterionHome,
    ) -> Result<Option<String>, String> {
        let (present, missing): (Vec<&BenchmarkId>, Vec<_>) =
            plan.ids().into_iter().partition(|id| home.has_baseline(id, name));
        if let Some(id) = missing.iter().find(|id| present.iter().all(|it| it.group != id.group)) {
            return Err(format!(
                "{id} has no baseline `{name}`; run with --save-baseline {name} first, or use \
                 --baseline-lenient"
            ));
        }
        Ok(missing.first().map(|id| {
            format!(
                "The baseline `{name}` lacks {} of these benchmarks, such as {id}. They are not compared.",
                missing.len()
            )
        }))
    }

    /// A sentence for each setting that reaches the benchmark and had another value in its baseline.
    pub(super) fn doubts(
        &self,
        id: &BenchmarkId,
        plan: &Plan,
        home: &CriterionHome,
    ) -> Vec<String> {
        let Some(name) = self.compared.as_ref().filter(|it| home.has_baseline(id, it)) else {
            return Vec::new();
        };
        let stored = |name: &str| -> Option<RunSettings> {
            serde_json::from_slice(&fs::read(settings_file(home, id, name)).ok()?).ok()
        };
        let own = self.loaded.as_deref().map_or_else(|| Some(plan.settings.record()), stored);
        let Some((before, now)) = stored(name).zip(own) else {
            return vec![format!(
                "The comparison with the baseline `{name}` cannot be checked for equal settings, \
                 because an earlier release saved a baseline without them."
            )];
        };
        let differences = before.differences(&now, plan.workload(id)).into_iter();
        let placement = (before.placement != now.placement && id.threads > 1).then(|| {
            let words = |it: &RunSettings| it.placement.map_or("both".into(), |it| it.to_string());
            ("placement", [words(&before), words(&now)])
        });
        let sentence = |(flag, [before, now]): (&str, [String; 2])| {
            format!(
                "The baseline `{name}` was saved with another {}: {before} then, and {now} now. A \
                 change that criterion reports may come from that alone.",
                Settings::name_of(flag)
            )
        };
        differences.map(|(it, values)| (it.flag(), values)).chain(placement).map(sentence).collect()
    }

    pub(crate) fn all_doubts(&self, plan: &Plan, home: &CriterionHome) -> BTreeSet<String> {
        plan.ids().into_iter().flat_map(|id| self.doubts(id, plan, home)).collect()
    }

    /// Call after criterion has saved the benchmark.
    pub(super) fn save_settings(&self, id: &BenchmarkId, plan: &Plan, home: &CriterionHome) {
        if let (Some(name), Ok(json)) = (&self.saved, serde_json::to_vec(&plan.settings.record())) {
            // Without the file, the next comparison says that it cannot check the settings.
            let _ = fs::write(settings_file(home, id, name), json);
        }
    }
}

fn settings_file(home: &CriterionHome, id: &BenchmarkId, baseline: &str) -> PathBuf {
    home.folder_of(id).join(baseline).join(SETTINGS_FILE)
}

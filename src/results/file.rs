//! The runs that a folder holds, and the shape that they have in its file.

use serde::{Deserialize, Serialize};

use super::{Contest, GroupId, GroupInfo, Run, View};

/// The version of the file format that this release writes.
pub(crate) const FORMAT: u32 = 1;

/// `results.json`: the latest run, with the one before it inside, and so on.
#[derive(Serialize, Deserialize)]
pub(crate) struct ResultsFile {
    format: u32,
    #[serde(flatten)]
    run: Run,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    companion: Option<Box<ResultsFile>>,
}

/// The latest run of each group and of each experiment, the latest first. No two have a workload in
/// common.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Runs(pub Vec<Run>);

impl Runs {
    /// `latest` takes the place of every group that it has, since a recommendation rests on all of a
    /// group's workloads. An experiment stands alone, and gives way only to another run of itself.
    pub(crate) fn after(mut self, latest: Run) -> Self {
        let is_replaced = |it: Contest| {
            let is_experiment = latest.is_experiment(it);
            latest
                .attempted()
                .any(|id| id.group == it.group && (!is_experiment || id.workload == it.workload))
        };
        self.0.iter_mut().for_each(|run| run.retain(|contest| !is_replaced(contest)));
        self.0.retain(|run| run.attempted().next().is_some());
        self.0.insert(0, latest);
        self
    }

    pub(crate) fn views(&self) -> Vec<View<'_>> {
        self.0.iter().map(|run| run.view_among(&self.0)).collect()
    }

    /// Every group that any run describes, measured or not, each as the run that has it does.
    pub(crate) fn groups(&self) -> Vec<&GroupInfo> {
        let mut groups: Vec<&GroupInfo> = Vec::new();
        for group in self.0.iter().flat_map(|run| &run.groups) {
            if groups.iter().all(|it| it.id != group.id) {
                groups.push(self.of(group.id).map_or(group, |run| run.group(group.id)));
            }
        }
        groups
    }

    pub(crate) fn of(&self, group: GroupId) -> Option<&Run> {
        self.0.iter().find(|run| run.has_group(group))
    }

    pub(crate) fn from_file(file: ResultsFile) -> Self {
        let earlier = file.companion.map(|it| Self::from_file(*it)).unwrap_or_default();
        Self([file.run].into_iter().chain(earlier.0).collect())
    }

    /// `None` without a run.
    pub(crate) fn to_file(&self) -> Option<Box<ResultsFile>> {
        self.0.iter().cloned().rev().fold(None, |companion, run| {
            Some(Box::new(ResultsFile { format: FORMAT, run, companion }))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::{Experiment, Kind, Measurement, Workload};

    fn run(started: &str, groups: &[&'static str]) -> Run {
        let row = |&group| {
            let contest = Contest { group: GroupId(group), workload: Workload("w"), threads: 1 };
            Measurement::blank(contest.id("a"))
        };
        let mut run = Run { started: started.into(), ..Run::default() };
        run.shown.measurements = groups.iter().map(row).collect();
        run
    }

    #[test]
    fn an_experiment_leaves_the_other_experiments_of_its_group_in_place() {
        let of = |started: &str, workloads: &[&'static str]| {
            let described = ["x", "y"].map(|it| (Workload(it), Experiment::default()));
            let group = GroupInfo {
                id: GroupId("a"),
                kind: Kind::Experiments(described.into()),
                ..Default::default()
            };
            let mut run = Run { groups: vec![group], ..run(started, &vec!["a"; workloads.len()]) };
            for (row, &workload) in run.shown.measurements.iter_mut().zip(workloads) {
                row.id.workload = Workload(workload);
            }
            run
        };
        let runs = Runs(vec![of("first", &["x", "y"])]).after(of("second", &["y"]));
        assert_eq!(runs.0, [of("second", &["y"]), of("first", &["x"])]);
    }

    #[test]
    fn a_folder_keeps_the_latest_run_of_each_group_through_its_file() {
        let runs = Runs(vec![run("first", &["a", "b", "c"])])
            .after(run("second", &["b"]))
            .after(run("third", &["c", "d"]));
        assert_eq!(
            runs.0,
            [run("third", &["c", "d"]), run("second", &["b"]), run("first", &["a"])]
        );

        let text = serde_json::to_string(&runs.to_file()).unwrap();
        assert_eq!(Runs::from_file(serde_json::from_str(&text).unwrap()), runs);
        assert_eq!(runs.after(run("fourth", &["a", "b"])).0.len(), 2);
    }
}

//! How runs differ apart from their rates.

use std::collections::{BTreeMap, BTreeSet};

use super::Comparison;
use crate::report::kit::{Cell, Column, Table, Text, Tone, badge, code, faint};
use crate::report::{page, wording};
use crate::results::{Contest, GroupId, Parameter, Run, RunSettings, Verdict, WorkloadInfo};

impl Comparison<'_> {
    fn with_side_columns<const N: usize>(&self, first: [Column; N]) -> Table {
        let sides = self.sides.iter().map(|side| Column::sentence(side.letter.to_string()));
        Table::new(first.into_iter().chain(sides))
    }

    /// The verdicts that at least two runs give, and not with the same names. Order means nothing
    /// within a tie.
    pub(super) fn changed_verdicts(&self) -> Table {
        let first = self.baseline().runs[0];
        let mut by_question: BTreeMap<_, Vec<Option<&Verdict>>> = BTreeMap::new();
        for (at, side) in self.sides.iter().enumerate() {
            for it in side.runs.iter().flat_map(|run| &run.shown.verdicts) {
                let title = wording::constraint(first, it).title;
                let key = (first.place_of(it.contest), it.contest, it.constraint, title);
                by_question.entry(key).or_insert_with(|| vec![None; self.sides.len()])[at] =
                    Some(it);
            }
        }
        let mut table = self.with_side_columns([
            Column::label("Workload"),
            Column::number("Threads"),
            Column::label("Constraint"),
            Column::label("Change"),
        ]);
        for ((_, Contest { group, workload, threads }, _, constraint), answers) in by_question {
            let bests: Vec<BTreeSet<&String>> =
                answers.iter().flatten().map(|it| it.best.iter().collect()).collect();
            if bests.iter().all(|best| *best == bests[0]) {
                continue;
            }
            let has_common_winner =
                bests[0].iter().any(|it| bests.iter().all(|best| best.contains(it)));
            let change = match has_common_winner {
                true => badge(Tone::Neutral, "different ties"),
                false => badge(Tone::Warning, "new winner"),
            };
            let question = [
                Cell::text(format!("{group}/{workload}")),
                Cell::keyed(threads as f64, threads.to_string()),
                Cell::text(constraint),
                Cell::text(change),
            ];
            let answer = |it: Option<&Verdict>| {
                it.map_or(faint("none"), |it| {
                    Text::join(it.best.iter().map(|it| wording::name(first, it)), ", ")
                })
            };
            table.push(question.into_iter().chain(answers.into_iter().map(answer).map(Cell::text)));
        }
        table
    }

    /// The benchmarks that not every run has, gathered by contender.
    pub(super) fn unshared(&self) -> Table {
        let mut gathered: BTreeMap<_, Vec<String>> = BTreeMap::new();
        for id in self.ids() {
            let holders = self.sides.iter().filter(|side| side.outcomes.contains_key(id));
            let letters: Vec<String> = holders.map(|side| side.letter.into()).collect();
            if letters.len() < self.sides.len() {
                let key = (letters.join(", "), id.group, id.workload, &id.contender);
                gathered.entry(key).or_default().push(id.threads.to_string());
            }
        }
        let mut alike: BTreeMap<_, Vec<Text>> = BTreeMap::new();
        for ((letters, group, workload, contender), threads) in gathered {
            let key = (letters, group, workload, threads.join(", "));
            alike.entry(key).or_default().push(code(contender));
        }
        let labels = ["Only in", "Workload", "Threads"].map(Column::label);
        let mut table = Table::new(labels.into_iter().chain([Column::sentence("Contenders")]));
        for ((letters, group, workload, threads), contenders) in alike {
            let labels = [letters, format!("{group}/{workload}"), threads].map(Cell::text);
            table.push(labels.into_iter().chain([Cell::text(Text::join(contenders, ", "))]));
        }
        table
    }

    /// The settings, and the facts of machine and build, that are not the same in every run.
    pub(super) fn differing_circumstances(&self) -> Table {
        let mut table = self.with_side_columns([Column::label("What")]);
        let mut rows: Vec<(String, Vec<String>)> = Vec::new();
        let mut seen = BTreeSet::new();
        for group in self.baseline().runs[0].groups.iter().map(|it| it.id) {
            let runs = self
                .sides
                .iter()
                .map(|it| it.runs.iter().copied().find(|run| run.has_group(group)));
            let Some(runs) = runs.collect() else { continue };
            let whose = if rows.is_empty() { String::new() } else { format!(" ({group})") };
            let new = differing(runs, group).into_iter().filter(|it| seen.insert(it.clone()));
            rows.extend(new.map(|(name, values)| (name + &whose, values)));
        }
        for (name, values) in rows {
            let value =
                |it: String| Cell::text(if it.is_empty() { faint("none") } else { it.into() });
            table.push([Cell::text(name)].into_iter().chain(values.into_iter().map(value)));
        }
        table
    }
}

/// Each fact that differs, with its value in every run.
fn differing(runs: Vec<&Run>, group: GroupId) -> Vec<(String, Vec<String>)> {
    let facts: Vec<_> = runs.iter().map(|run| page::facts(run, Some(group))).collect();
    let of_all =
        |at: usize| (facts[0][at].0.into(), facts.iter().map(|it| it[at].1.clone()).collect());
    let mut rows: Vec<(String, Vec<String>)> = (0..facts[0].len()).map(of_all).collect();

    let crates: BTreeSet<&String> = runs.iter().flat_map(|run| run.build.crates.keys()).collect();
    for name in crates {
        let versions = || runs.iter().map(|run| run.build.crates.get(name).cloned());
        // Earlier releases stored fewer crates, so a missing version is no difference.
        if versions().flatten().min() != versions().flatten().max() {
            let shown = versions().map(Option::unwrap_or_default).collect();
            rows.push((format!("Crate {name}"), shown));
        }
    }
    let traces = Vec::from_iter(runs.iter().map(|run| run.settings.value(Parameter::Trace)));
    let is_one_trace = traces.iter().all(|one| traces.iter().all(|other| one == other));
    rows.retain(|(name, values)| {
        values.iter().any(|it| *it != values[0]) && !(name == "Trace" && is_one_trace)
    });
    rows
}

impl RunSettings {
    /// Each setting that reaches `workload` and has another value in `other`, with the value here and
    /// the value there, in words such as `2,000 frames`.
    pub(crate) fn differences(
        &self,
        other: &Self,
        workload: &WorkloadInfo,
    ) -> Vec<(Parameter, [String; 2])> {
        let difference = |&parameter: &Parameter| {
            let values = [self, other].map(|it| it.value_in(workload, parameter));
            // Any value but the trace is absent only if the run's release did not store it.
            let is_known = parameter == Parameter::Trace || !values.contains(&None);
            (is_known && values[0] != values[1])
                .then(|| (parameter, values.map(|it| page::setting(parameter, it))))
        };
        workload.reads.iter().filter_map(difference).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::Workload;

    fn differences(one: &RunSettings, other: &RunSettings) -> Vec<[String; 2]> {
        let reads = [Parameter::Frames, Parameter::MissUs, Parameter::Trace];
        let workload = WorkloadInfo::new(Workload("w"), "", "").reading(&reads);
        let workload = WorkloadInfo { most_frames: Some(500), ..workload };
        one.differences(other, &workload).into_iter().map(|it| it.1).collect()
    }

    #[test]
    fn a_setting_differs_only_if_it_reaches_the_workload_and_both_runs_stored_it() {
        let of =
            |frames, batch, miss_us| RunSettings { frames, batch, miss_us, ..Default::default() };
        let found = differences(&of(100, 1, Some(10.)), &of(900, 2, None));
        assert_eq!(found, [["100 frames", "500 frames"]]);
        assert!(differences(&of(800, 1, Some(10.)), &of(900, 2, Some(10.))).is_empty());
    }

    #[test]
    fn a_trace_goes_by_its_digest_and_without_one_by_its_name() {
        let of = |name: &str, digest: Option<&str>| RunSettings {
            trace: Some(name.into()),
            trace_digest: digest.map(Into::into),
            ..Default::default()
        };
        let stored = of("a", Some("1"));
        let found = differences(&stored, &of("a", Some("2")));
        assert_eq!(found, [["the trace a (digest 1)", "the trace a (digest 2)"]]);
        let others = [of("b", Some("1")), of("a", None), of("b", None), RunSettings::default()];
        assert_eq!(others.map(|it| differences(&stored, &it).len()), [0, 0, 1, 1]);
    }
}

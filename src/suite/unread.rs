//! Warnings for the settings that were given and do not reach the selected benchmarks as meant.

use std::collections::BTreeSet;

use super::Suite;
use crate::measure::{Settings, Topology};
use crate::results::{Arrangement, BenchmarkId, GroupInfo, Parameter, WorkloadInfo};

impl Suite {
    pub(crate) fn unread(
        &self,
        ids: &[&BenchmarkId],
        settings: &Settings,
        topology: &Topology,
    ) -> Vec<String> {
        let groups = self.describe(&settings.record());
        let workload = |id: &BenchmarkId| {
            groups.iter().find(|it| it.id == id.group).map(|it| it.workload(id.workload))
        };
        let readers = |flag: &'static str| {
            ids.iter().filter_map(move |id| {
                Some((id.threads, workload(id).filter(|it| reads(it, flag))?))
            })
        };
        let given: BTreeSet<_> = settings.given.iter().map(|it| it.flag()).collect();
        let unread = given.into_iter().filter(|flag| readers(flag).next().is_none());
        let mut warnings: Vec<_> = unread.map(|flag| nobody_reads(flag, &groups)).collect();
        let played = settings.trace_requests.iter().filter(|_| readers("trace").next().is_some());
        warnings.extend(played.flat_map(|trace| trace.warnings.clone()));

        let most_frames = readers("frames").map(|it| it.1.most_frames.unwrap_or(u64::MAX)).max();
        if let Some(most) = most_frames.filter(|&it| it < settings.frames.get().into())
            && settings.is_given(Parameter::Frames)
        {
            let (name, frames) = (Settings::name_of("frames"), settings.frames);
            warnings.push(format!(
                "{name} is {frames}, but the selected workloads use at most {most} frames."
            ));
        }
        let most_threads = readers("workers").map(|it| it.0).max();
        if let Some(threads) = most_threads.filter(|&it| it > settings.workers)
            && settings.is_given(Parameter::Workers)
        {
            let (name, workers) = (Settings::name_of("workers"), settings.workers);
            warnings.push(format!(
                "{name} is {workers}, but every thread needs a worker, so {threads} threads have {threads} workers."
            ));
        }
        let counts = ids.iter().map(|id| id.threads).collect();
        warnings.extend(unused_threads(&counts, settings));
        warnings.extend(idle_placement(&counts, settings, topology));
        warnings
    }
}

fn reads(workload: &WorkloadInfo, flag: &str) -> bool {
    workload.reads.iter().any(|it| it.flag() == flag)
}

fn nobody_reads(flag: &str, groups: &[GroupInfo]) -> String {
    let name = Settings::name_of(flag);
    if flag == Parameter::Seed.flag() {
        return format!(
            "No selected workload reads {name}, so it changes only the order of the samples."
        );
    }
    let readers_in = |group: &GroupInfo| {
        let readers =
            Vec::from_iter(group.workloads.iter().filter(|it| reads(it, flag)).map(|it| it.id.0));
        match readers[..] {
            [] => None,
            _ if readers.len() == group.workloads.len() => Some(format!("`{}`", group.id)),
            [one] => Some(format!("`{}/{one}`", group.id)),
            _ => Some(format!("`{}/({})`", group.id, readers.join("|"))),
        }
    };
    let readers = groups.iter().filter_map(readers_in).reduce(|all, next| format!("{all}, {next}"));
    let readers = readers.map(|it| format!(" It is read by {it}.")).unwrap_or_default();
    let cards = " It only decides whether a card says that a choice matters.";
    let cards = if flag == Parameter::HitPercent.flag() { cards } else { "" };
    format!("No selected workload reads {name}, so it changes no measurement.{cards}{readers}")
}

fn unused_threads(used: &BTreeSet<usize>, settings: &Settings) -> Option<String> {
    let listed =
        |counts: Vec<&usize>| Vec::from_iter(counts.iter().map(|it| it.to_string())).join(", ");
    let unused = Vec::from_iter(settings.threads.iter().filter(|it| !used.contains(it)));
    (settings.are_threads_given && !unused.is_empty()).then(|| {
        format!(
            "{} asks for {}, but the thread counts of the selected benchmarks are only {}.",
            Settings::name_of("threads"),
            listed(unused),
            listed(used.iter().collect())
        )
    })
}

fn idle_placement(
    counts: &BTreeSet<usize>,
    settings: &Settings,
    topology: &Topology,
) -> Option<String> {
    let cpus = |threads, arrangement| {
        BTreeSet::from_iter(topology.teams(threads, Some(arrangement))[0].cpus().iter().copied())
    };
    let is_alike = |&it: &usize| cpus(it, Arrangement::Compact) == cpus(it, Arrangement::Spread);
    (settings.arrangement.is_some() && counts.iter().all(is_alike)).then(|| {
        format!(
            "{} changes nothing here: at these thread counts, `compact` and `spread` use the same CPUs.",
            Settings::name_of("placement")
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::{Options, server};

    #[test]
    fn a_placement_is_idle_only_where_both_take_the_same_cpus() {
        let topology = server(2, 16);
        let options = Options { placement: Some("spread".into()), ..Options::default() };
        let settings = Settings::new(options, &topology).unwrap();
        let is_idle = |threads| idle_placement(&[threads].into(), &settings, &topology).is_some();
        assert_eq!([1, 2, 16, 32].map(is_idle), [true, false, false, true]);
    }
}

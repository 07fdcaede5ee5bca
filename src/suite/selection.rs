//! Which benchmarks the settings select.

use std::collections::BTreeSet;

use regex::Regex;

use super::filter::{branches, nearest, words};
use super::{Definition, Suite};
use crate::measure::Settings;
use crate::results::{BenchmarkId, Contest, GroupInfo, WorkloadInfo};

/// A benchmark that only the filter can still leave out.
struct Candidate {
    id: BenchmarkId,
    /// The id as the filter sees it.
    text: String,
    is_experiment: bool,
    is_asked_group: bool,
    is_usual_workload: bool,
    is_usual_contender: bool,
}

impl Suite {
    /// The ids of the benchmarks that run, by group, workload, contender and threads.
    pub(crate) fn select(&self, settings: &Settings) -> Result<Vec<BenchmarkId>, String> {
        let infos = self.describe(&settings.record());
        let workloads = infos.iter().flat_map(|it| &it.workloads).map(|it| it.id.0);
        check_names("workload", &settings.workloads, settings, workloads.collect())?;
        let names = infos.iter().map(|it| it.id.0);
        check_names("groups", &settings.groups, settings, names.collect())?;

        let groups = self.groups.iter().zip(&infos);
        let candidates = groups.flat_map(|(&it, info)| self.candidates(it, info, settings));
        Ok(selected(&candidates.collect::<Vec<_>>(), settings.filter.as_ref()))
    }

    /// Whether the group runs without being the filter's last resort.
    pub(super) fn is_asked(&self, group: &GroupInfo, settings: &Settings) -> bool {
        let mut workloads = settings.workloads.iter().flatten();
        group.is_default
            || self.only.is_some()
            || settings.groups.is_some()
            || settings.filter_text().contains(group.id.0)
            || workloads.any(|name| group.workloads.iter().any(|it| it.id.0 == name))
    }

    /// A group's possible benchmarks, ordered by workload, contender and threads.
    fn candidates(
        &self,
        group: &dyn Definition,
        info: &GroupInfo,
        settings: &Settings,
    ) -> Vec<Candidate> {
        let (is_experiment, is_asked_group) =
            (info.is_experiments(), self.is_asked(info, settings));
        let is_excluded = |names| has(names, info.id.0) == Some(false);
        if is_excluded(&self.only) || is_excluded(&settings.groups) {
            return Vec::new();
        }
        let is_plain_run = settings.filter.is_none() && settings.workloads.is_none();
        let names_own =
            words(settings.filter_text()).any(|it| self.roster.find(info.id, it).is_some());
        let may_run = |it: &&WorkloadInfo| {
            !is_experiment || is_asked_group || it.is_overview && (is_plain_run || names_own)
        };
        let (mut all, words) = (Vec::new(), || words(settings.filter_text()));
        for workload in info.workloads.iter().filter(may_run) {
            let (chosen, name) = (is_chosen(info, workload, settings), workload.id.0);
            let is_family = |word: &str| {
                word.contains(name) || name.split('-').next() == word.split('-').next()
            };
            let is_usual_workload = chosen.unwrap_or(workload.is_default || words().any(is_family));
            for contender in
                group.field(&self.roster, workload.id).iter().filter(|_| chosen != Some(false))
            {
                for threads in thread_counts(workload, settings) {
                    let id =
                        Contest { group: info.id, workload: workload.id, threads }.id(contender);
                    let is_usual_count = !workload.is_overview
                        || threads == settings.headline_threads
                        || settings.are_threads_given && settings.names(workload.id);
                    all.push(Candidate {
                        is_usual_contender: is_usual_count
                            && (group.is_usual(&self.roster, &id)
                                || words().any(|it| it == contender)),
                        text: id.to_string(),
                        id,
                        is_experiment,
                        is_asked_group,
                        is_usual_workload,
                    });
                }
            }
        }
        all
    }
}

/// What the filter means as a whole, each of its alternatives, and each contender that it names.
fn selected(all: &[Candidate], filter: Option<&Regex>) -> Vec<BenchmarkId> {
    let matching = all.iter().filter(|it| filter.is_none_or(|filter| filter.is_match(&it.text)));
    let matching: Vec<&Candidate> = matching.collect();
    let mut chosen = meant(&matching);
    let mut add_if_left_out = |part: Vec<_>| {
        let ids = meant(&part);
        if part.iter().all(|it| !chosen.contains(&it.id)) {
            chosen.extend(ids);
        }
    };
    let those = |is_in: &dyn Fn(&Candidate) -> bool| -> Vec<&Candidate> {
        matching.iter().copied().filter(|it| is_in(it)).collect()
    };
    let words: BTreeSet<_> = filter.iter().flat_map(|it| words(it.as_str())).collect();
    let named = matching.iter().filter(|it| !it.id.is_floor() && words.contains(&*it.id.contender));
    for name in named.map(|it| (it.id.group, &it.id.contender)).collect::<BTreeSet<_>>() {
        add_if_left_out(those(&|it| (it.id.group, &it.id.contender) == name));
    }
    for branch in filter.into_iter().flat_map(branches) {
        add_if_left_out(those(&|it| branch.regex.is_match(&it.text)));
    }
    matching.iter().map(|it| &it.id).filter(|id| chosen.contains(id)).cloned().collect()
}

/// The usual ones of the groups that were asked for. A filter that matches only others must mean
/// those.
fn meant<'a>(matching: &[&'a Candidate]) -> BTreeSet<&'a BenchmarkId> {
    let usual = |mut all: Vec<&'a Candidate>| {
        prefer(&mut all, |it| it.is_asked_group);
        prefer(&mut all, |it| it.is_usual_workload);
        prefer(&mut all, |it| it.is_usual_contender);
        all.into_iter().map(|it| &it.id)
    };
    let (experiments, mut primitives): (Vec<&Candidate>, Vec<_>) =
        matching.iter().partition(|it| it.is_experiment);
    primitives.retain(|it| it.is_asked_group || experiments.is_empty());
    let experiments = experiments.chunk_by(|a, b| a.id.group == b.id.group).map(<[_]>::to_vec);
    experiments.chain([primitives]).flat_map(usual).collect()
}

fn prefer<T>(all: &mut Vec<T>, is_usual: impl Fn(&T) -> bool) {
    if all.iter().any(&is_usual) {
        all.retain(is_usual);
    }
}

/// `None` if the user made no choice.
pub(super) fn has(names: &Option<Vec<String>>, name: &str) -> Option<bool> {
    Some(names.as_ref()?.iter().any(|it| it == name || it == "all"))
}

/// Whether `--workload` has this one, if it was given. A choice among the primitives' workloads leaves an experiment its own.
pub(super) fn is_chosen(
    group: &GroupInfo,
    workload: &WorkloadInfo,
    settings: &Settings,
) -> Option<bool> {
    let has = |it: &WorkloadInfo| has(&settings.workloads, it.id.0);
    has(workload).filter(|_| {
        !group.is_experiments() || group.workloads.iter().any(|it| has(it) == Some(true))
    })
}

pub(super) fn thread_counts(workload: &WorkloadInfo, settings: &Settings) -> BTreeSet<usize> {
    let fitting = settings.threads.iter().filter(|&&it| it >= workload.least_threads);
    fitting.map(|&it| it.min(workload.most_threads.unwrap_or(it))).collect()
}

/// In `--workload sweep evict` the last word is FILTER, which `loop_eviction/sweep` matches.
fn check_names(
    flag: &str,
    names: &Option<Vec<String>>,
    settings: &Settings,
    mut known: Vec<&str>,
) -> Result<(), String> {
    let (Some(chosen), flag, mut seen) = (names, Settings::name_of(flag), BTreeSet::new()) else {
        return Ok(());
    };
    known.retain(|&it| seen.insert(it));
    if let Some(name) = chosen.iter().find(|&name| name != "all" && !known.contains(&&**name)) {
        let hint = nearest(name, known.iter().copied()).map(|it| format!(". Did you mean `{it}`?"));
        let (known, hint) = (known.join(", "), hint.unwrap_or_default());
        return Err(format!("{flag} takes `all` or some of {known}, not `{name}`{hint}"));
    }
    match settings.filter.as_ref().map(|it| it.as_str()) {
        Some(word) if known.contains(&word) && has(names, word) == Some(false) => Err(format!(
            "`{word}` would be FILTER; for both, give {flag} as {},{word}",
            chosen.join(",")
        )),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::counter::Cas;
    use crate::measure::{Options, Topology};
    use crate::suite::{Benchmark, Contender, Sweep};

    fn benchmarks(filter: &str, workload: Option<&str>) -> Vec<Benchmark> {
        let topology = Topology::unpinned(1);
        let options = Options {
            filter: Some(filter.into()),
            workload: workload.map(Into::into),
            ..Options::default()
        };
        let suite = Suite::standard().with(Contender::counter::<Cas>("mine", "", Sweep::Exact));
        let settings = Settings::new(options, &topology).unwrap();
        let ids = suite.select(&settings).unwrap();
        let stages = suite.stages(&ids, &settings, &topology).into_iter();
        stages.flat_map(|stage| stage.benchmarks).collect()
    }

    fn ids(filter: &str, workload: Option<&str>) -> Vec<String> {
        let asked = benchmarks(filter, workload).into_iter().filter(|it| !it.is_unasked);
        asked.map(|it| it.id.to_string()).collect()
    }

    #[test]
    fn only_the_default_workloads_run_unless_another_is_asked_for() {
        assert_eq!(
            ids("/sharded/1", None),
            ["free_list/evict/sharded/1", "free_list/per-miss/sharded/1"]
        );
        assert_eq!(
            ids("(evict|recycle)/sharded/1", None),
            ["free_list/evict/sharded/1", "free_list/recycle/sharded/1"]
        );
        assert_eq!(ids("rec.*/sharded/2", None), ["free_list/recycle/sharded/2"]);
        assert_eq!(ids("/sharded/", Some("all")).len(), 8 + usize::from(cfg!(target_os = "linux")));
    }

    #[test]
    fn a_workload_that_is_named_brings_its_group() {
        assert_eq!(
            ids("/(sharded|hybrid)/1", Some("evict,descend")),
            ["free_list/evict/sharded/1", "page_latch/descend/hybrid/1"]
        );
    }

    #[test]
    fn a_named_contender_and_each_alternative_run_in_any_group_of_primitives() {
        for (filter, expected) in [
            ("std-rwlock|parking-lot", "page_latch/descend/std-rwlock/1"),
            ("std-rwlock|parking-lot", "page_latch/descend/parking-lot/1"),
            ("std-rwlock|parking-lot", "loop_eviction/sweep/parking-lot/1"),
            ("page_latch|dashmap", "page_table/lookup/dashmap/1"),
            ("vyukov|papa", "page_table/lookup/papaya/1"),
            ("/modulo/", "random_eviction/range/modulo/1"),
            ("(evict|rec.*)/sharded/", "free_list/recycle/sharded/1"),
        ] {
            assert!(ids(filter, None).contains(&expected.into()), "{filter}: {expected}");
        }
        assert!(ids("page_latch|dashmap", None).iter().all(|it| !it.contains("chained")));
        assert!(ids("floor", None).iter().all(|it| !it.starts_with("page_")));
    }

    #[test]
    fn handoff_starts_at_two_threads_and_generators_have_one() {
        assert_eq!(ids("/sharded/", Some("handoff")), ["free_list/handoff/sharded/2"]);
        assert_eq!(ids("draw/splitmix32/", None), ["random_eviction/draw/splitmix32/1"]);
    }

    #[test]
    fn a_floor_that_the_filter_leaves_out_is_timed_all_the_same() {
        let unasked_floors = benchmarks("sweep/cas/2", None).into_iter().filter(|it| it.is_unasked);
        assert!(unasked_floors.map(|it| it.id.to_string()).eq(["loop_eviction/sweep/floor/2"]));
    }

    #[test]
    fn the_pool_enters_the_usual_contenders_and_a_users_and_any_that_is_named() {
        let contenders = |filter| -> Vec<String> {
            benchmarks(filter, None).into_iter().map(|it| it.id.contender).collect()
        };
        assert_eq!(
            contenders("pool/counters/.*/1"),
            ["mutex", "modulo", "batched", "local", "local-spread", "mine"]
        );
        assert_eq!(contenders("pool/lists/(moir|no-list)/1"), ["no-list", "moir"]);
        assert_eq!(contenders("pool/generators/well5.*/1"), ["well512", "well521"]);
    }

    #[test]
    fn a_plain_run_ends_with_the_habits_on_all_cores_and_a_filtered_one_skips_them() {
        let in_pool = |edit: fn(&mut Options)| {
            let (topology, mut options) = (Topology::unpinned(4), Options::default());
            edit(&mut options);
            let settings = Settings::new(options, &topology).unwrap();
            let ids = Suite::standard().select(&settings).unwrap().into_iter();
            let contests =
                ids.skip_while(|id| id.group.0 != "pool").map(|id| (id.workload.0, id.threads));
            Vec::from_iter(BTreeSet::from_iter(contests))
        };
        assert_eq!(in_pool(|_| {}), [("habits", 4)]);
        assert_eq!(in_pool(|it| it.threads = Some("1,2,8".into())), [("habits", 2)]);
        assert_eq!(in_pool(|it| it.filter = Some("per-miss".into())), []);
        assert_eq!(in_pool(|it| it.groups = Some("free_list".into())), []);
        assert_eq!(in_pool(|it| it.filter = Some("pool/habits/tuned/1".into())), [("habits", 1)]);
        assert_eq!(
            in_pool(|it| (it.filter, it.threads) = (Some("pool/habits".into()), Some("1,2".into()))),
            [("habits", 1), ("habits", 2)]
        );
    }

    #[test]
    fn the_pools_other_workloads_run_when_named() {
        let workloads = |filter, workload| -> BTreeSet<String> {
            benchmarks(filter, workload).into_iter().map(|it| it.id.workload.to_string()).collect()
        };
        assert!(workloads("pool", None).into_iter().eq([
            "counters",
            "generators",
            "habits",
            "hit-path",
            "latches",
            "lists",
            "lists-background",
            "policies",
            "tables"
        ]));
        assert_eq!(workloads("pool", Some("evict")), workloads("pool", None));
        assert_eq!(workloads("pool", Some("all")).len(), crate::suite::pool::WORKLOADS.len());
        assert!(workloads("pool/(generators|writes)", None).into_iter().eq([
            "generators",
            "writes-file",
            "writes-model"
        ]));
        assert_eq!(ids("pool/miss-1us/loop-tuned/1", None), ["pool/miss-1us/loop-tuned/1"]);
    }
}

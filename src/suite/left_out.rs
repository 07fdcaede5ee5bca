//! Why something that the user named does not run, and how to get it.

use std::collections::BTreeSet;

use regex::Regex;

use super::Suite;
use super::filter::{branches, meant_by, nearest, words};
use super::selection::{has, is_chosen, thread_counts};
use crate::measure::Settings;
use crate::replay::PolicyName;
use crate::results::{BenchmarkId, Called, Contest, GroupInfo, WorkloadInfo};

/// The most contenders that are suggested for one name.
const MOST_SUGGESTIONS: usize = 8;

/// Every benchmark that some settings would select.
struct Catalogue<'a> {
    suite: &'a Suite,
    settings: &'a Settings,
    groups: Vec<GroupInfo>,
    ids: Vec<(BenchmarkId, String)>,
}

impl Suite {
    /// The error for settings that select nothing.
    pub(crate) fn why_none(&self, settings: &Settings) -> String {
        let Settings { filter, threads, workloads, groups, .. } = settings;
        let threads: Vec<_> = threads.iter().map(usize::to_string).collect();
        let mut causes = Vec::from_iter(filter.iter().map(|filter| format!("FILTER `{filter}`")));
        causes.extend(groups.iter().map(|_| Settings::name_of("groups")));
        causes.extend(workloads.iter().map(|_| Settings::name_of("workload")));
        causes.push(format!("{} {}", Settings::name_of("threads"), threads.join(",")));
        let catalogue = Catalogue::new(self, settings);
        let is_named = |id: &BenchmarkId| has(workloads, id.workload.0) != Some(false);
        let advice = match filter {
            Some(filter) => catalogue.advice(filter.as_str(), filter),
            None => catalogue.obstacles(|id, _| is_named(id)),
        };
        format!(
            "no benchmark matches {}.{}\nIds look like free_list/evict/vyukov/1, and `framebench \
             list` shows the contenders.",
            causes.join(" and "),
            advice.map(|it| format!(" {it}")).unwrap_or_default()
        )
    }

    /// A warning for each alternative of the filter, and each group and workload of the flags, that
    /// has none of `ids`.
    pub(crate) fn left_out(&self, ids: &[&BenchmarkId], settings: &Settings) -> Vec<String> {
        let catalogue = std::cell::LazyCell::new(|| Catalogue::new(self, settings));
        let texts: Vec<_> = ids.iter().map(|id| id.to_string()).collect();
        let (mut warnings, mut told) = (Vec::new(), Vec::<String>::new());
        for branch in settings.filter.iter().flat_map(branches) {
            if !texts.iter().any(|it| branch.regex.is_match(it))
                && !told.iter().any(|outer| words(outer).any(|it| it == branch.text))
            {
                let advice = catalogue.advice(&branch.text, &branch.regex);
                let advice = advice.unwrap_or("`framebench list` shows the contenders.".into());
                warnings
                    .push(format!("`{}` in FILTER selects no benchmark. {advice}", branch.text));
                told.push(branch.text);
            }
        }
        let is_id = |word: &str| catalogue.ids.iter().any(|it| it.0.contender == word);
        for word in words(settings.filter_text()) {
            if let Some(hint) = self.replay_hint(word)
                && let Some(id) = texts.iter().find(|it| it.contains(word) && !is_id(word))
            {
                warnings.push(format!("{hint} In FILTER it selects ids such as `{id}`."));
            }
        }
        let group: fn(&BenchmarkId) -> &'static str = |id| id.group.0;
        for (flag, names, name_in) in [
            ("groups", &settings.groups, group),
            ("workload", &settings.workloads, |id| id.workload.0),
        ] {
            let is_left_out =
                |name: &&String| *name != "all" && ids.iter().all(|id| name_in(id) != *name);
            for name in names.iter().flatten().filter(is_left_out) {
                let passes =
                    |text: &str| settings.filter.as_ref().is_none_or(|it| it.is_match(text));
                let advice = catalogue.obstacles(|id, text| name_in(id) == name && passes(text));
                warnings.push(format!(
                    "`{name}` in {} selects no benchmark. {}",
                    Settings::name_of(flag),
                    advice.unwrap_or("FILTER matches none of its benchmarks.".into())
                ));
            }
        }
        warnings
    }

    /// A hint for the name of a policy that `replay` has and no benchmark does.
    fn replay_hint(&self, word: &str) -> Option<String> {
        let policy = PolicyName::known_as(word)?;
        self.contenders().all(|it| it.info.id != policy).then(|| {
            format!(
                "`{word}` is a policy of `replay`, and is not timed: `framebench replay --policy \
                 {policy}` counts its misses."
            )
        })
    }
}

impl<'a> Catalogue<'a> {
    fn new(suite: &'a Suite, settings: &'a Settings) -> Self {
        let typed = words(settings.filter_text()).filter_map(|it| it.parse().ok());
        let counts: BTreeSet<usize> =
            typed.filter(|&it| it > 0).chain([1, 2]).chain(settings.threads.clone()).collect();
        let (groups, mut ids) = (suite.describe(&settings.record()), Vec::new());
        for (group, info) in suite.groups.iter().zip(&groups) {
            for workload in info.workloads.iter().map(|it| it.id) {
                for contender in group.field(&suite.roster, workload) {
                    let id =
                        |&threads| Contest { group: info.id, workload, threads }.id(&contender);
                    ids.extend(counts.iter().map(id).map(|id| (id.clone(), id.to_string())));
                }
            }
        }
        Self { suite, settings, groups, ids }
    }

    /// Advice for a filter, or the alternative `text` in it, that selects nothing.
    fn advice(&self, text: &str, regex: &Regex) -> Option<String> {
        let words = || words(text).filter(|it| it.len() > 2);
        let unknown = words().filter(|word| self.ids.iter().all(|it| !it.1.contains(word)));
        let advice = self.obstacles(|_, id| regex.is_match(id));
        let advice = advice.or_else(|| words().find_map(|it| self.suite.replay_hint(it)));
        let advice = advice.or_else(|| match &unknown.collect::<Vec<_>>()[..] {
            [] => self.home_of(words().last()?),
            unknown => self.respellings(unknown),
        });
        // The docs and a bench target have this name for several groups.
        let is_on_hit_path = |it: &&GroupInfo| {
            it.choice().is_some_and(|choice| choice.called == Called::EachRequest)
        };
        let hit_path =
            words().any(|it| nearest(it, ["hit-path"].into_iter()).is_some()).then(|| {
                let groups =
                    Vec::from_iter(self.groups.iter().filter(is_on_hit_path).map(|it| it.id.0));
                format!("For the primitives of the hit path, write `{}`.", groups.join("|"))
            });
        advice.into_iter().chain(hit_path).reduce(|one, other| format!("{one} {other}"))
    }

    fn respellings(&self, unknown: &[&str]) -> Option<String> {
        let ids = || self.ids.iter().map(|it| &it.0);
        let names = || ids().flat_map(|id| [id.group.0, id.workload.0, &id.contender]);
        let as_filter = |name: &str| {
            let id = ids().find(|id| [id.group.0, id.workload.0, &id.contender].contains(&name))?;
            Some(match self.is_unnamed_experiment(self.group(id)) && id.group.0 != name {
                true if id.workload.0 == name => format!("`{}/{name}`", id.group),
                true => format!("`{}/{}/{name}`", id.group, id.workload),
                false => format!("`{name}`"),
            })
        };
        let respelt = |word: &&str| {
            let meant = meant_by(word, self.suite.contenders().map(|it| &it.info), names());
            let meant = meant.into_iter().take(MOST_SUGGESTIONS).filter_map(as_filter);
            meant.reduce(|all, next| format!("{all} or {next}"))
        };
        let mut names: Vec<_> = unknown.iter().filter_map(respelt).collect();
        // In `fastrand::Rng` the crate has settled what the type leaves open.
        names.dedup_by(|later, earlier| later.contains(&*earlier));
        (!names.is_empty()).then(|| format!("Did you mean {}?", names.join(" and ")))
    }

    /// Says where a name occurs that exists, but not beside the other names in the filter.
    fn home_of(&self, name: &str) -> Option<String> {
        let has_name = |id: &&BenchmarkId| id.contender == name || id.workload.0 == name;
        let id = self.ids.iter().map(|it| &it.0).find(has_name)?;
        Some(format!("`{name}` occurs in ids such as `{id}`."))
    }

    /// What keeps the most easily reached of the wanted benchmarks from running.
    fn obstacles(&self, is_wanted: impl Fn(&BenchmarkId, &str) -> bool) -> Option<String> {
        let wanted = self.ids.iter().filter(|(id, text)| is_wanted(id, text));
        let fewest = wanted.map(|it| self.obstacles_of(&it.0)).min_by_key(Vec::len)?;
        (!fewest.is_empty()).then(|| fewest.join(" "))
    }

    fn obstacles_of(&self, id: &BenchmarkId) -> Vec<String> {
        let (settings, group) = (self.settings, self.group(id));
        let (workload, name) = (group.workload(id.workload), group.id);
        let add = |what: &dyn std::fmt::Display, flag| {
            format!("Add `{what}` to {}.", Settings::name_of(flag))
        };
        let threads = || match *workload {
            WorkloadInfo { least_threads: least, .. } if id.threads < least => {
                format!("`{name}/{}` needs {least} or more threads.", id.workload)
            }
            WorkloadInfo { most_threads: Some(most), .. } if id.threads > most => {
                format!("`{name}/{}` has no thread count above {most}.", id.workload)
            }
            _ => add(&id.threads, "threads"),
        };
        let obstacles = [
            (has(&self.suite.only, name.0) == Some(false)).then(|| {
                format!("This program leaves out the group `{name}`, which `framebench run` has.")
            }),
            (has(&settings.groups, name.0) == Some(false)).then(|| add(&name, "groups")),
            self.is_unnamed_experiment(group).then(|| {
                format!(
                    "The group `{name}` runs only if it is named, as in `{name}/{}/{}`.",
                    id.workload, id.contender
                )
            }),
            (is_chosen(group, workload, settings) == Some(false))
                .then(|| add(&id.workload, "workload")),
            (!thread_counts(workload, settings).contains(&id.threads)).then(threads),
        ];
        obstacles.into_iter().flatten().collect()
    }

    fn is_unnamed_experiment(&self, group: &GroupInfo) -> bool {
        group.is_experiments() && !self.suite.is_asked(group, self.settings)
    }

    fn group(&self, id: &BenchmarkId) -> &GroupInfo {
        self.groups.iter().find(|it| it.id == id.group).expect("the ids are of these groups")
    }
}

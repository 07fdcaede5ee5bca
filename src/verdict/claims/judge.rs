//! Deciding a claim. Each comes down to ratios that must exceed a threshold: it held if all surely do,
//! and did not if one surely does not.

use std::collections::BTreeSet;

use super::claim::{
    Claim, FREE_LIST, FREE_LIST_FRAMES, Field, LOOP_EVICTION, MANY, MOST, RANDOM_EVICTION, Test,
    Threads,
};
use super::list::{COUNTERS, GENERATORS, QUEUES};
use crate::measure::DEFAULT_FRAMES;
use crate::results::{BenchmarkId, GroupId, Origin, Property, View, Workload};
use crate::verdict::Ratio;
use crate::verdict::eligibility::MOST_HIT_LOSS;
use crate::verdict::ratio::LAYOUT;
use crate::verdict::worst_case::Loads;

/// The outcomes, from the worst for a claim to the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    NotHeld,
    /// The run has the figures, and their noise spans the threshold.
    TooClose,
    NotTestable,
    Held,
}

pub(crate) struct Finding {
    pub outcome: Outcome,
    /// The reason, with ids between backticks, leading up to the check, if there is one.
    pub grounds: String,
    /// The comparison of rates that decides.
    pub check: Option<Check>,
}

/// Whose code stands for the thesis's contenders.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Code {
    RustPorts,
    CppOriginals,
}

pub(crate) struct Judge<'a> {
    run: &'a View<'a>,
    code: Code,
}

type Member = (GroupId, String);
/// The error says why the run cannot tell.
type Testable<T> = Result<T, String>;

/// A test of whether `over`'s rate is more than `threshold` times `under`'s.
#[derive(Clone)]
pub(crate) struct Check {
    pub over: BenchmarkId,
    pub under: BenchmarkId,
    pub ratio: Ratio,
    threshold: f64,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(run: &'a View<'a>, code: Code) -> Self {
        Self { run, code }
    }

    pub(crate) fn decide(&self, group: GroupId, claim: &Claim) -> Finding {
        let untested = |grounds| Finding { outcome: Outcome::NotTestable, grounds, check: None };
        self.try_decide(group, claim.test).unwrap_or_else(untested)
    }

    fn try_decide(&self, group: GroupId, test: Test) -> Testable<Finding> {
        let at = match test {
            Test::Never(reason) => return Err(reason.into()),
            Test::HitsLikeRandom => return self.hits(None),
            Test::HitsLikeOneHand(counter) => return self.hits(Some(counter)),
            Test::HitsOutweighOverhead => return self.blind_policies(group),
            Test::Faster(.., at) | Test::Alike(.., at) | Test::Drops { at, .. } => at,
            Test::AmongFastest(_) => Threads::One,
            Test::Scales(..) => Threads::Every,
        };
        let counts = self.thread_counts(group, at)?;
        self.check_build()?;
        if self.run.settings.work_ns > 0 {
            return Err("Needs a run without busy work, as in the thesis.".into());
        }
        self.check_pool(group)?;
        let mut checks = Vec::new();
        for &threads in &counts {
            checks.extend(self.checks(group, test, threads)?);
        }
        let may_fail = if let Test::AmongFastest(_) = test { GENERATORS / 4 - 1 } else { 0 };
        let has_cases = checks.len() > 1;
        let (outcome, check) = weigh(&mut checks, may_fail).ok_or_else(|| self.too_few(2))?;

        let is_unconfirmed = matches!(at, Threads::Every) && counts.iter().all(|&it| it <= 2);
        let (outcome, lead) = match outcome {
            Outcome::Held if is_unconfirmed => {
                (Outcome::NotTestable, format!("{} It held so far: ", self.too_few(3)))
            }
            Outcome::TooClose => (outcome, String::new()),
            _ if may_fail > 0 => (outcome, "Against the rival that marks the top quarter, ".into()),
            Outcome::Held if has_cases => (outcome, "In the closest case, ".into()),
            _ => (outcome, String::new()),
        };
        Ok(Finding { outcome, grounds: lead, check: Some(check.clone()) })
    }

    fn check_build(&self) -> Testable<()> {
        let is_debug = self.run.build.profile == "debug";
        if is_debug { Err("Needs an optimised build.".into()) } else { Ok(()) }
    }

    fn check_pool(&self, group: GroupId) -> Testable<()> {
        let is_free_list = group == FREE_LIST;
        match self.run.settings.frames {
            frames if [0, DEFAULT_FRAMES.get()].contains(&frames) => Ok(()),
            FREE_LIST_FRAMES if is_free_list => Ok(()),
            _ if is_free_list => Err(format!(
                "Needs one of the thesis's pools: {FREE_LIST_FRAMES} or {DEFAULT_FRAMES} frames."
            )),
            _ => Err(format!("Needs the thesis's pool of {DEFAULT_FRAMES} frames.")),
        }
    }

    fn blind_policies(&self, group: GroupId) -> Testable<Finding> {
        let loads = Loads::of(self.run, group);
        let found = loads.and_then(|it| Some((it.blind_is_best(), it.when_blind_is_right()?)));
        let (blind_is_best, grounds) = found.ok_or_else(|| {
            format!("Needs a run of `{group}`, such as `cargo bench --bench hit_path`.")
        })?;
        self.check_build()?;
        let outcome = match blind_is_best {
            Some(false) => Outcome::Held,
            Some(true) => Outcome::NotHeld,
            None => Outcome::TooClose,
        };
        Ok(Finding { outcome, grounds, check: None })
    }

    /// One hand against RANDOM, or else a counter against one hand.
    fn hits(&self, counter: Option<&str>) -> Testable<Finding> {
        let missing = "Needs a run with `per-miss` of the counters or generators.";
        let check = self.run.hit_check.as_ref().ok_or(missing)?;
        let ((name, ours), (rival, theirs)) = match counter {
            None => (("one hand".to_owned(), check.one_hand), ("RANDOM", check.random)),
            Some(id) => {
                let hits =
                    self.run.contenders.iter().find(|it| it.group == LOOP_EVICTION && it.id == id);
                let hits = hits.and_then(|it| it.get(Property::<f64>::new("hit_ratio")));
                let hits = hits.ok_or_else(|| format!("The run has no `per-miss` of `{id}`."))?;
                let name = format!("`{id}` with {} workers", check.workers);
                ((name, hits), ("one hand", check.one_hand))
            }
        };
        let [ours_percent, theirs_percent] = [ours, theirs].map(|it| 100. * it);
        Ok(Finding {
            outcome: if theirs - ours > MOST_HIT_LOSS { Outcome::NotHeld } else { Outcome::Held },
            grounds: format!(
                "On the built-in load, {name} hits {ours_percent:.1}% and {rival} {theirs_percent:.1}%."
            ),
            check: None,
        })
    }

    fn thread_counts(&self, group: GroupId, at: Threads) -> Testable<Vec<usize>> {
        let (least, most) = match at {
            Threads::One => (1, 1),
            Threads::UpToTwo => (1, 2),
            Threads::From(least) => (least, MOST),
            Threads::Most => (MANY, MOST),
            Threads::Every => (1, MOST),
        };
        let rows = self.run.contests_of(group, self.workload(group));
        if rows.is_empty() {
            return Err(format!("The run has no `{group}/{}`.", self.workload(group)));
        }
        let counts: BTreeSet<usize> = rows.iter().map(|it| it.threads).collect();
        let mut counts: Vec<usize> = counts.range(least..=most).copied().collect();
        counts.retain(|&threads| !self.run.is_oversubscribed(threads));
        if let Threads::Most = at {
            counts = counts.pop().into_iter().collect();
        }
        if counts.is_empty() { Err(self.too_few(least)) } else { Ok(counts) }
    }

    /// The workload that the thesis ran.
    fn workload(&self, group: GroupId) -> Workload {
        self.run.group(group).workloads.first().map(|it| it.id).unwrap_or_default()
    }

    fn too_few(&self, threads: usize) -> String {
        match self.run.machine.usable_cores {
            cores if (1..threads).contains(&cores) => {
                let plural = if cores == 1 { "" } else { "s" };
                format!("Needs more than {cores} core{plural}: at least {threads}.")
            }
            _ if threads == 1 => "Needs a run at 1 thread.".into(),
            _ => format!("Needs a run at {threads} to {MOST} threads that is not oversubscribed."),
        }
    }

    fn checks(&self, group: GroupId, test: Test, threads: usize) -> Testable<Vec<Check>> {
        let members = |field| self.members(group, field);
        let each_over = |over: &[Member], under: &[Member], threshold: f64| {
            let pairs = over.iter().flat_map(|a| under.iter().map(move |b| (a, b)));
            let distinct = pairs.filter(|(a, b)| a != b);
            distinct.map(|(a, b)| self.check((a, threads), (b, threads), threshold)).collect()
        };
        match test {
            Test::Faster(fast, slow, threshold, _) => {
                let (mut over, mut under) = (members(fast)?, members(slow)?);
                match fast {
                    Field::Named(_) => under.retain(|it| !over.contains(it)),
                    Field::AllBut(..) => over.retain(|it| !under.contains(it)),
                }
                each_over(&over, &under, threshold)
            }
            Test::Alike(field, within, _) => {
                each_over(&members(field)?, &members(field)?, 1. / within)
            }
            Test::AmongFastest(field) => {
                let rate = |it: &Member| {
                    let row = self.id(it, threads).ok().and_then(|id| self.run.measurement(&id));
                    row.map_or(0., |row| row.ops_per_sec)
                };
                let best = members(field)?.into_iter().max_by(|a, b| rate(a).total_cmp(&rate(b)));
                each_over(best.as_slice(), &members(Field::AllBut(group, &[]))?, 1.)
            }
            Test::Drops { field, from, by, .. } => {
                members(field)?.iter().map(|it| self.check((it, from), (it, threads), by)).collect()
            }
            Test::Scales(field, share) if threads > 1 => {
                let threshold = share * threads as f64;
                let scales = |it: &Member| self.check((it, threads), (it, 1), threshold);
                members(field)?.iter().map(scales).collect()
            }
            // One thread has nothing to scale from, and the other tests compare no rates.
            _ => Ok(Vec::new()),
        }
    }

    fn members(&self, own: GroupId, field: Field) -> Testable<Vec<Member>> {
        let (group, ids, but): (_, Vec<&str>, &[&str]) = match field {
            Field::Named(ids) => (own, ids.to_vec(), &[]),
            Field::AllBut(group @ FREE_LIST, but) => (group, QUEUES.to_vec(), but),
            Field::AllBut(group @ LOOP_EVICTION, but) => (group, COUNTERS.to_vec(), but),
            Field::AllBut(group, but) => (group, self.generators()?, but),
        };
        Ok(ids.into_iter().filter(|id| !but.contains(id)).map(|id| (group, id.into())).collect())
    }

    fn generators(&self) -> Testable<Vec<&str>> {
        let cited = (self.run.contenders.iter())
            .filter(|it| it.group == RANDOM_EVICTION && it.origin != Origin::Cpp)
            .filter(|it| !it.thesis.is_empty() && it.workloads.contains(&self.workload(it.group)));
        let ids: Vec<&str> = cited.map(|it| it.id.as_str()).collect();
        match ids.len() {
            GENERATORS.. => Ok(ids),
            few => Err(format!("Needs all {GENERATORS} of its generators; the run has {few}.")),
        }
    }

    fn id(&self, (group, port): &Member, threads: usize) -> Testable<BenchmarkId> {
        let contender = match self.code {
            Code::RustPorts => port,
            Code::CppOriginals => {
                let mut all = self.run.contenders.iter();
                let twin = all.find(|it| it.group == *group && it.twin_of.as_ref() == Some(port));
                &twin.ok_or_else(|| format!("The run has no C++ original of `{port}`."))?.id
            }
        };
        let workload = self.workload(*group);
        let id = BenchmarkId { group: *group, workload, contender: contender.clone(), threads };
        let mut failed = self.run.failures.iter().map(|it| (it.id.group, &it.id.contender));
        match self.run.measurement(&id) {
            _ if failed.any(|it| it == (*group, contender)) => {
                Err(format!("`{contender}` failed."))
            }
            None => Err(format!("The run has no `{id}`.")),
            Some(_) => Ok(id),
        }
    }

    fn check(
        &self,
        over: (&Member, usize),
        under: (&Member, usize),
        threshold: f64,
    ) -> Testable<Check> {
        let (over, under) = (self.id(over.0, over.1)?, self.id(under.0, under.1)?);
        let ratio = Ratio::within(self.run, &over, &under).map(|it| it.widened(LAYOUT));
        let ratio = ratio.ok_or_else(|| {
            format!(
                "`{over}` or `{under}` has no usable throughput, or none in the same placement."
            )
        })?;
        Ok(Check { over, under, ratio, threshold })
    }
}

/// The outcome when up to `may_fail` checks may fail, and the check that decides it.
fn weigh(checks: &mut [Check], may_fail: usize) -> Option<(Outcome, &Check)> {
    checks.sort_by(|a, b| (a.ratio.high / a.threshold).total_cmp(&(b.ratio.high / b.threshold)));
    if checks.get(may_fail)?.ratio.high < checks[may_fail].threshold {
        return Some((Outcome::NotHeld, &checks[may_fail]));
    }
    checks.sort_by(|a, b| (a.ratio.low / a.threshold).total_cmp(&(b.ratio.low / b.threshold)));
    let check = &checks[may_fail];
    Some((if check.ratio.low > check.threshold { Outcome::Held } else { Outcome::TooClose }, check))
}

//! A stage's samples, taken in rounds.
//!
//! A shared machine changes every few seconds, by more than most contenders differ. Timed one after
//! another, each would get a machine of its own. In rounds they all get the same mixture.

use std::collections::BTreeMap;
use std::time::Duration;

use super::plan::Plan;
use super::schedule::{LATENCY_PASSES, Schedule};
use super::session::Session;
use crate::measure::{Halt, Team};
use crate::results::{BenchmarkId, Contest, Measurement};
use crate::suite::{Benchmark, Stage};
use crate::verdict::{self, Distance, Series, Taken};

struct InPlay<'a> {
    benchmark: &'a Benchmark,
    /// The most operations a second that the benchmark has shown. A sample that was held up says nothing of how
    /// long the next must be.
    speed: f64,
    is_finalist: bool,
}

struct Rounds<'a, 's> {
    session: &'a mut Session<'s>,
    schedule: Schedule,
    fields: BTreeMap<Contest, Vec<InPlay<'a>>>,
    /// How many rounds there have been of the finalists alone, and of everybody.
    played: [u32; 2],
}

/// Surveys the contenders of these stages, and then times one stage after another.
pub(super) fn play_all(session: &mut Session, plan: &Plan, stages: &[Stage]) {
    let asked = stages.iter().flat_map(|stage| &stage.benchmarks).filter(|it| !it.is_unasked);
    let ids: Vec<&BenchmarkId> = asked.map(|it| &it.id).collect();
    session.progress.step("measuring memory and hit ratios", Duration::ZERO);
    plan.suite.introduce(&ids, &plan.settings, &plan.topology, &mut session.run);
    for stage in stages {
        play(session, stage, plan.schedule(stage));
    }
    session.conclude();
}

/// Adds the stage's series and play-offs to the session.
pub(super) fn play(session: &mut Session, stage: &Stage, schedule: Schedule) {
    let mut rounds = Rounds { session, schedule, fields: BTreeMap::new(), played: [0; 2] };
    stage.benchmarks.iter().for_each(|benchmark| rounds.enter(benchmark));
    let all: Vec<Contest> = rounds.fields.keys().copied().collect();
    let label = format!("{}: first rounds", stage.title);
    for _ in 0..schedule.qualifying {
        rounds.play(|_| true, true, false, &label);
    }
    rounds.choose_finalists();

    let mut open = all;
    for set in 1.. {
        rounds.play_set(&open, set, &format!("{}: comparing the fastest, set {set}", stage.title));
        let view = rounds.session.conclude().view();
        let may_go_on = |it: &Contest| view.playoff(*it).is_some_and(|playoff| set < playoff.looks);
        open.retain(|it| may_go_on(it) && !verdict::is_settled(&view, *it));
        if open.is_empty() {
            break;
        }
    }
    rounds.take_again(&format!("{}: taking disturbed samples again", stage.title));

    let is_cut_short = |it: &&InPlay| !it.benchmark.fits_a_cycle(it.speed);
    let cut_short =
        rounds.fields.values().flatten().find(is_cut_short).map(|it| it.benchmark.id.workload);
    if let Some(workload) = cut_short {
        session.warn(format!(
            "Some samples of `{workload}` ended before the workload had gone through one cycle. \
             Lower --batch, --work-ns or --touch-kib."
        ));
    }
    stage.benchmarks.iter().for_each(|benchmark| session.close(benchmark));
}

impl<'a> Rounds<'a, '_> {
    /// Checks the benchmark, and takes a first sample to learn its speed.
    fn enter(&mut self, benchmark: &'a Benchmark) {
        let (session, team, sampler) =
            (&mut *self.session, &benchmark.teams[0], &benchmark.sampler);
        let usual = sampler.window(team, self.schedule.quick);
        session.progress.step("first checks", Duration::ZERO);
        let first = || sampler.open(team).and_then(|()| benchmark.sample(team, usual));
        let Some(sample) = session.attempt(&benchmark.id, first) else { return };
        session.series.push(Series {
            blank: Measurement {
                oversubscribed: team.is_oversubscribed(),
                ..Measurement::blank(benchmark.id.clone())
            },
            is_unasked: benchmark.is_unasked,
            cpus: team.cpus().len(),
            timer: sampler.timer(),
            samples: Vec::new(),
            latencies: Vec::new(),
        });
        let in_play = InPlay { benchmark, speed: sample.speed(), is_finalist: false };
        self.fields.entry(benchmark.id.contest()).or_default().push(in_play);
    }

    fn choose_finalists(&mut self) {
        for mut playoff in verdict::playoffs(self.session.conclude(), self.schedule.qualifying) {
            let Some(field) = self.fields.get_mut(&playoff.contest) else { continue };
            for it in field.iter_mut() {
                it.is_finalist = playoff.contenders.contains(&it.benchmark.id.contender);
            }
            playoff.looks = self.schedule.most_sets(&field[0].benchmark.teams[0]);
            self.session.run.playoffs.push(playoff);
        }
    }

    fn play_set(&mut self, open: &[Contest], set: u32, label: &str) {
        let schedule = self.schedule;
        let playing = open.iter().flat_map(|contest| &self.fields[contest]);
        let further = playing.map(|it| schedule.further_time(it.benchmark, set, it.is_finalist));
        self.session.progress.expect(further.sum());
        for round in 0..schedule.set {
            let is_full = schedule.is_full(set, round);
            let plays = |it: &InPlay| {
                (is_full || it.is_finalist) && open.contains(&it.benchmark.id.contest())
            };
            let with_latencies = set == 1 && round % schedule.set.div_ceil(LATENCY_PASSES) == 0;
            self.play(plays, is_full, with_latencies, label);
        }
    }

    /// Extra rounds, in which a benchmark replaces its disturbed samples, and makes up for those of
    /// other placements. Where a verdict would lack samples, the whole contest plays.
    fn take_again(&mut self, label: &str) {
        let Schedule { enough, spare, .. } = self.schedule;
        let halves = self.schedule.halves_crowded();
        let rows = &self.session.conclude().shown.measurements;
        let wanted: BTreeMap<BenchmarkId, usize> =
            rows.iter().map(|row| (row.id.clone(), row.samples.max(enough))).collect();
        for _ in 0..spare {
            let rows = self.session.conclude().shown.measurements.iter();
            let rows = rows.filter(|row| self.fields.contains_key(&row.id.contest()));
            let (mut contests, mut ids) = (Vec::new(), Vec::new());
            for row in rows {
                if row.samples < enough && !(row.oversubscribed && halves) {
                    contests.push(row.id.contest());
                } else if Some(&verdict::undisturbed(row).len()) < wanted.get(&row.id) {
                    ids.push(row.id.clone());
                }
            }
            if contests.is_empty() && ids.is_empty() {
                break;
            }
            let plays = |it: &InPlay| {
                contests.contains(&it.benchmark.id.contest()) || ids.contains(&it.benchmark.id)
            };
            self.play(plays, true, false, label);
        }
    }

    /// One round. Rivals run back to back in a new order each time, and the finalists next to each other.
    fn play(
        &mut self,
        plays: impl Fn(&InPlay) -> bool,
        is_full: bool,
        with_latencies: bool,
        label: &str,
    ) {
        let Self { session, schedule, fields, played } = self;
        let (round, turn) = (played[0] + played[1], played[usize::from(is_full)] as usize);
        played[usize::from(is_full)] += 1;
        for field in fields.values_mut() {
            let is_crowded = field[0].benchmark.teams[0].is_oversubscribed();
            let (skips, turn) = schedule.crowded_turn(is_crowded, turn);
            if skips && !with_latencies {
                continue;
            }
            session.random.shuffle(field);
            field.sort_by_key(|it| it.is_finalist == round.is_multiple_of(2));
            for in_play in field.iter_mut().filter(|it| plays(it)) {
                let InPlay { benchmark, speed, is_finalist } = *in_play;
                let (id, sampler) = (&benchmark.id, &benchmark.sampler);
                let team = &benchmark.teams[turn % benchmark.teams.len()];
                let at_least = |window| benchmark.stretched(window, speed);
                let usual = sampler.window(team, schedule.quick);
                let window = at_least(schedule.window(usual, is_full));
                session.progress.step(label, schedule.work(benchmark, 1, is_full).time);
                let taken =
                    session.attempt(id, || located(team, round, || benchmark.sample(team, window)));
                if let Some((series, taken)) = session.series_mut(id).zip(taken) {
                    in_play.speed = speed.max(taken.what.speed());
                    series.samples.push(taken);
                }

                for team in benchmark
                    .teams
                    .iter()
                    .filter(|_| with_latencies && is_finalist && !benchmark.is_unasked)
                {
                    let steps = || sampler.step_times(team, at_least(usual)).transpose();
                    if let Some(Taken { what: Some(what), distance, .. }) =
                        session.attempt(id, || located(team, round, steps))
                        && let Some(series) = session.series_mut(id)
                    {
                        series.latencies.push(Taken { round, distance, what });
                    }
                }
            }
        }
    }
}

/// Runs `job` between two probes of where the team's cores are.
fn located<T>(
    team: &Team,
    round: u32,
    job: impl FnOnce() -> Result<T, Halt>,
) -> Result<Taken<T>, Halt> {
    let before = team.core_to_core_ns();
    let what = job()?;
    let arrangement = team.affinity().arrangement;
    let distance = before.zip(team.core_to_core_ns());
    let distance =
        distance.map(|(before_ns, after_ns)| Distance { arrangement, before_ns, after_ns });
    Ok(Taken { round, distance, what })
}

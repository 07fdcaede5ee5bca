//! `--around`: each recommendation and its rivals again, at other pool sizes and numbers of workers.

use std::collections::BTreeSet;
use std::time::Duration;

use super::plan::Plan;
use super::rounds;
use super::session::Session;
use crate::measure::{MAX_THREADS, Settings};
use crate::results::{Around, BenchmarkId, Contest, Measure, Point, Run};
use crate::verdict::around;
use crate::{FrameCount, report};

/// The pool is divided by the one and multiplied by the other: the default pool's neighbours have a
/// thousand frames and a million.
const SMALLER: u64 = 50;
const LARGER: u64 = 20;
const MORE_WORKERS: usize = 16;

/// The run's own size between two round ones, none of them above the `most` that the workload uses.
fn pool_sizes(own: FrameCount, most: Option<u64>) -> BTreeSet<FrameCount> {
    let round = |frames: u64| frames - frames % 10u64.pow(frames.ilog10());
    let frames = u64::from(own.get());
    let sizes = [round((frames / SMALLER).max(1)), frames, round(frames * LARGER)];
    sizes.map(|it| FrameCount::new(it.min(most.unwrap_or(it))).unwrap_or(FrameCount::MAX)).into()
}

/// Pairs of workers and threads. Where calls are timed alone, a thread serves many workers. In a
/// loop each worker is a thread, and the most of them are twice the cores.
fn teams(run: &Run, home: Contest) -> BTreeSet<(usize, usize)> {
    let (workload, most) = (run.workload(home), MAX_THREADS as usize);
    if workload.measure == Measure::CostOfCall {
        let own = run.workers(home.threads);
        return [home.threads, own, most.min(MORE_WORKERS * own)]
            .map(|it| (it, home.threads))
            .into();
    }
    let fit = |it: usize| it.max(workload.least_threads).min(workload.most_threads.unwrap_or(most));
    [1, home.threads, 2 * run.machine.usable_cores].map(|it| (fit(it), fit(it))).into()
}

/// The pool size, the workers and the contest of each point.
fn points(run: &Run, plan: &Plan, home: Contest) -> Vec<(FrameCount, usize, Contest)> {
    let sizes = pool_sizes(plan.settings.frames, run.workload(home).most_frames).into_iter();
    let at_size = |frames| {
        let teams = teams(run, home).into_iter();
        teams.map(move |(workers, threads)| (frames, workers, Contest { threads, ..home }))
    };
    sizes.flat_map(at_size).collect()
}

pub(super) fn play(session: &mut Session, plan: &Plan) {
    for recommendation in session.run.shown.recommendations.clone() {
        let view = session.run.view();
        let (home, field) =
            (view.contest_of(&recommendation), around::field(&view, &recommendation));
        let (Contest { group, workload, .. }, mut points) = (home, Vec::new());
        for (frames, workers, contest) in self::points(&view, plan, home) {
            session.progress.say(&format!("around {group}: frames {frames}, workers {workers}"));
            let point = match plan_at(plan, contest, &field, frames, workers) {
                Ok(plan) => visit(session, &plan, contest, &recommendation.contender),
                Err(refusal) => Point { refusal: Some(refusal), ..Point::default() },
            };
            points.push(Point { frames: frames.get(), workers, threads: contest.threads, ..point });
        }
        session.run.around.push(Around {
            group,
            workload,
            recommendation: recommendation.contender,
            points,
        });
    }
}

/// What the user would get by asking for just these benchmarks at these settings.
fn plan_at<'a>(
    plan: &Plan<'a>,
    contest: Contest,
    field: &BTreeSet<String>,
    frames: FrameCount,
    workers: usize,
) -> Result<Plan<'a>, String> {
    let ids: Vec<BenchmarkId> = field.iter().map(|it| contest.id(it)).collect();
    let settings =
        Settings { threads: vec![contest.threads], workers, ..plan.settings.with_frames(frames) };
    let mut there = Plan::of(&ids, plan.suite, settings, plan.topology.clone());
    there.sampling = plan.sampling;
    // Nothing here is set against another run, so it need not outlast the machine's changes of speed.
    there.primitives.iter_mut().for_each(|stage| stage.least_time = Duration::ZERO);
    there.check().map(|()| there)
}

fn visit(home: &mut Session, plan: &Plan, contest: Contest, recommendation: &str) -> Point {
    let mut there = Session::new(plan);
    there.stalled = std::mem::take(&mut home.stalled);
    rounds::play_all(&mut there, plan, &plan.primitives);
    home.stalled = std::mem::take(&mut there.stalled);
    for failure in &there.run.failures {
        let Settings { frames, workers, .. } = plan.settings;
        let (id, reason) = (&failure.id, &failure.reason);
        home.warn(format!("With {frames} frames and {workers} workers, `{id}` FAILED: {reason}."));
    }
    around::judge(
        &home.run.view(),
        &there.run.view(),
        contest,
        recommendation,
        report::disqualification_words,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_neighbours_of_a_pool_are_round_and_within_the_limits() {
        let sizes =
            |own| pool_sizes(FrameCount::new(own).unwrap(), None).into_iter().map(FrameCount::get);
        assert!(sizes(53_467).eq([1_000, 53_467, 1_000_000]));
        assert!(sizes(1).eq([1, 20]));
        let capped = pool_sizes(FrameCount::new(53_467).unwrap(), Some(4096));
        assert!(capped.into_iter().map(FrameCount::get).eq([1_000, 4_096]));
        assert!(sizes(1 << 28).eq([5_000_000, 1 << 28]));
    }
}

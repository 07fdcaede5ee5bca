//! The finalists, timed in short rounds that are interleaved, shuffled and spread over time.

use std::time::Duration;

use super::benchmark::{Benchmark, Pace, cells};
use super::{Session, latency};
use crate::measure::core_to_core_ns;
use crate::report::verdict::standings;
use crate::results::{Playoff, Round};

/// Rounds come in sets. After the first sets, a play-off gets another only while it is unsettled.
const SET: u32 = 8;
/// A guess at the size of a field, for the time left.
const USUAL_FIELD: usize = 8;

/// The fewest sets and the most.
fn sets(quick: bool) -> (u32, u32) {
    if quick { (2, 2) } else { (3, 8) }
}

/// Of the play-offs and latencies, before the finalists are known.
pub(super) fn expected_time(benchmarks: &[Benchmark], quick: bool) -> Duration {
    let (fewest, most) = sets(quick);
    let of_cell = |cell: &Vec<&Benchmark>| {
        let length = |pace| cell[0].nominal_length(pace, quick);
        let each_finalist = length(Pace::Round) * SET * fewest.midpoint(most)
            + length(Pace::Latency) * latency::TURNS;
        each_finalist * cell.len().min(USUAL_FIELD) as u32
    };
    cells(benchmarks).iter().map(of_cell).sum()
}

/// Adds a play-off for each field to the results.
pub(super) fn play(session: &mut Session, fields: &[Vec<Benchmark>]) {
    let (fewest, most) = sets(session.settings.quick);
    let mut games: Vec<Game> = fields.iter().filter_map(|field| Game::new(field)).collect();
    for set in 0..most {
        let mut open: Vec<&mut Game> =
            games.iter_mut().filter(|game| set < fewest || !game.is_settled(session)).collect();
        let one_round: Duration = open.iter().map(|game| game.round_length(session)).sum();
        session.progress.revise(one_round * SET * (most.midpoint(fewest).saturating_sub(set) + 1));
        for _ in 0..SET {
            // Round by round across all games, so that each sees as many moods of the machine as can be.
            open.iter_mut().for_each(|game| game.play_round(session));
        }
    }
    session.results.playoffs.extend(games.into_iter().map(|game| game.record));
}

struct Game<'a> {
    /// In the order of the record's contenders.
    field: Vec<&'a Benchmark>,
    record: Playoff,
}

impl<'a> Game<'a> {
    fn new(field: &'a [Benchmark]) -> Option<Self> {
        let id = &field.first()?.id;
        let record = Playoff {
            group: id.group,
            workload: id.workload,
            threads: id.threads,
            contenders: field.iter().map(|it| it.id.contender.clone()).collect(),
            rounds: Vec::new(),
        };
        Some(Self { field: field.iter().collect(), record })
    }

    fn is_settled(&self, session: &Session) -> bool {
        standings(&session.results, &self.record).iter().all(|(_, standing)| standing.is_settled())
    }

    fn round_length(&self, session: &Session) -> Duration {
        self.field.iter().map(|it| it.nominal_length(Pace::Round, session.settings.quick)).sum()
    }

    fn play_round(&mut self, session: &mut Session) {
        let core_to_core_ns =
            (self.record.threads > 1).then(|| core_to_core_ns(session.topology)).flatten();
        let mut order: Vec<usize> = (0..self.field.len()).collect();
        session.random.shuffle(&mut order);
        let mut rates = vec![None; order.len()];
        for at in order {
            let benchmark = self.field[at];
            session
                .progress
                .step("play-offs", benchmark.nominal_length(Pace::Round, session.settings.quick));
            let length = benchmark.length(Pace::Round, session);
            rates[at] =
                session.attempt(&benchmark.id, || Ok(benchmark.sample(length)?.ops_per_sec()));
        }
        for failed in (0..rates.len()).rev().filter(|&at| rates[at].is_none()) {
            self.field.remove(failed);
            self.record.contenders.remove(failed);
            for round in &mut self.record.rounds {
                round.ops_per_sec.remove(failed);
            }
        }
        let ops_per_sec = rates.into_iter().flatten().collect();
        self.record.rounds.push(Round { ops_per_sec, core_to_core_ns });
    }
}

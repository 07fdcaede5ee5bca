//! The contenders that were timed in the same rounds, and what those rounds show.

use crate::report::verdict::Interval;
use crate::results::{Measurement, PoolFigures, Results, Workload};

/// One contender matters against another if either is this many times as fast.
pub(super) const MATTERS: f64 = 1.05;
/// With fewer, not even the whole range of the ratios is a 99% interval.
const FEWEST_ROUNDS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub measurement: &'a Measurement,
    pub figures: &'a PoolFigures,
}

impl<'a> Row<'a> {
    pub(super) fn contender(self) -> &'a str {
        &self.measurement.id.contender
    }

    /// This one's throughput over the other's. A round in which either did nothing has no ratio.
    pub(super) fn over(self, other: Self) -> Option<Interval> {
        let (ours, theirs) = (&self.figures.rounds, &other.figures.rounds);
        let pairs = ours.iter().copied().zip(theirs.iter().copied());
        let pairs: Vec<_> = pairs.filter(|&(ours, theirs)| ours > 0.0 && theirs > 0.0).collect();
        let is_enough = ours.len() == theirs.len() && pairs.len() >= FEWEST_ROUNDS;
        Interval::of_paired_ratios(pairs).filter(|_| is_enough)
    }
}

/// What the whole of a ratio's interval supports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effect {
    Faster,
    Slower,
    Within,
    Undecided,
}

impl Effect {
    pub(super) fn of(ratio: Option<Interval>) -> Self {
        match ratio {
            Some(ratio) if ratio.low > MATTERS => Self::Faster,
            Some(ratio) if ratio.high < 1.0 / MATTERS => Self::Slower,
            Some(ratio) if ratio.low >= 1.0 / MATTERS && ratio.high <= MATTERS => Self::Within,
            _ => Self::Undecided,
        }
    }
}

/// One experiment under one workload and thread count. Never empty.
pub(super) struct Field<'a> {
    pub experiment: &'a str,
    pub workload: Workload,
    pub threads: usize,
    pub rows: Vec<Row<'a>>,
}

impl<'a> Field<'a> {
    pub(super) fn row(&self, contender: &str) -> Option<Row<'a>> {
        self.rows.iter().copied().find(|row| row.contender() == contender)
    }

    /// The baseline, if it took part and is not `row` itself.
    pub(super) fn baseline_of(&self, row: Row) -> Option<Row<'a>> {
        self.row(&row.figures.baseline).filter(|baseline| baseline.contender() != row.contender())
    }

    pub(super) fn is_oversubscribed(&self) -> bool {
        self.rows[0].measurement.oversubscribed
    }
}

/// By experiment, in the order of the run, and then by thread count and workload.
pub(super) fn fields(run: &Results) -> Vec<Field<'_>> {
    let mut rows: Vec<Row> = (run.measurements.iter())
        .filter_map(|measurement| Some(Row { measurement, figures: measurement.pool.as_ref()? }))
        .collect();
    let titles: Vec<&str> = rows.iter().map(|row| row.figures.experiment.as_str()).collect();
    let key = |row: &Row| {
        let experiment = titles.iter().position(|&title| title == row.figures.experiment);
        (experiment, row.measurement.id.threads, row.measurement.id.workload)
    };
    rows.sort_by_cached_key(key);
    (rows.chunk_by(|a, b| key(a) == key(b)))
        .map(|rows| Field {
            experiment: &rows[0].figures.experiment,
            workload: rows[0].measurement.id.workload,
            threads: rows[0].measurement.id.threads,
            rows: rows.to_vec(),
        })
        .collect()
}

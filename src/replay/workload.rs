//! Built-in workloads: seeded, endless streams of requests.

use std::fmt;

use anyhow::ensure;
use clap::ValueEnum;
use rand::{RngExt, SeedableRng};
use rand_distr::Zipf;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{PageId, Request};

/// The skew of YCSB's Zipfian workloads.
const ZIPF_EXPONENT: f64 = 0.99;

/// Which pages a workload asks for. The lowest-numbered pages are the hottest, unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Pattern {
    /// Every page is equally likely
    Uniform,
    /// 80% of the requests go to 20% of the pages
    #[value(name = "80-20")]
    EightyTwenty,
    /// The page of rank k has weight 1 / k^0.99
    Zipf,
    /// All pages in order, again and again
    #[value(alias = "loop")]
    Looping,
    /// A hot tenth of the pages, interrupted by scans of the others
    #[value(alias = "scan")]
    HotScan,
    /// As zipf, but the hottest page moves on by one every four requests, and those it left cool down:
    /// the kth newest has weight 1 / k^0.99
    Latest,
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

/// A pattern over the pages `0..pages`, with a share of writes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Workload {
    pattern: Pattern,
    pages: u32,
    write_share: f64,
}

impl Workload {
    pub(crate) fn new(pattern: Pattern, pages: u32, write_share: f64) -> anyhow::Result<Self> {
        let limit = PageId::LIMIT;
        ensure!((1..=limit).contains(&pages), "a workload has 1 to {limit} pages, not {pages}");
        ensure!(
            (0.0..=1.0).contains(&write_share),
            "a share of writes lies between 0 and 1, not at {write_share}"
        );
        Ok(Self { pattern, pages, write_share })
    }

    /// One seed always gives the same requests, and the same pages at any share of writes.
    pub(crate) fn requests(self, seed: u64) -> Requests {
        let zipf = Zipf::new(f64::from(self.pages), ZIPF_EXPONENT).expect("there is a page");
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        // A victim generator of the same kind and seed must not repeat the workload's numbers.
        random.long_jump();
        Requests { workload: self, random, zipf, position: 0, scanned: 0 }
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let percent = (self.write_share * 1e6).round() / 1e4;
        write!(f, "{} over {} pages, {percent}% writes", self.pattern, self.pages)
    }
}

/// The endless requests of a [`Workload`].
#[derive(Clone, Debug)]
pub(crate) struct Requests {
    workload: Workload,
    random: Xoshiro256PlusPlus,
    zipf: Zipf<f64>,
    /// The requests made so far.
    position: u64,
    /// The requests so far that belonged to scans.
    scanned: u64,
}

impl Requests {
    pub(crate) fn draw(&mut self) -> Request {
        let page = PageId::new(self.page());
        self.position += 1;
        Request::new(page, self.random.random::<f64>() < self.workload.write_share)
    }

    fn page(&mut self) -> u32 {
        let pages = self.workload.pages;
        match self.workload.pattern {
            _ if pages == 1 => 0,
            Pattern::Uniform => self.random.random_range(0..pages),
            Pattern::EightyTwenty => {
                let hot = pages.div_ceil(5);
                let range = if self.random.random_ratio(4, 5) { 0..hot } else { hot..pages };
                self.random.random_range(range)
            }
            Pattern::Zipf => (self.random.sample(self.zipf) as u32).clamp(1, pages) - 1,
            Pattern::Looping => (self.position % u64::from(pages)) as u32,
            Pattern::Latest => {
                let newest = (self.position / 4 % u64::from(pages)) as u32;
                (newest + pages - (self.random.sample(self.zipf) as u32).clamp(1, pages)) % pages
            }
            Pattern::HotScan => self.hot_or_scanned_page(),
        }
    }

    /// Each round asks for every hot page six times on average, then scans twice as many cold ones.
    fn hot_or_scanned_page(&mut self) -> u32 {
        let hot = self.workload.pages.div_ceil(10);
        if self.position / u64::from(hot) % 8 < 6 {
            return self.random.random_range(0..hot);
        }
        let offset = self.scanned % u64::from(self.workload.pages - hot);
        self.scanned += 1;
        hot + offset as u32
    }
}

impl Iterator for Requests {
    type Item = Request;

    fn next(&mut self) -> Option<Request> {
        Some(self.draw())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (usize::MAX, None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(pattern: Pattern, pages: u32, write_share: f64, seed: u64) -> Vec<Request> {
        Workload::new(pattern, pages, write_share).unwrap().requests(seed).take(40_000).collect()
    }

    fn share(requests: &[Request], is_counted: impl Fn(Request) -> bool) -> f64 {
        requests.iter().filter(|&&request| is_counted(request)).count() as f64 / 40_000.0
    }

    #[test]
    fn every_pattern_keeps_to_its_pages_its_seed_and_its_writes() {
        for &pattern in Pattern::value_variants() {
            for pages in [1, 2, 3, 11, 1000, PageId::LIMIT] {
                let requests = sample(pattern, pages, 0.3, 7);
                assert!(requests.iter().all(|request| request.page().get() < pages));
                assert_eq!(requests, sample(pattern, pages, 0.3, 7));
                assert_ne!(requests, sample(pattern, pages, 0.3, 8));
                assert!((share(&requests, Request::is_write) - 0.3).abs() < 0.01);
            }
        }
    }

    #[test]
    fn the_hot_pages_get_their_share() {
        let weight = |ranks| (1..=ranks).map(|k| f64::from(k).powf(-0.99)).sum::<f64>();
        for (pattern, hot, expected) in [
            (Pattern::Uniform, 200, 0.2),
            (Pattern::EightyTwenty, 200, 0.8),
            (Pattern::Zipf, 10, weight(10) / weight(1000)),
            (Pattern::HotScan, 100, 0.75),
        ] {
            let seen = share(&sample(pattern, 1000, 0.0, 1), |request| request.page().get() < hot);
            assert!((seen - expected).abs() < 0.01, "{pattern}: {seen}");
        }
    }

    #[test]
    fn impossible_workloads_are_refused() {
        for (pages, writes) in [(0, 0.0), (u32::MAX, 0.0), (5, 1.5), (5, -0.1), (5, f64::NAN)] {
            assert!(Workload::new(Pattern::Zipf, pages, writes).is_err());
        }
    }
}

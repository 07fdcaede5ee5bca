//! The group's description, and how a generator is entered in it.

use super::GeneratorFactory;
use super::names::*;
use crate::FrameCount;
use crate::random::{Generator, VictimSource, Victims, distinct_outputs};
use crate::results::*;
use crate::suite::per_miss::{self, PER_MISS};
use crate::suite::{Contender, Definition, hit_check, thesis_winners};

/// Dozens tie, and noise would pick another on each machine. The tests are their authors' reports.
const PREFERRED: [(&str, &str); 3] = [
    ("wyrand", "It is the `fastrand` crate's, and passes BigCrush and PractRand."),
    ("pcg32", "It is the `rand_pcg` crate's, and passes BigCrush and PractRand."),
    ("small-rng", "It is rand's `SmallRng`, and passes BigCrush."),
];

pub(crate) struct Generators;

impl Definition for Generators {
    fn id(&self) -> GroupId {
        GROUP
    }

    fn contenders(&self) -> Vec<Contender> {
        super::contenders()
    }

    fn summarised(&self) -> &'static [&'static str] {
        &[
            "small-rng",
            "std-rng",
            "xoshiro256-plusplus",
            "xoshiro128-plusplus",
            "pcg32",
            "pcg64-mcg",
            "chacha8",
            "chacha20",
            "splitmix32",
            "xorshift32",
            "mt19937",
            "minstd",
        ]
    }

    #[rustfmt::skip]
    fn describe(&self, settings: &RunSettings) -> GroupInfo {
        let beside = |key: &str, it| WorkloadInfo { most_threads: Some(1), beside_bars: Some(key.into()), ..it }
            .reading(&[Parameter::Frames, Parameter::Seed]);
        let prefer = |(id, why): (&str, &str)| (id.into(), format!("Any small generator will do, and this one is widely used. {why}"));
        GroupInfo {
            title: "Random generator".into(),
            heading: "Random generators".into(),
            about: "RANDOM eviction draws its victim from a generator, of which each worker has its own.".into(),
            is_default: true,
            workloads: vec![
                beside(STATE_BYTES.0, WorkloadInfo::new(DRAW, "In a tight loop",
                    "The thesis's experiment. One thread draws one frame index at a time, by multiply-and-shift.")),
                beside(STATE_BYTES.0, per_miss::describe(settings, "")),
                beside(STATE_BYTES.0, WorkloadInfo::new(FILL, "Many victims at once",
                    "One thread fills a buffer with victims. Each index is an operation.").on_request()),
                beside(WORST_BIAS.0, WorkloadInfo::new(RANGE, "Bringing a word into range",
                    "Ways to bring a random word into range, all on 32-bit words from xoshiro256++.")),
            ],
            kind: Kind::choice(Choice {
                workload: PER_MISS,
                operation: ("a miss".into(), "misses".into()),
                called: Called::InsteadOfClock,
                baseline: "thread-rng".into(),
                ours: "simd".into(),
                preferred: PREFERRED.map(prefer).into(),
                mapping: Some(mapping()),
                ..Choice::default()
            }),
            columns: vec![
                FAMILY.column("Family", Format::Words).stands(Stands::Everywhere, ""),
                YEAR.column("Year", Format::Words),
                STATE_BYTES.column("State", Format::Bytes).stands(Stands::Everywhere, ""),
                MAX_FRAMES.column("Largest pool", Format::Number),
                WORST_BIAS.column("Worst bias", Format::Percent).stands(Stands::Everywhere,
                    "Worst bias is how much likelier the likeliest frame is than the least likely."),
                hit_check::column(),
            ],
            disqualifications: vec![MAX_FRAMES.below(settings.frames.into()).says("reaches only {} frames")],
            engine_disqualifications: vec![hit_check::disqualification()],
            caveats: vec![Rule::Always.says("Only its speed was measured, not its randomness.")],
            glosses: [("rand".into(), "C's rand()".into())].into(),
            ..GroupInfo::default()
        }
    }

    fn derive(&self, run: &mut Run) {
        hit_check::derive_losses(run, GROUP, |check| check.random);
        thesis_winners::mark(run, GROUP, |it| it.id == "splitmix32");
        run.choice_mut(GROUP).into_iter().for_each(|it| it.mapping = Some(mapping()));
    }
}

fn mapping() -> Mapping {
    Mapping {
        workload: RANGE,
        input: "32-bit words from xoshiro256++".into(),
        usual: "multiply-shift".into(),
        bias: WORST_BIAS.0.into(),
    }
}

impl Contender {
    /// Enters a generator in the group `random_eviction`, with the range reduction of [`Victims`].
    ///
    /// ```
    /// use framebench::random::Rng64;
    /// use framebench::suite::Contender;
    ///
    /// let dxsm = Contender::generator::<Rng64<rand_pcg::Pcg64Dxsm>>("pcg64-dxsm", "NumPy's PCG")
    ///     .family("PCG", 2019)
    ///     .source("rand_pcg");
    /// ```
    pub fn generator<G: Generator + 'static>(id: &str, description: &str) -> Self {
        let outputs = u32::try_from(distinct_outputs::<G>()).ok();
        Self::victims::<Victims<G>>(id, description)
            .with_state(G::STATE_BYTES)
            .with(MAX_FRAMES, outputs.filter(|&outputs| outputs < FrameCount::MAX.get()))
    }

    /// Enters a source of victims, which does its own range reduction, in the group
    /// `random_eviction`.
    pub fn victims<V: VictimSource + 'static>(id: &str, description: &str) -> Self {
        Self::new(id, description, GeneratorFactory::of::<V>())
    }

    /// States a generator's family, which the report groups by, and the year it was published.
    #[inline(never)]
    pub fn family(self, family: &str, year: u16) -> Self {
        self.with(FAMILY, family.to_owned()).with(YEAR, year)
    }
}

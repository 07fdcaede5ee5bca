//! The forms that a claim takes.

use crate::results::GroupId;

pub(super) const FREE_LIST: GroupId = GroupId("free_list");
pub(super) const RANDOM_EVICTION: GroupId = GroupId("random_eviction");
pub(super) const LOOP_EVICTION: GroupId = GroupId("loop_eviction");
pub(super) const EVICTION_POLICY: GroupId = GroupId("eviction_policy");

/// A section of the thesis, with the claims that it makes about one group.
pub(crate) struct Topic {
    /// The title, with the section's number.
    pub title: &'static str,
    pub group: GroupId,
    pub claims: &'static [Claim],
}

pub(crate) struct Claim {
    /// The claim in our words, with ids between backticks and a threshold for each vague word.
    pub says: &'static str,
    pub(super) test: Test,
    /// The part of its group's conclusion that rests on the claim.
    pub(super) supports: Option<&'static str>,
}

pub(super) const fn claim(says: &'static str, test: Test) -> Claim {
    Claim { says, test, supports: None }
}

impl Claim {
    pub(super) const fn supporting(self, part: &'static str) -> Self {
        Self { supports: Some(part), ..self }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Test {
    /// Each of the first field has more than this many times the rate of each of the second.
    Faster(Field, Field, f64, Threads),
    /// No rate is more than this many times another.
    Alike(Field, f64, Threads),
    /// The field's fastest is in the fastest quarter of the thesis's generators.
    AmongFastest(Field),
    /// Each of the field has less than 1/`by` of the rate that it has at `from` threads.
    Drops { field: Field, from: usize, by: f64, at: Threads },
    /// Each thread keeps this share of the rate of a thread alone.
    Scales(Field, f64),
    /// One hand loses no more hits against RANDOM than a recommended contender may.
    HitsLikeRandom,
    /// This counter loses no more hits against one hand than a recommended contender may.
    HitsLikeOneHand(&'static str),
    /// A policy that records hits is recommended over RANDOM and LOOP.
    HitsOutweighOverhead,
    /// No run of the three groups can tell, for this reason.
    Never(&'static str),
}

/// Some of the contenders that the thesis measured.
#[derive(Clone, Copy)]
pub(super) enum Field {
    /// Contenders of the claim's group.
    Named(&'static [&'static str]),
    /// All of the group's, but for the named and those on the other side of the test.
    AllBut(GroupId, &'static [&'static str]),
}

/// Which of a run's thread counts a claim speaks of. Oversubscribed ones never count, nor do
/// those beyond [`MOST`].
#[derive(Clone, Copy)]
pub(super) enum Threads {
    One,
    UpToTwo,
    /// Each thread count from this one up.
    From(usize),
    /// The largest, if it is at least [`MANY`].
    Most,
    /// Each, in a claim about any number: any count can refute it, but one or two cannot confirm it.
    Every,
}

/// Where the thesis, on 6 cores and 12 hardware threads, begins to speak of high contention.
pub(super) const MANY: usize = 6;
/// The most threads that the thesis ran, and so the most that its claims speak of.
pub(super) const MOST: usize = 12;
/// The pool of the author's own free-list benchmark. The thesis's other chapters use our default.
pub(super) const FREE_LIST_FRAMES: u32 = 6_522;

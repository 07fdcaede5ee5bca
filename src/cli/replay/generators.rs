//! The generators that `random` can use: those of the group `random_eviction`.

use std::collections::HashMap;

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::terminal::say;
use crate::cli::stream::nearest_generator;
use crate::cli::{Error, warn};
use crate::replay::{Job, PolicyName, Victims};
use crate::results::{ContenderInfo, Origin};
use crate::suite::random_eviction;
use crate::{FrameCount, FrameId};

/// This generator's stream is fixed by its paper, so results keep from one release to the next.
const DEFAULT: &str = "pcg32";
const EVERY: &str = "all";

pub(super) struct Generators(Vec<(ContenderInfo, random_eviction::GeneratorFactory)>);

impl Generators {
    pub fn listed() -> Self {
        let contenders = random_eviction::contenders().into_iter();
        let ranked = contenders.filter(|it| it.info.origin != Origin::Floor);
        let generators = ranked.filter_map(|it| it.factory().map(|factory| (it.info, factory)));
        Self(generators.collect())
    }

    /// Puts each generator in place of `random:all`, and refuses an id that is not listed.
    pub fn expand(&self, policies: &[PolicyName]) -> Result<Vec<PolicyName>, Error> {
        let ids = || self.0.iter().map(|(info, _)| &info.id);
        let mut expanded = Vec::new();
        for policy in policies {
            match policy {
                PolicyName::Random(Some(id)) if id == EVERY => {
                    expanded.extend(ids().map(|id| PolicyName::Random(Some(id.clone()))));
                }
                PolicyName::Random(Some(id)) if self.find(policy).is_none() => {
                    return Err(Error::Usage(format!(
                        "--policy {policy}: there is no such generator; the nearest is `{}`, \
                         and `framebench list` names them all",
                        nearest_generator(id)
                    )));
                }
                _ => expanded.push(policy.clone()),
            }
        }
        Ok(distinct(expanded))
    }

    /// A generator that cannot name every frame would keep some pages for ever. One that the user
    /// `named` is refused, and one that came with `random:all` is left out.
    pub fn within_range(
        &self,
        policies: Vec<PolicyName>,
        named: &[PolicyName],
        sizes: &[FrameCount],
    ) -> Result<Vec<PolicyName>, Error> {
        let largest = sizes.iter().map(|frames| frames.get()).max().unwrap_or(1);
        let mut kept = Vec::new();
        for policy in policies {
            let range =
                self.find(&policy).and_then(|(info, _)| info.get(random_eviction::MAX_FRAMES));
            let Some(range) = range.filter(|&range| range < largest) else {
                kept.push(policy);
                continue;
            };
            let fault = format!("{policy} can name only {range} frames, not {largest}");
            if named.contains(&policy) {
                return Err(Error::Usage(format!("{fault}; choose another or fewer --frames")));
            }
            say(&format!("{fault}, so it is left out"));
        }
        Ok(kept)
    }

    pub fn victims(&self, job: &Job) -> Victims {
        let (_, factory) = self.find(&job.policy).expect("its generator is listed");
        let mut source = (factory.make)(seeding(factory)(job.seed), job.frames);
        Box::new(move |victims| source.fill(victims))
    }

    /// Warns of seeds that give equal victims, whose spread of zero would pass for a finding.
    pub fn warn_of_equal_streams(&self, policies: &[PolicyName], seeds: &[u64]) {
        for policy in policies.iter().filter(|_| seeds.len() > 1) {
            let Some((_, factory)) = self.find(policy) else { continue };
            let (seeding, mut seen) = (seeding(factory), HashMap::new());
            let repeat = |&seed| Some((seen.insert(opening(factory, seeding(seed)), seed)?, seed));
            if let Some((first, second)) = seeds.iter().find_map(repeat) {
                warn(&format!(
                    "{policy} draws the same victims with the seeds {first} and {second}, so its \
                     spread comes out too small; choose others with --seed"
                ));
            }
        }
    }

    fn find(
        &self,
        policy: &PolicyName,
    ) -> Option<&(ContenderInfo, random_eviction::GeneratorFactory)> {
        let PolicyName::Random(id) = policy else { return None };
        self.0.iter().find(|(info, _)| info.id == id.as_deref().unwrap_or(DEFAULT))
    }
}

/// The generator's own seeding, unless that ignores a seed's low bits: then the seed is mixed first.
fn seeding(factory: &random_eviction::GeneratorFactory) -> fn(u64) -> u64 {
    const SMALL_SEEDS: usize = 8;
    let openings = distinct((1..=SMALL_SEEDS as u64).map(|seed| opening(factory, seed)));
    if openings.len() == SMALL_SEEDS {
        |seed| seed
    } else {
        |seed| SplitMix64::seed_from_u64(seed).next_u64()
    }
}

/// Enough victims to tell two streams apart.
fn opening(factory: &random_eviction::GeneratorFactory, seed: u64) -> Vec<FrameId> {
    let mut victims = vec![FrameId::default(); 256];
    let frames = FrameCount::new(1021).expect("it is in range");
    (factory.make)(seed, frames).fill(&mut victims);
    victims
}

/// The first of each, in order.
pub(super) fn distinct<T: Clone + Eq + std::hash::Hash>(
    items: impl IntoIterator<Item = T>,
) -> Vec<T> {
    let mut seen = std::collections::HashSet::new();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}

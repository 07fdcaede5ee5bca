//! RANDOM and LOOP: policies that name a frame without knowing anything of its page.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Residents, Shape, Stepwise};
use crate::FrameId;
use crate::replay::PageId;

/// Fills a slice with a generator's next victims.
pub(crate) type Victims = Box<dyn FnMut(&mut [FrameId])>;

/// Enough victims a call to make the dynamic dispatch vanish.
const BATCH: usize = 256;

pub(in crate::replay) struct Blind {
    frames: Vec<PageId>,
    victims: Victims,
    batch: [FrameId; BATCH],
    taken: usize,
}

impl Blind {
    pub fn new(victims: Victims) -> Self {
        Self { frames: Vec::new(), victims, batch: [FrameId::default(); BATCH], taken: BATCH }
    }

    /// LOOP with hands that each go round the whole pool. A miss falls to one of them at random,
    /// as it would to one of several threads.
    pub fn looping(shape: Shape, hands: Hands, seed: u64) -> Self {
        let frames = shape.frames as u32;
        let start = |hand| u64::from(hand) * u64::from(frames) / u64::from(hands.count);
        let mut positions: Vec<u32> = (0..hands.count)
            .map(|hand| if hands.spread { start(hand) as u32 } else { 0 })
            .collect();
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self::new(Box::new(move |victims| {
            for victim in victims {
                let position = &mut positions[random.random_range(0..hands.count) as usize];
                *victim = FrameId::new(*position);
                *position = if *position + 1 == frames { 0 } else { *position + 1 };
            }
        }))
    }
}

/// The hands of LOOP.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Hands {
    pub count: u32,
    /// Whether the hands start evenly spaced, and not all at frame 0 as the thesis's local counters do.
    pub spread: bool,
}

impl Stepwise for Blind {
    #[inline]
    fn hit(&mut self, _: PageId) {}

    #[inline]
    fn admit(&mut self, page: PageId) {
        self.frames.push(page);
    }

    #[inline]
    fn replace(&mut self, page: PageId, _: &mut Residents) -> PageId {
        if self.taken == BATCH {
            (self.victims)(&mut self.batch);
            self.taken = 0;
        }
        let frame = self.batch[self.taken];
        self.taken += 1;
        std::mem::replace(&mut self.frames[frame.index()], page)
    }
}

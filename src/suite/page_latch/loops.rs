//! The timed loops, compiled for each latch.

use std::cell::Cell;

use super::pages::{Tree, add_up, change, follow};
use crate::latch::Latch;
use crate::measure::BusyWork;

/// Of this many changes to a leaf, one changes its inner page too, as a split would.
const CHANGES_A_SPLIT: u32 = 64;

/// A cache line a latch, as in PostgreSQL's buffer descriptors.
#[repr(align(64))]
pub(super) struct Frame<L>(pub L);

/// What one thread asks for, and what it has seen.
#[derive(Clone)]
pub(super) struct Client {
    random: fastrand::Rng,
    /// A step writes if 31 random bits are below this.
    writes_below: u32,
    work: BusyWork,
    pub tally: Tally,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    /// The pages changed.
    pub writes: u64,
    /// The times that a reader's closure ran: one for each page read, and one for each restart.
    pub looks: u64,
    /// `tears` is not 0 once a torn page has been accepted.
    pub tears: u64,
}

impl Client {
    pub(super) fn new(random: fastrand::Rng, write_share: f64, work: BusyWork) -> Self {
        let writes_below = (write_share * f64::from(1u32 << 31)) as u32;
        Self { random, writes_below, work, tally: Tally::default() }
    }

    /// 32 bits that choose the page, and 31 that choose whether to write.
    #[inline(always)]
    fn draw(&mut self) -> (u64, u32) {
        let bits = self.random.u64(..);
        (bits >> 32, bits as u32 >> 1)
    }
}

/// Each step visits the root, an inner page and a leaf. Each page names the next, and the leaf the
/// root, so that the processor can overlap no two visits.
pub(super) fn descend<L: Latch>(frames: &[Frame<L>], tree: Tree, client: &mut Client, steps: u64) {
    let (mut me, mut at, mut chain) = (client.clone(), 0, steps);
    for _ in 0..steps {
        let (uniform, dice) = me.draw();
        // A fourth power: a fifth of the leaves get two thirds of the visits.
        let square = (uniform * uniform) >> 32;
        let rank = (((square * square) >> 32) * tree.leaves as u64) >> 32;
        let [inner, leaf] = tree.path(rank as usize);
        at = visit(&frames[at].0, inner, false, &mut me.tally);
        at = visit(&frames[at].0, leaf, dice < me.writes_below / CHANGES_A_SPLIT, &mut me.tally);
        at = visit(&frames[at].0, 0, dice < me.writes_below, &mut me.tally);
        me.work.run(&mut chain);
    }
    *client = me;
}

#[inline(always)]
fn visit(latch: &impl Latch, child: usize, is_write: bool, tally: &mut Tally) -> usize {
    let seen = if is_write {
        tally.writes += 1;
        latch.write(move |page| change(page, child))
    } else {
        let looks = Cell::from_mut(&mut tally.looks);
        latch.read(move |page| {
            looks.set(looks.get() + 1);
            follow(page, child)
        })
    };
    tally.tears |= seen.tear;
    seen.child as usize
}

/// Each step adds up a whole page, or changes its ends.
pub(super) fn scan<L: Latch>(frames: &[Frame<L>], client: &mut Client, steps: u64) {
    let mut chain = steps;
    for _ in 0..steps {
        let (uniform, dice) = client.draw();
        let latch = &frames[((uniform * frames.len() as u64) >> 32) as usize].0;
        let Tally { writes, looks, tears } = &mut client.tally;
        *tears |= if dice < client.writes_below {
            *writes += 1;
            latch.write(|page| change(page, 0).tear)
        } else {
            let looks = Cell::from_mut(looks);
            latch.scan(|page| {
                looks.set(looks.get() + 1);
                add_up(page)
            })
        };
        client.work.run(&mut chain);
    }
}

/// Adds up the page, and if `is_write` changes it too, so that both hold the latch about as long.
pub(super) fn take_turn(latch: &impl Latch, is_write: bool) -> u64 {
    if is_write {
        latch.write(|page| add_up(page.as_ref()) | change(page, 0).tear)
    } else {
        latch.scan(add_up)
    }
}

//! The eviction policies. Each keeps flat arrays indexed by page.

mod blind;
mod ledger;
mod log;
mod name;
mod opt;
mod queues;
mod residents;
mod tracked;

pub(super) use blind::Blind;
pub(crate) use blind::{Hands, Victims};
pub(super) use ledger::Ledger;
pub(crate) use name::PolicyName;
pub(super) use opt::{NEVER, Opt};
pub(super) use residents::Residents;

use super::{PageId, Request};

/// Declares each file, and lists the names that it serves, each with the policy's constructor.
macro_rules! online_policies {
    ($($file:ident: $($name:literal => $new:expr),+;)+) => {
        $(pub(super) mod $file;)+

        const ONLINE: &[&str] = &[$($($name),+),+];

        /// Makes the policy of a [`PolicyName::Online`], and gives it to `user`.
        pub(super) fn with_online<U: PolicyUser>(name: &str, shape: Shape, user: &U) -> U::Output {
            match name {
                $($($name => user.run(($new)(shape), shape),)+)+
                _ => unreachable!("{name} is not listed"),
            }
        }
    };
}

// The policies that need nothing but the requests so far. A new one is its file and a line here.
online_policies! {
    fifo: "fifo" => |_| fifo::Fifo::default();
    lru: "lru" => lru::Lru::new;
    lru_2: "lru-2" => lru_2::Lru2::new;
    clock: "clock" => clock::Clock::new, "clock-referenced" => clock::Clock::referenced;
    clock_clean: "clock-clean" => |it| clock_clean::ClockClean::new(it, Passed::Kept),
        "clock-clean:flush" => |it| clock_clean::ClockClean::new(it, Passed::Flushed);
    usage_count: "usage-count" => usage_count::UsageCount::new;
    lfu: "lfu" => lfu::Lfu::new;
    two_q: "2q" => two_q::TwoQ::new, "2q-simple" => two_q::SimpleTwoQ::new;
    arc: "arc" => arc::Arc::new;
    lru_c: "lru-c" => |it| lru_c::LruC::new(it, Passed::Kept),
        "lru-c:flush" => |it| lru_c::LruC::new(it, Passed::Flushed);
    sieve: "sieve" => sieve::Sieve::new;
    s3_fifo: "s3-fifo" => s3_fifo::S3Fifo::new;
}

/// Takes a policy of any type, so that each gets its own copy of the loop.
pub(super) trait PolicyUser {
    type Output;

    fn run(&self, policy: impl Policy, shape: Shape) -> Self::Output;
}

/// The sizes that a policy's arrays are made for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub pages: usize,
    pub frames: usize,
}

/// What becomes of the dirty pages that a policy passes over on its way to a clean victim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Passed {
    /// The pages stay dirty.
    Kept,
    /// A background writer cleans them before the next request.
    Flushed,
}

/// The most requests that a policy is given at a time.
pub(super) const BATCH: usize = 1024;

/// Chooses victims, from an empty pool on.
pub(super) trait Policy {
    /// Serves up to [`BATCH`] requests.
    fn serve(&mut self, requests: &[Request], ledger: &mut Ledger);
}

/// A policy in which each request is exactly one call, and which leaves it to the [`Residents`]
/// to know what is in the pool.
pub(super) trait Stepwise {
    /// The page is in the pool.
    fn hit(&mut self, page: PageId);

    /// The page is absent and a frame is free. No call follows the first [`replace`](Self::replace).
    fn admit(&mut self, page: PageId);

    /// The page is absent and the pool is full: takes it in, and returns the page that leaves.
    fn replace(&mut self, page: PageId, residents: &mut Residents) -> PageId;
}

impl<P: Stepwise> Policy for P {
    /// One copy of the loop, into which the steps are inlined.
    #[inline(never)]
    fn serve(&mut self, requests: &[Request], ledger: &mut Ledger) {
        for &request in requests {
            let page = request.page();
            if ledger.residents.contains(page) {
                self.hit(page);
            } else {
                if !ledger.is_full() {
                    self.admit(page);
                } else {
                    let victim = self.replace(page, ledger.residents);
                    debug_assert!(
                        ledger.residents.contains(victim),
                        "{victim:?} is not in the pool"
                    );
                    ledger.evict(victim);
                }
                ledger.misses += 1;
            }
            ledger.residents.touch(request);
        }
    }
}

//! Every list under loom: short scripts, run through their interleavings and stale reads.
//!
//! Each frame has a page that its pusher writes and its popper reads, so loom also reports a list
//! that hands a frame over without ordering the two.

use std::sync::Arc;

use self::Step::{Pop, PopBatch, Push, PushBack, PushBatch};
use super::*;
use crate::sync::UnsafeCell;
use crate::{FrameCount, FrameId};

#[derive(Clone, Copy)]
enum Step {
    Push(u32),
    Pop,
    /// Pushes the frame that this thread popped last, if it has one.
    PushBack,
    PushBatch(&'static [u32]),
    PopBatch(usize),
}

struct Scenario {
    frames: u32,
    /// Runs alone, before the threads.
    prelude: &'static [Step],
    threads: &'static [&'static [Step]],
    /// Whether the list holds a frame throughout every pop.
    never_empty: bool,
}

const SCENARIOS: [Scenario; 10] = [
    // Pushes collide on an empty list, and a node is reused under a stalled one.
    Scenario {
        frames: 2,
        prelude: &[],
        threads: &[&[Push(0), Pop], &[Push(1), Pop, PushBack]],
        never_empty: true,
    },
    // Two pushes overtake a third.
    Scenario {
        frames: 3,
        prelude: &[],
        threads: &[&[Push(0)], &[Push(1), Push(2)]],
        never_empty: true,
    },
    // A consumer chases a producer.
    Scenario {
        frames: 3,
        prelude: &[],
        threads: &[&[Push(0), Push(1), Push(2)], &[Pop, Pop, Pop]],
        never_empty: false,
    },
    // Slots and nodes are reused under a stalled operation.
    Scenario {
        frames: 2,
        prelude: &[Push(0), Push(1)],
        threads: &[&[Pop, PushBack], &[Pop, PushBack, Pop, PushBack, Pop]],
        never_empty: true,
    },
    // The smallest pool.
    Scenario {
        frames: 1,
        prelude: &[Push(0)],
        threads: &[&[Pop, PushBack], &[Pop, PushBack, Pop]],
        never_empty: false,
    },
    // A page or segment is added while the one before it is removed.
    Scenario {
        frames: 5,
        prelude: &[Push(0), Push(1), Push(2), Push(3), Pop, Pop],
        threads: &[&[Push(4), Pop], &[Pop, Pop, PushBack]],
        never_empty: true,
    },
    // A pop comes between two pushes.
    Scenario {
        frames: 2,
        prelude: &[],
        threads: &[&[Push(0)], &[Push(1)], &[Pop, Pop]],
        never_empty: false,
    },
    // A push and pops overtake a batch that is under way.
    Scenario {
        frames: 4,
        prelude: &[],
        threads: &[&[PushBatch(&[0, 1, 2])], &[Push(3), Pop, PushBack, Pop]],
        never_empty: true,
    },
    // Pops from both sides run into a batch.
    Scenario {
        frames: 2,
        prelude: &[],
        threads: &[&[PushBatch(&[0, 1]), Pop], &[Pop, PopBatch(2)]],
        never_empty: false,
    },
    // The frames change under a stalled batch of pops.
    Scenario {
        frames: 3,
        prelude: &[PushBatch(&[0, 1, 2])],
        threads: &[&[PopBatch(2)], &[Pop, PushBack, Pop]],
        never_empty: true,
    },
];

#[derive(Clone, Copy)]
struct Claims {
    fifo: bool,
    never_misses: bool,
}

const STRICT: Claims = Claims { fifo: true, never_misses: true };
const FIFO: Claims = Claims { fifo: true, never_misses: false };
const NEVER_MISSES: Claims = Claims { fifo: false, never_misses: true };
const LOOSE: Claims = Claims { fifo: false, never_misses: false };

/// Who pushed a frame, and at which step.
#[derive(Clone, Copy)]
struct Stamp {
    producer: usize,
    /// The step, and the place in its batch.
    step: (usize, usize),
}

/// The producer of the prelude's frames, which are older than all others.
const PRELUDE: usize = 0;

struct World<L> {
    list: L,
    /// `None` while the frame is out of the list.
    pages: Vec<UnsafeCell<Option<Stamp>>>,
    claims: Claims,
}

// SAFETY: loom checks every access to a page for races.
unsafe impl<L: Sync> Sync for World<L> {}

impl<L: FreeList> World<L> {
    fn restamp(&self, frame: FrameId, stamp: Option<Stamp>) -> Option<Stamp> {
        // SAFETY: loom runs one thread at a time, and fails the test if this could race.
        self.pages[frame.index()].with_mut(|page| unsafe { page.replace(stamp) })
    }

    /// Runs a script and gives the number of frames that it added, less those that it took.
    fn run(&self, producer: usize, script: &[Step], never_empty: bool) -> isize {
        let mut handle = self.list.handle();
        let (mut held, mut seen, mut added) = (Vec::new(), Vec::<Stamp>::new(), 0);
        for (step, &action) in script.iter().enumerate() {
            let mut stamp = |place, frame| {
                self.restamp(frame, Some(Stamp { producer, step: (step, place) }));
                added += 1;
                frame
            };
            let mut popped = Vec::new();
            match action {
                Push(frame) => handle.push(stamp(0, FrameId::new(frame))),
                PushBack => held.pop().into_iter().for_each(|frame| handle.push(stamp(0, frame))),
                PushBatch(frames) => {
                    let frames = frames
                        .iter()
                        .enumerate()
                        .map(|(place, &it)| stamp(place, FrameId::new(it)));
                    handle.push_batch(&Vec::from_iter(frames));
                }
                Pop => popped.extend(handle.pop()),
                PopBatch(most) => {
                    popped.resize(most, FrameId::default());
                    let taken = handle.pop_batch(&mut popped);
                    popped.truncate(taken);
                }
            }
            let missed = matches!(action, Pop | PopBatch(_)) && popped.is_empty();
            assert!(!(missed && never_empty && self.claims.never_misses), "a pop missed a frame");
            for frame in popped {
                let stamp = self.restamp(frame, None).expect("a frame was handed out twice");
                let is_newer = |other: &Stamp| match other.producer == stamp.producer {
                    true => other.step > stamp.step,
                    false => stamp.producer == PRELUDE,
                };
                assert!(!(self.claims.fifo && seen.iter().any(is_newer)), "out of order");
                seen.push(stamp);
                held.push(frame);
                added -= 1;
            }
        }
        added
    }
}

/// Explores every schedule with up to so many preemptions, for two threads and for three.
/// `LOOM_MAX_PREEMPTIONS` overrides both.
fn check<L: FreeList + 'static>(
    scenarios: &'static [Scenario],
    claims: Claims,
    preemptions: [usize; 2],
) {
    for scenario in scenarios {
        let mut model = loom::model::Builder::new();
        model.preemption_bound.get_or_insert(preemptions[scenario.threads.len() - 2]);
        model.max_branches = 5_000;
        // Loom prunes some schedules in which a later thread runs first, so each script leads once.
        for leader in 0..scenario.threads.len() {
            model.check(move || explore::<L>(scenario, leader, claims));
        }
    }
}

fn explore<L: FreeList + 'static>(scenario: &'static Scenario, leader: usize, claims: Claims) {
    let frames = FrameCount::new(scenario.frames.into()).unwrap();
    let pages = frames.ids().map(|_| UnsafeCell::new(None)).collect();
    let world = Arc::new(World { list: L::new(frames), pages, claims });
    let mut left = world.run(PRELUDE, scenario.prelude, true);
    let spawn = |thread: usize| {
        let world = world.clone();
        let script = scenario.threads[thread];
        loom::thread::spawn(move || world.run(thread + 1, script, scenario.never_empty))
    };
    let others: Vec<_> =
        (0..scenario.threads.len()).filter(|&it| it != leader).map(spawn).collect();
    left += world.run(leader + 1, scenario.threads[leader], scenario.never_empty);
    left += others.into_iter().map(|thread| thread.join().unwrap()).sum::<isize>();

    assert_eq!(world.list.handle().approx_len(), left as usize);
    let drained = -world.run(usize::MAX, &vec![Pop; left as usize + 1], false);
    assert_eq!(drained, left, "a frame was lost");
}

/// A stalled pop finds its frame on top again, with another frame below it.
#[test]
fn cas_stack_tells_unchanged_from_changed_back() {
    loom::model(|| {
        let frames = FrameCount::new(3).unwrap();
        let list = Arc::new(CasStack::new(frames));
        let mut handle = list.handle();
        handle.push_batch(&Vec::from_iter(frames.ids()));
        let shared = Arc::clone(&list);
        let stalled = loom::thread::spawn(move || shared.handle().pop());
        let (first, second) = (handle.pop(), handle.pop());
        handle.push(first.unwrap());
        let mut taken = vec![second, stalled.join().unwrap(), handle.pop(), handle.pop()];
        taken.sort();
        assert_eq!(taken, [None, Some(0), Some(1), Some(2)].map(|it| it.map(FrameId::new)));
    });
}

macro_rules! models {
    ($($test:ident: $list:ty, $claims:expr, $preemptions:expr;)*) => {$(
        #[test]
        fn $test() {
            check::<$list>(&SCENARIOS, $claims, $preemptions);
        }
    )*};
}

models! {
    basket: Basket, STRICT, [2, 2];
    bitmap: Bitmap, LOOSE, [4, 3];
    cas_stack: CasStack, NEVER_MISSES, [3, 3];
    flat_combining: FlatCombining, STRICT, [2, 1];
    michael_scott: MichaelScott, STRICT, [3, 2];
    micro_queues: MicroQueues, STRICT, [3, 3];
    micro_queues_bounded: MicroQueuesBounded, STRICT, [3, 2];
    moir: Moir, STRICT, [3, 2];
    optimistic: Optimistic, STRICT, [3, 2];
    per_cpu_steal: PerCpuSteal, LOOSE, [3, 3];
    scq: Scq, STRICT, [3, 2];
    segmented: Segmented, LOOSE, [3, 3];
    spinlock_stack: SpinlockStack, NEVER_MISSES, [3, 2];
    std_mutex_deque: StdMutexDeque, STRICT, [4, 3];
    tagged_bounded: TaggedBounded, STRICT, [2, 2];
    tagged_unbounded: TaggedUnbounded, STRICT, [2, 2];
    ticket: Ticket, FIFO, [3, 3];
    ticket_cas: TicketCas, STRICT, [3, 2];
    ticket_counted: TicketCounted, FIFO, [2, 1];
    two_lock: TwoLock, STRICT, [4, 3];
    vyukov: Vyukov, FIFO, [3, 3];
    vyukov_counted: VyukovCounted, FIFO, [2, 1];
}

/// SCQ's ring has two slots a frame, so the other scripts are too short to come round.
#[test]
fn scq_when_a_push_laps_a_stalled_pop() {
    const LAP: Scenario = Scenario {
        frames: 2,
        prelude: &[Push(0), Push(1)],
        threads: &[&[Pop, PushBack], &[Pop, PushBack, Pop, PushBack, Pop, PushBack, Pop]],
        never_empty: true,
    };
    check::<Scq>(&[LAP], STRICT, [3, 2]);
}

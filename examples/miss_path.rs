//! A buffer manager's miss path: long-lived workers take free frames, while a background evictor
//! keeps 1% of the pool free and skips the frames that are pinned. When every frame is pinned, a
//! miss says so.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};
use std::thread;
use std::time::Duration;

use framebench::counter::{Batched, Counter, CounterHandle, OwnedBatchedHandle};
use framebench::free_list::{FreeList, FreeListHandle, OwnedShardedHandle, Sharded};
use framebench::{FrameCount, FrameId};

const WORKERS: usize = 16;
const MISSES: usize = 20_000;

// What a frame holds.
const FREE: u8 = 0;
const PINNED: u8 = 1;
const UNPINNED: u8 = 2;

/// Each worker has one for as long as it lives. It borrows nothing.
struct Session {
    free: OwnedShardedHandle,
    hand: OwnedBatchedHandle,
    states: Arc<[AtomicU8]>,
    frames: FrameCount,
}

impl Session {
    /// Takes a frame from its page, unless it is pinned or free already.
    fn claim(&self, victim: FrameId) -> bool {
        let state = &self.states[victim.index()];
        // Acquire pairs with the Release in `unpin`: the page's last reader is done with it.
        state.compare_exchange(UNPINNED, FREE, Ordering::Acquire, Ordering::Relaxed).is_ok()
    }

    /// `None` if each frame was pinned or free when it was looked at.
    fn evict(&mut self) -> Option<FrameId> {
        for _ in self.frames.ids() {
            let victim = self.hand.advance();
            if self.claim(victim) {
                return Some(victim);
            }
        }
        // That many advances need not have met every frame, so look at each before giving up.
        self.frames.ids().find(|&victim| self.claim(victim))
    }

    /// A pinned frame to load a page into. A worker evicts only when the evictor has fallen behind.
    /// `None` means exhaustion: each frame was pinned, or being evicted, at some time in the call.
    fn miss(&mut self) -> Option<FrameId> {
        // A plain pop can miss a frame that another thread is moving, so it has not the last word.
        let frame =
            self.free.pop().or_else(|| self.evict()).or_else(|| self.free.pop_exhaustive())?;
        // Relaxed: the list orders a frame's push before its pop.
        let was = self.states[frame.index()].swap(PINNED, Ordering::Relaxed);
        assert_eq!(was, FREE, "frame {frame} was handed out twice");
        Some(frame)
    }

    fn unpin(&self, frame: FrameId) {
        self.states[frame.index()].store(UNPINNED, Ordering::Release);
    }
}

fn main() -> Result<(), framebench::FrameCountError> {
    let frames = FrameCount::new(53_467)?;
    let (list, hand) = (Arc::new(Sharded::new(frames)), Arc::new(Batched::new(frames)));
    let states: Arc<[_]> = frames.ids().map(|_| AtomicU8::new(FREE)).collect();
    list.handle().push_batch(&Vec::from_iter(frames.ids()));
    let session = || Session {
        free: list.owned_handle(),
        hand: hand.owned_handle(),
        states: states.clone(),
        frames,
    };

    let running = Arc::new(AtomicBool::new(true));
    let (mut background, needed) = (session(), Arc::clone(&running));
    let evictor = thread::spawn(move || {
        while needed.load(Ordering::Relaxed) {
            let is_short = background.free.approx_len() < frames.as_usize() / 100;
            match is_short.then(|| background.evict()).flatten() {
                Some(victim) => background.free.push(victim),
                None => thread::sleep(Duration::from_micros(100)),
            }
        }
    });
    let spawn_worker = |mut session: Session| {
        thread::spawn(move || {
            // This page stays pinned throughout, like an index's root page.
            let root = session.miss().expect("few frames are pinned");
            for _ in 1..MISSES {
                let frame = session.miss().expect("few frames are pinned");
                assert_ne!(frame, root, "a pinned frame was evicted");
                session.unpin(frame); // once the page has been loaded and read
            }
        })
    };
    let workers: Vec<_> = (0..WORKERS).map(|_| spawn_worker(session())).collect();
    workers.into_iter().for_each(|worker| worker.join().expect("a worker failed"));
    running.store(false, Ordering::Relaxed);
    evictor.join().expect("the evictor failed");

    let free = states.iter().filter(|state| state.load(Ordering::Relaxed) == FREE).count();
    assert_eq!(list.handle().approx_len(), free, "a frame was lost");
    println!("{} misses in {frames} frames, of which {free} are free", WORKERS * MISSES);

    let mut greedy = session();
    let pinned = std::iter::from_fn(|| greedy.miss()).count();
    assert_eq!(pinned + WORKERS, frames.as_usize(), "it gave up while a frame could be had");
    println!("the pool was exhausted once {pinned} more were pinned");
    Ok(())
}

//! The tuned primitives allocate nothing in a push, a pop, a draw, an advance or a request.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use framebench::FrameCount;
use framebench::buffer_pool::{BufferPool, Storage};
use framebench::counter::{Batched, Counter, CounterHandle};
use framebench::free_list::{FreeList, FreeListHandle, Sharded};
use framebench::page_table::PageId;
use framebench::policy::{Policy, PolicyHandle, S3Fifo};
use framebench::random::{Simd, SplitMix32, VictimSource, Victims};

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: this allocator passes every call on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are those that this call needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block came from the system's allocator, with this layout.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_whole_pool_goes_round_without_the_allocator() {
    for frames in [1, 1_000, 53_467].map(|it| FrameCount::new(it).unwrap()) {
        let (list, counter) = (Sharded::new(frames), Batched::new(frames));
        let (mut free, mut hand) = (list.handle(), counter.handle());
        let mut victims = Simd::for_worker(42, 3, frames);
        let all = Vec::from_iter(frames.ids());
        // This handle leaves the rest of a run for the other handle to find.
        let mut dropped = counter.handle();
        (0..100).for_each(|_| _ = dropped.advance());
        drop(dropped);

        let before = ALLOCATIONS.get();
        assert!(before > 0, "the count does not work");
        all.iter().for_each(|&frame| free.push(frame));
        assert_eq!(std::iter::from_fn(|| free.pop()).count(), all.len());
        free.push_batch(&all);
        assert_eq!(std::iter::from_fn(|| free.pop_exhaustive()).count(), all.len());
        for _ in 0..2 * all.len() {
            assert!(frames.contains(hand.advance()) && frames.contains(victims.draw()));
        }
        assert_eq!(ALLOCATIONS.get(), before);
    }
}

#[test]
fn s3_fifo_allocates_nothing_even_if_every_frame_is_evicted_at_once() {
    for frames in [1, 10, 1_000].map(|it| FrameCount::new(it).unwrap()) {
        let (policy, before) = (S3Fifo::new(frames), ALLOCATIONS.get());
        let mut handle = policy.handle(0);
        let pages = FrameCount::new(3 * u64::from(frames.get())).unwrap();
        let mut pages = Victims::<SplitMix32>::for_worker(42, 0, pages);
        for _ in 0..50 {
            frames.ids().for_each(|it| handle.admit(it, PageId::new(pages.draw().get().into())));
            assert_eq!(
                std::iter::from_fn(|| handle.victim(&mut |_| true)).count(),
                frames.as_usize()
            );
        }
        assert_eq!(ALLOCATIONS.get(), before);
    }
}

struct Nowhere;

impl Storage<u32> for Nowhere {
    fn read(&self, _: &u32, _: &mut [u8]) -> std::io::Result<()> {
        Ok(())
    }

    fn write(&self, _: &u32, _: &[u8]) -> std::io::Result<()> {
        Ok(())
    }
}

#[test]
fn the_buffer_pool_allocates_nothing_after_new() {
    let pool = BufferPool::new(FrameCount::new(100).unwrap(), 64, Nowhere).unwrap();
    let mut pages = Victims::<SplitMix32>::for_worker(42, 0, FrameCount::new(300).unwrap());
    let before = ALLOCATIONS.get();
    for _ in 0..5_000 {
        let mut page = || pages.draw().get();
        drop((pool.pin(&page()).unwrap(), pool.read(&page()).unwrap()));
        drop(pool.write(&page()).unwrap());
        drop(pool.create(&page()).unwrap());
        pool.delete(&page()).unwrap();
        pool.flush(&page()).unwrap();
    }
    pool.flush_all().unwrap();
    assert_eq!(ALLOCATIONS.get(), before);
}

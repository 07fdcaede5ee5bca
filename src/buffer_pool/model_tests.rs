//! The pool's races, in the interleavings of two threads. A wait that never ends is a deadlock to
//! loom, and a page or a label that is reached without its latch is a race.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use super::*;
use crate::FrameCount;

type Pool = BufferPool<u8, Disk>;
/// What a thread does.
type Role = fn(&Pool);

/// A page is its number and a count. These atomics are std's, so they add no interleavings.
#[derive(Default)]
struct Disk {
    counts: [AtomicU8; 8],
    reads: [AtomicU8; 8],
}

impl Storage<u8> for Disk {
    fn read(&self, &key: &u8, page: &mut [u8]) -> io::Result<()> {
        self.reads[usize::from(key)].fetch_add(1, Relaxed);
        page.copy_from_slice(&[key, self.counts[usize::from(key)].load(Relaxed)]);
        Ok(())
    }

    fn write(&self, &key: &u8, page: &[u8]) -> io::Result<()> {
        assert_eq!(page[0], key, "the wrong page was written");
        self.counts[usize::from(key)].store(page[1], Relaxed);
        Ok(())
    }
}

fn read(pool: &Pool, key: u8) -> ReadGuard<'_, u8> {
    let page = pool.read(&key).unwrap();
    assert_eq!(page[0], key, "the wrong page was read");
    page
}

fn update(pool: &Pool, key: u8) -> WriteGuard<'_, u8> {
    let mut page = pool.write(&key).unwrap();
    assert_eq!(page[0], key, "the wrong page was changed");
    page[1] += 1;
    page
}

fn stored<const N: usize>(pool: &Pool) -> [u8; N] {
    pool.flush_all().unwrap();
    std::array::from_fn(|key| pool.storage().counts[key].load(Relaxed))
}

/// Runs the two roles at once, in a pool whose pages `0..dirty` have each had one update.
fn check(frames: u8, dirty: u8, roles: [Role; 2], afterwards: Role) {
    for [first, second] in [roles, [roles[1], roles[0]]] {
        let mut model = loom::model::Builder::new();
        model.preemption_bound = model.preemption_bound.or(Some(2));
        model.max_branches = 10_000;
        model.check(move || {
            crate::latch::open_rooms();
            let count = FrameCount::new(frames.into()).unwrap();
            let pool = Arc::new(Pool::new(count, 2, Disk::default()).unwrap());
            (0..dirty).for_each(|key| drop(update(&pool, key)));
            let shared = Arc::clone(&pool);
            let other = loom::thread::spawn(move || second(&shared));
            first(&pool);
            other.join().unwrap();
            afterwards(&pool);
            // No frame was lost.
            drop(Vec::from_iter((0..frames).map(|key| read(&pool, 7 - key))));
        });
    }
}

#[test]
fn a_hit_against_an_eviction() {
    let evict: Role = |pool| drop(update(pool, 2));
    check(2, 2, [evict, |pool| assert_eq!(read(pool, 0)[1], 1)], |it| {
        assert_eq!(stored(it), [1; 3])
    });
    check(2, 2, [evict, |pool| drop(update(pool, 0))], |it| assert_eq!(stored(it), [2, 1, 1]));
}

#[test]
fn a_pin_against_an_eviction() {
    let pin: Role = |pool| {
        let _pin = pool.pin(&0).unwrap();
        let reads = pool.storage().reads[0].load(Relaxed);
        assert_eq!((read(pool, 0)[1], pool.storage().reads[0].load(Relaxed)), (1, reads));
    };
    check(2, 2, [pin, |pool| drop(update(pool, 2))], |pool| assert_eq!(stored(pool), [1; 3]));
}

#[test]
fn two_misses_on_one_page_read_it_once_even_in_one_frame() {
    for frames in [1, 2] {
        check(frames, 1, [|pool| drop(update(pool, 1)), |pool| drop(update(pool, 1))], |pool| {
            assert_eq!((stored(pool), pool.storage().reads[1].load(Relaxed)), ([1, 2], 1));
        });
    }
}

#[test]
fn a_delete_against_a_read() {
    // The read finds the update, or else the storage's copy. The frame's next page is another.
    let delete: Role = |pool| {
        pool.delete(&0).unwrap();
        drop(update(pool, 1));
    };
    check(2, 1, [delete, |pool| drop(read(pool, 0))], |pool| assert_eq!(stored(pool), [0, 1]));
}

#[test]
fn a_flush_takes_no_frame_from_a_miss() {
    let flush: Role = |pool| assert_eq!(stored(pool), [1]);
    check(1, 1, [flush, |pool| drop(update(pool, 1))], |pool| assert_eq!(stored(pool), [1, 1]));
}

#[test]
fn two_threads_hold_two_pages_each() {
    // Both threads take their pages in descending order. Page 4 takes the frame of page 0, and a thread that
    // held page 2 and waited for that frame would deadlock with the other, which goes on to page 2.
    let roles: [Role; 2] = [
        |pool| drop((update(pool, 2), update(pool, 0))),
        |pool| drop((update(pool, 4), update(pool, 2))),
    ];
    check(4, 4, roles, |pool| assert_eq!(stored(pool), [2, 1, 3, 1, 1]));
}

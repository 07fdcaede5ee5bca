//! Who waits for whom, while one call of the storage stalls or one page is held.

use std::sync::Barrier;
use std::thread;

use super::*;
use crate::FrameId;
use crate::sync::wait_until;

/// Runs `stalled` until its first call `io`, and `meanwhile` until that lets the call end with
/// `outcome`, by calling its second argument.
fn with_stall(
    frames: u64,
    (io, outcome): (Io, fn() -> io::Result<()>),
    stalled: fn(&Pool),
    meanwhile: fn(&Pool, &(dyn Fn() + Sync)),
) -> Vec<Io> {
    within_deadline(move || {
        let (gate, first) = (Barrier::new(2), Mutex::new(Some(io)));
        let disk = Disk::new(|io| {
            if first.lock().unwrap().take_if(|it| *it == io).is_none() {
                return Ok(());
            }
            gate.wait();
            gate.wait();
            outcome()
        });
        let pool = disk.pool(frames);
        thread::scope(|scope| {
            scope.spawn(|| surviving(|| stalled(&pool)));
            gate.wait();
            meanwhile(&pool, &|| _ = gate.wait());
        });
        let log = disk.take_log();
        assert_has_frames(&pool, frames);
        log
    })
}

/// Runs `request`, and `release` once somebody waits for the first frame.
fn as_waiter<R>(pool: &Pool, request: impl FnOnce() -> R, release: impl FnOnce() + Send) -> R {
    thread::scope(|scope| {
        scope.spawn(|| {
            wait_until(|| !pool.0.frames.header(FrameId::new(0)).open.is_idle());
            release();
        });
        request()
    })
}

#[test]
fn a_stalled_read_write_back_or_flush_delays_no_other_page() {
    let others: fn(&Pool, &(dyn Fn() + Sync)) = |pool, release| {
        (10..50).for_each(|key| update(pool, key));
        pool.flush(&49).and(pool.delete(&49)).unwrap();
        release();
    };
    with_stall(2, (Io::Read(1), || Ok(())), |pool| update(pool, 1), others);
    with_stall(2, (Io::Write(1), || Ok(())), |it| (1..4).for_each(|key| update(it, key)), others);
    with_stall(2, (Io::Write(1), || Ok(())), update_and_flush, others);
}

fn update_and_flush(pool: &Pool) {
    update(pool, 1);
    pool.flush(&1).unwrap();
}

#[test]
fn a_second_miss_waits_for_the_first_and_reads_only_if_that_fails() {
    let outcomes: [(fn() -> _, _); 3] =
        [(|| Ok(()), 1), (|| Err(io::Error::other("")), 2), (|| planned_panic(), 2)];
    for (outcome, reads) in outcomes {
        let log = with_stall(
            1,
            (Io::Read(1), outcome),
            |pool| drop(pool.read(&1)),
            |pool, release| {
                drop(as_waiter(pool, || pool.pin(&1).unwrap(), release));
            },
        );
        assert_eq!(log, vec![Io::Read(1); reads]);
    }
}

#[test]
fn a_victim_that_is_asked_for_during_its_write_back_stays() {
    let evict: fn(&Pool) = |pool| (1..4).for_each(|key| update(pool, key));
    let log = with_stall(2, (Io::Write(1), || Ok(())), evict, |pool, release| {
        assert_eq!(as_waiter(pool, || read(pool, 1), release), 1);
    });
    assert_eq!(log.iter().filter(|&&io| io == Io::Read(1)).count(), 1);
}

#[test]
fn a_second_flush_returns_only_once_the_page_is_written() {
    let log = with_stall(1, (Io::Write(1), || Ok(())), update_and_flush, |pool, release| {
        thread::scope(|scope| {
            scope.spawn(release);
            pool.flush_all().unwrap();
            assert_eq!(pool.storage().count(1), 1);
        });
    });
    assert_eq!(log, [Io::Read(1), Io::Write(1)]);
}

#[test]
fn a_reader_can_read_or_flush_its_page_again_although_a_writer_waits() {
    within_deadline(|| {
        let disk = Disk::sound();
        let pool = disk.pool(1);
        update(&pool, 1);
        thread::scope(|scope| {
            let _first = pool.read(&1).unwrap();
            scope.spawn(|| update(&pool, 1));
            wait_until(|| pool.0.frames.try_shared(FrameId::new(0)).is_none());
            assert_eq!(read(&pool, 1), 1);
            pool.flush_all().unwrap();
            assert!(matches!(pool.read(&2), Err(Error::AllFramesHeld)));
        });
        assert_eq!((disk.count(1), read(&pool, 1)), (1, 2));
    });
}

#[test]
fn a_pool_of_pinned_pages_is_found_full_while_others_use_those_pages() {
    within_deadline(|| {
        let disk = Disk::sound();
        let pool = disk.pool(2000);
        let _pins = Vec::from_iter((0..2000).map(|key| pool.pin(&key).unwrap()));
        thread::scope(|scope| {
            let refusals = scope
                .spawn(|| (0..20).all(|_| matches!(pool.read(&2000), Err(Error::AllFramesHeld))));
            while !refusals.is_finished() {
                update(&pool, 0);
                drop(pool.pin(&1).unwrap());
            }
            assert!(refusals.join().unwrap());
        });
    });
}

/// Otherwise a thread that moves from page to page could seem to fill the pool.
#[test]
fn a_frame_counts_as_held_only_if_it_was_never_let_go_during_the_watch() {
    fn check<T>(pool: &Pool, hold: impl Fn() -> T) {
        let (frames, id) = (&pool.0.frames, FrameId::new(0));
        let (state, latch) = (&frames.header(id).open, frames.latch(id));
        let unwatch = || latch.unwatch() | state.pins.unwatch();
        assert!(!state.watch(latch));
        let first = hold();
        assert!(state.watch(latch) && unwatch() && state.watch(latch));
        drop(first);
        let _second = hold();
        assert!(!unwatch());
    }
    let disk = Disk::sound();
    let pool = disk.pool(1);
    check(&pool, || pool.read(&1).unwrap());
    check(&pool, || pool.write(&1).unwrap());
    check(&pool, || pool.pin(&1).unwrap());
}

//! Workers hold two pages each in a pool that has just enough frames, over a storage that fails,
//! panics and stalls. The seed fixes each worker's requests and the order of the faults.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use super::*;
use crate::random::{SplitMix32, VictimSource, Victims};

const WORKERS: u64 = 4;
const FRAMES: u64 = 2 * WORKERS;
const PAGES: u64 = 14;
const STEPS: u64 = 6_000;

struct Dice(Victims<SplitMix32>);

impl Dice {
    fn new(seed: u64, worker: u64) -> Self {
        Self(Victims::for_worker(seed, worker, FrameCount::MAX))
    }

    fn below(&mut self, limit: u64) -> u64 {
        u64::from(self.0.draw().get()) % limit
    }
}

/// Raised under the page's write guard, so every guard must find the same count.
type Ledger = [AtomicU64; PAGES as usize];

fn step(pool: &Pool, ledger: &Ledger, dice: &mut Dice) -> Result<(), Error> {
    let low = dice.below(PAGES - 1);
    let high = low + 1 + dice.below(PAGES - 1 - low);
    let expected = |key: u64| &ledger[key as usize];
    let reader = |key| {
        let check =
            |page: &ReadGuard<u64>| assert_eq!(count(page, key), expected(key).load(Relaxed));
        pool.read(&key).inspect(check)
    };
    let writer = |key| {
        let mut page = pool.write(&key)?;
        assert_eq!(count(&page, key), expected(key).fetch_add(1, Relaxed));
        raise(&mut page, key);
        Ok(page)
    };
    match dice.below(10) {
        0..3 => drop((writer(low)?, writer(high)?)),
        3..5 => drop((reader(low)?, writer(high)?)),
        5 => drop((writer(low)?, reader(high)?)),
        6 => drop((reader(low)?, reader(high)?)),
        7 => drop((pool.pin(&low)?, writer(high)?)),
        8 => {
            let (_held, before) = (writer(low)?, expected(high).load(Relaxed));
            pool.flush(&high)?;
            assert!(pool.storage().count(high) >= before, "a flush left an update out");
        }
        _ => {
            // No ledger counts these pages, so that all workers may create, read and delete them.
            let (_held, key) = (reader(low)?, PAGES + high % 2);
            match dice.below(3) {
                0 => stamp(&mut pool.create(&key)?, key, 0),
                1 => assert_eq!(count(&pool.read(&key)?, key), 0),
                _ => pool.delete(&key)?,
            }
        }
    }
    Ok(())
}

fn run(seed: u64) {
    let (faults, is_faulty) = (Mutex::new(Dice::new(seed, WORKERS)), AtomicBool::new(true));
    let disk = Disk::new(|_| {
        let fault = faults.lock().unwrap().below(200);
        match fault {
            _ if !is_faulty.load(Relaxed) => {}
            0..8 => return Err(io::Error::other("a bad sector")),
            8 => planned_panic(),
            9 => thread::sleep(Duration::from_micros(300)),
            10..14 => thread::yield_now(),
            _ => {}
        }
        Ok(())
    });
    let (pool, ledger, failures) = (disk.pool(FRAMES), Ledger::default(), AtomicU64::new(0));
    let attempt = |call: &mut dyn FnMut() -> Result<(), Error>| match surviving(call) {
        Some(Ok(())) => {}
        None | Some(Err(Error::Read(_) | Error::Write(_))) => _ = failures.fetch_add(1, Relaxed),
        Some(Err(error)) => panic!("seed {seed}: {error}"),
    };
    let work = |worker| {
        let mut dice = Dice::new(seed, worker);
        (0..STEPS).for_each(|_| attempt(&mut || step(&pool, &ledger, &mut dice)));
    };
    thread::scope(|scope| {
        let workers = Vec::from_iter((0..WORKERS).map(|worker| scope.spawn(move || work(worker))));
        while !workers.iter().all(|worker| worker.is_finished()) {
            attempt(&mut || pool.flush_all());
            thread::sleep(Duration::from_micros(100));
        }
    });

    is_faulty.store(false, Relaxed);
    pool.flush_all().unwrap();
    let expected = ledger.map(AtomicU64::into_inner);
    assert_eq!(Vec::from_iter((0..PAGES).map(|key| disk.count(key))), expected, "seed {seed}");
    assert!(failures.into_inner() > 100 && expected.iter().all(|&updates| updates > 100));
    assert_has_frames(&pool, FRAMES);
}

#[test]
fn every_update_reaches_the_storage_and_nobody_hangs_or_lacks_a_frame() {
    (1..=3).for_each(|seed| within_deadline(move || run(seed)));
}

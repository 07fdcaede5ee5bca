//! Many threads on few frames.

use std::num::NonZeroUsize;
use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use super::super::storage::{Latencies, ModelledDevice, TemporaryFile, Wait};
use super::*;

const PAGES: u32 = 24;

/// A wait in every operation, which keeps its frame busy while other threads run.
fn slow_device() -> Arc<dyn Storage> {
    let device = ModelledDevice::new(Memory::new(PAGES), NonZeroUsize::new(4), Wait::Sleep);
    device.set_latencies(Latencies {
        read: Duration::from_micros(1),
        write: Duration::from_micros(2),
    });
    Arc::new(device)
}

/// Threads read and write 8 frames beside a background writer and a flusher. Every page is checked,
/// and so is the storage at the end.
fn hammer(parts: Recipe, storage: Arc<dyn Storage>, threads: u64, requests: usize) {
    let (pool, ledger) = (parts.pool(frames(8), storage.clone()), Ledger::new(PAGES));
    let start = Barrier::new(threads as usize);
    let work = |seed| {
        let (mut handle, mut random) = (pool.handle(seed), fastrand::Rng::with_seed(seed));
        start.wait();
        for _ in 0..requests {
            let request = if random.bool() { Ledger::write } else { Ledger::read };
            request(&ledger, &mut handle, PageId(random.u32(..PAGES))).unwrap();
        }
    };
    // Relaxed: it only tells the two helpers to stop.
    let working = AtomicBool::new(true);
    let keep_going = || working.load(Ordering::Relaxed);
    let outcomes: Vec<_> = thread::scope(|scope| {
        scope.spawn(|| pool.write_in_background(keep_going).unwrap());
        scope.spawn(|| {
            while keep_going() {
                pool.flush().unwrap();
                thread::sleep(Duration::from_millis(1));
            }
        });
        let workers: Vec<_> = (0..threads).map(|seed| scope.spawn(move || work(seed))).collect();
        let outcomes = workers.into_iter().map(|worker| worker.join()).collect();
        working.store(false, Ordering::Relaxed);
        outcomes
    });
    outcomes.into_iter().for_each(Result::unwrap);

    pool.flush().unwrap();
    ledger.audit(&*storage).unwrap();
    pool.assert_at_rest();
}

#[test]
fn sixteen_threads_on_eight_frames_in_memory() {
    for_all_parts(|parts| hammer(parts, Arc::new(Memory::new(PAGES)), 16, 300));
}

#[test]
fn sixteen_threads_on_eight_frames_on_a_slow_device() {
    for_all_parts(|parts| hammer(parts, slow_device(), 16, 25));
}

#[test]
fn the_file_keeps_every_write_and_leaves_its_folder_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let file = Arc::new(TemporaryFile::new(folder.path(), PAGES).unwrap());
    // Windows keeps the name until the file is closed.
    assert_eq!(folder.path().read_dir().unwrap().count(), usize::from(cfg!(windows)));
    hammer(on_demand(LRU_C), file.clone(), 16, 20);

    // A batch that several threads share, with the same versions as a new ledger expects.
    let mut batch: Vec<_> = (0..PAGES).map(|id| (PageId(id), Page::initial(PageId(id)))).collect();
    assert!(Ledger::read_only().audit(&*file).is_err());
    file.write(&batch).unwrap();
    Ledger::read_only().audit(&*file).unwrap();

    batch.push((PageId(PAGES), Page::blank(PAGE_BYTES)));
    assert!(file.write(&batch).unwrap_err().to_string().contains("no page 24"));
    assert!(TemporaryFile::new(&folder.path().join("absent"), PAGES).is_err());
}

#[test]
#[ignore = "takes minutes, unless STRESS_STEPS gives each thread fewer requests"]
fn sixteen_threads_on_eight_frames_at_length() {
    let steps = std::env::var("STRESS_STEPS");
    let requests: usize = steps.map_or(30_000, |it| it.parse().expect("STRESS_STEPS is a count"));
    for_all_parts(|parts| {
        hammer(parts, Arc::new(Memory::new(PAGES)), 16, requests);
        hammer(parts, slow_device(), 16, requests / 30);
    });
}

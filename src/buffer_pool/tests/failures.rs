//! Errors and panics in the storage, the key and the caller.

use std::cell::{Cell, RefCell};
use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::*;

fn failure() -> io::Result<()> {
    Err(io::Error::other("a bad sector"))
}

#[test]
fn a_read_that_fails_or_panics_costs_no_frame() {
    let disk = Disk::new(|io| match io {
        Io::Read(1) => failure(),
        Io::Read(2) => planned_panic(),
        _ => Ok(()),
    });
    let pool = disk.pool(2);
    for _ in 0..5 {
        assert_eq!(pool.read(&1).unwrap_err().to_string(), "cannot read the page: a bad sector");
        assert!(surviving(|| pool.write(&2)).is_none());
        update(&pool, 3);
    }
    assert_has_frames(&pool, 2);
    assert_eq!(disk.count(3), 5);
}

#[test]
fn a_write_that_fails_or_panics_leaves_the_page_dirty_and_in_the_pool() {
    for fault in [failure, || planned_panic()] {
        let is_broken = AtomicBool::new(true);
        let fails = |io| io == Io::Write(1) && is_broken.load(Relaxed);
        let disk = Disk::new(|io| if fails(io) { fault() } else { Ok(()) });
        let pool = disk.pool(1);
        update(&pool, 1);
        let calls: [&dyn Fn() -> _; 3] =
            [&|| pool.read(&2).map(drop), &|| pool.flush(&1), &|| pool.flush_all()];
        for call in calls {
            assert!(matches!(surviving(call), None | Some(Err(Error::Write(_)))));
            assert_eq!((read(&pool, 1), disk.count(1)), (1, 0));
        }
        is_broken.store(false, Relaxed);
        assert_has_frames(&pool, 1);
        assert_eq!(disk.count(1), 1);
    }
}

#[test]
fn one_page_that_cannot_be_written_stops_neither_misses_nor_a_flush_of_the_others() {
    let disk = Disk::new(|io| if io == Io::Write(0) { failure() } else { Ok(()) });
    let pool = disk.pool(4);
    update(&pool, 0);
    (1..50).for_each(|key| assert_eq!(read(&pool, key), 0));
    update(&pool, 50);
    assert!(matches!(pool.flush_all(), Err(Error::Write(_))));
    assert_eq!((read(&pool, 0), disk.count(50)), (1, 1));
}

#[test]
fn a_panic_under_a_guard_poisons_nothing() {
    let disk = Disk::sound();
    let pool = disk.pool(1);
    surviving(|| {
        let mut page = pool.write(&1).unwrap();
        raise(&mut page, 1);
        planned_panic()
    });
    assert_has_frames(&pool, 1);
    assert_eq!(read(&pool, 1), 1);
}

thread_local!(static CALLS_BEFORE_PANIC: Cell<Option<u32>> = const { Cell::new(None) });

/// All have one hash, and each of their four methods can panic.
#[derive(Eq)]
struct Touchy(String);

fn touch() {
    let left = CALLS_BEFORE_PANIC.get();
    CALLS_BEFORE_PANIC.set(left.and_then(|it| it.checked_sub(1)));
    if left == Some(0) {
        planned_panic();
    }
}

impl Hash for Touchy {
    fn hash<H: Hasher>(&self, _: &mut H) {
        touch();
    }
}

impl PartialEq for Touchy {
    fn eq(&self, other: &Self) -> bool {
        touch();
        self.0 == other.0
    }
}

impl Clone for Touchy {
    fn clone(&self) -> Self {
        touch();
        Self(self.0.clone())
    }
}

impl Drop for Touchy {
    fn drop(&mut self) {
        touch();
    }
}

#[derive(Default)]
struct ByName(RefCell<HashMap<String, u8>>);

impl Storage<Touchy> for ByName {
    fn read(&self, key: &Touchy, page: &mut [u8]) -> io::Result<()> {
        page[0] = self.0.borrow().get(&key.0).copied().unwrap_or(0);
        Ok(())
    }

    fn write(&self, key: &Touchy, page: &[u8]) -> io::Result<()> {
        self.0.borrow_mut().insert(key.0.clone(), page[0]);
        Ok(())
    }
}

#[test]
fn a_panic_at_any_call_of_the_key_loses_no_frame_and_no_update() {
    let keys = || ["a", "b", "c", "d"].map(|name| Touchy(name.into()));
    let panics_after = move |calls: u32| {
        let pool = BufferPool::new(FrameCount::new(2).unwrap(), 1, ByName::default()).unwrap();
        let (keys, mut counts) = (keys(), [0; 4]);
        CALLS_BEFORE_PANIC.set(Some(calls));
        for at in [0, 1, 1, 2, 0, 1, 2] {
            counts[at] += u8::from(surviving(|| pool.write(&keys[at]).unwrap()[0] += 1).is_some());
            surviving(|| drop(pool.pin(&keys[3]).unwrap()));
            surviving(|| pool.delete(&keys[3]).unwrap());
        }
        let has_panicked = CALLS_BEFORE_PANIC.take().is_none();
        assert_eq!(keys.each_ref().map(|key| pool.read(key).unwrap()[0]), counts, "{calls}");
        drop([0, 1].map(|at| pool.write(&keys[at]).unwrap()));
        has_panicked
    };
    assert!(within_deadline(move || (0..).take_while(|&calls| panics_after(calls)).count()) > 100);
}

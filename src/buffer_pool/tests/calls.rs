//! What each call does on one thread.

use super::Io::{Read, Write};
use super::*;

#[test]
fn only_a_miss_reads_and_only_a_dirty_victim_is_written() {
    let disk = Disk::sound();
    let pool = disk.pool(1);
    update(&pool, 1);
    assert_eq!([1, 2, 1].map(|key| read(&pool, key)), [1, 0, 1]);
    assert_eq!(disk.take_log(), [Read(1), Write(1), Read(2), Read(1)]);
}

#[test]
fn a_created_page_is_zeroed_and_not_read_whether_or_not_it_was_there() {
    let disk = Disk::sound();
    let pool = disk.pool(1);
    read(&pool, 1);
    for key in [1, 2] {
        let mut page = pool.create(&key).unwrap();
        assert_eq!(*page, [0; PAGE_BYTES]);
        stamp(&mut page, key, 7);
    }
    pool.flush_all().unwrap();
    assert_eq!(disk.take_log(), [Read(1), Write(1), Write(2)]);
}

#[test]
fn a_deleted_page_is_not_written_and_its_frame_is_used_first() {
    let disk = Disk::sound();
    let pool = disk.pool(2);
    [1, 2].into_iter().for_each(|key| update(&pool, key));
    [2, 2, 9].into_iter().for_each(|key| pool.delete(&key).unwrap());
    assert_eq!([2, 1].map(|key| read(&pool, key)), [0, 1]);
    assert_eq!(disk.take_log(), [Read(1), Read(2), Read(2)]);
    assert_has_frames(&pool, 2);
}

#[test]
fn a_flush_writes_a_dirty_page_once() {
    let disk = Disk::sound();
    let pool = disk.pool(4);
    [1, 2].into_iter().for_each(|key| update(&pool, key));
    read(&pool, 3);
    disk.take_log();
    let _reader = pool.read(&2).unwrap();
    [2, 2, 3, 9].into_iter().for_each(|key| pool.flush(&key).unwrap());
    (0..2).for_each(|_| pool.flush_all().unwrap());
    assert_eq!(disk.take_log(), [Write(2), Write(1)]);
}

#[test]
fn dropping_the_pool_writes_its_dirty_pages_unless_the_thread_panics() {
    let disk = Disk::sound();
    update(&disk.pool(2), 1);
    surviving(|| {
        let pool = disk.pool(2);
        update(&pool, 2);
        planned_panic()
    });
    assert_eq!([1, 2].map(|key| disk.count(key)), [1, 0]);
}

#[test]
fn a_pin_keeps_its_page_holds_no_latch_and_may_outlive_the_pool() {
    let disk = Disk::sound();
    let pool = disk.pool(2);
    let (first, writer) = (pool.pin(&1).unwrap(), pool.write(&1).unwrap());
    let second = pool.pin(&1).unwrap();
    drop((writer, first));
    (2..50).for_each(|key| update(&pool, key));
    assert!(matches!(pool.delete(&1), Err(Error::Pinned)));
    disk.take_log();
    update(&pool, 1);
    assert_eq!(disk.take_log(), []);
    std::thread::spawn(move || drop(second)).join().unwrap();
    pool.delete(&1).unwrap();
    let last = pool.pin(&1).unwrap();
    drop(pool);
    drop(last);
}

#[test]
fn a_request_fails_while_every_frame_is_held_and_not_after() {
    let disk = Disk::sound();
    let pool = disk.pool(3);
    let (reader, writer, pin) = (pool.read(&1), pool.write(&2), pool.pin(&3));
    let refusal = pool.create(&4).unwrap_err().to_string();
    assert!(refusal.starts_with("every frame is held"), "{refusal}");
    assert_eq!(read(&pool, 3), 0);
    drop(reader.unwrap());
    let _reader = pool.read(&4).unwrap();
    drop(writer.unwrap());
    let _writer = pool.write(&5).unwrap();
    assert!(matches!(pool.pin(&6), Err(Error::AllFramesHeld)));
    drop(pin.unwrap());
    assert_eq!(read(&pool, 6), 0);
}

#[test]
fn a_thread_that_would_wait_for_its_own_write_guard_gets_an_error() {
    within_deadline(|| {
        let disk = Disk::sound();
        let pool = disk.pool(2);
        let _writer = pool.write(&1).unwrap();
        update(&pool, 2);
        let guards = [pool.read(&1).map(drop), pool.write(&1).map(drop), pool.create(&1).map(drop)];
        for outcome in guards.into_iter().chain([pool.delete(&1), pool.flush(&1), pool.flush_all()])
        {
            assert!(matches!(outcome, Err(Error::HeldByCaller)));
        }
        assert_eq!(disk.count(2), 1);
    });
}

#[test]
fn a_file_keeps_pages_of_any_size_and_names_a_page_that_it_lacks() {
    let path = std::env::temp_dir().join(format!("framebench-pool-{}", std::process::id()));
    let open = |bytes| {
        BufferPool::new(FrameCount::new(2).unwrap(), bytes, FileStorage::open(&path).unwrap())
    };
    assert!(open(0).is_err());
    let pool = open(3).unwrap();
    [4, 0, 1].into_iter().for_each(|key| pool.create(&key).unwrap().fill(key as u8 + 1));
    drop(pool);
    assert_eq!(std::fs::read(&path).unwrap(), [1, 1, 1, 2, 2, 2, 0, 0, 0, 0, 0, 0, 5, 5, 5]);
    let pool = open(3).unwrap();
    assert_eq!(*pool.read(&4).unwrap(), [5; 3]);
    assert!(pool.read(&5).unwrap_err().to_string().contains("ends before page 5"));
    assert!(pool.read(&u64::MAX).unwrap_err().to_string().contains("no file is long enough"));
    drop(pool);
    std::fs::remove_file(&path).unwrap();
}

//! Tests that read the allocator's books, and so need the process to themselves.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

use std::ffi::CStr;
use std::process::Command;
use std::{env, thread};

use super::super::factory::AnyList;
use super::super::{ListFactory, contenders};
use super::{count, listed};
use crate::os::{Native, System};
use crate::results::Origin;

const FRAMES: u32 = 53_467;

/// Whether this process runs the calling test and no other. If not, runs it in one that does.
fn has_the_process_to_itself() -> bool {
    const ALONE: &str = "TEST_RUNS_ALONE";
    if env::var_os(ALONE).is_some() {
        return true;
    }
    let test = thread::current().name().expect("tests run on named threads").to_owned();
    let child = Command::new(env::current_exe().unwrap())
        .args([&test, "--exact", "--include-ignored", "--nocapture"])
        .env(ALONE, "1")
        .output()
        .unwrap();
    eprint!("{}", String::from_utf8_lossy(&child.stderr));
    assert!(String::from_utf8_lossy(&child.stdout).contains(" 1 passed"), "{}", child.status);
    false
}

/// Asked of glibc itself, so that a fault in `heap_in_use` cannot pass for an old system.
fn glibc_keeps_books() -> bool {
    // SAFETY: glibc gives a static C string.
    let version = unsafe { CStr::from_ptr(libc::gnu_get_libc_version()) }.to_str().unwrap();
    version.split('.').take(2).map(|it| it.parse::<u32>().unwrap()).ge([2, 33])
}

#[test]
fn footprints_match_the_layouts() {
    if !has_the_process_to_itself() {
        return;
    }
    let weigh = |id: &str, frames| {
        let contender = contenders().into_iter().find(|it| it.info.id == id).unwrap();
        contender.factory::<ListFactory>().unwrap().bytes_per_frame(count(frames))
    };
    if !glibc_keeps_books() {
        return assert_eq!(weigh("vyukov", FRAMES), None, "an old glibc must give no figure");
    }
    let layouts = [
        ("std-mutex-deque", FRAMES, 4.0),
        ("vyukov", FRAMES, 8.0 * 65_536.0 / f64::from(FRAMES)),
        // Large enough that malloc always maps it apart from its arenas.
        ("vyukov", 1 << 22, 8.0),
        ("tagged-bounded", FRAMES, 16.0),
        // malloc's smallest chunk.
        ("michael-scott", FRAMES, 4.0 * size_of::<usize>() as f64),
        ("bitmap", 1 << 20, 0.125),
    ];
    for (id, frames, expected) in layouts {
        let measured = weigh(id, frames).unwrap();
        assert!((0.999..1.05).contains(&(measured / expected)), "{id}: {measured} for {expected}");
    }
    assert_eq!(weigh("floor", FRAMES), None);
    assert!(weigh("vyukov", 1).is_some_and(|bytes| bytes >= 8.0));
}

fn recycle(list: &dyn AnyList, operations: usize) {
    let mut handle = list.any_handle();
    for _ in 0..operations / 2 {
        if let Some(frame) = handle.pop() {
            handle.push(frame);
        }
    }
}

/// A list that leaks a byte for each operation fails. A larger `SOAK_OPERATIONS` finds slower leaks.
#[test]
fn memory_stays_bounded() {
    /// Garbage piles up for as long as a thread is preempted, so the peak depends on the machine.
    const PEAK_LIMIT: usize = 128 << 20;
    /// Once one thread is left to collect, only a last few batches of garbage may remain.
    const LASTING_LIMIT: usize = 1 << 20;
    const OPERATIONS_A_ROUND: usize = 200_000;

    if !has_the_process_to_itself() {
        return;
    }
    if !glibc_keeps_books() {
        return assert_eq!(Native::heap_in_use(), None, "an old glibc must give no figure");
    }
    let operations: usize = env::var("SOAK_OPERATIONS")
        .map_or(600_000, |it| it.parse().expect("SOAK_OPERATIONS is a count"));
    for list in listed().filter(|list| list.info.origin != Origin::Cpp) {
        let made = list.make(FRAMES, 2);
        let mut handle = made.any_handle();
        count(FRAMES).ids().for_each(|frame| handle.push(frame));
        let full = Native::heap_in_use().unwrap();
        let growth = || Native::heap_in_use().unwrap().saturating_sub(full);
        let round = |_| {
            thread::scope(|scope| {
                for _ in 0..2 {
                    scope.spawn(|| recycle(&*made, OPERATIONS_A_ROUND / 2));
                }
            });
            growth()
        };
        let peak = (0..operations.div_ceil(OPERATIONS_A_ROUND)).map(round).max().unwrap();
        recycle(&*made, operations.min(2_000_000));
        let (id, lasting) = (&list.info.id, growth());
        eprintln!("{id:28} peak growth {:6} KiB, lasting {:4} KiB", peak >> 10, lasting >> 10);
        assert!(peak < PEAK_LIMIT && lasting < LASTING_LIMIT, "{id}");
    }
}

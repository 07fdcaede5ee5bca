//! That an entry says truly whether its list batches, and that `pop_batch` keeps the contract.
//!
//! The other contract tests cover `push_batch`, and `suite/cpp/tests` the entries of the C++ lists.

use std::any::type_name;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Barrier;
use std::{fs, thread};

use super::super::factory::ListFactory;
use super::{BATCHES, ORDER};
use super::{Listed, count, listed};
use crate::free_list::counted::{Uncounted, counted_list};
use crate::free_list::{FreeList, FreeListHandle};
use crate::results::{ContenderInfo, Origin};
use crate::suite::Order;
use crate::{FrameCount, FrameId};

/// What takes a list's type, which its entry has erased.
#[derive(Clone, Copy)]
struct Typed {
    name: &'static str,
    check_pop_batch: fn(&ContenderInfo),
}

thread_local! {
    static TYPES: RefCell<BTreeMap<String, Typed>> = RefCell::default();
}

pub(in super::super) fn note_type<L: FreeList>(id: &str) {
    let typed = Typed { name: type_name::<L>(), check_pop_batch: check_pop_batch::<L> };
    TYPES.with_borrow_mut(|types| types.insert(id.to_owned(), typed));
}

fn rust_lists() -> impl Iterator<Item = (ContenderInfo, Typed)> {
    listed().filter(|list| list.info.origin != Origin::Cpp).map(|Listed { info, .. }| {
        let typed = TYPES.with_borrow(|types| types.get(&info.id).copied());
        let typed = typed.unwrap_or_else(|| panic!("make the entry of {} by `entry`", info.id));
        (info, typed)
    })
}

/// The file that defines a type of this crate.
fn source_of(type_name: &str) -> String {
    let (module, _) = type_name.rsplit_once("::").unwrap();
    let path = module.replacen("framebench", "src", 1).replace("::", "/");
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    let read = fs::read_to_string;
    read(path.with_extension("rs")).or_else(|_| read(path.join("mod.rs"))).expect(type_name)
}

/// No program can ask whether a trait's method was overridden, so this reads the list's file. Lists
/// that share a file must all batch or none.
#[test]
fn an_entry_says_that_it_batches_exactly_if_its_list_has_the_call() {
    for (info, Typed { name, .. }) in rust_lists() {
        let source = source_of(name);
        let defined =
            |start| source.lines().filter(|it| it.trim_start().starts_with(start)).count();
        let (singles, batches) = (defined("fn push("), defined("fn push_batch("));
        assert!(singles > 0, "{name} is implemented in another file than it is defined in");
        assert!(batches == 0 || batches == singles, "only some lists beside {name} batch");
        assert_eq!(info.get(BATCHES), Some(batches > 0), "{}", info.id);
    }
}

thread_local! {
    static BATCHED: Cell<usize> = const { Cell::new(0) };
}

struct OnlyBatches;

impl Uncounted for OnlyBatches {
    type Local = ();

    fn new(_: FrameCount) -> Self {
        Self
    }

    fn local(&self, _: u32) {}

    fn push(&self, (): &mut (), _: FrameId) {
        panic!("a batch was taken apart");
    }

    fn pop(&self, (): &mut ()) -> Option<FrameId> {
        None
    }

    fn push_batch(&self, (): &mut (), frames: &[FrameId]) {
        BATCHED.set(frames.len());
    }
}

counted_list! {
    struct Spy(OnlyBatches), SpyHandle;
}

#[test]
fn the_timed_batch_reaches_a_list_whole_through_the_outside_counter() {
    let list = (ListFactory::of::<Spy>().make)(count(3), 1);
    let mut handle = list.any_handle();
    handle.timed_push(&Vec::from_iter(count(3).ids()));
    assert_eq!((BATCHED.get(), handle.approx_len()), (3, 3));
}

fn check_pop_batch<L: FreeList>(info: &ContenderInfo) {
    const THREADS: usize = 4;
    let all = Vec::from_iter(count(1000).ids());
    let list = L::new(count(1000));
    let take_all = |is_in_order: bool| {
        let (mut handle, mut taken) = (list.handle(), Vec::<FrameId>::new());
        for most in [0, 1, 7, 300, 1000, 5] {
            let mut out = vec![FrameId::default(); most];
            let found = handle.pop_batch(&mut out);
            assert_eq!(found, most.min(all.len() - taken.len()), "{}", info.id);
            taken.extend(&out[..found]);
        }
        if !is_in_order {
            taken.sort();
        }
        assert!(taken == all && handle.approx_len() == 0, "{}", info.id);
    };
    list.handle().push_batch(&all);
    take_all(info.get(ORDER) == Some(Order::Fifo));

    list.handle().push_batch(&all);
    let start = Barrier::new(THREADS);
    let recycle = || {
        let (mut handle, mut out) = (list.handle(), [FrameId::default(); 300]);
        start.wait();
        for most in (0..out.len()).cycle().step_by(7).take(400) {
            let found = handle.pop_batch(&mut out[..most]);
            handle.push_batch(&out[..found]);
        }
    };
    thread::scope(|scope| (0..THREADS).for_each(|_| drop(scope.spawn(recycle))));
    take_all(false);
}

#[test]
fn batches_of_pops_lose_duplicate_and_reorder_nothing() {
    rust_lists().for_each(|(info, typed)| (typed.check_pop_batch)(&info));
}

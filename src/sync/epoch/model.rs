//! Epochs for the model checker: the promise that crossbeam makes, and nothing more.
//!
//! crossbeam frees a node only hundreds of operations after it was retired, which no model reaches.
//! Here a guard fails the test as soon as it loads a node that was retired before it was pinned.

use std::sync::{Arc, Mutex};

use super::Ref;
use crate::sync::atomic::{AtomicUsize, Ordering};

#[derive(Default)]
struct Garbage {
    /// The length of `nodes`, where loom can see it.
    count: AtomicUsize,
    /// Kept to the end, so that no address is used twice.
    nodes: Mutex<Vec<Retired>>,
}

struct Retired {
    address: usize,
    free: unsafe fn(usize),
}

impl Drop for Retired {
    fn drop(&mut self) {
        // SAFETY: the last guard is gone, and `retire` paired the function with its address.
        unsafe { (self.free)(self.address) }
    }
}

#[derive(Default)]
pub(crate) struct Collector(Arc<Garbage>);

impl Collector {
    pub(crate) fn register(&self) -> Participant {
        Participant(self.0.clone())
    }
}

pub(crate) struct Participant(Arc<Garbage>);

impl Participant {
    pub(crate) fn pin(&self) -> Guard {
        // Acquire pairs with the Release in `retire`. Adding 0 reads the latest count.
        let retired_before = self.0.count.fetch_add(0, Ordering::Acquire);
        Guard { garbage: self.0.clone(), retired_before }
    }
}

pub(crate) struct Guard {
    garbage: Arc<Garbage>,
    retired_before: usize,
}

impl Guard {
    /// # Safety
    /// As for the guard that ships.
    pub(crate) unsafe fn retire<T: Send + 'static>(&self, node: Ref<'_, T>) {
        // Release pairs with the Acquire in `pin`.
        self.garbage.count.fetch_add(1, Ordering::Release);
        assert_eq!(self.position(node), None, "a node was retired twice");
        // SAFETY: `Retired::drop` passes this node's address, once; the node comes from a box.
        let free = |address| drop(unsafe { Box::from_raw(address as *mut T) });
        self.garbage.nodes.lock().unwrap().push(Retired { address: node.node() as usize, free });
    }

    pub(super) fn check_reachable<T>(&self, node: Ref<'_, T>) {
        let freed = self.position(node).is_some_and(|position| position < self.retired_before);
        assert!(!freed, "loaded a node that may have been freed");
    }

    fn position<T>(&self, node: Ref<'_, T>) -> Option<usize> {
        let nodes = self.garbage.nodes.lock().unwrap();
        nodes.iter().position(|retired| retired.address == node.node().addr())
    }
}

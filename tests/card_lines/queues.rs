//! Pushing to and popping from whatever list a card's line makes.

use std::collections::VecDeque;
use std::time::Duration;

use concurrent_queue::ConcurrentQueue;
use crossbeam::channel;
use crossbeam::deque::Injector;
use crossbeam::queue::{ArrayQueue, SegQueue};
use framebench::FrameId;
use framebench::free_list::{FreeList, FreeListHandle};

use super::FRAMES;

/// A published list, through the calls that its user would make.
pub trait Queue {
    fn give(&self, frame: u32);
    fn take(&self) -> Option<u32>;
}

macro_rules! queues {
    ($($queue:ty: |$list:ident, $frame:ident| $push:expr, $pop:expr;)+) => {$(
        impl Queue for $queue {
            fn give(&self, $frame: u32) {
                let $list = self;
                $push;
            }

            fn take(&self) -> Option<u32> {
                let $list = self;
                $pop
            }
        }
    )+};
}

queues! {
    ArrayQueue<u32>: |list, frame| list.push(frame).unwrap(), list.pop();
    SegQueue<u32>: |list, frame| list.push(frame), list.pop();
    Injector<u32>: |list, frame| list.push(frame), list.steal().success();
    ConcurrentQueue<u32>: |list, frame| list.push(frame).unwrap(), list.pop().ok();
    (channel::Sender<u32>, channel::Receiver<u32>):
        |ends, frame| ends.0.try_send(frame).unwrap(), ends.1.try_recv().ok();
    (flume::Sender<u32>, flume::Receiver<u32>):
        |ends, frame| ends.0.try_send(frame).unwrap(), ends.1.try_recv().ok();
    std::sync::Mutex<VecDeque<u32>>:
        |list, frame| list.lock().unwrap().push_back(frame), list.lock().unwrap().pop_front();
    parking_lot::Mutex<VecDeque<u32>>:
        |list, frame| list.lock().push_back(frame), list.lock().pop_front();
    parking_lot::Mutex<Vec<u32>>: |list, frame| list.lock().push(frame), list.lock().pop();
}

/// Pushes the whole pool, for which a list must have room.
pub fn fill(list: &impl Queue) {
    (0..FRAMES).for_each(|frame| list.give(frame));
}

pub fn fill_ours(list: &impl FreeList) {
    let mut handle = list.handle();
    (0..FRAMES).for_each(|frame| handle.push(FrameId::new(frame)));
}

/// Tries again, since some lists may miss a frame while another worker pops.
pub fn popped<T>(pop: impl Fn() -> Option<T>) -> T {
    let or_wait = |_| {
        pop().or_else(|| {
            std::thread::sleep(Duration::from_millis(1));
            None
        })
    };
    (0..10_000).find_map(or_wait).expect("a full list gave no frame")
}

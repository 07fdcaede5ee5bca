//! Your own counter beside ours:
//! `cargo run --release --example own_counter -- run loop_eviction`.

use std::sync::RwLock;

use framebench::counter::{Counter, CounterHandle};
use framebench::suite::{Contender, Suite, Sweep};
use framebench::{FrameCount, FrameId};

struct Hand(RwLock<u32>, FrameCount);

impl Counter for Hand {
    type Handle<'a> = &'a Self;
    fn new(frames: FrameCount) -> Self {
        Self(RwLock::new(0), frames)
    }
    fn handle(&self) -> &Self {
        self
    }
}

impl CounterHandle for &Hand {
    fn advance(&mut self) -> FrameId {
        let mut hand = self.0.write().unwrap();
        let next = (*hand + 1) % self.1.get();
        FrameId::new(std::mem::replace(&mut hand, next))
    }
}

fn main() -> std::process::ExitCode {
    let mine = Contender::counter::<Hand>("my-hand", "One hand behind an RwLock", Sweep::Exact);
    Suite::standard().with(mine).main()
}

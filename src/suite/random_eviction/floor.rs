//! The floor: the timed loops over a source that computes nothing.

use crate::random::VictimSource;
use crate::suite::Contender;
use crate::{FrameCount, FrameId};

pub(super) fn contender() -> Contender {
    let factory = super::GeneratorFactory::of::<FirstFrame>();
    let mut floor = Contender::floor("The loop alone: always frame 0", factory);
    floor.info.workloads.push(super::RANGE);
    floor
}

struct FirstFrame;

impl VictimSource for FirstFrame {
    fn new(_seed: u64, _frames: FrameCount) -> Self {
        Self
    }

    #[inline]
    fn draw(&mut self) -> FrameId {
        FrameId::new(0)
    }
}

//! Timing a hot loop's steps one at a time, in a pass of its own: reading the clock slows it down.

use std::sync::LazyLock;
use std::time::Instant;

use super::instance::Span;
use super::timings::spin;
use super::{BusyWork, Fault, Instance, Team, Timer, Timings, Window, Worker};

impl Team {
    /// The time of every step that succeeded within the span, with `pause` between steps.
    pub(crate) fn step_times(
        &self,
        instance: &dyn Instance,
        window: Window,
        pause: BusyWork,
    ) -> Result<Timings, Fault> {
        let mut all = Timings::default();
        for timings in
            self.conduct(instance, window, |worker, span| time_steps(worker, span, pause))?
        {
            all.absorb(&timings);
        }
        Ok(all)
    }
}

fn time_steps(worker: &mut dyn Worker, span: Span, pause: BusyWork) -> Timings {
    let mut timings = Timings::default();
    let mut chain = 1;
    loop {
        let before = Instant::now();
        if before >= span.end {
            return timings;
        }
        let ops = worker.run(1);
        let took = before.elapsed();
        if ops > 0 {
            if before >= span.start {
                timings.record(took.as_nanos() as u64);
            }
            pause.run(&mut chain);
        }
    }
}

impl Timer {
    /// The timer behind [`Instant`].
    pub(crate) fn of_the_clock() -> Self {
        static TIMER: LazyLock<Timer> = LazyLock::new(|| {
            Timer::probe(|turns| {
                let before = Instant::now();
                spin(turns);
                before.elapsed().as_nanos() as f64
            })
        });
        *TIMER
    }
}

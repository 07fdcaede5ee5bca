//! Timing one call, so that the processor can move no work into the span or out of it.
//!
//! A reading waits until every earlier instruction has finished and every earlier store has reached
//! the cache, and no later instruction starts before it. The system's clock does neither, and reads
//! memory of its own, which would be cold too.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use super::Timer;
use super::timings::spin;

/// A time in the steps of the processor's counter.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ticks(u64);

impl Ticks {
    pub(crate) fn nanos(self) -> f64 {
        static NANOS_A_TICK: LazyLock<f64> = LazyLock::new(calibrate);
        self.0 as f64 * *NANOS_A_TICK
    }
}

impl std::ops::AddAssign for Ticks {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

/// Times `call` as a function of its own, so that whatever it works on is in memory.
#[inline(always)]
pub(crate) fn time_call<S: ?Sized, T>(state: &mut S, call: impl FnOnce(&mut S) -> T) -> (T, Ticks) {
    #[inline(never)]
    fn outlined<S: ?Sized, T>(state: &mut S, call: impl FnOnce(&mut S) -> T) -> T {
        // Keeps the compiler from dropping a call that does nothing, or moving it past a reading.
        // SeqCst: it pairs with nothing, and emits no instruction.
        std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
        call(state)
    }
    // Once its address has escaped, the state's fields cannot be loaded ahead of the first reading.
    let state = std::hint::black_box(state);
    let start = read();
    let value = outlined(state, call);
    // A thread that is not pinned may have moved to a CPU whose counter is behind.
    (value, Ticks(read().saturating_sub(start)))
}

#[inline(always)]
fn read() -> u64 {
    cfg_select! {
        target_arch = "x86_64" => {
            let (low, high): (u32, u32);
            // SAFETY: every x86-64 processor has these, and they write only the two registers.
            unsafe {
                std::arch::asm!(
                    "mfence", "lfence", "rdtsc", "lfence",
                    out("eax") low, out("edx") high, options(nostack, preserves_flags),
                );
            }
            u64::from(high) << 32 | u64::from(low)
        }
        target_arch = "aarch64" => {
            let ticks: u64;
            // SAFETY: every system lets a program read this counter, and the barriers write nothing.
            unsafe {
                std::arch::asm!(
                    "dsb ish", "isb", "mrs {}, cntvct_el0", "isb",
                    out(reg) ticks, options(nostack, preserves_flags),
                );
            }
            ticks
        }
        _ => {
            use std::sync::atomic::{Ordering, fence};
            static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
            // SeqCst: it pairs with nothing, and is here to wait for the stores.
            fence(Ordering::SeqCst);
            ORIGIN.elapsed().as_nanos() as u64
        }
    }
}

fn calibrate() -> f64 {
    // Of several tries to read both at once, the one that nothing interrupted.
    let both = || {
        let tries = (0..9).map(|_| (Instant::now(), read(), Instant::now()));
        let best = tries.min_by_key(|&(before, _, after)| after - before);
        best.map(|(moment, ticks, _)| (moment, ticks)).expect("there were tries")
    };
    let (began, first) = both();
    while began.elapsed() < Duration::from_millis(10) {}
    let (ended, last) = both();
    (ended - began).as_nanos() as f64 / last.saturating_sub(first).max(1) as f64
}

impl Timer {
    /// The timer behind [`time_call`].
    pub(crate) fn of_the_stopwatch() -> Self {
        static TIMER: LazyLock<Timer> =
            LazyLock::new(|| Timer::probe(|turns| time_call(&mut (), |()| spin(turns)).1.nanos()));
        *TIMER
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_call_takes_what_the_systems_clock_says_from_inside_and_outside() {
        let outside = Instant::now();
        let (inside, ticks) = time_call(&mut (), |()| {
            let began = Instant::now();
            std::thread::sleep(Duration::from_millis(20));
            began.elapsed()
        });
        let (inside, outside) = (inside.as_nanos() as f64, outside.elapsed().as_nanos() as f64);
        assert!((0.95 * inside..1.05 * outside).contains(&ticks.nanos()), "{}", ticks.nanos());
    }
}

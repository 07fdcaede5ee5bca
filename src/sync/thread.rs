//! Which thread is running.

#[cfg(framebench_loom)]
use loom::thread_local;

/// A number that is not 0, and that no other living thread has. It costs less than std's `ThreadId`.
#[inline]
pub(crate) fn this_thread() -> usize {
    cfg_select! {
        framebench_loom => { thread_local!(static MARK: Box<u8> = Box::new(0)); }
        _ => { thread_local!(static MARK: u8 = const { 0 }); }
    }
    MARK.with(|mark: &_| std::ptr::from_ref::<u8>(mark).addr())
}

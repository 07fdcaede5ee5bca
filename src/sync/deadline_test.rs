//! Turns a test's hang into a failure.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// Far beyond what any such test takes, even on a machine that is overloaded.
const DEADLINE: Duration = Duration::from_secs(120);

pub(crate) fn within_deadline<R: Send + 'static>(test: impl FnOnce() -> R + Send + 'static) -> R {
    let (running, ended) = channel::<()>();
    let thread = std::thread::spawn(move || {
        let _running = running;
        test()
    });
    assert_eq!(ended.recv_timeout(DEADLINE), Err(RecvTimeoutError::Disconnected), "the test hung");
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

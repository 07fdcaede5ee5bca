//! Owning C++ objects, and hearing of C++ exceptions.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::NonNull;

/// The address of a C++ object.
pub(super) type Object = *mut c_void;

unsafe extern "C" {
    safe fn framebench_take_failure() -> *const c_char;
}

/// Passes on the result of the foreign call just made on this thread.
///
/// # Panics
/// If that call caught an exception. The team reports the contender as failed, with its message.
pub(super) fn checked<T>(result: T) -> T {
    let failure = framebench_take_failure();
    if !failure.is_null() {
        // SAFETY: the message is a C string in a buffer that only this thread's next failure overwrites.
        let message = unsafe { CStr::from_ptr(failure) }.to_string_lossy();
        panic!("C++ threw an exception: {message}");
    }
    result
}

/// A C++ object on the heap. Neither `Send` nor `Sync`, so a handle stays on its thread.
pub(super) struct Owned {
    object: NonNull<c_void>,
    delete: unsafe extern "C" fn(Object),
}

impl Owned {
    /// # Safety
    /// `made` must be what the last foreign call on this thread gave: null if it failed, else a new
    /// object of the type that `delete` deletes.
    pub(super) unsafe fn new(made: Object, delete: unsafe extern "C" fn(Object)) -> Self {
        let object = NonNull::new(checked(made)).expect("a driver gives null only after a failure");
        Self { object, delete }
    }

    pub(super) fn get(&self) -> Object {
        self.object.as_ptr()
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        // SAFETY: the object is ours alone, and of the type that `delete` takes.
        unsafe { (self.delete)(self.get()) }
    }
}

/// A C++ list or counter, which all threads share.
pub(super) struct Shared(pub Owned);

// SAFETY: lists and counters are tied to no thread: any may delete them.
unsafe impl Send for Shared {}
// SAFETY: a shared one only makes handles, which the drivers allow on many threads at once.
unsafe impl Sync for Shared {}

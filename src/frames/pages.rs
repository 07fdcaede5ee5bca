//! The pages alone, in one mapping. Whoever owns them supplies the locks.

use std::marker::PhantomData;
use std::{io, slice};

use super::error::FramesError;
use super::form::{Atomic, Form, Plain};
use crate::latch::plain_words;
use crate::os::mapping::Mapping;
use crate::sync::atomic::AtomicU64;
use crate::{FrameCount, FrameId};

/// No two pages share a cache line.
const LINE: usize = 64;

/// Zeroed pages, whose memory the system supplies when it is first touched. Every method panics if
/// there is no such frame.
pub(crate) struct Pages<F> {
    memory: Mapping,
    count: FrameCount,
    page_bytes: usize,
    /// The words that cover a page. They fit in `stride`.
    page_words: usize,
    stride: usize,
    /// Loom sees no access to mapped memory. These stand in for a plain page, and are an atomic one.
    #[cfg(framebench_loom)]
    model: Vec<(crate::sync::UnsafeCell<()>, Box<[AtomicU64]>)>,
    form: PhantomData<F>,
}

// SAFETY: the cells hold nothing.
#[cfg(framebench_loom)]
unsafe impl<F> Sync for Pages<F> {}

impl<F: Form> Pages<F> {
    pub(crate) fn new(count: FrameCount, page_bytes: usize) -> Result<Self, FramesError> {
        if page_bytes == 0 {
            return Err(FramesError::EmptyPage);
        }
        let no_memory = |cause| FramesError::NoMemory { count, page_bytes, cause };
        let too_large = || no_memory(io::Error::other("they exceed the address space"));
        let stride = page_bytes.checked_next_multiple_of(LINE).ok_or_else(too_large)?;
        let bytes = stride.checked_mul(count.as_usize()).filter(|&it| it <= isize::MAX as usize);
        let page_words = page_bytes.div_ceil(size_of::<u64>());
        Ok(Self {
            memory: Mapping::new(bytes.ok_or_else(too_large)?).map_err(no_memory)?,
            count,
            page_bytes,
            page_words,
            stride,
            #[cfg(framebench_loom)]
            model: Vec::from_iter(count.ids().map(|_| {
                let words = (0..page_words).map(|_| AtomicU64::new(0)).collect();
                (crate::sync::UnsafeCell::new(()), words)
            })),
            form: PhantomData,
        })
    }

    #[inline(always)]
    pub(crate) fn count(&self) -> FrameCount {
        self.count
    }

    #[inline(always)]
    pub(crate) fn page_bytes(&self) -> usize {
        self.page_bytes
    }

    /// Valid for `page_words` aligned and initialised words, as long as `self` lives.
    #[inline(always)]
    pub(super) fn start(&self, id: FrameId) -> *mut u64 {
        if !self.count.contains(id) {
            no_such_frame(id, self.count);
        }
        self.memory.start().wrapping_add(id.index() * self.stride).cast()
    }

    #[inline(always)]
    fn as_atomics(&self, id: FrameId) -> &[AtomicU64] {
        cfg_select! {
            framebench_loom => &self.model[id.index()].1,
            // SAFETY: see `start`. Only the atomic form calls this, and it lends no `&mut`.
            _ => unsafe { slice::from_raw_parts(self.start(id).cast(), self.page_words) },
        }
    }

    /// # Safety
    /// The caller holds a lock that keeps the page's writers out while the result is in use.
    #[inline(always)]
    pub(crate) unsafe fn words(&self, id: FrameId) -> &[u64] {
        if F::IS_ATOMIC {
            // SAFETY: the caller's lock orders every store.
            return unsafe { plain_words(self.as_atomics(id)) };
        }
        #[cfg(framebench_loom)]
        self.model[id.index()].0.with(|_| ());
        // SAFETY: see `start`. The caller's lock keeps writers out.
        unsafe { slice::from_raw_parts(self.start(id), self.page_words) }
    }

    /// # Safety
    /// As for [`words`](Self::words).
    #[inline(always)]
    pub(crate) unsafe fn bytes(&self, id: FrameId) -> &[u8] {
        // SAFETY: the caller's promise is the same, and the words cover `page_bytes`.
        unsafe { slice::from_raw_parts(self.words(id).as_ptr().cast(), self.page_bytes) }
    }
}

#[expect(clippy::mut_from_ref, reason = "the caller's lock makes the borrow unique")]
impl Pages<Plain> {
    /// # Safety
    /// The caller holds a lock that keeps all others off the page while the result is in use.
    #[inline(always)]
    pub(crate) unsafe fn words_mut(&self, id: FrameId) -> &mut [u64] {
        #[cfg(framebench_loom)]
        self.model[id.index()].0.with_mut(|_| ());
        // SAFETY: see `start`. The caller's lock makes this the only reference.
        unsafe { slice::from_raw_parts_mut(self.start(id), self.page_words) }
    }

    /// # Safety
    /// As for [`words_mut`](Self::words_mut).
    #[inline(always)]
    pub(crate) unsafe fn bytes_mut(&self, id: FrameId) -> &mut [u8] {
        // SAFETY: the caller's promise is the same, and the words cover `page_bytes`.
        unsafe {
            slice::from_raw_parts_mut(self.words_mut(id).as_mut_ptr().cast(), self.page_bytes)
        }
    }
}

impl Pages<Atomic> {
    /// Anybody may load these. To store takes the lock that [`words`](Self::words) asks for.
    #[inline(always)]
    pub(super) fn atomics(&self, id: FrameId) -> &[AtomicU64] {
        self.as_atomics(id)
    }
}

#[cold]
#[inline(never)]
pub(super) fn no_such_frame(id: FrameId, count: FrameCount) -> ! {
    panic!("there is no frame {id} in a pool of {count} frames")
}

//! A page under its latch.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::form::{Atomic, Form, Plain};
use super::pages::Pages;
use super::store;
use crate::FrameId;
use crate::latch::{ExclusiveGuard, SharedGuard};

/// `Sync` and not `Send`.
type NotSend = PhantomData<std::sync::MutexGuard<'static, ()>>;

/// One frame. It holds no reference to the page's bytes, which would outlive the latch in a
/// function that drops the guard.
pub(super) struct Place<'a, H, F> {
    pub pages: &'a Pages<F>,
    pub id: FrameId,
    pub header: &'a H,
}

/// A page as `&[u8]`. It keeps writers and the evictor out until it is dropped.
///
/// The guard is not `Send`, so a task that holds it across an `.await` cannot be spawned on a
/// runtime with several threads.
///
/// ```compile_fail,E0277
/// fn send(_: impl Send) {}
/// fn hold(frames: &framebench::frames::PlainFrames) {
///     send(frames.shared(framebench::FrameId::new(0)));
/// }
/// ```
#[must_use]
pub struct SharedPage<'a, H = (), F = Plain> {
    place: Place<'a, H, F>,
    _latch: SharedGuard<'a>,
    not_send: NotSend,
}

/// A page to change. It keeps all others out until it is dropped, and fails every optimistic read
/// that overlaps it. Like a [`SharedPage`], it is not `Send`.
///
/// ```compile_fail,E0277
/// fn send(_: impl Send) {}
/// fn hold(frames: &framebench::frames::PlainFrames) {
///     send(frames.exclusive(framebench::FrameId::new(0)));
/// }
/// ```
///
/// Only the plain form lends a `&mut [u8]`.
///
/// ```compile_fail,E0594
/// fn change(frames: &framebench::frames::OptimisticFrames) {
///     frames.exclusive(framebench::FrameId::new(0))[0] = 1;
/// }
/// ```
#[must_use]
pub struct ExclusivePage<'a, H = (), F = Plain> {
    place: Place<'a, H, F>,
    latch: ExclusiveGuard<'a>,
    not_send: NotSend,
}

impl<'a, H, F> SharedPage<'a, H, F> {
    /// `latch` is that of `place`.
    #[inline]
    pub(super) fn new(place: Place<'a, H, F>, latch: SharedGuard<'a>) -> Self {
        Self { place, _latch: latch, not_send: PhantomData }
    }
}

impl<'a, H, F> ExclusivePage<'a, H, F> {
    /// `latch` is that of `place`.
    #[inline]
    pub(super) fn new(place: Place<'a, H, F>, latch: ExclusiveGuard<'a>) -> Self {
        Self { place, latch, not_send: PhantomData }
    }

    /// Lets other readers in, and no writer between.
    #[inline]
    pub fn downgrade(self) -> SharedPage<'a, H, F> {
        SharedPage::new(self.place, self.latch.downgrade())
    }
}

macro_rules! guard {
    ($guard:ident) => {
        impl<'a, H, F> $guard<'a, H, F> {
            /// The frame's id.
            #[inline]
            pub fn id(&self) -> FrameId {
                self.place.id
            }

            /// The frame's header.
            #[inline]
            pub fn header(&self) -> &'a H {
                self.place.header
            }
        }

        impl<H, F: Form> Deref for $guard<'_, H, F> {
            type Target = [u8];

            #[inline]
            fn deref(&self) -> &[u8] {
                // SAFETY: the latch keeps other writers out, and this guard writes only through
                // `&mut self`. Optimistic readers only load.
                unsafe { self.place.pages.bytes(self.place.id) }
            }
        }

        impl<H, F> fmt::Debug for $guard<'_, H, F> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($guard)).field("id", &self.id()).finish_non_exhaustive()
            }
        }
    };
}

guard!(SharedPage);
guard!(ExclusivePage);

impl<H> DerefMut for ExclusivePage<'_, H, Plain> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: the latch keeps all other guards out, and this form has no other readers.
        unsafe { self.place.pages.bytes_mut(self.place.id) }
    }
}

impl<H> ExclusivePage<'_, H, Atomic> {
    /// Copies `bytes` into the page at any offset. For an integer, pass its `to_le_bytes()`.
    ///
    /// # Panics
    /// If the bytes reach past the end of the page.
    #[inline]
    pub fn put(&mut self, offset: usize, bytes: &[u8]) {
        let (length, size) = (bytes.len(), self.place.pages.page_bytes());
        assert!(
            offset <= size && length <= size - offset,
            "{length} bytes at offset {offset} do not fit in a page of {size} bytes"
        );
        store::put(self.place.pages.atomics(self.place.id), offset, bytes);
    }

    /// Replaces the whole page with what `read` puts into a buffer of the page's size.
    ///
    /// A read from storage stores no atomic words, so it cannot go straight into a page that others
    /// may be loading. The price is one copy. Each thread keeps one buffer, which is aligned for
    /// direct I/O and still holds an earlier page, so `read` must fill all of it.
    ///
    /// # Errors
    /// Those of `read`. The page is then unchanged.
    pub fn load<E>(&mut self, read: impl FnOnce(&mut [u8]) -> Result<(), E>) -> Result<(), E> {
        store::with_buffer(self.place.pages.page_bytes(), |buffer| {
            read(buffer).map(|()| self.put(0, buffer))
        })
    }
}

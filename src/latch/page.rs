//! A page's words, as a latch lends them.
//!
//! A latch names the variant in inlined code, so the compiler drops the other, and is free to
//! vectorise a loop over plain words. Atomic words are Relaxed: the latch orders them.

use crate::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A page to read.
#[derive(Clone, Copy, Debug)]
pub enum PageRef<'a> {
    /// No writer can be at work.
    Plain(&'a [u64]),
    /// A writer may be at work.
    Atomic(ReadOnly<'a>),
}

/// Atomic words that cannot be stored to. A reader that could store would race with one that was
/// lent the same page as plain memory.
///
/// ```compile_fail
/// use framebench::latch::{Hybrid, Latch, PageRef};
/// Hybrid::new(vec![0].into()).read(|page| {
///     if let PageRef::Atomic(words) = page {
///         words.0[0].store(1, std::sync::atomic::Ordering::Relaxed);
///     }
/// });
/// ```
#[derive(Clone, Copy, Debug)]
pub struct ReadOnly<'a>(&'a [AtomicU64]);

impl<'a> From<&'a [AtomicU64]> for PageRef<'a> {
    #[inline(always)]
    fn from(words: &'a [AtomicU64]) -> Self {
        Self::Atomic(ReadOnly(words))
    }
}

impl PageRef<'_> {
    /// How many words the page has.
    #[inline(always)]
    pub fn words(self) -> usize {
        match self {
            Self::Plain(words) => words.len(),
            Self::Atomic(ReadOnly(words)) => words.len(),
        }
    }

    /// The word at `index`. Panics if the page has none.
    #[inline(always)]
    pub fn get(self, index: usize) -> u64 {
        match self {
            Self::Plain(words) => words[index],
            Self::Atomic(ReadOnly(words)) => words[index].load(Relaxed),
        }
    }

    /// Folds all the words, in order.
    #[inline(always)]
    pub fn fold<T>(self, first: T, step: impl FnMut(T, u64) -> T) -> T {
        match self {
            Self::Plain(words) => words.iter().copied().fold(first, step),
            Self::Atomic(ReadOnly(words)) => {
                words.iter().map(|word| word.load(Relaxed)).fold(first, step)
            }
        }
    }

    /// A copy of the words.
    #[inline]
    pub fn to_vec(self) -> Vec<u64> {
        match self {
            Self::Plain(words) => words.to_vec(),
            Self::Atomic(ReadOnly(words)) => words.iter().map(|word| word.load(Relaxed)).collect(),
        }
    }
}

/// A page to change. No other writer is at work.
#[derive(Debug)]
pub enum PageMut<'a> {
    /// No reader can be at work.
    Plain(&'a mut [u64]),
    /// An optimistic reader may be at work.
    Atomic(&'a [AtomicU64]),
}

impl PageMut<'_> {
    /// The page, to read.
    #[inline(always)]
    pub fn as_ref(&self) -> PageRef<'_> {
        match self {
            Self::Plain(words) => PageRef::Plain(words),
            Self::Atomic(words) => PageRef::from(*words),
        }
    }

    /// The word at `index`. Panics if the page has none.
    #[inline(always)]
    pub fn get(&self, index: usize) -> u64 {
        self.as_ref().get(index)
    }

    /// Changes the word at `index`. Panics if the page has none.
    #[inline(always)]
    pub fn set(&mut self, index: usize, value: u64) {
        match self {
            Self::Plain(words) => words[index] = value,
            Self::Atomic(words) => words[index].store(value, Relaxed),
        }
    }

    /// Changes every word, as a load from storage does. Panics unless the lengths are equal.
    #[inline]
    pub fn copy_from(&mut self, source: &[u64]) {
        match self {
            Self::Plain(words) => words.copy_from_slice(source),
            Self::Atomic(words) => {
                assert_eq!(words.len(), source.len(), "the pages differ in length");
                words.iter().zip(source).for_each(|(word, &value)| word.store(value, Relaxed));
            }
        }
    }
}

/// A page's words as atomics.
pub(crate) fn atomic_words(page: Box<[u64]>) -> Box<[AtomicU64]> {
    page.into_iter().map(AtomicU64::new).collect()
}

/// A page's words as plain memory.
///
/// # Safety
/// Every store to them happens before this call, or after the last use of the result.
#[inline(always)]
pub(crate) unsafe fn plain_words(words: &[AtomicU64]) -> &[u64] {
    cfg_select! {
        // SAFETY: as below, which loom checks. Its atomics are no plain words, so a copy is leaked.
        framebench_loom => Vec::leak(words.iter().map(|it| unsafe { it.unsync_load() }).collect()),
        // SAFETY: an `AtomicU64` is laid out as a `u64`, and plain loads race only with stores.
        _ => unsafe { &*(std::ptr::from_ref(words) as *const [u64]) },
    }
}

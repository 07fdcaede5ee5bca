//! Keeping results alive without paying for it.

use crate::FrameId;

/// Makes the compiler put `frame` in a general register, at the cost of no instruction.
///
/// It can then neither drop nor vectorise the loop around it. `black_box` would do that too, but
/// adds a store and forces the contender's state out of registers.
#[inline(always)]
pub(crate) fn consume(frame: FrameId) {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: the template is only a comment.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        std::arch::asm!("/* {:e} */", in(reg) frame.get(), options(nomem, nostack, preserves_flags));
        #[cfg(target_arch = "aarch64")]
        std::arch::asm!("/* {:w} */", in(reg) frame.get(), options(nomem, nostack, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    std::hint::black_box(frame);
}

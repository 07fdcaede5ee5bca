//! What lets one engine serve both 32-bit and 64-bit words.

use std::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

use super::Output;

pub(super) trait Word:
    Output
    + Eq
    + Into<u64>
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const BITS: u32;

    /// As many of the low bits of `value` as fit.
    fn low(value: u64) -> Self;
    fn wrapping_add(self, other: Self) -> Self;
    fn wrapping_neg(self) -> Self;
    fn rotate_left(self, bits: u32) -> Self;
    /// The high and the low half of the product.
    fn multiply(self, other: Self) -> (Self, Self);
}

macro_rules! word {
    ($word:ty, $double:ty) => {
        impl Word for $word {
            const BITS: u32 = <$word>::BITS;

            #[inline(always)]
            fn low(value: u64) -> Self {
                value as _
            }

            #[inline(always)]
            fn wrapping_add(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn wrapping_neg(self) -> Self {
                self.wrapping_neg()
            }

            #[inline(always)]
            fn rotate_left(self, bits: u32) -> Self {
                self.rotate_left(bits)
            }

            #[inline(always)]
            fn multiply(self, other: Self) -> (Self, Self) {
                let product = <$double>::from(self) * <$double>::from(other);
                ((product >> Self::BITS) as Self, product as Self)
            }
        }
    };
}

word!(u32, u64);
word!(u64, u128);

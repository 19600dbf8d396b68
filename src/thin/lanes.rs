//! 256 pixels as one value, which the compiler keeps in a vector register.

use std::ops::{BitAnd, BitOr, BitXor, Not};

/// The words in a block.
pub(super) const LANES: usize = 4;

pub(super) type Block = [u64; LANES];

#[derive(Debug, Clone, Copy)]
pub(super) struct Lanes(pub(super) Block);

impl Lanes {
    #[inline(always)]
    pub(super) fn all(ink: bool) -> Self {
        Self([if ink { u64::MAX } else { 0 }; LANES])
    }

    /// Every pixel's west neighbour, given the word `before` each.
    #[inline(always)]
    pub(super) fn west_neighbours(self, before: Self) -> Self {
        self.zip(before, |own, before| own << 1 | before >> 63)
    }

    /// Every pixel's east neighbour, given the word `after` each.
    #[inline(always)]
    pub(super) fn east_neighbours(self, after: Self) -> Self {
        self.zip(after, |own, after| own >> 1 | after << 63)
    }

    #[inline(always)]
    pub(super) fn any(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) != 0
    }

    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|lane| combine(self.0[lane], other.0[lane])))
    }
}

macro_rules! lanewise {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, u64::$method)
            }
        }
    )*};
}
lanewise!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Lanes {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self([u64::MAX; LANES])
    }
}

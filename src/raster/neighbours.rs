//! The 8-bit code of a pixel's 3x3 neighbourhood, which indexes every look-up table.

/// The eight neighbours in raster order, so that three rows of bits give a code by shifts alone.
pub(crate) const NW: u8 = 1;
pub(crate) const N: u8 = 1 << 1;
pub(crate) const NE: u8 = 1 << 2;
pub(crate) const W: u8 = 1 << 3;
pub(crate) const E: u8 = 1 << 4;
pub(crate) const SW: u8 = 1 << 5;
pub(crate) const S: u8 = 1 << 6;
pub(crate) const SE: u8 = 1 << 7;

/// The code of the pixel at bit 1 of `middle`: each argument holds x - 1, x and x + 1 in its lowest bits.
#[inline]
pub(crate) fn code(above: u64, middle: u64, below: u64) -> u8 {
    (above & 7 | (middle & 1) << 3 | (middle & 4) << 2 | (below & 7) << 5) as u8
}

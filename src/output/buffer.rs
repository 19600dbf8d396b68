//! Buffered output with cheap decimal numbers.

use std::io::{self, Write};

/// Bytes gathered before they are handed on.
const BUFFER_BYTES: usize = 64 << 10;
/// Coordinates are printed to this share of a pixel or finer: far below what a scan can tell.
const RESOLUTION_PX: f64 = 1e-3;

/// So many digits fit a word, a byte for each.
const WORD_DIGITS: usize = 8;
const WORD: u64 = 100_000_000;

/// A number of decimal places.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Decimals {
    places: usize,
    /// Ten to the power of `places`.
    factor: f64,
}

impl Default for Decimals {
    fn default() -> Self {
        Self::new(6)
    }
}

impl Decimals {
    /// The most places for which the factor is exact.
    const MOST: usize = 22;

    pub(super) const fn new(places: usize) -> Self {
        let mut decimals = Self { places: 0, factor: 1.0 };
        while decimals.places < places && decimals.places < Self::MOST {
            decimals = Self { places: decimals.places + 1, factor: decimals.factor * 10.0 };
        }
        decimals
    }

    /// Enough for quantities of which one pixel has `size`.
    pub(super) fn for_pixel(size: f64) -> Self {
        let enough = (0..Self::MOST).map(Self::new).find(|decimals| decimals.factor * size * RESOLUTION_PX >= 1.0);
        enough.unwrap_or(Self::new(Self::MOST))
    }

    pub(super) const fn more(self, places: usize) -> Self {
        Self::new(self.places + places)
    }

    /// The value that a reader gets back.
    pub(super) fn round(self, value: f64) -> f64 {
        (self.steps(value) / self.factor).copysign(value)
    }

    /// The size of `value` in units of the last place, rounded.
    fn steps(self, value: f64) -> f64 {
        (value.abs() * self.factor + 0.5).floor()
    }
}

/// Appends `value` without an exponent and without trailing zeros, but always with a decimal point, which marks a real
/// number in IGES and GeoJSON.
pub(super) fn push_real(bytes: &mut Vec<u8>, value: f64, decimals: Decimals) {
    /// Up to here an `f64` holds every whole number.
    const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
    let scaled = value.abs() * decimals.factor + 0.5;
    if scaled >= EXACT {
        // Writing to a vector cannot fail.
        let _ = if value.fract() == 0.0 { write!(bytes, "{value:.1}") } else { write!(bytes, "{value}") };
        return;
    }
    let steps = scaled as i64 as u64;
    if value < 0.0 && steps > 0 {
        bytes.push(b'-');
    }
    // In a buffer of fixed size, since a copy of a length that is not known in advance takes a call.
    let mut digits = [b'0'; 6 * WORD_DIGITS];
    let (high, low) = (steps / WORD, steps % WORD);
    let [high, low] = [if high == 0 { 0 } else { eight_digits(high) }, eight_digits(low)];
    let all = u128::from(low) << 64 | u128::from(high);
    let (start, end) = (WORD_DIGITS, 3 * WORD_DIGITS);
    digits[start..end].copy_from_slice(&(all | u128::from_le_bytes([b'0'; 16])).to_le_bytes());
    let point = end - decimals.places;
    let first = (start + all.trailing_zeros() as usize / 8).min(point - 1);
    let last = if all == 0 { 0 } else { end - all.leading_zeros() as usize / 8 }.max(point + 1);
    let length = bytes.len() + point - first;
    bytes.extend_from_slice(&digits[first..first + 2 * WORD_DIGITS]);
    bytes.truncate(length);
    bytes.push(b'.');
    bytes.extend_from_slice(&digits[point..point + 3 * WORD_DIGITS]);
    bytes.truncate(length + 1 + last - point);
}

pub(super) fn push_integer(bytes: &mut Vec<u8>, value: u64) {
    let (high, digits) = (value / WORD, eight_digits(value % WORD));
    let mut zeros = 0;
    if high > 0 {
        push_integer(bytes, high);
    } else {
        zeros = (digits.trailing_zeros() as usize / 8).min(WORD_DIGITS - 1);
    }
    let end = bytes.len() + WORD_DIGITS - zeros;
    bytes.extend_from_slice(&((digits | u64::from_le_bytes([b'0'; 8])) >> (8 * zeros)).to_le_bytes());
    bytes.truncate(end);
}

/// The digits of a value below [`WORD`], a byte for each, the first in the lowest.
#[inline]
fn eight_digits(value: u64) -> u64 {
    // Halved three times, into lanes of four, two and one digit. The factors divide by 100 and by 10.
    let fours = (value / 10_000) | (value % 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x7F_0000_007F;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (twos * 103) >> 10 & 0xF_000F_000F_000F;
    tens | (twos - 10 * tens) << 8
}

/// Gathers bytes for a writer. Adding cannot fail: the first error is kept for [`Buffer::check`].
pub(super) struct Buffer<W> {
    bytes: Vec<u8>,
    out: W,
    error: Option<io::Error>,
}

impl<W: Write> Buffer<W> {
    pub(super) fn new(out: W) -> Self {
        Self { bytes: Vec::with_capacity(2 * BUFFER_BYTES), out, error: None }
    }

    #[inline]
    pub(super) fn raw(&mut self, bytes: &[u8]) -> &mut Self {
        if self.bytes.len() >= BUFFER_BYTES {
            self.hand_on();
        }
        self.bytes.extend_from_slice(bytes);
        self
    }

    #[inline]
    pub(super) fn text(&mut self, text: &str) -> &mut Self {
        self.raw(text.as_bytes())
    }

    pub(super) fn real(&mut self, value: f64, decimals: Decimals) -> &mut Self {
        push_real(&mut self.bytes, value, decimals);
        self
    }

    pub(super) fn integer(&mut self, value: u64) -> &mut Self {
        push_integer(&mut self.bytes, value);
        self
    }

    /// Reports a failure to write since the last check.
    pub(super) fn check(&mut self) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }

    /// Hands everything on, and returns the writer.
    pub(super) fn flush(&mut self) -> io::Result<&mut W> {
        self.hand_on();
        self.check()?;
        self.out.flush()?;
        Ok(&mut self.out)
    }

    #[cold]
    fn hand_on(&mut self) {
        if self.error.is_none() {
            self.error = self.out.write_all(&self.bytes).err();
        }
        self.bytes.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_those_of_the_standard_library() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let (whole, places) = (random.u64(..) >> random.u32(..64), random.usize(..=Decimals::MOST));
            let real = -((whole % 1_000_000_000_000) as f64) / Decimals::new(places).factor;
            let mut bytes = vec![];
            push_integer(&mut bytes, whole);
            bytes.push(b' ');
            push_real(&mut bytes, real, Decimals::new(places));
            let real = if real.fract() == 0.0 { format!("{:.1}", real + 0.0) } else { real.to_string() };
            assert_eq!(String::from_utf8(bytes).unwrap(), format!("{whole} {real}"));
        }
    }
}

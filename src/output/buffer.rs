//! Buffered output with cheap decimal numbers.

use std::io::{self, Write};

/// Bytes gathered before they are handed on.
const BUFFER_BYTES: usize = 64 << 10;
/// Coordinates are printed to this share of a pixel or finer: far below what a scan can tell.
const RESOLUTION_PX: f64 = 1e-3;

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
    let scaled: f64 = value.abs() * decimals.factor + 0.5;
    if scaled >= EXACT {
        // Writing to a vector cannot fail.
        let _ = if value.fract() == 0.0 { write!(bytes, "{value:.1}") } else { write!(bytes, "{value}") };
        return;
    }
    let steps: u64 = scaled as u64;
    if value < 0.0 && steps > 0 {
        bytes.push(b'-');
    }
    let (digits, first) = digits(steps);
    let point: usize = digits.len() - decimals.places;
    let end: usize = digits[point..].iter().rposition(|&digit| digit != b'0').map_or(point, |last| point + last + 1);
    bytes.extend_from_slice(&digits[first.min(point - 1)..point]);
    bytes.push(b'.');
    bytes.extend_from_slice(if end == point { b"0" } else { &digits[point..end] });
}

pub(super) fn push_integer(bytes: &mut Vec<u8>, value: u64) {
    let (digits, first) = digits(value);
    bytes.extend_from_slice(&digits[first.min(digits.len() - 1)..]);
}

/// The digits, padded with zeros in front, and the index of the first that is not padding.
fn digits(mut value: u64) -> ([u8; Decimals::MOST + 2], usize) {
    let mut digits = [b'0'; Decimals::MOST + 2];
    let mut first: usize = digits.len();
    while value > 0 {
        let pair: u8 = (value % 100) as u8;
        value /= 100;
        first -= 2;
        digits[first..first + 2].copy_from_slice(&[b'0' + pair / 10, b'0' + pair % 10]);
    }
    (digits, first + usize::from(digits.get(first) == Some(&b'0')))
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

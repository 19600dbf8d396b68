//! DXF's pairs of a group code and a value, and its handles.

use std::io::Write;

use super::Version;
use crate::geometry::Point;
use crate::output::buffer::{Buffer, Decimals};

/// Names an object. 0 stands for none.
pub(super) type Handle = u64;

/// Above every handle in use, since the header is written before their number is known.
pub(super) const HANDLE_SEED: Handle = 0x4000_0000;

pub(super) struct Groups<W> {
    pub(super) out: Buffer<W>,
    pub(super) version: Version,
    /// The precision of coordinates.
    pub(super) decimals: Decimals,
    last_handle: Handle,
}

impl<W: Write> Groups<W> {
    pub(super) fn new(out: W, version: Version) -> Self {
        Self { out: Buffer::new(out), version, decimals: Decimals::default(), last_handle: 0 }
    }

    /// Starts a line for the value. Codes have up to three digits, and are aligned to the right.
    #[inline(always)]
    fn code(&mut self, code: u16) -> &mut Buffer<W> {
        let digit = |unit: u16| if code >= unit || unit == 1 { b'0' + (code / unit % 10) as u8 } else { b' ' };
        self.out.raw(&[digit(100), digit(10), digit(1), b'\n'])
    }

    #[inline]
    pub(super) fn text(&mut self, code: u16, text: &str) -> &mut Self {
        self.code(code).text(text).text("\n");
        self
    }

    pub(super) fn bytes(&mut self, code: u16, bytes: &[u8]) -> &mut Self {
        self.code(code).raw(bytes).text("\n");
        self
    }

    #[inline]
    pub(super) fn integer(&mut self, code: u16, value: u64) -> &mut Self {
        self.code(code).integer(value).text("\n");
        self
    }

    #[inline]
    pub(super) fn real(&mut self, code: u16, value: f64, decimals: Decimals) -> &mut Self {
        self.code(code).real(value, decimals).text("\n");
        self
    }

    #[inline]
    pub(super) fn point(&mut self, code: u16, at: Point) -> &mut Self {
        let decimals = self.decimals;
        self.real(code, at.x, decimals).real(code + 10, at.y, decimals)
    }

    pub(super) fn handle(&mut self, code: u16, handle: Handle) -> &mut Self {
        let mut digits = [b'\n'; 17];
        let count = (handle | 1).ilog2() as usize / 4 + 1;
        for (place, digit) in digits[..count].iter_mut().rev().enumerate() {
            *digit = b"0123456789ABCDEF"[(handle >> (4 * place)) as usize & 15];
        }
        self.code(code).raw(&digits[..=count]);
        self
    }

    pub(super) fn new_handle(&mut self) -> Handle {
        self.last_handle += 1;
        self.last_handle
    }

    /// Starts an object, and returns its handle. R12 does without handles.
    pub(super) fn object(&mut self, kind: &str, owner: Handle) -> Handle {
        let handle = self.new_handle();
        self.text(0, kind);
        if self.version == Version::R2000 {
            self.handle(if kind == "DIMSTYLE" { 105 } else { 5 }, handle).handle(330, owner);
        }
        handle
    }

    /// A subclass marker, which R12 does without.
    #[inline]
    pub(super) fn subclass(&mut self, name: &str) -> &mut Self {
        if self.version == Version::R2000 { self.text(100, name) } else { self }
    }
}

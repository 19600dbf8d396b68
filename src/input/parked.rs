//! A decoded picture that waits, on disk if it is large, to be laid under or over another.

use std::io;
use std::ops::Range;

use crate::error::Result;
use crate::raster::bits;
use crate::raster::scanline::{Scanline, ScanlineSink};
use crate::spool::Spool;

#[derive(Debug)]
pub(super) struct Parked {
    width: u32,
    /// Bytes in a pixel: 1, 3 or 4, or 0 where a pixel is a bit. Set by the first row that is not blank.
    depth: Option<usize>,
    /// The blank rows before that one, which are not stored.
    first_row: u32,
    rows: Spool,
    words: Vec<u64>,
}

impl Parked {
    pub(super) fn new(width: u32) -> Self {
        Self { width, depth: None, first_row: 0, rows: Spool::default(), words: Vec::new() }
    }

    /// Bytes in a pixel as it is read back.
    pub(super) fn channels(&self) -> usize {
        self.depth.unwrap_or(1).max(1)
    }

    #[cfg(feature = "pdf")]
    pub(super) fn is_bilevel(&self) -> bool {
        self.depth == Some(0)
    }

    fn row_bytes(&self) -> usize {
        match self.depth {
            Some(0) => 8 * bits::words_for(self.width),
            _ => self.width as usize * self.channels(),
        }
    }

    /// Appends part of a row to `pixels`.
    pub(super) fn read(&self, y: u32, columns: Range<u32>, pixels: &mut Vec<u8>) -> io::Result<()> {
        let start = pixels.len();
        pixels.resize(start + columns.len() * self.channels(), u8::MAX);
        let (Some(depth), Some(y)) = (self.depth, y.checked_sub(self.first_row)) else { return Ok(()) };
        let (row, pixels) = (u64::from(y) * self.row_bytes() as u64, &mut pixels[start..]);
        if depth > 0 {
            return self.rows.read(row + u64::from(columns.start) * depth as u64, pixels);
        }
        let mut packed = vec![0; (columns.end.div_ceil(8) - columns.start / 8) as usize];
        self.rows.read(row + u64::from(columns.start / 8), &mut packed)?;
        for (bit, level) in (columns.start as usize % 8..).zip(pixels) {
            *level = (packed[bit / 8] >> (bit % 8) & 1).wrapping_sub(1);
        }
        Ok(())
    }
}

impl ScanlineSink for Parked {
    fn push(&mut self, line: Scanline<'_>) -> Result<()> {
        let (depth, bytes) = match line {
            Scanline::Runs(changes) => {
                self.words.resize(bits::words_for(self.width), 0);
                bits::from_runs(changes, &mut self.words);
                self.depth = Some(0);
                self.rows.append(|row| row.extend(self.words.iter().flat_map(|word| word.to_le_bytes())))?;
                return Ok(());
            }
            Scanline::Grey(levels) => (1, levels),
            Scanline::Rgb(pixels) => (3, pixels.as_flattened()),
            Scanline::Rgba(pixels) => (4, pixels.as_flattened()),
        };
        self.depth = Some(depth);
        self.rows.append(|row| row.extend_from_slice(bytes))?;
        Ok(())
    }

    fn push_blank(&mut self, count: u32) -> Result<()> {
        let Some(depth) = self.depth else {
            self.first_row += count;
            return Ok(());
        };
        let (len, white) = (self.row_bytes(), if depth == 0 { 0 } else { u8::MAX });
        for _ in 0..count {
            self.rows.append(|row| row.resize(row.len() + len, white))?;
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}

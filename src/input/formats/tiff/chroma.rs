//! Subsampled YCbCr outside JPEG.

use std::io::{self, BufRead, Read};

/// Spreads subsampled YCbCr, stored as blocks of luma each followed by one Cb and one Cr, into rows of triples.
pub(super) struct FullChroma<R> {
    stored: R,
    width: usize,
    block: [usize; 2],
    blocks: Vec<u8>,
    /// The rows of one row of blocks.
    rows: io::Cursor<Vec<u8>>,
}

impl<R: Read> FullChroma<R> {
    pub(super) fn new(stored: R, width: u32, block: [u32; 2]) -> Self {
        let block = block.map(|side| side as usize);
        Self { stored, width: width as usize, block, blocks: Vec::new(), rows: io::Cursor::default() }
    }
}

impl<R: Read> Read for FullChroma<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rows.fill_buf()?.is_empty() {
            let [across, down] = self.block;
            let lumas = across * down;
            self.blocks.resize(self.width.div_ceil(across) * (lumas + 2), 0);
            self.stored.read_exact(&mut self.blocks)?;
            self.rows.set_position(0);
            let rows = self.rows.get_mut();
            rows.clear();
            for (x, y) in (0..down).flat_map(|y| (0..self.width).map(move |x| (x, y))) {
                let block = &self.blocks[x / across * (lumas + 2)..];
                rows.extend([block[y * across + x % across], block[lumas], block[lumas + 1]]);
            }
        }
        self.rows.read(buffer)
    }
}

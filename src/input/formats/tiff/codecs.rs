//! TIFF's compressions, each as a reader of the decoded bytes.

use std::io::{self, BufRead, Read};

use weezl::decode::{Configuration, Decoder};
use weezl::{BitOrder, LzwStatus};

use crate::input::formats::ccitt::reverse_bits;
use crate::input::sink::corrupt;

/// For FillOrder 2.
pub(super) struct ReversedBits<R>(pub(super) R);

impl<R: Read> Read for ReversedBits<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count: usize = self.0.read(buffer)?;
        reverse_bits(&mut buffer[..count]);
        Ok(count)
    }
}

pub(super) struct PackBits<R> {
    coded: R,
    /// Bytes left in the current packet, which may go on into the next row.
    left: usize,
    repeated: Option<u8>,
}

impl<R: BufRead> PackBits<R> {
    pub(super) fn new(coded: R) -> Self {
        Self { coded, left: 0, repeated: None }
    }

    fn byte(&mut self) -> io::Result<u8> {
        let mut byte = [0];
        self.coded.read_exact(&mut byte).map(|()| byte[0])
    }
}

impl<R: BufRead> Read for PackBits<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.left == 0 {
            (self.left, self.repeated) = match usize::from(self.byte()?) {
                128 => (0, None),
                code @ ..128 => (code + 1, None),
                code => (257 - code, Some(self.byte()?)),
            };
        }
        let mut count: usize = self.left.min(buffer.len());
        match self.repeated {
            Some(byte) => buffer[..count].fill(byte),
            None => count = self.coded.read(&mut buffer[..count])?,
        }
        self.left -= count;
        Ok(count)
    }
}

pub(super) struct Lzw<R> {
    coded: R,
    decoder: Decoder,
}

impl<R: BufRead> Lzw<R> {
    pub(super) fn new(mut coded: R) -> io::Result<Self> {
        // The data opens with a clear code, 256, whose first byte gives away the bit order of before TIFF 6.0.
        let is_old_style: bool = coded.fill_buf()?.first() == Some(&0);
        let configuration = if is_old_style {
            Configuration::new(BitOrder::Lsb, 8)
        } else {
            Configuration::with_tiff_size_switch(BitOrder::Msb, 8)
        };
        // Whatever follows the last row is left alone: many writers get the end code wrong.
        Ok(Self { coded, decoder: configuration.with_yield_on_full_buffer(true).build() })
    }
}

impl<R: BufRead> Read for Lzw<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let step = self.decoder.decode_bytes(self.coded.fill_buf()?, buffer);
            self.coded.consume(step.consumed_in);
            match step.status {
                _ if step.consumed_out == buffer.len() => return Ok(step.consumed_out),
                Err(_) => return Err(corrupt("LZW")),
                Ok(LzwStatus::Ok) if step.consumed_out == 0 => {}
                Ok(LzwStatus::NoProgress) if step.consumed_out == 0 && step.consumed_in > 0 => {}
                Ok(_) => return Ok(step.consumed_out),
            }
        }
    }
}

pub(super) struct Deflate<R>(flate2::bufread::ZlibDecoder<R>);

impl<R: BufRead> Deflate<R> {
    pub(super) fn new(coded: R) -> Self {
        Self(flate2::bufread::ZlibDecoder::new(coded))
    }
}

impl<R: BufRead> Read for Deflate<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput => corrupt("Deflate"),
            _ => error,
        })
    }
}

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
        let block: [usize; 2] = block.map(|side| side as usize);
        Self { stored, width: width as usize, block, blocks: Vec::new(), rows: io::Cursor::default() }
    }
}

impl<R: Read> Read for FullChroma<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rows.fill_buf()?.is_empty() {
            let [across, down] = self.block;
            let lumas: usize = across * down;
            self.blocks.resize(self.width.div_ceil(across) * (lumas + 2), 0);
            self.stored.read_exact(&mut self.blocks)?;
            self.rows.set_position(0);
            let rows: &mut Vec<u8> = self.rows.get_mut();
            rows.clear();
            for (x, y) in (0..down).flat_map(|y| (0..self.width).map(move |x| (x, y))) {
                let block: &[u8] = &self.blocks[x / across * (lumas + 2)..];
                rows.extend([block[y * across + x % across], block[lumas], block[lumas + 1]]);
            }
        }
        self.rows.read(buffer)
    }
}

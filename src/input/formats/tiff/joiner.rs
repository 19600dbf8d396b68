//! Puts a row together from the decoded chunks of a band.

use std::io::{self, Read};

use super::layout::Layout;
use crate::input::unpack::{Unpacker, read_samples, write_sample};
use crate::raster::scanline::Scanline;

pub(super) struct Joiner<'a> {
    layout: &'a Layout,
    unpacker: Unpacker,
    /// One row of one chunk, and its samples.
    piece: Vec<u8>,
    values: Vec<u16>,
    row: Vec<u8>,
}

impl<'a> Joiner<'a> {
    pub(super) fn new(layout: &'a Layout) -> Self {
        let unpacker = Unpacker::new(layout.format.clone(), layout.width);
        let row: Vec<u8> = vec![0; layout.chunk_row_bytes() * layout.chunks_per_band()];
        Self { layout, unpacker, piece: vec![0; layout.chunk_row_bytes()], values: Vec::new(), row }
    }

    pub(super) fn next_row(&mut self, readers: &mut [Box<dyn Read>], little_endian: bool) -> io::Result<Scanline<'_>> {
        let layout: &Layout = self.layout;
        let (bits, planes, across) = (layout.format.bits, layout.planes, layout.chunks_across() as usize);
        let samples: usize = layout.chunk_width as usize * layout.chunk_samples();
        if planes == 1 && (across == 1 || (samples * usize::from(bits)).is_multiple_of(8)) {
            for (reader, piece) in readers.iter_mut().zip(self.row.chunks_exact_mut(layout.chunk_row_bytes())) {
                reader.read_exact(piece)?;
                restore_samples(piece, layout, little_endian);
            }
            return Ok(self.unpacker.unpack(&self.row));
        }
        self.row.fill(0);
        for (index, reader) in readers.iter_mut().enumerate() {
            reader.read_exact(&mut self.piece)?;
            restore_samples(&mut self.piece, layout, little_endian);
            let places = (index % across * samples * planes + index / across..).step_by(planes);
            if bits == 8 {
                places.zip(&self.piece).for_each(|(place, &value)| self.row[place] = value);
            } else {
                read_samples(&self.piece, bits, samples, &mut self.values);
                places.zip(&self.values).for_each(|(place, &value)| write_sample(&mut self.row, bits, place, value));
            }
        }
        Ok(self.unpacker.unpack(&self.row))
    }
}

/// Makes one row of one chunk big-endian, absolute and unsigned.
fn restore_samples(piece: &mut [u8], layout: &Layout, little_endian: bool) {
    let stride: usize = layout.chunk_samples();
    if layout.format.bits == 16 {
        let pairs: &mut [[u8; 2]] = piece.as_chunks_mut().0;
        if little_endian {
            pairs.iter_mut().for_each(|pair| *pair = u16::from_le_bytes(*pair).to_be_bytes());
        }
        if layout.differenced {
            for index in stride..pairs.len() {
                let sum: u16 = u16::from_be_bytes(pairs[index]).wrapping_add(u16::from_be_bytes(pairs[index - stride]));
                pairs[index] = sum.to_be_bytes();
            }
        }
    } else if layout.differenced {
        match stride {
            1 => accumulate::<1>(piece),
            3 => accumulate::<3>(piece),
            4 => accumulate::<4>(piece),
            _ => {
                (stride..piece.len()).for_each(|index| piece[index] = piece[index].wrapping_add(piece[index - stride]))
            }
        }
    }
    if layout.signed {
        piece.iter_mut().step_by(usize::from(layout.format.bits / 8)).for_each(|high| *high ^= 0x80);
    }
}

/// Sums differences with the running pixel in registers.
fn accumulate<const SAMPLES: usize>(piece: &mut [u8]) {
    let mut sum = [0u8; SAMPLES];
    for pixel in piece.as_chunks_mut::<SAMPLES>().0 {
        sum = std::array::from_fn(|channel| sum[channel].wrapping_add(pixel[channel]));
        *pixel = sum;
    }
}

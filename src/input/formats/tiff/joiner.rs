//! Puts a row together from the decoded chunks of a band.

use std::io::{self, Read};

use super::layout::{Layout, Predictor};
use crate::input::pixels::Number;
use crate::input::unpack::{read_samples, write_sample};

/// The decoded bytes of a chunk, or `None` for one that a sparse file leaves out.
pub(super) type ChunkReader = Option<Box<dyn Read>>;

pub(super) struct Joiner<'a> {
    layout: &'a Layout,
    little_endian: bool,
    /// One row of one chunk, and its samples.
    piece: Vec<u8>,
    values: Vec<u16>,
    row: Vec<u8>,
}

impl<'a> Joiner<'a> {
    pub(super) fn new(layout: &'a Layout, little_endian: bool) -> Self {
        let row = vec![0; layout.chunk_row_bytes() * layout.chunks_per_band()];
        Self { layout, little_endian, piece: vec![0; layout.chunk_row_bytes()], values: Vec::new(), row }
    }

    pub(super) fn next_row(&mut self, readers: &mut [ChunkReader]) -> io::Result<&[u8]> {
        let layout = self.layout;
        let (bits, planes, across) = (layout.format.bits, layout.planes, layout.chunks_across() as usize);
        let samples = layout.chunk_width as usize * layout.chunk_samples();
        if planes == 1 && (across == 1 || (samples * usize::from(bits)).is_multiple_of(8)) {
            for (reader, piece) in readers.iter_mut().zip(self.row.chunks_exact_mut(layout.chunk_row_bytes())) {
                read_piece(reader, piece, layout, self.little_endian)?;
            }
            return Ok(&self.row);
        }
        self.row.fill(0);
        for (index, reader) in readers.iter_mut().enumerate() {
            read_piece(reader, &mut self.piece, layout, self.little_endian)?;
            let places = (index % across * samples * planes + index / across..).step_by(planes);
            match usize::from(bits) {
                8 => places.zip(&self.piece).for_each(|(place, &value)| self.row[place] = value),
                bits @ (16 | 32 | 64) => {
                    for (place, value) in places.zip(self.piece.chunks_exact(bits / 8)) {
                        self.row[place * value.len()..][..value.len()].copy_from_slice(value);
                    }
                }
                _ => {
                    read_samples(&self.piece, bits, samples, &mut self.values);
                    places
                        .zip(&self.values)
                        .for_each(|(place, &value)| write_sample(&mut self.row, bits, place, value));
                }
            }
        }
        Ok(&self.row)
    }
}

/// One row of one chunk: big-endian, absolute and in order.
fn read_piece(reader: &mut ChunkReader, piece: &mut [u8], layout: &Layout, little_endian: bool) -> io::Result<()> {
    let Some(reader) = reader else {
        fill_left_out(piece, layout);
        return Ok(());
    };
    reader.read_exact(piece)?;
    let (size, stride) = (usize::from(layout.format.bits / 8), layout.chunk_samples());
    match (layout.predictor, size) {
        (Predictor::Bytes, _) => {
            sum_bytes(piece, stride);
            let (sorted, count) = (piece.to_vec(), piece.len() / size);
            piece.iter_mut().enumerate().for_each(|(index, byte)| *byte = sorted[index % size * count + index / size]);
        }
        (Predictor::Samples, 1) => sum_bytes(piece, stride),
        (_, 2) => restore::<2>(piece, layout, little_endian),
        (_, 4) => restore::<4>(piece, layout, little_endian),
        (_, 8) => restore::<8>(piece, layout, little_endian),
        _ => {}
    }
    if layout.format.number == Number::Signed {
        piece.iter_mut().step_by(size).for_each(|high| *high ^= 0x80);
    }
    Ok(())
}

/// As GDAL has it, what is left out holds the no-data value, or else 0.
fn fill_left_out(piece: &mut [u8], layout: &Layout) {
    let (format, value) = (&layout.format, layout.format.no_data.unwrap_or(0.0));
    let stored = match (format.number, format.bits) {
        (Number::Float, 16) => {
            if format.no_data.is_some() {
                u64::MAX
            } else {
                0
            }
        }
        (Number::Float, 32) => (value as f32).to_bits().into(),
        (Number::Float, _) => value.to_bits(),
        _ => (value as i128).wrapping_add(format.bias() as i128) as u64,
    };
    if format.bits.is_multiple_of(8) {
        let bytes = &stored.to_be_bytes()[8 - usize::from(format.bits / 8)..];
        piece.iter_mut().zip(bytes.iter().cycle()).for_each(|(byte, &value)| *byte = value);
    } else {
        piece.fill(0);
        let samples = layout.chunk_width as usize * layout.chunk_samples();
        (0..samples).for_each(|index| write_sample(piece, format.bits, index, stored as u16 & format.max));
    }
}

/// For samples of `SIZE` bytes.
fn restore<const SIZE: usize>(piece: &mut [u8], layout: &Layout, little_endian: bool) {
    let samples = piece.as_chunks_mut().0;
    if little_endian {
        samples.iter_mut().for_each(|sample| sample.reverse());
    }
    if layout.predictor == Predictor::Samples {
        let value = |sample: [u8; SIZE]| sample.iter().fold(0, |value: u64, &byte| value << 8 | u64::from(byte));
        for (before, index) in (layout.chunk_samples()..samples.len()).enumerate() {
            let sum = value(samples[index]).wrapping_add(value(samples[before]));
            samples[index].copy_from_slice(&sum.to_be_bytes()[8 - SIZE..]);
        }
    }
}

fn sum_bytes(piece: &mut [u8], stride: usize) {
    match stride {
        1 => accumulate::<1>(piece),
        3 => accumulate::<3>(piece),
        4 => accumulate::<4>(piece),
        _ => (stride..piece.len()).for_each(|index| piece[index] = piece[index].wrapping_add(piece[index - stride])),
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

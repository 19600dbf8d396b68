//! The filters that PDF has and TIFF has not, each as a reader of the decoded bytes.

use std::io::{self, BufRead, Cursor, Read};

use crate::input::sink::corrupt;
use crate::input::unpack::{read_samples, write_sample};

/// Decodes a piece at a time. A piece that is left empty is the end.
struct Pieces<F> {
    piece: Cursor<Vec<u8>>,
    next: F,
}

fn pieces(next: impl FnMut(&mut Vec<u8>) -> io::Result<()>) -> impl Read {
    Pieces { piece: Cursor::default(), next }
}

impl<F: FnMut(&mut Vec<u8>) -> io::Result<()>> Read for Pieces<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.piece.fill_buf()?.is_empty() {
            self.piece.set_position(0);
            self.piece.get_mut().clear();
            (self.next)(self.piece.get_mut())?;
        }
        self.piece.read(buffer)
    }
}

/// The bytes before `end`, without white space.
fn symbols(coded: impl BufRead, end: u8) -> impl Iterator<Item = io::Result<u8>> {
    let before_end = coded.bytes().take_while(move |byte| byte.as_ref().map_or(true, |&byte| byte != end));
    before_end.filter(|byte| byte.as_ref().map_or(true, |&byte| byte > b' ')).fuse()
}

pub(super) fn ascii_hex(coded: impl BufRead) -> impl Read {
    let digit = |symbol: u8| char::from(symbol).to_digit(16).ok_or_else(|| corrupt("ASCIIHex"));
    let mut digits = symbols(coded, b'>').map(move |symbol| digit(symbol?));
    pieces(move |piece| {
        if let Some(high) = digits.next() {
            piece.push((high? << 4 | digits.next().unwrap_or(Ok(0))?) as u8);
        }
        Ok(())
    })
}

pub(super) fn ascii_85(coded: impl BufRead) -> impl Read {
    let mut symbols = symbols(coded, b'~');
    pieces(move |piece| {
        let (mut digits, mut count) = ([84; 5], 0);
        while count < 5 {
            match symbols.next().transpose()? {
                Some(b'z') if count == 0 => (digits, count) = ([0; 5], 5),
                Some(symbol @ b'!'..=b'u') => (digits[count], count) = (symbol - b'!', count + 1),
                Some(_) => return Err(corrupt("ASCII85")),
                None => break,
            }
        }
        let value = digits.iter().fold(0, |value: u64, &digit| value * 85 + u64::from(digit));
        piece.extend(&(value as u32).to_be_bytes()[..count.saturating_sub(1)]);
        Ok(())
    })
}

/// PackBits, but for the code 128, which ends the data.
pub(super) fn run_length(mut coded: impl BufRead) -> impl Read {
    let mut has_ended = false;
    pieces(move |piece| {
        let mut code = [128];
        has_ended = has_ended || coded.read(&mut code)? == 0 || code == [128];
        match usize::from(code[0]) {
            _ if has_ended => {}
            code @ ..128 => _ = coded.by_ref().take(code as u64 + 1).read_to_end(piece)?,
            code => {
                coded.by_ref().take(1).read_to_end(piece)?;
                piece.resize(piece.len() * (257 - code), piece.first().copied().unwrap_or(0));
            }
        }
        Ok(())
    })
}

/// How the rows under Flate or LZW are stored as differences.
#[derive(Debug, Clone, Copy)]
pub(super) struct Predictor {
    /// PNG's, with a byte before each row that names its filter, or else TIFF's.
    pub(super) is_png: bool,
    pub(super) channels: usize,
    pub(super) bits: u8,
    pub(super) columns: usize,
}

impl Predictor {
    pub(super) fn undo(self, mut coded: impl Read) -> impl Read {
        let pixel_bits = self.channels * usize::from(self.bits);
        let (len, stride) = ((self.columns * pixel_bits).div_ceil(8), pixel_bits.div_ceil(8));
        let (mut above, mut samples) = (Vec::new(), Vec::new());
        pieces(move |row| {
            let mut filter = [0];
            if self.is_png && coded.read(&mut filter)? == 0 {
                return Ok(());
            }
            coded.by_ref().take(len as u64).read_to_end(row)?;
            if self.is_png {
                above.resize(row.len(), 0);
                unfilter(filter[0], row, &above, stride)?;
                above.clone_from(row);
            } else if row.len() == len {
                read_samples(row, self.bits, self.columns * self.channels, &mut samples);
                row.fill(0);
                for index in 0..samples.len() {
                    let before = index.checked_sub(self.channels).map_or(0, |before| samples[before]);
                    samples[index] = samples[index].wrapping_add(before) & u16::MAX >> (16 - self.bits);
                    write_sample(row, self.bits, index, samples[index]);
                }
            }
            Ok(())
        })
    }
}

/// PNG's five filters.
fn unfilter(filter: u8, row: &mut [u8], above: &[u8], stride: usize) -> io::Result<()> {
    fn add(row: &mut [u8], above: &[u8], stride: usize, predict: impl Fn([u8; 3]) -> u8) {
        for index in 0..row.len() {
            let [left, corner] = index.checked_sub(stride).map_or([0; 2], |left| [row[left], above[left]]);
            row[index] = row[index].wrapping_add(predict([left, above[index], corner]));
        }
    }
    match filter {
        0 => {}
        1 => add(row, above, stride, |[left, ..]| left),
        2 => row.iter_mut().zip(above).for_each(|(byte, &up)| *byte = byte.wrapping_add(up)),
        3 => add(row, above, stride, |[left, up, _]| left.midpoint(up)),
        4 => add(row, above, stride, |near @ [left, up, corner]| {
            let guess = i16::from(left) + i16::from(up) - i16::from(corner);
            near.into_iter().min_by_key(|&level| guess.abs_diff(level.into())).unwrap_or(left)
        }),
        _ => return Err(corrupt("predictor")),
    }
    Ok(())
}

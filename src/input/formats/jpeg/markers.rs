//! The segments before a JPEG's pixels. Reading them here lets a file be described, and refused, without the decoder.

use std::io::{self, BufRead};

use crate::error::{Error, Result};
use crate::input::formats::exif::{Exif, read_exif};
use crate::input::header::dpi_from;
use crate::limits;

/// Bytes of tables. A full set is under 3 kB.
const MAX_TABLES: usize = 1 << 18;
/// Pixels on a side: libjpeg's own limit.
const MAX_SIDE: u32 = 65_500;

#[derive(Debug, Default)]
pub(in crate::input::formats) struct Frame {
    pub(in crate::input::formats) width: u32,
    pub(in crate::input::formats) height: u32,
    /// 1, 3 or 4.
    pub(in crate::input::formats) components: usize,
    /// For a file of several scans, the bytes that the decoder holds until the last.
    pub(in crate::input::formats) held_whole: Option<u64>,
    pub(super) dpi: Option<[f64; 2]>,
    pub(super) exif: Exif,
    /// The segments that the decoder needs, up to the first coded byte.
    pub(super) segments: Vec<u8>,
}

impl Frame {
    /// Leaves `reader` at the first coded byte.
    pub(in crate::input::formats) fn read(reader: &mut impl BufRead) -> Result<Self> {
        let mut frame = Self { segments: vec![0xFF, 0xD8], ..Self::default() };
        let (mut body, mut coefficient_bytes) = (Vec::<u8>::new(), 0);
        loop {
            let marker: u8 = next_marker(reader)?;
            let mut len = [0; 2];
            reader.read_exact(&mut len)?;
            body.resize(usize::from(u16::from_be_bytes(len)).saturating_sub(2), 0);
            reader.read_exact(&mut body)?;
            match (marker, &body[..]) {
                (0xC0..=0xC2, _) if frame.components > 0 => {
                    return Err(Error::bad_file("the JPEG has two frame headers"));
                }
                (0xC0..=0xC2, _) => {
                    coefficient_bytes = frame.read_size(&body)?;
                    frame.held_whole = (marker == 0xC2).then_some(coefficient_bytes);
                }
                (0xC3 | 0xC5..=0xCB | 0xCD..=0xCF | 0xF7, _) => {
                    return Err(Error::unsupported("lossless, hierarchical and arithmetic-coded JPEG are not read"));
                }
                (0xE0, &[b'J', b'F', b'I', b'F', 0, _, _, unit, x_high, x_low, y_high, y_low, ..]) => {
                    let dots = [[x_high, x_low], [y_high, y_low]].map(|dots| f64::from(u16::from_be_bytes(dots)));
                    frame.dpi = match unit {
                        1 => dpi_from(dots, 1.0),
                        2 => dpi_from(dots.map(from_whole_dots_per_centimetre), 1.0),
                        _ => None,
                    };
                }
                (0xE1, [b'E', b'x', b'i', b'f', 0, _, tiff @ ..]) => {
                    frame.exif = read_exif(tiff).unwrap_or_default();
                    continue;
                }
                // Tables, the restart interval, Adobe's note on the colour space, and the start of the scan.
                (0xC4 | 0xDB | 0xDD | 0xEE | 0xDA, _) => {}
                _ => continue,
            }
            frame.segments.extend([0xFF, marker].iter().chain(&len).chain(&body));
            if frame.segments.len() > MAX_TABLES || (marker == 0xDA && frame.components == 0) {
                return Err(Error::bad_file("the JPEG header is corrupt"));
            }
            if marker == 0xDA {
                if body.first().is_some_and(|&in_scan| usize::from(in_scan) < frame.components) {
                    frame.held_whole = Some(coefficient_bytes);
                }
                return Ok(frame);
            }
        }
    }

    /// Returns the bytes that the whole image's coefficients take.
    fn read_size(&mut self, body: &[u8]) -> Result<u64> {
        let &[bits, y_high, y_low, x_high, x_low, components, ref sampling @ ..] = body else {
            return Err(Error::bad_file("the JPEG header is corrupt"));
        };
        if bits != 8 || !matches!(components, 1 | 3 | 4) {
            return Err(Error::unsupported(format!("JPEG with {components} channels of {bits} bits is not read")));
        }
        let [width, height] = [[x_high, x_low], [y_high, y_low]].map(|side| u64::from(u16::from_be_bytes(side)));
        (self.width, self.height) = limits::sheet_size(width, height)?;
        if self.width.max(self.height) > MAX_SIDE {
            return Err(Error::limit(format!(
                "the header claims {width} x {height} pixels; JPEG's limit is {MAX_SIDE}"
            )));
        }
        self.components = components.into();
        let blocks =
            sampling.as_chunks().0.iter().map(|&[_, factors, _]| u64::from(factors >> 4) * u64::from(factors & 0xF));
        Ok(2 * width * height * blocks.clone().sum::<u64>() / blocks.fold(1, u64::max))
    }
}

/// 118 dots per centimetre is as near as JFIF gets to 300 dpi.
fn from_whole_dots_per_centimetre(dots: f64) -> f64 {
    /// Scanners' resolutions are multiples of this many dots per inch.
    const STEP: f64 = 50.0;
    let round: f64 = (dots * 2.54 / STEP).round() * STEP;
    if (round / 2.54 - dots).abs() < 1.0 { round } else { dots * 2.54 }
}

/// The next marker that has a body.
fn next_marker(reader: &mut impl BufRead) -> io::Result<u8> {
    let mut pair = [0; 2];
    loop {
        pair[0] = pair[1];
        reader.read_exact(&mut pair[1..])?;
        if let [0xFF, marker @ (0x02..=0xCF | 0xDA..=0xFE)] = pair {
            return Ok(marker);
        }
    }
}

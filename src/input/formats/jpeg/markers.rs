//! The segments before a JPEG's pixels. Reading them here lets a file be described, and refused, without the decoder.

use std::io::{self, BufRead};

use crate::error::{Error, Result};
use crate::geometry::LEAST_SCAN_DPI;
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
    /// As the header has it, which may be 0 or 65535 for "see the DNL marker".
    pub(in crate::input::formats) height: u32,
    /// 1, 3 or 4.
    pub(in crate::input::formats) components: usize,
    /// Whether it has Adobe's note on the colour space.
    #[cfg_attr(not(feature = "pdf"), allow(dead_code))]
    pub(in crate::input::formats) names_its_colors: bool,
    has_scans: bool,
    jfif_dpi: Option<[f64; 2]>,
    pub(super) exif: Exif,
    /// Where in `segments` the height is.
    height_at: usize,
    /// Bytes of coefficients in a row.
    row_coefficients: u64,
    /// The segments that the decoder needs, up to the first coded byte.
    pub(super) segments: Vec<u8>,
}

impl Frame {
    /// Leaves `reader` at the first coded byte.
    pub(in crate::input::formats) fn read(reader: &mut impl BufRead) -> Result<Self> {
        let mut frame = Self { segments: vec![0xFF, 0xD8], ..Self::default() };
        let mut body = Vec::new();
        loop {
            let marker = next_marker(reader)?;
            let mut len = [0; 2];
            reader.read_exact(&mut len)?;
            body.resize(usize::from(u16::from_be_bytes(len)).saturating_sub(2), 0);
            reader.read_exact(&mut body)?;
            match (marker, &body[..]) {
                (0xC0..=0xC2, _) if frame.components > 0 => {
                    return Err(Error::bad_file("the JPEG has two frame headers"));
                }
                (0xC0..=0xC2, _) => {
                    frame.read_size(&body)?;
                    frame.height_at = frame.segments.len() + 5;
                    frame.has_scans = marker == 0xC2;
                }
                (0xC3 | 0xC5..=0xCB | 0xCD..=0xCF | 0xF7, _) => {
                    return Err(Error::unsupported("lossless, hierarchical and arithmetic-coded JPEG are not read"));
                }
                (0xE0, &[b'J', b'F', b'I', b'F', 0, _, _, unit, x_high, x_low, y_high, y_low, ..]) => {
                    let dots = [[x_high, x_low], [y_high, y_low]].map(|dots| f64::from(u16::from_be_bytes(dots)));
                    frame.jfif_dpi = match unit {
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
                (0xC4 | 0xDB | 0xDD | 0xEE | 0xDA, _) => frame.names_its_colors |= marker == 0xEE,
                _ => continue,
            }
            frame.segments.extend([0xFF, marker].iter().chain(&len).chain(&body));
            if frame.segments.len() > MAX_TABLES || (marker == 0xDA && frame.components == 0) {
                return Err(Error::bad_file("the JPEG header is corrupt"));
            }
            if marker == 0xDA {
                frame.has_scans |= body.first().is_some_and(|&in_scan| usize::from(in_scan) < frame.components);
                return Ok(frame);
            }
        }
    }

    /// For a file of several scans, the bytes that the decoder holds until the last.
    pub(in crate::input::formats) fn held_whole(&self) -> Option<u64> {
        self.has_scans.then_some(self.row_coefficients * u64::from(self.height))
    }

    pub(in crate::input::formats) fn has_height(&self) -> bool {
        (1..=MAX_SIDE).contains(&self.height)
    }

    pub(in crate::input::formats) fn set_height(&mut self, height: u32) -> Result<()> {
        (self.width, self.height) = limits::sheet_size(self.width.into(), height.into())?;
        if self.width.max(height) > MAX_SIDE {
            return Err(Error::limit(format!(
                "the header claims {} x {height} pixels; JPEG's limit is {MAX_SIDE}",
                self.width
            )));
        }
        self.segments[self.height_at..][..2].copy_from_slice(&(height as u16).to_be_bytes());
        Ok(())
    }

    /// Many programs write JFIF's segment with a screen's resolution, and copy the scanner's Exif as it is.
    pub(super) fn dpi(&self) -> Option<[f64; 2]> {
        let is_plausible = |dpi: &[f64; 2]| dpi[0].max(dpi[1]) >= LEAST_SCAN_DPI;
        let stated = || [self.jfif_dpi, self.exif.dpi].into_iter().flatten();
        stated().find(is_plausible).or(stated().next())
    }

    fn read_size(&mut self, body: &[u8]) -> Result<()> {
        let &[bits, y_high, y_low, x_high, x_low, components, ref sampling @ ..] = body else {
            return Err(Error::bad_file("the JPEG header is corrupt"));
        };
        if bits != 8 || !matches!(components, 1 | 3 | 4) {
            return Err(Error::unsupported(format!("JPEG with {components} channels of {bits} bits is not read")));
        }
        [self.width, self.height] = [[x_high, x_low], [y_high, y_low]].map(|side| u16::from_be_bytes(side).into());
        self.components = components.into();
        let blocks =
            sampling.as_chunks().0.iter().map(|&[_, factors, _]| u64::from(factors >> 4) * u64::from(factors & 0xF));
        self.row_coefficients = 2 * u64::from(self.width) * blocks.clone().sum::<u64>() / blocks.fold(1, u64::max);
        Ok(())
    }
}

/// 118 dots per centimetre is as near as JFIF gets to 300 dpi.
fn from_whole_dots_per_centimetre(dots: f64) -> f64 {
    /// Scanners' resolutions are multiples of this many dots per inch.
    const STEP: f64 = 50.0;
    let round = (dots * 2.54 / STEP).round() * STEP;
    if (round / 2.54 - dots).abs() < 1.0 { round } else { dots * 2.54 }
}

/// The height that a DNL marker gives, if one follows the first scan. `reader` is in that scan's coded bytes.
pub(super) fn height_after_scan(reader: &mut impl BufRead) -> io::Result<Option<u32>> {
    let mut body = [0; 4];
    match next_marker(reader).and_then(|marker| reader.read_exact(&mut body).map(|()| (marker, body))) {
        Ok((0xDC, [0, 4, high, low])) => Ok(Some(u16::from_be_bytes([high, low]).into())),
        Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => Err(error),
        _ => Ok(None),
    }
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

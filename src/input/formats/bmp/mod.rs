//! Windows and OS/2 bitmaps. Most store the bottom row first, and are read backwards.

mod rle;

use std::io::Read;

use super::{Page, Request, long_at, word_at};
use crate::error::{Error, Result};
use crate::input::Header;
use crate::input::header::dpi_from;
use crate::input::pixels::{Colors, PixelFormat};
use crate::input::sink::{RowSink, ends_early};
use crate::input::source::Source;
use crate::limits;
use crate::raster::scanline::Rgba;

const FILE_HEADER_LEN: u64 = 14;
/// The second header of OS/2 1.x, the usual one of Windows, and the longest.
const CORE_LEN: u32 = 12;
const INFO_LEN: u32 = 40;
const LONGEST_LEN: u32 = 124;

struct Bitmap {
    source: Source,
    start: u64,
    width: u32,
    height: u32,
    bits: u8,
    is_top_down: bool,
    /// Where red, green, blue and perhaps alpha are in a pixel; empty with a palette.
    masks: Vec<u32>,
    format: PixelFormat,
}

pub(super) fn open(request: &Request) -> Result<Page> {
    request.choose_page(1)?;
    let source = request.source.clone();
    let head: [u8; 18] = source.array_at(0)?;
    let (start, info_len) = (u64::from(long_at(&head, 10)), long_at(&head, 14));
    if !(CORE_LEN..=LONGEST_LEN).contains(&info_len) {
        return Err(Error::bad_file(format!("the BMP header claims to be {info_len} bytes long")));
    }
    // The fields that a short header lacks are 0.
    let mut info = [0; LONGEST_LEN as usize];
    source.section(FILE_HEADER_LEN, info_len.into()).read_exact(&mut info[..info_len as usize])?;
    let (width, height, bits): (i32, i32, u16) = match info_len {
        CORE_LEN => (word_at(&info, 4).into(), word_at(&info, 6).into(), word_at(&info, 10)),
        _ => (long_at(&info, 4) as i32, long_at(&info, 8) as i32, word_at(&info, 14)),
    };
    let is_top_down = height < 0;
    let (width, height) = limits::sheet_size(width.max(0) as u64, height.unsigned_abs().into())?;
    let compression = long_at(&info, 16);
    let masks: Vec<u32> = match (compression, bits) {
        (0, 1 | 2 | 4 | 8) => Vec::new(),
        (1, 8) | (2, 4) if !is_top_down => Vec::new(),
        (0, 16) => vec![0x7C00, 0x3E0, 0x1F],
        (0, 24 | 32) => vec![0xFF_0000, 0xFF00, 0xFF],
        (3 | 6, 16 | 32) => {
            let stored: [u8; 16] = source.array_at(FILE_HEADER_LEN + u64::from(INFO_LEN))?;
            let has_alpha = (compression == 6 || info_len >= INFO_LEN + 16) && long_at(&stored, 12) != 0;
            (0..3 + usize::from(has_alpha)).map(|channel| long_at(&stored, 4 * channel)).collect()
        }
        _ => {
            return Err(Error::unsupported(format!(
                "BMP of {bits} bits with compression type {compression} is not read"
            )));
        }
    };
    let is_coded = matches!(compression, 1 | 2);
    let mut format = match masks.len() {
        0 => PixelFormat::new(Colors::Palette(palette(&source, info_len, long_at(&info, 32), bits)?), bits as u8),
        3 => PixelFormat::new(Colors::Rgb, 8),
        _ => PixelFormat::new(Colors::Rgb, 8).with_alpha(),
    };
    let header = Header {
        width,
        height,
        dpi: dpi_from([24, 28].map(|offset| f64::from(long_at(&info, offset) as i32)), 0.0254),
        format: "BMP",
        encoding: format!("{format}, {}", if is_coded { "run-length coded" } else { "uncompressed" }),
        pages: Some(1),
        cannot_stream: (!is_top_down).then_some("the bottom row comes first"),
        ..Header::default()
    };
    if is_top_down {
        source.only_read_on();
    }
    if is_coded {
        format = PixelFormat::new(format.colors, 8);
    }
    let bitmap = Bitmap { source, start, width, height, bits: bits as u8, is_top_down, masks, format };
    Ok(Page::new(header, move |sink| if is_coded { rle::push_rows(&bitmap, sink) } else { bitmap.push_rows(sink) }))
}

fn palette(source: &Source, info_len: u32, stated: u32, bits: u16) -> Result<Vec<Rgba>> {
    let entry_len = if info_len == CORE_LEN { 3 } else { 4 };
    let colors: u32 = if stated == 0 { 1 << bits } else { stated.min(1 << bits) };
    let entries = source.bytes_at(FILE_HEADER_LEN + u64::from(info_len), u64::from(colors) * entry_len as u64)?;
    Ok(entries.chunks_exact(entry_len).map(|entry| [entry[2], entry[1], entry[0], 255]).collect())
}

impl Bitmap {
    fn push_rows(&self, sink: &mut RowSink<'_>) -> Result<()> {
        let len = (self.width as usize * usize::from(self.bits)).div_ceil(8);
        let stride = len.next_multiple_of(4) as u64;
        let mut first: u32 = 0;
        if !self.is_top_down {
            // It is the top of the picture that a truncated file lacks.
            let stored = (self.source.len()? + stride - len as u64).saturating_sub(self.start) / stride;
            first = u64::from(self.height).saturating_sub(stored) as u32;
            if first > 0 {
                sink.lose_rows_until(first, ends_early())?;
            }
        }
        let (mut stored, mut channels) = (vec![0; len], Vec::<u8>::new());
        sink.expect(self.format.clone(), self.width);
        for y in first..self.height {
            let index = u64::from(if self.is_top_down { y } else { self.height - 1 - y });
            self.source.section(self.start + index * stride, stride).read_exact(&mut stored)?;
            if !self.masks.is_empty() {
                self.separate_channels(&stored, &mut channels);
            }
            sink.push_stored(if self.masks.is_empty() { &stored } else { &channels })?;
        }
        Ok(())
    }

    fn separate_channels(&self, stored: &[u8], channels: &mut Vec<u8>) {
        channels.resize(self.width as usize * self.masks.len(), 0);
        let pixel_len = usize::from(self.bits / 8);
        for (channel, &mask) in self.masks.iter().enumerate() {
            let shift = mask.trailing_zeros() % 32;
            let full = u64::from(mask >> shift).max(1);
            let pairs = channels[channel..].iter_mut().step_by(self.masks.len()).zip(stored.chunks_exact(pixel_len));
            if full == 0xFF && shift.is_multiple_of(8) && shift < self.bits.into() {
                pairs.for_each(|(level, pixel)| *level = pixel[shift as usize / 8]);
            } else {
                for (level, pixel) in pairs {
                    let pixel = pixel.iter().rev().fold(0, |high, &byte| high << 8 | u32::from(byte));
                    *level = ((u64::from((pixel & mask) >> shift) * 255 + full / 2) / full) as u8;
                }
            }
        }
    }
}

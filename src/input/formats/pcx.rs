//! ZSoft's PCX, and DCX, which is a list of PCX pages.

use std::io::{self, BufRead, BufReader, Read};

use super::{Page, Request, long_at, word_at};
use crate::error::{Error, Result};
use crate::input::Header;
use crate::input::header::dpi_from;
use crate::input::pixels::{Colors, PixelFormat};
use crate::input::sink::RowSink;
use crate::input::source::{Section, Source};
use crate::input::unpack::read_samples;
use crate::limits;
use crate::raster::scanline::{BLACK, Rgba, WHITE};

const HEADER_LEN: usize = 128;
/// A palette of 256 colours follows the pixels, after this byte.
const PALETTE_MARK: u8 = 12;
const PALETTE_LEN: u64 = 1 + 3 * 256;
const MAX_DCX_PAGES: u64 = 1023;

pub(super) fn open(request: &Request) -> Result<Page> {
    request.choose_page(1)?;
    open_at(request, 0, None)
}

pub(super) fn open_dcx(request: &Request) -> Result<Page> {
    let mut starts: Vec<u64> = Vec::new();
    for index in 1..=MAX_DCX_PAGES {
        match long_at(&request.source.array_at::<4>(4 * index)?, 0) {
            0 => break,
            start => starts.push(start.into()),
        }
    }
    if starts.is_empty() {
        return Err(Error::bad_file("the DCX file lists no pages"));
    }
    let start = starts[request.choose_page(starts.len() as u32)?];
    let mut page = open_at(request, start, starts.iter().copied().filter(|&other| other > start).min())?;
    (page.header.format, page.header.pages) = ("DCX", Some(starts.len() as u32));
    Ok(page)
}

/// Each row is stored as `planes` lines, one after the other, of `line_len` bytes.
#[derive(Clone, Copy)]
struct Storage {
    start: u64,
    is_coded: bool,
    bits: u8,
    planes: usize,
    line_len: usize,
    size: (u32, u32),
}

fn open_at(request: &Request, start: u64, end: Option<u64>) -> Result<Page> {
    let head: [u8; HEADER_LEN] = request.source.array_at(start)?;
    if head[0] != 10 {
        return Err(Error::bad_file("a page does not start with a PCX header"));
    }
    let span = |from: usize, to: usize| (u64::from(word_at(&head, to)) + 1).saturating_sub(word_at(&head, from).into());
    let (width, height) = limits::sheet_size(span(4, 8), span(6, 10))?;
    let (bits, planes, line_len) = (head[3], usize::from(head[65]), usize::from(word_at(&head, 66)));
    let storage = Storage {
        start: start + HEADER_LEN as u64,
        is_coded: head[2] == 1,
        bits,
        planes,
        line_len,
        size: (width, height),
    };
    if line_len * 8 < width as usize * usize::from(bits) {
        return Err(Error::bad_file("the PCX header's rows are shorter than its width"));
    }
    let format = match (bits, planes) {
        (1, 1) => PixelFormat::new(Colors::Palette(two_colors(&head)), 1),
        (2 | 4, 1) => PixelFormat::new(Colors::Palette(few_colors(&head)), bits),
        (1, 2..=4) => PixelFormat::new(Colors::Palette(few_colors(&head)), 8),
        (8, 1) => PixelFormat::new(many_colors(request, storage, end, word_at(&head, 68) == 2)?, 8),
        (8, 3) => PixelFormat::new(Colors::Rgb, 8),
        (8, 4) => PixelFormat::new(Colors::Rgb, 8).with_alpha(),
        _ => return Err(Error::unsupported(format!("PCX with {planes} planes of {bits} bits is not read"))),
    };
    // Old programs put the size of the screen or of the picture here.
    let resolution = [word_at(&head, 12), word_at(&head, 14)].map(u32::from);
    let is_a_size = (resolution == [width, height] && width != height)
        || matches!(resolution, [320 | 640, 200 | 350 | 480] | [800, 600] | [1024, 768]);
    let header = Header {
        width,
        height,
        dpi: dpi_from(resolution.map(f64::from), 1.0).filter(|_| !is_a_size),
        format: "PCX",
        encoding: format!(
            "{}, {}",
            if bits == 1 && planes > 1 { format!("{planes}-bit palette") } else { format.to_string() },
            if storage.is_coded { "run-length coded" } else { "uncompressed" }
        ),
        pages: Some(1),
        cannot_stream: ((bits, planes) == (8, 1)).then_some("the palette comes after the pixels"),
        ..Header::default()
    };
    let source = request.source.clone();
    source.only_read_on();
    Ok(Page::new(header, move |sink| push_rows(&source, storage, format, sink)))
}

/// Many writers leave rubbish in the palette of a black and white picture, so it is believed only if it reverses them.
fn two_colors(head: &[u8]) -> Vec<Rgba> {
    let is_reversed = head[16..19].iter().all(|&level| level >= 128) && head[19..22].iter().all(|&level| level < 128);
    if is_reversed { vec![WHITE, BLACK] } else { vec![BLACK, WHITE] }
}

fn few_colors(head: &[u8]) -> Vec<Rgba> {
    let (version, palette) = (head[1], &head[16..64]);
    let ega = |index: u8| -> Rgba {
        let level = |bit: u8| (index >> bit & 1) * 0xAA + (index >> 3) * 0x55;
        [level(2), if index == 6 { 0x55 } else { level(1) }, level(0), 255]
    };
    // On a CGA screen the header held a background colour and the choice of three others, not a palette.
    let is_cga = head[3] == 2 && (palette[6..12] == [0; 6] && word_at(head, 12) == 320 && word_at(head, 14) == 200);
    if is_cga {
        let first = match word_at(head, 68) {
            0 => (palette[3] >> 6 & 1) | (palette[3] >> 5 & 1) << 3,
            _ => u8::from(palette[4] <= palette[5]) | u8::from(palette[4].max(palette[5]) > 200) << 3,
        };
        [palette[0] >> 4, first + 2, first + 4, first + 6].map(ega).to_vec()
    } else if matches!(version, 0 | 3) {
        (0..16).map(ega).collect()
    } else {
        opaque(palette)
    }
}

fn many_colors(request: &Request, storage: Storage, end: Option<u64>, says_grey: bool) -> Result<Colors> {
    let source = &request.source;
    let palette_at = |start: u64| -> io::Result<Option<Colors>> {
        let bytes = source.bytes_at(start, PALETTE_LEN)?;
        match bytes.split_first() {
            Some((&PALETTE_MARK, levels)) if bytes.len() as u64 == PALETTE_LEN => {
                Ok(Some(Colors::Palette(opaque(levels))))
            }
            _ => Ok(None),
        }
    };
    let end = end.map_or_else(|| source.len(), Ok)?;
    if let Some(colors) = palette_at(end.saturating_sub(PALETTE_LEN).max(storage.start))? {
        return Ok(colors);
    }
    // The file is padded, or cut short. In the second case the rows will say where.
    let (mut lines, mut line) = (Lines::new(source, storage), vec![0; storage.line_len]);
    if (0..storage.size.1).try_for_each(|_| lines.read(&mut line)).is_ok() {
        let after = io::Seek::stream_position(&mut lines.reader)?;
        if let Some(colors) = palette_at(after)? {
            return Ok(colors);
        }
        if source.bytes_at(after, 1)? == [PALETTE_MARK] {
            return Err(Error::bad_file("the file is truncated: it ends inside its palette"));
        }
    }
    if !says_grey {
        request.warnings.add("the palette is missing, so the pixels are taken as levels of grey");
    }
    Ok(Colors::BlackIsZero)
}

fn opaque(levels: &[u8]) -> Vec<Rgba> {
    levels.as_chunks().0.iter().map(|&[red, green, blue]| [red, green, blue, 255]).collect()
}

fn push_rows(source: &Source, storage: Storage, format: PixelFormat, sink: &mut RowSink<'_>) -> Result<()> {
    let Storage { bits, planes, line_len, size: (width, height), .. } = storage;
    let (mut stored, mut row) = (vec![0; planes * line_len], vec![0; format.row_bytes(width)]);
    let (mut lines, mut values) = (Lines::new(source, storage), Vec::new());
    sink.expect(format, width);
    for _ in 0..height {
        lines.read(&mut stored)?;
        if planes == 1 {
            sink.push_stored(&stored)?;
            continue;
        }
        row.fill(0);
        for (plane, line) in stored.chunks(line_len).enumerate() {
            if bits == 8 {
                row[plane..].iter_mut().step_by(planes).zip(line).for_each(|(sample, &level)| *sample = level);
            } else {
                read_samples(line, 1, width as usize, &mut values);
                row.iter_mut().zip(&values).for_each(|(index, &bit)| *index |= (bit as u8) << plane);
            }
        }
        sink.push_stored(&row)?;
    }
    Ok(())
}

struct Lines {
    reader: BufReader<Section>,
    is_coded: bool,
    /// What is left of a run, which some writers let go on into the next row.
    repeats: usize,
    value: u8,
}

impl Lines {
    fn new(source: &Source, storage: Storage) -> Self {
        Self { reader: source.reader_at(storage.start), is_coded: storage.is_coded, repeats: 0, value: 0 }
    }

    fn byte(&mut self) -> io::Result<u8> {
        let byte = *self.reader.fill_buf()?.first().ok_or(io::ErrorKind::UnexpectedEof)?;
        self.reader.consume(1);
        Ok(byte)
    }

    fn read(&mut self, mut row: &mut [u8]) -> io::Result<()> {
        if !self.is_coded {
            return self.reader.read_exact(row);
        }
        while !row.is_empty() {
            if self.repeats == 0 {
                (self.repeats, self.value) = match self.byte()? {
                    code @ 0xC0.. => (usize::from(code & 0x3F), self.byte()?),
                    value => (1, value),
                };
            }
            let (run, rest) = row.split_at_mut(self.repeats.min(row.len()));
            run.fill(self.value);
            (self.repeats, row) = (self.repeats - run.len(), rest);
        }
        Ok(())
    }
}

//! One module for each file format. Each reads a header, and returns it with the means to decode the rows.

mod ccitt;
mod pnm;
mod tiff;

use std::io::Read;

use super::Header;
use super::pixels::{PixelFormat, Unpacker};
use super::sink::RowSink;
use super::source::Source;
use crate::error::{Error, Result};
use crate::warnings::Warnings;

/// Bytes that tell the formats apart. No picture in any of them is shorter.
const SIGNATURE_LEN: u64 = 8;

/// What a format is asked to open.
#[derive(Clone)]
pub(super) struct Request {
    pub(super) source: Source,
    pub(super) page: Option<u32>,
    pub(super) warnings: Warnings,
}

type Decode = Box<dyn FnOnce(&mut RowSink<'_>) -> Result<()> + Send>;

pub(super) struct Page {
    pub(super) header: Header,
    /// Pushes the rows, top down.
    pub(super) decode: Decode,
}

impl Page {
    fn new(header: Header, decode: impl FnOnce(&mut RowSink<'_>) -> Result<()> + Send + 'static) -> Self {
        Self { header, decode: Box::new(decode) }
    }
}

pub(super) fn open(request: &Request) -> Result<Page> {
    match request.source.bytes_at(0, SIGNATURE_LEN)?[..] {
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => tiff::open(request),
        [b'P', b'1'..=b'6', next, ..] if next.is_ascii_whitespace() || next == b'#' => pnm::open(request),
        [] => Err(Error::bad_file("the input is empty")),
        _ => Err(Error::unsupported("this is not a scan in a known format")),
    }
}

impl Request {
    /// The index, from 0, of the page to read out of `pages`.
    fn choose_page(&self, pages: u32) -> Result<usize> {
        match self.page {
            Some(page) if (1..=pages).contains(&page) => Ok(page as usize - 1),
            Some(page) => Err(Error::usage(format!("there is no page {page}: the file has {pages}, counted from 1"))),
            None => {
                if pages > 1 {
                    self.warnings.add(format!("only the first of {pages} pages is read; choose another with --page"));
                }
                Ok(0)
            }
        }
    }

    /// A scanner that sends longer rows than it declares shears the picture, and the surplus is the only sign.
    fn warn_of_surplus(&self) {
        self.warnings
            .add("there are trailing bytes after the last row; if the picture is sheared, the header's width is wrong");
    }
}

/// Pushes `height` rows that follow each other without padding.
fn push_plain_rows(
    reader: &mut impl Read,
    format: PixelFormat,
    (width, height): (u32, u32),
    sink: &mut RowSink<'_>,
) -> Result<()> {
    let mut row: Vec<u8> = vec![0; format.row_bytes(width)];
    let mut unpacker = Unpacker::new(format, width);
    for _ in 0..height {
        reader.read_exact(&mut row)?;
        sink.push(unpacker.unpack(&row))?;
    }
    Ok(())
}

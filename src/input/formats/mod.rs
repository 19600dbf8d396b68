//! One module for each file format. Each reads a header, and returns it with the means to decode the rows.

mod bmp;
mod cals;
mod ccitt;
mod directory;
mod exif;
mod jpeg;
mod msp;
mod pcx;
mod png;
mod pnm;
mod tiff;

use std::io::Read;

use super::Header;
use super::pixels::PixelFormat;
use super::sink::RowSink;
use super::source::Source;
use super::unpack::Unpacker;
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
    let signature: Vec<u8> = request.source.bytes_at(0, SIGNATURE_LEN)?;
    match &signature.to_ascii_lowercase()[..] {
        b"srcdocid" | b"version:" | b"rorient:" | b"specvers" => return cals::open(request),
        [] => return Err(Error::bad_file("the input is empty")),
        _ => {}
    }
    match signature[..] {
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => tiff::open(request),
        [b'P', b'1'..=b'6', next, ..] if next.is_ascii_whitespace() || next == b'#' => pnm::open(request),
        [0x89, b'P', b'N', b'G', ..] => png::open(request),
        [0xFF, 0xD8, 0xFF, ..] => jpeg::open(request),
        [b'B', b'M', ..] => bmp::open(request),
        [10, 0 | 2..=5, 0 | 1, 1 | 2 | 4 | 8, ..] => pcx::open(request),
        [0xB1, 0x68, 0xDE, 0x3A, ..] => pcx::open_dcx(request),
        [b'D', b'a', b'n', b'M', ..] | [b'L', b'i', b'n', b'S', ..] => msp::open(request),
        _ => Err(refuse(&signature)),
    }
}

/// Says what the file is, if it is known, and how to get it in.
fn refuse(signature: &[u8]) -> Error {
    let name: &str = match signature {
        [b'%', b'P', b'D', b'F', ..] => {
            return Error::unsupported(
                "this is a PDF, not a scan; pipe a page in with `pdftoppm -r 400 -gray -f 1 -l 1 FILE.pdf | runvec - \
                 --dpi 400 -o FILE.dxf`",
            );
        }
        [0x1F, 0x8B, ..] => {
            return Error::unsupported("this is compressed with gzip; pipe it in with `zcat FILE | runvec -`");
        }
        [b'G', b'I', b'F', b'8', ..] => "GIF",
        [b'P', b'7', b'\n', ..] => "PAM",
        [0, 0, 0, 12, b'j', b'P', ..] | [0xFF, 0x4F, 0xFF, 0x51, ..] => "JPEG 2000",
        _ => {
            return Error::unsupported(
                "the format is not recognized; runvec reads TIFF, PNG, JPEG, PNM, BMP, PCX, DCX, MSP and CALS",
            );
        }
    };
    Error::unsupported(format!("{name} is not read; pipe it in with ImageMagick's `convert FILE pnm:- | runvec -`"))
}

/// The little-endian 16 bits at `offset`.
fn word_at(bytes: &[u8], offset: usize) -> u16 {
    u16::from_le_bytes([bytes[offset], bytes[offset + 1]])
}

/// The little-endian 32 bits at `offset`.
fn long_at(bytes: &[u8], offset: usize) -> u32 {
    u32::from(word_at(bytes, offset)) | u32::from(word_at(bytes, offset + 2)) << 16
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

//! One module for each file format. Each reads a header, and returns it with the means to decode the rows.

mod bmp;
mod cals;
mod ccitt;
mod codecs;
mod directory;
mod exif;
#[cfg(feature = "gif")]
mod gif;
mod jpeg;
#[cfg(feature = "jpeg2000")]
mod jpeg2000;
mod masked;
mod msp;
mod pcx;
#[cfg(feature = "pdf")]
mod pdf;
mod png;
mod pnm;
mod tiff;
mod unread;
mod webp;

use std::io::Read;

pub(super) use self::masked::with_mask;
use super::Header;
use super::pixels::PixelFormat;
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
    #[cfg_attr(not(feature = "pdf"), expect(dead_code, reason = "only a PDF can be opened in part"))]
    pub(super) salvage: bool,
    /// How finely to render a page of vectors.
    #[cfg_attr(not(feature = "pdf"), expect(dead_code, reason = "only a PDF has vectors"))]
    pub(super) dpi: Option<f64>,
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
    let signature = request.source.bytes_at(0, SIGNATURE_LEN)?;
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
        #[cfg(feature = "gif")]
        [b'G', b'I', b'F', b'8', ..] => gif::open(request),
        #[cfg(feature = "jpeg2000")]
        [0, 0, 0, 12, b'j', b'P', ..] | [0xFF, 0x4F, 0xFF, 0x51, ..] => jpeg2000::open(request),
        #[cfg(feature = "webp")]
        [b'R', b'I', b'F', b'F', ..] if request.source.bytes_at(8, 4)? == b"WEBP" => webp::open(request),
        #[cfg(feature = "pdf")]
        _ if pdf::is_pdf(&request.source)? => pdf::open(request),
        _ => Err(unread::refuse(&request.source.bytes_at(0, unread::TELLING_BYTES)?)),
    }
}

/// How many pages the file has, whether or not each can be read.
#[cfg(feature = "cli")]
pub(super) fn count_pages(request: &Request) -> Result<u32> {
    #[cfg(feature = "pdf")]
    if request.source.bytes_at(0, 4)? == b"%PDF" {
        return pdf::count_pages(request);
    }
    let open_page = |page: u32| open(&Request { page: Some(page), ..request.clone() });
    if let Some(pages) = open_page(1)?.header.pages {
        return Ok(pages);
    }
    let is_missing = |&page: &u32| open_page(page).is_err_and(|error| error.kind() == crate::ErrorKind::Usage);
    (2..=crate::limits::MAX_PAGES)
        .take_while(|page| !is_missing(page))
        .try_fold(1, |_, page| open_page(page).map(|_| page))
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
                    self.warnings.add(format!(
                        "only the first of {pages} pages is read; choose another with --page N, or --page all"
                    ));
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
    sink.expect(format, width);
    for _ in 0..height {
        reader.read_exact(&mut row)?;
        sink.push_stored(&row)?;
    }
    Ok(())
}

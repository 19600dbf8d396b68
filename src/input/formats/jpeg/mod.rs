//! JPEG files, and the JPEG streams inside a TIFF.

#[cfg(feature = "jpeg")]
mod libjpeg;
mod markers;

use std::io::Read;

#[cfg(feature = "jpeg")]
pub(super) use self::libjpeg::decode;
pub(super) use self::markers::Frame;
use super::{Page, Request, push_plain_rows};
use crate::error::Result;
use crate::input::Header;
use crate::input::pixels::{Colors, PixelFormat};
use crate::limits;

/// Bytes of a whole decoded image above which the user is told that memory is not bounded as usual.
const NOTABLE_BYTES: u64 = 8 << 20;

/// The samples that the decoder gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Samples {
    /// Grey, RGB or CMYK.
    Converted,
    /// Without any change of colour space, for a container that knows better.
    AsStored,
}

/// The decoded bytes, and whether the decoder met damage while it read ahead through all of the data.
pub(super) struct Decoded {
    pub(super) rows: Box<dyn Read>,
    pub(super) damage: Option<std::io::Error>,
}

#[cfg(not(feature = "jpeg"))]
pub(super) fn decode(_: &Frame, _: impl Read, _: Samples, _: &crate::warnings::Warnings) -> Result<Decoded> {
    Err(crate::error::Error::unsupported(
        "this build of runvec reads no JPEG: build it with the feature `jpeg`, or pipe the file in through `djpeg`",
    ))
}

pub(super) fn open(request: &Request) -> Result<Page> {
    request.choose_page(1)?;
    open_at(request, 0)
}

pub(super) fn open_at(request: &Request, start: u64) -> Result<Page> {
    request.source.only_read_on();
    let mut reader = request.source.reader_at(start);
    let frame = Frame::read(&mut reader)?;
    let colors = match frame.components {
        1 => Colors::BlackIsZero,
        3 => Colors::Rgb,
        _ => Colors::Cmyk,
    };
    let (format, size) = (PixelFormat::new(colors, 8), (frame.width, frame.height));
    let header = Header {
        width: frame.width,
        height: frame.height,
        dpi: frame.dpi.or(frame.exif.dpi),
        orientation: frame.exif.orientation,
        format: "JPEG",
        encoding: format!("{format}, {}", if frame.held_whole.is_some() { "progressive" } else { "sequential" }),
        pages: Some(1),
        cannot_stream: frame.held_whole.map(|_| "a progressive JPEG is decoded whole, in memory"),
        ..Header::default()
    };
    let warnings = request.warnings.clone();
    Ok(Page::new(header, move |sink| {
        if let Some(bytes) = frame.held_whole.filter(|&bytes| bytes > NOTABLE_BYTES) {
            limits::decoder_memory(bytes, "this progressive JPEG, unless `jpegtran` makes it sequential,")?;
            warnings.add(format!("a progressive JPEG cannot be read row by row; this one takes {} MiB", bytes >> 20));
        }
        let Decoded { mut rows, damage } = decode(&frame, reader, Samples::Converted, &warnings)?;
        if let Some(damage) = damage {
            sink.lose_rows_until(0, damage.into())?;
        }
        push_plain_rows(&mut rows, format, size, sink)
    }))
}

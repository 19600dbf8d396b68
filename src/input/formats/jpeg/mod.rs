//! JPEG files, and the JPEG streams inside a TIFF or a PDF.

#[cfg(feature = "jpeg")]
mod libjpeg;
mod markers;

use std::io::{Read, Seek};

#[cfg(feature = "jpeg")]
pub(super) use self::libjpeg::decode;
pub(super) use self::markers::Frame;
use super::{Page, Request, push_plain_rows};
use crate::error::Result;
use crate::input::Header;
use crate::input::pixels::{Colors, PixelFormat};
use crate::input::sink::RowSink;
use crate::input::source::Source;
use crate::limits;

/// The samples that the decoder gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Samples {
    /// Grey, RGB or CMYK, the last as light or dark as it is stored.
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
    let mut reader = request.source.reader_at(start);
    let mut frame = Frame::read(&mut reader)?;
    let is_height_late = !frame.has_height();
    frame.set_height(late_height(&request.source, &frame, reader.stream_position()?)?.unwrap_or(frame.height))?;
    request.source.only_read_on();
    let colors = match frame.components {
        1 => Colors::BlackIsZero,
        3 => Colors::Rgb,
        // Such files follow Photoshop, which stores 255 for no ink.
        _ => Colors::InvertedCmyk,
    };
    let (format, size) = (PixelFormat::new(colors, 8), (frame.width, frame.height));
    let header = Header {
        width: frame.width,
        height: frame.height,
        dpi: frame.dpi(),
        orientation: frame.exif.orientation,
        format: "JPEG",
        encoding: format!("{format}, {}", if frame.held_whole().is_some() { "progressive" } else { "sequential" }),
        pages: Some(1),
        cannot_stream: match frame.held_whole() {
            Some(_) => Some("a progressive JPEG is decoded whole, in memory"),
            None => is_height_late.then_some("the height comes after the pixels"),
        },
        ..Header::default()
    };
    Ok(Page::new(header, move |sink| {
        push_plain_rows(&mut rows(&frame, reader, Samples::Converted, sink)?, format, size, sink)
    }))
}

/// A sheet feeder does not know the height until the sheet has passed, and then gives it in a DNL marker.
fn late_height(source: &Source, frame: &Frame, scan: u64) -> Result<Option<u32>> {
    /// The marker, its length, the height, the end of the image, and some padding.
    const TAIL: u64 = 64;
    // Some put the longest sheet that they take in the header. A pipe is not held up on that chance.
    let from = match frame.has_height() {
        false => scan,
        true if source.is_pipe() => return Ok(None),
        true => source.len()?.saturating_sub(TAIL).max(scan),
    };
    Ok(markers::height_after_scan(&mut source.reader_at(from))?.filter(|&height| height > 0))
}

/// The decoded bytes of a whole picture. `coded` is what follows the segments of `frame`.
pub(super) fn rows(
    frame: &Frame,
    coded: impl Read + 'static,
    samples: Samples,
    sink: &mut RowSink<'_>,
) -> Result<Box<dyn Read>> {
    let warnings = sink.parts().warnings;
    if let Some(bytes) = frame.held_whole() {
        limits::whole_page(bytes, "this progressive JPEG, unless `jpegtran` makes it sequential,")?;
        limits::warn_of_whole_page(bytes, "a progressive JPEG", warnings);
    }
    let Decoded { rows, damage } = decode(frame, coded, samples, warnings)?;
    if let Some(damage) = damage {
        sink.lose_rows_until(0, damage.into())?;
    }
    Ok(rows)
}

//! The first picture of a GIF. The rows of an interlaced one are parked, and read back in order.

use std::io;

use gif::{DecodeOptions, DecodingError};

use super::{Page, Request};
use crate::error::{Error, Result};
use crate::input::Header;
use crate::input::pixels::{Colors, PixelFormat};
use crate::input::sink::ends_early;
use crate::limits;
use crate::spool::Spool;

/// For each pass of an interlaced picture, its first row and its step.
const PASSES: [(u32, u32); 4] = [(0, 8), (4, 8), (2, 4), (1, 2)];

pub(super) fn open(request: &Request) -> Result<Page> {
    request.choose_page(1)?;
    request.source.only_read_on();
    let mut decoder = DecodeOptions::new().read_info(request.source.reader_at(0)).map_err(explain)?;
    let frame = decoder.next_frame_info().map_err(explain)?.ok_or_else(|| Error::bad_file("the GIF has no picture"))?;
    let (width, height) = limits::sheet_size(frame.width.into(), frame.height.into())?;
    let (is_interlaced, transparent) = (frame.interlaced, frame.transparent);
    let colors = (0..=u8::MAX).zip(decoder.palette().map_err(explain)?.as_chunks().0);
    let palette =
        colors.map(|(index, &[red, green, blue])| [red, green, blue, if Some(index) == transparent { 0 } else { 255 }]);
    let format = PixelFormat::new(Colors::Palette(palette.collect()), 8);
    let header = Header {
        width,
        height,
        format: "GIF",
        encoding: format!("{format}, LZW{}", if is_interlaced { ", interlaced" } else { "" }),
        pages: Some(1),
        cannot_stream: is_interlaced.then_some("the rows are interlaced"),
        ..Header::default()
    };
    let request = request.clone();
    Ok(Page::new(header, move |sink| {
        sink.expect(format, width);
        let (mut row, mut parked) = (vec![0; width as usize], Spool::default());
        for _ in 0..height {
            if !decoder.fill_buffer(&mut row).map_err(explain)? {
                return Err(ends_early());
            }
            if is_interlaced {
                parked.append(|bytes| bytes.extend_from_slice(&row))?;
            } else {
                sink.push_stored(&row)?;
            }
        }
        for y in (0..height).filter(|_| is_interlaced) {
            parked.read(u64::from(place_of(y, height)) * u64::from(width), &mut row)?;
            sink.push_stored(&row)?;
        }
        if let Ok(Some(_)) = decoder.next_frame_info() {
            request.warnings.add("only the first frame of the animation is read");
        }
        request.source.drain();
        Ok(())
    }))
}

/// How many rows of an interlaced picture are stored before row `y`.
fn place_of(y: u32, height: u32) -> u32 {
    let mut before = 0;
    for (first, step) in PASSES {
        if y % step == first {
            return before + y / step;
        }
        before += height.saturating_sub(first).div_ceil(step);
    }
    before
}

fn explain(error: DecodingError) -> Error {
    match error {
        DecodingError::Io(error) => error.into(),
        DecodingError::UnexpectedEof => io::Error::from(io::ErrorKind::UnexpectedEof).into(),
        error => Error::bad_file(format!("the GIF data is corrupt ({error})")),
    }
}

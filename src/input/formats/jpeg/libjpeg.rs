//! libjpeg as a reader of rows.
//!
//! The library reports a fatal error by a call that must not return, so that one unwinds and is caught here. Corrupt
//! or missing data is only a warning to it, after which it makes pixels up, so warnings are caught too.

use std::cell::Cell;
use std::ffi::c_int;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;
use std::rc::Rc;

use mozjpeg::decompress::DecompressStarted;
use mozjpeg::{ColorSpace, Decompress};
use mozjpeg_sys::{jpeg_common_struct, jpeg_error_mgr, msg_parm_union};

use super::{Decoded, Frame, Samples};
use crate::error::Result;
use crate::input::formats::codecs::Blame;
use crate::input::sink::corrupt;
use crate::warnings::Warnings;

const LEFT_OVER: &str = "JPEG data is left over after the last row, so the picture may be damaged";

thread_local! {
    /// How often libjpeg has warned during the call in progress.
    static WARNINGS: Cell<u32> = const { Cell::new(0) };
}

extern "C-unwind" fn on_fatal_error(_: &mut jpeg_common_struct) {
    resume_unwind(Box::new(()));
}

extern "C-unwind" fn on_message(_: &mut jpeg_common_struct, level: c_int) {
    if level < 0 {
        WARNINGS.set(WARNINGS.get().saturating_add(1));
    }
}

extern "C-unwind" fn do_nothing(_: &mut jpeg_common_struct) {}

fn error_manager() -> jpeg_error_mgr {
    jpeg_error_mgr {
        error_exit: Some(on_fatal_error),
        emit_message: Some(on_message),
        output_message: Some(do_nothing),
        format_message: None,
        reset_error_mgr: Some(do_nothing),
        msg_code: 0,
        msg_parm: msg_parm_union::default(),
        trace_level: 0,
        num_warnings: 0,
        jpeg_message_table: ptr::null(),
        last_jpeg_message: 0,
        addon_message_table: ptr::null(),
        first_addon_message: 0,
        last_addon_message: 0,
    }
}

/// The result of a call into libjpeg, `None` if it failed, and how often it warned.
fn guarded<T>(call: impl FnOnce() -> io::Result<T>) -> (Option<T>, u32) {
    WARNINGS.set(0);
    (catch_unwind(AssertUnwindSafe(call)).ok().and_then(Result::ok), WARNINGS.get())
}

/// Counts the markers that follow padding. libjpeg warns once of each, as it does of damage, and does not say which
/// it means.
struct PaddingCounter<R> {
    coded: R,
    /// The last byte, and how often it has come.
    run: (u8, usize),
    is_padded: bool,
    count: Rc<Cell<u32>>,
}

impl<R: Read> Read for PaddingCounter<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        /// libjpeg reads this far ahead without a word.
        const LEAST_PADDING: usize = 4;
        let count = self.coded.read(buffer)?;
        for &byte in &buffer[..count] {
            if self.run.0 == 0xFF && !matches!(byte, 0 | 0xFF) && self.is_padded {
                self.count.set(self.count.get().saturating_add(1));
            }
            if byte != self.run.0 {
                (self.is_padded, self.run) = (self.run.1 >= LEAST_PADDING, (byte, 0));
            }
            self.run.1 += 1;
        }
        Ok(count)
    }
}

/// `coded` is what follows the segments of `frame`.
pub(in crate::input::formats) fn decode(
    frame: &Frame,
    coded: impl Read + 'static,
    samples: Samples,
    warnings: &Warnings,
) -> Result<Decoded> {
    /// Added to every stream, so that one that lacks nothing else is not taken as truncated.
    const END_OF_IMAGE: &[u8] = &[0xFF, 0xD9];
    let paddings = Rc::<Cell<u32>>::default();
    let coded: Box<dyn Read> = match frame.held_whole() {
        Some(_) => Box::new(PaddingCounter { coded, run: (0, 0), is_padded: false, count: Rc::clone(&paddings) }),
        None => Box::new(coded),
    };
    let (coded, ending) = Blame::watch(coded, "JPEG");
    let stream = Cursor::new(frame.segments.clone()).chain(coded).chain(END_OF_IMAGE);
    let stream: Box<dyn BufRead> = Box::new(BufReader::new(stream));
    // Warnings about the header concern versions and labels, not pixels.
    let (header, _) = guarded(|| Decompress::with_err(error_manager()).from_reader(stream));
    let header = header.ok_or_else(|| ending.cause())?;
    let space = match (samples, frame.components) {
        (Samples::AsStored, _) => header.color_space(),
        (_, 1) => ColorSpace::JCS_GRAYSCALE,
        (_, 3) => ColorSpace::JCS_RGB,
        _ => ColorSpace::JCS_CMYK,
    };
    let (decoder, warned) = guarded(|| header.to_colorspace(space));
    let rows = Rows {
        decoder: Some(decoder.ok_or_else(|| ending.cause())?),
        row: vec![0; frame.width as usize * frame.components],
        unread: 0,
        rows_left: frame.height,
        ending: ending.clone(),
        warnings: warnings.clone(),
    };
    // A file of several scans has been read to its end by now. Of any other, only the scan's header has.
    let is_cut = frame.held_whole().and_then(|_| ending.ending());
    let warned = if frame.held_whole().is_some() { warned } else { 0 };
    let damage = is_cut.or_else(|| (warned > paddings.get()).then(|| corrupt("JPEG")));
    if warned > 0 && damage.is_none() {
        warnings.add(LEFT_OVER);
    }
    Ok(Decoded { rows: Box::new(rows), damage })
}

struct Rows {
    /// `None` after the last row or an error.
    decoder: Option<DecompressStarted<Box<dyn BufRead>>>,
    row: Vec<u8>,
    /// Bytes at the end of `row` that have not been given out.
    unread: usize,
    rows_left: u32,
    ending: Blame,
    warnings: Warnings,
}

impl Read for Rows {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread == 0
            && let Some(mut decoder) = self.decoder.take()
        {
            if guarded(|| decoder.read_scanlines_into(&mut self.row).map(drop)) != (Some(()), 0) {
                return Err(self.ending.cause());
            }
            (self.unread, self.rows_left) = (self.row.len(), self.rows_left - 1);
            if self.rows_left > 0 {
                self.decoder = Some(decoder);
            } else if guarded(|| decoder.finish()) != (Some(()), 0) {
                self.warnings.add(LEFT_OVER);
            }
        }
        let count = (&self.row[self.row.len() - self.unread..]).read(buffer)?;
        self.unread -= count;
        Ok(count)
    }
}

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
use crate::input::sink::corrupt;
use crate::warnings::Warnings;

thread_local! {
    /// Whether libjpeg has warned during the call in progress.
    static WARNED: Cell<bool> = const { Cell::new(false) };
}

extern "C-unwind" fn on_fatal_error(_: &mut jpeg_common_struct) {
    resume_unwind(Box::new(()));
}

extern "C-unwind" fn on_message(_: &mut jpeg_common_struct, level: c_int) {
    if level < 0 {
        WARNED.set(true);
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

/// The result of a call into libjpeg, `None` if it failed, and whether it warned.
fn guarded<T>(call: impl FnOnce() -> io::Result<T>) -> (Option<T>, bool) {
    WARNED.set(false);
    (catch_unwind(AssertUnwindSafe(call)).ok().and_then(Result::ok), WARNED.get())
}

/// Why the coded data stopped, once it has.
#[derive(Clone, Default)]
struct Ending(Rc<Cell<Option<io::Error>>>);

impl Ending {
    fn blame(&self) -> io::Error {
        self.0.take().unwrap_or_else(|| corrupt("JPEG"))
    }
}

/// Ends without an error, and keeps the reason, which libjpeg would lose.
struct Watched<R>(R, Ending);

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let reason: io::Error = match self.0.read(buffer) {
            Ok(0) => io::ErrorKind::UnexpectedEof.into(),
            Ok(count) => return Ok(count),
            Err(error) => error,
        };
        self.1.0.set(Some(reason));
        Ok(0)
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
    let ending = Ending::default();
    let stream = Cursor::new(frame.segments.clone()).chain(Watched(coded, ending.clone())).chain(END_OF_IMAGE);
    let stream: Box<dyn BufRead> = Box::new(BufReader::new(stream));
    // Warnings about the header concern versions and labels, not pixels.
    let (header, _) = guarded(|| Decompress::with_err(error_manager()).from_reader(stream));
    let header = header.ok_or_else(|| ending.blame())?;
    let space: ColorSpace = match (samples, frame.components) {
        (Samples::AsStored, _) => header.color_space(),
        (_, 1) => ColorSpace::JCS_GRAYSCALE,
        (_, 3) => ColorSpace::JCS_RGB,
        _ => ColorSpace::JCS_CMYK,
    };
    let (decoder, warned) = guarded(|| header.to_colorspace(space));
    let rows = Rows {
        decoder: Some(decoder.ok_or_else(|| ending.blame())?),
        // Such files follow Photoshop, which stores 255 for no ink.
        is_inverted: samples == Samples::Converted && frame.components == 4,
        row: vec![0; frame.width as usize * frame.components],
        unread: 0,
        rows_left: frame.height,
        ending: ending.clone(),
        warnings: warnings.clone(),
    };
    // A file of several scans has been read to its end by now. Of any other, only the scan's header has.
    let is_cut: Option<io::Error> = frame.held_whole.and_then(|_| ending.0.take());
    let damage: Option<io::Error> = is_cut.or_else(|| (warned && frame.held_whole.is_some()).then(|| corrupt("JPEG")));
    Ok(Decoded { rows: Box::new(rows), damage })
}

struct Rows {
    /// `None` after the last row or an error.
    decoder: Option<DecompressStarted<Box<dyn BufRead>>>,
    is_inverted: bool,
    row: Vec<u8>,
    /// Bytes at the end of `row` that have not been given out.
    unread: usize,
    rows_left: u32,
    ending: Ending,
    warnings: Warnings,
}

impl Read for Rows {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread == 0
            && let Some(mut decoder) = self.decoder.take()
        {
            if guarded(|| decoder.read_scanlines_into(&mut self.row).map(drop)) != (Some(()), false) {
                return Err(self.ending.blame());
            }
            if self.is_inverted {
                self.row.iter_mut().for_each(|level| *level = !*level);
            }
            (self.unread, self.rows_left) = (self.row.len(), self.rows_left - 1);
            if self.rows_left > 0 {
                self.decoder = Some(decoder);
            } else if guarded(|| decoder.finish()) != (Some(()), false) {
                self.warnings.add("JPEG data is left over after the last row, so the picture may be damaged");
            }
        }
        let count: usize = (&self.row[self.row.len() - self.unread..]).read(buffer)?;
        self.unread -= count;
        Ok(count)
    }
}

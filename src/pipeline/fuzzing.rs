//! The way in for `fuzz/` and for the tests that corrupt files.

use std::io::Cursor;
use std::ops::ControlFlow;

use super::reading::ReadOptions;
use crate::geometry::Georeferencing;
use crate::georef;
use crate::input::Input;
use crate::warnings::Warnings;

/// Rows and pixels after which reading is stopped: a few bytes can hold a valid sheet of any size.
const ENOUGH_ROWS: u32 = 300;
const ENOUGH_PIXELS: u32 = 1 << 20;
/// Pages of vectors are rendered no finer, so that each takes little time.
const COARSE_DPI: f64 = 30.0;

/// Reads the bytes as a scan. Errors are fine; a panic, or a row that breaks the rules, is a fault.
pub fn read_any_bytes(bytes: &[u8], salvage: bool) {
    let input = Input::from_reader(Cursor::new(bytes.to_vec()), "bytes");
    let dpi = bytes.starts_with(b"%PDF").then_some(COARSE_DPI);
    let Ok(scan) = input.read_header(&ReadOptions { salvage, dpi, ..ReadOptions::default() }, &Warnings::default())
    else {
        return;
    };
    let _ = georef::find(scan.header().subject(None), &Georeferencing::Auto, None, &Warnings::default());
    let (width, height) = (scan.header().width, scan.header().height);
    let (mut rows, wanted) = (0, height.min(ENOUGH_ROWS).min(ENOUGH_PIXELS / width + 1));
    let outcome = scan.read_rows(&mut |changes| {
        assert_is_a_row(changes, width);
        rows += 1;
        if rows == wanted && wanted < height { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert!(rows == wanted || (rows < wanted && outcome.is_err()), "{rows} rows of {wanted}");
}

pub(crate) fn assert_is_a_row(changes: &[u32], width: u32) {
    assert!(changes.len().is_multiple_of(2) && changes.is_sorted_by(|a, b| a < b) && changes.last() <= Some(&width));
}

//! Where every format puts its rows: counts them, and decides what damage means.

use std::io;
use std::ops::Range;

use crate::error::{Error, ErrorKind, Result};
use crate::raster::scanline::{Scanline, ScanlineSink};
use crate::warnings::Warnings;

/// Stretches of missing rows that the warning lists one by one.
const LISTED_GAPS: usize = 8;

pub(super) struct RowSink<'a> {
    rows: &'a mut dyn ScanlineSink,
    height: u32,
    /// Rows passed on so far, read or missing.
    row: u32,
    rows_read: u32,
    salvage: bool,
    /// The first stretches of missing rows, and what spoiled the very first.
    gaps: Vec<Range<u32>>,
    first_damage: Option<Error>,
    warnings: &'a Warnings,
}

impl<'a> RowSink<'a> {
    pub(super) fn new(rows: &'a mut dyn ScanlineSink, height: u32, salvage: bool, warnings: &'a Warnings) -> Self {
        Self { rows, height, row: 0, rows_read: 0, salvage, gaps: Vec::new(), first_damage: None, warnings }
    }

    /// The index of the next row.
    pub(super) fn row(&self) -> u32 {
        self.row
    }

    /// Takes the next row. The last one flushes, so no row waits for whatever follows the picture in a pipe.
    pub(super) fn push(&mut self, line: Scanline<'_>) -> Result<()> {
        debug_assert!(self.row < self.height);
        self.rows.push(line)?;
        self.row += 1;
        self.rows_read += 1;
        if self.row == self.height { self.rows.flush() } else { Ok(()) }
    }

    /// Reports that the rows from the next one up to `resume` cannot be read. When salvaging they become blank paper,
    /// and the format may go on from `resume`. Errors that are not damage come back as they are.
    pub(super) fn lose_rows_until(&mut self, resume: u32, cause: Error) -> Result<()> {
        let cause: Error = blame_the_file(cause);
        if cause.kind() != ErrorKind::BadFile || !self.salvage {
            return Err(cause);
        }
        self.first_damage.get_or_insert(cause);
        if resume > self.row {
            let listed: usize = self.gaps.len();
            match self.gaps.last_mut() {
                Some(gap) if gap.end == self.row => gap.end = resume,
                _ if listed <= LISTED_GAPS => self.gaps.push(self.row..resume),
                _ => {}
            }
            self.rows.push_blank(resume - self.row)?;
            self.row = resume;
        }
        Ok(())
    }

    /// Settles the outcome of decoding.
    pub(super) fn finish(&mut self, decoded: Result<()>) -> Result<()> {
        let cause: Option<Error> = decoded.err().or_else(|| (self.row < self.height).then(ends_early));
        if let Some(cause) = cause {
            self.lose_rows_until(self.height, cause).map_err(|error| self.name_the_row(error))?;
        }
        match &self.first_damage {
            Some(cause) if self.rows_read == 0 => {
                return Err(Error::bad_file(format!("{cause}, and no row is readable")));
            }
            Some(cause) => self.warnings.add(format!("{cause}: {}", self.what_is_missing())),
            None => {}
        }
        Ok(())
    }

    fn name_the_row(&self, error: Error) -> Error {
        if error.kind() != ErrorKind::BadFile {
            return error;
        }
        let (row, height) = ((self.row + 1).min(self.height), self.height);
        Error::bad_file(format!("{error} at row {row} of {height}; --salvage converts what is readable"))
    }

    fn what_is_missing(&self) -> String {
        if self.gaps.is_empty() {
            return "every row was read, but some may be wrong".to_owned();
        }
        let mut list: Vec<String> = self.gaps.iter().map(|gap| format!("{} to {}", gap.start + 1, gap.end)).collect();
        if let Some(rest) = list.get_mut(LISTED_GAPS) {
            *rest = "and more".to_owned();
        }
        let missing: u32 = self.height - self.rows_read;
        format!("{missing} of {} rows are missing and were left blank (rows {})", self.height, list.join(", "))
    }

    /// The rows that the file gave, without the blank ones put in place of damage.
    pub(super) fn rows_read(&self) -> u32 {
        self.rows_read
    }
}

pub(super) fn ends_early() -> Error {
    Error::bad_file("the data ends early (truncated)")
}

/// Readers report short and corrupt data as I/O errors, but it is the file that is at fault, not the system.
fn blame_the_file(error: Error) -> Error {
    match error.io_kind() {
        Some(io::ErrorKind::UnexpectedEof) => ends_early(),
        Some(io::ErrorKind::InvalidData) => Error::bad_file(error),
        _ => error,
    }
}

/// Damage, for code that has to return an I/O error.
pub(super) fn corrupt(what: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, format!("the {what} data is corrupt"))
}

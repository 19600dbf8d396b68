//! Where every format puts its rows: counts them, and decides what damage means.

use std::io;
use std::ops::Range;

use super::pixels::PixelFormat;
use super::range::{Levels, RangeSurvey};
use super::unpack::Unpacker;
use crate::error::{Error, ErrorKind, Result};
use crate::raster::scanline::{Scanline, ScanlineSink};
use crate::warnings::Warnings;

/// Stretches of missing rows that the warning lists one by one.
const LISTED_GAPS: usize = 8;

/// How to take what the file holds.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Policy {
    /// Whether damaged rows become blank paper instead of an error.
    pub(crate) salvage: bool,
    /// Whether to measure the range of whole numbers, which their depth only suggests.
    pub(crate) measures_range: bool,
    /// The value that stands for no data, in place of the file's own.
    pub(crate) no_data: Option<f64>,
    /// How finely to render a page of vectors.
    pub(crate) dpi: Option<f64>,
}

/// What becomes of stored rows.
enum Stored {
    Unexpected,
    Waiting(Box<RangeSurvey>),
    Unpacked(Box<Levels>),
}

pub(super) struct RowSink<'a> {
    rows: &'a mut dyn ScanlineSink,
    height: u32,
    /// Rows taken so far, read or missing.
    row: u32,
    rows_read: u32,
    policy: Policy,
    stored: Stored,
    /// The first stretches of missing rows, and what spoiled the very first.
    gaps: Vec<Range<u32>>,
    first_damage: Option<Error>,
    warnings: &'a Warnings,
}

impl<'a> RowSink<'a> {
    pub(super) fn new(rows: &'a mut dyn ScanlineSink, height: u32, policy: Policy, warnings: &'a Warnings) -> Self {
        let (gaps, stored) = (Vec::new(), Stored::Unexpected);
        Self { rows, height, row: 0, rows_read: 0, policy, stored, gaps, first_damage: None, warnings }
    }

    /// The terms on which to decode a part of this page: a mask, or one of several images.
    pub(super) fn parts(&self) -> Parts<'a> {
        Parts { policy: self.policy, warnings: self.warnings }
    }

    /// Prepares for `push_stored`.
    pub(super) fn expect(&mut self, mut format: PixelFormat, width: u32) {
        format.no_data = self.policy.no_data.or(format.no_data);
        self.stored = match RangeSurvey::new(&format, width, self.policy.measures_range) {
            Some(survey) => Stored::Waiting(Box::new(survey)),
            None => Stored::Unpacked(Box::new(Levels::Nominal(Unpacker::new(format, width)))),
        };
    }

    /// Takes the next row, in the format that was announced.
    pub(super) fn push_stored(&mut self, row: &[u8]) -> Result<()> {
        match &mut self.stored {
            Stored::Unexpected => return Err(Error::new(ErrorKind::Internal, "a row came before its format")),
            Stored::Unpacked(levels) => self.rows.push(levels.unpack(row))?,
            Stored::Waiting(survey) => {
                if survey.push(row)? || self.row + 1 == self.height {
                    self.stop_waiting()?;
                }
            }
        }
        self.count_row()
    }

    fn stop_waiting(&mut self) -> Result<()> {
        self.stored = match std::mem::replace(&mut self.stored, Stored::Unexpected) {
            Stored::Waiting(survey) => {
                let ((mut levels, mut waiting), mut row) = (survey.decide(), Vec::new());
                while waiting.pop(&mut row)? {
                    self.rows.push(levels.unpack(&row))?;
                }
                Stored::Unpacked(Box::new(levels))
            }
            other => other,
        };
        Ok(())
    }

    /// The index of the next row.
    pub(super) fn row(&self) -> u32 {
        self.row
    }

    /// Takes the next row.
    pub(super) fn push(&mut self, line: Scanline<'_>) -> Result<()> {
        self.rows.push(line)?;
        self.count_row()
    }

    /// Takes rows on which the page has nothing.
    pub(super) fn push_blank(&mut self, count: u32) -> Result<()> {
        self.row += count;
        self.rows_read += count;
        if count > 0 { self.rows.push_blank(count) } else { Ok(()) }
    }

    /// The last row flushes, so no row waits for whatever follows the picture in a pipe.
    fn count_row(&mut self) -> Result<()> {
        debug_assert!(self.row < self.height);
        self.row += 1;
        self.rows_read += 1;
        if self.row == self.height { self.rows.flush() } else { Ok(()) }
    }

    /// Reports that the rows from the next one up to `resume` cannot be read. When salvaging they become blank paper,
    /// and the format may go on from `resume`. Errors that are not damage come back as they are.
    pub(super) fn lose_rows_until(&mut self, resume: u32, cause: Error) -> Result<()> {
        let cause = blame_the_file(cause);
        if cause.kind() != ErrorKind::BadFile || !self.policy.salvage {
            return Err(cause);
        }
        self.first_damage.get_or_insert(cause);
        if resume > self.row {
            let listed = self.gaps.len();
            match self.gaps.last_mut() {
                Some(gap) if gap.end == self.row => gap.end = resume,
                _ if listed <= LISTED_GAPS => self.gaps.push(self.row..resume),
                _ => {}
            }
            self.stop_waiting()?;
            self.rows.push_blank(resume - self.row)?;
            self.row = resume;
        }
        Ok(())
    }

    /// Settles the outcome of decoding a page.
    pub(super) fn finish(&mut self, decoded: Result<()>) -> Result<()> {
        self.settle(decoded).map_err(|error| self.name_the_row(error))
    }

    fn settle(&mut self, decoded: Result<()>) -> Result<()> {
        let cause = decoded.err().or_else(|| (self.row < self.height).then(ends_early));
        if let Some(cause) = cause {
            self.lose_rows_until(self.height, cause)?;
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
        if error.kind() != ErrorKind::BadFile || self.policy.salvage {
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
        let missing = self.height - self.rows_read;
        format!("{missing} of {} rows are missing and were left blank (rows {})", self.height, list.join(", "))
    }

    /// The rows that the file gave, without the blank ones put in place of damage.
    pub(super) fn rows_read(&self) -> u32 {
        self.rows_read
    }
}

#[derive(Clone, Copy)]
pub(super) struct Parts<'a> {
    pub(super) policy: Policy,
    pub(super) warnings: &'a Warnings,
}

impl Parts<'_> {
    /// For a part whose values mean what they say.
    pub(super) fn as_stored(self) -> Self {
        Self { policy: Policy { salvage: self.policy.salvage, ..Policy::default() }, ..self }
    }

    /// Gives `rows` the `height` rows that `decode` pushes, with blank ones for what is salvaged.
    pub(super) fn decode(
        self,
        height: u32,
        rows: &mut dyn ScanlineSink,
        decode: impl FnOnce(&mut RowSink<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut sink = RowSink::new(rows, height, self.policy, self.warnings);
        let decoded = decode(&mut sink);
        sink.settle(decoded)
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

pub(super) fn needs_feature(format: &str, feature: &str) -> Error {
    Error::unsupported(format!("this build of runvec reads no {format}: build it with the feature `{feature}`"))
}

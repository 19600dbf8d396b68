//! A reader joined to the search for ink: from an input to rows of runs.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::path::Path;

use crate::error::{Error, ErrorKind, Result};
use crate::geometry::LEAST_SCAN_DPI;
use crate::georef::{self, Subject};
use crate::ink::{Binarizer, InkColor, InkOptions, Invert, Threshold};
use crate::input::{Header, Input, Policy, Scan};
use crate::warnings::Warnings;

#[derive(Debug, Clone, Default)]
pub(crate) struct ReadOptions {
    /// Counted from 1. `None` is the first, with a warning if there are others.
    pub(crate) page: Option<u32>,
    pub(crate) threshold: Threshold,
    pub(crate) invert: Invert,
    pub(crate) color: Option<InkColor>,
    /// Whether damaged rows become blank paper instead of an error.
    pub(crate) salvage: bool,
    /// The resolution that the user gave in place of the file's.
    pub(crate) dpi: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct ReadReport {
    /// Whether light was taken as ink.
    pub(crate) inverted: bool,
    /// The rows that the file gave, without the blank ones put in place of damage.
    pub(crate) rows_read: u32,
    pub(crate) ink_pixels: u64,
    /// Whether the scan is grey or in colour.
    pub(crate) has_tones: bool,
}

/// One page, with its header read and its ink to come.
pub(crate) struct Reading {
    scan: Scan,
    options: ReadOptions,
    warnings: Warnings,
}

impl Input {
    pub(crate) fn read_header(self, options: &ReadOptions, warnings: &Warnings) -> Result<Reading> {
        let policy = Policy {
            salvage: options.salvage,
            // A level or a colour that the user gives is one of the file's own.
            measures_range: options.threshold == Threshold::Auto && options.color.is_none(),
            no_data: self.path().and_then(georef::no_data),
        };
        Ok(Reading {
            scan: self.open_page(options.page, policy, warnings)?,
            options: options.clone(),
            warnings: warnings.clone(),
        })
    }
}

impl Reading {
    pub(crate) fn header(&self) -> &Header {
        self.scan.header()
    }

    /// Reads rows of runs until the scan ends or `take` fails.
    #[cfg(feature = "cli")]
    pub(crate) fn for_each_row(self, mut take: impl FnMut(&[u32]) -> std::io::Result<()>) -> Result<()> {
        let mut taken: std::io::Result<()> = Ok(());
        self.read_rows(&mut |changes| {
            taken = take(changes);
            if taken.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok(taken?)
    }

    /// Gives `emit` as many rows of runs as the header says, top down, unless it breaks off.
    pub(crate) fn read_rows(self, emit: &mut dyn FnMut(&[u32]) -> ControlFlow<()>) -> Result<ReadReport> {
        let broken_off = Cell::new(false);
        let mut emit = |row: &[u32]| {
            broken_off.set(emit(row).is_break());
            if broken_off.get() { Err(Error::new(ErrorKind::Internal, "no more rows are wanted")) } else { Ok(()) }
        };
        let ReadOptions { threshold, invert, color, dpi, .. } = self.options;
        let &Header { width, height, dpi: stated, .. } = self.header();
        let dpi = dpi.or(stated.map(|[across, down]| across.max(down)).filter(|&dpi| dpi >= LEAST_SCAN_DPI));
        let mut binarizer =
            Binarizer::new([width, height], dpi, InkOptions { threshold, invert, color }, &self.warnings, &mut emit);
        let (decoded, rows_read) = self.scan.decode(&mut binarizer);
        match decoded {
            Ok(()) => binarizer.warn_of_doubts(),
            Err(error) if !broken_off.get() => return Err(error),
            Err(_) => {}
        }
        Ok(ReadReport {
            inverted: binarizer.is_inverted(),
            rows_read,
            ink_pixels: binarizer.ink_pixels(),
            has_tones: binarizer.has_tones,
        })
    }
}

impl Header {
    /// As georeferencing sees the page, if it is in the file at `path`.
    pub(crate) fn subject<'a>(&'a self, path: Option<&'a Path>) -> Subject<'a> {
        Subject { tags: &self.geo_tags, path, size: [self.width, self.height], dpi: self.dpi }
    }
}

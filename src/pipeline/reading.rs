//! A reader joined to the search for ink: from an input to rows of runs.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::path::Path;

use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{LEAST_SCAN_DPI, Transform};
use crate::georef::{self, Subject};
use crate::ink::{Binarizer, Cropped, InkColor, InkOptions, Invert, Plane, Stencil, Threshold};
use crate::input::{Header, Input, Policy, Scan};
use crate::raster::ink_in;
use crate::raster::scanline::{Scanline, ScanlineSink};
use crate::raster::swatches::Swatches;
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
    rows: Rows,
    options: ReadOptions,
    warnings: Warnings,
    pub(super) stencil: Option<Stencil>,
    /// Where its colours are noted, if they are wanted.
    pub(super) swatches: Option<Swatches>,
}

enum Rows {
    Pixels(Scan),
    /// Ink that has been found already.
    Ink(Header, Plane),
}

/// Notes the colours of the rows that pass.
struct Sampled<'a>(&'a Swatches, &'a mut dyn ScanlineSink);

impl ScanlineSink for Sampled<'_> {
    fn push(&mut self, line: Scanline<'_>) -> Result<()> {
        self.0.push(Some(line))?;
        self.1.push(line)
    }

    fn push_blank(&mut self, count: u32) -> Result<()> {
        (0..count).try_for_each(|_| self.0.push(None))?;
        self.1.push_blank(count)
    }

    fn flush(&mut self) -> Result<()> {
        self.1.flush()
    }
}

impl Input {
    pub(crate) fn read_header(self, options: &ReadOptions, warnings: &Warnings) -> Result<Reading> {
        let policy = Policy {
            salvage: options.salvage,
            // A level or a colour that the user gives is one of the file's own.
            measures_range: options.threshold == Threshold::Auto && options.color.is_none(),
            no_data: self.path().and_then(georef::no_data),
            dpi: options.dpi,
        };
        Ok(Reading {
            rows: Rows::Pixels(self.open_page(options.page, policy, warnings)?),
            stencil: None,
            swatches: None,
            options: options.clone(),
            warnings: warnings.clone(),
        })
    }
}

impl Reading {
    pub(crate) fn header(&self) -> &Header {
        match &self.rows {
            Rows::Pixels(scan) => scan.header(),
            Rows::Ink(header, _) => header,
        }
    }

    pub(super) fn of_plane(header: &Header, plane: Plane) -> Self {
        let (options, warnings) = Default::default();
        Self { rows: Rows::Ink(header.clone(), plane), options, warnings, stencil: None, swatches: None }
    }

    /// Gives `sink` the pixels, cropped. Also returns how many rows the file gave.
    pub(super) fn read_pixels(self, sink: &mut dyn ScanlineSink) -> (Result<()>, u32) {
        let Rows::Pixels(scan) = self.rows else { return (Ok(()), 0) };
        let (mut sampled, mut cropped);
        let mut sink: &mut dyn ScanlineSink = &mut *sink;
        if let Some(swatches) = &self.swatches {
            sampled = Sampled(swatches, sink);
            sink = &mut sampled;
        }
        if let Some(stencil) = self.stencil {
            cropped = Cropped::new(stencil, sink);
            sink = &mut cropped;
        }
        scan.decode(sink)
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
    pub(crate) fn read_rows(mut self, emit: &mut dyn FnMut(&[u32]) -> ControlFlow<()>) -> Result<ReadReport> {
        if let Rows::Ink(header, plane) = &mut self.rows {
            let mut report = ReadReport { rows_read: header.height, has_tones: true, ..ReadReport::default() };
            while let Some(row) = plane.pop()?.filter(|row| emit(row).is_continue()) {
                report.ink_pixels += ink_in(row);
            }
            return Ok(report);
        }
        let (broken_off, mut stencil, warnings) = (Cell::new(false), self.stencil.clone(), self.warnings.clone());
        let mut emit = |row: &[u32]| {
            broken_off.set(emit(stencil.as_mut().map_or(row, |stencil| stencil.cut(row))).is_break());
            if broken_off.get() { Err(Error::new(ErrorKind::Internal, "no more rows are wanted")) } else { Ok(()) }
        };
        let ReadOptions { threshold, invert, color, dpi, .. } = self.options;
        let &Header { width, height, dpi: stated, .. } = self.header();
        let dpi = dpi.or(stated.map(|[across, down]| across.max(down)).filter(|&dpi| dpi >= LEAST_SCAN_DPI));
        let mut binarizer =
            Binarizer::new([width, height], dpi, InkOptions { threshold, invert, color }, &warnings, &mut emit);
        let (decoded, rows_read) = self.read_pixels(&mut binarizer);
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
        Subject {
            tags: &self.geo_tags,
            path,
            size: [self.width, self.height],
            dpi: self.dpi,
            transform: Transform::Affine,
        }
    }
}

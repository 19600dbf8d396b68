//! Decides the polarity, and then finds the ink of each row.

use super::finder::{Emit, InkFinder};
use super::held::HeldRows;
use super::options::{InkColor, InkOptions, Invert};
use super::polarity::PolarityJudge;
use super::scale::Scale;
use super::tone::Toner;
use crate::error::Result;
use crate::geometry::{ASSUMED_DPI, LEAST_SCAN_DPI};
use crate::raster::scanline::{Scanline, ScanlineSink};
use crate::warnings::Warnings;

/// Above this many dots per inch, windows stop growing.
const FINEST_DPI: f64 = 1200.0;
/// The share of a sheet that ink seldom exceeds, unless paper was taken for ink.
const DOUBTFUL_INK_SHARE: f64 = 0.6;

pub(crate) struct Binarizer<'a> {
    /// Whether any row was grey or in colour.
    pub(crate) has_tones: bool,
    sheet_pixels: u64,
    color: Option<InkColor>,
    /// The rows so far, for as long as it is not known whether the sheet is a negative.
    undecided: Option<(PolarityJudge, HeldRows)>,
    toner: Toner,
    ink: InkFinder<'a>,
    warnings: &'a Warnings,
}

impl<'a> Binarizer<'a> {
    pub(crate) fn new(
        [width, height]: [u32; 2],
        dpi: Option<f64>,
        options: InkOptions,
        warnings: &'a Warnings,
        emit: Emit<'a>,
    ) -> Self {
        let scale = Scale { dpi: dpi.unwrap_or(ASSUMED_DPI).clamp(LEAST_SCAN_DPI, FINEST_DPI) };
        let guesses_polarity = options.invert == Invert::Auto && options.color.is_none();
        let mut ink = InkFinder::new([width, height], scale, options.threshold, emit);
        ink.inverted = options.invert == Invert::Yes;
        Self {
            has_tones: false,
            sheet_pixels: u64::from(width) * u64::from(height),
            color: options.color,
            undecided: guesses_polarity.then(|| (PolarityJudge::new(width, scale), HeldRows::default())),
            toner: Toner::default(),
            ink,
            warnings,
        }
    }

    fn decide(&mut self) -> Result<()> {
        let Some((judge, held)) = self.undecided.take() else {
            return Ok(());
        };
        if judge.is_negative() {
            self.ink.read_as_negative();
            self.warnings.add("light lines on a dark ground: read as a negative (--invert no takes dark as ink)");
        }
        held.replay(|tone| self.ink.push(tone))
    }

    /// The polarity is settled at the top of the sheet; the whole of it may tell otherwise.
    pub(crate) fn warn_of_doubts(&self) {
        let share = self.ink.outlet.ink_pixels as f64 / self.sheet_pixels as f64;
        if share > DOUBTFUL_INK_SHARE {
            let other = if self.ink.inverted { Invert::No } else { Invert::Yes };
            let setting = if self.color.is_some() { "another --color" } else { "a --threshold" };
            let percent = (share * 100.0).floor();
            self.warnings
                .add(format!("{percent}% of the sheet is ink; if that is wrong, try --invert {other} or {setting}"));
        }
    }

    pub(crate) fn ink_pixels(&self) -> u64 {
        self.ink.outlet.ink_pixels
    }

    pub(crate) fn is_inverted(&self) -> bool {
        self.ink.inverted
    }
}

impl ScanlineSink for Binarizer<'_> {
    fn push(&mut self, line: Scanline<'_>) -> Result<()> {
        self.has_tones |= !matches!(line, Scanline::Runs(_));
        if let Some(color) = self.color {
            return self.ink.push_color(line, color);
        }
        let tone = self.toner.tone(line);
        let Some((judge, held)) = &mut self.undecided else {
            return self.ink.push(tone);
        };
        judge.push(tone);
        let has_room = held.push(tone);
        if judge.has_seen_enough() || !has_room { self.decide() } else { Ok(()) }
    }

    fn push_blank(&mut self, count: u32) -> Result<()> {
        self.flush()?;
        (0..count).try_for_each(|_| self.ink.push_blank())
    }

    fn flush(&mut self) -> Result<()> {
        if self.undecided.as_ref().is_some_and(|(judge, _)| judge.rows() > 0) {
            self.decide()?;
        }
        self.ink.flush()
    }
}

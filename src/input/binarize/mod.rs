//! Scanlines in, rows of runs of ink out.
//!
//! The result depends on the pixels alone, not on how they were stored: pure black and white comes out the same
//! whether it arrives as runs, as grey or as colour.

mod color;
mod ground;
mod held;
mod ink;
mod local;
mod noise;
mod polarity;
#[cfg(test)]
mod tests;
mod tone;
mod window;

use self::held::HeldRows;
use self::ink::{Emit, InkFinder};
use self::polarity::PolarityJudge;
use self::tone::Toner;
use super::pixels::Scanline;
use super::{ASSUMED_DPI, Header, InkColor, Invert, LEAST_SCAN_DPI, ReadOptions};
use crate::error::Result;
use crate::geometry::MM_PER_INCH;
use crate::warnings::Warnings;

/// Above this many dots per inch, windows stop growing.
const FINEST_DPI: f64 = 1200.0;
/// The share of a sheet that ink seldom exceeds, unless paper was taken for ink.
const DOUBTFUL_INK_SHARE: f64 = 0.6;

/// Turns lengths on paper into whole pixels.
#[derive(Debug, Clone, Copy)]
struct Scale {
    dpi: f64,
}

impl Scale {
    fn pixels(self, millimetres: f64) -> u32 {
        ((millimetres * self.dpi / MM_PER_INCH).round() as u32).max(1)
    }
}

pub(super) struct Binarizer<'a> {
    sheet_pixels: u64,
    color: Option<InkColor>,
    /// The rows so far, for as long as it is not known whether the sheet is a negative.
    undecided: Option<(PolarityJudge, HeldRows)>,
    toner: Toner,
    ink: InkFinder<'a>,
    warnings: &'a Warnings,
}

impl<'a> Binarizer<'a> {
    pub(super) fn new(header: &Header, options: &ReadOptions, warnings: &'a Warnings, emit: Emit<'a>) -> Self {
        let stated: Option<f64> =
            header.dpi.map(|[across, down]| across.max(down)).filter(|&dpi| dpi >= LEAST_SCAN_DPI);
        let scale = Scale { dpi: options.dpi.or(stated).unwrap_or(ASSUMED_DPI).clamp(LEAST_SCAN_DPI, FINEST_DPI) };
        let guesses_polarity: bool = options.invert == Invert::Auto && options.color.is_none();
        let mut ink = InkFinder::new(header.width, scale, options.threshold, emit);
        ink.inverted = options.invert == Invert::Yes;
        Self {
            sheet_pixels: u64::from(header.width) * u64::from(header.height),
            color: options.color,
            undecided: guesses_polarity.then(|| (PolarityJudge::new(header.width, scale), HeldRows::default())),
            toner: Toner::default(),
            ink,
            warnings,
        }
    }

    pub(super) fn push(&mut self, line: Scanline<'_>) -> Result<()> {
        if let Some(color) = self.color {
            return self.ink.push_color(line, color);
        }
        let tone = self.toner.tone(line);
        let Some((judge, held)) = &mut self.undecided else {
            return self.ink.push(tone);
        };
        judge.push(tone);
        let has_room: bool = held.push(tone);
        if judge.has_seen_enough() || !has_room { self.decide() } else { Ok(()) }
    }

    /// Rows of paper, in place of rows that could not be read.
    pub(super) fn push_blank(&mut self, count: u32) -> Result<()> {
        self.flush()?;
        (0..count).try_for_each(|_| self.ink.emit(&[]))
    }

    /// Emits every row pushed so far.
    pub(super) fn flush(&mut self) -> Result<()> {
        if self.undecided.as_ref().is_some_and(|(judge, _)| judge.rows() > 0) {
            self.decide()?;
        }
        self.ink.flush()
    }

    fn decide(&mut self) -> Result<()> {
        let Some((judge, held)) = self.undecided.take() else {
            return Ok(());
        };
        self.ink.inverted = judge.is_negative();
        if self.ink.inverted {
            self.warnings.add("light lines on a dark ground: read as a negative (--invert no takes dark as ink)");
        }
        held.replay(judge.rows(), |tone| self.ink.push(tone))
    }

    /// The polarity is settled at the top of the sheet; the whole of it may tell otherwise.
    pub(super) fn warn_of_doubts(&self) {
        let share: f64 = self.ink.ink_pixels as f64 / self.sheet_pixels as f64;
        if share > DOUBTFUL_INK_SHARE {
            let other = if self.ink.inverted { Invert::No } else { Invert::Yes };
            let setting: &str = if self.color.is_some() { "another --color" } else { "a --threshold" };
            let percent: f64 = (share * 100.0).floor();
            self.warnings
                .add(format!("{percent}% of the sheet is ink; if that is wrong, try --invert {other} or {setting}"));
        }
    }

    pub(super) fn ink_pixels(&self) -> u64 {
        self.ink.ink_pixels
    }

    pub(super) fn is_inverted(&self) -> bool {
        self.ink.inverted
    }
}

//! The head of the pipeline: rows from the scan, made square, sifted and gathered into batches.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::Settings;
use super::batch::{Batch, Cost, Ending, Phase};
use super::reading::Reading;
use super::square::SquarePixels;
use crate::areas::Splitter;
use crate::clean::{CleanSettings, Sieve};
use crate::error::Result;
use crate::ink::PenSurvey;
use crate::lettering::Sorter;
use crate::raster::ink_in;

/// A batch has fewer rows where they would hold more colour changes than this, so that what it carries away from the
/// tracer is as small for dense ink as for sparse.
const BATCH_CHANGES: f64 = 12_000.0;
/// About how far fitting trails the split into areas: this many widest lines, and this many millimetres.
const TRAIL_WIDTHS: f64 = 10.0;
const TRAIL_MM: f64 = 12.0;

/// Takes a full batch and gives an empty one, or `None` when the run is over.
pub(super) type Exchange<'a> = &'a mut dyn FnMut(Batch) -> Option<Batch>;

struct Feed<'a> {
    exchange: Exchange<'a>,
    batch: Batch,
    settings: Settings,
    /// About how many rows fitting trails the reader.
    trail: f64,
    /// The most changes in a row that may still be in the stages.
    density: f64,
    /// Until the pens are known.
    survey: Option<PenSurvey>,
    phase: Phase,
    waited: Duration,
    most_bytes: usize,
}

/// Reads the whole scan. Returns `Ok` without a last batch if `exchange` stops it.
pub(super) fn feed(scan: Reading, settings: &Settings, exchange: Exchange<'_>) -> Result<()> {
    let started = Instant::now();
    let (width, height) = (settings.raster.width, settings.raster.height);
    let mut feed = Feed {
        exchange,
        batch: Batch::default(),
        settings: settings.clone(),
        trail: 1.0,
        density: 0.0,
        survey: Some(PenSurvey::new(width, height)),
        phase: Phase::Sheet,
        waited: Duration::ZERO,
        most_bytes: 0,
    };
    let mut square = SquarePixels::new([scan.header().width, scan.header().height], [width, height]);
    let mut sieve = Sieve::new(width, settings.sifts());
    let (lag, mut scanned_pixels) = (sieve.lag(), 0);
    let mut sift = |row: &[u32]| {
        scanned_pixels += ink_in(row);
        sieve.push(row).map_or(ControlFlow::Continue(()), |row| feed.push(row))
    };
    let mut flow: ControlFlow<()> = ControlFlow::Continue(());
    let read = scan.read_rows(&mut |row| {
        flow = square.push(row, &mut sift);
        flow
    })?;
    let is_read = flow.is_continue() && (0..lag).try_for_each(|_| sift(&[])).is_continue();
    if is_read && feed.end_survey().is_continue() && feed.run_out().is_continue() {
        let cost =
            Cost { stage: "read", busy: started.elapsed() - feed.waited, bytes: feed.most_bytes + sieve.bytes() };
        feed.batch.ending = Some(Ending { read, ink_pixels: scanned_pixels, costs: vec![cost], ..Ending::default() });
        let _ = feed.send();
    }
    Ok(())
}

impl Feed<'_> {
    fn push(&mut self, row: &[u32]) -> ControlFlow<()> {
        if let Some(survey) = &mut self.survey {
            return if survey.observe(row) { self.end_survey() } else { ControlFlow::Continue(()) };
        }
        self.batch.scan.push(row);
        self.density = (self.density * (1.0 - 0.5 / self.trail)).max(row.len() as f64);
        let rows = self.batch.scan.len();
        let full = rows >= self.settings.batch_rows || rows as f64 * self.density >= BATCH_CHANGES;
        if full { self.send() } else { ControlFlow::Continue(()) }
    }

    fn end_survey(&mut self) -> ControlFlow<()> {
        let Some(survey) = self.survey.take() else { return ControlFlow::Continue(()) };
        self.settings = self.settings.gauged(survey.decide());
        self.trail = trail(&self.settings);
        self.most_bytes = survey.bytes();
        survey.rows().try_for_each(|row| self.push(row))
    }

    fn run_out(&mut self) -> ControlFlow<()> {
        self.send()?;
        self.phase = Phase::RunOut;
        (0..self.trail as usize).try_for_each(|_| self.push(&[]))?;
        self.send()?;
        self.phase = Phase::Closing;
        ControlFlow::Continue(())
    }

    fn send(&mut self) -> ControlFlow<()> {
        (self.batch.phase, self.batch.gauge) = (self.phase, self.settings.gauge);
        self.batch.rows = if self.phase == Phase::Sheet { self.batch.scan.len() as u32 } else { 0 };
        self.most_bytes = self.most_bytes.max(self.batch.scan.bytes());
        let sent = Instant::now();
        let Some(next) = (self.exchange)(std::mem::take(&mut self.batch)) else { return ControlFlow::Break(()) };
        self.waited += sent.elapsed();
        self.batch = next;
        self.batch.scan.clear();
        ControlFlow::Continue(())
    }
}

fn trail(settings: &Settings) -> f64 {
    let CleanSettings { despeckle, fill_holes, smooth, gap, .. } = settings.clean;
    let stripes = (despeckle + gap + fill_holes + 2 * smooth) as usize
        + Sorter::lag(&settings.for_marks())
        + Splitter::lag(settings.max_width);
    stripes as f64 + TRAIL_WIDTHS * f64::from(settings.max_width) + TRAIL_MM * settings.gauge.px_per_mm()
}

//! The head of the pipeline: rows from the scan, made square and gathered into batches.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::Settings;
use super::batch::{Batch, Cost, Ending};
use super::reading::Reading;
use super::square::SquarePixels;
use crate::areas::Splitter;
use crate::error::Result;
use crate::ink::PenSurvey;
use crate::raster::RunRows;

/// The most that is held back while the pens are measured.
const SURVEY_BYTES: usize = 400 << 10;
/// A batch has fewer rows where they would hold more colour changes than this, so that what it carries away from the
/// tracer is as small for dense ink as for sparse.
const BATCH_CHANGES: f64 = 12_000.0;
/// About how far the last stage trails the split into areas: this many widest lines, and this many millimetres.
const TRAIL_WIDTHS: f64 = 10.0;
const TRAIL_MM: f64 = 12.0;

/// Takes a full batch and gives an empty one, or `None` when the run is over.
pub(super) type Exchange<'a> = &'a mut dyn FnMut(Batch) -> Option<Batch>;

struct Feed<'a> {
    exchange: Exchange<'a>,
    batch: Batch,
    batch_rows: usize,
    max_width: u32,
    px_per_mm: f64,
    /// The most changes in a row that may still be in the stages.
    density: f64,
    /// Until the pens are known: their survey, and the rows that wait for it.
    survey: Option<(PenSurvey, RunRows)>,
    past_end: bool,
    waited: Duration,
    most_bytes: usize,
}

/// Reads the whole scan. Returns `Ok` without a last batch if `exchange` stops it.
pub(super) fn feed(scan: Reading, settings: &Settings, exchange: Exchange<'_>) -> Result<()> {
    let started = Instant::now();
    let (width, height) = (settings.raster.width, settings.raster.height);
    let survey = settings.widest_pen.map(|widest| PenSurvey::new(width, height, settings.max_width, widest));
    let mut feed = Feed {
        exchange,
        batch: Batch::default(),
        batch_rows: settings.batch_rows,
        max_width: settings.max_width,
        px_per_mm: settings.px_per_mm,
        density: 0.0,
        survey: survey.map(|survey| (survey, RunRows::default())),
        past_end: false,
        waited: Duration::ZERO,
        most_bytes: 0,
    };
    let mut square = SquarePixels::new([scan.header().width, scan.header().height], [width, height]);
    let mut flow: ControlFlow<()> = ControlFlow::Continue(());
    let read = scan.read_rows(&mut |row| {
        flow = square.push(row, |row| feed.push(row));
        flow
    })?;
    if flow.is_continue() && feed.end_survey(None).is_continue() && feed.run_out().is_continue() {
        let cost = Cost { stage: "read", busy: started.elapsed() - feed.waited, bytes: feed.most_bytes };
        feed.batch.ending =
            Some(Ending { read, ink_pixels: 0, area_pixels: 0, unthinned_pixels: 0, seams: 0, costs: vec![cost] });
        let _ = feed.send();
    }
    Ok(())
}

impl Feed<'_> {
    fn push(&mut self, row: &[u32]) -> ControlFlow<()> {
        if let Some((survey, held)) = &mut self.survey {
            held.push(row);
            let verdict: Option<u32> = survey.observe(row);
            let over: bool = verdict.is_some() || held.bytes() >= SURVEY_BYTES;
            return if over { self.end_survey(verdict) } else { ControlFlow::Continue(()) };
        }
        self.batch.scan.push(row);
        self.density = (self.density * (1.0 - 0.5 / self.trail())).max(row.len() as f64);
        let rows: usize = self.batch.scan.len();
        let full: bool = rows >= self.batch_rows || rows as f64 * self.density >= BATCH_CHANGES;
        if full { self.send() } else { ControlFlow::Continue(()) }
    }

    fn end_survey(&mut self, verdict: Option<u32>) -> ControlFlow<()> {
        let Some((survey, held)) = self.survey.take() else { return ControlFlow::Continue(()) };
        self.max_width = verdict.unwrap_or_else(|| survey.decide());
        self.most_bytes = held.bytes() + survey.bytes();
        drop(survey);
        held.iter().try_for_each(|row| self.push(row))
    }

    /// About how many rows the last stage trails the reader.
    fn trail(&self) -> f64 {
        Splitter::lag(self.max_width) as f64 + TRAIL_WIDTHS * f64::from(self.max_width) + TRAIL_MM * self.px_per_mm
    }

    /// Feeds blank rows, which empty the stages in small parts rather than all into the last batch.
    fn run_out(&mut self) -> ControlFlow<()> {
        self.send()?;
        self.past_end = true;
        (0..self.trail() as usize).try_for_each(|_| self.push(&[]))
    }

    fn send(&mut self) -> ControlFlow<()> {
        self.batch.past_end = self.past_end;
        self.batch.max_width = self.max_width;
        self.most_bytes = self.most_bytes.max(self.batch.scan.bytes());
        let sent = Instant::now();
        let Some(next) = (self.exchange)(std::mem::take(&mut self.batch)) else { return ControlFlow::Break(()) };
        self.waited += sent.elapsed();
        self.batch = next;
        self.batch.scan.clear();
        ControlFlow::Continue(())
    }
}

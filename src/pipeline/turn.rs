//! Where rows turn into bands. What the stages have made of the rows goes on a shelf, and leaves it a band at a time for
//! the check. The shelf takes up the slack between the two halves of the pipeline, so that neither waits for the other.

use std::io;
use std::time::{Duration, Instant};

use super::Settings;
use super::batch::{Batch, Cost, Ending};
use super::shelf::Shelver;
use crate::ink::Gauge;
use crate::raster::spooled::SpooledRows;

/// The first half waits while this many bands are ready for the second.
const LEAD_BANDS: usize = 64;
/// From this many on, the second half is behind.
const BACKLOG_BANDS: usize = 32;

pub(super) struct Turn {
    settings: Settings,
    /// Made when the first batch brings the gauge.
    shelver: Option<(Shelver, Gauge)>,
    scan: SpooledRows,
    /// The rows of the sheet that no band has stood for yet.
    rows_left: u32,
    /// The bands that grouping holds back, which stand for no rows.
    lag: i32,
    failure: Option<io::Error>,
    ending: Option<Ending>,
    busy: Duration,
}

impl Turn {
    pub(super) fn new(settings: &Settings) -> Self {
        let (shelver, scan, failure, ending, busy) = Default::default();
        Self {
            settings: settings.clone(),
            shelver,
            scan,
            rows_left: settings.raster.height,
            lag: 0,
            failure,
            ending,
            busy,
        }
    }

    pub(super) fn has_room(&self) -> bool {
        self.ready_bands() < LEAD_BANDS
    }

    pub(super) fn has_backlog(&self) -> bool {
        self.ready_bands() >= BACKLOG_BANDS
    }

    pub(super) fn has_band(&self) -> bool {
        self.ready_bands() > 0
    }

    fn ready_bands(&self) -> usize {
        self.shelver.as_ref().map_or(0, |(shelver, _)| shelver.ready_bands())
    }

    /// Empties a batch of rows.
    pub(super) fn shelve(&mut self, batch: &mut Batch) {
        let started = Instant::now();
        let (shelver, _) = self.shelver.get_or_insert_with(|| {
            let settings = self.settings.gauged(batch.gauge);
            self.lag = settings.grouping_lag();
            (Shelver::new(&settings), batch.gauge)
        });
        batch.marks.iter().for_each(|(rect, words, standing)| shelver.push_mark(rect, words, standing));
        batch.ink.iter().zip(batch.areas.iter()).for_each(|(lines, areas)| shelver.push_row(lines, areas));
        batch.seeds.iter().for_each(|(seed, samples)| shelver.push_seed(seed, samples));
        batch.fitted.iter().for_each(|fitted| shelver.push_fitted(fitted));
        if self.settings.keeps_scan && self.failure.is_none() {
            self.failure = batch.scan.iter().take(batch.rows as usize).try_for_each(|row| self.scan.push(row)).err();
        }
        self.ending = batch.ending.take();
        if self.ending.is_some() && !shelver.close() {
            self.failure = Some(io::Error::other("internal error: some strokes were never finished"));
        }
        self.busy += started.elapsed();
    }

    /// Fills a batch with the next band, of which there is one.
    pub(super) fn fetch(&mut self, batch: &mut Batch) {
        let started = Instant::now();
        batch.failure = self.failure.take().or(self.fill(batch).err());
        self.busy += started.elapsed();
        batch.ending = self.ending.take_if(|_| batch.band.is_last);
        if let (Some(ending), Some((shelver, _))) = (&mut batch.ending, &self.shelver) {
            ending.costs.push(Cost { stage: "shelf", busy: self.busy, bytes: shelver.bytes() });
        }
    }

    fn fill(&mut self, batch: &mut Batch) -> io::Result<()> {
        let Some((shelver, gauge)) = &mut self.shelver else { return Ok(()) };
        (batch.gauge, batch.rows) = (*gauge, if self.lag > 0 { 0 } else { self.rows_left.min(shelver.band_rows()) });
        self.lag = (self.lag - 1).max(0);
        self.rows_left -= batch.rows;
        batch.scan.clear();
        while batch.scan.len() < batch.rows as usize
            && let Some(row) = self.scan.pop()?
        {
            batch.scan.push(row);
        }
        shelver.take(batch)
    }
}

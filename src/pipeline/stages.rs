//! The stages in the order of Ablameyko's paper, each adapted to work on a batch.

use std::time::{Duration, Instant};

use super::Settings;
use super::batch::{Batch, Cost};
use crate::areas::Splitter;
use crate::clean::Cleaner;
use crate::fit::{Network, RingFitter, StrokeFitter};
use crate::options::{Mode, Preset};
use crate::raster::{BitRows, Stripe, bits};
use crate::thin::Thinner;
use crate::trace::{ContourTracer, SkeletonTracer};

/// A stage's name, and how to build it from the settings and the widest line.
type Recipe = (&'static str, fn(&Settings, u32) -> Box<dyn Stage>);

pub(super) fn steps(settings: &Settings) -> Vec<Step> {
    let recipes: &[Recipe] = match settings.mode {
        Mode::Centerline => &[
            ("clean", Clean::boxed),
            ("areas", Split::boxed),
            ("thin", Thin::boxed),
            ("trace", Trace::boxed),
            ("mend", Mend::boxed),
            ("fit", Fit::boxed),
            ("outline", Outline::boxed),
            ("fit rings", FitRings::boxed),
        ],
        Mode::Outline => &[("clean", Clean::boxed), ("outline", Outline::boxed), ("fit rings", FitRings::boxed)],
    };
    recipes
        .iter()
        .map(|&recipe| Step { recipe, settings: settings.clone(), stage: None, busy: Duration::ZERO })
        .collect()
}

trait Stage: Send {
    /// Replaces this stage's part of the batch. On the last batch it also gives up all that it holds.
    fn run(&mut self, batch: &mut Batch);
    /// The high-water mark of its buffers.
    fn bytes(&self) -> usize;
}

/// A stage and its clock. The stage is built when the first batch brings the widest line.
pub(super) struct Step {
    recipe: Recipe,
    settings: Settings,
    stage: Option<Box<dyn Stage>>,
    busy: Duration,
}

impl Step {
    pub(super) fn run(&mut self, batch: &mut Batch) {
        let started = Instant::now();
        let stage = self.stage.get_or_insert_with(|| (self.recipe.1)(&self.settings, batch.max_width));
        stage.run(batch);
        self.busy += started.elapsed();
        if let Some(ending) = &mut batch.ending {
            ending.costs.push(Cost { stage: self.recipe.0, busy: self.busy, bytes: stage.bytes() });
        }
    }
}

struct Clean {
    cleaner: Cleaner,
    mode: Mode,
    finished: bool,
}

impl Clean {
    fn boxed(settings: &Settings, _: u32) -> Box<dyn Stage> {
        Box::new(Self {
            cleaner: Cleaner::new(settings.raster.width, &settings.clean),
            mode: settings.mode,
            finished: false,
        })
    }
}

impl Stage for Clean {
    fn run(&mut self, batch: &mut Batch) {
        let ink: &mut BitRows = if self.mode == Mode::Outline { &mut batch.areas } else { &mut batch.lines };
        ink.clear();
        batch.scan.iter().for_each(|row| self.cleaner.push(row, |row| ink.push(row)));
        if batch.past_end && !std::mem::replace(&mut self.finished, true) {
            self.cleaner.finish(|row| ink.push(row));
        }
    }

    fn bytes(&self) -> usize {
        self.cleaner.bytes()
    }
}

struct Split {
    splitter: Splitter,
    ink: BitRows,
    batch_rows: usize,
}

impl Split {
    fn boxed(settings: &Settings, max_width: u32) -> Box<dyn Stage> {
        Box::new(Self {
            splitter: Splitter::new(settings.raster.width, max_width),
            ink: BitRows::default(),
            batch_rows: settings.batch_rows,
        })
    }
}

impl Stage for Split {
    fn run(&mut self, batch: &mut Batch) {
        std::mem::swap(&mut self.ink, &mut batch.lines);
        batch.lines.clear();
        batch.areas.clear();
        let mut emit = |lines: &[u64], areas: &[u64]| {
            batch.lines.push(lines);
            batch.areas.push(areas);
        };
        self.ink.iter().for_each(|row| self.splitter.push(row, &mut emit));
        if batch.past_end {
            self.splitter.drain(self.batch_rows.saturating_sub(self.ink.iter().count()), &mut emit);
        }
        if let Some(ending) = &mut batch.ending {
            self.splitter.finish(&mut emit);
            (ending.ink_pixels, ending.area_pixels) = (self.splitter.ink_pixels(), self.splitter.area_pixels());
        }
    }

    fn bytes(&self) -> usize {
        self.splitter.bytes()
    }
}

/// Thins the lines, and holds the ink back as long, so that later stages get a row's ink with its skeleton.
struct Thin {
    thinner: Thinner,
    /// Lines and areas.
    held: [Stripe; 2],
    arrived: [BitRows; 2],
    next_row: i64,
}

impl Thin {
    fn boxed(settings: &Settings, max_width: u32) -> Box<dyn Stage> {
        let width: u32 = settings.raster.width;
        let thinner = Thinner::new(settings.thinning, width, settings.widest_stroke(max_width));
        let held: [Stripe; 2] = std::array::from_fn(|_| Stripe::new(width, thinner.lag() + 1));
        Box::new(Self { thinner, held, arrived: Default::default(), next_row: 0 })
    }
}

impl Stage for Thin {
    fn run(&mut self, batch: &mut Batch) {
        std::mem::swap(&mut self.arrived[0], &mut batch.lines);
        std::mem::swap(&mut self.arrived[1], &mut batch.areas);
        [&mut batch.lines, &mut batch.areas, &mut batch.skeleton].into_iter().for_each(BitRows::clear);
        batch.labels.clear();
        let mut emit = |held: &[Stripe; 2], skeleton: &[u64], labels: &[u8]| {
            batch.lines.push(held[0].row(self.next_row));
            batch.areas.push(held[1].row(self.next_row));
            batch.skeleton.push(skeleton);
            batch.labels.extend_from_slice(labels);
            self.next_row += 1;
        };
        for (lines, areas) in self.arrived[0].iter().zip(self.arrived[1].iter()) {
            self.held[0].push(lines);
            self.held[1].push(areas);
            self.thinner.push(lines, |skeleton, labels| emit(&self.held, skeleton, labels));
        }
        if let Some(ending) = &mut batch.ending {
            self.thinner.finish(|skeleton, labels| emit(&self.held, skeleton, labels));
            ending.unthinned_pixels = self.thinner.unfinished();
        }
    }

    fn bytes(&self) -> usize {
        self.thinner.bytes() + 2 * self.held[0].bytes()
    }
}

struct Trace(SkeletonTracer);

impl Trace {
    fn boxed(settings: &Settings, max_width: u32) -> Box<dyn Stage> {
        // Only maps promise that simplified lines never cross.
        let room_needed: f64 = if settings.preset == Preset::Drawing { 0.0 } else { settings.raster.tolerance };
        Box::new(Self(SkeletonTracer::new(settings.raster.width, settings.widest_stroke(max_width), room_needed)))
    }
}

impl Stage for Trace {
    fn run(&mut self, batch: &mut Batch) {
        batch.bands.clear();
        let mut labels: &[u8] = &batch.labels;
        for (skeleton, ink) in batch.skeleton.iter().zip(batch.lines.iter()) {
            let own: &[u8] = labels.split_off(..bits::count(skeleton) as usize).unwrap_or_default();
            self.0.push(skeleton, own, ink, &mut batch.bands);
        }
        if batch.ending.is_some() {
            self.0.finish(&mut batch.bands);
        }
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

struct Mend {
    network: Network,
    rows: u32,
}

impl Mend {
    fn boxed(settings: &Settings, max_width: u32) -> Box<dyn Stage> {
        Box::new(Self { network: Network::new(settings.raster.width, settings.for_fitting(max_width)), rows: 0 })
    }
}

impl Stage for Mend {
    fn run(&mut self, batch: &mut Batch) {
        batch.mended.clear();
        let mut bands = batch.bands.iter().peekable();
        for (lines, areas) in batch.lines.iter().zip(batch.areas.iter()) {
            self.network.push_ink(lines, areas);
            self.rows += 1;
            while let Some(band) = bands.next_if(|band| band.rows_seen == self.rows) {
                self.network.push_band(&band, &mut batch.mended);
            }
        }
        if batch.ending.is_some() {
            bands.for_each(|band| self.network.push_band(&band, &mut batch.mended));
            self.network.finish(&mut batch.mended);
        }
    }

    fn bytes(&self) -> usize {
        self.network.bytes()
    }
}

struct Fit(StrokeFitter);

impl Fit {
    fn boxed(settings: &Settings, max_width: u32) -> Box<dyn Stage> {
        Box::new(Self(StrokeFitter::new(settings.raster.width, settings.for_fitting(max_width))))
    }
}

impl Stage for Fit {
    fn run(&mut self, batch: &mut Batch) {
        batch.strokes.drain(..).for_each(|(_, used)| self.0.recycle(used));
        self.0.push(&batch.mended, |row, traced| batch.strokes.push((row, traced)));
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

struct Outline(ContourTracer);

impl Outline {
    fn boxed(settings: &Settings, _: u32) -> Box<dyn Stage> {
        Box::new(Self(ContourTracer::new(settings.raster.width, settings.raster.tolerance)))
    }
}

impl Stage for Outline {
    fn run(&mut self, batch: &mut Batch) {
        batch.contours.clear();
        batch.areas.iter().for_each(|row| self.0.push(row, &mut batch.contours));
        if let Some(ending) = &mut batch.ending {
            self.0.finish(&mut batch.contours);
            ending.seams = self.0.seams();
        }
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

struct FitRings(RingFitter);

impl FitRings {
    fn boxed(settings: &Settings, _: u32) -> Box<dyn Stage> {
        Box::new(Self(RingFitter::new(settings.raster.tolerance)))
    }
}

impl Stage for FitRings {
    fn run(&mut self, batch: &mut Batch) {
        batch.rings.drain(..).for_each(|(_, used)| self.0.recycle(used));
        batch.rings.extend(batch.contours.iter().map(|(row, contour)| (row, self.0.fit(contour))));
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

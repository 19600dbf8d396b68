//! The stages in the order of Ablameyko's paper, each adapted to work on a batch.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::Settings;
use super::batch::{Batch, Cost, Timed};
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
            ("fit rings", FitRings::boxed::<0, 1>),
        ],
        // Fitting is most of the work here, and each ring is fitted by itself, so two stages share it.
        Mode::Outline => &[
            ("clean", Clean::boxed),
            ("outline", Outline::boxed),
            ("fit rings", FitRings::boxed::<0, 2>),
            ("fit rings", FitRings::boxed::<1, 2>),
        ],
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
    finished: bool,
    blank: Vec<u64>,
}

impl Clean {
    fn boxed(settings: &Settings, _: u32) -> Box<dyn Stage> {
        Box::new(Self {
            cleaner: Cleaner::new(settings.raster.width, &settings.clean),
            finished: false,
            blank: vec![0; bits::words_for(settings.raster.width)],
        })
    }
}

impl Stage for Clean {
    fn run(&mut self, batch: &mut Batch) {
        let ink: &mut BitRows = &mut batch.ink;
        ink.clear();
        if !batch.past_end {
            return batch.scan.iter().for_each(|row| self.cleaner.push(row, |row| ink.push(row)));
        }
        if !std::mem::replace(&mut self.finished, true) {
            self.cleaner.finish(|row| ink.push(row));
        }
        // Past the cleaner, which could dilate the last row into them.
        batch.scan.iter().for_each(|_| ink.push(&self.blank));
    }

    fn bytes(&self) -> usize {
        self.cleaner.bytes()
    }
}

struct Split {
    splitter: Splitter,
    ink: BitRows,
}

impl Split {
    fn boxed(settings: &Settings, max_width: u32) -> Box<dyn Stage> {
        Box::new(Self { splitter: Splitter::new(settings.raster.width, max_width), ink: BitRows::default() })
    }
}

impl Stage for Split {
    fn run(&mut self, batch: &mut Batch) {
        std::mem::swap(&mut self.ink, &mut batch.ink);
        batch.ink.clear();
        batch.areas.clear();
        let mut emit = |lines: &[u64], areas: &[u32]| {
            batch.ink.push(lines);
            batch.areas.push(areas);
        };
        self.ink.iter().for_each(|row| self.splitter.push(row, &mut emit));
        if let Some(ending) = &mut batch.ending {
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
    held_lines: Stripe,
    /// The runs of the held areas end to end, and how many each row has.
    held_areas: (VecDeque<u32>, VecDeque<usize>),
    arrived: BitRows,
    next_row: i64,
}

impl Thin {
    fn boxed(settings: &Settings, max_width: u32) -> Box<dyn Stage> {
        let width: u32 = settings.raster.width;
        let thinner = Thinner::new(settings.thinning, width, settings.widest_stroke(max_width));
        let held_lines = Stripe::new(width, thinner.lag() + 1);
        Box::new(Self { thinner, held_lines, held_areas: Default::default(), arrived: BitRows::default(), next_row: 0 })
    }
}

impl Stage for Thin {
    fn run(&mut self, batch: &mut Batch) {
        let (runs, counts) = &mut self.held_areas;
        for row in batch.areas.iter() {
            runs.extend(row);
            counts.push_back(row.len());
        }
        std::mem::swap(&mut self.arrived, &mut batch.ink);
        [&mut batch.ink, &mut batch.skeleton].into_iter().for_each(BitRows::clear);
        batch.areas.clear();
        batch.labels.clear();
        let mut emit = |held: &Stripe, skeleton: &[u64], labels: &[u8]| {
            batch.ink.push(held.row(self.next_row));
            batch.areas.push_each(runs.drain(..counts.pop_front().unwrap_or(0)));
            batch.skeleton.push(skeleton);
            batch.labels.extend_from_slice(labels);
            self.next_row += 1;
        };
        for lines in self.arrived.iter() {
            self.held_lines.push(lines);
            self.thinner.push(lines, |skeleton, labels| emit(&self.held_lines, skeleton, labels));
        }
        if let Some(ending) = &mut batch.ending {
            self.thinner.finish(|skeleton, labels| emit(&self.held_lines, skeleton, labels));
            ending.unthinned_pixels = self.thinner.unfinished();
        }
    }

    fn bytes(&self) -> usize {
        self.thinner.bytes() + self.held_lines.bytes()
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
        for (skeleton, ink) in batch.skeleton.iter().zip(batch.ink.iter()) {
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
        for (lines, areas) in batch.ink.iter().zip(batch.areas.iter()) {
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

struct Outline {
    tracer: ContourTracer,
    mode: Mode,
}

impl Outline {
    fn boxed(settings: &Settings, _: u32) -> Box<dyn Stage> {
        let tracer = ContourTracer::new(settings.raster.width, settings.raster.tolerance);
        Box::new(Self { tracer, mode: settings.mode })
    }
}

impl Stage for Outline {
    fn run(&mut self, batch: &mut Batch) {
        batch.contours.clear();
        match self.mode {
            Mode::Centerline => batch.areas.iter().for_each(|row| self.tracer.push_runs(row, &mut batch.contours)),
            Mode::Outline => batch.ink.iter().for_each(|row| self.tracer.push(row, &mut batch.contours)),
        }
        if let Some(ending) = &mut batch.ending {
            self.tracer.finish(&mut batch.contours);
            ending.seams = self.tracer.seams();
        }
    }

    fn bytes(&self) -> usize {
        self.tracer.bytes()
    }
}

/// Fits one of several equal parts of a batch's rings.
struct FitRings {
    fitter: RingFitter,
    part: usize,
    parts: usize,
}

impl FitRings {
    fn boxed<const PART: usize, const PARTS: usize>(settings: &Settings, _: u32) -> Box<dyn Stage> {
        Box::new(Self { fitter: RingFitter::new(settings.raster.tolerance), part: PART, parts: PARTS })
    }
}

impl Stage for FitRings {
    fn run(&mut self, batch: &mut Batch) {
        let rings: &mut Vec<Timed> = &mut batch.rings[self.part];
        rings.drain(..).for_each(|(_, used)| self.fitter.recycle(used));
        rings.extend(batch.contours.part(self.part, self.parts).map(|(row, contour)| (row, self.fitter.fit(contour))));
    }

    fn bytes(&self) -> usize {
        self.fitter.bytes()
    }
}

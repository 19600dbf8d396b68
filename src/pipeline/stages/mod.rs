//! The stages in the order of Ablameyko's paper, each adapted to work on a batch.

mod checks;
mod letters;
mod rows;
mod vectors;

use std::time::{Duration, Instant};

use super::Settings;
use super::batch::{Batch, Cost};
use crate::options::Mode;
use checks::{Group, Link, Verify};
use letters::Letter;
use rows::{Clean, Sort, Split, Thin};
use vectors::{Fit, FitRings, Mend, Outline, Trace};

/// A stage's name, and how to build it.
type Recipe = (&'static str, fn(&Settings) -> Box<dyn Stage>);

const BEFORE_THE_SHELF: [Recipe; 7] = [
    ("sort", Sort::boxed),
    ("clean", Clean::boxed),
    ("areas", Split::boxed),
    ("thin", Thin::boxed),
    ("trace", Trace::boxed),
    ("mend", Mend::boxed),
    ("fit", Fit::boxed),
];
const AFTER_THE_SHELF: [Recipe; 6] = [
    ("group", Group::boxed),
    ("verify", Verify::boxed),
    ("lettering", Letter::boxed),
    ("link", Link::boxed),
    ("outline", Outline::boxed),
    ("fit rings", FitRings::boxed::<0, 1>),
];
/// Fitting is most of the work here, and each ring is fitted by itself, so two stages share it.
const OUTLINES: [Recipe; 4] = [
    ("clean", Clean::boxed),
    ("outline", Outline::boxed),
    ("fit rings", FitRings::boxed::<0, 2>),
    ("fit rings", FitRings::boxed::<1, 2>),
];

/// The steps that take rows, and those that take bands from the shelf. Outline mode has none of those, and no shelf.
pub(super) fn steps(settings: &Settings) -> [Vec<Step>; 2] {
    let halves: [&[Recipe]; 2] = match settings.mode {
        Mode::Centerline => [&BEFORE_THE_SHELF, &AFTER_THE_SHELF],
        Mode::Outline => [&OUTLINES, &[]],
    };
    let step = |&recipe: &Recipe| Step { recipe, settings: settings.clone(), stage: None, busy: Duration::ZERO };
    halves.map(|recipes| recipes.iter().map(step).collect())
}

trait Stage: Send {
    /// Replaces this stage's part of the batch.
    fn run(&mut self, batch: &mut Batch);
    /// The high-water mark of its buffers.
    fn bytes(&self) -> usize;
}

/// A stage and its clock. The stage is built when the first batch brings the gauge.
pub(super) struct Step {
    recipe: Recipe,
    settings: Settings,
    stage: Option<Box<dyn Stage>>,
    busy: Duration,
}

impl Step {
    pub(super) fn run(&mut self, batch: &mut Batch) {
        let started = Instant::now();
        let stage = self.stage.get_or_insert_with(|| (self.recipe.1)(&self.settings.gauged(batch.gauge)));
        stage.run(batch);
        self.busy += started.elapsed();
        if let Some(ending) = &mut batch.ending {
            ending.costs.push(Cost { stage: self.recipe.0, busy: self.busy, bytes: stage.bytes() });
        }
    }
}

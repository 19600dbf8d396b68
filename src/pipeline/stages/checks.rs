//! The stages between fitting and placing: the choice of whole strokes, their check against the ink, and their linking.

use super::Stage;
use crate::group::{Grouper, Linker, Network};
use crate::lettering::WordFinder;
use crate::options::{Lettering, Preset};
use crate::pipeline::Settings;
use crate::pipeline::batch::Batch;
use crate::verify::{Tally, Verifier};

/// The lines of a map pass it by.
pub(super) struct Group {
    grouper: Option<Grouper>,
}

impl Group {
    pub(super) fn boxed(settings: &Settings) -> Box<dyn Stage> {
        let (rows, sizes) = (settings.for_verifying().band(), [settings.clean.despeckle, settings.widest_stroke()]);
        let is_drawing = settings.preset == Preset::Drawing;
        Box::new(Self {
            grouper: is_drawing.then(|| Grouper::new(settings.raster.width, rows, sizes, settings.for_grouping())),
        })
    }
}

impl Stage for Group {
    fn run(&mut self, batch: &mut Batch) {
        if let Some(grouper) = &mut self.grouper {
            grouper.step(&mut batch.band, &mut batch.fitted, &mut batch.seeds);
        }
    }

    fn bytes(&self) -> usize {
        self.grouper.as_ref().map_or(0, Grouper::bytes)
    }
}

pub(super) struct Verify {
    /// The bands above the sheet that are still to come.
    lag: i32,
    verifier: Verifier,
    finder: WordFinder,
}

impl Verify {
    pub(super) fn boxed(settings: &Settings) -> Box<dyn Stage> {
        Box::new(Self {
            lag: settings.grouping_lag(),
            verifier: Verifier::new(settings.raster.width, settings.for_verifying()),
            finder: WordFinder::new(settings.for_marks(), settings.lettering != Lettering::Off),
        })
    }
}

impl Stage for Verify {
    fn run(&mut self, batch: &mut Batch) {
        if self.lag > 0 {
            self.lag -= 1;
            return;
        }
        let verifier = &mut self.verifier;
        verifier.step(&batch.band, &batch.fitted, &mut self.finder, &mut batch.checked);
        batch.words.clear();
        std::mem::swap(&mut batch.words, &mut self.finder.finished);
        if let Some(ending) = &mut batch.ending {
            ending.tally = Tally { dust: ending.tally.dust + verifier.tally.dust, ..verifier.tally };
        }
    }

    fn bytes(&self) -> usize {
        self.verifier.bytes() + self.finder.bytes()
    }
}

pub(super) struct Link(Linker);

impl Link {
    pub(super) fn boxed(settings: &Settings) -> Box<dyn Stage> {
        let grouping = settings.for_grouping();
        if settings.is_cadastre() {
            return Box::new(Map(Network::new(grouping, settings.frame.clone())));
        }
        Box::new(Self(Linker::new(grouping)))
    }
}

impl Stage for Link {
    fn run(&mut self, batch: &mut Batch) {
        batch.strokes.drain(..).for_each(|used| self.0.recycle(used));
        let (checked, emit) = (&batch.checked, &mut |traced| batch.strokes.push(traced));
        checked.shapes.iter().for_each(|fitted| self.0.push(fitted, emit));
        self.0.label(&batch.phrases, checked.complete, emit);
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

/// What linking is on a cadastral map.
struct Map(Network);

impl Stage for Map {
    fn run(&mut self, batch: &mut Batch) {
        batch.strokes.drain(..).for_each(|used| self.0.recycle(used));
        let (checked, emit) = (&mut batch.checked, &mut |traced| batch.strokes.push(traced));
        checked.areas.iter().for_each(|row| self.0.push_areas(row));
        checked.shapes.iter().for_each(|fitted| self.0.push(fitted, emit));
        batch.words.iter().for_each(|(rect, words, _)| self.0.push_letter(rect, words));
        batch.phrases.iter().for_each(|phrase| self.0.push_phrase(phrase));
        self.0.advance(checked.complete, checked.letter_height, &mut checked.doubts, emit);
        if let Some(ending) = &mut batch.ending {
            ending.omissions = self.0.omissions();
        }
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

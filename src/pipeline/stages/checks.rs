//! The stages between fitting and placing: the check against the ink, and the joining of what has passed it.

use super::Stage;
use crate::group::{Grouper, Network};
use crate::lettering::WordFinder;
use crate::options::Lettering;
use crate::pipeline::Settings;
use crate::pipeline::batch::Batch;
use crate::verify::{Tally, Verifier};

pub(super) struct Verify {
    verifier: Verifier,
    finder: WordFinder,
}

impl Verify {
    pub(super) fn boxed(settings: &Settings) -> Box<dyn Stage> {
        Box::new(Self {
            verifier: Verifier::new(settings.raster.width, settings.for_verifying()),
            finder: WordFinder::new(settings.for_marks(), settings.lettering != Lettering::Off),
        })
    }
}

impl Stage for Verify {
    fn run(&mut self, batch: &mut Batch) {
        let verifier = &mut self.verifier;
        verifier.step(&batch.band, &mut self.finder, &mut batch.checked);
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

pub(super) struct Group(Grouper);

impl Group {
    pub(super) fn boxed(settings: &Settings) -> Box<dyn Stage> {
        let grouping = settings.for_grouping();
        if settings.is_cadastre() {
            return Box::new(Map(Network::new(grouping, settings.frame.clone())));
        }
        Box::new(Self(Grouper::new(grouping)))
    }
}

impl Stage for Group {
    fn run(&mut self, batch: &mut Batch) {
        batch.strokes.drain(..).for_each(|used| self.0.recycle(used));
        let (checked, emit) = (&batch.checked, &mut |traced| batch.strokes.push(traced));
        checked.shapes().for_each(|(fitted, middles)| self.0.push(fitted, middles, emit));
        self.0.advance(checked.settled, &checked.pending, emit);
        self.0.label(&batch.phrases, checked.complete, emit);
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

/// What grouping is on a cadastral map.
struct Map(Network);

impl Stage for Map {
    fn run(&mut self, batch: &mut Batch) {
        batch.strokes.drain(..).for_each(|used| self.0.recycle(used));
        let (checked, emit) = (&mut batch.checked, &mut |traced| batch.strokes.push(traced));
        checked.areas.iter().for_each(|row| self.0.push_areas(row));
        checked.shapes().for_each(|(fitted, _)| self.0.push(fitted, emit));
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

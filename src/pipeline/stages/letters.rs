//! The stage that gives each word as strokes or as outlines.

use super::Stage;
use crate::fit::{Grading, RingFitter};
use crate::geometry::{Contours, Traced};
use crate::lettering::{InWord, Stroker};
use crate::options::Lettering;
use crate::pipeline::Settings;
use crate::pipeline::batch::Batch;
use crate::pool::Pool;
use crate::raster::Tile;
use crate::trace::ContourTracer;

/// A letter that clung to a line has grown under it by less than this, in px.
const GROWTH: u32 = 64;

pub(super) struct Letter {
    lettering: Lettering,
    stroker: Stroker,
    tracer: ContourTracer,
    fitter: RingFitter,
    words: u64,
    // Scratch space.
    word: Vec<Tile>,
    tiles: Pool<u64>,
    contours: Contours,
}

impl Letter {
    pub(super) fn boxed(settings: &Settings) -> Box<dyn Stage> {
        let (tolerance, [widest, _]) = (settings.outline_tolerance(), settings.for_marks().largest());
        Box::new(Self {
            lettering: settings.lettering,
            stroker: Stroker::default(),
            tracer: ContourTracer::new(widest as u32 + GROWTH, tolerance),
            fitter: RingFitter::new(tolerance, Grading::LETTERS),
            words: 0,
            word: Vec::new(),
            tiles: Pool::default(),
            contours: Contours::default(),
        })
    }

    fn write_word(&mut self, out: &mut Vec<Traced>) {
        let is_stroked: bool = match self.lettering {
            Lettering::Auto => {
                self.word.iter().all(|it| self.stroker.is_promising(it))
                    && self.word.iter().all(|it| self.stroker.add(it))
            }
            Lettering::Strokes => {
                self.word.iter().for_each(|letter| _ = self.stroker.add(letter));
                true
            }
            Lettering::Outlines | Lettering::Off => false,
        };
        if is_stroked {
            self.stroker.take(|traced| out.push(traced));
        } else {
            self.stroker.discard();
            self.contours.clear();
            self.word.iter().for_each(|letter| self.tracer.trace_tile(letter, &mut self.contours));
            out.extend(self.contours.iter().map(|contour| self.fitter.fit(contour)));
        }
        self.word.drain(..).for_each(|tile| tile.give_back(&mut self.tiles));
        self.words += 1;
    }
}

impl Stage for Letter {
    fn run(&mut self, batch: &mut Batch) {
        for used in batch.letters.drain(..) {
            if matches!(used, Traced::Ring { .. }) { self.fitter.recycle(used) } else { self.stroker.recycle(used) }
        }
        for (rect, words, place) in batch.words.iter() {
            self.word.push(Tile::from_words(rect, words.iter().copied(), &mut self.tiles));
            if place == InWord::Last {
                self.write_word(&mut batch.letters);
            }
        }
        if let Some(ending) = &mut batch.ending {
            ending.words = self.words;
        }
    }

    fn bytes(&self) -> usize {
        self.tracer.bytes() + self.fitter.bytes()
    }
}

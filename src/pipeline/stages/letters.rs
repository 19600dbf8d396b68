//! The stage that gives each word as strokes or as outlines, and as text if it is read.

use super::Stage;
use crate::fit::{Grading, RingFitter};
use crate::geometry::{Cause, Contours, Doubt, Phrase, Traced};
use crate::lettering::{InWord, Reader, Stroker};
use crate::options::{Lettering, Preset};
use crate::pipeline::Settings;
use crate::pipeline::batch::Batch;
use crate::pool::Pool;
use crate::raster::Tile;
use crate::trace::ContourTracer;

/// A letter that clung to a line has grown under it by less than this, in px.
const GROWTH: u32 = 64;
/// A label needs this confidence, which is more than text does: no one sees it beside its ink.
const SURE_LABEL: f64 = 0.8;

pub(super) struct Letter {
    lettering: Lettering,
    stroker: Stroker,
    tracer: ContourTracer,
    fitter: RingFitter,
    words: u64,
    reader: Option<Reader>,
    /// Whether the sink takes text.
    gives_text: bool,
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
            reader: settings.recognizer.clone().map(|recognizer| {
                let either_way = settings.preset == Preset::Contours;
                Reader::new(
                    recognizer,
                    settings.raster.width,
                    settings.raster.orientation,
                    &settings.for_marks(),
                    either_way,
                )
            }),
            gives_text: settings.accepts.text,
            word: Vec::new(),
            tiles: Pool::default(),
            contours: Contours::default(),
        })
    }

    fn write_word(&mut self, out: &mut Vec<Traced>) {
        let is_stroked = match self.lettering {
            Lettering::Auto => self.stroker.try_word(&self.word),
            Lettering::Strokes => {
                self.stroker.add_word(&self.word);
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

    fn read(&mut self, reader: &mut Reader, batch: &mut Batch) -> std::io::Result<()> {
        batch.scan.iter().for_each(|row| reader.push_row(row));
        reader.advance(batch.checked.settled, &mut |phrase, words| {
            let is_text = self.gives_text && !phrase.string.is_empty();
            if phrase.string.is_empty() {
                let pixels = words.iter().flatten().map(Tile::count).sum();
                batch.checked.doubts.push(Doubt::around(phrase.corners(), Cause::Unread, pixels));
            }
            for word in words {
                self.word = word;
                self.write_word(&mut batch.letters[usize::from(is_text)]);
            }
            batch.letters[1].extend(is_text.then(|| Traced::Text(Box::new(phrase.clone()))));
            let string = if phrase.confidence >= SURE_LABEL { phrase.string } else { String::new() };
            batch.phrases.push(Phrase { string, ..phrase });
        })
    }
}

impl Stage for Letter {
    fn run(&mut self, batch: &mut Batch) {
        batch.phrases.clear();
        for used in batch.letters.iter_mut().flat_map(|letters| letters.drain(..)) {
            if matches!(used, Traced::Ring { .. }) { self.fitter.recycle(used) } else { self.stroker.recycle(used) }
        }
        for (rect, words, place) in batch.words.iter() {
            self.word.push(Tile::from_words(rect, words.iter().copied(), &mut self.tiles));
            match (place, &mut self.reader) {
                (InWord::Inner, _) => {}
                (InWord::Last { way }, Some(reader)) => reader.push_word(std::mem::take(&mut self.word), way),
                (InWord::Last { .. }, None) => self.write_word(&mut batch.letters[0]),
            }
        }
        if let Some(mut reader) = self.reader.take() {
            batch.failure = batch.failure.take().or(self.read(&mut reader, batch).err());
            self.reader = Some(reader);
        }
        if let Some(ending) = &mut batch.ending {
            ending.words = self.words;
        }
    }

    fn bytes(&self) -> usize {
        self.tracer.bytes() + self.fitter.bytes()
    }
}

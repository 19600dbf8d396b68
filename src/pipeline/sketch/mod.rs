//! For tests only: a small picture in a few words goes in, and what some stage makes of it comes out.
//!
//! `mended("line 4 20,40 180,40; dot 3 100,44").shows("0 junction; end 20,40")` draws a line with a bump, and claims
//! that mending leaves no junction, and an end where the line starts. [`drawing`] has the words for pictures, and
//! [`findings`] those for claims. Sizes are the defaults of a usual sheet at 300 dpi.

mod drawing;
mod findings;

use std::io::Cursor;

use super::Settings;
use super::batch::{Batch, Phase};
use super::stages::steps;
use super::turn::Turn;
use crate::geometry::Accepts;
use crate::warnings::Warnings;
use crate::{Input, Options};
use findings::Findings;

/// Enough blank rows to bring the last row through every stage.
const RUN_OUT: usize = 600;

/// The nodes of the mended graph, its bridges and dots, and the letters that were lifted before it.
pub(crate) fn mended(sketch: &str) -> Findings {
    run(sketch, Findings::add_mended)
}

/// The shapes that passed the check, the words, and the areas.
pub(crate) fn checked(sketch: &str) -> Findings {
    run(sketch, |found, batch| {
        batch.checked.shapes.iter().for_each(|fitted| found.add_fitted(fitted));
        found.add_words_and_areas(batch);
    })
}

/// The result.
pub(crate) fn drawn(sketch: &str) -> Findings {
    run(sketch, |found, batch| {
        batch.strokes.iter().for_each(|traced| found.add_traced(traced, false));
        batch.letters[0].iter().for_each(|traced| found.add_traced(traced, true));
        found.add_words_and_areas(batch);
    })
}

fn run(sketch: &str, look: impl Fn(&mut Findings, &Batch)) -> Findings {
    let (mut options, warnings) = (Options { dpi: Some(300.0), ..Options::default() }, Warnings::default());
    let picture = drawing::draw(sketch, &mut options);
    let header = Cursor::new(format!("P4 {} {}\n", picture.width, picture.height()));
    let scan = Input::from_reader(header, "sketch").read_header(&options.for_reading(), &warnings).unwrap();
    let settings = Settings { accepts: Accepts::ALL, ..Settings::resolve(&options, scan.header(), &warnings).unwrap() };
    let ([mut of_rows, mut of_bands], mut turn) = (steps(&settings), Turn::new(&settings));
    let (mut batch, mut band, mut found) = (Batch::default(), Batch::default(), Findings::default());
    let blank = vec![vec![]; RUN_OUT];
    for (phase, rows) in [(Phase::Sheet, picture.runs().collect()), (Phase::RunOut, blank), (Phase::Closing, vec![])] {
        (batch.phase, batch.ending) = (phase, (phase == Phase::Closing).then(Default::default));
        batch.scan.clear();
        rows.iter().for_each(|row| batch.scan.push(row));
        of_rows.iter_mut().for_each(|step| step.run(&mut batch));
        look(&mut found, &batch);
        turn.shelve(&mut batch);
    }
    while turn.has_band() {
        turn.fetch(&mut band);
        assert!(band.failure.is_none());
        of_bands.iter_mut().for_each(|step| step.run(&mut band));
        look(&mut found, &band);
    }
    found
}

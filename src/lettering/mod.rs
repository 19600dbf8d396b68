//! Small parts of the ink in, words out; and words in, strokes out.
//!
//! The [`Sorter`] lifts the letters that stand apart off the sheet before thinning, and holds the rows of the tallest
//! letter. The [`WordFinder`] gets those again once the lines are fitted, with all other small ink and what clung to
//! the lines, and holds the marks of as many rows. The [`Stroker`] follows a letter's pen, and the [`Reader`]
//! reads words as text.

mod company;
mod glyph;
mod reader;
mod skeleton;
mod sorter;
mod stroker;
mod words;

pub(crate) use reader::{Reader, Recognizer};
pub(crate) use sorter::Sorter;
pub(crate) use stroker::Stroker;
pub(crate) use words::{InWord, WordFinder};

//! Small parts of the ink, which may be letters, symbols or dust, and the way in which they are told apart.

use super::{Rect, Tile};
use crate::pool::Pool;

/// The sizes that marks are measured against, in px.
#[derive(Debug, Clone, Copy)]
pub(crate) struct MarkSizes {
    /// The largest spot that is dust if it lies alone.
    pub(crate) speck: i32,
    /// The height of common lettering, until the sheet shows its own.
    pub(crate) letter: f64,
    /// The height of the tallest mark. Letters that touch make marks twice as wide.
    pub(crate) tallest: i32,
}

impl MarkSizes {
    pub(crate) fn largest(&self) -> [i32; 2] {
        [2 * self.tallest, self.tallest]
    }
}

/// How a mark stands to the lines.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Standing {
    /// Apart from all other ink, and traced with the lines.
    #[default]
    Free,
    /// Apart, and known for a letter in time to leave before thinning.
    Lifted,
    /// What was left when the long strokes were taken away from larger ink.
    Attached {
        /// The long strokes that end in it, and the places where others pass it.
        ends: u8,
        contacts: u8,
    },
    /// The same, but drawn with compasses.
    Drafted,
}

impl Standing {
    pub(crate) fn is_apart(self) -> bool {
        matches!(self, Self::Free | Self::Lifted)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Mark {
    pub(crate) tile: Tile,
    pub(crate) standing: Standing,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Letter,
    /// No letter, but with a shape that its plot has to keep.
    Symbol,
    /// One short stroke.
    Dash,
    /// Part of a longer one.
    Fragment,
    /// A blot, or a speck that has company.
    Dot,
    Dust,
}

/// Knows the strokes, and acts on verdicts.
pub(crate) trait Clerk {
    /// Whether a mark that stands apart is only a stretch of a longer line, between two breaks.
    fn is_fragment(&mut self, tile: &Tile) -> bool;

    /// It may put another picture in place of a letter's.
    fn carry_out(&mut self, mark: &mut Mark, verdict: Verdict, pool: &mut Pool<u64>);
}

/// Tells what marks are, from their shapes and their neighbours.
pub(crate) trait MarkJudge {
    fn offer(&mut self, tile: &Tile, standing: Standing);

    /// Whether to offer what the long strokes have left. Not if it is part of a free mark, unless that is a line with
    /// much smaller things on it, like an underlined word, and so gives way to them.
    fn wants(&mut self, tile: &Tile) -> bool;

    /// Every mark that ends above row `seen` has been offered. Gives a verdict on each that starts above `due`.
    fn judge(&mut self, seen: i32, due: i32, clerk: &mut dyn Clerk);

    /// The usual height of the letters so far, in px.
    fn letter_height(&self) -> f64;

    /// Whether it holds so many that verdicts should be asked for early.
    fn is_crowded(&self) -> bool;
}

/// Tiles in one buffer, as they cross channels, each with a tag.
#[derive(Debug)]
pub(crate) struct Tiles<Tag> {
    heads: Vec<(Rect, Tag)>,
    words: Vec<u64>,
}

impl<Tag> Default for Tiles<Tag> {
    fn default() -> Self {
        Self { heads: Vec::new(), words: Vec::new() }
    }
}

impl<Tag: Copy> Tiles<Tag> {
    pub(crate) fn push(&mut self, tile: &Tile, tag: Tag) {
        self.heads.push((tile.rect(), tag));
        self.words.extend_from_slice(tile.words());
    }

    /// Adds one whose words are as [`Tile::words`] gave them.
    pub(crate) fn push_words(&mut self, rect: Rect, words: impl Iterator<Item = u64>, tag: Tag) {
        self.heads.push((rect, tag));
        self.words.extend(words);
    }

    /// The place, the words and the tag of each.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (Rect, &[u64], Tag)> {
        let mut rest: &[u64] = &self.words;
        self.heads.iter().map(move |&(rect, tag)| {
            let count: usize = (rect.width() as usize).div_ceil(64) * rect.height() as usize;
            (rect, rest.split_off(..count).unwrap_or_default(), tag)
        })
    }

    pub(crate) fn clear(&mut self) {
        self.heads.clear();
        self.words.clear();
    }
}

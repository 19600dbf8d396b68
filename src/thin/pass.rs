//! One table applied to one row: the inner loop of every algorithm.

use super::row::{Row, Word};
use super::step::{Context, Table};
use crate::raster::{bits, neighbours};

/// The first and last pixel of a word, whose neighbours lie in other words.
const ENDS: u64 = 1 | 1 << 63;
/// The pixels that a window of any reach can see from another word.
const FRINGE: u64 = 3 | 3 << 62;

/// The words of the rows round the one judged, from the farthest above to the farthest below. A table that reaches one
/// row has empty slices for the outer two.
#[derive(Clone, Copy)]
pub(super) struct Around<'a> {
    pub(super) above: [&'a [Word]; 2],
    pub(super) below: [&'a [Word]; 2],
}

/// Deletes from the set `due` of the words of `row` what `table` condemns, and gives `label` to the pixels that survive
/// their first judgement. Returns the number of pixels condemned. A pass that does not `delete` only counts them.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
pub(super) fn judge(table: &Table, row: &mut Row, around: Around<'_>, due: &[u64], label: u8, delete: bool) -> u64 {
    let Row { words, labels, disturbed, .. } = row;
    let (above, below) = (&around.above[1][..words.len()], &around.below[0][..words.len()]);
    let mut condemned: u64 = 0;
    disturbed.fill(0);
    for (group, &due) in due.iter().enumerate() {
        let mut changed: u64 = 0;
        for bit in bits::ones(due) {
            let index: usize = group * 64 + bit as usize;
            let (west, Word { ink, labelled, .. }, east) = (words[index - 1], words[index], words[index + 1]);
            let beside: u64 = (ink << 1 | west.ink_before() >> 63) & (ink >> 1 | east.ink << 63);
            let border: u64 = ink & !(beside & above[index].ink_before() & below[index].ink);

            let candidates: u64 = if table.pierces { ink } else { border };

            let mut marks: u64 = match table.reach() {
                1 => judge_word(table, [above, words, below], index, candidates),
                _ => judge_word_widely(table, words, around, index, candidates),
            };
            condemned += u64::from(marks.count_ones());
            marks = if delete { marks } else { 0 };

            words[index] = Word { ink: ink & !marks, marks, labelled: labelled | border };
            if let Some(labels) = labels.get_mut(index) {
                bits::ones(border & !labelled & !marks).for_each(|bit| labels[bit as usize] = label);
            }
            changed |= u64::from(marks != 0) << bit;
            if marks & FRINGE != 0 {
                disturbed[(index - 1) / 64] |= u64::from(marks << 62 != 0) << ((index - 1) % 64);
                disturbed[(index + 1) / 64] |= u64::from(marks >> 62 != 0) << ((index + 1) % 64);
            }
        }
        disturbed[group] |= changed;
    }
    condemned
}

/// Which of the `candidates` of word `index` a 3x3 table deletes, judging from west to east.
#[inline(always)]
fn judge_word(table: &Table, [above, middle, below]: [&[Word]; 3], index: usize, candidates: u64) -> u64 {
    // Each argument holds x - 1, x and x + 1 in its lowest bits.
    let verdict = |[north, ink, south, north_marks]: [u64; 4], west_marked: u64| -> u64 {
        table.verdicts[usize::from(neighbours::code(north, ink, south))] >> (north_marks & 7 | west_marked << 3) & 1
    };
    let planes = |at: usize| [above[at].ink_before(), middle[at].ink, below[at].ink, above[at].marks];
    let own: [u64; 4] = planes(index);
    let mut marks: u64 = 0;
    if candidates & 1 != 0 {
        let mut west: [u64; 4] = planes(index - 1);
        west[1] = middle[index - 1].ink_before();
        marks = verdict(std::array::from_fn(|i| own[i] << 1 | west[i] >> 63), middle[index - 1].marks >> 63);
    }
    for west in bits::ones((candidates & !ENDS) >> 1) {
        marks |= verdict(own.map(|plane| plane >> west), marks >> west & 1) << 1 << west;
    }
    if candidates >> 63 != 0 {
        let east: [u64; 4] = planes(index + 1);
        marks |= verdict(std::array::from_fn(|i| own[i] >> 62 | east[i] << 2), marks >> 62 & 1) << 63;
    }
    marks
}

/// The same for a table that reads pixels two away.
fn judge_word_widely(table: &Table, middle: &[Word], around: Around<'_>, index: usize, candidates: u64) -> u64 {
    let Context { mark_bits, far } = table.context;
    // Each row from two pixels west of the word to two east of it, as the pass found it.
    let span =
        |west: u64, own: u64, east: u64| u128::from(west >> 62) | (u128::from(east) << 64 | u128::from(own)) << 2;
    let judged = |row: &[Word]| span(row[index - 1].ink_before(), row[index].ink_before(), row[index + 1].ink_before());
    let ahead = |row: &[Word]| span(row[index - 1].ink, row[index].ink, row[index + 1].ink);
    let own: u128 = span(middle[index - 1].ink_before(), middle[index].ink, middle[index + 1].ink);
    let rows: [u128; 5] =
        [judged(around.above[0]), judged(around.above[1]), own, ahead(around.below[0]), ahead(around.below[1])];
    let marks_of = |row: &[Word]| span(row[index - 1].marks, row[index].marks, row[index + 1].marks);
    let north_marks: u128 = marks_of(around.above[1]);
    bits::ones(candidates).fold(0, |marks, bit| {
        let window: [u64; 5] = rows.map(|row| (row >> bit) as u64);
        let code: u8 = neighbours::code(window[1] >> 1, window[2] >> 1, window[3] >> 1);
        let far_ink = far.iter().rev().fold(0, |bits, &(x, y)| bits << 1 | window[(y + 2) as usize] >> (x + 2) & 1);
        let west_marked: u64 = (marks << 1 | middle[index - 1].marks >> 63) >> bit & 1;
        let marked: u64 = (north_marks >> (bit + 1)) as u64 & 7 | west_marked << 3;
        let context: u64 = far_ink << mark_bits | marked & ((1 << mark_bits) - 1);
        marks | (table.verdicts[usize::from(code)] >> context & 1) << bit
    })
}

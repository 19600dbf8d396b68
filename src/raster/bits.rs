//! Operations on one row of bits.

use std::ops::Range;

pub(crate) fn words_for(width: u32) -> usize {
    (width as usize).div_ceil(64)
}

/// Whether pixel `x` is ink. Outside the row is paper.
#[inline]
pub(crate) fn get(row: &[u64], x: i64) -> bool {
    row.get((x >> 6) as usize).is_some_and(|word| word >> (x & 63) & 1 == 1)
}

/// The 64 pixels from `x` on. Outside the row is paper.
#[inline]
pub(crate) fn window(row: &[u64], x: i64) -> u64 {
    let word = |index: i64| u128::from(row.get(index as usize).copied().unwrap_or(0));
    ((word((x >> 6) + 1) << 64 | word(x >> 6)) >> (x & 63)) as u64
}

/// Sets the pixels of `span` to ink or to paper.
#[inline]
pub(crate) fn fill(row: &mut [u64], span: Range<u32>, ink: bool) {
    let paint = |word: &mut u64, mask: u64| *word = if ink { *word | mask } else { *word & !mask };
    if span.is_empty() {
        return;
    }
    let (first, last) = (span.start as usize / 64, (span.end as usize - 1) / 64);
    let (from, to) = (u64::MAX << (span.start % 64), u64::MAX >> (span.end.wrapping_neg() % 64));
    if first == last {
        return paint(&mut row[first], from & to);
    }
    paint(&mut row[first], from);
    row[first + 1..last].fill(if ink { u64::MAX } else { 0 });
    paint(&mut row[last], to);
}

/// Overwrites `row` with a row of runs.
pub(crate) fn from_runs(changes: &[u32], row: &mut [u64]) {
    row.fill(0);
    for run in changes.chunks_exact(2) {
        let (offset, length) = (run[0] % 64, run[1] - run[0]);
        if offset + length < 64 {
            row[run[0] as usize / 64] |= ((1 << length) - 1) << offset;
        } else {
            fill(row, run[0]..run[1], true);
        }
    }
}

/// Appends `row` to `changes` as a row of runs.
pub(crate) fn to_runs(row: &[u64], changes: &mut Vec<u32>) {
    for_each_word(row, |index, word| {
        let (base, carry) = (index as u32 * 64, index.checked_sub(1).map_or(0, |before| row[before] >> 63));
        changes.extend(ones(word ^ (word << 1 | carry)).map(|bit| base + bit));
        if word >> 63 == 1 && row.get(index + 1).is_none_or(|&next| next == 0) {
            changes.push(base + 64);
        }
    });
}

/// The positions of a word's set bits, ascending.
#[inline]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = word.trailing_zeros();
        word &= word.wrapping_sub(1);
        (bit < 64).then_some(bit)
    })
}

/// The first pixel of colour `ink` in `span`, or else its end. Outside the row is paper.
#[inline]
pub(crate) fn find(row: &[u64], span: Range<i64>, ink: bool) -> i64 {
    let mut x = span.start;
    while x < span.end {
        let found = of_colour(row, x, ink) >> (x & 63);
        if found != 0 {
            return span.end.min(x + i64::from(found.trailing_zeros()));
        }
        x = (x | 63) + 1;
    }
    span.end
}

/// The last pixel of colour `ink` in `span`, or else the one before its start. Outside the row is paper.
#[inline]
pub(crate) fn find_back(row: &[u64], span: Range<i64>, ink: bool) -> i64 {
    let mut x = span.end - 1;
    while x >= span.start {
        let found = of_colour(row, x, ink) << (63 - (x & 63));
        if found != 0 {
            return (span.start - 1).max(x - i64::from(found.leading_zeros()));
        }
        x = (x & !63) - 1;
    }
    span.start - 1
}

/// The runs of ink in `span`, cut off at its ends.
#[inline]
pub(crate) fn runs(row: &[u64], mut span: Range<i64>) -> impl Iterator<Item = Range<i64>> {
    std::iter::from_fn(move || {
        let left = find(row, span.clone(), true);
        span.start = find(row, left..span.end, false);
        (left < span.end).then_some(left..span.start)
    })
}

/// The pixels of colour `ink` in the word that holds `x`.
#[inline]
fn of_colour(row: &[u64], x: i64, ink: bool) -> u64 {
    let word = row.get((x >> 6) as usize).copied().unwrap_or(0);
    if ink { word } else { !word }
}

/// The west neighbours, the pixels and the east neighbours of word `index` of a [padded](super::Stripe::padded) row.
#[inline(always)]
pub(crate) fn around(padded: &[u64], index: usize) -> [u64; 3] {
    let word = padded[index + 1];
    [word << 1 | padded[index] >> 63, word, word >> 1 | padded[index + 2] << 63]
}

/// Follows the runs of `path` that begin at `starts`, by the carry of an addition. Gives the last pixel of each that
/// ends in `goals` or at the end of the word.
#[inline(always)]
pub(crate) fn run_ends(starts: u64, path: u64, goals: u64) -> u64 {
    path & !path.wrapping_add(starts) & (goals | 1 << 63)
}

/// Calls `visit` with the index and value of each word that is not 0. Quick where most are.
#[inline]
pub(crate) fn for_each_word(row: &[u64], mut visit: impl FnMut(usize, u64)) {
    for (base, chunk) in (0usize..).step_by(64).zip(row.chunks(64)) {
        ones(occupied(chunk)).for_each(|index| visit(base + index as usize, chunk[index as usize]));
    }
}

/// Calls `visit` with the x of each set pixel, ascending. Quick where few are.
#[inline]
pub(crate) fn for_each_one(row: &[u64], mut visit: impl FnMut(i64)) {
    for_each_word(row, |index, word| ones(word).for_each(|bit| visit(index as i64 * 64 + i64::from(bit))));
}

/// One bit for each of at most 64 words, set if the word is not 0.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub(crate) fn occupied(words: &[u64]) -> u64 {
    words.iter().enumerate().fold(0, |mask, (index, &word)| mask | u64::from(word != 0) << (index & 63))
}

#[multiversion::multiversion(targets("x86_64+avx2+popcnt"))]
pub(crate) fn count(row: &[u64]) -> u64 {
    row.iter().map(|word| u64::from(word.count_ones())).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_and_bits_convert_both_ways() {
        for changes in [vec![], vec![0, 192], vec![0, 1, 63, 64, 65, 130, 191, 192], vec![5, 64, 127, 129]] {
            let (mut row, mut back) = (vec![!0; 3], vec![]);
            from_runs(&changes, &mut row);
            to_runs(&row, &mut back);
            assert_eq!(back, changes);
            for x in -70..260 {
                assert_eq!(get(&row, x), changes.iter().filter(|&&c| i64::from(c) <= x).count() % 2 == 1);
            }
        }
    }
}

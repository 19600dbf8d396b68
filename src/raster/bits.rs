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

/// Sets the pixels of `span` to ink or to paper.
pub(crate) fn fill(row: &mut [u64], span: Range<u32>, ink: bool) {
    if span.is_empty() {
        return;
    }
    let (first, last) = (span.start as usize / 64, (span.end as usize - 1) / 64);
    for (index, word) in (first..).zip(&mut row[first..=last]) {
        let from = if index == first { span.start % 64 } else { 0 };
        let to = if index == last { (span.end - 1) % 64 } else { 63 };
        let mask: u64 = (u64::MAX << from) & (u64::MAX >> (63 - to));
        *word = if ink { *word | mask } else { *word & !mask };
    }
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
    let mut carry: u64 = 0;
    for (base, &word) in (0u32..).step_by(64).zip(row) {
        changes.extend(ones(word ^ (word << 1 | carry)).map(|bit| base + bit));
        carry = word >> 63;
    }
    if carry == 1 {
        changes.push(row.len() as u32 * 64);
    }
}

/// The positions of a word's set bits, ascending.
#[inline]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit: u32 = word.trailing_zeros();
        word &= word.wrapping_sub(1);
        (bit < 64).then_some(bit)
    })
}

/// The x of every ink pixel, ascending.
#[inline]
pub(crate) fn pixels(row: &[u64]) -> impl Iterator<Item = u32> {
    (0u32..).step_by(64).zip(row).flat_map(|(base, &word)| ones(word).map(move |bit| base + bit))
}

/// The ink pixels in a row of runs.
pub(crate) fn ink_in_runs(changes: &[u32]) -> u32 {
    changes.chunks_exact(2).map(|run| run[1] - run[0]).sum()
}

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

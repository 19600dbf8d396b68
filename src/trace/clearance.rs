//! How far a curve is from every other, which bounds how far its vector may stray without crossing one.

use crate::raster::{Stripe, window};

/// The largest square that fits a word.
pub(super) const MAX_REACH: u32 = 31;

/// Grows a square a pixel at a time round a `core` of 0 (a pixel corner) or 1 (a pixel) at (`x`, `y`), and counts the
/// steps, up to `reach`, before its rim changes colour more often than the curve itself explains: at most `own` times,
/// and never more than on the rim before.
///
/// A bump on the curve adds no changes unless it grazes the rim, so rough edges are not taken for neighbours.
#[inline(always)]
pub(super) fn clear_steps(stripe: &Stripe, [x, y]: [i64; 2], core: u32, own: u32, reach: u32) -> u32 {
    match reach {
        // The usual reach gets a copy with its loops unrolled.
        3 => steps_in_a_word(stripe, [x, y], core, own, 3),
        _ if 2 * reach + core <= 8 => steps_in_a_word(stripe, [x, y], core, own, reach),
        _ => steps_in_rows(stripe, [x, y], core, own, reach),
    }
}

#[inline(always)]
fn steps_in_a_word(stripe: &Stripe, [x, y]: [i64; 2], core: u32, mut own: u32, reach: u32) -> u32 {
    let square: u64 = stripe.square([x - i64::from(reach), y - i64::from(reach)], 2 * reach + core);
    let (across, down) = (square ^ square >> 1, square ^ square >> 8);
    let (mut steps, mut is_clear) = (0, true);
    for (step, [along, sides]) in (1..=reach).zip(RIMS[core as usize]) {
        let corner: u32 = 9 * (reach - step);
        let changes: u32 = (across >> corner & along).count_ones() + (down >> corner & sides).count_ones();
        is_clear &= changes <= own;
        (steps, own) = (steps + u32::from(is_clear), changes);
    }
    steps
}

/// For each core and step, in a square of a byte for each row: where the rim's top and bottom can change colour, and
/// where its sides can.
const RIMS: [[[u64; 2]; 4]; 2] = {
    let (mut rims, mut side) = ([[[0; 2]; 4]; 2], 2);
    while side <= 8 {
        let (last, rows) = (side - 1, (u64::MAX / 255) >> (72 - 8 * side));
        rims[side % 2][side / 2 - 1] = [((1 << last) - 1) * (1 | 1 << (8 * last)), rows * (1 | 1 << last)];
        side += 1;
    }
    rims
};

fn steps_in_rows(stripe: &Stripe, [x, y]: [i64; 2], core: u32, mut own: u32, reach: u32) -> u32 {
    let side = (2 * reach + core) as usize;
    let mut rows: [u64; 2 * MAX_REACH as usize + 1] = [0; _];
    for (row, y) in rows[..side].iter_mut().zip(y - i64::from(reach)..) {
        *row = window(stripe.padded(y), x - i64::from(reach));
    }
    for step in 1..=reach {
        let (first, last) = ((reach - step) as usize, (reach + core + step - 1) as usize);
        let (along, sides): (u64, u64) = ((1 << last) - (1 << first), 1 << last | 1 << first);
        let mut changes: u32 = ((rows[first] ^ rows[first] >> 1) & along).count_ones()
            + ((rows[last] ^ rows[last] >> 1) & along).count_ones();
        for row in first..last {
            changes += ((rows[row] ^ rows[row + 1]) & sides).count_ones();
        }
        if changes > own {
            return step - 1;
        }
        own = changes;
    }
    reach
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::raster::picture::Picture;

    #[test]
    fn sees_the_far_side_of_a_stroke_but_not_a_bump() {
        let picture = Picture::parse(
            "............
             ............
             ............
             ......#.....
             ############
             ############
             ............",
        );
        let mut stripe = Stripe::new(12, 8);
        picture.rows.iter().for_each(|row| stripe.push(row));
        assert_eq!(clear_steps(&stripe, [5, 4], 0, 2, 4), 2);
    }

    #[test]
    fn one_word_gives_what_the_rows_do() {
        let mut stripe = Stripe::new(130, 9);
        for (y, row) in (0..).zip(&Picture::noise(130, 40, 0.1, 1).rows) {
            stripe.push(row);
            for (x, [core, own, reach]) in
                (0..=130).flat_map(|x| [[0, 2, 1], [0, 2, 3], [0, 2, 4], [1, 4, 3]].map(|it| (x, it)))
            {
                let at = [x, y - i64::from(reach)];
                assert_eq!(clear_steps(&stripe, at, core, own, reach), steps_in_rows(&stripe, at, core, own, reach));
            }
        }
    }
}

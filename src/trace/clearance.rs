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
    // The usual reach gets a copy with its loops unrolled.
    match reach {
        3 => steps_within::<7>(stripe, [x, y], core, own, 3),
        _ => steps_within::<{ 2 * MAX_REACH as usize + 1 }>(stripe, [x, y], core, own, reach),
    }
}

#[inline(always)]
fn steps_within<const ROWS: usize>(stripe: &Stripe, [x, y]: [i64; 2], core: u32, mut own: u32, reach: u32) -> u32 {
    let side = (2 * reach + core) as usize;
    let mut rows: [u64; ROWS] = [0; _];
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
}

//! Questions about the ink round one pixel of a stripe.

use super::{Stripe, window};

impl Stripe {
    /// How many ink pixels adjoin the ink pixel (`x`, `y`) in its row, to the left and to the right, each up to
    /// `limit`.
    #[inline(always)]
    pub(crate) fn run_across(&self, x: i64, y: i64, limit: u32) -> [u32; 2] {
        let row = self.padded(y);
        let (mut left, mut right) = (window(row, x - 64).leading_ones(), window(row, x).trailing_ones());
        if limit >= 63 && (left == 64 || right == 64) {
            let count = |step: i64| (1..=limit).take_while(|&d| self.get(x + step * i64::from(d), y)).count() as u32;
            (left, right) = (count(-1), count(1) + 1);
        }
        [left.min(limit), right.saturating_sub(1).min(limit)]
    }

    /// The same in its column, above and below.
    #[inline]
    pub(crate) fn run_down(&self, x: i64, y: i64, limit: u32) -> [u32; 2] {
        [self.ink_in_column(x, y, -1, limit), self.ink_in_column(x, y, 1, limit)]
    }

    /// The distance from the centre of an ink pixel to the edge of the ink, up to about `limit`.
    pub(crate) fn depth_at(&self, [x, y]: [i64; 2], limit: u32) -> f64 {
        let mut nearest = (limit + 1).pow(2);
        for down in (0u32..).take_while(|down| *down <= limit) {
            if down * down >= nearest {
                break;
            }
            for y in [y - i64::from(down), y + i64::from(down)] {
                let across: u32 =
                    if self.get(x, y) { self.run_across(x, y, limit).into_iter().min().unwrap_or(0) + 1 } else { 0 };
                nearest = nearest.min(across * across + down * down);
            }
        }
        f64::from(nearest).sqrt() - 0.5
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::raster::picture::Picture;

    #[test]
    fn measures_runs_and_depth_beyond_one_word() {
        let picture = Picture::from_fn(300, 9, |x, y| (10..290).contains(&x) && (1..8).contains(&y));
        let mut stripe = Stripe::new(300, 9);
        picture.rows.iter().for_each(|row| stripe.push(row));
        assert_eq!(stripe.run_across(110, 2, 150), [100, 150]);
        assert_eq!(stripe.run_across(12, 2, 9), [2, 9]);
        assert_eq!(stripe.run_down(12, 2, 9), [1, 5]);
        assert_eq!(stripe.depth_at([110, 4], 9), 3.5);
        assert_eq!(stripe.depth_at([11, 4], 9), 1.5);
    }
}

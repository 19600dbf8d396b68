//! What the ink round a grain says of it: whether a faded stroke runs through it, and whether any stroke is near.

use std::ops::Range;

use super::{Rect, Stripe};

/// The rows of a patch, with the grain in the middle one.
const SIDE: usize = 2 * Patch::REACH + 1;
/// A trail is followed this many steps each way: as far as a letter's stroke is straight, and as far as a curve is.
const STEPS: [i32; 2] = [8, 24];
/// Its flanks lie this many px to each side.
const FLANK: i32 = 3;
/// It has ink at this many more steps than its flanks have, times the root of its length, as chance grows so.
const SIGNIFICANT: f32 = 2.0;
/// And this share of them on each side of the grain, unless that is the end of a long one.
const EACH_SIDE: f32 = 0.28;
/// Slopes are tried in this many steps from level to diagonal, which keeps the far end within a pixel and a half.
const SLOPES: i32 = 8;
/// Points and accents are within this many px of their letters.
const NEAR: usize = 18;
/// With fewer pixels than this that have ink on both sides of them, there is no stroke so near.
const LEAST_STROKE: u32 = 10;

/// The pixels round a grain, whose middle is at `REACH` both ways. Its own box is left blank.
pub(crate) struct Patch {
    rows: [u64; SIDE],
}

impl Patch {
    pub(crate) const REACH: usize = (STEPS[1] + FLANK + 1) as usize;

    /// Round each of the one, two or four pixels that are in the middle of a grain, so that no direction is favoured.
    pub(crate) fn each_around(stripe: &Stripe, grain: Rect) -> impl Iterator<Item = Self> {
        let [columns, rows] = [grain.left + grain.right, grain.top + grain.bottom].map(|sum| (sum - 1) / 2..=sum / 2);
        columns.flat_map(move |x| rows.clone().map(move |y| Self::at(stripe, grain, [x, y])))
    }

    /// Round the first of those.
    pub(crate) fn around(stripe: &Stripe, grain: Rect) -> Self {
        Self::at(stripe, grain, [grain.left + grain.right, grain.top + grain.bottom].map(|sum| (sum - 1) / 2))
    }

    fn at(stripe: &Stripe, grain: Rect, middle: [i32; 2]) -> Self {
        let [x, y] = middle.map(|middle| middle - Self::REACH as i32);
        let columns = |span: Range<i32>| {
            let [start, end] = [span.start, span.end].map(|column| 1u64 << (column - x).clamp(0, SIDE as i32));
            end - start
        };
        let (all, own) = (columns(x..x + SIDE as i32), columns(grain.left..grain.right));
        let row = |y: i32| stripe.window(x, y) & if (grain.top..grain.bottom).contains(&y) { all & !own } else { all };
        Self { rows: std::array::from_fn(|index| row(y + index as i32)) }
    }

    /// Whether no stroke is near, not even a hairline.
    pub(crate) fn is_bare(&self) -> bool {
        let near = ((1 << (2 * NEAR + 1)) - 1) << (Self::REACH - NEAR);
        let firm = (Self::REACH - NEAR..=Self::REACH + NEAR).map(|y| {
            let [above, row, below] = [y - 1, y, y + 1].map(|y| self.rows[y]);
            let wide = |row: u64| row << 1 | row | row >> 1;
            let tall = above | row | below;
            let within = row & (wide(above) & wide(below) | tall << 1 & tall >> 1);
            (within & near).count_ones()
        });
        firm.sum::<u32>() < LEAST_STROKE
    }

    /// Whether ink goes on from the grain, along a strip three pixels wide and not beside it.
    pub(crate) fn has_trail(&self) -> bool {
        let least = |steps: i32| SIGNIFICANT * (2.0 * steps as f32).sqrt();
        if (self.rows.iter().map(|row| row.count_ones()).sum::<u32>() as f32) < least(STEPS[0]) {
            return false;
        }
        let rows = &self.rows;
        let tall: [u64; SIDE] = std::array::from_fn(|y| rows[y.max(1) - 1] | rows[y] | rows[(y + 1).min(SIDE - 1)]);
        let wide = rows.map(|row| row << 1 | row | row >> 1);
        let is_trail = |is_steep: bool, slope: i32| {
            let hits = |way: i32, aside: i32| {
                (1..=STEPS[1]).fold(0u32, |hits, step| {
                    let [along, across] =
                        [way * step, way * ((step * slope + slope.signum() * SLOPES / 2) / SLOPES) + aside]
                            .map(|offset| (Self::REACH as i32 + offset) as usize);
                    let pixel = if is_steep { wide[along] >> across } else { tall[across] >> along };
                    hits | (pixel as u32 & 1) << (step - 1)
                })
            };
            let count = |hits: u32, steps: i32| (hits & ((1 << steps) - 1)).count_ones() as f32;
            let passes = |sides: [[u32; 3]; 2]| {
                STEPS.into_iter().any(|steps| {
                    let counts = sides.map(|side| side.map(|hits| count(hits, steps)));
                    let [one, other] = counts.map(|[own, left, right]| own - (left + right) / 2.0);
                    let is_end = steps == STEPS[1] && one.max(other) >= least(steps);
                    is_end || one + other >= least(steps) && one.min(other) >= EACH_SIDE * least(steps)
                })
            };
            // The flanks can only take away, so most slopes are done without them.
            let sides = [1, -1].map(|way| (hits(way, 0), way));
            passes(sides.map(|(own, _)| [own, 0, 0]))
                && passes(sides.map(|(own, way)| [own, hits(way, FLANK), hits(way, -FLANK)]))
        };
        (-SLOPES..=SLOPES).any(|slope| is_trail(false, slope) || is_trail(true, slope))
    }
}

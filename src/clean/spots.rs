//! Removal of small spots and holes. Each is found from its top run, `size` rows behind the newest.

use super::Filter;
use crate::raster::blob::{Blob, mark_tops};
use crate::raster::{Stripe, bits};

/// Directions round a speck are told apart in this many sectors, one for each bit of a `u32`.
const SECTORS: u32 = u32::BITS;
/// Sectors this far from exactly opposite (about 22 degrees) still count. A line that only passes a speck spans less.
const OPPOSITE_SLACK: u32 = 2;

/// Erases specks, but not those that may be fragments of a broken line.
pub(super) struct SpeckFilter {
    /// The rows as they came, so that a fragment counts as its neighbour's neighbour even if it is erased itself.
    unfiltered: Stripe,
    filtered: Stripe,
    speck: Blob,
    tops: Vec<u64>,
    gap: i64,
    delay: usize,
}

impl SpeckFilter {
    pub(super) fn new(width: u32, size: u32, gap: u32) -> Self {
        let delay = size as usize + gap as usize;
        Self {
            unfiltered: Stripe::new(width, delay + gap as usize + 2),
            filtered: Stripe::new(width, delay + 1),
            speck: Blob::new(size),
            tops: vec![0; bits::words_for(width)],
            gap: gap.into(),
            delay,
        }
    }
}

impl Filter for SpeckFilter {
    fn push(&mut self, row: &[u64]) -> &[u64] {
        self.unfiltered.push(row);
        self.filtered.push(row);
        let y = self.filtered.newest() - self.delay as i64;
        mark_tops(&self.unfiltered, y, true, &mut self.tops);
        bits::for_each_one(&self.tops, |x| {
            if self.speck.gather(&self.unfiltered, x, y, true) && !is_fragment(&self.speck, &self.unfiltered, self.gap)
            {
                paint(&self.speck, &mut self.filtered, false);
            }
        });
        self.filtered.row(y)
    }

    fn delay(&self) -> usize {
        self.delay
    }

    fn bytes(&self) -> usize {
        self.unfiltered.bytes() + self.filtered.bytes() + self.speck.bytes() + size_of_val(&self.tops[..])
    }
}

/// Whether ink lies on two roughly opposite sides of `speck`, with at most `gap` of paper between it and the box.
fn is_fragment(speck: &Blob, stripe: &Stripe, gap: i64) -> bool {
    let (columns, rows) = (&speck.columns, &speck.rows);
    let mut sectors: u32 = 0;
    for y in (rows.start - gap - 1..=rows.end + gap).filter(|_| gap > 0) {
        let (row, end) = (stripe.row(y), columns.end + gap + 1);
        let paper_y = (rows.start - 1 - y).max(y - rows.end).max(0);
        let mut x = bits::find(row, columns.start - gap - 1..end, true);
        while x < end {
            let paper_x = (columns.start - 1 - x).max(x - columns.end).max(0);
            if !(columns.contains(&x) && rows.contains(&y)) && paper_x * paper_x + paper_y * paper_y <= gap * gap {
                sectors |= 1 << sector(2 * x + 1 - columns.start - columns.end, 2 * y + 1 - rows.start - rows.end);
            }
            x = bits::find(row, x + 1..end, true);
        }
        if (0..=OPPOSITE_SLACK).any(|slack| sectors & sectors.rotate_left(SECTORS / 2 - slack) != 0) {
            return true;
        }
    }
    false
}

/// The sector of a direction, measured along a diamond rather than a circle: opposites are still half a turn apart.
pub(super) fn sector(dx: i64, dy: i64) -> u32 {
    let lower_half = (dy, dx) > (0, 0);
    let (length, towards_x) = (dx.abs() + dy.abs(), if lower_half { dx } else { -dx });
    (length - towards_x) as u32 * (SECTORS / 4) / length as u32 + if lower_half { 0 } else { SECTORS / 2 }
}

/// Fills small holes. Paper that touches the border runs on beyond it, and so is never small.
pub(super) struct HoleFilter {
    stripe: Stripe,
    hole: Blob,
    tops: Vec<u64>,
    size: usize,
}

impl HoleFilter {
    pub(super) fn new(width: u32, size: u32) -> Self {
        let stripe = Stripe::new(width, size as usize + 2);
        Self { stripe, hole: Blob::new(size), tops: vec![0; bits::words_for(width)], size: size as usize }
    }
}

impl Filter for HoleFilter {
    fn push(&mut self, row: &[u64]) -> &[u64] {
        self.stripe.push(row);
        let y = self.stripe.newest() - self.size as i64;
        mark_tops(&self.stripe, y, false, &mut self.tops);
        bits::for_each_one(&self.tops, |x| {
            if !self.stripe.get(x, y) && self.hole.gather(&self.stripe, x, y, false) {
                paint(&self.hole, &mut self.stripe, true);
            }
        });
        self.stripe.row(y)
    }

    fn delay(&self) -> usize {
        self.size
    }

    fn bytes(&self) -> usize {
        self.stripe.bytes() + self.hole.bytes() + size_of_val(&self.tops[..])
    }
}

pub(super) fn paint(blob: &Blob, stripe: &mut Stripe, ink: bool) {
    for run in &blob.runs {
        bits::fill(stripe.row_mut(run.y), run.span(), ink);
    }
}

//! The raster circle, and erosion and dilation by it.

use std::f64::consts::FRAC_PI_4;
use std::ops::Range;

use crate::raster::blob::Run;
use crate::raster::{Stripe, bits};

/// The circle is checked against strokes at this many angles between an axis and a diagonal.
const ANGLES: u32 = 180;

/// A circle `max_width + 1` pixels across, full enough that it fits in no stroke `max_width` wide, at any angle.
pub(super) struct Circle {
    /// For each row of the circle's box, the columns that it covers.
    pub(super) rows: Vec<Range<i64>>,
    /// The intervals of a row where the circle may still fit, and the same after one more of its rows.
    fitting: Vec<Range<i64>>,
    still_fitting: Vec<Range<i64>>,
}

impl Circle {
    pub(super) fn new(max_width: u32) -> Self {
        let half: f64 = f64::from(max_width) / 2.0;
        let mut radius: f64 = half + 0.5;
        let rows: Vec<Range<i64>> = loop {
            let inset = |y: u32| (half - (radius.powi(2) - (f64::from(y) - half).powi(2)).sqrt()).ceil().max(0.0);
            let reaches = |angle: f64| {
                let (sin, cos) = angle.sin_cos();
                (0..=max_width).any(|y| (half - inset(y)) * cos + (f64::from(y) - half) * sin >= half)
            };
            if (0..=ANGLES).all(|step| reaches(FRAC_PI_4 * f64::from(step) / f64::from(ANGLES))) {
                break (0..=max_width).map(|y| inset(y) as i64..i64::from(max_width) + 1 - inset(y) as i64).collect();
            }
            radius += 1.0 / 16.0;
        };
        Self { rows, fitting: Vec::new(), still_fitting: Vec::new() }
    }

    pub(super) fn max_width(&self) -> u32 {
        self.rows.len() as u32 - 1
    }

    /// The rows of the circle, swept along the core pixels `columns` of row `y`.
    pub(super) fn sweep(&self, y: i64, columns: Range<i64>) -> impl Iterator<Item = Run> {
        (y..).zip(&self.rows).map(move |(y, row)| Run {
            y,
            left: columns.start + row.start,
            right: columns.end - 1 + row.end,
        })
    }

    /// Reports the runs of x for which the circle lies in `ink` when the top left of its box is at (x, `y`).
    pub(super) fn erode(&mut self, ink: &Stripe, y: i64, scratch: &mut [u64], mut found: impl FnMut(Range<u32>)) {
        // A few points on the rim rule out nearly every place, a word at a time. The second four are no mirror image
        // of each other, so that regular patterns fail too.
        let last: usize = self.rows.len() - 1;
        let left = |row: usize| (ink.padded(y + row as i64), self.rows[row].start as usize);
        let right = |row: usize| (ink.padded(y + row as i64), self.rows[row].end as usize - 1);
        scratch.fill(!0);
        let (near, far) = (last / 6, last - last / 6);
        if !probe([left(0), right(last), left(last / 2), right(last / 2)], scratch)
            || !probe([right(near), left(far), left((near + 1).min(last)), right(far)], scratch)
        {
            return;
        }
        self.fitting.clear();
        self.fitting.extend(bits::runs(scratch, 0..scratch.len() as i64 * 64));
        for (y, row) in (y..).zip(&self.rows) {
            let pixels: &[u64] = ink.row(y);
            self.still_fitting.clear();
            for places in &self.fitting {
                let runs = bits::runs(pixels, places.start + row.start..places.end - 1 + row.end);
                let fits = runs.map(|run| run.start - row.start..run.end + 1 - row.end);
                self.still_fitting.extend(fits.filter(|places| !places.is_empty()));
            }
            std::mem::swap(&mut self.fitting, &mut self.still_fitting);
        }
        self.fitting.iter().for_each(|places| found(places.start as u32..places.end as u32));
    }
}

/// Keeps in `places` each x at which all four padded rows have ink at x plus their offset. True if any is left.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn probe(points: [(&[u64], usize); 4], places: &mut [u64]) -> bool {
    let furthest: usize = points.iter().map(|(_, offset)| offset / 64).max().unwrap_or(0);
    let words: usize = places.len() - furthest;
    places[words..].fill(0);
    let [a, b, c, d] = points.map(|(row, offset)| (&row[1 + offset / 64..], offset % 64));
    let (row_a, row_b, row_c, row_d) = (&a.0[..words + 1], &b.0[..words + 1], &c.0[..words + 1], &d.0[..words + 1]);
    let mut any: u64 = 0;
    for (index, place) in places[..words].iter_mut().enumerate() {
        let shifted = |row: &[u64], shift: usize| row[index] >> shift | row[index + 1] << 1 << (63 - shift);
        *place &= shifted(row_a, a.1) & shifted(row_b, b.1) & shifted(row_c, c.1) & shifted(row_d, d.1);
        any |= *place;
    }
    any != 0
}

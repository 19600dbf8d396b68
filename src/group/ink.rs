//! The ink of the rows in which wholes are sought, and what a cross-section of it says of a stroke.

use crate::geometry::{Px, Vector, plot_segment};
use crate::raster::band::InkBand;
use crate::raster::{Stripe, Tile, bits};

/// A cross-section is no longer one stroke's if it is this many times as wide as the pen, and these px more.
const WIDEST: [f64; 2] = [1.4, 1.2];
/// A stroke claims the ink this far beyond its pen, in px.
const CLAIM: f64 = 0.6;
/// How far other ink speaks for a stroke: where it crosses, where it has the stroke's edge, and elsewhere.
const CROSSED: f64 = 0.6;
const FLUSH: f64 = 0.8;
const COVERED: f64 = 0.4;

/// What lies where a stroke is expected.
#[derive(Debug, Clone, Copy)]
pub(super) enum Section {
    /// A stroke of about its pen, which no other has claimed unless `is_taken`.
    Own {
        at: Px,
        width: f64,
        is_taken: bool,
    },
    /// More ink than that, or ink to one side, which may hide it. `worth` is from 0 to 1: how far that speaks for it.
    Hidden {
        worth: f64,
    },
    Paper,
}

pub(super) struct Ink {
    all: Stripe,
    /// The ink of lines that no stroke has claimed.
    free: Stripe,
    /// Rows of runs, at their y modulo the depth.
    areas: Vec<Vec<u32>>,
    row: Vec<u64>,
}

impl Ink {
    pub(super) fn new(width: u32, depth: usize) -> Self {
        let (all, free) = (Stripe::new(width, depth), Stripe::new(width, depth));
        Self { all, free, areas: vec![Vec::new(); depth], row: vec![0; bits::words_for(width)] }
    }

    pub(super) fn push(&mut self, band: &InkBand) {
        for (lines, areas) in band.lines.iter().zip(band.areas.iter()) {
            self.free.push(lines);
            let row = self.all.advance();
            row.copy_from_slice(lines);
            areas.as_chunks().0.iter().for_each(|&[left, right]| bits::fill(row, left..right, true));
            let slot = self.all.newest() as usize % self.areas.len();
            areas.clone_into(&mut self.areas[slot]);
        }
    }

    /// Puts back a speck that cleaning took, since it may be a dot of a line.
    pub(super) fn restore(&mut self, speck: &Tile) {
        self.all.stamp(speck, true);
        self.free.stamp(speck, true);
    }

    /// Appends row `y` to `band`.
    pub(super) fn copy_row(&mut self, y: i32, band: &mut InkBand) {
        let areas: &[u32] = if y < 0 { &[] } else { &self.areas[y as usize % self.areas.len()] };
        self.row.copy_from_slice(self.all.row(y.into()));
        areas.as_chunks().0.iter().for_each(|&[left, right]| bits::fill(&mut self.row, left..right, false));
        band.lines.push(&self.row);
        band.areas.push(areas);
    }

    /// The first row that has not come.
    pub(super) fn front(&self) -> i32 {
        self.all.newest() as i32 + 1
    }

    #[inline]
    pub(super) fn is_ink(&self, at: Px) -> bool {
        let [x, y] = at.pixel().map(i64::from);
        self.all.get(x, y)
    }

    #[inline]
    pub(super) fn is_taken(&self, at: Px) -> bool {
        let [x, y] = at.pixel().map(i64::from);
        self.all.get(x, y) && !self.free.get(x, y)
    }

    pub(super) fn is_area(&self, at: Px) -> bool {
        let [x, y] = at.pixel();
        self.is_taken(at) && self.areas[y as usize % self.areas.len()].partition_point(|&it| it as i32 <= x) % 2 == 1
    }

    pub(super) fn claim(&mut self, ends: [Px; 2], pen: f64) {
        plot_segment(ends, pen / 2.0 + CLAIM, |y, span| self.free.erase_span(y, span));
    }

    /// Looks along the row or the column through `at` for a stroke of `pen` whose middle is within `gate` of it. Either
    /// has its middle on the centreline of a straight stroke, whatever the stroke's direction.
    #[inline]
    pub(super) fn section(&self, at: Px, heading: Vector, pen: f64, gate: f64) -> Section {
        let is_steep = heading.y.abs() >= heading.x.abs();
        let (slant, [x, y]) = (heading.x.abs().max(heading.y.abs()), at.pixel().map(i64::from));
        let (own, first) = if is_steep { (at.x, x) } else { (at.y, y) };
        let pixel = |place: i64| if is_steep { [place, y] } else { [x, place] };
        let is_ink = |place: &i64| {
            let [x, y] = pixel(*place);
            self.all.get(x, y)
        };
        let nearer = if own - first as f64 >= 0.5 { 1 } else { -1 };
        let sides = (1..=((gate + 0.5) / slant) as i64).flat_map(|step| [first + nearer * step, first - nearer * step]);
        let Some(hit) = Some(first).filter(is_ink).or_else(|| sides.into_iter().find(is_ink)) else {
            return Section::Paper;
        };
        let (widest, [x, y]) = (WIDEST[0] * pen + WIDEST[1], pixel(hit));
        let limit = (widest / slant) as u32 + 2;
        let [before, after] = if is_steep { self.all.run_across(x, y, limit) } else { self.all.run_down(x, y, limit) };
        let middle = hit as f64 + (f64::from(after) - f64::from(before) + 1.0) / 2.0;
        let width = f64::from(before + after + 1) * slant;
        let found = if is_steep { Px::new(middle, y as f64 + 0.5) } else { Px::new(x as f64 + 0.5, middle) };
        let off = heading.cross(found - at).abs();
        if width <= widest && off <= gate + (pen - width).max(0.0) / 2.0 {
            return Section::Own { at: found, width, is_taken: self.is_taken(found) };
        }
        // How far the nearer edge of the ink is beyond that of the pen.
        let margin = width / 2.0 - off - pen / 2.0;
        let is_crossed = before.min(after) >= limit;
        match () {
            _ if margin < -(pen / 2.0 + 1.0) => Section::Paper,
            _ if is_crossed => Section::Hidden { worth: CROSSED },
            // A broader stroke goes on from it.
            _ if off <= gate && before.max(after) < limit => Section::Hidden { worth: 0.0 },
            _ if margin.abs() <= 1.0 => Section::Hidden { worth: FLUSH },
            _ => Section::Hidden { worth: COVERED },
        }
    }

    pub(super) fn bytes(&self) -> usize {
        2 * self.all.bytes()
    }
}

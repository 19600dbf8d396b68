//! Contouring in a two-row stripe (Ablameyko et al., "Contouring").
//!
//! Taken from left to right, the colour changes of two rows pair up, and each pair is one situation: two changes below
//! begin or split an object, two above end or merge one, and one of each continues it. Ink is 8-connected.

use multiversion::multiversion;

use super::clearance::clear_steps;
use super::fragments::Fragments;
use super::regions::Regions;
use crate::geometry::{Contour, Contours, Heading, Stretch};
use crate::raster::{Stripe, Tile, bits};

/// The most stretches held in open rings, beyond a share for each column. Past it, every area is cut along a seam.
const MAX_HELD: usize = 1 << 20;
const HELD_PER_COLUMN: usize = 8;

#[derive(Debug, Default)]
struct Row {
    changes: Vec<u32>,
    /// For each change, the end of the fragment that runs along it: a front where ink starts, a back where it stops.
    ends: Vec<u32>,
    /// The region before each change, and the one after the last.
    regions: Vec<u32>,
}

/// One colour change of either row.
#[derive(Debug, Clone, Copy)]
struct Change {
    x: u32,
    index: usize,
    below: bool,
}

impl Change {
    fn stops_ink(self) -> bool {
        self.index % 2 == 1
    }
}

pub(crate) struct ContourTracer {
    /// Only for clearances: tracing needs just the two rows.
    ink: Stripe,
    reach: u32,
    above: Row,
    below: Row,
    fragments: Fragments,
    regions: Regions,
    max_held: usize,
    seams: u64,
}

impl ContourTracer {
    pub(crate) fn new(width: u32, tolerance: f64) -> Self {
        let reach = ((3.0 * tolerance).ceil() as u32).clamp(1, Stretch::MAX_CLEARANCE);
        Self {
            ink: Stripe::new(width, 2 * reach as usize),
            reach,
            above: Row { regions: vec![Regions::OUTSIDE], ..Row::default() },
            below: Row::default(),
            fragments: Fragments::default(),
            regions: Regions::new(),
            max_held: MAX_HELD + HELD_PER_COLUMN * width as usize,
            seams: 0,
        }
    }

    pub(crate) fn push(&mut self, row: &[u64], out: &mut Contours) {
        self.ink.push(row);
        self.trace_row(out);
    }

    pub(crate) fn push_runs(&mut self, changes: &[u32], out: &mut Contours) {
        bits::from_runs(changes, self.ink.advance());
        self.trace_row(out);
    }

    pub(crate) fn finish(&mut self, out: &mut Contours) {
        for _ in 0..self.reach {
            self.ink.push_blank();
            self.trace_row(out);
        }
    }

    /// Traces a tile by itself. The tracer is as wide as any tile, and is given nothing else.
    pub(crate) fn trace_tile(&mut self, tile: &Tile, out: &mut Contours) {
        let (rect, first) = (tile.rect(), out.found.len());
        self.ink.rewind();
        for y in rect.top..rect.bottom {
            let (row, own) = (self.ink.advance(), tile.row(y));
            row.fill(0);
            row[..own.len()].copy_from_slice(own);
            self.trace_row(out);
        }
        self.finish(out);
        for contour in &mut out.found[first..] {
            if let Contour::Ring { start: [x, y], .. } = contour {
                (*x, *y) = (x.saturating_add_signed(rect.left), y.saturating_add_signed(rect.top));
            }
        }
    }

    /// How often the areas had to be cut.
    pub(crate) fn seams(&self) -> u64 {
        self.seams
    }

    pub(crate) fn bytes(&self) -> usize {
        self.ink.bytes() + self.fragments.bytes()
    }

    fn trace_row(&mut self, out: &mut Contours) {
        let Ok(y) = u32::try_from(self.ink.newest() + 1 - i64::from(self.reach)) else { return };
        let seam = self.fragments.held() > self.max_held;
        // Along a seam no edge may move, or the two sides would overlap.
        let reach = if seam { 0 } else { self.reach };
        if seam {
            self.seams += 1;
            self.below.changes.clear();
            pair_changes(self, y, reach, out);
        }
        self.below.changes.clear();
        bits::to_runs(self.ink.row(i64::from(y)), &mut self.below.changes);
        pair_changes(self, y, reach, out);
    }

    /// The next change from the left. At a corner touch the one that starts ink goes first, which joins the ink.
    #[inline(always)]
    fn next_change(&self, [above, below]: &mut [usize; 2]) -> Option<Change> {
        let key = |row: &Row, index: usize| row.changes.get(index).map(|&x| (x, index % 2));
        let take_below: bool = match (key(&self.above, *above), key(&self.below, *below)) {
            (None, None) => return None,
            (upper, lower) => upper.is_none_or(|upper| lower.is_some_and(|lower| lower < upper)),
        };
        let (row, cursor) = if take_below { (&self.below, below) } else { (&self.above, above) };
        *cursor += 1;
        Some(Change { x: row.changes[*cursor - 1], index: *cursor - 1, below: take_below })
    }

    /// Grows a fragment's end along the top of row `y`, and returns the clearance at both corners.
    #[inline(always)]
    fn run_along(&mut self, end: u32, at_back: bool, [from, to]: [u32; 2], y: u32, reach: u32) -> [u32; 2] {
        let heading = if (from < to) == at_back { Heading::Right } else { Heading::Left };
        let first: u32 = clear_steps(&self.ink, [from.into(), y.into()], 0, 2, reach);
        let mut last = first;
        for step in 1..=from.abs_diff(to) {
            let x = if from < to { from + step } else { from - step };
            let next: u32 = clear_steps(&self.ink, [x.into(), y.into()], 0, 2, reach);
            self.fragments.grow(end, at_back, Stretch::new(heading, last.min(next)));
            last = next;
        }
        [first, last]
    }

    /// Grows a fragment's end down the side of a pixel of the lower row.
    #[inline(always)]
    fn descend(&mut self, end: u32, change: Change, clearance: u32, region_after: u32) {
        let heading = if change.stops_ink() { Heading::Down } else { Heading::Up };
        self.fragments.grow(end, change.stops_ink(), Stretch::new(heading, clearance));
        self.below.ends.push(end);
        self.below.regions.push(region_after);
    }

    #[inline(always)]
    fn begin_or_split(&mut self, left: Change, right: Change, y: u32, reach: u32) {
        let ends = self.fragments.begin();
        let [left_end, right_end] = [left, right].map(|change| ends[usize::from(change.stops_ink())]);
        let clearance = self.run_along(right_end, right.stops_ink(), [left.x, right.x], y, reach);
        let (around, between) = (self.below.regions[left.index], self.regions.begin());
        self.descend(left_end, left, clearance[0], between);
        self.descend(right_end, right, clearance[1], around);
    }

    #[inline(always)]
    fn end_or_merge(&mut self, left: Change, right: Change, y: u32, reach: u32, out: &mut Contours) {
        let (back, front) = if left.stops_ink() { (left, right) } else { (right, left) };
        let [back_end, front_end] = [back, front].map(|change| self.above.ends[change.index]);
        self.run_along(back_end, true, [back.x, front.x], y, reach);
        let [before, between, after] = [0, 1, 2].map(|step| self.above.regions[left.index + step]);
        let first = out.stretches.len();
        if self.fragments.join(back_end, front_end, &mut out.stretches) {
            let ring = Contour::Ring {
                start: [front.x, y],
                path: first..out.stretches.len(),
                is_hole: left.stops_ink(),
                inside: self.regions.end(between),
                outside: self.regions.name(before),
            };
            out.found.push(ring);
        } else if let Some([kept, absorbed]) = self.regions.join(before, after) {
            out.found.push(Contour::RegionsJoined { kept, absorbed });
        }
    }
}

/// Links the upper row to the lower, whose changes are set, and makes the lower the upper.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn pair_changes(tracer: &mut ContourTracer, y: u32, reach: u32, out: &mut Contours) {
    tracer.below.ends.clear();
    tracer.below.regions.clear();
    tracer.below.regions.push(Regions::OUTSIDE);
    let mut cursors = [0; 2];
    while let (Some(left), Some(right)) = (tracer.next_change(&mut cursors), tracer.next_change(&mut cursors)) {
        match (left.below, right.below) {
            (true, true) => tracer.begin_or_split(left, right, y, reach),
            (false, false) => tracer.end_or_merge(left, right, y, reach, out),
            _ => {
                let (upper, lower) = if left.below { (right, left) } else { (left, right) };
                let end = tracer.above.ends[upper.index];
                let [_, clearance] = tracer.run_along(end, upper.stops_ink(), [upper.x, lower.x], y, reach);
                tracer.descend(end, lower, clearance, tracer.above.regions[upper.index + 1]);
            }
        }
    }
    tracer.regions.settle(&mut tracer.below.regions);
    std::mem::swap(&mut tracer.above, &mut tracer.below);
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::geometry::Region;
    use crate::raster::picture::Picture;

    fn trace(picture: &Picture, max_held: usize) -> (Contours, u64) {
        let (mut tracer, mut out) = (ContourTracer::new(picture.width, 1.0), Contours::default());
        tracer.max_held = max_held;
        picture.rows.iter().for_each(|row| tracer.push(row, &mut out));
        tracer.finish(&mut out);
        assert_eq!(tracer.fragments.held(), 0);
        (out, tracer.seams())
    }

    /// Fills the rings again, by their winding.
    fn redraw(contours: &Contours, like: &Picture) -> Picture {
        let mut winding: HashMap<[i64; 2], i64> = HashMap::new();
        for contour in contours.iter() {
            let Contour::Ring { start, path, .. } = contour else { continue };
            let mut at = start.map(i64::from);
            for [dx, dy] in path.iter().flat_map(|it| (0..it.length()).map(|_| it.heading().offset())) {
                *winding.entry([at[0], at[1].min(at[1] + dy)]).or_default() -= dy;
                at = [at[0] + dx, at[1] + dy];
            }
            assert_eq!(at, start.map(i64::from));
        }
        Picture::from_fn(like.width, like.height(), |x, y| {
            (0..=x).filter_map(|x| winding.get(&[x, y])).sum::<i64>() == 1
        })
    }

    #[test]
    fn rings_enclose_exactly_the_ink_with_or_without_seams() {
        for seed in 0..12 {
            let picture = Picture::noise(70, 40, 0.2 + 0.06 * seed as f64, seed);
            let ((whole, none), (cut, seams)) = (trace(&picture, usize::MAX), trace(&picture, 100));
            assert!(none == 0 && seams > 0);
            assert_eq!(redraw(&whole, &picture), picture);
            assert_eq!(redraw(&cut, &picture), picture);
        }
    }

    #[test]
    fn each_ring_names_the_region_that_it_lies_in() {
        let picture = Picture::parse(
            "###########
             #...###...#
             #.#.###.#.#
             #...###...#
             #.........#
             ###########",
        );
        let mut inside: HashMap<Region, usize> = HashMap::new();
        let mut rings = vec![];
        for contour in trace(&picture, usize::MAX).0.iter() {
            match contour {
                Contour::Ring { is_hole, inside: own, outside, .. } => {
                    rings.push((is_hole, inside.remove(&own).unwrap_or(0)));
                    *inside.entry(outside).or_default() += 1;
                }
                Contour::RegionsJoined { kept, absorbed } => {
                    *inside.entry(kept).or_default() += inside.remove(&absorbed).unwrap_or(0);
                }
            }
        }
        assert_eq!(rings, [(false, 0), (false, 0), (true, 2), (false, 1)]);
        assert_eq!(inside, HashMap::from([(Region::OUTSIDE, 1)]));
    }
}

//! What tells a shape from a tint: a region's depth, its edge, what it holds, and what else the sheet holds.

use std::ops::Range;

use super::pixel::{CRISP, EDGE, STROKE};
use super::planes::Surroundings;
use super::scale::Scale;

/// Depths are shares of the paper's level, counted in these steps.
const DEPTHS: usize = 32;
/// Levels that share a count.
const BIN: usize = 4;
const BINS: usize = 256 / BIN;

/// A region with this share of the depth of the sheet's lines is drawn in the same ink.
const SAME_INK: f32 = 0.7;
/// One this deep is a shape on any sheet, if its edge is sharp and no line lies in it or along it.
const DEEP: f32 = 0.4;
/// The share of the dark side of a sharp edge that is crisp. A shadow has none.
const SHARP_SHARE: f32 = 0.1;
/// Square millimetres of stroke that are lines, and more than the dust of a sheet: 35 mm of a fine pen.
const SHEET_LINES_MM2: f64 = 7.0;
/// The same within one region, and as a share of its area.
const REGION_LINES_MM2: f64 = 1.5;
const LINE_SHARE: f32 = 0.0015;
/// The share of a region that is crisp strokes, where it is a bundle of close lines.
const BUNDLE_SHARE: f32 = 0.15;
/// A line in a region is this many times as deep as the region's usual unevenness, and this many levels more.
const OVER_UNEVENNESS: usize = 3;
const LEAST_LINE_LEVELS: usize = 12;
/// Levels: a region with no edge is paper unless it is darker than the first, and is known to be early if it is
/// lighter than the second.
const DARKEST_PAPER: usize = 64;
const LIGHT_PAPER: usize = 150;
/// A region that is not deep and has this share of the sheet is its paper, under a lighter lid.
const WHOLE_SHEET: f32 = 0.8;
/// Pixels: less is a speck on a slope.
const LEAST_AREA: u64 = 16;

/// How many pixels of stroke there are of each depth.
#[derive(Debug, Clone, Default)]
pub(super) struct Strokes([u64; DEPTHS]);

impl Strokes {
    pub(super) fn observe(&mut self, x: usize, around: &Surroundings<'_>) {
        let depth = around.background[x].saturating_sub(around.darkest[x]);
        self.0[usize::from(u16::from(depth) * DEPTHS as u16 / (u16::from(around.background[x]) + 1))] += 1;
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(count, more)| *count += more);
    }

    /// The depth below which a region is a tint, on a sheet with these strokes. More strokes only raise it.
    pub(super) fn tint_depth(&self, scale: Scale) -> f32 {
        let (enough, mut deeper) = (scale.area(SHEET_LINES_MM2), 0);
        let depth = self.0.iter().rposition(|count| {
            deeper += count;
            deeper >= enough
        });
        depth.map_or(0.0, |depth| SAME_INK * (depth as f32 + 0.5) / DEPTHS as f32)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Paper,
    Ink,
    /// Ink, unless the sheet has lines beside which this depth is a tint.
    Pale(f32),
}

/// Sums over a region's pixels.
#[derive(Debug, Clone)]
pub(super) struct Evidence {
    area: u64,
    /// Of all pixels, and of those in strokes: their levels, and how far below the background they are.
    levels: [[u64; BINS]; 2],
    dips: [[u64; BINS]; 2],
    crisp_strokes: u64,
    edge: u64,
    crisp_edge: u64,
    /// The levels across the edge.
    beyond: u64,
    pub(super) strokes: Strokes,
}

impl Default for Evidence {
    fn default() -> Self {
        let (counts, strokes) = ([[0; BINS]; 2], Strokes::default());
        Self { area: 0, levels: counts, dips: counts, crisp_strokes: 0, edge: 0, crisp_edge: 0, beyond: 0, strokes }
    }
}

impl Evidence {
    pub(super) fn observe(&mut self, run: Range<usize>, flags: &[u8], around: &Surroundings<'_>) {
        self.area += run.len() as u64;
        for x in run {
            let [level, dip] =
                [around.levels[x], around.background[x].saturating_sub(around.levels[x])].map(usize::from);
            self.levels[0][level / BIN] += 1;
            self.dips[0][dip / BIN] += 1;
            let is_crisp = u64::from(flags[x] & CRISP != 0);
            if flags[x] & STROKE != 0 {
                self.levels[1][level / BIN] += 1;
                self.dips[1][dip / BIN] += 1;
                self.crisp_strokes += is_crisp;
                self.strokes.observe(x, around);
            }
            if flags[x] & EDGE != 0 {
                self.edge += 1;
                self.crisp_edge += is_crisp;
                self.beyond += u64::from(around.high_side[x]);
            }
        }
    }

    pub(super) fn add(&mut self, other: &Self) {
        for (own, more) in [(&mut self.levels, &other.levels), (&mut self.dips, &other.dips)] {
            own.as_flattened_mut().iter_mut().zip(more.as_flattened()).for_each(|(count, more)| *count += more);
        }
        self.area += other.area;
        self.crisp_strokes += other.crisp_strokes;
        self.edge += other.edge;
        self.crisp_edge += other.crisp_edge;
        self.beyond += other.beyond;
        self.strokes.add(&other.strokes);
    }

    fn median(&self, counts: &[u64; BINS]) -> usize {
        let mut below = 0;
        let bin = counts.iter().position(|count| {
            below += count;
            2 * below >= self.area
        });
        bin.unwrap_or(0) * BIN + BIN / 2
    }

    fn depth(&self) -> f32 {
        if self.edge == 0 {
            0.0
        } else {
            1.0 - (self.median(&self.levels[0]) as u64 * self.edge) as f32 / self.beyond as f32
        }
    }

    /// Whether it has strokes that stand clear of its own grain and are darker than itself.
    fn holds_lines(&self, scale: Scale) -> bool {
        let least_dip = OVER_UNEVENNESS * self.median(&self.dips[0]) + LEAST_LINE_LEVELS;
        let clear: u64 = self.dips[1].iter().skip(least_dip.div_ceil(BIN)).sum();
        let darker: u64 =
            self.levels[1][..self.median(&self.levels[0]).saturating_sub(LEAST_LINE_LEVELS) / BIN].iter().sum();
        let is_enough = |pixels: u64, share: f32| {
            pixels >= scale.area(REGION_LINES_MM2) && pixels as f32 >= share * self.area as f32
        };
        is_enough(clear.min(darker), LINE_SHARE) || is_enough(self.crisp_strokes, BUNDLE_SHARE)
    }

    /// Whether a region that goes on is paper beyond reasonable doubt.
    pub(super) fn is_plainly_paper(&self, tint_depth: f32, scale: Scale) -> bool {
        let is_light = self.median(&self.levels[0]) >= LIGHT_PAPER;
        is_light && (self.edge == 0 || self.depth() < tint_depth.min(DEEP) * SAME_INK || self.holds_lines(scale))
    }

    /// For a region that has ended.
    pub(super) fn verdict(&self, sheet_area: u64, scale: Scale) -> Verdict {
        let is_sharp = self.crisp_edge as f32 >= SHARP_SHARE * self.edge as f32;
        match self.depth() {
            _ if self.area < LEAST_AREA || self.holds_lines(scale) => Verdict::Paper,
            _ if self.median(&self.levels[0]) < DARKEST_PAPER => Verdict::Ink,
            depth if depth >= SAME_INK || depth >= DEEP && is_sharp => Verdict::Ink,
            depth if depth <= 0.0 || self.area as f32 >= WHOLE_SHEET * sheet_area as f32 => Verdict::Paper,
            depth => Verdict::Pale(depth),
        }
    }
}

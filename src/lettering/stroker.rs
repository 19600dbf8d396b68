//! A letter as the strokes of its pen, and whether they plot true.

use std::f64::consts::PI;
use std::ops::Range;

use smallvec::SmallVec;

use super::glyph::{Glyph, Kind};
use super::skeleton::{Pixel, Skeleton};
use crate::geometry::approx::{PathFitter, Rules};
use crate::geometry::arm::Arm;
use crate::geometry::pen::{CORNER_CUT, RAGGED, RAY_STEP};
use crate::geometry::{Curve, Knot, Look, Pixels, Px, Sample, Traced, Vector, Vertex};
use crate::pool::Pool;
use crate::raster::Tile;

/// How far a stroke may pass from the middle of the ink: in px, and as a share of the pen on top of that.
const TOLERANCE: [f64; 2] = [0.4, 0.05];
/// A branch shorter than this many pens only runs into a corner, and two junctions as near as that are one.
const SPUR_PENS: f64 = 0.9;
/// Two paths are one stroke if their directions at a junction have at least this cosine.
const ONWARD: f64 = 0.75;
/// A cross-section longer than this many pens has run into another stroke.
const CLEAR_PENS: f64 = 1.4;
/// The least overlap of plot and ink. Less, and a lineweight's rounding would make the letter look different.
const TRUE_OVERLAP: f64 = 0.8;
/// And for each px of their length, no more than this many pixels of either touch none of the other.
const MOST_APART: f32 = 0.04;
/// A letter less than this many pens across is mostly corners and blots, which no round pen draws.
const LEAST_PENS: f32 = 5.0;
/// In a pen this wide, in px, a hole of one pixel is a flaw in the ink.
const SEALED_PEN: f32 = 4.5;
/// The length of the stroke that stands for a point, in px.
const POINT_LENGTH: f64 = 0.2;
/// The pen is changed by at most this factor to lay down as much ink as there is. More means that strokes are missing.
const PEN_CHANGE: f64 = 1.25;
/// A plot that strays further from its letter than this, in px, has failed before that.
const PLOT_MARGIN: i32 = 4;
/// The ink of an end reaches this many steps beyond the last that found it.
const TIP_STEPS: f64 = 0.8;

#[derive(Debug, Clone)]
struct Path {
    pixels: Range<usize>,
    /// The junction at each end, or `None` at a free one.
    junctions: [Option<Pixel>; 2],
    /// The path that goes on from each end.
    next: [Option<Arm>; 2],
    is_spent: bool,
}

#[derive(Default)]
pub(crate) struct Stroker {
    /// The strokes of the word so far.
    strokes: Vec<(Curve<Pixels>, f64)>,
    nodes_made: u64,
    buffers: Pool<Vertex<Pixels>>,
    // Scratch space.
    glyphs: Vec<Glyph>,
    skeleton: Skeleton,
    paths: Vec<Path>,
    line: Vec<Pixel>,
    samples: Vec<Sample>,
    vertices: Vec<Vertex<Pixels>>,
    fitter: PathFitter,
    sealed: Tile,
    plot: Tile,
}

fn centre([x, y]: Pixel) -> Px {
    Px::new(f64::from(x) + 0.5, f64::from(y) + 0.5)
}

impl Stroker {
    /// Adds the letters of a word, and returns whether their strokes plot true. If not, it gives up early.
    pub(crate) fn try_word(&mut self, letters: &[Tile]) -> bool {
        self.glyphs.clear();
        for ink in letters {
            let glyph = Glyph::of(ink, 0, &mut self.sealed);
            if matches!(glyph.kind, Kind::Figure | Kind::Loop | Kind::Maze) && glyph.diameter < LEAST_PENS * glyph.pen {
                return false;
            }
            self.glyphs.push(glyph);
        }
        letters.iter().enumerate().all(|(index, ink)| self.add(ink, &self.glyphs[index].clone()))
    }

    /// Adds them however they plot.
    pub(crate) fn add_word(&mut self, letters: &[Tile]) {
        for ink in letters {
            let glyph = Glyph::of(ink, 0, &mut self.sealed);
            self.add(ink, &glyph);
        }
    }

    fn add(&mut self, ink: &Tile, glyph: &Glyph) -> bool {
        let first = self.strokes.len();
        self.sealed.load_sealed(ink);
        if glyph.kind != Kind::Blot {
            self.skeleton.trace(if glyph.pen >= SEALED_PEN { &self.sealed } else { ink });
            self.connect(glyph.pen.into());
            (0..self.paths.len()).for_each(|path| self.draw_from(path, ink, glyph.pen.into()));
        }
        if self.strokes.len() == first {
            let rect = ink.rect();
            let at = Px::new(f64::from(rect.left + rect.right) / 2.0, f64::from(rect.top + rect.bottom) / 2.0);
            let half = Vector::new(POINT_LENGTH / 2.0, 0.0);
            self.strokes
                .push((Curve::Line { start: at + -half, end: at + half }, 2.0 * (f64::from(glyph.area) / PI).sqrt()));
        }
        // Strokes overlap where they meet, so the pen that lays down as much ink as there is has to be tried for.
        self.plot_from(first, ink);
        let factor = f64::from(glyph.area) / f64::from(self.plot.count().max(1));
        self.strokes[first..].iter_mut().for_each(|(_, pen)| *pen *= factor.clamp(PEN_CHANGE.recip(), PEN_CHANGE));
        self.plot_from(first, ink);
        (glyph.kind == Kind::Blot || ink.overlap(&self.plot) >= TRUE_OVERLAP)
            && ink.count_apart_from(&self.plot) + self.plot.count_apart_from(ink)
                <= (MOST_APART * glyph.length + 1.0) as u32
            && [ink, &self.sealed].iter().any(|it| it.outline().euler == self.plot.outline().euler)
    }

    /// Gives up the word's strokes, each followed by its nodes.
    pub(crate) fn take(&mut self, mut emit: impl FnMut(Traced)) {
        for (curve, width) in self.strokes.drain(..) {
            let ends = (!curve.is_closed()).then(|| {
                let corners = curve.corners();
                [corners[0].at, corners[corners.len() - 1].at]
            });
            let ids = [0, 1].map(|end| Knot::FIRST_OF_LETTERING + self.nodes_made + end);
            self.nodes_made += 2;
            emit(Traced::Stroke { curve, look: Look::solid(width), nodes: ends.map(|_| ids) });
            ends.into_iter().flatten().zip(ids).for_each(|(at, id)| emit(Traced::Node { id, at, degree: 1 }));
        }
    }

    pub(crate) fn discard(&mut self) {
        self.strokes.drain(..).for_each(|(curve, _)| self.buffers.give_back(curve.into_vertices()));
    }

    pub(crate) fn recycle(&mut self, used: Traced) {
        self.buffers.give_back(used.into_vertices());
    }

    fn plot_from(&mut self, first: usize, ink: &Tile) {
        self.plot.reset(ink.rect().grown(PLOT_MARGIN));
        for (curve, pen) in &self.strokes[first..] {
            curve.plot(pen / 2.0, |y, span| self.plot.fill(y, span, true));
        }
    }

    /// Drops spurs, gathers junctions, and leads paths on through them.
    fn connect(&mut self, pen: f64) {
        let Skeleton { pixels, paths, .. } = &self.skeleton;
        let ends = |path: &Range<usize>| [pixels[path.start], pixels[path.end - 1]];
        let junction = |end: Pixel| paths.iter().flat_map(ends).filter(|&other| other == end).nth(1).map(|_| end);
        self.paths.clear();
        self.paths.extend(paths.iter().map(|path| Path {
            pixels: path.clone(),
            junctions: ends(path).map(junction),
            next: [None; 2],
            is_spent: false,
        }));
        for index in 0..self.paths.len() {
            let Path { ref pixels, junctions, .. } = self.paths[index];
            if (pixels.len() - 1) as f64 <= SPUR_PENS * pen && junctions != [None; 2] {
                self.paths[index].is_spent = true;
                if let [Some(one), Some(other)] = junctions {
                    let between = [0, 1].map(|axis| (one[axis] + other[axis]) / 2);
                    let all = self.paths.iter_mut().flat_map(|path| path.junctions.iter_mut().flatten());
                    all.filter(|at| [one, other].contains(at)).for_each(|at| *at = between);
                }
            }
        }
        self.paths.retain(|path| !path.is_spent);
        for index in 0..2 * self.paths.len() {
            if let Some(at) = self.paths[index / 2].junctions[index % 2] {
                self.pair_at(at, pen);
            }
        }
    }

    fn pair_at(&mut self, at: Pixel, pen: f64) {
        let all = (0..2 * self.paths.len()).map(|index| Arm::new(index as u32 / 2, index % 2));
        let arms: SmallVec<[Arm; 6]> = all.filter(|&arm| self.path(arm).junctions[arm.end()] == Some(at)).collect();
        if let [arm] = arms[..] {
            self.paths[arm.id() as usize].junctions[arm.end()] = None;
        }
        let heading = |arm: Arm| {
            let own = &self.skeleton.pixels[self.path(arm).pixels.clone()];
            let steps = (own.len() - 1).min(2 * pen as usize + 2);
            (centre(own[if arm.end() == 0 { steps } else { own.len() - 1 - steps }]) - centre(at)).unit()
        };
        let free = || arms.iter().copied().filter(|&arm| self.path(arm).next[arm.end()].is_none());
        let pairs = free().flat_map(|one| free().filter(move |&other| other != one).map(move |other| [one, other]));
        let best = pairs.map(|pair| (pair, heading(pair[0]).dot(heading(pair[1])))).min_by(|a, b| a.1.total_cmp(&b.1));
        if let Some(([one, other], _)) = best.filter(|&(_, cosine)| arms.len() == 2 || -cosine >= ONWARD) {
            self.paths[one.id() as usize].next[one.end()] = Some(other);
            self.paths[other.id() as usize].next[other.end()] = Some(one);
        }
    }

    fn path(&self, arm: Arm) -> &Path {
        &self.paths[arm.id() as usize]
    }

    /// Draws the stroke that a path is part of, unless that has been done.
    fn draw_from(&mut self, index: usize, ink: &Tile, pen: f64) {
        if self.paths[index].is_spent {
            return;
        }
        let mut first = Arm::new(index as u32, 0);
        while let Some(before) = self.path(first).next[first.end()].filter(|before| before.id() as usize != index) {
            first = before.opposite();
        }
        let (mut next, mut last) = (Some(first), first);
        self.line.clear();
        while let Some(arm) = next.filter(|&arm| !self.path(arm).is_spent) {
            let (start, own) = (self.line.len(), self.path(arm).pixels.clone());
            self.line.extend(&self.skeleton.pixels[own]);
            if arm.end() == 1 {
                self.line[start..].reverse();
            }
            self.paths[arm.id() as usize].is_spent = true;
            (last, next) = (arm.opposite(), self.path(arm).next[1 - arm.end()]);
        }
        self.line.dedup();
        self.measure(ink, pen);
        let rules = Rules::new(TOLERANCE[0] + TOLERANCE[1] * pen, pen, true);
        self.vertices.clear();
        let curve = if next.is_some() && self.samples.len() >= 4 {
            PathFitter::circle(&self.samples, &rules).unwrap_or_else(|| {
                self.fitter.closed(&mut self.samples, &rules, &mut self.vertices);
                Curve::ring(&self.vertices, &mut self.buffers)
            })
        } else {
            let ends: [Px; 2] = [(first, 0), (last, 1)].map(|(arm, end)| match self.path(arm).junctions[arm.end()] {
                Some(junction) => centre(junction),
                None => self.free_end(end, ink, pen),
            });
            let is_inner = |sample: &Sample| ends.iter().all(|&end| !sample.at.is_within(pen / 2.0, end));
            let start = self.samples.iter().position(is_inner).unwrap_or(0);
            let inner = &self.samples[start..self.samples.iter().rposition(is_inner).map_or(0, |it| it + 1)];
            self.fitter.open(inner, ends, &rules, &mut self.vertices);
            self.vertices.push(Vertex::straight(ends[1]));
            if self.vertices.len() == 2 && ends[0].is_within(POINT_LENGTH, ends[1]) {
                return;
            }
            Curve::through(&self.vertices, &mut self.buffers)
        };
        self.strokes.push((curve, pen));
    }

    /// Fills `samples` with the middle of the ink along `line`, two pixels to each.
    fn measure(&mut self, ink: &Tile, pen: f64) {
        let (line, longest) = (&self.line, (CLEAR_PENS * pen + RAGGED) as i32);
        let middle = |index: usize| {
            let way = centre(line[(index + 2).min(line.len() - 1)]) - centre(line[index.saturating_sub(2)]);
            let ([x, y], [dx, dy]) = (line[index], if way.y.abs() >= way.x.abs() { [1, 0] } else { [0, 1] });
            let inked = |sense: i32| {
                (1..=longest).take_while(|n| ink.get(x + sense * n * dx, y + sense * n * dy)).count() as i32
            };
            let (before, after) = (inked(-1), inked(1));
            let is_clear = before + after < longest;
            let shift = if is_clear { f64::from(after - before) / 2.0 } else { 0.0 };
            (centre(line[index]) + Vector::new(dx.into(), dy.into()) * shift, is_clear)
        };
        self.samples.clear();
        self.samples.extend((0..line.len()).step_by(2).map(|index| {
            let [(one, is_clear), (other, is_also_clear)] = [index, (index + 1).min(line.len() - 1)].map(middle);
            let (weight, slack) = if is_clear && is_also_clear { (2.0, 0.0) } else { (0.5, (pen * CORNER_CUT) as f32) };
            Sample { slack, ..Sample::new(one.lerp(other, 0.5), pen as f32, weight) }
        }));
    }

    /// Where the pen stopped: half its width short of the end of the ink.
    fn free_end(&self, end: usize, ink: &Tile, pen: f64) -> Px {
        let last = self.samples.len() - 1;
        let nth = |nth: usize| self.samples[if end == 0 { nth.min(last) } else { last.saturating_sub(nth) }].at;
        // The last pixels may hook into a corner.
        let hook = ((pen * CORNER_CUT) as usize).min(last / 3);
        let (base, behind) = (nth(hook), nth(hook + 1 + pen as usize / 3));
        let ahead = if last == 0 { Vector::new(2.0 * end as f64 - 1.0, 0.0) } else { (base - behind).unit() };
        let is_ink = |step: &u32| {
            let [x, y] = (base + ahead * (f64::from(*step) * RAY_STEP)).pixel();
            ink.get(x, y)
        };
        base + ahead
            * (((1..(2.0 * (pen.floor() + 1.0) / RAY_STEP) as u32).take_while(is_ink).count() as f64 + TIP_STEPS)
                * RAY_STEP
                - pen / 2.0)
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::drawn;

    #[test]
    fn bold_letters_are_outlines() {
        drawn("text 6 20,20 24 LT").shows("0 stroked; outlined");
    }

    #[test]
    fn letters_with_thick_and_thin_strokes_are_outlines() {
        drawn("text 2 20,20 40 HH; line 5 20,20 20,60; again 1 30,0").shows("0 stroked; 2 outlined");
    }

    #[test]
    fn letters_with_a_blot_that_no_stroke_draws_are_outlines() {
        drawn("text 4 20,20 50 HE; dot 4 20,29").shows("0 stroked; 2 outlined");
    }

    #[test]
    fn a_stem_runs_through_its_junction() {
        drawn("text 3 20,20 40 HH").shows("6 stroked");
    }

    #[test]
    fn a_corner_grows_no_stroke() {
        drawn("text 7 20,20 44 LL; rough 50").shows("2 stroked");
    }

    #[test]
    fn a_free_end_is_where_the_pen_stopped() {
        drawn("text 5 20,20 51 HH").shows("stroked 20,20 20,71");
    }

    #[test]
    fn the_pen_lays_down_as_much_ink_as_there_is() {
        drawn("text 6 20,20 36 KAR").shows("stroked pen=6; 0 outlined");
    }

    #[test]
    fn a_pinhole_in_a_broad_pen_is_no_loop() {
        drawn("text 6 20,20 56 LT; erase 19,42 20,43; rough 21").shows("3 stroked");
    }
}

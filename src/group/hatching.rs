//! Tells section lines: slanting, parallel, evenly spaced, of one pen, and cut off by an outline that is not square to
//! them. Grids, stairs and tables are level or have square ends, and the wires of a bundle turn corners.

use smallvec::SmallVec;

use super::candidate::Candidate;
use super::form::Form;
use super::window::{Window, around};
use crate::geometry::{Vector, pen};
use crate::raster::{Grid, Rect};

/// The sine of the least angle to the rows and the columns: ten degrees.
const SLANT: f64 = 0.17;
/// The widest spacing, in mm on a usual sheet.
const WIDEST_PITCH_MM: f64 = 7.0;
/// It takes this many lines in step.
const FEWEST_LINES: usize = 4;
/// Lines are parallel within this slope, as a hand draws them, and these px of noise.
const PARALLEL: [f64; 2] = [0.06, 1.5];
/// Spacings are alike within this share, and these px.
const IN_STEP: [f64; 2] = [0.17, 1.5];
/// Neighbours' ends are square to them if they are level within this share of their spacing.
const SQUARE: f64 = 0.2;

/// A line as another sees it.
#[derive(Debug, Clone, Copy)]
struct Beside {
    offset: f64,
    /// From where to where along the other.
    span: [f64; 2],
}

/// The slanting lines of the window, each with its slope, in cells as large as the surroundings that are searched.
#[derive(Debug, Default)]
pub(super) struct Slants(Grid<Slope, 8>);

/// How far a line runs across and down, as shares of its length, and by how much that may be off for a short one.
type Slope = [f32; 3];

fn slant(stroke: &Candidate) -> Option<(Rect, Slope)> {
    /// An arc that turns by less than this, in radians, was ruled.
    const RULED: f64 = 0.25;
    let ends = stroke.ends.map(|end| end.at);
    let is_line = matches!(stroke.form, Form::Plain(_)) && stroke.length() < RULED * stroke.form.radius();
    let (way, noise) = ((ends[1] - ends[0]).unit(), PARALLEL[1] / stroke.length());
    (is_line && stroke.line_type.is_none() && stroke.length() > stroke.pen && way.x.abs().min(way.y.abs()) >= SLANT)
        .then(|| (around(ends[0], 0.0).union(around(ends[1], 0.0)), [way.x, way.y, noise].map(|it| it as f32)))
}

pub(super) fn is_slanting(stroke: &Candidate) -> bool {
    slant(stroke).is_some()
}

/// How far from a line its fellows have to be known, in px.
pub(super) fn reach(window: &Window) -> f64 {
    (FEWEST_LINES - 1) as f64 * WIDEST_PITCH_MM * window.settings.px_per_mm
}

impl Slants {
    pub(super) fn list(&mut self, window: &Window) {
        self.0.clear();
        for (id, chosen) in window.strokes.iter() {
            slant(&chosen.stroke).into_iter().for_each(|(rect, slope)| self.0.insert_noted(rect, id, slope));
        }
    }

    pub(super) fn is_hatching(&self, window: &Window, id: u32) -> bool {
        let stroke = window.stroke(id);
        let lines = self.parallels(window, id);
        let (own, widest) =
            (Beside { offset: 0.0, span: [0.0, stroke.length()] }, WIDEST_PITCH_MM * window.settings.px_per_mm);
        let next = |from: Beside, side: f64| {
            let step = |line: &Beside| side * (line.offset - from.offset);
            let faces = |line: &&Beside| {
                let apart = line.span[0].max(from.span[0]) - line.span[1].min(from.span[1]);
                step(line) > stroke.pen && step(line) <= widest && apart < step(line) / 2.0
            };
            lines.iter().filter(faces).min_by(|one, other| step(one).total_cmp(&step(other))).copied()
        };
        let is_family = |pitch: f64| {
            let (mut count, mut square, mut has_skipped) = (1, 0, false);
            for side in [-1.0, 1.0] {
                let mut from = own;
                for _ in 1..FEWEST_LINES {
                    let is_in_step = |line: &Beside| {
                        // A line may be left out where it would run through a corner.
                        let misses = |steps: f64| {
                            (side * (line.offset - from.offset) - steps * pitch).abs() > IN_STEP[0] * pitch + IN_STEP[1]
                        };
                        !misses(1.0) || !misses(2.0) && !std::mem::replace(&mut has_skipped, true)
                    };
                    let Some(line) = next(from, side).filter(is_in_step) else { break };
                    let level =
                        (0..2).filter(|&end| (line.span[end] - from.span[end]).abs() <= SQUARE * pitch + 1.0).count();
                    (count, square, from) = (count + 1, square + level, line);
                }
            }
            // A stair has both ends of each step square, and hatching one at the most.
            count >= FEWEST_LINES + usize::from(has_skipped) && square < count
        };
        [-1.0, 1.0].into_iter().filter_map(|side| next(own, side)).any(|line| is_family(line.offset.abs()))
    }

    fn parallels(&self, window: &Window, id: u32) -> SmallVec<[Beside; 32]> {
        let stroke = window.stroke(id);
        let (start, way, reach) = (stroke.ends[0].at, (stroke.ends[1].at - stroke.ends[0].at).unit(), reach(window));
        let rect = around(start.lerp(stroke.ends[1].at, 0.5), reach);
        let beside = |other: u32| {
            let (ends, width) = (window.stroke(other).ends.map(|end| end.at), window.stroke(other).pen);
            let (offsets, along) = (ends.map(|at| way.cross(at - start)), ends.map(|at| way.dot(at - start)));
            let is_like = !pen::differ(width, stroke.pen);
            // Where it is nearest to the middle of this one.
            let share = ((stroke.length() / 2.0 - along[0]) / (along[1] - along[0])).clamp(0.0, 1.0);
            let offset = offsets[0] + share * (offsets[1] - offsets[0]);
            (is_like && offset.abs() <= reach)
                .then(|| Beside { offset, span: [along[0].min(along[1]), along[0].max(along[1])] })
        };
        let mut lines = SmallVec::new();
        for line in self.0.meeting(rect) {
            let [x, y, noise] = line.note.map(f64::from);
            if way.cross(Vector::new(x, y)).abs() <= PARALLEL[0] + noise.max(PARALLEL[1] / stroke.length())
                && line.id != id
            {
                lines.extend(beside(line.id));
            }
        }
        lines
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::drawn;

    #[test]
    fn three_slanting_lines_are_no_hatching() {
        drawn("line 2 20,120 120,20; again 2 24,0").shows("0 hatching");
    }

    #[test]
    fn upright_lines_are_no_hatching() {
        drawn("line 2 20,20 20,140; again 5 20,12").shows("0 hatching");
    }

    #[test]
    fn the_steps_of_a_turned_stair_are_no_hatching() {
        drawn("line 2 20,120 120,20; again 5 16,16").shows("0 hatching");
    }

    #[test]
    fn wires_that_turn_a_corner_are_no_hatching() {
        drawn("line 2 20,300 20,140 120,40; again 5 24,0").shows("0 hatching");
    }

    #[test]
    fn an_outline_in_step_with_hatching_is_no_part_of_it() {
        drawn("line 2 20,120 120,20; again 4 24,0; line 6 140,120 240,20").shows("5 hatching");
    }

    #[test]
    fn one_line_of_hatching_may_be_missing() {
        drawn("line 2 20,120 120,20; again 2 24,0; line 2 116,120 216,20; again 1 24,0").shows("hatching 168,20");
    }

    #[test]
    fn uneven_lines_are_no_hatching() {
        drawn("line 2 20,120 120,20; again 1 16,0; line 2 90,120 190,20; again 1 35,0").shows("0 hatching");
    }
}

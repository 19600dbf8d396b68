//! A letter or a squiggle as the fewest lines and arcs that run from sample to sample, by dynamic programming.
//!
//! Nothing is extrapolated, so the result cannot leave the ink. Each piece spans a bounded number of samples, which
//! keeps the time linear.

use super::Segment;
use crate::geometry::{Pixels, Px, Vector, Vertex};

const MAX_SPAN: usize = 24;
/// Longer pieces are tried until this many in a row have failed.
const MAX_MISSES: usize = 2;
/// What an arc costs beyond a line, and what the largest error allowed costs, in pieces.
const ARC_COST: f64 = 0.2;
const ERROR_COST: f64 = 0.3;
/// Three quarters of a turn.
const MAX_BULGE: f64 = 2.4;

#[derive(Debug, Clone, Copy)]
struct Step {
    cost: f64,
    next: usize,
    bulge: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Sketcher {
    /// The path to follow, ends included.
    pub(crate) points: Vec<Px>,
    /// For each point, the best way on to the last.
    steps: Vec<Step>,
}

impl Sketcher {
    /// Appends the vertices from the first point up to, but not including, the last. All points are within `limit` px.
    pub(crate) fn sketch(&mut self, limit: f64, out: &mut Vec<Vertex<Pixels>>) {
        let last: usize = self.points.len() - 1;
        self.steps.clear();
        self.steps.resize(last + 1, Step { cost: 0.0, next: last, bulge: 0.0 });
        for from in (0..last).rev() {
            let mut best = Step { cost: 1.0 + self.steps[from + 1].cost, next: from + 1, bulge: 0.0 };
            let mut misses: usize = 0;
            for next in from + 2..=last.min(from + MAX_SPAN) {
                let Some((own, bulge)) = piece(&self.points[from..=next], limit) else {
                    misses += 1;
                    if misses == MAX_MISSES {
                        break;
                    }
                    continue;
                };
                let cost: f64 = own + self.steps[next].cost;
                (best, misses) = (if cost < best.cost { Step { cost, next, bulge } } else { best }, 0);
            }
            self.steps[from] = best;
        }
        let way = std::iter::successors(Some(0), |&at| Some(self.steps[at].next)).take_while(|&at| at < last);
        out.extend(way.map(|at| Vertex { at: self.points[at], bulge: self.steps[at].bulge }));
    }
}

/// The cost and the bulge of one piece from the first point to the last, if there is one.
fn piece(points: &[Px], limit: f64) -> Option<(f64, f64)> {
    let [start, ref inner @ .., end] = *points else { return None };
    let cost = |bulge: f64| {
        let segment = Segment::new(Vertex { at: start, bulge }, end);
        let worst = inner
            .iter()
            .try_fold(0.0f64, |worst, &at| Some(worst.max(segment.distance(at))).filter(|&it| it <= limit))?;
        Some((1.0 + ERROR_COST * worst / limit.max(f64::EPSILON) + if bulge == 0.0 { 0.0 } else { ARC_COST }, bulge))
    };
    // Every point of an arc sees its ends at the same angle. The sum weighs the points in the middle most.
    let turn = |at: Px| Vector::new((at - start).dot(end - at), (at - start).cross(end - at));
    let arc = || {
        let sum: Vector = inner.iter().fold(Vector::default(), |sum, &at| sum + turn(at));
        Some(sum.y / (sum.length() + sum.x)).filter(|bulge| inner.len() > 1 && bulge.abs() < MAX_BULGE).and_then(cost)
    };
    if start == end { None } else { cost(0.0).or_else(arc) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_letter_j_is_a_line_and_an_arc() {
        let stem = (0..8).map(|step| Px::new(6.0, 3.0 * f64::from(step) - 24.0));
        let hook =
            (0..=6).map(|step| Px::default() + Vector::from_angle(f64::from(step) * std::f64::consts::FRAC_PI_6) * 6.0);
        let (mut sketcher, mut vertices) =
            (Sketcher { points: stem.chain(hook).collect(), ..Sketcher::default() }, vec![]);
        sketcher.sketch(0.5, &mut vertices);
        assert_eq!(vertices.iter().map(|vertex| (vertex.bulge * 10.0).round()).collect::<Vec<_>>(), [0.0, 10.0]);
    }
}

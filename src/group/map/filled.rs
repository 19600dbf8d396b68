//! The filled areas of the rows in hand, to tell the strokes that only follow their rims.

use std::collections::VecDeque;

use super::graph::Ground;
use crate::geometry::Px;
use crate::pool::Pool;

/// How far the fit of a rim may stray from its area, in px.
const STRAY: i32 = 2;

#[derive(Debug, Default)]
pub(super) struct Filled {
    /// The rows of runs that are not blank, each after its number.
    rows: VecDeque<(i32, Vec<u32>)>,
    buffers: Pool<u32>,
    next_row: i32,
}

impl Filled {
    pub(super) fn push(&mut self, changes: &[u32]) {
        self.rows.extend((!changes.is_empty()).then(|| (self.next_row, self.buffers.collect(changes.iter().copied()))));
        self.next_row += 1;
    }

    pub(super) fn forget_above(&mut self, row: f64) {
        let passed = self.rows.partition_point(|&(y, _)| f64::from(y) < row);
        self.rows.drain(..passed).for_each(|(_, changes)| self.buffers.give_back(changes));
    }

    fn between(&self, top: i32, bottom: i32) -> impl Iterator<Item = &[u32]> {
        let rows = self.rows.range(self.rows.partition_point(|&(y, _)| y < top)..);
        rows.take_while(move |&&(y, _)| y <= bottom).map(|(_, changes)| &**changes)
    }

    /// Whether an area comes within so many px of a point.
    pub(super) fn holds(&self, at: Px, slack: i32) -> bool {
        let (x, y) = (at.x as i32, at.y as i32);
        self.between(y - slack, y + slack).any(|changes| {
            let next = changes.partition_point(|&change| change as i32 <= x - slack);
            next % 2 == 1 || changes.get(next).is_some_and(|&start| start as i32 <= x + slack)
        })
    }

    /// Cuts a segment where it enters and leaves the areas.
    pub(super) fn cut(&self, [from, to]: [Px; 2], mut take: impl FnMut([Px; 2], Ground)) {
        let steps = from.distance(to).ceil().max(1.0) as u32;
        let at = |step: u32| from.lerp(to, f64::from(step) / f64::from(steps));
        let has_areas = self.between(from.y.min(to.y) as i32 - STRAY, from.y.max(to.y) as i32 + STRAY).next().is_some();
        let (mut drawn_from, mut step) = (0, 0);
        while has_areas && let Some(first) = (step..=steps).find(|&step| self.holds(at(step), STRAY)) {
            step = (first..=steps).find(|&step| !self.holds(at(step), STRAY)).unwrap_or(steps + 1);
            // A line is drawn right up to the area.
            let mut inside = (first..step).filter(|&it| it == 0 || it == steps || self.holds(at(it), 0));
            if let (Some(start), Some(end)) = (inside.next(), inside.next_back()) {
                if drawn_from < start {
                    take([at(drawn_from), at(start)], Ground::Ink);
                }
                take([at(start), at(end)], Ground::Rim);
                drawn_from = end;
            }
        }
        if drawn_from < steps {
            take([at(drawn_from), to], Ground::Ink);
        }
    }
}

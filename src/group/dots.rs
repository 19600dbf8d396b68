//! Proposes rows of dots, which are too small to have a skeleton.

use smallvec::SmallVec;

use super::window::around;
use crate::geometry::Px;
use crate::raster::{Grid, Rect};

/// The next dot of a line is at most this many diameters away.
const WIDEST_PITCH: f64 = 7.0;
/// A dot with more than two others within this many times the distance of the nearest is in a stipple.
const STIPPLE: f64 = 1.6;
/// Fewer pixels than this are never a dot.
const LEAST_PIXELS: u32 = 4;

/// Its middle and its diameter.
pub(super) type Dot = (Px, f32);

/// The dots of a few bands.
#[derive(Debug, Default)]
pub(super) struct Dots {
    dots: Vec<Dot>,
    grid: Grid<(), 5>,
}

/// A mark as a dot, if it is no larger than `largest` px.
pub(super) fn dot(rect: Rect, words: &[u64], largest: i32) -> Option<Dot> {
    let pixels: u32 = words.iter().filter(|_| rect.size() <= largest).map(|word| word.count_ones()).sum();
    let at = Px::new(f64::from(rect.left + rect.right) / 2.0, f64::from(rect.top + rect.bottom) / 2.0);
    (pixels >= LEAST_PIXELS).then(|| (at, (pixels as f32 * 4.0 / std::f32::consts::PI).sqrt()))
}

impl Dots {
    pub(super) fn list(&mut self, dots: impl Iterator<Item = Dot>) {
        self.dots.clear();
        self.grid.clear();
        self.dots.extend(dots);
        (0..).zip(&self.dots).for_each(|(id, dot)| self.grid.insert(around(dot.0, 0.0), id));
    }

    /// A neighbour of `dot` with which it may be in a line: one that has a like neighbour at the same step.
    pub(super) fn partner(&self, dot: Dot) -> Option<Dot> {
        let near = |at: Px, reach: f64| self.grid.near(around(at, reach)).map(|id| self.dots[id as usize]);
        let is_alike = |other: &Dot| other.0 != dot.0 && other.1.max(dot.1) <= 1.6 * other.1.min(dot.1);
        let others: SmallVec<[Dot; 16]> = near(dot.0, WIDEST_PITCH * f64::from(dot.1)).filter(is_alike).collect();
        let next = *others.iter().min_by(|one, other| one.0.distance(dot.0).total_cmp(&other.0.distance(dot.0)))?;
        let (step, pitch) = (next.0 - dot.0, next.0.distance(dot.0));
        let has_dot = |at: Px| near(at, 1.5 + pitch / 4.0).any(|it| is_alike(&it) && it.0 != next.0);
        let is_in_stipple = others.iter().filter(|it| it.0.is_within(STIPPLE * pitch, dot.0)).count() > 2;
        (!is_in_stipple && has_dot(dot.0 + -step)).then_some(next)
    }
}

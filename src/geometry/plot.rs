//! The pixels that a round pen covers.

use std::ops::Range;

use super::{Curve, Pixels, Px, Vector, floor};

/// How far a chord may stray from the arc that it is plotted for, in px.
pub(crate) const PLOT_ACCURACY: f64 = 0.1;

/// The first pixel whose centre is at or beyond `x`.
#[inline(always)]
fn first_from(x: f64) -> i32 {
    -floor(0.5 - x)
}

/// Gives `span` each row's pixels whose centres are within `radius` of the segment between `ends`.
#[inline]
pub(crate) fn plot_segment(ends: [Px; 2], radius: f64, mut span: impl FnMut(i32, Range<i32>)) {
    let [upper, lower] = if ends[0].y <= ends[1].y { ends } else { [ends[1], ends[0]] };
    let along = (lower - upper).unit();
    let (aside, slope) = (Vector::new(along.y, -along.x) * radius, along.x / along.y.max(1e-9));
    // Each edge follows the upper cap, then a straight side, then the lower cap.
    let edge = |y: f64, sense: f64| {
        let cap = |end: Px| end.x + sense * (radius * radius - (y - end.y).powi(2)).max(0.0).sqrt();
        let start = upper + aside * sense;
        if y <= start.y {
            cap(upper)
        } else if y >= lower.y + aside.y * sense {
            cap(lower)
        } else {
            start.x + (y - start.y) * slope
        }
    };
    for row in first_from(upper.y - radius)..first_from(lower.y + radius) {
        let y = f64::from(row) + 0.5;
        span(row, first_from(edge(y, -1.0))..first_from(edge(y, 1.0)));
    }
}

impl Curve<Pixels> {
    /// Calls `visit` with the ends of each straight step along it.
    pub(crate) fn for_each_chord(&self, mut visit: impl FnMut([Px; 2])) {
        let mut before: Option<Px> = None;
        self.flatten(PLOT_ACCURACY, |at| {
            if let Some(before) = before.replace(at) {
                visit([before, at]);
            }
        });
    }

    /// Gives `span` the pixels within `radius` of it. Some come more than once.
    pub(crate) fn plot(&self, radius: f64, mut span: impl FnMut(i32, Range<i32>)) {
        self.for_each_chord(|ends| plot_segment(ends, radius, &mut span));
    }

    /// Gives `span` the pixels inside it, if it is closed and convex.
    pub(crate) fn plot_inside(&self, mut span: impl FnMut(i32, Range<i32>)) {
        let bounds = self.bounds();
        for row in first_from(bounds.min.y)..first_from(bounds.max.y) {
            let (y, mut left, mut right) = (f64::from(row) + 0.5, bounds.max.x, bounds.min.x);
            match *self {
                Self::Circle { centre, radius } => {
                    let half = (radius * radius - (y - centre.y).powi(2)).max(0.0).sqrt();
                    (left, right) = (centre.x - half, centre.x + half);
                }
                _ => self.for_each_chord(|[from, to]| {
                    if (from.y > y) != (to.y > y) {
                        let x = from.x + (y - from.y) / (to.y - from.y) * (to.x - from.x);
                        (left, right) = (left.min(x), right.max(x));
                    }
                }),
            }
            span(row, first_from(left)..first_from(right));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::raster::picture::Picture;

    #[test]
    fn a_segment_covers_the_pixels_within_its_radius() {
        let mut random = fastrand::Rng::with_seed(3);
        for round in 0..200 {
            let mut place = || Px::new(10.0 + 20.0 * random.f64(), 10.0 + 20.0 * random.f64());
            let (from, to) = (place(), place());
            let to = [to, Px::new(to.x, from.y), Px::new(from.x, to.y), from][round % 4];
            let (radius, mut plot) = (0.5 + 8.0 * random.f64(), Picture::from_fn(40, 40, |_, _| false));
            plot_segment([from, to], radius, |y, span| span.for_each(|x| plot.set(x.into(), y.into(), true)));
            let is_near = |x, y| Px::new(x as f64 + 0.5, y as f64 + 0.5).distance_to_segment(from, to) < radius;
            assert_eq!(plot, Picture::from_fn(40, 40, is_near));
        }
    }
}

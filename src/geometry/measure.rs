//! Any curve as a list of segments, and what follows from that: length, area, bounds, flattening.

use std::f64::consts::{FRAC_PI_4, TAU};
use std::ops::Deref;

use super::{Arc, Curve, Placed, Point, Vector, Vertex, spline};

/// How far a chord may stray from the arc that it stands for, in pixels: too little for neighbouring rings to cross.
pub(crate) const FLATNESS_PX: f64 = 0.05;
/// The widest sweep of one chord, in radians, so that the smallest circle is still an octagon.
const WIDEST_CHORD: f64 = FRAC_PI_4;

/// A rectangle with sides along the axes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bounds<Space = Placed> {
    /// The corner with the least x and y.
    pub min: Point<Space>,
    /// The corner with the greatest x and y.
    pub max: Point<Space>,
}

impl<Space: Copy> Bounds<Space> {
    pub(crate) const EMPTY: Self =
        Self { min: Point::new(f64::INFINITY, f64::INFINITY), max: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY) };

    pub(crate) fn around(points: impl IntoIterator<Item = Point<Space>>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::with)
    }

    pub(crate) fn with(self, point: Point<Space>) -> Self {
        self.union(Self { min: point, max: point })
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            min: Point::new(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: Point::new(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    /// The extent along x.
    pub fn width(&self) -> f64 {
        self.max.x - self.min.x
    }

    /// The extent along y.
    pub fn height(&self) -> f64 {
        self.max.y - self.min.y
    }
}

/// A curve as a polyline. A circle is two half circles, turning from x towards y. An ellipse or a spline is only its
/// ends.
pub(crate) enum Corners<'a, Space> {
    Two([Vertex<Space>; 2]),
    Many(&'a [Vertex<Space>]),
}

impl<Space> Deref for Corners<'_, Space> {
    type Target = [Vertex<Space>];
    fn deref(&self) -> &Self::Target {
        match self {
            Self::Two(vertices) => vertices,
            Self::Many(vertices) => vertices,
        }
    }
}

/// One piece of a curve.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Segment<Space = Placed> {
    pub(crate) start: Point<Space>,
    pub(crate) end: Point<Space>,
    pub(crate) bulge: f64,
}

impl<Space: Copy> Segment<Space> {
    /// `None` for a straight segment.
    pub(crate) fn arc(self) -> Option<Arc<Space>> {
        let is_arc = self.bulge != 0.0 && self.start.distance(self.end) > 0.0;
        is_arc.then_some(Arc { start: self.start, end: self.end, bulge: self.bulge })
    }

    pub(crate) fn length(self) -> f64 {
        self.arc().map_or_else(|| self.start.distance(self.end), |arc| arc.radius() * arc.sweep().abs())
    }

    /// The point a share `t` of the way along it.
    pub(crate) fn at(self, t: f64) -> Point<Space> {
        let Some(arc) = self.arc() else { return self.start.lerp(self.end, t) };
        let (spoke, turn) = (self.start.minus(arc.centre()), Vector::from_angle(arc.sweep() * t));
        self.start + spoke * (turn.x - 1.0) + spoke.perpendicular() * turn.y
    }
}

impl<Space: Copy> Curve<Space> {
    /// Whether it returns to its start without an end.
    pub fn is_closed(&self) -> bool {
        matches!(self, Self::Circle { .. } | Self::Polyline { closed: true, .. })
            || matches!(self, Self::Ellipse(ellipse) if ellipse.is_whole())
    }

    /// The length along it.
    pub fn length(&self) -> f64 {
        if self.has_segments() {
            return self.segments().map(Segment::length).sum();
        }
        let (mut length, mut before) = (0.0, self.corners()[0].at);
        self.flatten(self.fine_accuracy(), |at| length += std::mem::replace(&mut before, at).distance(at));
        length
    }

    /// Whether it is lines and arcs.
    pub(crate) fn has_segments(&self) -> bool {
        !matches!(self, Self::Ellipse(_) | Self::Spline { .. })
    }

    /// For measuring a curve that has no segments.
    fn fine_accuracy(&self) -> f64 {
        1e-6 * match self {
            Self::Ellipse(ellipse) => ellipse.radii()[0],
            Self::Spline { control } => control.windows(2).map(|pair| pair[0].distance(pair[1])).fold(0.0, f64::max),
            _ => 0.0,
        }
    }

    /// The smallest rectangle that holds it.
    pub fn bounds(&self) -> Bounds<Space> {
        let mut bounds = Bounds::around(self.corners().iter().map(|vertex| vertex.at));
        match self {
            Self::Ellipse(ellipse) => return ellipse.bounds(),
            Self::Spline { .. } => self.flatten(self.fine_accuracy(), |at| bounds = bounds.with(at)),
            _ => {}
        }
        for arc in self.segments().filter_map(Segment::arc) {
            let (centre, radius, chord) = (arc.centre(), arc.radius(), arc.end.minus(arc.start));
            for (x, y) in [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)] {
                // The arc is the part of its circle that lies on one side of the chord.
                let extreme = centre + Vector::new(x, y) * radius;
                if chord.cross(extreme.minus(arc.start)) * arc.bulge < 0.0 {
                    bounds = bounds.with(extreme);
                }
            }
        }
        bounds
    }

    /// Calls `visit` with each point of a path of straight lines that stays within `accuracy` of the curve.
    /// Every vertex is among them, unchanged. A closed curve ends by repeating its first point.
    pub fn flatten(&self, accuracy: f64, mut visit: impl FnMut(Point<Space>)) {
        /// Bounds the work for an accuracy of zero.
        const MOST_CHORDS: f64 = 65_536.0;
        match self {
            Self::Ellipse(ellipse) => return ellipse.flatten(accuracy, visit),
            Self::Spline { control } => return spline::flatten(control, accuracy, visit),
            _ => {}
        }
        let Some(first) = self.corners().first().copied() else { return };
        visit(first.at);
        for segment in self.segments() {
            if let Some(arc) = segment.arc() {
                let (centre, sweep) = (arc.centre(), arc.sweep());
                // A chord over the angle a strays by less than r a² / 8.
                let widest = (8.0 * accuracy / arc.radius()).sqrt().clamp(TAU / MOST_CHORDS, WIDEST_CHORD);
                let chords = ((sweep.abs() / widest).ceil() as u32).max(2);
                let turn = Vector::from_angle(sweep / f64::from(chords));
                let mut spoke = arc.start.minus(centre);
                for _ in 1..chords {
                    spoke = spoke * turn.x + spoke.perpendicular() * turn.y;
                    visit(centre + spoke);
                }
            }
            visit(segment.end);
        }
    }

    /// The area inside a closed curve, positive if it turns from x towards y.
    pub(crate) fn signed_area(&self) -> f64 {
        let Some(first) = self.corners().first().copied() else { return 0.0 };
        let twice = |segment: Segment<Space>| {
            let cap = segment.arc().map_or(0.0, |arc| arc.radius().powi(2) * (arc.sweep() - arc.sweep().sin()));
            segment.start.minus(first.at).cross(segment.end.minus(first.at)) + cap
        };
        self.segments().map(twice).sum::<f64>() / 2.0
    }

    /// The point at `distance` along it, or else its end.
    pub(crate) fn point_at(&self, mut distance: f64) -> Point<Space> {
        let mut last = Point::new(0.0, 0.0);
        for segment in self.segments() {
            let length = segment.length();
            if distance < length {
                return segment.at(distance / length);
            }
            (distance, last) = (distance - length, segment.end);
        }
        last
    }

    /// Appends the vertices of its part between two distances along it. The curve's own vertices stay exact.
    pub(crate) fn part(&self, [from, to]: [f64; 2], out: &mut Vec<Vertex<Space>>) {
        let (mut before, mut last): (f64, Option<Point<Space>>) = (0.0, None);
        for segment in self.segments() {
            let length = segment.length().max(f64::EPSILON);
            let [start, end] = [from, to].map(|distance| ((distance - before) / length).clamp(0.0, 1.0));
            if start < end {
                let at = if start == 0.0 { segment.start } else { segment.at(start) };
                out.push(Vertex { at, bulge: (segment.bulge.atan() * (end - start)).tan() });
                last = Some(if end == 1.0 { segment.end } else { segment.at(end) });
            }
            before += length;
        }
        out.extend(last.map(Vertex::straight));
    }

    pub(crate) fn corners(&self) -> Corners<'_, Space> {
        match *self {
            Self::Line { start, end } => Corners::Two([start, end].map(Vertex::straight)),
            Self::Arc(Arc { start, end, bulge }) => Corners::Two([Vertex { at: start, bulge }, Vertex::straight(end)]),
            Self::Circle { centre, radius } => {
                Corners::Two([radius, -radius].map(|x| Vertex { at: centre + Vector::new(x, 0.0), bulge: 1.0 }))
            }
            Self::Polyline { ref vertices, .. } => Corners::Many(vertices),
            Self::Ellipse(ellipse) => Corners::Two(ellipse.ends().map(Vertex::straight)),
            Self::Spline { ref control } => match (control.first(), control.last()) {
                (Some(&first), Some(&last)) => Corners::Two([first, last].map(Vertex::straight)),
                _ => Corners::Many(&[]),
            },
        }
    }

    pub(crate) fn segments(&self) -> impl Iterator<Item = Segment<Space>> {
        let corners = self.corners();
        let count = corners.len().saturating_sub(usize::from(!self.is_closed()));
        (0..count).map(move |index| Segment {
            start: corners[index].at,
            end: corners.get(index + 1).unwrap_or(&corners[0]).at,
            bulge: corners[index].bulge,
        })
    }
}

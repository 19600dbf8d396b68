//! The lines that say how a drawing lies: those that were drawn, and drawn straight.

use rustc_hash::FxHashMap;

use super::directions::{Directions, SHORTEST};
use super::rim::{Glass, Lie};
use crate::geometry::{Curve, Pixels, Px, Segment, Traced, Vector, Vertex};

/// A line is only the flattest part of a curve if it runs on into a piece at less than this angle, which then turns
/// away by more than that one.
const SMOOTH: f64 = 10f64.to_radians();
const BENT: f64 = 2f64.to_radians();
/// In px: a piece's direction and curvature are measured over two such steps, and its course over that length.
const PROBE: f64 = 50.0;
const COURSE: f64 = 1000.0;
/// Pixels by which chords may miss a spline or an ellipse.
const FLATNESS: f64 = 0.05;
/// Pixels by which a line may bow.
const BOW: f64 = 1.5;
/// Ends are forgotten once between this many and twice as many have come after them.
const REMEMBERED: usize = 4096;

pub(super) struct Evidence {
    glass: Glass,
    directions: Directions,
    /// The lines that cross the whole scan with its rows, and with its columns, end to end.
    crossing: [Vector; 2],
    /// The latest, and those before them, by their pixel.
    ends: [FxHashMap<[i32; 2], End>; 2],
    /// A hole that fills the scan waits for its outline, which may be a rim.
    hole: Option<Curve<Pixels>>,
}

/// Where a line, an arc or a longer curve ends.
#[derive(Clone, Copy)]
struct End {
    /// The way along the piece from here.
    leaving: Vector,
    /// The ways to its middle and to its far end.
    course: [Vector; 2],
    radius: f64,
    /// The far end of a line that counts.
    far: Option<Px>,
}

impl End {
    fn of(at: impl Fn(f64) -> Px, length: f64, far: Option<Px>) -> Self {
        let (step, reach) = (PROBE.min(length / 2.0), COURSE.min(length));
        let (leaving, course) = (at(step) - at(0.0), [reach / 2.0, reach].map(|distance| at(distance) - at(0.0)));
        Self { leaving, course, radius: step / leaving.angle_to(at(2.0 * step) - at(step)).abs(), far }
    }

    /// Whether a line that arrives here goes on along this piece as one gentle curve. A fillet is not gentle.
    fn bends(&self, line: Vector) -> bool {
        line.angle_to(self.leaving).abs() < SMOOTH
            && self.course.iter().any(|&way| line.angle_to(way).abs() > BENT)
            && self.radius > line.length()
    }
}

impl Evidence {
    pub(super) fn new(size: [u32; 2]) -> Self {
        Self {
            glass: Glass(size.map(f64::from)),
            directions: Directions::default(),
            crossing: [Vector::new(0.0, 0.0); 2],
            ends: Default::default(),
            hole: None,
        }
    }

    pub(super) fn note(&mut self, traced: &Traced) {
        match traced {
            Traced::Ring { curve, is_hole, .. } => {
                let is_large = self.glass.is_filled_by(curve);
                let hole = self.hole.take_if(|_| is_large);
                if *is_hole && is_large {
                    self.hole = Some(curve.clone());
                } else if *is_hole || !self.glass.is_rim(curve) {
                    self.curve(curve);
                } else {
                    return;
                }
                hole.inspect(|hole| self.curve(hole));
            }
            Traced::Stroke { curve, .. } => self.curve(curve),
            _ => {}
        }
    }

    pub(super) fn turn(&self) -> Option<f64> {
        let mut directions = self.directions.clone();
        // Streaks run only one way. Lines that cross the scan both ways are those of a drawing that was cropped.
        if self.crossing.iter().all(|sum| sum.length() > 0.0) {
            self.crossing.iter().for_each(|&sum| directions.add(sum, 1.0));
        }
        directions.turn()
    }

    fn curve(&mut self, curve: &Curve<Pixels>) {
        if let Some(line) = as_one_line(curve) {
            self.segment(line);
        } else if curve.has_segments() {
            curve.segments().for_each(|side| self.segment(side));
        } else if !curve.is_closed() {
            let mut vertices = Vec::new();
            curve.flatten(FLATNESS, |at| vertices.push(Vertex::straight(at)));
            let curve = Curve::Polyline { vertices, closed: false };
            let length = curve.length();
            self.meet(curve.point_at(0.0), End::of(|distance| curve.point_at(distance), length, None));
            self.meet(curve.point_at(length), End::of(|distance| curve.point_at(length - distance), length, None));
        }
    }

    fn segment(&mut self, side: Segment<Pixels>) {
        let (Segment { start, end, bulge }, length) = (side, side.length());
        if length < SHORTEST {
            return;
        }
        let (step, lie) = (end - start, self.glass.lie([start, end]));
        if bulge == 0.0 && lie == Lie::Across {
            let sum = &mut self.crossing[usize::from(step.x.abs() < step.y.abs())];
            *sum = *sum + step * (step.x + step.y).signum();
        }
        let is_bent = |at: Px, from: Px| self.end(at).is_some_and(|other| other.bends(at - from));
        let counts = bulge == 0.0 && lie == Lie::Free && !is_bent(start, end) && !is_bent(end, start);
        if counts {
            self.directions.add(step, 1.0);
        }
        self.meet(start, End::of(|distance| side.at(distance / length), length, counts.then_some(end)));
        self.meet(end, End::of(|distance| side.at(1.0 - distance / length), length, counts.then_some(start)));
    }

    fn end(&self, at: Px) -> Option<&End> {
        self.ends.iter().find_map(|ends| ends.get(&at.pixel()))
    }

    /// Takes back a line that ended here, if this piece bends away from it.
    fn meet(&mut self, at: Px, own: End) {
        if let Some(far) = self.end(at).and_then(|other| other.far).filter(|&far| own.bends(at - far)) {
            self.directions.add(at - far, -1.0);
            let others = self.ends.iter_mut().filter_map(|ends| ends.get_mut(&far.pixel()));
            others.for_each(|other| _ = other.far.take_if(|far| far.pixel() == at.pixel()));
        }
        if self.ends[0].len() == REMEMBERED {
            self.ends.swap(0, 1);
            self.ends[0].clear();
        }
        self.ends[0].insert(at.pixel(), own);
    }
}

/// A line that bows a little comes as several, and only its two ends tell whether it is part of a curve.
fn as_one_line(curve: &Curve<Pixels>) -> Option<Segment<Pixels>> {
    let Curve::Polyline { vertices, closed: false } = curve else { return None };
    let (start, end) = (vertices.first()?.at, vertices.last()?.at);
    let way = (end - start).unit();
    let is_straight = vertices.iter().all(|it| it.bulge == 0.0 && way.cross(it.at - start).abs() <= BOW);
    is_straight.then_some(Segment { start, end, bulge: 0.0 })
}

//! Where the end of a stroke meets another: at a corner, in its side, or running smoothly into it.

use super::candidate::Beyond;
use super::window::Window;
use crate::geometry::approx::Model;
use crate::geometry::arm::Arm;
use crate::geometry::{Px, Vector};

/// Strokes run into each other smoothly if their directions have this cosine.
const SMOOTH: f64 = 0.85;
/// A stroke that meets another at a smaller sine than this runs beside it, and does not cross paper to get there.
const STEEP: f64 = 0.35;
/// Two models are one for an end if they are this near, in px.
pub(super) const TOUCHING: f64 = 1.6;
/// A line and a circle are as one while they are within this many px of each other.
const SHARED: f64 = 3.0;
/// A stroke crosses paper to meet another only if it has this share of the size of detail.
const LEAST_LANDING: f64 = 0.35;
/// Ink that an end leaves undrawn counts up to this many px, and an end may draw back by so many beyond the pens.
const MOST_LEFT: f64 = 4.0;
const BACK: f64 = 1.0;
/// The price of each px that an end moves, and the share of both prices that two ends pay together.
const MOVING: f64 = 0.06;
const TOGETHER: f64 = 0.6;
/// Two ends go on into each other if their directions have this cosine.
const ONWARD: f64 = 0.6;
/// The plot of a corner may stand out from its ink by this many px.
const OVERHANG: f64 = 0.5;

/// An end, as it runs out.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lead {
    pub(super) arm: Arm,
    pub(super) at: Px,
    pub(super) model: Model,
    pub(super) heading: Vector,
    pub(super) pen: f64,
    pub(super) beyond: Beyond,
    length: f64,
    /// How much paper it may cross.
    landing: f64,
    is_dashed: bool,
}

/// A place for an end, and its price in px of ink or paper that is not as it says.
#[derive(Debug, Clone, Copy)]
pub(super) struct Meeting {
    pub(super) at: Px,
    pub(super) price: f64,
    /// The line that an arc runs into there.
    pub(super) tangent: Option<Model>,
    pub(super) is_smooth: bool,
}

/// Where a line and a circle touch, the line, and how far to each side of that they are as one.
fn touch(one: &Model, other: &Model) -> Option<(Px, Model, f64)> {
    let (line, circle) = if one.is_line() { (one, other) } else { (other, one) };
    let (&Model::Circle { centre, radius }, true) = (circle, line.is_line()) else { return None };
    let foot = line.project(centre);
    (circle.offset(foot).abs() <= TOUCHING).then(|| (foot, *line, (2.0 * radius * SHARED).sqrt()))
}

impl Lead {
    pub(super) fn of(window: &Window, arm: Arm) -> Self {
        let (stroke, settings) = (window.stroke(arm.id()), &window.settings);
        let ((model, heading), end, pen) = (stroke.lead(arm.end()), stroke.ends[arm.end()], stroke.pen);
        let landing = match stroke.line_type {
            Some(line_type) => line_type.gap + line_type.short,
            // A short stroke is part of a letter or a symbol, and a broad pen does not fade away.
            None if stroke.length() < settings.detail() * LEAST_LANDING => 0.0,
            None if pen > settings.gap => settings.gap / 2.0,
            None => settings.gap,
        };
        Self {
            arm,
            at: end.at,
            model,
            heading,
            pen,
            beyond: end.beyond.unwrap_or_default(),
            length: stroke.length(),
            landing,
            is_dashed: stroke.line_type.is_some(),
        }
    }

    /// The furthest that it may go on.
    pub(super) fn reach(&self) -> f64 {
        f64::from(self.beyond.inked) + self.landing
    }

    pub(super) fn landing(&self) -> f64 {
        self.landing
    }

    pub(super) fn ahead(&self, to: Px) -> f64 {
        self.heading.dot(to - self.at).signum() * self.model.project(self.at).distance(to)
    }

    /// Where it stops if it meets nothing.
    pub(super) fn own_place(&self) -> Px {
        self.model.project(self.at + self.heading * self.beyond.stop.into())
    }

    /// The paper that it crosses to get to the edge of a stroke of `pen` at `to`.
    pub(super) fn paper(&self, to: Px, pen: f64) -> f64 {
        self.ahead(to) - f64::from(self.beyond.inked) - pen / 2.0
    }

    /// The price of ending on a stroke of `pen` at `to`, if it may. It may draw `back` px from its own ink for that.
    pub(super) fn price(&self, to: Px, pen: f64, back: f64, may_land: bool) -> Option<f64> {
        let (ahead, paper) = (self.ahead(to), self.paper(to, pen));
        let left = (f64::from(self.beyond.inked) - ahead - pen.max(self.pen)).clamp(0.0, MOST_LEFT);
        let is_allowed = paper <= 1.0 + if may_land { self.landing } else { 0.0 }
            && -ahead <= (back + (pen + self.pen) / 2.0 + BACK).min(self.length / 2.0);
        is_allowed.then(|| paper.max(0.0) + left / 2.0 + ahead.abs() * MOVING)
    }

    /// Where it meets the end of another stroke.
    pub(super) fn meet_end(&self, other: &Self) -> Option<Meeting> {
        let (near, cosine) = (self.at.lerp(other.at, 0.5), -self.heading.dot(other.heading));
        let at = |at: Px, back: f64, may_land: bool| {
            let price =
                (self.price(at, other.pen, back, may_land)? + other.price(at, self.pen, back, may_land)?) * TOGETHER;
            Some(Meeting { at, price, tangent: None, is_smooth: false })
        };
        let tangent = touch(&self.model, &other.model).and_then(|(foot, line, shared)| {
            let is_onward = self.model.tangent(foot, self.heading).dot(other.model.tangent(foot, other.heading)) < 0.0;
            let both = [self, other].map(|it| it.price(foot, shared.min(it.length), shared / 2.0, true));
            // Their ink has to join, wherever along it the foot lies.
            let paper = self.at.distance(other.at) - self.reach() - other.reach();
            let meeting = Meeting { at: foot, price: paper.max(0.0), tangent: Some(line), is_smooth: true };
            (is_onward && both.iter().all(Option::is_some) && paper <= 1.0).then_some(meeting)
        });
        let corner = || {
            let is_steep = self.heading.cross(other.heading).abs() >= STEEP;
            let met = at(self.model.intersect(&other.model, near)?, if cosine > SMOOTH { 6.0 } else { 0.0 }, is_steep)?;
            // One of the two has to have ink there. The lines of a blunt tip meet where its ink stops.
            let [own, its] = [self, other].map(|it| it.ahead(met.at) - f64::from(it.beyond.inked) + it.pen / 2.0);
            let back = -(self.heading + other.heading).unit() * (own.min(its) - OVERHANG);
            match () {
                _ if own.min(its) <= OVERHANG || self.is_dashed || other.is_dashed => Some(met),
                _ if cosine < 0.0 || own.max(its) <= self.pen + other.pen => {
                    Some(Meeting { at: met.at + back, is_smooth: true, ..met })
                }
                _ => None,
            }
        };
        let onward = || {
            let places = [self, other].map(|it| it.model.project(near));
            let paper = self.heading.dot(other.at - self.at) - f64::from(self.beyond.inked + other.beyond.inked);
            // Pieces of one stroke meet on its ink, however far their forms have strayed from it.
            let is_cut = self.at.is_within(TOUCHING, other.at) && !places[0].is_within(TOUCHING, places[1]);
            let places = if is_cut { [near; 2] } else { places };
            let is_met = cosine > ONWARD
                && places[0].is_within(2.0 * TOUCHING, places[1])
                && paper <= 1.0 + self.dashed_landing(other);
            let share = other.length / (self.length + other.length);
            let met = at(places[0].lerp(places[1], share), 3.0, true).filter(|_| is_met)?;
            Some(Meeting { price: paper.max(0.0) + places[0].distance(places[1]) / 2.0, is_smooth: true, ..met })
        };
        // The sides of a sharp tip share their ink for so long that only one of them is followed to its end.
        let tip = || {
            let (first, last) = if self.ahead(other.at) > 0.0 { (self, other) } else { (other, self) };
            let tip = last.own_place();
            let is_beside = self.heading.cross(other.at - self.at).abs() <= self.pen + other.pen;
            let is_met = cosine < -SMOOTH
                && is_beside
                && first.model.offset(tip).abs() <= last.pen
                && last.beyond.inked < last.pen as f32 * 3.0
                && first.ahead(tip) >= 0.0
                && first.paper(tip, last.pen) <= 0.0;
            is_met.then_some(Meeting {
                at: tip.lerp(first.model.project(tip), 0.4),
                price: 0.5,
                tangent: None,
                is_smooth: true,
            })
        };
        tangent.or_else(corner).or_else(onward).or_else(tip)
    }

    /// Only dashes go straight on into each other across paper. Solid strokes that might have are one already.
    fn dashed_landing(&self, other: &Self) -> f64 {
        if self.model.is_line() && other.model.is_line() && self.heading.cross(other.heading).abs() < 0.1 {
            0.0
        } else {
            self.landing.min(other.landing)
        }
    }

    /// Where it meets the side of a stroke of `pen` that runs along `model`.
    pub(super) fn meet_side(&self, model: &Model, pen: f64) -> Option<Meeting> {
        let tangent = touch(&self.model, model).and_then(|(at, line, shared)| {
            let price = self.price(at, pen, shared / 2.0, false).map(|_| 0.0)?;
            Some(Meeting { at, price, tangent: Some(line), is_smooth: true })
        });
        tangent.or_else(|| {
            let at = self.model.intersect(model, self.at)?;
            let is_steep = self.heading.dot(model.normal(at)).abs() >= STEEP;
            Some(Meeting { at, price: self.price(at, pen, 0.0, is_steep)?, tangent: None, is_smooth: false })
        })
    }
}

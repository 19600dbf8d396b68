//! The curve of a stroke between its placed ends.

use std::f64::consts::TAU;

use super::candidate::Candidate;
use super::form::{Form, Middle};
use super::settings::GroupSettings;
use super::smooth::Smoother;
use crate::geometry::approx::{BINDING, LEAST_BULGE, Model, PathFitter, Rules, bulge_through, fit_ellipse};
use crate::geometry::{Arc, Curve, Ellipse, Pixels, Px, Sample, Vertex};
use crate::pool::Pool;

/// A spline keeps within this share of the tolerance.
const SPLINE_SHARE: f64 = 0.8;
/// Its ends may take a curve this many tolerances further from its ink than its form could be.
const ENDS_PULL: f64 = 0.15;

#[derive(Debug, Default)]
pub(super) struct Curves {
    fitter: PathFitter,
    smoother: Smoother,
    samples: Vec<Sample>,
    vertices: Vec<Vertex<Pixels>>,
    pub(super) buffers: Pool<Vertex<Pixels>>,
}

impl Curves {
    /// The circle or the ellipse that a closed stroke is, if it is one.
    pub(super) fn closed(stroke: &Candidate) -> Option<Curve<Pixels>> {
        match stroke.form {
            _ if !stroke.is_closed => None,
            Form::Plain(Model::Circle { centre, radius }) => Some(Curve::Circle { centre, radius }),
            Form::Ellipse(ellipse) => Some(Curve::Ellipse(ellipse)),
            _ => None,
        }
    }

    /// The stroke's own form through `ends`, if that still lies on its ink. Otherwise a curve through its points.
    pub(super) fn between(
        &mut self,
        stroke: &Candidate,
        span: [f64; 2],
        ends: [Px; 2],
        settings: &GroupSettings,
    ) -> Curve<Pixels> {
        // What lies beyond an end has been given to the stroke that goes on from there.
        let mut points = &stroke.points[stroke.points_within(span)];
        while let [first, second, ..] = points
            && (first.at - ends[0]).dot(second.at - first.at) <= 0.0
            && first.far < span[0] + stroke.length() / 2.0
        {
            points = &points[1..];
        }
        while let [.., second, last] = points
            && (last.at - ends[1]).dot(second.at - last.at) <= 0.0
            && last.far > span[1] - stroke.length() / 2.0
        {
            points = &points[..points.len() - 1];
        }
        let limit = settings.limit(stroke.length()) + ENDS_PULL * settings.tolerance;
        let holds = |form: &Form| points.iter().all(|it| form.offset(it.at).abs() <= limit + it.slack());
        let middle = stroke.form.project(stroke.place((span[0] + span[1]) / 2.0));
        let [start, end] = ends;
        self.samples.clear();
        self.samples.extend(points.iter().map(Middle::sample));
        let own: Option<Curve<Pixels>> = match stroke.form {
            Form::Plain(Model::Line { .. }) => {
                holds(&Form::Plain(Model::through(start, end))).then_some(Curve::Line { start, end })
            }
            Form::Plain(Model::Circle { .. }) => {
                let arc = Arc { start, end, bulge: bulge_through(start, middle, end) };
                let circle = Form::Plain(Model::Circle { centre: arc.centre(), radius: arc.radius() });
                let is_as_long = Curve::Arc(arc).length()
                    <= 1.5 * (span[1] - span[0])
                        + start.distance(stroke.place(span[0]))
                        + end.distance(stroke.place(span[1]));
                match arc.bulge.abs() < LEAST_BULGE {
                    true => Some(Curve::Line { start, end }),
                    false => (start != end && holds(&circle) && is_as_long).then_some(Curve::Arc(arc)),
                }
            }
            Form::Ellipse(_) if !settings.joins => {
                self.ellipse(points, ends).filter(|it| holds(&Form::Ellipse(*it))).map(Curve::Ellipse)
            }
            Form::Free if settings.has_splines() => {
                self.samples.insert(0, Sample::new(start, 0.0, 1.0));
                self.samples.push(Sample::new(end, 0.0, 1.0));
                let spline = self.smoother.spline(&self.samples, ends, SPLINE_SHARE * settings.tolerance);
                self.samples.pop();
                self.samples.remove(0);
                spline.map(|control| Curve::Spline { control })
            }
            _ => None,
        };
        own.unwrap_or_else(|| {
            self.vertices.clear();
            self.fitter.open(
                &self.samples,
                ends,
                &Rules::new(settings.tolerance, stroke.pen, true),
                &mut self.vertices,
            );
            self.vertices.push(Vertex::straight(end));
            Curve::through(&self.vertices, &mut self.buffers)
        })
    }

    /// The arc of the ellipse that is nearest to the samples among those through `ends`.
    fn ellipse(&mut self, points: &[Middle], ends: [Px; 2]) -> Option<Ellipse<Pixels>> {
        let (first, last) = (points.first()?, points.last()?);
        self.samples.extend(ends.map(|at| Sample::new(at, 0.0, BINDING as f32)));
        let ellipse = fit_ellipse(&self.samples);
        self.samples.truncate(points.len());
        let ellipse = ellipse.filter(|it| ends.iter().all(|&end| it.offset(end).0.abs() < 1e-4))?;
        let turn = |from: Px, to: Px| ellipse.squeezed(from).angle_to(ellipse.squeezed(to));
        let sweep = turn(ends[0], first.at) + Form::Ellipse(ellipse).sweep(points) + turn(last.at, ends[1]);
        (sweep.abs() < TAU).then(|| Ellipse { start: ellipse.parameter(ends[0]), sweep, ..ellipse })
    }
}

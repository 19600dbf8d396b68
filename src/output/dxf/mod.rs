//! AutoCAD's Drawing Exchange Format, releases 2000 and 12, written in one pass.

mod frame;
mod groups;
mod line_types;
mod text;

use std::f64::consts::TAU;
use std::io::{self, Write};

use super::buffer::Decimals;
use super::cad::{Layer, LayerNames, Pen, anticlockwise, end_angles, for_each_curve};
use crate::geometry::{Accepts, Arc, Area, Curve, Ink, Point, Shape, Sheet, Sink, Text, Vertex, spline};
use groups::{Groups, Handle};
use line_types::LineTypes;

/// The only lineweights that DXF allows besides 0, in hundredths of a millimetre.
const LINEWEIGHTS: [u8; 23] =
    [5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 53, 60, 70, 80, 90, 100, 106, 120, 140, 158, 200, 211];
/// A bulge's error moves the middle of an arc by half a chord times as much: under 0.001 px on any sheet.
const BULGE: Decimals = Decimals::new(8);
/// An arc's ends follow from its centre, radius and angles, so these need more places for the ends to meet their
/// neighbours.
const MORE_PLACES_FOR_ARCS: usize = 6;
const ANGLE: Decimals = Decimals::new(12);

/// Flags: of a polyline whose dashes do not start afresh at each vertex, and of a flat spline.
const DASHES_RUN_ON: u64 = 128;
const PLANAR: u64 = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Version {
    /// Without lineweights, hatches and light polylines.
    R12,
    R2000,
}

pub(super) struct Dxf<W> {
    groups: Groups<W>,
    model_space: Handle,
    layers: LayerNames,
    line_types: LineTypes,
}

impl<W: Write> Dxf<W> {
    pub(super) fn new(out: W, version: Version) -> Self {
        Self {
            groups: Groups::new(out, version),
            model_space: 0,
            layers: LayerNames::new(None),
            line_types: LineTypes::default(),
        }
    }

    fn entity(&mut self, kind: &str, class: &str, pen: Pen) -> &mut Groups<W> {
        self.groups.object(kind, self.model_space);
        self.groups.subclass("AcDbEntity").text(8, self.layers.get(pen.layer));
        if let Some((name, scale)) = pen.line_type.as_ref().map(|it| self.line_types.nearest(it)) {
            let decimals = self.groups.decimals.more(3);
            self.groups.text(6, name).real(48, scale, decimals);
        }
        if let (Some(pen_mm), Version::R2000) = (pen.width_mm, self.groups.version) {
            self.groups.integer(370, lineweight(pen_mm).into());
        }
        self.groups.subclass(class)
    }

    fn curve(&mut self, curve: &Curve, pen: Pen) {
        let decimals = self.groups.decimals;
        match *curve {
            Curve::Line { start, end } => {
                self.entity("LINE", "AcDbLine", pen).point(10, start).point(11, end);
            }
            Curve::Circle { centre, radius } => {
                self.entity("CIRCLE", "AcDbCircle", pen).point(10, centre).real(40, radius, decimals);
            }
            Curve::Arc(arc) => {
                // Through the ends as its neighbours print them.
                let [start, end] =
                    [arc.start, arc.end].map(|at| Point::new(decimals.round(at.x), decimals.round(at.y)));
                let arc = anticlockwise(Arc { start, end, ..arc });
                let (centre, [from, to], fine) = (arc.centre(), end_angles(arc), decimals.more(MORE_PLACES_FOR_ARCS));
                let groups = self.entity("ARC", "AcDbCircle", pen);
                groups.real(10, centre.x, fine).real(20, centre.y, fine).real(40, arc.radius(), fine);
                groups.subclass("AcDbArc").real(50, from, ANGLE).real(51, to, ANGLE);
            }
            Curve::Polyline { ref vertices, closed } if self.groups.version == Version::R12 => {
                let groups = self.entity("POLYLINE", "", pen);
                groups.integer(66, 1).point(10, Point::default()).text(30, "0.0").integer(70, closed.into());
                for vertex in vertices {
                    put_vertex(self.entity("VERTEX", "", pen), vertex);
                }
                self.entity("SEQEND", "", pen);
            }
            Curve::Polyline { ref vertices, closed } => {
                let groups = self.entity("LWPOLYLINE", "AcDbPolyline", pen);
                let flags: u64 = u64::from(closed) | if pen.line_type.is_some() { DASHES_RUN_ON } else { 0 };
                groups.integer(90, vertices.len() as u64).integer(70, flags);
                vertices.iter().for_each(|vertex| put_vertex(groups, vertex));
            }
            Curve::Ellipse(ellipse) => {
                let (major, [long, short], fine) =
                    (ellipse.axes()[0], ellipse.radii(), decimals.more(MORE_PLACES_FOR_ARCS));
                let first =
                    if ellipse.is_whole() { 0.0 } else { (ellipse.start + ellipse.sweep.min(0.0)).rem_euclid(TAU) };
                let last = if ellipse.is_whole() { TAU } else { (first + ellipse.sweep.abs()) % TAU };
                let groups = self.entity("ELLIPSE", "AcDbEllipse", pen);
                groups.real(10, ellipse.centre.x, fine).real(20, ellipse.centre.y, fine).text(30, "0.0");
                groups.real(11, major.x, fine).real(21, major.y, fine).text(31, "0.0");
                groups.real(40, short / long, ANGLE).real(41, first, ANGLE).real(42, last, ANGLE);
            }
            Curve::Spline { ref control } => {
                let (groups, spans) = (self.entity("SPLINE", "AcDbSpline", pen), control.len() - 3);
                groups.text(210, "0.0").text(220, "0.0").text(230, "1.0").integer(70, PLANAR).integer(71, 3);
                groups.integer(72, spans as u64 + 7).integer(73, control.len() as u64).integer(74, 0);
                (0..spans + 7).for_each(|index| _ = groups.real(40, spline::knot(index, spans), Decimals::default()));
                control.iter().for_each(|&at| _ = groups.point(10, at).text(30, "0.0"));
            }
        }
    }

    /// Fitted between the ends of its baseline, so that it covers its lettering in any font.
    fn text(&mut self, text: &Text) {
        const FIT: u64 = 5;
        let (decimals, natural) =
            (self.groups.decimals, text::ADVANCE * text.height * text.string.chars().count() as f64);
        let groups = self.entity("TEXT", "AcDbText", Pen::on(Layer::Text));
        groups.point(10, text.at).real(40, text.height, decimals).bytes(1, &text::escaped(&text.string));
        groups.real(50, text.angle_degrees, Decimals::default()).real(41, text.width / natural, Decimals::default());
        groups.integer(72, FIT).point(11, text.end()).subclass("AcDbText");
    }

    fn hatch(&mut self, area: &Area<'_>) -> io::Result<()> {
        const EXTERNAL: u64 = 1;
        const POLYLINE: u64 = 2;
        const OUTERMOST: u64 = 16;
        let groups = self.entity("HATCH", "AcDbHatch", Pen::on(Layer::Fills.unless(area.outline.role)));
        groups.point(10, Point::default()).text(30, "0.0").text(210, "0.0").text(220, "0.0").text(230, "1.0");
        groups.text(2, "SOLID").integer(70, 1).integer(71, 0).integer(91, area.hole_count + 1);
        area.for_each_ring(|ring| {
            let corners = ring.curve.corners();
            let has_arcs = corners.iter().any(|vertex| vertex.bulge != 0.0);
            groups.integer(92, POLYLINE | if ring.is_hole { OUTERMOST } else { EXTERNAL });
            groups.integer(72, has_arcs.into()).integer(73, 1).integer(93, corners.len() as u64);
            for vertex in corners.iter() {
                groups.point(10, vertex.at);
                if has_arcs {
                    groups.real(42, vertex.bulge, BULGE);
                }
            }
            groups.integer(97, 0).out.check()
        })?;
        // Filled by odd parity, a predefined pattern, no seed points.
        groups.integer(75, 0).integer(76, 1).integer(98, 0);
        Ok(())
    }
}

fn put_vertex<W: Write>(groups: &mut Groups<W>, vertex: &Vertex) {
    groups.point(10, vertex.at);
    if vertex.bulge != 0.0 {
        groups.real(42, vertex.bulge, BULGE);
    }
}

fn lineweight(pen_mm: f64) -> u8 {
    let thinner =
        LINEWEIGHTS.windows(2).take_while(|pair| f64::from(pair[0]) + f64::from(pair[1]) < pen_mm * 200.0).count();
    LINEWEIGHTS[thinner]
}

impl<W: Write> Sink for Dxf<W> {
    /// R12 has line types, but cannot scale one to a stroke.
    fn accepts(&self) -> Accepts {
        if self.groups.version == Version::R2000 { Accepts::ALL } else { Accepts { text: true, ..Accepts::default() } }
    }

    fn begin(&mut self, sheet: &Sheet) -> io::Result<()> {
        self.groups.decimals = Decimals::for_pixel(sheet.pixel_size);
        self.layers = LayerNames::new(sheet.inks.first());
        self.line_types = LineTypes::of(sheet);
        self.model_space = self.groups.opening(sheet);
        self.groups.out.check()
    }

    fn ink(&mut self, ink: &Ink) -> io::Result<()> {
        self.layers = LayerNames::new(Some(ink));
        Ok(())
    }

    fn shape(&mut self, shape: Shape<'_>) -> io::Result<()> {
        match shape {
            Shape::Dot(dot) => {
                self.entity("POINT", "AcDbPoint", Pen::on(Layer::Lines)).point(10, dot.at);
            }
            Shape::Text(text) => self.text(text),
            Shape::Area(area) if self.groups.version == Version::R2000 => self.hatch(area)?,
            _ => for_each_curve(shape, |curve, pen| {
                self.curve(curve, pen);
                Ok(())
            })?,
        }
        self.groups.out.check()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.groups.out.flush().map(drop)
    }

    fn finish(&mut self) -> io::Result<()> {
        self.groups.closing();
        self.flush()
    }
}

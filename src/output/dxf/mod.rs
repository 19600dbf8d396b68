//! AutoCAD's Drawing Exchange Format, releases 2000 and 12, written in one pass.

mod frame;
mod groups;

use std::io::{self, Write};

use super::buffer::Decimals;
use super::cad::{Layer, anticlockwise, end_angles, for_each_curve};
use crate::geometry::{Arc, Area, Curve, Point, Shape, Sheet, Sink, Vertex};
use groups::{Groups, Handle};

/// The only lineweights that DXF allows besides 0, in hundredths of a millimetre.
const LINEWEIGHTS: [u8; 23] =
    [5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 53, 60, 70, 80, 90, 100, 106, 120, 140, 158, 200, 211];
/// A bulge's error moves the middle of an arc by half a chord times as much: under 0.001 px on any sheet.
const BULGE: Decimals = Decimals::new(8);
/// An arc's ends follow from its centre, radius and angles, so these need more places for the ends to meet their
/// neighbours.
const MORE_PLACES_FOR_ARCS: usize = 6;
const ANGLE: Decimals = Decimals::new(12);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Version {
    /// Without lineweights, hatches and light polylines.
    R12,
    R2000,
}

pub(super) struct Dxf<W> {
    groups: Groups<W>,
    model_space: Handle,
}

impl<W: Write> Dxf<W> {
    pub(super) fn new(out: W, version: Version) -> Self {
        Self { groups: Groups::new(out, version), model_space: 0 }
    }

    fn entity(&mut self, kind: &str, class: &str, layer: Layer, pen_mm: Option<f64>) -> &mut Groups<W> {
        self.groups.object(kind, self.model_space);
        self.groups.subclass("AcDbEntity").text(8, layer.name());
        if let (Some(pen_mm), Version::R2000) = (pen_mm, self.groups.version) {
            self.groups.integer(370, lineweight(pen_mm).into());
        }
        self.groups.subclass(class)
    }

    fn curve(&mut self, curve: &Curve, layer: Layer, pen_mm: Option<f64>) {
        let decimals: Decimals = self.groups.decimals;
        match *curve {
            Curve::Line { start, end } => {
                self.entity("LINE", "AcDbLine", layer, pen_mm).point(10, start).point(11, end);
            }
            Curve::Circle { centre, radius } => {
                self.entity("CIRCLE", "AcDbCircle", layer, pen_mm).point(10, centre).real(40, radius, decimals);
            }
            Curve::Arc(arc) => {
                // Through the ends as its neighbours print them.
                let [start, end] =
                    [arc.start, arc.end].map(|at| Point::new(decimals.round(at.x), decimals.round(at.y)));
                let arc: Arc = anticlockwise(Arc { start, end, ..arc });
                let (centre, [from, to], fine) = (arc.centre(), end_angles(arc), decimals.more(MORE_PLACES_FOR_ARCS));
                let groups = self.entity("ARC", "AcDbCircle", layer, pen_mm);
                groups.real(10, centre.x, fine).real(20, centre.y, fine).real(40, arc.radius(), fine);
                groups.subclass("AcDbArc").real(50, from, ANGLE).real(51, to, ANGLE);
            }
            Curve::Polyline { ref vertices, closed } if self.groups.version == Version::R12 => {
                let groups = self.entity("POLYLINE", "", layer, None);
                groups.integer(66, 1).point(10, Point::default()).text(30, "0.0").integer(70, closed.into());
                for vertex in vertices {
                    put_vertex(self.entity("VERTEX", "", layer, None), vertex);
                }
                self.entity("SEQEND", "", layer, None);
            }
            Curve::Polyline { ref vertices, closed } => {
                let groups = self.entity("LWPOLYLINE", "AcDbPolyline", layer, pen_mm);
                groups.integer(90, vertices.len() as u64).integer(70, closed.into());
                vertices.iter().for_each(|vertex| put_vertex(groups, vertex));
            }
        }
    }

    fn hatch(&mut self, area: &Area<'_>) -> io::Result<()> {
        const EXTERNAL: u64 = 1;
        const POLYLINE: u64 = 2;
        const OUTERMOST: u64 = 16;
        let groups = self.entity("HATCH", "AcDbHatch", Layer::Fills.unless(area.outline.role), None);
        groups.point(10, Point::default()).text(30, "0.0").text(210, "0.0").text(220, "0.0").text(230, "1.0");
        groups.text(2, "SOLID").integer(70, 1).integer(71, 0).integer(91, area.hole_count + 1);
        area.for_each_ring(|ring| {
            let corners = ring.curve.corners();
            let has_arcs: bool = corners.iter().any(|vertex| vertex.bulge != 0.0);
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
    let thinner: usize =
        LINEWEIGHTS.windows(2).take_while(|pair| f64::from(pair[0]) + f64::from(pair[1]) < pen_mm * 200.0).count();
    LINEWEIGHTS[thinner]
}

impl<W: Write> Sink for Dxf<W> {
    fn begin(&mut self, sheet: &Sheet) -> io::Result<()> {
        self.groups.decimals = Decimals::for_pixel(sheet.pixel_size);
        self.model_space = self.groups.opening(sheet);
        self.groups.out.check()
    }

    fn shape(&mut self, shape: Shape<'_>) -> io::Result<()> {
        match shape {
            Shape::Dot(dot) => {
                self.entity("POINT", "AcDbPoint", Layer::Lines, None).point(10, dot.at);
            }
            Shape::Area(area) if self.groups.version == Version::R2000 => self.hatch(area)?,
            _ => for_each_curve(shape, |curve, layer, pen_mm| {
                self.curve(curve, layer, pen_mm);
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

//! AutoCAD's binary drawing interchange format, in its floating-point mode.

use std::io::{self, Write};

use super::buffer::Buffer;
use super::cad::{Layer, LayerNames, anticlockwise, end_angles, for_each_curve};
use crate::geometry::{Curve, Ink, Shape, Sheet, Sink};

const SIGNATURE: &[u8] = b"AutoCAD DXB 1.0\r\n\x1a\0";
const END: u8 = 0;
const POINT: u8 = 2;
const CIRCLE: u8 = 3;
const ARC: u8 = 8;
const END_OF_POLYLINE: u8 = 17;
const POLYLINE: u8 = 19;
const VERTEX: u8 = 20;
const LAYER: u8 = 129;
const BULGE: u8 = 133;
const NUMBER_MODE: u8 = 135;

pub(super) struct Dxb<W> {
    out: Buffer<W>,
    layer: Option<Layer>,
    names: LayerNames,
}

impl<W: Write> Dxb<W> {
    pub(super) fn new(out: W) -> Self {
        Self { out: Buffer::new(out), layer: None, names: LayerNames::new(None) }
    }

    fn record(&mut self, kind: u8, numbers: &[f64]) {
        self.out.raw(&[kind]);
        numbers.iter().for_each(|number| _ = self.out.raw(&number.to_le_bytes()));
    }

    fn enter(&mut self, layer: Layer) {
        if self.layer.replace(layer) != Some(layer) {
            self.out.raw(&[LAYER]).text(self.names.get(layer)).raw(&[0]);
        }
    }

    fn curve(&mut self, curve: &Curve) {
        match *curve {
            Curve::Circle { centre, radius } => self.record(CIRCLE, &[centre.x, centre.y, radius]),
            Curve::Arc(arc) => {
                let (centre, [from, to]) = (arc.centre(), end_angles(anticlockwise(arc)));
                self.record(ARC, &[centre.x, centre.y, arc.radius(), from, to]);
            }
            // A line too: readers differ on whether its own record has four numbers or six.
            _ => {
                self.out.raw(&[POLYLINE, curve.is_closed().into(), 0]);
                for vertex in curve.corners().iter() {
                    self.record(VERTEX, &[vertex.at.x, vertex.at.y]);
                    if vertex.bulge != 0.0 {
                        self.record(BULGE, &[vertex.bulge]);
                    }
                }
                self.record(END_OF_POLYLINE, &[]);
            }
        }
    }
}

impl<W: Write> Sink for Dxb<W> {
    fn begin(&mut self, _: &Sheet) -> io::Result<()> {
        self.out.raw(SIGNATURE).raw(&[NUMBER_MODE, 1, 0]).check()
    }

    fn ink(&mut self, ink: &Ink) -> io::Result<()> {
        (self.layer, self.names) = (None, LayerNames::new(Some(ink)));
        Ok(())
    }

    fn shape(&mut self, shape: Shape<'_>) -> io::Result<()> {
        if let Shape::Dot(dot) = shape {
            self.enter(Layer::Lines);
            self.record(POINT, &[dot.at.x, dot.at.y]);
        }
        for_each_curve(shape, |curve, pen| {
            self.enter(pen.layer);
            self.curve(curve);
            Ok(())
        })?;
        self.out.check()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().map(drop)
    }

    fn finish(&mut self) -> io::Result<()> {
        self.record(END, &[]);
        self.flush()
    }
}

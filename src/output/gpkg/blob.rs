//! A geometry as GeoPackage stores it: a short header, then well-known binary.

use std::io::{self, Write};

use crate::geometry::{Bounds, Curve, Point};
use crate::output::features::Geometry;

const LITTLE_ENDIAN: u8 = 1;

#[derive(Debug, Default)]
pub(super) struct Encoder {
    pub(super) system: i32,
    pub(super) flatness: f64,
    points: Vec<Point>,
}

impl Encoder {
    /// Returns the bounds of what it wrote.
    pub(super) fn write(&mut self, geometry: Geometry<'_>, out: &mut impl Write) -> io::Result<Bounds> {
        let kind: u8 = match geometry {
            Geometry::Point(_) => 1,
            Geometry::Line(_) => 2,
            Geometry::Polygon(_) => 3,
        };
        out.write_all(&[b'G', b'P', 0, LITTLE_ENDIAN])?;
        out.write_all(&self.system.to_le_bytes())?;
        out.write_all(&[LITTLE_ENDIAN, kind, 0, 0, 0])?;
        match geometry {
            Geometry::Point(at) => write_points(&[at], out),
            Geometry::Line(curve) => self.write_path(curve, out),
            Geometry::Polygon(area) => {
                let mut bounds: Bounds = Bounds::EMPTY;
                out.write_all(&(area.hole_count as u32 + 1).to_le_bytes())?;
                area.for_each_ring(|ring| self.write_path(&ring.curve, out).map(|own| bounds = bounds.union(own)))?;
                Ok(bounds)
            }
        }
    }

    fn write_path(&mut self, curve: &Curve, out: &mut impl Write) -> io::Result<Bounds> {
        self.points.clear();
        curve.flatten(self.flatness, |at| self.points.push(at));
        out.write_all(&(self.points.len() as u32).to_le_bytes())?;
        write_points(&self.points, out)
    }
}

fn write_points(points: &[Point], out: &mut impl Write) -> io::Result<Bounds> {
    points.iter().flat_map(|at| [at.x, at.y]).try_for_each(|number| out.write_all(&number.to_le_bytes()))?;
    Ok(Bounds::around(points.iter().copied()))
}

/// Keeps the bytes of a small geometry, and only counts those of a large one.
#[derive(Debug, Default)]
pub(super) struct Measured {
    bytes: Vec<u8>,
    pub(super) length: usize,
}

impl Measured {
    const MOST_KEPT: usize = 256 << 10;

    pub(super) fn clear(&mut self) {
        self.bytes.clear();
        self.length = 0;
    }

    pub(super) fn whole(&self) -> Option<&[u8]> {
        (self.length == self.bytes.len()).then_some(&self.bytes)
    }
}

impl Write for Measured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.length += bytes.len();
        if self.length <= Self::MOST_KEPT {
            self.bytes.extend_from_slice(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

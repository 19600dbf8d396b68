//! From pixels to the coordinates of the result.

use super::{PlaceOptions, Raster};
use crate::error::{Error, Result};
use crate::geometry::polygon::sides;
use crate::geometry::{
    Affine, Arc, Bounds, Curve, Ellipse, FLATNESS_PX, Georef, MM_PER_INCH, PagePlace, Pixels, Point, Px, Ring, Role,
    Sheet, Units, Vector, Vertex, Warp,
};
use crate::warnings::Warnings;

/// The sides of a pixel, in any unit, between which coordinates still print and square without harm.
const PIXEL_SIZES: std::ops::Range<f64> = 1e-12..1e12;
/// The furthest that the sheet may lie from the origin, in pixels: an `f64` then still holds a thousandth of one.
const FURTHEST_PX: f64 = 1e12;

/// A page that stretches its scan by no more than this has only rounded its size, and circles stay circles.
const ROUNDING_PX: f64 = 2.0;

/// Enough for a parcel with a few enclaves. Each may grow to the longest curve.
const SPARE_BUFFERS: usize = 4;

/// Works out where the sheet lies.
pub(super) fn sheet(
    name: &str,
    raster: &Raster,
    georef: Option<Georef>,
    options: &PlaceOptions,
    warnings: &Warnings,
) -> Result<Sheet> {
    if !(options.scale.is_finite() && options.scale > 0.0) {
        return Err(Error::usage(format!("the scale 1:{} is not a positive number", options.scale)));
    }
    let pixel_mm = MM_PER_INCH / raster.dpi;
    let mut warp = None;
    let page: Option<Bounds>;
    let (from_pixels, units, crs, georeferencing) = match georef {
        Some(Georef { transform, warp: bent, crs, source, .. }) => {
            if options.scale != 1.0 || options.units != Units::Mm {
                warnings.add("the scan is georeferenced, so --units and --scale have no effect; see --no-georef");
            }
            let [x, y] = raster.stretch.map(f64::recip);
            let to_stored = Affine::scaling(x, y, Px::default());
            warp = bent.map(|bent| std::sync::Arc::new(Warp { to_unit: to_stored.then(&bent.to_unit), ..bent }));
            page = warp.as_ref().map(|warp| warped_extent(raster, warp));
            (to_stored.then(&transform), None, crs, Some(source))
        }
        None => {
            let pixel = match options.units {
                Units::Mm => pixel_mm,
                Units::In => raster.dpi.recip(),
                Units::Px => 1.0,
            };
            let (transform, bounds) = on_paper(raster, pixel * options.scale, options.deskew);
            page = Some(bounds);
            (transform, Some(options.units), None, None)
        }
    };
    let pixel_size = from_pixels.scale();
    if !PIXEL_SIZES.contains(&pixel_size) || from_pixels.origin.distance(Point::default()) > FURTHEST_PX * pixel_size {
        let Point { x, y, .. } = from_pixels.origin;
        return Err(Error::limit(format!(
            "pixels of size {pixel_size:e} at ({x:e}, {y:e}) are out of range; check the dpi, scale and georeferencing"
        )));
    }
    let (pixels_to_paper, paper) = on_paper(raster, pixel_mm, options.deskew);
    Ok(Sheet {
        name: name.to_owned(),
        bounds: page.unwrap_or_else(|| extent(raster, &from_pixels)),
        units,
        paper_mm: [paper.width(), paper.height()],
        pixel_size,
        crs,
        georeferencing,
        skew_degrees: None,
        inks: Vec::new(),
        has_text: options.has_text,
        warp,
        is_plain: options.plain,
        from_pixels,
        pixels_to_paper,
    })
}

/// Turns the result about the sheet's middle, so that what runs at `turn` radians on the scan is level.
pub(super) fn turn_back(sheet: &mut Sheet, raster: &Raster, turn: f64) {
    let (middle, x_axis) = (Vector::new(raster.width.into(), raster.height.into()) * 0.5, Vector::from_angle(-turn));
    let origin = Px::default() + (middle - x_axis * middle.x - x_axis.perpendicular() * middle.y);
    sheet.skew_degrees = Some(if sheet.from_pixels.mirrors() { -turn } else { turn }.to_degrees());
    sheet.from_pixels = Affine::new(x_axis, x_axis.perpendicular(), origin).then(&sheet.from_pixels);
}

/// The way from pixels of this size to the page, and the page. A sheet that is to be deskewed is not turned twice.
fn on_paper(raster: &Raster, pixel: f64, deskew: bool) -> (Affine, Bounds) {
    let level = upright(raster, pixel);
    let Some(PagePlace { to_paper, size_mm }) = raster.place else { return (level, extent(raster, &level)) };
    let [across, down] = raster.stretch.map(f64::recip);
    let stated: Affine = Affine::scaling(across, down, Px::default()).then(&to_paper);
    let factor = pixel / stated.scale();
    let (mut x_axis, mut y_axis) = (stated.x_axis * factor, stated.y_axis * factor);
    if deskew {
        (x_axis, y_axis) = (level.x_axis, level.y_axis);
    } else if stated.distortion() * f64::from(raster.width.max(raster.height)) <= ROUNDING_PX {
        let turn = if stated.mirrors() { -1.0 } else { 1.0 };
        x_axis = (x_axis - y_axis.perpendicular() * turn).unit() * pixel;
        y_axis = x_axis.perpendicular() * turn;
    }
    let middle = Px::new(f64::from(raster.width) / 2.0, f64::from(raster.height) / 2.0);
    let Point { x, y, .. } = stated.apply(middle);
    let origin = Point::new(x * factor, y * factor) + -(x_axis * middle.x + y_axis * middle.y);
    let corner = Point::new(size_mm[0] * factor, size_mm[1] * factor);
    (Affine::new(x_axis, y_axis, origin), Bounds::around([Point::default(), corner]))
}

/// Turns the sheet upright, with y up and its bottom-left corner at the origin.
fn upright(raster: &Raster, pixel: f64) -> Affine {
    let right = Vector::new(if raster.orientation.mirror_x { -pixel } else { pixel }, 0.0);
    let down = Vector::new(0.0, if raster.orientation.mirror_y { pixel } else { -pixel });
    let (x_axis, y_axis) = if raster.orientation.transpose { (down, right) } else { (right, down) };
    let corner: Point = extent(raster, &Affine::new(x_axis, y_axis, Point::default())).min;
    Affine::new(x_axis, y_axis, Point::new(0.0 - corner.x, 0.0 - corner.y))
}

fn extent(raster: &Raster, transform: &Affine) -> Bounds {
    let (width, height) = (f64::from(raster.width), f64::from(raster.height));
    Bounds::around(
        [(0.0, 0.0), (width, 0.0), (0.0, height), (width, height)].map(|(x, y)| transform.apply(Px::new(x, y))),
    )
}

fn warped_extent(raster: &Raster, warp: &Warp) -> Bounds {
    const STEPS: u32 = 32;
    let (width, height) = (f64::from(raster.width), f64::from(raster.height));
    let shares = (0..=STEPS).map(|step| f64::from(step) / f64::from(STEPS));
    let edge = shares.flat_map(|share| [(share, 0.0), (share, 1.0), (0.0, share), (1.0, share)]);
    Bounds::around(edge.map(|(x, y)| warp.apply(Px::new(x * width, y * height))))
}

/// Transforms curves, in buffers that are handed back after use.
#[derive(Debug)]
pub(super) struct Frame {
    transform: Affine,
    warp: Option<std::sync::Arc<Warp>>,
    /// False where circles become ellipses, so that arcs must be flattened.
    keeps_arcs: bool,
    flatness: f64,
    spare: Vec<Vec<Vertex>>,
    rings: u64,
}

impl Frame {
    pub(super) fn new(sheet: &Sheet, raster: &Raster) -> Self {
        let (transform, warp) = (sheet.from_pixels, sheet.warp.clone());
        let flatness = if raster.tolerance > 0.0 { FLATNESS_PX.min(raster.tolerance) } else { FLATNESS_PX };
        let keeps_arcs =
            warp.is_none() && transform.distortion() * f64::from(raster.width.max(raster.height)) <= flatness;
        Self { transform, warp, keeps_arcs, flatness, spare: Vec::new(), rings: 0 }
    }

    pub(super) fn point(&self, point: Px) -> Point {
        self.warp.as_ref().map_or_else(|| self.transform.apply(point), |warp| warp.apply(point))
    }

    /// Adds the vertices that a warp bends a side into, without its ends. They are the same in either direction, so
    /// neighbouring parcels share them.
    fn bend(&self, from: Px, to: Px, vertices: &mut Vec<Vertex>) {
        /// In px: less than what two lines of a map keep between them.
        const SAG: f64 = 0.05;
        if self.warp.is_none() || from.is_within(2.0, to) {
            return;
        }
        let halfway = |one: Px, other: Px| Px::new(one.x.midpoint(other.x), one.y.midpoint(other.y));
        let (middle, [start, end]) =
            (halfway(from, to), if (from.x, from.y) < (to.x, to.y) { [from, to] } else { [to, from] });
        let (start, end, sag) = (self.point(start), self.point(end), SAG * self.transform.scale());
        if [halfway(from, middle), middle, halfway(middle, to)]
            .iter()
            .any(|&at| self.point(at).distance_to_segment(start, end) > sag)
        {
            self.bend(from, middle, vertices);
            vertices.push(Vertex::straight(self.point(middle)));
            self.bend(middle, to, vertices);
        }
    }

    pub(super) fn curve(&mut self, curve: &Curve<Pixels>) -> Curve {
        let turn = if self.transform.mirrors() { -1.0 } else { 1.0 };
        match *curve {
            Curve::Line { start, end } if self.warp.is_none() => {
                Curve::Line { start: self.point(start), end: self.point(end) }
            }
            Curve::Arc(Arc { start, end, bulge }) if self.keeps_arcs => {
                Curve::Arc(Arc { start: self.point(start), end: self.point(end), bulge: bulge * turn })
            }
            Curve::Circle { centre, radius } if self.keeps_arcs => {
                Curve::Circle { centre: self.point(centre), radius: radius * self.transform.scale() }
            }
            Curve::Ellipse(Ellipse { centre, major, minor, start, sweep }) if self.keeps_arcs => {
                let [centre, major, minor] = [centre, major, centre.lerp(minor, turn)].map(|at| self.point(at));
                Curve::Ellipse(Ellipse {
                    centre,
                    major,
                    minor,
                    start: start * turn,
                    sweep: if curve.is_closed() { sweep } else { sweep * turn },
                })
            }
            Curve::Spline { ref control } if self.warp.is_none() => {
                Curve::Spline { control: control.iter().map(|&at| self.point(at)).collect() }
            }
            _ => {
                let mut vertices: Vec<Vertex> = self.spare.pop().unwrap_or_default();
                if self.keeps_arcs {
                    let place =
                        |vertex: &Vertex<Pixels>| Vertex { at: self.point(vertex.at), bulge: vertex.bulge * turn };
                    vertices.extend(curve.corners().iter().map(place));
                } else {
                    let mut last: Option<Px> = None;
                    curve.flatten(self.flatness, |point| {
                        last.replace(point).into_iter().for_each(|last| self.bend(last, point, &mut vertices));
                        vertices.push(Vertex::straight(self.point(point)));
                    });
                    if curve.is_closed() {
                        vertices.pop();
                    }
                }
                match (curve, &vertices[..]) {
                    (Curve::Line { .. }, [start, end]) => Curve::Line { start: start.at, end: end.at },
                    _ => Curve::Polyline { vertices, closed: curve.is_closed() },
                }
            }
        }
    }

    /// Places and measures a closed curve, turns it the right way round, and gives it the next id.
    pub(super) fn ring(&mut self, curve: &Curve<Pixels>, is_hole: bool) -> Ring {
        let curve = self.curve(curve);
        self.measure(curve, is_hole)
    }

    /// The same for a ring of straight sides.
    pub(super) fn polygon(&mut self, corners: &[Px], is_hole: bool) -> Ring {
        let mut vertices: Vec<Vertex> = self.spare.pop().unwrap_or_default();
        for (at, next) in sides(corners) {
            vertices.push(Vertex::straight(self.point(at)));
            self.bend(at, next, &mut vertices);
        }
        self.measure(Curve::Polyline { vertices, closed: true }, is_hole)
    }

    fn measure(&mut self, mut curve: Curve, is_hole: bool) -> Ring {
        let area = curve.signed_area();
        if let Curve::Polyline { vertices, .. } = &mut curve
            && (area < 0.0) != is_hole
        {
            reverse_ring(vertices);
        }
        self.rings += 1;
        Ring {
            id: self.rings,
            is_hole,
            area: area.abs(),
            perimeter: curve.length(),
            bounds: curve.bounds(),
            curve,
            role: Role::Drawing,
        }
    }

    pub(super) fn recycle(&mut self, curve: Curve) {
        if let Curve::Polyline { mut vertices, .. } = curve
            && self.spare.len() < SPARE_BUFFERS
        {
            vertices.clear();
            self.spare.push(vertices);
        }
    }
}

fn reverse_ring(vertices: &mut [Vertex]) {
    vertices.reverse();
    // Each bulge moves to the vertex at the other end of its segment.
    let mut bulge = vertices.first().map_or(0.0, |first| first.bulge);
    for vertex in vertices.iter_mut().rev() {
        bulge = std::mem::replace(&mut vertex.bulge, -bulge);
    }
}

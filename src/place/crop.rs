//! The part of the sheet that is to be traced, from the user's terms into pixels.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde_json::Value;

use super::Raster;
use crate::error::{Error, Result};
use crate::geometry::polygon::{sides, swept};
use crate::geometry::{Length, MM_PER_INCH, Point, Px, Sheet};

/// A file with more bytes than this is no outline of a sheet.
const LARGEST_FILE: u64 = 4 << 20;
/// On a warped sheet, each side of a polygon is followed in this many steps.
const WARPED_STEPS: u32 = 16;

/// The part of the sheet to trace. What is left keeps its place.
///
/// Parses from `LEFT,TOP,WIDTH,HEIGHT`, in px unless the last has the unit `mm`, or else names a file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Crop {
    /// Left, top, width and height, from the top-left corner of the upright sheet.
    Rectangle([Length; 4]),
    /// The polygons in a GeoJSON file, in the coordinates of the result.
    Polygons(PathBuf),
}

impl FromStr for Crop {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let unit = if text.trim_end().to_ascii_lowercase().ends_with("mm") { "mm" } else { "px" };
        let length = |part: &str| format!("{part}{unit}").parse().or_else(|_| part.parse()).ok();
        let sides: Option<Vec<Length>> = text.split(',').map(length).collect();
        match sides.and_then(|sides| sides.try_into().ok()) {
            Some(sides) => Ok(Self::Rectangle(sides)),
            None if text.chars().all(|it| "0123456789,.- mpx".contains(it)) => {
                Err(Error::usage("a crop is LEFT,TOP,WIDTH,HEIGHT, as in 10,10,200,150mm, or a GeoJSON file"))
            }
            None => Ok(Self::Polygons(text.into())),
        }
    }
}

/// The rings round what is traced, within the sheet. Outlines turn from x towards y, and holes the other way.
pub(crate) fn kept_rings(crop: Option<&Crop>, sheet: &Sheet, raster: &Raster) -> Result<Vec<Vec<Px>>> {
    let size = [raster.width, raster.height].map(f64::from);
    let corners = |[left, top, right, bottom]: [f64; 4]| [(left, top), (right, top), (right, bottom), (left, bottom)];
    let rings: Vec<(bool, Vec<Px>)> = match crop {
        None => vec![(false, corners([0.0, 0.0, size[0], size[1]]).map(|(x, y)| Px::new(x, y)).into())],
        Some(Crop::Rectangle(sides)) => {
            let [left, top, width, height] = sides.map(|side| side.pixels(raster.dpi) * MM_PER_INCH / raster.dpi);
            let on_scan =
                |(x, y): (f64, f64)| sheet.pixels_to_paper.inverse().apply(Point::new(x, sheet.paper_mm[1] - y));
            vec![(false, corners([left, top, left + width, top + height]).map(on_scan).into())]
        }
        Some(Crop::Polygons(path)) => {
            let (to_pixels, steps) = (sheet.to_pixels(), if sheet.warp.is_some() { WARPED_STEPS } else { 1 });
            let along = |(from, to): (Point, Point)| {
                (0..steps).map(move |step| from.lerp(to, f64::from(step) / f64::from(steps)))
            };
            let rings = read(path).map_err(|error| Error::usage(format!("--crop {}: {error}", path.display())))?;
            rings
                .iter()
                .map(|(is_hole, ring)| (*is_hole, sides(ring).flat_map(along).map(&to_pixels).collect()))
                .collect()
        }
    };
    let (mut kept, mut area) = (Vec::new(), 0.0);
    for (is_hole, ring) in rings {
        let mut ring = clipped(ring, size);
        let turned = swept(sides(&ring)) / 2.0;
        if (turned < 0.0) != is_hole {
            ring.reverse();
        }
        area += if is_hole { -turned.abs() } else { turned.abs() };
        kept.extend(turned.is_normal().then_some(ring));
    }
    if area < 1.0 || area.is_nan() {
        let (min, max, [width, height]) = (sheet.bounds.min, sheet.bounds.max, size);
        return Err(Error::usage(format!(
            "--crop leaves nothing of the sheet, which is {width} x {height} px and lies from ({:.3}, {:.3}) to ({:.3}, {:.3})",
            min.x, min.y, max.x, max.y
        )));
    }
    Ok(kept)
}

/// Sutherland and Hodgman's clipping, against each edge of the sheet in turn.
fn clipped(mut ring: Vec<Px>, [width, height]: [f64; 2]) -> Vec<Px> {
    for edge in 0..4 {
        let depth = |at: Px| [at.x, at.y, width - at.x, height - at.y][edge];
        let kept = sides(&ring).flat_map(|(from, to)| {
            let crossing = || from.lerp(to, depth(from) / (depth(from) - depth(to)));
            [(depth(from) >= 0.0).then_some(from), ((depth(from) < 0.0) != (depth(to) < 0.0)).then(crossing)]
        });
        ring = kept.flatten().collect();
    }
    ring.into_iter().map(|at| Px::new(at.x.clamp(0.0, width), at.y.clamp(0.0, height))).collect()
}

/// Each ring, after whether it is a hole.
fn read(path: &Path) -> Result<Vec<(bool, Vec<Point>)>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(Error::limit(format!("the file has more than {} MB; simplify its polygons", LARGEST_FILE >> 20)));
    }
    let json = serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes));
    let mut rings = Vec::new();
    gather(&json.map_err(|error| Error::bad_file(format!("this is no GeoJSON: {error}")))?, &mut rings)
        .ok_or_else(|| Error::bad_file("a polygon's coordinates are not rings of pairs of numbers"))?;
    if rings.is_empty() { Err(Error::bad_file("the file has no polygon")) } else { Ok(rings) }
}

fn gather(object: &Value, rings: &mut Vec<(bool, Vec<Point>)>) -> Option<()> {
    let polygons: &[Value] = match object["type"].as_str().unwrap_or_default() {
        "FeatureCollection" => return object["features"].as_array()?.iter().try_for_each(|it| gather(it, rings)),
        "GeometryCollection" => return object["geometries"].as_array()?.iter().try_for_each(|it| gather(it, rings)),
        "Feature" => return gather(&object["geometry"], rings),
        "MultiPolygon" => object["coordinates"].as_array()?,
        "Polygon" => std::slice::from_ref(&object["coordinates"]),
        _ => &[],
    };
    for polygon in polygons {
        for (index, ring) in polygon.as_array()?.iter().enumerate() {
            let points = ring.as_array()?.iter().map(|at| Some(Point::new(at[0].as_f64()?, at[1].as_f64()?)));
            rings.push((index > 0, points.collect::<Option<_>>()?));
        }
    }
    Some(())
}

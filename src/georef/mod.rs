//! A scan's tags and sidecars in, its place on the map out. It holds the control points, and no pixels.

mod auxiliary;
mod bending;
mod control;
mod geotiff;
mod keys;
mod numbers;
mod sidecar;
#[cfg(test)]
mod tests;
mod text;
mod wkt;
mod world;

use std::path::Path;

use crate::error::{Error, Result};
use crate::geometry::{Affine, Crs, GeoTags, Georef, Georeferencing, Point, Px, Transform};
use crate::warnings::Warnings;
use auxiliary::Auxiliary;
use geotiff::Placing;
use keys::Keys;

/// Sidecars in which other programs keep georeferencing.
const FOREIGN: [&str; 3] = ["aux", "tab", "points"];
/// A control point further than this from where the others put it, in px, is likely mistyped.
const SUSPECT_RESIDUAL: f64 = 10.0;
/// Control points lie on the scan, or beyond its edge by no more than this share of its size.
const MARGIN: f64 = 0.5;

/// What is known of the scan that is to be placed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) tags: &'a GeoTags,
    pub(crate) path: Option<&'a Path>,
    /// In pixels as stored.
    pub(crate) size: [u32; 2],
    pub(crate) dpi: Option<[f64; 2]>,
    /// How its control points are to be fitted.
    pub(crate) transform: Transform,
}

/// The georeferencing that `choice` leads to, if any. `crs` overrides the system that it names.
pub(crate) fn find(
    scan: Subject<'_>,
    choice: &Georeferencing,
    crs: Option<&Crs>,
    warnings: &Warnings,
) -> Result<Option<Georef>> {
    let (found, sidecar) = match choice {
        Georeferencing::Off => return Ok(None),
        Georeferencing::WorldFile(path) => (Some(from_world_file(path)?), Some(path.as_path())),
        Georeferencing::ControlPoints(path) => (Some(scan.by_control_points(path, warnings)?), Some(path.as_path())),
        Georeferencing::Auto => (scan.discover(warnings)?, None),
    };
    if scan.transform != Transform::Affine && found.as_ref().is_none_or(|georef| !georef.is_fitted) {
        warnings.add("--transform has no effect, since the scan has no control points; give them with --gcp");
    }
    let Some(mut georef) = found else {
        if crs.is_some() {
            warnings.add("--crs has no effect, since the scan has no georeferencing; give --world or --gcp");
        }
        return Ok(None);
    };
    let beside = |path: Option<&Path>| {
        let read = sidecar::projection(&sidecar::beside(path?, "prj")?);
        read.inspect_err(|error| warnings.add(format!("{error}; name the system with --crs"))).ok()
    };
    // Control points may well be in another system than the one that the scan had.
    let keeps_system = !matches!(choice, Georeferencing::ControlPoints(_));
    let own = || scan.own_system().filter(|_| keeps_system);
    georef.crs = crs.cloned().or(georef.crs).or_else(|| beside(sidecar)).or_else(own).or_else(|| beside(scan.path));
    match &mut georef.crs {
        Some(Crs { epsg: Some(code), wkt: wkt @ None }) => *wkt = wkt::definition(*code),
        Some(crs) if crs.wkt_2().is_some() => crs.wkt = crs.epsg.and_then(wkt::definition).or(crs.wkt.take()),
        None if keeps_system && Keys(scan.tags).names_system() => {
            warnings.add("the GeoTIFF's reference system is of a kind that is not read, so the result names none; set one with --crs");
        }
        _ => {}
    }
    Ok(Some(georef))
}

/// The value that the `.aux.xml` beside a scan declares to be no data.
pub(crate) fn no_data(scan: &Path) -> Option<f64> {
    text::read(&sidecar::auxiliary(scan)?, auxiliary::parse).ok()?.no_data
}

impl Subject<'_> {
    /// In GDAL's order: the `.aux.xml`, the file's own tags, a world file.
    fn discover(self, warnings: &Warnings) -> Result<Option<Georef>> {
        let ignorable = |what: &str, error: Error| Error::bad_file(format!("{what}: {error}; --no-georef ignores it"));
        let path = self.path.and_then(sidecar::auxiliary);
        let name = path.as_ref().map(|path| path.display().to_string()).unwrap_or_default();
        let auxiliary = path.map_or(Ok(Auxiliary::default()), |path| text::read(&path, auxiliary::parse));
        let auxiliary = auxiliary.unwrap_or_else(|error| {
            warnings.add(format!("{error}; any georeferencing in it is not read"));
            Auxiliary::default()
        });
        if auxiliary.has_unread_transform {
            warnings.add(format!("ArcGIS's transform in {name} has no control points, and is not read"));
        }
        let placing = match auxiliary.placing {
            None if !auxiliary.links.is_empty() => {
                let shown_at = self.stated(&Warnings::silent())?;
                Some(Placing::TiePoints(
                    self.arcgis_points(&auxiliary.links, shown_at).map_err(|error| ignorable(&name, error))?,
                ))
            }
            placing => placing,
        };
        let found = match placing {
            Some(placing) => Some(
                self.placed(placing, &name, &format!("control points in {name}"), warnings)
                    .map_err(|error| ignorable(&name, error))?,
            ),
            None => self.stated(warnings)?,
        };
        if found.is_none() {
            let foreign = self.path.and_then(|scan| FOREIGN.iter().find_map(|ending| sidecar::beside(scan, ending)));
            let inside = self.tags.unread.or((!self.tags.key_directory.is_empty()).then_some("the GeoTIFF tags"));
            if let Some(unread) = foreign.map(|path| path.display().to_string()).or(inside.map(str::to_owned)) {
                warnings.add(format!("any georeferencing in {unread} is not read, so the result is measured on the paper; give --world or --gcp"));
            }
        }
        Ok(found)
    }

    /// By the tags or a world file.
    fn stated(self, warnings: &Warnings) -> Result<Option<Georef>> {
        let world_file = self.path.and_then(sidecar::world_file);
        let Some(placing) = geotiff::placing(self.tags) else {
            if let Some(tab) = world_file.as_ref().and(self.path).and_then(|scan| sidecar::beside(scan, "tab")) {
                warnings.add(format!("the world file is used; {}, which GDAL prefers, is not read", tab.display()));
            }
            return world_file.map(|path| from_world_file(&path)).transpose();
        };
        if let Some(path) = &world_file {
            warnings.add(format!("the GeoTIFF tags are used, not {}; choose that with --world", path.display()));
        }
        let georef = self.placed(placing, "GeoTIFF tags", "GeoTIFF tie points", warnings);
        georef.map(Some).map_err(|error| Error::bad_file(format!("GeoTIFF tags: {error}; --no-georef ignores them")))
    }

    fn own_system(self) -> Option<Crs> {
        let auxiliary = || text::read(&sidecar::auxiliary(self.path?)?, auxiliary::parse).ok()?.crs;
        auxiliary().or_else(|| Keys(self.tags).system())
    }

    fn holds(self, points: &[(Px, Point)]) -> bool {
        let is_near = |at: f64, size: u32| (-MARGIN..=1.0 + MARGIN).contains(&(at / f64::from(size)));
        points.iter().all(|(pixel, _)| is_near(pixel.x, self.size[0]) && is_near(pixel.y, self.size[1]))
    }

    /// Takes what was picked for map coordinates of the scan as it lay then, if that puts the points on it.
    fn picked_on_map(self, links: &[(Point, Point)], lay: &Georef) -> Option<Vec<(Px, Point)>> {
        let back = lay.transform.inverse();
        Some(links.iter().map(|&(picked, map)| (back.apply(picked), map)).collect::<Vec<_>>())
            .filter(|it| self.holds(it))
    }

    /// ArcGIS picks points where it shows the scan: on the map, in inches from the bottom left, or in pixels.
    fn arcgis_points(self, links: &[(Point, Point)], shown_at: Option<Georef>) -> Result<Vec<(Px, Point)>> {
        let in_inches = || {
            let [across, down] = self.dpi.filter(|_| links.iter().any(|(picked, _)| picked.y > 0.0))?;
            let pixel = |picked: Point| Px::new(picked.x * across, f64::from(self.size[1]) - picked.y * down);
            Some(links.iter().map(|&(picked, map)| (pixel(picked), map)).collect::<Vec<_>>())
        };
        let on_map = shown_at.and_then(|lay| self.picked_on_map(links, &lay));
        let readings = [on_map, in_inches(), Some(control::in_pixels(links))];
        readings
            .into_iter()
            .flatten()
            .find(|points| self.holds(points))
            .ok_or_else(|| Error::bad_file("ArcGIS's control points are not on the scan"))
    }

    fn by_control_points(self, path: &Path, warnings: &Warnings) -> Result<Georef> {
        text::read(path, |text| {
            let found = control::parse(text)?;
            if found.is_in_doubt {
                warnings.add(format!(
                    "the points in the numbers of {} are read as decimals, not thousands",
                    path.display()
                ));
            }
            let in_pixels = Some(control::in_pixels(&found.links)).filter(|points| self.holds(points));
            let lay =
                self.discover(&Warnings::silent()).ok().flatten().filter(|_| found.is_from_qgis || in_pixels.is_none());
            let on_map = lay.and_then(|lay| self.picked_on_map(&found.links, &lay));
            let kept_system = on_map.as_ref().and_then(|_| self.own_system());
            let points = on_map.or(in_pixels).ok_or_else(|| {
                Error::bad_file(
                    "the control points are not on the scan, in pixels or in its own map coordinates; QGIS gives those of \
                     a raster that was georeferenced already, so its tags or its world file must be there",
                )
            })?;
            let georef = self.fitted(&points, &format!("control points in {}", path.display()), warnings)?;
            Ok(Georef { crs: found.system.as_deref().map(wkt::from_wkt).or(kept_system), ..georef })
        })
    }

    fn placed(self, placing: Placing, transform_is: &str, points_are: &str, warnings: &Warnings) -> Result<Georef> {
        match placing {
            Placing::Transform(transform) => regular(transform, transform_is.to_owned()),
            Placing::TiePoints(points) => self.fitted(&points, points_are, warnings),
        }
    }

    fn fitted(self, points: &[(Px, Point)], what: &str, warnings: &Warnings) -> Result<Georef> {
        if self.transform != Transform::Affine {
            bending::check_count(self.transform, points.len())?;
        }
        let affine =
            if self.transform == Transform::Helmert { bending::helmert(points) } else { control::fit(points)? };
        let (georef, back) = (regular(affine, String::new())?, affine.inverse());
        let warp = bending::warp(self.transform, points, self.size)?;
        let lands = |pixel: Px| warp.as_ref().map_or(pixel, |warp| back.apply(warp.apply(pixel)));
        let residuals: Vec<f64> = points.iter().map(|&(pixel, map)| back.apply(map).distance(lands(pixel))).collect();
        let rms = (residuals.iter().map(|residual| residual * residual).sum::<f64>() / points.len() as f64).sqrt();
        let (worst, most) = (1usize..)
            .zip(residuals.iter().copied())
            .max_by(|one, other| one.1.total_cmp(&other.1))
            .unwrap_or_default();
        (1usize..)
            .zip(&residuals)
            .for_each(|(number, residual)| log::info!("control point {number}: residual {residual:.2} px"));
        if most > SUSPECT_RESIDUAL {
            warnings.add(format!("control point {worst} is {most:.0} px from where the fit puts it; check it"));
        }
        let method = if self.transform == Transform::Affine { String::new() } else { format!(", {}", self.transform) };
        let source = format!("{} {what}{method}, residuals {rms:.2} px RMS and at most {most:.2} px", points.len());
        Ok(Georef { warp, is_fitted: true, source, ..georef })
    }
}

fn from_world_file(path: &Path) -> Result<Georef> {
    text::read(path, |text| regular(world::parse(text)?, format!("world file {}", path.display())))
}

/// Reads the bytes as each kind of text file. Errors are fine; a panic, or a transform that cannot be used, is a fault.
#[cfg(any(test, fuzzing))]
pub fn read_any_text(bytes: &[u8]) {
    let text = text::decode(bytes);
    let transforms = <Transform as crate::choice::Choice>::ALL;
    let transform = transforms[bytes.len() % transforms.len()];
    let scan = Subject { tags: &GeoTags::default(), path: None, size: [1000; 2], dpi: None, transform };
    let points = control::parse(&text)
        .and_then(|found| scan.fitted(&control::in_pixels(&found.links), "points", &Warnings::default()));
    for georef in [world::parse(&text).and_then(|transform| regular(transform, String::new())), points].iter().flatten()
    {
        let Point { x, y, .. } = georef.transform.apply(Px::default());
        assert!(x.is_finite() && y.is_finite() && georef.transform.scale() > 0.0, "{georef:?}");
    }
    wkt::from_wkt(&text).to_string();
    wkt::in_unit(&text, "UNIT[\"foot\",0.3048]");
    let _ = auxiliary::parse(&text).map(|found| found.placing.map(|it| scan.placed(it, "", "", &Warnings::default())));
}

fn regular(transform: Affine, source: String) -> Result<Georef> {
    if !transform.is_regular() {
        return Err(Error::bad_file("this maps the sheet on to a line or a point"));
    }
    Ok(Georef { transform, warp: None, is_fitted: false, crs: None, source })
}

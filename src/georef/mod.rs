//! A scan's tags and sidecars in, its place on the map out.

mod control;
mod geotiff;
mod sidecar;
mod text;
mod world;

use std::path::Path;

use crate::error::{Error, Result};
use crate::geometry::{Affine, Crs, GeoTags, Georef, Georeferencing, Point, Px};
use crate::warnings::Warnings;
use geotiff::Placing;

/// Sidecars in which other programs keep georeferencing.
const FOREIGN: [&str; 4] = ["aux.xml", "aux", "tab", "points"];
/// A control point further than this from where the others put it, in px, is likely mistyped.
const SUSPECT_RESIDUAL: f64 = 10.0;

/// The georeferencing that `choice` leads to, if any. `crs` overrides the system that it names.
pub(crate) fn find(
    tags: &GeoTags,
    input: Option<&Path>,
    choice: &Georeferencing,
    crs: Option<&Crs>,
    warnings: &Warnings,
) -> Result<Option<Georef>> {
    let (found, sidecar): (Option<Georef>, Option<&Path>) = match choice {
        Georeferencing::Off => return Ok(None),
        Georeferencing::WorldFile(path) => (Some(from_world_file(path)?), Some(path)),
        Georeferencing::ControlPoints(path) => (Some(from_control_points(path, warnings)?), Some(path)),
        Georeferencing::Auto => (discover(tags, input, warnings)?, None),
    };
    let Some(mut georef) = found else {
        if crs.is_some() {
            warnings.add("--crs has no effect, since the scan has no georeferencing; give --world or --gcp");
        }
        return Ok(None);
    };
    georef.crs = crs.cloned().or(georef.crs).or_else(|| {
        let path = [sidecar, input].into_iter().flatten().find_map(|path| sidecar::beside(path, "prj"))?;
        sidecar::projection(&path)
            .inspect_err(|error| warnings.add(format!("{error}; name the system with --crs")))
            .ok()
    });
    if georef.crs.is_none() && sidecar.is_none() && geotiff::names_system(tags) {
        warnings.add("the GeoTIFF's reference system has no EPSG code, so the result names none; set one with --crs");
    }
    Ok(Some(georef))
}

fn discover(tags: &GeoTags, input: Option<&Path>, warnings: &Warnings) -> Result<Option<Georef>> {
    let crs: Option<Crs> = geotiff::epsg(tags).map(Crs::from_epsg);
    let world_file = input.and_then(sidecar::world_file);
    let found: Option<Georef> = match (geotiff::placing(tags), &world_file) {
        (Some(placing), _) => {
            if let Some(path) = &world_file {
                warnings.add(format!("the GeoTIFF tags are used, not {}; choose that with --world", path.display()));
            }
            let georef: Result<Georef> = match placing {
                Placing::Transform(transform) => regular(transform, "GeoTIFF tags".into()),
                Placing::TiePoints(points) => fitted(&points, "GeoTIFF tie points", warnings),
            };
            Some(georef.map_err(|error| Error::bad_file(format!("GeoTIFF tags: {error}; --no-georef ignores them")))?)
        }
        (None, Some(path)) => Some(from_world_file(path)?),
        (None, None) => None,
    };
    if found.is_none() {
        let foreign = input.and_then(|scan| FOREIGN.iter().find_map(|ending| sidecar::beside(scan, ending)));
        let unread: Option<String> = foreign.map(|path| path.display().to_string());
        if let Some(unread) = unread.or_else(|| (!tags.key_directory.is_empty()).then(|| "the GeoTIFF tags".into())) {
            warnings.add(format!("any georeferencing in {unread} is not read, so the result is measured on the paper; give --world or --gcp"));
        }
    }
    Ok(found.map(|georef| Georef { crs, ..georef }))
}

fn from_world_file(path: &Path) -> Result<Georef> {
    text::read(path, |text| regular(world::parse(text)?, format!("world file {}", path.display())))
}

fn from_control_points(path: &Path, warnings: &Warnings) -> Result<Georef> {
    text::read(path, |text| {
        let found = control::parse(text)?;
        let georef: Georef = fitted(&found.points, &format!("control points in {}", path.display()), warnings)?;
        Ok(Georef { crs: found.system.as_deref().map(sidecar::from_wkt), ..georef })
    })
}

fn fitted(points: &[(Px, Point)], what: &str, warnings: &Warnings) -> Result<Georef> {
    let (transform, residuals) = control::fit(points)?;
    let rms: f64 = (residuals.iter().map(|residual| residual * residual).sum::<f64>() / points.len() as f64).sqrt();
    let (worst, most) =
        (1usize..).zip(residuals.iter().copied()).max_by(|one, other| one.1.total_cmp(&other.1)).unwrap_or_default();
    let source: String = format!("{} {what}, residuals {rms:.2} px RMS and at most {most:.2} px", points.len());
    let georef: Georef = regular(transform, source)?;
    (1usize..)
        .zip(&residuals)
        .for_each(|(number, residual)| log::info!("control point {number}: residual {residual:.2} px"));
    if most > SUSPECT_RESIDUAL {
        warnings.add(format!("control point {worst} is {most:.0} px from where the fit puts it; check it"));
    }
    Ok(georef)
}

/// Reads the bytes as each kind of text file. Errors are fine; a panic, or a transform that cannot be used, is a fault.
#[cfg(any(test, fuzzing))]
pub fn read_any_text(bytes: &[u8]) {
    let text: String = text::decode(bytes);
    let points = control::parse(&text).and_then(|found| fitted(&found.points, "points", &Warnings::default()));
    for georef in [world::parse(&text).and_then(|transform| regular(transform, String::new())), points].iter().flatten()
    {
        let Point { x, y, .. } = georef.transform.apply(Px::default());
        assert!(x.is_finite() && y.is_finite() && georef.transform.scale() > 0.0, "{georef:?}");
    }
    sidecar::from_wkt(&text).to_string();
}

fn regular(transform: Affine, source: String) -> Result<Georef> {
    if !transform.is_regular() {
        return Err(Error::bad_file("this maps the sheet on to a line or a point"));
    }
    Ok(Georef { transform, crs: None, source })
}

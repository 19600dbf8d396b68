//! The files that lie beside a scan.

use std::path::{Path, PathBuf};

use super::{text, wkt};
use crate::error::{Error, Result};
use crate::geometry::Crs;

/// `scan.ending` or `scan.tif.ending`, with the ending in either letter case.
pub(super) fn beside(scan: &Path, ending: &str) -> Option<PathBuf> {
    let endings = [ending.to_lowercase(), ending.to_uppercase()];
    let mut paths = endings.iter().flat_map(|ending| [scan.with_extension(ending), scan.with_added_extension(ending)]);
    paths.find(|path| path != scan && path.is_file())
}

/// For `scan.tif`, `scan.tif.aux.xml`.
pub(super) fn auxiliary(scan: &Path) -> Option<PathBuf> {
    ["aux.xml", "AUX.XML"].map(|ending| scan.with_added_extension(ending)).into_iter().find(|path| path.is_file())
}

/// For `scan.tif`: `scan.tfw`, `scan.tifw` or `scan.wld`.
pub(super) fn world_file(scan: &Path) -> Option<PathBuf> {
    let extension: &str = scan.extension().and_then(|it| it.to_str()).unwrap_or_default();
    let short: String = [extension.chars().next(), extension.chars().last(), Some('w')].into_iter().flatten().collect();
    let endings: [String; 3] = [short, format!("{extension}w"), "wld".into()];
    endings
        .iter()
        .filter(|ending| ending.len() >= 3 && !ending.contains(['/', '\\']))
        .find_map(|ending| beside(scan, ending))
}

/// A `.prj` file: well-known text, or an EPSG code.
pub(super) fn projection(path: &Path) -> Result<Crs> {
    let neither = || Error::bad_file("this is neither well-known text nor an EPSG code");
    text::read(path, |text| wkt::from_text(text).ok_or_else(neither))
}

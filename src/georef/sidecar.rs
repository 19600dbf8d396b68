//! The files that lie beside a scan.

use std::path::{Path, PathBuf};

use super::text;
use crate::error::{Error, Result};
use crate::geometry::Crs;

/// `scan.ending` or `scan.tif.ending`, with the ending in either letter case.
pub(super) fn beside(scan: &Path, ending: &str) -> Option<PathBuf> {
    let endings: [String; 2] = [ending.to_lowercase(), ending.to_uppercase()];
    let mut paths = endings.iter().flat_map(|ending| [scan.with_extension(ending), scan.with_added_extension(ending)]);
    paths.find(|path| path != scan && path.is_file())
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
    text::read(path, |text| match text.trim() {
        wkt if wkt.ends_with(']') && wkt.contains("[\"") => Ok(from_wkt(wkt)),
        other => other.parse().map_err(|_| Error::bad_file("this is neither well-known text nor an EPSG code")),
    })
}

/// With its EPSG code, if the system as a whole ends in one.
pub(super) fn from_wkt(wkt: &str) -> Crs {
    let tight: String = wkt.split_whitespace().collect();
    let code = |opening: &str| tight.rsplit_once(opening)?.1.strip_suffix("]]")?.trim_matches('"').parse().ok();
    Crs { epsg: code(",AUTHORITY[\"EPSG\",").or_else(|| code(",ID[\"EPSG\",")), wkt: Some(wkt.to_owned()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_code_of_the_whole_system_counts() {
        assert_eq!(
            from_wkt(r#"PROJCS["a",UNIT["m",1,AUTHORITY["EPSG","9001"]],AUTHORITY["EPSG","25832"]]"#).epsg,
            Some(25832)
        );
        assert_eq!(from_wkt(r#"PROJCRS["a", ID["EPSG", 2056]]"#).epsg, Some(2056));
        assert_eq!(from_wkt(r#"PROJCS["a",UNIT["m",1,AUTHORITY["EPSG","9001"]]]"#).epsg, None);
    }
}

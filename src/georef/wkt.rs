//! Reference systems as well-known text: the EPSG's definitions, and the little editing that GeoTIFF calls for.

use std::ops::Range;

use crate::geometry::Crs;

/// With its EPSG code, if the system as a whole ends in one.
pub(super) fn from_wkt(wkt: &str) -> Crs {
    let tight: String = wkt.split_whitespace().collect();
    let code = |opening: &str| tight.rsplit_once(opening)?.1.strip_suffix("]]")?.trim_matches('"').parse().ok();
    Crs { epsg: code(",AUTHORITY[\"EPSG\",").or_else(|| code(",ID[\"EPSG\",")), wkt: Some(wkt.to_owned()) }
}

/// Well-known text, or an EPSG code.
pub(super) fn from_text(text: &str) -> Option<Crs> {
    match text.trim() {
        wkt if wkt.ends_with(']') && wkt.contains("[\"") => Some(from_wkt(wkt)),
        other => other.parse().ok(),
    }
}

/// Each system's code, a space and its definition.
#[cfg(feature = "epsg")]
fn registry() -> impl Iterator<Item = String> {
    use std::io::BufRead;

    const PACKED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/epsg.deflate"));
    std::io::BufReader::new(flate2::bufread::DeflateDecoder::new(PACKED)).lines().map_while(Result::ok)
}

#[cfg(not(feature = "epsg"))]
fn registry() -> impl Iterator<Item = String> {
    std::iter::empty()
}

pub(super) fn definition(code: u32) -> Option<String> {
    let opening = format!("{code} ");
    registry().find_map(|entry| entry.strip_prefix(&opening).map(str::to_owned))
}

/// The definition of a datum, an ellipsoid, a meridian or a unit, from some system that uses it.
pub(super) fn part(keyword: &str, code: u16) -> Option<String> {
    let ending = format!("AUTHORITY[\"EPSG\",\"{code}\"]]");
    registry().filter(|entry| entry.contains(&ending)).find_map(|entry| {
        nodes(&entry, keyword).map(|node| &entry[node]).find(|node| node.ends_with(&ending)).map(str::to_owned)
    })
}

/// Where each `KEYWORD[...]` is, at any depth.
pub(super) fn nodes<'a>(wkt: &'a str, keyword: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
    wkt.match_indices(keyword).filter(|(start, _)| wkt[start + keyword.len()..].starts_with('[')).filter_map(
        |(start, _)| {
            let (mut depth, mut is_quoted) = (0, false);
            let len = wkt[start..].bytes().position(|byte| {
                is_quoted ^= byte == b'"';
                depth += i32::from(!is_quoted) * (i32::from(byte == b'[') - i32::from(byte == b']'));
                byte == b']' && depth == 0
            })?;
            Some(start..start + len + 1)
        },
    )
}

/// The number after a node's name.
pub(super) fn value(node: &str) -> Option<f64> {
    node.splitn(3, '"').nth(2)?.split([',', ']']).nth(1)?.trim().parse().ok()
}

/// The same projection in another unit of length, or `None` if it is in that unit already.
pub(super) fn in_unit(projected: &str, unit: &str) -> Option<String> {
    let own = nodes(projected, "UNIT").last()?;
    let factor = value(&projected[own.clone()])? / value(unit)?;
    // The two feet differ by two millionths.
    if (factor - 1.0).abs() < 1e-9 {
        return None;
    }
    let mut head = projected[..own.start].to_owned();
    for node in nodes(projected, "PARAMETER").collect::<Vec<_>>().into_iter().rev() {
        let name = projected[node.clone()].split('"').nth(1)?;
        if name.starts_with("false_") && node.end <= own.start {
            head.replace_range(node.clone(), &format!("PARAMETER[\"{name}\",{}]", value(&projected[node])? * factor));
        }
    }
    let name_end = head.match_indices('"').nth(1)?.0;
    head.insert_str(name_end, &format!(" ({})", unit.split('"').nth(1)?));
    // The code, and any shorthand for the system, no longer apply.
    let axes: String =
        nodes(&projected[own.end..], "AXIS").map(|axis| format!(",{}", &projected[own.end..][axis])).collect();
    Some(format!("{head}{unit}{axes}]"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_code_of_the_whole_system_counts() {
        let inner = r#"PROJCS["a",UNIT["m",1,AUTHORITY["EPSG","9001"]]"#;
        assert_eq!(from_wkt(&format!(r#"{inner},AUTHORITY["EPSG","25832"]]"#)).epsg, Some(25832));
        assert_eq!(from_wkt(r#"PROJCRS["a", ID["EPSG", 2056]]"#).epsg, Some(2056));
        assert_eq!(from_wkt(&format!("{inner}]")).epsg, None);
    }

    #[test]
    fn another_unit_moves_the_false_origin_and_drops_the_code() {
        let metric = r#"PROJCS["a [b]",GEOGCS["g",UNIT["degree",0.017]],PARAMETER["scale_factor",1],PARAMETER["false_easting",100],UNIT["metre",1],AXIS["X",EAST],AUTHORITY["EPSG","1"]]"#;
        assert_eq!(
            in_unit(metric, r#"UNIT["half",0.5]"#).unwrap(),
            r#"PROJCS["a [b] (half)",GEOGCS["g",UNIT["degree",0.017]],PARAMETER["scale_factor",1],PARAMETER["false_easting",200],UNIT["half",0.5],AXIS["X",EAST]]"#
        );
        assert_eq!(in_unit(metric, r#"UNIT["m",1.0]"#), None);
    }

    #[cfg(feature = "epsg")]
    #[test]
    fn the_registry_has_systems_and_their_parts() {
        assert!(definition(25832).unwrap().starts_with("PROJCS[\"ETRS89 / UTM zone 32N\""));
        assert_eq!(value(&part("SPHEROID", 7004).unwrap()), Some(6_377_397.155));
        assert_eq!((definition(258), part("DATUM", 7004)), (None, None));
    }
}

//! Control points: QGIS's `.points` file or a plain CSV, and the affine transform that fits them.

use super::numbers;
use super::text::fields;
use crate::error::{Error, Result};
use crate::geometry::{Affine, Point, Px, Vector};

/// The names that a column may have, without case, spaces or punctuation: pixel x and y, map x and y, and the switch.
const NAMES: [&[&str]; 5] = [
    &["pixelx", "sourcex", "imagex", "px", "pixel", "col", "column"],
    &["pixely", "sourcey", "imagey", "py", "line", "row"],
    &["mapx", "easting", "east", "longitude", "lon", "x"],
    &["mapy", "northing", "north", "latitude", "lat", "y"],
    &["enable", "enabled"],
];

#[derive(Debug, Default)]
pub(super) struct ControlPoints {
    /// Each point as it was picked on the scan, and its place on the map.
    pub(super) links: Vec<(Point, Point)>,
    /// Whether QGIS wrote them. It picks in the raster's map coordinates, if the raster has any.
    pub(super) is_from_qgis: bool,
    /// Whether the points in its numbers might mark thousands.
    pub(super) is_in_doubt: bool,
    /// The well-known text that QGIS puts on the first line.
    pub(super) system: Option<String>,
}

fn header(cells: &[&str]) -> Option<[Option<usize>; 5]> {
    let plain: Vec<String> =
        cells.iter().map(|cell| cell.to_lowercase().replace(|it: char| !it.is_alphanumeric(), "")).collect();
    let columns = NAMES.map(|names| names.iter().find_map(|name| plain.iter().position(|cell| cell == name)));
    columns[..4].iter().all(Option::is_some).then_some(columns)
}

/// Whether what follows a `#` is a spreadsheet's error, as in `#N/A` and `#REF!`, rather than a remark.
fn is_error_cell(rest: &str) -> bool {
    let cell = rest.split([',', ';', '\t', '|', ' ', '"']).next().unwrap_or_default();
    cell.len() < rest.len() && (["N/A", "NV"].contains(&cell) || cell.ends_with(['!', '?']) || cell.starts_with("###"))
}

pub(super) fn parse(text: &str) -> Result<ControlPoints> {
    let (mut found, mut values, mut named_cells) = (ControlPoints::default(), Vec::new(), 0);
    let mut columns: Option<[Option<usize>; 5]> = None;
    for (index, line) in (1..).zip(text.lines()) {
        if let Some(remark) = line.trim().trim_start_matches('"').strip_prefix('#').filter(|rest| !is_error_cell(rest))
        {
            let system = remark.strip_prefix("CRS:").map(str::trim).filter(|wkt| wkt.contains('['));
            found.system = system.map(str::to_owned).or(found.system);
            continue;
        }
        let split = [';', '\t', '|', ',', ' ']
            .into_iter()
            .map(|delimiter| fields(line, delimiter))
            .find(|cells| cells.len() >= 4);
        let cells = split.unwrap_or_else(|| fields(line, ','));
        let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
        let numeric = cells.iter().filter(|cell| numbers::is_number(cell)).count();
        let wrong = |cause: &str| Err(Error::bad_file(format!("line {index}: {cause}")));
        match (header(&cells), columns) {
            (Some(named), _) => {
                (columns, named_cells) = (Some(named), cells.len());
                found.is_from_qgis = cells.starts_with(&["mapX", "mapY"]) && cells.get(4) == Some(&"enable");
            }
            // Blank, or a title.
            _ if filled == 0 || filled < 4 && numeric < 2 && columns.is_none() && values.is_empty() => {}
            (None, None) if numeric == 0 => return wrong("name the columns pixelX, pixelY, mapX and mapY"),
            (None, None) if filled != 4 => {
                return wrong(
                    "without a header, a line is pixel x, pixel y, map x and map y, with no thousands separators",
                );
            }
            (None, Some(_))
                if numeric > named_cells || cells.iter().skip(named_cells).any(|it| numbers::is_number(it)) =>
            {
                return wrong(
                    "there are more numbers than columns; take out any thousands separators or decimal commas",
                );
            }
            (None, named) => {
                let [x, y, east, north, switch] = named.unwrap_or([Some(0), Some(1), Some(2), Some(3), None]);
                let cell = |column: Option<usize>| column.and_then(|column| cells.get(column)).copied().unwrap_or("");
                if !["0", "false", "no"].iter().any(|off| cell(switch).eq_ignore_ascii_case(off)) {
                    values.extend([x, y, east, north].map(|column| (index, cell(column))));
                }
            }
        }
    }
    let link = |&[x, y, east, north]: &[f64; 4]| (Point::new(x, y), Point::new(east, north));
    found.links = numbers::parse_all(&values)?.as_chunks().0.iter().map(link).collect();
    // Who has commas between columns has points before decimals.
    found.is_in_doubt = numbers::points_are_in_doubt(&values) && !text.contains(',');
    Ok(found)
}

/// Takes what was picked for pixels. QGIS counts rows upwards from the top edge, so all of them are negative.
pub(super) fn in_pixels(links: &[(Point, Point)]) -> Vec<(Px, Point)> {
    let down = if links.iter().map(|(picked, _)| picked.y).sum::<f64>() < 0.0 { -1.0 } else { 1.0 };
    links.iter().map(|&(picked, map)| (Px::new(picked.x, picked.y * down), map)).collect()
}

/// The least-squares transform.
pub(super) fn fit(points: &[(Px, Point)]) -> Result<Affine> {
    /// Points spread less than this across their line, as a share of their spread along it, give no direction.
    const COLLINEAR: f64 = 1e-3;
    let [(mut pixel_mean, mut map_mean), _, _, ..] = *points else {
        return Err(Error::bad_file(format!(
            "at least three control points are needed, and there are {}",
            points.len()
        )));
    };
    for (count, &(pixel, map)) in (1u32..).zip(points) {
        let share = f64::from(count).recip();
        (pixel_mean, map_mean) = (pixel_mean.lerp(pixel, share), map_mean.lerp(map, share));
    }
    let (mut xx, mut xy, mut yy, mut with_x, mut with_y) = (0.0, 0.0, 0.0, Vector::default(), Vector::default());
    for &(pixel, map) in points {
        let (Vector { x, y }, moved) = (pixel - pixel_mean, map.minus(map_mean));
        (xx, xy, yy, with_x, with_y) = (xx + x * x, xy + x * y, yy + y * y, with_x + moved * x, with_y + moved * y);
    }
    let determinant = xx * yy - xy * xy;
    if determinant <= (COLLINEAR * (xx + yy)).powi(2) {
        return Err(Error::bad_file("the control points lie on one line"));
    }
    let [x_axis, y_axis] =
        [with_x * yy - with_y * xy, with_y * xx - with_x * xy].map(|axis| axis * determinant.recip());
    Ok(Affine::new(x_axis, y_axis, map_mean + -(x_axis * pixel_mean.x + y_axis * pixel_mean.y)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_transform() {
        for text in [
            "0,0,100.5,200\n10,0,120.5,200\n0,10,100.5,180",
            "Sheet 4\n\nName;Map X;Map Y;Column;Row\na;100,5;200;0;0\nb;120,5;200;10;0\n;;;;\nc;100,5;180;0;10",
            "#CRS: X[\"a\"]\nmapX,mapY,sourceX,sourceY,enable\n100.5,200,0,0,1\n120.5,200,10,0,1\n9,9,9,-9,0\n100.5,180,0,-10,1",
            "0 0 \"100,5\" 200\n10  0 120,5 200\n0\t10\t100,5\t180",
        ] {
            let transform = fit(&in_pixels(&parse(text).unwrap().links)).unwrap();
            assert!(transform.apply(Px::new(5.0, 5.0)).distance(Point::new(110.5, 190.0)) < 1e-9, "{text}");
        }
    }

    #[test]
    fn refuses_what_it_would_have_to_guess() {
        for (text, said) in [
            ("0,0,100,5,200", "line 1"),
            ("a,b,c,d\n0,0,1,1", "line 1"),
            ("0,0,1,1\n1,0,2", "line 2"),
            ("0,0,1,1\n#REF!,0,2,2", "line 2"),
            ("pixelX,pixelY,mapX,mapY\n50,50,530,050,180,350", "thousands"),
            ("0,0,1,1\n1,1,2,2", "three"),
            ("0,0,1,1\n1,1,2,2\n2,2,3,4", "one line"),
        ] {
            let error = parse(text).and_then(|found| fit(&in_pixels(&found.links))).unwrap_err();
            assert!(error.to_string().contains(said), "{text}: {error}");
        }
    }
}

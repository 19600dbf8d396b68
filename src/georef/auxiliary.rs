//! The `.aux.xml` in which GDAL and ArcGIS keep what a format has no room for, or what was changed since.

use roxmltree::{Document, Node};

use super::geotiff::Placing;
use super::wkt;
use crate::error::{Error, Result};
use crate::geometry::{Affine, Crs, Point, Px, Vector};

/// Elements within elements. The parser takes a frame of the stack for each.
const MAX_DEPTH: i32 = 64;

#[derive(Default)]
pub(super) struct Auxiliary {
    pub(super) placing: Option<Placing>,
    /// ArcGIS's links: each point where it was shown before, and where it belongs.
    pub(super) links: Vec<(Point, Point)>,
    pub(super) crs: Option<Crs>,
    pub(super) no_data: Option<f64>,
    /// Whether ArcGIS bends the sheet in a way that has no links.
    pub(super) has_unread_transform: bool,
}

pub(super) fn parse(text: &str) -> Result<Auxiliary> {
    if depth_of(text) > MAX_DEPTH {
        return Err(Error::limit(format!("the XML is nested more than {MAX_DEPTH} deep")));
    }
    let document =
        Document::parse(text.trim_start()).map_err(|error| Error::bad_file(format!("the XML is damaged: {error}")))?;
    let root = document.root_element();
    let system = |text: Option<&str>| wkt::from_text(text?);
    let mut found = Auxiliary {
        crs: system(child(root, "SRS").and_then(|node| node.text())),
        no_data: child(root, "PAMRasterBand").and_then(|band| child(band, "NoDataValue")?.text()?.trim().parse().ok()),
        ..Auxiliary::default()
    };
    if let Some(transform) = child(root, "GeoTransform") {
        let [x, a, b, y, d, e] = numbers(transform.text().unwrap_or_default().split(','), "GeoTransform")?[..] else {
            return Err(Error::bad_file("a GeoTransform has six numbers"));
        };
        found.placing = Some(Placing::Transform(Affine::new(Vector::new(a, d), Vector::new(b, e), Point::new(x, y))));
    } else if let Some(list) = child(root, "GCPList").filter(|list| child(*list, "GCP").is_some()) {
        let points = list.children().filter(|node| node.has_tag_name("GCP")).map(|point| {
            let values =
                numbers(["Pixel", "Line", "X", "Y"].map(|name| point.attribute(name).unwrap_or_default()), "GCP")?;
            Ok((Px::new(values[0], values[1]), Point::new(values[2], values[3])))
        });
        found.placing = Some(Placing::TiePoints(points.collect::<Result<_>>()?));
        found.crs = system(list.attribute("Projection")).or(found.crs);
    } else if let Some(esri) = root.descendants().find(|node| node.has_tag_name("GeodataXform")) {
        let points = |name: &str| -> Result<Vec<Point>> {
            let values = child(esri, name).into_iter().flat_map(|list| list.children().filter(Node::is_element));
            let values = numbers(values.map(|value| value.text().unwrap_or_default()), name)?;
            Ok(values.as_chunks().0.iter().map(|&[x, y]| Point::new(x, y)).collect())
        };
        let (sources, targets) = (points("SourceGCPs")?, points("TargetGCPs")?);
        if sources.len() != targets.len() {
            return Err(Error::bad_file("SourceGCPs and TargetGCPs differ in length"));
        }
        let is_identity = esri.attributes().any(|attribute| attribute.value().ends_with("IdentityXform"));
        found.has_unread_transform = sources.is_empty() && !is_identity;
        found.links = sources.into_iter().zip(targets).collect();
        found.crs = system(child(esri, "SpatialReference").and_then(|it| child(it, "WKT")?.text())).or(found.crs);
    }
    Ok(found)
}

/// At least as deep as the elements are nested, unless markup hides in comments.
fn depth_of(text: &str) -> i32 {
    let steps = text.split('<').skip(1).map(|tag| match tag.as_bytes() {
        [b'/', ..] => -1,
        [b'?' | b'!', ..] => 0,
        _ => i32::from(!tag.split('>').next().is_some_and(|inside| inside.ends_with('/'))),
    });
    steps.fold((0, 0), |(depth, deepest), step| ((depth + step).max(0), deepest.max(depth + step))).1
}

fn child<'a, 'b>(node: Node<'a, 'b>, name: &str) -> Option<Node<'a, 'b>> {
    node.children().find(|child| child.has_tag_name(name))
}

fn numbers<'a>(texts: impl IntoIterator<Item = &'a str>, element: &str) -> Result<Vec<f64>> {
    let number = |text: &str| {
        let wrong = || Error::bad_file(format!("'{:.40}' in {element} is not a number", text.trim()));
        text.trim().parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(wrong)
    };
    texts.into_iter().map(number).collect()
}

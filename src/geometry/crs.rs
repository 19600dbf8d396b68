//! Coordinate reference systems, and a scan's place in one.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use super::{Affine, Warp};
use crate::error::Error;

/// Where to learn a scan's place on the map.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Georeferencing {
    /// From its `.aux.xml`, its GeoTIFF tags or a world file, in that order. A scan with none is measured on the paper.
    #[default]
    Auto,
    /// Nowhere: measure on the paper.
    Off,
    /// From this world file.
    WorldFile(PathBuf),
    /// From these control points: a QGIS `.points` file or a CSV.
    ControlPoints(PathBuf),
}

/// Where a scan lies on the map.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Georef {
    /// From the pixels as stored, whatever their orientation, to map coordinates. Regular.
    pub(crate) transform: Affine,
    /// In place of the transform, which is then its nearest affine one.
    pub(crate) warp: Option<Warp>,
    /// Whether it comes from control points.
    pub(crate) is_fitted: bool,
    pub(crate) crs: Option<Crs>,
    /// Where this came from and how well it fits, for the user.
    pub(crate) source: String,
}

/// A coordinate reference system, known by an EPSG code, by well-known text, or by both. Parses from `EPSG:25832`.
///
/// It labels coordinates: runvec never converts them from one system to another.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Crs {
    pub(crate) epsg: Option<u32>,
    pub(crate) wkt: Option<String>,
}

impl Crs {
    pub(crate) fn from_epsg(code: u32) -> Self {
        Self { epsg: Some(code), wkt: None }
    }

    /// Its EPSG code, if known.
    pub fn epsg(&self) -> Option<u32> {
        self.epsg
    }

    /// Its definition as well-known text, if the georeferencing came with one or the code is known.
    pub fn wkt(&self) -> Option<&str> {
        self.wkt.as_deref()
    }

    /// Its definition if that is in the second version of well-known text, which older programs do not read.
    pub(crate) fn wkt_2(&self) -> Option<&str> {
        let is_second =
            |wkt: &&str| wkt.split('[').next().is_some_and(|kind| kind.trim().to_uppercase().ends_with("CRS"));
        self.wkt().filter(is_second)
    }
}

impl FromStr for Crs {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let code: Option<i32> = match text.trim().split_once(':') {
            Some((authority, code)) if authority.eq_ignore_ascii_case("EPSG") => code.trim().parse().ok(),
            _ => None,
        };
        match code {
            Some(code @ 1..) => Ok(Self::from_epsg(code.unsigned_abs())),
            _ => Err(Error::usage(format!("'{text}' is not an EPSG code; write it as in EPSG:25832"))),
        }
    }
}

impl fmt::Display for Crs {
    /// The EPSG code, or else the name in the well-known text.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.epsg {
            Some(code) => write!(f, "EPSG:{code}"),
            None => f.write_str(self.wkt().and_then(|wkt| wkt.split('"').nth(1)).unwrap_or("unnamed")),
        }
    }
}

/// The GeoTIFF tags as stored; each is empty where the file has none.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct GeoTags {
    pub(crate) pixel_scale: Vec<f64>,
    pub(crate) tie_points: Vec<f64>,
    pub(crate) transformation: Vec<f64>,
    pub(crate) key_directory: Vec<u16>,
    /// The values of the keys that are no whole numbers.
    pub(crate) reals: Vec<f64>,
    pub(crate) text: String,
    /// The name of other georeferencing that the file has.
    pub(crate) unread: Option<&'static str>,
}

//! The vector formats, and the way to a writer for each.

use std::io::Write;
use std::path::Path;

use super::dxb::Dxb;
use super::dxf::{Dxf, Version};
use super::geojson::GeoJson;
use super::iges::Iges;
use super::svg::Svg;
use crate::choice::{Choice, choice};
use crate::error::Error;
use crate::geometry::Sink;

/// A vector file format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Format {
    /// AutoCAD DXF, release 2000: `dxf`.
    #[default]
    Dxf,
    /// AutoCAD DXF, release 12, for cutters and old CAM programs: `dxf-r12`.
    DxfR12,
    /// AutoCAD's binary drawing interchange format: `dxb`.
    Dxb,
    /// IGES 5.3: `igs`.
    Iges,
    /// SVG: `svg`.
    Svg,
    /// GeoJSON: `geojson`.
    GeoJson,
    /// OGC GeoPackage: `gpkg`. Writing it needs the feature of that name.
    GeoPackage,
}

choice!(
    Format,
    "format",
    Dxf = "dxf",
    DxfR12 = "dxf-r12",
    Dxb = "dxb",
    Iges = "igs" | "iges",
    Svg = "svg",
    GeoJson = "geojson" | "json",
    GeoPackage = "gpkg" | "geopackage",
);

impl Format {
    /// The usual extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        if self == Self::DxfR12 { "dxf" } else { self.names()[0] }
    }

    /// The format that the extension of `path` stands for, in either letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        path.as_ref().extension()?.to_str()?.parse().ok()
    }

    /// A sink that writes this format to `out`. It does its own buffering, and never seeks.
    pub fn writer<'a>(self, out: impl Write + 'a) -> Result<Box<dyn Sink + 'a>, Error> {
        self.boxed_writer(Box::new(out))
    }

    fn boxed_writer<'a>(self, out: Box<dyn Write + 'a>) -> Result<Box<dyn Sink + 'a>, Error> {
        Ok(match self {
            Self::Dxf => Box::new(Dxf::new(out, Version::R2000)),
            Self::DxfR12 => Box::new(Dxf::new(out, Version::R12)),
            Self::Dxb => Box::new(Dxb::new(out)),
            Self::Iges => Box::new(Iges::new(out)?),
            Self::Svg => Box::new(Svg::new(out)),
            Self::GeoJson => Box::new(GeoJson::new(out)),
            #[cfg(feature = "gpkg")]
            Self::GeoPackage => Box::new(super::gpkg::GeoPackage::new(out)?),
            #[cfg(not(feature = "gpkg"))]
            Self::GeoPackage => return Err(Error::unsupported("writing a GeoPackage needs the feature `gpkg`")),
        })
    }
}

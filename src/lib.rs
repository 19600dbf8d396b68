//! Turns huge scanned line drawings into CAD and GIS vectors in one streaming pass.
//!
//! A conversion has three roles:
//!
//! - The **source** is an [`Input`]: a file, or any reader. It is decoded row by row, as its bytes arrive.
//! - The **stages** set the lettering apart, thin and trace the ink, fit strokes and check them against it. [`Options`]
//!   steers them. Each holds a stripe of rows, so memory depends on the sheet's width and not on its height.
//! - The **sink** gets each [`Shape`] as soon as nothing further down the sheet can change it. [`Format::writer`] makes
//!   a sink for a file format; implement [`Sink`] to take the shapes yourself.
//!
//! [`convert`] runs all three and returns a [`Summary`]. Coordinates are millimetres, y up, from the sheet's
//! bottom-left corner, unless the scan is georeferenced or the options say otherwise.
//!
//! # A scan to DXF
//!
//! ```
//! use runvec::{Format, Input, Length, Options};
//!
//! let mut options = Options::default();
//! options.despeckle = Some(Length::Mm(0.5));
//!
//! let mut dxf: Vec<u8> = Vec::new(); // Or a file, or any other writer.
//! let input = Input::open("samples/bracket.tif")?;
//! let summary = runvec::convert(input, &options, &mut *Format::Dxf.writer(&mut dxf)?)?;
//!
//! assert!(summary.counts.lines > 100 && summary.warnings.is_empty());
//! assert!(dxf.trim_ascii_end().ends_with(b"EOF"));
//! # Ok::<(), runvec::Error>(())
//! ```
//!
//! # A sink of your own
//!
//! ```
//! use std::{fs::File, io};
//!
//! use runvec::{Curve, Input, Options, Shape, Sink};
//!
//! struct Radii(Vec<f64>);
//!
//! impl Sink for Radii {
//!     fn shape(&mut self, shape: Shape<'_>) -> io::Result<()> {
//!         if let Shape::Stroke(stroke) = shape
//!             && let Curve::Circle { radius, .. } = stroke.curve
//!         {
//!             self.0.push(radius);
//!         }
//!         Ok(())
//!     }
//! }
//!
//! let mut radii = Radii(Vec::new());
//! let input = Input::from_reader(File::open("samples/bracket.tif")?, "the bracket");
//! runvec::convert(input, &Options::default(), &mut radii)?;
//!
//! // The drawing's bore is 22 mm across.
//! assert!(radii.0.iter().any(|radius| (radius - 11.0).abs() < 0.05));
//! # Ok::<(), runvec::Error>(())
//! ```
//!
//! A sink gets solid lines, arcs, circles and polylines. To get line types, ellipses and splines too, say so in
//! [`Sink::accepts`]. A [`Role`] tells lettering and hatching from the rest.
//!
//! # Errors and warnings
//!
//! An [`Error`] names the file and the cause, and its [`ErrorKind`] says who must act. After one, the sink may have
//! been given part of the result. Warnings go to the `log` crate as they arise, and are in the summary too.
//!
//! # Features
//!
//! All are on by default. With `default-features = false`, nothing is compiled from C.
//!
//! | Feature | Adds |
//! |---|---|
//! | `cli` | The `runvec` command and its dependencies |
//! | `jpeg` | JPEG files and JPEG in TIFF, through mozjpeg |
//! | `pdf` | Scans in PDF, with JBIG2 |
//! | `jpeg2000`, `webp`, `gif` | Those files; the first in PDF and the second in TIFF too |
//! | `zstd`, `lzma` | Those compressions in TIFF |
//! | `epsg` | The definitions of reference systems, for GeoPackage and for GeoTIFF keys |
//! | `text` | Reading the lettering, through rten, with a model of 1.8 MB |
//! | `gpkg` | GeoPackage output, through SQLite |

mod areas;
mod choice;
mod clean;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
mod fit;
mod geometry;
mod georef;
mod group;
mod ink;
mod input;
mod lettering;
mod limits;
mod mend;
mod options;
mod output;
mod pipeline;
mod place;
mod pool;
mod raster;
mod slab;
mod spool;
mod thin;
mod trace;
mod verify;
mod warnings;

pub use clean::MaskStep;
pub use error::{Error, ErrorKind};
pub use geometry::{
    Accepts, Arc, Area, Bounds, Bridge, Crs, Curve, Dot, Ellipse, Georeferencing, Ink, Length, LineStyle, LineType,
    Nested, Node, Placed, Point, Ring, Role, Shape, Sheet, Sink, Stroke, Text, Transform, Units, Vertex,
};
#[cfg(fuzzing)]
pub use georef::read_any_text;
pub use ink::{InkColor, Inks, Invert, Threshold};
pub use input::Input;
pub use options::{Lettering, Mode, Options, Preset};
pub use output::Format;
#[cfg(fuzzing)]
pub use pipeline::fuzzing::read_any_bytes;
pub use pipeline::{InkShares, Summary, convert};
pub use place::{Counts, Crop};
pub use thin::Thinning;

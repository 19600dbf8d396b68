//! What the caller asks for, before the scan's resolution is known.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::choice::choice;
use crate::{
    Crop, Crs, Georeferencing, InkColor, Inks, Invert, Length, MaskStep, Thinning, Threshold, Transform, Units,
};

/// How to convert a scan. Start from [`Options::default`] and set what differs.
///
/// A length left at `None` follows the preset and the size of the sheet's own pens and letters. A length of 0 turns its
/// step off.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// What is on the sheet.
    pub preset: Preset,
    /// Whether to follow the middle of the ink or its edge.
    pub mode: Mode,
    /// How letters are given back.
    pub lettering: Lettering,
    /// Read the lettering: as [`Text`](crate::Text), and as the labels of parcels and contours.
    pub text: bool,
    /// A PP-OCR recognition model in ONNX, to read with in place of runvec's own. It implies `text`.
    pub text_model: Option<PathBuf>,
    /// The side of the smallest square that is a parcel. `None` follows the sheet's lettering.
    pub min_parcel: Option<Length>,
    /// Only solid lines and arcs, whatever the sink accepts, and all with the role [`Drawing`](crate::Role::Drawing).
    pub plain: bool,
    /// Chain the strokes that meet end to end into polylines, closed where they close.
    pub join: bool,
    /// Turn the result back by the angle that its lines show, and make what was drawn level, upright, parallel or
    /// concentric exactly so. The sink then begins only when the scan has ended. An error on a georeferenced scan.
    pub deskew: bool,
    /// The widest stroke that is a line; thicker ink is an area. `None` also widens to suit the scan's pens.
    pub max_width: Option<Length>,
    /// The largest spot to remove.
    pub despeckle: Option<Length>,
    /// The largest hole to fill.
    pub fill_holes: Option<Length>,
    /// The longest protrusion or dent to smooth off an edge.
    pub smooth: Option<Length>,
    /// The widest break in a line to bridge.
    pub gap: Option<Length>,
    /// How far a vector may stray from the ink's centreline or edge.
    pub tolerance: Option<Length>,
    /// Steps of the 3x3 mask filter, in order.
    pub mask: Vec<MaskStep>,
    /// The thinning algorithm.
    pub thinning: Thinning,
    /// How dark a grey or colour pixel must be to count as ink.
    pub threshold: Threshold,
    /// Whether the lines are light on a dark ground.
    pub invert: Invert,
    /// The one ink to lift from a colour scan.
    pub color: Option<InkColor>,
    /// Whether to trace each ink of a colour scan on its own. The sink then begins only when the scan has been read.
    pub inks: Inks,
    /// The part of the sheet to trace.
    pub crop: Option<Crop>,
    /// The page to read, from 1. `None` reads the first and warns of others.
    pub page: Option<u32>,
    /// Convert what is readable of a damaged file, with a warning, instead of failing.
    pub salvage: bool,
    /// The resolution, in place of what the file states. For a PDF of vectors, how finely it is rendered.
    pub dpi: Option<f64>,
    /// The units of a result that is not georeferenced.
    pub units: Units,
    /// The N of a drawing at 1:N: the result is N times its size on paper.
    pub scale: f64,
    /// Where to find the sheet's place on the map.
    pub georeferencing: Georeferencing,
    /// How control points are fitted.
    pub transform: Transform,
    /// The coordinate reference system, in place of what the file or its sidecars state.
    pub crs: Option<Crs>,
    /// The most threads to use. `None` is one for each core. The result does not depend on it.
    pub threads: Option<NonZeroUsize>,
    /// Rows that cross a channel together. The result does not depend on it.
    pub(crate) batch_rows: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            preset: Preset::default(),
            mode: Mode::default(),
            lettering: Lettering::default(),
            text: false,
            text_model: None,
            min_parcel: None,
            plain: false,
            join: false,
            deskew: false,
            max_width: None,
            despeckle: None,
            fill_holes: None,
            smooth: None,
            gap: None,
            tolerance: None,
            mask: Vec::new(),
            thinning: Thinning::default(),
            threshold: Threshold::Auto,
            invert: Invert::Auto,
            color: None,
            inks: Inks::default(),
            crop: None,
            page: None,
            salvage: false,
            dpi: None,
            units: Units::Mm,
            scale: 1.0,
            georeferencing: Georeferencing::Auto,
            transform: Transform::default(),
            crs: None,
            threads: None,
            batch_rows: 32,
        }
    }
}

/// What is on the sheet, which decides what a good result is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Preset {
    /// An engineering drawing: whole lines, arcs and circles that run through their crossings.
    #[default]
    Drawing,
    /// A cadastral map: straight edges that are split at every node, and the parcels between them.
    Parcels,
    /// A contour layer: one smooth polyline for each line.
    Contours,
}

/// Which part of the ink the vectors follow.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Mode {
    /// The middle of each stroke, and the edge of whatever is too thick to be one.
    #[default]
    Centerline,
    /// The edge of all ink.
    Outline,
}

/// How letters are given back. Outline mode takes no notice of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Lettering {
    /// Each word as strokes if they plot true, and otherwise as filled outlines.
    #[default]
    Auto,
    /// Filled outlines, which look as the scan does.
    Outlines,
    /// Strokes, for an engraver, even where they lose serifs and swellings.
    Strokes,
    /// Letters stay among the lines and symbols.
    Off,
}

choice!(Lettering, "lettering", Auto = "auto", Outlines = "outlines", Strokes = "strokes", Off = "off");
choice!(Preset, "preset", Drawing = "drawing", Parcels = "parcels", Contours = "contours");
choice!(Mode, "mode", Centerline = "centerline", Outline = "outline");

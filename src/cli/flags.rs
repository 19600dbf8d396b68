//! The groups of flags that commands share. Each is parsed by clap, then applied to the library's [`Options`].

use std::num::NonZeroU32;
use std::path::PathBuf;

use clap::Args;

use super::values::values;
use crate::{
    Crop, Crs, Error, Georeferencing, InkColor, Inks, Invert, Length, Lettering, MaskStep, Mode, Options, Preset,
    Thinning, Threshold, Transform, Units,
};

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading the scan")]
pub(super) struct ReadFlags {
    /// Ink is darker than this level; auto follows the paper and the ink around each pixel
    #[arg(long, value_name = "auto|0-255", default_value_t)]
    threshold: Threshold,
    /// Whether the lines are light on a dark ground
    #[arg(long, value_name = "WHEN", default_value_t, value_parser = values::<Invert>())]
    invert: Invert,
    /// Lift one ink from a colour scan. With auto, with a NAME, or repeated: a layer for each ink
    #[arg(long, value_name = "auto|[NAME=]#RRGGBB", value_parser = color)]
    color: Vec<String>,
    /// How far a pixel may lie from a single --color [default: 48]
    #[arg(long, value_name = "0-255", requires = "color")]
    color_tolerance: Option<u8>,
    /// The page to read, from 1; all converts each to a numbered file [default: the first]
    #[arg(long, value_name = "N|all", value_parser = page)]
    page: Option<Page>,
    /// The resolution, in place of what the file states; for a PDF of vectors, how finely to render it [default: the
    /// file's, or else 300; for vectors, 400]
    #[arg(long, value_name = "N", value_parser = positive)]
    dpi: Option<f64>,
    /// Use what is readable of a damaged file, instead of failing
    #[arg(long)]
    salvage: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Page {
    One(NonZeroU32),
    All,
}

fn page(text: &str) -> Result<Page, &'static str> {
    if text.eq_ignore_ascii_case("all") {
        Ok(Page::All)
    } else {
        text.parse().map(Page::One).or(Err("a page is a number from 1, or all"))
    }
}

/// What a value means depends on the others, so it is only checked here.
fn color(text: &str) -> Result<String, Error> {
    match text.to_ascii_lowercase() {
        text if text == "auto" => Ok(text),
        text if text.contains('=') => text.parse::<crate::Ink>().map(|_| text),
        text => text.parse::<InkColor>().map(|_| text),
    }
}

impl ReadFlags {
    pub(super) fn wants_all_pages(&self) -> bool {
        self.page == Some(Page::All)
    }

    /// For the commands that look at the strokes of one ink.
    pub(super) fn apply_to_one_ink(&self, options: &mut Options) -> Result<(), Error> {
        self.apply_to_one_page(options)?;
        if options.inks == Inks::Together {
            Ok(())
        } else {
            Err(Error::usage("this command reads one ink; give one --color"))
        }
    }

    /// For the commands that write one picture or one report.
    pub(super) fn apply_to_one_page(&self, options: &mut Options) -> Result<(), Error> {
        self.apply(options)?;
        if self.wants_all_pages() { Err(Error::usage("this command reads one page; give --page N")) } else { Ok(()) }
    }

    pub(super) fn apply(&self, options: &mut Options) -> Result<(), Error> {
        options.threshold = self.threshold;
        options.invert = self.invert;
        match &self.color[..] {
            [] => {}
            [one] if one != "auto" && !one.contains('=') => {
                let color: InkColor = one.parse()?;
                options.color = Some(color.with_tolerance(self.color_tolerance.unwrap_or(color.tolerance)));
            }
            _ if self.color_tolerance.is_some() => {
                return Err(Error::usage("--color-tolerance goes with a single --color that has no name"));
            }
            [one] if one == "auto" => options.inks = Inks::Auto,
            several if several.iter().any(|it| it == "auto") => {
                return Err(Error::usage("--color auto goes with no other --color"));
            }
            several => options.inks = Inks::Named(several.iter().map(|it| it.parse()).collect::<Result<_, _>>()?),
        }
        options.page = if let Some(Page::One(page)) = self.page { Some(page.get()) } else { None };
        options.dpi = self.dpi;
        options.salvage = self.salvage;
        options.check()
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Cleaning (a LENGTH is 12px or 0.8mm; 0 turns the step off)")]
pub(super) struct CleanFlags {
    /// Remove spots up to this size [default: follows the scan's pens]
    #[arg(long, value_name = "LENGTH")]
    despeckle: Option<Length>,
    /// Fill holes up to this size [default: follows the scan's pens]
    #[arg(long, value_name = "LENGTH")]
    fill_holes: Option<Length>,
    /// Smooth bumps and dents up to this length off the edges [default: follows the scan's pens]
    #[arg(long, value_name = "LENGTH")]
    smooth: Option<Length>,
    /// Bridge breaks in a line up to this length [default: follows the scan's pens and the preset]
    #[arg(long, value_name = "LENGTH")]
    gap: Option<Length>,
    /// Steps of the 3x3 mask filter, in order [default: none]
    #[arg(long, value_name = "STEP,STEP", value_delimiter = ',', value_parser = values::<MaskStep>())]
    mask: Vec<MaskStep>,
}

impl CleanFlags {
    pub(super) fn apply(&self, options: &mut Options) {
        options.despeckle = self.despeckle;
        options.fill_holes = self.fill_holes;
        options.smooth = self.smooth;
        options.gap = self.gap;
        options.mask.clone_from(&self.mask);
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Tracing")]
pub(super) struct TraceFlags {
    /// What is on the sheet
    #[arg(long, value_name = "NAME", default_value_t)]
    #[arg(value_parser = values::<Preset>())]
    preset: Preset,
    /// Follow the middle of the ink, or its edge
    #[arg(long, value_name = "NAME", default_value_t, value_parser = values::<Mode>())]
    mode: Mode,
    /// Letters as strokes where those plot true, always as outlines or strokes, or left among the lines
    #[arg(long, value_name = "NAME", default_value_t, value_parser = values::<Lettering>())]
    lettering: Lettering,
    /// Read the lettering: editable text in CAD, and labels for parcels and contours
    #[arg(long)]
    text: bool,
    /// Read with this PP-OCR recognition model in ONNX, for other scripts and harder hands
    #[arg(long, value_name = "FILE")]
    pub(super) text_model: Option<PathBuf>,
    /// The side of the smallest square that is a parcel [default: follows the scan's lettering]
    #[arg(long, value_name = "LENGTH")]
    min_parcel: Option<Length>,
    /// For old CAM programs: no line types, ellipses or splines, and no layers for lettering or hatching
    #[arg(long)]
    plain: bool,
    /// Chain the strokes that meet end to end into polylines, closed where they close
    #[arg(long)]
    join: bool,
    /// Turn an askew sheet back, and make level, upright, parallel and concentric strokes exactly so
    #[arg(long)]
    deskew: bool,
    /// The widest stroke that is a line; thicker ink is an area [default: follows the scan's pens]
    #[arg(long, value_name = "LENGTH")]
    max_width: Option<Length>,
    /// How far a vector may stray from the ink's middle or edge [default: about a pixel]
    #[arg(long, value_name = "LENGTH")]
    tolerance: Option<Length>,
    /// The thinning algorithm
    #[arg(long, value_name = "NAME", default_value_t, value_parser = values::<Thinning>())]
    thinning: Thinning,
}

impl TraceFlags {
    pub(super) fn apply(&self, options: &mut Options) {
        options.preset = self.preset;
        options.mode = self.mode;
        options.lettering = self.lettering;
        options.text = self.text;
        options.text_model.clone_from(&self.text_model);
        options.min_parcel = self.min_parcel;
        options.join = self.join;
        options.deskew = self.deskew;
        options.plain = self.plain;
        options.max_width = self.max_width;
        options.tolerance = self.tolerance;
        options.thinning = self.thinning;
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Size and place")]
pub(super) struct PlaceFlags {
    /// The units of a result that is not georeferenced
    #[arg(long, value_name = "UNIT", default_value_t, value_parser = values::<Units>())]
    units: Units,
    /// The drawing's scale, to get the size of the thing drawn
    #[arg(long, value_name = "1:N", default_value = "1:1", value_parser = scale)]
    scale: f64,
    /// A world file [default: GeoTIFF tags, or the world file beside the scan]
    #[arg(long, value_name = "FILE", conflicts_with = "gcp")]
    pub(super) world: Option<PathBuf>,
    /// Ground control points: a QGIS .points file or a CSV
    #[arg(long, value_name = "FILE")]
    pub(super) gcp: Option<PathBuf>,
    /// How control points are fitted
    #[arg(long, value_name = "NAME", default_value_t, value_parser = values::<Transform>())]
    transform: Transform,
    /// Trace only this rectangle from the top left, in px or with mm after it, or the polygons in a GeoJSON file
    #[arg(long, value_name = "LEFT,TOP,WIDTH,HEIGHT|FILE")]
    pub(super) crop: Option<Crop>,
    /// The reference system of the map coordinates
    #[arg(long, value_name = "EPSG:N")]
    crs: Option<Crs>,
    /// Measure on the paper, even if the scan is georeferenced
    #[arg(long, conflicts_with_all = ["world", "gcp", "crs"])]
    no_georef: bool,
}

impl PlaceFlags {
    pub(super) fn apply(&self, options: &mut Options) {
        options.units = self.units;
        options.scale = self.scale;
        options.transform = self.transform;
        options.crop.clone_from(&self.crop);
        options.crs.clone_from(&self.crs);
        options.georeferencing = match (&self.world, &self.gcp) {
            (Some(path), _) => Georeferencing::WorldFile(path.clone()),
            (_, Some(path)) => Georeferencing::ControlPoints(path.clone()),
            _ if self.no_georef => Georeferencing::Off,
            _ => Georeferencing::Auto,
        };
    }
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite() && *number > 0.0).ok_or("not a positive number")
}

/// The N of 1:N. An enlargement is written as drafters do, as in 5:1.
fn scale(text: &str) -> Result<f64, &'static str> {
    let (paper, real) = text.split_once(':').unwrap_or(("1", text));
    positive(paper).and_then(|paper| Ok(positive(real)? / paper)).or(Err("a scale is written as in 1:50 or 2:1"))
}

#[cfg(test)]
mod tests {
    use super::scale;

    #[test]
    fn a_scale_is_a_ratio_of_positive_numbers() {
        assert_eq!([scale("1:50"), scale("2:1"), scale("500")], [Ok(50.0), Ok(0.5), Ok(500.0)]);
        assert!(["1:0", "0:1", "1:-2", "1:inf", "1:2:3", ""].iter().all(|text| scale(text).is_err()));
    }
}

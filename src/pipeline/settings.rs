//! Options resolved against one scan: every size in pixels.

use std::num::NonZeroUsize;
use std::sync::Arc;

use super::reading::ReadOptions;
use crate::clean::CleanSettings;
use crate::error::{Error, Result};
use crate::geometry::{ASSUMED_DPI, Accepts, FitSettings, Goal, LEAST_SCAN_DPI, Length, PackedSample, Px};
use crate::group::{GroupSettings, Grouper};
use crate::ink::{Gauge, Inks, Invert, Threshold};
use crate::input::Header;
use crate::lettering::{Reader, Recognizer};
use crate::options::{Lettering, Mode, Options, Preset};
use crate::place::Raster;
use crate::raster::marks::MarkSizes;
use crate::thin::Thinning;
use crate::verify::VerifySettings;
use crate::warnings::Warnings;

/// Above this a stated resolution is a slip.
const PLAUSIBLE_DPI: std::ops::RangeInclusive<f64> = LEAST_SCAN_DPI..=4800.0;
/// Pixels further from square than this are taken for a wrong tag.
const MAX_STRETCH: f64 = 8.0;
/// Stripes are a few times as many rows as these lengths, so they have a ceiling, in px.
const MAX_LENGTH: f64 = 500.0;

/// A batch of a wide sheet has fewer rows, so that it stays within this many pixels.
const BATCH_PIXELS: usize = 1 << 19;

/// The defaults, in px on a usual sheet at 300 dpi. Noise grows more slowly than the drawing does, so these grow with
/// the root of the sheet's scale.
const DESPECKLE: f64 = 4.0;
const FILL_HOLES: f64 = 3.0;
const SMOOTH: f64 = 3.0;
/// Shorter than the breaks of a dashed line. Map lines are finer and fade more. On a smaller scale they stay as they
/// are, since noise breaks a line for so many pixels whatever their size.
const DRAWING_GAP: f64 = 5.0;
const MAP_GAP: f64 = 8.0;
/// In px, and the scale up to which edge noise is about a pixel; beyond that they grow. Chords cut every bend of a
/// contour, so they get less.
const LINE_TOLERANCE: [f64; 2] = [1.1, 2.0];
const CONTOUR_TOLERANCE: [f64; 2] = [0.75, 2.0];
const OUTLINE_TOLERANCE: [f64; 2] = [0.9, 2.0];
/// How far a plot may stray from the ink, and ink lie beside a plot, in px, at the default tolerance. Both are within
/// 0.2 mm from 200 dpi on. A greater tolerance adds to them.
const STRAY: f64 = 1.8;
const COVER: f64 = 0.85;
/// Common lettering and the tallest, in mm on a usual sheet.
const LETTER_MM: f64 = 3.0;
const TALLEST_LETTER_MM: f64 = 16.0;

/// The lengths that the caller fixed, in px.
#[derive(Debug, Clone, Copy)]
pub(super) struct Chosen {
    max_width: Option<f64>,
    despeckle: Option<f64>,
    fill_holes: Option<f64>,
    smooth: Option<f64>,
    gap: Option<f64>,
    tolerance: Option<f64>,
    min_parcel: Option<f64>,
}

#[derive(Debug, Clone)]
pub(crate) struct Settings {
    pub(crate) raster: Raster,
    pub(crate) preset: Preset,
    pub(crate) mode: Mode,
    pub(crate) lettering: Lettering,
    /// What the sink takes, and the options allow.
    pub(crate) accepts: Accepts,
    pub(crate) joins: bool,
    /// The rings round what is traced, if parcels are made.
    pub(super) frame: Option<Arc<[Vec<Px>]>>,
    pub(super) recognizer: Option<Arc<Recognizer>>,
    /// Whether the rows as they were scanned are wanted after the shelf.
    pub(super) keeps_scan: bool,
    pub(crate) thinning: Thinning,
    pub(crate) threads: usize,
    pub(crate) batch_rows: usize,
    pub(super) chosen: Chosen,
    /// That of a usual sheet, until the scan has been surveyed. The rest follows from it and from what was chosen.
    pub(crate) gauge: Gauge,
    pub(crate) clean: CleanSettings,
    /// The widest line; 0 if nothing is to be an area.
    pub(crate) max_width: u32,
}

impl Options {
    /// Refuses what does not go together.
    pub(crate) fn check(&self) -> Result<()> {
        let has_no_words = self.plain || self.mode == Mode::Outline || self.lettering == Lettering::Off;
        if (self.text || self.text_model.is_some()) && has_no_words {
            return Err(Error::usage("--text does not go with --plain, --mode outline or --lettering off"));
        }
        let has_own_ink = self.color.is_some() || self.threshold != Threshold::Auto || self.invert == Invert::Yes;
        if self.inks != Inks::Together && has_own_ink {
            return Err(Error::usage(
                "inks that are traced apart do not go with one --color, --threshold or --invert yes",
            ));
        }
        self.inks.check()
    }

    pub(crate) fn for_reading(&self) -> ReadOptions {
        let Self { page, threshold, invert, color, salvage, dpi, .. } = *self;
        ReadOptions { page, threshold, invert, color, salvage, dpi }
    }
}

impl Settings {
    pub(crate) fn resolve(options: &Options, header: &Header, warnings: &Warnings) -> Result<Self> {
        let stored_dpi = resolution(options, header, warnings)?;
        let dpi = stored_dpi[0].max(stored_dpi[1]);
        let stretched = |size: u32, own_dpi: f64| {
            let side = Some((f64::from(size) * dpi / own_dpi).round() as u32);
            side.filter(|&side| side <= PackedSample::MAX_SIDE)
                .ok_or_else(|| Error::limit("the sheet is too large for its unequal resolutions"))
        };
        let (width, height) = (stretched(header.width, stored_dpi[0])?, stretched(header.height, stored_dpi[1])?);

        let length = |name: &str, chosen: Option<Length>| match chosen.map(|length| length.pixels(dpi)) {
            Some(pixels) if !(0.0..=MAX_LENGTH).contains(&pixels) => {
                Err(Error::usage(format!("--{name} is {pixels:.0} px; it must be from 0 to {MAX_LENGTH} px")))
            }
            pixels => Ok(pixels),
        };
        let chosen = Chosen {
            tolerance: length("tolerance", options.tolerance)?,
            despeckle: length("despeckle", options.despeckle)?,
            fill_holes: length("fill-holes", options.fill_holes)?,
            smooth: length("smooth", options.smooth)?,
            gap: length("gap", options.gap)?,
            max_width: length("max-width", options.max_width)?,
            min_parcel: options.min_parcel.map(|side| side.pixels(dpi).max(1.0)),
        };
        let raster = Raster {
            width,
            height,
            dpi,
            stretch: [f64::from(width) / f64::from(header.width), f64::from(height) / f64::from(header.height)],
            orientation: header.orientation,
            place: header.place,
            tolerance: 0.0,
        };
        if options.mode == Mode::Centerline {
            options.thinning.warn_of_defects(warnings);
        }
        let settings = Self {
            raster,
            preset: options.preset,
            mode: options.mode,
            lettering: options.lettering,
            accepts: Accepts::default(),
            joins: options.join,
            frame: None,
            recognizer: None,
            keeps_scan: false,
            thinning: options.thinning,
            threads: options.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get),
            batch_rows: options.batch_rows.min((BATCH_PIXELS / width as usize).max(1)),
            chosen,
            gauge: Gauge::default(),
            clean: CleanSettings { mask: options.mask.clone(), ..CleanSettings::default() },
            max_width: 0,
        };
        if options.min_parcel.is_some() && !settings.is_cadastre() {
            warnings.add("--min-parcel has no effect without --preset parcels");
        }
        Ok(settings.gauged(Gauge::default()))
    }

    pub(super) fn is_cadastre(&self) -> bool {
        self.preset == Preset::Parcels && self.mode == Mode::Centerline
    }

    /// After `accepts` is known.
    pub(super) fn load_recognizer(&mut self, options: &Options, warnings: &Warnings) -> Result<()> {
        if options.text || options.text_model.is_some() {
            self.recognizer = Some(Arc::new(Recognizer::load(options.text_model.as_deref())?));
            if !self.accepts.text {
                warnings.add(
                    "this format has no text, so what --text reads stays lettering; write DXF, SVG or a GIS format",
                );
            }
        }
        Ok(())
    }

    /// With every length that was not chosen made to suit the sheet.
    pub(crate) fn gauged(&self, gauge: Gauge) -> Self {
        let (chosen, noise) = (self.chosen, gauge.scale.sqrt());
        let whole = |chosen: Option<f64>, default: f64| chosen.unwrap_or(default).round() as u32;
        let (gap, [tolerance, coarse]) = match (self.mode, self.preset) {
            (Mode::Outline, _) => (0.0, OUTLINE_TOLERANCE),
            (_, Preset::Drawing) => (DRAWING_GAP, LINE_TOLERANCE),
            (_, Preset::Parcels) => (MAP_GAP, LINE_TOLERANCE),
            (_, Preset::Contours) => (MAP_GAP, CONTOUR_TOLERANCE),
        };
        let tolerance = chosen.tolerance.unwrap_or(tolerance * (gauge.scale / coarse).max(1.0));
        let clean = CleanSettings {
            mask: self.clean.mask.clone(),
            despeckle: whole(chosen.despeckle, DESPECKLE * noise),
            fill_holes: whole(chosen.fill_holes, FILL_HOLES * noise),
            smooth: whole(chosen.smooth, SMOOTH * noise),
            gap: whole(chosen.gap, gap * noise.max(1.0)),
        };
        let max_width: u32 = whole(chosen.max_width, gauge.widest.into());
        Self { raster: Raster { tolerance, ..self.raster }, gauge, clean, max_width, ..self.clone() }
    }

    /// Whether dither, dirt and screens are sifted.
    pub(crate) fn sifts(&self) -> bool {
        self.chosen.despeckle != Some(0.0)
    }

    /// The filters that were asked for, which are for all the ink, and the others, from which letters are spared.
    pub(super) fn cleaning(&self) -> [CleanSettings; 2] {
        let (chosen, all) = (self.chosen, &self.clean);
        [true, false].map(|is_asked| {
            let size = |chosen: Option<f64>, size: u32| if chosen.is_some() == is_asked { size } else { 0 };
            CleanSettings {
                mask: if is_asked { all.mask.clone() } else { Vec::new() },
                despeckle: size(chosen.despeckle, all.despeckle),
                fill_holes: size(chosen.fill_holes, all.fill_holes),
                smooth: size(chosen.smooth, all.smooth),
                gap: all.gap,
            }
        })
    }

    pub(super) fn for_marks(&self) -> MarkSizes {
        let px_per_mm = self.gauge.px_per_mm();
        MarkSizes {
            speck: self.clean.despeckle as i32,
            letter: LETTER_MM * px_per_mm,
            tallest: (TALLEST_LETTER_MM * px_per_mm / self.gauge.scale.min(1.0)) as i32,
        }
    }

    pub(super) fn for_fitting(&self) -> FitSettings {
        FitSettings {
            goal: match self.preset {
                Preset::Drawing => Goal::Primitives,
                Preset::Parcels => Goal::Edges,
                Preset::Contours => Goal::Curves,
            },
            tolerance: self.raster.tolerance,
            gap: f64::from(self.clean.gap),
            speck: f64::from(self.clean.despeckle),
            max_width: f64::from(self.widest_stroke()),
            px_per_mm: self.gauge.px_per_mm(),
        }
    }

    pub(super) fn for_verifying(&self) -> VerifySettings {
        let FitSettings { goal, tolerance, gap, speck, max_width, px_per_mm } = self.for_fitting();
        // The edges of ink are as rough as they are, however closely their middle is followed.
        let more = (tolerance - LINE_TOLERANCE[0]).max(0.0);
        VerifySettings {
            goal,
            stray: more + STRAY,
            cover: more + COVER,
            // Two gaps with a speck between them, and the ragged tips on both sides.
            longest_break: 2.0 * (gap + speck) + max_width / 3.0,
            max_width,
            px_per_mm,
            fineness: self.fineness(),
            marks: self.for_marks(),
        }
    }

    /// By how much less than on a usual sheet a plot may stray, since the pixels are coarser than the pens suggest. A
    /// stated resolution that is far from what they suggest is not believed.
    fn fineness(&self) -> f64 {
        Some(self.raster.dpi / (25.4 * self.gauge.px_per_mm()))
            .filter(|share| (0.6..0.9).contains(share))
            .unwrap_or(1.0)
    }

    pub(super) fn for_grouping(&self) -> GroupSettings {
        let FitSettings { goal, tolerance, gap, px_per_mm, .. } = self.for_fitting();
        GroupSettings {
            goal,
            tolerance,
            gap,
            is_gap_chosen: self.chosen.gap.is_some(),
            least_parcel: self.chosen.min_parcel,
            reading_lag: self.recognizer.is_some().then(|| Reader::lag(&self.for_marks()).into()),
            px_per_mm,
            fineness: self.fineness(),
            accepts: self.accepts,
            joins: self.joins,
            wobble: GroupSettings::USUAL_WOBBLE,
        }
    }

    /// How many bands grouping holds back. The lines of a map do not go through it.
    pub(super) fn grouping_lag(&self) -> i32 {
        let is_drawing = self.preset == Preset::Drawing;
        if is_drawing { Grouper::lag(&self.for_grouping(), self.for_verifying().band()) as i32 } else { 0 }
    }

    /// How far a stroke may be moved to be level, parallel or concentric, in px. The lines of a map are none of those.
    pub(super) fn snapping(&self) -> f64 {
        if self.preset == Preset::Drawing { self.for_grouping().leeway() } else { 0.0 }
    }

    /// How far the outline of a letter may stray from its edge, in px.
    pub(super) fn outline_tolerance(&self) -> f64 {
        self.raster.tolerance.min(OUTLINE_TOLERANCE[0] * (self.gauge.scale / OUTLINE_TOLERANCE[1]).max(1.0))
    }

    /// The widest ink that the thinning and tracing stages must be ready for.
    pub(crate) fn widest_stroke(&self) -> u32 {
        if self.max_width == 0 { self.gauge.broadest_pen() } else { self.max_width }
    }
}

fn resolution(options: &Options, header: &Header, warnings: &Warnings) -> Result<[f64; 2]> {
    match (options.dpi, header.dpi) {
        (Some(dpi), _) if !(1.0..=100_000.0).contains(&dpi) => Err(Error::usage("--dpi must be from 1 to 100000")),
        // The user knows the size; the file still knows the shape of its pixels.
        (Some(dpi), Some([x, y])) if x.max(y) <= MAX_STRETCH * x.min(y) => Ok([dpi, dpi * y / x]),
        (Some(dpi), _) => Ok([dpi; 2]),
        (None, None) => {
            warnings.add(format!("the file states no resolution, so {ASSUMED_DPI} dpi is assumed; set it with --dpi"));
            Ok([ASSUMED_DPI; 2])
        }
        (None, Some([x, y])) if x.max(y) > MAX_STRETCH * x.min(y) => {
            Err(Error::bad_file(format!("a resolution of {x} by {y} dpi is not believable; set it with --dpi")))
        }
        (None, Some([x, y])) => {
            if !PLAUSIBLE_DPI.contains(&x.max(y)) {
                warnings
                    .add(format!("the file states {x:.0} dpi, which is unlikely for a scan; correct it with --dpi"));
            }
            Ok([x, y])
        }
    }
}

//! Options resolved against one scan: every size in pixels.

use std::num::NonZeroUsize;

use super::reading::ReadOptions;
use crate::clean::CleanSettings;
use crate::error::{Error, Result};
use crate::geometry::{ASSUMED_DPI, FitSettings, Goal, LEAST_SCAN_DPI, MM_PER_INCH, PackedSample};
use crate::input::Header;
use crate::options::{Length, Mode, Options, Preset};
use crate::place::Raster;
use crate::thin::Thinning;
use crate::warnings::Warnings;

/// Above this a stated resolution is a slip.
const PLAUSIBLE_DPI: std::ops::RangeInclusive<f64> = LEAST_SCAN_DPI..=4800.0;
/// Pixels further from square than this are taken for a wrong tag.
const MAX_STRETCH: f64 = 8.0;
/// Stripes are a few times as many rows as these lengths, so they have a ceiling, in px.
const MAX_LENGTH: f64 = 500.0;

/// A batch of a wide sheet has fewer rows, so that it stays within this many pixels.
const BATCH_PIXELS: usize = 1 << 19;

const MAX_WIDTH: Length = Length::Mm(1.2);
/// How far the scan's own pens may raise the default width.
const WIDEST_PEN: Length = Length::Mm(4.0);
const DESPECKLE: Length = Length::Mm(0.33);
const FILL_HOLES: Length = Length::Mm(0.25);
const SMOOTH: Length = Length::Mm(0.25);
/// Shorter than the breaks of a dashed line. Map lines are finer and fade more.
const DRAWING_GAP: Length = Length::Mm(0.4);
const MAP_GAP: Length = Length::Mm(0.7);
/// Noise breaks a line for so many pixels whatever their size, so below this resolution the gaps keep their length in
/// pixels, up to that many times their length on paper.
const GAP_DPI: f64 = 300.0;
const GAP_GROWTH: f64 = 1.5;
/// In px, and the dpi up to which edge noise is about a pixel; beyond that they grow. Chords cut every bend of a contour,
/// so they get less.
const LINE_TOLERANCE: [f64; 2] = [1.1, 400.0];
const CONTOUR_TOLERANCE: [f64; 2] = [0.75, 550.0];
const OUTLINE_TOLERANCE: [f64; 2] = [0.9, 400.0];

#[derive(Debug, Clone)]
pub(crate) struct Settings {
    pub(crate) raster: Raster,
    pub(crate) preset: Preset,
    pub(crate) mode: Mode,
    pub(crate) thinning: Thinning,
    pub(crate) clean: CleanSettings,
    /// The widest line; 0 if nothing is to be an area.
    pub(crate) max_width: u32,
    /// How far `max_width` may be raised after a look at the scan, unless the caller fixed it.
    pub(crate) widest_pen: Option<u32>,
    /// Pixels in a millimetre, for judging what is small on paper: a plausible figure even if the dpi is not.
    pub(crate) px_per_mm: f64,
    pub(crate) threads: usize,
    pub(crate) batch_rows: usize,
}

impl Options {
    pub(crate) fn for_reading(&self) -> ReadOptions {
        let Self { page, threshold, invert, color, salvage, dpi, .. } = *self;
        ReadOptions { page, threshold, invert, color, salvage, dpi }
    }
}

impl Settings {
    pub(crate) fn resolve(options: &Options, header: &Header, warnings: &Warnings) -> Result<Self> {
        let stored_dpi: [f64; 2] = resolution(options, header, warnings)?;
        let dpi: f64 = stored_dpi[0].max(stored_dpi[1]);
        let stretched = |size: u32, own_dpi: f64| {
            let side: Option<u32> = Some((f64::from(size) * dpi / own_dpi).round() as u32);
            side.filter(|&side| side <= PackedSample::MAX_SIDE)
                .ok_or_else(|| Error::limit("the sheet is too large for its unequal resolutions"))
        };
        let (width, height) = (stretched(header.width, stored_dpi[0])?, stretched(header.height, stored_dpi[1])?);

        // When the dpi is in doubt, remove as little and keep as much for lines as either reading would.
        let sizing_dpi: f64 = if PLAUSIBLE_DPI.contains(&dpi) { dpi } else { ASSUMED_DPI };
        let removing_dpi: f64 = dpi.min(sizing_dpi);
        let bridging_dpi: f64 = if dpi == sizing_dpi { GAP_DPI.clamp(dpi, GAP_GROWTH * dpi) } else { removing_dpi };
        let length = |name: &str, chosen: Option<Length>, default: f64| -> Result<f64> {
            match chosen.map_or(default, |length| length.pixels(dpi)) {
                pixels if (0.0..=MAX_LENGTH).contains(&pixels) => Ok(pixels),
                pixels => {
                    Err(Error::usage(format!("--{name} is {pixels:.0} px; it must be from 0 to {MAX_LENGTH} px")))
                }
            }
        };
        let whole = |name: &str, chosen: Option<Length>, default: f64| {
            length(name, chosen, default).map(|pixels| pixels.round() as u32)
        };
        let gap: Length = match (options.mode, options.preset) {
            (Mode::Outline, _) => Length::Px(0.0),
            (_, Preset::Drawing) => DRAWING_GAP,
            _ => MAP_GAP,
        };
        let [tolerance, tolerance_dpi] = match (options.mode, options.preset) {
            (Mode::Outline, _) => OUTLINE_TOLERANCE,
            (_, Preset::Contours) => CONTOUR_TOLERANCE,
            _ => LINE_TOLERANCE,
        };
        let raster = Raster {
            width,
            height,
            dpi,
            stretch: [f64::from(width) / f64::from(header.width), f64::from(height) / f64::from(header.height)],
            orientation: header.orientation,
            tolerance: length("tolerance", options.tolerance, tolerance * (sizing_dpi / tolerance_dpi).max(1.0))?,
            parcels: options.preset == Preset::Parcels && options.mode == Mode::Centerline,
        };
        let clean = CleanSettings {
            mask: options.mask.clone(),
            despeckle: whole("despeckle", options.despeckle, DESPECKLE.pixels(removing_dpi))?,
            fill_holes: whole("fill-holes", options.fill_holes, FILL_HOLES.pixels(removing_dpi))?,
            smooth: whole("smooth", options.smooth, SMOOTH.pixels(removing_dpi))?,
            gap: whole("gap", options.gap, gap.pixels(bridging_dpi))?,
        };
        if options.mode == Mode::Centerline {
            options.thinning.warn_of_defects(warnings);
        }
        let surveyed: bool = options.max_width.is_none() && options.mode == Mode::Centerline;
        Ok(Self {
            raster,
            preset: options.preset,
            mode: options.mode,
            thinning: options.thinning,
            clean,
            max_width: whole("max-width", options.max_width, MAX_WIDTH.pixels(sizing_dpi))?,
            widest_pen: surveyed.then(|| WIDEST_PEN.pixels(sizing_dpi).min(MAX_LENGTH) as u32),
            px_per_mm: sizing_dpi / MM_PER_INCH,
            threads: options.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get),
            batch_rows: options.batch_rows.min((BATCH_PIXELS / width as usize).max(1)),
        })
    }

    pub(super) fn for_fitting(&self, max_width: u32) -> FitSettings {
        FitSettings {
            goal: match self.preset {
                Preset::Drawing => Goal::Primitives,
                Preset::Parcels => Goal::Edges,
                Preset::Contours => Goal::Curves,
            },
            tolerance: self.raster.tolerance,
            gap: f64::from(self.clean.gap),
            speck: f64::from(self.clean.despeckle),
            max_width: f64::from(self.widest_stroke(max_width)),
            px_per_mm: self.px_per_mm,
        }
    }

    /// The widest ink that the thinning and tracing stages must be ready for.
    pub(crate) fn widest_stroke(&self, max_width: u32) -> u32 {
        if max_width == 0 { WIDEST_PEN.pixels(self.px_per_mm * MM_PER_INCH) as u32 } else { max_width }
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

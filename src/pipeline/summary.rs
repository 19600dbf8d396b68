//! What a conversion found, and the advice that follows from it.

use std::f64::consts::SQRT_2;

use super::Settings;
use super::batch::Ending;
use super::writer::Written;
use crate::error::{Error, ErrorKind, Result};
use crate::options::Mode;
use crate::verify::Tally;
use crate::warnings::Warnings;
use crate::{Counts, Sheet};

/// Beyond this share of the ink in areas, the pens are likely wider than the widest line.
const MOSTLY: f64 = 0.5;
/// Beyond this share in dust, the user is told. A dirty copy has a fifth of that.
const MUCH_DUST: f64 = 0.15;
/// What the dust leaves is a drawing if lines and lettering have this share of it, and it has that many pixels for each
/// shape. What is left of noise has half as many.
const DRAWN_SHARE: f64 = 0.5;
const SHAPE_PIXELS: f64 = 60.0;
/// This many outlines are the grain of a picture if there is one for every so many pixels, which is twice as close as on
/// a crowded schematic, or if lines and lettering have less than that share of the ink.
const GRAINS: u64 = 10_000;
const GRAIN_PIXELS: u64 = 650;
const FEW_LINES: f64 = 0.1;
/// Areas more than this many widest lines across were drawn by no pen. A limit should clear a pen by that factor.
const BROADEST_LINES: f64 = 4.0;
const HEADROOM: f64 = 1.25;

/// The outcome of a conversion.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Summary {
    /// The sheet, as the sink was given it.
    pub sheet: Sheet,
    /// How many shapes of each kind were found.
    pub counts: Counts,
    /// What became of the ink.
    pub ink: InkShares,
    /// Whether the scan was read as light lines on a dark ground.
    pub inverted: bool,
    /// Every warning of the run. They also go to the `log` crate as they arise.
    pub warnings: Vec<String>,
    /// As used, with the sizes that the scan's pens and letters led to.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command reports it"))]
    pub(crate) settings: Settings,
}

/// The shares of the scan's ink, each from 0 to 1. Together they are 1, unless there was no ink.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct InkShares {
    /// Drawn by strokes.
    pub centrelines: f64,
    /// Set apart as letters.
    pub lettering: f64,
    /// Too thick for a line, or a dot or an arrowhead. In outline mode, all the ink.
    pub areas: f64,
    /// Explained by no shape, and so traced as it stands, among the areas.
    pub residue: f64,
    /// Dropped as specks.
    pub dust: f64,
}

impl InkShares {
    fn of(ending: &Ending) -> Self {
        let Tally { lettering, areas, residue, dust, .. } = ending.tally;
        let all = ending.ink_pixels.max(lettering + areas + residue + dust);
        let pixels = [all - lettering - areas - residue - dust, lettering, areas, residue, dust];
        let [centrelines, lettering, areas, residue, dust] = pixels.map(|own| own as f64 / all.max(1) as f64);
        Self { centrelines, lettering, areas, residue, dust }
    }
}

impl Summary {
    pub(super) fn new(written: Written, settings: Settings, warnings: &Warnings) -> Result<Self> {
        let ending = written.ending.ok_or_else(|| Error::new(ErrorKind::Internal, "the scan never ended"))?;
        let (counts, ink) = (
            Counts { words: ending.words, faces_left_out: ending.omissions[0], ..written.placer.counts() },
            InkShares::of(&ending),
        );
        let settings = settings.gauged(written.gauge);
        let (scale, widest) = (settings.gauge.scale, settings.max_width);
        log::info!("pens and letters are {scale:.2} times the usual size at 300 dpi, and lines are up to {widest} px");
        for cost in &ending.costs {
            let buffers: String =
                if cost.bytes > 0 { format!(", buffers {:6} kB", cost.bytes / 1000) } else { String::new() };
            log::info!("{:9} busy {:6.1} ms{buffers}", cost.stage, cost.busy.as_secs_f64() * 1e3);
        }
        advise(&ending, &counts, &ink, &settings, warnings);
        let sheet = written.placer.sheet().clone();
        Ok(Self { sheet, counts, ink, inverted: ending.read.inverted, warnings: warnings.to_vec(), settings })
    }
}

fn advise(ending: &Ending, counts: &Counts, ink: &InkShares, settings: &Settings, warnings: &Warnings) {
    let area_share = if settings.mode == Mode::Centerline { ink.areas } else { 0.0 };
    // Where the paper was taken for ink, the reader has warned of that, and the pens are not to blame.
    let pixels = u64::from(settings.raster.width) * u64::from(settings.raster.height);
    let (is_mostly_paper, outlines) = (ending.ink_pixels < pixels / 2, counts.areas + counts.holes);
    if *counts == Counts::default() {
        warnings.add(if ending.read.ink_pixels > 0 {
            "nothing was found: all the ink was removed as specks; try --despeckle 0"
        } else {
            "nothing was found: the sheet has no ink; try --threshold or --invert"
        });
    } else if ink.dust > MUCH_DUST {
        let (left, shapes) = (1.0 - ink.dust, outlines + counts.lines + counts.arcs + counts.polylines);
        let is_drawing = left * ending.ink_pixels as f64 >= SHAPE_PIXELS * shapes as f64
            && (settings.mode == Mode::Outline || ink.centrelines + ink.lettering >= DRAWN_SHARE * left);
        let verdict = if is_drawing { "; to" } else { ": this is no line drawing; scan it in grey, or to" };
        warnings.add(format!(
            "{:.0}% of the ink is noise, dither or halftone and was dropped{verdict} keep all, give --despeckle 0",
            ink.dust * 1e2
        ));
    } else if settings.mode == Mode::Centerline
        && outlines >= GRAINS
        && (outlines * GRAIN_PIXELS >= pixels || ink.centrelines + ink.lettering < FEW_LINES)
    {
        warnings.add(format!(
            "the ink falls into {outlines} outlines, as that of a photograph or a halftone does: this is no line \
             drawing; --crop the part that is"
        ));
    } else if is_mostly_paper && area_share > MOSTLY {
        // A stroke's width, where it runs at a slant.
        let width = SQRT_2 * ending.tally.areas as f64 / ending.tally.area_starts.max(1) as f64;
        let advice = if width <= BROADEST_LINES * f64::from(settings.max_width) {
            format!(
                "if those are lines, raise --max-width to {:.0}px",
                (width * HEADROOM).max(f64::from(settings.max_width) + 2.0)
            )
        } else if ending.read.has_tones {
            "if those are shade or a tint, give a --threshold below their level; if a collar, --crop it".to_owned()
        } else {
            "if those are a margin or a collar, --crop them".to_owned()
        };
        warnings.add(format!("{:.0}% of the ink went to areas; {advice}", area_share * 1e2));
    }
    if ending.unthinned_pixels > 0 {
        warnings.add(format!(
            "{} pixels were too deep in the ink to thin and are traced as they are; set another --max-width",
            ending.unthinned_pixels
        ));
    }
    if let lost @ 1.. = ending.omissions[1] {
        warnings
            .add(format!("the boundaries of {lost} parcels were too long to hold, so they have lines but no polygon"));
    }
    if ending.seams > 0 {
        warnings.add(format!(
            "the outlines were too long to hold, so areas are cut along {} horizontal seams",
            ending.seams
        ));
    }
}

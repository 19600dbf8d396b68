//! What a conversion found, and the advice that follows from it.

use super::Settings;
use super::batch::Ending;
use super::writer::Written;
use crate::error::{Error, ErrorKind, Result};
use crate::options::Mode;
use crate::warnings::Warnings;
use crate::{Counts, Sheet};

/// Line drawings are a few percent ink; beyond this share the polarity is likely wrong.
const MOSTLY_INK: f64 = 0.7;
/// Beyond this share of the ink in areas, the pens are likely wider than the widest line.
const MOSTLY_AREAS: f64 = 0.5;

/// The outcome of a conversion.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Summary {
    /// The sheet, as the sink was given it.
    pub sheet: Sheet,
    /// How many shapes of each kind were found.
    pub counts: Counts,
    /// Whether the scan was read as light lines on a dark ground.
    pub inverted: bool,
    /// Every warning of the run. They also go to the `log` crate as they arise.
    pub warnings: Vec<String>,
    /// As used, with the widest line that the scan's pens led to.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command reports it"))]
    pub(crate) settings: Settings,
}

impl Summary {
    pub(super) fn new(written: Written, mut settings: Settings, warnings: &Warnings) -> Result<Self> {
        let ending: Ending = written.ending.ok_or_else(|| Error::new(ErrorKind::Internal, "the scan never ended"))?;
        let counts: Counts = written.placer.counts();
        if written.max_width != settings.max_width {
            log::info!("the pens are wide, so lines are up to {} px", written.max_width);
        }
        settings.max_width = written.max_width;
        for cost in &ending.costs {
            let buffers: String =
                if cost.bytes > 0 { format!(", buffers {:6} kB", cost.bytes / 1000) } else { String::new() };
            log::info!("{:9} busy {:6.1} ms{buffers}", cost.stage, cost.busy.as_secs_f64() * 1e3);
        }
        let pixels: f64 = f64::from(settings.raster.width) * f64::from(settings.raster.height);
        advise(&ending, &counts, written.scanned_pixels as f64 / pixels, &settings, warnings);
        let sheet: Sheet = written.placer.sheet().clone();
        Ok(Self { sheet, counts, inverted: ending.read.inverted, warnings: warnings.to_vec(), settings })
    }
}

fn advise(ending: &Ending, counts: &Counts, ink_share: f64, settings: &Settings, warnings: &Warnings) {
    let area_share: f64 = ending.area_pixels as f64 / ending.ink_pixels.max(1) as f64;
    if *counts == Counts::default() {
        warnings.add(if ink_share > 0.0 {
            "nothing was found: all the ink was removed as specks; try --despeckle 0"
        } else {
            "nothing was found: the sheet has no ink; try --threshold or --invert"
        });
    } else if ink_share > MOSTLY_INK {
        let other: &str = if ending.read.inverted { "no" } else { "yes" };
        warnings.add(format!(
            "{:.0}% of the sheet is ink; if the paper was taken for ink, try --invert {other}",
            ink_share * 1e2
        ));
    } else if settings.mode == Mode::Centerline && area_share > MOSTLY_AREAS {
        warnings.add(format!(
            "{:.0}% of the ink went to areas; if those are lines, raise --max-width above {}px",
            area_share * 1e2,
            settings.max_width
        ));
    }
    if ending.unthinned_pixels > 0 {
        warnings.add(format!(
            "{} pixels were too deep in the ink to thin and are traced as they are; set another --max-width",
            ending.unthinned_pixels
        ));
    }
    if ending.seams > 0 {
        warnings.add(format!(
            "the outlines were too long to hold, so areas are cut along {} horizontal seams",
            ending.seams
        ));
    }
}

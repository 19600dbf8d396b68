//! What a conversion found, and the advice that follows from it.

use super::Settings;
use super::batch::Ending;
use super::writer::Written;
use crate::error::{Error, ErrorKind, Result};
use crate::warnings::Warnings;
use crate::{Counts, Sheet};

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
        advise(&ending, &counts, &settings, warnings);
        let sheet: Sheet = written.placer.sheet().clone();
        Ok(Self { sheet, counts, inverted: ending.read.inverted, warnings: warnings.to_vec(), settings })
    }
}

fn advise(ending: &Ending, counts: &Counts, settings: &Settings, warnings: &Warnings) {
    let area_share: f64 = ending.area_pixels as f64 / ending.ink_pixels.max(1) as f64;
    // Where the paper was taken for ink, the reader has warned of that, and the pens are not to blame.
    let pixels: u64 = u64::from(settings.raster.width) * u64::from(settings.raster.height);
    let is_mostly_paper: bool = ending.ink_pixels < pixels / 2;
    if *counts == Counts::default() {
        warnings.add(if ending.read.ink_pixels > 0 {
            "nothing was found: all the ink was removed as specks; try --despeckle 0"
        } else {
            "nothing was found: the sheet has no ink; try --threshold or --invert"
        });
    } else if is_mostly_paper && area_share > MOSTLY_AREAS {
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

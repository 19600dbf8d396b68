//! Splits a scan into its inks, each to go through the pipeline on its own.

use super::reading::Reading;
use crate::error::Result;
use crate::geometry::Ink;
use crate::ink::{InkSurvey, Inks, Separator};
use crate::warnings::Warnings;

pub(crate) struct Separated {
    pub(crate) inks: Vec<(Ink, Reading)>,
    /// All of them together, unless the scan was not separated and its one ink is all.
    pub(crate) together: Option<Reading>,
}

/// `first` and `second` are the same page.
pub(crate) fn separate(first: Reading, mut second: Reading, choice: &Inks, warnings: &Warnings) -> Result<Separated> {
    let header = first.header().clone();
    let mut survey = InkSurvey::new(header.width);
    second.stencil.clone_from(&first.stencil);
    first.read_pixels(&mut survey).0?;
    let Some(palette) = survey.palette(choice) else {
        warnings.add("the scan has no coloured inks on light paper to tell apart, so all its ink is taken for black");
        return Ok(Separated { inks: vec![(Ink { name: "black".to_owned(), rgb: [0; 3] }, second)], together: None });
    };
    let mut separator = Separator::new(header.width, &palette, second.stencil.as_ref());
    second.read_pixels(&mut separator).0?;
    let mut planes = separator.into_planes()?.into_iter().map(|plane| Reading::of_plane(&header, plane));
    Ok(Separated { together: planes.next_back(), inks: palette.inks.into_iter().zip(planes).collect() })
}

/// The inks that `--color auto` would trace. None on a grey scan.
#[cfg(feature = "cli")]
pub(crate) fn find_inks(scan: Reading) -> Result<Vec<Ink>> {
    let mut survey = InkSurvey::new(scan.header().width);
    scan.read_pixels(&mut survey).0?;
    Ok(survey.palette(&Inks::Auto).map(|palette| palette.inks).unwrap_or_default())
}

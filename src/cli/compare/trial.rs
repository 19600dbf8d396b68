//! Runs one algorithm over the sheet and measures the outcome.

use std::io;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use log::LevelFilter;

use super::crop::{Crop, Patch};
use super::spool::{Rows, Spool};
use crate::error::Result;
use crate::pipeline::{Settings, SquarePixels};
use crate::raster::bits;
use crate::thin::{Measurer, Measures, Thinner};
use crate::{Curve, Georeferencing, Invert, Options, Shape, Sink, Thinning, Threshold};

pub(super) struct Trial {
    pub(super) algorithm: Thinning,
    pub(super) skeleton: Measures,
    /// The time spent in thinning alone.
    pub(super) time: Duration,
    pub(super) unfinished: u64,
    /// With the reference, in percent.
    pub(super) similarity: Option<f64>,
    /// The lines, arcs and circles among the centrelines of a whole conversion.
    pub(super) pieces: u64,
    pub(super) patch: Option<Patch>,
}

/// What all trials share.
pub(super) struct Bench {
    ink: Spool,
    /// The ink with square pixels, if those of the scan are not: a PBM cannot tell the conversion of two resolutions.
    squared: Option<Spool>,
    reference: Option<Spool>,
    crop: Option<Crop>,
    max_width: u32,
    /// For converting the spool as the scan would have been.
    options: Options,
}

impl Bench {
    pub(super) fn new(
        ink: Spool,
        reference: Option<Spool>,
        crop: Option<Crop>,
        max_width: u32,
        options: &Options,
        settings: &Settings,
    ) -> Result<Self> {
        let square: [u32; 2] = [settings.raster.width, settings.raster.height];
        let squared: Option<Spool> = (square != ink.size).then(|| stretch(&ink, square)).transpose()?;
        let options = Options {
            dpi: Some(settings.raster.dpi),
            invert: Invert::No,
            color: None,
            page: None,
            threshold: Threshold::Auto,
            // Each new thread may get a heap of its own, which stays resident after its conversion.
            threads: Some(NonZeroUsize::MIN),
            georeferencing: Georeferencing::Off,
            ..options.clone()
        };
        Ok(Self { ink, squared, reference, crop, max_width, options })
    }

    pub(super) fn survey_ink(&self) -> io::Result<(Measures, Option<Patch>)> {
        let (mut rows, mut survey) = (self.ink.rows()?, Survey::new(self, None));
        for _ in 0..self.ink.size[1] {
            survey.push(rows.read()?)?;
        }
        Ok((survey.measurer.finish(), survey.patch))
    }

    pub(super) fn run(&self, algorithm: Thinning) -> Result<Trial> {
        let [width, height] = self.ink.size;
        let mut survey = Survey::new(self, self.reference.as_ref().map(Spool::rows).transpose()?);
        let mut thinner = Thinner::unlabelled(algorithm, width, self.max_width);
        let (mut rows, mut rows_in, mut rows_out) = (self.ink.rows()?, 0, 0);
        let mut time = Duration::ZERO;
        while rows_out < height {
            let row: Option<&[u64]> = (rows_in < height).then(|| rows.read()).transpose()?;
            rows_in += u32::from(row.is_some());
            let started = Instant::now();
            let leaving = if let Some(row) = row { thinner.shift(row) } else { thinner.drain() };
            time += started.elapsed();
            if let Some((skeleton, _)) = leaving {
                survey.push(skeleton)?;
                rows_out += 1;
            }
        }
        let (skeleton, unfinished) = (survey.measurer.finish(), thinner.unfinished());
        drop(thinner);
        log::info!("{algorithm}: thinned in {:.0} ms", time.as_secs_f64() * 1e3);
        let similarity = survey.reference.map(|_| skeleton.similarity(survey.reference_pixels, survey.shared_pixels));
        let pieces: u64 = self.count_pieces(algorithm)?;
        Ok(Trial { algorithm, skeleton, time, unfinished, similarity, pieces, patch: survey.patch })
    }

    fn count_pieces(&self, thinning: Thinning) -> Result<u64> {
        let input = self.squared.as_ref().unwrap_or(&self.ink).input()?;
        let mut pieces = Pieces(0);
        // Seventeen conversions would each repeat their advice, about vectors that nobody keeps.
        let level: LevelFilter = log::max_level();
        log::set_max_level(level.min(LevelFilter::Error));
        let outcome = crate::convert(input, &Options { thinning, ..self.options.clone() }, &mut pieces);
        log::set_max_level(level);
        outcome.map(|_| pieces.0)
    }
}

fn stretch(ink: &Spool, size: [u32; 2]) -> Result<Spool> {
    Spool::record(size, |take| {
        let (mut rows, mut changes, mut square) = (ink.rows()?, Vec::new(), SquarePixels::new(ink.size, size));
        for _ in 0..ink.size[1] {
            rows.read_runs(&mut changes)?;
            let emit = |row: &[u32]| take(row).map_or_else(ControlFlow::Break, ControlFlow::Continue);
            if let ControlFlow::Break(error) = square.push(&changes, emit) {
                return Err(error.into());
            }
        }
        Ok(())
    })
}

/// Takes the rows of the ink or of a skeleton.
struct Survey<'a> {
    measurer: Measurer,
    patch: Option<Patch>,
    reference: Option<Rows<'a>>,
    reference_pixels: u64,
    shared_pixels: u64,
}

impl<'a> Survey<'a> {
    fn new(bench: &Bench, reference: Option<Rows<'a>>) -> Self {
        let (measurer, patch) = (Measurer::new(bench.ink.size[0]), bench.crop.map(Patch::new));
        Self { measurer, patch, reference, reference_pixels: 0, shared_pixels: 0 }
    }

    fn push(&mut self, row: &[u64]) -> io::Result<()> {
        self.measurer.push(row);
        if let Some(patch) = &mut self.patch {
            patch.push(row);
        }
        if let Some(reference) = &mut self.reference {
            let ideal: &[u64] = reference.read()?;
            self.reference_pixels += bits::count(ideal);
            self.shared_pixels += row.iter().zip(ideal).map(|(a, b)| u64::from((a & b).count_ones())).sum::<u64>();
        }
        Ok(())
    }
}

struct Pieces(u64);

impl Sink for Pieces {
    fn shape(&mut self, shape: Shape<'_>) -> io::Result<()> {
        if let Shape::Stroke(stroke) = shape {
            self.0 += match &stroke.curve {
                Curve::Polyline { vertices, closed } => vertices.len() as u64 - u64::from(!closed),
                _ => 1,
            };
        }
        Ok(())
    }
}

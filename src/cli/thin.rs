//! `runvec thin`: the skeleton alone, with no cleaning and no area extraction.

use std::path::PathBuf;

use super::files::{create_output, open_scan};
use super::flags::ReadFlags;
use super::values::values;
use crate::error::Result;
use crate::geometry::ASSUMED_DPI;
use crate::input::Header;
use crate::output::raster::{RasterFormat, RasterWriter};
use crate::pipeline::Settings;
use crate::raster::bits;
use crate::thin::Thinner;
use crate::warnings::Warnings;
use crate::{Length, Options, Thinning};

/// In px. No areas are taken out first, so the stripe has to be deep enough for the blots of an ordinary scan.
const GENEROUS_WIDTH: u32 = 256;
/// On very wide sheets that width shrinks to this over theirs, in px², which keeps the deepest stripe near 8 MB...
const WIDTH_BUDGET: u32 = 4_000_000;
/// ...but never below the width of a pen, in px.
const LEAST_WIDTH: u32 = 16;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The scan; - is standard input
    #[arg(value_name = "INPUT")]
    input: PathBuf,
    /// A .pbm or a .png; - is a PBM on standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The thinning algorithm
    #[arg(long, value_name = "NAME", default_value_t, value_parser = values::<Thinning>())]
    thinning: Thinning,
    /// The widest stroke, as in 12px or 0.8mm; ink up to twice as thick is thinned to the end [default: 256px]
    #[arg(long, value_name = "LENGTH")]
    max_width: Option<Length>,
    #[command(flatten)]
    read: ReadFlags,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let mut options = Options { max_width: args.max_width, ..Options::default() };
    args.read.apply_to_one_ink(&mut options)?;
    let format = RasterFormat::from_path(&args.output)?;
    let mut file = create_output(&args.output, &args.input)?;
    let (scan, warnings) = open_scan(&args.input, &options.for_reading())?;
    let &Header { width, height, dpi, .. } = scan.header();
    let max_width = max_width(&options, scan.header(), &warnings).map_err(|error| error.in_file(warnings.file()))?;
    args.thinning.warn_of_defects(&warnings);

    let mut writer = RasterWriter::new(&mut file, format, width, height, options.dpi.map(|dpi| [dpi; 2]).or(dpi))?;
    let mut thinner = Thinner::unlabelled(args.thinning, width, max_width);
    let mut row: Vec<u64> = vec![0; bits::words_for(width)];
    scan.for_each_row(|changes| {
        bits::from_runs(changes, &mut row);
        thinner.shift(&row).map_or(Ok(()), |(skeleton, _)| writer.row(skeleton))
    })?;
    while let Some((skeleton, _)) = thinner.drain() {
        writer.row(skeleton)?;
    }
    writer.finish()?;

    log::info!("a stripe that trails by {} rows, buffers {} kB", thinner.lag(), thinner.bytes() / 1000);
    if thinner.unfinished() > 0 {
        let pixels = thinner.unfinished();
        warnings.add(format!("ink is left thick, with {pixels} pixels to peel; raise --max-width above {max_width}px"));
    }
    file.commit()
}

/// The stripe's w for a sheet whose areas stay in the ink.
pub(super) fn generous_width(sheet_width: u32) -> u32 {
    (WIDTH_BUDGET / sheet_width.max(1)).clamp(LEAST_WIDTH, GENEROUS_WIDTH)
}

fn max_width(options: &Options, header: &Header, warnings: &Warnings) -> Result<u32> {
    let asked: u32 = match options.max_width {
        None => 0,
        Some(Length::Mm(_)) => Settings::resolve(options, header, warnings)?.max_width,
        // Any resolution will do for pixels, so a missing one is not worth a warning.
        Some(Length::Px(_)) => {
            Settings::resolve(&Options { dpi: Some(ASSUMED_DPI), ..options.clone() }, header, warnings)?.max_width
        }
    };
    Ok(if asked == 0 { generous_width(header.width) } else { asked })
}

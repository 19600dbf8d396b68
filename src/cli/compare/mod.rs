//! `runvec compare`: every thinning algorithm on one scan.
//!
//! The scan is read once, into a temporary file. Each algorithm then streams it twice: for its bare skeleton, which the
//! surveys measure, and through the whole conversion, to count the vectors.

mod crop;
mod page;
mod report;
mod spool;
mod trial;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::files::{create_output, keep_apart, open_scan};
use super::flags::{CleanFlags, ReadFlags};
use super::thin::generous_width;
use super::values::values;
use crate::choice::Choice;
use crate::error::{Error, Result};
use crate::input::Header;
use crate::output::file::is_standard;
use crate::pipeline::{ReadOptions, Settings};
use crate::thin::Measures;
use crate::{Length, Options, Preset, Thinning};
use crop::{Crop, Patch};
use spool::Spool;
use trial::{Bench, Trial};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The scan; - is standard input
    #[arg(value_name = "INPUT")]
    input: PathBuf,
    /// A picture of the ideal skeleton, of the scan's size, to measure similarity against
    #[arg(long, value_name = "SKELETON")]
    reference: Option<PathBuf>,
    /// Print one line of JSON instead of the table
    #[arg(long)]
    json: bool,
    /// Also write a web page that shows one crop under each algorithm
    #[arg(long, value_name = "FILE.html")]
    preview: Option<PathBuf>,
    /// That crop, in pixels from the top-left corner [default: the busiest square]
    #[arg(long, value_name = "X,Y,WIDTH,HEIGHT", requires = "preview")]
    crop: Option<Crop>,
    /// What is on the sheet, for counting the vector pieces
    #[arg(long, value_name = "NAME", default_value_t)]
    #[arg(value_parser = values::<Preset>())]
    preset: Preset,
    /// The widest stroke that is a line, for counting the vector pieces; above 256px it also deepens the stripe
    #[arg(long, value_name = "LENGTH")]
    max_width: Option<Length>,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    clean: CleanFlags,
}

/// All that is reported.
struct Comparison {
    name: String,
    size: [u32; 2],
    ink: Measures,
    /// The preview's crop of the ink.
    patch: Option<Patch>,
    trials: Vec<Trial>,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let inputs = || std::iter::once(&args.input).chain(&args.reference);
    if inputs().filter(|path| is_standard(path)).count() > 1 {
        return Err(Error::usage("only one of the scan and --reference can be standard input"));
    }
    let preview = match &args.preview {
        Some(path) if is_standard(path) => return Err(Error::usage("--preview needs a file: the table is the output")),
        Some(path) => {
            inputs().try_for_each(|input| keep_apart(path, input))?;
            Some(create_output(path, &args.input)?)
        }
        None => None,
    };
    let comparison = compare(args)?;
    if let Some(mut file) = preview {
        file.write_all(page::html(&comparison).as_bytes())?;
        file.commit()?;
    }
    let text = if args.json { report::json(&comparison) } else { report::table(&comparison) };
    Ok(io::stdout().write_all(text.as_bytes())?)
}

fn compare(args: &Args) -> Result<Comparison> {
    let mut options = Options { preset: args.preset, max_width: args.max_width, ..Options::default() };
    args.read.apply_to_one_ink(&mut options)?;
    args.clean.apply(&mut options);
    let (scan, warnings) = open_scan(&args.input, &options.for_reading())?;
    let name = warnings.file().to_owned();
    let named = |error: Error| error.in_file(&name);
    let size = size_of_sheet(scan.header());
    let settings = Settings::resolve(&options, scan.header(), &warnings).map_err(named)?;
    let chosen = args.crop.map(|crop| crop.within(size)).transpose().map_err(named)?;
    let reference = args.reference.as_deref().map(|path| read_reference(path, size)).transpose()?;

    let ink = Spool::record(size, |take| scan.for_each_row(take))?;
    let crop: Option<Crop> = match chosen {
        None if args.preview.is_some() => Some(Crop::busiest(&ink)?),
        chosen => chosen,
    };
    let max_width = generous_width(size[0]).max(settings.max_width);
    let bench = Bench::new(ink, reference, crop, max_width, &options, &settings)?;
    let (ink, patch) = bench.survey_ink()?;
    let trials: Vec<Trial> = Thinning::ALL.iter().map(|&algorithm| bench.run(algorithm)).collect::<Result<_>>()?;

    let unfinished = trials.iter().filter(|trial| trial.unfinished > 0).map(|trial| trial.algorithm.to_string());
    let unfinished = unfinished.collect::<Vec<String>>().join(", ");
    if !unfinished.is_empty() {
        warnings.add(format!("ink is left thick by {unfinished}; raise --max-width above {max_width}px"));
    }
    Ok(Comparison { name, size, ink, patch, trials })
}

fn size_of_sheet(header: &Header) -> [u32; 2] {
    [header.width, header.height]
}

fn read_reference(path: &Path, size @ [width, height]: [u32; 2]) -> Result<Spool> {
    let (scan, warnings) = open_scan(path, &ReadOptions::default())?;
    let found @ [found_width, found_height] = size_of_sheet(scan.header());
    if found != size {
        let cause = format!("the reference is {found_width} x {found_height} px, but the scan is {width} x {height}");
        return Err(Error::usage(cause).in_file(warnings.file()));
    }
    Spool::record(size, |take| scan.for_each_row(take))
}

//! `runvec binarize`: the black and white that the pipeline starts from.

use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::files::{create_output, open_input, open_scan, with_suffix};
use super::flags::{CleanFlags, ReadFlags};
use crate::clean::{Cleaner, Sieve};
use crate::error::{Error, Result};
use crate::ink::PenSurvey;
use crate::output::file::{OutputFile, is_standard};
use crate::output::raster::{RasterFormat, RasterWriter};
use crate::pipeline::{Reading, Settings, SquarePixels, separate};
use crate::raster::bits;
use crate::warnings::Warnings;
use crate::{Inks, Options};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The scan; - is standard input
    input: PathBuf,
    /// A .pbm or .png; - is standard output, as PBM. Each of several inks gets its name before the extension
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Write the picture as it is after cleaning
    #[arg(long)]
    clean: bool,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    cleaning: CleanFlags,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let mut options = Options::default();
    args.reading.apply_to_one_page(&mut options)?;
    args.cleaning.apply(&mut options);
    let format = RasterFormat::from_path(&args.output)?;
    if options.inks == Inks::Together {
        let (scan, warnings) = open_scan(&args.input, &options.for_reading())?;
        return write(scan, &args.output, format, args, &options, &warnings)?.commit();
    }
    if is_standard(&args.output) {
        return Err(Error::usage("each ink goes to a file of its own; name them with -o FILE"));
    }
    let input = open_input(&args.input)?;
    let warnings = Warnings::about(input.name());
    let [first, second] = [input.again()?, input].map(|input| input.read_header(&options.for_reading(), &warnings));
    let mut written = Vec::new();
    for (ink, scan) in separate(first?, second?, &options.inks, &warnings)?.inks {
        let path = with_suffix(&args.output, &ink.name);
        written.push(write(scan, &path, format, args, &options, &warnings)?);
    }
    written.into_iter().try_for_each(OutputFile::commit)
}

fn write(
    scan: Reading,
    path: &Path,
    format: RasterFormat,
    args: &Args,
    options: &Options,
    warnings: &Warnings,
) -> Result<OutputFile> {
    let header = scan.header();

    let settings = args
        .clean
        .then(|| Settings::resolve(options, header, warnings))
        .transpose()
        .map_err(|error| error.in_file(warnings.file()))?;
    let asks_for_cleaning = !options.mask.is_empty()
        || options.despeckle.or(options.fill_holes).or(options.smooth).or(options.gap).is_some();
    if asks_for_cleaning && !args.clean {
        warnings.add("the cleaning options have no effect without --clean");
    }
    // Cleaning works on square pixels; without it they stay as stored.
    let (width, height, dpi) = match &settings {
        Some(Settings { raster, .. }) => (raster.width, raster.height, Some([raster.dpi; 2])),
        None => (header.width, header.height, options.dpi.map(|dpi| [dpi; 2]).or(header.dpi)),
    };
    let mut output = create_output(path, &args.input)?;
    let mut writer = RasterWriter::new(&mut output, format, width, height, dpi)?;
    let mut square = SquarePixels::new([header.width, header.height], [width, height]);
    let mut sieve = Sieve::new(width, settings.as_ref().is_some_and(Settings::sifts));
    let mut cleaning =
        settings.map(|settings| Cleaning::Surveying(Box::new((PenSurvey::new(width, height), settings))));

    let mut written: io::Result<()> = Ok(());
    let mut write = |row: &[u64], written: &mut io::Result<()>| {
        if written.is_ok() {
            *written = writer.row(row);
        }
    };
    let mut words: Vec<u64> = vec![0; bits::words_for(width)];
    scan.read_rows(&mut |stored| {
        square.push(stored, |changes| {
            if let Some(cleaning) = &mut cleaning {
                sieve.push(changes).into_iter().for_each(|row| cleaning.push(row, |row| write(row, &mut written)));
            } else {
                bits::from_runs(changes, &mut words);
                write(&words, &mut written);
            }
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })
    })?;
    if let Some(cleaning) = &mut cleaning {
        for _ in 0..sieve.lag() {
            sieve.push(&[]).into_iter().for_each(|row| cleaning.push(row, |row| write(row, &mut written)));
        }
    }
    if let Some(Cleaning::Running(cleaner)) = &mut cleaning {
        cleaner.finish(|row| write(row, &mut written));
    }
    written.and_then(|()| writer.finish())?;
    Ok(output)
}

/// The filters, in the sizes that the sheet's own pens lead to.
enum Cleaning {
    Surveying(Box<(PenSurvey, Settings)>),
    Running(Cleaner),
}

impl Cleaning {
    fn push(&mut self, changes: &[u32], mut emit: impl FnMut(&[u64])) {
        match self {
            Self::Running(cleaner) => cleaner.push(changes, emit),
            Self::Surveying(waiting) => {
                let (survey, settings) = &mut **waiting;
                if survey.observe(changes) {
                    let mut cleaner = Cleaner::new(settings.raster.width, &settings.gauged(survey.decide()).clean);
                    survey.rows().for_each(|row| cleaner.push(row, &mut emit));
                    *self = Self::Running(cleaner);
                }
            }
        }
    }
}

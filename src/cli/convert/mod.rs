//! The command without a subcommand: scans in, vectors out.

mod archive;
mod args;
mod job;
mod plan;
mod progress;
mod report;
mod wildcards;

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::files::keep_apart;
use crate::error::{Error, Result};
use crate::output::file::{is_standard, is_stdout};
use crate::{Format, Options};
pub(super) use args::Args;
use job::Job;
use plan::Plan;
use progress::Progress;
use report::{Outcome, Reporter};

/// What all the scans of a run have in common.
struct Config<'a> {
    options: Options,
    format: Format,
    preview: Option<&'a Path>,
    /// Files that are read besides the scans.
    sidecars: Vec<&'a Path>,
    prints_progress: bool,
}

pub(super) fn run(args: &Args, quiet: bool) -> Result<ExitCode> {
    let output = args.out.output.as_deref();
    let folder = output.filter(|output| is_folder(output));
    match &wildcards::expand(&args.inputs)[..] {
        [input] if folder.is_none() && !is_folder(input) => convert_one(args, input, quiet),
        inputs => {
            if inputs.iter().any(|input| is_standard(input)) {
                return Err(Error::usage("standard input is converted on its own, to a file or to standard output"));
            }
            let names_a_file = |output: &&Path| is_standard(output) || Format::from_path(output).is_some();
            if let Some(file) = output.filter(|_| folder.is_none()).filter(|path| names_a_file(path) || path.exists()) {
                return Err(Error::usage(format!(
                    "several scans cannot all go to {}; give -o FOLDER/",
                    file.display()
                )));
            }
            let config: Config<'_> = args.resolve(None)?;
            archive::convert_all(
                Plan::new(inputs, output, config.format.extension()),
                &config,
                args,
                args.out.force,
                quiet,
            )
        }
    }
}

/// Whether `path` is a folder, or is written as one.
fn is_folder(path: &Path) -> bool {
    !is_standard(path) && (path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator))
}

fn convert_one(args: &Args, input: &Path, quiet: bool) -> Result<ExitCode> {
    let config = args.resolve(args.out.output.as_deref())?;
    let output: PathBuf = match &args.out.output {
        Some(output) => output.clone(),
        None if is_standard(input) => input.to_owned(),
        None => input.with_extension(config.format.extension()),
    };
    let job = Job::new(input.to_owned(), output);
    if args.read.wants_all_pages() {
        if is_stdout(&job.output) {
            return Err(Error::usage("--page all writes numbered files; name them with -o FILE"));
        }
        let plan = Plan { jobs: vec![job], unreadable: Vec::new() };
        return archive::convert_all(plan, &config, args, args.out.force || args.out.output.is_some(), quiet);
    }
    let stdout_has_data = is_stdout(&job.output) || config.preview.is_some_and(is_stdout);
    let reporter = Reporter { quiet, json: args.out.json, stdout_has_data, config: &config };

    let convert = || {
        keep_apart(&job.output, input)?;
        if args.out.output.is_none() && !args.out.force && job.is_done() {
            let text = format!("{} exists; --force replaces it", job.output.display());
            return Err(io::Error::new(io::ErrorKind::AlreadyExists, text).into());
        }
        job.run(&config, &Progress::of_rows(quiet || args.progress, stdout_has_data))
    };
    reporter.report(&job, &convert().map_or_else(Outcome::Failed, Outcome::Converted))
}

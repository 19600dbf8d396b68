//! The command without a subcommand: scans in, vectors out.

mod args;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::files::{create_output, open_input};
use super::messages::say;
use crate::error::{Error, Result};
use crate::output::file::is_standard;
pub(super) use args::Args;

pub(super) fn run(args: &Args, quiet: bool) -> Result<ExitCode> {
    let [path] = &args.inputs[..] else { return Err(Error::usage("give one input")) };
    let format = args.format(args.out.output.as_deref())?;
    let output: PathBuf = match &args.out.output {
        Some(output) => output.clone(),
        None if is_standard(path) => Path::new("-").to_owned(),
        None => path.with_extension(format.extension()),
    };
    if args.out.output.is_none() && !args.out.force && output.exists() {
        return Err(std::io::Error::other(format!("{} exists; --force replaces it", output.display())).into());
    }
    let input = open_input(path)?;
    let mut file = create_output(&output, path)?;
    let summary = crate::convert(input, &args.options(), &mut *format.writer(&mut file)?)?;
    file.commit()?;
    if !quiet {
        say(format_args!("{}: {:?}", output.display(), summary.counts));
    }
    Ok(ExitCode::SUCCESS)
}

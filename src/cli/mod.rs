//! The `runvec` command: arguments in; files, messages and an exit code out. It holds a list of jobs, and no pixels.
//! Not part of the library's interface.

mod binarize;
mod compare;
mod convert;
mod files;
mod flags;
mod help;
mod info;
mod interrupt;
mod messages;
mod thin;
mod values;

use std::io;
use std::process::ExitCode;

use clap::parser::ValueSource;
use clap::{ArgAction, ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use log::LevelFilter;

use crate::error::{Error, ErrorKind, Result};

const WRONG_USAGE: u8 = 2;

#[derive(Debug, Parser)]
#[command(name = "runvec", version, about, max_term_width = 100, before_help = help::EXAMPLES)]
#[command(override_usage = "runvec [OPTIONS] <INPUT>...\n       runvec <COMMAND>")]
#[command(help_template = help::TEMPLATE, after_long_help = help::EXIT_STATUS)]
#[command(subcommand_negates_reqs = true, args_override_self = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    convert: convert::Args,
    /// Print only errors
    #[arg(short, long, global = true, conflicts_with = "verbose", help_heading = "Messages")]
    quiet: bool,
    /// Print more: the time and memory of each stage
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = "Messages")]
    verbose: u8,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Describe a scan: size, dpi, encoding, pages, georeferencing, whether a pipe would stream
    Info(info::Args),
    /// Write the black and white that the pipeline sees
    Binarize(binarize::Args),
    /// Write the skeleton alone: no cleaning, no area extraction
    Thin(thin::Args),
    /// Measure every thinning algorithm on a scan
    Compare(compare::Args),
    /// Print the completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man {
        /// The command whose page to print [default: runvec itself]
        command: Option<String>,
    },
}

impl Command {
    fn run(self) -> Result<()> {
        match self {
            Self::Info(args) => info::run(&args),
            Self::Binarize(args) => binarize::run(&args),
            Self::Thin(args) => thin::run(&args),
            Self::Compare(args) => compare::run(&args),
            Self::Completions { shell } => help::completions(Cli::command(), shell),
            Self::Man { command } => help::manual(Cli::command(), command.as_deref()),
        }
    }
}

/// Runs the command with the arguments of this process.
pub fn main() -> ExitCode {
    if let Some(status) = help::brief_if_asked(Cli::command) {
        return status;
    }
    let cli: Cli = parse();
    messages::start_log(match (cli.quiet, cli.verbose) {
        (true, _) => LevelFilter::Error,
        (_, 0) => LevelFilter::Warn,
        (_, 1) => LevelFilter::Info,
        _ => LevelFilter::Debug,
    });
    if let Err(error) = interrupt::watch() {
        log::warn!("an interruption may leave a temporary file: {error}");
    }
    let outcome: Result<ExitCode> = match cli.command {
        Some(command) => command.run().map(|()| ExitCode::SUCCESS),
        None => convert::run(&cli.convert, cli.quiet),
    };
    outcome.unwrap_or_else(|error| fail(&error))
}

/// Exits on wrong usage. Only `-q` and `-v` may stand before a subcommand, which would ignore anything else there.
fn parse() -> Cli {
    let mut command: clap::Command = Cli::command();
    let matches: ArgMatches = command.get_matches_mut();
    let given =
        |id: &str| matches.ids().any(|known| known == id) && matches.value_source(id) == Some(ValueSource::CommandLine);
    if let Some(name) = matches.subcommand_name()
        && command.get_arguments().any(|arg| !arg.is_global_set() && given(arg.get_id().as_str()))
    {
        let text: String = format!("the command '{name}' comes first; a file of that name is given as ./{name}");
        command.error(clap::error::ErrorKind::ArgumentConflict, text).exit();
    }
    Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
}

/// Reports an error, and gives the exit status for it.
fn fail(error: &Error) -> ExitCode {
    if is_closed_pipe(error) {
        return ExitCode::SUCCESS;
    }
    messages::say(format_args!("error: {error}"));
    if error.kind() == ErrorKind::Usage { ExitCode::from(WRONG_USAGE) } else { ExitCode::FAILURE }
}

/// Not a failure: whoever closed the pipe has all that they wanted.
fn is_closed_pipe(error: &Error) -> bool {
    error.io_kind() == Some(io::ErrorKind::BrokenPipe)
}

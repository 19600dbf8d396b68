//! Help, completions and the manual page, all from the one clap definition.

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::Command;
use clap_complete::Shell;

use super::WRONG_USAGE;
use crate::error::{Error, Result};

pub(super) const EXAMPLES: &str = "\
Examples:
  runvec scan.tif                        write scan.dxf
  runvec scan.tif --preview look.html    and see the result over the scan
  runvec map.tif --preset parcels -o map.gpkg
  runvec archive/ -o vectors/ --jobs 4
  scanimage | runvec - --dpi 400 -o sheet.dxf";

pub(super) const TEMPLATE: &str = "{about}\n\n{before-help}{usage-heading} {usage}\n\n{all-args}{after-help}";

pub(super) const EXIT_STATUS: &str = "Exit status: 0 for success, 1 for failure, 2 for wrong usage.";

/// What `-h` has room for in 24 lines of 80 columns, each with a shorter text.
const BRIEF_OPTIONS: [(&str, &str); 8] = [
    ("output", "A .dxf .dxb .igs .svg .geojson .gpkg, or a folder"),
    ("preview", "Also write a page with the result over the scan"),
    ("preset", "drawing, parcels or contours"),
    ("mode", "centerline or outline"),
    ("max_width", "Thicker ink is an area; as in 12px or 0.8mm"),
    ("dpi", "The resolution, if the file has it wrong"),
    ("scale", "The drawing's scale"),
    ("force", "Replace results that exist"),
];

/// Prints the one-screen help if the arguments are `-h` or nothing.
pub(super) fn brief_if_asked(command: fn() -> Command) -> Option<ExitCode> {
    let first: Option<OsString> = std::env::args_os().nth(1);
    if first.as_ref().is_some_and(|first| first != "-h") {
        return None;
    }
    let command: Command = command();
    let names: Vec<&str> = command.get_subcommands().map(Command::get_name).collect();
    let more: String = format!("Commands: {}\nSee runvec --help for every option.", names.join(", "));
    let mut brief = Command::new("runvec")
        .disable_help_flag(true)
        .before_help(EXAMPLES)
        .after_help(more)
        .help_template("{before-help}Usage: runvec INPUT... [OPTIONS]\n\n{options}{after-help}");
    for (id, text) in BRIEF_OPTIONS {
        let options = command.get_arguments().filter(|option| option.get_id() == id).cloned();
        brief = brief.args(options.map(|option| {
            let has_value: bool = option.get_action().takes_values();
            option.help(text).display_order(None).hide_default_value(has_value).hide_possible_values(has_value)
        }));
    }
    let text: String = brief.render_help().to_string();
    // Help that cannot be printed leaves nothing to report.
    let _ =
        if first.is_some() { io::stdout().write_all(text.as_bytes()) } else { io::stderr().write_all(text.as_bytes()) };
    Some(if first.is_some() { ExitCode::SUCCESS } else { ExitCode::from(WRONG_USAGE) })
}

pub(super) fn completions(mut command: Command, shell: Shell) -> Result<()> {
    // The generator panics if it cannot write, so it does not get the pipe itself.
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(shell, &mut command, "runvec", &mut script);
    Ok(io::stdout().write_all(&script)?)
}

pub(super) fn manual(command: Command, subcommand: Option<&str>) -> Result<()> {
    let mut command: Command = command.after_long_help(format!("{EXAMPLES}\n\n{EXIT_STATUS}"));
    command.build();
    if let Some(name) = subcommand {
        let names: Vec<&str> = command.get_subcommands().map(Command::get_name).collect();
        let unknown = || Error::usage(format!("unknown command '{name}'; choose from {}", names.join(", ")));
        command = command.find_subcommand(name).ok_or_else(unknown)?.clone();
    }
    Ok(clap_mangen::Man::new(command).render(&mut io::stdout())?)
}

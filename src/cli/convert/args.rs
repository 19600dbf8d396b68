//! The flags of a conversion, and the configuration that they resolve to.

use std::ffi::OsStr;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::Config;
use crate::cli::flags::{CleanFlags, PlaceFlags, ReadFlags, TraceFlags};
use crate::cli::values::values;
use crate::error::{Error, Result};
use crate::{Crop, Format, Options};

#[derive(Debug, clap::Args)]
pub(in crate::cli) struct Args {
    /// Scans, or folders of them: TIFF, PDF, PNG, JPEG, JPEG 2000, PNM and more; - is standard input
    #[arg(value_name = "INPUT", required = true)]
    pub(super) inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) out: OutputFlags,
    #[command(flatten)]
    trace: TraceFlags,
    #[command(flatten)]
    pub(super) read: ReadFlags,
    #[command(flatten)]
    clean: CleanFlags,
    #[command(flatten)]
    place: PlaceFlags,
    /// The most threads for one scan; the result does not depend on it [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Running")]
    threads: Option<NonZeroUsize>,
    /// Print how far each scan has come, in lines of `progress: N%` on standard error, in place of the bar
    #[arg(long, help_heading = "Running")]
    pub(super) progress: bool,
    /// How many scans to convert at once; each needs its own memory
    #[arg(short, long, value_name = "N", default_value = "1", help_heading = "Running")]
    pub(super) jobs: NonZeroUsize,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputFlags {
    /// A file, whose extension gives the format; a FOLDER/; or - for standard output [default: beside the input]
    #[arg(short, long, value_name = "PATH")]
    pub(super) output: Option<PathBuf>,
    /// The format, whatever the extension [default: dxf]
    #[arg(long, value_name = "NAME", value_parser = values::<Format>())]
    format: Option<Format>,
    /// The DXF release; r12 is for cutters and old CAM programs [default: r2000]
    #[arg(long, value_name = "RELEASE", ignore_case = true)]
    dxf_version: Option<DxfVersion>,
    /// Also write a web page that shows the result over the scan
    #[arg(long, value_name = "FILE.html")]
    pub(super) preview: Option<PathBuf>,
    /// Print the summary and the settings as one line of JSON for each scan
    #[arg(long)]
    pub(super) json: bool,
    /// Replace existing results; a file that -o names is always replaced
    #[arg(short, long)]
    pub(super) force: bool,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum DxfVersion {
    R12,
    R2000,
}

impl Args {
    /// `file` is the output, if `-o` names a file.
    pub(super) fn resolve(&self, file: Option<&Path>) -> Result<Config<'_>> {
        let mut options = Options { threads: self.threads, ..Options::default() };
        self.trace.apply(&mut options);
        self.read.apply(&mut options)?;
        self.clean.apply(&mut options);
        self.place.apply(&mut options);
        let polygons = if let Some(Crop::Polygons(path)) = &self.place.crop { Some(path.as_path()) } else { None };
        let files =
            [&self.place.world, &self.place.gcp, &self.trace.text_model].into_iter().filter_map(Option::as_deref);
        let sidecars: Vec<&Path> = files.chain(polygons).collect();
        Ok(Config {
            options,
            format: self.format(file)?,
            preview: self.preview()?,
            sidecars,
            prints_progress: self.progress,
        })
    }

    /// Another extension is refused, or `runvec --preview *.tif` would write over the first scan.
    fn preview(&self) -> Result<Option<&Path>> {
        let is_html = |extension: &OsStr| ["html", "htm"].iter().any(|known| extension.eq_ignore_ascii_case(known));
        match self.out.preview.as_deref() {
            Some(path) if !path.extension().is_none_or(is_html) => {
                Err(Error::usage(format!("--preview takes the name of an .html file to write, not {}", path.display())))
            }
            preview => Ok(preview),
        }
    }

    fn format(&self, file: Option<&Path>) -> Result<Format> {
        let format: Format = match (self.out.format, file.and_then(|file| Some((file, file.extension()?)))) {
            (Some(format), _) => format,
            (None, Some((file, extension))) => {
                extension.to_string_lossy().parse().map_err(|error: Error| error.in_file(file.display()))?
            }
            (None, None) => Format::default(),
        };
        match (format, self.out.dxf_version) {
            (_, None) | (Format::Dxf, Some(DxfVersion::R2000)) => Ok(format),
            (Format::Dxf | Format::DxfR12, Some(DxfVersion::R12)) => Ok(Format::DxfR12),
            _ => Err(Error::usage(format!("--dxf-version does not go with the format {format}"))),
        }
    }
}

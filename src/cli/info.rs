//! `runvec info`: what a scan's header says, and on request its inks.

use std::io::{self, Write};
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::files::open_scan;
use super::messages::printable;
use crate::Georeferencing;
use crate::error::Result;
use crate::geometry::{Georef, Ink, MM_PER_INCH, Orientation};
use crate::georef;
use crate::input::Header;
use crate::output::file::is_standard;
use crate::pipeline::{ReadOptions, Settings, find_inks};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The scan; - is standard input
    input: PathBuf,
    /// The page to describe, from 1
    #[arg(long, value_name = "N", default_value = "1")]
    page: NonZeroU32,
    /// Also list the inks of a colour scan, which takes reading all of it
    #[arg(long)]
    inks: bool,
    /// Print one JSON object instead of text
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let (scan, warnings) =
        open_scan(&args.input, &ReadOptions { page: Some(args.page.get()), ..ReadOptions::default() })?;
    let (name, path): (&str, Option<&Path>) = (warnings.file(), (!is_standard(&args.input)).then_some(&args.input));
    let header: &Header = &scan.header().clone();
    let inks = args.inks.then(|| find_inks(scan)).transpose()?;
    // What would stop a conversion is worth hearing of, but does not stop a description.
    let georef: Option<Georef> = georef::find(header.subject(path), &Georeferencing::Auto, None, &warnings)
        .unwrap_or_else(|error| {
            warnings.add(error.to_string());
            None
        });
    if let Err(error) = Settings::resolve(&crate::Options::default(), header, &warnings) {
        warnings.add(error.to_string());
    }
    let text = if args.json {
        let mut object = json!({
            "file": name,
            "format": header.format,
            "encoding": header.encoding,
            "width": header.width,
            "height": header.height,
            "dpi": header.dpi,
            "orientation": turn_upright(header.orientation),
            "pages": header.pages,
            "georeferencing": georef.as_ref().map(|georef| &georef.source),
            "crs": georef.as_ref().and_then(|georef| georef.crs.as_ref()).map(ToString::to_string),
            "streams": header.cannot_stream.is_none(),
            "warnings": warnings.to_vec(),
        });
        inks.inspect(|inks| object["inks"] = inks_json(inks));
        format!("{object}\n")
    } else {
        let listed = |inks: Vec<Ink>| match &inks[..] {
            [] => "no coloured ones".to_owned(),
            inks => Vec::from_iter(inks.iter().map(|ink| format!("{}={}", ink.name, ink.hex()))).join(" "),
        };
        let lines = describe(name, header, georef.as_ref()).into_iter().chain(inks.map(|inks| ("inks:", listed(inks))));
        Vec::from_iter(lines.map(|(label, value)| format!("{label:<16}{}\n", printable(value)))).concat()
    };
    Ok(io::stdout().write_all(text.as_bytes())?)
}

pub(super) fn inks_json(inks: &[Ink]) -> Value {
    inks.iter().map(|ink| json!({ "name": ink.name, "color": ink.hex() })).collect()
}

fn describe(name: &str, header: &Header, georef: Option<&Georef>) -> [(&'static str, String); 9] {
    let Header { width, height, .. } = *header;
    let on_paper = header.dpi.map_or_else(String::new, |[across, down]| {
        let page = header.place.map(|it| format!(", on a page of {:.1} x {:.1} mm", it.size_mm[0], it.size_mm[1]));
        let [width, height] = [f64::from(width) / across, f64::from(height) / down].map(|inches| inches * MM_PER_INCH);
        format!(", {width:.1} x {height:.1} mm{}", page.unwrap_or_default())
    });
    let resolution: String = match header.dpi.map(|dpi| dpi.map(|dpi| (dpi * 100.0).round() / 100.0)) {
        None => "not stated".to_owned(),
        Some([across, down]) if across == down => format!("{across} dpi"),
        Some([across, down]) => format!("{across} x {down} dpi"),
    };
    let place: String = match georef {
        None => "none".to_owned(),
        Some(Georef { source, crs: None, .. }) => format!("{source}; no reference system"),
        Some(Georef { source, crs: Some(crs), .. }) => format!("{source}; {crs}"),
    };
    [
        ("file:", name.to_owned()),
        ("format:", header.format.to_owned()),
        ("encoding:", header.encoding.clone()),
        ("size:", format!("{width} x {height} px{on_paper}")),
        ("resolution:", resolution),
        ("orientation:", turn_upright(header.orientation).to_owned()),
        ("pages:", header.pages.map_or_else(|| "1 or more".to_owned(), |pages| pages.to_string())),
        ("georeferencing:", place),
        (
            "from a pipe:",
            header.cannot_stream.map_or_else(|| "streams".to_owned(), |why| format!("is read to its end first: {why}")),
        ),
    ]
}

/// What is done to the vectors.
fn turn_upright(orientation: Orientation) -> &'static str {
    match (orientation.transpose, orientation.mirror_x, orientation.mirror_y) {
        (false, false, false) => "upright",
        (false, true, false) => "mirror left to right",
        (false, true, true) => "turn by 180 degrees",
        (false, false, true) => "mirror top to bottom",
        (true, false, false) => "mirror in the diagonal from the top left",
        (true, true, false) => "turn clockwise",
        (true, true, true) => "mirror in the diagonal from the top right",
        (true, false, true) => "turn anticlockwise",
    }
}

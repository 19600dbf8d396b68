//! An input and options in, shapes to a sink and a summary out. It is the one place that knows every stage, and holds
//! the few batches that are on their way between them.

mod batch;
mod feed;
#[cfg(any(test, fuzzing))]
pub(crate) mod fuzzing;
mod inks;
mod reading;
mod settings;
mod shelf;
#[cfg(test)]
pub(crate) mod sketch;
mod square;
mod stages;
mod stations;
mod summary;
#[cfg(test)]
mod tests;
mod threads;
mod turn;
mod writer;

use std::io;
use std::ops::ControlFlow;

#[cfg(feature = "cli")]
pub(crate) use inks::find_inks;
pub(crate) use inks::{Separated, separate};
#[cfg(any(test, feature = "cli"))]
pub(crate) use reading::ReadOptions;
#[cfg(test)]
pub(crate) use reading::ReadReport;
pub(crate) use reading::Reading;
pub(crate) use settings::Settings;
pub(crate) use square::SquarePixels;
pub use summary::{InkShares, Summary};

use crate::error::Result;
use crate::geometry::Doubt;
use crate::georef::{self, Subject};
use crate::ink::Stencil;
use crate::input::Input;
use crate::place::{PlaceOptions, Placer, Raster, kept_rings};
use crate::raster::swatches::Swatches;
use crate::warnings::Warnings;
use crate::{Accepts, Error, Inks, Options, Sink};
use writer::{Pass, Writer};

/// Converts one scan, handing each shape to `sink` as soon as nothing further down the sheet can change it.
///
/// The sink is called on this thread. To stop early, have it return an error.
pub fn convert(input: Input, options: &Options, sink: &mut dyn Sink) -> Result<Summary, Error> {
    convert_watched(input, options, sink, &mut Unwatched)
}

/// Follows a conversion from the caller's thread.
pub(crate) trait Watcher {
    /// Called once, before the sink begins, with how many times the rows go through the pipeline.
    fn begin(&mut self, _raster: &Raster, _passes: u32) {}

    /// Called as so many more rows have gone through it.
    fn advance(&mut self, _rows: u32) {}

    fn wants_rows(&self) -> bool {
        false
    }

    /// If it wants them, called with each row of runs as it was scanned, before cleaning.
    fn row(&mut self, _changes: &[u32]) -> io::Result<()> {
        Ok(())
    }

    /// Called with each place where a person should look.
    fn doubt(&mut self, _doubt: &Doubt) -> io::Result<()> {
        Ok(())
    }
}

struct Unwatched;

impl Watcher for Unwatched {}

/// Errors of the sink and the watcher come back without a file name, for the caller to add.
pub(crate) fn convert_watched(
    input: Input,
    options: &Options,
    sink: &mut dyn Sink,
    watcher: &mut dyn Watcher,
) -> Result<Summary> {
    let name = input.name().to_owned();
    let path = input.path().map(ToOwned::to_owned);
    let warnings = Warnings::about(&name);
    let named = |error: Error| error.in_file(&name);

    options.check()?;
    let again = (options.inks != Inks::Together).then(|| input.again()).transpose()?;
    let mut scan = input.read_header(&options.for_reading(), &warnings)?;
    let mut settings = Settings::resolve(options, scan.header(), &warnings).map_err(named)?;
    settings.accepts = if options.plain { Accepts::default() } else { sink.accepts() };
    settings.load_recognizer(options, &warnings)?;
    settings.keeps_scan = watcher.wants_rows() || settings.recognizer.is_some();
    let subject = Subject { transform: options.transform, ..scan.header().subject(path.as_deref()) };
    let georef = georef::find(subject, &options.georeferencing, options.crs.as_ref(), &warnings).map_err(named)?;
    let Options { units, scale, plain, deskew, .. } = *options;
    let placing = PlaceOptions { units, scale, plain, deskew, has_text: settings.recognizer.is_some() };
    let mut placer = Placer::new(&name, &settings.raster, georef, &placing, &warnings).map_err(named)?;

    let kept = kept_rings(options.crop.as_ref(), placer.sheet(), &settings.raster).map_err(named)?;
    scan.stencil = options.crop.is_some().then(|| Stencil::new(&kept, settings.raster.stretch));
    if settings.is_cadastre() {
        settings.frame = Some(kept.into());
        scan.swatches = Some(Swatches::new(scan.header().width));
        placer.swatches.clone_from(&scan.swatches);
    }
    let Separated { inks, together } = match again {
        Some(again) => separate(scan, again.read_header(&options.for_reading(), &warnings)?, &options.inks, &warnings)?,
        None => Separated { inks: Vec::new(), together: Some(scan) },
    };
    let (inks, scans): (Vec<_>, Vec<_>) = inks.into_iter().unzip();
    let is_whole = scans.is_empty() || together.is_none();
    let of_ink = if is_whole { Pass::Whole } else { Pass::Ink };
    let mut passes: Vec<_> = (0..).zip(scans).map(|(index, scan)| (of_ink, Some(index), scan)).collect();
    let mut shown = None;
    match together {
        Some(scan) if is_whole => passes.push((Pass::Whole, None, scan)),
        // Parcels lie between the lines of all inks, so they have a pass of their own.
        Some(scan) if settings.is_cadastre() => passes.push((Pass::Parcels, None, scan)),
        scan => shown = scan.filter(|_| watcher.wants_rows()),
    }
    watcher.begin(&settings.raster, passes.len() as u32);
    shown.map_or(Ok(()), |scan| show(scan, &settings.raster, watcher))?;
    placer.set_inks(inks);
    let mut writer = Writer::begin(placer, &settings, sink, watcher, &warnings)?;
    for (pass, ink, scan) in passes {
        writer.start(pass, ink)?;
        let frame = settings.frame.clone().filter(|_| pass != Pass::Ink);
        threads::run(scan, &Settings { frame, ..settings.clone() }, &mut writer)?;
    }
    let written = writer.finish()?;
    if options.deskew && written.placer.sheet().skew_degrees.is_none() {
        warnings
            .add("the sheet has no long lines within 10 degrees of level or upright, so --deskew leaves it as it is");
    }
    Summary::new(written, settings, &warnings)
}

/// Gives the watcher rows that go through no pipeline.
fn show(scan: Reading, raster: &Raster, watcher: &mut dyn Watcher) -> Result<()> {
    let mut square = SquarePixels::new([scan.header().width, scan.header().height], [raster.width, raster.height]);
    let mut shown = ControlFlow::Continue(());
    scan.read_rows(&mut |row| {
        shown = square.push(row, |row| watcher.row(row).map_or_else(ControlFlow::Break, ControlFlow::Continue));
        if shown.is_break() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    shown.break_value().map_or(Ok(()), |error| Err(error.into()))
}

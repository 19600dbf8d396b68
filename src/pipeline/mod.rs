//! The one place that knows every stage: it resolves the options, runs the stages and reports on the run.

mod batch;
mod feed;
#[cfg(any(test, fuzzing))]
pub(crate) mod fuzzing;
mod reading;
mod settings;
mod square;
mod stages;
mod stations;
mod summary;
#[cfg(test)]
mod tests;
mod threads;
mod writer;

use std::io;

#[cfg(test)]
pub(crate) use reading::ReadReport;
#[cfg(any(test, feature = "cli"))]
pub(crate) use reading::{ReadOptions, Reading};
pub(crate) use settings::Settings;
#[cfg(feature = "cli")]
pub(crate) use square::SquarePixels;
pub use summary::{InkShares, Summary};

use crate::error::Result;
use crate::georef;
use crate::input::Input;
use crate::place::{PlaceOptions, Placer, Raster};
pub(crate) use crate::verify::Doubt;
use crate::warnings::Warnings;
use crate::{Accepts, Error, Options, Sink};
use writer::Writer;

/// Converts one scan, handing each shape to `sink` as soon as nothing further down the sheet can change it.
///
/// The sink is called on this thread. To stop early, have it return an error.
pub fn convert(input: Input, options: &Options, sink: &mut dyn Sink) -> Result<Summary, Error> {
    convert_watched(input, options, sink, &mut Unwatched)
}

/// Follows a conversion from the caller's thread.
pub(crate) trait Watcher {
    /// Called once, before the sink begins.
    fn begin(&mut self, _raster: &Raster) {}

    /// Called with each row of runs as it was scanned, before cleaning.
    fn row(&mut self, _changes: &[u32]) -> io::Result<()> {
        Ok(())
    }

    /// Called with each place where ink was traced as it stands, for want of a stroke.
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
    let name: String = input.name().to_owned();
    let path = input.path().map(ToOwned::to_owned);
    let warnings = Warnings::about(&name);
    let named = |error: Error| error.in_file(&name);

    let scan = input.read_header(&options.for_reading(), &warnings)?;
    let mut settings = Settings::resolve(options, scan.header(), &warnings).map_err(named)?;
    settings.accepts = if options.plain { Accepts::default() } else { sink.accepts() };
    let georef =
        georef::find(scan.header().subject(path.as_deref()), &options.georeferencing, options.crs.as_ref(), &warnings)
            .map_err(named)?;
    let placing =
        PlaceOptions { units: options.units, scale: options.scale, plain: options.plain, deskew: options.deskew };
    let placer = Placer::new(&name, &settings.raster, georef, &placing, &warnings).map_err(named)?;

    watcher.begin(&settings.raster);
    let mut writer = Writer::begin(placer, sink, watcher)?;
    threads::run(scan, &settings, &mut writer)?;
    let written = writer.finish()?;
    if options.deskew && written.placer.sheet().skew_degrees.is_none() {
        warnings
            .add("the sheet has no long lines within 10 degrees of level or upright, so --deskew leaves it as it is");
    }
    Summary::new(written, settings, &warnings)
}

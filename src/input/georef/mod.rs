//! Finds a scan's place on the map.

use std::path::Path;

use super::Header;
use crate::error::{Error, Result};
use crate::geometry::{Crs, Georef, Georeferencing};
use crate::warnings::Warnings;

/// The georeferencing that `choice` leads to, if any. `crs` overrides the system that it names.
pub(crate) fn find(
    _header: &Header,
    _input: Option<&Path>,
    choice: &Georeferencing,
    _crs: Option<&Crs>,
    _warnings: &Warnings,
) -> Result<Option<Georef>> {
    match choice {
        Georeferencing::Auto | Georeferencing::Off => Ok(None),
        _ => Err(Error::unsupported("this build cannot read georeferencing")),
    }
}

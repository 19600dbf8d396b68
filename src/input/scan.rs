//! From a name or a reader to a header, and from the header to rows of pixels.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::Header;
use super::formats::{self, Page, Request};
use super::sink::RowSink;
use super::source::Source;
use crate::error::{Error, Result};
use crate::raster::scanline::ScanlineSink;
use crate::warnings::Warnings;

/// A scan that has not been read yet. Its format is told by its content, not by its name.
pub struct Input {
    source: Source,
    name: String,
    path: Option<PathBuf>,
}

impl Input {
    /// Opens a file, a named pipe or a device. World files and other sidecars are looked for beside it.
    ///
    /// # Errors
    /// If the path cannot be opened, or is a folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path: &Path = path.as_ref();
        let name: String = path.display().to_string();
        let source = open_source(path).map_err(|error| Error::from(error).in_file(&name))?;
        Ok(Self { source, name, path: Some(path.to_owned()) })
    }

    /// Reads from any stream, as the bytes arrive. Messages call it `name`.
    ///
    /// A layout that cannot be read in order goes through a temporary file.
    pub fn from_reader(reader: impl Read + Send + 'static, name: impl Into<String>) -> Self {
        Self { source: Source::pipe(reader), name: name.into(), path: None }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Pages count from 1. `None` is the first, with a warning if there are others.
    pub(crate) fn open_page(self, page: Option<u32>, warnings: &Warnings) -> Result<Scan> {
        let request = Request { source: self.source, page, warnings: warnings.clone() };
        let page = formats::open(&request).map_err(|error| {
            let cut_short: bool = error.io_kind() == Some(io::ErrorKind::UnexpectedEof);
            let error = if cut_short {
                Error::bad_file("the file is truncated: it ends before its header does")
            } else {
                error
            };
            error.in_file(&self.name)
        })?;
        Ok(Scan { page, name: self.name, warnings: request.warnings })
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("name", &self.name).finish_non_exhaustive()
    }
}

fn open_source(path: &Path) -> io::Result<Source> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        return Err(io::Error::new(io::ErrorKind::IsADirectory, "this is a folder, not a scan"));
    }
    Ok(if metadata.is_file() { Source::file(file) } else { Source::pipe(file) })
}

/// One page, with its header read and its rows to come.
pub(crate) struct Scan {
    page: Page,
    name: String,
    warnings: Warnings,
}

impl Scan {
    pub(crate) fn header(&self) -> &Header {
        &self.page.header
    }

    /// Gives `rows` as many rows as the header says, unless it fails. With `salvage`, damaged rows become blank paper
    /// instead of an error. Also returns how many rows the file gave.
    pub(crate) fn decode(self, salvage: bool, rows: &mut dyn ScanlineSink) -> (Result<()>, u32) {
        let Page { header, decode } = self.page;
        let mut sink = RowSink::new(rows, header.height, salvage, &self.warnings);
        let decoded: Result<()> = decode(&mut sink);
        (sink.finish(decoded).map_err(|error| error.in_file(&self.name)), sink.rows_read())
    }
}

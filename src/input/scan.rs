//! From a name or a reader to a header, and from the header to rows of pixels.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::Header;
use super::formats::{self, Page, Request};
use super::sink::{Policy, RowSink};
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
        let path = path.as_ref();
        let name = path.display().to_string();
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

    /// The same scan, to be read a second time. A pipe is read to its end, into a temporary file.
    pub(crate) fn again(&self) -> Result<Self> {
        self.source.to_file().map_err(|error| Error::from(error).in_file(&self.name))?;
        Ok(self.share())
    }

    fn share(&self) -> Self {
        Self { source: self.source.clone(), name: self.name.clone(), path: self.path.clone() }
    }

    /// So that messages tell the pages of one file apart.
    #[cfg(feature = "cli")]
    pub(crate) fn called_by_page(mut self, page: Option<u32>) -> Self {
        self.name.extend(page.map(|page| format!(", page {page}")));
        self
    }

    /// Pages count from 1. `None` is the first, with a warning if there are others.
    pub(crate) fn open_page(self, page: Option<u32>, policy: Policy, warnings: &Warnings) -> Result<Scan> {
        let Policy { salvage, dpi, .. } = policy;
        let request = Request { source: self.source, page, salvage, dpi, warnings: warnings.clone() };
        let mut page = formats::open(&request).map_err(|error| of_header(error, &self.name))?;
        let sidecars = ["msk", "MSK"].map(|ending| Some(self.path.as_ref()?.with_added_extension(ending)));
        if let Some(path) = sidecars.into_iter().flatten().find(|path| path.is_file())
            && request.page.is_none_or(|page| page == 1)
        {
            let masked = || {
                let mask = formats::open(&Request { source: open_source(&path)?, page: Some(1), ..request.clone() })?;
                formats::with_mask(page, mask)
            };
            page = masked().map_err(|error| of_header(error, &path.display().to_string()))?;
        }
        Ok(Scan { page, policy, name: self.name, warnings: request.warnings })
    }

    /// Counts the pages, and gives the means to open each. A pipe is read to its end, into a temporary file.
    #[cfg(feature = "cli")]
    pub(crate) fn into_pages(self, salvage: bool) -> Result<Pages> {
        let request =
            Request { source: self.source.clone(), page: None, salvage, dpi: None, warnings: Warnings::silent() };
        let count = request.source.to_file().map_err(Error::from).and_then(|_| formats::count_pages(&request));
        Ok(Pages { count: count.map_err(|error| of_header(error, &self.name))?, input: self })
    }
}

fn of_header(error: Error, name: &str) -> Error {
    match error.io_kind() {
        Some(io::ErrorKind::UnexpectedEof) => Error::bad_file("the file is truncated: it ends before its header does"),
        Some(io::ErrorKind::InvalidData) => Error::bad_file(error),
        _ => error,
    }
    .in_file(name)
}

/// A file whose pages can be read in any order.
#[cfg(feature = "cli")]
#[derive(Debug)]
pub(crate) struct Pages {
    pub(crate) count: u32,
    input: Input,
}

#[cfg(feature = "cli")]
impl Pages {
    pub(crate) fn input(&self) -> Input {
        self.input.share()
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
    policy: Policy,
    name: String,
    warnings: Warnings,
}

impl Scan {
    pub(crate) fn header(&self) -> &Header {
        &self.page.header
    }

    /// Gives `rows` as many rows as the header says, unless it fails. Also returns how many rows the file gave.
    pub(crate) fn decode(self, rows: &mut dyn ScanlineSink) -> (Result<()>, u32) {
        let Page { header, decode } = self.page;
        let mut sink = RowSink::new(rows, header.height, self.policy, &self.warnings);
        let decoded = decode(&mut sink);
        (sink.finish(decoded).map_err(|error| error.in_file(&self.name)), sink.rows_read())
    }
}

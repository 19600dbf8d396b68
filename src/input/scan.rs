//! From a name or a reader to a header, and from the header to rows of runs.

use std::cell::Cell;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::binarize::Binarizer;
use super::formats::{self, Page, Request};
use super::sink::RowSink;
use super::source::Source;
use super::{Header, ReadOptions};
use crate::error::{Error, ErrorKind, Result};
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

    pub(crate) fn read_header(self, options: &ReadOptions, warnings: &Warnings) -> Result<Scan> {
        let request = Request { source: self.source, page: options.page, warnings: warnings.clone() };
        let page = formats::open(&request).map_err(|error| {
            let cut_short: bool = error.io_kind() == Some(io::ErrorKind::UnexpectedEof);
            let error = if cut_short {
                Error::bad_file("the file is truncated: it ends before its header does")
            } else {
                error
            };
            error.in_file(&self.name)
        })?;
        Ok(Scan { page, name: self.name, options: options.clone(), warnings: request.warnings })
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
    options: ReadOptions,
    warnings: Warnings,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct ReadReport {
    /// Whether light was taken as ink.
    pub(crate) inverted: bool,
    /// The rows that the file gave, without the blank ones put in place of damage.
    pub(crate) rows_read: u32,
    pub(crate) ink_pixels: u64,
}

impl Scan {
    pub(crate) fn header(&self) -> &Header {
        &self.page.header
    }

    /// Reads rows of runs until the scan ends or `take` fails.
    #[cfg(feature = "cli")]
    pub(crate) fn for_each_row(self, mut take: impl FnMut(&[u32]) -> io::Result<()>) -> Result<()> {
        let mut taken: io::Result<()> = Ok(());
        self.read_rows(&mut |changes| {
            taken = take(changes);
            if taken.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok(taken?)
    }

    /// Gives `emit` as many rows of runs as the header says, top down, unless it breaks off.
    pub(crate) fn read_rows(self, emit: &mut dyn FnMut(&[u32]) -> ControlFlow<()>) -> Result<ReadReport> {
        let Page { header, decode } = self.page;
        let broken_off: Cell<bool> = Cell::new(false);
        let mut emit = |row: &[u32]| {
            broken_off.set(emit(row).is_break());
            if broken_off.get() { Err(Error::new(ErrorKind::Internal, "no more rows are wanted")) } else { Ok(()) }
        };
        let binarizer = Binarizer::new(&header, &self.options, &self.warnings, &mut emit);
        let mut sink = RowSink::new(binarizer, header.height, self.options.salvage, &self.warnings);
        let decoded: Result<()> = decode(&mut sink);
        match sink.finish(decoded) {
            Err(error) if !broken_off.get() => Err(error.in_file(&self.name)),
            _ => Ok(sink.report()),
        }
    }
}

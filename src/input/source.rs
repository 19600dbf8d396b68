//! The bytes of a scan, at any offset, whether they lie in a file or are still coming down a pipe.
//!
//! A pipe is read only as far as it is asked for. What has passed is kept, in an anonymous temporary file once it is
//! more than a header's worth, until the format says that it will only read on.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tempfile::SpooledTempFile;

use crate::error::{temporary_file, temporary_file_error};

/// Bytes read at a time. A pipe gives what it has, and never waits to fill this.
const BUFFER: usize = 1 << 16;
/// Bytes of a pipe that are kept in memory before they move to a temporary file.
const KEPT_IN_MEMORY: usize = 1 << 18;
/// Bytes after the picture that are taken from a pipe, lest its writer die of a broken one. An endless pipe is left.
const MOST_DRAINED: u64 = 1 << 30;

/// Clones share the bytes.
#[derive(Clone)]
pub(super) struct Source(Arc<Mutex<Store>>);

enum Store {
    File(File),
    Pipe(Pipe),
}

struct Pipe {
    reader: Box<dyn Read + Send>,
    /// The first `kept_len` bytes.
    kept: SpooledTempFile,
    kept_len: u64,
    /// How many bytes have been taken from `reader`. Equal to `kept_len` while `keeping`.
    taken: u64,
    keeping: bool,
}

impl Source {
    /// For a regular file.
    pub(super) fn file(file: File) -> Self {
        Self(Arc::new(Mutex::new(Store::File(file))))
    }

    pub(super) fn pipe(reader: impl Read + Send + 'static) -> Self {
        let kept = SpooledTempFile::new(KEPT_IN_MEMORY);
        let pipe = Pipe { reader: Box::new(reader), kept, kept_len: 0, taken: 0, keeping: true };
        Self(Arc::new(Mutex::new(Store::Pipe(pipe))))
    }

    fn store(&self) -> MutexGuard<'_, Store> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn is_pipe(&self) -> bool {
        matches!(*self.store(), Store::Pipe(_))
    }

    /// The file itself, unless this is a pipe.
    pub(super) fn as_file(&self) -> Option<File> {
        match &*self.store() {
            Store::File(file) => file.try_clone().ok(),
            Store::Pipe(_) => None,
        }
    }

    /// The bytes as a file: a pipe is copied, to its end, into a temporary one.
    pub(super) fn to_file(&self) -> io::Result<File> {
        if let Some(file) = self.as_file() {
            return Ok(file);
        }
        let (mut copy, mut reader) = (temporary_file()?, self.reader_at(0));
        self.only_read_on();
        loop {
            let piece = reader.fill_buf()?;
            let len = piece.len();
            copy.write_all(piece).map_err(temporary_file_error)?;
            reader.consume(len);
            if len == 0 {
                *self.store() = Store::File(copy.try_clone()?);
                return Ok(copy);
            }
        }
    }

    /// Promises that the bytes not read so far will be read in order, so that a pipe need not keep them.
    pub(super) fn only_read_on(&self) {
        if let Store::Pipe(pipe) = &mut *self.store() {
            pipe.keeping = false;
        }
    }

    /// Throws away the rest of a pipe.
    pub(super) fn drain(&self) {
        if let Store::Pipe(pipe) = &mut *self.store() {
            pipe.keeping = false;
            // The picture is complete, so a failure here loses nothing.
            let _ = pipe.advance_to(pipe.taken + MOST_DRAINED);
        }
    }

    /// The length in bytes. Waits for the end of a pipe.
    pub(super) fn len(&self) -> io::Result<u64> {
        match &mut *self.store() {
            Store::File(file) => Ok(file.metadata()?.len()),
            Store::Pipe(pipe) => pipe.advance_to(u64::MAX).map(|()| pipe.taken),
        }
    }

    /// At most `len` bytes from `start` on.
    pub(super) fn section(&self, start: u64, len: u64) -> Section {
        Section { source: self.clone(), position: start, end: start.saturating_add(len) }
    }

    /// Everything from `start` on, buffered.
    pub(super) fn reader_at(&self, start: u64) -> BufReader<Section> {
        BufReader::with_capacity(BUFFER, self.section(start, u64::MAX))
    }

    /// The `len` bytes at `start`, or fewer where the data ends. Allocates only for bytes that exist.
    pub(super) fn bytes_at(&self, start: u64, len: u64) -> io::Result<Vec<u8>> {
        let mut bytes: Vec<u8> = Vec::new();
        self.section(start, len).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    pub(super) fn array_at<const N: usize>(&self, start: u64) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.section(start, N as u64).read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

impl Pipe {
    fn take(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = loop {
            match self.reader.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        self.taken += count as u64;
        if self.keeping {
            self.kept.seek(SeekFrom::Start(self.kept_len))?;
            self.kept.write_all(&buffer[..count]).map_err(temporary_file_error)?;
            self.kept_len = self.taken;
        }
        Ok(count)
    }

    /// Stops short where the pipe ends.
    fn advance_to(&mut self, offset: u64) -> io::Result<()> {
        let mut buffer: Vec<u8> = vec![0; offset.saturating_sub(self.taken).min(BUFFER as u64) as usize];
        while self.taken < offset {
            let wanted = (offset - self.taken).min(BUFFER as u64) as usize;
            if self.take(&mut buffer[..wanted])? == 0 {
                break;
            }
        }
        Ok(())
    }

    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        if offset < self.kept_len {
            self.kept.seek(SeekFrom::Start(offset))?;
            return self.kept.read(buffer);
        }
        if offset < self.taken {
            return Err(io::Error::other("a pipe cannot be read backwards"));
        }
        self.advance_to(offset)?;
        if self.taken < offset { Ok(0) } else { self.take(buffer) }
    }
}

/// A reader over part of a source. It seeks by the source's offsets.
pub(super) struct Section {
    source: Source,
    position: u64,
    end: u64,
}

impl Read for Section {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.end.saturating_sub(self.position).min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let count = match &mut *self.source.store() {
            // An offset that the file system cannot reach is past the end, like any other.
            Store::File(file) => match file.seek(SeekFrom::Start(self.position)) {
                Err(error) if error.kind() == io::ErrorKind::InvalidInput => 0,
                sought => sought.and_then(|_| file.read(&mut buffer[..wanted]))?,
            },
            Store::Pipe(pipe) => pipe.read_at(self.position, &mut buffer[..wanted])?,
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Section {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(offset) => offset,
            SeekFrom::Current(step) => self.position.saturating_add_signed(step),
            SeekFrom::End(step) => self.source.len()?.min(self.end).saturating_add_signed(step),
        };
        Ok(self.position)
    }
}

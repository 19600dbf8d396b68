//! Bytes that stay in memory while they are few, and otherwise go to an anonymous temporary file.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use crate::error::temporary_file_error;

/// The newest bytes are kept in memory up to this size. Most areas close before their holes leave it.
const RECENT_BYTES: usize = 256 << 10;
/// The file is read in aligned blocks of this size, since neighbouring rings are mostly wanted together.
const BLOCK_BYTES: u64 = 8 << 10;

#[derive(Debug, Default)]
pub(super) struct Spool {
    file: Option<File>,
    /// The first `filed` bytes are in the file, and the rest in `recent`. No appended piece lies in both.
    filed: u64,
    recent: Vec<u8>,
    /// The block last read, and its offset. Emptied whenever the file changes.
    block: RefCell<(Vec<u8>, u64)>,
}

impl Spool {
    /// Adds what `write` appends to the buffer, and returns its offset.
    pub(super) fn append(&mut self, write: impl FnOnce(&mut Vec<u8>)) -> io::Result<u64> {
        if self.recent.len() >= RECENT_BYTES {
            let mut recent: Vec<u8> = std::mem::take(&mut self.recent);
            self.write_file(self.filed, &recent)?;
            self.filed += recent.len() as u64;
            recent.clear();
            self.recent = recent;
        }
        let offset = self.len();
        write(&mut self.recent);
        Ok(offset)
    }

    pub(super) fn len(&self) -> u64 {
        self.filed + self.recent.len() as u64
    }

    /// Overwrites part of an appended piece.
    pub(super) fn patch(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        let Some(start) = offset.checked_sub(self.filed) else { return self.write_file(offset, bytes) };
        self.recent[start as usize..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }

    /// Reads part of an appended piece.
    pub(super) fn read(&self, mut offset: u64, mut into: &mut [u8]) -> io::Result<()> {
        let Some(mut file) = self.file.as_ref().filter(|_| offset < self.filed) else {
            into.copy_from_slice(&self.recent[(offset - self.filed) as usize..][..into.len()]);
            return Ok(());
        };
        let (block, block_offset) = &mut *self.block.borrow_mut();
        while !into.is_empty() {
            let start: u64 = offset - offset % BLOCK_BYTES;
            if block.is_empty() || *block_offset != start {
                block.resize(BLOCK_BYTES.min(self.filed - start) as usize, 0);
                *block_offset = start;
                file.seek(SeekFrom::Start(start))
                    .and_then(|_| file.read_exact(block))
                    .inspect_err(|_| block.clear())?;
            }
            offset += into.write(&block[(offset - start) as usize..])? as u64;
        }
        Ok(())
    }

    /// Forgets everything, so that the space is used again.
    pub(super) fn clear(&mut self) {
        self.filed = 0;
        self.recent.clear();
    }

    fn write_file(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        let file: &mut File = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile().map_err(temporary_file_error)?),
        };
        self.block.get_mut().0.clear();
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.write_all(bytes)).map_err(temporary_file_error)
    }
}

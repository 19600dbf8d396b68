//! Bytes that stay in memory while they are few, and otherwise go to an anonymous temporary file.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use crate::error::{temporary_file, temporary_file_error};

/// The newest bytes are kept in memory up to this size. Most areas close before their holes leave it.
const RECENT_BYTES: usize = 256 << 10;
/// The file is read in aligned blocks of this size, since neighbouring rings are mostly wanted together.
const BLOCK_BYTES: u64 = 8 << 10;

#[derive(Debug, Default)]
pub(crate) struct Spool {
    file: Option<File>,
    /// The first `filed` bytes are in the file, and the rest in `recent`. No appended piece lies in both.
    filed: u64,
    recent: Vec<u8>,
    /// The block last read, and its offset. Emptied whenever the file changes.
    block: RefCell<(Vec<u8>, u64)>,
}

impl Spool {
    /// Adds what `write` appends to the buffer, and returns its offset.
    pub(crate) fn append(&mut self, write: impl FnOnce(&mut Vec<u8>)) -> io::Result<u64> {
        self.make_room()?;
        Ok(self.append_in_memory(write))
    }

    fn append_in_memory(&mut self, write: impl FnOnce(&mut Vec<u8>)) -> u64 {
        let offset = self.len();
        write(&mut self.recent);
        offset
    }

    /// A failure loses nothing.
    fn make_room(&mut self) -> io::Result<()> {
        if self.recent.len() >= RECENT_BYTES {
            let recent = std::mem::take(&mut self.recent);
            let written = self.write_file(self.filed, &recent);
            self.recent = recent;
            written?;
            self.filed += self.recent.len() as u64;
            self.recent.clear();
        }
        Ok(())
    }

    pub(crate) fn len(&self) -> u64 {
        self.filed + self.recent.len() as u64
    }

    /// Overwrites part of an appended piece.
    pub(crate) fn patch(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        let Some(start) = offset.checked_sub(self.filed) else { return self.write_file(offset, bytes) };
        self.recent[start as usize..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }

    /// Reads part of an appended piece.
    pub(crate) fn read(&self, mut offset: u64, mut into: &mut [u8]) -> io::Result<()> {
        let Some(mut file) = self.file.as_ref().filter(|_| offset < self.filed) else {
            into.copy_from_slice(&self.recent[(offset - self.filed) as usize..][..into.len()]);
            return Ok(());
        };
        if into.len() as u64 >= BLOCK_BYTES {
            return file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(into));
        }
        let (block, block_offset) = &mut *self.block.borrow_mut();
        while !into.is_empty() {
            let start = offset - offset % BLOCK_BYTES;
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

    pub(crate) fn read_words<const N: usize>(&self, offset: u64) -> io::Result<[u64; N]> {
        let mut words = [[0; size_of::<u64>()]; N];
        self.read(offset, words.as_flattened_mut())?;
        Ok(words.map(u64::from_ne_bytes))
    }

    /// Forgets everything, so that the space is used again.
    pub(crate) fn clear(&mut self) {
        self.filed = 0;
        self.recent.clear();
    }

    fn write_file(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(temporary_file()?),
        };
        self.block.get_mut().0.clear();
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.write_all(bytes)).map_err(temporary_file_error)
    }
}

/// Records of bytes that leave in the order in which they came.
#[derive(Debug, Default)]
pub(crate) struct Queue {
    /// Each record is its length and then its bytes.
    spool: Spool,
    head: u64,
}

impl Queue {
    /// Keeps the record even if it fails, which says that there is no room for more.
    pub(crate) fn push(&mut self, write: impl FnOnce(&mut Vec<u8>)) -> io::Result<()> {
        let room = self.spool.make_room();
        self.spool.append_in_memory(|bytes| {
            let start = bytes.len() + size_of::<usize>();
            bytes.resize(start, 0);
            write(bytes);
            let len = (bytes.len() - start).to_ne_bytes();
            bytes[start - len.len()..start].copy_from_slice(&len);
        });
        room
    }

    /// Replaces `record` with the oldest, if there is one.
    pub(crate) fn pop(&mut self, record: &mut Vec<u8>) -> io::Result<bool> {
        if self.is_empty() {
            return Ok(false);
        }
        let mut len = [0; size_of::<usize>()];
        self.spool.read(self.head, &mut len)?;
        record.resize(usize::from_ne_bytes(len), 0);
        self.spool.read(self.head + len.len() as u64, record)?;
        self.head += (len.len() + record.len()) as u64;
        if self.is_empty() {
            self.spool.clear();
            self.head = 0;
        }
        Ok(true)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.head == self.spool.len()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use super::*;

    #[test]
    fn records_leave_in_order_from_memory_and_from_disk() {
        let (mut random, mut queue, mut twin) = (fastrand::Rng::with_seed(1), Queue::default(), VecDeque::new());
        let mut record = Vec::new();
        for step in 0..1500 {
            if random.u32(..1500) > step {
                twin.push_back(vec![step as u8; random.usize(..3) * random.usize(..9000)]);
                queue.push(|bytes| bytes.extend(twin.back().unwrap())).unwrap();
            } else {
                assert_eq!(queue.pop(&mut record).unwrap().then_some(&record), twin.pop_front().as_ref());
            }
        }
        assert!(queue.spool.file.is_some());
    }
}

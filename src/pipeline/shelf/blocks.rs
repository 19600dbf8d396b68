//! Bytes that wait for their band of rows to be checked. They stay in memory while they are few, and otherwise go to an
//! anonymous temporary file, whose space is used again.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use crate::error::temporary_file_error;

const BLOCK_BYTES: usize = 4 << 10;
/// Full blocks beyond these go to the file.
const BLOCKS_IN_MEMORY: usize = 48;

#[derive(Debug)]
enum Block {
    Held(Vec<u8>),
    /// Its place in the file, counted in blocks.
    Filed(u64),
}

#[derive(Debug, Default)]
struct Band {
    full: Vec<Block>,
    filling: Vec<u8>,
}

#[derive(Debug, Default)]
pub(super) struct Shelf {
    /// From the next to be taken on.
    bands: VecDeque<Band>,
    held_blocks: usize,
    spare: Vec<Vec<u8>>,
    file: Option<File>,
    filed_blocks: u64,
    vacant: Vec<u64>,
    /// The bands are few whatever the sheet's height, so without a disk they can all stay in memory.
    has_no_disk: bool,
}

impl Shelf {
    /// Appends to the band that is so many after the next.
    pub(super) fn put(&mut self, band: usize, mut bytes: &[u8]) {
        self.bands.resize_with(self.bands.len().max(band + 1), Band::default);
        loop {
            let filling = &mut self.bands[band].filling;
            if filling.capacity() == 0 {
                *filling = self.spare.pop().unwrap_or_else(|| Vec::with_capacity(BLOCK_BYTES));
            }
            let room = bytes.len().min(BLOCK_BYTES - filling.len());
            filling.extend_from_slice(bytes.split_off(..room).unwrap_or_default());
            if bytes.is_empty() {
                return;
            }
            let full = std::mem::take(filling);
            let block = self.store(full);
            self.bands[band].full.push(block);
        }
    }

    fn store(&mut self, mut full: Vec<u8>) -> Block {
        if self.held_blocks >= BLOCKS_IN_MEMORY && !self.has_no_disk {
            let place = self.vacant.pop().unwrap_or(self.filed_blocks);
            self.has_no_disk = self.seek(place).and_then(|file| file.write_all(&full)).is_err();
            if !self.has_no_disk {
                self.filed_blocks = self.filed_blocks.max(place + 1);
                full.clear();
                self.spare.push(full);
                return Block::Filed(place);
            }
        }
        self.held_blocks += 1;
        Block::Held(full)
    }

    fn seek(&mut self, place: u64) -> io::Result<&mut File> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        file.seek(SeekFrom::Start(place * BLOCK_BYTES as u64))?;
        Ok(file)
    }

    /// Replaces `bytes` with those of the next band.
    pub(super) fn take(&mut self, bytes: &mut Vec<u8>) -> io::Result<()> {
        bytes.clear();
        let Some(mut band) = self.bands.pop_front() else { return Ok(()) };
        self.held_blocks += 1;
        for block in band.full.drain(..).chain([Block::Held(std::mem::take(&mut band.filling))]) {
            match block {
                Block::Held(mut held) => {
                    bytes.append(&mut held);
                    self.spare.extend(Some(held).filter(|held| held.capacity() > 0));
                    self.held_blocks -= 1;
                }
                Block::Filed(place) => {
                    let start = bytes.len();
                    bytes.resize(start + BLOCK_BYTES, 0);
                    self.seek(place)
                        .and_then(|file| file.read_exact(&mut bytes[start..]))
                        .map_err(temporary_file_error)?;
                    self.vacant.push(place);
                }
            }
        }
        self.bands.push_back(band);
        Ok(())
    }

    pub(super) fn bytes(&self) -> usize {
        let filling = self.bands.iter().filter(|band| band.filling.capacity() > 0).count();
        (filling + self.held_blocks + self.spare.len()) * BLOCK_BYTES
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_band_comes_back_whole_through_the_file_or_without_one() {
        for has_no_disk in [false, true] {
            let (mut shelf, mut random) = (Shelf { has_no_disk, ..Shelf::default() }, fastrand::Rng::with_seed(1));
            let (mut expected, mut taken) = (vec![vec![]; 60], vec![]);
            for next in 0..50 {
                for _ in 0..8 {
                    let (band, bytes) = (random.usize(..10), vec![random.u8(..); random.usize(..30_000)]);
                    shelf.put(band, &bytes);
                    expected[next + band].extend(bytes);
                }
                shelf.take(&mut taken).unwrap();
                assert!(taken == expected[next]);
            }
            assert!(if has_no_disk { shelf.file.is_none() } else { (1..240).contains(&shelf.filed_blocks) });
        }
    }
}

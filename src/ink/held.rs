//! The rows that wait for the polarity to be decided. A wide margin can make them many, so they overflow to disk.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};

use super::tone::Tone;
use crate::error::Result;

/// Bytes held in memory.
const IN_MEMORY: usize = 1 << 18;

/// Each row is three lengths in bytes (of its runs, its luma and its alpha), then those bytes.
#[derive(Debug, Default)]
pub(super) struct HeldRows {
    /// The older rows, and how many bytes of the file they take.
    file: Option<File>,
    on_disk: u64,
    recent: Vec<u8>,
}

impl HeldRows {
    /// Keeps the row, and says whether there is room for more. There is none where no temporary file can be written.
    pub(super) fn push(&mut self, tone: Tone<'_>) -> bool {
        let (changes, luma, alpha): (&[u32], &[u8], &[u8]) = match tone {
            Tone::Runs(changes) => (changes, &[], &[]),
            Tone::Grey { luma, alpha } => (&[], luma, alpha),
        };
        let lengths = [size_of_val(changes), luma.len(), alpha.len()].map(|len| len as u32);
        self.recent.extend(lengths.iter().chain(changes).flat_map(|number| number.to_ne_bytes()));
        self.recent.extend_from_slice(luma);
        self.recent.extend_from_slice(alpha);
        self.recent.len() < IN_MEMORY || self.overflow().is_ok()
    }

    fn overflow(&mut self) -> io::Result<()> {
        let file: &mut File = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        file.write_all(&self.recent)?;
        self.on_disk += self.recent.len() as u64;
        self.recent.clear();
        Ok(())
    }

    pub(super) fn replay(self, rows: u32, mut each: impl FnMut(Tone<'_>) -> Result<()>) -> Result<()> {
        let older: Box<dyn Read> = match self.file {
            Some(mut file) => file.rewind().map(|()| Box::new(BufReader::new(file.take(self.on_disk))))?,
            None => Box::new(io::empty()),
        };
        let mut reader = older.chain(&self.recent[..]);
        let (mut bytes, mut changes) = (Vec::<u8>::new(), Vec::<u32>::new());
        for _ in 0..rows {
            let mut lengths = [[0; 4]; 3];
            reader.read_exact(lengths.as_flattened_mut())?;
            let [runs, luma, alpha] = lengths.map(|len| u32::from_ne_bytes(len) as usize);
            bytes.resize(runs + luma + alpha, 0);
            reader.read_exact(&mut bytes)?;
            if luma > 0 {
                each(Tone::Grey { luma: &bytes[..luma], alpha: &bytes[luma..] })?;
            } else {
                changes.clear();
                changes.extend(bytes.as_chunks().0.iter().map(|&change| u32::from_ne_bytes(change)));
                each(Tone::Runs(&changes))?;
            }
        }
        Ok(())
    }
}

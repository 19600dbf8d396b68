//! A black and white sheet in an anonymous temporary file, as a PBM, so that it can be streamed any number of times.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use crate::Input;
use crate::error::{Error, Result};
use crate::output::raster::{RasterFormat, RasterWriter};
use crate::raster::bits;

/// Takes a row of runs.
type Take<'a> = &'a mut dyn FnMut(&[u32]) -> io::Result<()>;

/// Its readers share one position in the file, so only the latest may be used.
pub(super) struct Spool {
    file: File,
    pub(super) size: [u32; 2],
}

impl Spool {
    /// `produce` must give as many rows as the sheet is high.
    pub(super) fn record(
        size @ [width, height]: [u32; 2],
        produce: impl FnOnce(Take<'_>) -> Result<()>,
    ) -> Result<Self> {
        // An error in reading names the scan already. Any other is the temporary file's.
        let named =
            |error: Error| error.in_file(format_args!("a temporary file in {}", std::env::temp_dir().display()));
        let write = || -> Result<File> {
            let file = crate::error::temporary_file()?;
            let mut writer = RasterWriter::new(&file, RasterFormat::Pbm, width, height, None)?;
            let mut row: Vec<u64> = vec![0; bits::words_for(width)];
            produce(&mut |changes| {
                bits::from_runs(changes, &mut row);
                writer.row(&row)
            })?;
            writer.finish()?;
            Ok(file)
        };
        Ok(Self { file: write().map_err(named)?, size })
    }

    pub(super) fn input(&self) -> io::Result<Input> {
        let mut file = self.file.try_clone()?;
        file.rewind()?;
        Ok(Input::from_reader(file, "the temporary copy of the scan"))
    }

    pub(super) fn rows(&self) -> io::Result<Rows<'_>> {
        let [width, height] = self.size;
        let row_bytes = width.div_ceil(8) as usize;
        (&self.file).seek(SeekFrom::End(-(row_bytes as i64 * i64::from(height))))?;
        let words = bits::words_for(width);
        Ok(Rows { reader: BufReader::new(&self.file), row_bytes, packed: vec![[0; 8]; words], row: vec![0; words] })
    }
}

pub(super) struct Rows<'a> {
    reader: BufReader<&'a File>,
    row_bytes: usize,
    packed: Vec<[u8; 8]>,
    row: Vec<u64>,
}

impl Rows<'_> {
    /// The next row of bits.
    pub(super) fn read(&mut self) -> io::Result<&[u64]> {
        self.reader.read_exact(&mut self.packed.as_flattened_mut()[..self.row_bytes])?;
        for (word, &bytes) in self.row.iter_mut().zip(&self.packed) {
            *word = u64::from_be_bytes(bytes).reverse_bits();
        }
        Ok(&self.row)
    }

    /// Overwrites `changes` with the next row, as runs.
    pub(super) fn read_runs(&mut self, changes: &mut Vec<u32>) -> io::Result<()> {
        changes.clear();
        bits::to_runs(self.read()?, changes);
        Ok(())
    }
}

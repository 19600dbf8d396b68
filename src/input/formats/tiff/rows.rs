//! From chunks to rows. The chunks of a band are decoded side by side, a row at a time, so none is ever held whole
//! unless that is smaller than its decoder.

use std::io::{self, BufReader, Cursor, Read};

use super::chroma::FullChroma;
use super::compression::Compression;
use super::joiner::{ChunkReader, Joiner};
use super::layout::{Extent, Layout};
use crate::error::{Error, Result};
use crate::input::formats::ccitt::{Coded, Coding};
use crate::input::formats::codecs::{self, Deflate, Lzw, PackBits, ReversedBits};
use crate::input::formats::directory::{Directory, Tag};
use crate::input::formats::jpeg::{self, Frame, Samples};
use crate::input::formats::webp;
use crate::input::sink::RowSink;
use crate::limits;
use crate::raster::bits;
use crate::raster::scanline::{Scanline, swap_colors};
use crate::warnings::Warnings;

/// Bytes that an open decoder takes, roughly.
const DECODER_BYTES: u64 = 1 << 16;
/// Bytes of read buffer that the chunks of a band share, and the least that each gets.
const BAND_BUFFER: usize = 1 << 16;
const CHUNK_BUFFER: usize = 1 << 12;
/// Bytes that it takes to keep track of a chunk.
const CHUNK_OVERHEAD: u64 = 128;

pub(super) struct Chunks {
    directory: Directory,
    layout: Layout,
    /// The segments that the JPEG streams of all chunks share.
    jpeg_tables: Vec<u8>,
    warnings: Warnings,
}

impl Chunks {
    pub(super) fn new(directory: Directory, layout: Layout, warnings: Warnings) -> Result<Self> {
        let row_bytes = layout.chunk_row_bytes() as u64;
        let whole = row_bytes * u64::from(layout.chunk_height);
        let held = match layout.compression {
            Compression::Ccitt(_) if decodes_to_runs(&layout).is_none() => whole,
            Compression::WebP => whole,
            heavy if heavy.is_heavy() && layout.chunks_per_band() > 1 => whole,
            _ => whole.min(DECODER_BYTES),
        };
        let band = (held + row_bytes + CHUNK_OVERHEAD) * layout.chunks_per_band() as u64;
        limits::decoder_memory(band, "one row of strips or tiles")?;
        Ok(Self { jpeg_tables: directory.bytes(Tag::JpegTables)?, directory, layout, warnings })
    }

    pub(super) fn push_rows(&self, sink: &mut RowSink<'_>) -> Result<()> {
        let layout = &self.layout;
        let mut tables: Vec<_> = (0..layout.planes).map(|plane| layout.extents(&self.directory, plane)).collect();
        let mut band: Vec<Extent> = Vec::new();
        let mut joiner = Joiner::new(layout, self.directory.file.little_endian);
        sink.expect(layout.format.clone(), layout.width);
        for top in (0..layout.height).step_by(layout.chunk_height as usize) {
            band.clear();
            for table in &mut tables {
                for extent in table.take(layout.chunks_across() as usize) {
                    band.push(extent?);
                }
            }
            if band.len() < layout.chunks_per_band() {
                return Err(Error::bad_file("the list of strips or tiles ends early"));
            }
            let rows = layout.chunk_height.min(layout.height - top);
            let pushed = match decodes_to_runs(layout) {
                Some((coding, one_is_black)) if !band[0].is_left_out => {
                    self.push_runs(band[0], coding, one_is_black, rows, sink)
                }
                _ => self.push_band(&band, rows, &mut joiner, sink),
            };
            pushed.or_else(|cause| sink.lose_rows_until(top + rows, cause))?;
        }
        Ok(())
    }

    fn load_ccitt(&self, extent: Extent) -> io::Result<Coded> {
        Coded::load(&self.directory.file.source, extent.start, extent.len, self.layout.low_bit_first)
    }

    fn push_runs(
        &self,
        strip: Extent,
        coding: Coding,
        one_is_black: bool,
        rows: u32,
        sink: &mut RowSink<'_>,
    ) -> Result<()> {
        let (coded, size, top) = (self.load_ccitt(strip)?, (self.layout.width, rows), sink.row());
        let mut swapped: Vec<u32> = Vec::new();
        let mut push = |sink: &mut RowSink<'_>, changes: &[u32]| {
            if one_is_black {
                return sink.push(Scanline::Runs(changes));
            }
            swap_colors(changes, self.layout.width, &mut swapped);
            sink.push(Scanline::Runs(&swapped))
        };
        match coded.decode(coding, size, &mut |changes| push(sink, changes)) {
            // Each row of G3 ends with a mark, so those after a bad one can be found again.
            Err(cause)
                if coding.marks_rows()
                    && cause.io_kind() == Some(io::ErrorKind::InvalidData)
                    && sink.row() < top + rows =>
            {
                sink.lose_rows_until(sink.row() + 1, cause)?;
                self.warnings.add("rows after the first bad one in a G3 strip were recovered, and may have errors too");
                let mut passed = top..sink.row();
                coded.recover(coding, size, &mut |changes| {
                    if passed.next().is_some() { Ok(()) } else { push(sink, changes) }
                })
            }
            outcome => outcome,
        }
    }

    fn push_band(&self, band: &[Extent], rows: u32, joiner: &mut Joiner<'_>, sink: &mut RowSink<'_>) -> Result<()> {
        let open = |&extent: &Extent| (!extent.is_left_out).then(|| self.open(extent, rows)).transpose();
        let mut readers: Vec<ChunkReader> = band.iter().map(open).collect::<Result<_>>()?;
        for _ in 0..rows {
            sink.push_stored(joiner.next_row(&mut readers)?)?;
        }
        Ok(readers.iter_mut().flatten().try_for_each(|reader| self.read_to_checksum(reader))?)
    }

    fn read_to_checksum(&self, reader: &mut dyn Read) -> io::Result<()> {
        if !self.layout.compression.ends_in_checksum() {
            return Ok(());
        }
        let at_most = self.layout.chunk_row_bytes() as u64 * u64::from(self.layout.chunk_height);
        match io::copy(&mut reader.take(at_most), &mut io::sink()) {
            Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => Err(error),
            _ => Ok(()),
        }
    }

    /// A reader of the chunk's first `rows` rows.
    fn open(&self, extent: Extent, rows: u32) -> Result<Box<dyn Read>> {
        let layout = &self.layout;
        let section = self.directory.file.source.section(extent.start, extent.len);
        let stored: Box<dyn Read> = if layout.low_bit_first && layout.compression != Compression::Jpeg {
            Box::new(ReversedBits(section))
        } else {
            Box::new(section)
        };
        let capacity = (BAND_BUFFER / layout.chunks_per_band()).max(CHUNK_BUFFER);
        let stored = BufReader::with_capacity(extent.len.min(capacity as u64) as usize, stored);
        let mut reader: Box<dyn Read> = match layout.compression {
            Compression::None => Box::new(stored),
            Compression::PackBits => Box::new(PackBits::new(stored)),
            Compression::Lzw => Box::new(Lzw::new(stored)?),
            Compression::Deflate => Box::new(Deflate::new(stored)),
            Compression::Zstandard => codecs::zstandard(stored)?,
            Compression::Lzma => codecs::lzma(stored)?,
            Compression::WebP => {
                let (source, most) = (&self.directory.file.source, [layout.chunk_width, layout.chunk_height]);
                let coded = source.bytes_at(extent.start, extent.len.min(limits::MAX_DECODER_BYTES))?;
                return Ok(Box::new(Cursor::new(webp::tile(&coded, most, layout.chunk_samples())?)));
            }
            Compression::Jpeg => self.open_jpeg(stored)?,
            Compression::Ccitt(coding) => return Ok(Box::new(Cursor::new(self.ccitt_as_bits(extent, coding, rows)?))),
        };
        if layout.subsampling != [1, 1] {
            reader = Box::new(FullChroma::new(reader, layout.chunk_width, layout.subsampling));
        }
        let len = layout.chunk_row_bytes() as u64 * u64::from(rows);
        if layout.chunks_per_band() > 1 && (len <= DECODER_BYTES || layout.compression.is_heavy()) {
            let mut whole: Vec<u8> = vec![0; len as usize];
            reader.read_exact(&mut whole)?;
            self.read_to_checksum(&mut reader)?;
            reader = Box::new(Cursor::new(whole));
        }
        Ok(reader)
    }

    fn open_jpeg(&self, stored: BufReader<Box<dyn Read>>) -> Result<Box<dyn Read>> {
        let mut stream = Cursor::new(self.jpeg_tables.clone()).chain(stored);
        let mut frame = Frame::read(&mut stream)?;
        frame.set_height(if frame.has_height() { frame.height } else { self.layout.chunk_height })?;
        if frame.width != self.layout.chunk_width || frame.components != self.layout.chunk_samples() {
            return Err(Error::bad_file("the JPEG data does not have the size that the TIFF header gives"));
        }
        let held = frame.held_whole().unwrap_or(0).saturating_mul(self.layout.chunks_per_band() as u64);
        limits::decoder_memory(held, "the progressive JPEG in this TIFF")?;
        let is_ycbcr = self.layout.is_jpeg_ycbcr;
        let decoded = jpeg::decode(
            &frame,
            stream,
            if is_ycbcr { Samples::Converted } else { Samples::AsStored },
            &self.warnings,
        )?;
        decoded.damage.map_or(Ok(decoded.rows), |damage| Err(damage.into()))
    }

    fn ccitt_as_bits(&self, extent: Extent, coding: Coding, rows: u32) -> Result<Vec<u8>> {
        let mut words: Vec<u64> = vec![0; bits::words_for(self.layout.chunk_width)];
        let mut packed: Vec<u8> = Vec::new();
        self.load_ccitt(extent)?.decode(coding, (self.layout.chunk_width, rows), &mut |changes| {
            bits::from_runs(changes, &mut words);
            let bytes = words.iter().flat_map(|word| word.reverse_bits().to_be_bytes());
            packed.extend(bytes.take(self.layout.chunk_row_bytes()));
            Ok(())
        })?;
        Ok(packed)
    }
}

/// For strips of black and white in a fax coding: the coding, and whether its black is black.
fn decodes_to_runs(layout: &Layout) -> Option<(Coding, bool)> {
    match layout.compression {
        Compression::Ccitt(coding) if layout.chunk_width == layout.width && layout.format.no_data.is_none() => {
            Some((coding, layout.format.one_is_black()?))
        }
        _ => None,
    }
}

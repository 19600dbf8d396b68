//! The directories of a TIFF or BigTIFF file. Values are read when they are asked for, so a lying count costs nothing.

use std::io::{self, BufReader, Cursor, Read};

use crate::error::{Error, Result};
use crate::geometry::GeoTags;
use crate::input::source::Source;

/// Values of one tag that are read into memory: a palette for 16 bits is the longest that makes sense.
const MAX_VALUES: u64 = 3 << 16;
/// Bytes of a long table that are held at a time.
const TABLE_BUFFER: usize = 1 << 10;

/// The tags that runvec reads.
#[derive(Debug, Clone, Copy)]
pub(super) enum Tag {
    NewSubfileType = 254,
    SubfileType = 255,
    ImageWidth = 256,
    ImageLength = 257,
    BitsPerSample = 258,
    Compression = 259,
    Photometric = 262,
    FillOrder = 266,
    StripOffsets = 273,
    Orientation = 274,
    SamplesPerPixel = 277,
    RowsPerStrip = 278,
    StripByteCounts = 279,
    XResolution = 282,
    YResolution = 283,
    PlanarConfiguration = 284,
    T4Options = 292,
    ResolutionUnit = 296,
    Predictor = 317,
    ColorMap = 320,
    TileWidth = 322,
    TileLength = 323,
    TileOffsets = 324,
    TileByteCounts = 325,
    ExtraSamples = 338,
    SampleFormat = 339,
    JpegTables = 347,
    JpegInterchangeFormat = 513,
    YCbCrCoefficients = 529,
    YCbCrSubSampling = 530,
    ModelPixelScale = 33550,
    ModelTiepoint = 33922,
    ModelTransformation = 34264,
    GeoKeyDirectory = 34735,
    GeoDoubleParams = 34736,
    GeoAsciiParams = 34737,
    GdalNoData = 42113,
}

/// A file's byte order and the size of its offsets.
#[derive(Clone)]
pub(super) struct TiffFile {
    pub(super) source: Source,
    pub(super) little_endian: bool,
    /// 4, or 8 in BigTIFF.
    offset_size: usize,
}

impl TiffFile {
    /// Also returns the offset of the first directory.
    pub(super) fn open(source: Source) -> Result<(Self, u64)> {
        let signature: [u8; 4] = source.array_at(0)?;
        let offset_size = if signature.contains(&43) { 8 } else { 4 };
        let file = Self { source, little_endian: signature[0] == b'I', offset_size };
        let first = file.integer_at(offset_size as u64, offset_size)?;
        Ok((file, first))
    }

    pub(super) fn is_big(&self) -> bool {
        self.offset_size == 8
    }

    fn integer_at(&self, offset: u64, size: usize) -> io::Result<u64> {
        read_integer(&mut self.source.section(offset, size as u64), size, self.little_endian)
    }

    pub(super) fn directory_at(&self, offset: u64) -> Result<Directory> {
        let count_size = if self.is_big() { 8 } else { 2 };
        let count = self.integer_at(offset, count_size)?;
        if count == 0 || count > u64::from(u16::MAX) {
            return Err(Error::bad_file(format!("a TIFF directory claims {count} tags")));
        }
        let (start, len) = (offset + count_size as u64, count * (4 + 2 * self.offset_size as u64));
        let mut table = Cursor::new(self.source.bytes_at(start, len)?);
        let mut entries: Vec<Entry> = Vec::new();
        for _ in 0..count {
            let mut field = |size: usize| read_integer(&mut table, size, self.little_endian);
            let (tag, kind, count) = (field(2)? as u16, field(2)? as u16, field(self.offset_size)?);
            let inline_at = start + table.position();
            let pointer = read_integer(&mut table, self.offset_size, self.little_endian)?;
            let is_inline = count.saturating_mul(size_of_kind(kind) as u64) <= self.offset_size as u64;
            entries.push(Entry { tag, kind, count, offset: if is_inline { inline_at } else { pointer } });
        }
        // Some writers end the file without the last pointer.
        let next = self.integer_at(start + len, self.offset_size).unwrap_or(0);
        Ok(Directory { file: self.clone(), entries, offset, next })
    }
}

#[derive(Clone, Copy)]
struct Entry {
    tag: u16,
    kind: u16,
    count: u64,
    /// Where in the file the values are.
    offset: u64,
}

/// The bytes of one value, or 0 for a kind that TIFF does not define.
fn size_of_kind(kind: u16) -> usize {
    match kind {
        1 | 2 | 6 | 7 => 1,
        3 | 8 => 2,
        4 | 9 | 11 | 13 => 4,
        5 | 10 | 12 | 16..=18 => 8,
        _ => 0,
    }
}

fn read_integer(reader: &mut impl Read, size: usize, little_endian: bool) -> io::Result<u64> {
    let mut bytes = [0; 8];
    if little_endian {
        reader.read_exact(&mut bytes[..size]).map(|()| u64::from_le_bytes(bytes))
    } else {
        reader.read_exact(&mut bytes[8 - size..]).map(|()| u64::from_be_bytes(bytes))
    }
}

pub(super) struct Directory {
    pub(super) file: TiffFile,
    entries: Vec<Entry>,
    pub(super) offset: u64,
    /// The offset of the next directory, or 0.
    pub(super) next: u64,
}

impl Directory {
    fn entry(&self, tag: Tag) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.tag == tag as u16 && entry.count > 0 && size_of_kind(entry.kind) > 0)
    }

    /// Whether nothing that the directory leads to can lie at `offset` or beyond.
    pub(super) fn has_nothing_from(&self, offset: u64) -> bool {
        /// SubIFDs, Exif and GPS: their values are offsets of further directories.
        const POINTERS: [u16; 3] = [330, 34665, 34853];
        self.next == 0 && self.entries.iter().all(|entry| entry.offset < offset && !POINTERS.contains(&entry.tag))
    }

    /// How many values the tag has; 0 if it is absent.
    pub(super) fn count(&self, tag: Tag) -> u64 {
        self.entry(tag).map_or(0, |entry| entry.count)
    }

    /// The tag's values from the `first`-th on, as stored, without holding them all.
    pub(super) fn table(&self, tag: Tag, first: u64) -> impl Iterator<Item = io::Result<u64>> + use<> {
        let (kind, count, offset) = self.entry(tag).map_or((0, 0, 0), |entry| (entry.kind, entry.count, entry.offset));
        let (size, left, little_endian) = (size_of_kind(kind), count.saturating_sub(first), self.file.little_endian);
        let start = offset.saturating_add(first * size as u64);
        let section = self.file.source.section(start, left.saturating_mul(size as u64));
        let mut reader = BufReader::with_capacity(TABLE_BUFFER, section);
        (0..left).map(move |_| read_integer(&mut reader, size, little_endian))
    }

    pub(super) fn integer(&self, tag: Tag) -> Result<Option<u64>> {
        Ok(self.table(tag, 0).next().transpose()?)
    }

    pub(super) fn required(&self, tag: Tag) -> Result<u64> {
        self.integer(tag)?.ok_or_else(|| Error::bad_file(format!("the TIFF directory has no {tag:?} tag")))
    }

    pub(super) fn integers(&self, tag: Tag) -> Result<Vec<u64>> {
        match self.count(tag) {
            0..=MAX_VALUES => Ok(self.table(tag, 0).collect::<io::Result<_>>()?),
            count => Err(Error::limit(format!("the {tag:?} tag claims {count} values; the limit is {MAX_VALUES}"))),
        }
    }

    pub(super) fn bytes(&self, tag: Tag) -> Result<Vec<u8>> {
        Ok(self.integers(tag)?.into_iter().map(|value| value as u8).collect())
    }

    /// The GeoTIFF tags, which JPEG 2000 borrows.
    pub(super) fn geo_tags(&self) -> Result<GeoTags> {
        Ok(GeoTags {
            pixel_scale: self.reals(Tag::ModelPixelScale)?,
            tie_points: self.reals(Tag::ModelTiepoint)?,
            transformation: self.reals(Tag::ModelTransformation)?,
            key_directory: self.integers(Tag::GeoKeyDirectory)?.into_iter().map(|key| key as u16).collect(),
            reals: self.reals(Tag::GeoDoubleParams)?,
            text: String::from_utf8_lossy(&self.bytes(Tag::GeoAsciiParams)?).into_owned(),
            unread: None,
        })
    }

    pub(super) fn reals(&self, tag: Tag) -> Result<Vec<f64>> {
        let kind = self.entry(tag).map_or(0, |entry| entry.kind);
        let to_real = |stored: u64| match kind {
            5 | 10 => {
                let (low, high) = (f64::from(stored as u32), f64::from((stored >> 32) as u32));
                if self.file.little_endian { low / high } else { high / low }
            }
            11 => f64::from(f32::from_bits(stored as u32)),
            12 => f64::from_bits(stored),
            _ => stored as f64,
        };
        Ok(self.integers(tag)?.into_iter().map(to_real).collect())
    }
}

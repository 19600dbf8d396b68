//! How a page's pixels are coded and cut up. A *chunk* is a strip or a tile; a *band* is the chunks that share rows.

use std::io;

use super::colors::pixel_format;
use super::compression::Compression;
use crate::error::{Error, Result};
use crate::input::formats::directory::{Directory, Tag};
use crate::input::pixels::{Colors, PixelFormat};
use crate::limits;

pub(super) struct Layout {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) format: PixelFormat,
    pub(super) compression: Compression,
    pub(super) low_bit_first: bool,
    pub(super) predictor: Predictor,
    /// Whether the JPEG decoder is to turn YCbCr into the RGB that `format` promises.
    pub(super) is_jpeg_ycbcr: bool,
    /// How many pixels across and down share their chroma.
    pub(super) subsampling: [u32; 2],
    pub(super) tiled: bool,
    pub(super) chunk_width: u32,
    pub(super) chunk_height: u32,
    /// 1, or the number of samples if each has chunks of its own.
    pub(super) planes: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Predictor {
    None,
    /// Each sample is stored as its difference from the pixel before.
    Samples,
    /// A row is sorted by the significance of its bytes, and each is stored as a difference.
    Bytes,
}

/// Where a chunk's bytes are.
#[derive(Debug, Clone, Copy)]
pub(super) struct Extent {
    pub(super) start: u64,
    /// `u64::MAX` where the file does not say.
    pub(super) len: u64,
    /// A sparse file leaves out chunks that have nothing in them.
    pub(super) is_left_out: bool,
}

impl Layout {
    pub(super) fn read(directory: &Directory) -> Result<Self> {
        let (width, height) =
            limits::sheet_size(directory.required(Tag::ImageWidth)?, directory.required(Tag::ImageLength)?)?;
        let compression = Compression::read(directory)?;
        let format = pixel_format(directory, compression)?;
        let tiled = directory.count(Tag::TileWidth) > 0;
        let (chunk_width, chunk_height) = if tiled {
            limits::sheet_size(directory.required(Tag::TileWidth)?, directory.required(Tag::TileLength)?)?
        } else {
            let rows = directory.integer(Tag::RowsPerStrip)?.filter(|&rows| rows > 0);
            (width, rows.map_or(height, |rows| rows.min(height.into()) as u32))
        };
        let layout = Self {
            width,
            height,
            compression,
            low_bit_first: directory.integer(Tag::FillOrder)? == Some(2),
            predictor: match directory.integer(Tag::Predictor)?.filter(|_| compression.takes_predictor()) {
                Some(2) => Predictor::Samples,
                Some(3) => Predictor::Bytes,
                _ => Predictor::None,
            },
            is_jpeg_ycbcr: format.colors == Colors::Rgb && directory.integer(Tag::Photometric)? != Some(2),
            subsampling: match (&format.colors, &directory.integers(Tag::YCbCrSubSampling)?[..]) {
                _ if compression == Compression::Jpeg => [1, 1],
                (Colors::YCbCr(_), &[across @ (1 | 2 | 4), down @ (1 | 2 | 4)]) => [across as u32, down as u32],
                (Colors::YCbCr(_), _) => [2, 2],
                _ => [1, 1],
            },
            tiled,
            chunk_width,
            chunk_height,
            planes: if directory.integer(Tag::PlanarConfiguration)? == Some(2) { format.samples } else { 1 },
            format,
        };
        layout.check(directory)?;
        Ok(layout)
    }

    fn check(&self, directory: &Directory) -> Result<()> {
        let PixelFormat { bits, samples, .. } = self.format;
        let is_odd: bool = match self.compression {
            Compression::Ccitt(_) => bits != 1 || samples != self.planes,
            Compression::Jpeg => bits != 8,
            Compression::WebP => bits != 8 || !matches!(self.chunk_samples(), 3 | 4),
            _ => self.predictor != Predictor::None && bits % 8 != 0,
        };
        let odd_chroma: bool = self.subsampling != [1, 1]
            && (bits != 8 || samples != 3 || self.planes > 1 || self.predictor != Predictor::None);
        if is_odd || odd_chroma {
            return Err(Error::unsupported(format!("this kind of TIFF is not read: {}", self.describe())));
        }
        let (needed, limit) = (self.chunks_per_plane() * self.planes as u64, limits::MAX_CHUNKS);
        if needed > limit {
            return Err(Error::limit(format!("the header claims {needed} strips or tiles; the limit is {limit}")));
        }
        directory.required(self.table_tags(directory).0).map(drop)
    }

    pub(super) fn chunks_across(&self) -> u32 {
        self.width.div_ceil(self.chunk_width)
    }

    pub(super) fn chunks_per_plane(&self) -> u64 {
        u64::from(self.chunks_across()) * u64::from(self.height.div_ceil(self.chunk_height))
    }

    pub(super) fn chunks_per_band(&self) -> usize {
        self.chunks_across() as usize * self.planes
    }

    /// The samples that one pixel has in one chunk.
    pub(super) fn chunk_samples(&self) -> usize {
        self.format.samples / self.planes
    }

    pub(super) fn chunk_row_bytes(&self) -> usize {
        (self.chunk_width as usize * self.chunk_samples() * usize::from(self.format.bits)).div_ceil(8)
    }

    /// Some writers list tiles under the tags for strips.
    fn table_tags(&self, directory: &Directory) -> (Tag, Tag) {
        if self.tiled && directory.count(Tag::TileOffsets) > 0 {
            (Tag::TileOffsets, Tag::TileByteCounts)
        } else {
            (Tag::StripOffsets, Tag::StripByteCounts)
        }
    }

    /// The chunks of one plane, left to right and then down, as far as the file lists them.
    pub(super) fn extents(
        &self,
        directory: &Directory,
        plane: usize,
    ) -> impl Iterator<Item = io::Result<Extent>> + use<> {
        let ((offsets, lengths), first) = (self.table_tags(directory), plane as u64 * self.chunks_per_plane());
        let mut lengths = directory.table(lengths, first);
        // Writers get the length of uncompressed data wrong, and it follows from the size anyway.
        let plain_len: Option<u64> = (self.compression == Compression::None && self.subsampling == [1, 1])
            .then(|| self.chunk_row_bytes() as u64 * u64::from(self.chunk_height));
        directory.table(offsets, first).take(self.chunks_per_plane() as usize).map(move |start| {
            let (start, stated) = (start?, lengths.next().transpose()?);
            let len = plain_len.or(stated.filter(|&len| len > 0)).unwrap_or(u64::MAX);
            Ok(Extent { start, len: if start == 0 { 0 } else { len }, is_left_out: (start, stated) == (0, Some(0)) })
        })
    }

    pub(super) fn describe(&self) -> String {
        let chunks = match self.chunks_per_plane() {
            _ if self.tiled => format!("tiles of {} x {}", self.chunk_width, self.chunk_height),
            1 => "one strip".to_owned(),
            count => format!("{count} strips"),
        };
        let predictor: &str = if self.predictor == Predictor::None { "" } else { " with predictor" };
        let planar = if self.planes > 1 { ", planar" } else { "" };
        format!("{}, {}{predictor}, {chunks}{planar}", self.format, self.compression.name())
    }
}

//! How a page's pixels are coded and cut up. A *chunk* is a strip or a tile; a *band* is the chunks that share rows.

use std::io;

use super::directory::{Directory, Tag};
use crate::error::{Error, Result};
use crate::input::formats::ccitt::Coding;
use crate::input::limits;
use crate::input::pixels::{Alpha, Colors, PixelFormat, Rgba};

/// Samples in a pixel: CMYK with alpha and spot colours stays well below.
const MAX_SAMPLES: u64 = 16;
/// The weights of red and blue in luma, by ITU-R BT.601.
const USUAL_LUMA_WEIGHTS: [f32; 2] = [0.299, 0.114];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Compression {
    None,
    PackBits,
    Lzw,
    Deflate,
    Ccitt(Coding),
    Jpeg,
}

impl Compression {
    fn read(directory: &Directory) -> Result<Self> {
        let name: &str = match directory.integer(Tag::Compression)?.unwrap_or(1) {
            1 => return Ok(Self::None),
            2 => return Ok(Self::Ccitt(Coding::Huffman)),
            3 if directory.integer(Tag::T4Options)?.unwrap_or(0) & 1 == 0 => return Ok(Self::Ccitt(Coding::Group3)),
            3 => return Ok(Self::Ccitt(Coding::Group3TwoDimensional)),
            4 => return Ok(Self::Ccitt(Coding::Group4)),
            5 => return Ok(Self::Lzw),
            7 => return Ok(Self::Jpeg),
            8 | 32946 => return Ok(Self::Deflate),
            32773 => return Ok(Self::PackBits),
            6 => "old-style JPEG",
            34661 => "JBIG",
            34712 => "JPEG 2000",
            34887 => "LERC",
            34925 => "LZMA",
            50000 => "Zstandard",
            50001 => "WebP",
            code => &format!("type {code}"),
        };
        Err(Error::unsupported(format!("TIFF with {name} compression is not read; recode it with `tiffcp -c lzw`")))
    }

    fn name(self) -> &'static str {
        match self {
            Self::None => "uncompressed",
            Self::PackBits => "PackBits",
            Self::Lzw => "LZW",
            Self::Deflate => "Deflate",
            Self::Ccitt(Coding::Huffman) => "CCITT Huffman",
            Self::Ccitt(Coding::Group3) => "CCITT G3 1D",
            Self::Ccitt(Coding::Group3TwoDimensional) => "CCITT G3 2D",
            Self::Ccitt(Coding::Group4) => "CCITT G4",
            Self::Jpeg => "JPEG",
        }
    }
}

pub(super) struct Layout {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) format: PixelFormat,
    pub(super) compression: Compression,
    pub(super) low_bit_first: bool,
    /// Whether each sample is stored as its difference from the pixel before.
    pub(super) differenced: bool,
    pub(super) signed: bool,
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

/// Where a chunk's bytes are.
#[derive(Debug, Clone, Copy)]
pub(super) struct Extent {
    pub(super) start: u64,
    /// `u64::MAX` where the file does not say.
    pub(super) len: u64,
}

impl Layout {
    pub(super) fn read(directory: &Directory) -> Result<Self> {
        let (width, height) =
            limits::sheet_size(directory.required(Tag::ImageWidth)?, directory.required(Tag::ImageLength)?)?;
        let compression = Compression::read(directory)?;
        let format: PixelFormat = pixel_format(directory, compression)?;
        let tiled: bool = directory.count(Tag::TileWidth) > 0;
        let (chunk_width, chunk_height) = if tiled {
            limits::sheet_size(directory.required(Tag::TileWidth)?, directory.required(Tag::TileLength)?)?
        } else {
            let rows: Option<u64> = directory.integer(Tag::RowsPerStrip)?.filter(|&rows| rows > 0);
            (width, rows.map_or(height, |rows| rows.min(height.into()) as u32))
        };
        let has_predictor: bool = matches!(compression, Compression::Lzw | Compression::Deflate);
        let layout = Self {
            width,
            height,
            compression,
            low_bit_first: directory.integer(Tag::FillOrder)? == Some(2),
            differenced: has_predictor && directory.integer(Tag::Predictor)? == Some(2),
            signed: directory.integer(Tag::SampleFormat)? == Some(2),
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
            _ => self.differenced && bits % 8 != 0,
        };
        let odd_chroma: bool =
            self.subsampling != [1, 1] && (bits != 8 || samples != 3 || self.planes > 1 || self.differenced);
        if is_odd || odd_chroma || (self.signed && bits % 8 != 0) {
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
            let stated: Option<u64> = lengths.next().transpose()?.filter(|&len| len > 0);
            Ok(Extent { start: start?, len: plain_len.or(stated).unwrap_or(u64::MAX) })
        })
    }

    pub(super) fn describe(&self) -> String {
        let chunks: String = match self.chunks_per_plane() {
            _ if self.tiled => format!("tiles of {} x {}", self.chunk_width, self.chunk_height),
            1 => "one strip".to_owned(),
            count => format!("{count} strips"),
        };
        let predictor: &str = if self.differenced { " with predictor" } else { "" };
        let planar: &str = if self.planes > 1 { ", planar" } else { "" };
        format!("{}, {}{predictor}, {chunks}{planar}", self.format, self.compression.name())
    }
}

fn pixel_format(directory: &Directory, compression: Compression) -> Result<PixelFormat> {
    let samples: u64 = directory.integer(Tag::SamplesPerPixel)?.unwrap_or(1);
    let depths: Vec<u64> = directory.integers(Tag::BitsPerSample)?;
    let bits: u64 = depths.first().copied().unwrap_or(1);
    let is_integer: bool = matches!(directory.integer(Tag::SampleFormat)?, None | Some(1 | 2 | 4));
    if !is_integer || !(1..=16).contains(&bits) || depths.iter().take(samples as usize).any(|&depth| depth != bits) {
        let kind: &str = if is_integer { "integer" } else { "floating-point" };
        return Err(Error::unsupported(format!(
            "the TIFF has {kind} samples of {bits} bits; only integers of one depth, from 1 to 16 bits, are read"
        )));
    }
    let colors = match directory.integer(Tag::Photometric)? {
        Some(0 | 4) => Colors::WhiteIsZero,
        // The first sample of L*a*b* is the lightness.
        Some(1 | 8 | 9) => Colors::BlackIsZero,
        Some(2) => Colors::Rgb,
        Some(3) => Colors::Palette(palette(directory, 1 << bits)?),
        Some(5) if samples < 4 => Colors::WhiteIsZero,
        Some(5) => Colors::Cmyk,
        Some(6) if samples < 3 => Colors::BlackIsZero,
        // The JPEG decoder does the conversion.
        Some(6) if compression == Compression::Jpeg && directory.integer(Tag::PlanarConfiguration)? != Some(2) => {
            Colors::Rgb
        }
        Some(6) => Colors::YCbCr(match directory.reals(Tag::YCbCrCoefficients)?[..] {
            [red, _, blue] => [red as f32, blue as f32],
            _ => USUAL_LUMA_WEIGHTS,
        }),
        Some(code) => return Err(Error::unsupported(format!("TIFF with photometric type {code} is not read"))),
        None if samples >= 3 => Colors::Rgb,
        None if bits == 1 => Colors::WhiteIsZero,
        None => Colors::BlackIsZero,
    };
    if !(colors.channels() as u64..=MAX_SAMPLES).contains(&samples) {
        return Err(Error::bad_file(format!("the TIFF header claims {samples} samples in a pixel")));
    }
    let extras: Vec<u64> = directory.integers(Tag::ExtraSamples)?;
    let first_extra: usize = (samples as usize).saturating_sub(extras.len()).max(colors.channels());
    let alpha = (first_extra..samples as usize).zip(extras).find_map(|(index, meaning)| match meaning {
        1 => Some(Alpha::Premultiplied(index)),
        2 => Some(Alpha::Straight(index)),
        _ => None,
    });
    // Old writers of RGBA leave the fourth sample unexplained.
    let is_bare_rgba: bool = colors == Colors::Rgb && samples == 4 && directory.count(Tag::ExtraSamples) == 0;
    let alpha: Alpha = alpha.unwrap_or(if is_bare_rgba { Alpha::Straight(3) } else { Alpha::Opaque });
    Ok(PixelFormat { samples: samples as usize, alpha, ..PixelFormat::new(colors, bits as u8) })
}

fn palette(directory: &Directory, colors: usize) -> Result<Vec<Rgba>> {
    let map: Vec<u64> = directory.integers(Tag::ColorMap)?;
    let stored: usize = map.len() / 3;
    if stored == 0 {
        return Err(Error::bad_file("the TIFF has palette colours but no palette"));
    }
    // Some writers store 8 bits where the format wants 16.
    let shift: u32 = if map.iter().all(|&level| level < 256) { 0 } else { 8 };
    let level = |channel: usize, index: usize| (map[channel * stored + index] >> shift) as u8;
    Ok((0..stored.min(colors)).map(|index| [level(0, index), level(1, index), level(2, index), 255]).collect())
}

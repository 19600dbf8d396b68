//! How a page's chunks are compressed.

use crate::error::{Error, Result};
use crate::input::formats::ccitt::Coding;
use crate::input::formats::directory::{Directory, Tag};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Compression {
    None,
    PackBits,
    Lzw,
    Deflate,
    Ccitt(Coding),
    Jpeg,
    Zstandard,
    Lzma,
    WebP,
}

impl Compression {
    pub(super) fn read(directory: &Directory) -> Result<Self> {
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
            34925 => return Ok(Self::Lzma),
            50000 | 34926 => return Ok(Self::Zstandard),
            50001 | 34927 => return Ok(Self::WebP),
            50002 | 52546 => "JPEG XL",
            code => &format!("type {code}"),
        };
        Err(Error::unsupported(format!(
            "TIFF with {name} compression is not read; recode it with `tiffcp -c lzw`, or a map with `gdal_translate \
             -co COMPRESS=LZW`, which keeps its place"
        )))
    }

    /// Whether a Predictor tag applies.
    pub(super) fn takes_predictor(self) -> bool {
        matches!(self, Self::Lzw | Self::Deflate | Self::Zstandard | Self::Lzma)
    }

    /// Whether a checksum follows the last row. It is often the only sign of damage.
    pub(super) fn ends_in_checksum(self) -> bool {
        matches!(self, Self::Deflate | Self::Lzma)
    }

    /// Whether an open decoder holds as much as a whole tile, or more.
    pub(super) fn is_heavy(self) -> bool {
        matches!(self, Self::Zstandard | Self::Lzma | Self::WebP)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::None => "uncompressed",
            Self::PackBits => "PackBits",
            Self::Lzw => "LZW",
            Self::Deflate => "Deflate",
            Self::Ccitt(Coding::Huffman) => "CCITT Huffman",
            Self::Ccitt(Coding::Group3) => "CCITT G3 1D",
            Self::Ccitt(Coding::Group3TwoDimensional) => "CCITT G3 2D",
            Self::Ccitt(Coding::Group4) => "CCITT G4",
            #[cfg(feature = "pdf")]
            Self::Ccitt(Coding::Stated { .. }) => "CCITT",
            Self::Jpeg => "JPEG",
            Self::Zstandard => "Zstandard",
            Self::Lzma => "LZMA",
            Self::WebP => "WebP",
        }
    }
}

//! The boxes of a JP2 file, around its codestream.

use crate::error::{Error, Result};
use crate::geometry::GeoTags;
use crate::input::formats::directory::TiffFile;
use crate::input::header::dpi_from;
use crate::input::source::Source;

/// The box in which GeoJP2 keeps a GeoTIFF of one pixel.
const GEOTIFF: [u8; 16] = 0xb14b_f8bd_083d_4b43_a5ae_8cd7_d5a6_ce03_u128.to_be_bytes();
/// Bytes of the boxes that say what the samples mean, a colour profile included.
const MAX_HEAD: u64 = 16 << 20;
const MAX_BOXES: usize = 4096;

#[derive(Debug, Default)]
pub(super) struct Boxes {
    /// What makes a file of a codestream that follows it. Empty for a bare codestream.
    pub(super) head: Vec<u8>,
    pub(super) codestream: u64,
    pub(super) dpi: Option<[f64; 2]>,
    pub(super) geo_tags: GeoTags,
}

/// A box's type, and where it starts, its body starts and it ends.
type Found = ([u8; 4], [u64; 3]);

impl Boxes {
    pub(super) fn read(source: &Source) -> Result<Self> {
        let mut boxes = Self::default();
        if source.array_at(0)? == [0xFF, 0x4F] {
            return Ok(boxes);
        }
        for (kind, [start, body, end]) in list(source, 0, source.len()?) {
            match &kind {
                b"jP  " | b"ftyp" | b"jp2h" if end - start + boxes.head.len() as u64 <= MAX_HEAD => {
                    boxes.head.extend(source.bytes_at(start, end - start)?);
                    let resolutions = list(source, body, end).filter(|(inner, _)| &kind == b"jp2h" && inner == b"res ");
                    let stated = resolutions.flat_map(|(_, [_, body, end])| list(source, body, end));
                    // That of capture comes before that for display.
                    let first = stated.min_by_key(|(kind, _)| *kind);
                    boxes.dpi = boxes.dpi.or(first.and_then(|(_, [_, body, _])| dpi(source.array_at(body).ok()?)));
                }
                b"jp2c" if boxes.codestream == 0 => boxes.codestream = body,
                b"uuid" if source.array_at(body).ok() == Some(GEOTIFF) => {
                    let (file, first) = TiffFile::open(Source::pipe(source.section(body + 16, end - body)))?;
                    boxes.geo_tags = file.directory_at(first)?.geo_tags()?;
                }
                b"asoc" => boxes.geo_tags.unread = Some("the GMLJP2 box"),
                _ => {}
            }
        }
        if boxes.codestream == 0 {
            return Err(Error::bad_file("the JPEG 2000 file has no codestream; it may be truncated"));
        }
        // A length of 0 runs to the end.
        boxes.head.extend(b"\0\0\0\0jp2c");
        Ok(boxes)
    }
}

fn list(source: &Source, mut start: u64, end: u64) -> impl Iterator<Item = Found> {
    let next = move || {
        let (len, kind) = (u32::from_be_bytes(source.array_at(start).ok()?), source.array_at(start + 4).ok()?);
        let (head, len) = match len {
            0 => (8, u64::MAX),
            1 => (16, u64::from_be_bytes(source.array_at(start + 8).ok()?)),
            len => (8, len.into()),
        };
        let found = [start, start + head, start.saturating_add(len).min(end)];
        start = found[2];
        found.is_sorted().then_some((kind, found))
    };
    std::iter::from_fn(next).take(MAX_BOXES)
}

/// Down and across, each a fraction and then a power of ten of dots per metre.
fn dpi(body: [u8; 10]) -> Option<[f64; 2]> {
    let word = |at: usize| f64::from(u16::from_be_bytes([body[at], body[at + 1]]));
    let per_metre = |axis: usize| word(4 * axis) / word(4 * axis + 2) * 10f64.powi((body[8 + axis] as i8).into());
    dpi_from([per_metre(1), per_metre(0)], 0.0254)
}

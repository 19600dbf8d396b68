//! Cuts a codestream into one for each tile, since the decoder holds all that it is given (ITU-T T.800, annex A).

use std::ops::Range;

use crate::error::{Error, Result};
use crate::input::sink::{corrupt, ends_early};
use crate::input::source::Source;

const SIZE: u16 = 0xFF51;
const START_OF_TILE: u16 = 0xFF90;
const END: u16 = 0xFFD9;
/// Lengths of tile-parts and of packets, which are only an index, and comments.
const DISPENSABLE: [u16; 3] = [0xFF55, 0xFF57, 0xFF64];
/// The packet headers of all tiles in one place.
const PACKED_HEADERS: u16 = 0xFF60;
/// Where the numbers of the size segment start in the main header.
const NUMBERS_AT: usize = 8;
const MAX_HEADER: usize = 16 << 20;
/// A tile's number has 16 bits, and so has, in effect, the count of its parts.
const MAX_TILES: u64 = 1 << 16;
const MAX_PARTS: usize = 1 << 20;

/// How one axis of the reference grid is divided.
#[derive(Debug, Clone, Copy)]
struct Axis {
    start: u32,
    end: u32,
    tile_start: u32,
    tile_size: u32,
}

impl Axis {
    fn tiles(self) -> u32 {
        (self.end - self.tile_start).div_ceil(self.tile_size)
    }

    fn only(self, tile: u32) -> Self {
        let tile_start = self.tile_start + tile * self.tile_size;
        let end = self.end.min(tile_start.saturating_add(self.tile_size));
        Self { start: self.start.max(tile_start), end, tile_start, ..self }
    }
}

pub(super) struct Tiles {
    source: Source,
    header: Vec<u8>,
    axes: [Axis; 2],
    pub(super) components: u64,
    /// Whether the tiles can only be decoded together. They then count as one.
    are_joined: bool,
    /// Each tile-part's tile and bytes, by tile.
    parts: Vec<(u32, Range<u64>)>,
}

impl Tiles {
    pub(super) fn read(source: &Source, start: u64) -> Result<Self> {
        let word = |at: u64| source.array_at(at).map(u16::from_be_bytes);
        let (mut header, mut at, mut are_joined) = (source.bytes_at(start, 2)?, start + 2, false);
        if word(at)? != SIZE {
            return Err(corrupt("JPEG 2000").into());
        }
        while word(at)? != START_OF_TILE && header.len() < MAX_HEADER {
            let (marker, len) = (word(at)?, u64::from(word(at + 2)?) + 2);
            are_joined |= marker == PACKED_HEADERS;
            if !DISPENSABLE.contains(&marker) {
                header.extend(source.bytes_at(at, len)?);
            }
            at += len;
        }
        let Some((numbers, [high, low, sampling @ ..])) =
            header.get(NUMBERS_AT..).and_then(<[u8]>::split_first_chunk::<32>)
        else {
            return Err(corrupt("JPEG 2000").into());
        };
        let number = |index: usize| u32::from_be_bytes(numbers.as_chunks().0[index]);
        let axes = [0, 1].map(|axis| {
            let [end, start, tile_size, tile_start] = [0, 2, 4, 6].map(|index| number(index + axis));
            Axis { start, end, tile_start, tile_size }
        });
        let is_sound = |axis: &Axis| {
            axis.tile_start <= axis.start && axis.start < axis.end && axis.start - axis.tile_start < axis.tile_size
        };
        if !axes.iter().all(is_sound) || u64::from(axes[0].tiles()) * u64::from(axes[1].tiles()) > MAX_TILES {
            return Err(corrupt("JPEG 2000").into());
        }
        let components = usize::from(u16::from_be_bytes([*high, *low]));
        // Coarser components would not meet at the tiles' edges.
        are_joined |= sampling.as_chunks().0.iter().take(components).any(|&[_, across, down]| [across, down] != [1, 1]);
        let mut parts = list_parts(source, at)?;
        if !are_joined {
            parts.sort_by_key(|part| part.0);
        }
        Ok(Self { source: source.clone(), header, axes, components: components as u64, are_joined, parts })
    }

    pub(super) fn size(&self) -> [u64; 2] {
        self.axes.map(|axis| (axis.end - axis.start).into())
    }

    /// Across and down.
    pub(super) fn count(&self) -> [u32; 2] {
        self.axes.map(|axis| if self.are_joined { 1 } else { axis.tiles() })
    }

    /// The width and height of the largest.
    pub(super) fn tile_size(&self) -> [u64; 2] {
        let size = self.size();
        [0, 1].map(|axis| if self.are_joined { size[axis] } else { size[axis].min(self.axes[axis].tile_size.into()) })
    }

    fn axes_of(&self, tile: [u32; 2]) -> [Axis; 2] {
        [0, 1].map(|axis| if self.are_joined { self.axes[axis] } else { self.axes[axis].only(tile[axis]) })
    }

    pub(super) fn size_of(&self, tile: [u32; 2]) -> [u32; 2] {
        self.axes_of(tile).map(|axis| axis.end - axis.start)
    }

    /// Appends the main header of a codestream that has this tile alone.
    pub(super) fn write_header(&self, tile: [u32; 2], stream: &mut Vec<u8>) {
        let numbers_at = stream.len() + NUMBERS_AT;
        stream.extend(&self.header);
        let [x, y] = self.axes_of(tile);
        let numbers = [x.end, y.end, x.start, y.start, x.tile_size, y.tile_size, x.tile_start, y.tile_start];
        stream[numbers_at..][..32].copy_from_slice(numbers.map(u32::to_be_bytes).as_flattened());
    }

    /// Appends the rest of that codestream.
    pub(super) fn write_parts(&self, tile: [u32; 2], stream: &mut Vec<u8>) -> Result<()> {
        let index = tile[1] * self.count()[0] + tile[0];
        let from = |index: u32| self.parts.partition_point(|part| part.0 < index);
        let parts = if self.are_joined { &self.parts[..] } else { &self.parts[from(index)..from(index + 1)] };
        if parts.is_empty() {
            return Err(ends_early());
        }
        for (_, bytes) in parts {
            let mut part = self.source.bytes_at(bytes.start, bytes.end - bytes.start)?;
            if (part.len() as u64) < bytes.end - bytes.start {
                return Err(ends_early());
            }
            if !self.are_joined {
                part[4..6].fill(0);
            }
            stream.append(&mut part);
        }
        stream.extend(END.to_be_bytes());
        Ok(())
    }
}

fn list_parts(source: &Source, mut at: u64) -> Result<Vec<(u32, Range<u64>)>> {
    /// The segment that starts a tile-part.
    const LEAST: u64 = 12;
    let (mut parts, end) = (Vec::new(), source.len()?);
    while let Ok([0xFF, 0x90, _, _, high, low, len @ ..]) = source.array_at::<10>(at) {
        // The last part may leave its length open.
        let len = match u32::from_be_bytes(len) {
            0 if source.array_at(end - 2)? == END.to_be_bytes() => end - 2 - at,
            0 => u64::MAX - at,
            len => len.into(),
        };
        if len < LEAST {
            break;
        }
        if parts.len() == MAX_PARTS {
            return Err(Error::limit(format!("the JPEG 2000 has more than {MAX_PARTS} tile-parts")));
        }
        parts.push((u16::from_be_bytes([high, low]).into(), at..at + len));
        at += len;
    }
    Ok(parts)
}

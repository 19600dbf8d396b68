//! The edges of ink as chain codes along the cracks between pixels.

use std::ops::Range;

use super::Region;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Heading {
    Right,
    Down,
    Left,
    Up,
}

impl Heading {
    pub(crate) fn offset(self) -> [i64; 2] {
        [[1, 0], [0, 1], [-1, 0], [0, -1]][self as usize]
    }
}

/// A straight stretch of cracks in two bytes: heading, clearance and length.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Stretch(u16);

impl Stretch {
    pub(crate) const MAX_CLEARANCE: u32 = 15;
    const KIND_BITS: u32 = 6;

    /// One crack.
    pub(crate) fn new(heading: Heading, clearance: u32) -> Self {
        Self(heading as u16 | (clearance as u16) << 2 | 1 << Self::KIND_BITS)
    }

    pub(crate) fn heading(self) -> Heading {
        [Heading::Right, Heading::Down, Heading::Left, Heading::Up][usize::from(self.0 & 3)]
    }

    /// No other edge comes nearer than this many pixels. 0 where ink touches only at a corner.
    pub(crate) fn clearance(self) -> u32 {
        u32::from(self.0 >> 2 & 15)
    }

    pub(crate) fn length(self) -> u32 {
        u32::from(self.0 >> Self::KIND_BITS)
    }

    /// Takes in one more crack, if it is of the same kind and fits.
    pub(crate) fn absorb(&mut self, crack: Self) -> bool {
        let alike = (self.0 ^ crack.0).trailing_zeros() >= Self::KIND_BITS;
        let longer: Option<u16> = self.0.checked_add(1 << Self::KIND_BITS).filter(|_| alike);
        self.0 = longer.unwrap_or(self.0);
        longer.is_some()
    }
}

/// What the contour tracer reports. `Path` is a slice of stretches, or their place in a buffer.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Contour<Path> {
    /// A closed edge that starts at the pixel corner `start` and keeps the ink on its right, y being down.
    Ring {
        start: [u32; 2],
        path: Path,
        is_hole: bool,
        inside: Region,
        outside: Region,
    },
    RegionsJoined {
        kept: Region,
        absorbed: Region,
    },
}

/// Contours in shared buffers.
#[derive(Debug, Default)]
pub(crate) struct Contours {
    pub(crate) stretches: Vec<Stretch>,
    pub(crate) found: Vec<Contour<Range<usize>>>,
}

impl Contours {
    /// What one huge ring may leave allocated in a batch.
    const KEPT_STRETCHES: usize = 1 << 15;

    pub(crate) fn iter(&self) -> impl Iterator<Item = Contour<&[Stretch]>> {
        self.found.iter().map(|contour| match *contour {
            Contour::Ring { start, ref path, is_hole, inside, outside } => {
                Contour::Ring { start, path: &self.stretches[path.clone()], is_hole, inside, outside }
            }
            Contour::RegionsJoined { kept, absorbed } => Contour::RegionsJoined { kept, absorbed },
        })
    }

    /// One of so many consecutive parts, with about equal numbers of stretches.
    pub(crate) fn part(&self, part: usize, parts: usize) -> impl Iterator<Item = Contour<&[Stretch]>> {
        let (mut before, mut current) = (0, 0);
        self.iter().filter(move |contour| {
            if let Contour::Ring { path, .. } = contour {
                current = (before + path.len() / 2) * parts / self.stretches.len();
                before += path.len();
            }
            current == part
        })
    }

    pub(crate) fn clear(&mut self) {
        self.stretches.clear();
        self.stretches.shrink_to(Self::KEPT_STRETCHES);
        self.found.clear();
    }
}

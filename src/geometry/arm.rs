//! One end of an edge or of a piece, seen from where it meets others.

/// An index and which of the two ends, in one word: there are several for every node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Arm(u32);

impl Arm {
    pub(crate) fn new(id: u32, end: usize) -> Self {
        Self(id << 1 | end as u32)
    }

    /// The edge or piece.
    pub(crate) fn id(self) -> u32 {
        self.0 >> 1
    }

    /// 0 for its start, 1 for its end.
    pub(crate) fn end(self) -> usize {
        self.0 as usize & 1
    }

    pub(crate) fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }
}

//! Rectangles of whole pixels.

/// The pixels `left..right` of the rows `top..bottom`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Rect {
    pub(crate) left: i32,
    pub(crate) top: i32,
    pub(crate) right: i32,
    pub(crate) bottom: i32,
}

impl Rect {
    pub(crate) fn width(self) -> i32 {
        self.right - self.left
    }

    pub(crate) fn height(self) -> i32 {
        self.bottom - self.top
    }

    /// Its longer side.
    pub(crate) fn size(self) -> i32 {
        self.width().max(self.height())
    }

    pub(crate) fn grown(self, by: i32) -> Self {
        Self { left: self.left - by, top: self.top - by, right: self.right + by, bottom: self.bottom + by }
    }

    #[inline]
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    #[inline]
    pub(crate) fn meets(self, other: Self) -> bool {
        (self.top < other.bottom) & (other.top < self.bottom) & (self.left < other.right) & (other.left < self.right)
    }

    pub(crate) fn holds(self, other: Self) -> bool {
        self.union(other) == self
    }
}

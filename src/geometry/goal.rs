//! What mending and fitting aim at.

/// No one draws a line shorter than this by itself, in mm on a usual sheet.
pub(crate) const STUB_MM: f64 = 0.85;
const DETAIL_MM: f64 = 2.5;
/// Ink is not accounted for until all the strokes through it are fitted, so a stroke leaves in parts of about this
/// height.
const PART_MM: f64 = 60.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Lines, arcs and circles, whole through their junctions.
    Primitives,
    /// Straight edges, split at every node.
    Edges,
    /// Polylines that pass each other without crossing.
    Curves,
}

/// Lengths are in px.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FitSettings {
    pub(crate) goal: Goal,
    pub(crate) tolerance: f64,
    pub(crate) gap: f64,
    /// The size of the largest blot that means nothing.
    pub(crate) speck: f64,
    pub(crate) max_width: f64,
    pub(crate) px_per_mm: f64,
}

impl FitSettings {
    pub(crate) fn part_height(&self) -> f64 {
        PART_MM * self.px_per_mm
    }

    /// What is smaller than this is lettering or detail. It is followed as it is: the liberties that straighten a
    /// drafted line would make a letter unreadable.
    pub(crate) fn detail(&self) -> f64 {
        DETAIL_MM * self.px_per_mm
    }
}

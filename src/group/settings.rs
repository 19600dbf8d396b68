//! The sizes that grouping works with.

use crate::geometry::{Accepts, Goal};

/// These are in mm on a usual sheet: the longest gap and the longest dash of a line type.
const LONGEST_GAP_MM: f64 = 5.5;
const LONGEST_DASH_MM: f64 = 60.0;
/// No stroke of a common letter is longer.
const LETTER_STROKE_MM: f64 = 6.5;
/// A stroke may be moved by this many tolerances and still plot on its ink.
const LEEWAY: f64 = 1.55;

/// Lengths are in px.
#[derive(Debug, Clone, Copy)]
pub(crate) struct GroupSettings {
    pub(crate) goal: Goal,
    pub(crate) tolerance: f64,
    /// The usual break in a line that has faded.
    pub(crate) gap: f64,
    /// Whether the user gave it, so that no boundary is closed across more.
    pub(crate) is_gap_chosen: bool,
    /// The side of the smallest square that is a parcel, if the user gave it.
    pub(crate) least_parcel: Option<f64>,
    /// By how many rows the reading of a word may trail the strokes beside it, if words are read.
    pub(crate) reading_lag: Option<f64>,
    pub(crate) px_per_mm: f64,
    /// The share of the usual leeway that a plot has on a coarse scan.
    pub(crate) fineness: f64,
    pub(crate) accepts: Accepts,
    /// Whether strokes that meet end to end become polylines.
    pub(crate) joins: bool,
    /// How far the middle of a ruled line strays from straight on this sheet, as a root mean square. Grouping learns it.
    pub(crate) wobble: f64,
}

impl GroupSettings {
    pub(crate) fn leeway(&self) -> f64 {
        LEEWAY * self.tolerance
    }

    /// A polyline has no place for one.
    pub(super) fn has_splines(&self) -> bool {
        self.accepts.splines && !self.joins
    }

    pub(super) fn longest_gap(&self) -> f64 {
        LONGEST_GAP_MM * self.px_per_mm
    }

    pub(super) fn longest_dash(&self) -> f64 {
        LONGEST_DASH_MM * self.px_per_mm
    }

    /// What is shorter than this may be part of a letter or a symbol.
    pub(super) fn detail(&self) -> f64 {
        LETTER_STROKE_MM * self.px_per_mm
    }

    /// The shortest stroke that is worth an entity.
    pub(super) fn stub(&self) -> f64 {
        crate::geometry::STUB_MM * self.px_per_mm
    }
}

//! What may be grouped, and how near a whole has to be to its parts.

use crate::geometry::{Accepts, Goal};

/// The longest gap and the longest dash of a line type, in mm on a usual sheet.
const LONGEST_GAP_MM: f64 = 5.0;
const LONGEST_DASH_MM: f64 = 45.0;
/// A whole may lie this many tolerances from the middle of its ink: about as far as a plot may stray.
const LEEWAY: f64 = 1.55;

/// Lengths are in px.
#[derive(Debug, Clone, Copy)]
pub(crate) struct GroupSettings {
    pub(crate) goal: Goal,
    pub(crate) tolerance: f64,
    /// The widest break that mending bridges.
    pub(crate) gap: f64,
    /// Whether the user gave it, so that no boundary is closed across more.
    pub(crate) is_gap_chosen: bool,
    /// The side of the smallest square that is a parcel, if the user gave it.
    pub(crate) least_parcel: Option<f64>,
    /// By how many rows the reading of a word may trail the strokes beside it, if words are read.
    pub(crate) reading_lag: Option<f64>,
    pub(crate) px_per_mm: f64,
    pub(crate) accepts: Accepts,
    /// Whether strokes that meet end to end become polylines.
    pub(crate) joins: bool,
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
}

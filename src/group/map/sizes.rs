//! The lengths that a map's boundaries are judged by, in px.

use std::ops::RangeInclusive;

use crate::group::settings::GroupSettings;

/// In mm on a usual sheet: the longest gap between the dashes of a boundary, and the furthest that an end is led on to
/// another line.
const LONGEST_GAP_MM: f64 = 5.0;
const FURTHEST_REACH_MM: f64 = 3.5;
/// Beneath lettering, either may go on for this long.
const LONGEST_HIDDEN_MM: f64 = 8.0;
/// The heights of lettering that are believed.
const LETTER_MM: RangeInclusive<f64> = 1.5..=5.0;
/// The loop of a letter is smaller than this share of the square of its height. No parcel is smaller than that, in mm².
const LOOP_SHARE: f64 = 0.6;
const LEAST_AREA_MM2: f64 = 3.0;
/// A face narrower than this, in mm, is the space in a double line.
const LEAST_BREADTH_MM: f64 = 0.7;
/// The tallest face that is still given to a neighbour, in mm: a large building.
const LARGEST_DISSOLVED_MM: f64 = 35.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Sizes {
    pub(super) letter: f64,
    /// A break that is closed in any direction.
    pub(super) near: f64,
    pub(super) reach: f64,
    pub(super) longest_gap: f64,
    pub(super) longest_hidden: f64,
    /// A face with less area than the first is taken for part of a letter or a symbol. With less than the second, it
    /// is no parcel.
    pub(super) loop_area: f64,
    pub(super) least_area: f64,
    pub(super) least_breadth: f64,
    /// How far each step of tidying works behind the one before, and how far the last looks down.
    pub(super) lag: f64,
    pub(super) largest_dissolved: f64,
}

impl Sizes {
    pub(super) fn new(settings: &GroupSettings, letter_height: f64) -> Self {
        let mm = settings.px_per_mm;
        let letter = letter_height.clamp(LETTER_MM.start() * mm, LETTER_MM.end() * mm);
        let loop_area = (LOOP_SHARE * letter * letter).max(LEAST_AREA_MM2 * mm * mm);
        let least_area = settings.least_parcel.map_or(loop_area, |side| side * side);
        let widest = if settings.is_gap_chosen { settings.gap } else { f64::INFINITY };
        Self {
            letter,
            near: settings.gap.min(LONGEST_GAP_MM * mm),
            reach: widest.min(FURTHEST_REACH_MM * mm),
            longest_gap: widest.min(LONGEST_GAP_MM * mm),
            longest_hidden: widest.min(LONGEST_HIDDEN_MM * mm),
            loop_area: loop_area.min(least_area),
            least_area,
            least_breadth: (LEAST_BREADTH_MM * mm).min(least_area.sqrt() / 2.0),
            lag: LONGEST_HIDDEN_MM * mm + super::graph::PIECE,
            largest_dissolved: LARGEST_DISSOLVED_MM * mm,
        }
    }

    pub(super) fn is_sliver(&self, area: f64, perimeter: f64) -> bool {
        2.0 * area < self.least_breadth * perimeter
    }
}

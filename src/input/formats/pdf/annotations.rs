//! The stamps, notes and markup that lie over a page.

use hayro_syntax::object::{Array, Dict, Name};

use crate::warnings::Warnings;

/// The flags Hidden and NoView.
const NOT_ON_SCREEN: u32 = 1 << 1 | 1 << 5;

/// Whether any is drawn. Warns of those that a viewer may show otherwise.
pub(super) fn are_shown(page: &Dict<'_>, warnings: &Warnings) -> bool {
    let mut are_shown = false;
    for note in page.get::<Array<'_>>("Annots").iter().flat_map(Array::filter_iter::<Dict<'_>>) {
        if note.get::<u32>("F").unwrap_or(0) & NOT_ON_SCREEN != 0 {
            continue;
        }
        let is_drawn = note.get::<Dict<'_>>("AP").is_some_and(|looks| looks.contains_key("N"));
        if is_drawn && note.contains_key("OC") {
            warnings.add("the page has annotations on layers, which are traced even if their layer is off");
        } else if !is_drawn && !matches!(note.get::<Name<'_>>("Subtype").as_deref(), Some(b"Link" | b"Popup")) {
            warnings.add("the page has annotations that bring no picture of their own, which are left out");
        }
        are_shown |= is_drawn;
    }
    are_shown
}

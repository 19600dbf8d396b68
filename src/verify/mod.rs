//! Ink and fitted shapes in; the shapes that have earned their place out, and all other ink but dust as rows to be
//! traced. It holds a stripe as deep as the tallest letter, and the shapes that reach into it.
//!
//! Each band comes with the shapes that start in it, and with the cover of strokes that are still growing. A sweep
//! takes five steps, each behind the one before:
//!
//! 1. Long strokes are checked, and their plot is taken away from the ink.
//! 2. The small parts of what is left are offered to the judge of marks, beside those that stood apart.
//! 3. Its verdicts are carried out: letters leave, and symbols keep their strokes only if those draw them.
//! 4. The remaining short strokes are checked and taken away.
//! 5. What is left joins the areas.

mod account;
mod inspect;
mod ledger;
mod marks;
mod planes;
mod residue;
mod settings;
mod spot;
mod sweep;

pub(crate) use account::{Checked, Tally};
pub(crate) use ledger::extent;
pub(crate) use settings::VerifySettings;
pub(crate) use sweep::Verifier;

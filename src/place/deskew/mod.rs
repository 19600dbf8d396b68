//! Shapes in; once the sheet has ended, its turn and the same shapes out, with what was drawn level, upright, parallel
//! or concentric made exactly so.
//!
//! The shapes wait in a temporary file. It holds a histogram of directions, and the nodes that are open at one time.

mod directions;
mod ends;
mod evidence;
mod passing;
mod record;
mod rim;
mod snap;

use std::io;
use std::rc::Rc;

use crate::geometry::{Role, Traced};
use crate::spool::Spool;
use directions::Directions;
use ends::Ends;
use evidence::Evidence;
use passing::Passing;
use record::Records;
use snap::Snapper;

pub(super) struct Deskewer {
    shapes: Spool,
    /// The ink of those shapes, and the shapes of the inks before it. The nodes of each are snapped by themselves.
    ink: Option<usize>,
    earlier: Vec<(Option<usize>, Spool)>,
    directions: Directions,
    evidence: Evidence,
}

/// The shapes of one ink.
pub(super) struct Part {
    shapes: Spool,
    directions: Rc<Directions>,
    turn: f64,
}

impl Deskewer {
    /// For a scan of this size in px.
    pub(super) fn new(size: [u32; 2]) -> Self {
        let (shapes, directions, evidence) = (Spool::default(), Directions::default(), Evidence::new(size));
        Self { shapes, ink: None, earlier: Vec::new(), directions, evidence }
    }

    pub(super) fn push(&mut self, traced: &Traced, role: Role) -> io::Result<()> {
        if let (Traced::Stroke { curve, .. } | Traced::Ring { curve, .. }, Role::Drawing) = (traced, role) {
            self.directions.note(curve);
            self.evidence.note(traced);
        }
        self.shapes.append(|bytes| record::write(traced, role, bytes)).map(drop)
    }

    /// By how much the drawing is turned on the scan, in radians from x towards y. `None` if it has no lines that say.
    pub(super) fn turn(&self) -> Option<f64> {
        self.evidence.turn()
    }

    pub(super) fn enter_ink(&mut self, index: usize) {
        self.earlier.push((self.ink.replace(index), std::mem::take(&mut self.shapes)));
    }

    pub(super) fn into_parts(self) -> impl Iterator<Item = (Option<usize>, Part)> {
        let turn = self.turn().unwrap_or(0.0);
        let (directions, parts) = (Rc::new(self.directions), self.earlier.into_iter().chain([(self.ink, self.shapes)]));
        parts.map(move |(ink, shapes)| (ink, Part { shapes, directions: Rc::clone(&directions), turn }))
    }
}

impl Part {
    /// Gives the shapes back in their order, not yet turned. No stroke is moved by more than `leeway` px to be snapped.
    pub(super) fn replay(self, leeway: f64, mut emit: impl FnMut(&Traced, Role) -> io::Result<()>) -> io::Result<()> {
        let mut snapper = Snapper::new(&self.directions, self.turn, leeway);
        let (mut snapped, mut passing, mut records) = (Spool::default(), Passing::default(), Records::default());
        while let Some((_, mut traced, role)) = records.next(&self.shapes)? {
            if role == Role::Drawing && leeway > 0.0 {
                snapper.snap(&mut traced);
                passing.note(&traced)?;
            }
            snapped.append(|bytes| record::write(&traced, role, bytes))?;
        }
        let (mut ends, mut records) = (Ends::new(snapper.turn, leeway), Records::default());
        while let Some((offset, traced, role)) = records.next(&snapped)? {
            if role == Role::Drawing && leeway > 0.0 {
                ends.meet(offset, traced, &mut passing, &mut snapped)?;
            }
        }
        let mut records = Records::default();
        while let Some((_, traced, role)) = records.next(&snapped)? {
            emit(&traced, role)?;
        }
        Ok(())
    }
}

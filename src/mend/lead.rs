//! The direction in which a stroke leaves a node.

use crate::geometry::approx::Model;
use crate::geometry::{Px, Vector};

#[derive(Debug, Clone, Copy)]
pub(super) struct Lead {
    /// On the centreline, at the first sample that is clear of the node.
    pub(super) start: Px,
    /// Away from the node, with length 1.
    pub(super) direction: Vector,
    pub(super) width: f64,
}

impl Lead {
    pub(super) fn line(&self) -> Model {
        Model::Line { point: self.start, direction: self.direction }
    }
}

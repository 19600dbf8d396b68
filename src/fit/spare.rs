//! Vertex buffers that come back from the writer, so that a polyline costs no allocation.

use crate::geometry::{Curve, Pixels, Traced, Vertex};

/// Few and small, or every buffer would grow to the longest polyline.
const MAX_BUFFERS: usize = 256;
const MAX_CAPACITY: usize = 64;

#[derive(Debug, Default)]
pub(super) struct SpareVertices(Vec<Vec<Vertex<Pixels>>>);

impl SpareVertices {
    pub(super) fn take(&mut self) -> Vec<Vertex<Pixels>> {
        self.0.pop().unwrap_or_default()
    }

    pub(super) fn recycle(&mut self, used: Traced) {
        if let Traced::Stroke { curve, .. } | Traced::Ring { curve, .. } | Traced::Solid { curve } = used
            && let Curve::Polyline { mut vertices, .. } = curve
            && vertices.capacity() <= MAX_CAPACITY
            && self.0.len() < MAX_BUFFERS
        {
            vertices.clear();
            self.0.push(vertices);
        }
    }
}

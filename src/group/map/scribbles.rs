//! Lettering that clings to the lines is no boundary: a tangle of short runs that branch or curl.

use std::ops::{Range, RangeInclusive};

use smallvec::smallvec;

use super::graph::{Few, Graph, Ground};
use super::sizes::Sizes;

/// A tangle has at least this many edges. A step in a boundary has fewer.
const LEAST_EDGES: usize = 5;
/// The cosines of a bend that is neither straight nor square, and how many of those make a curl.
const BEND: RangeInclusive<f64> = 0.3..=0.92;
const LEAST_BENDS: usize = 4;

/// Judges the tangle at a corner, as far as it lies in `rows`.
pub(super) fn screen(graph: &mut Graph, first: u32, sizes: &Sizes, rows: &Range<f64>) {
    let (mut corners, mut tangle): (Few<u32>, Few<u32>) = (smallvec![first], Few::new());
    while let Some(corner) = corners.pop() {
        for edge in graph.corners[corner].edges.clone() {
            let other = graph.edges[edge].other(corner);
            if rows.contains(&graph.at(other).y)
                && !std::mem::replace(&mut graph.edges[edge].is_screened, true)
                && graph.edges[edge].ground == Ground::Ink
                && graph.run(edge, sizes.letter) < sizes.letter
            {
                tangle.push(edge);
                corners.push(other);
            }
        }
    }
    if tangle.len() < LEAST_EDGES {
        return;
    }
    let mut arms: Few<(u32, u32)> =
        tangle.iter().flat_map(|&edge| graph.edges[edge].ends.map(|end| (end, edge))).collect();
    arms.sort_unstable();
    let meetings = || arms.chunk_by(|one, other| one.0 == other.0);
    let bends = meetings().filter(|arms| match **arms {
        [(corner, one), (_, other)] => {
            BEND.contains(&-graph.step(corner, one).unit().dot(graph.step(corner, other).unit()))
        }
        _ => false,
    });
    if bends.count() >= LEAST_BENDS || meetings().any(|arms| arms.len() > 2) {
        tangle.into_iter().for_each(|edge| graph.edges[edge].is_boundary = false);
    }
}

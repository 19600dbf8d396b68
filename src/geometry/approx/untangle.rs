//! Removes the tiny loops and spikes that arise where the corners of short pieces slip past each other.
//!
//! Rooms keep distant parts of a ring apart, but say nothing of neighbours along it. This looks only at those.

use smallvec::SmallVec;

use super::{Segment, bulge_through};
use crate::geometry::{Pixels, Px, Vector, Vertex};

/// A loop has at most this many segments between the two that cross, and their ends are this near, in px.
const MAX_BETWEEN: usize = 3;
const MAX_GAP: f64 = 8.0;

/// For a ring: the seam is looked at by going round again from the other side.
pub(crate) fn untangle_ring(vertices: &mut Vec<Vertex<Pixels>>) {
    let is_small = vertices.len() <= 2 * MAX_BETWEEN;
    for _ in 0..if is_small { vertices.len() } else { 2 } {
        // An arc and its chord are a ring.
        let has_arc = vertices.iter().any(|vertex| vertex.bulge != 0.0);
        let mut sound: SmallVec<[Vertex<Pixels>; 2 * MAX_BETWEEN]> =
            if is_small { vertices[..].into() } else { SmallVec::new() };
        untangle(vertices, if has_arc { 2 } else { 3 });
        if vertices.len() < 3 && vertices.iter().all(|vertex| vertex.bulge == 0.0) && is_small {
            vertices.clear();
            vertices.extend(sound.drain(..));
        }
        let turn = if is_small { 1.min(vertices.len()) } else { vertices.len() / 2 };
        vertices.rotate_left(turn);
    }
}

/// Keeps both ends, and at least `fewest` vertices.
pub(crate) fn untangle(vertices: &mut Vec<Vertex<Pixels>>, fewest: usize) {
    // The vertices before `kept` are sound, and the last of them leads to the one at `next`.
    let mut kept = 1;
    for next in 1..vertices.len() {
        let end = vertices[next].at;
        let most = (kept - 1).min(MAX_BETWEEN + 1).min((kept + vertices.len() - next).saturating_sub(fewest));
        let meeting = |back: usize| {
            let (earlier, start) = (kept - 1 - back, vertices[kept - 1]);
            let (own, its) = ((vertices[earlier], vertices[earlier + 1].at), (start, end));
            let may_meet = own.1.is_within(MAX_GAP, start.at) && may_meet(own, its);
            let first = may_meet.then(|| Segment::new(own.0, own.1))?;
            let second = Segment::new(start, end);
            let at = if back == 1 { first.recrossing(&second) } else { first.crossing(&second) }?;
            Some((earlier, at, first, second))
        };
        if let Some((earlier, at, first, second)) = (1..=most).rev().find_map(meeting) {
            let part = |whole: &Segment, from: Px, to: Px| Vertex {
                at: from,
                bulge: whole.between(from, to).map_or(0.0, |middle| bulge_through(from, middle, to)),
            };
            kept = earlier;
            for (whole, from, to) in [(&first, vertices[earlier].at, at), (&second, at, end)] {
                if from != to {
                    vertices[kept] = part(whole, from, to);
                    kept += 1;
                }
            }
        }
        vertices[kept] = vertices[next];
        kept += 1;
    }
    vertices.truncate(kept);
}

/// False if a line surely parts two segments, each given by its first vertex and its end. The line is square to the
/// mean of their chords, and may pass through a vertex that they share.
#[inline]
fn may_meet(one: (Vertex<Pixels>, Px), other: (Vertex<Pixels>, Px)) -> bool {
    /// In px: well beyond what counts as touching.
    const CLEAR: f64 = 0.2;
    let chords = [one, other].map(|(from, to)| to - from.at);
    let way = chords[0] * chords[1].length() + chords[1] * chords[0].length();
    // An arc that leaves and arrives in that direction runs in it all along, if it is at most a half circle.
    let runs_on =
        |chord: Vector, bulge: f64| chord.dot(way) * (1.0 - bulge * bulge) > (chord.cross(way) * 2.0 * bulge).abs();
    let step = (other.0.at - one.1).dot(way);
    let is_parted = one.1 == other.0.at || step > 0.0 && step * step > CLEAR * CLEAR * way.dot(way);
    !(runs_on(chords[0], one.0.bulge) & runs_on(chords[1], other.0.bulge) & is_parted)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn untangled(points: &[(f64, f64)]) -> Vec<(f64, f64)> {
        let mut vertices = points.iter().map(|&(x, y)| Vertex::straight(Px::new(x, y))).collect();
        untangle(&mut vertices, 2);
        vertices.iter().map(|vertex| (vertex.at.x, vertex.at.y)).collect()
    }

    #[test]
    fn cuts_off_a_loop_and_a_spike_but_not_a_corner() {
        let corner = [(0.0, 0.0), (9.0, 0.0), (9.0, 9.0)];
        assert_eq!(untangled(&corner), corner);
        assert_eq!(untangled(&[(0.0, 0.0), (10.0, 0.0), (9.0, -1.0), (9.0, 9.0)]), corner);
        assert_eq!(untangled(&[(0.0, 0.0), (10.0, 0.0), (9.0, 0.0), (9.0, 9.0)]), corner);
    }
}

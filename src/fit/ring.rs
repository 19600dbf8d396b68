//! The edge of ink as a ring of lines and arcs.
//!
//! The samples are the middles of the cracks between ink and paper. A line through them cuts every pixel corner, so
//! ink that touches only at a corner gets a neck, and no ring touches itself or another.

use crate::geometry::approx::{PathFitter, Rules, untangle_ring};
use crate::geometry::{Contour, Curve, Pixels, Px, Sample, Stretch, Traced, Vector, Vertex};
use crate::pool::Pool;

/// Two straight sides of this many pixels make a true corner: no digital curve has one.
const CORNER_SIDE: u32 = 3;
/// Along a long straight side, one sample stands for this many cracks.
const SPARSE_STEP: u32 = 8;
/// A longer ring is fitted in parts, each ending at a vertex.
const MAX_SAMPLES: usize = 1 << 13;
/// A ring of no more stretches than this needs every crack for its shape.
const SMALL_RING: usize = 24;
/// The mean of two cracks is on the edge; that of three may be this far off it, in px.
const MAX_GROUP: f32 = 3.0;
const GROUP_ERROR: f32 = 0.25;
/// Half the neck where ink touches at a corner is 0.35 px.
const NECK_ROOM: f32 = 0.3;
/// Kept between two rings that both use all their room, in px.
const MARGIN: f32 = 0.03;

/// The least tolerance of a small ring, in px: enough to smooth a staircase.
const FINEST: f64 = 0.35;

/// How much less than the tolerance a small ring gets. A pixel is the shape of a small letter.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Grading {
    None,
    /// This share of its size, on top of the finest.
    Share(f64),
}

impl Grading {
    pub(crate) const LETTERS: Self = Self::Share(0.007);
    pub(crate) const SYMBOLS: Self = Self::Share(0.014);
}

pub(crate) struct RingFitter {
    tolerance: f64,
    grading: Grading,
    /// For the ring in hand.
    rules: Rules,
    path: PathFitter,
    samples: Vec<Sample>,
    vertices: Vec<Vertex<Pixels>>,
    buffers: Pool<Vertex<Pixels>>,
}

impl RingFitter {
    pub(crate) fn new(tolerance: f64, grading: Grading) -> Self {
        Self {
            tolerance,
            grading,
            rules: Rules::new(tolerance, 0.0, true),
            path: PathFitter::default(),
            samples: Vec::new(),
            vertices: Vec::new(),
            buffers: Pool::default(),
        }
    }

    pub(crate) fn fit(&mut self, contour: Contour<&[Stretch]>) -> Traced {
        match contour {
            Contour::Ring { start: [x, y], path, is_hole, inside, outside } => {
                Traced::Ring { curve: self.ring(Px::new(x.into(), y.into()), path), is_hole, inside, outside }
            }
            Contour::RegionsJoined { kept, absorbed } => Traced::RegionsJoined { kept, absorbed },
        }
    }

    pub(crate) fn recycle(&mut self, used: Traced) {
        self.buffers.give_back(used.into_vertices());
    }

    pub(crate) fn bytes(&self) -> usize {
        self.samples.capacity() * size_of::<Sample>()
    }

    /// Fits the parts between true corners one by one, or the whole ring if it has none.
    fn ring(&mut self, start: Px, path: &[Stretch]) -> Curve<Pixels> {
        self.vertices.clear();
        let coarse = Rules::new(self.tolerance, 0.0, true);
        self.rules = match self.grading {
            Grading::None => coarse,
            Grading::Share(share) => {
                let tolerance = FINEST + share * f64::from(size(path));
                Rules { is_hasty: tolerance < self.tolerance, ..Rules::new(self.tolerance.min(tolerance), 0.0, true) }
            }
        };
        let first_corner = (0..path.len()).find(|&index| is_corner(path, index));
        let first = first_corner.unwrap_or(0);
        let mut at: Px = path[..first].iter().fold(start, |at, &stretch| at + step(stretch) * stretch.length().into());
        // The ring's first vertex and the current part's, once there are any.
        let mut pins = first_corner.map(|_| [at; 2]);
        self.samples.clear();
        for index in (first..path.len()).chain(0..first) {
            let corner = first_corner.is_some() && index != first && is_corner(path, index);
            if corner || self.samples.len() >= MAX_SAMPLES {
                let [opening, from] = pins.unwrap_or([self.samples[0].at; 2]);
                let to = if corner { at } else { self.samples[self.samples.len() - 1].at };
                self.path.open(&self.samples, [from, to], &self.rules, &mut self.vertices);
                self.samples.clear();
                pins = Some([opening, to]);
            }
            sample(path, index, at, &mut self.samples);
            at = at + step(path[index]) * path[index].length().into();
        }
        if let Some([opening, from]) = pins {
            self.path.open(&self.samples, [from, opening], &self.rules, &mut self.vertices);
            untangle_ring(&mut self.vertices);
        } else if let Some(circle) = PathFitter::circle(&self.samples, &coarse) {
            return circle;
        } else {
            self.path.closed(&mut self.samples, &self.rules, &mut self.vertices);
        }
        Curve::ring(&self.vertices, &mut self.buffers)
    }
}

/// The longer side of a ring's box.
fn size(path: &[Stretch]) -> u32 {
    let (mut at, mut least, mut most) = ([0; 2], [0; 2], [0; 2]);
    for stretch in path {
        for axis in 0..2 {
            at[axis] += stretch.heading().offset()[axis] * i64::from(stretch.length());
            (least[axis], most[axis]) = (least[axis].min(at[axis]), most[axis].max(at[axis]));
        }
    }
    (most[0] - least[0]).max(most[1] - least[1]) as u32
}

fn step(stretch: Stretch) -> Vector {
    let [x, y] = stretch.heading().offset();
    Vector::new(x as f64, y as f64)
}

/// Whether a true corner comes just before stretch `index`.
fn is_corner(path: &[Stretch], index: usize) -> bool {
    let around = |steps: usize| {
        path[if index + steps < path.len() { index + steps } else { (index + steps - path.len()) % path.len() }]
    };
    let (before, after) = (path[index.checked_sub(1).unwrap_or(path.len() - 1)], path[index]);
    // Most stretches are a single crack before another turn.
    if after.length() < CORNER_SIDE && around(1).heading() != after.heading() {
        return false;
    }
    let is_side = |first: Stretch, nth: &dyn Fn(usize) -> Stretch| {
        let side = (0..CORNER_SIDE as usize).map(nth).take_while(|stretch| stretch.heading() == first.heading());
        side.map(Stretch::length).sum::<u32>() >= CORNER_SIDE
    };
    before.heading() != after.heading()
        && before.clearance().min(after.clearance()) > 0
        && is_side(after, &around)
        && is_side(before, &|nth| around(path.len() - 1 - nth))
}

fn sample(path: &[Stretch], index: usize, start: Px, out: &mut Vec<Sample>) {
    let stretch = path[index];
    let before = path[index.checked_sub(1).unwrap_or(path.len() - 1)];
    let after = *path.get(index + 1).unwrap_or(&path[0]);
    let (length, mut done) = (stretch.length(), 0);
    while done < length {
        let count =
            if done < CORNER_SIDE { 1 } else { (length - done).saturating_sub(CORNER_SIDE).clamp(1, SPARSE_STEP) };
        let mut clearance = stretch.clearance();
        clearance = if done == 0 { clearance.min(before.clearance()) } else { clearance };
        clearance = if done + count == length { clearance.min(after.clearance()) } else { clearance };
        let room = (clearance as f32 / 2.0 - MARGIN).max(NECK_ROOM);
        let at = start + step(stretch) * (f64::from(done) + f64::from(count) / 2.0);
        let weight = count as f32;
        match out.last_mut().filter(|_| path.len() > SMALL_RING) {
            // Where there is room, up to as many cracks as the clearance are one sample, which is quicker and smoother.
            Some(last) if last.weight + weight <= (2.0 * (last.room.min(room) + MARGIN) + 0.5).min(MAX_GROUP) => {
                last.weight += weight;
                last.at = last.at.lerp(at, f64::from(weight / last.weight));
                last.room = last.room.min(room) - if last.weight > 2.0 { GROUP_ERROR } else { 0.0 };
            }
            _ => out.push(Sample { room, ..Sample::new(at, 0.0, weight) }),
        }
        done += count;
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::checked;

    #[test]
    fn a_true_corner_stays_sharp() {
        checked("box 30,30 70,67; rough 77").shows("area 30,30 70,30 70,67 30,67");
    }

    #[test]
    fn a_round_area_is_one_circle() {
        checked("dot 12 50,50").shows("area 50,50");
    }

    #[test]
    fn a_small_outline_is_followed_more_closely() {
        checked("fill 30,30 53,28 70,30 70,60 30,60; rough 38").shows("area 53,28");
    }
}

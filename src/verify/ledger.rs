//! The fitted shapes of the rows that are being checked, and the knots between them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::account::Checked;
use super::settings::VerifySettings;
use crate::geometry::arm::Arm;
use crate::geometry::{Bounds, Curve, Fitted, Knot, Link, Pixels, Vector, Vertex};
use crate::pool::Pool;
use crate::raster::{Grid, Rect};
use crate::slab::Slab;

/// Ink between two bare stretches that is shorter than this, in px, is that of strokes which cross there.
const CROSSING: f64 = 10.0;
/// An end on paper is drawn back this many px further than to where ink is near.
const DRAWN_BACK: f64 = 3.0;
/// How far a chord may stray from an ellipse or a spline that has to be cut, in px.
const FLATNESS: f64 = 0.3;
/// A line goes on through a node if it turns by less than 25 degrees.
const ONWARD: f64 = 0.9;
/// The heading of an end is taken over this many pens, which is more than a junction bends.
const HEADING_PENS: f64 = 4.0;
/// In px. A wild curve is cut off at these, so that sums of coordinates cannot overflow.
const ANY_SHEET: std::ops::RangeInclusive<f64> = -1e3..=1e8;

#[derive(Debug)]
pub(super) struct Entry {
    pub(super) fitted: Fitted,
    /// All that its plot covers.
    pub(super) rect: Rect,
    /// Whether it is too long to be part of a letter.
    pub(super) is_long: bool,
    pub(super) is_withdrawn: bool,
    /// The ends at which a stroke that has left counts on it, though it is withdrawn.
    is_awaited: [bool; 2],
    /// The length that its bare stretches are measured along.
    pub(super) length: f64,
    /// From where to where along it there is no ink.
    pub(super) bare: SmallVec<[[f64; 2]; 1]>,
}

impl Default for Entry {
    fn default() -> Self {
        Self {
            fitted: Fitted::Settled { row: 0.0 },
            rect: Rect::default(),
            is_long: false,
            is_withdrawn: false,
            is_awaited: [false; 2],
            length: 0.0,
            bare: SmallVec::new(),
        }
    }
}

impl Entry {
    pub(super) fn knots(&self) -> Option<[Knot; 2]> {
        if let Fitted::Stroke { knots, .. } = self.fitted { knots } else { None }
    }

    /// The direction in which a stroke leaves one of its ends.
    fn heading(&self, end: usize) -> Vector {
        let Fitted::Stroke { curve, look, .. } = &self.fitted else { return Vector::default() };
        let reach = (HEADING_PENS * look.width).min(self.length);
        let [from, to] = [0.0, reach].map(|far| curve.point_at(if end == 0 { far } else { self.length - far }));
        (to - from).unit()
    }
}

#[derive(Debug, Default)]
struct Meeting {
    arms: SmallVec<[Arm; 4]>,
    /// The ends that have been withdrawn or cut off, and those that have left.
    lost: u16,
    left: u16,
    /// Whether a stroke has left with the count of its ends.
    is_counted: bool,
}

/// All that the plot of a shape may cover.
pub(crate) fn extent(fitted: &Fitted, settings: &VerifySettings) -> Rect {
    let (bounds, margin) = match *fitted {
        // A spline lies within its control points, which are quicker to go through.
        Fitted::Stroke { curve: Curve::Spline { ref control }, look, .. } => {
            (Bounds::around(control.iter().copied()), look.width / 2.0)
        }
        Fitted::Stroke { ref curve, look, .. } => (curve.bounds(), look.width / 2.0),
        Fitted::Solid { ref curve } => (curve.bounds(), 0.0),
        Fitted::Bridge { from, to } => (Curve::Line { start: from, end: to }.bounds(), 0.0),
        Fitted::Dot { .. } | Fitted::Cover { .. } | Fitted::Settled { .. } => return Rect::default(),
    };
    let [left, top, right, bottom] = [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y]
        .map(|it| it.clamp(*ANY_SHEET.start(), *ANY_SHEET.end()) as i32);
    Rect { left, top, right, bottom }.grown((margin + settings.cover) as i32 + 2)
}

pub(super) struct Ledger {
    settings: VerifySettings,
    pub(super) entries: Slab<Entry>,
    /// Those that are small enough to be part of a mark.
    small: Grid,
    meetings: FxHashMap<u64, Meeting>,
    /// A shape that starts above this row can no longer be withdrawn for a mark.
    pub(super) settled: i32,
    knots_made: u64,
    pub(super) buffers: Pool<Vertex<Pixels>>,
    vertices: Vec<Vertex<Pixels>>,
}

impl Ledger {
    pub(super) fn new(settings: VerifySettings) -> Self {
        let (entries, small, meetings, buffers, vertices) = Default::default();
        Self { settings, entries, small, meetings, settled: i32::MIN, knots_made: Knot::FIRST_CUT, buffers, vertices }
    }

    fn is_small(&self, rect: Rect) -> bool {
        let [width, height] = self.settings.marks.largest();
        let margin = 2 * self.settings.max_width as i32;
        rect.width() <= width + margin && rect.height() <= height + margin
    }

    pub(super) fn admit(&mut self, fitted: Fitted) -> u32 {
        let rect = extent(&fitted, &self.settings);
        let length = if let Fitted::Stroke { curve, .. } = &fitted { rough_length(curve) } else { 0.0 };
        let id = self.entries.insert(Entry { fitted, rect, length, ..Entry::default() });
        if self.is_small(rect) {
            self.small.insert(rect, id);
        }
        for (end, knot) in self.entries[id].knots().into_iter().flatten().enumerate() {
            self.meetings.entry(knot.id).or_default().arms.push(Arm::new(id, end));
        }
        id
    }

    /// The shapes that may still give way to a mark.
    pub(super) fn small_near(&self, rect: Rect) -> impl Iterator<Item = u32> {
        self.small.near(rect).filter(|&id| !self.entries[id].is_withdrawn && self.entries[id].rect.top >= self.settled)
    }

    /// The other ends at the knot of this one.
    pub(super) fn beside(&self, arm: Arm) -> impl Iterator<Item = Arm> {
        let meeting = self.entries[arm.id()].knots().and_then(|knots| self.meetings.get(&knots[arm.end()].id));
        meeting.into_iter().flat_map(|meeting| &meeting.arms).copied().filter(move |&other| other != arm)
    }

    /// The end of the stroke that runs straight on from this one.
    pub(super) fn onward(&self, arm: Arm) -> Option<Arm> {
        let heading = |arm: Arm| self.entries[arm.id()].heading(arm.end());
        let link = self.entries[arm.id()].knots()?[arm.end()].link;
        match link {
            _ if !self.settings.is_map() => None,
            Link::Tie => self.beside(arm).next(),
            Link::Node => {
                let own = heading(arm);
                self.beside(arm).find(|&other| heading(other).dot(own) <= -ONWARD)
            }
        }
    }

    /// Whether a stroke is longer than `length`, together with those that run straight on from it.
    pub(super) fn runs_beyond(&self, id: u32, length: f64) -> bool {
        let mut run = self.entries[id].length;
        for end in 0..2 {
            let mut arm = Arm::new(id, end);
            while run <= length
                && let Some(next) = self.onward(arm).filter(|next| next.id() != id)
            {
                let entry = &self.entries[next.id()];
                run += if entry.is_long { f64::INFINITY } else { entry.length.max(1.0) };
                arm = next.opposite();
            }
        }
        run > length
    }

    /// An id that no other knot has.
    pub(super) fn new_knot(&mut self) -> Knot {
        self.knots_made += 1;
        Knot::plain(self.knots_made - 1, 1)
    }

    pub(super) fn withdraw(&mut self, id: u32) {
        if !std::mem::replace(&mut self.entries[id].is_withdrawn, true) {
            for (end, knot) in self.entries[id].knots().into_iter().flatten().enumerate() {
                let Some(meeting) = self.meetings.get_mut(&knot.id) else { continue };
                self.entries[id].is_awaited[end] = meeting.is_counted;
                meeting.lost += u16::from(!meeting.is_counted);
            }
        }
    }

    /// The length of a stroke and of its neighbours in a polyline. One that has not come yet is long.
    pub(super) fn tied_length(&self, id: u32) -> f64 {
        let ties = (0..2).filter(|&end| self.entries[id].knots().is_some_and(|knots| knots[end].link == Link::Tie));
        let other = |end: usize| match self.beside(Arm::new(id, end)).next().map(|arm| &self.entries[arm.id()]) {
            Some(other) => f64::from(!other.is_withdrawn) * other.length,
            None => f64::INFINITY,
        };
        self.entries[id].length + ties.map(other).sum::<f64>()
    }

    /// Takes a shape off the books, and sends what is left of it.
    pub(super) fn release(&mut self, id: u32, out: &mut Checked) {
        let mut entry = std::mem::take(&mut self.entries[id]);
        self.entries.remove(id);
        if self.is_small(entry.rect) {
            self.small.remove(entry.rect, id);
        }
        if let Fitted::Stroke { knots: Some(knots), .. } = &mut entry.fitted {
            (0..2).for_each(|end| self.leave(Arm::new(id, end), &mut knots[end], entry.is_withdrawn));
        }
        let may_draw_back = matches!(&entry.fitted, Fitted::Stroke { curve, knots: Some(_), .. } if curve.has_segments())
            && !self.settings.is_map();
        let breaks = breaks(&mut entry.bare, self.settings.longest_break, may_draw_back.then_some(entry.length));
        match entry.fitted {
            Fitted::Stroke { curve, look, knots: Some(knots) } if entry.is_awaited != [false; 2] => {
                for end in (0..2).filter(|&end| entry.is_awaited[end]) {
                    let (corners, knots) = (curve.corners(), Some([knots[end], self.new_knot()]));
                    let at = corners[end * (corners.len() - 1)].at;
                    out.shapes.push(Fitted::Stroke { curve: Curve::Line { start: at, end: at }, look, knots });
                }
            }
            fitted if entry.is_withdrawn => self.buffers.give_back(fitted.into_vertices()),
            Fitted::Stroke { curve, look, knots } if !breaks.is_empty() => {
                let curve = if curve.has_segments() { curve } else { self.polyline(&curve) };
                let scale = curve.length() / entry.length.max(f64::EPSILON);
                let starts = [0.0].into_iter().chain(breaks.iter().map(|span| span[1]));
                for (index, span) in starts.zip(breaks.iter().map(|span| span[0]).chain([entry.length])).enumerate() {
                    // An end with no ink leaves a part of no length, which only keeps its node's count.
                    let (span, is_kept) = ([span.0, span.1], [index == 0, index == breaks.len()]);
                    let knots =
                        [0, 1].map(|end| knots.filter(|_| is_kept[end]).map_or_else(|| self.new_knot(), |it| it[end]));
                    self.vertices.clear();
                    curve.part(
                        [span[0] * scale, if is_kept[1] { f64::MAX } else { span[1] * scale }],
                        &mut self.vertices,
                    );
                    if self.vertices.is_empty() || span[1] - span[0] < CROSSING {
                        self.vertices.clear();
                        self.vertices.extend(
                            [Vertex::straight(curve.point_at(if is_kept[1] { f64::MAX } else { span[0] * scale })); 2],
                        );
                    }
                    let curve = Curve::through(&self.vertices, &mut self.buffers);
                    out.shapes.push(Fitted::Stroke { curve, look, knots: Some(knots) });
                }
                self.buffers.give_back(curve.into_vertices());
            }
            fitted => out.shapes.push(fitted),
        }
    }

    fn polyline(&mut self, curve: &Curve<Pixels>) -> Curve<Pixels> {
        self.vertices.clear();
        curve.flatten(FLATNESS, |at| self.vertices.push(Vertex::straight(at)));
        Curve::through(&self.vertices, &mut self.buffers)
    }

    /// Brings a knot up to date with what its other strokes have lost.
    fn leave(&mut self, arm: Arm, knot: &mut Knot, is_withdrawn: bool) {
        let Some(meeting) = self.meetings.get_mut(&knot.id) else { return };
        meeting.arms.retain(|other| *other != arm);
        meeting.left += 1;
        meeting.is_counted |= !is_withdrawn;
        let (lost, is_last) = (meeting.lost, meeting.left >= knot.ends);
        (knot.ends, knot.degree) = (knot.ends.saturating_sub(lost), knot.degree.saturating_sub(lost));
        if lost > 0 {
            let is_mere_bend = self.settings.is_map() && (knot.ends, knot.degree) == (2, 2);
            knot.link = if is_mere_bend { Link::Tie } else { Link::Node };
        }
        if is_last {
            self.meetings.remove(&knot.id);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.entries.bytes() + self.meetings.capacity() * size_of::<(u64, Meeting)>()
    }
}

fn rough_length(curve: &Curve<Pixels>) -> f64 {
    let mut length = 0.0;
    curve.for_each_chord(|[from, to]| length += from.distance(to));
    length
}

/// Where a stroke has no ink of its own: the bare stretches that have more paper than `longest`, together with those that
/// only crossings part from them. If its `length` is given, an end on paper is drawn back to the ink too.
fn breaks(bare: &mut [[f64; 2]], longest: f64, length: Option<f64>) -> SmallVec<[[f64; 2]; 2]> {
    bare.sort_by(|one, other| one[0].total_cmp(&other[0]));
    let runs = bare.chunk_by(|one, other| other[0] - one[1] < CROSSING);
    let span = |run: &[[f64; 2]]| {
        let [from, to] = [run[0][0], run[run.len() - 1][1]];
        let [first, last] = [run[0], run[run.len() - 1]];
        match length {
            _ if run.iter().map(|[from, to]| to - from).sum::<f64>() > longest => Some([from, to]),
            Some(length) if from < 1.0 => Some([0.0, (first[1] + DRAWN_BACK).min(length)]),
            Some(length) if to > length - 1.0 => Some([(last[0] - DRAWN_BACK).max(0.0), length]),
            _ => None,
        }
    };
    runs.filter_map(span).collect()
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::checked;

    #[test]
    fn the_short_sides_of_a_long_boundary_are_no_letter() {
        checked("preset parcels; line 3 20,60 300,60 300,300; text 3 60,30 30 HAK").shows("3 letter; 7 stroke");
    }
}

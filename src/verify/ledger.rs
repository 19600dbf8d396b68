//! The fitted shapes of the rows that are being checked, and the knots between them.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::account::Checked;
use super::inspect::Flaw;
use super::probe::Probe;
use super::settings::VerifySettings;
use crate::geometry::arm::Arm;
use crate::geometry::{Curve, Fitted, Knot, Link, Pending, Pixels, Vector, Vertex, pen};
use crate::pool::Pool;
use crate::raster::{Grid, Rect};
use crate::slab::Slab;

/// A flaw this near to an end, in px, takes the end with it.
const AT_THE_END: f64 = 1.0;
/// Flaws of one kind that are nearer to each other than this, in px, are one.
const FLAWS_APART: f64 = 6.0;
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
    /// The length that its flaws are measured along.
    pub(super) length: f64,
    /// The width of its ink as it was traced, however narrow a pen it is left with.
    pub(super) ink_width: f64,
    flaws: SmallVec<[Flaw; 1]>,
    probes: VecDeque<Probe>,
    /// The ends that no longer reach their knots.
    has_lost: [bool; 2],
}

impl Default for Entry {
    fn default() -> Self {
        Self {
            fitted: Fitted::Settled { row: 0.0 },
            rect: Rect::default(),
            is_long: false,
            is_withdrawn: false,
            length: 0.0,
            ink_width: 0.0,
            flaws: SmallVec::new(),
            probes: VecDeque::new(),
            has_lost: [false; 2],
        }
    }
}

impl Entry {
    pub(super) fn knots(&self) -> Option<[Knot; 2]> {
        if let Fitted::Stroke { knots, .. } = self.fitted { knots } else { None }
    }

    fn width(&self) -> f64 {
        if let Fitted::Stroke { width, .. } = self.fitted { width } else { 0.0 }
    }

    /// The direction in which a stroke leaves one of its ends.
    fn heading(&self, end: usize) -> Vector {
        let Fitted::Stroke { curve, width, .. } = &self.fitted else { return Vector::default() };
        let reach = (HEADING_PENS * width).min(self.length);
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
    /// Whether the pens differ too much for one polyline.
    is_untied: bool,
}

/// All that the plot of a shape may cover.
pub(super) fn extent(fitted: &Fitted, settings: &VerifySettings) -> Rect {
    let (bounds, margin) = match *fitted {
        Fitted::Stroke { ref curve, width, .. } => (curve.bounds(), width / 2.0),
        Fitted::Solid { ref curve } => (curve.bounds(), 0.0),
        Fitted::Bridge { from, to } => (Curve::Line { start: from, end: to }.bounds(), 0.0),
        Fitted::Dot { .. } | Fitted::Stub { .. } | Fitted::Settled { .. } => return Rect::default(),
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
    probes: Pool<Probe>,
    vertices: Vec<Vertex<Pixels>>,
}

impl Ledger {
    pub(super) fn new(settings: VerifySettings) -> Self {
        let (entries, small, meetings, buffers, probes, vertices) = Default::default();
        Self {
            settings,
            entries,
            small,
            meetings,
            settled: i32::MIN,
            knots_made: Knot::FIRST_CUT,
            buffers,
            probes,
            vertices,
        }
    }

    fn is_small(&self, rect: Rect) -> bool {
        let [width, height] = self.settings.marks.largest();
        let margin = 2 * self.settings.max_width as i32;
        rect.width() <= width + margin && rect.height() <= height + margin
    }

    pub(super) fn admit(&mut self, fitted: Fitted) -> u32 {
        let rect = extent(&fitted, &self.settings);
        let (length, ink_width) =
            if let Fitted::Stroke { curve, width, .. } = &fitted { (curve.length(), *width) } else { (0.0, 0.0) };
        let id = self.entries.insert(Entry { fitted, rect, length, ink_width, ..Entry::default() });
        if self.is_small(rect) {
            self.small.insert(rect, id);
        }
        let width = |id: u32| self.entries[id].width();
        for (end, knot) in self.entries[id].knots().into_iter().flatten().enumerate() {
            let meeting: &mut Meeting = self.meetings.entry(knot.id).or_default();
            meeting.is_untied |= knot.link == Link::Tie
                && !self.settings.is_map()
                && meeting.arms.first().is_some_and(|first| pen::differ(width(first.id()), width(id)));
            meeting.arms.push(Arm::new(id, end));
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
            Link::StraightSeam | Link::CurvedSeam => self.beside(arm).next(),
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

    /// The strokes that reach from above the settled row to below it.
    pub(super) fn pending(&self) -> impl Iterator<Item = Pending> {
        let begun = self.entries.iter().filter(|(_, entry)| entry.rect.top < self.settled && !entry.is_withdrawn);
        begun.filter_map(|(_, entry)| {
            let Fitted::Stroke { ref curve, width, knots: Some(_) } = entry.fitted else { return None };
            let corners = curve.corners();
            let ends = [corners[0].at, corners[corners.len() - 1].at];
            Some(Pending { ends, width, is_straight: matches!(curve, Curve::Line { .. }) })
        })
    }

    pub(super) fn withdraw(&mut self, id: u32) {
        self.entries[id].is_withdrawn = true;
        (0..2).for_each(|end| self.lose(id, end));
    }

    fn meeting(&mut self, id: u32, end: usize) -> Option<&mut Meeting> {
        self.meetings.get_mut(&self.entries[id].knots()?[end].id)
    }

    fn lose(&mut self, id: u32, end: usize) {
        if !std::mem::replace(&mut self.entries[id].has_lost[end], true)
            && let Some(meeting) = self.meeting(id, end)
        {
            meeting.lost += 1;
        }
    }

    pub(super) fn add_probe(&mut self, id: u32, probe: Probe) {
        self.probes.reserve(&mut self.entries[id].probes, 1);
        self.entries[id].probes.push_back(probe);
    }

    pub(super) fn add_flaw(&mut self, id: u32, mut flaw: Flaw) {
        let length = self.entries[id].length;
        for (end, limit) in [0.0, length].into_iter().enumerate() {
            if (flaw.span[end] - limit).abs() < AT_THE_END {
                flaw.span[end] = limit;
                if flaw.width == 0.0 {
                    self.lose(id, end);
                } else if let Some(meeting) = self.meeting(id, end) {
                    meeting.is_untied = true;
                }
            }
        }
        self.entries[id].flaws.push(flaw);
    }

    /// Takes a shape off the books, and sends what is left of it.
    pub(super) fn release(&mut self, id: u32, out: &mut Checked) {
        let mut entry = std::mem::take(&mut self.entries[id]);
        self.entries.remove(id);
        if self.is_small(entry.rect) {
            self.small.remove(entry.rect, id);
        }
        if let Fitted::Stroke { knots: Some(knots), .. } = &mut entry.fitted {
            (0..2).for_each(|end| self.leave(Arm::new(id, end), &mut knots[end]));
        }
        let (width, ink_width) = (entry.width(), entry.ink_width);
        let probes = entry.probes.make_contiguous();
        probes.sort_unstable_by(|one, other| one.far.total_cmp(&other.far));
        match entry.fitted {
            fitted if entry.is_withdrawn => self.buffers.give_back(fitted.into_vertices()),
            Fitted::Stroke { curve, knots, .. } if !entry.flaws.is_empty() => {
                self.send_parts(&curve, &parts(&mut entry.flaws, entry.length, width), knots, (probes, ink_width), out);
                self.buffers.give_back(curve.into_vertices());
            }
            fitted => out.push(fitted, probes.iter().map(|probe| probe.sample(ink_width))),
        }
        self.probes.give_back(entry.probes);
    }

    /// Brings a knot up to date with what its other strokes have lost.
    fn leave(&mut self, arm: Arm, knot: &mut Knot) {
        let Some(meeting) = self.meetings.get_mut(&knot.id) else { return };
        meeting.arms.retain(|other| *other != arm);
        meeting.left += 1;
        let (lost, is_last) = (meeting.lost, meeting.left >= knot.ends);
        (knot.ends, knot.degree) = (knot.ends.saturating_sub(lost), knot.degree.saturating_sub(lost));
        if lost > 0 || meeting.is_untied {
            let is_mere_bend = self.settings.is_map() && (knot.ends, knot.degree) == (2, 2);
            knot.link = if is_mere_bend { Link::Tie } else { Link::Node };
        }
        if is_last {
            self.meetings.remove(&knot.id);
        }
    }

    fn send_parts(
        &mut self,
        curve: &Curve<Pixels>,
        parts: &[Flaw],
        knots: Option<[Knot; 2]>,
        (probes, probed_width): (&[Probe], f64),
        out: &mut Checked,
    ) {
        let (first_id, count) = (self.knots_made, parts.len());
        self.knots_made += count as u64;
        let scale = curve.length() / parts[count - 1].span[1].max(f64::EPSILON);
        // The knot before each part. A closed curve has the same one before its first and after its last.
        let knot = |index: usize| match knots {
            Some(knots) if index.is_multiple_of(count) => knots[index / count],
            _ => {
                let around = [(index + count - 1) % count, index % count].into_iter();
                let ends = around.filter(|&part| parts[part].width > 0.0).count() as u16;
                Knot::plain(first_id + (index % count) as u64, ends)
            }
        };
        let corners = curve.corners();
        let [start, end] = [corners[0].at, corners[if curve.is_closed() { 0 } else { corners.len() - 1 }].at];
        for (index, part) in parts.iter().enumerate().filter(|(_, part)| part.width > 0.0) {
            self.vertices.clear();
            curve.part(
                [part.span[0] * scale, if index + 1 == count { f64::MAX } else { part.span[1] * scale }],
                &mut self.vertices,
            );
            if self.vertices.is_empty() {
                self.vertices.extend([Vertex::straight(if index == 0 { start } else { end }); 2]);
            }
            let curve = Curve::through(&self.vertices, &mut self.buffers);
            let own = probes.iter().filter(|probe| (part.span[0]..part.span[1]).contains(&probe.far.into()));
            out.push(
                Fitted::Stroke { curve, width: part.width, knots: Some([knot(index), knot(index + 1)]) },
                own.map(|probe| probe.sample(probed_width)),
            );
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.entries.bytes() + self.meetings.capacity() * size_of::<(u64, Meeting)>()
    }
}

/// The whole length of a stroke as stretches of one width each, those that have to go among them.
fn parts(flaws: &mut [Flaw], length: f64, width: f64) -> SmallVec<[Flaw; 8]> {
    flaws.sort_by(|one, other| one.span[0].total_cmp(&other.span[0]));
    let mut parts: SmallVec<[Flaw; 8]> = SmallVec::new();
    for &flaw in flaws.iter() {
        let reached = parts.last().map_or(0.0, |last| last.span[1]);
        match parts.last_mut() {
            Some(last) if (last.width == 0.0) == (flaw.width == 0.0) && flaw.span[0] - reached < FLAWS_APART => {
                (last.span[1], last.width) = (flaw.span[1].max(reached), last.width.min(flaw.width));
            }
            _ if flaw.span[0] - reached >= AT_THE_END => {
                parts.extend([Flaw { span: [reached, flaw.span[0]], width }, flaw])
            }
            _ => parts.push(Flaw { span: [reached, flaw.span[1]], ..flaw }),
        }
    }
    let reached = parts.last().map_or(0.0, |last| last.span[1]);
    parts.extend((reached < length).then_some(Flaw { span: [reached, length], width }));
    parts
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::checked;

    #[test]
    fn pieces_of_two_pens_are_untied() {
        checked("line 3 20,20 300,20; line 3 100,20 100,40 130,50; line 5 130,50 105,61")
            .shows("0 tie pen=5; stroke pen=5");
    }

    #[test]
    fn the_short_sides_of_a_long_boundary_are_no_letter() {
        checked("preset parcels; line 3 20,60 300,60 300,300; text 3 60,30 30 HAK").shows("3 letter; 7 stroke");
    }
}

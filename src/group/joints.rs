//! Gathers the ends of strokes into joints. A joint is placed when the strokes that end there have stopped growing,
//! since a long line is known best when all of it has been seen.

use smallvec::SmallVec;

use super::candidate::EndState;
use super::form::{Family, Form};
use super::meeting::{Lead, Meeting, TOUCHING};
use super::nearby::Nearby;
use super::tangents::bind;
use super::window::{Window, around};
use crate::geometry::approx::{MAX_SAY, Model, meeting_point};
use crate::geometry::arm::Arm;
use crate::geometry::{Fitted, Knot, Link, Px, pen};
use crate::slab::Slab;

/// The say of a stroke that passes a joint, in px. It outweighs the others, so that their ends lie on it.
const PASSING_SAY: f64 = 1e7;
/// A joint moves by no more than this many tolerances as its strokes grow.
const FURTHEST_MOVE: f64 = 3.0;
/// In choosing which strokes to tie, going straight on is worth as much as this many px of pen.
const STRAIGHTNESS_WORTH: f64 = 0.25;
/// Strokes under this share of the size of detail are one polyline with their like.
const TIED_SIZE: f64 = 0.55;
/// A stroke is needed if it alone draws this share of a stub, or that share of its own length.
const NEEDED_STUB: f64 = 0.4;
const NEEDED_SHARE: f64 = 0.6;
/// Ending on the side of a stroke costs this many px more than meeting its end.
const TEE: f64 = 1.0;

#[derive(Debug, Default)]
struct Joint {
    at: Px,
    knot: Knot,
    /// The strokes that have stopped growing, and the one that passes, each with its say in the place.
    models: SmallVec<[(Model, f64); 2]>,
    tangent: Option<Model>,
    is_smooth: bool,
    /// The ends whose strokes may still grow, and those that have yet to leave.
    growing: u16,
    waiting: u16,
    /// The two ends that are one polyline, by where they were, and the id of their tie.
    tied: Option<([Px; 2], u64)>,
    is_placed: bool,
}

#[derive(Debug, Default)]
pub(super) struct Joints {
    joints: Slab<Joint>,
    made: u64,
    // Scratch space.
    due: Vec<(f64, Arm)>,
    leads: Vec<Lead>,
    sides: Vec<(u32, Model)>,
}

impl Joints {
    pub(super) fn join(&mut self, window: &mut Window, nearby: &mut Nearby, rows: f64, out: &mut Vec<Fitted>) {
        self.join_ends(window, nearby, rows, out);
        for id in window.strokes.slots() {
            let chosen = &window.strokes[id];
            if window.strokes.contains(id)
                && !chosen.is_final
                && chosen.stroke.ends.iter().all(|end| end.joint().is_some())
            {
                window.strokes[id].is_final = true;
                self.stop_growing(window, id);
            }
        }
    }

    /// Joins the ends above the window's horizon, those of heavy outlines first.
    fn join_ends(&mut self, window: &mut Window, nearby: &mut Nearby, rows: f64, out: &mut Vec<Fitted>) {
        for (id, chosen) in window.strokes.iter().filter(|(_, it)| it.rows[0] < window.horizon && !it.stroke.is_closed)
        {
            let stroke = &chosen.stroke;
            let ends = (0..2).filter(|&end| {
                matches!(stroke.ends[end].state, EndState::Stopped | EndState::Open)
                    && stroke.ends[end].at.y < window.horizon
            });
            self.due.extend(ends.map(|end| (stroke.length().min(MAX_SAY) * stroke.pen, Arm::new(id, end))));
        }
        if self.due.is_empty() {
            return;
        }
        nearby.list(
            window,
            [window.horizon - rows - window.furthest_beyond(), window.horizon + window.furthest_beyond()],
        );
        self.due.sort_by(|one, other| one.0.total_cmp(&other.0));
        for id in self.due.iter().map(|(_, arm)| arm.id()) {
            if window.strokes.contains(id) && !window.strokes[id].is_needed {
                let (stroke, enough) = (window.stroke(id), window.settings.stub() * NEEDED_STUB);
                // The check has counted on a stroke whose first rows have left.
                let is_bound = stroke.is_paused()
                    || window.strokes[id].rows[0] < window.horizon - 2.0 * rows
                    || stroke.ends.iter().any(|end| end.joint().is_some());
                if is_bound || nearby.own_length(window, id, enough) >= enough.min(stroke.length() * NEEDED_SHARE) {
                    window.strokes[id].is_needed = true;
                } else {
                    window.remove(id);
                }
            }
        }
        while let Some((_, arm)) = self.due.pop() {
            if window.strokes.contains(arm.id()) && window.stroke(arm.id()).ends[arm.end()].joint().is_none() {
                self.join_end(window, nearby, Lead::of(window, arm), out);
            }
        }
    }

    fn join_end(&mut self, window: &mut Window, nearby: &Nearby, own: Lead, out: &mut Vec<Fitted>) {
        self.look_around(window, nearby, &own);
        let corners = self.leads.iter().filter_map(|other| Some((own.meet_end(other)?, Some(other.arm))));
        let sides = self.sides.iter().filter_map(|&(id, model)| {
            let meeting = own.meet_side(&model, window.stroke(id).pen).filter(|it| passes(nearby, id, it.at))?;
            Some((Meeting { price: meeting.price + TEE, ..meeting }, None))
        });
        let best = corners.chain(sides).min_by(|one, other| one.0.price.total_cmp(&other.0.price));
        let free = Meeting { at: own.own_place(), price: 0.0, tangent: None, is_smooth: false };
        let (Meeting { at, tangent, is_smooth, .. }, partner) = best.unwrap_or((free, None));

        let is_here =
            |it: &Lead| it.model.offset(at).abs() <= TOUCHING / 2.0 && it.price(at, own.pen, 0.0, true).is_some();
        self.leads.retain(|it| Some(it.arm) == partner || best.is_some() && is_here(it));
        self.leads.push(own);
        self.sides.retain(|&(id, model)| {
            best.is_some()
                && model.offset(at).abs() <= TOUCHING
                && passes(nearby, id, at)
                && self.leads.iter().all(|it| it.arm.id() != id)
        });
        let ends = self.leads.len() as u16;
        let degree = ends + 2 * (self.sides.len() as u16 + u16::from(best.is_none() && own.beyond.is_area));
        let knot = Knot { degree, ..Knot::plain(self.new_id(), ends) };
        let tied = polyline_pair(window, &self.leads, degree).map(|pair| (pair, self.new_id()));
        let models =
            self.sides.iter().take(usize::from(partner.is_none())).map(|&(_, model)| (model, PASSING_SAY)).collect();
        let joint =
            Joint { at, knot, models, tangent, is_smooth, growing: ends, waiting: ends, tied, is_placed: false };
        let id = self.joints.insert(joint);
        for index in 0..self.leads.len() {
            let lead = self.leads[index];
            if lead.paper(at, lead.pen) > 1.0 && best.is_some() && window.stroke(lead.arm.id()).line_type.is_none() {
                out.push(Fitted::Bridge { from: lead.at, to: at });
            }
            window.join(lead.arm, id);
        }
    }

    fn new_id(&mut self) -> u64 {
        self.made += 1;
        Knot::FIRST_OF_GROUPS + self.made
    }

    /// Lists the ends and the sides of strokes that an end might meet.
    fn look_around(&mut self, window: &Window, nearby: &Nearby, own: &Lead) {
        self.leads.clear();
        self.sides.clear();
        let far = own.at + own.heading * (own.reach() + own.pen);
        let area = around(own.at, own.pen + 2.0).union(around(far, own.pen + 2.0));
        for chord in nearby.within(area).filter(|chord| window.strokes.contains(chord.id)) {
            if self.sides.iter().all(|&(id, _)| id != chord.id) {
                self.sides.push((chord.id, window.stroke(chord.id).model_near(far.lerp(own.at, 0.5))));
            }
        }
        let near = window.ends_near(own.at.lerp(far, 0.5), own.reach() / 2.0 + own.pen + own.landing() + 8.0);
        let arms = self.sides.iter().flat_map(|&(id, _)| [0, 1].map(|end| Arm::new(id, end))).chain(near);
        for arm in arms.filter(|&arm| arm != own.arm) {
            let (stroke, reach) = (window.stroke(arm.id()), 2.0 * window.furthest_beyond());
            let end = stroke.ends[arm.end()];
            if end.state == EndState::Stopped
                && !stroke.is_closed
                && end.at.is_within(reach, own.at)
                && self.leads.iter().all(|it| it.arm != arm)
            {
                self.leads.push(Lead::of(window, arm));
            }
        }
        self.sides.retain(|&(id, _)| id != own.arm.id());
    }

    /// Both ends of a stroke are in joints, so it has its last form.
    fn stop_growing(&mut self, window: &mut Window, id: u32) {
        let (stroke, settings) = (&mut window.strokes[id].stroke, &mut window.settings);
        settings.learn_wobble(&stroke.form, &stroke.points);
        let ids = stroke.ends.map(|end| end.joint().unwrap_or_default());
        let lines: SmallVec<[Model; 2]> = ids.iter().filter_map(|&id| self.joints[id].tangent).collect();
        if let Form::Plain(circle @ Model::Circle { .. }) = stroke.form {
            let mut bound = (1..=lines.len()).rev().filter_map(|count| bind(circle, &stroke.points, &lines[..count]));
            let bound = bound.find(|&model| settings.price(&Form::Plain(model), &stroke.points).is_some());
            stroke.form = Form::Plain(bound.unwrap_or(circle));
        }
        for (end, id) in ids.into_iter().enumerate() {
            let joint = &mut self.joints[id];
            joint.models.push((stroke.lead(end).0, stroke.length().min(MAX_SAY) * stroke.pen.powi(2)));
            joint.growing -= 1;
            if joint.growing == 0 {
                joint.place(settings.tolerance);
            }
        }
    }

    /// The places and the knots of a stroke that is ready to leave, which it then has. If it `must`, the strokes that
    /// still grow from its joints have no say in them.
    pub(super) fn leave(&mut self, window: &Window, id: u32, must: bool) -> Option<[(Px, Knot); 2]> {
        let ends = window.stroke(id).ends;
        let ids = [ends[0].joint()?, ends[1].joint()?];
        if !must && !ids.iter().all(|&id| self.joints[id].is_placed) {
            return None;
        }
        Some([0, 1].map(|end| {
            let joint = &mut self.joints[ids[end]];
            joint.place(window.settings.tolerance);
            let knot: Knot = match joint.tied {
                Some((pair, tie)) if pair.contains(&ends[end].at) => Knot { link: Link::Tie, ..Knot::plain(tie, 2) },
                Some(_) => Knot { ends: joint.knot.ends - 2, ..joint.knot },
                None => joint.knot,
            };
            let at = joint.at;
            joint.waiting -= 1;
            if joint.waiting == 0 {
                self.joints.remove(ids[end]);
            }
            (at, knot)
        }))
    }

    /// Where a joint is, as far as that is known.
    pub(super) fn place(&self, id: u32) -> Px {
        self.joints[id].at
    }

    pub(super) fn bytes(&self) -> usize {
        self.joints.bytes()
    }
}

impl Joint {
    fn place(&mut self, tolerance: f64) {
        if std::mem::replace(&mut self.is_placed, true) {
            return;
        }
        let models = || self.models.iter().map(|&(model, _)| model);
        let centre = models().find_map(|it| if let Model::Circle { centre, .. } = it { Some(centre) } else { None });
        if let Some((centre, line)) = centre.zip(self.tangent) {
            let line = models()
                .find(|it| it.is_line() && it.normal(self.at).cross(line.normal(self.at)).abs() < 0.05)
                .unwrap_or(line);
            let foot = line.project(centre);
            let reach = (2.0 * TOUCHING * centre.distance(foot)).sqrt();
            self.at = if foot.is_within(reach, self.at) { foot } else { line.project(self.at) };
            return;
        }
        let Some(&(first, _)) = self.models.iter().max_by(|one, other| one.1.total_cmp(&other.1)) else { return };
        let meeting = meeting_point(self.models.iter().copied(), self.at);
        if self.models.len() > 1 && !self.is_smooth && meeting.is_within(FURTHEST_MOVE * tolerance, self.at) {
            self.at = meeting;
        } else if !self.is_smooth || self.models.len() == 1 {
            self.at = first.project(self.at);
        }
    }
}

/// Whether a stroke runs through a place.
fn passes(nearby: &Nearby, id: u32, at: Px) -> bool {
    let mut own = nearby.within(around(at, 1.0)).filter(|chord| chord.id == id);
    own.any(|chord| at.distance_to_segment(chord.ends[0], chord.ends[1]) <= 2.0 * TOUCHING - f64::from(chord.is_beyond))
}

/// The two ends at a joint that are to be one polyline: those of small strokes, or if strokes are joined, those with
/// the broadest pen.
fn polyline_pair(window: &Window, leads: &[Lead], degree: u16) -> Option<[Px; 2]> {
    let (settings, stroke) = (&window.settings, |lead: &Lead| window.stroke(lead.arm.id()));
    let is_plain = |lead: &&Lead| {
        let (it, family) = (stroke(lead), stroke(lead).form.family());
        it.line_type.is_none() && (settings.joins || family <= Family::Circle)
    };
    let plain = || leads.iter().filter(is_plain);
    let pairs = plain().enumerate().flat_map(|(index, one)| plain().take(index).map(move |other| [other, one]));
    let is_tied = |pair: &[&Lead; 2]| {
        let [one, other] = pair.map(|lead| stroke(lead).length());
        let is_alike = !pen::differ(pair[0].pen, pair[1].pen);
        let is_stub = |lead: &&Lead| stroke(lead).length() + f64::from(lead.beyond.stop) < settings.stub();
        match settings.joins {
            true => is_alike || leads.len() == 2,
            false => {
                degree == 2 && (pair.iter().any(is_stub) || is_alike && one.max(other) < TIED_SIZE * settings.detail())
            }
        }
    };
    let merit =
        |[one, other]: &[&Lead; 2]| one.pen.min(other.pen) - one.heading.dot(other.heading) * STRAIGHTNESS_WORTH;
    let best = pairs.filter(is_tied).max_by(|one, other| merit(one).total_cmp(&merit(other)))?;
    (leads.iter().filter(|lead| best.iter().any(|it| it.at == lead.at)).count() == 2).then(|| best.map(|lead| lead.at))
}

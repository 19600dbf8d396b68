//! Leads boundaries across paper: from dash to dash, from dot to dot, and from a loose end to the line that it aims at.

use std::ops::Range;

use smallvec::smallvec;

use super::graph::{Few, Graph, Ground, meeting};
use super::letters::Letters;
use super::sizes::Sizes;
use crate::geometry::{Cause, Doubt, Px, Vector};

/// An end's direction is taken over this length, in px.
const AIM: f64 = 20.0;
/// Two ends are in line if each lies this near to the other's aim: in px, and as a share of the gap.
const ASIDE: [f64; 2] = [2.5, 0.12];
/// A gap between ends is at most this many times the longer of their strokes, and one to a line that many.
const GAP_PER_STROKE: f64 = 1.5;
const REACH_PER_STROKE: f64 = 0.7;
/// A way is hidden by other ink if no more than this share of it is paper.
const MOST_PAPER: f64 = 0.5;
/// The steps of a row of dots differ by at most this share.
const UNEVEN: f64 = 0.25;
/// A line that ends this near to the edge of the sheet, in px, runs off it.
const AT_THE_FRAME: f64 = 6.0;

#[derive(Clone, Copy)]
struct LooseEnd {
    at: Px,
    aim: Vector,
    /// Back to its first corner, or its first junction unless lettering clings to the end and so hides where it goes.
    length: f64,
    edge: u32,
}

fn loose_end(graph: &Graph, corner: u32, sizes: &Sizes) -> Option<LooseEnd> {
    let mut edges = graph.boundaries(corner);
    let edge = edges.next().filter(|&edge| edges.next().is_none() && graph.edges[edge].ground != Ground::Frame)?;
    let mut end = LooseEnd { at: graph.at(corner), aim: Vector::default(), length: 0.0, edge };
    let (mut last, mut near, mut is_free) = (Some(edge), corner, true);
    let (mut behind, is_hidden) = (0.0, graph.corners[corner].edges.len() > 1);
    while let Some(edge) = last.filter(|_| behind < AIM || is_free && behind < 2.0 * sizes.longest_gap) {
        let far = graph.edges[edge].other(near);
        if behind < AIM {
            end.aim = (end.at - graph.at(far)).unit();
        }
        behind += graph.step(near, edge).length();
        end.length = if is_free { behind } else { end.length };
        is_free &= is_hidden || graph.boundaries(far).count() == 2;
        (last, near) = (graph.onward(edge, far), far);
    }
    Some(end)
}

impl LooseEnd {
    fn points_at(&self, target: Px) -> bool {
        let along = self.aim.dot(target - self.at);
        along > 0.0 && self.aim.cross(target - self.at).abs() <= ASIDE[0] + ASIDE[1] * along
    }

    /// Whether it may be led so far along its aim, across so much `paper`.
    fn reaches(&self, far: f64, sizes: &Sizes, paper: impl Fn([Px; 2]) -> f64) -> bool {
        let is_hidden = || paper([self.at, self.at + self.aim * far]) <= self.reach(sizes).min(far * MOST_PAPER);
        far >= 0.0
            && (far <= self.reach(sizes)
                || far <= sizes.longest_hidden.min(GAP_PER_STROKE * self.length) && is_hidden())
    }

    fn reach(&self, sizes: &Sizes) -> f64 {
        (REACH_PER_STROKE * self.length).min(sizes.reach).max(sizes.near.min(self.length))
    }
}

/// The length of a way that has no ink on it or beside it.
fn paper(graph: &Graph, letters: &Letters, [from, to]: [Px; 2]) -> f64 {
    /// In px: the step, and how far beside the way ink may lie.
    const NEAR: f64 = 2.0;
    let steps = (from.distance(to) / NEAR).ceil();
    let is_paper = |&at: &Px| {
        let is_on = |edge: u32| graph.edges[edge].ground == Ground::Ink && graph.distance(at, edge) <= NEAR + 1.0;
        !letters.are_near(at, NEAR as i32) && !graph.edges_near([at; 2], NEAR + 1.0).any(is_on)
    };
    NEAR * (0..steps as u32).map(|step| from.lerp(to, (f64::from(step) + 0.5) / steps)).filter(is_paper).count() as f64
}

fn nearest<T>(found: impl Iterator<Item = (f64, T)>) -> Option<(f64, T)> {
    found.min_by(|one, other| one.0.total_cmp(&other.0))
}

fn is_lone_dot(graph: &Graph, corner: u32) -> bool {
    graph.corners[corner].is_dot && graph.corners[corner].edges.is_empty()
}

/// The next dash or dot in line with a loose end, or the neighbour of a dot in an even row.
fn next_in_row(graph: &Graph, corner: u32, sizes: &Sizes, letters: &Letters) -> Option<u32> {
    let at = graph.at(corner);
    let near = |reach: f64| {
        let others = graph.corners_near([at; 2], reach).filter(move |&other| other != corner);
        others.map(move |other| (at.distance(graph.at(other)), other)).filter(move |&(gap, _)| gap <= reach)
    };
    if is_lone_dot(graph, corner) {
        let (pitch, next) = nearest(near(sizes.reach).filter(|&(_, other)| graph.corners[other].is_dot))?;
        let has_dot = |steps: f64| {
            let (place, slack) = (at.lerp(graph.at(next), steps), UNEVEN * pitch);
            graph
                .corners_near([place; 2], slack)
                .any(|it| graph.corners[it].is_dot && graph.at(it).is_within(slack, place))
        };
        return (has_dot(2.0) && (has_dot(-1.0) || has_dot(3.0))).then_some(next);
    }
    let end = loose_end(graph, corner, sizes)?;
    let follows = |&(gap, other): &(f64, u32)| {
        end.points_at(graph.at(other))
            && match loose_end(graph, other, sizes) {
                Some(its) => {
                    its.points_at(at)
                        && gap <= GAP_PER_STROKE * end.length.max(its.length)
                        && (gap <= sizes.longest_gap || paper(graph, letters, [at, its.at]) <= MOST_PAPER * gap)
                }
                None => is_lone_dot(graph, other) && gap <= sizes.reach.min(GAP_PER_STROKE * end.length),
            }
    };
    nearest(near(sizes.longest_hidden).filter(follows)).map(|(_, next)| next)
}

/// Links a corner into its row of dashes or dots, as far as that lies in `rows`.
pub(super) fn link(
    graph: &mut Graph,
    first: u32,
    sizes: &Sizes,
    letters: &Letters,
    rows: &Range<f64>,
    doubts: &mut Vec<Doubt>,
) {
    let mut ends: Few<u32> = smallvec![first];
    while let Some(corner) = ends.pop() {
        let Some(next) = next_in_row(graph, corner, sizes, letters).filter(|&next| rows.contains(&graph.at(next).y))
        else {
            continue;
        };
        let (span, arms) = ([corner, next].map(|it| graph.at(it)), graph.corners[corner].edges.len());
        // The gaps of a dashed line leave no doubt.
        if [corner, next]
            .iter()
            .all(|&it| loose_end(graph, it, sizes).is_some_and(|end| end.length >= 2.0 * sizes.longest_gap))
        {
            doubts.push(doubt(span));
        }
        graph.add(span, 0.0, Ground::Gap);
        if graph.corners[corner].edges.len() > arms {
            ends.extend([corner, next].into_iter().filter(|&it| graph.corners[it].is_dot));
        }
    }
}

fn doubt(span: [Px; 2]) -> Doubt {
    Doubt::around(span, Cause::Gap, span[0].distance(span[1]).powi(2) as u32)
}

/// Leads a loose end on to the line before it, or to the corner that it makes with another.
pub(super) fn extend(graph: &mut Graph, corner: u32, sizes: &Sizes, letters: &Letters, doubts: &mut Vec<Doubt>) {
    let Some(end) = loose_end(graph, corner, sizes) else { return };
    let (at, reach) = (end.at, end.reach(sizes));
    let edges =
        |margin: f64| graph.edges_near([at; 2], margin).filter(|&it| it != end.edge && graph.edges[it].is_boundary);
    let is_frame = |edge: u32| graph.edges[edge].ground == Ground::Frame;
    let beside = |edge: u32, reach: f64| {
        let [from, to] = graph.span(edge);
        let foot = from.lerp(to, ((at - from).dot(to - from) / (to - from).dot(to - from)).clamp(0.0, 1.0));
        Some((at.distance(foot), foot)).filter(|&(gap, _)| gap <= reach && end.aim.dot(foot - at) >= 0.0)
    };
    let ahead = |edge: u32| {
        let [from, to] = graph.span(edge);
        let [far, share] = meeting(at, end.aim, from, to - from);
        (far > 0.0 && (0.0..=1.0).contains(&share)).then(|| (far, at + end.aim * far))
    };
    let off_sheet = edges(AT_THE_FRAME).filter(|&edge| is_frame(edge));
    let off_sheet =
        off_sheet.filter_map(|edge| ahead(edge).filter(|hit| hit.0 <= AT_THE_FRAME).or(beside(edge, AT_THE_FRAME)));
    if let Some((_, target)) = nearest(off_sheet) {
        return graph.add([at, target], 0.0, Ground::Gap);
    }
    let (furthest, paper) =
        (sizes.longest_hidden.min(GAP_PER_STROKE * end.length).max(reach), |span| paper(graph, letters, span));
    let hit = nearest(edges(furthest).filter(|&edge| !is_frame(edge)).filter_map(ahead));
    let corners = graph
        .corners_near([at; 2], (furthest + sizes.reach).min(sizes.longest_hidden))
        .filter(|&other| other != corner)
        .filter_map(|other| {
            let its = loose_end(graph, other, sizes)?;
            let [own, theirs] = meeting(at, end.aim, its.at, its.aim);
            (own + theirs <= sizes.longest_hidden
                && theirs >= 0.0
                && end.reaches(own, sizes, paper)
                && its.reaches(theirs, sizes, paper))
            .then(|| (own + theirs, (at + end.aim * own, Some(its.at))))
        });
    let touches =
        edges(sizes.near).filter(|&edge| !is_frame(edge)).filter_map(|edge| beside(edge, sizes.near.min(reach)));
    // What lies straight ahead counts for more than what lies beside.
    let lines = hit
        .filter(|&(far, _)| end.reaches(far, sizes, paper))
        .into_iter()
        .chain(touches.map(|(gap, foot)| (2.0 * gap, foot)));
    match nearest(lines.map(|(cost, target)| (cost, (target, None))).chain(corners)) {
        Some((_, (target, other))) => {
            doubts.push(doubt([at, other.unwrap_or(target)]));
            [at].into_iter().chain(other).for_each(|from| graph.add([from, target], 0.0, Ground::Gap));
        }
        None => {
            doubts.extend(hit.filter(|&(far, _)| far <= 2.0 * reach && far <= end.length).map(|hit| doubt([at, hit.1])))
        }
    }
}

/// A boundary that still ends loose parts nothing.
pub(super) fn prune(graph: &mut Graph, mut corner: u32, rows: &Range<f64>) {
    while graph.boundaries(corner).count() == 1 && rows.contains(&graph.at(corner).y) {
        let Some(edge) = graph.boundaries(corner).next() else { return };
        let other = graph.edges[edge].other(corner);
        if graph.corners[other].settled.is_some() {
            return;
        }
        (graph.edges[edge].is_boundary, corner) = (false, other);
    }
}

//! Gives the faces that no one meant to a neighbour: the loops of letters and symbols, slivers, and filled areas.

use std::f64::consts::TAU;
use std::ops::Range;

use smallvec::smallvec;

use super::closing::prune;
use super::filled::Filled;
use super::graph::{Few, Graph, Ground};
use super::sizes::Sizes;

/// A face with more edges than this is left as it is.
const MOST_EDGES: usize = 300;
/// A side that runs on for this many heights of a letter was ruled, and a small face keeps it.
const RULED: f64 = 1.5;
/// A face is filled if ink lies this far inside its edges, in px, along that share of them.
const INSIDE: f64 = 3.5;
const MOSTLY: f64 = 0.7;

/// A corner, and the edge by which a walk leaves it.
type Step = (u32, u32);

/// Once round the face on the left of a step, if all of it lies in `rows`.
fn walk(graph: &Graph, first: Step, rows: &Range<f64>, steps: &mut Few<Step>) -> Option<()> {
    steps.clear();
    let (mut corner, mut edge) = first;
    while steps.is_empty() || (corner, edge) != first {
        steps.push((corner, edge));
        corner = graph.edges[edge].other(corner);
        (rows.contains(&graph.at(corner).y) && graph.corners[corner].settled.is_none() && steps.len() < MOST_EDGES)
            .then_some(())?;
        let back = graph.step(corner, edge);
        let turn = |next: u32| if next == edge { 0.0 } else { back.angle_to(graph.step(corner, next)).rem_euclid(TAU) };
        edge = graph.boundaries(corner).max_by(|&one, &other| turn(one).total_cmp(&turn(other)))?;
    }
    Some(())
}

/// The side that a face should lose, from one junction to the next.
fn weakest_side<'a>(graph: &Graph, steps: &'a mut [Step], sizes: &Sizes, filled: &Filled) -> Option<&'a [Step]> {
    let length = |steps: &[Step]| steps.iter().map(|&(corner, edge)| graph.step(corner, edge).length()).sum::<f64>();
    let origin = graph.at(steps[0].0);
    let area =
        steps.iter().map(|&(corner, edge)| (graph.at(corner) - origin).cross(graph.step(corner, edge))).sum::<f64>()
            / 2.0;
    (area > 0.0).then_some(())?;
    let on_ink = steps.chunks(1).filter(|step| {
        let along = graph.step(step[0].0, step[0].1);
        filled.holds(graph.at(step[0].0) + along * 0.5 + along.unit().perpendicular() * INSIDE, 0)
    });
    let perimeter = length(steps);
    let is_filled = on_ink.map(length).sum::<f64>() >= MOSTLY * perimeter;
    let is_sliver = sizes.is_sliver(area, perimeter);
    (is_filled || is_sliver || area < sizes.loop_area).then_some(())?;

    let is_junction = |&(corner, _): &Step| graph.boundaries(corner).count() > 2;
    steps.rotate_left(steps.iter().position(is_junction).unwrap_or(0));
    let parts_faces = |side: &&[Step]| {
        side.iter().all(|&(_, edge)| graph.edges[edge].ground != Ground::Frame)
            && steps.iter().filter(|step| step.1 == side[0].1).count() == 1
    };
    let sides = steps.chunk_by(|_, next| !is_junction(next)).filter(parts_faces);
    if is_filled {
        // A building belongs to the plot that lies round most of it.
        return sides.max_by(|one, other| length(one).total_cmp(&length(other)));
    }
    let ruled = RULED * sizes.letter;
    let strength = |side: &[Step]| {
        let run = |step: &[Step]| {
            if graph.edges[step[0].1].ground == Ground::Gap { 0.0 } else { graph.run(step[0].1, 2.0 * ruled) }
        };
        side.chunks(1).map(|step| run(step) * length(step)).sum::<f64>() / length(side)
    };
    let weakest = sides.map(|side| (strength(side), side)).min_by(|one, other| one.0.total_cmp(&other.0));
    weakest.filter(|&(strength, _)| strength < ruled || is_sliver && area < sizes.loop_area).map(|(_, side)| side)
}

/// Dissolves the faces that have `top` for their highest corner, and what they become part of. Returns how many.
pub(super) fn dissolve(graph: &mut Graph, top: u32, sizes: &Sizes, filled: &Filled, rows: &Range<f64>) -> u64 {
    let (mut count, mut steps) = (0, Few::new());
    let mut pending: Few<_> = smallvec![(top, graph.at(top).y)];
    while let Some((corner, highest)) = pending.pop() {
        let within = highest.max(rows.start)..(graph.at(corner).y + sizes.largest_dissolved).min(rows.end);
        for edge in graph.corners[corner].edges.clone() {
            let face =
                graph.edges[edge].is_boundary.then(|| walk(graph, (corner, edge), &within, &mut steps)).flatten();
            let Some(side) = face.and_then(|()| weakest_side(graph, &mut steps, sizes, filled)) else { continue };
            side.iter().for_each(|&(_, edge)| graph.edges[edge].is_boundary = false);
            let (last, by) = side[side.len() - 1];
            let ends = [side[0].0, graph.edges[by].other(last)];
            ends.into_iter().for_each(|end| prune(graph, end, rows));
            pending.extend(ends.map(|end| (end, rows.start)));
            count += 1;
        }
    }
    count
}

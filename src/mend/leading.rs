//! Works out the lead of an arm from its first samples.

use super::graph::Graph;
use super::lead::Lead;
use crate::geometry::approx::Moments;
use crate::geometry::arm::Arm;
use crate::geometry::{Sample, pen};

/// A direction is taken over this many widths of the stroke, plus a few pixels for the thinnest.
const SPAN_WIDTHS: f64 = 3.0;
const SPAN_PX: f64 = 7.0;
/// A sample further from that line than these px and that share of its width is round a corner.
const MAX_OFFSET: [f64; 2] = [1.0, 0.125];
/// It is taken from at most this many samples, and stops short of a corner only down to that many.
const MAX_SAMPLES: usize = 16;
const FEWEST_SAMPLES: usize = 4;

impl Graph {
    /// `None` if the edge is too short to have a direction.
    pub(super) fn lead(&self, arm: Arm) -> Option<Lead> {
        self.memo.lead(arm, || self.fit_lead(arm))
    }

    fn fit_lead(&self, arm: Arm) -> Option<Lead> {
        let mut near: [Sample; MAX_SAMPLES] = [Sample::default(); _];
        let mut count = 0;
        for sample in self.clear_of_nodes(arm).take(MAX_SAMPLES) {
            near[count] = sample;
            count += 1;
            if !sample.at.is_within(SPAN_WIDTHS * f64::from(sample.width) + SPAN_PX, near[0].at) {
                break;
            }
        }
        if count < 3 {
            let (start, end) = (self.end(arm).origin, self.end(arm.opposite()).origin);
            let width = f64::from(self.outwards(arm).map(|sample| sample.width).reduce(f32::min)?);
            return (start.distance(end) > width + 1.0).then(|| Lead { start, direction: (end - start).unit(), width });
        }
        let first = near[0].at;
        let fit = |count: usize| Moments::of(&near[..count], first).line(first).model;
        let mut line = fit(count);
        // Stop short of a corner.
        while count > FEWEST_SAMPLES
            && near[..count]
                .iter()
                .any(|it| line.offset(it.at).abs() > MAX_OFFSET[0] + MAX_OFFSET[1] * f64::from(it.width))
        {
            count -= 1;
            line = fit(count);
        }
        let last = near[count - 1].at;
        Some(Lead {
            start: line.project(first),
            direction: line.tangent(first, last - first),
            width: pen::width(&near[..count]),
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::mended;

    #[test]
    fn a_lead_stops_short_of_a_corner() {
        mended("preset parcels; line 3 20,40 97,40; line 3 103,40 116,40 116,120").shows("1 bridge; 2 end");
    }

    #[test]
    fn a_short_stroke_leads_from_end_to_end() {
        mended("preset parcels; line 2 50,50 56,51; rough 60").shows("end 50,50; end 56,51");
    }
}

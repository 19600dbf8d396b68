//! Cuts the edges of a drawing into the stretches that one line or arc fits. It proposes them and decides nothing.

use std::ops::Range;

use super::{Emit, pens, swellings};
use crate::geometry::approx::{PathFitter, Rules, Segmenter, settle_bends};
use crate::geometry::mended::{Tip, outside_junctions};
use crate::geometry::seeds::{Seed, Seeds};
use crate::geometry::{FitSettings, PackedSample, Pixels, Sample, Vertex, pen};
use crate::pool::Pool;

pub(super) struct Seeder {
    settings: FitSettings,
    pub(super) buffers: Pool<Vertex<Pixels>>,
    // Scratch space.
    segmenter: Segmenter,
    stretches: Vec<(Range<usize>, f64)>,
}

impl Seeder {
    pub(super) fn new(settings: FitSettings) -> Self {
        Self { settings, buffers: Pool::default(), segmenter: Segmenter::default(), stretches: Vec::new() }
    }

    pub(super) fn edge(&mut self, samples: &mut [Sample], tips: [Tip; 2], seeds: &mut Seeds, emit: Emit<'_>) {
        swellings::take(samples, &tips, self.settings.px_per_mm, &mut self.buffers, emit);
        let clear = pens::without_overlaps(samples, outside_junctions(samples, &tips), &tips);
        self.cut(&mut samples[clear], seeds);
    }

    pub(super) fn ring(&mut self, samples: &mut [Sample], seeds: &mut Seeds) {
        pens::split(samples, &mut self.stretches);
        let [(_, width)] = self.stretches[..] else {
            // A change of pen is a break in any case.
            samples.rotate_left(self.stretches[0].0.end);
            return self.cut(samples, seeds);
        };
        pen::weigh(samples, width);
        let rules = Rules::new(self.settings.tolerance, width, true);
        if PathFitter::circle(samples, &rules).is_some() {
            return propose(samples, Seed { pen: width as f32, is_arc: true, is_ring: true, ..Seed::default() }, seeds);
        }
        self.segmenter.closed(samples, &rules);
        self.propose_spans(samples, &rules, seeds);
    }

    fn cut(&mut self, samples: &mut [Sample], seeds: &mut Seeds) {
        if samples.len() < 2 {
            return;
        }
        pens::split(samples, &mut self.stretches);
        for index in 0..self.stretches.len() {
            let (range, width) = self.stretches[index].clone();
            let (own, rules) = (&mut samples[range], Rules::new(self.settings.tolerance, width, true));
            pen::weigh(own, width);
            self.segmenter.open(own, &rules);
            self.propose_spans(own, &rules, seeds);
        }
    }

    fn propose_spans(&mut self, samples: &[Sample], rules: &Rules, seeds: &mut Seeds) {
        settle_bends(samples, &mut self.segmenter.spans, rules);
        for span in self.segmenter.spans.iter().filter(|span| span.range.len() > 1) {
            let seed = Seed { pen: rules.pen as f32, is_arc: !span.model.is_line(), ..Seed::default() };
            propose(&samples[span.range.clone()], seed, seeds);
        }
    }
}

fn propose(samples: &[Sample], seed: Seed, seeds: &mut Seeds) {
    let length: f64 = samples.windows(2).map(|pair| pair[0].at.distance(pair[1].at)).sum();
    seeds.heads.push(Seed { samples: samples.len() as u32, length: length as f32, ..seed });
    seeds.samples.extend(samples.iter().map(|&sample| PackedSample::from(sample)));
}

//! Takes what the network has mended to the fitter of the chosen goal.

use super::Consumer;
use super::draft::Draft;
use super::map::Mapper;
use crate::geometry::mended::{Event, Mended, Tip};
use crate::geometry::{FitSettings, Goal, PackedSample, Sample, Traced};

pub(crate) struct StrokeFitter {
    consumer: Box<dyn Consumer>,
    /// The consumer's handle for each of the network's ids.
    handles: Vec<u32>,
    row: u32,
    samples: Vec<Sample>,
}

impl StrokeFitter {
    pub(crate) fn new(width: u32, settings: FitSettings) -> Self {
        let consumer: Box<dyn Consumer> = match settings.goal {
            Goal::Primitives => Box::new(Draft::new(width, settings)),
            Goal::Edges | Goal::Curves => Box::new(Mapper::new(settings.goal, settings.tolerance)),
        };
        Self { consumer, handles: Vec::new(), row: 0, samples: Vec::new() }
    }

    /// Gives `emit` each result with the row at which it became final.
    pub(crate) fn push(&mut self, mended: &Mended, mut emit: impl FnMut(u32, Traced)) {
        let mut rest: &[PackedSample] = &mended.samples;
        for event in &mended.events {
            if let Event::Edge { samples, .. } | Event::Ring { samples } = *event {
                self.samples.clear();
                self.samples
                    .extend(rest.split_off(..samples as usize).unwrap_or_default().iter().map(PackedSample::unpack));
            }
            let row: u32 = self.row;
            let emit = &mut |traced: Traced| emit(row, traced);
            match *event {
                Event::Place { id, place } => {
                    self.handles.resize(self.handles.len().max(id as usize + 1), 0);
                    self.handles[id as usize] = self.consumer.place(place);
                }
                Event::Edge { tips, .. } => {
                    let tips: [Tip; 2] = tips.map(|tip| Tip { place: self.handles[tip.place as usize], ..tip });
                    self.consumer.edge(&mut self.samples, tips, emit);
                }
                Event::Ring { .. } => self.consumer.ring(&mut self.samples, emit),
                Event::Dot { at, diameter } => emit(Traced::Dot { at, diameter }),
                Event::Bridge { from, to } => emit(Traced::Bridge { from, to }),
                Event::Row(row) => self.row = row,
                Event::Front(front) => self.consumer.advance(front, emit),
            }
        }
    }

    pub(crate) fn recycle(&mut self, used: Traced) {
        self.consumer.strands().buffers.give_back(used.into_vertices());
    }

    pub(crate) fn bytes(&self) -> usize {
        self.consumer.bytes()
    }
}

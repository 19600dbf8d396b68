//! Takes what the network has mended to the fitter of the chosen goal.

use super::draft::Draft;
use super::map::Mapper;
use super::{Consumer, Emit};
use crate::geometry::mended::{Event, Mended, Tip};
use crate::geometry::{Curve, FitSettings, Fitted, Goal, PackedSample, Sample};

/// An end may be placed this many widest lines beyond its samples, as at the tip of a sharp corner.
const MARGIN_WIDTHS: f64 = 4.0;

pub(crate) struct StrokeFitter {
    consumer: Box<dyn Consumer>,
    /// The consumer's handle for each of the network's ids.
    handles: Vec<u32>,
    /// How far above its samples the plot of a stroke may reach, once its ends are placed.
    margin: f64,
    samples: Vec<Sample>,
}

impl StrokeFitter {
    pub(crate) fn new(width: u32, settings: FitSettings) -> Self {
        let consumer: Box<dyn Consumer> = match settings.goal {
            Goal::Primitives => Box::new(Draft::new(width, settings)),
            Goal::Edges | Goal::Curves => Box::new(Mapper::new(settings.goal, settings.tolerance)),
        };
        Self { consumer, handles: Vec::new(), margin: MARGIN_WIDTHS * settings.max_width, samples: Vec::new() }
    }

    pub(crate) fn push(&mut self, mended: &Mended, emit: Emit<'_>) {
        let mut rest: &[PackedSample] = &mended.samples;
        for event in &mended.events {
            if let Event::Edge { samples, .. } | Event::Ring { samples } = *event {
                self.samples.clear();
                self.samples
                    .extend(rest.split_off(..samples as usize).unwrap_or_default().iter().map(PackedSample::unpack));
            }
            match *event {
                Event::Place { id, place } => {
                    self.handles.resize(self.handles.len().max(id as usize + 1), 0);
                    self.handles[id as usize] = self.consumer.place(place);
                }
                Event::Edge { tips, .. } => {
                    let tips = tips.map(|tip| Tip { place: self.handles[tip.place as usize], ..tip });
                    self.consumer.edge(&mut self.samples, tips, emit);
                }
                Event::Ring { .. } => self.consumer.ring(&mut self.samples, emit),
                Event::Dot { at, diameter } => {
                    emit(Fitted::Solid { curve: Curve::Circle { centre: at, radius: diameter / 2.0 } })
                }
                Event::Bridge { from, to } => emit(Fitted::Bridge { from, to }),
                Event::Front { row, oldest } => {
                    let held = self.consumer.advance(row, emit);
                    emit(Fitted::Settled { row: oldest.min(held) - self.margin });
                }
            }
        }
    }

    pub(crate) fn recycle(&mut self, used: Fitted) {
        self.consumer.knots().buffers.give_back(used.into_vertices());
    }

    pub(crate) fn bytes(&self) -> usize {
        self.consumer.bytes()
    }
}

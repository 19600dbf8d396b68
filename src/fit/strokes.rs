//! Takes what the network has mended to the fitter of the chosen goal.

use super::Emit;
use super::map::Mapper;
use super::seeds::Seeder;
use crate::geometry::mended::{Event, Mended, Tip};
use crate::geometry::seeds::Seeds;
use crate::geometry::{Curve, FitSettings, Fitted, Goal, PackedSample, Sample};

/// An end may be placed this many widest lines beyond its samples, as at the tip of a sharp corner.
const MARGIN_WIDTHS: f64 = 4.0;

pub(crate) struct StrokeFitter {
    seeder: Seeder,
    /// For a map.
    mapper: Option<Mapper>,
    /// The mapper's handle for each of the network's ids.
    handles: Vec<u32>,
    /// How far above its samples the plot of a stroke may reach, once its ends are placed.
    margin: f64,
    samples: Vec<Sample>,
}

impl StrokeFitter {
    pub(crate) fn new(settings: FitSettings) -> Self {
        let mapper = (settings.goal != Goal::Primitives).then(|| Mapper::new(settings.goal, settings.tolerance));
        Self {
            seeder: Seeder::new(settings),
            mapper,
            handles: Vec::new(),
            margin: MARGIN_WIDTHS * settings.max_width,
            samples: Vec::new(),
        }
    }

    pub(crate) fn push(&mut self, mended: &Mended, seeds: &mut Seeds, emit: Emit<'_>) {
        let mut rest: &[PackedSample] = &mended.samples;
        for event in &mended.events {
            if let Event::Edge { samples, .. } | Event::Ring { samples } = *event {
                self.samples.clear();
                self.samples
                    .extend(rest.split_off(..samples as usize).unwrap_or_default().iter().map(PackedSample::unpack));
            }
            match (event.clone(), &mut self.mapper) {
                (Event::Place { id, place }, Some(mapper)) => {
                    self.handles.resize(self.handles.len().max(id as usize + 1), 0);
                    self.handles[id as usize] = mapper.place(place);
                }
                (Event::Edge { tips, .. }, Some(mapper)) => {
                    let tips = tips.map(|tip| Tip { place: self.handles[tip.place as usize], ..tip });
                    mapper.edge(&mut self.samples, tips, emit);
                }
                (Event::Ring { .. }, Some(mapper)) => mapper.ring(&mut self.samples, emit),
                (Event::Place { .. }, None) => {}
                (Event::Edge { tips, .. }, None) => self.seeder.edge(&mut self.samples, tips, seeds, emit),
                (Event::Ring { .. }, None) => self.seeder.ring(&mut self.samples, seeds),
                (Event::Dot { at, diameter }, _) => {
                    emit(Fitted::Solid { curve: Curve::Circle { centre: at, radius: diameter / 2.0 } })
                }
                (Event::Bridge { from, to }, _) => emit(Fitted::Bridge { from, to }),
                (Event::Front { oldest }, _) => emit(Fitted::Settled { row: oldest - self.margin }),
            }
        }
    }

    pub(crate) fn recycle(&mut self, used: Fitted) {
        self.mapper
            .as_mut()
            .map_or(&mut self.seeder.buffers, |it| &mut it.knots.buffers)
            .give_back(used.into_vertices());
    }

    pub(crate) fn bytes(&self) -> usize {
        self.mapper.as_ref().map_or(0, Mapper::bytes)
    }
}

//! The stages that turn rows into chains, and chains into curves.

use super::Stage;
use crate::fit::{Grading, RingFitter, StrokeFitter};
use crate::mend::Network;
use crate::options::{Mode, Preset};
use crate::pipeline::Settings;
use crate::pipeline::batch::{Batch, Phase};
use crate::raster::bits;
use crate::trace::{ContourTracer, SkeletonTracer};

pub(super) struct Trace(SkeletonTracer);

impl Trace {
    pub(super) fn boxed(settings: &Settings) -> Box<dyn Stage> {
        // Only maps promise that simplified lines never cross.
        let room_needed = if settings.preset == Preset::Drawing { 0.0 } else { settings.raster.tolerance };
        Box::new(Self(SkeletonTracer::new(settings.raster.width, settings.widest_stroke(), room_needed)))
    }
}

impl Stage for Trace {
    fn run(&mut self, batch: &mut Batch) {
        batch.bands.clear();
        let mut labels: &[u8] = &batch.labels;
        for (skeleton, ink) in batch.skeleton.iter().zip(batch.ink.iter()) {
            let own: &[u8] = labels.split_off(..bits::count(skeleton) as usize).unwrap_or_default();
            self.0.push(skeleton, own, ink, &mut batch.bands);
        }
        if batch.phase == Phase::Closing {
            self.0.finish(&mut batch.bands);
        }
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

pub(super) struct Mend {
    network: Network,
    rows: u32,
}

impl Mend {
    pub(super) fn boxed(settings: &Settings) -> Box<dyn Stage> {
        Box::new(Self { network: Network::new(settings.raster.width, settings.for_fitting()), rows: 0 })
    }
}

impl Stage for Mend {
    fn run(&mut self, batch: &mut Batch) {
        batch.mended.clear();
        let mut bands = batch.bands.iter().peekable();
        for (lines, areas) in batch.ink.iter().zip(batch.areas.iter()) {
            self.network.push_ink(lines, areas);
            self.rows += 1;
            while let Some(band) = bands.next_if(|band| band.rows_seen == self.rows) {
                self.network.push_band(&band, &mut batch.mended);
            }
        }
        if batch.phase == Phase::Closing {
            bands.for_each(|band| self.network.push_band(&band, &mut batch.mended));
            self.network.finish(&mut batch.mended);
        }
    }

    fn bytes(&self) -> usize {
        self.network.bytes()
    }
}

pub(super) struct Fit(StrokeFitter);

impl Fit {
    pub(super) fn boxed(settings: &Settings) -> Box<dyn Stage> {
        Box::new(Self(StrokeFitter::new(settings.for_fitting())))
    }
}

impl Stage for Fit {
    fn run(&mut self, batch: &mut Batch) {
        batch.fitted.drain(..).for_each(|used| self.0.recycle(used));
        batch.seeds.clear();
        self.0.push(&batch.mended, &mut batch.seeds, &mut |fitted| batch.fitted.push(fitted));
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

pub(super) struct Outline {
    tracer: ContourTracer,
    mode: Mode,
}

impl Outline {
    pub(super) fn boxed(settings: &Settings) -> Box<dyn Stage> {
        let tracer = ContourTracer::new(settings.raster.width, settings.raster.tolerance);
        Box::new(Self { tracer, mode: settings.mode })
    }
}

impl Stage for Outline {
    fn run(&mut self, batch: &mut Batch) {
        batch.contours.clear();
        match self.mode {
            Mode::Centerline => {
                batch.checked.fills.iter().for_each(|row| self.tracer.push_runs(row, &mut batch.contours))
            }
            Mode::Outline => batch.ink.iter().for_each(|row| self.tracer.push(row, &mut batch.contours)),
        }
        if let Some(ending) = &mut batch.ending {
            self.tracer.finish(&mut batch.contours);
            ending.seams = self.tracer.seams();
        }
    }

    fn bytes(&self) -> usize {
        self.tracer.bytes()
    }
}

/// Fits one of several equal parts of a batch's rings.
pub(super) struct FitRings {
    fitter: RingFitter,
    part: usize,
    parts: usize,
}

impl FitRings {
    pub(super) fn boxed<const PART: usize, const PARTS: usize>(settings: &Settings) -> Box<dyn Stage> {
        Box::new(Self {
            fitter: RingFitter::new(
                settings.raster.tolerance,
                if settings.mode == Mode::Centerline { Grading::SYMBOLS } else { Grading::None },
            ),
            part: PART,
            parts: PARTS,
        })
    }
}

impl Stage for FitRings {
    fn run(&mut self, batch: &mut Batch) {
        let rings = &mut batch.rings[self.part];
        rings.drain(..).for_each(|used| self.fitter.recycle(used));
        rings.extend(batch.contours.part(self.part, self.parts).map(|contour| self.fitter.fit(contour)));
    }

    fn bytes(&self) -> usize {
        self.fitter.bytes()
    }
}

//! The tail of the pipeline: places strokes, letters and rings, and hands them to the sink.

use std::time::{Duration, Instant};

use super::batch::{Batch, Cost, Ending};
use super::{Settings, Watcher};
use crate::error::Result;
use crate::geometry::{Cause, Traced};
use crate::ink::Gauge;
use crate::place::Placer;
use crate::warnings::Warnings;
use crate::{Role, Sink};

/// What one run of rows through the pipeline is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Pass {
    Whole,
    /// One ink of several.
    Ink,
    /// All of those together, for their parcels alone.
    Parcels,
}

pub(super) struct Writer<'a> {
    settings: Settings,
    sink: &'a mut dyn Sink,
    watcher: &'a mut dyn Watcher,
    warnings: &'a Warnings,
    written: Written,
    pass: Pass,
    ink: Option<usize>,
    has_ended: bool,
    busy: Duration,
}

/// What a finished run leaves for its summary.
pub(super) struct Written {
    pub(super) placer: Placer,
    /// That of the first pass.
    pub(super) gauge: Gauge,
    pub(super) ending: Option<Ending>,
}

impl<'a> Writer<'a> {
    pub(super) fn begin(
        placer: Placer,
        settings: &Settings,
        sink: &'a mut dyn Sink,
        watcher: &'a mut dyn Watcher,
        warnings: &'a Warnings,
    ) -> Result<Self> {
        placer.begin(sink)?;
        let written = Written { placer, gauge: Gauge::default(), ending: None };
        Ok(Self {
            settings: settings.clone(),
            sink,
            watcher,
            warnings,
            written,
            pass: Pass::Whole,
            ink: None,
            has_ended: false,
            busy: Duration::ZERO,
        })
    }

    pub(super) fn start(&mut self, pass: Pass, ink: Option<usize>) -> Result<()> {
        (self.pass, self.ink, self.has_ended) = (pass, ink, false);
        Ok(ink.map_or(Ok(()), |index| self.written.placer.enter_ink(index, self.sink))?)
    }

    pub(super) fn finish(mut self) -> Result<Written> {
        let started = Instant::now();
        self.written.placer.finish(self.sink)?;
        self.sink.finish()?;
        if let Some(ending) = &mut self.written.ending {
            ending.costs.push(Cost { stage: "write", busy: self.busy + started.elapsed(), bytes: 0 });
        }
        Ok(self.written)
    }

    pub(super) fn has_ended(&self) -> bool {
        self.has_ended
    }

    pub(super) fn take(&mut self, batch: &mut Batch) -> Result<()> {
        let started = Instant::now();
        batch.failure.take().map_or(Ok(()), Err)?;
        self.watcher.advance(batch.rows);
        if self.pass != Pass::Ink {
            batch.scan.iter().take(batch.rows as usize).try_for_each(|row| self.watcher.row(row))?;
        }
        if batch.gauge != self.settings.gauge {
            self.settings = self.settings.gauged(batch.gauge);
        }
        let (placer, gives_ink) = (&mut self.written.placer, self.pass != Pass::Parcels);
        let mut doubts = batch.checked.doubts.iter().filter(|doubt| gives_ink || doubt.cause == Cause::Gap);
        doubts.try_for_each(|doubt| self.watcher.doubt(doubt))?;
        placer.set_leeway(self.settings.snapping());
        let is_wanted = |traced: &&Traced| gives_ink || matches!(traced, Traced::Parcel { .. } | Traced::Label(_));
        let mut drawing = batch.strokes.iter().chain(batch.rings.iter().flatten()).filter(is_wanted);
        drawing.try_for_each(|traced| placer.push(traced, Role::Drawing, self.sink))?;
        for (letters, role) in batch.letters.iter().zip([Role::Lettering, Role::LetteringRead]) {
            letters.iter().filter(is_wanted).try_for_each(|traced| placer.push(traced, role, self.sink))?;
        }
        if let Some(ending) = batch.ending.take() {
            self.end(ending, batch.gauge);
        }
        self.busy += started.elapsed();
        Ok(())
    }

    fn end(&mut self, ending: Ending, gauge: Gauge) {
        self.has_ended = true;
        if let Some(index) = self.ink.filter(|_| self.pass == Pass::Ink && ending.read.ink_pixels == 0) {
            let ink = &self.written.placer.sheet().inks[index];
            self.warnings.add(format!(
                "nothing is drawn in {} ({}); runvec info --inks lists the sheet's inks",
                ink.name,
                ink.hex()
            ));
        }
        match &mut self.written.ending {
            Some(earlier) if self.pass == Pass::Parcels => earlier.omissions = ending.omissions,
            Some(earlier) => earlier.add(ending),
            none => (*none, self.written.gauge) = (Some(ending), gauge),
        }
    }

    /// Called when more input may be long in coming.
    pub(super) fn idle(&mut self) -> Result<()> {
        if self.written.placer.is_holding() { Ok(()) } else { Ok(self.sink.flush()?) }
    }
}

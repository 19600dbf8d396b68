//! The tail of the pipeline: places strokes, letters and rings, and hands them to the sink.

use std::time::{Duration, Instant};

use super::Watcher;
use super::batch::{Batch, Cost, Ending, Phase};
use crate::error::Result;
use crate::ink::Gauge;
use crate::place::Placer;
use crate::{Role, Sink};

pub(super) struct Writer<'a> {
    sink: &'a mut dyn Sink,
    watcher: &'a mut dyn Watcher,
    written: Written,
    busy: Duration,
}

/// What a finished run leaves for its summary.
pub(super) struct Written {
    pub(super) placer: Placer,
    pub(super) gauge: Gauge,
    pub(super) ending: Option<Ending>,
}

impl<'a> Writer<'a> {
    pub(super) fn begin(placer: Placer, sink: &'a mut dyn Sink, watcher: &'a mut dyn Watcher) -> Result<Self> {
        placer.begin(sink)?;
        let written = Written { placer, gauge: Gauge::default(), ending: None };
        Ok(Self { sink, watcher, written, busy: Duration::ZERO })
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
        self.written.ending.is_some()
    }

    pub(super) fn take(&mut self, batch: &mut Batch) -> Result<()> {
        let started = Instant::now();
        batch.failure.take().map_or(Ok(()), Err)?;
        if batch.phase == Phase::Sheet {
            batch.scan.iter().try_for_each(|row| self.watcher.row(row))?;
        }
        batch.checked.doubts.iter().try_for_each(|doubt| self.watcher.doubt(doubt))?;
        let placer: &mut Placer = &mut self.written.placer;
        placer.set_sizes(batch.gauge.px_per_mm(), batch.snapping);
        let mut drawing = batch.strokes.iter().chain(batch.rings.iter().flatten());
        drawing.try_for_each(|traced| placer.push(traced, Role::Drawing, self.sink))?;
        batch.letters.iter().try_for_each(|traced| placer.push(traced, Role::Lettering, self.sink))?;
        self.written.gauge = batch.gauge;
        self.written.ending = batch.ending.take();
        self.busy += started.elapsed();
        Ok(())
    }

    /// Called when more input may be long in coming.
    pub(super) fn idle(&mut self) -> Result<()> {
        if self.written.placer.is_holding() { Ok(()) } else { Ok(self.sink.flush()?) }
    }
}

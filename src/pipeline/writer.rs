//! The tail of the pipeline: puts strokes and rings in one order, places them and hands them to the sink.

use std::time::{Duration, Instant};

use super::Watcher;
use super::batch::{Batch, Cost, Ending};
use crate::Sink;
use crate::error::Result;
use crate::place::Placer;

pub(super) struct Writer<'a> {
    sink: &'a mut dyn Sink,
    watcher: &'a mut dyn Watcher,
    written: Written,
    busy: Duration,
}

/// What a finished run leaves for its summary.
pub(super) struct Written {
    pub(super) placer: Placer,
    pub(super) max_width: u32,
    pub(super) ending: Option<Ending>,
}

impl<'a> Writer<'a> {
    pub(super) fn begin(placer: Placer, sink: &'a mut dyn Sink, watcher: &'a mut dyn Watcher) -> Result<Self> {
        sink.begin(placer.sheet())?;
        let written = Written { placer, max_width: 0, ending: None };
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
        if !batch.past_end {
            batch.scan.iter().try_for_each(|row| self.watcher.row(row))?;
        }
        let (mut strokes, mut rings) = (batch.strokes.iter().peekable(), batch.rings.iter().flatten().peekable());
        while let Some((_, traced)) =
            strokes.next_if(|stroke| rings.peek().is_none_or(|ring| stroke.0 < ring.0)).or_else(|| rings.next())
        {
            self.written.placer.push(traced, self.sink)?;
        }
        self.written.max_width = batch.max_width;
        self.written.ending = batch.ending.take();
        self.busy += started.elapsed();
        Ok(())
    }

    /// Called when more input may be long in coming.
    pub(super) fn idle(&mut self) -> Result<()> {
        Ok(self.sink.flush()?)
    }
}

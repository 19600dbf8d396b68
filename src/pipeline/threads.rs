//! Runs the reader, the stages and the writer: in line, or on threads.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};

use super::Settings;
use super::batch::{self, Batch};
use super::feed::feed;
use super::reading::Reading;
use super::stages::{Step, steps};
use super::stations::Stations;
use super::writer::Writer;
use crate::error::{Error, ErrorKind, Result};

/// How long the writer waits for a batch before it flushes and looks for a failure.
const PATIENCE: Duration = Duration::from_millis(50);

/// The writer stays on the caller's thread.
pub(super) fn run(scan: Reading, settings: &Settings, writer: &mut Writer<'_>) -> Result<()> {
    guarded(|| {
        if settings.threads > 1 { run_threaded(scan, settings, writer) } else { run_in_line(scan, settings, writer) }
    })
}

fn run_in_line(scan: Reading, settings: &Settings, writer: &mut Writer<'_>) -> Result<()> {
    let (mut steps, mut outcome): (Vec<Step>, Result<()>) = (steps(settings), Ok(()));
    feed(scan, settings, &mut |mut batch| {
        steps.iter_mut().for_each(|step| step.run(&mut batch));
        outcome = writer.take(&mut batch).and_then(|()| writer.idle());
        outcome.is_ok().then_some(batch)
    })?;
    outcome
}

/// On failure the threads are not joined: the reader may be blocked on a silent pipe. Each ends by itself when it finds
/// its channel closed.
fn run_threaded(scan: Reading, settings: &Settings, writer: &mut Writer<'_>) -> Result<()> {
    let batches: usize = batch::in_circulation(settings.mode);
    let (stations, finished) = Stations::new(steps(settings), settings.threads, batches);
    let (own_thread, stations): (usize, Arc<Stations>) = (stations.threads() - 1, Arc::new(stations));
    let (fail, failures) = bounded::<Error>(stations.threads());
    let (recycle, recycled) = bounded::<Batch>(batches);
    (1..batches).for_each(|_| drop(recycle.send(Batch::default())));
    // Nothing is sent on this one.
    let (running, stopped) = bounded::<Batch>(0);

    let (shared, settings) = (Arc::clone(&stations), settings.clone());
    let mut threads: Vec<JoinHandle<()>> = vec![spawn("read", &fail, move || {
        feed(scan, &settings, &mut |batch| {
            shared.pass(batch, 0);
            shared.work_until(0, &recycled, Duration::MAX).ok()
        })?;
        // The last batches are still on their way.
        while shared.work_until(0, &recycled, Duration::MAX).is_ok() {}
        Ok(())
    })?];
    for thread in 1..own_thread {
        let (shared, stopped): (Arc<Stations>, Receiver<Batch>) = (Arc::clone(&stations), stopped.clone());
        threads.push(spawn("stages", &fail, move || {
            let _ = shared.work_until(thread, &stopped, Duration::MAX);
            Ok(())
        })?);
    }

    while !writer.has_ended() {
        match stations.work_until(own_thread, &finished, PATIENCE) {
            Ok(mut batch) => {
                writer.take(&mut batch)?;
                let _ = recycle.send(batch);
            }
            Err(RecvTimeoutError::Timeout) => failures.try_recv().map_or_else(|_| writer.idle(), Err)?,
            Err(RecvTimeoutError::Disconnected) => return Err(internal("a stage stopped early")),
        }
    }
    drop((running, recycle));
    threads.into_iter().try_for_each(|thread| thread.join().map_err(|_| internal("a stage failed to end")))
}

fn spawn(
    name: &str,
    fail: &Sender<Error>,
    work: impl FnOnce() -> Result<()> + Send + 'static,
) -> Result<JoinHandle<()>> {
    let fail: Sender<Error> = fail.clone();
    Ok(thread::Builder::new().name(name.into()).spawn(move || _ = guarded(work).map_err(|error| fail.send(error)))?)
}

/// Turns a panic into an error, so that it stops the run like any other failure.
fn guarded(work: impl FnOnce() -> Result<()>) -> Result<()> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text: Option<&str> = panic.downcast_ref::<String>().map(String::as_str);
        Err(internal(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("panic")))
    })
}

fn internal(cause: &str) -> Error {
    Error::new(ErrorKind::Internal, format!("internal error: {cause}"))
}

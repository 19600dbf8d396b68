//! Runs the reader, the stages and the writer: in line, or on threads.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crossbeam_channel::{RecvTimeoutError, Sender, bounded};

use super::Settings;
use super::batch::Batch;
use super::feed::feed;
use super::reading::Reading;
use super::stages::steps;
use super::stations::Stations;
use super::turn::Turn;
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
    let ([mut of_rows, mut of_bands], mut turn) = (steps(settings), Turn::new(settings));
    let (mut band, mut outcome) = (Batch::default(), Ok(()));
    let mut carry = |batch: &mut Batch| {
        of_rows.iter_mut().for_each(|step| step.run(batch));
        if of_bands.is_empty() {
            writer.take(batch)?
        } else {
            turn.shelve(batch)
        }
        while turn.has_band() {
            turn.fetch(&mut band);
            of_bands.iter_mut().for_each(|step| step.run(&mut band));
            writer.take(&mut band)?;
        }
        writer.idle()
    };
    feed(scan, settings, &mut |mut batch| {
        outcome = carry(&mut batch);
        outcome.is_ok().then_some(batch)
    })?;
    outcome
}

/// On failure the threads are not joined: the reader may be blocked on a silent pipe. Each ends by itself when it finds
/// its channel closed.
fn run_threaded(scan: Reading, settings: &Settings, writer: &mut Writer<'_>) -> Result<()> {
    let (running, stopped) = bounded(0);
    let stations = Arc::new(Stations::new(settings, stopped));
    let (own_thread, (fail, failures)) = (stations.threads() - 1, bounded(stations.threads()));

    let (shared, settings) = (Arc::clone(&stations), settings.clone());
    let mut threads = vec![spawn("read", &fail, move || {
        feed(scan, &settings, &mut |batch| {
            shared.pass(batch, &shared.reader);
            shared.work_until(0, Some(&shared.reader), Duration::MAX).ok()
        })?;
        // The last batches are still on their way.
        let _ = shared.work_until(0, None, Duration::MAX);
        Ok(())
    })?];
    for thread in 1..own_thread {
        let shared = Arc::clone(&stations);
        threads.push(spawn("stages", &fail, move || {
            let _ = shared.work_until(thread, None, Duration::MAX);
            Ok(())
        })?);
    }

    while !writer.has_ended() {
        match stations.work_until(own_thread, Some(&stations.writer), PATIENCE) {
            Ok(mut batch) => {
                writer.take(&mut batch)?;
                stations.pass(batch, &stations.writer);
            }
            Err(RecvTimeoutError::Timeout) => failures.try_recv().map_or_else(|_| writer.idle(), Err)?,
            Err(RecvTimeoutError::Disconnected) => return Err(internal("a stage stopped early")),
        }
    }
    drop(running);
    threads.into_iter().try_for_each(|thread| thread.join().map_err(|_| internal("a stage failed to end")))
}

fn spawn(
    name: &str,
    fail: &Sender<Error>,
    work: impl FnOnce() -> Result<()> + Send + 'static,
) -> Result<JoinHandle<()>> {
    let fail = fail.clone();
    Ok(thread::Builder::new().name(name.into()).spawn(move || _ = guarded(work).map_err(|error| fail.send(error)))?)
}

/// Turns a panic into an error, so that it stops the run like any other failure.
fn guarded(work: impl FnOnce() -> Result<()>) -> Result<()> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        Err(internal(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("panic")))
    })
}

fn internal(cause: &str) -> Error {
    Error::new(ErrorKind::Internal, format!("internal error: {cause}"))
}

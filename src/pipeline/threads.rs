//! Spreads the reader, the stages and the writer over threads, linked by bounded channels.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};

use super::Settings;
use super::batch::Batch;
use super::feed::feed;
use super::stages::Step;
use crate::error::{Error, ErrorKind, Result};
use crate::input::Scan;

/// Batches in circulation: enough to keep the cores busy while stages take uneven turns.
const BATCHES: usize = 4;
/// The reader's usual share of the work, in percent.
const READER_SHARE: u32 = 10;
/// How long the writer waits for a batch before it flushes and looks for a cancellation.
const PATIENCE: Duration = Duration::from_millis(50);

/// The end of the pipeline, which runs on the caller's thread.
pub(super) trait Drain {
    fn take(&mut self, batch: &mut Batch) -> Result<()>;
    /// Called when more input may be long in coming.
    fn idle(&mut self) -> Result<()>;
}

pub(super) fn run(
    scan: Scan,
    settings: &Settings,
    steps: Vec<Step>,
    threads: usize,
    drain: &mut dyn Drain,
) -> Result<()> {
    match threads {
        0 | 1 => run_in_line(scan, settings, steps, drain),
        _ => run_threaded(scan, settings, steps, threads, drain),
    }
}

fn run_in_line(scan: Scan, settings: &Settings, mut steps: Vec<Step>, drain: &mut dyn Drain) -> Result<()> {
    let mut outcome: Result<()> = Ok(());
    guarded(|| {
        feed(scan, settings, &mut |mut batch| {
            steps.iter_mut().for_each(|step| step.run(&mut batch));
            outcome = drain.take(&mut batch).and_then(|()| drain.idle());
            outcome.is_ok().then_some(batch)
        })
    })?;
    outcome
}

/// On failure the threads are not joined: the reader may be blocked on a silent pipe. Each ends by itself as soon as it
/// finds a neighbour gone.
fn run_threaded(
    scan: Scan,
    settings: &Settings,
    steps: Vec<Step>,
    threads: usize,
    drain: &mut dyn Drain,
) -> Result<()> {
    let mut groups: Vec<Vec<Step>> = group(steps, threads);
    let mut own: Vec<Step> = groups.pop().unwrap_or_default();
    let (fail, failures) = bounded::<Error>(groups.len());
    let (recycle, recycled) = bounded::<Batch>(BATCHES);
    (1..BATCHES).for_each(|_| drop(recycle.send(Batch::default())));

    let mut source: Option<(Scan, Settings)> = Some((scan, settings.clone()));
    let mut upstream: Receiver<Batch> = recycled;
    let mut handles: Vec<JoinHandle<()>> = Vec::new();
    for mut steps in groups {
        let (output, downstream) = bounded::<Batch>(BATCHES);
        let input: Receiver<Batch> = std::mem::replace(&mut upstream, downstream);
        let (source, fail): (_, Sender<Error>) = (source.take(), fail.clone());
        let name: &str = if source.is_some() { "read" } else { steps.first().map_or("stage", Step::name) };
        handles.push(thread::Builder::new().name(name.into()).spawn(move || {
            let mut exchange = |mut batch: Batch| {
                steps.iter_mut().for_each(|step| step.run(&mut batch));
                let last: bool = batch.ending.is_some();
                output.send(batch).ok().filter(|()| !last).and_then(|()| input.recv().ok())
            };
            let outcome: Result<()> = guarded(|| match source {
                Some((scan, settings)) => feed(scan, &settings, &mut exchange),
                None => {
                    let mut next: Option<Batch> = input.recv().ok();
                    while let Some(batch) = next {
                        next = exchange(batch);
                    }
                    Ok(())
                }
            });
            // Sent before `output` closes, so that the writer finds the cause when it finds the channel closed.
            if let Err(error) = outcome {
                let _ = fail.send(error);
            }
        })?);
    }

    guarded(|| {
        loop {
            match upstream.recv_timeout(PATIENCE) {
                Ok(mut batch) => {
                    own.iter_mut().for_each(|step| step.run(&mut batch));
                    let last: bool = batch.ending.is_some();
                    drain.take(&mut batch)?;
                    if last {
                        return Ok(());
                    }
                    let _ = recycle.send(batch);
                }
                Err(RecvTimeoutError::Timeout) => drain.idle()?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(failures.try_recv().unwrap_or_else(|_| internal("a stage stopped early")));
                }
            }
        }
    })?;
    handles.into_iter().try_for_each(|handle| handle.join().map_err(|_| internal("a stage failed to end")))
}

/// Cuts the steps into consecutive groups of about equal work. The reader joins the first and the writer the last.
fn group(steps: Vec<Step>, threads: usize) -> Vec<Vec<Step>> {
    if threads >= steps.len() + 2 {
        return [vec![]].into_iter().chain(steps.into_iter().map(|step| vec![step])).chain([vec![]]).collect();
    }
    let mut groups: Vec<Vec<Step>> = std::iter::repeat_with(Vec::new).take(threads).collect();
    let mut done: u32 = READER_SHARE;
    for step in steps {
        let middle = (done + step.share() / 2) as usize;
        done += step.share();
        groups[(middle * threads / 100).min(threads - 1)].push(step);
    }
    let last: Option<Vec<Step>> = groups.pop();
    let first: Vec<Step> = groups.remove(0);
    [first].into_iter().chain(groups.into_iter().filter(|group| !group.is_empty())).chain(last).collect()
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

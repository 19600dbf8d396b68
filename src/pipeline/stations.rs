//! The stages in a row, each between two bounded channels, and how threads share them.
//!
//! Given enough threads, each stage has its own. With fewer, a thread works whichever stage near it has a batch
//! waiting. How the work divides among the stages depends on the sheet and changes down it, so no fixed sharing keeps
//! two cores busy.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded, select_biased};

use super::Settings;
use super::batch::Batch;
use super::stages::{Step, steps};
use super::turn::Turn;

/// How many batches go round each half: one for each thread, within these bounds.
const BATCHES: [usize; 2] = [2, 6];
/// In outline mode they are lighter, and one long ring takes as long as many of them.
const OUTLINE_BATCHES: usize = 12;
/// Waking a core takes as long as a stage does. So up to this many threads, which seldom wait for long, look out for
/// work for that long before they sleep.
const EAGER_THREADS: usize = 4;
const EAGER: Duration = Duration::from_millis(1);

/// Each lock is held while a batch passes, so that batches keep their order.
enum Work {
    Step(Box<Mutex<Step>>),
    Shelve,
    Fetch,
}

struct Station {
    work: Work,
    inbox: Receiver<Batch>,
    outbox: Sender<Batch>,
    /// The bells of the threads that work it.
    bells: Vec<Sender<()>>,
}

struct Worker {
    /// The stations that it works, nearest first.
    beat: Vec<usize>,
    bell: Receiver<()>,
    /// Keeps the bell of a thread without stations silent rather than closed.
    _ringer: Sender<()>,
}

/// Where the reader or the writer takes batches, and where it puts them back.
pub(super) struct Terminal {
    inbox: Receiver<Batch>,
    outbox: Sender<Batch>,
}

pub(super) struct Stations {
    row: Vec<Station>,
    turn: Mutex<Turn>,
    /// The first station after the shelf.
    fetching: usize,
    /// From the reader's thread to the writer's.
    workers: Vec<Worker>,
    pub(super) reader: Terminal,
    pub(super) writer: Terminal,
    /// Nothing is sent on it. It closes when the run is over.
    stopped: Receiver<()>,
}

impl Stations {
    /// For two or more threads.
    pub(super) fn new(settings: &Settings, stopped: Receiver<()>) -> Self {
        let [rows, bands] =
            steps(settings).map(|half| half.into_iter().map(|step| Work::Step(Box::new(Mutex::new(step)))));
        let (mut row, fetching) = (Vec::new(), rows.len() + 1);
        let (reader, writer) = if bands.len() == 0 {
            let Terminal { inbox, outbox } = link(rows, OUTLINE_BATCHES, &mut row);
            let (to_reader, returned) = bounded(OUTLINE_BATCHES);
            (1..OUTLINE_BATCHES).for_each(|_| drop(to_reader.send(Batch::default())));
            (Terminal { inbox: returned, outbox }, Terminal { inbox, outbox: to_reader })
        } else {
            let batches = settings.threads.clamp(BATCHES[0], BATCHES[1]);
            let reader = link(rows.chain([Work::Shelve]), batches, &mut row);
            // The reader starts with one of its own.
            (1..batches).for_each(|_| drop(row[row.len() - 1].outbox.send(Batch::default())));
            let writer = link([Work::Fetch].into_iter().chain(bands), batches, &mut row);
            (0..batches).for_each(|_| drop(writer.outbox.send(Batch::default())));
            (reader, writer)
        };
        // Threads stand evenly from the reader, at 0, to the writer, one past the stations, and reach to their
        // neighbours.
        let (count, gaps) = (row.len(), (settings.threads - 1).min(row.len() + 1));
        let workers = (0..=gaps).map(|thread| {
            let distance = |station: &usize| (station + 1).abs_diff(thread * (count + 1) / gaps);
            let mut beat: Vec<usize> = (0..count).filter(|station| distance(station) <= count / gaps).collect();
            beat.sort_by_key(distance);
            let (ringer, bell) = bounded(1);
            beat.iter().for_each(|&station| row[station].bells.push(ringer.clone()));
            Worker { beat, bell, _ringer: ringer }
        });
        Self {
            workers: workers.collect(),
            row,
            turn: Mutex::new(Turn::new(settings)),
            fetching,
            reader,
            writer,
            stopped,
        }
    }

    pub(super) fn threads(&self) -> usize {
        self.workers.len()
    }

    /// It never blocks: each channel has room for all the batches.
    pub(super) fn pass(&self, batch: Batch, from: &Terminal) {
        let _ = from.outbox.send(batch);
        self.row.iter().filter(|station| !station.inbox.is_empty()).for_each(Station::ring);
    }

    /// Works the stations of `thread` until its `own` terminal has a batch, the run is over, or nothing comes for
    /// `patience`.
    pub(super) fn work_until(
        &self,
        thread: usize,
        own: Option<&Terminal>,
        patience: Duration,
    ) -> Result<Batch, RecvTimeoutError> {
        let (worker, never) = (&self.workers[thread], crossbeam_channel::never());
        let inbox = own.map_or(&never, |own| &own.inbox);
        loop {
            // The second half cannot run ahead as the first can, so it goes first while it has bands to spare.
            let is_behind = || self.turn.try_lock().is_ok_and(|turn| turn.has_backlog());
            let second_half = || worker.beat.iter().filter(|&&station| station >= self.fetching);
            while thread == 0 && is_behind() && second_half().any(|&station| self.try_work(station))
                || inbox.is_empty() && worker.beat.iter().any(|&station| self.try_work(station))
            {}
            let idle = Instant::now();
            while self.threads() <= EAGER_THREADS
                && inbox.is_empty()
                && worker.bell.is_empty()
                && idle.elapsed() < EAGER
            {
                std::thread::yield_now();
            }
            select_biased! {
                recv(self.stopped) -> _ => return Err(RecvTimeoutError::Disconnected),
                recv(inbox) -> batch => return Ok(batch?),
                recv(worker.bell) -> _ => {}
                default(patience) => return Err(RecvTimeoutError::Timeout),
            }
        }
    }

    /// False if the station has no batch waiting, is taken, or has to wait for the shelf.
    fn try_work(&self, index: usize) -> bool {
        let station = &self.row[index];
        let has_worked = !station.inbox.is_empty()
            && match &station.work {
                Work::Step(step) => step.try_lock().is_ok_and(|mut step| station.forward(|batch| step.run(batch))),
                Work::Shelve => {
                    self.turn.lock().is_ok_and(|mut turn| turn.has_room() && station.forward(|it| turn.shelve(it)))
                }
                Work::Fetch => {
                    self.turn.lock().is_ok_and(|mut turn| turn.has_band() && station.forward(|it| turn.fetch(it)))
                }
            };
        if has_worked {
            // Another thread may have found it taken or the shelf full, and this one may be about to block on its input
            // or output.
            let near = self.row.iter().take(index + 2).skip(index.saturating_sub(1));
            near.filter(|station| !station.inbox.is_empty()).for_each(Station::ring);
        }
        has_worked
    }
}

impl Station {
    /// The caller holds the lock. Also true if another thread has just taken the batch, and may have left more.
    fn forward(&self, work: impl FnOnce(&mut Batch)) -> bool {
        if let Ok(mut batch) = self.inbox.try_recv() {
            work(&mut batch);
            let _ = self.outbox.send(batch);
        }
        true
    }

    fn ring(&self) {
        self.bells.iter().for_each(|bell| _ = bell.try_send(()));
    }
}

/// Adds stations to `row`, each handing on to the next, and returns the ways out of the last and into the first.
fn link(works: impl Iterator<Item = Work>, batches: usize, row: &mut Vec<Station>) -> Terminal {
    let (first, mut inbox) = bounded(batches);
    for work in works {
        let (outbox, next) = bounded(batches);
        row.push(Station { work, inbox: std::mem::replace(&mut inbox, next), outbox, bells: Vec::new() });
    }
    Terminal { inbox, outbox: first }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pipeline::tests::sample_settings;

    #[test]
    fn every_stage_is_worked_and_enough_threads_have_one_each() {
        let beats = |threads| {
            let stations = Stations::new(&Settings { threads, ..sample_settings() }, bounded(0).1);
            assert!(stations.row.iter().all(|station| !station.bells.is_empty()), "{threads} threads");
            stations.workers.into_iter().map(|worker| worker.beat).collect::<Vec<_>>()
        };
        assert!((2..20).all(|threads| beats(threads).len() == threads.min(17)));
        assert_eq!(beats(2), [(0..15).collect::<Vec<_>>(), (0..15).rev().collect()]);
        assert!(beats(64).concat().into_iter().eq(0..15));
    }
}

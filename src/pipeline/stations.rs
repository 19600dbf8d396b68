//! The stages in a row, each between two bounded channels, and how threads share them.
//!
//! Given enough threads, each stage has its own. With fewer, a thread works whichever stage near it has a batch
//! waiting. How the work divides among the stages depends on the sheet and changes down it, so no fixed sharing keeps
//! two cores busy.

use std::sync::Mutex;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded, select_biased};

use super::batch::Batch;
use super::stages::Step;

struct Station {
    /// Locked while a batch passes, so that batches keep their order.
    step: Mutex<Step>,
    inbox: Receiver<Batch>,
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

pub(super) struct Stations {
    row: Vec<Station>,
    /// Into each station, and out of the last.
    links: Vec<Sender<Batch>>,
    /// From the reader's thread to the writer's.
    workers: Vec<Worker>,
}

impl Stations {
    /// For two or more threads. Also returns the channel on which finished batches leave.
    pub(super) fn new(steps: Vec<Step>, threads: usize, batches: usize) -> (Self, Receiver<Batch>) {
        let (mut links, mut row) = (Vec::new(), Vec::new());
        for step in steps {
            let (link, inbox) = bounded::<Batch>(batches);
            links.push(link);
            row.push(Station { step: Mutex::new(step), inbox, bells: Vec::new() });
        }
        let (last_link, exit) = bounded::<Batch>(batches);
        links.push(last_link);

        // Threads stand evenly from the reader, at 0, to the writer, one past the stations, and reach to their
        // neighbours.
        let (count, gaps) = (row.len(), (threads - 1).min(row.len() + 1));
        let workers = (0..=gaps).map(|thread| {
            let distance = |station: &usize| (station + 1).abs_diff(thread * (count + 1) / gaps);
            let mut beat: Vec<usize> = (0..count).filter(|station| distance(station) <= count / gaps).collect();
            beat.sort_by_key(distance);
            let (ringer, bell) = bounded::<()>(1);
            beat.iter().for_each(|&station| row[station].bells.push(ringer.clone()));
            Worker { beat, bell, _ringer: ringer }
        });
        (Self { workers: workers.collect(), row, links }, exit)
    }

    pub(super) fn threads(&self) -> usize {
        self.workers.len()
    }

    /// Hands a batch to a station, or past the last. It never blocks: each channel has room for all the batches.
    pub(super) fn pass(&self, batch: Batch, station: usize) {
        let _ = self.links[station].send(batch);
        self.ring(station);
    }

    /// Works the stations of `thread` until its `own` channel has a batch or closes, or nothing comes for `patience`.
    pub(super) fn work_until(
        &self,
        thread: usize,
        own: &Receiver<Batch>,
        patience: Duration,
    ) -> Result<Batch, RecvTimeoutError> {
        let worker: &Worker = &self.workers[thread];
        loop {
            while own.is_empty() && worker.beat.iter().any(|&station| self.try_work(station)) {}
            select_biased! {
                recv(own) -> batch => return Ok(batch?),
                recv(worker.bell) -> _ => {}
                default(patience) => return Err(RecvTimeoutError::Timeout),
            }
        }
    }

    /// False if the station has no batch waiting, or is taken.
    fn try_work(&self, index: usize) -> bool {
        let station: &Station = &self.row[index];
        let Some(mut step) = (!station.inbox.is_empty()).then(|| station.step.try_lock().ok()).flatten() else {
            return false;
        };
        if let Ok(mut batch) = station.inbox.try_recv() {
            step.run(&mut batch);
            self.pass(batch, index + 1);
        }
        drop(step);
        // Another thread may have found it taken, and this one may be about to block on its input or output.
        self.ring(index);
        true
    }

    fn ring(&self, station: usize) {
        let waiting: Option<&Station> = self.row.get(station).filter(|station| !station.inbox.is_empty());
        waiting.into_iter().flat_map(|station| &station.bells).for_each(|bell| _ = bell.try_send(()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pipeline::stages;
    use crate::pipeline::tests::sample_settings;

    #[test]
    fn every_stage_is_worked_and_enough_threads_have_one_each() {
        let beats = |threads| {
            let (stations, _) = Stations::new(stages::steps(&sample_settings()), threads, 4);
            assert!(stations.row.iter().all(|station| !station.bells.is_empty()), "{threads} threads");
            stations.workers.into_iter().map(|worker| worker.beat).collect::<Vec<_>>()
        };
        assert!((2..16).all(|threads| beats(threads).len() == threads.min(14)));
        assert_eq!(beats(2), [(0..12).collect::<Vec<_>>(), (0..12).rev().collect()]);
        assert!(beats(64).concat().into_iter().eq(0..12));
    }
}

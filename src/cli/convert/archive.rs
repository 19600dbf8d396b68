//! Converts many scans, some at a time. One that fails does not stop the rest.

use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;
use std::{fs, io, thread};

use super::job::Job;
use super::plan::Plan;
use super::progress::Progress;
use super::report::{Outcome, Reporter};
use super::{Args, Config, wildcards};
use crate::cli::fail;
use crate::cli::messages::say;
use crate::error::{Error, Result};
use crate::output::file::{folder_of, is_stdout};

pub(super) fn convert_all(
    mut plan: Plan,
    config: &Config<'_>,
    args: &Args,
    replaces: bool,
    quiet: bool,
) -> Result<ExitCode> {
    let started = Instant::now();
    if args.read.wants_all_pages() {
        plan.split_into_pages(config.options.salvage);
    }
    if config.preview.is_some() && plan.jobs.len() > 1 {
        return Err(Error::usage("--preview shows one scan, and there are several"));
    }
    let stdout_has_data = config.preview.is_some_and(is_stdout);
    let reporter = Reporter { quiet, json: args.out.json, stdout_has_data, config };
    for (_, error) in &plan.unreadable {
        fail(error);
    }
    let (done, due): (Vec<&Job>, Vec<&Job>) = plan.jobs.iter().partition(|job| !replaces && job.is_done());
    for job in &done {
        reporter.report(job, &Outcome::Skipped)?;
    }
    let failed = run(&due, args.jobs.get(), &reporter)?;

    let failures = plan.unreadable.len() + failed.len();
    if !quiet {
        let (converted, seconds) = (due.len() - failed.len(), started.elapsed().as_secs_f64());
        let hint = if done.is_empty() { "" } else { " (--force converts them again)" };
        say(format_args!("{converted} converted, {} skipped{hint}, {failures} failed, in {seconds:.2} s", done.len()));
        let unreadable = plan.unreadable.iter().map(|(path, _)| path.display().to_string());
        for name in unreadable.chain(failed.iter().map(|job| job.name())) {
            say(format_args!("failed: {name}"));
        }
    }
    Ok(if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Runs `at_once` jobs at a time and reports each as it ends. Returns those that failed, in the order of their names.
fn run<'a>(jobs: &[&'a Job], at_once: usize, reporter: &Reporter<'_>) -> Result<Vec<&'a Job>> {
    let progress = Progress::of_scans(reporter.quiet || reporter.config.prints_progress, jobs.len());
    let next = AtomicUsize::new(0);
    let mut failed: Vec<&Job> = Vec::new();
    thread::scope(|scope| -> Result<()> {
        // If the report cannot be printed the receiver is dropped, and each worker stops after its current scan.
        let (finished, outcomes) = crossbeam_channel::bounded::<(&Job, Outcome)>(0);
        for _ in 0..at_once.min(jobs.len()) {
            let (finished, next, progress) = (finished.clone(), &next, &progress);
            thread::Builder::new().name("job".into()).spawn_scoped(scope, move || {
                while let Some(job) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
                    let result = make_folder(job).and_then(|()| job.run(reporter.config, progress));
                    if finished.send((job, result.map_or_else(Outcome::Failed, Outcome::Converted))).is_err() {
                        break;
                    }
                }
            })?;
        }
        drop(finished);
        for (done, (job, outcome)) in (1..).zip(outcomes) {
            progress.show_scans_done(done);
            reporter.report(job, &outcome)?;
            failed.extend(matches!(outcome, Outcome::Failed(_)).then_some(job));
        }
        Ok(())
    })?;
    failed.sort_by_key(|job| (&job.input, job.page));
    Ok(failed)
}

fn make_folder(job: &Job) -> Result<()> {
    let named = |error: io::Error| Error::from(error).in_file(job.input.display());
    if job.piped.is_none() {
        job.input.metadata().map_err(|error| wildcards::explain(&job.input, named(error)))?;
    }
    let folder = folder_of(&job.output);
    fs::create_dir_all(folder)
        .map_err(|error| named(io::Error::new(error.kind(), format!("cannot create {}: {error}", folder.display()))))
}

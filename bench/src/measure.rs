//! Runs processes, checks their verdicts, and takes their wall time and peak memory.

use std::collections::HashMap;
use std::fs::{File, read};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::plan::{self, Job, Tool};

/// What a job costs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

/// A cost, or in a few words why the job gave no right verdict.
pub(crate) type Reading = Result<Cost, &'static str>;
pub(crate) type Results = HashMap<Job, Reading>;

const ROUNDS: u32 = 7;
/// Within a round the jobs take turns, until each has had this many seconds.
const SECONDS_PER_ROUND: f64 = 0.3;
/// A job that has had this many seconds sits out the other rounds.
const MOST_SECONDS: f64 = 30.0;

/// The time that these runs took, unless one of them failed.
fn spent(runs: &[Reading]) -> Option<f64> {
    runs.iter().map(|run| run.ok().map(|cost| cost.seconds)).sum()
}

/// Times jobs in turns, so that a change in the machine's load falls on all of them.
pub(crate) fn together(
    commands: Vec<(Job, Command)>,
    scratch: &Path,
    by_processor: bool,
) -> io::Result<Results> {
    let mut jobs: Vec<_> = commands.into_iter().map(|(job, it)| (job, it, Vec::new())).collect();
    for _ in 0..ROUNDS {
        let share = |runs: &[Reading]| spent(runs).filter(|&before| before < MOST_SECONDS);
        let befores: Vec<Option<f64>> = jobs.iter().map(|(_, _, runs)| share(runs)).collect();
        let mut has_run = true;
        while std::mem::take(&mut has_run) {
            for ((job, command, runs), before) in jobs.iter_mut().zip(&befores) {
                if spent(runs).zip(*before).is_some_and(|(now, it)| now < it + SECONDS_PER_ROUND) {
                    runs.push(once(*job, command, scratch, by_processor)?);
                    has_run = true;
                }
            }
        }
    }
    let summarise = |(job, _, runs): (Job, Command, Vec<Reading>)| {
        let count = runs.len();
        let reading = runs.into_iter().collect::<Result<Vec<Cost>, _>>().map(|costs| Cost {
            seconds: median(costs.iter().map(|cost| cost.seconds)),
            megabytes: median(costs.iter().map(|cost| cost.megabytes)),
        });
        eprintln!("{job}: {}, from {count} runs", crate::report::cell(&reading));
        (job, reading)
    };
    Ok(jobs.into_iter().map(summarise).collect())
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    f64::midpoint(values[(values.len() - 1) / 2], values[values.len() / 2])
}

fn once(
    job: Job,
    command: &mut Command,
    scratch: &Path,
    by_processor: bool,
) -> io::Result<Reading> {
    let (output, errors) = (scratch.join("output"), scratch.join("errors"));
    command.stdin(Stdio::null()).stdout(File::create(&output)?).stderr(File::create(&errors)?);
    let start = Instant::now();
    let ended = command.spawn()?.wait4()?;
    let usage = &ended.rusage;
    let time = if by_processor { usage.utime + usage.stime } else { start.elapsed() };
    let cost = Cost { seconds: time.as_secs_f64(), megabytes: usage.maxrss as f64 / 1e6 };

    let prints_verdict =
        !matches!(job.tool, Tool::Coq | Tool::CoqVm) && job.work != plan::ONE_CLAIM;
    // A linter's findings are its own affair, and give the status 1.
    if job.work == plan::LINT && matches!(ended.status.code(), Some(0 | 1)) {
        return Ok(Ok(cost));
    }
    // corepkgs has faults, so all that is asked of its report is that no limit has cut it short.
    if plan::COREPKGS.contains(&job.work) && job.tool != Tool::Plugin {
        let report = String::from_utf8_lossy(&read(output)?).into_owned();
        let is_whole =
            report.contains(r#""kind":"mismatch""#) && !report.contains(r#""kind":"limit""#);
        return Ok(if is_whole { Ok(cost) } else { Err("cut short") });
    }
    if ended.status.success() {
        let is_right = !prints_verdict || read(output)? == b"true\n";
        return Ok(if is_right { Ok(cost) } else { Err("not accepted") });
    }
    let errors = String::from_utf8_lossy(&read(errors)?).into_owned();
    eprintln!("{job} ended with {}: {:.500}", ended.status, errors.trim());
    Ok(Err(match ended.status.code() {
        _ if errors.to_lowercase().contains("stack overflow") => "stack overflow",
        Some(_) => "failed",
        None => "killed",
    }))
}

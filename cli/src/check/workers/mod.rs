//! One file's claims, checked by as many evaluators as it takes.
//!
//! The first evaluator checks all but the large sets, which become pieces. An evaluator frees nothing, so
//! each is replaced when it has grown, and more work beside it while there are idle processors. What
//! fails for want of memory is tried again alone in a new one, so no error depends on the split.

mod queue;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::Scope;
use std::time::{Duration, Instant};

use checker::{Piece, Shard, Splitter};
use evaluator::{Arena, Evaluator, Parser, Settings, Value};
use host::{Error, Kind, Limits, Report, Segment, Source};
use queue::Queue;

use crate::diagnostic::{Diagnostic, Result};
use crate::{nix, parallel, terminal, traces};

/// How much an evaluator may grow beyond what it takes to reach the pieces.
const GROWTH: usize = 768 << 20;
/// A batch of attributes should take about this long, and has at most so many.
const BATCH_TIME: Duration = Duration::from_millis(2);
const LARGEST_BATCH: usize = 256;

/// Gives a file's claims in any evaluator.
pub(crate) type Load<'a> =
    &'a (dyn for<'arena> Fn(&Evaluator<'arena>) -> Result<Value<'arena>> + Sync);

pub(crate) struct Job<'a> {
    /// Its log is [`traces::tell`].
    pub settings: Settings,
    pub limits: Limits,
    pub shard: Option<Shard<'a>>,
    pub load: Load<'a>,
}

/// The texts that errors point into, which outlive their evaluators.
#[derive(Default)]
pub(crate) struct Texts(HashMap<String, Option<Vec<u8>>>);

impl Texts {
    fn keep(&mut self, evaluator: &Evaluator<'_>, errors: &[Error]) {
        for position in errors.iter().filter_map(|error| error.position.as_ref()) {
            if !self.0.contains_key(&position.file) {
                self.0.insert(
                    position.file.clone(),
                    evaluator.source(&position.file).map(|it| it.text().into()),
                );
            }
        }
    }

    pub(crate) fn into_sources(self) -> impl Fn(&str) -> Option<Rc<Source>> {
        let sources = self
            .0
            .into_iter()
            .filter_map(|(file, text)| Some((file.clone(), Rc::new(Source::new(file, text?)))));
        let sources: HashMap<String, Rc<Source>> = sources.collect();
        move |file| sources.get(file).cloned()
    }
}

/// What the pieces have given.
#[derive(Default)]
struct Findings {
    /// By their place in the report and their paths. Only the first that a report can list are kept.
    errors: BTreeMap<(usize, Vec<Segment>), Vec<Error>>,
    count: usize,
    is_cut: bool,
    traces: BTreeSet<String>,
    texts: Texts,
}

struct Crew<'a> {
    job: &'a Job<'a>,
    queue: Queue,
    findings: Mutex<Findings>,
}

impl Job<'_> {
    pub(crate) fn run(mut self) -> (Result<Report>, Texts) {
        self.settings.parser = Parser::new(parallel::is_processor_idle, true).into();
        let crew = Crew { job: &self, queue: Queue::default(), findings: Mutex::default() };
        traces::forget();
        let result = std::thread::scope(|scope| crew.lead(scope));
        let Findings { errors, is_cut, traces, texts, .. } =
            crew.findings.into_inner().unwrap_or_else(PoisonError::into_inner);
        traces.iter().for_each(|line| traces::tell_if_new(line));
        let merged = result.map(|Report { errors: first, claims }| {
            let (mut all, mut first) = (Vec::new(), first.into_iter().enumerate().peekable());
            for ((place, _), errors) in errors {
                all.extend(std::iter::from_fn(|| first.next_if(|it| it.0 < place)).map(|it| it.1));
                all.extend(errors);
            }
            let has_pieces = !all.is_empty() || is_cut;
            all.extend(first.map(|it| it.1));
            if has_pieces && (is_cut || all.len() as u64 > self.limits.errors) {
                all.retain(|error| *error != self.limits.reached("errors"));
                all.truncate(self.limits.errors as usize);
                all.insert(0, self.limits.reached("errors"));
            }
            Report { errors: all, claims }
        });
        (merged, texts)
    }
}

impl<'a> Crew<'a> {
    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn lead<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) -> Result<Report> {
        let (mut seat, start) = (self.queue.seat(), Instant::now());
        let arena = Arena::new();
        let (evaluator, checker) = nix::evaluator(&arena, self.job.settings.clone());
        let mut splitter = Splitter::new(self.job.shard);
        let first = (self.job.load)(&evaluator).and_then(|claims| {
            let check = || {
                checker.check_in_pieces(&evaluator, claims, self.job.limits, &mut splitter, None)
            };
            Ok((claims, evaluator.hosting(check)?))
        });
        let (claims, report) = first.inspect_err(|reason| {
            self.findings().texts.keep(&evaluator, std::slice::from_ref(&reason.error))
        })?;
        self.findings().texts.keep(&evaluator, &report.errors);
        seat.add(splitter.take_pieces());

        // Another evaluator pays only if more work is left than it takes to start one.
        let (start_up, since) = (start.elapsed(), Instant::now());
        let recruit = &mut |done: usize| {
            let left = since.elapsed().mul_f64(self.queue.remaining() as f64 / done.max(1) as f64);
            if left > start_up + 2 * BATCH_TIME
                && let Some(processor) = parallel::idle_processor()
            {
                let helper = move || {
                    self.serve(&mut self.queue.seat(), &mut |_| {});
                    drop(processor);
                };
                // Without another thread this one does it all.
                let _ = std::thread::Builder::new().spawn_scoped(scope, helper);
            }
        };
        let worker = Worker {
            crew: self,
            evaluator: &evaluator,
            checker: &checker,
            splitter,
            is_new: false,
        };
        worker.work(Ok(claims), &mut seat, recruit);
        drop((checker, evaluator));
        drop(arena);
        self.serve(&mut seat, recruit);
        Ok(report)
    }

    /// Starts one evaluator after another while there is work.
    fn serve(&self, seat: &mut queue::Seat<'_>, recruit: &mut dyn FnMut(usize)) {
        while seat.await_work() {
            let arena = Arena::new();
            let (evaluator, checker) = nix::evaluator(&arena, self.job.settings.clone());
            let (claims, _) = traces::held_back(|| (self.job.load)(&evaluator));
            let splitter = Splitter::new(self.job.shard);
            Worker { crew: self, evaluator: &evaluator, checker: &checker, splitter, is_new: true }
                .work(claims, seat, recruit);
        }
    }

    fn record(
        &self,
        evaluator: &Evaluator<'_>,
        piece: &Piece,
        errors: Vec<Error>,
        traces: Vec<String>,
    ) {
        terminal::count_attributes(piece.set.names.len(), 0);
        let findings = &mut *self.findings();
        findings.texts.keep(evaluator, &errors);
        findings.traces.extend(
            traces.into_iter().take(traces::MOST_KEPT.saturating_sub(findings.traces.len())),
        );
        findings.count += errors.len();
        for error in errors {
            findings.errors.entry((piece.place, error.path.clone())).or_default().push(error);
        }
        while findings.count as u64 > self.job.limits.errors.saturating_add(LARGEST_BATCH as u64)
            && let Some((_, last)) = findings.errors.pop_last()
        {
            (findings.count, findings.is_cut) = (findings.count - last.len(), true);
        }
    }
}

/// One evaluator at work.
struct Worker<'w, 'a, 'arena> {
    crew: &'w Crew<'a>,
    evaluator: &'w Evaluator<'arena>,
    checker: &'w nix::Checker<'arena>,
    splitter: Splitter<'a>,
    /// Whether it has checked nothing.
    is_new: bool,
}

impl<'arena> Worker<'_, '_, 'arena> {
    /// Takes pieces until there are none, or it is full.
    fn work(
        mut self,
        claims: Result<Value<'arena>>,
        seat: &mut queue::Seat<'_>,
        recruit: &mut dyn FnMut(usize),
    ) {
        let (mut batch, mut full) = (1, None);
        while let Some(piece) = seat.next(batch) {
            let start = Instant::now();
            let (result, traces) = traces::held_back(|| self.check(&claims, &piece));
            let (pieces, is_spent) = (self.splitter.take_pieces(), self.evaluator.has_run_short());
            let has_limit = result
                .as_ref()
                .map_or(true, |errors| errors.iter().any(|it| it.kind == Kind::Limit));
            if is_spent && !self.is_new || piece.set.names.len() > 1 && (is_spent || has_limit) {
                seat.put_back(piece);
            } else {
                let errors = result.unwrap_or_else(|error| vec![at_attribute(*error, &piece)]);
                self.crew.record(self.evaluator, &piece, errors, traces);
                seat.add(pieces);
                recruit(seat.count_done(piece.set.names.len()));
            }
            self.is_new = false;
            batch = if start.elapsed() < BATCH_TIME {
                LARGEST_BATCH.min(2 * batch)
            } else {
                batch.div_ceil(2)
            };
            // The first piece has evaluated the set itself, which every evaluator must.
            let (used, limit) = (self.evaluator.used_bytes(), self.crew.job.settings.memory_limit);
            if is_spent
                || used
                    > *full
                        .get_or_insert(used + GROWTH.max(used).min(limit.saturating_sub(used) / 2))
            {
                return;
            }
        }
    }

    fn check(
        &mut self,
        claims: &Result<Value<'arena>>,
        piece: &Piece,
    ) -> std::result::Result<Vec<Error>, Box<Error>> {
        let claims = *claims.as_ref().map_err(|reason| reason.error.clone())?;
        let check = || {
            self.checker.check_in_pieces(
                self.evaluator,
                claims,
                self.crew.job.limits,
                &mut self.splitter,
                Some(piece),
            )
        };
        let report =
            self.evaluator.hosting(check).map_err(|error| Box::<Diagnostic>::from(error).error)?;
        Ok(report.errors)
    }
}

fn at_attribute(error: Error, Piece { claim, set, .. }: &Piece) -> Error {
    let names = set.route.iter().chain(&set.names).cloned().map(Segment::Name);
    Error { path: claim.iter().cloned().chain(names).collect(), ..error }
}

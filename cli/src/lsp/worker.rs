//! A thread that does one job after another, each of which can be cancelled.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};

use host::Limits;
use infer::Linter;

use super::Event;

/// The right of a job to go on.
#[derive(Clone, Default)]
pub(super) struct Ticket(Arc<AtomicBool>);

impl Ticket {
    pub(super) fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Cancels it, and puts a new one in its place.
    pub(super) fn renew(&mut self) -> Ticket {
        std::mem::take(self).cancel();
        self.clone()
    }
}

thread_local! {
    static PRESENT: RefCell<Ticket> = RefCell::default();
}

/// Whether this thread's job has been cancelled.
pub(super) fn is_cancelled() -> bool {
    PRESENT.with_borrow(Ticket::is_cancelled)
}

type Job = Box<dyn FnOnce(&mut Linter) -> Option<Event> + Send>;

pub(super) struct Worker(Sender<Job>);

impl Worker {
    pub(super) fn start(events: Sender<Event>, limits: Limits) -> Self {
        let (jobs, queue) = mpsc::channel::<Job>();
        std::thread::spawn(move || {
            let mut linter = Linter::new(limits).with_interrupt(is_cancelled);
            queue
                .into_iter()
                .filter_map(|job| job(&mut linter))
                .try_for_each(|event| events.send(event))
        });
        Worker(jobs)
    }

    /// `finish` is given nothing if the work was cancelled, or has panicked.
    pub(super) fn add<T>(
        &self,
        ticket: Ticket,
        work: impl FnOnce(&mut Linter) -> T + Send + 'static,
        finish: impl FnOnce(Option<T>) -> Option<Event> + Send + 'static,
    ) {
        let _ = self.0.send(Box::new(move |linter| {
            PRESENT.set(ticket);
            let result =
                (!is_cancelled()).then(|| catch_unwind(AssertUnwindSafe(|| work(linter))).ok());
            finish(result.flatten().filter(|_| !is_cancelled()))
        }));
    }
}

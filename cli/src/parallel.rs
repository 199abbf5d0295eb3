//! Work on several threads whose results and messages come out as if there were one.

use std::cell::RefCell;
use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Sender};

use crate::terminal;

/// The most bytes of messages that wait for one job's turn.
const MOST_WAITING: usize = 16 << 20;
/// As much as the main thread has. With the default, most files would be parsed on a new stack.
const STACK: usize = 8 << 20;

type Outlet = Box<dyn Fn(String)>;

thread_local! {
    /// Where the messages of this thread's job go.
    static MESSAGES: RefCell<Option<Outlet>> = const { RefCell::new(None) };
}

/// How many more threads may work at once.
static IDLE: AtomicUsize = AtomicUsize::new(0);

/// The right to run one more thread, until it is dropped.
pub(crate) struct Processor(());

impl Drop for Processor {
    fn drop(&mut self) {
        IDLE.fetch_add(1, Ordering::Relaxed);
    }
}

/// Lets a job use a processor that no other job does.
pub(crate) fn idle_processor() -> Option<Processor> {
    let taken = IDLE.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |idle| idle.checked_sub(1));
    taken.ok().map(|_| Processor(()))
}

pub(crate) fn is_processor_idle() -> bool {
    IDLE.load(Ordering::Relaxed) > 0
}

/// So many, or else all that there are.
pub(crate) fn processors(most: Option<NonZeroUsize>) -> usize {
    most.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}

/// Says how many threads are about to work on so many processors. Gives how many may.
pub(crate) fn occupy(wanted: usize, processors: usize) -> usize {
    IDLE.store(processors.saturating_sub(wanted), Ordering::Relaxed);
    processors.min(wanted)
}

enum Event<T> {
    Message(String),
    Done(T),
}

/// Prints a message of the running job once every earlier job has ended.
pub(crate) fn tell(message: String) {
    MESSAGES.with_borrow(|messages| match messages {
        Some(send) => send(message),
        None => terminal::tell(&message),
    });
}

/// Gives `consume` the result of each job in order, until it breaks.
pub(crate) fn run<Job: Send, T: Send + 'static>(
    jobs: Vec<Job>,
    threads: usize,
    work: impl Fn(Job) -> T + Sync,
    mut consume: impl FnMut(T) -> ControlFlow<()>,
) {
    let threads = occupy(jobs.len(), threads);
    if threads <= 1 {
        let _ = jobs.into_iter().map(work).try_for_each(consume);
        return;
    }
    let queue = Mutex::new(jobs.into_iter().enumerate());
    let next = || queue.lock().ok()?.next();
    let serve = |events: Sender<(usize, Event<T>)>| {
        let _own = Processor(());
        while let Some((index, job)) = next() {
            let messages = events.clone();
            let send = move |message| drop(messages.send((index, Event::Message(message))));
            MESSAGES.set(Some(Box::new(send)));
            let result = work(job);
            MESSAGES.set(None);
            if events.send((index, Event::Done(result))).is_err() {
                break;
            }
        }
    };
    std::thread::scope(|scope| {
        let (sender, events) = mpsc::channel();
        for sender in std::iter::repeat_n(sender, threads) {
            let builder = std::thread::Builder::new().stack_size(STACK);
            builder
                .spawn_scoped(scope, || serve(sender))
                .expect("the system has a thread to spare");
        }
        let (mut turn, mut waiting) = (0, HashMap::<usize, (String, Option<T>)>::new());
        for (index, event) in events {
            let (messages, result) = waiting.entry(index).or_default();
            match event {
                Event::Message(message) if messages.len() < MOST_WAITING => {
                    *messages += &message;
                    if messages.len() >= MOST_WAITING {
                        *messages += "some messages are left out; --jobs 1 shows them all\n";
                    }
                }
                Event::Message(_) => {}
                Event::Done(done) => *result = Some(done),
            }
            while let Some((messages, result)) = waiting.remove(&turn) {
                terminal::tell(&messages);
                match result.map(&mut consume) {
                    Some(ControlFlow::Break(())) => return,
                    Some(ControlFlow::Continue(())) => turn += 1,
                    None => break,
                }
            }
        }
    });
}

//! Showing one stream to many tallies, on one thread or several.
//!
//! The caller's thread generates blocks, and each tally has a queue of them. Every tally sees the
//! same blocks in the same order, so the results do not depend on the threads.
//!
//! A tally stays with the thread that last served it, in whose cache its tables are. A thread with
//! nothing else to do takes over the longest queue that no other is serving. The caller's thread
//! serves its own tallies before it generates more, while the block is in its cache too.
//!
//! A *bulky* tally stops now and then to sort a large sample. If the caller's thread did that, the
//! others would run out of blocks. So it generates further ahead instead, while it may.

use crate::error::Error;
use crate::kernel::parallel::thread_count;
use crate::source::{Block, Source};
use crate::stat_test::Feeder;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// The size of a block: 256 KiB, which stays in the second-level cache while all tallies read it.
pub(super) const BLOCK_BITS: u64 = 1 << 21;
/// The blocks by which the generator leads the slowest tally: as a rule, and at most.
const LEAD: usize = 16;
const LONGEST_LEAD: usize = 256;
/// How long a thread waits for work before it goes to sleep.
const VIGIL: Duration = Duration::from_micros(200);
/// The number of the caller's thread.
const CALLER: usize = 0;

/// Feeds the next `bits` bits of the stream, or all that is left, to the feeders that want them.
pub(super) fn pump(
    source: &mut Source<'_>,
    feeders: &mut [Feeder],
    bulky: &[bool],
    bits: u64,
    threads: usize,
) -> Result<(), Error> {
    let end = source.stream_position().saturating_add(bits);
    let mut generate = |block: &mut Block| {
        let missing = end.saturating_sub(source.stream_position());
        source.read_block(missing.min(BLOCK_BITS) as usize, block).map(|()| block.len() > 0)
    };
    let helpers = thread_count(threads).saturating_sub(1).min(feeders.len());
    if helpers == 0 || bits <= BLOCK_BITS {
        let mut block = Block::default();
        while generate(&mut block)? {
            for feeder in feeders.iter_mut().filter(|feeder| feeder.is_hungry()) {
                feeder.feed_block(&block);
            }
        }
        return Ok(());
    }
    let board = Board::new(feeders, bulky);
    thread::scope(|scope| {
        let _closing = Closing(&board);
        let board = &board;
        let helpers: Vec<_> = (1..=helpers)
            .filter_map(|number| {
                thread::Builder::new()
                    .spawn_scoped(scope, move || board.serve_to_the_end(number))
                    .ok()
            })
            .collect();
        let outcome = board.supply(generate);
        board.serve_to_the_end(CALLER);
        for helper in helpers {
            helper.join().unwrap_or_else(|payload| std::panic::resume_unwind(payload));
        }
        outcome
    })
}

struct Board<'f> {
    state: Mutex<State<'f>>,
    changes: AtomicUsize,
    changed: Condvar,
}

struct State<'f> {
    queues: Vec<Queue<'f>>,
    /// Whether the last block has been queued.
    complete: bool,
    /// Whether a thread has panicked, so that none may wait for it.
    abandoned: bool,
    /// Whether a thread is awake to wait for a change, and how many are asleep.
    is_watched: bool,
    sleeping: usize,
}

struct Queue<'f> {
    /// `None` while a thread is serving it.
    feeder: Option<&'f mut Feeder>,
    blocks: VecDeque<Arc<Block>>,
    hungry: bool,
    bulky: bool,
    /// The thread that served it last.
    server: Option<usize>,
}

impl Queue<'_> {
    fn is_ready(&self) -> bool {
        self.feeder.is_some() && !self.blocks.is_empty()
    }
}

/// What a thread does next.
enum Choice {
    /// Feeds one block from the queue with this index.
    Serve(usize),
    Wait,
    Leave,
}

impl State<'_> {
    /// The longest of the eligible queues that can be served now.
    fn longest(&self, is_eligible: impl Fn(&Queue<'_>) -> bool) -> Option<usize> {
        let queues = self.queues.iter().enumerate();
        let ready = queues.filter(|(_, queue)| queue.is_ready() && is_eligible(queue));
        ready.max_by_key(|(_, queue)| queue.blocks.len()).map(|(index, _)| index)
    }

    /// The thread's own longest queue, where a new or a bulky one is every thread's own, or any.
    fn choose_for(&self, server: usize) -> Choice {
        let is_own =
            |queue: &Queue<'_>| queue.bulky || queue.server.is_none_or(|last| last == server);
        self.longest(is_own).or_else(|| self.longest(|_| true)).map_or(Choice::Wait, Choice::Serve)
    }
}

/// Wakes all threads if its own panics.
struct Closing<'b, 'f>(&'b Board<'f>);

impl Drop for Closing<'_, '_> {
    fn drop(&mut self) {
        if thread::panicking() {
            let mut state = self.0.lock();
            state.abandoned = true;
            self.0.announce(&state);
        }
    }
}

impl<'f> Board<'f> {
    fn new(feeders: &'f mut [Feeder], bulky: &[bool]) -> Self {
        let queue = |(feeder, &bulky): (&'f mut Feeder, &bool)| Queue {
            hungry: feeder.is_hungry(),
            bulky,
            server: None,
            feeder: Some(feeder),
            blocks: VecDeque::new(),
        };
        let queues =
            feeders.iter_mut().zip(bulky).map(queue).filter(|queue| queue.hungry).collect();
        Self {
            state: Mutex::new(State {
                queues,
                complete: false,
                abandoned: false,
                is_watched: false,
                sleeping: 0,
            }),
            changes: AtomicUsize::new(0),
            changed: Condvar::new(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, State<'f>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Queues all blocks, and serves queues whenever the generator is far enough ahead.
    fn supply(
        &self,
        mut generate: impl FnMut(&mut Block) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let mut issued: VecDeque<Arc<Block>> = VecDeque::new();
        let outcome = loop {
            let is_free = |block: &Arc<Block>| Arc::strong_count(block) == 1;
            let leads_by =
                |blocks| issued.len() >= blocks && !is_free(&issued[issued.len() - blocks]);
            let choose = |state: &State<'_>| {
                let light = |queue: &Queue<'_>| !queue.bulky;
                let own = state.longest(|queue| light(queue) && queue.server == Some(CALLER));
                match own.or_else(|| state.longest(light).filter(|_| leads_by(LEAD))) {
                    Some(index) => Choice::Serve(index),
                    None if leads_by(LONGEST_LEAD) => state.choose_for(CALLER),
                    None => Choice::Leave,
                }
            };
            if !self.serve(CALLER, choose) {
                break Ok(());
            }
            let reused =
                if issued.front().is_some_and(is_free) { issued.pop_front() } else { None };
            let mut block = reused.unwrap_or_default();
            match generate(Arc::make_mut(&mut block)) {
                Ok(true) => {}
                end => break end.map(drop),
            }
            let mut state = self.lock();
            for queue in state.queues.iter_mut().filter(|queue| queue.hungry) {
                queue.blocks.push_back(Arc::clone(&block));
            }
            self.announce(&state);
            issued.push_back(block);
        };
        let mut state = self.lock();
        state.complete = true;
        self.announce(&state);
        outcome
    }

    /// Returns after the next change.
    ///
    /// Waking a thread can take longer than a block does. So the first to wait stays awake a while.
    fn wait<'s>(&'s self, mut state: MutexGuard<'s, State<'f>>) -> MutexGuard<'s, State<'f>> {
        let seen = self.changes.load(Relaxed);
        if !std::mem::replace(&mut state.is_watched, true) {
            drop(state);
            let start = Instant::now();
            while self.changes.load(Relaxed) == seen && start.elapsed() < VIGIL {
                thread::yield_now();
            }
            state = self.lock();
            state.is_watched = false;
        }
        state.sleeping += 1;
        let is_unchanged = |_: &mut State<'f>| self.changes.load(Relaxed) == seen;
        state =
            self.changed.wait_while(state, is_unchanged).unwrap_or_else(PoisonError::into_inner);
        state.sleeping -= 1;
        state
    }

    /// Tells the threads that wait of a change to the state, which must be locked.
    fn announce(&self, state: &State<'_>) {
        self.changes.fetch_add(1, Relaxed);
        if state.sleeping > 0 {
            self.changed.notify_all();
        }
    }

    fn serve_to_the_end(&self, server: usize) {
        let _closing = Closing(self);
        self.serve(server, |state| {
            let is_done =
                state.complete && state.queues.iter().all(|queue| queue.blocks.is_empty());
            if is_done { Choice::Leave } else { state.choose_for(server) }
        });
    }

    /// Does what is chosen until that is to leave. Returns false if the board was abandoned first.
    fn serve(&self, server: usize, choose: impl Fn(&State<'f>) -> Choice) -> bool {
        let mut state = self.lock();
        while !state.abandoned {
            let index = match choose(&state) {
                Choice::Serve(index) => index,
                Choice::Leave => return true,
                Choice::Wait => {
                    state = self.wait(state);
                    continue;
                }
            };
            let queue = &mut state.queues[index];
            let Some((feeder, block)) = queue.feeder.take().zip(queue.blocks.pop_front()) else {
                continue;
            };
            drop(state);
            feeder.feed_block(&block);
            drop(block);
            state = self.lock();
            let queue = &mut state.queues[index];
            (queue.hungry, queue.server) = (feeder.is_hungry(), Some(server));
            queue.feeder = Some(feeder);
            if !queue.hungry {
                queue.blocks.clear();
            }
            self.announce(&state);
        }
        false
    }
}

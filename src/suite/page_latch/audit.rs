//! The checks of a latch that leave nothing to chance: each kind of access is stopped halfway, and
//! each other kind tries to get in. The timed loops meet such overlaps seldom, and never try.

use std::cell::Cell;
use std::hint::black_box;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use super::factory::{LatchFactory, Latches};
use super::pages::{self, Ends};
use crate::latch::{PageMut, PageRef};
use crate::measure::Fault;

/// How long an access that ought to wait is given to show that it does not. On a busy machine that
/// can miss a fault, but never invents one.
const PATIENCE: Duration = Duration::from_millis(1);
/// A scan that writers can restart so many times in a row never keeps them out.
const MOST_RESTARTS: u32 = 500;

#[derive(Clone, Copy, PartialEq)]
enum Access {
    Read,
    Scan,
    Write,
    TryWrite,
}

use Access::*;

impl Access {
    fn writes(self) -> bool {
        matches!(self, Write | TryWrite)
    }

    fn name(self) -> &'static str {
        ["`read`", "`scan`", "`write`", "`try_write`"][self as usize]
    }
}

/// What an access that the latch let in found and did.
struct Outcome {
    /// The page's count of changes, as it found it.
    changes: u64,
    is_torn: bool,
    /// A read was lent plain memory that changed under it: a data race, even if it runs again.
    has_raced: bool,
}

pub(super) fn audit(factory: LatchFactory) -> Result<(), Fault> {
    let all = [Read, Scan, Write, TryWrite];
    let pairs = all.into_iter().flat_map(|holder| all.map(|intruder| (holder, intruder)));
    // The writers come first, so that a try that admits everybody is named for the worse fault.
    pairs.rev().filter(|it| it.0.writes() || it.1.writes()).try_for_each(|(holder, intruder)| {
        overlap(&*(factory.make)(pages::leaves(1)), holder, intruder).map_err(|fault| {
            format!("{fault}, when a {} came during a {}", intruder.name(), holder.name())
        })
    })
}

fn overlap(latch: &dyn Latches, holder: Access, intruder: Access) -> Result<(), &'static str> {
    let (first, second) = thread::scope(|scope| {
        let other = Cell::new(None);
        let is_first_run = Cell::new(true);
        let first = perform(latch, holder, &|| {
            if is_first_run.replace(false) {
                // The sender says that the thread has begun, and is dropped when it is done.
                let (sender, news) = mpsc::channel();
                other.set(Some(scope.spawn(move || {
                    _ = sender.send(());
                    perform(latch, intruder, &|| ())
                })));
                _ = news.recv();
                // A try that waits is reported as a stall.
                _ = news.recv_timeout(if intruder == TryWrite { Duration::MAX } else { PATIENCE });
            }
        });
        let joined = other.take().map(|it| it.join());
        (first, joined.and_then(|it| it.unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
    });
    if first.is_none() {
        return Err("refused an evictor a page that nobody held");
    }
    if holder.writes() && intruder == TryWrite && second.is_some() {
        return Err("let an evictor have a page that was being written");
    }
    let mut writes = 0;
    for (access, outcome) in [(holder, first), (intruder, second)] {
        match outcome {
            Some(Outcome { is_torn: true, .. }) if access.writes() => {
                return Err("let two writers in at once");
            }
            Some(Outcome { is_torn: true, .. }) => return Err("accepted a torn read"),
            Some(Outcome { has_raced: true, .. }) => {
                return Err("changed a page that a reader had as plain memory");
            }
            Some(_) => writes += u64::from(access.writes()),
            None => {}
        }
    }
    settles(latch, writes)
}

/// With nobody else at work, every kind of access must get in and find all writes.
fn settles(latch: &dyn Latches, writes: u64) -> Result<(), &'static str> {
    // The try comes first, as the others would wait for ever on a latch that was left held.
    for (access, due) in
        [(TryWrite, writes), (Write, writes + 1), (Read, writes + 2), (Scan, writes + 2)]
    {
        match perform(latch, access, &|| ()) {
            None => return Err("refused an evictor a page that nobody held"),
            Some(it) if it.is_torn => return Err("accepted a torn read"),
            Some(it) if it.changes != due && access.writes() => return Err("lost an update"),
            Some(it) if it.changes != due => return Err("gave a reader an outdated page"),
            Some(_) => {}
        }
    }
    Ok(())
}

/// Reads or changes the page's first word, calls `halfway`, and goes on to its last word.
fn perform(latch: &dyn Latches, access: Access, halfway: &dyn Fn()) -> Option<Outcome> {
    // `black_box` keeps the compiler from assuming that plain memory stays as it is.
    let end = |page: PageRef| black_box(page).get(page.words() - 1);
    let (has_raced, changed) = (Cell::new(false), Cell::new(None));
    let look = |page: PageRef| {
        let changes = page.get(0);
        halfway();
        let is_plain = matches!(page, PageRef::Plain(_));
        has_raced.set(has_raced.get() || is_plain && black_box(page).get(0) != changes);
        Ends { changes, tear: changes ^ !end(page) }
    };
    let change = |mut page: PageMut| {
        let changes = page.get(0);
        black_box(&mut page).set(0, changes + 1);
        halfway();
        changed.set(Some(Ends { changes, tear: changes ^ !end(page.as_ref()) }));
        page.set(page.as_ref().words() - 1, !(changes + 1));
        0
    };
    let seen = match access {
        Read | Scan => latch.look(access == Scan, &look),
        Write => Some(latch.write(&change)).and(changed.take())?,
        TryWrite => latch.try_write(0, &change).and(changed.take())?,
    };
    Some(Outcome { changes: seen.changes, is_torn: seen.tear != 0, has_raced: has_raced.get() })
}

/// Whether a writer that never pauses can keep a scan from ever ending. One thread can tell.
pub(super) fn can_starve_a_scan(factory: LatchFactory) -> bool {
    let (latch, runs) = ((factory.make)(pages::leaves(1)), Cell::new(0));
    perform(&*latch, Scan, &|| {
        if runs.replace(runs.get() + 1) < MOST_RESTARTS {
            perform(&*latch, TryWrite, &|| ());
        }
    });
    runs.get() > MOST_RESTARTS
}

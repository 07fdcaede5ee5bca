//! A contender of the pool: a set of other groups' contenders, named by their ids.

use std::sync::Arc;
use std::time::Instant;

use crossbeam_utils::CachePadded;

use super::instance::{Serve, Server};
use super::whole;
use crate::FrameCount;
use crate::counter::CounterHandle;
use crate::free_list::FreeListHandle;
use crate::policy::LruC;
use crate::policy::any::{AnyPolicy, Hands, blind_on, clock_on};
use crate::pool::{Access, Chores, Error, Frames, List, Parts, Pool};
use crate::results::GroupId;
use crate::suite::eviction_policy::PolicyFactory;
use crate::suite::loop_eviction::CounterFactory;
use crate::suite::random_eviction::GeneratorFactory;
use crate::suite::{
    Contender, Factory, Roster, eviction_policy, free_list, loop_eviction, page_latch, page_table,
    random_eviction,
};

/// What serves a contender's requests.
#[derive(Clone, Copy)]
pub(super) enum Design<'a> {
    /// The experiments' pool, with these parts.
    Parts(Set<'a>),
    Whole(whole::PoolFactory),
}

#[derive(Clone, Copy)]
pub(super) struct Set<'a> {
    pub table: &'a str,
    pub pages: Pages<'a>,
    /// Without a list, each miss evicts one page.
    pub list: Option<&'a str>,
    pub policy: Policy<&'a str>,
    pub chores: Chores,
    pub background: Option<Background>,
}

/// An id, a description and the parts.
pub(super) type Listed = (&'static str, &'static str, Set<'static>);

/// Where the pages lie, and what latches them.
#[derive(Clone, Copy)]
pub(super) enum Pages<'a> {
    /// Each page in an allocation that this latch owns.
    Boxed(&'a str),
    /// All pages in the library's frames: one allocation, and the hybrid latch.
    Optimistic,
    /// All pages in one allocation, behind std's `RwLock`.
    Locked,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Policy<Named, Generator = Named, Counter = Named> {
    /// A contender of the policies' group.
    Listed(Named),
    Random(Generator),
    Loop(Counter),
    Clock(Counter),
    LruC,
}

/// What a thread does in the background.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Background {
    Writer,
    Evictor,
}

impl<'a> Set<'a> {
    /// Every other set differs from this only in what its description names.
    pub(super) const BASELINE: Self = Self {
        table: "bucket-locks",
        pages: Pages::Boxed("std-rwlock"),
        list: None,
        policy: Policy::Clock("batched"),
        chores: Chores::NONE,
        background: None,
    };

    /// This set, with the contender in the place of its group's part.
    pub(super) fn with(self, group: GroupId, id: &'a str) -> Self {
        match group {
            free_list::GROUP => Self { list: Some(id), ..self },
            random_eviction::GROUP => Self { policy: Policy::Random(id), ..self },
            loop_eviction::GROUP => Self { policy: Policy::Clock(id), ..self },
            page_table::GROUP => Self { table: id, ..self },
            page_latch::GROUP => Self { pages: Pages::Boxed(id), ..self },
            eviction_policy::GROUP => Self { policy: Policy::Listed(id), ..self },
            _ => unreachable!("no experiment varies {group}"),
        }
    }

    /// Makes the parts of a pool that has these frames and will have this many handles.
    pub(super) fn parts(self, roster: &Roster) -> impl Fn(FrameCount, usize) -> Parts + use<> {
        let table: page_table::TableFactory = factory(roster, page_table::GROUP, self.table);
        let list: Option<free_list::ListFactory> =
            self.list.map(|id| factory(roster, free_list::GROUP, id));
        let latched = match self.pages {
            Pages::Boxed(id) => {
                factory::<page_latch::LatchFactory>(roster, page_latch::GROUP, id).in_pool
            }
            Pages::Optimistic => Frames::optimistic,
            Pages::Locked => Frames::locked,
        };
        let policy: Policy<PolicyFactory, GeneratorFactory, CounterFactory> = match self.policy {
            Policy::Random(id) => Policy::Random(factory(roster, random_eviction::GROUP, id)),
            Policy::Loop(id) => Policy::Loop(factory(roster, loop_eviction::GROUP, id)),
            Policy::Clock(id) => Policy::Clock(factory(roster, loop_eviction::GROUP, id)),
            Policy::Listed(id) => Policy::Listed(factory(roster, eviction_policy::GROUP, id)),
            Policy::LruC => Policy::LruC,
        };
        let (chores, has_evictor) = (self.chores, self.background == Some(Background::Evictor));
        move |frames, handles| Parts {
            table: (table.make)(frames),
            frames: latched,
            chores,
            list: list.map(|it| Box::new((it.make)(frames, handles)) as _),
            has_evictor,
            policy: match policy {
                Policy::Listed(it) => (it.make)(frames) as Box<dyn AnyPolicy>,
                Policy::Random(it) => blind_on(Box::new((it, frames)), frames),
                Policy::Loop(it) => blind_on(Box::new((it.make)(frames)), frames),
                Policy::Clock(it) => clock_on(Box::new((it.make)(frames)), frames),
                Policy::LruC => {
                    Box::new(CachePadded::new(<LruC as crate::policy::Policy>::new(frames)))
                }
            },
        }
    }
}

fn factory<M: Factory + Clone>(roster: &Roster, group: GroupId, id: &str) -> M {
    roster.find(group, id).and_then(Contender::factory).expect("a set names listed contenders")
}

impl Design<'_> {
    pub(super) fn serve(self, roster: &Roster) -> Serve {
        let (parts, background) = match self {
            Self::Parts(set) => (set.parts(roster), set.background),
            Self::Whole(factory) => return Arc::new(factory.0),
        };
        Arc::new(move |service| {
            let (frames, workers) = (service.blueprint.load.frames, service.blueprint.workers);
            let storage = service.backing.storage();
            service.run(|| {
                let pool = Pool::new(frames, parts(frames, workers + 1), storage)?;
                Ok((pool, background))
            })
        })
    }
}

impl Server for (Pool, Option<Background>) {
    fn connect(&self, seed: u64) -> impl Access {
        self.0.handle(seed)
    }

    fn flush(&self) -> Result<(), Error> {
        self.0.flush()
    }

    fn work(&self, end: Instant) -> Result<(), Error> {
        let keep_going = || Instant::now() < end;
        match self.1 {
            Some(Background::Evictor) => self.0.handle(0).evict_in_background(keep_going),
            Some(Background::Writer) => self.0.write_in_background(keep_going),
            None => Ok(()),
        }
    }
}

impl List for Box<dyn free_list::AnyList> {
    fn any_handle(&self) -> Box<dyn FreeListHandle + '_> {
        Box::new(free_list::Handle((**self).any_handle()))
    }
}

impl Hands for (GeneratorFactory, FrameCount) {
    fn hand(&self, seed: u64) -> Box<dyn CounterHandle + '_> {
        Box::new(random_eviction::Hand((self.0.make)(seed, self.1)))
    }
}

impl Hands for Box<dyn loop_eviction::AnyCounter> {
    fn hand(&self, _seed: u64) -> Box<dyn CounterHandle + '_> {
        Box::new(loop_eviction::Hand(self.any_handle()))
    }
}

//! A trace as the policies see it, and how one is built.

use std::sync::Arc;

use anyhow::ensure;

use super::memory::ensure_room;
use super::page_table::{BATCH, PageTable};
use super::policy::NEVER;
use super::spool::{CHUNK_WORDS, Scratch, Spool};
use super::{PageId, Request};
use crate::FrameCount;

pub(crate) struct Trace {
    pub(super) spool: Spool,
    pub requests: u64,
    pub writes: u64,
    /// The distinct pages.
    pub pages: u32,
}

/// The part of the user's trace that a run plays.
#[derive(Clone, Debug)]
pub(crate) struct TraceRequests {
    /// The file's name without its folder.
    pub name: String,
    /// Numbered from 0, in the order of their first requests.
    pub pages: Arc<[u32]>,
    /// What identifies the requests in the results.
    pub digest: String,
    /// How the trace may have been misread, and what was left out.
    pub warnings: Vec<String>,
}

impl Trace {
    /// Every position fits in 32 bits, below [`NEVER`].
    pub(crate) const MAX_REQUESTS: u64 = 4_000_000_000;
    pub(crate) const MAX_PAGES: u32 = FrameCount::MAX.get();

    pub(crate) fn collect(requests: impl Iterator<Item = Request>) -> anyhow::Result<Self> {
        let mut builder = Builder::new()?;
        for request in requests {
            let page = builder.pages.by_number(request.page().get().into())?;
            builder.push(page, request.is_write())?;
        }
        builder.finish()
    }

    /// The pages of up to `most` requests from the start.
    pub(crate) fn first_pages(&self, most: usize) -> anyhow::Result<Vec<u32>> {
        let count = self.requests.min(most as u64) as usize;
        ensure_room(2 * count * size_of::<u32>())?;
        let (mut pages, mut scratch) = (Vec::with_capacity(count), Scratch::default());
        for chunk in 0..count.div_ceil(CHUNK_WORDS) {
            let words = self.spool.read(chunk, &mut scratch)?.iter().take(count - pages.len());
            pages.extend(words.map(|&bits| Request::from_bits(bits).page().get()));
        }
        Ok(pages)
    }

    /// For each request, the position of the next one for the same page: what `opt` needs.
    /// Both the chunks and the words in them run from the last request to the first.
    pub(super) fn future(&self) -> anyhow::Result<Spool> {
        let (mut future, mut scratch, mut words) = (Spool::default(), Scratch::default(), vec![]);
        ensure_room(self.pages as usize * size_of::<u32>())?;
        let mut next_request = vec![NEVER; self.pages as usize];
        let mut position = self.requests as u32;
        for chunk in (0..self.spool.chunks()).rev() {
            words.extend(self.spool.read(chunk, &mut scratch)?.iter().rev().map(|&bits| {
                position -= 1;
                let page = Request::from_bits(bits).page();
                std::mem::replace(&mut next_request[page.index()], position)
            }));
            future.push(&mut words)?;
        }
        Ok(future)
    }
}

pub(super) struct Builder {
    pub pages: PageTable,
    /// Room for a batch of look-ups.
    marks: [u32; BATCH],
    chunk: Vec<u32>,
    spool: Spool,
    requests: u64,
    writes: u64,
}

impl Builder {
    pub fn new() -> anyhow::Result<Self> {
        let (pages, (chunk, spool)) = (PageTable::new()?, Default::default());
        Ok(Self { pages, marks: [0; BATCH], chunk, spool, requests: 0, writes: 0 })
    }

    #[inline]
    pub fn push(&mut self, page: PageId, is_write: bool) -> anyhow::Result<()> {
        self.chunk.push(Request::new(page, is_write).to_bits());
        if self.chunk.len() == CHUNK_WORDS { self.close_chunk() } else { Ok(()) }
    }

    /// Adds a read of each of these pages.
    pub fn push_reads(&mut self, mut numbers: &[u64]) -> anyhow::Result<()> {
        while !numbers.is_empty() {
            let batch;
            let room = BATCH.min(CHUNK_WORDS - self.chunk.len());
            (batch, numbers) = numbers.split_at(room.min(numbers.len()));
            let pages = self.pages.by_numbers(batch, &mut self.marks)?;
            self.chunk.extend(pages.map(|page| Request::new(page, false).to_bits()));
            if self.chunk.len() == CHUNK_WORDS {
                self.close_chunk()?;
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> anyhow::Result<Trace> {
        self.close_chunk()?;
        let Self { pages, spool, requests, writes, .. } = self;
        ensure!(requests > 0, "it holds no requests");
        Ok(Trace { spool, requests, writes, pages: pages.len() })
    }

    #[cold]
    fn close_chunk(&mut self) -> anyhow::Result<()> {
        let writes = self.chunk.iter().map(|&bits| u32::from(Request::from_bits(bits).is_write()));
        self.writes += u64::from(writes.sum::<u32>());
        self.requests += self.chunk.len() as u64;
        ensure!(
            self.requests <= Trace::MAX_REQUESTS,
            "the trace is over the limit of {} requests; replay a part of it",
            Trace::MAX_REQUESTS
        );
        ensure!(
            self.pages.len() <= Trace::MAX_PAGES,
            "the trace is over the limit of {} distinct pages; replay a part of it",
            Trace::MAX_PAGES
        );
        self.spool.push(&mut self.chunk)
    }
}

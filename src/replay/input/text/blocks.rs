//! The formats whose rows stand for runs of pages: ARC, SPC and MSR.

use std::ops::RangeInclusive;

use anyhow::{Context, ensure};
use hashbrown::HashMap;

use super::Layout;
use super::extent::{Extent, Parser};
use super::row::Row;
use super::sample::Sample;
use crate::replay::input::{Format, Options, PageSize};
use crate::replay::trace::Builder;

/// The most pages that one row may ask for.
const MAX_RUN: u64 = 1 << 20;

pub(super) struct Blocks {
    parser: Parser,
    /// In the unit of an [`Extent`].
    page_size: u64,
    /// Keyed by the disk's number followed by the host's name, in which case does not count.
    volumes: HashMap<Vec<u8>, u32>,
    key: Vec<u8>,
    empty_requests: u64,
}

impl Blocks {
    /// The reader, and the index of the first row that is a request.
    pub fn new(sample: &Sample, format: Format, options: &Options) -> (Self, usize) {
        let PageSize(bytes) = options.page_size.unwrap_or_default();
        let page_size = if format == Format::Arc { 1 } else { bytes.get() };
        let (volumes, key) = Default::default();
        let parser = Parser::new(sample, format);
        let start = if options.no_header { 0 } else { parser.start };
        let blocks = Self { parser, page_size, volumes, key, empty_requests: 0 };
        (blocks, start.max(options.header.into()))
    }

    fn volume(&mut self, extent: &Extent) -> u32 {
        if self.parser.format == Format::Arc {
            return 0;
        }
        self.key.clear();
        self.key.extend(extent.disk.to_le_bytes());
        self.key.extend(extent.host.iter().map(u8::to_ascii_lowercase));
        let next = self.volumes.len() as u32;
        *self.volumes.entry_ref(&self.key[..]).or_insert(next)
    }

    fn pages(&self, extent: &Extent) -> anyhow::Result<RangeInclusive<u64>> {
        let end = extent.start.checked_add(extent.length - 1);
        let first = extent.start / self.page_size;
        let last = end.context("the request ends beyond 2^64; mend the line")? / self.page_size;
        ensure!(
            last - first < MAX_RUN,
            "one request for {} pages is over the limit of {MAX_RUN}; mend the line, \
             or check that the --format is {}",
            last - first + 1,
            self.parser.format
        );
        Ok(first..=last)
    }
}

impl Layout for Blocks {
    fn push(&mut self, row: &Row, builder: &mut Builder) -> anyhow::Result<()> {
        let extent = self.parser.parse(row)?;
        if extent.length == 0 {
            self.empty_requests += 1;
            return Ok(());
        }
        let volume = self.volume(&extent);
        self.pages(&extent)?.try_for_each(|number| {
            let page = builder.pages.on_volume(volume, number);
            builder.push(page, extent.is_write)
        })
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = vec![match self.parser.format {
            Format::Arc => "read as ARC: each line is a first page and a count".to_owned(),
            format => {
                let name = format.to_string().to_uppercase();
                let (volumes, bytes) = (self.volumes.len(), self.page_size);
                format!(
                    "read as {name}, with pages of {bytes} bytes (--page-size); volumes: {volumes}"
                )
            }
        }];
        if self.empty_requests > 0 {
            notes.push(format!("lines of size 0, which touch no page: {}", self.empty_requests));
        }
        notes
    }
}

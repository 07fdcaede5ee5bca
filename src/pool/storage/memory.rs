//! Storage whose only cost is the copy.

use std::io;

use super::{Storage, beyond_the_end};
use crate::latch::PageMut;
use crate::pool::{Page, PageId};
use crate::sync::{RwLock, unpoisoned};

pub(crate) struct Memory(Box<[RwLock<Page>]>);

impl Memory {
    pub(crate) fn new(pages: u32) -> Self {
        Self((0..pages).map(|id| RwLock::new(Page::initial(PageId(id)))).collect())
    }

    fn page(&self, id: PageId) -> io::Result<&RwLock<Page>> {
        self.0.get(id.index()).ok_or_else(|| beyond_the_end(id, self.0.len()))
    }
}

impl Storage for Memory {
    fn read(&self, id: PageId, into: &mut PageMut) -> io::Result<()> {
        into.copy_from(&unpoisoned(self.page(id)?.read()).0);
        Ok(())
    }

    fn write(&self, pages: &[(PageId, Page)]) -> io::Result<()> {
        for (id, page) in pages {
            unpoisoned(self.page(*id)?.write()).0.copy_from_slice(&page.0);
        }
        Ok(())
    }

    fn scan(&self, visit: &mut dyn FnMut(PageId, &Page)) -> io::Result<()> {
        for (id, page) in (0..).zip(&self.0) {
            let page = unpoisoned(page.read());
            visit(PageId(id), &page);
        }
        Ok(())
    }
}

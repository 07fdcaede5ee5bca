//! Numbers a trace's pages from 0, in the order of their first request.

use hashbrown::HashMap;

use super::PageId;

/// Page numbers below this index an array, of which only the parts in use take memory. Databases
/// number their pages from 0, and indexing is several times as fast as hashing.
const INDEXED: usize = 1 << 22;

pub(super) struct PageTable {
    /// A page's id plus one, or 0 for a page not seen yet.
    indexed: Vec<u32>,
    numbered: HashMap<u64, PageId>,
    on_other_volumes: HashMap<(u32, u64), PageId>,
    named: HashMap<Vec<u8>, PageId>,
    len: u32,
}

impl Default for PageTable {
    fn default() -> Self {
        Self {
            indexed: vec![0; INDEXED],
            numbered: HashMap::new(),
            on_other_volumes: HashMap::new(),
            named: HashMap::new(),
            len: 0,
        }
    }
}

impl PageTable {
    pub fn len(&self) -> u32 {
        self.len
    }

    #[inline]
    pub fn by_number(&mut self, number: u64) -> PageId {
        if number >= INDEXED as u64 {
            return *self.numbered.entry(number).or_insert_with(|| next_id(&mut self.len));
        }
        // Written without a branch: whether a page is new cannot be predicted.
        let slot = &mut self.indexed[number as usize];
        let is_new = *slot == 0;
        self.len += u32::from(is_new);
        *slot = std::hint::select_unpredictable(is_new, self.len, *slot);
        PageId::new(*slot - 1)
    }

    #[inline]
    pub fn on_volume(&mut self, volume: u32, number: u64) -> PageId {
        if volume == 0 {
            return self.by_number(number);
        }
        *self.on_other_volumes.entry((volume, number)).or_insert_with(|| next_id(&mut self.len))
    }

    pub fn by_name(&mut self, name: &[u8]) -> PageId {
        *self.named.entry_ref(name).or_insert_with(|| next_id(&mut self.len))
    }
}

fn next_id(len: &mut u32) -> PageId {
    *len += 1;
    PageId::new(*len - 1)
}

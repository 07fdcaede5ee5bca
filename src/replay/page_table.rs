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
        id_in(&mut self.indexed[number as usize], &mut self.len)
    }

    /// As [`by_number`](Self::by_number) for each, with the count of pages kept in a register.
    #[inline]
    pub fn by_numbers(
        &mut self,
        numbers: impl Iterator<Item = u64>,
    ) -> impl Iterator<Item = PageId> {
        let Self { indexed, numbered, len: saved, .. } = self;
        let (indexed, mut len) = (&mut indexed[..INDEXED], *saved);
        numbers.map(move |number| {
            let page = if number < INDEXED as u64 {
                id_in(&mut indexed[number as usize], &mut len)
            } else {
                let page = *numbered.entry(number).or_insert(PageId::new(len));
                len += u32::from(page.get() == len);
                page
            };
            *saved = len;
            page
        })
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

/// Written without a branch: whether a page is new cannot be predicted.
#[inline(always)]
fn id_in(slot: &mut u32, len: &mut u32) -> PageId {
    let is_new = *slot == 0;
    *len += u32::from(is_new);
    *slot = std::hint::select_unpredictable(is_new, *len, *slot);
    PageId::new(*slot - 1)
}

fn next_id(len: &mut u32) -> PageId {
    *len += 1;
    PageId::new(*len - 1)
}

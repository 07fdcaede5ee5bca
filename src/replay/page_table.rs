//! Numbers a trace's pages from 0, in the order of their first request.

use hashbrown::HashMap;

use super::PageId;
use super::memory::ensure_room;
use super::names::Names;
use super::scattered::Scattered;

/// Page numbers below this index an array, of which only the parts in use take memory. Databases
/// number their pages from 0, and indexing is several times as fast as hashing.
const INDEXED: usize = 1 << 22;
/// The most numbers to look up at once: the lines that they touch stay in the second-level cache.
pub(super) const BATCH: usize = 1024;

/// The tables hold marks: a page's id plus one, so that 0 is a page not seen yet.
pub(super) struct PageTable {
    indexed: Vec<u32>,
    scattered: Scattered,
    on_other_volumes: HashMap<(u32, u64), u32>,
    named: Names,
    len: u32,
}

impl PageTable {
    pub fn new() -> anyhow::Result<Self> {
        ensure_room(INDEXED * size_of::<u32>())?;
        let (scattered, on_other_volumes, named) = Default::default();
        Ok(Self { indexed: vec![0; INDEXED], scattered, on_other_volumes, named, len: 0 })
    }

    pub fn len(&self) -> u32 {
        self.len
    }

    #[inline]
    pub fn by_number(&mut self, number: u64) -> anyhow::Result<PageId> {
        if number < INDEXED as u64 {
            return Ok(page(mark_in(&mut self.indexed[number as usize], &mut self.len)));
        }
        let mark = self.scattered.mark(number, self.len + 1)?;
        Ok(self.count(mark))
    }

    /// As [`by_number`](Self::by_number) for each of up to [`BATCH`] numbers, but faster.
    pub fn by_numbers<'a>(
        &mut self,
        numbers: &[u64],
        marks: &'a mut [u32; BATCH],
    ) -> anyhow::Result<impl Iterator<Item = PageId> + use<'a>> {
        let marks = &mut marks[..numbers.len()];
        if numbers.iter().fold(0, |bits, number| bits | number) < INDEXED as u64 {
            // The count stays in a register, and the remainder spares a test of the index.
            let (indexed, mut len) = (&mut self.indexed[..INDEXED], self.len);
            for (mark, &number) in marks.iter_mut().zip(numbers) {
                *mark = mark_in(&mut indexed[number as usize % INDEXED], &mut len);
            }
            self.len = len;
        } else {
            self.scattered.glance(numbers, marks);
            // Listed without a branch: which of them a glance misses cannot be predicted.
            let (mut missed, mut count) = ([0_u16; BATCH], 0);
            for (position, &mark) in marks.iter().enumerate() {
                missed[count % BATCH] = position as u16;
                count += usize::from(mark == 0);
            }
            for position in missed[..count].iter().copied().map(usize::from) {
                marks[position] = self.by_number(numbers[position])?.get() + 1;
            }
        }
        Ok(marks.iter().copied().map(page))
    }

    #[inline]
    pub fn on_volume(&mut self, volume: u32, number: u64) -> anyhow::Result<PageId> {
        if volume == 0 {
            return self.by_number(number);
        }
        let others = &mut self.on_other_volumes;
        if others.len() == others.capacity() {
            ensure_room(2 * others.allocation_size())?;
            others.reserve(1);
        }
        let mark = *others.entry((volume, number)).or_insert(self.len + 1);
        Ok(self.count(mark))
    }

    pub fn by_name(&mut self, name: &[u8]) -> anyhow::Result<PageId> {
        let mark = self.named.number(name, self.len + 1)?;
        Ok(self.count(mark))
    }

    /// Counts the page if it is new, and so has the highest mark.
    #[inline]
    fn count(&mut self, mark: u32) -> PageId {
        self.len = self.len.max(mark);
        page(mark)
    }
}

#[inline(always)]
fn page(mark: u32) -> PageId {
    PageId::new(mark - 1)
}

/// Written without a branch: whether a page is new cannot be predicted.
#[inline(always)]
fn mark_in(slot: &mut u32, len: &mut u32) -> u32 {
    let is_new = *slot == 0;
    *len += u32::from(is_new);
    *slot = std::hint::select_unpredictable(is_new, *len, *slot);
    *slot
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn batches_number_pages_as_a_plain_map_does() {
        let mut random = fastrand::Rng::with_seed(7);
        let (mut table, mut model) = (PageTable::new().unwrap(), HashMap::new());
        for round in 0..200 {
            let strides = [1, 1 << 12, 1 << 32, 0x9e37_79b9_7f4a_7c15, u64::MAX];
            let strides = &strides[..=round % strides.len()];
            let numbers: Vec<u64> = (0..random.usize(..=BATCH))
                .map(|_| random.u64(..9000).wrapping_mul(*random.choice(strides).unwrap()))
                .collect();
            let pages: Vec<_> = table.by_numbers(&numbers, &mut [0; BATCH]).unwrap().collect();
            assert_eq!(pages.len(), numbers.len());
            for (number, page) in numbers.into_iter().zip(pages) {
                let fresh = model.len() as u32;
                assert_eq!(page.get(), *model.entry(number).or_insert(fresh));
            }
            assert_eq!(table.len() as usize, model.len());
        }
    }
}

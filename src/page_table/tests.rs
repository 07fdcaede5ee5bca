//! What the tables offer beyond the contract, and their limits.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::LazyLock;

use super::contract_tests::*;
use super::test_tables::{Colliding, Named, Narrow};
use super::*;
use crate::FrameId;
use crate::sync::deadline_test::within_deadline;

fn refusal<T>(call: impl FnOnce() -> T) -> String {
    let panic = catch_unwind(AssertUnwindSafe(call)).err().expect("it should refuse");
    *panic.downcast().unwrap()
}

#[test]
fn strings_keep_the_contract_even_if_all_have_one_hash() {
    let pages: Vec<_> = (0..12).map(PageId::new).collect();
    agrees_with_a_map::<Named>(&pages);
    agrees_with_a_map::<Named<Colliding>>(&pages);
    finds_the_pages_that_stay::<Named>(&pages, 2000);
    finds_the_pages_that_stay::<Named<Colliding>>(&pages, 2000);
    lets_one_of_several_inserts_win::<Named>();
}

#[test]
fn both_tables_count_list_and_remove_only_from_the_given_frame() {
    let pool = frames(500);
    let (numbered, keyed) = (OpenAddressing::new(pool), KeyedTable::new(pool));
    assert!(numbered.is_empty() && keyed.is_empty());
    let page = |frame: FrameId| PageId::in_file(frame.get() % 2, frame.get());
    for frame in pool.ids() {
        numbered.insert(page(frame), frame).unwrap();
        keyed.insert(page(frame), frame).unwrap();
        for other in [frame.get() ^ 1, u32::MAX].map(FrameId::new) {
            assert!(!numbered.remove_if_in(page(frame), other));
            assert!(!keyed.remove_if_in(&page(frame), other));
        }
    }
    let in_first_file = |pair: &(PageId, FrameId)| pair.0 < PageId::in_file(1, 0);
    assert!(numbered.iter().filter(in_first_file).all(|it| numbered.remove_if_in(it.0, it.1)));
    assert!(keyed.iter().filter(in_first_file).all(|it| keyed.remove_if_in(&it.0, it.1)));

    let left: BTreeSet<_> = pool.ids().skip(1).step_by(2).map(|it| (page(it), it)).collect();
    assert_eq!(numbered.iter().collect::<BTreeSet<_>>(), left);
    assert_eq!(keyed.iter().collect::<BTreeSet<_>>(), left);
    assert!(!numbered.is_empty() && !keyed.is_empty());
    assert_eq!(format!("{numbered:?}"), "OpenAddressing { len: 250, .. }");
    assert_eq!(format!("{keyed:?}"), "KeyedTable { len: 250, frames: 500, .. }");
}

#[test]
fn a_keyed_table_refuses_a_taken_or_unknown_frame_and_stays_usable() {
    let table = KeyedTable::new(frames(2));
    table.insert("a", FrameId::new(0)).unwrap();
    assert!(refusal(|| table.insert("b", FrameId::new(0))).contains("remove that page first"));
    assert!(refusal(|| table.insert("b", FrameId::new(2))).contains("has no frame 2"));
    assert_eq!(table.insert("b", FrameId::new(1)), Ok(()));
    assert!(table.iter().eq([("a", FrameId::new(0)), ("b", FrameId::new(1))]));
}

#[test]
fn a_keyed_table_drops_a_refused_key_outside_its_locks() {
    /// Removes its twin from the table, which takes the lock of their bucket.
    #[derive(PartialEq, Eq, Hash)]
    struct Key;
    impl Drop for Key {
        fn drop(&mut self) {
            TABLE.remove(&*std::mem::ManuallyDrop::new(Key));
        }
    }
    static TABLE: LazyLock<KeyedTable<Key>> = LazyLock::new(|| KeyedTable::new(frames(2)));

    TABLE.insert(Key, FrameId::new(0)).unwrap();
    assert_eq!(within_deadline(|| TABLE.insert(Key, FrameId::new(1))), Err(FrameId::new(0)));
    assert!(TABLE.is_empty());
}

#[test]
fn packed_keeps_the_contract_up_to_its_last_page_and_in_a_crowd() {
    let table = Packed::new(frames(24));
    let crowd: Vec<_> = table.crowd().take(24).collect();
    agrees_with_a_map::<Narrow>(&[0, 1, 1 << 24, (1 << 40) - 1].map(PageId::new));
    agrees_with_a_map::<Narrow>(&crowd);
    finds_the_pages_that_stay::<Narrow>(&crowd, 1000);
    lets_one_of_several_inserts_win::<Narrow>();

    crowd.iter().zip(frames(24).ids()).for_each(|(&page, to)| table.insert(page, to).unwrap());
    assert!(table.spills() > 20);
    assert!(crowd.iter().all(|&page| table.remove(page).is_some()));
    assert_eq!(table.spills(), 0);
}

#[test]
fn packed_and_the_array_refuse_a_page_past_their_limits() {
    let (packed, array, frame) = (Packed::new(frames(2)), PageArray::new(10), FrameId::new(1));
    let [first, tenth, wide] = [0, 10, 1 << 40].map(PageId::new);
    assert_eq!((packed.insert(first, frame), array.insert(first, frame)), (Ok(()), Ok(())));
    assert!(refusal(|| packed.insert(wide, frame)).contains("up to 1099511627775"));
    assert!(refusal(|| array.insert(tenth, frame)).contains("of 10 pages has no page 10"));
    assert_eq!([packed.get(wide), packed.remove(wide)], [None; 2]);
    assert_eq!([array.get(tenth), array.remove(tenth), array.get(wide)], [None; 3]);
    assert_eq!([packed.get(first), array.get(first)], [Some(frame); 2]);
}

#[test]
fn a_wide_table_tells_keys_apart_by_every_field() {
    let table = WideTable::<5>::new(frames(32));
    let key = |frame: FrameId| [0, 1, 2, 3, 4].map(|bit| frame.get() >> bit & 1);
    frames(32).ids().for_each(|frame| table.insert(key(frame), frame).unwrap());
    assert_eq!(format!("{table:?}"), "WideTable { len: 32, .. }");
    for (held, frame) in table.iter() {
        assert_eq!((held, table.get(held)), (key(frame), Some(frame)));
        assert!(!table.remove_if_in(held, FrameId::new(frame.get() ^ 1)));
        assert!(table.remove_if_in(held, frame));
    }
    assert!(table.is_empty());
}

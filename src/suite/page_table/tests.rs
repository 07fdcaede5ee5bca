//! The crates' adapters, the workload and the docs.

use super::crates::{DashMap, Papaya, SccIndex};
use super::names::*;
use super::renumbered::{Dense, Narrow};
use super::wide_keys::{BufferTag, Keyed, Wide};
use crate::page_table::contract_tests::*;
use crate::page_table::{MutexHashMap, PageId};
use crate::results::{BenchmarkId, Constraint};
use crate::suite::script::{COLD, Script};
use crate::suite::{Contender, Suite};
use crate::verdict::made_up;

#[test]
fn the_crates_keep_the_contract() {
    keeps_the_contract::<DashMap>();
    keeps_the_contract::<SccIndex>();
    keeps_the_contract::<Papaya>();
}

#[test]
fn the_adapters_for_other_keys_keep_the_contract() {
    assert_eq!(size_of::<BufferTag>(), 20);
    let pages = [0, 1, 2, 3].map(|block| PageId::in_file(u32::MAX - block, block));
    agrees_with_a_map::<Keyed>(&pages);
    agrees_with_a_map::<Wide>(&pages);
    finds_the_pages_that_stay::<Wide>(&pages, 5000);
    lets_one_of_several_inserts_win::<Wide>();
    agrees_with_a_map::<Narrow>(&pages);
    agrees_with_a_map::<Dense>(&pages);
    lets_one_of_several_inserts_win::<Dense>();
}

#[test]
fn a_users_table_takes_no_part_in_wide_keys() {
    assert_eq!(Contender::page_table::<MutexHashMap>("mine", "").info.workloads, [LOOKUP, CHAINED]);
}

#[test]
fn a_table_for_some_page_numbers_wins_only_under_its_condition() {
    let (mut run, suite) = (made_up::empty(2), Suite::standard());
    let rows = [
        (LOOKUP, "floor", 9e8),
        (LOOKUP, "array", 8e8),
        (LOOKUP, "packed", 6e8),
        (LOOKUP, "open-addressing", 4e8),
        (WIDE_KEYS, "keyed", 2e8),
    ];
    for (workload, name, rate) in rows {
        let id = BenchmarkId { workload, ..made_up::id(GROUP, name, 2) };
        *run.add(id, rate) = suite.roster.find(GROUP, name).unwrap().info.clone();
    }
    let verdicts = run.decided().shown.verdicts;
    let found: Vec<_> =
        verdicts.iter().map(|it| (it.contest.workload, it.constraint, it.best.join(" "))).collect();
    let expected = [
        (LOOKUP, Constraint::ANY, "open-addressing"),
        (LOOKUP, NARROW_PAGES, "packed"),
        (LOOKUP, DENSE_PAGES, "array"),
        (WIDE_KEYS, Constraint::ANY, "keyed"),
    ];
    assert_eq!(
        found,
        expected.map(|(workload, constraint, best)| (workload, constraint, best.to_owned()))
    );
}

#[test]
fn the_card_names_the_packed_table_also_where_it_is_no_faster() {
    let (mut run, suite) = (made_up::empty(2), Suite::standard());
    let costs = [("floor", 0.), ("open-addressing", 7.), ("packed", 10.), ("mutex-hashmap", 90.)];
    let series = costs.map(|(name, ns)| {
        let id = made_up::id(GROUP, name, 1);
        *run.enter(&id) = suite.roster.find(GROUP, name).unwrap().info.clone();
        made_up::series(id, 20, |_| (1e9 / (1. + ns), [0.; 2]))
    });
    let folder = tempfile::tempdir().unwrap();
    crate::report::write(&run.analysed(series.into()).alone(), folder.path()).unwrap();
    let page = std::fs::read_to_string(folder.path().join("README.md")).unwrap();
    let offer = "`packed` at 10.0 ns fits too, but is no faster than `open-addressing`";
    assert!(page.contains(offer), "{page}");
}

#[test]
fn papayas_blocking_resizes_are_stated_to_block_all() {
    let suite = Suite::standard();
    let stated = suite.roster.find(GROUP, "papaya").unwrap().info.get(crate::suite::PREEMPTION);
    assert_eq!(stated, Some(crate::suite::Preemption::BlocksAll));
}

#[test]
fn the_requests_miss_as_often_as_asked_and_the_hits_are_skewed() {
    for cold_share in [0., 0.01, 0.5, 1.] {
        let requests = Script { hot: 1000, cold_share, seed: 1 }.requests();
        let share =
            |page| requests.iter().filter(|&&it| it == page).count() as f64 / requests.len() as f64;
        assert!((share(COLD) - cold_share).abs() <= 0.05 * cold_share, "{cold_share}");
        assert!((share(0) - 0.129 * (1. - cold_share)).abs() < 0.005, "{cold_share}");
        assert!(requests.iter().all(|&it| it < 1000 || it == COLD));
    }
}

#[test]
fn the_docs_list_every_table_and_latch() {
    let columns =
        [("keys", "Keys"), ("lookup_writes", "Lookup writes"), ("preemption", "Preemption")];
    crate::suite::tables::keep_listed("docs/hit-path.md", GROUP, &columns);
    crate::suite::tables::keep_listed("docs/hit-path.md", crate::suite::page_latch::GROUP, &[]);
}

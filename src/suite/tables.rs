//! Keeps the tables of contenders in the docs equal to the lists.

use std::fmt::Write;
use std::{env, fs};

use serde_json::Value;

use super::Suite;
use crate::results::{ContenderInfo, GroupId, Origin};

/// The group's list, with a column for each of these properties, each given by key and title.
pub(crate) fn keep_listed(page: &str, group: GroupId, properties: &[(&str, &str)]) {
    let mut text = String::new();
    let mut row = |cells: Vec<String>| {
        let cells: Vec<_> = cells.iter().map(|it| it.replace('|', "\\|")).collect();
        writeln!(text, "| {} |", cells.join(" | ")).unwrap();
    };
    let suite = Suite::standard();
    let infos: Vec<_> = suite
        .roster
        .in_group(group)
        .map(|it| &it.info)
        .filter(|it| it.origin != Origin::Cpp)
        .collect();
    let has_thesis = infos.iter().any(|it| !it.thesis.is_empty());
    let titles =
        properties.iter().map(|it| it.1).chain(["Source"]).chain(has_thesis.then_some("Thesis"));
    let titles: Vec<String> =
        ["Id", "What it is"].into_iter().chain(titles).map(Into::into).collect();
    row(titles.clone());
    row(vec!["---".into(); titles.len()]);
    for info @ ContenderInfo { id, description, source, thesis, .. } in infos {
        let word = |&(key, _): &(&str, &str)| match info.properties.get(key) {
            None => String::new(),
            Some(Value::Bool(holds)) => if *holds { "yes" } else { "no" }.to_owned(),
            Some(Value::String(text)) => text.clone(),
            Some(number) => number.to_string(),
        };
        let last = [source.clone()].into_iter().chain(has_thesis.then(|| thesis.join(", ")));
        row([format!("`{id}`"), description.clone()]
            .into_iter()
            .chain(properties.iter().map(word))
            .chain(last)
            .collect());
    }
    keep_current(page, group.0, &text);
}

#[test]
fn the_docs_list_every_contender_of_the_thesiss_groups() {
    let preemption = ("preemption", "Preemption");
    let of_lists = [
        ("order", "Order"),
        ("bounded", "Bounded"),
        preemption,
        ("pop_can_miss", "Pop can miss"),
        ("batches", "Batches"),
    ];
    keep_listed("docs/free-lists.md", super::free_list::GROUP, &of_lists);
    let of_generators = [("family", "Family"), ("year", "Year"), ("state_bytes", "State bytes")];
    keep_listed("docs/generators.md", super::random_eviction::GROUP, &of_generators);
    keep_listed("docs/counters.md", super::loop_eviction::GROUP, &[("sweep", "Sweep"), preemption]);
}

/// Fails unless the page holds this table under this name, or rewrites it under `UPDATE_DOCS`.
pub(crate) fn keep_current(page: &str, name: &str, table: &str) {
    let path = format!("{}/{page}", env!("CARGO_MANIFEST_DIR"));
    let text = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let marker = format!("<!-- table: {name} -->\n");
    let (before, rest) = text.split_once(&marker).expect("the page should have a table");
    let after = &rest[rest.find("<!-- /table -->").expect("the table should end")..];
    let current = [before, &marker, table, after].concat();
    if env::var_os("UPDATE_DOCS").is_some() {
        fs::write(&path, current).unwrap();
    } else {
        assert!(text == current, "{page} is out of date: UPDATE_DOCS=1 cargo test --lib docs");
    }
}

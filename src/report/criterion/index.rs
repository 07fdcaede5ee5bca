//! The index of criterion's pages. Criterion's own has a table column for each contender, and is
//! several screens wide.

use std::fs;
use std::path::Path;

use super::layout::{PAGE, workload_folder};
use crate::report::kit::{
    Block, Cell, Column, Document, File, Section, Table, Text, link, link_within, number,
    write_files,
};
use crate::results::{GroupInfo, WorkloadInfo};

const ABOUT: &str = "A summary page sets a workload's best-known contenders side by side. The lists \
    further down lead to every contender's own page. Each page is of the last run that measured it.";

/// Lists every page that the folder `home` holds, with `groups` first and in their order.
pub(crate) fn write_index(home: &Path, groups: &[&GroupInfo]) -> anyhow::Result<()> {
    let mut strangers = folders_in(home);
    strangers.retain(|it| it != "report");
    let mut overview = Table::new([
        Column::label("Component"),
        Column::label("Summary page"),
        Column::sentence("Workload"),
        Column::sentence("At one thread count"),
        Column::label("Own pages"),
    ]);
    let mut sections = Vec::new();
    for group in groups {
        let mut blocks = Vec::new();
        for workload in &group.workloads {
            let folder = workload_folder(group.id, workload.id);
            strangers.retain(|it| *it != folder);
            if let Some((row, list)) = entry(home, &folder, group, workload) {
                overview.push(row);
                blocks.extend(list);
            }
        }
        sections
            .extend((!blocks.is_empty()).then(|| Section::new(group.id.0, &group.heading, blocks)));
    }
    let others = Text::join(strangers.iter().flat_map(|it| topmost_pages(home, it, "")), ", ");
    if !others.is_empty() {
        sections.push(Section::new("others", "Other benchmarks", vec![Block::Paragraph(others)]));
    }
    let document = Document {
        title: "Criterion's reports".into(),
        subtitle: ABOUT.into(),
        opening: vec![Block::Table(overview.without_empty_columns())],
        sections,
    };
    write_files(home, &[File::new(PAGE, document.to_html()?)])
}

/// A workload's row of the overview, and its list of contenders. `None` if it has no page.
fn entry(
    home: &Path,
    folder: &str,
    group: &GroupInfo,
    workload: &WorkloadInfo,
) -> Option<([Cell; 5], [Block; 2])> {
    let name = format!("{}/{}", group.id, workload.id);
    // No contender's id is a number.
    let (counts, mut contenders): (Vec<String>, Vec<String>) =
        folders_in(&home.join(folder)).into_iter().partition(|it| it.parse::<usize>().is_ok());
    contenders.retain(|it| it != "report");
    let pages = |names: &[String]| -> Vec<Text> {
        let within = format!("{folder}/");
        names.iter().flat_map(|it| topmost_pages(home, &format!("{within}{it}"), &within)).collect()
    };
    let own_pages = pages(&contenders);
    if own_pages.is_empty() {
        return None;
    }
    let row = [
        group.title.clone().into(),
        page_link(home, folder, &name).unwrap_or_else(|| name.clone().into()),
        workload.title.clone().into(),
        Text::join(pages(&counts), ", "),
        link_within(number::counted(own_pages.len(), "page"), group.id.0),
    ];
    let list = [Block::Heading(name.into()), Block::Paragraph(Text::join(own_pages, ", "))];
    Some((row.map(Cell::text), list))
}

fn page_link(home: &Path, folder: &str, words: &str) -> Option<Text> {
    let page = format!("{folder}/{PAGE}");
    home.join(&page).is_file().then(|| link(words, &format!("../{page}")))
}

/// The page of `folder`, or else those below it. Each is named by its path after `within`.
fn topmost_pages(home: &Path, folder: &str, within: &str) -> Vec<Text> {
    match page_link(home, folder, &folder[within.len()..]) {
        Some(page) => vec![page],
        None => folders_in(&home.join(folder))
            .into_iter()
            .flat_map(|it| topmost_pages(home, &format!("{folder}/{it}"), within))
            .collect(),
    }
}

/// Numbers by their value, and then names.
fn folders_in(path: &Path) -> Vec<String> {
    let entries = fs::read_dir(path).into_iter().flatten().flatten();
    let folders = entries.filter(|it| it.file_type().is_ok_and(|it| it.is_dir()));
    let mut names: Vec<String> =
        folders.filter_map(|it| it.file_name().into_string().ok()).collect();
    names.sort_by_cached_key(|it| (it.parse::<usize>().unwrap_or(usize::MAX), it.clone()));
    names
}

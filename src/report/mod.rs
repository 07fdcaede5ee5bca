//! Results to verdicts, pages and tables. Runs nothing.

pub(crate) mod kit;
pub(crate) mod pool;
pub(crate) mod replay;
pub(crate) mod verdict;

use std::path::Path;

use crate::results::Results;

/// Writes `results.json` and every file drawn from it into `folder`.
pub(crate) fn write(results: &Results, folder: &Path) -> anyhow::Result<()> {
    let sections = pool::sections(results);
    let page = kit::Document { title: "framebench".into(), sections, ..Default::default() };
    let mut files = vec![kit::File::new("results.json", serde_json::to_vec(results)?)];
    files.extend(page.charts().into_iter().map(kit::Chart::file));
    files.extend(pool::files(results)?);
    files.push(kit::File::new("README.md", page.to_markdown()));
    files.push(kit::File::new("index.html", page.to_html()?));
    kit::write_files(folder, &files)
}

/// Reads the `results.json` in `folder`.
pub(crate) fn read(folder: &Path) -> anyhow::Result<Results> {
    Ok(serde_json::from_slice(&std::fs::read(folder.join("results.json"))?)?)
}

/// The warnings, failures and leaders of a run, for the terminal.
pub(crate) fn summary(results: &Results) -> String {
    format!("{:#?}\n{}", results.verdicts, kit::terminal::render(&pool::summary(results)))
}

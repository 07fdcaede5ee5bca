//! A replay's outcome as tables, CSV and a page of curves.

mod page;
mod tables;

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::kit::{self, File, terminal};
use crate::replay::input::Notes;
use crate::replay::{Outcome, PolicyName};

/// The page is not `index.html`, so that it can share a folder with a benchmark run's report.
const PAGE: &str = "replay.html";

pub(crate) fn summary(outcome: &Outcome) -> String {
    let title = kit::Block::Paragraph(tables::title(outcome));
    terminal::render(&[vec![title], tables::all(outcome)].concat())
}

/// Writes the page and its figures into `folder`, and returns the page's path.
pub(crate) fn write(outcome: &Outcome, notes: &Notes, folder: &Path) -> anyhow::Result<PathBuf> {
    let figures = File::new("replay.csv", csv(outcome, &outcome.policies)?);
    let page = File::new(PAGE, page::document(outcome, notes).to_html()?);
    kit::write_files(folder, &[figures, page])?;
    Ok(folder.join(PAGE))
}

#[derive(Serialize)]
struct Record {
    policy: String,
    frames: u32,
    requests: u64,
    misses: u64,
    distinct_pages: u32,
    hit_ratio: String,
    write_backs: u64,
    dirty_waits: u64,
    dirty_at_end: u64,
    seed: Option<u64>,
}

/// The rows of these policies.
pub(crate) fn csv(outcome: &Outcome, policies: &[PolicyName]) -> anyhow::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in outcome.rows.iter().filter(|row| policies.contains(&row.job.policy)) {
        writer.serialize(Record {
            policy: row.job.policy.to_string(),
            frames: row.job.frames.get(),
            requests: outcome.requests,
            misses: row.counts.misses,
            distinct_pages: outcome.pages,
            hit_ratio: format!("{:.6}", outcome.hit_ratio(&row.counts)),
            write_backs: row.counts.write_backs,
            dirty_waits: row.counts.dirty_waits,
            dirty_at_end: row.counts.dirty_at_end,
            seed: row.job.policy.is_seeded().then_some(row.job.seed),
        })?;
    }
    Ok(writer.into_inner()?)
}

//! The pool's part of the report.
//!
//! Each function is called for every run on the page, and returns nothing for a run without the pool.

mod charts;
mod field;
mod tables;
#[cfg(test)]
mod tests;
mod threshold;

use self::field::{Field, fields};
use super::kit::{Block, File, Section, Text, code, number, prose, text};
use crate::results::{Group, Results, Workload};

const HOW_TO_READ: &str = "A change is the median of one contender's throughput against the \
    reference's in the same round, with its 99% interval. A verdict needs the whole interval: beyond \
    5% for faster or slower, inside it for within 5%. Read stalls are the share of misses that had \
    to write a dirty page first. * marks more threads than cores.";

/// For `index.html` and `README.md`. The page adds the run's date, machine, warnings and failures,
/// and writes the charts' files.
pub(super) fn sections(run: &Results) -> Vec<Section> {
    let mut blocks = experiments(run);
    if blocks.is_empty() {
        return Vec::new();
    }
    blocks.insert(
        0,
        Block::Paragraph(prose(
            "A pool of real 4 KiB pages, with one part varied at a time. The baseline has a lock for \
             each hash bucket, CLOCK on the batched counter, no free list, and storage in memory. \
             The contenders take turns in short rounds, and every request checks its page.",
        )),
    );
    vec![Section::new("pool", "Inside a buffer pool", blocks)]
}

/// Further files for the report's folder.
pub(super) fn files(run: &Results) -> anyhow::Result<Vec<File>> {
    let fields = fields(run);
    if fields.is_empty() {
        return Ok(Vec::new());
    }
    Ok(vec![File::new("pool.csv", tables::csv(&fields)?)])
}

/// For the terminal, after the run's warnings and failures.
pub(super) fn summary(run: &Results) -> Vec<Block> {
    let is_finding = |block: &Block| !matches!(block, Block::Facts(_));
    experiments(run).into_iter().filter(is_finding).collect()
}

fn experiments(run: &Results) -> Vec<Block> {
    let all = fields(run);
    let with = |is_wanted: &dyn Fn(Workload) -> bool| -> Vec<&Field> {
        all.iter().filter(|field| is_wanted(field.workload)).collect()
    };
    let mut blocks = primitives(run, &with(&|workload| workload.miss_cost().is_some()));
    for (workload, heading) in [
        (Workload::Locking, "A global lock against bucket locks, and LRU against CLOCK"),
        (Workload::WritesModel, "LRU against LRU-C, on a modelled device"),
        (Workload::WritesFile, "LRU against LRU-C, on a real file"),
    ] {
        blocks.extend(across_threads(run, heading, &with(&|it| it == workload)));
    }
    blocks.extend(all.first().map(|_| Block::Note(HOW_TO_READ.into())));
    blocks
}

fn primitives(run: &Results, fields: &[&Field]) -> Vec<Block> {
    if fields.is_empty() {
        return Vec::new();
    }
    let mut blocks = vec![Block::Heading(
        "At which miss cost does the choice of primitives move throughput by more than 5%?".into(),
    )];
    let (findings, figures) = (threshold::table(fields), Block::Table(tables::figures(fields)));
    if findings.rows.is_empty() {
        blocks.extend([figures, set_up(run, fields)]);
        return blocks;
    }
    blocks.extend([Block::Table(findings), set_up(run, fields)]);
    let policies = fields.chunk_by(|a, b| a.experiment == b.experiment);
    blocks.extend(policies.filter_map(charts::change_by_miss_cost).map(Block::Chart));
    blocks.push(Block::Folded {
        summary: "Every figure, by miss cost".into(),
        blocks: vec![figures],
    });
    blocks
}

fn across_threads(run: &Results, heading: &str, fields: &[&Field]) -> Vec<Block> {
    if fields.is_empty() {
        return Vec::new();
    }
    let mut blocks = vec![Block::Heading(heading.into())];
    blocks.extend(beside_the_paper(fields).map(Block::Paragraph));
    blocks.extend([Block::Table(tables::figures(fields)), set_up(run, fields)]);
    blocks.extend(charts::throughput_by_threads(fields).map(Block::Chart));
    blocks
}

fn beside_the_paper(fields: &[&Field]) -> Option<Text> {
    let pairs = fields.iter().filter_map(|field| field.row("lru-c").zip(field.row("lru")));
    let ratios: Vec<_> = pairs.map(|(lru_c, lru)| lru_c.over(lru)).collect::<Option<_>>()?;
    let least = number::ratio(ratios.iter().map(|ratio| ratio.low).reduce(f64::min)?);
    let most = number::ratio(ratios.iter().map(|ratio| ratio.high).reduce(f64::max)?);
    Some(prose(format!(
        "By the intervals below, `lru-c` has between {least} and {most} the throughput of `lru`. Its \
         authors report 3× over stock MySQL with TPC-C on flash. This set-up differs: a synthetic \
         load, no transactions and no log, and an LRU whose writer also works in batches."
    )))
}

/// What the fields of one part of the page ran on, and who took part.
fn set_up(run: &Results, fields: &[&Field]) -> Block {
    let rows = || fields.iter().flat_map(|field| &field.rows);
    let mut facts: Vec<(Text, Text)> = Vec::new();
    for id in rows().map(|row| row.contender()) {
        if let Some(info) = run.contender(Group::Pool, id)
            && !facts.iter().any(|(name, _)| *name == code(id))
        {
            facts.push((code(id), info.description.as_str().into()));
        }
    }
    if let Some(figures) = rows().next().map(|row| row.figures) {
        let frames = number::counted(figures.frames as usize, "frame");
        facts.push(("Load".into(), text![&figures.requests, ", on ", frames]));
        facts.push(("Storage".into(), figures.storage.description.as_str().into()));
        facts.push(("Measured when idle".into(), tables::storage_times(fields).into()));
    }
    Block::Facts(facts)
}

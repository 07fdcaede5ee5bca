//! Where criterion puts its pages, from the top of its folder.

use crate::results::{BenchmarkId, GroupId, Workload};

/// The folder within a report that holds the copy of criterion's pages.
pub(crate) const PAGES: &str = "criterion";
/// The page within the top folder, and that of a workload, contender, thread count or benchmark.
pub(crate) const PAGE: &str = "report/index.html";

pub(crate) fn workload_folder(group: GroupId, workload: Workload) -> String {
    format!("{group}_{workload}")
}

pub(crate) fn benchmark_folder(id: &BenchmarkId) -> String {
    format!("{}/{}/{}", workload_folder(id.group, id.workload), id.contender, id.threads)
}

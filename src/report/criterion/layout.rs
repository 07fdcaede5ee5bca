//! Where criterion puts its pages, from the top of its folder.

use crate::results::{BenchmarkId, GroupId, Workload};

/// Within the folder of a workload, a contender, a thread count or a benchmark.
pub(crate) const PAGE: &str = "report/index.html";
/// The top folder has a page of the same name.
pub(crate) const INDEX: &str = PAGE;

pub(crate) fn workload_folder(group: GroupId, workload: Workload) -> String {
    format!("{group}_{workload}")
}

pub(crate) fn benchmark_folder(id: &BenchmarkId) -> String {
    format!("{}/{}/{}", workload_folder(id.group, id.workload), id.contender, id.threads)
}

//! Links to criterion's pages, which a folder may have been sent without.

use std::path::{Component, Path};

use crate::report::kit::{Text, link};

/// Holds the report's folder.
pub(super) struct Links<'a>(pub &'a Path);

impl Links<'_> {
    /// Empty unless `path` is a file within the folder.
    pub(super) fn to(&self, path: &str, words: &str) -> Text {
        let is_within = Path::new(path).components().all(|it| matches!(it, Component::Normal(_)));
        let exists = is_within && self.0.join(path).is_file();
        if exists { link(words, path) } else { Text::default() }
    }

    /// Criterion's summary page of a workload, from the page of one of its benchmarks.
    pub(super) fn criterion_comparison(&self, benchmark_page: &str) -> Text {
        let path = format!("{}/report/index.html", workload_folder(benchmark_page));
        self.to(&path, "Open criterion's summary of this workload.")
    }

    /// Criterion's summary page at one thread count.
    pub(super) fn criterion_summary(&self, benchmark_page: &str, threads: usize) -> Text {
        let path = format!("{}/{threads}/report/index.html", workload_folder(benchmark_page));
        self.to(&path, "Open criterion's summary at this thread count.")
    }
}

fn workload_folder(benchmark_page: &str) -> String {
    benchmark_page.split('/').take(2).collect::<Vec<_>>().join("/")
}

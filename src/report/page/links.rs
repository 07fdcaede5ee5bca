//! Links to criterion's pages, which a folder may have been sent without.

use std::path::{Component, Path};

use crate::report::criterion::{PAGE, PAGES, workload_folder};
use crate::report::kit::{Text, link};
use crate::results::{Contest, View};

/// Holds the report's folder.
pub(super) struct Links<'a>(pub &'a Path);

impl Links<'_> {
    /// Empty unless `path` is a file within the folder.
    pub(super) fn to(&self, path: &str, words: &str) -> Text {
        let is_within = Path::new(path).components().all(|it| matches!(it, Component::Normal(_)));
        let exists = is_within && self.0.join(path).is_file();
        if exists { link(words, path) } else { Text::default() }
    }

    /// Criterion's summary of a contest's workload, in its subfolder `within`. Empty if the run drew
    /// no page of the contest, since the summary would be another run's.
    pub(super) fn summary(&self, view: &View, contest: Contest, within: &str, words: &str) -> Text {
        let workload = workload_folder(contest.group, contest.workload);
        match view.rows(contest).iter().any(|row| row.criterion_page.is_some()) {
            true => self.to(&format!("{PAGES}/{workload}/{within}{PAGE}"), words),
            false => Text::default(),
        }
    }
}

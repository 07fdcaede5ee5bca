//! What `--dry-run` prints.

use std::time::Duration;

use super::plan::Plan;
use super::schedule::Work;
use crate::report::{self, kit::number};

impl Plan<'_> {
    /// How many benchmarks there are, and how long their samples take at least.
    pub(super) fn headline(&self) -> String {
        let Work { samples, time } = self.least_work();
        format!(
            "{}, with at least {} that take {}. Set-up{} and further rounds for close contests come on top.",
            number::counted(self.benchmarks().count(), "benchmark"),
            number::counted(samples, "sample"),
            rounded_down(time),
            if self.settings.around { ", --around" } else { "" },
        )
    }

    /// What `--dry-run` prints.
    pub(crate) fn outline(&self) -> String {
        let workloads = self.by_workload().into_iter().map(|benchmarks| {
            let id = &benchmarks[0].id;
            format!("  {}/{}: {}", id.group, id.workload, benchmarks.len())
        });
        let teams =
            self.teams().into_iter().map(|team| format!("  {}", report::affinity(team.affinity())));
        let warning = self.too_few_frames().map(|it| format!("warning: {it}"));
        let lines = [self.headline()]
            .into_iter()
            .chain(workloads)
            .chain(["Threads and their CPUs".into()])
            .chain(teams);
        lines.chain(warning).map(|line| line + "\n").collect()
    }
}

fn rounded_down(time: Duration) -> humantime::FormattedDuration {
    let whole = Duration::from_secs(time.as_secs());
    let millis = Duration::from_millis(time.subsec_millis().into());
    humantime::format_duration(if whole.is_zero() { millis } else { whole })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::{Options, Settings, Topology, server};
    use crate::suite::Suite;

    fn plan(suite: &Suite, topology: Topology) -> Plan<'_> {
        let options = Options::default();
        Plan::new(suite, Settings::new(options, &topology).unwrap(), topology).unwrap()
    }

    #[test]
    fn a_large_servers_outline_names_its_teams_and_warns_of_its_few_frames() {
        let outline = plan(&Suite::standard(), server(2, 96)).outline();
        for expected in [
            "96 threads on CPUs 0–95 (compact, 12 caches)",
            "(spread, 24 caches, 2 nodes)",
            "768 threads on CPUs 0–383 (24 caches, 2 nodes, oversubscribed)",
            "69 for each of 768 threads",
        ] {
            assert!(outline.contains(expected), "{expected}: {outline}");
        }
    }

    #[test]
    #[cfg_attr(feature = "cpp-originals", ignore = "the table is of the default build")]
    fn the_docs_give_the_plans_of_larger_machines() {
        let suite = Suite::standard();
        let row = |(sockets, cores)| {
            let plan = plan(&suite, server(sockets, cores));
            let threads: Vec<_> = plan.settings.threads.iter().map(usize::to_string).collect();
            let (count, time) = (plan.ids().len(), rounded_down(plan.least_work().time));
            format!("| {sockets} × {cores} | {} | {count} | {time} |\n", threads.join(", "))
        };
        let rows = [(1, 8), (1, 64), (2, 96)].map(row).concat();
        let table = format!(
            "| Sockets × cores | Thread counts | Benchmarks | Least time |\n|---|---|---|---|\n{rows}"
        );
        crate::suite::keep_current("docs/methodology.md", "plans", &table);
    }
}

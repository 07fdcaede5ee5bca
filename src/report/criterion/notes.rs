//! The sentences that open each of criterion's pages, so that it says what our page says.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::SystemTime;
use std::{fs, io};

use super::charts;
use super::layout::{PAGE, workload_folder};
use crate::report::kit::{escape, number};
use crate::report::{disqualified, wording};
use crate::results::{BenchmarkId, FLOOR, Measure, View};

/// The pages of one workload.
pub(crate) struct Notes<'a> {
    pub view: &'a View<'a>,
    /// Each benchmark, with what only its own page needs to say.
    pub benchmarks: Vec<(&'a BenchmarkId, Vec<String>)>,
    /// The contenders on the summary pages.
    pub summarised: &'a [&'a str],
    /// Older files are another run's, and have their notes.
    pub since: SystemTime,
}

impl Notes<'_> {
    /// Edits the pages in criterion's folder `home`.
    pub(crate) fn add_to(&self, home: &Path) -> io::Result<()> {
        let ids = || self.benchmarks.iter().map(|it| it.0);
        let Some(first) = ids().next() else { return Ok(()) };
        let workload = home.join(workload_folder(first.group, first.workload));
        let summarised = || ids().filter(|id| self.summarised.contains(&&*id.contender));
        let contenders: BTreeSet<&String> = ids().map(|id| &id.contender).collect();
        let selection = Vec::from_iter((self.summarised.len() < contenders.len()).then(|| {
            format!(
                "This page shows a fixed selection of {} among {} contenders, whatever their rank. \
                 The index leads to all of them.",
                self.summarised.len(),
                contenders.len()
            )
        }));

        self.edit(&workload, "", summarised().collect(), &selection)?;
        for threads in BTreeSet::from_iter(ids().map(|id| id.threads)) {
            let shown = summarised().filter(|id| id.threads == threads).collect();
            self.edit(&workload, &threads.to_string(), shown, &selection)?;
        }
        for name in contenders {
            self.edit(&workload, name, ids().filter(|id| id.contender == *name).collect(), &[])?;
        }
        for (id, remarks) in &self.benchmarks {
            let remarks = Vec::from_iter(self.our_figure(id).into_iter().chain(remarks.clone()));
            self.edit(&workload, &format!("{}/{}", id.contender, id.threads), vec![id], &remarks)?;
        }
        Ok(())
    }

    /// Edits the page in the folder `below` the workload's, which shows these benchmarks.
    fn edit(
        &self,
        workload: &Path,
        below: &str,
        shown: Vec<&BenchmarkId>,
        remarks: &[String],
    ) -> io::Result<()> {
        let page = workload.join(below).join(PAGE);
        let is_new =
            fs::metadata(&page).and_then(|it| it.modified()).is_ok_and(|it| it >= self.since);
        let Some(first) = shown.first().filter(|_| is_new) else { return Ok(()) };
        let sentences = [self.meaning(&shown), self.cautions(&shown), remarks.join(" ")];
        let paragraph = |it: &String| format!("<p>{}</p>\n", escape::html_prose(it));
        let paragraphs: String =
            sentences.iter().filter(|it| !it.is_empty()).map(paragraph).collect();
        let up = "../".repeat(2 + Path::new(below).components().count());
        let note = format!("</h2>\n{paragraphs}<p><a href=\"{up}{PAGE}\">All benchmarks</a></p>");

        let rewrite = |name: &str, edited: &dyn Fn(&str) -> String| {
            let path = page.with_file_name(name);
            fs::read_to_string(&path).map_or(Ok(()), |text| fs::write(path, edited(&text)))
        };
        rewrite("index.html", &|html| html.replacen("</h2>", &note, 1))?;
        rewrite("violin.svg", &|svg| {
            charts::violins(svg, &format!("{}/{}", first.group, first.workload))
        })?;
        rewrite("lines.svg", &charts::lines)?;
        rewrite("lines_throughput.svg", &charts::lines)
    }

    /// What the times on a page are.
    fn meaning(&self, shown: &[&BenchmarkId]) -> String {
        let workload = self.view.workload(shown[0].contest());
        let floor = match workload.measure {
            Measure::CostOfCall => {
                "Each time is that of one call and includes the time of `floor`, which is the same \
                 call with the primitive taken out, and so mostly the timer."
            }
            Measure::CostInLoop => {
                "Each time is that of one operation on every thread, and includes the time of \
                 `floor`, which is the same loop with the primitive taken out."
            }
            Measure::Rate => {
                "Each time is that of one operation on every thread: the number of threads divided \
                 by their total throughput."
            }
        };
        let mut sentences = vec![workload.about.clone(), floor.into()];
        if workload.measure == Measure::CostOfCall {
            let contests = BTreeSet::from_iter(shown.iter().map(|id| id.contest()));
            let floors = Vec::from_iter(contests.into_iter().filter_map(|it| {
                let findings = &self.view.findings;
                let mut rows = findings.measurements.iter().chain(&findings.unasked_floors);
                let ns = 1e9 / rows.find(|row| row.id == it.id(FLOOR))?.ops_per_sec;
                Some(format!(
                    "{} on {}",
                    number::nanoseconds(ns),
                    number::counted(it.threads, "thread")
                ))
            }));
            let floors = (!floors.is_empty()).then(|| wording::listed(&floors));
            sentences.extend(floors.map(|it| format!("In this run `floor` took {it}.")));
        }
        sentences.join(" ")
    }

    /// Why the fastest on a page may still be the wrong choice.
    fn cautions(&self, shown: &[&BenchmarkId]) -> String {
        let mark = |id: &&BenchmarkId| {
            Some(format!("`{}` is {}.", id.contender, disqualified::mark(self.view, id)?.1))
        };
        let marks = BTreeSet::from_iter(shown.iter().filter(|id| !id.is_floor()).filter_map(mark));
        let crowded = shown.iter().any(|id| self.view.is_oversubscribed(id.threads)).then(|| {
            let cpus = number::counted(self.view.machine.usable_cores, "CPU");
            format!("This machine has {cpus}, on which more threads must take turns.")
        });
        Vec::from_iter(marks.into_iter().chain(crowded)).join(" ")
    }

    fn our_figure(&self, id: &BenchmarkId) -> Option<String> {
        let cost = self.view.measurement(id).filter(|_| !id.is_floor())?.cost_ns()?;
        Some(format!(
            "framebench's own page gives the cost above `floor`: {}.",
            wording::cost(cost)
        ))
    }
}

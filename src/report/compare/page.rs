//! A comparison as a page, and as text.

use std::collections::BTreeMap;

use super::{Comparison, Gate, Side, objection};
use crate::report::kit::{
    Block, Cell, Column, Document, Row, Section, Table, Text, Tone, badge, code, faint, number,
    prose, strong, terminal, text,
};
use crate::report::wording;
use crate::results::{BenchmarkId, Measurement, Run};
use crate::verdict::{Effect, LEAST_CHANGE_NS, Ratio, median};

fn how_to_read() -> Block {
    Block::Note(prose(format!(
        "Each benchmark is judged by the figure that its run's page ranks it by. A ratio is a run's \
         throughput divided by A's, or A's cost divided by the run's, so above 1 the run is faster. The cores \
         were at the same distance in both. The net ratio corrects for drift in the machine's speed, which \
         `floor`, the loop without the primitive, and the other contenders show. Its range comes from two \
         95% intervals, and must be {} away from 1 to count as faster or slower. A cost must also change by \
         {LEAST_CHANGE_NS} ns, which code layout alone can cause. The counts and the check for regressions use net ratios.",
        wording::threshold()
    )))
}

impl Comparison<'_> {
    pub(crate) fn page(&self, gate: Option<&Gate>) -> Document {
        let mut opening = vec![self.legend()];
        opening.extend(gate.map(Gate::block));
        opening.extend(self.doubts());
        opening.extend(self.overview());
        let mut sections = self.differences();
        sections.push(Section::new("rates", "Every benchmark", self.rates()));
        let subtitle = "Each run is compared with A, the baseline.".into();
        Document { title: "Runs side by side".into(), subtitle, opening, sections }
    }

    /// What matters most comes last, where a terminal leaves it in view.
    pub(crate) fn text(&self, gate: Option<&Gate>) -> String {
        let mut blocks = self.rates();
        for section in self.differences() {
            blocks.push(Block::Heading(section.title.into()));
            blocks.extend(section.blocks);
        }
        blocks.push(self.legend());
        blocks.extend(self.overview());
        blocks.extend(self.doubts());
        blocks.extend(gate.map(Gate::block));
        terminal::render(&blocks)
    }

    fn legend(&self) -> Block {
        let described =
            |run: &&Run| text![wording::provenance(run), " (", wording::groups(run), ")"];
        let fact = |side: &Side| {
            let runs = Text::join(side.runs.iter().map(described), "; ");
            (strong(side.letter.to_string()), text![code(side.name), " · ", runs])
        };
        Block::Facts(self.sides.iter().map(fact).collect())
    }

    fn doubts(&self) -> Vec<Block> {
        let (mut strangers, mut other_work) = (Vec::new(), Vec::new());
        let (mut failures, mut warnings) = (Vec::new(), Vec::new());
        for side in &self.sides {
            let letter = format!("{}: ", side.letter);
            for run in &side.runs {
                let failed = run.failures.iter().map(|it| (code(it.id.to_string()), &it.reason));
                failures.extend(failed.map(|(id, reason)| text![&letter, id, ": ", reason]));
                warnings.extend(run.warnings.iter().map(|it| text![&letter, prose(it)]));
            }
        }
        for side in self.others() {
            let said = |it| objection(self, side, it);
            strangers.extend(self.incomparable(side).map(said));
            other_work.extend(self.other_work(side).into_iter().map(|it| text![said(it), "."]));
            let unlike = self.in_unlike_placements(side);
            warnings.extend((unlike > 0).then(|| {
                let count = number::counted(unlike, "benchmark");
                format!("{}: {count} ran with the cores at another distance than in A, and could not be compared.", side.letter).into()
            }));
        }
        let differing = self.differing_circumstances().rows.into_iter();
        let differing = Text::join(differing.map(|mut row| row.cells.remove(0).into_text()), ", ");
        if !differing.is_empty() {
            warnings.insert(0, text!["The runs differ in: ", differing, "."]);
        }
        let alerts = [
            wording::alert(Tone::Bad, "Nothing to compare", strangers),
            wording::alert(Tone::Bad, "Different settings", other_work),
            wording::alert(Tone::Bad, "Failed benchmarks", failures),
            wording::alert(Tone::Warning, "Warnings", warnings),
        ];
        alerts.into_iter().flatten().collect()
    }

    /// For each run and workload, how its ratios fall.
    fn overview(&self) -> Vec<Block> {
        let labels = ["Run", "Workload"].map(Column::label);
        let numbers = ["Median net ratio", "Faster", "Slower", "Tied"].map(Column::number);
        let extremes = ["Lowest ratio", "Highest ratio"].map(Column::label);
        let mut table = Table::new(labels.into_iter().chain(numbers).chain(extremes));
        for side in self.others() {
            let mut shared = self.shared(side);
            shared.sort_by_key(|it| side.runs[0].place_of(it.0.contest()));
            for rows in
                shared.chunk_by(|a, b| (a.0.group, a.0.workload) == (b.0.group, b.0.workload))
            {
                let faster = rows.iter().filter(|it| it.1.is_faster()).count();
                let slower = rows.iter().filter(|it| it.1.is_slower()).count();
                let counts = [faster, slower, rows.len() - faster - slower];
                let mut sorted = rows.to_vec();
                sorted.sort_by(|a, b| a.1.value.total_cmp(&b.1.value));
                let extremes = [sorted[0], sorted[sorted.len() - 1]].map(|(id, ratio)| {
                    let name = code(format!("{}/{}", id.contender, id.threads));
                    Cell::keyed(ratio.value, text![number::ratio(ratio.value), " ", name])
                });
                let head = [
                    Cell::text(format!("{} against A", side.letter)),
                    Cell::text(format!("{}/{}", rows[0].0.group, rows[0].0.workload)),
                    Cell::number(median(rows.iter().map(|it| it.1.value)), number::ratio),
                ];
                let counts = counts.map(|count| Cell::number(count as f64, number::short));
                table.push(head.into_iter().chain(counts).chain(extremes));
            }
        }
        match table.rows.is_empty() {
            true => Vec::new(),
            false => vec![Block::Table(table), how_to_read()],
        }
    }

    fn differences(&self) -> Vec<Section> {
        let section = |id, title, table: Table, otherwise: &str| {
            let is_empty = table.rows.is_empty();
            let block =
                if is_empty { Block::Paragraph(otherwise.into()) } else { Block::Table(table) };
            Section::new(id, title, vec![block])
        };
        let settings = "Differing settings, machines and builds";
        vec![
            section("verdicts", "Changed verdicts", self.changed_verdicts(), "None."),
            section("unshared", "Not in every run", self.unshared(), "Nothing."),
            section("settings", settings, self.differing_circumstances(), "None."),
        ]
    }

    /// A table a workload, of the benchmarks that at least two runs have.
    fn rates(&self) -> Vec<Block> {
        let mut by_workload: BTreeMap<_, Vec<&BenchmarkId>> = BTreeMap::new();
        for id in self.ids() {
            if self.sides.iter().filter(|side| side.outcomes.contains_key(id)).count() > 1 {
                let place = self.baseline().runs[0].place_of(id.contest());
                by_workload.entry((place, id.group, id.workload)).or_default().push(id);
            }
        }
        let mut blocks = Vec::new();
        for ((_, group, workload), mut ids) in by_workload {
            let mut columns = vec![Column::label("Contender"), Column::number("Threads")];
            columns.extend(self.sides.iter().map(|it| Column::number(it.letter.to_string())));
            for Side { letter, .. } in self.others() {
                columns.extend(
                    ["", ", net"].map(|it| Column::label(format!("Speed of {letter}{it}"))),
                );
            }
            let mut table = Table::new(columns);
            ids.sort_by_key(|id| !id.is_floor());
            table.rows.extend(ids.into_iter().map(|id| self.row(id)));
            blocks.push(Block::Heading(format!("{group}/{workload}").into()));
            blocks.push(Block::Table(table));
        }
        if blocks.is_empty() {
            blocks.push(Block::Paragraph("No benchmark is in more than one run.".into()));
        }
        blocks
    }

    fn row(&self, id: &BenchmarkId) -> Row {
        let threads = Cell::keyed(id.threads as f64, id.threads.to_string());
        let mut cells = vec![Cell::text(code(&id.contender)), threads];
        let changes: Vec<_> = self.others().iter().map(|side| self.change(side, id)).collect();
        // The rows are those of the placement that is compared, which a run's own page may not show.
        let base = changes.iter().flatten().map(|it| it.rows[0]).next();
        let compared = [base].into_iter().chain(changes.iter().map(|it| it.map(|it| it.rows[1])));
        cells.extend(self.sides.iter().zip(compared).map(|(side, compared)| {
            match side.outcomes.get(id) {
                Some(Ok(row)) => figure(compared.unwrap_or(row)),
                Some(Err(_)) => Cell::text(badge(Tone::Bad, "failed")),
                None => Cell::default(),
            }
        }));
        for change in changes {
            let raw = change.map(|it| {
                let other = Some(it.rows[0]).filter(|&it| Some(it) != base);
                let other =
                    other.map(|it| format!(" of {} in that placement", figure(it).into_text()));
                Cell::keyed(it.raw, text![number::ratio(it.raw), faint(other.unwrap_or_default())])
            });
            let net = change.filter(|_| !id.is_floor()).map(|it| {
                it.net.map_or_else(|| Cell::text(faint("different settings")), ratio_cell)
            });
            cells.extend([raw, net].map(Option::unwrap_or_default));
        }
        Row { cells, is_limit: id.is_floor() }
    }
}

fn figure(row: &Measurement) -> Cell {
    match row.cost_ns().filter(|_| !row.id.is_floor()) {
        Some(ns) => Cell::number(ns, wording::cost),
        None => Cell::number(row.ops_per_sec, |it| number::rate(it) + " ops/s"),
    }
}

fn ratio_cell(ratio: Ratio) -> Cell {
    let range = faint(format!(" ({}) ", wording::ratio_range(ratio.low, ratio.high)));
    let effect = wording::effect(Effect::of(ratio));
    Cell::keyed(ratio.value, text![number::ratio(ratio.value), range, effect])
}

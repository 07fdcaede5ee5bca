//! A workload's charts: lines against threads, or bars where there is only one thread count.

mod lead;
mod looks;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use crate::report::disqualified;
use crate::report::kit::{
    Axis, Bar, BarChart, BarGroup, Block, Chart, LineChart, Role, Series, Style, Text, number,
    prose,
};
use crate::report::{properties, wording};
use crate::results::{
    BenchmarkId, ColumnInfo, Contest, FAMILY, GroupId, Measurement, Origin, THESIS_WINNER, View,
};
use crate::verdict::worth::{Answer, Evidence, Worth};

/// A logarithmic axis has no 0, and the cheapest costs are within noise of it.
const LEAST_COST_NS: f64 = 0.1;

/// Draws the charts of one group.
pub(super) struct Charts<'a> {
    view: &'a View<'a>,
    looks: BTreeMap<String, usize>,
}

/// What the charts of one workload are drawn from.
struct Workload<'a> {
    view: &'a View<'a>,
    looks: &'a BTreeMap<String, usize>,
    headline: Contest,
    /// The rows by thread count, and then the fastest first.
    rows: Vec<&'a Measurement>,
    is_cost: bool,
    has_lines: bool,
}

impl<'a> Charts<'a> {
    pub(super) fn new(view: &'a View<'a>, group: GroupId) -> Self {
        Self { view, looks: looks::of(view.run, group) }
    }

    pub(super) fn look(&self, name: &str) -> usize {
        self.looks.get(name).copied().unwrap_or_default()
    }

    /// The lead chart of `headline`'s workload, its caption, which ends in `link`, and the chart of
    /// all contenders. `suffix` sets the charts' names apart.
    pub(super) fn of(&self, headline: Contest, suffix: &str, link: Text) -> Vec<Block> {
        let Self { view, looks } = self;
        let contests = view.contests_of(headline.group, headline.workload);
        let mut rows: Vec<_> = contests.iter().flat_map(|&it| view.rows(it)).copied().collect();
        let is_cost = rows.iter().any(|row| row.cost.is_some());
        rows.retain(|row| !(is_cost && row.id.is_floor()));
        if rows.is_empty() {
            return Vec::new();
        }
        let all: BTreeSet<&str> = rows.iter().map(|row| &*row.id.contender).collect();
        let few = &lead::chosen(view, headline) & &all;
        let has_lines = lead::has_lines(view, headline);
        let workload = Workload { view, looks, headline, rows, is_cost, has_lines };

        let name = format!("{}-{}{suffix}", headline.group, headline.workload);
        let caption = prose(workload.caption(&few, all.len()));
        let mut blocks = vec![
            Block::Chart(workload.draw(&name, &few, few == all)),
            Block::Note(Text::join([caption, link], " ")),
        ];
        blocks.extend((few != all).then(|| Block::Folded {
            summary: format!("All {} contenders in one chart", all.len()).into(),
            blocks: vec![Block::Chart(workload.draw(&format!("{name}-all"), &all, true))],
        }));
        blocks
    }
}

impl Workload<'_> {
    fn draw(&self, name: &str, drawn: &BTreeSet<&str>, is_everyone: bool) -> Chart {
        match self.has_lines {
            true => self.lines(name, drawn),
            false => self.bars(drawn, is_everyone).draw(name),
        }
    }

    /// `ns per miss`, or `operations/s`.
    fn unit(&self) -> String {
        let choice = self.view.group(self.headline.group).choice();
        let choice = choice.filter(|it| it.workload == self.headline.workload);
        match self.is_cost {
            true => format!("ns {}", choice.map_or("per operation".into(), wording::per)),
            false => "operations/s".into(),
        }
    }

    fn title(&self, shows: &str, circumstances: Option<String>) -> String {
        let Contest { group, workload, .. } = self.headline;
        let circumstances = circumstances.map(|it| format!(", {it}")).unwrap_or_default();
        format!("{}: {shows} ({workload}{circumstances})", self.view.group(group).title)
    }

    fn caption(&self, drawn: &BTreeSet<&str>, all: usize) -> String {
        let (view, ids) = (self.view, || drawn.iter().map(|it| self.headline.id(it)));
        let mut caption = view.workload(self.headline).about.clone();
        if drawn.len() < all {
            caption += &format!(
                " The chart shows {} of the {all} contenders, including the fastest and the best \
                 entry of each published crate at {}.",
                drawn.len(),
                wording::threads(view, self.headline.threads)
            );
        }
        if ids().any(|id| self.role(&id) == Role::Leader) {
            caption += match self.recommended() {
                Some(_) => " The recommendation is bold.",
                None => " The best contenders are bold.",
            };
        }
        caption.extend(ids().any(|id| disqualified::is(view, &id)).then_some(disqualified::LEGEND));
        if self.has_lines {
            caption += " On the page, point at a name or tap it to highlight its line.";
            if self.rows.iter().filter_map(|row| row.cost_ns()).any(|it| it < LEAST_COST_NS) {
                caption +=
                    &format!(" Costs below {LEAST_COST_NS} ns are drawn at {LEAST_COST_NS} ns.");
            }
        } else {
            let beside =
                self.beside_bars().map(|it| format!(" and its {}", it.title.to_lowercase()));
            caption += &format!(
                " Each bar gives the contender's rank{}. A whisker is a 95% interval, and an arrow \
                 marks a value beyond the scale.",
                beside.unwrap_or_default()
            );
            let has_family =
                ids().any(|id| view.contender(&id).is_some_and(|it| it.get(FAMILY).is_some()));
            caption.extend(has_family.then_some(" The members of a family share a colour."));
        }
        if self.is_cost {
            caption += " Costs are measured above `floor`, the same loop with a primitive that does nothing.";
        } else if ids().any(|id| id.is_floor()) {
            caption += " `floor` is the same loop without the primitive's cost, and is not ranked.";
        }
        caption
    }

    /// `None` also if the recommendation takes no part in this workload.
    fn recommended(&self) -> Option<&str> {
        let name = &*self.view.recommendation(self.headline.group)?.contender;
        self.rows.iter().any(|row| row.id.contender == name).then_some(name)
    }

    /// The card says to keep the baseline where the choice does not matter, and a chart that is seen
    /// alone must not say otherwise.
    fn recommendation_note(&self) -> &'static str {
        let worth =
            self.view.recommendation(self.headline.group).map(|it| Worth::of(self.view, it));
        match worth.filter(|it| it.evidence != Evidence::IsBaseline).map(|it| it.answer) {
            Some(Answer::DoesNotMatter) => "recommended if it matters",
            _ => "recommended",
        }
    }

    fn role(&self, id: &BenchmarkId) -> Role {
        let is_best = || self.view.is_best(id) && !disqualified::is(self.view, id);
        match self.recommended().map_or_else(is_best, |it| it == id.contender) {
            _ if id.is_floor() => Role::Limit,
            true => Role::Leader,
            false => Role::Plain,
        }
    }

    /// The note says what the contender is to the reader, and why it cannot be recommended.
    fn style(&self, id: &BenchmarkId) -> Style {
        let (view, name) = (self.view, &*id.contender);
        let (info, mark) = (view.contender(id), disqualified::mark(view, id).map(|it| it.1));
        let is_baseline = view.group(id.group).choice().is_some_and(|it| it.baseline == name);
        // Many ids begin with their crate's name, and need not repeat it.
        let stem = |it: &str| it.split('-').next().unwrap_or(it).replace('_', "-");
        let unnamed_crate =
            info.and_then(|it| it.published_crate()).filter(|it| !name.starts_with(&stem(it)));
        let notes = [
            wording::gloss(view, name).map(String::as_str),
            unnamed_crate,
            (self.recommended() == Some(name)).then(|| self.recommendation_note()),
            is_baseline.then_some("baseline"),
            info.and_then(|it| it.get(THESIS_WINNER)).map(|_| "thesis winner"),
            info.filter(|it| it.origin == Origin::User).map(|_| "yours"),
            mark.as_deref(),
        ];
        Style {
            look: self.looks.get(name).copied().unwrap_or_default(),
            note: notes.into_iter().flatten().collect::<Vec<_>>().join(", "),
            ruled_out: mark.is_some(),
        }
    }

    fn lines(&self, name: &str, drawn: &BTreeSet<&str>) -> Chart {
        let view = self.view;
        // A row from another placement than its rivals' would be a kink that means nothing.
        let is_at_home = |row: &Measurement| {
            row.placement.is_none() || row.placement == view.placement_of(row.id.contest())
        };
        let value =
            |row: &Measurement| row.cost_ns().map_or(row.ops_per_sec, |it| it.max(LEAST_COST_NS));
        let line = |&name: &&str| {
            let id = self.headline.id(name);
            let rows = self.rows.iter().filter(|row| row.id.contender == name && is_at_home(row));
            let points = rows.map(|row| (row.id.threads as f64, value(row))).collect();
            (Series { name: name.into(), role: self.role(&id), points }, self.style(&id))
        };
        let (series, styles): (Vec<_>, Vec<_>) = drawn.iter().map(line).unzip();

        let counts: BTreeSet<usize> = self.rows.iter().map(|row| row.id.threads).collect();
        let last_fitting = match view.machine.usable_cores {
            0 => counts.iter().copied().rfind(|&it| !view.is_oversubscribed(it)).unwrap_or(1),
            cores => cores,
        };
        let is_crowded = counts.last().is_some_and(|&most| view.is_oversubscribed(most));
        let placement = counts
            .iter()
            .find_map(|&threads| view.placement_of(Contest { threads, ..self.headline }));
        let unit = self.unit();
        let (shows, y, format): (_, _, fn(f64) -> String) = match self.is_cost {
            true => ("cost", format!("{unit} (log scale, lower is better)"), number::short),
            false => {
                ("throughput", format!("total {unit} (log scale, higher is better)"), number::tick)
            }
        };
        let cores = placement.map(|it| format!("cores {it}"));
        let chart = LineChart {
            title: self.title(&format!("{shows} by thread count"), cores),
            x: Axis::log("threads", number::short).with_ticks_at_values(),
            y: Axis::log(&y, format),
            series,
            shade_beyond: is_crowded.then(|| (last_fitting as f64, "oversubscribed".into())),
        };
        chart.draw_styled(name, &styles)
    }

    fn beside_bars(&self) -> Option<&ColumnInfo> {
        let key = self.view.workload(self.headline).beside_bars.as_ref()?;
        self.view.group(self.headline.group).columns.iter().find(|it| it.key == *key)
    }

    fn bar(&self, row: &Measurement, rank: Option<u32>) -> Bar {
        let Style { look, note, ruled_out } = self.style(&row.id);
        let info = self.view.contender(&row.id).filter(|_| rank.is_some());
        let property = info.zip(self.beside_bars()).map(|(info, it)| {
            properties::cell(it, info.properties.get(&it.key)).into_text().to_string()
        });
        let notes = [rank.map(|it| format!("#{it}")), property, Some(note)];
        let notes: Vec<_> = notes.into_iter().flatten().filter(|it| !it.is_empty()).collect();
        Bar {
            name: row.id.contender.clone(),
            role: self.role(&row.id),
            value: row.cost_ns().unwrap_or(row.ops_per_sec),
            interval: Some(row.cost.map_or((row.low, row.high), |it| (it.ns_low, it.ns_high))),
            note: notes.join(" · "),
            ruled_out,
            look: Some(look),
        }
    }

    /// Families stand in the order of their fastest members.
    fn bars(&self, drawn: &BTreeSet<&str>, by_family: bool) -> BarChart {
        let (floors, ranked): (Vec<&Measurement>, Vec<_>) =
            self.rows.iter().partition(|row| row.id.is_floor());
        let mut groups: Vec<BarGroup> = Vec::new();
        for (row, rank) in
            ranked.into_iter().zip(1..).filter(|it| drawn.contains(&*it.0.id.contender))
        {
            let family = self.view.contender(&row.id).and_then(|info| info.get(FAMILY));
            let (family, bar) =
                (family.filter(|_| by_family).unwrap_or_default(), self.bar(row, Some(rank)));
            match groups.iter_mut().find(|group| group.name == family) {
                Some(group) => group.bars.push(bar),
                None => groups.push(BarGroup { name: family, bars: vec![bar] }),
            }
        }
        let has_several = groups.len() > 1;
        if let Some(unnamed) = groups.iter_mut().find(|it| has_several && it.name.is_empty()) {
            unnamed.name = "Others".into();
        }
        let floors = floors
            .into_iter()
            .map(|row| BarGroup { name: String::new(), bars: vec![self.bar(row, None)] });
        let better = if self.is_cost { "lower" } else { "higher" };
        let shows = format!("{}, {better} is better", self.unit());
        BarChart {
            title: self.title(&shows, Some(wording::contest(self.view, self.headline))),
            format: if self.is_cost { wording::cost } else { number::rate },
            groups: floors.chain(groups).collect(),
        }
    }
}

//! A group whose contenders trade their own time against misses: how the choice depends on the load
//! and on the cost of a miss.

use super::kit::{
    Axis, Block, Cell, Column, LineChart, Role, Series, Style, Table, Text, code, number, prose,
    text,
};
use super::{properties, wording};
use crate::results::{Contest, GroupId, LOAD_PAGES, Recommendation, View};
use crate::verdict::LAYOUT;
use crate::verdict::worst_case::{Candidate, Loads, MISS_COSTS, WorstCase};

/// What a card adds: which load its costs are from, where the recommendation loses, and when RANDOM
/// or LOOP is right. Empty for any other kind of group.
pub(super) fn card_sentences(view: &View, recommendation: &Recommendation) -> Vec<Text> {
    let Some(loads) = Loads::of(view, recommendation.group) else { return Vec::new() };
    let (load, miss) =
        (view.contest_of(recommendation).workload, number::nanoseconds(loads.miss_ns));
    let basis = format!("These costs are for the load `{load}`, and include {miss} per miss.");
    let own = loads.candidates.iter().find(|it| it.name == recommendation.contender);
    let choice = own.map(|own| where_it_loses(view, &loads, own));
    [Some(basis), choice, loads.when_blind_is_right()].into_iter().flatten().map(prose).collect()
}

/// Ends a caution that rests on one load, where the recommendation rests on several.
pub(super) fn on_one_load(view: &View, contest: Contest) -> Text {
    let loads = Loads::of(view, contest.group).filter(|it| it.contests.len() > 1);
    loads.map(|_| text![" on the load ", code(contest.workload.0)]).unwrap_or_default()
}

fn where_it_loses(view: &View, loads: &Loads, own: &Candidate) -> String {
    let WorstCase { load, cheapest, ratio } = loads.worst_case(own, loads.miss_ns);
    let (name, count) = (own.name, loads.contests.len());
    match count {
        1 if view.settings.trace.is_some() => "The recommendation is for your trace alone.".into(),
        1 => "Only one synthetic load was run, and another may reverse this result.".into(),
        _ if ratio <= LAYOUT => {
            format!("No policy is significantly cheaper than `{name}` on any of the {count} loads.")
        }
        _ => format!(
            "`{name}` has the best worst case over {count} loads. It loses most on the load `{}`, \
             where it costs {} as much as `{cheapest}`.",
            load.workload,
            number::ratio(ratio)
        ),
    }
}

/// Empty for any other kind of group. `look` gives a contender's colour in the group's other charts.
pub(super) fn blocks(view: &View, group: GroupId, look: impl Fn(&str) -> usize) -> Vec<Block> {
    let Some(loads) = Loads::of(view, group) else { return Vec::new() };
    let recommendation = view.recommendation(group);
    let sentences = recommendation.map(|it| card_sentences(view, it)).unwrap_or_default();
    let team = wording::contest(view, loads.contests[0]);
    let mut blocks = vec![Block::Heading("Time and misses together".into())];
    blocks.extend(
        recommendation.map(|_| Block::Paragraph(Text::join(sentences.into_iter().skip(1), " "))),
    );
    blocks.push(Block::Table(table(view, &loads)));
    blocks.push(Block::Note(prose(format!(
        "Each cost is the time per request at {team}, with {} per miss. The worst case is the largest \
         ratio of a policy's cost to that of the cheapest policy on the same load. The smallest worst \
         case is recommended, so that no single load decides. A policy's own time includes the \
         bookkeeping of its misses.{}",
        number::nanoseconds(loads.miss_ns),
        sizes(view, &loads)
    ))));

    let chart = |name: &str, title: String, y: Axis, value: &dyn Fn(&Candidate, f64) -> f64| {
        let is_recommended = |name: &str| recommendation.is_some_and(|it| it.contender == name);
        let line = |it: &Candidate| Series {
            name: it.name.into(),
            role: if is_recommended(it.name) { Role::Leader } else { Role::Plain },
            points: MISS_COSTS.map(|ns| (ns, value(it, ns))).into(),
        };
        let series = loads.all().map(line).collect();
        let style = |(at, it): (usize, &Candidate)| Style {
            look: look(it.name),
            ruled_out: at >= loads.candidates.len(),
            ..Style::default()
        };
        let styles: Vec<_> = loads.all().enumerate().map(style).collect();
        let x = Axis::log("cost of a miss, log scale", number::nanoseconds);
        let chart = LineChart { title, x, y, series, shade_beyond: None };
        Block::Chart(chart.draw_styled(&format!("{group}-{name}-miss-cost"), &styles))
    };
    let (title, y) = match &loads.contests[..] {
        [only] => (format!("Cost on {}, relative to the cheapest policy", only.workload), "ratio"),
        all => (format!("Worst case over {} loads", all.len()), "ratio to the cheapest policy"),
    };
    let y = Axis::log(&format!("{y}, log scale: lower is better"), number::short);
    blocks.push(chart("ratio", title, y, &|it, ns| loads.worst_case(it, ns).ratio));
    for (at, load) in loads.contests.iter().enumerate() {
        let y = Axis::log("time per request, log scale: lower is better", number::nanoseconds);
        let title = format!("Time per request on {}, {team}", load.workload);
        blocks.push(chart(load.workload.0, title, y, &|it, ns| it.costs[at].at(ns)));
    }
    blocks.push(Block::Note(prose(
        "The lines follow from each policy's measured time and miss ratio. The bold line is the \
         recommendation. Cheaper misses make locks more contended than the lines show, so measure at \
         your own cost of a miss with `--miss-us`.",
    )));
    blocks
}

fn sizes(view: &View, loads: &Loads) -> String {
    let size = |load: &Contest| {
        let pages = view.rows(*load).iter().find_map(|row| row.figures.get(LOAD_PAGES.0))?;
        Some(format!(" `{}` has {}.", load.workload, number::counted(*pages as usize, "page")))
    };
    loads.contests.iter().filter_map(size).collect()
}

fn table(view: &View, loads: &Loads) -> Table {
    let mut columns = vec![Column::label("Policy")];
    for &load in &loads.contests {
        columns.push(Column::number(text!["Cost on ", code(load.workload.0)]));
        columns.extend(["Own time", "Misses"].map(Column::number));
    }
    columns.insert(1, Column::number("Worst case"));
    let worst = |it: &Candidate| loads.worst_case(it, loads.miss_ns).ratio;
    let (mut table, mut ranked) = (Table::new(columns), Vec::from_iter(loads.all()));
    ranked.sort_by(|a, b| worst(a).total_cmp(&worst(b)));
    for candidate in ranked {
        let badge = properties::disqualification_badge(view, &loads.contests[0].id(candidate.name));
        let name = Text::join([code(candidate.name)].into_iter().chain(badge), " ");
        let first = [Cell::text(name), Cell::number(worst(candidate), number::ratio)];
        let costs = candidate.costs.iter().flat_map(|it| {
            [
                Cell::number(it.at(loads.miss_ns), wording::cost),
                Cell::number(it.own_ns, wording::cost),
                Cell::number(it.miss_ratio, number::percent),
            ]
        });
        table.push(first.into_iter().chain(costs));
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::{Around, Outcome, Point, Workload};
    use crate::suite::eviction_policy::GROUP;
    use crate::verdict::worst_case::tests::run;

    #[test]
    fn the_card_says_where_the_recommendation_loses_and_each_load_has_a_chart() {
        let run = run(10.);
        let view = run.view();
        let card = Text::join(card_sentences(&view, view.recommendation(GROUP).unwrap()), " ");
        for words in
            ["10 µs per miss", "zipf, where it costs 1.21× as much as specialist", "RANDOM"]
        {
            assert!(card.to_string().contains(words), "{card}");
        }
        let charts =
            blocks(&view, GROUP, |_| 0).into_iter().filter(|it| matches!(it, Block::Chart(_)));
        assert_eq!(charts.count(), 1 + 3);
    }

    #[test]
    fn a_caution_from_one_load_names_that_load() {
        let (mut run, lost) = (run(10.), Point { outcome: Outcome::Slower, ..Point::default() });
        let (workload, recommendation) = (Workload("zipf"), "all-rounder".into());
        run.around.push(Around { group: GROUP, workload, recommendation, points: vec![lost] });
        let summary = crate::report::ending::advice(&run.alone(), usize::MAX);
        assert!(summary.contains("and worker count on the load zipf"), "{summary}");
    }
}

//! The first screen's picture: the measured time of a whole request, for each way to build a pool.

use crate::report::kit::{
    Bar, BarChart, BarGroup, Block, Cell, Chart, Column, Role, Table, Text, code, number, prose,
    text,
};
use crate::report::wording;
use crate::results::{Measurement, Origin, Placement, Runs, View, WholeKind};
use crate::verdict::experiment::{Field, fields};
use crate::verdict::{Effect, ns_per_op};

/// A bar names its hit ratio if its misses differ from the baseline's by more than this share.
const UNLIKE_MISSES: f64 = 0.2;

/// The picture for the page, or without the measurement a note that says how to make it.
pub(in crate::report) fn on_page(runs: &Runs) -> Vec<Block> {
    shown(runs, |view, field| {
        let chart = [Block::Chart(chart(view, field, ""))].into_iter();
        chart.chain(headline(view, field)).chain([note(view, field)]).collect()
    })
}

pub(in crate::report) fn in_terminal(runs: &Runs) -> Vec<Block> {
    shown(runs, |view, field| {
        let mut table = Table::new([
            Column::label(title(view, field)),
            Column::number("Time"),
            Column::label(text!["Against ", code(&field.rows[0].1.baseline)]),
        ]);
        for row in sections(field).into_iter().flatten() {
            let time = time(ns_per_op(view, field.contest, row.ops_per_sec));
            table.push([label(view, row), time, remark(view, field, row)].map(Cell::text));
        }
        let table = [Block::Table(table)].into_iter();
        table.chain(headline(view, field)).chain([Block::Note(about(view, field))]).collect()
    })
}

fn shown(runs: &Runs, draw: impl Fn(&View, &Field) -> Vec<Block>) -> Vec<Block> {
    let groups = runs.0.iter().flat_map(|run| &run.groups);
    let mut workloads = groups.flat_map(|group| group.workloads.iter().map(|it| (group.id, it)));
    let Some((group, workload)) = workloads.find(|it| it.1.is_overview) else { return Vec::new() };
    let measured = runs.views().into_iter().find_map(|view| {
        let headline = view.headline(group, workload.id)?;
        Some(draw(&view, fields(&view, group).iter().find(|it| it.contest == headline)?))
    });
    measured.unwrap_or_else(|| {
        let command = format!("cargo bench -- {group}/{}", workload.id);
        let offer = "To add a chart of what common design choices cost a whole request, run ";
        vec![Block::Note(text![offer, code(command), "."])]
    })
}

/// The whole pools, and then the baseline's variants, each with the slowest first.
fn sections<'a>(field: &Field<'a>) -> [Vec<&'a Measurement>; 2] {
    [true, false].map(|is_whole| {
        let rows = field.rows.iter().rev().filter(|it| it.1.whole.is_some() == is_whole);
        rows.map(|it| it.0).collect()
    })
}

/// `suffix` sets the file of another placement apart.
pub(super) fn chart(view: &View, field: &Field, suffix: &str) -> Chart {
    let ns = |rate| ns_per_op(view, field.contest, rate);
    let bar = |row: &Measurement| Bar {
        name: label(view, row),
        role: if row.id.contender == field.rows[0].1.baseline { Role::Leader } else { Role::Plain },
        value: ns(row.ops_per_sec),
        interval: Some((ns(row.high), ns(row.low))),
        note: remark(view, field, row),
        ..Bar::default()
    };
    let sections = sections(field);
    let has_both = sections.iter().all(|it| !it.is_empty());
    let variants = format!("{}, with one common choice put back", field.rows[0].1.baseline);
    let group = |(rows, name): (Vec<&Measurement>, String)| BarGroup {
        name: if has_both { name } else { String::new() },
        bars: rows.into_iter().map(bar).collect(),
    };
    let named = sections.into_iter().zip(["Whole pools".into(), variants]);
    let groups = named.filter(|it| !it.0.is_empty()).map(group).collect();
    let name = format!("{}-{}{suffix}", field.contest.group, field.contest.workload);
    BarChart { title: title(view, field), format: time, groups }.draw(&name)
}

fn time(ns: f64) -> String {
    format!("{} ns", number::count(ns.round() as u64))
}

fn title(view: &View, field: &Field) -> String {
    let hits = number::short(view.settings.hit_percent.unwrap_or_default());
    format!("Time per request at {hits}% hits, {}", wording::contest(view, field.contest))
}

/// A description's first words name the design, and any after a colon say more.
fn label(view: &View, row: &Measurement) -> String {
    match view.contender(&row.id) {
        Some(it) if it.origin == Origin::User => format!("{} (yours)", it.id),
        Some(it) => it.description.split(':').next().unwrap_or_default().replace('`', ""),
        None => row.id.contender.clone(),
    }
}

/// The pool of published crates, set between the textbook's pool and the baseline.
struct Saving<'a> {
    textbook: &'a Measurement,
    baseline: &'a Measurement,
    crates: &'a Measurement,
}

impl<'a> Saving<'a> {
    /// `None` unless all three were timed, and the baseline surely saves something.
    fn of(field: &Field<'a>) -> Option<Self> {
        let of_kind = |kind| Some(field.rows.iter().find(|it| it.1.whole == Some(kind))?.0);
        let (textbook, crates) =
            (of_kind(WholeKind::Textbook)?, of_kind(WholeKind::PublishedCrates)?);
        let baseline = field.row(&field.rows[0].1.baseline)?;
        let saves = field.compare(textbook, baseline)?.1 == Effect::Slower;
        saves.then_some(Self { textbook, baseline, crates })
    }

    /// How much of the baseline's saving the crates bring, in whole percent or in a word.
    fn share(&self) -> String {
        let saved = |row: &Measurement| 1. / self.textbook.ops_per_sec - 1. / row.ops_per_sec;
        match (100. * saved(self.crates) / saved(self.baseline)).round() {
            100.0.. => "all".into(),
            ..=0.0 => "none".into(),
            percent => format!("{percent}%"),
        }
    }
}

/// Says what an engineer gains without framebench's parts.
fn headline(view: &View, field: &Field) -> Option<Block> {
    let saving = Saving::of(field)?;
    let [textbook, baseline, crates] =
        [saving.textbook, saving.baseline, saving.crates].map(|row| {
            let ns = ns_per_op(view, field.contest, row.ops_per_sec);
            format!("{} in `{}`", time(ns), row.id.contender)
        });
    Some(Block::Paragraph(prose(format!(
        "A request takes {textbook} and {baseline}. Published crates alone bring {} of that \
         saving: a request takes {crates}.",
        saving.share()
    ))))
}

/// What stands after a row's time.
fn remark(view: &View, field: &Field, row: &Measurement) -> String {
    let saving = Saving::of(field).filter(|it| it.crates.id == row.id);
    let share =
        saving.map(|it| format!("{} of the saving over {}", it.share(), it.textbook.id.contender));
    let parts = [Some(difference(view, field, row)), share, unlike_hits(field, row)];
    Vec::from_iter(parts.into_iter().flatten().filter(|it| !it.is_empty())).join(", ")
}

/// The row's hit ratio, if it is far from the baseline's. A miss costs no I/O here, so a pool that
/// misses more looks better than it is, as does one that holds more pages than it was given frames.
fn unlike_hits(field: &Field, row: &Measurement) -> Option<String> {
    let hits = |row: &Measurement| Some(row.pool.as_ref()?.hit_ratio);
    let (own, usual) = (hits(row)?, hits(field.row(&field.rows[0].1.baseline)?)?);
    let is_unlike = (own - usual).abs() > (UNLIKE_MISSES * (1. - usual)).max(0.001);
    is_unlike.then(|| format!("at {} hits", number::tenths_percent(own)))
}

/// The row against the experiment's own baseline, or nothing if that is missing.
fn difference(view: &View, field: &Field, row: &Measurement) -> String {
    let ns = |row: &Measurement| ns_per_op(view, field.contest, row.ops_per_sec);
    let compared = field
        .row(&field.rows[0].1.baseline)
        .and_then(|baseline| Some((ns(row) - ns(baseline), field.compare(row, baseline)?.1)));
    match compared {
        Some((extra, Effect::Slower)) => format!("{} more", time(extra)),
        Some((extra, Effect::Faster)) => format!("{} less", time(-extra)),
        Some(_) => "tied".into(),
        None => String::new(),
    }
}

fn note(view: &View, field: &Field) -> Block {
    let margin = wording::threshold();
    let legend = format!(
        "A whisker is a 95% interval. Tied means that this run could not show a difference of over \
         {margin} from the bold bar."
    );
    let cores = view.placement_of(field.contest).map(|it| match it {
        Placement::Near => {
            "Near cores pass data to each other quickly, as when they share a cache."
        }
        _ => "These cores pass data to each other slowly, as when they share no cache.",
    });
    let sentences = [about(view, field), legend.into(), cores.unwrap_or_default().into()];
    Block::Note(Text::join(sentences, " "))
}

fn about(view: &View, field: &Field) -> Text {
    let (frames, asked) = (field.rows[0].1.frames, view.settings.frames);
    let size = number::counted(frames as usize, "frame");
    let fewer = (frames < asked)
        .then(|| format!(", not the run's {}, to save memory", number::count(asked.into())));
    let size = format!(" Each pool has {size}{}.", fewer.unwrap_or_default());
    text![prose(&view.workload(field.contest).about), size]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::kit::terminal;
    use crate::results::{Contest, PoolFigures, Workload};
    use crate::verdict::made_up;

    /// The terminal's picture, with `tuned` at 50 ns and 99% hits.
    fn words(textbook_ns: f64, crates_ns: f64, crates_hits: f64) -> String {
        let mut run = made_up::empty(2);
        let contest =
            Contest { group: crate::suite::pool::GROUP, workload: Workload("habits"), threads: 2 };
        for (name, ns, whole, hit_ratio) in [
            ("tuned", 50., Some(WholeKind::Other), 0.99),
            ("lru-list", 400., None, 0.989),
            ("textbook", textbook_ns, Some(WholeKind::Textbook), 0.99),
            ("crates", crates_ns, Some(WholeKind::PublishedCrates), crates_hits),
        ] {
            run.add(contest.id(name), 2e9 / ns).description = name.into();
            let figures =
                PoolFigures { baseline: "tuned".into(), whole, hit_ratio, ..Default::default() };
            run.shown.measurements.last_mut().unwrap().pool = Some(figures);
        }
        let text = terminal::render(&in_terminal(&run.decided().alone()));
        Vec::from_iter(text.split_whitespace()).join(" ")
    }

    #[test]
    fn the_crates_share_of_the_saving_stands_beside_the_headline() {
        let text = words(350., 80., 0.99);
        for expected in [
            "crates 80 ns 30 ns more, 90% of the saving over textbook tuned 50 ns lru-list 400 ns",
            "350 ns in textbook and 50 ns in tuned. Published crates alone bring 90% of that saving",
        ] {
            assert!(text.contains(expected), "{text}");
        }
        assert!(words(350., 40., 0.99).contains("bring all of that saving"));
        assert!(words(350., 500., 0.99).contains("bring none of that saving"));
        assert!(!words(50., 80., 0.99).contains("saving"));
    }

    #[test]
    fn a_bar_names_a_hit_ratio_that_is_unlike_the_baselines() {
        assert!(words(350., 80., 1.).contains("over textbook, at 100.0% hits"));
        assert!(!words(350., 80., 0.99).contains(".9% hits"));
    }
}

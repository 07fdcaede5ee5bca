//! What is known of a contender apart from its speed, in words.

use serde_json::Value;

use super::kit::{Cell, Column, Table, Text, Tone, badge, number, prose};
use super::wording;
use crate::results::{
    BenchmarkId, ColumnInfo, ContenderInfo, FLOOR, Format, GroupInfo, Origin, Stands, View,
};
use crate::verdict::{Disqualification, applies, disqualification_of};

/// `None` if the run lists no contender of the group.
pub(super) fn table(view: &View, group: &GroupInfo) -> Option<Table> {
    let columns = || group.columns.iter().filter(|it| it.stands != Stands::InEngineRankings);
    let last = ["What it is", "Source"].map(Column::sentence);
    let mut table = Table::new(
        [Column::label("Contender")].into_iter().chain(columns().map(column)).chain(last),
    );
    let workload = group.choice()?.workload;
    for info in view.contenders.iter().filter(|it| it.group == group.id && it.id != FLOOR) {
        let id = BenchmarkId { group: group.id, workload, contender: info.id.clone(), threads: 1 };
        let name = Cell::text(wording::marked(view, &info.id, disqualification_badge(view, &id)));
        let caveat = info.caveat.as_deref().map(|it| words(info, it)).unwrap_or_default();
        let sections =
            (!info.thesis.is_empty()).then(|| format!("thesis {}", info.thesis.join(", ")));
        let last = [
            Text::join([description(info), caveat], ". "),
            Text::join([(&info.source).into(), sections.unwrap_or_default().into()], "; "),
        ];
        let properties = columns().map(|it| cell(it, info.properties.get(&it.key)));
        table.push([name].into_iter().chain(properties).chain(last.map(Cell::text)));
    }
    (!table.rows.is_empty()).then(|| table.without_empty_columns())
}

pub(super) fn column(info: &ColumnInfo) -> Column {
    match info.format {
        Format::Words => Column::label(&info.title),
        _ => Column::number(&info.title),
    }
}

pub(super) fn cell(column: &ColumnInfo, value: Option<&Value>) -> Cell {
    match value {
        Some(&Value::Bool(holds)) => Cell::text(if holds { "yes" } else { "no" }),
        Some(Value::String(word)) => Cell::text(column.words.get(word).unwrap_or(word)),
        _ => Cell::number(value.and_then(Value::as_f64), format(column.format)),
    }
}

fn format(format: Format) -> fn(f64) -> String {
    match format {
        Format::Words => |it| it.to_string(),
        Format::Number => number::short,
        Format::Bytes => number::bytes,
        Format::Nanoseconds => number::nanoseconds,
        Format::Percent => number::percent,
        Format::Points => |it| format!("{:.1}", 100. * it),
    }
}

/// Why a benchmark's contender is never recommended, in a few words.
pub(super) fn disqualification_badge(view: &View, id: &BenchmarkId) -> Option<Text> {
    disqualification_of(view, id).map(reason_words).map(|(tone, why)| badge(tone, why))
}

pub(crate) fn disqualification_words(why: Disqualification) -> String {
    reason_words(why).1
}

pub(super) fn reason_words(why: Disqualification) -> (Tone, String) {
    match why {
        Disqualification::Failed => (Tone::Bad, "failed".into()),
        Disqualification::Cpp => (Tone::Neutral, "C++".into()),
        Disqualification::Starves(threads) => {
            (Tone::Warning, format!("starves one of {threads} threads"))
        }
        Disqualification::Stated(words, value) => (
            Tone::Warning,
            words.replace("{}", &value.map(|it| format(it.0)(it.1)).unwrap_or_default()),
        ),
    }
}

pub(super) fn description(info: &ContenderInfo) -> Text {
    words(info, info.description.trim_end_matches('.'))
}

/// The contender's own caveat, or else the worst that its properties say.
pub(super) fn caveat(view: &View, info: &ContenderInfo) -> Text {
    let implied = view.group(info.group).caveats.iter().find(|it| applies(&it.when, info));
    let own = info.caveat.as_ref().map(|it| words(info, it));
    own.or(implied.map(|it| prose(&it.says))).unwrap_or_default()
}

/// A user's words are shown to the letter.
fn words(info: &ContenderInfo, words: &str) -> Text {
    if info.origin == Origin::User { words.into() } else { prose(words) }
}

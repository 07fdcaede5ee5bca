//! The thesis: its conclusions for the top of the page, and its claims one by one.

use crate::report::kit::{
    Block, Cell, Column, Section, Table, Text, Tone, badge, code, faint, link_within, number,
    prose, text,
};
use crate::report::wording;
use crate::results::{BenchmarkId, GroupId, View};
use crate::verdict::Ratio;
use crate::verdict::claims::{
    CONCLUSIONS, Check, Code, Conclusion, Finding, Judge, Outcome, TOPICS,
};

const ANCHOR: &str = "thesis";
const BY_PORTS: &str = " by our ports";

fn run_of<'a>(views: &'a [View<'a>], group: GroupId) -> Option<&'a View<'a>> {
    views.iter().find(|it| it.has_group(group))
}

/// `None` if no run has one of the thesis's three groups.
fn any_run<'a>(views: &'a [View<'a>]) -> Option<&'a View<'a>> {
    CONCLUSIONS.iter().find_map(|it| run_of(views, it.group))
}

pub(super) fn conclusions(views: &[View]) -> Option<[Block; 2]> {
    any_run(views)?;
    let mut table = Table::new(["The thesis concludes", "In this run"].map(Column::sentence));
    for it in &CONCLUSIONS {
        let found = run_of(views, it.group).map(|run| concluded(it, run));
        let found = found.unwrap_or_else(|| badge(Tone::Neutral, "not run"));
        table.push([prose(it.says), found].map(Cell::text));
    }
    let note = "The thesis chose among fewer contenders than we do. A conclusion holds if all ";
    let note = text![note, link_within("its claims", ANCHOR), " hold."];
    Some([Block::Table(table), Block::Note(note)])
}

/// The outcome, the parts that held, and the reason for the part that decides.
fn concluded(conclusion: &Conclusion, run: &View) -> Text {
    let mut parts = conclusion.parts(&Judge::new(run, Code::RustPorts));
    let (part, finding) = parts.remove(0);
    parts.retain(|it| it.1.outcome == Outcome::Held && finding.outcome != Outcome::Held);
    let held: Vec<&str> = parts.into_iter().map(|it| it.0).collect();
    let split = (!held.is_empty()).then(|| {
        let rest = match finding.outcome {
            Outcome::NotHeld => "but not".into(),
            open => format!("and is {}", look(open).1),
        };
        format!("It held for {}, {rest} for {part}. ", held.join(" and "))
    });
    let outcome = match finding.outcome {
        Outcome::NotTestable if split.is_some() => badge(Tone::Neutral, "held as far as tested"),
        _ => outcome(&finding, BY_PORTS),
    };
    text![outcome, " ", split.unwrap_or_default(), reason(finding)]
}

pub(super) fn section(views: &[View]) -> Option<Section> {
    let any = any_run(views)?;
    let mut outcomes = Vec::new();
    let mut blocks = Vec::new();
    for topic in TOPICS {
        let titles = ["The thesis says", "With our Rust ports", "With the C++ originals"];
        let mut table = Table::new(titles.map(Column::sentence));
        let run = run_of(views, topic.group).unwrap_or(any);
        for claim in topic.claims {
            let [ports, originals] = [Code::RustPorts, Code::CppOriginals]
                .map(|it| Judge::new(run, it).decide(topic.group, claim));
            outcomes.push(ports.outcome);
            let said = |it: Finding, whose| text![outcome(&it, whose), " ", reason(it)];
            let in_cpp =
                if originals.check.is_some() { said(originals, "") } else { Text::default() };
            table.push([prose(claim.says), said(ports, BY_PORTS), in_cpp].map(Cell::text));
        }
        blocks.push(Block::Heading(topic.title.into()));
        blocks.push(Block::Table(table.without_empty_columns()));
    }

    let tally =
        [Outcome::Held, Outcome::NotHeld, Outcome::TooClose, Outcome::NotTestable].map(|outcome| {
            let (tone, words) = look(outcome);
            badge(tone, format!("{} {words}", outcomes.iter().filter(|&&it| it == outcome).count()))
        });
    let intro = "Max Fabian Gilbert's thesis of 2019 measured C++ code on 6 cores with 12 hardware \
                 threads. This section tests each of its claims on our Rust ports of that code. \
                 Some ports are several times as fast as their originals, so a claim that fails \
                 here may still hold for the C++. The outcomes are: ";
    blocks.insert(0, Block::Paragraph(text![intro, Text::join(tally, " ")]));
    blocks.push(Block::Note(prose(
        "A claim is decided only if the whole 99% confidence interval of its throughput ratio lies on \
         one side of the threshold. The thresholds, which stand in brackets, are ours. Oversubscribed \
         thread counts, and those above 12, are left out.",
    )));
    Some(Section::new(ANCHOR, "The thesis", blocks))
}

/// `whose` qualifies an outcome that rests on timings.
fn outcome(finding: &Finding, whose: &str) -> Text {
    let (tone, words) = look(finding.outcome);
    let is_timed =
        finding.check.is_some() && matches!(finding.outcome, Outcome::Held | Outcome::NotHeld);
    badge(tone, format!("{words}{}", if is_timed { whose } else { "" }))
}

fn reason(finding: Finding) -> Text {
    text![prose(finding.grounds), finding.check.map(figures).unwrap_or_default()]
}

fn figures(Check { over, under, ratio, .. }: Check) -> Text {
    let at = |id: &BenchmarkId| format!(" at {}", number::counted(id.threads, "thread"));
    let Ratio { rates, value, low, high } = ratio;
    let rival = match over.contender == under.contender {
        true => text!["its throughput", at(&under)],
        false => text!["the throughput of ", code(&under.contender)],
    };
    let detail = format!(
        " ({}; {} against {} ops/s)",
        wording::ratio_range(low, high),
        number::rate(rates.0),
        number::rate(rates.1)
    );
    let has = format!("{} has {} ", at(&over), number::ratio(value));
    text![code(&over.contender), has, rival, faint(detail), "."]
}

fn look(outcome: Outcome) -> (Tone, &'static str) {
    match outcome {
        Outcome::Held => (Tone::Good, "held"),
        Outcome::NotHeld => (Tone::Bad, "not held"),
        Outcome::TooClose => (Tone::Warning, "too close to call"),
        Outcome::NotTestable => (Tone::Neutral, "not testable here"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::Run;
    use crate::verdict::claims::tests::{local_counter, queues};

    fn lines(run: &Run) -> [String; 3] {
        let Some([Block::Table(table), _]) = conclusions(&[run.view()]) else { panic!() };
        [0, 1, 2].map(|at| table.rows[at].cells[1].clone().into_text().to_string())
    }

    #[test]
    fn a_line_says_what_held_and_why_the_rest_did_not() {
        let [lists, generators, _] = lines(&queues(2, &[1, 2], "vyukov-counted", 500.));
        assert_eq!(
            lists,
            "[held as far as tested] It held for the ring, and is not testable here for TBB's \
             queue. Needs more than 2 cores: at least 3."
        );
        assert_eq!(generators, "[not run]");
        let [.., counters] = lines(&local_counter(500., 0.4));
        assert!(
            counters.starts_with("[not held] It held for the cost, but not for the hit ratio.")
        );
        assert!(counters.ends_with("hits 40.0% and one hand 70.0%."), "{counters}");
        let [.., counters] = lines(&local_counter(500., 0.7));
        assert!(counters.starts_with("[held by our ports] In the closest case"), "{counters}");
    }

    #[test]
    fn a_run_of_no_thesis_group_has_no_conclusions() {
        assert!(conclusions(&[crate::verdict::made_up::empty(2).view()]).is_none());
    }
}

//! The thesis, claim by claim.

use crate::report::claims::{CLAIMS, Code, Finding, Judge, Outcome};
use crate::report::kit::{Block, Cell, Column, Section, Table, Text, Tone, badge, prose, text};
use crate::results::Results;

const SECTIONS: [(&str, &str); 4] = [
    ("1.3.4", "Free lists"),
    ("2.3.3", "Generators"),
    ("3.3.3", "Counters"),
    ("3.4", "Conclusion on LOOP eviction"),
];

pub(super) fn section(run: &Results) -> Section {
    let [ports, originals] = [Code::RustPorts, Code::CppOriginals].map(|it| Judge::new(run, it));
    let mut outcomes = Vec::new();
    let mut blocks = Vec::new();
    for (section, title) in SECTIONS {
        let mut table = Table::new([
            Column::sentence("The thesis says"),
            Column::sentence("In this run"),
            Column::sentence("With the C++ originals"),
        ]);
        for claim in CLAIMS.iter().filter(|claim| claim.section == section) {
            let finding = ports.decide(claim);
            let in_cpp = Some(originals.decide(claim)).filter(|it| it.has_figures);
            outcomes.push(finding.outcome);
            let in_cpp = in_cpp.map(cell).unwrap_or_default();
            table.push([Cell::text(prose(claim.says)), cell(finding), in_cpp]);
        }
        blocks.push(Block::Heading(format!("{title} ({section})").into()));
        blocks.push(Block::Table(table.without_empty_columns()));
    }

    let tally = [Outcome::Held, Outcome::NotHeld, Outcome::NotTestable].map(|outcome| {
        let (tone, words) = look(outcome);
        badge(tone, format!("{} {words}", outcomes.iter().filter(|&&it| it == outcome).count()))
    });
    let intro = "Max Fabian Gilbert's thesis of 2019 measured C++ code on 6 cores with 12 hardware \
                 threads. Here each of its claims is put to this run, among the contenders that it \
                 measured: ";
    blocks.insert(0, Block::Paragraph(text![intro, Text::join(tally, " ")]));
    blocks.push(Block::Note(prose(
        "A claim held, or did not, only if the whole range of its ratio says so. The range is a 99% \
         interval of the ratios round by round. The thresholds in brackets are ours. Oversubscribed \
         thread counts are left out.",
    )));
    Section::new("thesis", "The thesis, claim by claim", blocks)
}

fn cell(finding: Finding) -> Cell {
    let (tone, words) = look(finding.outcome);
    Cell::text(text![badge(tone, words), " ", finding.grounds])
}

fn look(outcome: Outcome) -> (Tone, &'static str) {
    match outcome {
        Outcome::Held => (Tone::Good, "held"),
        Outcome::NotHeld => (Tone::Bad, "not held"),
        Outcome::NotTestable => (Tone::Neutral, "not testable here"),
    }
}

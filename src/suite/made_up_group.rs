//! A group that only this file knows, to show that a group needs nothing else.

use std::process::ExitCode;

use super::{Contender, Definition, Factory, Params, Suite};
use crate::measure::{Fault, Instance, Worker};
use crate::results::*;

const GROUP: GroupId = GroupId("teapot");
const POUR: Workload = Workload("pour");
const LID: Property<bool> = Property::new("lid");
const DRIPS: Property<f64> = Property::new("drips");

struct Teapots;

impl Definition for Teapots {
    fn id(&self) -> GroupId {
        GROUP
    }

    fn describe(&self, _: &RunSettings) -> GroupInfo {
        GroupInfo {
            title: "Teapot".into(),
            heading: "Teapots".into(),
            workloads: vec![
                WorkloadInfo::new(POUR, "At tea time", "One cup after another.")
                    .priced(Measure::CostInLoop),
            ],
            kind: Kind::choice(Choice {
                workload: POUR,
                operation: ("a cup".into(), "cups".into()),
                baseline: "china".into(),
                ..Choice::default()
            }),
            constraints: vec![ConstraintInfo::new(
                Constraint("lidded"),
                "With a lid",
                "If it must stay hot",
                LID.is(true),
            )],
            columns: vec![
                DRIPS.column("Drips", Format::Percent).stands(Stands::InEngineRankings, ""),
            ],
            engine_disqualifications: vec![DRIPS.above(0.1).says("spills {}")],
            ..GroupInfo::default()
        }
    }

    fn contenders(&self) -> Vec<Contender> {
        let pot = |id, cups, drips| Contender::new(id, "A pot", Pot { cups, drips });
        vec![
            pot(FLOOR, 1e6, 0.).origin(Origin::Floor),
            pot("sieve", 1e5, 0.5),
            pot("steel", 1e3, 0.).usage("Steel::new()"),
            pot("china", 1., 0.).with(LID, true),
        ]
    }
}

/// Each step counts for this many operations, so that no machine can change the order.
#[derive(Clone, Copy)]
struct Pot {
    cups: f64,
    drips: f64,
}

impl Factory for Pot {
    fn group(&self) -> (GroupId, &'static [Workload]) {
        (GROUP, &[POUR])
    }

    fn prepare(&self, params: Params) -> Result<Box<dyn Instance>, Fault> {
        // In a small pool the order is the other way round.
        let cups = if params.frames.get() > 1000 { self.cups } else { 1e6 / self.cups };
        Ok(Box::new(Self { cups, ..*self }))
    }
}

impl Instance for Pot {
    fn worker(&self, _: usize) -> Box<dyn Worker + '_> {
        Box::new(*self)
    }

    fn figures(&self) -> Vec<(&'static str, f64)> {
        vec![(DRIPS.0, self.drips)]
    }
}

impl Worker for Pot {
    fn run(&mut self, steps: u64) -> u64 {
        (0..steps).map(|_| std::hint::black_box(self.cups) as u64).sum()
    }
}

#[test]
fn a_group_in_one_file_gets_its_verdicts_card_charts_and_csv() {
    let (mut suite, folder) = (Suite::standard(), tempfile::tempdir().unwrap());
    suite.groups.push(&Teapots);
    suite.roster.contenders.extend(Teapots.contenders());
    let out = folder.path().to_str().unwrap();
    assert_eq!(
        suite.main_with(["run", "teapot", "--quick", "--threads", "1", "--out", out]),
        ExitCode::SUCCESS
    );
    // Drawn again by a suite that has never heard of it.
    std::fs::remove_dir_all(folder.path().join("charts")).unwrap();
    assert_eq!(Suite::standard().main_with(["report", out]), ExitCode::SUCCESS);

    let verdicts = crate::report::read(folder.path()).unwrap().0.remove(0).shown.verdicts;
    let winners: Vec<_> = verdicts.iter().map(|it| (it.constraint.0, &*it.best[0])).collect();
    assert_eq!(winners, [("any", "steel"), ("lidded", "china")]);
    for (file, expected) in [
        (
            "README.md",
            &["`steel`", "ns per cup", "Steel::new()", "If it must stay hot", "spills 50%"][..],
        ),
        ("index.html", &["<h2>Teapots</h2>", "One cup after another."]),
        ("charts/teapot-pour.svg", &["china"]),
        ("results.csv", &["teapot,pour,sieve,1,", "drips=0.5"]),
    ] {
        let text = std::fs::read_to_string(folder.path().join(file)).unwrap();
        assert!(expected.iter().all(|it| text.contains(it)), "{file}: {text}");
    }
}

#[test]
fn its_pick_is_seen_to_lose_in_a_smaller_pool() {
    let (mut suite, folder) = (Suite::standard(), tempfile::tempdir().unwrap());
    suite.groups.push(&Teapots);
    suite.roster.contenders.extend(Teapots.contenders());
    // The filter leaves out the baseline, which is tried all the same.
    let command = "run teapot/pour/steel --around --quick --threads 1 --out".split(' ');
    assert_eq!(suite.main_with(command.chain(folder.path().to_str())), ExitCode::SUCCESS);

    let around = crate::report::read(folder.path()).unwrap().0.remove(0).around.remove(0);
    assert_eq!((&*around.recommendation, around.points.len()), ("steel", 6));
    for point in around.points.iter().filter(|it| it.threads == 1) {
        let outcome = if point.frames == 1000 { Outcome::Slower } else { Outcome::Faster };
        assert_eq!((point.outcome, point.rival.as_deref()), (outcome, Some("china")));
    }
    let page = std::fs::read_to_string(folder.path().join("index.html")).unwrap();
    assert!(
        ["Other pool sizes", "1,000,000 frames", ">slower<", "fastest or tied at only"]
            .iter()
            .all(|it| page.contains(it))
    );
}

//! The group's description, and who takes part in it.

use super::backing::Medium;
use super::list::{Field, NO_LIST, PoolWorkload, WORKLOADS};
use super::load::Load;
use super::names::{GROUP, HABITS};
use super::{habits, stages};
use crate::FrameCount;
use crate::measure::{Settings, Topology, available_memory};
use crate::results::*;
use crate::suite::free_list::FreeLists;
use crate::suite::{Contender, Definition, Roster, Stage, Survey};
use crate::verdict::LAYOUT;

const ABOUT: &str = "These experiments time a working buffer pool. Most of them vary one part of it. The \
    contenders take turns in short rounds, and every request checks its page.";
const LRU_C: &str = "Its authors report 3× over stock MySQL with TPC-C on flash. This set-up differs: \
    a synthetic load, no transactions and no log, and an LRU whose writer also works in batches.";

pub(crate) struct Pools;

impl Definition for Pools {
    fn id(&self) -> GroupId {
        GROUP
    }

    fn describe(&self, settings: &RunSettings) -> GroupInfo {
        let workload = |it: &PoolWorkload| {
            let common = Experiment { margin: LAYOUT, ..Experiment::default() };
            let experiment = match it.field {
                Field::Varied { group, base, .. } => Experiment {
                    varies: Some(group),
                    checks_recommendation: base.background.is_none(),
                    without_part: Some(NO_LIST.into()),
                    ..common
                },
                Field::Listed(_) | Field::Habits => Experiment {
                    miss_cost_us: it.miss_cost_us,
                    published: it.medium.is_slow().then(|| ("lru-c".into(), LRU_C.into())),
                    ..common
                },
            };
            let is_varied = experiment.varies.is_some();
            let is_overview = it.id == HABITS;
            let reads: &[Parameter] = match it.medium {
                Medium::Stamps => &[Parameter::Workers],
                Medium::Hits | Medium::WholePages => {
                    &[Parameter::HitPercent, Parameter::WritePercent]
                }
                Medium::PricedMisses => {
                    &[Parameter::HitPercent, Parameter::WritePercent, Parameter::MissUs]
                }
                _ => &[],
            };
            let about = if is_overview { habits::ABOUT } else { "" };
            let info = WorkloadInfo {
                most_frames: Load::most_frames(it.medium, settings).map(u64::from),
                is_default: is_varied || it.medium.mostly_hits(),
                is_overview,
                imitates_engine: is_varied,
                ..WorkloadInfo::new(it.id, it.title, about)
            }
            .reading(&[Parameter::Frames, Parameter::Seed])
            .reading(reads);
            (info, (it.id, experiment))
        };
        let (workloads, experiments) = WORKLOADS.iter().map(workload).unzip();
        GroupInfo {
            title: "Pool".into(),
            heading: "Inside a buffer pool".into(),
            about: ABOUT.into(),
            workloads,
            kind: Kind::Experiments(experiments),
            ..GroupInfo::default()
        }
    }

    /// The pools that ship are entered by their workloads. Only a user's pools stand in this list.
    fn contenders(&self) -> Vec<Contender> {
        Vec::new()
    }

    fn field(&self, roster: &Roster, workload: Workload) -> Vec<String> {
        PoolWorkload::of(workload).entered(roster).iter().map(|it| it.id.to_owned()).collect()
    }

    /// A contender that a user added always takes part.
    fn is_usual(&self, roster: &Roster, id: &BenchmarkId) -> bool {
        let Field::Varied { group, usual: Some(usual), .. } = PoolWorkload::of(id.workload).field
        else {
            return true;
        };
        usual.contains(&&*id.contender)
            || roster.choice(group).is_some_and(|it| it.named().any(|it| it == id.contender))
            || roster.find(group, &id.contender).is_some_and(|it| it.info.origin == Origin::User)
    }

    fn stages(
        &self,
        roster: &Roster,
        ids: &[BenchmarkId],
        settings: &Settings,
        topology: &Topology,
    ) -> Option<Vec<Stage>> {
        Some(stages::stages(roster, ids, settings, topology))
    }

    /// A part is surveyed as in its own group. The pool's load hides what a hand does to hits, and
    /// even rewards one that evicts the frames which are still in the processor's cache.
    fn introduce(
        &self,
        roster: &Roster,
        ids: &[&BenchmarkId],
        survey: &Survey,
    ) -> Vec<ContenderInfo> {
        let mut all: Vec<(Option<GroupId>, ContenderInfo)> = Vec::new();
        for workload in WORKLOADS {
            let takes_part = |name: &str| {
                ids.iter().any(|id| id.workload == workload.id && id.contender == name)
            };
            for it in workload.entered(roster).into_iter().filter(|it| takes_part(it.id)) {
                let home = it.part.map(|it| it.info.group);
                if let Some((_, info)) =
                    all.iter_mut().find(|known| known.0 == home && known.1.id == it.id)
                {
                    info.workloads.push(workload.id);
                    continue;
                }
                let (id, description, origin) =
                    (it.id.into(), it.description.into(), Origin::Framebench);
                let whole = ContenderInfo { id, description, origin, ..Default::default() };
                let info = it.part.map_or(whole, |it| it.surveyed(survey, true));
                let workloads = vec![workload.id];
                all.push((home, ContenderInfo { group: GROUP, workloads, ..info }));
            }
        }
        all.into_iter().map(|it| it.1).collect()
    }

    fn check(&self, ids: &[&BenchmarkId], settings: &Settings) -> Result<(), String> {
        let threads = stages::most_threads(ids, settings);
        stages::check_size(ids, settings, available_memory(threads))
    }

    fn too_few_frames(&self, ids: &[&BenchmarkId], frames: FrameCount) -> Option<String> {
        FreeLists.too_few_frames(ids, frames)
    }
}

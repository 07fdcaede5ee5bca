//! How a group describes itself. Verdicts and pages know a group by this alone.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use super::{Constraint, GroupId, Parameter, Workload};

/// A group's sentences set what stands between backticks as code. A file holds it as [`Stored`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, remote = "Self")]
pub(crate) struct GroupInfo {
    pub id: GroupId,
    /// The group's title, in the singular.
    pub title: String,
    /// The heading of the group's section of the page. `about` stands under it.
    pub heading: String,
    pub about: String,
    /// Whether the group runs without being asked for.
    pub is_default: bool,
    /// The first is the thesis's, if it has one.
    #[serde(skip)]
    pub workloads: Vec<WorkloadInfo>,
    #[serde(skip)]
    pub kind: Kind,
    /// The group's own constraints. Every group with a choice also has `any` and `published-crate`.
    #[serde(rename = "needs")]
    pub constraints: Vec<ConstraintInfo>,
    pub columns: Vec<ColumnInfo>,
    /// What keeps a contender out of every verdict. `{}` stands for the value that the rule met.
    #[serde(rename = "bars")]
    pub disqualifications: Vec<Remark>,
    /// What keeps a contender out of the verdicts of the workloads that imitate an engine.
    #[serde(rename = "engine_bars")]
    pub engine_disqualifications: Vec<Remark>,
    /// A contender without a caveat of its own gets the first of these that applies.
    pub caveats: Vec<Remark>,
    /// What an id is, where a reader would take it for something else.
    pub glosses: BTreeMap<String, String>,
}

/// What a group is for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    /// The group recommends one of its contenders.
    Choice(Box<Choice>),
    /// Each workload is an experiment in the pool, and the group recommends nothing.
    Experiments(BTreeMap<Workload, Experiment>),
}

/// A file has a group's choice beside its other fields, and each experiment within its workload.
#[derive(Serialize, Deserialize)]
struct Stored {
    #[serde(flatten, with = "GroupInfo")]
    info: GroupInfo,
    #[serde(default)]
    workloads: Vec<StoredWorkload>,
    choice: Option<Choice>,
}

#[derive(Serialize, Deserialize)]
struct StoredWorkload {
    #[serde(flatten)]
    info: WorkloadInfo,
    experiment: Option<Experiment>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct WorkloadInfo {
    pub id: Workload,
    /// The situation that it stands for, such as "In a tight loop".
    pub title: String,
    /// What the threads do, and what one operation is.
    pub about: String,
    pub is_default: bool,
    /// Whether a run that selects nothing in particular ends with it, and a page opens with it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_overview: bool,
    /// The workload leaves out the thread counts below the one, and lowers those above the other.
    pub least_threads: usize,
    pub most_threads: Option<usize>,
    /// A larger pool would change nothing in it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub most_frames: Option<u64>,
    /// The settings that reach the workload. The others change nothing in it.
    pub reads: BTreeSet<Parameter>,
    pub measure: Measure,
    /// Whether what an engine would suffer counts here, and not speed alone.
    pub imitates_engine: bool,
    /// The property to write beside each bar of its chart.
    pub beside_bars: Option<String>,
}

/// What a workload's rows are shown by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Measure {
    /// Operations a second, over all threads.
    #[default]
    Rate,
    /// A core's time for one operation above that of `floor`, from such a rate.
    CostInLoop,
    /// The time above `floor` of calls that were each timed alone. Their rate is no total.
    CostOfCall,
}

/// A workload whose contenders all play every round, and are each set against one reference. Those
/// that differ only in their miss cost share a title.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Experiment {
    /// The threshold of a tie in the release that made the run, for a reader of the file.
    pub margin: f64,
    /// The group that its contenders come from, if it varies one part.
    pub varies: Option<GroupId>,
    /// Whether the experiment can confirm that group's recommendation, and be predicted by its costs.
    #[serde(rename = "checks_pick")]
    pub checks_recommendation: bool,
    /// A contender that does without the part, and so is no rival of a recommendation.
    pub without_part: Option<String>,
    /// What a miss costs on top of copying the page, where that is varied.
    pub miss_cost_us: Option<u64>,
    /// A contender, and what its authors report.
    pub published: Option<(String, String)>,
}

/// How a group comes to a recommendation.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Choice {
    /// The workload that decides. Its measure is a cost.
    pub workload: Workload,
    /// One of its operations, with its article, and several.
    pub operation: (String, String),
    pub called: Called,
    /// What an engineer would write without measuring.
    #[serde(rename = "obvious")]
    pub baseline: String,
    /// The contender that framebench offers as its own.
    pub ours: String,
    /// Where the ties are many: those to prefer, each with the reason, the best first.
    pub preferred: Vec<(String, String)>,
    /// What a contender would ask of an engine's design. A card that names it shows these openly.
    pub demands: Vec<Remark>,
    /// What an engine must do for the deciding workload's saving to be its own. Begins with "if".
    pub condition: Option<String>,
    pub mapping: Option<Mapping>,
}

/// Where a contender's output must yet be mapped to a frame: the ways to do that.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Mapping {
    /// The workload whose contenders are the methods.
    pub workload: Workload,
    /// What that workload maps.
    pub input: String,
    /// The method that the other workloads time, and that their contenders' code shows.
    pub usual: String,
    /// The property that holds the bias: a method's on `input`, and any other contender's with the
    /// usual method on its whole output.
    pub bias: String,
}

/// How often a buffer pool calls a part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Called {
    EachRequest,
    #[default]
    EachMiss,
    /// The primitive is called each time that CLOCK's hand moves on.
    EachAdvance,
    /// The primitive is called once for each victim, by a policy that stands in for CLOCK.
    InsteadOfClock,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ConstraintInfo {
    pub id: Constraint,
    pub title: String,
    /// Begins with "If".
    pub condition: String,
    pub met_when: Rule,
    /// The constraint excludes nobody, but admits the contenders [only for](super::ONLY_FOR) it. A
    /// contest without any of those has no verdict for it.
    #[serde(default)]
    pub admits: bool,
}

/// A test of a contender's property, or of a figure in one of its rows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Rule {
    Always,
    /// The contender is in a published crate or the standard library.
    Published,
    Is(String, Value),
    Above(String, f64),
    Below(String, f64),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Remark {
    pub when: Rule,
    pub says: String,
}

/// How a property or a figure is shown.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ColumnInfo {
    pub key: String,
    pub title: String,
    pub format: Format,
    /// Words for values that do not speak for themselves.
    pub words: BTreeMap<String, String>,
    /// A sentence for under the table.
    pub legend: String,
    pub stands: Stands,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Format {
    #[default]
    Words,
    Number,
    Bytes,
    Nanoseconds,
    /// A share of 1 in percent, and in points of one.
    Percent,
    Points,
}

/// The tables that a column stands in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Stands {
    #[default]
    InProperties,
    /// The column stands in the table of properties, and in every ranking.
    Everywhere,
    /// The column stands in the rankings of the workloads that imitate an engine.
    InEngineRankings,
}

impl Serialize for GroupInfo {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let stored = |it: &WorkloadInfo| StoredWorkload {
            info: it.clone(),
            experiment: self.experiment(it.id).cloned(),
        };
        let workloads = self.workloads.iter().map(stored).collect();
        Stored { info: self.clone(), workloads, choice: self.choice().cloned() }.serialize(to)
    }
}

impl<'de> Deserialize<'de> for GroupInfo {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let Stored { info, workloads, choice } = Stored::deserialize(from)?;
        let experiments =
            workloads.iter().filter_map(|it| Some((it.info.id, it.experiment.clone()?)));
        let kind = choice.map_or(Kind::Experiments(experiments.collect()), Kind::choice);
        Ok(Self { workloads: workloads.into_iter().map(|it| it.info).collect(), kind, ..info })
    }
}

impl Default for Kind {
    fn default() -> Self {
        Self::Experiments(BTreeMap::new())
    }
}

impl Kind {
    pub(crate) fn choice(choice: Choice) -> Self {
        Self::Choice(Box::new(choice))
    }
}

impl GroupInfo {
    pub(crate) fn choice(&self) -> Option<&Choice> {
        if let Kind::Choice(choice) = &self.kind { Some(choice) } else { None }
    }

    pub(crate) fn choice_mut(&mut self) -> Option<&mut Choice> {
        if let Kind::Choice(choice) = &mut self.kind { Some(choice) } else { None }
    }

    pub(crate) fn is_experiments(&self) -> bool {
        matches!(self.kind, Kind::Experiments(_))
    }

    pub(crate) fn experiment(&self, workload: Workload) -> Option<&Experiment> {
        if let Kind::Experiments(all) = &self.kind { all.get(&workload) } else { None }
    }

    pub(crate) fn varied_part(&self, workload: Workload) -> Option<GroupId> {
        self.experiment(workload)?.varies
    }

    pub(crate) fn workload(&self, id: Workload) -> &WorkloadInfo {
        static UNKNOWN: LazyLock<WorkloadInfo> = LazyLock::new(WorkloadInfo::default);
        self.workloads.iter().find(|it| it.id == id).unwrap_or(&UNKNOWN)
    }

    pub(crate) fn all_constraints(&self) -> Vec<ConstraintInfo> {
        let mut all = vec![ConstraintInfo::new(Constraint::ANY, "Any", "", Rule::Always)];
        all.extend(self.constraints.clone());
        if self.choice().is_some() {
            let (title, condition) = ("Std or a crate", "If you will not depend on framebench");
            all.push(ConstraintInfo::new(Constraint::PUBLISHED, title, condition, Rule::Published));
        }
        all
    }

    pub(crate) fn named(&self) -> impl Iterator<Item = &str> {
        self.choice().into_iter().flat_map(Choice::named)
    }
}

impl Choice {
    /// The contenders that a card speaks of, whatever their rank.
    pub(crate) fn named(&self) -> impl Iterator<Item = &str> {
        [&*self.baseline, &self.ours].into_iter().chain(self.preferred.first().map(|it| &*it.0))
    }
}

impl WorkloadInfo {
    /// A workload that runs unasked, and is shown by its rate.
    pub(crate) fn new(id: Workload, title: &str, about: impl Into<String>) -> Self {
        Self { id, title: title.into(), about: about.into(), is_default: true, ..Self::default() }
    }

    pub(crate) fn on_request(self) -> Self {
        Self { is_default: false, ..self }
    }

    /// Makes the workload one that imitates an engine.
    pub(crate) fn priced(self, measure: Measure) -> Self {
        Self { measure, imitates_engine: true, ..self }
    }
}

impl ConstraintInfo {
    pub(crate) fn new(id: Constraint, title: &str, condition: &str, met_when: Rule) -> Self {
        Self { id, title: title.into(), condition: condition.into(), met_when, admits: false }
    }

    pub(crate) fn admitting(id: Constraint, title: &str, condition: &str) -> Self {
        Self { admits: true, ..Self::new(id, title, condition, Rule::Always) }
    }
}

impl Rule {
    pub(crate) fn says(self, words: &str) -> Remark {
        Remark { when: self, says: words.into() }
    }
}

impl ColumnInfo {
    pub(crate) fn words(self, words: &[(&str, &str)]) -> Self {
        let words = words.iter().map(|&(value, words)| (value.into(), words.into())).collect();
        Self { words, ..self }
    }

    pub(crate) fn stands(self, stands: Stands, legend: &str) -> Self {
        Self { stands, legend: legend.into(), ..self }
    }
}

//! A recommendation, tried at other pool sizes and numbers of workers.

use serde::{Deserialize, Serialize};

use super::{Cost, Failure, GroupId, Placement, Workload};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Around {
    pub group: GroupId,
    pub workload: Workload,
    #[serde(rename = "pick")]
    pub recommendation: String,
    /// The points, ordered by frames and then by workers.
    pub points: Vec<Point>,
}

/// A point's contenders took turns in rounds of their own, so its costs compare only with each other.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Point {
    pub frames: u32,
    pub workers: usize,
    pub threads: usize,
    pub outcome: Outcome,
    /// The cheapest other contender with that outcome against the recommendation. Where the recommendation is disqualified,
    /// the cheapest that is not.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rival: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub placement: Option<Placement>,
    /// The cheapest first.
    pub costs: Vec<PointCost>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub failures: Vec<Failure>,
    /// Why nothing was timed here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refusal: Option<String>,
}

/// How the recommendation fares among the contenders that could be recommended in its place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Outcome {
    /// The recommendation failed, or could not be recommended here however fast it is.
    #[serde(rename = "barred")]
    Disqualified,
    /// Another is surely cheaper.
    #[serde(rename = "loses")]
    Slower,
    /// The recommendation was not timed in one placement with any rival.
    #[default]
    Unknown,
    #[serde(rename = "ties")]
    Tied,
    /// The recommendation is surely cheaper than each rival.
    #[serde(rename = "wins")]
    Faster,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PointCost {
    pub contender: String,
    #[serde(flatten)]
    pub cost: Cost,
    /// Why the contender could not be recommended here.
    #[serde(default, skip_serializing_if = "Option::is_none", rename = "bar")]
    pub disqualification: Option<String>,
}

impl Point {
    pub(crate) fn cost_of(&self, contender: &str) -> Option<&PointCost> {
        self.costs.iter().find(|it| it.contender == contender)
    }
}

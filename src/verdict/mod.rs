//! Samples to rates, intervals, verdicts and recommendations. No input or output, and but for the
//! thesis's claims no name of a group.

pub(crate) mod around;
mod cautions;
mod change;
pub(crate) mod check;
pub(crate) mod claims;
pub(crate) mod comparison;
mod conclusion;
mod disturbed;
mod drift;
mod eligibility;
pub(crate) mod experiment;
mod finalists;
mod interval;
pub(crate) mod likeness;
#[cfg(test)]
pub(crate) mod made_up;
pub(crate) mod mapping;
mod placements;
mod ratio;
mod recommendation;
mod series;
mod standing;
#[cfg(test)]
mod tests;
mod tie;
pub(crate) mod worst_case;
pub(crate) mod worth;

pub(crate) use change::{Change, LEAST_CHANGE_NS};
pub(crate) use conclusion::{conclude, is_settled, ns_per_op};
pub(crate) use disturbed::{DISTURBED_FROM, undisturbed};
pub(crate) use drift::machine_warnings;
pub(crate) use eligibility::{
    Disqualification, MOST_HIT_LOSS, applies, disqualification_of, only_for,
};
pub(crate) use finalists::playoffs;
pub(crate) use interval::median;
pub(crate) use placements::Distance;
pub(crate) use ratio::{LAYOUT, Ratio};
pub(crate) use recommendation::{Reason, winner_elsewhere};
pub(crate) use series::{Series, Taken};
pub(crate) use tie::Effect;

//! What an experiment makes of a contender that a card or a verdict names.

use super::experiment::fields;
use super::likeness::{Difference, difference};
use super::placements::are_alike;
use super::{Effect, applies, disqualification_of};
use crate::results::{Constraint, Contest, Measurement, Run, View};

#[derive(Debug, PartialEq)]
pub(crate) enum Check {
    /// The checked contender beat this one, the baseline if that took part, and none beat it.
    Confirmed(String),
    /// This contender beat the checked one.
    Contradicted(String),
    CannotTell,
    NotEntered,
    /// The experiment ran under other conditions, and so says nothing.
    Unlike(Difference),
}

impl Check {
    /// Only rivals that meet the `constraint` count. `None` if no run in the folder varied that part.
    pub(crate) fn of(
        view: &View,
        contest: Contest,
        constraint: Constraint,
        name: &str,
    ) -> Option<Self> {
        let checks = |&(run, it): &(&Run, Contest)| {
            let experiment = run.group(it.group).experiment(it.workload);
            experiment
                .is_some_and(|it| it.checks_recommendation && it.varies == Some(contest.group))
        };
        let mut all =
            view.folder.iter().flat_map(|run| run.attempted().map(move |id| (run, id.contest())));
        let (run, experiment) = all.find(checks)?;
        if let Some(difference) = difference((view, contest), (run, experiment)) {
            return Some(Self::Unlike(difference));
        }

        let shown = run.view_among(view.folder);
        let experiment = match view.workload(contest).most_threads {
            // A part that the threads do not share is timed on one, and holds for any number.
            Some(_) => shown.headline(experiment.group, experiment.workload)?,
            None => Contest { threads: contest.threads, ..experiment },
        };
        if shown.rows(experiment).is_empty() {
            return Some(Self::Unlike(Difference::Threads));
        }
        let (own, id) = (view.measurement(&contest.id(name)), experiment.id(name));
        if shown.measurement(&id).is_none() {
            return Some(Self::NotEntered);
        }
        let is_alike = |row: &Measurement| own.is_none_or(|own| are_alike(own, row));
        let mut all = shown.in_every_placement();
        let Some(there) = all.find(|it| it.measurement(&id).is_some_and(is_alike)) else {
            return Some(Self::Unlike(Difference::Placement));
        };

        let constraints = view.group(contest.group).all_constraints();
        let constraint = constraints.iter().find(|it| it.id == constraint)?;
        let field =
            fields(&there, experiment.group).into_iter().find(|it| it.contest == experiment)?;
        let is_rival = |it: &&Measurement| {
            let at_home = contest.id(&it.id.contender);
            there.contender(&it.id).is_some_and(|info| applies(&constraint.met_when, info))
                && view
                    .contender(&at_home)
                    .is_none_or(|it| it.workloads.contains(&contest.workload))
                && disqualification_of(view, &at_home).is_none()
        };
        let row = field.row(name)?;
        let leads: Vec<_> = (field.choices().filter(is_rival))
            .filter_map(|it| Some((&it.id.contender, field.compare(row, it)?.1)))
            .collect();
        let first = |effect| leads.iter().find(|it| it.1 == effect);
        // To beat a poor rival proves little while the baseline is as good.
        // One that serves only some engines must beat the one that serves all.
        let general = view.recommendation(contest.group).filter(|_| constraint.admits);
        let baseline = general.map_or(&field.rows[0].1.baseline, |it| &it.contender);
        let baseline = leads.iter().find(|it| it.0 == baseline);
        Some(match (first(Effect::Slower), baseline.or(first(Effect::Faster))) {
            (Some(&(winner, _)), _) => Self::Contradicted(winner.clone()),
            (None, Some(&(loser, Effect::Faster))) => Self::Confirmed(loser.clone()),
            _ => Self::CannotTell,
        })
    }
}

//! Everyone who takes part.

use std::collections::BTreeMap;

use super::Contender;
use crate::results::{Choice, GroupId};

pub(crate) struct Roster {
    pub contenders: Vec<Contender>,
    /// Each group's choice, since the pool enters the contenders that it names.
    pub(super) choices: BTreeMap<GroupId, Choice>,
}

impl Roster {
    pub(crate) fn find(&self, group: GroupId, id: &str) -> Option<&Contender> {
        self.in_group(group).find(|it| it.info.id == id)
    }

    pub(crate) fn in_group(&self, group: GroupId) -> impl Iterator<Item = &Contender> {
        self.contenders.iter().filter(move |contender| contender.info.group == group)
    }

    pub(super) fn choice(&self, group: GroupId) -> Option<&Choice> {
        self.choices.get(&group)
    }
}

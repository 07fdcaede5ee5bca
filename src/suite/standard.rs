//! The suite: the groups that ship, and the contenders that a user adds to them.

use super::groups::GROUPS;
use super::{Contender, Definition, Group, Roster};
use crate::results::{ContenderInfo, FLOOR, GroupId, GroupInfo, Origin, RunSettings};

/// Criterion cuts longer names when it makes folders of them.
const MAX_ID_LENGTH: usize = 64;

/// The benchmarks, ready to run as a command or under `cargo bench`.
///
/// ```no_run
/// use framebench::counter::Cas;
/// use framebench::suite::{Contender, Suite, Sweep};
///
/// fn main() -> std::process::ExitCode {
///     let mine = Contender::counter::<Cas>("mine", "My own counter", Sweep::Exact);
///     Suite::standard().with(mine).main()
/// }
/// ```
#[must_use]
pub struct Suite {
    pub(crate) roster: Roster,
    pub(super) groups: Vec<&'static dyn Definition>,
    /// The ids of the groups that the suite is limited to.
    pub(super) only: Option<Vec<String>>,
}

impl Suite {
    /// Every contender that ships with framebench.
    pub fn standard() -> Self {
        #[allow(unused_mut)]
        let mut contenders: Vec<Contender> = GROUPS.iter().flat_map(|it| it.contenders()).collect();
        #[cfg(feature = "cpp-originals")]
        for original in super::cpp::contenders() {
            // Next to its port, so that the machine has little time to change between the two.
            let in_group = |it: &Contender| it.info.group == original.info.group;
            let is_port = |it: &Contender| original.info.twin_of.as_ref() == Some(&it.info.id);
            let port = contenders.iter().position(|it| in_group(it) && is_port(it));
            let after = port.or_else(|| contenders.iter().rposition(in_group));
            contenders.insert(after.map_or(0, |at| at + 1), original);
        }
        let choice = |it: &&dyn Definition| {
            Some((it.id(), it.describe(&RunSettings::default()).choice()?.clone()))
        };
        let roster = Roster { contenders, choices: GROUPS.iter().filter_map(choice).collect() };
        Self { roster, groups: GROUPS.to_vec(), only: None }
    }

    /// Enters one more contender, which gets the same checks and stands in the same report.
    pub fn with(mut self, contender: Contender) -> Self {
        self.roster.contenders.push(contender);
        self
    }

    /// Runs this group and no other.
    pub fn only(self, group: Group) -> Self {
        self.only_these([group])
    }

    /// Runs these groups and no other.
    pub fn only_these(mut self, groups: impl IntoIterator<Item = Group>) -> Self {
        self.only = Some(groups.into_iter().map(|it| it.to_string()).collect());
        self
    }

    pub(crate) fn describe(&self, settings: &RunSettings) -> Vec<GroupInfo> {
        self.groups.iter().map(|it| GroupInfo { id: it.id(), ..it.describe(settings) }).collect()
    }

    pub(crate) fn definition(&self, group: GroupId) -> Option<&dyn Definition> {
        self.groups.iter().copied().find(|it| it.id() == group)
    }

    /// Group by group.
    pub(crate) fn contenders(&self) -> impl Iterator<Item = &Contender> {
        self.groups.iter().flat_map(|group| self.roster.in_group(group.id()))
    }

    pub(crate) fn check_ids(&self) -> Result<(), String> {
        self.roster.contenders.iter().try_for_each(|contender| {
            let ContenderInfo { group, id, workloads, origin, .. } = &contender.info;
            if !is_well_formed(id) {
                return Err(format!(
                    "the contender id {id:?} must be lower-case words joined by hyphens, contain \
                     a letter, and have at most {MAX_ID_LENGTH} characters"
                ));
            }
            // A group's list lacks the contenders that a workload enters by itself.
            let definitions = self.groups.iter().filter(|it| it.id() == *group);
            let mut fields = definitions
                .filter(|_| *origin == Origin::User)
                .flat_map(|it| workloads.iter().map(|&workload| it.field(&self.roster, workload)));
            if self.roster.in_group(*group).filter(|other| other.info.id == *id).count() > 1
                || fields.any(|field| field.iter().filter(|&other| other == id).count() > 1)
                || id == FLOOR && *origin != Origin::Floor
            {
                return Err(format!("two contenders of {group} have the id `{id}`: rename one"));
            }
            Ok(())
        })
    }
}

/// An id of digits alone would share a criterion folder with a thread count.
fn is_well_formed(id: &str) -> bool {
    let is_word = |word: &str| {
        !word.is_empty() && word.bytes().all(|it| it.is_ascii_lowercase() || it.is_ascii_digit())
    };
    id.len() <= MAX_ID_LENGTH
        && id.contains(|it: char| it.is_ascii_lowercase())
        && id.split('-').all(is_word)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::counter::Cas;
    use crate::measure::describe_build;
    use crate::suite::Sweep;

    fn check(id: &str) -> Result<(), String> {
        Suite::standard().with(Contender::counter::<Cas>(id, "", Sweep::Exact)).check_ids()
    }

    #[test]
    fn a_new_id_is_taken_even_if_another_group_has_it() {
        assert_eq!(check("my-2nd"), Ok(()));
        assert_eq!(check("2q"), Ok(()));
        assert_eq!(check("vyukov"), Ok(()));
    }

    #[test]
    fn a_run_stores_the_version_of_every_crate_that_it_ranks() {
        let (suite, versions) = (Suite::standard(), describe_build().crates);
        let crates: BTreeSet<&str> =
            suite.contenders().filter_map(|it| it.info.published_crate()).collect();
        let without_version: Vec<&str> =
            crates.into_iter().filter(|&name| !versions.contains_key(name)).collect();
        assert_eq!(without_version, ["std"]);
    }

    #[test]
    fn malformed_and_repeated_ids_are_refused() {
        for id in ["", "Mine", "a/b", "a--b", "a-", "2", "<b>", &"a".repeat(65)] {
            assert!(check(id).unwrap_err().contains("lower-case"), "{id}");
        }
        assert!(check("cas").unwrap_err().contains("rename one"));
    }
}

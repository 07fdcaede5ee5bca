//! The names of benchmarks.

use std::collections::BTreeSet;
use std::fmt;

use parking_lot::Mutex;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

/// The id of the contender that runs a group's loop with the primitive's cost taken out.
pub(crate) const FLOOR: &str = "floor";

macro_rules! name {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
        pub(crate) struct $name(pub &'static str);

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.0)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                lasting(String::deserialize(from)?).map(Self).map_err(D::Error::custom)
            }
        }
    };
}

name!(GroupId);
name!(Workload);
name! {
    /// The constraint that a verdict holds under.
    Constraint
}

impl Constraint {
    pub(crate) const ANY: Self = Self("any");
    pub(crate) const PUBLISHED: Self = Self("published-crate");
}

/// Keeps a name from a file, once, for the rest of the process. Files are named after it, so it may
/// hold nothing that a path gives a meaning to.
fn lasting(name: String) -> Result<&'static str, String> {
    static KEPT: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    if name.len() > 64 || !name.bytes().all(|it| it.is_ascii_alphanumeric() || b"-_".contains(&it))
    {
        return Err(format!("`{name}` is no name of a group, a workload or a constraint"));
    }
    let mut kept = KEPT.lock();
    let name = kept.get(&*name).copied().unwrap_or_else(|| name.leak());
    kept.insert(name);
    Ok(name)
}

/// Shown as `group/workload/contender/threads`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct BenchmarkId {
    pub group: GroupId,
    pub workload: Workload,
    pub contender: String,
    pub threads: usize,
}

impl BenchmarkId {
    pub(crate) fn contest(&self) -> Contest {
        Contest { group: self.group, workload: self.workload, threads: self.threads }
    }

    pub(crate) fn is_floor(&self) -> bool {
        self.contender == FLOOR
    }
}

impl fmt::Display for BenchmarkId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}/{}/{}", self.group, self.workload, self.contender, self.threads)
    }
}

/// The benchmarks that can be set against each other: those of one workload and thread count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Contest {
    pub group: GroupId,
    pub workload: Workload,
    pub threads: usize,
}

impl Contest {
    pub(crate) fn id(self, contender: &str) -> BenchmarkId {
        let Self { group, workload, threads } = self;
        BenchmarkId { group, workload, contender: contender.to_owned(), threads }
    }
}

//! How far apart a team's cores were.

use std::fmt;

use serde::{Deserialize, Serialize};

/// One of the distances between the cores that a run saw. The names only order them: the
/// nanoseconds stand in each row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Placement {
    Near,
    Middle,
    Far,
}

impl fmt::Display for Placement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// How a team is laid over the machine's caches, memory nodes and sockets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Arrangement {
    /// The team covers as few caches, nodes and sockets as it can.
    Compact,
    /// The team covers as many as it can.
    Spread,
}

impl fmt::Display for Arrangement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

//! What the readers of the text formats have in common.

use super::row::Row;
use crate::replay::input::Notes;
use crate::replay::trace::Builder;

/// A way to turn rows into requests.
pub(super) trait Layout {
    fn push(&mut self, row: &Row, builder: &mut Builder) -> anyhow::Result<()>;

    /// Whether a line of digits is a read of the page with that number.
    fn is_plain_list(&self) -> bool {
        false
    }

    /// Adds what it has held back, and tells how it read the rows, for the user to check.
    fn finish(&mut self, builder: &mut Builder) -> anyhow::Result<Notes>;
}

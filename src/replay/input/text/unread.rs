//! Says which columns were left unread.

use super::headings::{OPERATION, REPEATS, SIZE};
use super::row::{Row, show};
use crate::replay::input::Notes;

/// The most columns that a note names.
pub(super) const NAMED: usize = 12;

/// A remark on all columns that are not `used`, and a warning for each that is headed like an
/// operation or a size.
///
/// `advice` has the flags that would read the operations and the sizes, with `#` for the column's
/// number. `None` means that they are read already, or that the user has declined them.
pub(super) fn columns(
    header: Option<&Row>,
    width: usize,
    used: &[usize],
    advice: [Option<String>; 2],
) -> Notes {
    let unread = || (0..width).filter(|column| !used.contains(column));
    let mut notes = Notes::default();
    let mut names: Vec<_> = unread().take(NAMED).map(|it| describe(header, it)).collect();
    names.extend(unread().nth(NAMED).map(|_| format!("{} more", unread().count() - NAMED)));
    notes.remarks.extend((!names.is_empty()).then(|| format!("not read: {}", names.join(", "))));

    let losses = [
        (OPERATION, "every request counts as a read"),
        (SIZE, "it does not split a row into pages"),
    ];
    for ((headings, loss), advice) in losses.into_iter().zip(advice) {
        let (Some(row), Some(advice)) = (header, advice) else { continue };
        let is_like = |&it: &usize| headings.occur_in(row.field(it)) && !REPEATS.has(row.field(it));
        notes.warnings.extend(unread().filter(is_like).take(NAMED).map(|column| {
            let advice = advice.replace('#', &(column + 1).to_string());
            format!("{} is not read, so {loss}; {advice}", describe(header, column))
        }));
    }
    notes
}

pub(super) fn describe(header: Option<&Row>, column: usize) -> String {
    let name = header.map(|header| format!(" ({})", show(header.field(column))));
    format!("column {}{}", column + 1, name.unwrap_or_default())
}

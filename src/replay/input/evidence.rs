//! Which format a file has. Many files fit the fields of a format that they are not, so fitting is
//! never enough. A format takes positive evidence, in this order:
//!
//! 1. `--format`, or a flag that names a table's columns.
//! 2. A header. One that names other fields rules the format out.
//! 3. The file's name.
//! 4. Invariants that hold over the first rows or records. That is a guess, and gets a warning.
//!
//! Without any, text is a table, whose reader asks for the page's column where that is in doubt,
//! and a binary file is refused.

use anyhow::bail;
use hashbrown::{HashMap, HashSet};

use super::options::{Format, Options};
use super::records::{LCS_MARK, Oracle};
use super::text::never_falls;

/// The format of a binary file, and whether that is a guess.
pub(super) fn of_binary(head: &[u8], options: &Options) -> anyhow::Result<(Format, bool)> {
    let is_lcs = head.starts_with(&LCS_MARK);
    match options.format {
        None | Some(Format::Lcs) if is_lcs => return Ok((Format::Lcs, false)),
        Some(_) if is_lcs => bail!("it has the header of an lcs trace; leave out --format"),
        Some(format) if format.is_binary() && format != Format::Lcs => {
            return Ok((format, false));
        }
        _ => {}
    }
    let records: Vec<_> = Oracle::all(head).collect();
    let fits = !records.is_empty() && records.iter().all(|record| record.is_possible());
    let is_guess = !options.is_named_as(Format::OracleGeneral);
    if fits && (!is_guess || is_oracle(&records)) {
        let Some(format) = options.format else {
            return Ok((Format::OracleGeneral, is_guess));
        };
        bail!("it is binary, in oracleGeneral and not in {format}; leave out --format");
    }
    let words = head.as_chunks::<8>().0;
    let high_halves: HashSet<_> = words.iter().map(|word| &word[4..]).collect();
    let whole_words: HashSet<_> = words.iter().collect();
    let advice = if fits && has_oracle_fields(&records) {
        "if it is oracleGeneral after all, pass --format oracle-general"
    } else if high_halves.len() <= 2 && whole_words.len() > 2 {
        "if it is an array of 64-bit page numbers, pass --format u64le"
    } else {
        "if it is an array of page numbers, pass --format u32le for 32 bits each \
         or --format u64le for 64"
    };
    bail!("it is neither text nor lcs, and no oracleGeneral records point to each other; {advice}")
}

/// Positions point forward to the same id. In an excerpt or a sample of a trace they miss it, but
/// keep its order; and some converters leave them out.
fn is_oracle(records: &[Oracle]) -> bool {
    // For each record whose id comes again: where it does, and where the record says it does.
    let (mut links, mut latest) = (Vec::new(), HashMap::new());
    for (index, record) in (0_u64..).zip(records) {
        links.extend(latest.insert(record.id(), record.next()).flatten().map(|next| (index, next)));
    }
    let positions = || (0_u64..).zip(records).filter_map(|(index, it)| Some((index, it.next()?)));
    let end = records.len() as u64;
    let inward = positions().filter(|&(index, next)| index < next && next < end).count();
    let exact = |first| links.iter().filter(|&&(index, next)| next == index + first).count();
    let exact = exact(0).max(exact(1));
    let keeps_order = links.is_sorted_by(|before, after| before.1 < after.1)
        && links.iter().all(|&(index, next)| index <= next)
        && latest.values().flatten().all(|&next| end <= next);
    let times = records.iter().map(|record| Some(record.time()));
    (exact >= 3 && 10 * exact >= 9 * inward)
        || (keeps_order && has_oracle_fields(records) && never_falls(times))
}

/// An array of 64-bit numbers has sizes of 0 in this layout, and one of 32 bits vast positions.
fn has_oracle_fields(records: &[Oracle]) -> bool {
    let is_sound = |it: &&Oracle| it.size() > 0 && it.next().is_none_or(|next| next >> 32 == 0);
    2 * records.iter().filter(is_sound).count() > records.len()
}

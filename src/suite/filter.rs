//! The parts of FILTER that a user means one by one: its alternatives, and the names in it.

use std::collections::BTreeSet;

use regex::Regex;

use crate::replay::PolicyName;
use crate::results::ContenderInfo;

/// One alternative of a filter, at any depth.
pub(super) struct Branch {
    /// The alternative as it was typed.
    pub text: String,
    /// The filter without this alternative's rivals.
    pub regex: Regex,
}

/// The outer alternatives come first. A filter without `|` has none.
pub(super) fn branches(filter: &Regex) -> Vec<Branch> {
    let mut found = Vec::new();
    // Flags such as `(?i)` at the start hold for every alternative.
    let flags = filter.as_str().split_inclusive(')').next().filter(|it| {
        let letters = it.strip_prefix("(?").and_then(|it| it.strip_suffix(')'));
        letters.is_some_and(|it| it.chars().all(|it| it.is_ascii_alphabetic()))
    });
    let (flags, body) = filter.as_str().split_at(flags.map_or(0, str::len));
    collect(flags, body, "", &mut found);
    found
}

fn collect(before: &str, body: &str, after: &str, found: &mut Vec<Branch>) {
    let bars = outermost(body).filter(|it| it.1 == '|').map(|it| it.0);
    let mut start = 0;
    for end in bars.chain([body.len()]) {
        let text = &body[start..end];
        start = end + 1;
        if text != body && !text.is_empty() {
            let regex = Regex::new(&format!("{before}{text}{after}"));
            found.extend(regex.map(|regex| Branch { text: text.into(), regex }));
        }
        let brackets: Vec<usize> = outermost(text).map(|it| it.0).collect();
        for &[open, close] in brackets.as_chunks().0 {
            let inside = &text[open + 1..close];
            let header = inside.find([':', '>']).filter(|_| inside.starts_with('?'));
            let from = open + 1 + header.map_or(0, |at| at + 1);
            let (before, after) =
                (format!("{before}{}", &text[..from]), format!("{}{after}", &text[close..]));
            collect(&before, &text[from..close], &after, found);
        }
    }
}

/// The bars and round brackets that are in no group or class, and not escaped.
fn outermost(text: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut groups, mut classes, mut is_escaped) = (0, 0, false);
    text.char_indices().filter(move |&(_, letter)| {
        match letter {
            _ if is_escaped => is_escaped = false,
            '\\' => is_escaped = true,
            '[' => classes += 1,
            ']' if classes > 0 => classes -= 1,
            _ if classes > 0 => {}
            '(' => {
                groups += 1;
                return groups == 1;
            }
            ')' => {
                groups -= 1;
                return groups == 0;
            }
            '|' => return groups == 0,
            _ => {}
        }
        false
    })
}

/// The stretches of a filter that could be names.
pub(super) fn words(filter: &str) -> impl Iterator<Item = &str> {
    filter.split(|it: char| !it.is_ascii_alphanumeric() && !"-_".contains(it))
}

/// What a word that is in no id stands for: one of `names` in another spelling, or else the
/// contenders that people know by it, or else the nearest of `names`.
pub(super) fn meant_by<'a>(
    typed: &str,
    contenders: impl Iterator<Item = &'a ContenderInfo>,
    names: impl Iterator<Item = &'a str>,
) -> Vec<&'a str> {
    let (nearest, policy) = (nearest(typed, names), PolicyName::known_as(typed));
    let known = contenders.filter(|it| it.is_known_as(typed) || policy == Some(&it.id));
    let known = BTreeSet::from_iter(known.map(|it| &*it.id));
    match nearest {
        Some(name) if known.is_empty() || plain(name) == plain(typed) => vec![name],
        _ => known.into_iter().collect(),
    }
}

fn plain(name: &str) -> String {
    name.to_lowercase().replace(['-', '_'], "")
}

/// The name that `typed` most likely stands for, if any is close.
pub(super) fn nearest<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let typed = plain(typed);
    let most_edits = (typed.len() / 3).max(1);
    let distance = |name: &str| {
        let name = plain(name);
        let edits = strsim::damerau_levenshtein(&typed, &name);
        (edits <= most_edits || typed.len() > 2 && name.contains(&typed)).then_some(edits)
    };
    let close = names.filter_map(|name| Some((distance(name)?, name)));
    close.min_by_key(|it| it.0).map(|it| it.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn narrowed(filter: &str) -> Vec<String> {
        branches(&Regex::new(filter).unwrap()).iter().map(|it| it.regex.to_string()).collect()
    }

    #[test]
    fn each_alternative_keeps_its_surroundings() {
        assert_eq!(narrowed("a/(b|c)/|d"), ["a/(b|c)/", "a/(b)/", "a/(c)/", "d"]);
        assert_eq!(narrowed("(?i)a|(?:b|c)"), ["(?i)a", "(?i)(?:b|c)", "(?i)(?:b)", "(?i)(?:c)"]);
        assert_eq!(narrowed("(a|b)(c|)"), ["(a)(c|)", "(b)(c|)", "(a|b)(c)"]);
    }

    #[test]
    fn a_bar_in_a_class_or_behind_a_backslash_is_no_alternative() {
        for filter in ["a", "[a|b]", r"a\|b", r"\(a[(]", "[])]é", "(a)", "(?x)a # )"] {
            assert!(narrowed(filter).is_empty(), "{filter}");
        }
    }
}

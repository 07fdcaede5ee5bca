//! The one parser for every count that a user types, in a flag or a variable.
//!
//! Each message reads on from the name of the flag: "--frames takes a whole number...".

use std::ops::RangeInclusive;

/// The most counts that a range such as `1-4` may stand for.
const LONGEST_RANGE: u64 = 4096;
/// Every page of ours prints the thesis's pool with a comma.
const THESIS_FRAMES: u64 = 53_467;

/// `131072`, `131_072`, `1e6`, `2.5e3`, `2^17` or `0x20000`.
pub(crate) fn one(text: &str, range: RangeInclusive<u64>) -> Result<u64, String> {
    whole_number(text).filter(|count| range.contains(count)).ok_or_else(|| {
        let meant = respelt(text).into_iter().filter(|it| range.contains(it));
        let meant = meant.map(|it| it.to_string()).reduce(|one, other| format!("{one} or {other}"));
        let advice = meant.map(|it| format!("; write {it}")).unwrap_or_default();
        let (least, most) = range.into_inner();
        format!("takes a whole number from {least} to {most}, not `{text}`{advice}")
    })
}

/// [`one`], as the parser of a clap argument.
pub(crate) fn within(
    range: RangeInclusive<u64>,
) -> impl Fn(&str) -> Result<u64, String> + Clone + Send + Sync {
    move |text| one(text, range.clone()).map_err(|fault| format!("it {fault}"))
}

#[derive(Debug, PartialEq)]
pub(crate) struct List<T> {
    pub items: Vec<T>,
    /// A warning, where the text could also mean something else.
    pub doubt: Option<String>,
}

/// Counts and ranges between commas: `1-4,8`.
pub(crate) fn list(text: &str, range: RangeInclusive<u64>) -> Result<List<u64>, String> {
    let parts = split(text, *range.end())?;
    let mut items = Vec::new();
    for part in parts.items {
        let ends = part.split_once('-').filter(|(first, _)| whole_number(first).is_some());
        let (first, last) = ends.unwrap_or((part, part));
        let (first, last) = (one(first, range.clone())?, one(last, range.clone())?);
        match last.checked_sub(first) {
            None => return Err(format!("takes a rising range; write {last}-{first}")),
            Some(LONGEST_RANGE..) => {
                return Err(format!("takes a range of at most {LONGEST_RANGE}, not `{part}`"));
            }
            Some(_) => items.extend(first..=last),
        }
    }
    Ok(List { items, doubt: parts.doubt })
}

/// The parts of a list of counts up to `most`, unless a comma in it marks thousands.
pub(crate) fn split(text: &str, most: u64) -> Result<List<&str>, String> {
    let items: Vec<&str> = text.split(',').collect();
    if items.iter().any(|part| part.trim().is_empty()) {
        return Err(format!("takes a list like 1,2,8, with no empty place, not `{text}`"));
    }
    if let [part] = items[..]
        && let words @ [_, _, ..] = &part.split_whitespace().collect::<Vec<_>>()[..]
        && words.iter().all(|word| whole_number(word).is_some())
    {
        return Err(format!("takes no spaces, as in `{text}`; write {}", as_list(words, most)));
    }
    let mut doubt = None;
    for run in items.chunk_by(|before, part| is_digits(before, 1..=3) && is_digits(part, 3..=3)) {
        let (typed, apart) = (run.join(","), run.join(", "));
        match reading(run, most) {
            Reading::List => {}
            Reading::Either => {
                let joined = run.concat();
                doubt = Some(format!("reads `{typed}` as {apart}; for one number, write {joined}"));
            }
            Reading::Thousands => {
                return Err(format!(
                    "takes a list, so `{typed}` would be {} numbers; write {} for one, or \
                     '{}' for the list",
                    run.len(),
                    run.concat(),
                    run.iter().map(|it| value(it).to_string()).collect::<Vec<_>>().join(", "),
                ));
            }
        }
    }
    Ok(List { items, doubt })
}

/// How to write as one word what was typed as several.
pub(crate) fn as_list(words: &[&str], most: u64) -> String {
    let words: Vec<_> = words.iter().map(|word| word.trim_matches(',')).collect();
    if reading(&words, most) == Reading::Thousands { words.concat() } else { words.join(",") }
}

#[derive(PartialEq)]
enum Reading {
    List,
    Either,
    Thousands,
}

fn reading(parts: &[&str], most: u64) -> Reading {
    if !are_thousands(parts) {
        return Reading::List;
    }
    let joined = |length: usize| parts[..length].concat().parse().ok().filter(|it| *it <= most);
    let is_familiar = |count: u64| count.is_power_of_two() || count == THESIS_FRAMES;
    let is_round = |count: u64| count.is_power_of_two() || count.is_multiple_of(10);
    let counts = || parts.iter().map(|part| value(part));
    if parts.iter().any(|part| part.starts_with('0'))
        || (2..=parts.len().min(7)).filter_map(joined).any(is_familiar)
    {
        Reading::Thousands
    } else if joined(parts.len()).is_none()
        || parts[0].len() > 1 && counts().all(is_round) && counts().is_sorted()
    {
        Reading::List
    } else {
        Reading::Either
    }
}

/// Whether these could be the groups of digits of one number.
pub(crate) fn are_thousands(parts: &[&str]) -> bool {
    matches!(parts, [first, rest @ ..] if !rest.is_empty()
        && is_digits(first, 1..=3)
        && !first.starts_with('0')
        && rest.iter().all(|part| is_digits(part, 3..=3)))
}

fn is_digits(text: &str, length: RangeInclusive<usize>) -> bool {
    length.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn value(digits: &str) -> u64 {
    digits.parse().unwrap_or_default()
}

/// Exact: no step goes through a float.
fn whole_number(text: &str) -> Option<u64> {
    let text = text.trim().replace('_', "").to_ascii_lowercase();
    if let Some(digits) = text.strip_prefix("0x") {
        return u64::from_str_radix(digits, 16).ok();
    }
    if let Some((base, exponent)) = text.split_once('^') {
        return base.parse::<u64>().ok()?.checked_pow(exponent.parse().ok()?);
    }
    // A point needs an exponent, since `1.000` is a thousand in much of the world.
    let Some((mantissa, exponent)) = text.split_once('e') else { return text.parse().ok() };
    let (units, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let decimals = decimals.trim_end_matches('0');
    let zeros = exponent.parse::<u32>().ok()?.checked_sub(decimals.len().try_into().ok()?)?;
    format!("{units}{decimals}").parse::<u64>().ok()?.checked_mul(10_u64.checked_pow(zeros)?)
}

/// What a text that is no count may have meant.
fn respelt(text: &str) -> Vec<u64> {
    let text = text.trim().to_ascii_lowercase();
    let groups: Vec<_> = text.split([',', '.', '\'', ' ', '\u{a0}', '\u{202f}', '’']).collect();
    if are_thousands(&groups) {
        return Vec::from_iter(groups.concat().parse());
    }
    let number = text.trim_end_matches(char::is_alphabetic);
    let power = ["k", "m", "g"].iter().position(|unit| *unit == &text[number.len()..]);
    let times = |base: u64| whole_number(number)?.checked_mul(base.pow(power? as u32 + 1));
    [1000, 1024].into_iter().filter_map(times).collect()
}

/// A size with a unit, such as `8G`, `512MB` or `1.5 GiB`. Memory comes in powers of two.
pub(crate) fn bytes(text: &str) -> Option<u64> {
    let text = text.trim().to_ascii_lowercase();
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = text[number.len()..].trim_end_matches('b').trim_end_matches('i');
    let power = ["k", "m", "g", "t"].iter().position(|it| *it == unit)? as i32 + 1;
    let number = number.trim().parse::<f64>().ok().filter(|it| *it > 0.)?;
    Some((number * 1024f64.powi(power)) as u64)
}

/// The end of a refusal of `text` as a count of up to `most` frames, if it looks like a pool's size.
pub(crate) fn frames_for_bytes(text: &str, most: u64) -> String {
    const PAGE_BYTES: u64 = 8 << 10;
    let bytes = bytes(text).or(whole_number(text).filter(|it| *it > most));
    let rule = ". The number of frames is the pool's size in bytes divided by the page size";
    match bytes.filter(|it| *it >= 1 << 20).map(|it| it / PAGE_BYTES) {
        None => String::new(),
        Some(frames) if frames > most => rule.into(),
        Some(frames) => {
            format!("{rule}: if `{text}` is that size and pages are 8 KiB, write {frames}")
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const ANY: RangeInclusive<u64> = 0..=u64::MAX;
    const POOLS: RangeInclusive<u64> = 1..=1 << 28;

    #[test]
    fn plain_spellings_are_exact() {
        for text in ["131072", " 131_072 ", "+131072", "1.31072e5", "2^17", "0x20000", "131072e0"] {
            assert_eq!(one(text, ANY), Ok(131_072), "{text}");
        }
        for text in ["1e6", "1E6", "1e+06", "1.0e6", "1.000000000e6", "10^6"] {
            assert_eq!(one(text, ANY), Ok(1_000_000), "{text}");
        }
        assert_eq!(one("1.8446744073709551615e19", ANY), Ok(u64::MAX));
    }

    #[test]
    fn anything_else_is_refused() {
        for text in ["", "_", "-1", "1.5", "1.25e1", "1e-3", "1e", "e3", "1e20", "2^64", "inf", "٣"]
        {
            assert!(one(text, ANY).is_err(), "{text}");
        }
    }

    #[test]
    fn a_refusal_shows_the_right_spelling() {
        for text in ["131,072", "131.072", "131 072", "131'072", "128k"] {
            assert!(one(text, ANY).unwrap_err().ends_with(" 131072"), "{text}");
        }
        for (text, spelling) in [
            ("131,072", "131072"),
            ("1,000,000", "1000000"),
            ("65,536", "65536"),
            ("262,144", "262144"),
            ("53,467", "53467"),
            ("1000,16,384", "16384"),
            ("5,000,10,000", "5000"),
            ("131 072", "131072"),
            ("1 2 4", "1,2,4"),
            ("4-1", "1-4"),
        ] {
            let refusal = list(text, POOLS).unwrap_err();
            assert!(refusal.contains(&format!("write {spelling}")), "{refusal}");
        }
    }

    #[test]
    fn no_spelling_is_advised_that_would_be_refused_too() {
        assert!(one("8G", POOLS).unwrap_err().ends_with("not `8G`"));
        assert!(one("4,097", 1..=4096).unwrap_err().ends_with("not `4,097`"));
        assert!(one("1k", 1..=1000).unwrap_err().ends_with("write 1000"));
    }

    #[test]
    fn real_lists_pass_without_a_word() {
        for text in ["100,200", "64,128,256", "1,2,4", "1000,2000", "16, 384", "001,002", "50,100"]
        {
            let items = text.split(',').map(|it| value(it.trim())).collect();
            assert_eq!(list(text, POOLS), Ok(List { items, doubt: None }));
        }
        assert_eq!(list("8,192", 1..=4096), Ok(List { items: vec![8, 192], doubt: None }));
    }

    #[test]
    fn a_list_that_could_be_one_number_is_doubted() {
        for text in ["1,500", "12,500", "186,880", "500,100"] {
            let List { items, doubt } = list(text, POOLS).unwrap();
            assert!(items.len() == 2 && doubt.unwrap().ends_with(&text.replace(',', "")));
        }
    }

    #[test]
    fn ranges_include_both_ends_and_are_bounded() {
        assert_eq!(list("1-4,8", POOLS).unwrap().items, [1, 2, 3, 4, 8]);
        for text in ["0-4", "1-", "-4", "1-2-3", "1-5000", "1,,2", "1,"] {
            assert!(list(text, POOLS).is_err(), "{text}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn no_text_panics(text in "[0-9,._ex^k é-]{0,24}") {
            if let Ok(list) = list(&text, POOLS) {
                prop_assert!(list.items.iter().all(|count| POOLS.contains(count)));
            }
        }
    }
}

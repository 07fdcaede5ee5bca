//! What a single field can mean.

/// What a table that was made of JSON has in place of a value that is no page's name.
pub(in crate::replay::input) const JSON_LIST: &str = "<a JSON list>";
pub(in crate::replay::input) const JSON_OBJECT: &str = "<a JSON object>";
pub(in crate::replay::input) const NO_VALUE: &str = "<no value>";

/// A decimal number, also with leading zeros or as a spreadsheet's `12.0`, or `0x` and a hex one.
#[inline]
pub(super) fn integer(field: &[u8]) -> Option<u64> {
    digits(field, 10).or_else(|| match field {
        [b'0', b'x' | b'X', hex @ ..] => digits(hex, 16),
        // Three zeros could be a group of thousands.
        [b'+', whole @ ..]
        | [whole @ .., b'.' | b',', b'0']
        | [whole @ .., b'.' | b',', b'0', b'0'] => digits(whole, 10),
        _ => exact_scientific(field),
    })
}

/// A hex number, with or without `0x`.
pub(super) fn hexadecimal(field: &[u8]) -> Option<u64> {
    digits(if let [b'0', b'x' | b'X', hex @ ..] = field { hex } else { field }, 16)
}

/// Any finite number, also with a decimal comma.
pub(super) fn real(field: &[u8]) -> Option<f64> {
    String::from_utf8_lossy(field).replace(',', ".").parse().ok().filter(|it: &f64| it.is_finite())
}

/// `1.2000e+01`, as NumPy writes 12, but not `4.3E+07`, whose last digits are anybody's guess.
fn exact_scientific(field: &[u8]) -> Option<u64> {
    let [first, fraction @ .., b'e' | b'E', b'+', tens, ones] = field else { return None };
    let fraction = if fraction.is_empty() { fraction } else { fraction.strip_prefix(b".")? };
    // Beyond 15 digits the float itself may have rounded.
    let exponent = digits(&[*tens, *ones], 10).filter(|&exponent| exponent < 15)?;
    let (whole, rest) = fraction.split_at_checked(exponent as usize)?;
    digits(&[&[*first], whole].concat(), 10).filter(|_| rest.iter().all(|&digit| digit == b'0'))
}

/// Whether the text starts with one of a spreadsheet's error values, which look like comments.
#[inline]
pub(super) fn is_spreadsheet_error(text: &[u8]) -> bool {
    const ERRORS: [&str; 7] = ["N/A", "DIV/0!", "VALUE!", "REF!", "NAME?", "NUM!", "NULL!"];
    let is_error = |rest: &[u8]| ERRORS.iter().any(|error| rest.starts_with(error.as_bytes()));
    text.strip_prefix(b"#").is_some_and(is_error)
}

/// What programs write where they have no value.
pub(super) fn is_missing(field: &[u8]) -> bool {
    const WORDS: [&str; 8] = ["nan", "inf", "infinity", "n/a", "null", "none", "\\N", NO_VALUE];
    is_spreadsheet_error(field)
        || WORDS.iter().any(|word| field.eq_ignore_ascii_case(word.as_bytes()))
}

#[inline]
fn digits(field: &[u8], radix: u32) -> Option<u64> {
    field.first()?;
    field.iter().try_fold(0_u64, |number, &byte| {
        number.checked_mul(radix.into())?.checked_add(char::from(byte).to_digit(radix)?.into())
    })
}

/// The sign and the digits, without leading zeros, of a whole number of any size.
pub(super) fn long_integer(field: &[u8]) -> Option<Vec<u8>> {
    let (prefix, digits, radix): (&[u8], _, _) = match field {
        [b'-', digits @ ..] => (b"-", digits, 10),
        [b'0', b'x' | b'X', digits @ ..] => (b"0x", digits, 16),
        digits => (b"", digits, 10),
    };
    let is_whole = !digits.is_empty() && digits.iter().all(|&b| char::from(b).is_digit(radix));
    let significant = digits.iter().skip_while(|&&digit| digit == b'0');
    is_whole.then(|| prefix.iter().chain(significant).map(u8::to_ascii_lowercase).collect())
}

pub(super) fn is_whole_number(field: &[u8]) -> bool {
    integer(field).is_some() || long_integer(field).is_some()
}

/// A number like `0.25` or `4.3E+07`: the wrong column, or digits that a spreadsheet has lost.
pub(super) fn is_inexact(field: &[u8]) -> bool {
    field.iter().any(|byte| b".,+".contains(byte))
        && field.iter().all(|byte| byte.is_ascii_digit() || b".,+-eE".contains(byte))
        && real(field).is_some()
}

/// Any number, date or time: something that no header holds.
pub(super) fn is_numeric(field: &[u8]) -> bool {
    let is_part = |byte: &u8| byte.is_ascii_digit() || b".,:/+-eETZ ".contains(byte);
    is_whole_number(field)
        || matches!(field, [b'0'..=b'9', ..] | [b'-' | b'.', b'0'..=b'9', ..])
            && field.iter().all(is_part)
}

/// Whether a word like `R` or `Write` means a write, for block devices, processors, SQL and memcached.
#[inline]
pub(super) fn operation(field: &[u8]) -> Option<bool> {
    let mut longest = [0; "get_lease".len()];
    let word = longest.get_mut(..field.len())?;
    word.copy_from_slice(field);
    word.make_ascii_lowercase();
    match &*word {
        b"r" | b"read" | b"rd" | b"rs" | b"ra" | b"rm" | b"load" | b"ld" | b"fetch" | b"ifetch"
        | b"select" | b"get" | b"gets" | b"gat" | b"gats" | b"get_lease" => Some(false),
        b"w" | b"write" | b"wr" | b"ws" | b"wm" | b"store" | b"st" | b"modify" | b"update"
        | b"insert" | b"delete" | b"put" | b"set" | b"add" | b"replace" | b"append"
        | b"prepend" | b"cas" | b"incr" | b"decr" | b"touch" | b"set_lease" => Some(true),
        _ => None,
    }
}

/// Whether a field is free text: neither a number nor an operation.
pub(super) fn is_word(field: &[u8]) -> bool {
    !is_numeric(field) && operation(field).is_none()
}

/// Whether the letter of an instruction fetch, a load, a store or a modification means a write.
/// Alone, such a letter is no sign of an operation.
pub(super) fn memory_operation(field: &[u8]) -> Option<bool> {
    match field {
        [b'I' | b'i' | b'L' | b'l'] => Some(false),
        [b'S' | b's' | b'M' | b'm'] => Some(true),
        _ => None,
    }
}

/// Whether a field like `R5`, `write:5` or `5w` is a write, and its page.
pub(super) fn unglue(field: &[u8]) -> Option<(bool, &[u8])> {
    let is_mark = |byte: &&u8| b" :_-=/@.()".contains(byte);
    let is_letter = |byte: &&u8| byte.is_ascii_alphabetic();
    let (before, rest) = field.split_at(field.iter().take_while(is_letter).count());
    let (start, after) =
        field.split_at(field.len() - field.iter().rev().take_while(is_letter).count());
    [(before, rest), (after, start)].into_iter().find_map(|(word, page)| {
        let page = &page[page.iter().take_while(is_mark).count()..];
        let page = &page[..page.len() - page.iter().rev().take_while(is_mark).count()];
        let is_write = operation(word).or_else(|| memory_operation(word))?;
        (!page.is_empty()).then_some((is_write, page))
    })
}

/// Whether a SCSI opcode in hex is that of a write: READ or WRITE (10), (12) or (16).
pub(super) fn scsi_operation(field: &[u8]) -> Option<bool> {
    match digits(field.strip_prefix(b"0x").unwrap_or(field), 16)? {
        0x28 | 0xa8 | 0x88 => Some(false),
        0x2a | 0xaa | 0x8a => Some(true),
        _ => None,
    }
}

pub(super) fn boolean(field: &[u8]) -> Option<bool> {
    match &field.to_ascii_lowercase()[..] {
        b"1" | b"true" | b"t" | b"yes" | b"y" => Some(true),
        b"0" | b"false" | b"f" | b"no" | b"n" => Some(false),
        _ => None,
    }
}

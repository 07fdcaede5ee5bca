//! What a single field can mean.

const READS: [&str; 7] = ["r", "read", "rd", "get", "select", "rs", "ra"];
const WRITES: [&str; 10] =
    ["w", "write", "wr", "put", "set", "update", "insert", "delete", "ws", "wm"];

/// Headers that name the page for certain, and those that may, as [`is_heading`] compares them.
pub(super) const PAGE_HEADINGS: [&str; 21] = [
    "page",
    "pages",
    "pageid",
    "pageno",
    "pagenum",
    "pagenumber",
    "pagename",
    "pgno",
    "block",
    "blockid",
    "blockno",
    "blocknum",
    "blocknumber",
    "blkno",
    "lba",
    "lbn",
    "key",
    "objid",
    "objectid",
    "object",
    "sector",
];
pub(super) const VAGUE_HEADINGS: [&str; 9] =
    ["id", "pid", "name", "address", "addr", "value", "trace", "request", "item"];
/// Headers of columns that are no part of a page's identity.
pub(super) const BYSTANDER_HEADINGS: [&str; 20] = [
    "",
    "time",
    "timestamp",
    "ts",
    "date",
    "seq",
    "index",
    "op",
    "operation",
    "opcode",
    "rw",
    "size",
    "version",
    "thread",
    "latency",
    "note",
    "comment",
    "notes",
    "remarks",
    "description",
];

/// Compares letters and digits only, in any case: `Page ID` is `pageid`.
pub(super) fn is_heading(field: &[u8], headings: &[&str]) -> bool {
    let kept = field.iter().filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
    let plain: Vec<u8> = kept.map(u8::to_ascii_lowercase).collect();
    headings.iter().any(|heading| heading.as_bytes() == plain)
}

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

/// `1.2000e+01`, as NumPy writes 12, but not `4.3E+07`, whose last digits are anybody's guess.
fn exact_scientific(field: &[u8]) -> Option<u64> {
    let [first, b'.', fraction @ .., b'e' | b'E', b'+', tens, ones] = field else { return None };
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
    const WORDS: [&str; 7] = ["nan", "inf", "infinity", "n/a", "null", "none", "\\N"];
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
        && String::from_utf8_lossy(field).replace(',', ".").parse::<f64>().is_ok()
}

/// Any number, date or time: something that no header holds.
pub(super) fn is_numeric(field: &[u8]) -> bool {
    let is_part = |byte: &u8| byte.is_ascii_digit() || b".,:/+-eETZ ".contains(byte);
    is_whole_number(field)
        || matches!(field, [b'0'..=b'9', ..] | [b'-' | b'.', b'0'..=b'9', ..])
            && field.iter().all(is_part)
}

/// Whether a word like `R` or `Write` means a write.
#[inline]
pub(super) fn operation(field: &[u8]) -> Option<bool> {
    let is = |words: &[&str]| words.iter().any(|word| field.eq_ignore_ascii_case(word.as_bytes()));
    if is(&READS) { Some(false) } else { is(&WRITES).then_some(true) }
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

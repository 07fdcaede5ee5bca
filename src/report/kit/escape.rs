//! Keeping names and labels text, whatever they are written into.

/// One line, without the characters that drive a terminal, reorder text or are illegal in XML.
pub(crate) fn printable(words: &str) -> String {
    let visible = |c: char| match c {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    };
    words.chars().map(visible).collect()
}

/// A text field that a spreadsheet will not run as a formula. The `csv` crate does the quoting.
pub(crate) fn csv_field(words: &str) -> String {
    let words = printable(words);
    if words.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{words}") } else { words }
}

/// HTML for a page that our template does not draw. What stands between backticks is set as code.
pub(crate) fn html_prose(words: &str) -> String {
    let escaped = printable(words).replace('&', "&amp;").replace('<', "&lt;");
    let set = |(at, part): (usize, &str)| match at % 2 {
        1 => format!("<code>{part}</code>"),
        _ => part.to_owned(),
    };
    escaped.split('`').enumerate().map(set).collect()
}

pub(super) fn markdown(words: &str) -> String {
    let words = printable(words);
    let mut escaped = String::with_capacity(words.len());
    for (at, c) in words.char_indices() {
        let (before, after) = (&words[..at], &words[at + c.len_utf8()..]);
        let ends_word = after.is_empty() || after.starts_with(' ');
        let is_markup = match c {
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => true,
            // These characters begin a list or a rule at the start of a line, or a bare link anywhere.
            '-' | '+' | '=' => before.trim_start().is_empty(),
            '.' | ')' if ends_word => {
                !before.is_empty() && before.trim_start().bytes().all(|it| it.is_ascii_digit())
            }
            '.' => before.ends_with("www"),
            ':' => after.starts_with('/'),
            _ => false,
        };
        match c {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            _ if is_markup => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// A URL that can only lead to a file: it has no scheme, host, query or fragment.
pub(super) fn relative_url(path: &str) -> String {
    let encoded = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-_.".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    path.trim_start_matches('/').bytes().map(encoded).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_never_reach_a_terminal() {
        assert_eq!(printable("a\x1b[2J\nb\u{202e}\u{9b}"), "a\u{fffd}[2J b\u{fffd}\u{fffd}");
    }

    #[test]
    fn formulas_are_quoted() {
        for formula in ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1"] {
            assert!(csv_field(formula).starts_with('\''), "{formula}");
        }
        assert_eq!(csv_field("pcg32-fast"), "pcg32-fast");
    }

    #[test]
    fn markdown_stays_text() {
        assert_eq!(markdown("<b>*a*|[x](y)"), r"&lt;b&gt;\*a\*\|\[x\](y)");
        assert_eq!(markdown("- www.a.b http://c"), r"\- www\.a.b http\://c");
        assert_eq!(markdown("1. pcg32-fast, 1.5."), r"1\. pcg32-fast, 1.5.");
    }

    #[test]
    fn links_stay_relative() {
        assert_eq!(relative_url("//host/a b"), "host/a%20b");
        assert_eq!(relative_url("javascript:x()"), "javascript%3Ax%28%29");
    }
}

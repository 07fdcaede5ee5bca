//! What the user can say about a trace file.

use std::fmt;
use std::num::NonZeroU64;
use std::str::FromStr;

use anyhow::ensure;
use clap::ValueEnum;

#[derive(Clone, Debug, Default, clap::Args)]
#[group(id = "reading", requires = "trace")]
#[command(next_help_heading = "Reading a trace")]
pub(crate) struct Options {
    /// The trace's format [default: detected]
    #[arg(long, ignore_case = true)]
    pub format: Option<Format>,

    /// The page size for SPC and MSR traces, in bytes or like 8KiB [default: 4KiB]
    #[arg(long, value_name = "BYTES")]
    pub page_size: Option<PageSize>,

    /// The CSV column of the pages, by name or by number from 1; several, as in file,block, name a
    /// page together
    #[arg(long = "column", value_name = "COLUMN", value_delimiter = ',')]
    pub columns: Vec<Column>,

    /// The CSV column that tells reads from writes, or `none` [default: one that holds only words
    /// like R and W]
    #[arg(long, value_name = "COLUMN", aliases = ["rw-column", "write-column"])]
    pub op_column: Option<OpColumn>,

    /// What separates the fields: a character, `tab` or `space` [default: detected]
    #[arg(long, value_name = "CHARACTER")]
    pub delimiter: Option<Separator>,

    /// The first row is a header
    #[arg(long, conflicts_with = "no_header")]
    pub header: bool,

    /// The first row is a request
    #[arg(long)]
    pub no_header: bool,

    /// Ignore the file's first N lines
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    pub skip_lines: u64,

    /// Accept any text as a page's name, even among numbers
    #[arg(long)]
    pub page_names: bool,

    /// Whether the file's name marks it as an ARC trace.
    #[arg(skip)]
    pub named_lis: bool,
}

impl Options {
    /// Refuses a flag that would have no effect on this format.
    pub(crate) fn check_against(&self, format: Format) -> anyhow::Result<()> {
        use Format::*;
        let is_text = format != OracleGeneral;
        for (flag, is_given, applies) in [
            ("--page-size", self.page_size.is_some(), matches!(format, Spc | Msr)),
            ("--column", !self.columns.is_empty(), format == Csv),
            ("--op-column", self.op_column.is_some(), format == Csv),
            ("--page-names", self.page_names, matches!(format, Text | Csv)),
            ("--delimiter", self.delimiter.is_some(), is_text),
            ("--header", self.header, is_text),
            ("--skip-lines", self.skip_lines > 0, is_text),
        ] {
            ensure!(
                applies || !is_given,
                "{flag} does not apply to the format {format}; leave it out, or name another --format"
            );
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// One page a line, as in the LIRS traces
    #[value(aliases = ["lirs", "txt"])]
    Text,
    /// `first count _ _`, as in the ARC paper's .lis files
    #[value(alias = "lis")]
    Arc,
    /// libCacheSim's binary records
    #[value(aliases = ["oracleGeneral", "oracle"])]
    OracleGeneral,
    /// `ASU,LBA,Size,Opcode,Timestamp`, as in the UMass traces
    #[value(alias = "umass")]
    Spc,
    /// `Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime`, from MSR Cambridge
    Msr,
    /// Any table, with the pages in --column
    #[value(alias = "tsv")]
    Csv,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PageSize(pub(super) NonZeroU64);

impl Default for PageSize {
    fn default() -> Self {
        Self(const { NonZeroU64::new(4096).unwrap() })
    }
}

impl FromStr for PageSize {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const HELP: &str = "a page size is 1 or more bytes, like 512, 4096 or 8KiB";
        let number = text.trim_end_matches(char::is_alphabetic);
        let unit = match &*text[number.len()..].to_ascii_lowercase() {
            "" | "b" => 1,
            "k" | "kb" | "kib" => 1 << 10,
            "m" | "mb" | "mib" => 1 << 20,
            _ => return Err(HELP),
        };
        let bytes = number.trim().parse::<u64>().ok().and_then(|number| number.checked_mul(unit));
        bytes.and_then(NonZeroU64::new).map(Self).ok_or(HELP)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    /// From 0, though the user counts from 1.
    Index(usize),
    Name(String),
}

impl FromStr for Column {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim().parse::<usize>() {
            Ok(number) => number.checked_sub(1).map(Self::Index).ok_or("columns count from 1"),
            Err(_) if text.trim().is_empty() => Err("give a column's name or number"),
            Err(_) => Ok(Self::Name(text.trim().to_owned())),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum OpColumn {
    AllReads,
    In(Column),
}

impl FromStr for OpColumn {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "none" { Ok(Self::AllReads) } else { text.parse().map(Self::In) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
    /// The line is one field.
    Nothing,
}

impl FromStr for Separator {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.as_bytes() {
            b"tab" | b"\\t" | b"\t" => Ok(Self::Byte(b'\t')),
            b"space" | b" " => Ok(Self::Blanks),
            &[byte] if byte.is_ascii_punctuation() && byte != b'"' => Ok(Self::Byte(byte)),
            _ => Err("a delimiter is one punctuation mark, `tab` or `space`"),
        }
    }
}

impl fmt::Display for Separator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Byte(b'\t') => f.write_str("tabs"),
            Self::Byte(byte) => write!(f, "`{}`", char::from(byte)),
            Self::Blanks => f.write_str("spaces"),
            Self::Nothing => f.write_str("nothing"),
        }
    }
}

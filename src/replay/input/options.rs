//! What the user can say about a trace file.

use std::fmt;
use std::num::NonZeroU64;
use std::str::FromStr;

use anyhow::ensure;
use clap::ValueEnum;

use crate::count;

#[derive(Clone, Debug, Default, clap::Args)]
#[group(id = "reading", requires = "trace")]
#[command(next_help_heading = "Reading a trace")]
pub(crate) struct Options {
    /// The trace's format [default: detected]
    #[arg(long, ignore_case = true)]
    pub format: Option<Format>,

    /// Divide addresses and offsets into pages of this size, in bytes or like 8KiB [default: 4KiB
    /// where requests have a size]
    #[arg(long, value_name = "BYTES")]
    pub page_size: Option<PageSize>,

    /// The CSV column of the pages, by name or by number from 1; several, as in file,block, name a
    /// page together
    #[arg(long = "column", value_name = "COLUMN", value_delimiter = ',')]
    pub columns: Vec<Column>,

    /// The CSV column that tells reads from writes, or `none` [default: one that holds only words
    /// like R and W]
    #[arg(long, value_name = "COLUMN", aliases = ["rw-column", "write-column"])]
    pub op_column: Option<ColumnChoice>,

    /// The values of that column that are writes; any other is then a read
    #[arg(long = "write-value", value_name = "VALUE", value_delimiter = ',')]
    #[arg(aliases = ["write-values", "write-op"], allow_negative_numbers = true)]
    pub write_values: Vec<String>,

    /// The CSV column of each request's size, which splits it into its pages, or `none`
    #[arg(long, value_name = "COLUMN")]
    pub size_column: Option<ColumnChoice>,

    /// The CSV column that says how many times a row happened
    #[arg(long, value_name = "COLUMN", alias = "count-column")]
    pub repeat_column: Option<Column>,

    /// The bytes in one step of an offset, such as 512 where offsets count sectors and sizes bytes
    #[arg(long, value_name = "BYTES")]
    pub offset_unit: Option<PageSize>,

    /// How addresses without 0x are written [default: detected]
    #[arg(long)]
    pub radix: Option<Radix>,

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
    #[arg(value_parser = count::within(0..=u64::MAX))]
    pub skip_lines: u64,

    /// Accept any text as a page's name, even among numbers
    #[arg(long)]
    pub page_names: bool,

    /// The name's extensions are evidence of a format.
    #[arg(skip)]
    pub file_name: String,
}

impl Options {
    /// Whether a flag is given that only a table has a use for.
    pub(super) fn names_columns(&self) -> bool {
        self.given_columns().next().is_some()
            || self.op_column.is_some()
            || self.size_column.is_some()
            || !self.write_values.is_empty()
    }

    pub(super) fn given_columns(&self) -> impl Iterator<Item = &Column> {
        let operations = self.op_column.as_ref().and_then(ColumnChoice::column);
        self.columns.iter().chain(operations).chain(self.sizes()).chain(&self.repeat_column)
    }

    pub(super) fn sizes(&self) -> Option<&Column> {
        self.size_column.as_ref()?.column()
    }

    /// Whether a table holds addresses or offsets, and not the names of pages.
    pub(super) fn divides(&self) -> bool {
        self.page_size.or(self.offset_unit).is_some()
            || self.sizes().is_some()
            || self.radix.is_some()
    }

    /// Whether one of the file's extensions is that of this format.
    pub(super) fn is_named_as(&self, format: Format) -> bool {
        let mark = if format == Format::Arc { "lis".into() } else { format.to_string() };
        let mut extensions = self.file_name.split('.').skip(1);
        // `.fio` is a job file, and a log has its header.
        format != Format::Fio
            && extensions.any(|it| it.eq_ignore_ascii_case(&mark.replace('-', "")))
    }

    /// Refuses a flag that would have no effect on this format.
    pub(crate) fn check_against(&self, format: Format) -> anyhow::Result<()> {
        use Format::*;
        let (is_text, is_free) = (!format.is_binary(), matches!(format, Text | Sequence | Csv));
        for (flag, is_given, applies) in [
            ("--page-size", self.page_size.is_some(), !matches!(format, Arc | OracleGeneral | Lcs)),
            ("--column", !self.columns.is_empty(), format == Csv),
            ("--op-column", self.op_column.is_some(), format == Csv),
            ("--write-value", !self.write_values.is_empty(), format == Csv),
            ("--size-column", self.size_column.is_some(), format == Csv),
            ("--repeat-column", self.repeat_column.is_some(), format == Csv),
            ("--offset-unit", self.offset_unit.is_some(), is_free),
            ("--radix", self.radix.is_some(), is_free),
            ("--page-names", self.page_names, is_free),
            ("--delimiter", self.delimiter.is_some(), is_text),
            ("--header", self.header, is_text),
            ("--skip-lines", self.skip_lines > 0, is_text),
        ] {
            ensure!(
                applies || !is_given,
                "{flag} does not apply to the format {format}; leave it out"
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
    /// Every field is a page, as in a textbook's reference string
    Sequence,
    /// `first count _ _`, as in the ARC paper's .lis files
    #[value(alias = "lis")]
    Arc,
    /// libCacheSim's binary records
    #[value(aliases = ["oracleGeneral", "oracle"])]
    OracleGeneral,
    /// libCacheSim's binary records under a header
    Lcs,
    /// An array of little-endian page numbers, of 32 bits each
    U32le,
    /// An array of little-endian page numbers, of 64 bits each
    U64le,
    /// `ASU,LBA,Size,Opcode,Timestamp`, as in the UMass traces
    #[value(alias = "umass")]
    Spc,
    /// `Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime`, from MSR Cambridge
    Msr,
    /// What fio's write_iolog records, in version 2 or 3
    Fio,
    /// What Valgrind's Lackey prints with --trace-mem=yes
    Lackey,
    /// Any table, with the pages in --column
    #[value(alias = "tsv")]
    Csv,
}

impl Format {
    pub(super) fn is_binary(self) -> bool {
        matches!(self, Self::OracleGeneral | Self::Lcs | Self::U32le | Self::U64le)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Radix {
    #[value(name = "10")]
    Decimal,
    #[value(name = "16")]
    Hexadecimal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PageSize(pub(super) NonZeroU64);

impl Default for PageSize {
    fn default() -> Self {
        Self(const { NonZeroU64::new(4096).unwrap() })
    }
}

impl FromStr for PageSize {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_ascii_lowercase();
        let units =
            [("kib", 10), ("kb", 10), ("k", 10), ("mib", 20), ("mb", 20), ("m", 20), ("b", 0)];
        let split = |(unit, shift)| Some((text.strip_suffix(unit)?, shift));
        let with_unit = units.into_iter().find_map(split).filter(|_| !text.starts_with("0x"));
        let (number, shift) = with_unit.unwrap_or((&text, 0));
        let number = count::one(number, 1..=u64::MAX >> shift)
            .map_err(|fault| format!("a page size, like 4096 or 8KiB, {fault}"))?;
        Ok(Self(NonZeroU64::new(number << shift).expect("its range has no zero, and fits")))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    /// The index counts from 0, though the user counts from 1.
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
pub(crate) enum ColumnChoice {
    /// The user has said that no column is to be read for this.
    Declined,
    In(Column),
}

impl ColumnChoice {
    fn column(&self) -> Option<&Column> {
        match self {
            Self::Declined => None,
            Self::In(column) => Some(column),
        }
    }
}

impl FromStr for ColumnChoice {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "none" { Ok(Self::Declined) } else { text.parse().map(Self::In) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
    /// `|`, which also stands at both ends of the line.
    Bars,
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
            Self::Bars => f.write_str("`|`"),
            Self::Nothing => f.write_str("nothing"),
        }
    }
}

//! What is known about a contender apart from its speed.

use std::collections::{BTreeMap, BTreeSet};
use std::marker::PhantomData;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{ColumnInfo, Constraint, Format, GroupId, Rule, Workload};

/// What each worker keeps.
pub(crate) const STATE_BYTES: Property<usize> = Property::new("state_bytes");
/// Heap bytes over the frames of a full instance, measured where the allocator tells.
pub(crate) const BYTES_PER_FRAME: Property<f64> = Property::new("bytes_per_frame");
/// The contender's state belongs to the thread or the CPU, so the workers of one thread share it.
pub(crate) const STATE_PER_THREAD: Property<bool> = Property::new("state_per_thread");
/// Whether an eviction policy does anything on a hit.
pub(crate) const RECORDS_HITS: Property<bool> = Property::new("records_hits");
/// A figure of a row whose cost includes its misses, at the run's cost of a miss.
pub(crate) const MISS_RATIO: Property<f64> = Property::new("miss_ratio");
/// A figure beside that: the number of pages in the row's load.
pub(crate) const LOAD_PAGES: Property<f64> = Property::new("load_pages");
/// The contender does not serve every engine, and so takes part only in the verdicts for these constraints.
pub(crate) const ONLY_FOR: Property<Vec<Constraint>> = Property::new("only_for");
/// Bar charts give each family a colour.
pub(crate) const FAMILY: Property<String> = Property::new("family");
/// The thesis found it the best of its group, so every lead chart shows it.
pub(crate) const THESIS_WINNER: Property<bool> = Property::new("thesis_winner");

/// The keys of the properties that apply and could not be measured. The contender passes no limit on them.
const UNKNOWN: Property<BTreeSet<String>> = Property::new("unknown");

/// Whose code a contender is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Origin {
    /// A published crate or the standard library: usable without depending on framebench.
    Crate,
    Framebench,
    /// A C++ original, for comparison only.
    Cpp,
    /// Entered from another crate.
    #[default]
    User,
    /// The loop alone: drawn as the limit and never ranked.
    Floor,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ContenderInfo {
    pub group: GroupId,
    pub id: String,
    pub description: String,
    /// The crate, paper or library that it comes from.
    pub source: String,
    pub origin: Origin,
    pub workloads: Vec<Workload>,
    /// The lines of Rust that make one and give each worker its access.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub usage: Option<String>,
    /// What to know before choosing it, in a sentence.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub caveat: Option<String>,
    /// The sections of the thesis that it stands for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub thesis: Vec<String>,
    /// For a C++ original, the id of its Rust port.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub twin_of: Option<String>,
    /// The properties above, and whichever its group defines. One that does not apply is left out.
    #[serde(flatten)]
    pub properties: BTreeMap<String, Value>,
}

/// The key of a contender's property or of a row's figure, and the type of its value.
pub(crate) struct Property<T>(pub &'static str, PhantomData<T>);

impl ContenderInfo {
    /// The published crate whose code is timed. A source names it before the algorithm's authors.
    pub(crate) fn published_crate(&self) -> Option<&str> {
        self.source.split(';').next().filter(|it| self.origin == Origin::Crate && !it.is_empty())
    }

    /// The crate that holds the code that is timed. `None` for a floor, C++ and a user's code.
    pub(crate) fn crate_name(&self) -> Option<&str> {
        self.published_crate().or((self.origin == Origin::Framebench).then_some("framebench"))
    }

    /// The type that its line of usage makes first, such as `ArrayQueue` or `Clock<Batched>`, or the
    /// function where the line names no type. `None` for a design that its line only spells out.
    pub(crate) fn rust_type(&self) -> Option<String> {
        let is_usable =
            |usage: &&str| self.origin != Origin::Framebench || usage.contains("framebench::");
        let statements = self.usage.as_deref().filter(is_usable)?.split(';');
        let values = statements.filter_map(|it| {
            it.split_once(" = ").map(|it| it.1).or(it.ends_with(')').then_some(it))
        });
        // A published map is given our hasher first.
        let call = values
            .filter_map(|it| it.split('(').next())
            .find(|it| it.contains("::") && !it.starts_with("framebench::"))?;
        let is_type = |name: &&str| name.trim_start_matches('<').starts_with(char::is_uppercase);
        let name: String = call.split("::").filter(is_type).collect();
        let function = || call.split("::").filter(|it| !it.starts_with('<')).last().map(Into::into);
        if name.is_empty() { function() } else { Some(name) }
    }

    /// Whether `name` is its crate, a type in its [`rust_type`](Self::rust_type) or a word of its
    /// source, in any case.
    pub(crate) fn is_known_as(&self, name: &str) -> bool {
        let names = format!("{} {}", self.source, self.rust_type().unwrap_or_default());
        let mut names = names.split(|it: char| !it.is_alphanumeric() && !"-_".contains(it));
        names.any(|it| it.replace('_', "-").eq_ignore_ascii_case(&name.replace('_', "-")))
    }

    pub(crate) fn get<T: DeserializeOwned>(&self, property: Property<T>) -> Option<T> {
        T::deserialize(self.properties.get(property.0)?).ok()
    }

    pub(crate) fn set_unknown<T>(&mut self, property: Property<T>) {
        self.properties.remove(property.0);
        let mut keys = self.get(UNKNOWN).unwrap_or_default();
        keys.insert(property.0.to_owned());
        self.set(UNKNOWN, keys);
    }

    pub(crate) fn is_unknown(&self, key: &str) -> bool {
        self.get(UNKNOWN).is_some_and(|keys| keys.contains(key))
    }

    /// `None` means that the measurement failed, and not that the property does not apply.
    pub(crate) fn set_measured(&mut self, property: Property<f64>, value: Option<f64>) {
        match value {
            Some(value) => self.set(property, value),
            None => self.set_unknown(property),
        }
    }

    /// `None` takes the property away.
    pub(crate) fn set<T: Serialize>(&mut self, property: Property<T>, value: impl Into<Option<T>>) {
        match serde_json::to_value(value.into()).unwrap_or_default() {
            Value::Null => self.properties.remove(property.0),
            value => self.properties.insert(property.0.into(), value),
        };
    }
}

impl<T: Serialize> Property<T> {
    pub(crate) const fn new(key: &'static str) -> Self {
        Self(key, PhantomData)
    }

    pub(crate) fn column(self, title: &str, format: Format) -> ColumnInfo {
        ColumnInfo { key: self.0.into(), title: title.into(), format, ..ColumnInfo::default() }
    }

    pub(crate) fn is(self, value: T) -> Rule {
        Rule::Is(self.0.into(), serde_json::to_value(value).unwrap_or_default())
    }

    pub(crate) fn above(self, most: f64) -> Rule {
        Rule::Above(self.0.into(), most)
    }

    pub(crate) fn below(self, least: f64) -> Rule {
        Rule::Below(self.0.into(), least)
    }
}

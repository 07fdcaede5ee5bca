//! The policies by name, with their variants.

use std::fmt;
use std::str::FromStr;

use super::{Hands, ONLINE};
use crate::count;

const MAX_HANDS: u32 = 65_536;
/// The policies that papers and engines know under other names.
const OTHER_NAMES: [(&str, &[&str]); 5] = [
    ("usage-count", &["postgres", "postgresql", "clock-sweep", "gclock"]),
    ("lru-2", &["lru-k"]),
    ("clock", &["second-chance"]),
    ("2q", &["two-q"]),
    ("opt", &["belady", "optimal"]),
];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PolicyName {
    /// RANDOM, with the id of a generator or with the default one.
    Random(Option<String>),
    Loop(Hands),
    /// One of the list in this folder's `mod.rs`, with its variant.
    Online(&'static str),
    Opt,
}

impl PolicyName {
    /// Every policy in its plain form.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let blind = [Self::Random(None), Self::Loop(Hands { count: 1, spread: false })];
        let plain = ONLINE.iter().copied().filter(|name| !name.contains(':'));
        blind.into_iter().chain(plain.map(Self::Online)).chain([Self::Opt])
    }

    /// The policy that goes by this name, whatever its case and punctuation.
    pub(crate) fn known_as(typed: &str) -> Option<&'static str> {
        let plain = |name: &str| name.to_lowercase().replace(['-', '_', ' '], "");
        let others =
            OTHER_NAMES.iter().flat_map(|&(id, names)| names.iter().map(move |&it| (it, id)));
        let mut names = Self::all().map(|it| (it.family(), it.family())).chain(others);
        names.find(|it| plain(it.0) == plain(typed)).map(|it| it.1)
    }

    /// The policy's variant with a background writer, if it has one.
    pub(crate) fn flushing(&self) -> Option<Self> {
        let is_its = |name: &&str| name.strip_suffix(":flush") == Some(self.family());
        ONLINE.iter().copied().find(is_its).map(Self::Online)
    }

    /// Whether the policy's result depends on the seed.
    pub(crate) fn is_seeded(&self) -> bool {
        matches!(self, Self::Random(_) | Self::Loop(Hands { count: 2.., .. }))
    }

    /// The policy's name without the variant.
    pub(crate) fn family(&self) -> &'static str {
        match self {
            Self::Random(_) => "random",
            Self::Loop(_) => "loop",
            Self::Online(name) => name.split_once(':').map_or(name, |(family, _)| family),
            Self::Opt => "opt",
        }
    }

    fn with_variant(self, variant: &str) -> Result<Self, String> {
        match (self, variant) {
            (Self::Random(_), generator) => Ok(Self::Random(Some(generator.to_owned()))),
            (Self::Loop(_), hands) => {
                let spread = hands.strip_suffix(":spread");
                match count::one(spread.unwrap_or(hands), 1..=MAX_HANDS.into()).map(|it| it as u32)
                {
                    Ok(count) => {
                        Ok(Self::Loop(Hands { count, spread: spread.is_some() && count > 1 }))
                    }
                    _ => Err(format!("write loop:N or loop:N:spread, with 1 to {MAX_HANDS} hands")),
                }
            }
            (plain, _) => match plain.flushing() {
                Some(flushing) if variant == "flush" => Ok(flushing),
                Some(flushing) => Err(format!("the only variant of {plain} is {flushing}")),
                None => Err(format!("{plain} has no variants")),
            },
        }
    }
}

impl FromStr for PolicyName {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_ascii_lowercase();
        let (family, variant) = text.split_once(':').unzip();
        let family = family.unwrap_or(&text);
        let Some(plain) = Self::all().find(|policy| policy.family() == family) else {
            let known = Vec::from_iter(Self::all().map(|policy| policy.family())).join(", ");
            let meant = Self::known_as(family).map(|it| format!(". Did you mean `{it}`?"));
            let meant = meant.unwrap_or_default();
            return Err(format!("there is no such policy; choose from {known}{meant}"));
        };
        match variant {
            Some(variant) => plain.with_variant(variant),
            None => Ok(plain),
        }
    }
}

impl fmt::Display for PolicyName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.family())?;
        match self {
            Self::Random(Some(generator)) => write!(f, ":{generator}"),
            Self::Loop(Hands { count: count @ 2.., spread }) => {
                write!(f, ":{count}{}", if *spread { ":spread" } else { "" })
            }
            Self::Online(name) => f.write_str(&name[self.family().len()..]),
            _ => Ok(()),
        }
    }
}

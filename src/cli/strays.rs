//! A value that the shell split in two, whose second half would pass for a filter or a file.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, Command, ValueHint};

use super::Error;
use crate::{FrameCount, count};

const UNITS: [&str; 17] = [
    "k", "kb", "kib", "m", "mb", "mib", "g", "gb", "gib", "t", "tb", "tib", "ns", "us", "ms", "s",
    "%",
];

/// Refuses `--threads 1 2` and its like. `words` are those that `command` will parse.
pub(super) fn refuse(command: &Command, words: &[OsString]) -> Result<(), Error> {
    let words: Vec<_> = words.iter().map(|word| word.to_string_lossy()).collect();
    let words: Vec<&str> = words.iter().map(|word| &**word).take_while(|it| *it != "--").collect();
    let takes_paths = command.get_positionals().any(|it| it.get_value_hint() == ValueHint::AnyPath);
    let is_stray = |word: &&str| {
        (is_numeric(word) || UNITS.contains(&&*word.to_ascii_lowercase()))
            && !(takes_paths && Path::new(word).exists())
    };
    for (position, word) in words.iter().enumerate() {
        let Some(flag) = word.strip_prefix("--") else { continue };
        let (flag, attached) = flag.split_once('=').map_or((flag, None), |it| (it.0, Some(it.1)));
        let Some(argument) = command.get_arguments().find(|it| it.get_long() == Some(flag)) else {
            continue;
        };
        let mut following = attached.into_iter().chain(words[position + 1..].iter().copied());
        let Some(value) = following.next() else { continue };
        if !argument.get_action().takes_values() {
            if attached.is_none() && ["0", "1"].contains(&value) && is_stray(&value) {
                return Err(Error::Usage(format!(
                    "--{flag} takes no value such as `{value}`; give it alone, or leave it out"
                )));
            }
        } else if is_numeric(value) {
            let typed: Vec<_> = [value].into_iter().chain(following.take_while(is_stray)).collect();
            if typed.len() > 1 {
                return Err(Error::Usage(format!(
                    "--{flag} takes one word, not `{}`; {}",
                    typed.join(" "),
                    advice(flag, argument, &typed)
                )));
            }
        }
    }
    Ok(())
}

fn advice(flag: &str, argument: &Arg, typed: &[&str]) -> String {
    let names = argument.get_value_names().unwrap_or_default();
    let takes_list =
        argument.get_value_delimiter().is_some() || names.iter().any(|name| name.contains(','));
    if !typed.iter().all(|word| is_numeric(word)) {
        let size = (flag == "frames")
            .then(|| count::frames_for_bytes(&typed.join(" "), FrameCount::MAX.get().into()));
        format!(
            "write the number in the flag's own unit, with no space{}",
            size.unwrap_or_default()
        )
    } else if takes_list {
        format!("write --{flag} {}", count::as_list(typed, u64::MAX))
    } else if count::are_thousands(typed) {
        format!("write --{flag} {}", typed.concat())
    } else {
        format!("give one number, as in --{flag} {}", typed[0].trim_matches(','))
    }
}

/// Whether the word was typed as a number or a list of them, well spelt or not.
pub(super) fn is_numeric(word: &str) -> bool {
    word.trim_start_matches(',').starts_with(|it: char| it.is_ascii_digit())
        && word.chars().all(|it| it.is_ascii_digit() || ",._-+^%eEkKmM".contains(it))
}

//! `framebench stream`: a generator's native outputs, as text or as bytes for a test battery.

use std::io::{self, BufWriter, Write};

use super::{Error, warn};
use crate::count;
use crate::measure::DEFAULT_SEED;
use crate::random::Native;
use crate::results::FLOOR;
use crate::suite::random_eviction::{Outputs, contenders, native_outputs};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A generator's id, as `framebench list` shows it
    id: String,
    /// The seed, from 0 to 2^64 - 1 [default: 42]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = count::within(0..=u64::MAX))]
    seed: Option<u64>,
    /// How many outputs to write [default: until the reader closes the pipe]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = count::within(0..=u64::MAX))]
    count: Option<u64>,
    /// Write each output as 4 or 8 little-endian bytes, for PractRand or dieharder
    #[arg(long)]
    raw: bool,
}

pub(super) fn run(arguments: Arguments) -> Result<(), Error> {
    let outputs = find(&arguments.id)?;
    if arguments.raw && !outputs.fill_their_type {
        // The stream matters more than the note about it.
        let _ = writeln!(
            io::stderr(),
            "note: the outputs of {} do not fill their 4 or 8 bytes, so a test battery will fail \
             it for that alone",
            arguments.id
        );
    }
    if arguments.seed.is_some_and(|seed| !repeats(outputs, seed)) {
        warn(&format!("`{}` seeds itself, and ignores --seed.", arguments.id));
    }
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write_outputs(outputs, &arguments, &mut out)?;
    Ok(out.flush()?)
}

/// Whether the same seed gives the same outputs.
fn repeats(outputs: Outputs, seed: u64) -> bool {
    let first_outputs = || Vec::from_iter(std::iter::repeat_with((outputs.start)(seed)).take(4));
    first_outputs() == first_outputs()
}

fn write_outputs(outputs: Outputs, arguments: &Arguments, out: &mut impl Write) -> io::Result<()> {
    let mut next = (outputs.start)(arguments.seed.unwrap_or(DEFAULT_SEED));
    // 2^64 outputs outlast any reader.
    (0..arguments.count.unwrap_or(u64::MAX)).try_for_each(|_| match (next(), arguments.raw) {
        (Native::U32(word), true) => out.write_all(&word.to_le_bytes()),
        (Native::U64(word), true) => out.write_all(&word.to_le_bytes()),
        (Native::F64(fraction), true) => out.write_all(&fraction.to_le_bytes()),
        (Native::U32(word), false) => writeln!(out, "{word}"),
        (Native::U64(word), false) => writeln!(out, "{word}"),
        // Unlike `Display`, this breaks a tie between two shortest forms to even, as Python does.
        (Native::F64(fraction), false) => writeln!(out, "{}", serde_json::Value::from(fraction)),
    })
}

fn find(id: &str) -> Result<Outputs, Error> {
    if let Some((_, outputs)) = native_outputs().find(|(listed, _)| listed == id) {
        return Ok(outputs);
    }
    let problem = if contenders().iter().any(|contender| contender.info.id == id) {
        format!("`{id}` is no generator, so it has no outputs of its own.")
    } else {
        format!("no generator is called `{id}`. Did you mean `{}`?", nearest_generator(id))
    };
    Err(Error::Usage(format!("{problem} `framebench list` shows them all.")))
}

/// The generator that people know by this name, or else the one whose id is nearest to it.
pub(super) fn nearest_generator(typed: &str) -> String {
    let spelt = typed.to_lowercase().replace('+', "-plus").replace('*', "-star");
    let generators = contenders().into_iter().map(|it| it.info).filter(|it| it.id != FLOOR);
    let nearest = generators.min_by_key(|it| {
        let edits = strsim::damerau_levenshtein(&spelt, &it.id);
        (edits > 0 && !it.is_known_as(typed), edits)
    });
    nearest.map(|it| it.id).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stream(id: &str, count: u64, raw: bool) -> Vec<u8> {
        let arguments = Arguments { id: id.to_owned(), seed: None, count: Some(count), raw };
        let mut out = Vec::new();
        write_outputs(find(id).unwrap(), &arguments, &mut out).unwrap();
        out
    }

    fn refusal(id: &str) -> String {
        let Err(Error::Usage(message)) = find(id) else { panic!("{id} was not refused") };
        message
    }

    #[test]
    fn text_is_one_decimal_number_a_line() {
        assert_eq!(stream("rand", 2, false), b"71876166\n708592740\n");
        assert_eq!(stream("mcg128", 1, false), b"12855019786837132801\n");
        assert_eq!(stream("lagged-fibonacci-607", 1, false), b"0.319067264712551\n");
        assert_eq!(stream("ranmar", 1, false), b"0.24086380004882812\n");
        assert_eq!(stream("rand", 0, false), b"");
    }

    #[test]
    fn raw_outputs_are_little_endian_and_as_wide_as_their_type() {
        assert_eq!(stream("pcg32", 1, true), 3_270_867_926_u32.to_le_bytes());
        assert_eq!(stream("mcg128-fast", 1, true), 36_u64.to_le_bytes());
        assert_eq!(stream("ranmar", 1, true), 0.240_863_800_048_828_12_f64.to_le_bytes());
        assert_eq!(stream("simd", 100, true).len(), 400);
    }

    #[test]
    fn only_the_thread_local_generator_ignores_its_seed() {
        let unseeded = native_outputs().filter(|it| !repeats(it.1, 1)).map(|it| it.0);
        assert_eq!(unseeded.collect::<Vec<_>>(), ["thread-rng"]);
    }

    #[test]
    fn only_whole_words_pass_for_random_bytes() {
        let ids = ["pcg32", "wyrand", "rand", "minstd", "ranlux48", "lagged-fibonacci-607"];
        let whole = ids.map(|id| find(id).unwrap().fill_their_type);
        assert_eq!(whole, [true, true, false, false, false, false]);
    }

    #[test]
    fn an_unknown_id_suggests_the_nearest() {
        for (typed, meant) in [
            ("splitmx32", "splitmix32"),
            ("MT19937", "mt19937"),
            ("pcg23", "pcg32"),
            ("fastrand", "wyrand"),
            ("xoshiro256++", "xoshiro256-plusplus"),
        ] {
            assert!(refusal(typed).contains(&format!("Did you mean `{meant}`?")), "{typed}");
        }
        assert!(refusal("lemire").contains("is no generator"));
    }
}

//! The shorthand that the list is written in.

use std::sync::Arc;

use super::bias::Bias;
use super::crates::Reduced;
use super::{GeneratorFactory, Outputs, RANGE};
use crate::random::range::Reducer;
use crate::random::{Generator, Native, Sealed, distinct_outputs};
use crate::results::{FAMILY, Origin};
use crate::suite::Contender;

impl Contender {
    /// `description` may be a doc comment: its leading space and full stop are dropped.
    pub(super) fn listed<G: Generator + 'static>(id: &str, description: &str) -> Self {
        let description = description.trim().trim_end_matches('.').replace('`', "");
        let outputs = distinct_outputs::<G>();
        let start = |seed| -> Box<dyn FnMut() -> Native> {
            let mut generator = G::new(seed);
            Box::new(move || generator.next_output().native())
        };
        let bias = match G::Output::default().native() {
            Native::F64(_) => Bias::Rounded { first: G::MIN, bits: (G::MAX + 1).ilog2() },
            _ => Bias::Surplus { outputs },
        };
        let fill_their_type = outputs == 1 << (8 * size_of::<G::Output>());
        Self::generator::<G>(id, &description).ours(Some(Outputs { start, fill_their_type }), bias)
    }

    pub(super) fn reducer<R: Reducer + 'static>(id: &str, description: &str, bias: Bias) -> Self {
        let mut contender = Self::victims::<Reduced<R>>(id, description);
        contender.info.workloads = vec![RANGE];
        contender.with(FAMILY, "Range reducer".to_owned()).ours(None, bias)
    }

    #[inline(never)]
    pub(super) fn ours(self, outputs: Option<Outputs>, bias: Bias) -> Self {
        self.remade(|it| GeneratorFactory { outputs, bias: Some(bias), ..it })
            .origin(Origin::Framebench)
    }

    #[inline(never)]
    pub(super) fn with_state(self, bytes: usize) -> Self {
        self.remade(|it| GeneratorFactory { blocks_of_draws: bytes.min(1 << 16), ..it })
            .state_bytes(bytes)
    }

    fn remade(self, change: impl FnOnce(GeneratorFactory) -> GeneratorFactory) -> Self {
        Self {
            factory: Arc::new(change(self.factory().expect("it is a source of victims"))),
            ..self
        }
    }

    /// Takes the text of `usage!`, which the compiler may have wrapped and spaced out.
    #[inline(never)]
    pub(super) fn code(self, code: &str) -> Self {
        let line = code.split_whitespace().collect::<Vec<_>>().join(" ");
        let spaced = [" ::", ":: ", " ;", "< ", " >:"];
        let line = spaced.iter().fold(line, |line, spaced| line.replace(spaced, spaced.trim()));
        self.usage(&line)
    }

    /// Says that the code that is timed is this crate's, whose line gives each worker its own seed.
    #[inline(never)]
    pub(super) fn in_crate(self, name: &str) -> Self {
        self.remade(|it| GeneratorFactory { make_for_worker: None, ..it })
            .origin(Origin::Crate)
            .source(name)
    }
}

/// Files generators under one family, year and paper, and a section of the thesis unless they are
/// not in it.
#[inline(never)]
pub(super) fn published(
    (family, year, authors): (&str, u16, &str),
    section: Option<&str>,
    contenders: impl IntoIterator<Item = Contender>,
) -> Vec<Contender> {
    let file = |contender: Contender| {
        let source = match contender.info.source.as_str() {
            "" => authors.to_owned(),
            in_crate => format!("{in_crate}; {authors}"),
        };
        contender.family(family, year).source(&source).thesis(section.as_slice())
    };
    contenders.into_iter().map(file).collect()
}

/// The text of some statements over `seed`, `worker` and `frames`. `tests/card_lines` runs them.
macro_rules! usage {
    ($($code:tt)+) => {
        stringify!($($code)+)
    };
}

/// A named generator of [`crate::random`].
macro_rules! ours {
    ($id:literal, $name:ident) => {
        Contender::listed::<crate::random::$name>($id, crate::random::$name::DOC).code(usage! {
            use framebench::random::*; let mut victims = Victims::<$name>::for_worker(seed, worker, frames);
            let victim = victims.draw();
        })
    };
}

/// The usage of a generator of the rand ecosystem, as it is timed: how to make it, then one draw.
macro_rules! rand_usage {
    (next_u32, $($make:tt)+) => {
        usage! {
            use rand::prelude::*; let mut rng = $($make)+;
            let victim = (rng.next_u32() as u64 * frames as u64) >> 32;
        }
    };
    (next_u64, $($make:tt)+) => {
        usage! {
            use rand::prelude::*; let mut rng = $($make)+;
            let victim = (rng.next_u64() as u128 * frames as u128) >> 64;
        }
    };
}

/// A crate's generator under its own seeding, or under the thesis's where it has a name of ours.
macro_rules! theirs {
    ($id:literal, $name:ident as $krate:ident::$rng:ident) => {
        Contender::listed::<crate::random::$name>($id, crate::random::$name::DOC)
            .in_crate(stringify!($krate))
            .code(rand_usage!(next_u32, $krate::$rng::seed_from_u64(seed + worker)))
    };
    ($id:literal, $krate:ident$(::$path:ident)+, $next:ident, $description:literal) => {
        Contender::listed::<theirs!(@ $next, $krate$(::$path)+)>($id, $description)
            .in_crate(stringify!($krate))
            .code(rand_usage!($next, $krate$(::$path)+::seed_from_u64(seed + worker)))
    };
    (@ next_u32, $rng:ty) => { crate::random::Rng32<$rng> };
    (@ next_u64, $rng:ty) => { crate::random::Rng64<$rng> };
}

/// A reducer of [`crate::random::range`].
macro_rules! reducer {
    ($id:literal, $name:ident, $description:literal, $bias:expr) => {
        Contender::reducer::<crate::random::range::$name>($id, $description, $bias).code(usage! {
            use {framebench::random::range::*, rand::prelude::*}; let reducer = $name::new(frames);
            let mut rng = SmallRng::seed_from_u64(seed + worker); let victim = reducer.pick(&mut rng);
        })
    };
}

pub(super) use {ours, rand_usage, reducer, theirs, usage};

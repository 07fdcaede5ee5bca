//! `Debug` for the primitives, so that an engine can derive its own.

/// Prints only the name: the contents are shared between threads, and may be locked or huge.
macro_rules! debug_by_name {
    ($($name:ident $(<$($parameter:tt),+>)? $(for [$($generics:tt)+])?),+ $(,)?) => {$(
        impl$(<$($generics)+>)? std::fmt::Debug for $name$(<$($parameter),+>)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )+};
}

pub(crate) use debug_by_name;

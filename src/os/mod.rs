//! Every call that differs between operating systems. It imports nothing else of the crate.
//!
//! The library uses only the first five modules. The suite asks `Native`, which is the portable
//! `System` with whatever this one can do better.

pub(crate) mod cpu;
pub(crate) mod mapping;
pub(crate) mod per_cpu;
pub(crate) mod positioned;
pub(crate) mod prefetch;

#[cfg(feature = "suite")]
mod file;
#[cfg(feature = "suite")]
mod system;

#[cfg(feature = "suite")]
cfg_select! {
    target_os = "linux" => {
        mod linux;
        pub(crate) use linux::Linux as Native;
    }
    target_os = "macos" => {
        mod macos;
        pub(crate) use macos::MacOs as Native;
    }
    windows => {
        mod windows;
        pub(crate) use windows::Windows as Native;
    }
    _ => {
        pub(crate) struct Native;
        impl System for Native {}
    }
}

#[cfg(all(feature = "suite", test))]
pub(crate) use system::Portable;
#[cfg(feature = "suite")]
pub(crate) use {
    file::{Caching, FOLDER_VARIABLE, NativeFile, ScratchFile},
    system::{Cpu, CpuTimes, OsThread, System},
};

//! What the temporary file needs from the system.

use std::fs::File;
#[cfg(unix)]
pub(super) use std::os::unix::fs::FileExt;

/// Turns the system's cache off or on for this file, and says whether it took the request.
#[cfg(any(target_os = "linux", target_os = "macos"))]
pub(super) fn set_direct(file: &File, direct: bool) -> bool {
    #[cfg(target_os = "linux")]
    let (command, value) = (libc::F_SETFL, if direct { libc::O_DIRECT } else { 0 });
    #[cfg(target_os = "macos")]
    let (command, value) = (libc::F_NOCACHE, libc::c_int::from(direct));
    // SAFETY: the descriptor is open, and both commands take a plain integer.
    unsafe { libc::fcntl(std::os::fd::AsRawFd::as_raw_fd(file), command, value) != -1 }
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
pub(super) fn set_direct(_: &File, _direct: bool) -> bool {
    false
}

/// tmpfs takes the flag for direct I/O although it has no device.
#[cfg(target_os = "linux")]
pub(super) fn is_in_memory(file: &File) -> bool {
    // SAFETY: all zeros is a valid `statfs`.
    let mut about: libc::statfs = unsafe { std::mem::zeroed() };
    // SAFETY: the descriptor is open, and the pointer is to a writable `statfs`.
    let status = unsafe { libc::fstatfs(std::os::fd::AsRawFd::as_raw_fd(file), &mut about) };
    // Their types differ from one C library to the next.
    status == 0 && i128::from(about.f_type) == i128::from(libc::TMPFS_MAGIC)
}

#[cfg(not(target_os = "linux"))]
pub(super) fn is_in_memory(_: &File) -> bool {
    false
}

/// Elsewhere the file cannot be made, and its benchmarks fail with that message.
#[cfg(not(unix))]
pub(super) trait FileExt {
    fn read_exact_at(&self, _: &mut [u8], _offset: u64) -> std::io::Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
    }

    fn write_all_at(&self, _: &[u8], _offset: u64) -> std::io::Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
    }
}

#[cfg(not(unix))]
impl FileExt for File {}

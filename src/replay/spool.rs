//! Chunks of words, written once and read many times. The first stay in memory and the rest go to
//! a temporary file, so that memory does not grow with a trace's length.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::Mutex;

use anyhow::Context;

use crate::os::FOLDER_VARIABLE;
use crate::sync::unpoisoned;

/// 256 KiB: a chunk that is read back stays in the second-level cache.
pub(super) const CHUNK_WORDS: usize = 1 << 16;
/// 16 MiB.
pub(super) const CHUNKS_IN_MEMORY: usize = 64;

enum Chunk {
    Memory(Vec<u32>),
    File { offset: u64, bytes: usize },
}

#[derive(Default)]
pub(super) struct Spool {
    chunks: Vec<Chunk>,
    /// The file vanishes however the process ends. Its readers share one position, hence the lock.
    file: Option<Mutex<File>>,
    file_len: u64,
}

/// One reader's room for a chunk from the file.
#[derive(Default)]
pub(super) struct Scratch {
    bytes: Vec<u8>,
    words: Vec<u32>,
}

impl Spool {
    pub fn chunks(&self) -> usize {
        self.chunks.len()
    }

    /// Adds a chunk, and leaves `words` empty.
    pub fn push(&mut self, words: &mut Vec<u32>) -> anyhow::Result<()> {
        let chunk = if self.chunks.len() < CHUNKS_IN_MEMORY {
            Chunk::Memory(std::mem::replace(words, Vec::with_capacity(CHUNK_WORDS)))
        } else {
            self.spill(words).with_context(|| {
                format!(
                    "a long trace needs a temporary file, and none could be written in {}; \
                     set {FOLDER_VARIABLE} to a folder with room for 8 bytes a request",
                    folder().display()
                )
            })?
        };
        words.clear();
        self.chunks.push(chunk);
        Ok(())
    }

    fn spill(&mut self, words: &[u32]) -> io::Result<Chunk> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(Mutex::new(tempfile::tempfile_in(folder())?)),
        };
        let file = unpoisoned(file.get_mut());
        file.seek(SeekFrom::Start(self.file_len))?;
        let bytes: Vec<[u8; 4]> = words.iter().map(|word| word.to_ne_bytes()).collect();
        file.write_all(bytes.as_flattened())?;
        let (offset, bytes) = (self.file_len, size_of_val(words));
        self.file_len += bytes as u64;
        Ok(Chunk::File { offset, bytes })
    }

    pub fn read<'a>(&'a self, chunk: usize, scratch: &'a mut Scratch) -> anyhow::Result<&'a [u32]> {
        let (offset, bytes) = match self.chunks[chunk] {
            Chunk::Memory(ref words) => return Ok(words),
            Chunk::File { offset, bytes } => (offset, bytes),
        };
        let file = self.file.as_ref().expect("a chunk was spilled");
        scratch.bytes.resize(bytes, 0);
        read_at(file, offset, &mut scratch.bytes).context("cannot read the temporary file")?;
        scratch.words.clear();
        scratch.words.extend(scratch.bytes.as_chunks().0.iter().copied().map(u32::from_ne_bytes));
        Ok(&scratch.words)
    }
}

fn read_at(file: &Mutex<File>, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
    let mut file = unpoisoned(file.lock());
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(bytes)
}

/// `/var/tmp` comes before `/tmp`, which many systems keep in memory.
fn folder() -> PathBuf {
    const ON_DISK: &str = "/var/tmp";
    let unset = cfg!(unix) && std::env::var_os(FOLDER_VARIABLE).is_none();
    if unset && tempfile::tempfile_in(ON_DISK).is_ok() {
        return ON_DISK.into();
    }
    std::env::temp_dir()
}

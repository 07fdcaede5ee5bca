//! Replacing files so that an interruption or a full disk leaves the old ones whole.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Context;
use tempfile::TempPath;

pub(crate) struct File {
    /// The path is relative to the folder that the file is written into.
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

impl File {
    pub(crate) fn new(path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { path: path.into(), bytes: bytes.into() }
    }
}

/// Writes every file under a temporary name, and only then renames them, in order. Makes the
/// folders that they need.
pub(crate) fn write_files(folder: &Path, files: &[File]) -> anyhow::Result<()> {
    let failed = |path: &Path| format!("cannot write {}", path.display());
    let mut staged = Vec::new();
    for file in files {
        let path = folder.join(&file.path);
        staged.push((stage(&path, &file.bytes).with_context(|| failed(&path))?, path));
    }
    for (temporary, path) in staged {
        temporary.persist(&path).map_err(|it| it.error).with_context(|| failed(&path))?;
    }
    Ok(())
}

fn stage(path: &Path, bytes: &[u8]) -> anyhow::Result<TempPath> {
    // Found only on renaming, these would leave a mix of old and new files or replace a device.
    let in_the_way = fs::metadata(path).is_ok_and(|it| !it.is_file());
    anyhow::ensure!(!in_the_way, "something other than a file has that name");
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Opened like any other file: a temporary file's own default lets only its owner read it.
    let mut builder = tempfile::Builder::new();
    let mut file = builder.prefix(".framebench-").make_in(folder, |it| fs::File::create_new(it))?;
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all()?;
    Ok(file.into_temp_path())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_file_that_cannot_be_written_leaves_all_as_they_were() {
        let folder = tempfile::tempdir().unwrap();
        write_files(folder.path(), &[File::new("a", "old"), File::new("b/c", "old")]).unwrap();
        let files = [File::new("a", "new"), File::new("b", "new")];
        let error = write_files(folder.path(), &files).unwrap_err();
        assert!(error.to_string().ends_with('b'), "{error}");
        assert_eq!(fs::read(folder.path().join("a")).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2, "a temporary file is left");
    }
}

//! Writes a file whole or not at all, and never over an input.

use super::input::is_input;
use crate::error::{Error, Result};
use crate::files::folder_of;
use rustix::fs::{AtFlags, CWD, linkat};
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use tempfile::{Builder, NamedTempFile, TempPath};

const STAGED_PREFIX: &str = ".lcdtb-";

/// A file that appears under its name only on `finish`.
///
/// Until then the bytes are in a file with no name, so that not even a killed process leaves
/// anything behind.
pub(crate) struct OutputFile {
    path: PathBuf,
    temporary: BufWriter<File>,
}

impl OutputFile {
    /// Makes the folder if needed. Fails at once if the file could not be written later.
    pub(crate) fn create(path: &Path) -> Result<Self> {
        if is_input(path) {
            let cause = format!("{} is an input of this run, and is left as it is", path.display());
            return Err(Error::new(cause).help("choose another name or folder for the output"));
        }
        if path.is_dir() {
            return Err(Error::new(format!("cannot write {}: it is a folder", path.display())));
        }
        let folder = folder_of(path);
        let temporary = if is_device(path) {
            tempfile::tempfile()
        } else {
            fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder))
        };
        let temporary = temporary.map_err(|error| Error::io("write", path, &error))?;
        Ok(Self { path: path.to_owned(), temporary: BufWriter::with_capacity(1 << 16, temporary) })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn finish(self) -> Result<()> {
        publish(self.temporary, &self.path).map_err(|error| Error::io("write", &self.path, &error))
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.temporary.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.temporary.flush()
    }
}

pub(crate) fn write_whole(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let mut file = OutputFile::create(path)?;
    file.write_all(content.as_ref()).map_err(|error| Error::io("write", path, &error))?;
    file.finish()
}

/// Fails if the name is taken, even by a file that appears meanwhile.
pub(crate) fn write_new(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let write = || {
        fs::create_dir_all(folder_of(path))?;
        let mut staged = stage_in(folder_of(path))?;
        staged.write_all(content.as_ref())?;
        staged.persist_noclobber(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| Error::io("write", path, &error))
}

/// `File::create_new` gives the usual permissions, while a temporary file's are private.
fn stage_in(folder: &Path) -> io::Result<NamedTempFile> {
    Builder::new().prefix(STAGED_PREFIX).make_in(folder, |name| File::create_new(name))
}

fn publish(temporary: BufWriter<File>, path: &Path) -> io::Result<()> {
    let mut temporary = temporary.into_inner().map_err(io::IntoInnerError::into_error)?;
    temporary.rewind()?;
    if is_device(path) {
        return io::copy(&mut temporary, &mut File::options().append(true).open(path)?).map(drop);
    }
    // A link keeps pointing at the result.
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = folder_of(&target);
    let staged = link_in(folder, &temporary).or_else(|_| {
        let mut copy = stage_in(folder)?;
        io::copy(&mut temporary, copy.as_file_mut()).map(|_| copy.into_temp_path())
    });
    staged?.persist(&target).map_err(|error| error.error)
}

/// Gives a nameless file a name, which saves copying it. Only Linux can, and not on every file system.
fn link_in(folder: &Path, file: &File) -> io::Result<TempPath> {
    let nameless = format!("/proc/self/fd/{}", file.as_raw_fd());
    let link = |name: &Path| Ok(linkat(CWD, &nameless, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
    Ok(Builder::new().prefix(STAGED_PREFIX).make_in(folder, link)?.into_temp_path())
}

/// A pipe or a device such as `/dev/stdout` is written to, never replaced.
fn is_device(path: &Path) -> bool {
    path.starts_with("/dev/stdout") || path.metadata().is_ok_and(|about| !about.is_file())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unfinished_file_leaves_the_old_one_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("report.xml");
        write_whole(&path, "old").unwrap();
        OutputFile::create(&path).unwrap().write_all(b"half").unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[test]
    fn a_result_has_the_usual_permissions() {
        let folder = tempfile::tempdir().unwrap();
        let [ours, usual] = ["ours", "usual"].map(|name| folder.path().join(name));
        write_whole(&ours, "text").unwrap();
        fs::write(&usual, "text").unwrap();
        assert_eq!(ours.metadata().unwrap().permissions(), usual.metadata().unwrap().permissions());
    }

    #[test]
    fn a_temporary_file_that_cannot_be_linked_is_copied() {
        let folder = tempfile::tempdir().unwrap();
        let (mut temporary, name) = NamedTempFile::new_in(&folder).unwrap().into_parts();
        name.close().unwrap();
        assert!(link_in(folder.path(), &temporary).is_err());
        temporary.write_all(b"text").unwrap();
        publish(BufWriter::new(temporary), &folder.path().join("result")).unwrap();
        assert_eq!(fs::read_to_string(folder.path().join("result")).unwrap(), "text");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[test]
    fn an_input_is_not_replaced_under_another_spelling() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("trace.vcd"), "mine").unwrap();
        crate::files::read_text(&folder.path().join("trace.vcd")).unwrap();
        assert!(write_whole(&folder.path().join("./trace.vcd"), "new").is_err());
        assert_eq!(fs::read_to_string(folder.path().join("trace.vcd")).unwrap(), "mine");
    }
}

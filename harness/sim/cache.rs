//! Build products, kept under a hash of everything that went into them.
//!
//! A file enters the cache only by a rename, so that an interrupted or overlapping run never
//! leaves or sees half of one.

use crate::error::{Error, Result};
use sha2::{Digest, Sha256};
use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, io};
use tempfile::TempDir;

const DAY: Duration = Duration::from_secs(24 * 60 * 60);
const KEPT_UNUSED: Duration = Duration::from_secs(30 * DAY.as_secs());
const SCRATCH_PREFIX: &str = "unfinished-";

#[derive(Clone, Default)]
pub(super) struct Key(Sha256);

impl Key {
    pub(super) fn with(mut self, part: impl AsRef<[u8]>) -> Self {
        self.0.update(part.as_ref().len().to_le_bytes());
        self.0.update(part);
        self
    }

    /// A file that cannot be read counts as different from any that can.
    pub(super) fn with_file(self, path: &Path) -> Self {
        match path.is_file().then(|| fs::read(path)) {
            Some(Ok(content)) => self.with("present").with(content),
            _ => self.with("absent"),
        }
    }

    /// A program is too large to read on every start, and cannot be replaced without changing its metadata.
    pub(super) fn with_program(self, path: &Path) -> Option<Self> {
        let about = fs::metadata(path).ok()?;
        Some(
            self.with(format!(
                "{path:?} {:?}",
                (about.ino(), about.len(), about.ctime(), about.ctime_nsec())
            )),
        )
    }

    pub(super) fn digest(&self) -> String {
        self.0.clone().finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
    }

    pub(super) fn name(&self, extension: &str) -> String {
        format!("{}.{extension}", self.digest())
    }
}

/// In order of name, and none if the folder cannot be read.
pub(super) fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    files.sort();
    files
}

pub(super) struct Cache {
    folder: PathBuf,
}

impl Cache {
    pub(super) fn open(design_folder: &Path) -> Result<Self> {
        let variable = |name: &str| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let shared = variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
        let root = variable("LCDTB_CACHE").or(shared.map(|folder| folder.join("lcdtb")));
        // Old files are removed, so the folder must be one that holds nothing else.
        let folder = root.unwrap_or(design_folder.join(".lcdtb")).join("lcdtb-builds");
        let folder = fs::create_dir_all(&folder)
            .and_then(|()| folder.canonicalize())
            .map_err(|error| failure(&folder, &error))?;
        Ok(Self { folder })
    }

    pub(super) fn find(&self, name: &str) -> Option<PathBuf> {
        let path = self.folder.join(name);
        // In a read-only cache the time of last use cannot be updated.
        let _ = File::open(&path).ok()?.set_modified(SystemTime::now());
        Some(path)
    }

    /// `file` is in a folder from `scratch`.
    pub(super) fn keep(&self, file: &Path, name: &str) -> Result<PathBuf> {
        let path = self.folder.join(name);
        File::open(file)
            .and_then(|open| open.sync_all())
            .and_then(|()| fs::rename(file, &path))
            .map_err(|error| failure(&self.folder, &error))?;
        Ok(path)
    }

    /// `scratch` is a folder from `scratch`, or inside one.
    pub(super) fn write(&self, name: &str, content: &[u8], scratch: &Path) -> Result<()> {
        let file = scratch.join(name);
        fs::write(&file, content).map_err(|error| failure(&self.folder, &error))?;
        self.keep(&file, name).map(drop)
    }

    /// Waits while another run makes the same thing. The lock ends with the returned file, or the process.
    pub(super) fn lock(&self, key: &Key) -> Result<File> {
        let file = File::create(self.folder.join(key.name("lock")))
            .map_err(|error| failure(&self.folder, &error))?;
        // Where a file system has no locks, the work is merely done twice.
        let _ = file.lock();
        Ok(file)
    }

    /// A folder for one build, removed when it is dropped.
    pub(super) fn scratch(&self) -> Result<TempDir> {
        self.remove_stale();
        tempfile::Builder::new()
            .prefix(SCRATCH_PREFIX)
            .tempdir_in(&self.folder)
            .map_err(|error| failure(&self.folder, &error))
    }

    /// Removes what killed runs left, and what has long gone unused. A failure to do so is harmless.
    fn remove_stale(&self) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let age =
                entry.metadata().and_then(|about| about.modified()).ok().and_then(|time| time.elapsed().ok());
            if entry.file_name().to_string_lossy().starts_with(SCRATCH_PREFIX) && age > Some(DAY) {
                let _ = fs::remove_dir_all(entry.path());
            } else if age > Some(KEPT_UNUSED) {
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

fn failure(folder: &Path, error: &io::Error) -> Error {
    Error::io("write the build cache", folder, error)
        .help("set LCDTB_CACHE to a folder that you can write to")
}

//! The folder in which a simulator builds and runs, so that it never writes among the user's files.

use super::pipes::Silence;
use super::process::Process;
use super::{data_files, patience};
use crate::design::Rtl;
use crate::error::{Error, Result};
use crate::sim::cache::{Cache, files_in};
use crate::sim::tools;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::{fs, io};
use tempfile::TempDir;

/// A path in a design may go up this many folders, and still be inside the workspace.
pub(super) const DEPTH: usize = 6;
/// A compiler may take this many times as long as a simulator's answer.
const BUILD_PATIENCE: u32 = 30;

pub(in crate::sim) struct Workspace {
    pub(super) cache: Cache,
    root: TempDir,
    numbers: AtomicU32,
    /// Each path that a tool may print, and how the user knows that file.
    names: Mutex<Vec<(String, String)>>,
}

/// What a tool printed, with the user's names for files.
pub(in crate::sim) struct Printed {
    pub(in crate::sim) succeeded: bool,
    pub(in crate::sim) lines: Vec<String>,
}

impl Printed {
    pub(in crate::sim) fn or_refusal(self, headline: &str) -> Result<Vec<String>> {
        if self.succeeded {
            return Ok(self.lines);
        }
        Err(tools::quoting(headline, self.lines.iter().map(String::as_str)))
    }
}

impl Workspace {
    pub(in crate::sim) fn new(rtl: &Rtl) -> Result<Arc<Self>> {
        let cache = Cache::open(&rtl.folder)?;
        let workspace = Self { root: cache.scratch()?, cache, numbers: 0.into(), names: Mutex::default() };
        let build = workspace.build_folder();
        fs::create_dir_all(&build).map_err(|error| Error::io("make", &build, &error))?;
        data_files::copy(rtl, &build)?;
        Ok(Arc::new(workspace))
    }

    pub(super) fn beside_build(&self) -> PathBuf {
        self.root.path().join(["in"; DEPTH - 1].join("/"))
    }

    pub(in crate::sim) fn build_folder(&self) -> PathBuf {
        self.beside_build().join("lcdtb_build")
    }

    pub(super) fn next_number(&self) -> u32 {
        self.numbers.fetch_add(1, Relaxed)
    }

    /// Writes a file in the build folder.
    pub(in crate::sim) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> Result<PathBuf> {
        let path = self.build_folder().join(name);
        fs::write(&path, content).map_err(|error| Error::io("write", &path, &error))?;
        Ok(path)
    }

    /// From now on, messages show `name` where a tool prints `path`.
    pub(in crate::sim) fn show_as(&self, path: &Path, name: &Path) {
        if let Ok(mut names) = self.names.lock() {
            let pair = (path.display().to_string(), name.display().to_string());
            if !names.contains(&pair) {
                names.push(pair);
            }
        }
    }

    pub(in crate::sim) fn with_users_names(&self, line: &str) -> String {
        let names = self.names.lock();
        let line = names
            .iter()
            .flat_map(|names| names.iter())
            .fold(line.to_owned(), |line, (path, name)| line.replace(path, name));
        line.replace(&format!("{}/", self.build_folder().display()), "")
    }

    /// For one process, which has its own pipes but sees all that the build made.
    pub(super) fn own_folder(&self) -> Result<PathBuf> {
        let folder = self.beside_build().join(format!("lcdtb_run{}", self.next_number()));
        let make = || -> io::Result<()> {
            fs::create_dir(&folder)?;
            let link = |file: &PathBuf| symlink(file, folder.join(file.file_name().unwrap_or_default()));
            files_in(&self.build_folder()).iter().try_for_each(link)
        };
        make().map_err(|error| Error::io("make", &folder, &error))?;
        Ok(folder)
    }

    /// Runs a step of a build to its end, in the build folder unless the command names another.
    pub(in crate::sim) fn run(
        self: &Arc<Self>,
        command: &mut Command,
        how_to_install: &str,
    ) -> Result<Printed> {
        if command.get_current_dir().is_none() {
            command.current_dir(self.build_folder());
        }
        let (limit, program) =
            (patience::limit()? * BUILD_PATIENCE, command.get_program().display().to_string());
        let mut process = Process::start(self, &self.own_folder()?, command, how_to_install)?;
        let silence = std::iter::repeat_with(|| process.pipes.answer(limit)).find_map(Result::err);
        let status = process.end(silence.unwrap_or(Silence::Ended));
        let lines = process.pipes.printed.iter().map(|line| self.with_users_names(line));
        let mut lines = without_crash_dump(lines);
        match status {
            None => lines.push(format!(
                "{program} did not end within {} s. {}",
                limit.as_secs(),
                patience::ADVICE
            )),
            Some(status) if status.code().is_none() || lines.is_empty() && !status.success() => {
                lines.push(format!("{program} ended with {status}"));
            }
            Some(_) => {}
        }
        Ok(Printed { succeeded: status.is_some_and(|status| status.success()), lines })
    }
}

/// GHDL follows an internal error with a page that is meant for its authors.
pub(super) fn without_crash_dump(lines: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = lines.collect();
    if let Some(start) = lines.iter().position(|line| line.contains("GHDL Bug occurred")) {
        let cause =
            lines[start..].iter().find_map(|line| line.strip_prefix("raised ")).unwrap_or("no cause given");
        let summary = format!("GHDL itself failed ({cause}). Another version of GHDL may take this design.");
        lines.splice(start.., [summary]);
    }
    lines
}

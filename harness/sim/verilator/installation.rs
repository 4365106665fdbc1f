//! Finds Verilator, and holds the flags that every build shares. `build.rs` uses this file too.

use std::env;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

pub(crate) const HOW_TO_INSTALL: &str = "install Verilator 5.006 or later: `sudo apt-get install verilator` \
     (Debian, Ubuntu), `sudo dnf install verilator` (Fedora) or `brew install verilator` (macOS); \
     or set VERILATOR_ROOT to its folder";

/// For every run on a design.
pub(crate) const READ_FLAGS: [&str; 6] =
    ["--cc", "-Wno-fatal", "--timescale", "1ns/1ps", "--timescale-override", "/1ps"];
/// For the run that generates the model.
pub(crate) const MODEL_FLAGS: [&str; 8] =
    ["-O3", "--assert", "--x-assign", "unique", "--x-initial", "unique", "--output-split", "0"];
/// For generated code and Verilator's runtime, whose warnings a user cannot act on.
pub(crate) const COMPILER_FLAGS: [&str; 4] = ["-fPIC", "-fvisibility=hidden", "-faligned-new", "-w"];

pub(crate) struct Verilator {
    pub(crate) program: PathBuf,
}

impl Verilator {
    pub(crate) fn find() -> Option<Self> {
        let root = env::var_os("VERILATOR_ROOT").filter(|root| !root.is_empty());
        let in_root = root.map(|root| Path::new(&root).join("bin"));
        let folders: Vec<PathBuf> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
        let script = in_root
            .into_iter()
            .chain(folders)
            .map(|folder| folder.join("verilator"))
            .find(|path| path.is_file())?;
        let script = std::path::absolute(script).ok()?;
        // The script would pass every file name through a shell.
        let binary = script.with_file_name("verilator_bin");
        Some(Self { program: if binary.is_file() { binary } else { script } })
    }

    pub(crate) fn command(&self) -> Command {
        Command::new(&self.program)
    }

    /// The folder of its runtime's sources.
    pub(crate) fn include_folder(&self) -> io::Result<PathBuf> {
        let output = self.command().args(["--getenv", "VERILATOR_ROOT"]).output()?;
        let folder = Path::new(String::from_utf8_lossy(&output.stdout).trim()).join("include");
        if folder.join("verilated_timing.h").is_file() {
            Ok(folder)
        } else {
            Err(io::Error::other(format!("{} does not hold the runtime of Verilator 5", folder.display())))
        }
    }
}

//! The record that lets an unedited design start without running Verilator.
//!
//! It is written only where every file that can affect Verilator's output is known. For any other
//! design the front end runs on every start, and only the C++ build is cached.

use crate::design::{Capabilities, FileKind, Language, Rtl};
use crate::files::note_input;
use crate::sim::cache::{Key, files_in};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// Flags that make Verilator read no other file: whole ones, and the beginnings of ones with a value.
const PLAIN_FLAGS: [&str; 6] = ["--timing", "--no-timing", "--unroll-count", "--unroll-stmts", "--sv", "-sv"];
const PLAIN_FLAG_PREFIXES: [&str; 5] = ["-W", "-D", "-U", "-G", "+define+"];
/// What Verilator appends to the name of a module or an include, as it tries each folder.
const ENDINGS: [&str; 3] = ["", ".v", ".sv"];

/// What the front end learns about a design.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Summary {
    pub(super) capabilities: Capabilities,
    pub(super) warnings: Vec<String>,
    /// Verilator was run with `--timing`.
    pub(super) timed: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Manifest {
    pub(super) summary: Summary,
    /// The hash of the generated code.
    pub(super) model: String,
    /// The folder of Verilator's runtime.
    pub(super) runtime: PathBuf,
    /// Every file that Verilator read, relative to the design's folder.
    inputs: Vec<PathBuf>,
    /// The hash of `dependencies`.
    digest: String,
}

/// Whether the design file alone decides where Verilator looks for files. GHDL does not say what it reads.
pub(super) fn can_describe(rtl: &Rtl) -> bool {
    let is_plain_flag = |flag: &String| {
        PLAIN_FLAGS.contains(&flag.as_str())
            || PLAIN_FLAG_PREFIXES.iter().any(|prefix| flag.starts_with(prefix))
            || flag.parse::<u64>().is_ok()
    };
    // Verilator expands variables and `~` in a path, and does not escape quotes in its list of inputs.
    let is_plain_path =
        |path: &PathBuf| path.to_str().is_some_and(|text| !text.contains(['$', '~', '"', '\n']));
    rtl.sources_in(Language::Vhdl).next().is_none()
        && rtl.verilator_args.iter().all(is_plain_flag)
        && rtl.sources.iter().chain(&rtl.include_dirs).all(is_plain_path)
}

impl Manifest {
    /// `None` if a file has changed since `began`, as Verilator may then have read other content.
    pub(super) fn new(
        rtl: &Rtl,
        inputs: Vec<PathBuf>,
        began: SystemTime,
        (summary, model, runtime): (Summary, String, PathBuf),
    ) -> Option<Self> {
        let files = dependencies(rtl, &inputs);
        let digest = digest(rtl, &files);
        // Unlike the modification time, this one also moves when a file is renamed into place.
        let changed_at = |file: &PathBuf| {
            let about = fs::metadata(rtl.folder.join(file)).ok().filter(fs::Metadata::is_file)?;
            Some(SystemTime::UNIX_EPOCH + Duration::new(about.ctime() as u64, about.ctime_nsec() as u32))
        };
        let is_stable = inputs.iter().all(|input| changed_at(input).is_some())
            && files.iter().filter_map(changed_at).all(|time| !(began..=SystemTime::now()).contains(&time));
        is_stable.then_some(Self { summary, model, runtime, inputs, digest })
    }

    pub(super) fn is_current(&self, rtl: &Rtl) -> bool {
        self.inputs.iter().for_each(|input| note_input(&rtl.folder.join(input)));
        digest(rtl, &dependencies(rtl, &self.inputs)) == self.digest
    }
}

/// The inputs, and each path at which a new file would be found instead of one of them.
fn dependencies(rtl: &Rtl, inputs: &[PathBuf]) -> BTreeSet<PathBuf> {
    let folders = rtl.include_path();
    let mut files: BTreeSet<PathBuf> = inputs.iter().chain(&rtl.sources).cloned().collect();
    for input in inputs {
        // Verilator does not say which name it looked for, but that is some tail of the path.
        let parts: Vec<_> = input.components().collect();
        for tail in (0..parts.len()).map(|first| parts[first..].iter().collect::<PathBuf>()) {
            let tail = tail.to_string_lossy();
            for name in ENDINGS.iter().filter_map(|ending| tail.strip_suffix(ending)) {
                for folder in &folders {
                    files.extend(ENDINGS.map(|ending| folder.join(format!("{name}{ending}"))));
                }
            }
        }
    }
    files
}

fn digest(rtl: &Rtl, files: &BTreeSet<PathBuf>) -> String {
    let key = files.iter().fold(Key::default(), |key, file| key.with_file(&rtl.folder.join(file)));
    // A module that was not found is no error in an unused branch, and is read once its file exists.
    let modules = rtl.search_folders().into_iter().flat_map(|folder| files_in(&folder));
    let modules = modules.filter(|file| FileKind::of(file) == Some(FileKind::Verilog));
    modules.fold(key, |key, file| key.with(file.file_name().unwrap_or_default().as_encoded_bytes())).digest()
}

/// The files in Verilator's record of a run, without Verilator itself and those made in `scratch`.
pub(super) fn inputs_listed(record: &str, scratch: &Path) -> Vec<PathBuf> {
    // A name that comes only from a `line directive has no inode.
    let lines =
        record.lines().filter(|line| line.starts_with("S ") && line.split_whitespace().nth(2) != Some("0"));
    let paths = lines.filter_map(|line| line.rsplit('"').nth(1)).map(PathBuf::from);
    paths.filter(|input| !input.starts_with(scratch) && !input.ends_with("verilator_bin")).collect()
}

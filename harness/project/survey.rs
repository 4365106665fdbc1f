//! Finds the files of a project, and tells from their names which are unlikely to be the design.

use super::names::Name;
use crate::error::{Error, Result};
use std::path::{Component, Path, PathBuf};

const MOST_FILES: usize = 200_000;
/// What vendors' tools and package managers generate.
const GENERATED_FOLDERS: [&str; 12] = [
    "db",
    "gao",
    "gwsynthesis",
    "incremental_db",
    "greybox_tmp",
    "netgen",
    "xst",
    "isim",
    "obj_dir",
    "sim_build",
    "node_modules",
    "site-packages",
];
const GENERATED_ENDINGS: [&str; 5] = ["runs", "cache", "sim", "hw", "ip_user_files"];

/// The named files, and those in the named folders down to a depth. A link to a folder is not followed.
pub(super) fn files_in(paths: &[PathBuf], depth: usize) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if !path.metadata().map_err(|error| Error::io("read", path, &error))?.is_dir() {
            files.push(tidy(path));
            continue;
        }
        let walk = walkdir::WalkDir::new(path).max_depth(depth).sort_by_file_name().into_iter();
        let entries = walk.filter_entry(|entry| entry.depth() == 0 || !is_skipped(entry)).flatten();
        files.extend(
            entries.filter(|entry| entry.path().is_file()).map(|entry| tidy(entry.path())).take(MOST_FILES),
        );
        if files.len() >= MOST_FILES {
            let cause = format!("{} has more than the limit of {MOST_FILES} files", path.display());
            return Err(Error::new(cause).help("name the folder of one project"));
        }
    }
    let mut seen = std::collections::HashSet::new();
    files.retain(|file| seen.insert(file.clone()));
    Ok(files)
}

fn is_skipped(entry: &walkdir::DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    let is_generated = GENERATED_FOLDERS.contains(&&*name)
        || name.rsplit_once('.').is_some_and(|(_, ending)| GENERATED_ENDINGS.contains(&ending));
    name.starts_with('.') || entry.file_type().is_dir() && is_generated
}

/// Without `./`, and without a `..` that follows a real folder, so that one file has one name.
pub(super) fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        if part == Component::ParentDir && tidy.file_name().is_some() && !tidy.is_symlink() {
            tidy.pop();
        } else {
            tidy.push(part);
        }
    }
    tidy
}

/// The steps up from one file's folder, and then those down to the other's.
pub(super) fn distance(from: &Path, to: &Path) -> [usize; 2] {
    let [from, to] = [from, to].map(|file| file.parent().unwrap_or(file).components());
    let shared = from.clone().zip(to.clone()).take_while(|(one, other)| one == other).count();
    [from.count() - shared, to.count() - shared]
}

pub(super) fn nearest<'a, T: 'a>(
    items: impl Iterator<Item = &'a T>,
    from: &Path,
    path_of: impl Fn(&'a T) -> &'a PathBuf,
) -> Option<&'a T> {
    items.min_by_key(|item| (is_stale(path_of(item), from), distance(from, path_of(item))))
}

/// Whether a name on the way from `from` down to the file has one of the words.
fn leads_through(file: &Path, from: &Path, has_word: impl Fn(&Name) -> bool) -> bool {
    let steps = file.components().rev().take(distance(from, file)[1] + 1);
    steps.map(|step| Name::new(&step.as_os_str().to_string_lossy())).any(|name| has_word(&name))
}

/// A backup, a copy or a netlist, as seen from a file of the project.
pub(super) fn is_stale(file: &Path, from: &Path) -> bool {
    const WORDS: [&str; 9] = ["old", "bak", "copy", "copia", "orig", "tmp", "unused", "netlist", "timesim"];
    leads_through(file, from, |name| {
        name.has_any(&WORDS) || name.contains_any(&["backup", "archive", "deprecated", "obsolete", "副本"])
    })
}

/// Whether it is in a folder for simulations, examples or documents, as seen from a file of the project.
pub(super) fn is_supporting(file: &Path, from: &Path) -> bool {
    let words = [
        "sim",
        "tb",
        "test",
        "tests",
        "testbench",
        "testbenches",
        "bench",
        "simulation",
        "verif",
        "dv",
        "example",
        "examples",
        "ejemplos",
        "esempi",
        "exemples",
        "exemplos",
        "beispiele",
        "doc",
        "docs",
    ];
    file.parent().is_some_and(|folder| {
        distance(from, file)[1] > 0 && leads_through(folder, from, |name| name.has_any(&words))
    })
}

/// A vendor's declaration of a module with nothing in it, or its example of an instance.
pub(super) fn is_template(file: &Path) -> bool {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    ["_bb", "_stub", "_inst"].iter().any(|ending| stem.ends_with(ending))
}

//! Copies the files that a design may read to where its simulator runs. A link would let it overwrite them.

use super::workspace::DEPTH;
use crate::design::{FileKind, Rtl};
use crate::error::{Error, Result};
use crate::files::note_input;
use crate::sim::cache::files_in;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

/// A larger file is copied only if the design gives its whole name.
const LARGEST_UNNAMED: u64 = 4 << 20;

pub(super) fn copy(rtl: &Rtl, to: &Path) -> Result<()> {
    let folders = rtl.search_folders();
    let find = |name: &Path| folders.iter().map(|folder| folder.join(name)).find(|path| path.is_file());
    let strings = strings_in(rtl);
    for name in strings.iter().map(Path::new).filter(|name| stays_inside(name)) {
        if let Some(file) = find(name).or_else(|| find(Path::new(name.file_name()?))) {
            copy_one(&file, &to.join(name))?;
        }
    }
    // A design may put a name together from a folder, a number and an ending.
    let is_wanted = |file: &PathBuf| {
        let ending = format!(".{}", file.extension().unwrap_or_default().display());
        !FileKind::is_source(file)
            && ending.len() > 1
            && strings.iter().any(|text| text.ends_with(&ending))
            && file.metadata().is_ok_and(|about| about.is_file() && about.len() <= LARGEST_UNNAMED)
    };
    let named_folders =
        strings.iter().flat_map(|text| [Some(Path::new(text)), Path::new(text).parent()]).flatten();
    let places: BTreeSet<&Path> =
        named_folders.chain([Path::new("")]).filter(|place| stays_inside(place)).collect();
    for (place, folder) in places.iter().flat_map(|place| folders.iter().map(move |folder| (place, folder))) {
        // The design may write there. If the name cannot be a folder, the simulator says so.
        let _ = folder.join(place).is_dir().then(|| fs::create_dir_all(to.join(place)));
        for file in files_in(&folder.join(place)).into_iter().filter(is_wanted) {
            copy_one(&file, &to.join(place).join(file.file_name().unwrap_or_default()))?;
        }
    }
    Ok(())
}

/// The parameters, the defines, and the text between quotes in the sources and their headers.
fn strings_in(rtl: &Rtl) -> BTreeSet<String> {
    let headers = rtl.search_folders().into_iter().flat_map(|folder| files_in(&folder));
    let headers = headers.filter(|file| FileKind::of(file) == Some(FileKind::Header) && file.is_file());
    let given = rtl.parameters.iter().chain(&rtl.defines);
    let mut strings: BTreeSet<String> = given.map(|(_, value)| value.trim_matches('"').to_owned()).collect();
    for source in rtl.sources.iter().map(|source| rtl.folder.join(source)).chain(headers) {
        let bytes = fs::read(source).unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes);
        let quoted = text.lines().flat_map(|line| line.split('"').skip(1).step_by(2));
        strings.extend(quoted.filter(|text| text.contains(|c: char| !c.is_ascii_digit())).map(str::to_owned));
    }
    strings
}

fn stays_inside(name: &Path) -> bool {
    name.is_relative() && name.components().filter(|part| *part == Component::ParentDir).count() < DEPTH
}

fn copy_one(file: &Path, to: &Path) -> Result<()> {
    // A dump is what a simulation writes, and may be one of lcdtb's own waves.
    if to.exists() || file.extension().is_some_and(|ending| ending == "vcd" || ending == "fst") {
        return Ok(());
    }
    note_input(file);
    let copied = to.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::copy(file, to));
    copied.map(drop).map_err(|error| Error::io("copy", file, &error))
}

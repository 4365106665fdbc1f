//! Gathers what the reader of any format finds into a `Listing`.

use super::Listing;
use super::paths::{Places, absolute};
use crate::design::FileKind;
use crate::error::{Error, Result};
use crate::files::folder_of;
use crate::project::Stated;
use crate::project::constraints::is_constraints;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

const DEEPEST: usize = 32;

pub(super) struct Builder<'a> {
    pub(super) listing: Listing,
    pub(super) known: &'a [PathBuf],
    pub(super) files: Places,
    pub(super) folders: Places,
    followed: HashSet<PathBuf>,
    depth: usize,
}

impl<'a> Builder<'a> {
    pub(super) fn new(project: &Path, known: &'a [PathBuf]) -> Self {
        Self {
            listing: Listing::default(),
            known,
            files: Places::files(known, folder_of(project)),
            folders: Places::folders(known, folder_of(project)),
            followed: HashSet::new(),
            depth: 0,
        }
    }

    /// Reads a list only once, so that lists may include each other.
    pub(super) fn follow(
        &mut self,
        list: &Path,
        read: impl FnOnce(&mut Self, &Path) -> Result<()>,
    ) -> Result<()> {
        if !self.followed.insert(list.canonicalize().unwrap_or_else(|_| absolute(list))) {
            return Ok(());
        }
        if self.depth == DEEPEST {
            return Err(
                Error::new(format!("lists include each other more than {DEEPEST} deep")).in_file(list)
            );
        }
        self.depth += 1;
        read(self, list)?;
        self.depth -= 1;
        Ok(())
    }

    /// The file at a path that is relative to the file which states it. One that is not found is noted.
    pub(super) fn find(&mut self, written: &Stated<String>) -> Option<PathBuf> {
        let found =
            self.files.exact(&written.value, folder_of(&written.file)).or_else(|| self.find_moved(written));
        if found.is_none() {
            self.listing.missing.push(written.clone());
        }
        found
    }

    pub(super) fn find_moved(&mut self, written: &Stated<String>) -> Option<PathBuf> {
        let found = self.files.find(&written.value, folder_of(&written.file))?;
        self.listing.moved.push(written.with(found.clone()));
        Some(found)
    }

    /// Takes a source, a header or a constraint file. Any other kind has no part in a simulation.
    pub(super) fn file(&mut self, written: &Stated<String>, library: Option<&str>) {
        if is_wanted(&written.value)
            && let Some(path) = self.find(written)
        {
            self.found_file(path, library);
        }
    }

    pub(super) fn found_file(&mut self, path: PathBuf, library: Option<&str>) {
        let listing = &mut self.listing;
        match FileKind::of(&path) {
            Some(FileKind::Header) => push_new(&mut listing.include_dirs, folder_of(&path).to_owned()),
            Some(kind @ (FileKind::Verilog | FileKind::Vhdl)) => {
                let library =
                    library.filter(|name| kind == FileKind::Vhdl && !name.eq_ignore_ascii_case("work"));
                if let Some(library) = library {
                    push_new(&mut listing.libraries, (path.clone(), library.to_owned()));
                }
                push_new(&mut listing.sources, path);
            }
            _ if is_constraints(&path) => push_new(&mut listing.constraints, path),
            _ => {}
        }
    }

    /// A folder that is not found is left out, since an `include` that needs it gives a better message.
    pub(super) fn include_dir(&mut self, written: &Stated<String>) {
        if let Some(folder) = self.folders.find(&written.value, folder_of(&written.file)) {
            push_new(&mut self.listing.include_dirs, folder);
        }
    }

    /// Takes `NAME` or `NAME=value`.
    pub(super) fn define(&mut self, setting: &Stated<String>) {
        let (name, value) = setting.value.split_once('=').unwrap_or((&setting.value, "1"));
        set(&mut self.listing.defines, setting, name, value);
    }

    /// Takes `NAME=value`.
    pub(super) fn parameter(&mut self, setting: &Stated<String>) {
        if let Some((name, value)) = setting.value.split_once('=') {
            set(&mut self.listing.parameters, setting, name, value);
        }
    }
}

pub(super) fn is_wanted(written: &str) -> bool {
    let path = Path::new(written);
    FileKind::of(path).is_some_and(|kind| kind != FileKind::Data) || is_constraints(path)
}

/// The parts of a list that is written as one value.
pub(super) fn split(list: Option<Stated<String>>, separators: &[char]) -> Vec<Stated<String>> {
    let Some(list) = list else { return Vec::new() };
    let parts = list.value.split(separators).map(str::trim).filter(|part| !part.is_empty());
    parts.map(|part| list.with(part.to_owned())).collect()
}

pub(super) fn push_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

/// The last value that a name is given holds.
fn set(settings: &mut Vec<Stated<(String, String)>>, place: &Stated<String>, name: &str, value: &str) {
    let name = name.trim();
    if !name.is_empty() {
        settings.retain(|setting| setting.value.0 != name);
        settings.push(place.with((name.to_owned(), value.trim().to_owned())));
    }
}

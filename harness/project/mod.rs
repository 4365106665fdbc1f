//! Finds the top, the clocks, the pins and the probes in a user's folder.
//!
//! `folder` reads the files, `candidates` chooses a top, and `attempt` makes a `plan` for its ports. `trials`
//! settle what is left open. The result is a `Draft`: a design file, with the reason for each line.

mod attempt;
mod candidates;
mod catalog;
mod clone;
mod clone_trials;
mod constraints;
mod draft;
mod fallback;
mod folder;
mod frequency;
mod hierarchy;
mod hints;
mod inputs;
mod listing;
mod names;
mod outline;
mod pin_search;
mod pin_sources;
mod pins;
mod plan;
mod selection;
mod stated;
mod survey;
mod syntax;
mod template;
#[cfg(test)]
mod tests;
mod traffic;
mod trial;
mod trials;

pub(crate) use draft::{Draft, Obstacle};
pub(crate) use hints::Hints;
pub(crate) use pin_sources::pin_sources;
use stated::Stated;

use crate::design::FileKind;
use crate::error::{Error, Result};
use attempt::Attempt;
use candidates::{Choice, Sign};
use folder::Folder;
use std::path::{Path, PathBuf};

pub(crate) const DESIGN_FILE: &str = "lcdtb.toml";
const MOST_NAMED: usize = 3;

/// What to do with a folder that has several LCD designs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Several {
    List,
    TakeTheFirst,
}

/// The design file that a path stands for. With `None`, the path is a project to work out.
pub(crate) fn design_file(path: &Path) -> Option<PathBuf> {
    if path.is_dir() {
        return Some(survey::tidy(&path.join(DESIGN_FILE))).filter(|file| file.symlink_metadata().is_ok());
    }
    (!FileKind::is_source(path) && !listing::is_listing(path) && !folder::is_recording(path))
        .then(|| path.to_owned())
}

/// `paths` are folders, project files and sources. It builds and simulates the design, but writes no file of the user's.
pub(crate) fn work_out(paths: &[PathBuf], hints: &Hints, several: Several) -> Result<Draft> {
    let folder = Folder::read(paths)?;
    let path = if let [only] = paths { only.as_path() } else { Path::new(".") };
    let Choice { best, rivals, mut others } =
        candidates::choose(&folder, path, hints.top.as_deref(), hints.role)?;
    if several == Several::List && !rivals.is_empty() {
        let cause = match best.sign >= Sign::Names {
            true => format!("{} has {} LCD designs", path.display(), rivals.len()),
            false => format!(
                "no module in {} has an LCD's pins by name, and {} could be the top",
                path.display(),
                rivals.len()
            ),
        };
        return Err(
            Error::new(cause).help(format!("test each with its own command:\n    {}", rivals.join("\n    ")))
        );
    }
    let mut draft = Attempt { folder: &folder, candidate: &best, hints }.draft();
    draft.notes.extend(folder.notes.iter().cloned());
    if !others.is_empty() {
        let more = others.split_off(MOST_NAMED.min(others.len())).len();
        let more = if more > 0 { format!("; and {more} more") } else { String::new() };
        draft.notes.push(format!("Other LCD designs here were not tested: `{}`{more}.", others.join("`; `")));
    }
    Ok(draft)
}

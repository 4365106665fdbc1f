//! Which files to build for a top, and which modules to leave empty.

use super::Stated;
use super::catalog::Module;
use super::draft::Draft;
use super::folder::{Folder, ProjectFile};
use super::hierarchy::{Hierarchy, Missing, Net};
use super::survey::tidy;
use crate::files::folder_of;
use std::collections::HashSet;
use std::path::PathBuf;

const MOST_MOVED_NAMED: usize = 5;

/// Which modules may be left empty. A harmless one cannot affect the LCD pins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Emptied {
    HarmlessMissing,
    AllHarmless,
    AllMissing,
}

pub(super) struct Selection<'a> {
    sources: Vec<PathBuf>,
    include_dirs: Vec<PathBuf>,
    /// Sources that are not where the project file says.
    moved: Vec<Stated<PathBuf>>,
    /// Each with the reason.
    stubs: Vec<(String, String)>,
    /// One that can affect the pins.
    pub(super) missing: Option<&'a Missing>,
}

impl<'a> Selection<'a> {
    /// `cone` has the nets that can affect the pins.
    pub(super) fn new(
        folder: &Folder,
        project: Option<&ProjectFile>,
        hierarchy: &'a Hierarchy,
        cone: &HashSet<Net>,
        emptied: Emptied,
    ) -> Self {
        let scopes = &hierarchy.scopes;
        let needed: HashSet<&PathBuf> = match emptied == Emptied::AllHarmless && !hierarchy.is_cut_short {
            true => hierarchy
                .scopes_in(cone)
                .into_iter()
                .chain([0])
                .map(|scope| scopes[scope].module.path())
                .collect(),
            false => scopes.iter().map(|scope| scope.module.path()).collect(),
        };
        let (mut is_live, mut modules, mut stubs) = (Vec::<bool>::new(), Vec::<Module>::new(), Vec::new());
        for scope in scopes {
            let (is_used, is_needed) =
                (scope.parent.is_none_or(|parent| is_live[parent]), needed.contains(scope.module.path()));
            is_live.push(is_used && is_needed);
            if is_used && !is_needed {
                stubs.push((scope.module.unit.name.clone(), "it cannot affect the LCD pins".to_owned()));
            } else if is_used && !modules.contains(&scope.module) {
                modules.push(scope.module);
            }
        }
        let missing = hierarchy.missing.iter().filter(|missing| is_live[missing.scope]);
        let reason = |missing: &Missing| {
            let effect =
                if hierarchy.can_affect(missing, cone) { "although it can" } else { "and it cannot" };
            format!("no file has it, {effect} affect the LCD pins ({})", missing.place)
        };
        stubs.extend(missing.clone().map(|missing| (missing.module.clone(), reason(missing))));
        stubs.sort_by(|one, other| one.0.cmp(&other.0));
        stubs.dedup_by(|one, other| one.0.eq_ignore_ascii_case(&other.0));

        let sources = hierarchy.sources(&modules);
        let mut include_dirs = hierarchy.include_dirs(&sources, &folder.files);
        let listed =
            project.iter().flat_map(|project| &project.listing.include_dirs).map(|folder| tidy(folder));
        for folder in listed
            .filter(|folder| folder.is_dir() && sources.iter().all(|source| folder_of(source) != folder))
        {
            include_dirs.extend((!include_dirs.contains(&folder)).then_some(folder));
        }
        let moved = project.iter().flat_map(|project| &project.listing.moved);
        Self {
            moved: moved.filter(|file| sources.contains(&tidy(&file.value))).cloned().collect(),
            sources,
            include_dirs,
            stubs,
            missing: missing
                .into_iter()
                .find(|missing| emptied != Emptied::AllMissing && hierarchy.can_affect(missing, cone)),
        }
    }

    pub(super) fn stub_count(&self) -> usize {
        self.stubs.len()
    }

    pub(super) fn write(&self, draft: &mut Draft) {
        let texts = |paths: &[PathBuf]| -> Vec<String> {
            paths.iter().map(|path| path.to_string_lossy().into_owned()).collect()
        };
        draft.add("", "sources", texts(&self.sources), "");
        if !self.include_dirs.is_empty() {
            draft.add("", "include_dirs", texts(&self.include_dirs), "");
        }
        let mut shown = texts(&self.sources);
        if shown.len() > 3 {
            shown = vec![format!("{} files", shown.len())];
        }
        draft.assume_that("sources", shown.join(", "), "what the top uses");
        for moved in self.moved.iter().take(MOST_MOVED_NAMED) {
            let reason = format!("{} names a path that is not there, and that ends alike", moved.place());
            draft.assume_that("source", moved.value.display().to_string(), &reason);
        }
        if !self.stubs.is_empty() && self.missing.is_none() {
            let names: Vec<String> = self.stubs.iter().map(|(name, _)| name.clone()).collect();
            draft.add("", "stubs", names, "modules that are left empty");
            self.stubs
                .iter()
                .for_each(|(name, reason)| draft.assume_that(format!("module {name}"), "empty", reason));
        }
    }
}

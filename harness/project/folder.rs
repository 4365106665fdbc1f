//! All that the user pointed at: the sources, the project files and the constraint files.

use super::catalog::{Catalog, Module};
use super::constraints::{self, Constraints, is_constraints};
use super::hierarchy::Hierarchy;
use super::listing::{self, Listing, is_listing};
use super::outline::Macro;
use super::survey::{distance, files_in, is_stale, tidy};
use crate::design::FileKind;
use crate::error::{Error, Result};
use crate::files::folder_of;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// How far a project file may lie above its sources, as Vivado's does, and a file's neighbours below it.
const REACH: usize = 4;

pub(super) struct ProjectFile {
    pub(super) path: PathBuf,
    pub(super) listing: Listing,
}

pub(super) struct Folder {
    pub(super) files: Vec<PathBuf>,
    /// Those in which the top is looked for. The others can only supply what it needs.
    pub(super) named: HashSet<PathBuf>,
    pub(super) projects: Vec<ProjectFile>,
    pub(super) catalog: Catalog,
    /// What could not be read, in whole sentences.
    pub(super) notes: Vec<String>,
}

impl Folder {
    pub(super) fn read(paths: &[PathBuf]) -> Result<Self> {
        let mut files = files_in(paths, usize::MAX)?;
        let mut named: HashSet<PathBuf> = files.iter().cloned().collect();
        let mut project_files: Vec<PathBuf> = files.iter().filter(|file| is_listing(file)).cloned().collect();
        let is_project_named = paths.iter().any(|path| path.is_file() && is_listing(path));
        let mut folders: Vec<PathBuf> =
            paths.iter().filter(|path| !path.is_dir()).map(|file| folder_of(file).to_owned()).collect();
        folders.dedup();
        files.extend(
            files_in(&folders, if is_project_named { usize::MAX } else { REACH }).unwrap_or_default(),
        );
        let own_count = project_files.len();
        project_files.extend(
            paths.first().filter(|_| own_count == 0).map(|path| listings_above(path)).unwrap_or_default(),
        );

        let (mut projects, mut notes) = (Vec::<ProjectFile>::new(), Vec::new());
        for (index, path) in project_files.into_iter().enumerate() {
            match listing::read(&path, &files) {
                Ok(mut listing) => {
                    listing.sources = listing.sources.iter().map(|source| tidy(source)).collect();
                    let is_wanted =
                        index < own_count || listing.sources.iter().any(|source| named.contains(source));
                    // Quartus has two files for one project, and the second says all.
                    let is_repeat =
                        path.extension().is_some_and(|ending| ending == "qpf") && !is_project_named;
                    projects.extend((is_wanted && !is_repeat).then_some(ProjectFile { path, listing }));
                }
                Err(error) if is_project_named => return Err(error),
                Err(error) if index < own_count => {
                    notes.push(format!("A project file was left out: {error}"))
                }
                Err(_) => {}
            }
        }
        for ProjectFile { listing, .. } in &projects {
            files.extend(listing.sources.iter().cloned());
            files.extend(files_in(&listing.include_dirs, 1).unwrap_or_default());
        }
        if is_project_named {
            let sources: Vec<&PathBuf> =
                projects.iter().flat_map(|project| &project.listing.sources).collect();
            named.extend(
                if sources.is_empty() { files.iter().collect() } else { sources }.into_iter().cloned(),
            );
        }
        let mut seen = HashSet::new();
        files.retain(|file| seen.insert(file.clone()));
        if !named.iter().any(|file| FileKind::is_source(file)) {
            return Err(no_sources(paths, &projects));
        }
        let defines =
            projects.iter().filter(|_| projects.len() == 1).flat_map(|project| &project.listing.defines);
        let predefined = defines.map(|define| {
            let (name, text) = define.value.clone();
            Macro { name, text, file: define.file.clone(), line: define.line }
        });
        Ok(Self { catalog: Catalog::read(&files, predefined.collect()), files, named, projects, notes })
    }

    /// The project file that lists this module, the nearest first.
    pub(super) fn project_of(&self, module: Module) -> Option<&ProjectFile> {
        let listing = self.projects.iter().filter(|project| project.listing.sources.contains(module.path()));
        listing.min_by_key(|project| distance(module.path(), &project.path))
    }

    /// Those of its project file, or else the nearest that name its ports.
    pub(super) fn constraints_of(
        &self,
        hierarchy: &Hierarchy,
        project: Option<&ProjectFile>,
    ) -> Vec<Constraints> {
        let top = hierarchy.top().path();
        let listed =
            project.iter().flat_map(|project| project.listing.constraints.iter().chain([&project.path]));
        let mut found: Vec<Constraints> = listed.filter_map(|file| constraints::read(file).ok()).collect();
        if found.iter().any(|file| !file.clocks.is_empty()) {
            return found;
        }
        // Files beyond the nearest project's folder, or in another project's, are not this design's.
        let is_anothers = |file: &Path| {
            let own = project.map_or(top, |project| &project.path);
            self.projects.iter().any(|other| {
                distance(file, &other.path)[0] < distance(file, own)[0]
                    && !other.listing.sources.contains(top)
            })
        };
        let mut files: Vec<&PathBuf> =
            self.files.iter().filter(|file| is_constraints(file) && !is_anothers(file)).collect();
        files.sort_by_key(|file| (is_stale(file, top), distance(top, file)));
        let has_other_sources = |file: &Path| {
            let folder = folder_of(file);
            !top.starts_with(tidy(folder))
                && self.catalog.modules().any(|module| {
                    folder_of(module.path()) == folder
                        && !module.is_testbench()
                        && hierarchy.scopes.iter().all(|scope| folder_of(scope.module.path()) != folder)
                })
        };
        let others = files
            .into_iter()
            .filter(|file| !has_other_sources(file))
            .filter_map(|file| constraints::read(file).ok());
        found.extend(others.filter(|file| file.ports.is_empty() || names_the_ports(file, hierarchy)));
        found
    }
}

/// A board's master file names many more ports than a design has, and a timing file far fewer.
pub(super) fn names_the_ports(constraints: &Constraints, hierarchy: &Hierarchy) -> bool {
    let stem = |port: &str| port.split('[').next().unwrap_or_default().to_lowercase();
    let named: HashSet<String> = constraints.ports.iter().map(|note| stem(&note.value.port)).collect();
    let own: HashSet<String> = hierarchy.ports().map(|port| stem(&hierarchy.signals[port].name)).collect();
    let shared = own.intersection(&named).count();
    shared > 0 && 3 * shared >= 2 * own.len().min(named.len())
}

fn listings_above(path: &Path) -> Vec<PathBuf> {
    let start = if path.is_dir() { path.join("..") } else { folder_of(path).to_owned() };
    let folders = std::iter::successors(Some(start), |folder| {
        (!folder.join(".git").exists()).then(|| folder.join(".."))
    });
    let folders = folders.take(if path.join(".git").exists() { 0 } else { REACH });
    let files = folders.flat_map(|folder| files_in(&[folder], 1).unwrap_or_default());
    files.filter(|file| is_listing(file)).collect()
}

pub(super) fn is_recording(path: &Path) -> bool {
    path.extension().is_some_and(|end| ["vcd", "fst", "ghw", "sr", "csv"].iter().any(|known| end == *known))
}

fn no_sources(paths: &[PathBuf], projects: &[ProjectFile]) -> Error {
    let place = paths.first().map_or(String::new(), |path| path.display().to_string());
    let error = Error::new(format!("there is no Verilog, SystemVerilog or VHDL source in {place}"));
    match (
        projects.iter().flat_map(|project| &project.listing.missing).next(),
        paths.iter().find(|path| is_recording(path)),
    ) {
        (Some(missing), _) => {
            error.help(format!("{} names {}, which is not there", missing.place(), missing.value))
        }
        (_, Some(recording)) => {
            error.help(format!("`lcdtb check {}` judges a recording", recording.display()))
        }
        _ => error.help("name the folder of an FPGA project, its project file or its top's source file"),
    }
}

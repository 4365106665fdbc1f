//! The files that a hierarchy needs.

use super::Hierarchy;
use crate::design::FileKind;
use crate::files::folder_of;
use crate::project::catalog::{Module, Source};
use crate::project::survey::nearest;
use std::path::{Path, PathBuf};

impl<'a> Hierarchy<'a> {
    /// The packages that a file names, and those that they name, each after what it needs.
    pub(in crate::project) fn packages_of(&self, source: &'a Source) -> Vec<Module<'a>> {
        let mut packages: Vec<Module> =
            source.outline.packages.iter().map(|unit| Module { unit, source }).collect();
        let (mut users, mut next) = (vec![source], 0);
        while let Some(user) = users.get(next).copied() {
            for name in user.outline.imports.iter().collect::<std::collections::BTreeSet<_>>() {
                let found = self.catalog.package(name, &user.path, &self.preferred);
                if let Some(package) = found.filter(|package| !packages.contains(package)) {
                    packages.insert(0, package);
                    users.extend([package.source].into_iter().chain(self.catalog.body_of(package)));
                }
            }
            next += 1;
        }
        packages
    }

    /// What to compile for these modules: macros first, then packages. A file that another includes is left out.
    pub(in crate::project) fn sources(&self, modules: &[Module<'a>]) -> Vec<PathBuf> {
        let mut own: Vec<&Source> = Vec::new();
        for source in modules
            .iter()
            .flat_map(|module| [module.path(), module.body_path()])
            .filter_map(|path| self.catalog.source(path))
        {
            own.extend((!own.iter().any(|known| known.path == source.path)).then_some(source));
        }
        let packages = own.iter().flat_map(|source| self.packages_of(source));
        let packages =
            packages.flat_map(|package| [package.source].into_iter().chain(self.catalog.body_of(package)));
        let all: Vec<&Source> = packages.chain(own.iter().copied()).collect();
        let macro_files = all.iter().flat_map(|source| &source.outline.borrowed_macros).map(|one| &one.file);
        let mut files: Vec<PathBuf> = Vec::new();
        for file in macro_files.clone().chain(all.iter().map(|source| &source.path)) {
            let is_included = all.iter().any(|source| source.outline.includes.contains(file));
            let has_modules =
                self.catalog.source(file).is_some_and(|source| !source.outline.units.is_empty());
            let is_needed = !is_included || !has_modules && macro_files.clone().any(|other| other == file);
            files.extend((is_needed && !files.contains(file)).then(|| file.clone()));
        }
        files
    }

    /// The folders in which these sources' includes and data files are found. `known` are the project's files.
    pub(in crate::project) fn include_dirs(&self, sources: &[PathBuf], known: &[PathBuf]) -> Vec<PathBuf> {
        let mut folders: Vec<PathBuf> = Vec::new();
        for source in sources.iter().filter_map(|path| self.catalog.source(path)) {
            let data_file = |name: &String| {
                let namesakes = known.iter().filter(|file| file.file_name() == Path::new(name).file_name());
                nearest(namesakes.filter(|file| !FileKind::is_source(file)), &source.path, |file| file)
            };
            for file in
                source.outline.includes.iter().chain(source.outline.file_names.iter().filter_map(data_file))
            {
                // A name such as `inc/defs.vh` starts one folder up.
                let is_under = |folder: &Path| {
                    let rest = file.strip_prefix(folder).unwrap_or(file);
                    rest.components().count() == 1
                        || source.outline.file_names.iter().any(|name| Path::new(name) == rest)
                };
                for folder in file.ancestors().skip(1).filter(|folder| is_under(folder)) {
                    let is_new = !folders.iter().any(|known| known == folder) && folder != Path::new("");
                    folders.extend(
                        (is_new && sources.iter().all(|source| folder_of(source) != folder))
                            .then(|| folder.to_owned()),
                    );
                }
            }
        }
        folders
    }
}

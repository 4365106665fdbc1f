//! Finds the file that a project means, though the path was written on another machine.

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251};
use std::collections::{BTreeSet, HashMap};
use std::path::{Component, Path, PathBuf};

/// The files under the user's folder, or the folders that hold them.
pub(super) struct Places {
    /// By the last name in lower case.
    by_name: HashMap<String, Vec<PathBuf>>,
    exists: fn(&Path) -> bool,
    project: PathBuf,
}

impl Places {
    pub(super) fn files(known: &[PathBuf], project: &Path) -> Self {
        Self::new(known.iter().map(PathBuf::as_path).collect(), project, Path::is_file)
    }

    pub(super) fn folders(known: &[PathBuf], project: &Path) -> Self {
        Self::new(known.iter().flat_map(|file| file.ancestors().skip(1)).collect(), project, Path::is_dir)
    }

    fn new(paths: BTreeSet<&Path>, project: &Path, exists: fn(&Path) -> bool) -> Self {
        let mut by_name: HashMap<String, Vec<_>> = HashMap::new();
        for path in paths.into_iter().filter(|path| path.file_name().is_some()) {
            let name = names_from_last(path).next().unwrap_or_default();
            by_name.entry(name).or_default().push(path.to_owned());
        }
        Self { by_name, exists, project: absolute(project) }
    }

    /// Each as an absolute path, and as it was given.
    fn namesakes(&self, path: &Path) -> impl Iterator<Item = (PathBuf, &PathBuf)> {
        let paths = names_from_last(path).next().and_then(|name| self.by_name.get(&name));
        paths.into_iter().flatten().map(|given| (absolute(given), given))
    }

    /// What is at the very place that `written` names.
    pub(super) fn exact(&self, written: &str, folder: &Path) -> Option<PathBuf> {
        spellings(written, folder).find(|path| (self.exists)(path)).map(|path| {
            let whole = absolute(&path);
            let known = self.namesakes(&whole).find(|(own, _)| *own == whole);
            known.map_or(path, |(_, given)| given.clone())
        })
    }

    /// Failing that, the one known path that shares the longest tail with it.
    pub(super) fn find(&self, written: &str, folder: &Path) -> Option<PathBuf> {
        self.exact(written, folder).or_else(|| {
            let mut ranked = Vec::new();
            for wanted in spellings(written, folder).map(|path| absolute(&path)) {
                for (whole, given) in self.namesakes(&wanted) {
                    let pairs = names_from_last(&whole).zip(names_from_last(&wanted));
                    let shared = pairs.take_while(|(own, other)| own == other).count();
                    // Of copies that match equally well, a project means its own.
                    ranked.push(((shared, whole.starts_with(&self.project)), given));
                }
            }
            let (best, found) = *ranked.iter().max()?;
            ranked.iter().all(|(rank, path)| *rank < best || *path == found).then(|| found.clone())
        })
    }
}

/// `written` as it is and, if it may be in a legacy code page, as each common one reads it.
fn spellings<'a>(written: &str, folder: &'a Path) -> impl Iterator<Item = PathBuf> + use<'a> {
    let mut texts = vec![written.to_owned()];
    let bytes: Option<Vec<u8>> = written.chars().map(|character| u8::try_from(character).ok()).collect();
    if let Some(bytes) = bytes.filter(|bytes| !bytes.is_ascii()) {
        let pages = [encoding_rs::UTF_8, GBK, SHIFT_JIS, BIG5, EUC_KR, WINDOWS_1251, WINDOWS_1250];
        let decoded = pages.map(|page| page.decode_without_bom_handling_and_without_replacement(&bytes));
        texts.extend(decoded.into_iter().flatten().map(String::from));
    }
    texts.into_iter().map(|text| tidy(&folder.join(text.replace('\\', "/"))))
}

fn names_from_last(path: &Path) -> impl Iterator<Item = String> {
    path.iter().rev().map(|name| name.to_string_lossy().to_lowercase())
}

pub(super) fn absolute(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    tidy(&std::path::absolute(&path).unwrap_or(path))
}

/// Without `.`, and without a `..` that undoes a name: the folder that it passes through may be absent.
fn tidy(path: &Path) -> PathBuf {
    let mut kept = Vec::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        match (part, kept.last()) {
            (Component::ParentDir, Some(Component::Normal(_))) => drop(kept.pop()),
            (Component::ParentDir, Some(Component::RootDir)) => {}
            _ => kept.push(part),
        }
    }
    if kept.is_empty() { ".".into() } else { kept.iter().collect() }
}

pub(super) fn stem(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// What a folder holds, in order of name.
pub(super) fn contents(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let shown = entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    shown.map(|entry| entry.path()).collect::<BTreeSet<_>>().into_iter().collect()
}

//! A simulator's list of files and options, `.f`.

use super::builder::{Builder, is_wanted, push_new, split};
use super::paths::contents;
use crate::design::{FileKind, expand, identifiers};
use crate::error::Result;
use crate::files::{folder_of, read_text_in_any_code_page};
use crate::project::Stated;
use crate::project::syntax::{ending, numbered_lines, split_comment, without_block_comments, words};
use std::path::{Path, PathBuf};

/// Fortran and Forth use the same ending.
pub(super) fn is_list(text: &str) -> bool {
    let names_hdl = |word: &str| FileKind::is_source(Path::new(word)) || ending(Path::new(word)) == "f";
    arguments(text, Path::new("")).first().is_some_and(|first| {
        let first = &first.value;
        first.starts_with(['-', '+']) || names_hdl(first) || is_wanted(first)
    }) && text.split(|character: char| character.is_whitespace() || character == '"').any(names_hdl)
}

pub(super) fn read(builder: &mut Builder, path: &Path) -> Result<()> {
    let mut search = Search { start: folder_of(path).to_owned(), library_folders: Vec::new() };
    search.read(builder, path)?;
    // A simulator looks in these only for a module that the listed files lack.
    for file in search.library_folders.iter().flat_map(|folder| contents(folder)) {
        let is_listed = builder.listing.sources.iter().any(|source| source.file_name() == file.file_name());
        if FileKind::is_source(&file) && !is_listed {
            let known = builder.files.exact(&file.to_string_lossy(), Path::new(""));
            known.into_iter().for_each(|file| builder.found_file(file, None));
        }
    }
    Ok(())
}

struct Search {
    /// The outermost list's folder.
    start: PathBuf,
    library_folders: Vec<PathBuf>,
}

impl Search {
    fn read(&mut self, builder: &mut Builder, path: &Path) -> Result<()> {
        let mut arguments = arguments(&read_text_in_any_code_page(path)?, path).into_iter();
        let mut library = None;
        while let Some(word) = arguments.next() {
            let after = |prefix: &str| word.value.strip_prefix(prefix).map(|rest| word.with(rest.to_owned()));
            match word.value.as_str() {
                "-f" | "-F" | "-file" | "-c" => {
                    if let Some(list) = arguments.next().and_then(|written| self.file(builder, &written)) {
                        builder.follow(&list, |builder, list| self.read(builder, list))?;
                    }
                }
                "-y" => {
                    let folder = arguments.next().and_then(|written| self.include_dir(builder, &written));
                    self.library_folders.extend(folder);
                }
                "-incdir" | "-I" => drop(arguments.next().map(|written| self.include_dir(builder, &written))),
                "-define" | "-D" => arguments.next().iter().for_each(|one| builder.define(one)),
                "-top" | "--top" | "--top-module" | "-s" => builder.listing.top = arguments.next(),
                "-work" | "-makelib" => {
                    library = arguments
                        .next()
                        .and_then(|name| split(Some(name), &['/']).pop())
                        .map(|name| name.value);
                }
                "-endlib" => library = None,
                option if option.starts_with(['+', '-']) => {
                    for folder in split(after("+incdir+"), &['+']).into_iter().chain(after("-I")) {
                        self.include_dir(builder, &folder);
                    }
                    split(after("+define+"), &['+'])
                        .into_iter()
                        .chain(after("-D"))
                        .for_each(|one| builder.define(&one));
                    after("-G").iter().for_each(|one| builder.parameter(one));
                }
                pattern if pattern.contains('*') => {
                    let found = [folder_of(path), &self.start].into_iter().find_map(|folder| {
                        let files = expand(&without_variables(pattern), folder).ok()?;
                        Some(
                            files
                                .iter()
                                .filter_map(|file| builder.files.exact(&file.to_string_lossy(), folder))
                                .collect(),
                        )
                    });
                    let found: Vec<PathBuf> = found.unwrap_or_default();
                    if found.is_empty() {
                        builder.listing.missing.push(word);
                    }
                    found.into_iter().for_each(|file| builder.found_file(file, library.as_deref()));
                }
                name if is_wanted(name) => {
                    self.file(builder, &word)
                        .into_iter()
                        .for_each(|file| builder.found_file(file, library.as_deref()));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// A path is relative to its list or to where the simulator is started, which no file states.
    fn bases<'a>(&'a self, list: &'a Path) -> [&'a Path; 2] {
        [folder_of(list), &self.start]
    }

    fn file(&self, builder: &mut Builder, written: &Stated<String>) -> Option<PathBuf> {
        let path = without_variables(&written.value);
        let exact =
            self.bases(&written.file).into_iter().find_map(|folder| builder.files.exact(&path, folder));
        exact.or_else(|| builder.find(written))
    }

    fn include_dir(&self, builder: &mut Builder, written: &Stated<String>) -> Option<PathBuf> {
        let path = without_variables(&written.value);
        let exact =
            self.bases(&written.file).into_iter().find_map(|folder| builder.folders.exact(&path, folder));
        let folder = exact.or_else(|| builder.folders.find(&written.value, folder_of(&written.file)))?;
        push_new(&mut builder.listing.include_dirs, folder.clone());
        Some(folder)
    }
}

fn arguments(text: &str, path: &Path) -> Vec<Stated<String>> {
    let text = without_block_comments(text, &["//", "#"]);
    let on_line = |(number, line): (u64, &str)| {
        // A `//` inside a path is only a doubled separator.
        let line = format!(" {line}");
        let code = split_comment(&line, &[" //", "\t//", " #", "\t#"]).0;
        let words = words(&code.replace("\\\"", "\0"), &[]);
        words.into_iter().map(move |word| Stated::new(word.replace('\0', "\""), path, number))
    };
    let uncommented = |mut word: Stated<String>| {
        if let Some((name, _)) = word.value.split_once("//").filter(|(name, _)| is_wanted(name)) {
            word.value = name.to_owned();
        }
        word
    };
    numbered_lines(&text).flat_map(on_line).map(uncommented).filter(|word| word.value != "\\").collect()
}

/// Fills in `$NAME`, `${NAME}` and `$(NAME)` from the environment. One that is not set is taken for the list's folder.
fn without_variables(written: &str) -> String {
    let mut parts = written.split('$');
    let mut path = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let part = part.trim_start_matches(['{', '(']);
        let name = identifiers(part).next().filter(|name| part.starts_with(name)).unwrap_or_default();
        path += &std::env::var(name).unwrap_or_else(|_| ".".to_owned());
        path += part[name.len()..].trim_start_matches(['}', ')']);
    }
    path
}

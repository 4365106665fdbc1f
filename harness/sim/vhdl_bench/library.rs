//! The design units in a design's VHDL files, and the order in which to analyse those that the top needs.

use super::tokens::{self, Token, begins};
use crate::design::{Language, Rtl};
use crate::error::{Error, Result};
use crate::files::{decode_stream, open_input};
pub(super) use crate::hdl::vhdl_units::{Declaration, Kind, Unit};
use crate::hdl::vhdl_units::{interface, units};
use std::io::Read;
use std::path::PathBuf;

pub(super) struct File {
    /// As the design file gives it.
    pub(super) path: PathBuf,
    pub(super) bytes: Vec<u8>,
    pub(super) tokens: Vec<Token>,
}

#[derive(Default)]
pub(super) struct Library {
    pub(super) files: Vec<File>,
    pub(super) units: Vec<Unit>,
}

impl Library {
    pub(super) fn read(rtl: &Rtl) -> Result<Self> {
        let mut library = Self::default();
        for path in rtl.sources_in(Language::Vhdl) {
            let (whole_path, mut bytes) = (rtl.folder.join(path), Vec::new());
            let read =
                decode_stream(open_input(&whole_path)?).and_then(|mut reader| reader.read_to_end(&mut bytes));
            read.map_err(|error| Error::io("read", &whole_path, &error))?;
            library.add(path.clone(), rtl.supplied.vhdl_copies.get(path).cloned().unwrap_or(bytes));
        }
        library.merge_libraries();
        Ok(library)
    }

    pub(super) fn add(&mut self, path: PathBuf, bytes: Vec<u8>) {
        let tokens = tokens::split(&bytes);
        self.units.extend(units(&tokens, self.files.len()));
        self.files.push(File { path, bytes, tokens });
    }

    /// A design file does not say which library a source is in. So where a library's units are among the
    /// sources, its name becomes `work`.
    fn merge_libraries(&mut self) {
        let mut merged = Vec::new();
        for File { tokens, .. } in &self.files {
            let clauses = tokens.split(|token| token == ";").filter(|clause| begins(clause, &["library"]));
            for name in clauses.flat_map(|clause| &clause[1..]).filter(|token| token.is_name()) {
                let selections = self.files.iter().flat_map(|file| file.tokens.windows(3));
                let mut used = selections.filter(|three| begins(three, &[&name.text, "."])).peekable();
                let is_own = |three: &[Token]| {
                    three[2] == *"all" || self.units.iter().any(|unit| three[2] == *unit.name)
                };
                if !["ieee", "std"].contains(&name.text.as_str())
                    && (used.peek().is_none() || used.any(is_own))
                {
                    merged.push(name.text.clone());
                }
            }
        }
        for File { tokens, .. } in &mut self.files {
            let mut in_clause = false;
            for index in 0..tokens.len() {
                in_clause = tokens[index] == *"library" || in_clause && tokens[index] != *";";
                let is_prefix =
                    begins(&tokens[index..], &["_", "."]) && (index == 0 || tokens[index - 1] != *".");
                if (in_clause || is_prefix) && merged.contains(&tokens[index].text) {
                    tokens[index].text = "work".to_owned();
                }
            }
        }
    }

    pub(super) fn body(&self, unit: &Unit) -> &[Token] {
        &self.files[unit.file].tokens[unit.body.clone()]
    }

    /// The last, as that is the one that a simulator keeps.
    pub(super) fn unit(&self, kind: Kind, name: &str) -> Option<&Unit> {
        self.units.iter().rfind(|unit| unit.kind == kind && unit.name.eq_ignore_ascii_case(name))
    }

    /// The entries of an entity's `generic` or `port` list.
    pub(super) fn interface(&self, entity: &Unit, list: &str) -> Vec<Declaration<'_>> {
        interface(self.body(entity), list)
    }

    /// Indexes of `files`. Those that the top cannot reach, such as testbenches and templates, are left out.
    pub(super) fn order(&self, top: &Unit) -> Vec<usize> {
        let mut needed = vec![top.file];
        for next in 0.. {
            let Some(tokens) = needed.get(next).map(|file| &self.files[*file].tokens) else { break };
            for unit in &self.units {
                let is_named = |two: &[Token]| {
                    two[1] == *unit.name
                        && [".", ":", "entity", "component", "package", "new"].contains(&two[0].text.as_str())
                };
                if !needed.contains(&unit.file) && tokens.windows(2).any(is_named) {
                    needed.push(unit.file);
                }
            }
        }
        needed.sort_unstable();
        let (mut visited, mut order) = (Vec::new(), Vec::new());
        needed.iter().for_each(|file| self.visit(*file, &needed, &mut visited, &mut order));
        order
    }

    fn visit(&self, file: usize, needed: &[usize], visited: &mut Vec<usize>, order: &mut Vec<usize>) {
        if visited.contains(&file) {
            return;
        }
        visited.push(file);
        let tokens = &self.files[file].tokens;
        let uses_all = tokens.windows(3).any(|three| begins(three, &["work", ".", "all"]));
        let is_primary = |unit: &&Unit| !matches!(unit.kind, Kind::Architecture | Kind::PackageBody);
        for unit in self.units.iter().filter(is_primary).filter(|unit| needed.contains(&unit.file)) {
            let name = unit.name.as_str();
            let uses = |three: &[Token]| {
                [&["work", ".", name][..], &["of", name, "is"], &["body", name]]
                    .iter()
                    .any(|form| begins(three, form))
                    || uses_all && (begins(three, &["entity", name]) || begins(three, &["use", name]))
            };
            if tokens.windows(3).any(uses) {
                self.visit(unit.file, needed, visited, order);
            }
        }
        order.push(file);
    }
}

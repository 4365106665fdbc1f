//! The design units in a design's VHDL files, and the order in which to analyse those that the top needs.

use super::tokens::{self, Token, after, before, begins, find, parts};
use crate::design::{Language, Rtl};
use crate::error::{Error, Result};
use crate::files::{decode_stream, open_input};
use std::io::Read;
use std::ops::Range;
use std::path::PathBuf;

pub(super) struct File {
    /// As the design file gives it.
    pub(super) path: PathBuf,
    pub(super) bytes: Vec<u8>,
    pub(super) tokens: Vec<Token>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Entity,
    Architecture,
    Package,
    PackageBody,
    /// A configuration or a context.
    Other,
}

pub(super) struct Unit {
    pub(super) kind: Kind,
    /// For an architecture, its entity's.
    pub(super) name: String,
    pub(super) file: usize,
    /// The tokens of its `library` and `use` clauses, and those of the unit itself.
    pub(super) context: Range<usize>,
    pub(super) body: Range<usize>,
}

/// `a, b : in mark(constraint) := value`
pub(super) struct Declaration<'a> {
    pub(super) names: Vec<&'a Token>,
    pub(super) mode: &'a str,
    pub(super) subtype: &'a [Token],
    pub(super) value: &'a [Token],
}

impl<'a> Declaration<'a> {
    pub(super) fn parse(tokens: &'a [Token]) -> Option<Self> {
        let tokens = before(tokens, &[";"]);
        let is_class = |token: &Token| ["signal", "variable", "constant"].contains(&token.text.as_str());
        let names =
            before(tokens, &[":"]).iter().filter(|token| token.is_name() && !is_class(token)).collect();
        let rest = after(tokens, ":");
        let mode = rest.first()?.text.as_str();
        let has_mode = ["in", "out", "inout", "buffer", "linkage"].contains(&mode);
        let subtype = before(&rest[usize::from(has_mode)..], &[":=", "bus", "register"]);
        (!subtype.is_empty()).then(|| Self {
            names,
            mode: if has_mode { mode } else { "in" },
            subtype,
            value: after(rest, ":="),
        })
    }
}

pub(super) struct Library {
    pub(super) files: Vec<File>,
    pub(super) units: Vec<Unit>,
}

impl Library {
    pub(super) fn read(rtl: &Rtl) -> Result<Self> {
        let mut library = Self { files: Vec::new(), units: Vec::new() };
        for path in rtl.sources_in(Language::Vhdl) {
            let (whole_path, mut bytes) = (rtl.folder.join(path), Vec::new());
            let read =
                decode_stream(open_input(&whole_path)?).and_then(|mut reader| reader.read_to_end(&mut bytes));
            read.map_err(|error| Error::io("read", &whole_path, &error))?;
            library.add(path.clone(), bytes);
        }
        library.merge_libraries();
        Ok(library)
    }

    fn add(&mut self, path: PathBuf, bytes: Vec<u8>) {
        let (tokens, file) = (tokens::split(&bytes), self.files.len());
        let (mut context, mut statement) = (None, 0);
        for part in tokens.split_inclusive(|token| token == ";") {
            let heads = [
                (&["entity", "_", "is"][..], Kind::Entity, 1),
                (&["architecture", "_", "of", "_"], Kind::Architecture, 3),
                (&["package", "body", "_"], Kind::PackageBody, 2),
                (&["package", "_", "is"], Kind::Package, 1),
                (&["configuration", "_", "of"], Kind::Other, 1),
                (&["context", "_", "is"], Kind::Other, 1),
            ];
            let head = heads.into_iter().find(|(pattern, ..)| begins(part, pattern));
            let previous = self.units.last_mut().filter(|unit| unit.file == file);
            // VHDL-2008 lets an architecture declare a package before its `begin`.
            let is_nested = |unit: &Unit| {
                let is_package = matches!(head, Some((_, Kind::Package | Kind::PackageBody, _)));
                is_package
                    && unit.kind == Kind::Architecture
                    && !tokens[unit.body.start..statement].iter().any(|token| token == "begin")
            };
            match head {
                Some((_, kind, name)) if !previous.as_deref().is_some_and(is_nested) => {
                    let start = context.take().unwrap_or(statement);
                    previous.into_iter().for_each(|unit| unit.body.end = start);
                    let name = part[name].text.clone();
                    self.units.push(Unit {
                        kind,
                        name,
                        file,
                        context: start..statement,
                        body: statement..tokens.len(),
                    });
                }
                _ if ["library", "use", "context"].contains(&part[0].text.as_str()) => {
                    _ = context.get_or_insert(statement)
                }
                _ => context = None,
            }
            statement += part.len();
        }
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
        let header = before(self.body(entity), &["end", "begin"]);
        let inside = find(header, &[list]).and_then(|start| header.get(start + 2..)).unwrap_or_default();
        parts(before(inside, &[")"]), ";").into_iter().filter_map(Declaration::parse).collect()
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

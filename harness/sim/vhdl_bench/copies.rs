//! The simulator reads copies of the sources. What is added to them goes on existing lines, so that
//! its messages have the user's line numbers.

use super::library::{Declaration, File, Kind, Library, Unit};
use super::tokens::{Token, begins, encoded, find, latin1};
use super::types::Types;

/// Text to put before a byte of a file.
pub(super) struct Insertion {
    pub(super) file: usize,
    pub(super) place: usize,
    pub(super) text: String,
}

impl Insertion {
    /// As the first thing that an architecture declares.
    pub(super) fn declaration(library: &Library, architecture: &Unit, text: String) -> Option<Self> {
        let body = library.body(architecture);
        Some(Self { file: architecture.file, place: body[find(body, &["is"])?].bytes.end, text })
    }
}

pub(super) fn copy<'a>(file: &File, insertions: impl Iterator<Item = &'a Insertion>) -> Vec<u8> {
    let is_merged = |token: &&Token| {
        **token == *"work" && !latin1(&file.bytes[token.bytes.clone()]).eq_ignore_ascii_case("work")
    };
    let renamed = file.tokens.iter().filter(is_merged).map(|token| (token.bytes.clone(), "work"));
    let inserted = insertions.map(|insertion| (insertion.place..insertion.place, insertion.text.as_str()));
    let mut edits: Vec<_> = inserted.chain(renamed).collect();
    edits.sort_by_key(|(bytes, _)| bytes.start);
    let (mut copy, mut done) = (Vec::new(), 0);
    for (bytes, text) in edits {
        copy.extend_from_slice(&file.bytes[done..bytes.start]);
        copy.extend(encoded(text));
        done = bytes.end;
    }
    copy.extend_from_slice(&file.bytes[done..]);
    copy
}

/// Gives each signal, variable and output with no initial value the one that a configured FPGA has.
pub(super) fn zeros(library: &Library, types: &Types) -> Vec<Insertion> {
    let mut insertions = Vec::new();
    for unit in &library.units {
        let body = library.body(unit);
        let mut start_at = |declaration: &Declaration, level: char| {
            let value = types
                .resolve(unit.file, declaration.subtype)
                .filled(level)
                .filter(|_| declaration.value.is_empty());
            insertions.extend(value.zip(declaration.subtype.last()).map(|(value, last)| Insertion {
                file: unit.file,
                place: last.bytes.end,
                text: format!(" := {value}"),
            }));
        };
        for port in library.interface(unit, "port").iter().filter(|_| unit.kind == Kind::Entity) {
            match port.mode {
                "out" | "buffer" => start_at(port, '0'),
                "inout" => {
                    start_at(port, if is_only_a_register(library, &unit.name, port) { '0' } else { 'Z' })
                }
                _ => {}
            }
        }
        // Within brackets, these words begin a subprogram's parameters.
        let mut rest = body;
        while let Some(start) = find(rest, &["signal", "variable"]) {
            let is_declaration =
                begins(&rest[start..], &["_", "_", ":"]) || begins(&rest[start..], &["_", "_", ","]);
            let declaration = Declaration::parse(&rest[start..]).filter(|_| is_declaration);
            declaration.iter().for_each(|declaration| start_at(declaration, '0'));
            rest = &rest[start + 1..];
        }
    }
    insertions
}

/// VHDL-93 cannot read an `out` port, so designs often make a plain output an `inout`.
fn is_only_a_register(library: &Library, entity: &str, port: &Declaration) -> bool {
    let body = library.unit(Kind::Architecture, entity).map_or(&[][..], |unit| library.body(unit));
    let is_assigned = |name: &&Token| body.windows(2).any(|two| begins(two, &[&name.text, "<="]));
    let floats = |token: &Token| token.text.starts_with(['\'', '"']) && token.text[1..].starts_with('Z');
    port.names.iter().all(is_assigned) && !body.iter().any(floats)
}

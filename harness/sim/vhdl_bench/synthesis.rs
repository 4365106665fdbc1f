//! Copies of the sources for `ghdl --synth`, which avoid one fault of GHDL 2.0. What would meet another is refused.
//!
//! Where one branch gives a vector a constant and another assigns only a part of it, GHDL cuts the constant
//! up from the wrong end. An assignment that never happens, just after the first, makes it a net instead.

use super::copies::{Insertion, copy};
use super::library::{Declaration, Kind, Library, Unit};
use super::tokens::{Token, begins, find};
use super::types::{Type, Types};
use crate::design::Rtl;
use crate::error::{Error, Result};
use std::collections::BTreeMap;
use std::path::PathBuf;

const NEVER: &str = "lcdtb_never";
const ASSIGNS: [&str; 2] = ["<=", ":="];

/// By the source's path. Only those that differ from the user's file are given.
pub(in crate::sim) fn copies_for_synthesis(rtl: &Rtl) -> Result<BTreeMap<PathBuf, Vec<u8>>> {
    let library = Library::read(rtl)?;
    for file in &library.files {
        if let Some(name) = signal_assigned_by_a_function(&file.tokens) {
            let cause = format!(
                "cannot translate a function that assigns the signal `{}`, since GHDL gets its result wrong",
                name.text
            );
            let error = Error::new(cause).at_line(name.line).in_file(rtl.folder.join(&file.path));
            return Err(error.help("make it a procedure"));
        }
    }
    let types = Types::of(&library);
    let architectures = library.units.iter().filter(|unit| unit.kind == Kind::Architecture);
    let insertions: Vec<_> = architectures.flat_map(|unit| insertions(&library, &types, unit)).collect();
    let copies = library.files.iter().enumerate().filter_map(|(index, file)| {
        let own = || insertions.iter().filter(|insertion| insertion.file == index);
        let is_changed = own().next().is_some() || rtl.supplied.vhdl_copies.contains_key(&file.path);
        is_changed.then(|| (file.path.clone(), copy(file, own())))
    });
    Ok(copies.collect())
}

fn signal_assigned_by_a_function(tokens: &[Token]) -> Option<&Token> {
    let functions =
        (0..tokens.len()).map(|start| &tokens[start..]).filter(|rest| begins(rest, &["impure", "function"]));
    functions.filter(|rest| find(rest, &["is", ";"]).is_some_and(|end| rest[end] == *"is")).find_map(|rest| {
        let is_its_end = |two: &[Token]| {
            two[0] == *"end" && !["if", "case", "loop", "record"].contains(&two[1].text.as_str())
        };
        let body = &rest[..rest.windows(2).position(is_its_end)?];
        let assigns_a_signal = |start: &usize| {
            find(&body[*start..], &["<=", ":=", ";"]).is_some_and(|sign| body[start + sign] == *"<=")
        };
        let is_keyword = |start: &usize| {
            ["if", "elsif", "while", "return", "case", "assert"].contains(&body[*start].text.as_str())
        };
        statement_starts(body)
            .filter(|start| !is_keyword(start))
            .find(assigns_a_signal)
            .map(|start| &body[start])
    })
}

fn insertions(library: &Library, types: &Types, unit: &Unit) -> Vec<Insertion> {
    let body = library.body(unit);
    let after = |token: &Token, text: String| Insertion { file: unit.file, place: token.bytes.end, text };
    let (mut insertions, mut start) = (Vec::new(), 0);
    for end in (0..body.len()).filter(|end| begins(&body[*end..], &["end", "process"])) {
        let Some(first) = (start..end).find(|first| body[*first] == *"process") else { continue };
        let targets = statement_starts(&body[first..end]).map(|offset| first + offset);
        let (whole, partial): (Vec<_>, Vec<_>) =
            targets.partition(|target| ASSIGNS.contains(&body[target + 1].text.as_str()));
        for target in whole {
            let [name, sign] = [&body[target].text, &body[target + 1].text];
            let is_cut_up = partial.iter().any(|other| body[*other].text == *name);
            let is_uniform = begins(&body[target + 2..], &["(", "others", "=>", "_", ")", ";"]);
            let kind = (is_cut_up && !is_uniform).then(|| type_of(library, types, unit, target)).flatten();
            let value = kind.as_ref().and_then(some_value).zip(find(&body[target..], &[";"]));
            insertions.extend(value.map(|(value, length)| {
                after(&body[target + length], format!(" if {NEVER} then {name} {sign} {value}; end if;"))
            }));
        }
        start = end + 2;
    }
    if !insertions.is_empty() {
        insertions.extend(Insertion::declaration(
            library,
            unit,
            format!(" signal {NEVER} : boolean := false;"),
        ));
    }
    insertions
}

/// Where a statement begins that may assign to a name or to a part of one.
fn statement_starts(process: &[Token]) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    process.windows(3).enumerate().filter_map(move |(index, three)| {
        depth += i32::from(three[0] == *"(") - i32::from(three[0] == *")");
        let follows_one = [";", "begin", "then", "else", "loop", "=>"].contains(&three[0].text.as_str());
        let is_target = three[1].is_name() && ["<=", ":=", "(", "."].contains(&three[2].text.as_str());
        (depth == 0 && follows_one && is_target).then_some(index + 1)
    })
}

/// Of the signal, variable or port whose name is at that place in the architecture.
fn type_of(library: &Library, types: &Types, unit: &Unit, place: usize) -> Option<Type> {
    let body = library.body(unit);
    let names_it =
        |declaration: &Declaration| declaration.names.iter().any(|name| name.text == body[place].text);
    let starts = (0..place).rev().filter(|start| body[*start] == *"signal" || body[*start] == *"variable");
    if let Some(own) = starts.filter_map(|start| Declaration::parse(&body[start..])).find(names_it) {
        return Some(types.resolve(unit.file, own.subtype));
    }
    let entity = library.unit(Kind::Entity, &unit.name)?;
    let port = library.interface(entity, "port").into_iter().find(names_it)?;
    Some(types.resolve(entity.file, port.subtype))
}

/// It has the same value in every element, so it reads the same from either end.
fn some_value(kind: &Type) -> Option<String> {
    Some(match kind {
        Type::Logic | Type::Bit => "'0'".to_owned(),
        Type::Boolean => "false".to_owned(),
        Type::Integer([bound, _]) => bound.clone(),
        Type::Enumeration(name) => format!("{name}'left"),
        Type::Array { dimensions, element, .. } => {
            (0..*dimensions).fold(some_value(element)?, |inner, _| format!("(others => {inner})"))
        }
        Type::Record(fields) => {
            let values =
                fields.iter().map(|(name, kind, _)| Some(format!("{name} => {}", some_value(kind)?)));
            format!("({})", values.collect::<Option<Vec<_>>>()?.join(", "))
        }
        Type::Other => return None,
    })
}

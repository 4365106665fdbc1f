//! GHDL's Verilog as modules and statements. It is regular enough to need no real parser.

use super::place::Place;
use crate::design::identifiers;
use crate::error::Error;
use std::collections::{BTreeSet, HashMap};

pub(super) struct NetlistModule {
    pub(super) name: String,
    /// From `module` to the end of the ports.
    pub(super) header: String,
    pub(super) statements: Vec<String>,
    /// Of the VHDL that each net or instance comes from.
    places: HashMap<String, Place>,
}

/// The name that a line declares, and its width.
pub(super) fn declared(line: &str) -> Option<(&str, usize)> {
    let line = line.trim_start_matches([' ', '(']);
    let (kind, rest) = line.split_once(' ').filter(|_| instance(line).is_none())?;
    let (width, rest) = match rest.trim_start().strip_prefix('[') {
        Some(range) => (range.split_once(':')?.0.parse::<usize>().ok()? + 1, range.split_once(']')?.1),
        None => (1, rest),
    };
    let is_declaration = ["input", "output", "inout", "wire", "reg", "localparam"].contains(&kind);
    identifiers(rest)
        .next()
        .filter(|_| is_declaration && !rest.trim_start().starts_with(['=', '<']))
        .map(|name| (name, width))
}

/// The net that a statement drives or declares.
pub(super) fn target(statement: &str) -> Option<&str> {
    declared(statement).map(|(name, _)| name).or_else(|| {
        let before = statement[..statement.find('=')?].trim_end_matches(['<', ' ']);
        let before = if before.ends_with(']') { &before[..before.rfind('[')?] } else { before };
        identifiers(before).last()
    })
}

/// The module and the label of an instance.
fn instance(statement: &str) -> Option<[&str; 2]> {
    let line = statement.lines().next()?.strip_suffix(" (")?;
    identifiers(line).collect::<Vec<&str>>().try_into().ok()
}

/// The net or instance that a statement makes.
fn subject(statement: &str) -> Option<&str> {
    instance(statement).map(|[_, label]| label).or_else(|| target(statement))
}

/// What a continuous assignment gives its target.
pub(super) fn source(statement: &str) -> Option<&str> {
    let is_continuous = statement.starts_with("  assign ") || statement.contains("// (isignal)");
    Some(statement.split_once(" = ").filter(|_| is_continuous)?.1.split_once(';')?.0)
}

/// Replaces whole words. `replace` also gets the text before and after each.
pub(super) fn with_words(text: &str, replace: impl Fn(&str, &str, &str) -> Option<String>) -> String {
    let (mut result, mut copied) = (String::new(), 0);
    for word in identifiers(text) {
        let start = word.as_ptr() as usize - text.as_ptr() as usize;
        if let Some(new) = replace(&text[..start], word, &text[start + word.len()..]) {
            result += &text[copied..start];
            result += &new;
            copied = start + word.len();
        }
    }
    result + &text[copied..]
}

pub(super) fn parse(verilog: &str) -> Vec<NetlistModule> {
    let (mut modules, mut place): (Vec<NetlistModule>, Option<Place>) = (Vec::new(), None);
    for line in verilog.lines().filter(|line| !line.trim().is_empty() && *line != "endmodule") {
        if let Some(comment) = line.trim().strip_prefix("/*") {
            place = Place::parse(comment.trim_end_matches("*/"));
            continue;
        } else if let Some(name) = line.strip_prefix("module ") {
            let name = identifiers(name).next().unwrap_or_default().to_owned();
            let (header, statements, places) = Default::default();
            modules.push(NetlistModule { name, header, statements, places });
        }
        let Some(module) = modules.last_mut() else { continue };
        let continues = line.starts_with("   ") || line.trim() == "end";
        let in_header = !module.header.contains(';');
        if !in_header && !continues {
            module.statements.push(String::new());
        }
        let text = module.statements.last_mut().unwrap_or(&mut module.header);
        *text += &format!("{line}\n");
        if place.is_some()
            && let Some(name) = subject(text)
        {
            module.places.extend(place.take().map(|place| (name.to_owned(), place)));
        }
    }
    modules
}

/// A VHDL name may be one of Verilog's keywords, so every name is escaped. Directives make
/// Verilator's messages name the VHDL.
pub(super) fn print(modules: &[NetlistModule]) -> String {
    let mut text = String::new();
    for module in modules {
        text += &module.header;
        for statement in &module.statements {
            if let Some(Place { file, line, .. }) = module.place(statement) {
                text += &format!("`line {line} \"{}\" 0\n", file.replace(['"', '\\'], "_"));
            }
            text += statement;
        }
        text += "endmodule\n";
    }
    let names: BTreeSet<&str> = text.lines().filter_map(|line| Some(declared(line)?.0)).collect();
    let escape = |before: &str, word: &str, after: &str| {
        let opens_line = before.trim_start_matches([' ', '(']).is_empty();
        let is_keyword = opens_line && !after.trim_start().starts_with(['=', '<']) && !after.starts_with('[');
        let is_edge = after.starts_with(' ') && (before.ends_with("@(") || before.ends_with(" or "));
        let is_marked = before.ends_with(['\'', '\\']) || before.contains("//") || before.starts_with('`');
        (names.contains(word) && !is_keyword && !is_edge && !is_marked).then(|| format!("\\{word} "))
    };
    let escaped = |line: &str| match (line.strip_prefix("module "), instance(line)) {
        (Some(name), _) => format!("module \\{name}\n"),
        (_, Some([module, label])) => format!("  \\{module} \\{label} (\n"),
        _ => with_words(line, escape) + "\n",
    };
    text.lines().map(escaped).collect()
}

impl NetlistModule {
    pub(super) fn place(&self, statement: &str) -> Option<&Place> {
        self.places.get(subject(statement)?)
    }

    /// An error at the VHDL that a statement comes from.
    pub(super) fn error(&self, statement: &str, cause: String) -> Error {
        self.place(statement).map_or(Error::new(&cause), |place| place.error(&cause))
    }

    /// The names of its ports of one direction.
    pub(super) fn ports(&self, direction: &str) -> impl Iterator<Item = &str> {
        let lines = self.header.lines().filter(move |line| identifiers(line).next() == Some(direction));
        lines.filter_map(|line| Some(declared(line)?.0))
    }

    pub(super) fn width(&self, net: &str) -> Option<usize> {
        let lines = self.header.lines().chain(self.statements.iter().map(String::as_str));
        lines.filter_map(declared).find(|(name, _)| *name == net).map(|(_, width)| width)
    }
}

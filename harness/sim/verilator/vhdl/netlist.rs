//! GHDL's Verilog as modules and statements. It is regular enough to need no real parser.

use crate::design::identifiers;
use std::collections::BTreeSet;

pub(super) struct NetlistModule {
    pub(super) name: String,
    /// From `module` to the end of the ports.
    pub(super) header: String,
    pub(super) statements: Vec<String>,
}

/// The name that a line declares, and its width.
pub(super) fn declared(line: &str) -> Option<(&str, usize)> {
    let line = line.trim_start_matches([' ', '(']);
    let (kind, rest) = line.split_once(' ')?;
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
    let mut modules: Vec<NetlistModule> = Vec::new();
    for line in verilog.lines().filter(|line| {
        !line.trim().is_empty() && !line.trim_start().starts_with("/*") && *line != "endmodule"
    }) {
        if let Some(name) = line.strip_prefix("module ") {
            let name = identifiers(name).next().unwrap_or_default().to_owned();
            modules.push(NetlistModule { name, header: String::new(), statements: Vec::new() });
        }
        let Some(module) = modules.last_mut() else { continue };
        let continues = line.starts_with("   ") || line.trim() == "end";
        let in_header = !module.header.contains(';');
        if !in_header && !continues {
            module.statements.push(String::new());
        }
        let text = module.statements.last_mut().unwrap_or(&mut module.header);
        *text += &format!("{line}\n");
    }
    modules
}

/// A VHDL name may be one of Verilog's keywords, so every name is escaped.
pub(super) fn print(modules: &[NetlistModule]) -> String {
    let text: String = modules
        .iter()
        .map(|module| format!("{}{}endmodule\n", module.header, module.statements.concat()))
        .collect();
    let names: BTreeSet<&str> = text.lines().filter_map(|line| Some(declared(line)?.0)).collect();
    let escape = |before: &str, word: &str, after: &str| {
        let opens_line = before.trim_start_matches([' ', '(']).is_empty();
        let is_keyword = opens_line && !after.trim_start().starts_with(['=', '<']) && !after.starts_with('[');
        let is_marked = before.ends_with(['\'', '\\']) || before.contains("//");
        (names.contains(word) && !is_keyword && !is_marked).then(|| format!("\\{word} "))
    };
    text.lines().map(|line| with_words(line, escape) + "\n").collect()
}

impl NetlistModule {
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

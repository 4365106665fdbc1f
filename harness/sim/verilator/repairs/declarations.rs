//! Reads declarations of ports, nets, variables and parameters.

use super::tokens::{Tokens, after_selects, at, is_name, outermost, until};

pub(super) const DIRECTIONS: [&str; 3] = ["input", "output", "inout"];
const KINDS: [&str; 7] = ["reg", "wire", "logic", "integer", "genvar", "parameter", "localparam"];

/// One declared name.
pub(super) struct Declared<'a, 'b> {
    pub(super) name: &'a str,
    /// What stands before the first name of its list, such as `output reg [7:0]`.
    pub(super) kind: &'b Tokens<'a>,
    pub(super) is_array: bool,
    /// The initial value, with its `=`.
    pub(super) initializer: &'b Tokens<'a>,
}

impl<'a, 'b> Declared<'a, 'b> {
    /// With its brackets; empty for a single bit.
    pub(super) fn range(&self) -> &'b Tokens<'a> {
        &self.kind[self.kind.iter().position(|token| *token == "[").unwrap_or(self.kind.len())..]
    }

    pub(super) fn is_port(&self) -> bool {
        DIRECTIONS.contains(&self.kind[0])
    }
}

/// The names of the declarations that begin at any of the indices, which must be in order.
pub(super) fn beginning_at<'a, 'b>(
    tokens: &'b Tokens<'a>,
    starts: impl Iterator<Item = usize>,
) -> Vec<Declared<'a, 'b>> {
    let (mut found, mut index) = (Vec::new(), 0);
    for start in starts {
        if start < index || !DIRECTIONS.contains(&tokens[start]) && !KINDS.contains(&tokens[start]) {
            continue;
        }
        index = after_selects(tokens, start + 1);
        while is_name(at(tokens, index)) && is_name(at(tokens, after_selects(tokens, index + 1))) {
            index = after_selects(tokens, index + 1);
        }
        let kind = &tokens[start..index];
        loop {
            let next = after_selects(tokens, index + 1);
            if !is_name(at(tokens, index)) || ![",", ";", ")", "="].contains(&at(tokens, next)) {
                break;
            }
            let end = until(tokens, next, &[",", ";", ")"]);
            let (name, is_array) = (tokens[index], next > index + 1);
            found.push(Declared { name, kind, is_array, initializer: &tokens[next..end] });
            index = end + 1;
            if at(tokens, end) != "," {
                break;
            }
        }
    }
    found
}

/// The index of the bracket that opens a module's list of ports.
pub(super) fn port_list(module: &Tokens) -> Option<usize> {
    let header = outermost(module, 0).take_while(|index| module[*index] != ";");
    header.filter(|index| module[*index] == "(").find(|index| module[index - 1] != "#")
}

pub(super) fn in_header<'a, 'b>(module: &'b Tokens<'a>) -> Vec<Declared<'a, 'b>> {
    let starts = port_list(module).into_iter().flat_map(|open| outermost(module, open + 1));
    beginning_at(module, starts.take_while(|index| module[*index] != ")"))
}

/// Without those of its blocks, tasks and functions.
pub(super) fn in_body<'a, 'b>(module: &'b Tokens<'a>) -> Vec<Declared<'a, 'b>> {
    beginning_at(module, outermost(module, 0))
}

pub(super) fn anywhere<'a, 'b>(tokens: &'b Tokens<'a>) -> Vec<Declared<'a, 'b>> {
    beginning_at(tokens, 0..tokens.len())
}

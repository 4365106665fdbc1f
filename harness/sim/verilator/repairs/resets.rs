//! Makes an asynchronous reset act by its level from time zero, as a flip-flop's does.
//!
//! Verilog describes one by its edge, so a reset that is active from the start does nothing. Here
//! the process sees its reset as inactive until power is on, which supplies that edge. Its clock is
//! left alone.

use super::POWERED;
use super::tokens::{Edits, Tokens, after, after_statement, at, inside, is_name, is_number, parts, until};

/// Deeper conditions are left alone, so that no source can overflow the stack.
const MOST_NESTING: usize = 32;

struct Edge<'a, 'b> {
    signal: &'b Tokens<'a>,
    /// The level that it leads to.
    level: bool,
}

pub(super) fn repair(module: &Tokens, edits: &mut Edits) {
    for start in 0..module.len() {
        let ["always" | "always_ff", "@", "(", ..] = module[start..] else { continue };
        let Some(edges) = edges(inside(module, start + 2)) else { continue };
        let body = &module[after(module, start + 2)..after_statement(module, start)];
        let mut resets: Vec<usize> = statements(body).into_iter().flat_map(|it| resets(it, &edges)).collect();
        resets.sort_unstable();
        resets.dedup();
        // One of the edges must be left as the clock.
        for Edge { signal, level } in
            resets.iter().filter(|_| resets.len() < edges.len()).map(|it| &edges[*it])
        {
            edits.insert_before(signal[0], " ((");
            let mask = if *level { "& " } else { "| !" };
            edits.insert_after(signal[signal.len() - 1], &format!(") {mask}`{POWERED} )"));
        }
    }
}

fn edges<'a, 'b>(events: &'b Tokens<'a>) -> Option<Vec<Edge<'a, 'b>>> {
    let edge = |event: &'b Tokens<'a>| match bare(event) {
        [edge @ ("posedge" | "negedge"), signal @ ..]
            if !bare(signal).is_empty() && !signal.contains(&"iff") =>
        {
            Some(Edge { signal: bare(signal), level: *edge == "posedge" })
        }
        _ => None,
    };
    parts(events, &["or", ","]).into_iter().map(edge).collect()
}

/// Without brackets round the whole.
fn bare<'a, 'b>(mut tokens: &'b Tokens<'a>) -> &'b Tokens<'a> {
    while at(tokens, 0) == "(" && after(tokens, 0) == tokens.len() {
        tokens = inside(tokens, 0);
    }
    tokens
}

/// The statements of a block, or else the statement itself.
fn statements<'a, 'b>(mut body: &'b Tokens<'a>) -> Vec<&'b Tokens<'a>> {
    let mut found = Vec::new();
    while !body.is_empty() {
        body = match body {
            ["begin" | "end", ":", _, rest @ ..] | ["begin" | "end" | "unique" | "priority", rest @ ..] => {
                rest
            }
            ["#", ..] => &body[after(body, 1)..],
            _ => {
                let (statement, rest) = body.split_at(after_statement(body, 0));
                found.push(statement);
                rest
            }
        };
    }
    found
}

/// The indices of the edges that the statement treats as resets or sets.
fn resets(mut statement: &Tokens, edges: &[Edge]) -> Vec<usize> {
    let giving = |condition: &Tokens, value: bool| -> Vec<usize> {
        (0..edges.len())
            .filter(|index| forced(condition, &edges[*index], MOST_NESTING) == Some(value))
            .collect()
    };
    if at(statement, 0) != "if" {
        let value = statement.get(until(statement, 0, &["<=", "="]) + 1..).unwrap_or_default();
        let is_choice = is_name(at(statement, 0)) && until(value, 0, &["?"]) < value.len();
        return if is_choice { giving(&value[..until(value, 0, &["?"])], true) } else { Vec::new() };
    }
    let mut found = Vec::new();
    while at(statement, 0) == "if" {
        let (condition, end) = (inside(statement, 1), after_statement(statement, after(statement, 1)));
        let otherwise = statement.get(end + 1..).unwrap_or_default();
        let mut more = giving(condition, true);
        if more.is_empty() && assigns_only_numbers(otherwise) {
            more = giving(condition, false);
        }
        more.retain(|edge| !found.contains(edge));
        // In `if (reset) … else if (clock)`, the last is the clock.
        if more.is_empty() || found.len() + more.len() == edges.len() {
            break;
        }
        found.extend(more);
        statement = statements(otherwise).first().copied().unwrap_or_default();
    }
    found
}

fn assigns_only_numbers(branch: &Tokens) -> bool {
    let is_plain = |statement: &&Tokens| match statement {
        [.., "<=" | "=", value, ";"] => is_number(value) && !statement.contains(&"if"),
        _ => false,
    };
    !branch.is_empty() && statements(branch).iter().all(is_plain)
}

/// The value of a condition just after an edge, if that edge alone decides it.
fn forced(condition: &Tokens, edge: &Edge, depth: usize) -> Option<bool> {
    let (condition, depth) = (bare(condition), depth.checked_sub(1)?);
    if condition == edge.signal {
        return Some(edge.level);
    } else if parts(condition, &["?"]).len() > 1 {
        return None;
    }
    for (operator, deciding) in [("||", true), ("&&", false), ("|", true), ("&", false)] {
        if let terms @ [_, _, ..] = &parts(condition, &[operator])[..] {
            return terms.iter().any(|term| forced(term, edge, depth) == Some(deciding)).then_some(deciding);
        }
    }
    for (operators, is_equal) in [(["==", "==="], true), (["!=", "!=="], false)] {
        if let [left, right] = parts(condition, &operators)[..] {
            let (value, other) = [(left, right), (right, left)]
                .into_iter()
                .find_map(|(one, other)| Some((forced(one, edge, depth)?, bare(other))))?;
            return match other {
                [number] if is_number(number) => Some((value == number.ends_with('1')) == is_equal),
                // A named level, which the edge is taken to lead to.
                [_] if is_equal => Some(true),
                _ => None,
            };
        }
    }
    match condition {
        ["!" | "~", operand @ ..] => forced(operand, edge, depth).map(|value| !value),
        _ => None,
    }
}

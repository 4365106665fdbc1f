//! Lets a variable hold Z, which in Verilator only a net can.
//!
//! The variable becomes two, its value and a mask of the bits that float. Its own name is left to a
//! net that those two drive.

use super::declarations::{self, Declared};
use super::numbers::number_with;
use super::tokens::{
    Edits, PROCESSES, Tokens, after, after_selects, after_statement, at, inside, is_name, is_number, joined,
    outermost, parts, until,
};
use std::collections::{BTreeMap, BTreeSet};

const VALUE: &str = "__value";
const MASK: &str = "__floats";

struct Assignment<'a, 'b> {
    target: &'b Tokens<'a>,
    /// `=` or `<=`, and any delay.
    operator: &'b Tokens<'a>,
    value: &'b Tokens<'a>,
    semicolon: &'a str,
}

/// The variables that can hold Z.
struct Floating<'a> {
    names: BTreeSet<&'a str>,
    /// Those that are `inout` ports. Reading one gives what is on the pin.
    pins: BTreeSet<&'a str>,
}

pub(super) fn repair(module: &Tokens, edits: &mut Edits) {
    let processes = processes(module);
    let assignments: Vec<Assignment> = processes.iter().flat_map(|process| assignments(process)).collect();
    let declared: Vec<Declared> =
        declarations::in_header(module).into_iter().chain(declarations::in_body(module)).collect();
    let variables: BTreeMap<&str, &Declared> = declared.iter().map(|one| (one.name, one)).collect();
    let floating = Floating::find(&declared, &assignments);
    let can_split = |name: &&str| {
        variables.get(name).is_some_and(|variable| is_plain_vector(variable))
            && processes.iter().all(|process| is_only_assigned(name, process, module))
    };
    let repeats_a_call = |one: &Assignment| {
        let is_call = |token: &&str| token.starts_with('$') && !["$signed", "$unsigned"].contains(token);
        floating.reaches(one.value) && one.value.iter().any(is_call)
    };
    // Verilator is left to refuse the rest.
    if !floating.names.iter().all(can_split) || assignments.iter().any(repeats_a_call) {
        return;
    }

    let mut rewritten = BTreeSet::new();
    for assignment in
        assignments.iter().filter(|one| one.names().iter().any(|it| floating.names.contains(it)))
    {
        let Assignment { target, operator, value, semicolon } = assignment;
        let names = assignment.names();
        let with = |suffix: &str| {
            joined(target, |index| match names.iter().any(|name| std::ptr::eq(*name, target[index])) {
                true => Some(format!("{}{suffix} ", target[index])),
                false => floating.read(target, index),
            })
        };
        let (operator_text, [low, mask]) = (joined(operator, |_| None), floating.value_and_mask(value));
        let (floats, holds) = (with(MASK), with(VALUE));
        for token in target.iter().chain(*operator).chain(*value) {
            rewritten.insert(token.as_ptr());
            edits.replace(token, "");
        }
        // The mask is first, since it is worked out from the old value.
        edits.replace(
            semicolon,
            format!(" begin {floats}{operator_text}{mask}; {holds}{operator_text}{low}; end "),
        );
    }
    // A read may follow a blocking assignment at once, before the net has changed.
    for process in processes {
        for index in (0..process.len()).filter(|index| !rewritten.contains(&process[*index].as_ptr())) {
            if let Some(name) = floating.read(process, index).filter(|_| is_name(process[index])) {
                edits.replace(process[index], name);
            }
        }
    }
    for variable in floating.names.iter().map(|name| variables[name]) {
        variable.initializer.iter().for_each(|token| edits.replace(token, ""));
        edits.insert_before(module[module.len() - 1], floating.driver(variable));
    }
}

fn processes<'a, 'b>(module: &'b Tokens<'a>) -> Vec<&'b Tokens<'a>> {
    let (mut found, mut index) = (Vec::new(), 0);
    while index < module.len() {
        let is_process = PROCESSES.contains(&module[index]) || ["task", "function"].contains(&module[index]);
        let end = if is_process { after_statement(module, index) } else { index + 1 };
        found.extend(is_process.then(|| &module[index..end]));
        index = end;
    }
    found
}

fn assignments<'a, 'b>(process: &'b Tokens<'a>) -> Vec<Assignment<'a, 'b>> {
    let (mut found, mut index) = (Vec::new(), 0);
    while let Some(token) = process.get(index) {
        let next = if ["(", "[", "{"].contains(token) { after(process, index) } else { index + 1 };
        let operator = after_selects(process, next);
        if !(is_name(token) || *token == "{") || !["<=", "="].contains(&at(process, operator)) {
            index = next;
            continue;
        }
        let start =
            if at(process, operator + 1) == "#" { after(process, operator + 2) } else { operator + 1 };
        let end = until(process, start, &[";"]);
        if end < process.len() && process[index.max(1) - 1] != "." {
            let (target, value) = (&process[index..operator], &process[start..end]);
            found.push(Assignment {
                target,
                operator: &process[operator..start],
                value,
                semicolon: process[end],
            });
        }
        index = end + 1;
    }
    found
}

impl<'a> Assignment<'a, '_> {
    /// The variables that it sets.
    fn names(&self) -> Vec<&'a str> {
        outside_selects(self.target).map(|index| self.target[index]).filter(|token| is_name(token)).collect()
    }
}

fn outside_selects(tokens: &Tokens) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0), |index| Some(after_selects(tokens, index + 1)))
        .take_while(|it| *it < tokens.len())
}

fn is_plain_vector(variable: &Declared) -> bool {
    let (range, allowed) = (variable.range(), ["output", "inout", "reg", "logic", "wire", "signed"]);
    let words = &variable.kind[..variable.kind.len() - range.len()];
    !variable.is_array && words.iter().all(|word| allowed.contains(word)) && outermost(range, 0).count() <= 1
}

/// Whether the name means the module's variable, and nothing but a plain assignment can change it.
fn is_only_assigned(name: &str, process: &Tokens, module: &Tokens) -> bool {
    let is_task = |word: &str| {
        let headers = module.split(|token| *token == "task").skip(1);
        headers
            .flat_map(|header| header.iter().find(|token| **token != "automatic"))
            .any(|task| *task == word)
    };
    let is_update = |token: &str| {
        ["++", "--"].contains(&token)
            || token.len() > 1
                && token.ends_with('=')
                && !token.starts_with(['=', '!'])
                && !["<=", ">="].contains(&token)
    };
    let changes = |index: usize| match process[index] {
        "(" if index > 0 => {
            process[index..after(process, index)].contains(&name) && is_task(process[index - 1])
        }
        "++" | "--" => at(process, index + 1) == name,
        token => token == name && is_update(at(process, after_selects(process, index + 1))),
    };
    !declarations::anywhere(process).iter().any(|local| local.name == name)
        && !(0..process.len()).any(changes)
}

impl<'a> Floating<'a> {
    fn find(declared: &[Declared<'a, '_>], assignments: &[Assignment<'a, '_>]) -> Self {
        let pins = declared.iter().filter(|one| one.kind[0] == "inout").map(|one| one.name).collect();
        let mut floating = Self { names: BTreeSet::new(), pins };
        let variables =
            declared.iter().filter(|one| one.kind.contains(&"reg") || one.kind.contains(&"logic"));
        let variables = variables.filter(|one| is_plain_vector(one));
        floating.names =
            variables.filter(|one| floating.reaches(one.initializer)).map(|one| one.name).collect();
        loop {
            let count = floating.names.len();
            for assignment in assignments {
                // The parts of a concatenation are split together.
                let names = assignment.names();
                if floating.reaches(assignment.value)
                    || names.iter().any(|name| floating.names.contains(name))
                {
                    floating.names.extend(names);
                }
            }
            if floating.names.len() == count {
                return floating;
            }
        }
    }

    /// Whether a Z can become the expression's value, rather than be an operand.
    fn reaches(&self, value: &Tokens) -> bool {
        outside_selects(value).any(|index| {
            self.read(value, index).is_some()
                && (index == 0 || ["=", "?", ":", "{", ",", "("].contains(&value[index - 1]))
                && ["", ":", "}", ",", ")"].contains(&at(value, after_selects(value, index + 1)))
        })
    }

    /// A token that can hold Z, with 0 for each Z. `None` for any other.
    fn read(&self, tokens: &Tokens, index: usize) -> Option<String> {
        let (token, before) = (tokens[index], index.checked_sub(1).map_or("", |before| tokens[before]));
        let neighbours = [before, at(tokens, after_selects(tokens, index + 1))];
        if before == "." || neighbours.iter().any(|other| ["===", "!==", "==?", "!=?"].contains(other)) {
            None
        } else if is_number(token) {
            number_with(token, false)
        } else {
            (self.names.contains(token) && !self.pins.contains(token)).then(|| format!("{token}{VALUE} "))
        }
    }

    /// The mask is where the expression changes if each Z is read as 1 instead of 0.
    fn value_and_mask(&self, value: &Tokens) -> [String; 2] {
        let low = joined(value, |index| self.read(value, index));
        if !self.reaches(value) {
            return [low, "0".to_owned()];
        }
        // Verilator would give each X a random value of its own.
        let without_x = |token: &str| is_number(token).then(|| token.replace(['x', 'X'], "0"));
        let zeros: Vec<Option<String>> = (0..value.len())
            .map(|index| self.read(value, index).or_else(|| without_x(value[index])))
            .collect();
        let mut ones = zeros.clone();
        for index in outside_selects(value).filter(|index| self.read(value, *index).is_some()) {
            let (token, selects) = (value[index], index + 1..after_selects(value, index + 1));
            let part = joined(&value[selects.clone()], |_| None);
            ones[selects].fill(Some(String::new()));
            ones[index] =
                number_with(token, true).or(Some(format!("({token}{VALUE} {part}| {token}{MASK} {part})")));
        }
        let [zeros, ones] = [zeros, ones].map(|tokens| joined(value, |index| tokens[index].clone()));
        [low, format!("({zeros}) ^ ({ones})")]
    }

    /// Declares the two variables, and drives the net from them.
    fn driver(&self, variable: &Declared) -> String {
        let (name, range) = (variable.name, joined(variable.range(), |_| None));
        let sign = if variable.kind.contains(&"signed") { "signed " } else { "" };
        let (value, mask) = match variable.initializer {
            [_, value @ ..] => self.value_and_mask(value).map(|text| format!("= {text}")).into(),
            [] => (String::new(), "= 0".to_owned()),
        };
        let drive =
            |bit: &str| format!("assign {name} {bit} = {name}{MASK} {bit} ? 1'bz : {name}{VALUE} {bit};");
        let assignments = match parts(inside(variable.range(), 0), &[":"])[..] {
            [left, right] => {
                let ([left, right], bit) =
                    ([left, right].map(|end| joined(end, |_| None)), format!("{name}__bit "));
                format!(
                    "genvar {bit}; for ({bit} = ({left}) < ({right}) ? ({left}) : ({right}); {bit} <= ({left}) || \
                     {bit} <= ({right}); {bit} = {bit} + 1) begin : {name}__bits {} end",
                    drive(&format!("[{bit}]"))
                )
            }
            _ => drive(""),
        };
        format!(" reg {sign}{range}{name}{VALUE} {value}, {name}{MASK} {mask}; {assignments} ")
    }
}

//! Corrects the errors in GHDL's Verilog. Each of them would give a circuit that differs from
//! the VHDL. A statement that a later GHDL writes correctly is not touched.

use super::netlist::{NetlistModule, source, target};
use crate::design::identifiers;
use crate::error::Result;
use std::collections::HashMap;

/// The `when others` of each multiplexer, from the same netlist written as VHDL. Its nets have the
/// same names, which are unique across modules.
pub(super) fn defaults(vhdl: &str) -> HashMap<&str, &str> {
    let selections = vhdl.split("\n  with ").skip(1).filter_map(|rest| {
        let selection = rest.split_once(';')?.0;
        let net = selection.split_once(" select ")?.1.split_once(" <=")?.0;
        Some((net, selection.lines().last()?.trim().strip_suffix(" when others")?))
    });
    selections.collect()
}

pub(super) fn apply(module: &mut NetlistModule, defaults: &HashMap<&str, &str>) -> Result<()> {
    let mut statements: Vec<String> = Vec::new();
    for statement in &module.statements {
        // A signal only copies its register, which has the initial value too.
        if statement.starts_with("  initial")
            && statements.last().is_some_and(|last| last.contains("// (isignal)"))
        {
            continue;
        }
        let lost = || module.error(statement, "GHDL leaves out this choice's `when others`".to_owned());
        let statement = with_default(statement, defaults).ok_or_else(lost)?;
        let corrected = signed(&statement).or_else(|| latch(&statement)).or_else(|| choice(&statement));
        statements.push(with_constants(&corrected.unwrap_or(statement)));
    }
    // An edge that is left as a net is one that GHDL failed to make a register of.
    let edges = statements
        .iter()
        .filter(|statement| statement.contains("// posedge") || statement.contains("// negedge"));
    for (origin, edge) in edges.filter_map(|statement| Some((statement, target(statement)?))) {
        if statements.iter().any(|statement| {
            target(statement) != Some(edge) && identifiers(statement).any(|word| word == edge)
        }) {
            let cause = format!("GHDL finds no register for one of the clock edges in `{}`", module.name);
            return Err(module.error(origin, cause));
        }
    }
    module.statements = statements;
    Ok(())
}

/// `None` if the statement needs a default that is not known.
fn with_default(statement: &str, defaults: &HashMap<&str, &str>) -> Option<String> {
    let needs_one =
        statement.contains("endcase") && !statement.contains("default:") && !lists_every_case(statement);
    let Some(net) = target(statement).filter(|_| needs_one) else { return Some(statement.to_owned()) };
    let mut value = defaults.get(net)?.replace('\'', "\"");
    // Such as `(31 downto 0 => "X")`.
    if let Some((top, bit)) = value.strip_prefix('(').and_then(|rest| rest.split_once(" downto 0 => ")) {
        value = format!("\"{}\"", bit.trim_matches(['"', ')']).repeat(top.parse::<usize>().ok()? + 1));
    }
    // A multiplexer that lists every case of the VHDL has X there.
    let value = if value.starts_with('"') { value.replace(['X', 'U', '-'], "0") } else { value };
    Some(statement.replace("    endcase", &format!("      default: {net} <= {value};\n    endcase")))
}

fn lists_every_case(statement: &str) -> bool {
    let widths =
        statement.lines().filter_map(|line| line.trim_start().split_once("'b")?.0.parse::<u32>().ok());
    widths.clone().next().and_then(|width| 1_usize.checked_shl(width)) == Some(widths.count())
}

/// Later versions write a latch as a register that loads when its enable changes.
fn latch(statement: &str) -> Option<String> {
    let (enable, assignment) = statement.strip_prefix("  always @(")?.split_once(")\n")?;
    let is_latch = !enable.contains([' ', '*']) && assignment.lines().count() == 1;
    is_latch.then(|| format!("  always @*\n    if ({enable})\n  {}", assignment.replacen(" <= ", " = ", 1)))
}

/// GHDL writes `minimum` and `maximum` in VHDL.
fn choice(statement: &str) -> Option<String> {
    let (net, rest) = statement.trim().strip_suffix(';')?.split_once(" <= ")?;
    let (first, rest) = rest.split_once(" when ")?;
    let (condition, second) = rest.split_once(" else ")?;
    Some(format!("  assign {net} = {condition} ? {first} : {second};\n"))
}

/// GHDL writes these as if they were unsigned, and `abs` in VHDL.
fn signed(statement: &str) -> Option<String> {
    let net = target(statement)?;
    let value = if let Some((_, operand)) = statement.split_once("std_logic_vector(abs ") {
        let operand = operand.trim_end().strip_suffix(");")?;
        format!("{operand} < 0 ? -{operand} : {operand}")
    } else if let [left, operator, right] = source(statement)?.split(' ').collect::<Vec<&str>>()[..] {
        let [a, b] = [left, right].map(|operand| format!("$signed({operand})"));
        match (operator, statement.rsplit_once("// ").map(|(_, kind)| kind.trim())) {
            ("%", Some("smod")) => {
                format!("{a} % {b} != 0 && ({a} < 0) != ({b} < 0) ? {a} % {b} + {b} : {a} % {b}")
            }
            ("%", Some("srem")) | ("/", Some("sdiv")) => format!("{a} {operator} {b}"),
            (">>", _) if left.starts_with("$signed(") => format!("{left} >>> {right}"),
            _ => return None,
        }
    } else {
        return None;
    };
    Some(format!("  assign {net} = {value};\n"))
}

/// GHDL writes some constants as VHDL does, `"0101"`, which Verilog would read as text.
fn with_constants(statement: &str) -> String {
    let piece = |(index, text): (usize, &str)| match index % 2 {
        0 => text.to_owned(),
        _ if !text.is_empty() && text.chars().all(|bit| "01XZ".contains(bit)) => {
            format!("{}'b{text}", text.len())
        }
        _ => format!("\"{text}\""),
    };
    statement.split('"').enumerate().map(piece).collect()
}

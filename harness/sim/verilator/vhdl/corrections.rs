//! Corrects the errors in GHDL 2.0's Verilog. Each of them would give a circuit that differs from
//! the VHDL. A statement that a later GHDL writes correctly is not touched.

use super::netlist::{NetlistModule, source, target};
use crate::design::identifiers;
use crate::error::{Error, Result};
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
        let statement = with_default(statement, defaults)?;
        statements.push(with_constants(&signed(&statement).unwrap_or(statement)));
    }
    // An edge that is left as a net is one that GHDL failed to make a register of.
    let edges = statements
        .iter()
        .filter(|statement| statement.contains("// posedge") || statement.contains("// negedge"));
    for edge in edges.filter_map(|statement| target(statement)) {
        if statements.iter().any(|statement| {
            target(statement) != Some(edge) && identifiers(statement).any(|word| word == edge)
        }) {
            return Err(Error::new(format!(
                "GHDL finds no register for one of the clock edges in `{}`",
                module.name
            )));
        }
    }
    module.statements = statements;
    Ok(())
}

fn with_default(statement: &str, defaults: &HashMap<&str, &str>) -> Result<String> {
    let Some(net) =
        target(statement).filter(|_| statement.contains("endcase") && !statement.contains("default:"))
    else {
        return Ok(statement.to_owned());
    };
    let value = defaults
        .get(net)
        .ok_or_else(|| Error::new(format!("GHDL leaves out a `when others`, for its net {net}")))?;
    let value = value.replace('\'', "\"");
    // A multiplexer that lists every case has X there.
    let value = if value.starts_with('"') { value.replace(['X', 'U', '-'], "0") } else { value };
    Ok(statement.replace("    endcase", &format!("      default: {net} <= {value};\n    endcase")))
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

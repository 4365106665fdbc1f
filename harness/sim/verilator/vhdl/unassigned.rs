//! Gives the bits that are never assigned their initial value. GHDL leaves them floating.
//!
//! Only its warnings tell those bits from ones that the VHDL drives with 'Z'.

use super::netlist::{NetlistModule, source, target};
use super::place::{Place, items};
use crate::design::{Rtl, identifiers};
use crate::error::Result;

/// One warning.
struct Gap<'a> {
    place: Place,
    name: &'a str,
    is_port: bool,
    /// From the low bit; `None` for all of it.
    lowest: Option<usize>,
}

fn gap(line: &str) -> Option<Gap<'_>> {
    let (place, message) = line.split_once(":warning: no assignment for ")?;
    let lowest =
        message.strip_prefix("offset").and_then(|rest| identifiers(rest).find_map(|word| word.parse().ok()));
    let (before, name) = message.rsplit_once('"')?.0.split_once('"')?;
    Some(Gap { place: Place::parse(place)?, name, is_port: before.ends_with("port "), lowest })
}

pub(super) fn fill(modules: &mut [NetlistModule], warnings: &str, rtl: &Rtl) -> Result<()> {
    for gap in warnings.lines().filter_map(gap) {
        let [before, declaration] = gap.place.code_around(rtl)?;
        let words: Vec<&str> = identifiers(&before).collect();
        let entity = words.windows(5).rev().find_map(|five| match five {
            [.., "entity", name, "is"] | ["architecture", _, "of", name, "is"] => Some(*name),
            ["entity", name, "is", ..] => Some(*name),
            _ => None,
        });
        // GHDL adds the values of generics to an entity's name.
        let is_entity =
            |module: &&mut NetlistModule| is_or_has(&module.name, entity.unwrap_or_default(), true);
        for module in modules.iter_mut().filter(is_entity) {
            (0..module.statements.len()).try_for_each(|index| fill_one(module, index, &gap, &declaration))?;
        }
    }
    Ok(())
}

/// GHDL 2.0 makes X of a latch that is assigned before its first use, as of a signal that is never
/// assigned. It gives no warning.
pub(super) fn refuse_lost_latches(module: &NetlistModule, rtl: &Rtl) -> Result<()> {
    for statement in module.statements.iter().filter(|statement| statement.contains("signal)")) {
        let (Some(net), Some(value)) = (target(statement), source(statement)) else { continue };
        let is_unknown = value
            .split_once("'b")
            .map_or(value.trim_matches('"'), |(_, bits)| bits)
            .chars()
            .all(|bit| bit == 'X');
        let reads = |other: &String| target(other) != Some(net) && identifiers(other).any(|word| word == net);
        let Some(place) =
            module.place(statement).filter(|_| is_unknown && module.statements.iter().any(reads))
        else {
            continue;
        };
        let [_, code] = place.code_around(rtl)?;
        let name = identifiers(&code).next().unwrap_or_default();
        let architecture = code.split("\nentity ").next().unwrap_or_default();
        let after = |word: &str| &code[word.as_ptr() as usize - code.as_ptr() as usize + word.len()..];
        if identifiers(architecture).any(|word| word == name && after(word).trim_start().starts_with("<=")) {
            return Err(place.error(format!("GHDL loses the latch that holds `{name}`")));
        }
    }
    Ok(())
}

/// Whether `name` is `part`, or has it as its first or last words.
fn is_or_has(name: &str, part: &str, is_first: bool) -> bool {
    let name = format!("_{}_", name.to_ascii_lowercase());
    if is_first { name.starts_with(&format!("_{part}_")) } else { name.ends_with(&format!("_{part}_")) }
}

/// Fills the gap if the statement is the one that drives its signal.
fn fill_one(module: &mut NetlistModule, index: usize, gap: &Gap, declaration: &str) -> Result<()> {
    let statement = &module.statements[index];
    let (Some(net), Some(value)) = (target(statement), source(statement)) else { return Ok(()) };
    let is_signal = match gap.is_port {
        true => net.eq_ignore_ascii_case(gap.name) && module.ports("output").any(|port| port == net),
        false => statement.contains("// (isignal)") && is_or_has(net, gap.name, false),
    };
    if !is_signal {
        return Ok(());
    }
    let mut parts: Vec<String> = definition(module, value).split(", ").map(str::to_owned).collect();
    let width_of = |part: &str| module.width(part).or_else(|| part.split_once('\'')?.0.parse().ok());
    let (width, mut lowest) = (module.width(net).unwrap_or(1), 0);
    for part in parts.iter_mut().rev() {
        let size = width_of(part).unwrap_or(part.len().saturating_sub(2));
        let is_open =
            part.split_once("'b").is_some_and(|(_, bits)| bits.chars().all(|bit| "ZX".contains(bit)));
        if is_open && lowest == gap.lowest.unwrap_or(0) && lowest + size <= width {
            let initial = match gap.is_port {
                true => port_default(declaration, width),
                false => module.statements.get(index + 1).map(|initial| initial_bits(initial, width)),
            };
            let Some(initial) = initial else { return Ok(()) };
            let cause = format!("some of `{}` is never assigned, and GHDL loses its initial value", gap.name);
            let bits = initial.ok_or_else(|| gap.place.error(cause))?;
            *part = format!("{size}'b{}", &bits[width - lowest - size..width - lowest]);
        }
        lowest += size;
    }
    module.statements[index] =
        statement.replacen(&format!("= {value};"), &format!("= {{{}}};", parts.join(", ")), 1);
    Ok(())
}

/// The parts of the constant or concatenation that a value is or names.
fn definition<'a>(module: &'a NetlistModule, value: &'a str) -> &'a str {
    let drivers = module.statements.iter().filter(|statement| target(statement) == Some(value));
    let mut values = drivers.filter_map(|statement| Some(statement.split_once(" = ")?.1.split_once(';')?.0));
    let is_list = |text: &&str| text.split(", ").all(|part| !part.contains(' ')) && !text[1..].contains('{');
    values
        .find(|text| text.ends_with(['Z', 'X', '}']) && is_list(text))
        .unwrap_or(value)
        .trim_matches(['{', '}'])
}

/// The bits of the constant in an `initial` statement, high bit first.
fn initial_bits(statement: &str, width: usize) -> Option<String> {
    let value = statement.strip_prefix("  initial")?.split_once("= ")?.1.split_once(';')?.0;
    widened(value.split_once("'b").map_or(value.trim_matches('"'), |(_, bits)| bits), width)
}

/// `None` if the port has no default, and `Some(None)` if that is not a literal.
fn port_default(declaration: &str, width: usize) -> Option<Option<String>> {
    let value: String = items(declaration, ';').first()?.split_once(":=")?.1.split_whitespace().collect();
    let value = value.strip_prefix("(others=>").and_then(|rest| rest.strip_suffix(')')).unwrap_or(&value);
    let bits = match value.strip_prefix("x\"") {
        Some(digits) => {
            let digits = digits.trim_end_matches('"').chars().filter(|digit| *digit != '_');
            digits.map(|digit| Some(format!("{:04b}", digit.to_digit(16)?))).collect()
        }
        None => value.starts_with(['\'', '"']).then(|| value.trim_matches(['\'', '"']).to_ascii_uppercase()),
    };
    Some(bits.and_then(|bits: String| widened(&bits, width)))
}

/// One digit stands for all of them.
fn widened(bits: &str, width: usize) -> Option<String> {
    let bits = if bits.len() == 1 { bits.repeat(width) } else { bits.to_owned() };
    (bits.len() == width && bits.chars().all(|bit| "01XZ".contains(bit))).then_some(bits)
}

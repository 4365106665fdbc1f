//! Makes the ports of GHDL's Verilog float where the VHDL drives 'Z'.
//!
//! GHDL passes a Z through nets and registers as if it were a value, and Verilator has only 0 and 1.
//! So all that a Z can reach is built twice, with 0 for Z and with 1, and a port floats where the
//! two differ.

use super::netlist::{NetlistModule, declared, source, target, with_words};
use crate::design::identifiers;
use crate::error::Result;
use std::collections::{BTreeSet, HashMap};

pub(super) fn resolve(modules: &mut [NetlistModule]) -> Result<()> {
    // GHDL writes a module before its users.
    let mut floating: HashMap<String, Vec<String>> = HashMap::new();
    for module in modules {
        let joined = join_instances(module, &floating)?;
        let ports = module.ports("inout").map(str::to_owned).chain(joined).collect::<Vec<String>>();
        floating.insert(module.name.clone(), [ports, float_ports(module)].concat());
    }
    Ok(())
}

fn is_floating_constant(before: &str, word: &str) -> bool {
    before.ends_with('\'') && word.starts_with('b') && word.contains(['z', 'Z'])
}

/// With `level` for each Z.
fn with_level(statement: &str, level: &str) -> String {
    with_words(statement, |before, word, _| {
        let width: usize =
            identifiers(before).last().filter(|_| is_floating_constant(before, word))?.parse().ok()?;
        let digits = word[1..].replace(['z', 'Z'], level);
        Some(format!("b{}", if digits.len() == 1 { digits.repeat(width) } else { digits }))
    })
}

/// Returns the ports that can float.
fn float_ports(module: &mut NetlistModule) -> Vec<String> {
    let ports: Vec<String> = module.ports("inout").chain(module.ports("output")).map(str::to_owned).collect();
    let mut reached: BTreeSet<String> = BTreeSet::new();
    let is_reached = |statement: &str, reached: &BTreeSet<String>| {
        with_level(statement, "0") != statement || identifiers(statement).any(|word| reached.contains(word))
    };
    loop {
        let statements = module.statements.iter().filter(|statement| is_reached(statement, &reached));
        let nets = statements
            .filter_map(|statement| target(statement))
            .filter(|net| !ports.iter().any(|port| port == net));
        let nets: BTreeSet<String> = nets.map(str::to_owned).collect();
        if nets.len() <= reached.len() {
            break;
        }
        reached = nets;
    }

    let with_ones = |text: &str| {
        with_words(&with_level(text, "1"), |_, word, _| {
            reached.contains(word).then(|| format!("{word}__high"))
        })
    };
    let (mut statements, mut floating) = (Vec::new(), Vec::new());
    for statement in &module.statements {
        match (target(statement).filter(|_| is_reached(statement, &reached)), source(statement)) {
            (Some(net), _) if reached.contains(net) => {
                statements.extend([with_level(statement, "0"), with_ones(statement)])
            }
            (Some(port), Some(value)) => {
                let top = module.width(port).unwrap_or(1) - 1;
                statements.push(format!("  wire [{top}:0] {port}__low = {};\n", with_level(value, "0")));
                statements.push(format!("  wire [{top}:0] {port}__high = {};\n", with_ones(value)));
                for bit in 0..=top {
                    let line = if top == 0 { port.to_owned() } else { format!("{port}[{bit}]") };
                    statements.push(format!("  assign {line} = {port}__low[{bit}] == {port}__high[{bit}] ? {port}__low[{bit}] : 1'bz;\n"));
                }
                floating.push(port.to_owned());
            }
            _ => statements.push(with_level(statement, "0")),
        }
    }
    module.statements = statements;
    floating
}

/// GHDL copies an instance's `inout` to the port above it, one way. This joins the two instead.
/// Returns the ports that were joined.
fn join_instances(
    module: &mut NetlistModule,
    floating: &HashMap<String, Vec<String>>,
) -> Result<Vec<String>> {
    let mut nets: Vec<String> = Vec::new();
    for statement in &module.statements {
        let ports = identifiers(statement).next().and_then(|name| floating.get(name));
        for port in ports.into_iter().flatten() {
            let connected =
                statement.split_once(&format!(".{port}(")).and_then(|(_, rest)| rest.split_once(')'));
            nets.extend(connected.map(|(net, _)| net.to_owned()).filter(|net| !net.is_empty()));
        }
    }

    nets.retain(|net| !module.ports("inout").any(|port| port == net));

    let mut joined = Vec::new();
    for port in module.ports("inout").map(str::to_owned).collect::<Vec<String>>() {
        let parts = parts_of(module, &port);
        let is_open = |part: &String| {
            part.split_once("'b").is_some_and(|(_, digits)| digits.chars().all(|digit| "zZ".contains(digit)))
        };
        if !parts.iter().any(|part| nets.contains(part))
            || !parts.iter().all(|part| nets.contains(part) || is_open(part))
        {
            continue;
        }
        let mut next = module.width(&port).unwrap_or(1);
        for part in &parts {
            let width =
                module.width(part).or_else(|| part.split_once('\'')?.0.parse().ok()).unwrap_or(1).min(next);
            let lines = if parts.len() == 1 {
                port.clone()
            } else {
                format!("{port}[{}:{}]", next.max(1) - 1, next - width)
            };
            next -= width;
            module.statements.iter_mut().for_each(|statement| {
                *statement = statement.replace(&format!("({part})"), &format!("({lines})"))
            });
            module.statements.extend((!is_open(part)).then(|| format!("  assign {part} = {lines};\n")));
        }
        nets.retain(|net| !parts.contains(net));
        module.statements.retain(|statement| target(statement) != Some(&port));
        joined.push(port);
    }
    if nets.is_empty() || module.ports("inout").next().is_none() {
        return Ok(joined);
    }
    let cause = format!(
        "in `{}`, a port of an instance that can be 'Z' does not go straight to an `inout` port",
        module.name
    );
    let instance = module.statements.iter().find(|statement| statement.contains(&format!("({})", nets[0])));
    Err(module.error(instance.map_or("", String::as_str), cause))
}

/// What drives a net, high part first, seen through copies and concatenations.
fn parts_of(module: &NetlistModule, net: &str) -> Vec<String> {
    let drivers = module
        .statements
        .iter()
        .filter(|statement| declared(statement).is_none() && target(statement) == Some(net));
    let value = drivers.filter_map(|statement| source(statement)).next().unwrap_or_default();
    let parts: Vec<&str> = value.trim_matches(['{', '}']).split(", ").collect();
    let is_plain = |part: &&str| {
        !part.is_empty()
            && *part != net
            && part.chars().all(|c| c.is_ascii_alphanumeric() || "_'".contains(c))
    };
    if parts.iter().all(is_plain) {
        parts.into_iter().flat_map(|part| parts_of(module, part)).collect()
    } else {
        vec![net.to_owned()]
    }
}

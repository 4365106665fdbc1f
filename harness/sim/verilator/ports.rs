//! A top module's ports, from what Verilator generates for it.
//!
//! Its XML and JSON outputs each exist in only some of the supported versions, and leave the width
//! of a struct to be worked out. The C++ header has every width, in one form throughout.

use crate::sim::ports::{Direction, Port};

/// `tracing` is the code that declares the traced signals. Only it tells `[0:7]` from `[7:0]`.
pub(super) fn parse(header: &str, tracing: &str) -> Vec<Port> {
    let port = |line: &str| {
        let (kind, arguments) = line.trim().strip_prefix("VL_")?.split_once("(&")?;
        let directions = [("INOUT", Direction::Inout), ("IN", Direction::Input), ("OUT", Direction::Output)];
        let (_, direction) = directions.into_iter().find(|(start, _)| kind.starts_with(start))?;
        let mut arguments = arguments.split([',', ')']);
        let name = demangle(arguments.next()?);
        let [high, low]: [i32; 2] = [arguments.next()?.parse().ok()?, arguments.next()?.parse().ok()?];
        let (quoted, ascending) = (format!("\"{name}\""), format!(" {low},{high});"));
        let declaration = tracing.lines().find(|line| line.contains(&quoted));
        let range = if declaration.is_some_and(|line| line.ends_with(&ascending)) {
            [low, high]
        } else {
            [high, low]
        };
        Some(Port { name, direction, range })
    };
    // Verilator makes up a name for an empty port, which cannot be connected.
    header.lines().filter_map(port).filter(|port| !port.name.starts_with("__pinNumber")).collect()
}

/// Verilator prefixes a C++ keyword, and writes other characters as `__0` and two hex digits.
fn demangle(name: &str) -> String {
    let mut rest = name.strip_prefix("__SYM__").unwrap_or(name);
    let mut plain = String::new();
    while let Some((before, after)) = rest.split_once("__0") {
        let code = after.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        let Some(code) = code else { break };
        plain = format!("{plain}{before}{}", char::from(code));
        rest = &after[2..];
    }
    plain + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_ranges_are_as_declared() {
        let header = "VL_INOUT8(&db,7,0);\n VL_INW(&a___05Fb,127,0,4);\n VL_OUT8(&__SYM__switch,7,4);";
        let ports = parse(header, "tracep->declBus(c+4,\"db\", false,-1, 0,7);");
        let found: Vec<_> =
            ports.iter().map(|port| (port.name.as_str(), port.direction, port.range)).collect();
        assert_eq!(
            found,
            [
                ("db", Direction::Inout, [0, 7]),
                ("a__b", Direction::Input, [127, 0]),
                ("switch", Direction::Output, [7, 4])
            ]
        );
    }
}

//! The top entity's generics and ports. A bench repeats their declarations, and the simulator works out the bounds.

use super::library::{Declaration, Library, Unit};
use super::tokens::{latin1, text};
use super::types::{Type, Types, VALUES};
use crate::design::Rtl;
use crate::error::{Error, Result};
use crate::sim::linked::BENCH;
use crate::sim::ports::{Direction, Port};

const MARK: &str = "lcdtb-port ";

pub(super) struct VhdlPort {
    pub(super) name: String,
    pub(super) direction: Direction,
    pub(super) kind: Type,
    pub(super) subtype: String,
    /// The port's own default, or nothing.
    pub(super) default: String,
    /// The bench's signal for it.
    pub(super) signal: String,
    /// A vector's left and right index, or an integer's lowest and highest value.
    pub(super) bounds: [i64; 2],
}

impl VhdlPort {
    /// Whether a design file can name it.
    fn is_plain(&self) -> bool {
        self.kind.vector_of().is_some()
            || matches!(self.kind, Type::Logic | Type::Bit | Type::Boolean | Type::Integer(_))
    }

    pub(super) fn is_signed(&self) -> bool {
        self.kind.is_signed() || matches!(self.kind, Type::Integer(_)) && self.bounds[0] < 0
    }

    /// An integer has as many bits as synthesis gives it.
    pub(super) fn width(&self) -> usize {
        let [first, last] = self.bounds;
        match self.kind {
            Type::Integer(_) => {
                (64 - last.max(-1 - first).leading_zeros() as usize + usize::from(first < 0)).max(1)
            }
            _ => first.abs_diff(last) as usize + 1,
        }
    }

    pub(super) fn bits(&self) -> String {
        format!("{VALUES}.fit({}, {})", self.kind.to_bits(&self.signal).unwrap_or_default(), self.width())
    }
}

pub(super) struct Header<'a> {
    pub(super) entity: &'a Unit,
    /// The entity's `library` and `use` clauses.
    pub(super) context: String,
    /// A constant for each generic.
    pub(super) constants: String,
    pub(super) generics: Vec<String>,
    pub(super) ports: Vec<VhdlPort>,
}

impl<'a> Header<'a> {
    /// With `guesses`, an integer generic that has no value gets one, since only the ports' names matter.
    pub(super) fn new(
        library: &Library,
        types: &Types,
        entity: &'a Unit,
        rtl: &Rtl,
        guesses: bool,
    ) -> Result<Self> {
        let file = &library.files[entity.file];
        let context = text(&file.tokens[entity.context.clone()]);
        let mut header =
            Self { entity, context, constants: String::new(), generics: Vec::new(), ports: Vec::new() };
        let place = |error: Error, line: u64| error.at_line(line).in_file(rtl.folder.join(&file.path));
        for Declaration { names, subtype, value, .. } in library.interface(entity, "generic") {
            let kind = types.resolve(entity.file, subtype);
            for name in names {
                let given = rtl.parameters.iter().find(|(key, _)| key.eq_ignore_ascii_case(&name.text));
                let value = match (given, value, &kind) {
                    (Some((_, given)), ..) => literal(given, &kind),
                    (None, [_, ..], _) => text(value),
                    (None, [], Type::Integer([one, other])) if guesses => {
                        format!("{VALUES}.nearest(8, {one}, {other})")
                    }
                    (None, [], _) if guesses => continue,
                    (None, [], _) => {
                        let error = Error::new(format!("the generic `{}` has no value", name.text));
                        return Err(place(error.help("give it one in [parameters]"), name.line));
                    }
                };
                header.constants += &format!("  constant {} : {} := {value};\n", name.text, text(subtype));
                header.generics.push(name.text.clone());
            }
        }
        if let Some((key, _)) =
            rtl.parameters.iter().find(|(key, _)| !header.generics.contains(&key.to_lowercase()))
        {
            return Err(Error::unknown("generic", key, &header.generics));
        }
        for Declaration { names, mode, subtype, value } in library.interface(entity, "port") {
            let kind = types.resolve(entity.file, subtype);
            for name in names {
                if matches!(kind, Type::Array { is_constrained: false, .. }) {
                    let error = Error::new(format!(
                        "the port `{}` has no range, so its width is not known",
                        name.text
                    ));
                    return Err(place(
                        error.help("make the top an entity that instantiates this one"),
                        name.line,
                    ));
                }
                let direction = match mode {
                    "in" => Direction::Input,
                    "inout" if *kind.vector_of().unwrap_or(&kind) == Type::Logic => Direction::Inout,
                    _ => Direction::Output,
                };
                // The bench drives an `inout` too, so its signal must be resolved.
                let resolved = if direction == Direction::Inout { "std_logic" } else { "std_ulogic" };
                header.ports.push(VhdlPort {
                    name: latin1(&file.bytes[name.bytes.clone()]),
                    direction,
                    kind: kind.clone(),
                    subtype: text(subtype).replace("std_ulogic", resolved),
                    default: text(value),
                    signal: format!("lcdtb_port{}", header.ports.len()),
                    bounds: [0, 0],
                });
            }
        }
        Ok(header)
    }

    /// The ports that a design file can name.
    pub(super) fn named(&self) -> impl Iterator<Item = &VhdlPort> {
        self.ports.iter().filter(|port| port.is_plain())
    }

    /// Bits are counted from the right, as in a netlist. So a design file means the same to every simulator.
    pub(super) fn plain_ports(&self) -> Vec<Port> {
        let plain = |port: &VhdlPort| Port {
            name: port.name.trim_matches('\\').to_owned(),
            direction: port.direction,
            range: [port.width() as i32 - 1, 0],
        };
        self.named().map(plain).collect()
    }

    /// A bench that prints each port's bounds.
    pub(super) fn measuring_bench(&self) -> String {
        let (mut declarations, mut statements) = (String::new(), String::new());
        for (index, VhdlPort { kind, subtype, signal, .. }) in self.ports.iter().enumerate() {
            let image = |attribute: &str| format!("integer'image({signal}'{attribute})");
            let [first, last, length] = match kind {
                Type::Integer(_) => [image("low"), image("high"), "\"1\"".to_owned()],
                _ if kind.vector_of().is_some() => ["left", "right", "length"].map(image),
                _ => continue,
            };
            declarations += &format!("  subtype {signal} is {subtype};\n");
            statements +=
                &format!("    report \"{MARK}{index} \" & {first} & \" \" & {last} & \" \" & {length};\n");
        }
        format!(
            "{}\nentity {BENCH} is\nend;\n\narchitecture ports of {BENCH} is\n{}{declarations}begin\n  process\n  begin\n\
             {statements}    report \"{MARK}end\";\n    wait;\n  end process;\nend;\n",
            self.context, self.constants
        )
    }

    /// Takes what `measuring_bench` printed. Returns whether it ran to its end.
    pub(super) fn take_bounds(&mut self, lines: &[String]) -> bool {
        for (_, fields) in lines.iter().filter_map(|line| line.split_once(MARK)) {
            let numbers: Vec<i64> = fields.split_whitespace().map_while(|field| field.parse().ok()).collect();
            let [index, first, last, length] = numbers[..] else { continue };
            let Some(port) = self.ports.get_mut(index as usize) else { continue };
            port.bounds = [first, last];
            if length == 0 {
                port.kind = Type::Other;
            }
        }
        lines.iter().any(|line| line.contains(&format!("{MARK}end")))
    }
}

/// A design file gives a string, a vector or a bit without VHDL's quotes.
fn literal(value: &str, kind: &Type) -> String {
    let value = latin1(value.as_bytes());
    match kind {
        Type::Array { name, .. } if name == "string" => format!("\"{}\"", value.replace('"', "\"\"")),
        // The design file's reader has taken the last quote from such as `x"38"`.
        Type::Array { .. } if value.matches('"').count() == 1 => format!("{value}\""),
        Type::Array { .. } if !value.starts_with('(') => format!("\"{value}\""),
        Type::Logic | Type::Bit if value.len() == 1 => format!("'{value}'"),
        Type::Enumeration(name) if name == "character" && value.len() == 1 => format!("'{value}'"),
        _ => value,
    }
}

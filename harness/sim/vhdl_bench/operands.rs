//! Writes a parsed expression in VHDL, with Verilog's rules for widths. All arithmetic is unsigned.

use super::expression::{Node, Selector};
use super::header::{Header, VhdlPort};
use super::taps::Taps;
use super::types::VALUES;
use crate::error::{Error, Result};

/// The names by which an expression learns what is being asked, and their bits of the link's `query`.
const QUERY: [(&str, usize, usize); 5] =
    [("probing", 4, 1), ("addr", 5, 7), ("line", 12, 1), ("column", 13, 7), ("row", 20, 4)];

/// A tree whose leaves are VHDL already. A width is VHDL too, since only the simulator knows an inner signal's.
pub(super) enum Operand {
    Leaf {
        bits: String,
        width: String,
        is_signed: bool,
    },
    /// A function whose last arguments take their width from its context.
    Widening {
        call: String,
        arguments: Vec<Operand>,
        last: String,
    },
}

impl Operand {
    fn leaf(bits: String, width: impl ToString) -> Self {
        Self::Leaf { bits, width: width.to_string(), is_signed: false }
    }

    fn port(port: &VhdlPort) -> Self {
        Self::Leaf { bits: port.bits(), width: port.width().to_string(), is_signed: port.is_signed() }
    }

    pub(super) fn width(&self) -> String {
        match self {
            Self::Leaf { width, .. } => width.clone(),
            Self::Widening { arguments, .. } => {
                arguments.iter().map(Self::width).reduce(larger).unwrap_or_default()
            }
        }
    }

    /// In its own width.
    pub(super) fn bits(&self) -> String {
        self.widened(&self.width())
    }

    /// Worked out in at least `width` bits, and then cut to that.
    pub(super) fn assigned(&self, width: usize) -> String {
        format!("{VALUES}.fit({}, {width})", self.widened(&larger(self.width(), width.to_string())))
    }

    fn widened(&self, to: &str) -> String {
        match self {
            Self::Leaf { bits, width, .. } if width == to => bits.clone(),
            Self::Leaf { bits, is_signed, .. } => format!("{VALUES}.fit({bits}, {to}, {is_signed})"),
            Self::Widening { call, arguments, last } => {
                let arguments: Vec<String> = arguments.iter().map(|argument| argument.widened(to)).collect();
                format!("{VALUES}.{call}, {}{last})", arguments.join(", "))
            }
        }
    }

    pub(super) fn index(&self) -> String {
        format!("{VALUES}.to_index({})", self.bits())
    }
}

fn larger(one: String, other: String) -> String {
    match (one.parse::<usize>(), other.parse::<usize>()) {
        (Ok(one), Ok(other)) => one.max(other).to_string(),
        _ => format!("{VALUES}.larger({one}, {other})"),
    }
}

pub(super) struct Operands<'a, 'b> {
    pub(super) header: &'a Header<'a>,
    /// `None` where inner signals cannot be used.
    pub(super) taps: Option<&'b mut Taps<'a>>,
}

impl Operands<'_, '_> {
    pub(super) fn of(&mut self, node: &Node) -> Result<Operand> {
        let widening = |call: String, arguments, last: String| Operand::Widening { call, arguments, last };
        Ok(match node {
            Node::Number(digits) => Operand::leaf(format!("{VALUES}.bits'(\"{digits}\")"), digits.len()),
            Node::Name(name, selectors) => self.named(name, selectors)?,
            Node::Unary(operator, inner) if ["~", "-"].contains(&operator.as_str()) => {
                widening(format!("unary(\"{operator}\""), vec![self.of(inner)?], String::new())
            }
            Node::Unary(operator, inner) => {
                Operand::leaf(format!("{VALUES}.unary(\"{operator}\", {})", self.of(inner)?.bits()), 1)
            }
            Node::Binary(operator, sides) => {
                let (call, left, right) =
                    (format!("binary(\"{operator}\""), self.of(&sides[0])?, self.of(&sides[1])?);
                match operator.as_str() {
                    "<<" | ">>" => widening(call, vec![left], format!(", {}", right.bits())),
                    "&&" | "||" | "==" | "!=" | "<" | ">" | "<=" | ">=" => Operand::leaf(
                        format!(
                            "{VALUES}.fit({}, 1)",
                            widening(call, vec![left, right], String::new()).bits()
                        ),
                        1,
                    ),
                    _ => widening(call, vec![left, right], String::new()),
                }
            }
            Node::Choice(parts) => {
                let call = format!("choose({}", self.of(&parts[0])?.bits());
                widening(call, vec![self.of(&parts[1])?, self.of(&parts[2])?], String::new())
            }
            Node::Join(parts, count) => {
                let parts = parts.iter().map(|part| self.of(part)).collect::<Result<Vec<Operand>>>()?;
                let bits = parts
                    .iter()
                    .map(Operand::bits)
                    .reduce(|high, low| format!("{VALUES}.join({high}, {low})"));
                let widths: Vec<String> = parts.iter().map(Operand::width).collect();
                let bits = format!("{VALUES}.repeat({}, {count})", bits.unwrap_or_default());
                Operand::leaf(bits, format!("{count} * ({})", widths.join(" + ")))
            }
        })
    }

    fn named(&mut self, name: &str, selectors: &[Selector]) -> Result<Operand> {
        let port = |name: &str| {
            self.header.named().find(|port| port.name.eq_ignore_ascii_case(name)).map(Operand::port)
        };
        let query = QUERY.iter().find(|(known, ..)| *known == name);
        let (whole, selectors) = match (query, name, selectors) {
            (Some((_, low, width)), ..) => {
                (Operand::leaf(format!("lcdtb_query({} downto {low})", low + width - 1), width), selectors)
            }
            (_, "dut", [Selector::Field(inner), rest @ ..]) => match port(inner) {
                Some(port) => (port, rest),
                None => return self.inner(selectors),
            },
            _ => {
                let known =
                    self.header.named().map(|port| port.name.as_str()).chain(QUERY.map(|(name, ..)| name));
                (port(name).ok_or_else(|| Error::unknown("port", name, known))?, selectors)
            }
        };
        let (offset, width) = match selectors {
            [] => return Ok(whole),
            [Selector::Index(offset)] => (offset, 1),
            [Selector::Slice(offset, width)] => (offset, *width),
            _ => {
                return Err(Error::new(format!(
                    "`{name}` is a vector, so only one bit or slice of it can be chosen"
                )));
            }
        };
        Ok(Operand::leaf(
            format!("{VALUES}.pick({}, {}, {width})", whole.bits(), self.of(offset)?.index()),
            width,
        ))
    }

    fn inner(&mut self, selectors: &[Selector]) -> Result<Operand> {
        let mut indexes = Vec::new();
        for selector in selectors {
            if let Selector::Index(index) | Selector::Slice(index, _) = selector {
                indexes.push(self.of(index)?.index());
            }
        }
        let taps = self
            .taps
            .as_mut()
            .ok_or_else(|| Error::new("only a probe can name an inner signal of a VHDL design"))?;
        taps.add(selectors, indexes)
    }
}

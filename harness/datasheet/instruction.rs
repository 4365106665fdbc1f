//! The instruction set.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Instruction {
    /// Code 0x00, which no datasheet defines.
    Zero,
    Clear,
    Home,
    EntryMode {
        increment: bool,
        shift: bool,
    },
    DisplayControl {
        display: bool,
        cursor: bool,
        blink: bool,
    },
    MoveCursor {
        right: bool,
    },
    ShiftDisplay {
        right: bool,
    },
    FunctionSet {
        eight_bit: bool,
        two_lines: bool,
        tall_font: bool,
    },
    SetCgramAddress(u8),
    SetDdramAddress(u8),
}

impl Instruction {
    pub(crate) fn decode(code: u8) -> Self {
        let bit = |index: u8| code >> index & 1 == 1;
        match code {
            0x00 => Self::Zero,
            0x01 => Self::Clear,
            0x02..=0x03 => Self::Home,
            0x04..=0x07 => Self::EntryMode { increment: bit(1), shift: bit(0) },
            0x08..=0x0F => Self::DisplayControl { display: bit(2), cursor: bit(1), blink: bit(0) },
            0x10..=0x17 => Self::MoveCursor { right: bit(2) },
            0x18..=0x1F => Self::ShiftDisplay { right: bit(2) },
            0x20..=0x3F => Self::FunctionSet { eight_bit: bit(4), two_lines: bit(3), tall_font: bit(2) },
            0x40..=0x7F => Self::SetCgramAddress(code & 0x3F),
            0x80..=0xFF => Self::SetDdramAddress(code & 0x7F),
        }
    }
}

impl Instruction {
    /// In the datasheets' own letters, and without an address.
    pub(crate) fn short_name(self) -> String {
        let bit = u8::from;
        match self {
            Self::EntryMode { increment, shift } => format!("I/D={} S={}", bit(increment), bit(shift)),
            Self::DisplayControl { display, cursor, blink } => {
                format!("D={} C={} B={}", bit(display), bit(cursor), bit(blink))
            }
            Self::FunctionSet { eight_bit, two_lines, tall_font } => {
                format!("DL={} N={} F={}", bit(eight_bit), bit(two_lines), bit(tall_font))
            }
            Self::SetCgramAddress(_) => "CGRAM address".to_owned(),
            Self::SetDdramAddress(_) => "DDRAM address".to_owned(),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let either = |flag: bool, yes: &'static str, no: &'static str| if flag { yes } else { no };
        match *self {
            Self::Zero => f.write_str("no instruction"),
            Self::Clear => f.write_str("Clear"),
            Self::Home => f.write_str("Home"),
            Self::EntryMode { increment, shift } => {
                write!(
                    f,
                    "Entry mode: {}, {}",
                    either(increment, "up", "down"),
                    either(shift, "shift", "no shift")
                )
            }
            Self::DisplayControl { display, cursor, blink } => {
                let [display, cursor, blink] = [display, cursor, blink].map(|flag| either(flag, "on", "off"));
                write!(f, "Display {display}, cursor {cursor}, blink {blink}")
            }
            Self::MoveCursor { right } => write!(f, "Move cursor {}", either(right, "right", "left")),
            Self::ShiftDisplay { right } => write!(f, "Shift display {}", either(right, "right", "left")),
            Self::FunctionSet { eight_bit, two_lines, tall_font } => write!(
                f,
                "Function set: {} bits, {}, {}",
                either(eight_bit, "8", "4"),
                either(two_lines, "2 lines", "1 line"),
                either(tall_font && !two_lines, "5x10", "5x8"),
            ),
            Self::SetCgramAddress(address) => write!(f, "Set CGRAM address 0x{address:02X}"),
            Self::SetDdramAddress(address) => write!(f, "Set DDRAM address 0x{address:02X}"),
        }
    }
}

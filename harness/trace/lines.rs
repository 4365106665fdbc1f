//! What every format has in common: declared signals, the bits tapped from them, and their levels.

use crate::bus::{DataLines, Level, Pins};
use crate::datasheet::Time;
use crate::error::{Error, Result};
use std::sync::Arc;

/// A digital signal that a recording declares.
#[derive(Clone, Debug)]
pub(super) struct Signal {
    /// The scopes round it, joined with dots.
    pub(super) scope: Arc<str>,
    pub(super) name: String,
    /// The numbers of the leftmost and the rightmost bit, where the file gives them.
    pub(super) range: Option<[i64; 2]>,
    pub(super) width: u32,
    /// Signals that share this number are one net under several names.
    pub(super) net: usize,
}

impl Signal {
    /// An instrument's channel.
    pub(super) fn channel(name: &str, net: usize) -> Self {
        Self::declared("".into(), name, 1, net)
    }

    /// `reference` may end in a bit or a range, as in `db [7:4]`.
    pub(super) fn declared(scope: Arc<str>, reference: &str, width: u32, net: usize) -> Self {
        let (name, range) = match split_range(reference) {
            (name, Some([left, right])) if left.abs_diff(right) + 1 == u64::from(width) => {
                (name, Some([left, right]))
            }
            _ => (reference, None),
        };
        Self { scope, name: name.trim().trim_start_matches('\\').to_owned(), range, width, net }
    }

    pub(super) fn path(&self) -> String {
        if self.scope.is_empty() { self.name.clone() } else { format!("{}.{}", self.scope, self.name) }
    }

    pub(super) fn bounds(&self) -> [i64; 2] {
        self.range.unwrap_or([i64::from(self.width) - 1, 0])
    }

    /// How far the bit with this number lies from the rightmost.
    pub(super) fn offset(&self, number: i64) -> Option<u32> {
        let [left, right] = self.bounds();
        (left.min(right)..=left.max(right)).contains(&number).then(|| number.abs_diff(right) as u32)
    }
}

/// Parts `db[7:4]`, `db[7]` or VHDL's `db(7 downto 4)` into the name and the range.
pub(super) fn split_range(text: &str) -> (&str, Option<[i64; 2]>) {
    let parts = || {
        let (name, inside) = text.trim_end().strip_suffix([']', ')', '>'])?.rsplit_once(['[', '(', '<'])?;
        let ends = [":", " downto ", " to "].iter().find_map(|between| inside.split_once(between));
        let (left, right) = ends.unwrap_or((inside, inside));
        let [left, right] = [left, right].map(|number| number.trim().parse::<i32>().ok());
        Some((name.trim_end(), Some([left?.into(), right?.into()])))
    };
    parts().unwrap_or((text, None))
}

/// The positions in `Lines`. Each part of the data bus takes eight.
pub(super) mod line {
    pub(in crate::trace) const DB: u8 = 0;
    pub(in crate::trace) const DB_OUT: u8 = 8;
    pub(in crate::trace) const DB_OE: u8 = 16;
    pub(in crate::trace) const E: u8 = 24;
    pub(in crate::trace) const E2: u8 = 25;
    pub(in crate::trace) const RS: u8 = 26;
    pub(in crate::trace) const RW: u8 = 27;
    pub(in crate::trace) const SDA: u8 = 28;
    pub(in crate::trace) const SCL: u8 = 29;
}

/// One bit of a net, and the line that it feeds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tap {
    pub(super) net: usize,
    /// Counted from the rightmost bit.
    pub(super) offset: u32,
    pub(super) inverted: bool,
    pub(super) line: u8,
}

/// The lines that one net feeds, as masks.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fanout {
    all: u32,
    from_rightmost: u32,
    inverted: u32,
}

impl Fanout {
    pub(super) fn add(&mut self, tap: Tap) {
        self.all |= 1 << tap.line;
        self.from_rightmost |= u32::from(tap.offset == 0) << tap.line;
        self.inverted |= u32::from(tap.inverted) << tap.line;
    }

    pub(super) fn is_empty(self) -> bool {
        self.all == 0
    }
}

/// The levels of all the lines of interest, a bit each. A line is in at most one of the three.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Lines {
    high: u32,
    floating: u32,
    unknown: u32,
}

impl Lines {
    /// Tapped lines start unknown. Of the others, DB floats and the rest are low.
    pub(super) fn new(taps: &[Tap]) -> Self {
        let tapped = taps.iter().fold(0, |mask, tap| mask | 1 << tap.line);
        Self { high: 0, floating: 0xFFFF & !tapped, unknown: tapped }
    }

    #[inline]
    pub(super) fn set(&mut self, tap: Tap, level: Level) {
        let put = |bits: u32, set: bool| bits & !(1 << tap.line) | u32::from(set) << tap.line;
        self.high = put(self.high, level == Level::from(!tap.inverted));
        self.floating = put(self.floating, level == Level::Floating);
        self.unknown = put(self.unknown, level == Level::Unknown);
    }

    /// A value of one digit, which a wider net extends with zeros, or with its X or Z.
    #[inline]
    pub(super) fn set_scalar(&mut self, fanout: Fanout, level: Level) {
        let when = |condition: bool| fanout.all * u32::from(condition);
        let high = (when(level == Level::High) & fanout.from_rightmost) ^ fanout.inverted;
        self.high = self.high & !fanout.all | high & when(level.is_known());
        self.floating = self.floating & !fanout.all | when(level == Level::Floating);
        self.unknown = self.unknown & !fanout.all | when(level == Level::Unknown);
    }

    #[inline]
    pub(super) fn get(self, line: u8) -> Level {
        let bit = |bits: u32| (bits >> line) & 1 == 1;
        match (bit(self.floating | self.unknown), bit(self.high | self.unknown)) {
            (false, false) => Level::Low,
            (false, true) => Level::High,
            (true, false) => Level::Floating,
            (true, true) => Level::Unknown,
        }
    }

    /// A split bus carries its output where that is enabled and its input elsewhere, whichever
    /// side of the bus it belongs to.
    #[inline]
    pub(super) fn pins(self) -> Pins {
        let enabled = (self.high >> line::DB_OE) as u8;
        let doubtful = ((self.floating | self.unknown) >> line::DB_OE) as u8;
        let merge = |bits: u32| (bits >> line::DB_OUT) as u8 & enabled | (bits >> line::DB) as u8 & !enabled;
        let (floating, unknown) = (merge(self.floating) & !doubtful, merge(self.unknown) | doubtful);
        Pins {
            e: self.get(line::E),
            e2: self.get(line::E2),
            rs: self.get(line::RS),
            rw: self.get(line::RW),
            db: DataLines { value: merge(self.high) | floating | unknown, floating, unknown },
        }
    }
}

/// Verilog's four values and VHDL's nine.
#[inline]
pub(super) fn level_of(digit: u8) -> Option<Level> {
    // A table, since no branch on a data bit can be predicted.
    const LEVELS: [Option<Level>; 256] = {
        let (mut levels, mut digit) = ([None; 256], 0);
        while digit < levels.len() {
            levels[digit] = match digit as u8 {
                b'0' | b'l' | b'L' => Some(Level::Low),
                b'1' | b'h' | b'H' => Some(Level::High),
                b'z' | b'Z' => Some(Level::Floating),
                b'x' | b'X' | b'u' | b'U' | b'w' | b'W' | b'-' => Some(Level::Unknown),
                _ => None,
            };
            digit += 1;
        }
        levels
    };
    LEVELS[usize::from(digit)]
}

/// The length of one count of a file's clock: `ps / per` picoseconds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tick {
    ps: u64,
    per: u64,
}

impl Tick {
    /// `factor` times ten to the `exponent` seconds.
    pub(super) fn decimal(factor: u32, exponent: i8) -> Option<Self> {
        let scale = 10_u64.checked_pow((exponent + 12).unsigned_abs().into())?;
        let (ps, per) = if exponent >= -12 { (scale, 1) } else { (1, scale) };
        Some(Self { ps: ps.checked_mul(factor.into()).filter(|ps| *ps > 0)?, per })
    }

    pub(super) fn of_rate(hz: u64) -> Self {
        Self { ps: 1_000_000_000_000, per: hz }
    }

    #[inline]
    pub(super) fn time(self, count: u64) -> Result<Time> {
        let product = u128::from(count) * u128::from(self.ps);
        let ps = if self.per == 1 { product } else { product / u128::from(self.per) };
        if ps > Time::LONGEST.as_ps() as u128 { Err(too_long()) } else { Ok(Time::ps(ps as i64)) }
    }
}

pub(super) fn too_long() -> Error {
    Error::new(format!("the time is beyond the limit of {}", Time::LONGEST))
        .help("check the file's unit of time; a Verilog source with no `timescale counts in seconds")
}

//! The words that pass through a wrapper's ports. `verilog/lcdtb_ports.svh` has the same layouts.

use crate::bus::{DataLines, Level, Pins};
use crate::datasheet::{Frequency, LcdModule};
use crate::design::{Design, Probe};

/// One thing that a probe can be asked.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Query {
    Ddram(u8),
    Cgram(u8),
    Shift,
    DisplayOn,
    CursorOn,
    BlinkOn,
    Cell { line: u8, column: u8 },
    Dots { line: u8, column: u8, row: u8 },
}

impl Query {
    /// Its probe, and the values of `addr`, `line`, `column` and `row`.
    fn parts(self) -> (Probe, [u8; 4]) {
        match self {
            Self::Ddram(address) => (Probe::Ddram, [address, 0, 0, 0]),
            Self::Cgram(address) => (Probe::Cgram, [address, 0, 0, 0]),
            Self::Shift => (Probe::Shift, [0; 4]),
            Self::DisplayOn => (Probe::DisplayOn, [0; 4]),
            Self::CursorOn => (Probe::CursorOn, [0; 4]),
            Self::BlinkOn => (Probe::BlinkOn, [0; 4]),
            Self::Cell { line, column } => (Probe::Cell, [0, line, column, 0]),
            Self::Dots { line, column, row } => (Probe::Dots, [0, line, column, row]),
        }
    }

    pub(super) fn probe(self) -> Probe {
        self.parts().0
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Inputs {
    pub(super) reset: bool,
    pub(super) pins: Pins,
    pub(super) query: Option<Query>,
    pub(super) setting: u32,
}

impl Inputs {
    pub(super) fn word(&self) -> u64 {
        let Pins { e, rs, rw, db, .. } = self.pins;
        let (probe, [address, line, column, row]) = self.query.map_or((Probe::Ddram, [0; 4]), Query::parts);
        let fields: [(u8, u8); 12] = [
            (self.reset.into(), 0),
            ((e == Level::High).into(), 1),
            (rs.pulled_up().into(), 2),
            (rw.pulled_up().into(), 3),
            (db.value, 4),
            (!db.floating, 12),
            (probe as u8, 20),
            (self.query.is_some().into(), 24),
            (address & 0x7F, 25),
            (line & 1, 32),
            (column & 0x7F, 33),
            (row & 0xF, 40),
        ];
        fields
            .into_iter()
            .fold(u64::from(self.setting) << 44, |word, (value, place)| word | u64::from(value) << place)
    }
}

/// What the bundled core's 21-bit accumulator adds on each clock; 0 leaves that to its parameters.
pub(super) fn oscillator_step(fosc: Frequency) -> u32 {
    if fosc == LcdModule::NOMINAL_FOSC {
        return 0;
    }
    (fosc.as_hz() << 21).div_ceil(Design::BUNDLED_CLOCK.as_hz()) as u32
}

/// The pins that a design drives. A controller's are low but for DB.
pub(super) fn bus_pins(word: u32) -> Pins {
    let level = |place: u8| Level::from(word >> place & 1 == 1);
    let db = DataLines::driven(word as u8, (word >> 8) as u8);
    Pins { e2: level(19), e: level(18), rs: level(17), rw: level(16), db }
}

pub(super) fn shared_levels(word: u32) -> Option<u8> {
    (word >> 20 & 1 == 1).then_some(word as u8)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PanelPins {
    pub(crate) com: u16,
    pub(crate) seg: u64,
    pub(crate) cl1: bool,
    pub(crate) cl2: bool,
    pub(crate) m: bool,
    pub(crate) d: bool,
}

impl PanelPins {
    pub(super) fn of(word: u64) -> Self {
        let [cl1, cl2, m, d] = [56, 57, 58, 59].map(|place| word >> place & 1 == 1);
        Self { com: word as u16, seg: word >> 16 & ((1 << 40) - 1), cl1, cl2, m, d }
    }
}

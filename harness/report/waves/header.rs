//! The signals of the VCD, and their declarations.

use crate::bus::{Monitor, Width};
use crate::datasheet::{Size, Time};
use crate::files::OutputFile;
use std::io;
use vcd::{IdCode, ReferenceIndex, TimescaleUnit, VarType, Writer};

/// The numbers count controllers, or rows of the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DumpSignal {
    E(u8),
    Rs,
    Rw,
    Db,
    Transfer,
    Instruction,
    Finding,
    Address(u8),
    State(u8),
    Row(u8),
}

impl DumpSignal {
    fn number(self) -> u8 {
        match self {
            Self::E(index) => index,
            Self::Rs => 2,
            Self::Rw => 3,
            Self::Db => 4,
            Self::Transfer => 5,
            Self::Instruction => 6,
            Self::Finding => 7,
            Self::Address(index) => 8 + index,
            Self::State(index) => 10 + index,
            Self::Row(index) => 12 + index,
        }
    }

    /// The one character that `IdCode` makes of the number.
    pub(super) fn id(self) -> u8 {
        b'!' + self.number()
    }

    /// Appends a change of a row of text, to the word that `append` makes.
    #[inline]
    pub(super) fn append_line(self, text: &mut Vec<u8>, append: impl FnOnce(&mut Vec<u8>)) {
        text.push(b's');
        append(text);
        text.extend([b' ', self.id(), b'\n']);
    }

    pub(super) fn name(self) -> String {
        let of_controller = |name: &str, index: u8| format!("{name}{}", if index == 0 { "" } else { "2" });
        match self {
            Self::E(index) => of_controller("e", index),
            Self::Rs => "rs".into(),
            Self::Rw => "rw".into(),
            Self::Db => "db".into(),
            Self::Transfer => "transfer".into(),
            Self::Instruction => "instruction".into(),
            Self::Finding => "finding".into(),
            Self::Address(index) => of_controller("ac", index),
            Self::State(index) => of_controller("state", index),
            Self::Row(index) => format!("row{index}"),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) wiring: Width,
    pub(super) size: Size,
}

impl Layout {
    pub(super) fn scopes(self) -> [(&'static str, Vec<DumpSignal>); 4] {
        let controllers = || (0..2).take(self.size.controllers());
        [
            (
                "bus",
                controllers()
                    .map(DumpSignal::E)
                    .chain([DumpSignal::Rs, DumpSignal::Rw, DumpSignal::Db])
                    .collect(),
            ),
            ("decoded", vec![DumpSignal::Transfer, DumpSignal::Instruction, DumpSignal::Finding]),
            (
                "model",
                controllers()
                    .flat_map(|index| [DumpSignal::Address(index), DumpSignal::State(index)])
                    .collect(),
            ),
            ("screen", (0..self.size.rows).map(DumpSignal::Row).collect()),
        ]
    }

    pub(super) fn lowest_line(self) -> u8 {
        8 - self.wiring.bits()
    }
}

pub(super) struct Header {
    pub(super) layout: Layout,
    pub(super) origin: Time,
    pub(super) sample_period: Option<Time>,
    pub(super) answers_may_be_missing: bool,
}

impl Header {
    pub(super) fn write(&self, mut vcd: Writer<&mut OutputFile>) -> io::Result<()> {
        vcd.version(concat!("lcdtb ", env!("CARGO_PKG_VERSION")))?;
        if let Some(period) = self.sample_period.filter(|period| *period > Time::ZERO) {
            // sigrok's wording, which `lcdtb check` reads back.
            let rate = 1_000_000_000_000_u64.div_ceil(period.as_ps().unsigned_abs());
            vcd.comment(&format!("Acquisition with a logic analyser at {rate} Hz"))?;
        }
        if self.answers_may_be_missing {
            vcd.comment(Monitor::MISSING_ANSWERS)?;
        }
        if self.origin < Time::ZERO {
            vcd.comment(&format!("Time 0 here is {} in the recording.", self.origin.literal()))?;
        }
        vcd.timescale(1, TimescaleUnit::PS)?;
        for (scope, signals) in self.layout.scopes() {
            vcd.add_module(scope)?;
            for signal in signals {
                let lines = ReferenceIndex::Range(7, self.layout.lowest_line().into());
                let (kind, width, range) = match signal {
                    DumpSignal::E(_) | DumpSignal::Rs | DumpSignal::Rw => (VarType::Wire, 1, None),
                    DumpSignal::Db => (VarType::Wire, self.layout.wiring.bits().into(), Some(lines)),
                    _ => (VarType::String, 1, None),
                };
                vcd.var_def(kind, width, IdCode::from(u32::from(signal.number())), &signal.name(), range)?;
            }
            vcd.upscope()?;
        }
        vcd.enddefinitions()
    }
}

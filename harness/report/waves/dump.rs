//! The VCD itself: its signals, and their changes in order of time.

use super::timeline::Timeline;
use crate::bus::{DataLines, Level, Monitor, Pins, Sample, Width};
use crate::datasheet::{Size, Time};
use crate::error::{Error, Result};
use crate::files::{OutputFile, WriteBehind};
use std::io;
use std::path::{Path, PathBuf};
use vcd::{IdCode, ReferenceIndex, TimescaleUnit, VarType, Writer};

/// The numbers count controllers, or rows of the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Signal {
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

impl Signal {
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
    fn id(self) -> u8 {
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
    pub(super) fn scopes(self) -> [(&'static str, Vec<Signal>); 4] {
        let controllers = || (0..2).take(self.size.controllers());
        [
            ("bus", controllers().map(Signal::E).chain([Signal::Rs, Signal::Rw, Signal::Db]).collect()),
            ("decoded", vec![Signal::Transfer, Signal::Instruction, Signal::Finding]),
            (
                "model",
                controllers().flat_map(|index| [Signal::Address(index), Signal::State(index)]).collect(),
            ),
            ("screen", (0..self.size.rows).map(Signal::Row).collect()),
        ]
    }

    pub(super) fn lowest_line(self) -> u8 {
        8 - self.wiring.bits()
    }
}

/// Changes are spelled out here, since `vcd::Writer` takes longer over them than a whole check does.
pub(super) struct Dump {
    path: PathBuf,
    file: WriteBehind<OutputFile>,
    pub(super) layout: Layout,
    /// The time that is written as 0, since a VCD has no negative times.
    origin: Time,
    pins: Option<Pins>,
    timeline: Timeline,
}

impl Dump {
    pub(super) fn new(file: OutputFile, layout: Layout) -> Self {
        let (path, file) = (file.path().to_owned(), WriteBehind::new(file));
        Self { path, file, layout, origin: Time::ZERO, pins: None, timeline: Timeline::default() }
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// A time as the file gives it.
    pub(super) fn stamp(&self, time: Time) -> u64 {
        time.max(self.origin).as_ps().abs_diff(self.origin.as_ps())
    }

    pub(super) fn pins(&mut self, Sample { time, mut pins }: Sample, monitor: &Monitor) {
        // Lines that are not wired are pulled up.
        let wired = monitor.setup.wiring.mask();
        pins.db = pins.db.only(wired).over(DataLines::driven(0xFF, !wired));
        let before = self.pins.replace(pins);
        if before.is_none() {
            self.origin = time.min(Time::ZERO);
            self.begin(monitor.setup.sample_period, monitor.answers_may_be_missing);
        }
        let stamp = self.stamp(time);
        let changed = |level: fn(Pins) -> Level| before.is_none_or(|before| level(before) != level(pins));
        let mut add = |signal: Signal, level: Level| {
            self.timeline.add(stamp, |text| text.extend([digit(level), signal.id(), b'\n']));
        };
        if changed(|pins| pins.rs) {
            add(Signal::Rs, pins.rs);
        }
        if changed(|pins| pins.rw) {
            add(Signal::Rw, pins.rw);
        }
        if changed(|pins| pins.e) {
            add(Signal::E(0), pins.e);
        }
        if changed(|pins| pins.e2) && self.layout.size.controllers() == 2 {
            add(Signal::E(1), pins.e2);
        }
        let shown = self.layout.wiring;
        if before.is_none_or(|before| before.db.changes(pins.db) & shown.mask() != 0) {
            self.timeline.add(stamp, |text| {
                text.push(b'b');
                text.extend_from_slice(&digits(pins.db)[..shown.bits().into()]);
                text.extend([b' ', Signal::Db.id(), b'\n']);
            });
        }
        if self.timeline.has_a_block() {
            self.file.write(self.timeline.take_block());
        }
    }

    /// `word` is escaped already. `time` may lie a little in the past.
    #[inline]
    pub(super) fn word(&mut self, time: Time, signal: Signal, word: &[u8]) {
        self.word_from(time, signal, |text| text.extend_from_slice(word));
    }

    /// The same, for a word that `append` puts together.
    #[inline]
    pub(super) fn word_from(&mut self, time: Time, signal: Signal, append: impl FnOnce(&mut Vec<u8>)) {
        self.lines_from(time, |text| signal.append_line(text, append));
    }

    /// The same, for whole lines from `Signal::append_line`.
    #[inline]
    pub(super) fn lines_from(&mut self, time: Time, append: impl FnOnce(&mut Vec<u8>)) {
        self.timeline.add(self.stamp(time), append);
    }

    /// Whether a change at this time can still be put in its place.
    pub(super) fn reaches_back_to(&self, time: Time) -> bool {
        self.timeline.reaches_back_to(self.stamp(time))
    }

    pub(super) fn finish(mut self, end: Time) -> Result<()> {
        if self.pins.is_none() {
            self.begin(None, false);
        }
        self.timeline.advance_to(self.stamp(end));
        let file = self.file.finish(self.timeline.rest());
        file.map_err(|error| Error::io("write", &self.path, &error))?.finish()
    }

    #[cold]
    fn begin(&mut self, sample_period: Option<Time>, answers_may_be_missing: bool) {
        let mut header = Vec::new();
        // Writing to memory cannot fail.
        let _ = self.header(Writer::new(&mut header), sample_period, answers_may_be_missing);
        self.timeline = Timeline::after(header);
    }

    fn header(
        &self,
        mut vcd: Writer<&mut Vec<u8>>,
        sample_period: Option<Time>,
        answers_may_be_missing: bool,
    ) -> io::Result<()> {
        vcd.version(concat!("lcdtb ", env!("CARGO_PKG_VERSION")))?;
        if let Some(period) = sample_period.filter(|period| *period > Time::ZERO) {
            // sigrok's wording, which `lcdtb check` reads back.
            let rate = 1_000_000_000_000_u64.div_ceil(period.as_ps().unsigned_abs());
            vcd.comment(&format!("Acquisition with a logic analyser at {rate} Hz"))?;
        }
        if answers_may_be_missing {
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
                    Signal::E(_) | Signal::Rs | Signal::Rw => (VarType::Wire, 1, None),
                    Signal::Db => (VarType::Wire, self.layout.wiring.bits().into(), Some(lines)),
                    _ => (VarType::String, 1, None),
                };
                vcd.var_def(kind, width, IdCode::from(u32::from(signal.number())), &signal.name(), range)?;
            }
            vcd.upscope()?;
        }
        vcd.enddefinitions()
    }
}

fn digit(level: Level) -> u8 {
    b"01zx"[level as usize]
}

/// DB7 first.
fn digits(db: DataLines) -> [u8; 8] {
    if db.floating | db.unknown == 0 {
        std::array::from_fn(|place| b'0' + (db.value >> (7 - place) & 1))
    } else {
        std::array::from_fn(|place| digit(db.line(7 - place as u8)))
    }
}

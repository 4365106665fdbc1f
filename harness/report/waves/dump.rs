//! The changes in the VCD.

use super::header::{DumpSignal, Header, Layout};
use super::writer::{Batch, DumpWriter};
use crate::bus::{DataLines, Level, Monitor, Pins, Sample};
use crate::datasheet::Time;
use crate::error::{Error, Result};
use crate::files::OutputFile;
use crate::parallel::{Background, Worker};
use std::path::{Path, PathBuf};
use vcd::Writer;

/// Changes are formatted here, since `vcd::Writer` would take longer than all the rest of a check.
pub(super) struct Dump {
    path: PathBuf,
    writer: Background<DumpWriter<OutputFile>>,
    pub(super) layout: Layout,
    /// The time that is written as 0, since a VCD has no negative times.
    origin: Time,
    pins: Option<Pins>,
    batch: Batch,
}

impl Dump {
    pub(super) fn new(file: OutputFile, layout: Layout) -> Self {
        let (path, writer) = (file.path().to_owned(), Background::new(DumpWriter::new(file)));
        Self { path, writer, layout, origin: Time::ZERO, pins: None, batch: Batch::default() }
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
        let mut add = |signal: DumpSignal, level: Level| {
            self.batch.at(stamp).extend([digit(level), signal.id(), b'\n'])
        };
        if changed(|pins| pins.rs) {
            add(DumpSignal::Rs, pins.rs);
        }
        if changed(|pins| pins.rw) {
            add(DumpSignal::Rw, pins.rw);
        }
        if changed(|pins| pins.e) {
            add(DumpSignal::E(0), pins.e);
        }
        if changed(|pins| pins.e2) && self.layout.size.controllers() == 2 {
            add(DumpSignal::E(1), pins.e2);
        }
        let shown = self.layout.wiring;
        if before.is_none_or(|before| before.db.changes(pins.db) & shown.mask() != 0) {
            let text = self.batch.at(stamp);
            text.push(b'b');
            text.extend_from_slice(&digits(pins.db)[..shown.bits().into()]);
            text.extend([b' ', DumpSignal::Db.id(), b'\n']);
        }
        if let Some(batch) = self.batch.take_if_full() {
            self.writer.submit(batch);
        }
    }

    /// `word` is escaped already. `time` may lie a little in the past.
    #[inline]
    pub(super) fn word(&mut self, time: Time, signal: DumpSignal, word: &[u8]) {
        self.word_from(time, signal, |text| text.extend_from_slice(word));
    }

    /// The same, for a word that `append` puts together.
    #[inline]
    pub(super) fn word_from(&mut self, time: Time, signal: DumpSignal, append: impl FnOnce(&mut Vec<u8>)) {
        self.lines_from(time, |text| signal.append_line(text, append));
    }

    /// The same, for whole lines from `DumpSignal::append_line`.
    #[inline]
    pub(super) fn lines_from(&mut self, time: Time, append: impl FnOnce(&mut Vec<u8>)) {
        append(self.batch.at(self.stamp(time)));
    }

    /// Whether a change at this time can still be put in its place.
    pub(super) fn reaches_back_to(&mut self, time: Time) -> bool {
        let stamp = self.stamp(time);
        self.flush_then(|writer| writer.buffer.reaches_back_to(stamp))
    }

    pub(super) fn finish(mut self, end: Time) -> Result<()> {
        if self.pins.is_none() {
            self.begin(None, false);
        }
        let end = self.stamp(end);
        let file = self.flush_then(|writer| writer.finish(end));
        file.map_err(|error| Error::io("write", &self.path, &error))?.finish()
    }

    fn flush_then<T>(&mut self, work: impl FnOnce(&mut DumpWriter<OutputFile>) -> T) -> T {
        self.writer.wait_then(|writer| {
            writer.process(std::mem::take(&mut self.batch));
            work(writer)
        })
    }

    #[cold]
    fn begin(&mut self, sample_period: Option<Time>, answers_may_be_missing: bool) {
        let header =
            Header { layout: self.layout, origin: self.origin, sample_period, answers_may_be_missing };
        self.writer.wait_then(|writer| writer.write(|file| header.write(Writer::new(file))));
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

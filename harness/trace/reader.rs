//! The interface that the reader of every format implements.

use super::lines::{Lines, Tap};
use super::signal::RecordedSignal;
use crate::datasheet::{Frequency, Time};
use crate::error::Result;
use std::io::Read;

/// What a reader is told about the instrument.
#[derive(Clone, Copy)]
pub(super) struct Sampling {
    /// Overrides the file's own sample rate.
    pub(super) rate: Option<Frequency>,
    /// The highest voltage that is low, and the lowest that is high.
    pub(super) thresholds: [f64; 2],
}

/// The lines from `time` on. Updates may share a time, and may change nothing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Update {
    pub(super) time: Time,
    pub(super) lines: Lines,
    /// How long an edge of E that ends here took, in a recording in volts.
    pub(super) edge: Option<Time>,
}

/// What a reader finds in the file besides the levels.
#[derive(Debug, Default)]
pub(super) struct RecordingInfo {
    pub(super) period: Option<Time>,
    pub(super) in_volts: bool,
    pub(super) answers_may_be_missing: bool,
    pub(super) end: Time,
    pub(super) notes: Vec<String>,
}

impl RecordingInfo {
    /// Uses the file's own rate, unless the user gave one.
    pub(super) fn set_default_rate(&mut self, rate: Frequency) {
        self.period.get_or_insert(rate.period());
    }

    pub(super) fn note_cut_off(&mut self, line: u64) {
        self.notes.push(format!("The file is cut off in line {line}; the rest of that line is left out."));
    }
}

pub(super) trait Reader: Send {
    /// Says which bits to follow. Called once, before the first update.
    fn connect(&mut self, taps: &[Tap], info: &mut RecordingInfo) -> Result<()>;
    fn next_update(&mut self, info: &mut RecordingInfo) -> Result<Option<Update>>;
}

pub(super) type Stream = Box<dyn Read + Send>;
/// The signals that a file declares, and the reader of their values.
pub(super) type Opened = (Vec<RecordedSignal>, Box<dyn Reader>);

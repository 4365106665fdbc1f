//! One module's view of a recording.

use super::Request;
use super::journal::Journal;
use super::notes::notes;
use super::opening::Opening;
use super::replay::Replay;
use crate::bus::{Access, Level, Monitor, Observer, Peer, Sample, Setup, Start, Width};
use crate::datasheet::{LcdModule, Time};
use crate::error::Result;
use crate::report::Report;
use crate::trace::Recording;
use std::sync::Arc;

/// More than a message quotes.
const MOST_UNPLACED_BYTES: usize = 256;

/// A sample, and how long the edge of E that it ends took, if that was recorded.
pub(super) type Moment = (Sample, Option<Time>);

pub(super) struct Judge {
    pub(super) monitor: Monitor,
    pub(super) journal: Journal,
    pub(super) replay: Option<Replay>,
    pub(super) waves: Option<Box<dyn Observer + Send>>,
    /// Text that was written while AC was unknown.
    pub(super) unplaced: String,
    strobes: [Level; 2],
}

impl Judge {
    /// `opening` is the start of the recording, which is yet to be fed. Its times count from `origin`.
    pub(super) fn new(
        module: &LcdModule,
        recording: &Recording,
        opening: &[Moment],
        origin: Time,
        request: &Request,
    ) -> Self {
        let openings = |wiring: Width| -> Vec<Opening> {
            let of = |index| Opening::new(opening.iter().map(|(sample, _)| *sample), index, wiring);
            (0..module.size.controllers()).map(of).collect()
        };
        let narrower = openings(recording.width()).iter().any(Opening::leaves_low_lines_open);
        let wiring = if narrower { Width::Four } else { recording.width() };
        let start = |opening: &Opening| match request.powered_for {
            Some(time) => Start::PoweredAt(-time - origin),
            None => opening
                .initialisation()
                .filter(|_| !request.mid_stream)
                .unwrap_or_else(|| opening.mid_stream()),
        };
        let openings = openings(wiring);
        let earliest = openings.iter().min_by_key(|opening| opening.first_fall().unwrap_or(Time::LONGEST));
        let setup = Setup {
            wiring,
            start: start(earliest.unwrap_or(&openings[0])),
            peer: Peer::Recording,
            sample_period: recording.sample_period(),
        };
        let mut monitor = Monitor::new(Arc::new(module.clone()), setup);
        monitor.answers_may_be_missing = recording.answers_may_be_missing();
        for (index, opening) in openings.iter().enumerate() {
            let unseen = opening.first_fall().is_none() && !matches!(setup.start, Start::MidStream { .. });
            monitor.restart_one(index, if unseen { setup.start } else { start(opening) });
        }
        Self {
            monitor,
            journal: Journal::default(),
            replay: None,
            waves: None,
            unplaced: String::new(),
            strobes: [Level::Low; 2],
        }
    }

    pub(super) fn feed(&mut self, (sample, edge): Moment) -> Result<()> {
        self.monitor.feed(sample);
        let strobes = [sample.pins.e, sample.pins.e2];
        let before = std::mem::replace(&mut self.strobes, strobes);
        if let Some(length) = edge {
            let rising =
                strobes.iter().zip(before).any(|(now, before)| *now == Level::High && before != *now);
            self.monitor.edge([sample.time - length, sample.time], rising);
        }
        for transfer in self.monitor.fresh_transfers() {
            let is_unplaced =
                transfer.access == Access::Write && !transfer.refused && transfer.address.is_none();
            if is_unplaced && self.unplaced.len() < MOST_UNPLACED_BYTES {
                self.unplaced.push(self.monitor.module.rom.symbol(transfer.byte));
            }
        }
        if let Some(waves) = &mut self.waves {
            waves.sample(sample, &self.monitor);
        }
        if let Some(replay) = &mut self.replay {
            replay.sample(sample, &self.monitor);
        }
        self.journal.sample(sample, &self.monitor)
    }

    pub(super) fn conclude(mut self, recording: &Recording, origin: Time) -> Result<Report> {
        let end = recording.end() - origin;
        self.monitor.finish(end);
        let mut report = Report::of_bus(recording.name().display().to_string(), &self.monitor);
        report.notes = notes(recording, &self);
        self.journal.finish(&mut report)?;
        if report.transfers == 0 {
            return Ok(report);
        }
        if let Some(waves) = self.waves {
            report.waves = waves.finish(end, &report.findings)?;
            if origin != Time::ZERO {
                report.notes.push(format!("The waves count from the recording's start, at {origin}."));
            }
        }
        if let Some(replay) = self.replay {
            replay.finish(&mut report)?;
        }
        report.findings.iter_mut().for_each(|finding| finding.shift(origin));
        Ok(report)
    }
}

//! One run on the bus, whoever is at either end.
//!
//! Every command sends each pin change through a `Session`: to the monitor, and then to the observers.
//! Every report ends in `conclude`.

mod conclusion;
mod log;
mod observer;

pub(crate) use conclusion::conclude;
pub(crate) use log::{Log, TransferLog};
pub(crate) use observer::Observer;

use crate::bus::{DataLines, Level, Monitor, Pins, Sample};
use crate::datasheet::Time;
use crate::design::Design;
use crate::error::Result;
use crate::finding::Finding;
use crate::report::Report;
use crate::report::waves::Waves;
use crate::sim::Build;

pub(crate) struct Session {
    pub(crate) monitor: Monitor,
    /// `None` before the first sample.
    pins: Option<Pins>,
    contending: bool,
    observers: Vec<Box<dyn Observer>>,
    /// Kept apart, since they finish last: their view depends on the waivers.
    waves: Option<Box<Waves>>,
}

/// A session at one moment, without its observers.
pub(crate) struct SavedSession {
    monitor: Monitor,
    pins: Option<Pins>,
    contending: bool,
}

impl SavedSession {
    pub(crate) fn resume(&self) -> Session {
        Session { pins: self.pins, contending: self.contending, ..Session::new(self.monitor.clone(), None) }
    }
}

impl Session {
    pub(crate) fn new(monitor: Monitor, waves: Option<Waves>) -> Self {
        Self { monitor, pins: None, contending: false, observers: Vec::new(), waves: waves.map(Box::new) }
    }

    pub(crate) fn add_observer(&mut self, observer: impl Observer + 'static) {
        self.observers.push(Box::new(observer));
    }

    pub(crate) fn save(&self) -> SavedSession {
        SavedSession { monitor: self.monitor.clone(), pins: self.pins, contending: self.contending }
    }

    /// The bus as the monitor last saw it.
    pub(crate) fn pins(&self) -> Pins {
        self.pins.unwrap_or(Pins::IDLE)
    }

    /// Takes what each end of a simulated bus drives from now on. Returns whether the bus changed.
    ///
    /// In a read the bus shows the controller's answer, so that contention is the host's one finding.
    pub(crate) fn drive(&mut self, time: Time, host: Pins, answer: DataLines) -> Result<bool> {
        let wired = self.monitor.setup.wiring.mask();
        let reader = host.reader().and_then(|index| self.monitor.controllers.get(index));
        let contends = reader.is_some_and(|reader| !host.db.floating & reader.mode().mask() & wired != 0);
        let db = if reader.is_some() { answer.over(host.db) } else { host.db.over(answer) };
        let sample = Sample { time, pins: Pins { db: db.only(wired), ..host } };
        let has_changed = self.pins.replace(sample.pins) != Some(sample.pins);
        if has_changed {
            self.monitor.feed(sample);
        }
        if !std::mem::replace(&mut self.contending, contends) && contends {
            self.monitor.contention(time);
        }
        if has_changed {
            self.notify(sample)?;
        }
        Ok(has_changed)
    }

    /// Takes a sample of a recorded bus. `edge` is how long E took to get there, if that was recorded.
    #[inline]
    pub(crate) fn record(&mut self, sample: Sample, edge: Option<Time>) -> Result<()> {
        self.monitor.feed(sample);
        if let Some(length) = edge {
            let (before, after) = (self.pins(), sample.pins);
            let rises = |before: Level, after: Level| after == Level::High && before != after;
            let rising = rises(before.e, after.e) || rises(before.e2, after.e2);
            self.monitor.edge([sample.time - length, sample.time], rising);
        }
        self.pins = Some(sample.pins);
        self.notify(sample)
    }

    #[inline]
    fn notify(&mut self, sample: Sample) -> Result<()> {
        if let Some(waves) = &mut self.waves {
            Observer::sample(&mut **waves, sample, &self.monitor)?;
        }
        self.observers.iter_mut().try_for_each(|observer| observer.sample(sample, &self.monitor))
    }

    /// Shows in the waves a fault of the controller, which is not among the monitor's findings.
    pub(crate) fn mark_fault(&mut self, fault: &Finding) {
        self.waves.iter_mut().for_each(|waves| waves.fault(fault));
    }

    /// For a run with nothing to show: no file is written.
    pub(crate) fn drop_observers(&mut self) {
        (self.observers, self.waves) = (Vec::new(), None);
    }

    /// Completes a report that began as `Report::of_bus`: the observers, the design file, then the waves.
    pub(crate) fn finish(
        self,
        end: Time,
        mut report: Report,
        design: &Design,
        build: Option<&Build>,
    ) -> Result<Report> {
        // A replay has its own waves and its own times, so what it adds stays out of these.
        let on_this_bus = report.findings.len();
        self.observers.into_iter().try_for_each(|observer| observer.finish(end, &mut report))?;
        conclude(&mut report, design, build);
        let others = report.findings.split_off(on_this_bus);
        self.waves.into_iter().try_for_each(|waves| Observer::finish(waves, end, &mut report))?;
        report.findings.extend(others);
        Ok(report)
    }
}

//! Carries pin changes between a host's RTL and the model.

use crate::bus::{DataLines, Monitor, Observer, Peer, Pins, Responder, Sample, Setup, Start, Width};
use crate::commands::check::Journal;
use crate::datasheet::{LcdModule, Time};
use crate::design::Capabilities;
use crate::error::Error;
use crate::report::waves::Waves;
use crate::sim::{Misbehaviour, Sim, Watch};
use std::sync::Arc;

pub(super) struct Session {
    pub(super) monitor: Monitor,
    pub(super) journal: Journal,
    pub(super) waves: Option<Box<Waves>>,
    /// The log could not be written.
    pub(super) trouble: Option<Error>,
    responder: Responder,
    /// What the model's drive was when the RTL last saw it.
    answer: DataLines,
    wire: Option<Pins>,
    /// The host drove DB as this read began. On an `inout` that cannot be seen once the model drives too.
    hidden_drive: DataLines,
    contending: bool,
}

impl Session {
    pub(super) fn new(module: &LcdModule, capabilities: Capabilities, powered_for: Time) -> Self {
        let wiring = if capabilities.bus8 { Width::Eight } else { Width::Four };
        let setup =
            Setup { wiring, start: Start::PoweredAt(-powered_for), peer: Peer::Model, sample_period: None };
        Self {
            monitor: Monitor::new(Arc::new(module.clone()), setup),
            journal: Journal::default(),
            waves: None,
            trouble: None,
            responder: Responder::new(),
            answer: DataLines::FLOATING,
            wire: None,
            hidden_drive: DataLines::FLOATING,
            contending: false,
        }
    }

    /// The clock loop is the simulator's; it comes back only when a pin or the model's answer changes.
    pub(super) fn run_until(&mut self, sim: &mut Sim, until: Time) -> Result<(), Misbehaviour> {
        while sim.now() < until {
            let next = self.responder.next_change().map_or(until, |change| change.min(until));
            sim.run_until(next, Watch { bus: true, panel: false })?;
            self.follow(sim)?;
        }
        Ok(())
    }

    /// Takes the host's pins as they are now, and answers them.
    pub(super) fn follow(&mut self, sim: &mut Sim) -> Result<(), Misbehaviour> {
        let (now, wired) = (sim.now(), self.monitor.setup.wiring.mask());
        let mut host = sim.pins();
        self.responder.host_changed(now, host, &self.monitor);
        self.responder.change_by(now);
        let answer = self.responder.drive.only(wired);
        if answer != self.answer {
            self.hidden_drive = if self.answer == DataLines::FLOATING { host.db } else { self.hidden_drive };
            self.answer = answer;
            sim.drive(Pins { db: answer, ..Pins::IDLE })?;
            host = sim.pins();
        }
        if answer == DataLines::FLOATING {
            self.hidden_drive = answer;
        }

        // A host that raises a line which the model holds low is driving it, whenever it began.
        let own = host.db.over(self.hidden_drive);
        let overridden = sim
            .data_seen()
            .filter(|_| host.db.floating & wired == wired)
            .map_or(0, |seen| seen & !answer.value);
        let contends = host.reader().is_some() && (!own.floating | overridden) & !answer.floating != 0;
        let wire = Pins {
            db: if host.reader().is_some() { answer.over(own) } else { host.db.over(answer) }.only(wired),
            ..host
        };
        let sample = Sample { time: now, pins: wire };
        let is_news = self.wire.replace(wire) != Some(wire);
        if is_news {
            self.monitor.feed(sample);
        }
        if contends && !std::mem::replace(&mut self.contending, contends) {
            self.monitor.contention(now);
        }
        self.contending = contends;
        if is_news {
            self.waves.iter_mut().for_each(|waves| waves.sample(sample, &self.monitor));
            self.trouble = self.trouble.take().or(self.journal.sample(sample, &self.monitor).err());
        }
        Ok(())
    }
}

//! Connects a host's RTL to the model, and sends each pin change to the session.

use super::activity::Activity;
use crate::bus::{DataLines, Pins, Responder};
use crate::datasheet::Time;
use crate::error::Error;
use crate::session::Session;
use crate::sim::{Misbehaviour, Sim, Watch};

/// Why a simulation ended early.
pub(super) enum Stop {
    Design(Misbehaviour),
    /// The log could not be written.
    Output(Error),
}

impl From<Misbehaviour> for Stop {
    fn from(misbehaviour: Misbehaviour) -> Self {
        Self::Design(misbehaviour)
    }
}

pub(super) struct HostInterface {
    pub(super) session: Session,
    pub(super) activity: Activity,
    responder: Responder,
    /// The model's drive, as the RTL last saw it.
    answer: DataLines,
    /// What the host drove as this read began. On an `inout` that cannot be seen once the model drives too.
    hidden_drive: DataLines,
}

impl HostInterface {
    pub(super) fn new(session: Session) -> Self {
        Self {
            session,
            activity: Activity::default(),
            responder: Responder::new(),
            answer: DataLines::FLOATING,
            hidden_drive: DataLines::FLOATING,
        }
    }

    /// The clock loop is the simulator's; it comes back only when a pin or the model's answer changes.
    pub(super) fn run_until(&mut self, sim: &mut Sim, until: Time) -> Result<(), Stop> {
        while sim.now() < until {
            let next = self.responder.next_change().map_or(until, |change| change.min(until));
            sim.run_until(next, Watch { bus: true, panel: false })?;
            self.follow(sim)?;
        }
        Ok(())
    }

    /// Takes the host's pins as they are now, and answers them.
    pub(super) fn follow(&mut self, sim: &mut Sim) -> Result<(), Stop> {
        let (now, wired) = (sim.now(), self.session.monitor.setup.wiring.mask());
        let mut host = sim.pins();
        self.responder.host_changed(now, host, &self.session.monitor);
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
        if host.reader().is_some() {
            // A host that raises a line which the model holds low is driving it, whenever it began.
            let seen = sim.data_seen().filter(|_| host.db.floating & wired == wired);
            let raised = DataLines::driven(0xFF, seen.map_or(0, |seen| seen & !answer.value));
            host.db = host.db.over(self.hidden_drive).over(raised);
        }
        if self.session.drive(now, host, answer).map_err(Stop::Output)? {
            self.activity.sample(now, host, &self.session.monitor);
        }
        Ok(())
    }
}

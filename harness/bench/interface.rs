//! The DUT's pins: moves time on, and carries each change to the DUT, the session and the scoreboard.

use super::scoreboard::{BusView, Scoreboard};
use super::{Dut, Outcome};
use crate::bus::{Controller, DataLines, Level, Monitor, Peer, Pins, Responder, Setup, Start, Width};
use crate::datasheet::{Frequency, LcdModule, Time};
use crate::finding::Finding;
use crate::report::waves::Waves;
use crate::session::{SavedSession, Session};
use crate::sim::{self, PanelPins, Query, Sim, Watch};
use std::path::Path;

/// Sixteen times the usual rate, and well within the eighth of its clock that the core allows.
const FAST_FOSC: Frequency = Frequency::hz(4_320_000);

pub(super) struct Interface {
    pub(super) dut: Dut,
    pub(super) session: Session,
    pub(super) scoreboard: Scoreboard,
    /// One for each E line; none where the model answers alone.
    sims: Vec<Sim>,
    state: PinState,
    simulated: Time,
}

#[derive(Clone)]
struct PinState {
    now: Time,
    host: Pins,
    /// The controller that the host addresses.
    selected: usize,
    /// Answers in the DUT's place where there is no RTL.
    responder: Responder,
}

pub(super) struct SavedInterface {
    dut: Dut,
    session: SavedSession,
    scoreboard: Scoreboard,
    sims: Vec<sim::Checkpoint>,
    state: PinState,
}

impl SavedInterface {
    pub(super) fn resume(&self) -> Outcome<Interface> {
        let sims = self.dut.build.iter().flat_map(|build| self.sims.iter().map(|saved| build.restore(saved)));
        Ok(Interface {
            dut: self.dut.clone(),
            session: self.session.resume(),
            scoreboard: self.scoreboard.clone(),
            sims: sims.collect::<Result<_, _>>()?,
            state: self.state.clone(),
            simulated: Time::ZERO,
        })
    }
}

impl Interface {
    pub(super) fn new(dut: &Dut, waves: Option<Waves>) -> Outcome<Self> {
        let start = |build: &sim::Build| build.start(dut.seed, &dut.module);
        let sims = (0..dut.module.size.controllers()).filter_map(|_| dut.build.as_ref().map(start));
        let setup = Setup {
            wiring: dut.widest_wiring(),
            start: Start::PoweredAt(Time::ZERO),
            peer: dut.peer,
            sample_period: None,
        };
        let mut interface = Self {
            dut: dut.clone(),
            session: Session::new(Monitor::new(dut.module.clone(), setup), waves),
            scoreboard: Scoreboard::new(),
            sims: sims.collect::<Result<_, _>>()?,
            state: PinState { now: Time::ZERO, host: Pins::IDLE, selected: 0, responder: Responder::new() },
            simulated: Time::ZERO,
        };
        interface.sims.iter_mut().try_for_each(|sim| sim.drive(Pins::IDLE))?;
        interface.publish().map(|()| interface)
    }

    pub(super) fn save(&mut self) -> SavedInterface {
        SavedInterface {
            dut: self.dut.clone(),
            session: self.session.save(),
            scoreboard: self.scoreboard.clone(),
            sims: self.sims.iter_mut().map(Sim::save).collect(),
            state: self.state.clone(),
        }
    }

    /// Runs `trial` on a copy, which leaves no trace in this run's timing or waves.
    pub(super) fn on_a_copy<T>(&mut self, trial: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let mut copy = self.save().resume()?;
        let outcome = trial(&mut copy);
        self.count_time_of(&copy);
        outcome
    }

    pub(super) fn count_time_of(&mut self, copy: &Self) {
        self.simulated += copy.simulated;
    }

    pub(super) fn simulated(&self) -> Time {
        self.simulated
    }

    pub(super) fn now(&self) -> Time {
        self.state.now
    }

    pub(super) fn has_rtl(&self) -> bool {
        !self.sims.is_empty()
    }

    pub(super) fn monitor(&self) -> &Monitor {
        &self.session.monitor
    }

    pub(super) fn wiring(&self) -> Width {
        self.monitor().setup.wiring
    }

    pub(super) fn selected(&self) -> usize {
        self.state.selected
    }

    pub(super) fn select(&mut self, index: usize) {
        self.state.selected = index;
    }

    /// The model of the selected controller.
    pub(super) fn controller(&self) -> &Controller {
        &self.monitor().controllers[self.state.selected]
    }

    /// Lets time pass, with the host's pins as they are.
    pub(super) fn advance_to(&mut self, until: Time) -> Outcome {
        while self.state.now < until {
            self.advance_until_change(until, false)?;
        }
        Ok(())
    }

    /// Stops early when the selected controller changes DB or, if asked, a panel pin.
    pub(super) fn advance_until_change(&mut self, until: Time, panel: bool) -> Outcome {
        let reached = match self.sims.get_mut(self.state.selected) {
            Some(sim) => {
                sim.run_until(until, Watch { bus: true, panel })?;
                sim.now()
            }
            None => self.state.responder.change_by(until).unwrap_or(until),
        };
        self.catch_up(reached)
    }

    /// Brings everything to the time that the selected controller has reached.
    fn catch_up(&mut self, reached: Time) -> Outcome {
        for sim in self.sims.iter_mut().filter(|sim| sim.now() < reached) {
            sim.run_until(reached, Watch::default())?;
        }
        self.simulated += reached - self.state.now;
        self.state.now = reached;
        self.publish()
    }

    /// Sets the host's side of the bus, now. `pins.db` is what the host drives.
    pub(super) fn set_pins(&mut self, mut pins: Pins) -> Outcome {
        pins.db = pins.db.only(self.wiring().mask());
        if !self.dut.capabilities.reads {
            pins.rw = Level::Low;
        }
        let (state, monitor) = (&mut self.state, &self.session.monitor);
        if std::mem::replace(&mut state.host, pins) == pins {
            return Ok(());
        }
        let enables = &[pins.e, pins.e2][..monitor.controllers.len()];
        if enables[state.selected] != Level::High {
            state.selected = enables.iter().position(|e| *e == Level::High).unwrap_or(state.selected);
        }
        if self.sims.is_empty() {
            state.responder.host_changed(state.now, pins, monitor);
        }
        for (sim, e) in self.sims.iter_mut().zip(enables) {
            sim.drive(Pins { e: *e, e2: Level::Low, ..pins })?;
        }
        self.publish()
    }

    pub(super) fn host_pins(&self) -> Pins {
        self.state.host
    }

    /// The data lines as the host reads them.
    pub(super) fn data_lines(&self) -> DataLines {
        self.state.host.db.over(self.session.pins().db)
    }

    fn publish(&mut self) -> Outcome {
        let PinState { now, host, selected, ref responder } = self.state;
        let answer = self.sims.get(selected).map_or(responder.drive, Sim::db).only(self.wiring().mask());
        let has_changed = self.session.drive(now, host, answer)?;
        if self.sims.is_empty() {
            return Ok(());
        }
        let view = BusView { dut: &self.dut, session: &mut self.session, now, selected };
        self.scoreboard.observe(view, answer, has_changed)
    }

    /// Gives a fault its script line and its pins, and shows it in the waves.
    pub(super) fn announce(&mut self, fault: Finding) -> Finding {
        let PinState { now, selected, .. } = self.state;
        self.scoreboard.announce(fault, BusView { dut: &self.dut, session: &mut self.session, now, selected })
    }

    /// Runs `action` without comparing its reads with the model.
    pub(super) fn unchecked<T>(&mut self, action: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let compared = std::mem::replace(&mut self.scoreboard.compares_reads, false);
        let outcome = action(self);
        self.scoreboard.compares_reads = compared;
        outcome
    }

    /// As if the supply had dropped and come back.
    pub(super) fn reset(&mut self) -> Outcome {
        self.sims.iter_mut().try_for_each(|sim| sim.set_reset(true))?;
        self.advance_to(self.state.now + self.dut.relaxed_step() * 2)?;
        self.sims.iter_mut().try_for_each(|sim| sim.set_reset(false))?;
        self.session.monitor.restart(Start::PoweredAt(self.state.now));
        self.scoreboard.restart();
        Ok(())
    }

    /// This and `panel_pins` need RTL.
    pub(super) fn probe(&mut self, query: Query) -> Outcome<i64> {
        // DB is not watched while a probe takes its time, so the end of the last read is timed first.
        let limit = self.state.now + self.dut.module.profile.bus_release() + Time::ps(1);
        while self.scoreboard.timing.awaits_release() && self.state.now < limit {
            self.advance_until_change(limit, false)?;
        }
        let sim = &mut self.sims[self.state.selected];
        let value = sim.probe(query)?;
        let reached = sim.now();
        self.catch_up(reached).map(|()| value)
    }

    /// The bits of the last probe's answer that were X or Z.
    pub(super) fn unknown_in_answer(&self) -> u32 {
        self.sims.get(self.state.selected).map_or(0, Sim::unknown_in_answer)
    }

    pub(super) fn panel_pins(&self) -> PanelPins {
        self.sims[self.state.selected].panel()
    }

    /// A short cut for watching the bundled core's panel. The core counts a frame and a blink in
    /// oscillator periods, so with a faster oscillator it goes through the same states in fewer clocks.
    pub(super) fn with_fast_oscillator<T>(
        &mut self,
        watch: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let usual = self.dut.module.clone();
        if self.dut.peer != Peer::BundledCore || !self.dut.design.shortcuts || usual.fosc >= FAST_FOSC {
            return watch(self);
        }
        self.dut.module = LcdModule { fosc: FAST_FOSC, ..(*usual).clone() }.into();
        let outcome = self.retune().and_then(|()| watch(self));
        self.dut.module = usual;
        outcome.and_then(|seen| self.retune().map(|()| seen))
    }

    fn retune(&mut self) -> Outcome {
        Ok(self.sims.iter_mut().try_for_each(|sim| sim.retune(self.dut.module.fosc))?)
    }

    pub(super) fn trace_internals(&mut self, path: &Path, window: [Time; 2]) -> bool {
        self.sims.first_mut().is_some_and(|sim| sim.trace_internals(path, window))
    }
}

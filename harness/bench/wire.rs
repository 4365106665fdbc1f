//! Moves time on, and carries each change of the pins to the controller and the monitor.

use super::{Bench, Outcome};
use crate::bus::{Access, Answer, DataLines, Level, Pins, ReadPulse, Sample, Width};
use crate::datasheet::{Rule, Time};
use crate::finding::Finding;
use crate::sim::Watch;

impl Bench {
    /// Lets time pass, with the host's pins as they are.
    pub(crate) fn advance_to(&mut self, until: Time) -> Outcome {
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
    pub(super) fn catch_up(&mut self, reached: Time) -> Outcome {
        for sim in self.sims.iter_mut().filter(|sim| sim.now() < reached) {
            sim.run_until(reached, Watch::default())?;
        }
        self.simulated += reached - self.state.now;
        self.state.now = reached;
        self.publish(false)
    }

    /// Sets the host's side of the bus, now. `pins.db` is what the host drives.
    pub(crate) fn set_pins(&mut self, mut pins: Pins) -> Outcome {
        pins.db = pins.db.only(self.wiring().mask());
        if !self.dut.capabilities.reads {
            pins.rw = Level::Low;
        }
        if pins == self.state.host {
            return Ok(());
        }
        let state = &mut self.state;
        state.host = pins;
        let enables = &[pins.e, pins.e2][..state.monitor.controllers.len()];
        if enables[state.selected] != Level::High {
            state.selected = enables.iter().position(|e| *e == Level::High).unwrap_or(state.selected);
        }
        if self.sims.is_empty() {
            state.responder.host_changed(state.now, pins, &state.monitor);
        }
        for (sim, e) in self.sims.iter_mut().zip(enables) {
            sim.drive(Pins { e: *e, e2: Level::Low, ..pins })?;
        }
        self.publish(false)
    }

    pub(crate) fn host_pins(&self) -> Pins {
        self.state.host
    }

    /// The data lines as the host reads them.
    pub(crate) fn data_lines(&self) -> DataLines {
        self.state.wire.db
    }

    pub(super) fn publish_first(&mut self) -> Outcome {
        for sim in &mut self.sims {
            sim.drive(Pins::IDLE)?;
        }
        self.publish(true)
    }

    fn publish(&mut self, always: bool) -> Outcome {
        let wired = self.wiring().mask();
        let state = &mut self.state;
        let drive = self.sims.get(state.selected).map_or(state.responder.drive, |sim| sim.db()).only(wired);
        let wire = Pins { db: state.host.db.over(drive), ..state.host };
        let is_news = always || wire != state.wire;
        if is_news {
            let sample = Sample { time: state.now, pins: wire };
            state.wire = wire;
            state.monitor.feed(sample);
        }
        let contends = wire.reader().is_some()
            && !state.host.db.floating & state.monitor.controllers[state.selected].mode().mask() != 0;
        if contends && !state.contending {
            state.monitor.contention(state.now);
        }
        state.contending = contends;
        if let Some(observer) = self.observer.as_mut().filter(|_| is_news) {
            observer.sample(Sample { time: state.now, pins: wire }, &state.monitor);
        }
        if self.sims.is_empty() {
            return Ok(());
        }

        let reading = state.monitor.fresh_read.filter(|_| is_news);
        if let Some(transfer) = state.monitor.fresh_transfers().iter().rfind(|done| !done.access.is_read()) {
            state.last_write = Some(*transfer);
        }
        self.time_answer(drive, reading);
        reading.map_or(Ok(()), |reading| self.compare_read(reading))
    }

    /// Waits for a byte's second nibble, so that the message can give the whole byte.
    fn compare_read(&mut self, reading: ReadPulse) -> Outcome {
        let state = &mut self.state;
        if state.monitor.controllers[state.selected].is_mid_byte() {
            state.high_nibble = Some(reading);
            return Ok(());
        }
        let high = state.high_nibble.take().filter(|_| reading.mode == Width::Four);
        if !state.compares_reads || !(reading.is_wrong() || high.is_some_and(|high| high.is_wrong())) {
            return Ok(());
        }
        let byte = |part: fn(&ReadPulse) -> u8| {
            high.map_or(part(&reading), |high| part(&high) & 0xF0 | part(&reading) >> 4)
        };
        let answer = Answer { value: byte(|half| half.answer.value), mask: byte(|half| half.answer.mask) };
        let seen = byte(|half| half.pulse.db.value);
        let expected = answer.value & answer.mask | seen & !answer.mask;
        let mut fault =
            self.wrong_read(Rule::ReadMismatch, reading.pulse.access, seen, expected, "the model");
        if reading.pulse.db.floating & reading.answer.mask != 0 {
            fault.help = Some("The design did not drive DB in this read.".to_owned());
        }
        Err(fault.into())
    }

    /// Describes the read that has just ended.
    pub(super) fn wrong_read(
        &self,
        rule: impl Into<crate::finding::FindingKind>,
        access: Access,
        seen: u8,
        expected: u8,
        by: &str,
    ) -> Finding {
        let controller = &self.state.monitor.controllers[self.state.selected];
        let source = controller.task().filter(|_| access == Access::Read).and_then(|read| {
            Some(format!(" of {} 0x{:02X}", if read.in_cgram { "CGRAM" } else { "DDRAM" }, read.address?))
        });
        let message = format!(
            "A {}{} gave {}, where {by} expects {}, {}.",
            access.name(),
            source.unwrap_or_default(),
            access.show(seen),
            access.show(expected),
            self.after_last_write(),
        );
        Finding::error(rule, self.state.now, message)
    }

    pub(super) fn after_last_write(&self) -> String {
        let last = self.state.last_write.map(|write| {
            format!(
                "{}{}",
                if write.refused { "the refused " } else { "" },
                write.describe(self.dut.module.rom)
            )
        });
        format!("after {}", last.unwrap_or("power-on".to_owned()))
    }
}

//! The bus driver: pulses, bytes, the pace between them, and the initialisation.

use super::waveform::{PulsePlan, Timing};
use super::{Bench, Halt, Outcome};
use crate::bus::{Access, Controller, DataLines, Peer, Width};
use crate::datasheet::{Instruction, LcdModule, Time, Work};
use crate::finding::{Check, Finding};
use crate::script::{Mode, Pace};

/// Polls in one execution time. More would only slow the simulation.
const POLLS_PER_TASK: i64 = 12;
/// BF is stuck once it has been high for this many times the longest execution time.
const PATIENCE: i64 = 20;

impl Bench {
    pub(super) fn controller(&self) -> &Controller {
        &self.state.monitor.controllers[self.state.selected]
    }

    /// One pulse of E. Returns DB as it was just before the fall.
    pub(super) fn pulse(&mut self, access: Access, byte: u8) -> Outcome<DataLines> {
        if access.is_read() && !self.dut.capabilities.reads {
            return Err(Halt::Unseen(
                "the design cannot be read: its [pins] have no `rw`, or no data output".into(),
            ));
        }
        self.advance_to(self.state.not_before)?;
        let plan = self.plan(access, byte);
        let mut seen = DataLines::FLOATING;
        let mut last_moment = None;
        for moment in plan.moments() {
            let pins = plan.pins_at(moment);
            if last_moment.replace(moment) == Some(moment) || pins == self.state.host {
                continue;
            }
            self.advance_to(moment)?;
            if moment == plan.fall() {
                seen = self.data_lines();
            }
            self.set_pins(pins)?;
        }
        self.advance_to(plan.fall() + plan.waveform.address_hold)?;
        self.state.last_pulse = Some((plan.rise, plan.fall(), access.is_read()));
        Ok(seen)
    }

    fn plan(&self, access: Access, byte: u8) -> PulsePlan {
        let state = &self.state;
        let waveform = state.timing.waveform(&self.dut);
        let mut bus_free = state.now;
        let mut rise = state.now + waveform.address_setup;
        if let Some((last_rise, last_fall, was_read)) = state.last_pulse {
            rise = rise.max(last_rise + waveform.cycle).max(last_fall + waveform.low);
            bus_free = bus_free.max(last_fall + if was_read { waveform.turnaround } else { Time::ZERO });
        }
        if !access.is_read() {
            rise = rise.max(bus_free + waveform.data_setup - waveform.high);
        }
        let phase = state.timing.phase.filter(|_| !self.controller().is_mid_byte());
        if let (Some(phase), Some(clock)) = (phase, self.dut.bus_clock) {
            let whole_periods = (rise - phase).scaled(clock.as_hz(), Time::ms(1_000).as_ps() as u64).as_ps();
            rise = rise.max(clock.periods(whole_periods.max(0) as u64) + phase);
        }
        let data = DataLines::driven(byte, self.wiring().mask());
        PulsePlan {
            waveform,
            access,
            data,
            controller: state.selected,
            before: state.host,
            start: state.now,
            bus_free,
            rise,
        }
    }

    /// One byte, in as many pulses as the wiring needs. Returns the byte read.
    pub(super) fn exchange(&mut self, access: Access, byte: u8) -> Outcome<u8> {
        let first = self.pulse(access, byte)?.value;
        match self.wiring() {
            Width::Eight => Ok(first),
            Width::Four => Ok(first & 0xF0 | self.pulse(access, byte << 4)?.value >> 4),
        }
    }

    /// One byte, and then whatever the pace calls for.
    pub(super) fn transfer(&mut self, access: Access, byte: u8) -> Outcome<u8> {
        let seen = self.exchange(access, byte)?;
        self.keep_pace(access, byte)?;
        Ok(seen)
    }

    pub(super) fn keep_pace(&mut self, access: Access, byte: u8) -> Outcome {
        let work = match access {
            Access::Status => return Ok(()),
            Access::Instruction => Work::of(Instruction::decode(byte)),
            Access::Write | Access::Read => Work::Data,
        };
        let fall = self.last_fall();
        match self.state.pace {
            Pace::None => Ok(()),
            Pace::Wait => self.advance_to(fall + self.dut.module.allowed_time(work)),
            _ if !self.dut.capabilities.busy => self.advance_to(fall + self.ample_time(work)),
            Pace::Poll => self.poll(work),
            Pace::Safe => {
                // E then rises just as the time is up.
                let setup = Timing::default().waveform(&self.dut).address_setup;
                self.advance_to(fall + self.dut.module.allowed_time(work) - setup + Time::ps(1))?;
                let timing = std::mem::take(&mut self.state.timing);
                let compared = std::mem::replace(&mut self.state.compares_reads, false);
                let outcome = self.poll(work);
                (self.state.timing, self.state.compares_reads) = (timing, compared);
                outcome
            }
        }
    }

    fn last_fall(&self) -> Time {
        self.state.last_pulse.map_or(self.state.now, |(_, fall, _)| fall)
    }

    /// A blind wait that suits a slow module, and a design with a very slow clock.
    fn ample_time(&self, work: Work) -> Time {
        let module = &self.dut.module;
        let cycles = self.dut.cycles(if work == Work::ClearOrHome { 256 } else { 16 });
        module.execution_time_at(work, LcdModule::SLOWEST_FOSC).max(module.allowed_time(work)).max(cycles)
    }

    pub(super) fn wait_ready(&mut self) -> Outcome {
        let work = self.controller().task().and_then(|task| task.work());
        match work {
            _ if self.dut.capabilities.busy => self.poll(work.unwrap_or(Work::ClearOrHome)),
            Some(work) => self.advance_to(self.controller().busy_since() + self.ample_time(work)),
            None => self.advance_to(self.controller().peer_ready_at()),
        }
    }

    fn poll(&mut self, work: Work) -> Outcome {
        let began = self.state.now;
        let longest = self.ample_time(Work::ClearOrHome);
        let usual_gap = self.dut.module.execution_time(work) / POLLS_PER_TASK;
        let give_up = self.controller().peer_deadline().max(began) + longest * PATIENCE;
        loop {
            let poll_began = self.state.now;
            if self.exchange(Access::Status, 0)? < 0x80 {
                return Ok(());
            }
            let now = self.state.now;
            let deadline = self.controller().peer_deadline();
            if self.controller().is_out_of_step() && now > deadline + longest {
                // The host's own fault has left BF unreadable, and is already a finding.
                return Ok(());
            } else if now > give_up {
                return Err(self.stuck(now - began).into());
            }
            let next = now + usual_gap.max((now - began) / POLLS_PER_TASK);
            // One poll rises just past the deadline, so that a late BF cannot slip between two.
            let straddles = poll_began <= deadline && next + (now - poll_began) * 2 > deadline;
            self.advance_to(if straddles { deadline + Time::ps(1) } else { next })?;
        }
    }

    /// For a host that polls by itself, and might do so for ever.
    pub(crate) fn check_patience(&self) -> Outcome {
        let controller = self.controller();
        let give_up = controller.peer_deadline() + self.ample_time(Work::ClearOrHome) * PATIENCE;
        if controller.is_late() && self.state.now > give_up {
            return Err(self.stuck(self.state.now - controller.busy_since()).into());
        }
        Ok(())
    }

    fn stuck(&self, waited: Time) -> Finding {
        let task = self.controller().describe_task(&self.dut.module);
        let message = if self.state.answers.has_driven() {
            format!("BF was still 1 after {waited:.1} of polling, following {task}.")
        } else {
            "The design never drove DB in a status read, so the pull-ups made BF read as 1.".to_owned()
        };
        Finding::error(Check::BusyStuck, self.state.now, message)
    }

    /// One bare pulse. Polling would upset the nibble phase, so the next access waits instead.
    pub(super) fn nibble(&mut self, nibble: u8) -> Outcome {
        self.pulse(Access::Instruction, nibble << 4)?;
        let task = self.controller().task().filter(|task| task.time == self.last_fall());
        if let Some(work) = task.and_then(|task| task.work()).filter(|_| self.state.pace != Pace::None) {
            self.state.not_before = self.last_fall() + self.ample_time(work);
        }
        Ok(())
    }

    /// The initialisation by instruction. It keeps every wait, whatever the pace.
    pub(super) fn initialise(&mut self, mode: Mode) -> Outcome {
        self.advance_to(self.controller().peer_ready_at())?;
        if self.state.pace == Pace::Safe && self.controller().task().is_none() {
            // A slow reset is one fault, not one in every test. BF may not be polled yet, so a copy is.
            let ready = self.on_a_copy(|copy| copy.wait_ready().map(|()| copy.now()))?;
            self.advance_to(ready)?;
        }
        let [short, long] = [Work::Instruction, Work::ClearOrHome].map(|work| self.ample_time(work));
        let short = if self.state.pace == Pace::Safe { long } else { short };
        // Out of phase, the first 0x3 can complete a Home.
        let [first, second] = LcdModule::PREAMBLE_WAITS;
        let preamble = [(0x3, first.max(long)), (0x3, second.max(short)), (0x3, short), (0x2, short)];
        let wiring = self.wiring();
        for (nibble, wait) in preamble.into_iter().take(if wiring == Width::Four { 4 } else { 3 }) {
            self.pulse(Access::Instruction, nibble << 4)?;
            self.advance_to(self.last_fall() + wait)?;
        }
        for code in [mode.function_set(wiring), 0x08, 0x01, 0x06, 0x0C] {
            if matches!(self.state.pace, Pace::Poll | Pace::Safe) {
                self.transfer(Access::Instruction, code)?;
            } else {
                self.exchange(Access::Instruction, code)?;
                self.advance_to(self.last_fall() + self.ample_time(Work::of(Instruction::decode(code))))?;
            }
        }
        Ok(())
    }

    /// Makes an access only if a copy of the design shows BF still high just after it would end.
    /// A clone may be as fast as it likes, so nothing else can prove that it had to refuse.
    pub(super) fn refused(&mut self, access: Access, byte: u8) -> Outcome {
        if !self.dut.capabilities.busy {
            return Err(Halt::Unseen("the design has no busy flag".into()));
        }
        let end = self.on_a_copy(|copy| {
            copy.state.compares_reads = false;
            copy.exchange(access, byte).map(|_| copy.last_fall())
        })?;
        let still_busy = |copy: &mut Self| {
            copy.state.timing = Timing::default();
            copy.advance_to(end)?;
            copy.shows_busy()
        };
        let model_is_busy = end < self.controller().ready_at();
        if !model_is_busy || self.dut.peer != Peer::Model && !self.on_a_copy(still_busy)? {
            return Err(Halt::Unseen(
                "the design is no longer busy when the access that it should refuse comes".into(),
            ));
        }
        let selected = self.state.selected;
        self.state.monitor.controllers[selected].surely_busy = true;
        let outcome = self.exchange(access, byte);
        self.state.monitor.controllers[selected].surely_busy = false;
        outcome.map(drop)
    }

    /// Waits until the last transfer has had its whole effect.
    pub(super) fn settle(&mut self) -> Outcome {
        let controllers = self.state.monitor.controllers.iter();
        let settled = controllers.map(|controller| controller.settled_at(&self.dut.module)).max();
        self.advance_to(settled.unwrap_or_default().max(self.state.not_before))
    }
}

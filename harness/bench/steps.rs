//! Carries out a script's steps.

use super::{Bench, Halt, Outcome, Snapshot};
use crate::bus::{Access, Start, Width};
use crate::datasheet::{Rule, Time};
use crate::finding::Check;
use crate::script::{Line, Mode, Pace, Step};

impl Bench {
    /// Stops at the first fault.
    pub(crate) fn play(&mut self, lines: &[Line]) -> Outcome {
        lines.iter().try_for_each(|line| {
            self.state.monitor.findings.line = Some(line.number);
            self.step(&line.step)
        })
    }

    /// The byte that a read would give now, once AC has settled.
    pub(crate) fn read_settled(&mut self, access: Access) -> Outcome<u8> {
        self.settle()?;
        self.read(access, None)
    }

    /// DB7 of one pulse, which may leave a 4-bit bus out of step.
    pub(crate) fn shows_busy(&mut self) -> Outcome<bool> {
        self.state.compares_reads = false;
        Ok(self.pulse(Access::Status, 0)?.value >= 0x80)
    }

    /// When BF fell, if that was seen within the last pulse.
    pub(crate) fn last_flag_fall(&self) -> Option<Time> {
        self.flag_fall(self.state.last_pulse?.0)
    }

    pub(crate) fn step(&mut self, step: &Step) -> Outcome {
        match step {
            Step::Repeat(count, body) => (0..*count).try_for_each(|_| self.play(body)),
            _ => self.act(|bench| bench.carry_out(step)),
        }
    }

    /// Runs `action`, and sees that a fault in it is placed and reaches the waves.
    pub(crate) fn act<T>(&mut self, action: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        action(self).map_err(|halt| match halt {
            Halt::Fault(fault) => self.announce(*fault).into(),
            other => other,
        })
    }

    fn carry_out(&mut self, step: &Step) -> Outcome {
        let size = self.dut.module.size;
        match step {
            Step::Bus(Width::Eight) if !self.dut.capabilities.bus8 => {
                return Err(Halt::Unseen("the design has no 8-bit bus".into()));
            }
            Step::Bus(wiring) => self.state.monitor.setup.wiring = *wiring,
            Step::Pace(pace) => self.state.pace = *pace,
            Step::Timing(change) => self.state.timing.change(*change),
            Step::Judge(judged) => {
                self.state.judged.clone_from(judged);
                self.state.answers.worst = Default::default();
            }
            Step::Controller(index) => self.select(*index)?,
            Step::Init(mode) => {
                let mode = mode.unwrap_or(if size.two_lines() { Mode::TwoLines } else { Mode::OneLine });
                for index in (0..size.controllers()).rev() {
                    self.select(index)?;
                    self.initialise(mode)?;
                }
            }
            Step::Reset => self.reset()?,
            Step::Command(code) => self.command(*code)?,
            Step::Data(bytes) => self.write(bytes)?,
            Step::Nibble(nibble) => self.nibble(*nibble)?,
            Step::StatusNibble => {
                let compared = std::mem::replace(&mut self.state.compares_reads, false);
                let outcome = self.pulse(Access::Status, 0);
                self.state.compares_reads = compared;
                outcome?;
            }
            Step::Goto { row, column } => {
                let place = size.place(*row, *column);
                self.select(place.controller)?;
                self.command(0x80 | place.address())?;
            }
            Step::Glyph { code, rows } => self.define_glyph(*code, rows)?,
            Step::Wait(time) => self.advance_to(self.state.now + *time)?,
            Step::WaitReady => self.wait_ready()?,
            Step::ReadStatus(stated) => drop(self.read(Access::Status, *stated)?),
            Step::ReadData(stated) => drop(self.read(Access::Read, *stated)?),
            Step::Refused(access) => {
                match &**access {
                    Step::Command(code) => self.refused(Access::Instruction, *code)?,
                    Step::Data(bytes) => {
                        bytes.iter().try_for_each(|byte| self.refused(Access::Write, *byte))?
                    }
                    _ => self.refused(Access::Read, 0)?,
                }
                self.expect_finding(Rule::BusyWrite);
            }
            Step::Expect(expectation) => self.expect(expectation)?,
            Step::ExpectFinding(rule) => self.expect_finding(*rule),
            Step::Snapshot(name) => {
                let screen = self.steady_screen()?;
                let line = self.state.monitor.findings.line.unwrap_or(0);
                self.snapshots.push(Snapshot { name: name.clone(), line, time: self.state.now, screen });
            }
            Step::Repeat(..) => self.step(step)?,
        }
        Ok(())
    }

    pub(super) fn command(&mut self, code: u8) -> Outcome {
        self.transfer(Access::Instruction, code).map(drop)
    }

    fn write(&mut self, bytes: &[u8]) -> Outcome {
        bytes.iter().try_for_each(|byte| self.transfer(Access::Write, *byte).map(drop))
    }

    /// Every read is compared with the model, and also with the script's value if it states one.
    pub(crate) fn read(&mut self, access: Access, stated: Option<u8>) -> Outcome<u8> {
        if access == Access::Status && stated.is_some() && self.state.pace != Pace::None {
            self.settle()?;
        }
        let seen = self.exchange(access, 0)?;
        let mut defined = 0xFF;
        if access == Access::Status {
            defined &= !(u8::from(self.controller().chip.in_cgram.value) << 6);
            defined &= !(u8::from(!self.dut.capabilities.busy) << 7);
        }
        if let Some(stated) = stated.filter(|stated| (stated ^ seen) & defined != 0) {
            return Err(self.wrong_read(Check::Expectation, access, seen, stated, "the script").into());
        }
        self.keep_pace(access, 0)?;
        Ok(seen)
    }

    /// Afterwards AC is back where it was in DDRAM, so that text can follow.
    fn define_glyph(&mut self, code: u8, rows: &[u8]) -> Outcome {
        let selected = self.state.selected;
        for index in 0..self.dut.module.size.controllers() {
            self.select(index)?;
            let chip = self.controller().chip.clone();
            let first = if chip.font_height() == 8 { code * 8 } else { code / 2 * 16 };
            let mut rows = rows.to_vec();
            rows.resize(chip.font_height().into(), 0);
            if !chip.increment.value {
                rows.reverse();
            }
            let start = if chip.increment.value { first } else { first + chip.font_height() - 1 };
            self.command(0x40 | start)?;
            self.write(&rows)?;
            self.command(0x80 | if chip.in_cgram.value { 0 } else { chip.address.value })?;
        }
        self.select(selected)
    }

    /// Lets the last controller release DB before another is addressed.
    pub(super) fn select(&mut self, index: usize) -> Outcome {
        if index != self.state.selected {
            self.advance_to(self.state.now + self.state.timing.waveform(&self.dut).turnaround)?;
            self.state.selected = index;
        }
        Ok(())
    }

    fn expect_finding(&mut self, rule: Rule) {
        if !self.state.expected.iter().any(|(known, _)| *known == rule) {
            self.state.expected.push((rule, self.state.monitor.findings.line));
        }
    }

    /// As if the supply had dropped and come back.
    fn reset(&mut self) -> Outcome {
        if !self.dut.capabilities.has_reset {
            return Err(Halt::Unseen("the design file has no [resets]".into()));
        }
        for active in [true, false] {
            for sim in &mut self.sims {
                sim.set_reset(active)?;
            }
            if active {
                self.advance_to(self.state.now + self.dut.relaxed_step() * 2)?;
            }
        }
        self.state.monitor.restart(Start::PoweredAt(self.state.now));
        (self.state.last_write, self.state.high_nibble) = (None, None);
        Ok(())
    }
}

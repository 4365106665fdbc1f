//! Writes the steps of one random test.

use super::{Constraints, Freedom, Stepper, Traffic, wraps};
use crate::bench::Dut;
use crate::bus::Width;
use crate::datasheet::{Requirement, Rule, Time, Work};
use crate::script::{Expectation, Pace, Step, TimingChange};
use crate::suite::plan::Variant;
use crate::suite::walk::{Walk, Wrap};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// Reading the panel costs as much as 300 transfers; a probe costs nothing.
const TRANSFERS_BETWEEN_FRAMES: u64 = 500;
const TRANSFERS_BETWEEN_PROBES: u64 = 20;
const LOOSE_TRANSFERS_IN_A_ROUND: usize = 150;

#[derive(Clone, Copy)]
enum Scenario {
    Instruction(u8),
    /// As in `Constraints::accesses`.
    Access([bool; 4]),
    Wrap(Wrap, Stepper),
    ShiftWrap {
        left: bool,
    },
    Bus(Pace, bool),
    Freedom(Freedom),
    Reset,
    Anything,
}

struct Writer<'a> {
    dut: &'a Dut,
    constraints: &'a Constraints,
    variant: Variant,
    random: Pcg64Mcg,
    walk: Walk,
    steps: Vec<Step>,
    transfers_left: u64,
}

pub(super) fn write(traffic: &Traffic, dut: &Dut, variant: Variant, cold: bool) -> Vec<Step> {
    let seed = traffic.seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ traffic.number;
    let mut writer = Writer {
        dut,
        constraints: &traffic.constraints,
        variant,
        random: Pcg64Mcg::seed_from_u64(seed),
        walk: Walk::new(&variant.setup(!cold)),
        steps: Vec::new(),
        transfers_left: traffic.transfers,
    };
    if cold {
        writer.start_without_preamble();
        writer.command(0x0C);
    }
    let judged = [Requirement::BusyTime, Requirement::ReadDelay, Requirement::BusRelease];
    writer
        .steps
        .push(Step::Judge(judged.into_iter().filter(|one| traffic.constraints.allows(&[*one])).collect()));
    // This takes as long as three whole tests, so it comes only in a longer run than the default.
    let mut with_long_idle = traffic.number % 64 == 5;
    let mut with_reset = traffic.constraints.resets && traffic.number % 2 == 1;
    while writer.transfers_left > 0 {
        for scenario in writer.round(std::mem::take(&mut with_reset)) {
            writer.add(scenario);
        }
        if std::mem::take(&mut with_long_idle) {
            let idle = Time::ms(writer.random.random_range(100..300));
            writer.push(Step::Wait(idle));
        }
    }
    writer.steps
}

impl Writer<'_> {
    fn round(&mut self, with_reset: bool) -> Vec<Scenario> {
        let constraints = self.constraints;
        let mut round = vec![Scenario::Anything; LOOSE_TRANSFERS_IN_A_ROUND];
        round.extend(constraints.instructions().map(Scenario::Instruction));
        round.extend(constraints.accesses().map(Scenario::Access));
        round.extend(
            wraps(self.variant.mode, constraints).map(|(wrap, stepper)| Scenario::Wrap(wrap, stepper)),
        );
        round.extend(
            [true, false]
                .map(|left| Scenario::ShiftWrap { left })
                .into_iter()
                .filter(|_| constraints.allows_code(0x18)),
        );
        round.extend(constraints.bus_styles().map(|(pace, at_limits)| Scenario::Bus(pace, at_limits)));
        round.extend(constraints.freedoms().map(Scenario::Freedom));
        round.extend(with_reset.then_some(Scenario::Reset));
        round.shuffle(&mut self.random);
        round
    }

    fn add(&mut self, scenario: Scenario) {
        match scenario {
            _ if self.transfers_left == 0 => {}
            Scenario::Instruction(code) => self.instruction(code),
            Scenario::Access([read, in_cgram, increment, shift]) => {
                let (first, count) = (self.address(in_cgram), self.random.random_range(1..=4));
                self.command(0x04 | u8::from(increment) << 1 | u8::from(shift));
                self.fill_and_read(first, count, read);
            }
            Scenario::Wrap((from, to, in_cgram), stepper) => {
                let (up, first) = (to == 0x40 || to == 0x00, if in_cgram { 0x40 } else { 0x80 } | from);
                self.command(0x04 | u8::from(up) << 1);
                if stepper == Stepper::Move {
                    self.command(first);
                    self.instruction(if up { 0x14 } else { 0x10 });
                    self.write_byte();
                } else {
                    self.fill_and_read(first, 2, stepper == Stepper::Read);
                }
                self.status();
            }
            Scenario::ShiftWrap { left } => self.wrap_shift(left),
            Scenario::Bus(pace, at_limits) => {
                self.push(Step::Pace(pace));
                self.push(Step::Timing(if at_limits { TimingChange::Limits } else { TimingChange::Relaxed }));
                let phase = self.dut.clock_phases().choose(&mut self.random).copied().filter(|_| at_limits);
                phase.into_iter().for_each(|phase| self.push(Step::Timing(TimingChange::Phase(phase))));
                self.write_byte();
            }
            Scenario::Freedom(freedom) => self.use_freedom(freedom),
            Scenario::Reset => self.reset(),
            Scenario::Anything => self.anything(),
        }
    }

    /// A few random transfers with it, and then back to the way things were.
    fn use_freedom(&mut self, freedom: Freedom) {
        let (pace, timing) = (self.pace(), self.timing());
        let long = self.dut.relaxed_step().max(Time::us(1)) * (8 << self.random.random_range(0..5));
        let long = long + Time::ns(self.random.random_range(0..1_000));
        let (begin, end) = match freedom {
            Freedom::RapidPolls => (Step::Pace(Pace::Rapid), vec![pace]),
            Freedom::SharedLines => (Step::SharedLines(true), vec![Step::SharedLines(false)]),
            Freedom::LongPulses => {
                (Step::Timing(TimingChange::Set(Rule::PulseHigh, long.min(Time::ms(100)))), vec![timing])
            }
            Freedom::Idle => (Step::Wait(long * 16), Vec::new()),
        };
        self.push(begin);
        let count = if freedom == Freedom::LongPulses { 4 } else { 12 };
        (0..count).for_each(|_| self.anything());
        end.into_iter().for_each(|step| self.push(step));
    }

    fn pace(&self) -> Step {
        self.steps
            .iter()
            .rfind(|step| matches!(step, Step::Pace(_)))
            .cloned()
            .unwrap_or(Step::Pace(Pace::Safe))
    }

    fn timing(&self) -> Step {
        let is_base =
            |step: &&Step| matches!(step, Step::Timing(TimingChange::Limits | TimingChange::Relaxed));
        self.steps.iter().rfind(is_base).cloned().unwrap_or(Step::Timing(TimingChange::Relaxed))
    }

    fn push(&mut self, step: Step) {
        if self.transfers_left == 0 {
            return;
        }
        let is_transfer = !self.walk.step(&step).is_empty() || matches!(step, Step::ReadStatus(_));
        self.steps.push(step);
        if is_transfer {
            self.transfers_left -= 1;
            self.compare_if_due();
        }
    }

    fn compare_if_due(&mut self) {
        let can = self.constraints.can;
        let is_due = |period: u64| self.transfers_left.is_multiple_of(period);
        if is_due(TRANSFERS_BETWEEN_PROBES)
            && (can.probe_ddram || can.probe_cgram || can.probe_shift || can.probe_display_on)
        {
            self.steps.push(Step::Expect(Expectation::Probes));
        }
        if self.constraints.sees_screen()
            && is_due(if can.panel { TRANSFERS_BETWEEN_FRAMES } else { TRANSFERS_BETWEEN_PROBES })
        {
            // A dark screen shows little, and the eight codes are judged by their own tests too.
            if can.panel && !self.walk.chip.display_on.value {
                self.walk.step(&Step::Command(0x0C));
                self.steps.push(Step::Command(0x0C));
            }
            self.steps.push(Step::Expect(Expectation::Screen));
        }
    }

    fn command(&mut self, code: u8) {
        self.push(Step::Command(code));
    }

    /// The instruction that sets an address, which is as often as not near the end of a line.
    fn address(&mut self, in_cgram: bool) -> u8 {
        let chip = &self.walk.chip;
        let (length, line) = if in_cgram {
            (64, 0)
        } else {
            (chip.line_length(), self.random.random_range(0..chip.line_count()))
        };
        let position = match self.random.random_range(0..4) {
            _ if !self.constraints.allows(&[Requirement::AddressWrap]) => {
                self.random.random_range(6..length - 6)
            }
            0 => self.random.random_range(0..3),
            1 => length - self.random.random_range(1..4),
            _ => self.random.random_range(0..length),
        };
        if in_cgram { 0x40 | position } else { 0x80 | (line * 0x40 + position) }
    }

    fn set_ddram_address(&mut self) {
        let code = self.address(false);
        self.command(code);
    }

    /// Gives the bits that mean nothing random values.
    fn instruction(&mut self, code: u8) {
        let spare: u8 = self.random.random();
        let code = match code {
            0x02 => code | spare & 1,
            0x10..=0x1F => code | spare & 3,
            0x20 => self.variant.mode.function_set(self.variant.width) | spare & 3,
            0x40 | 0x80 => self.address(code == 0x40),
            _ => code,
        };
        // A cursor move is undefined in CGRAM.
        if (0x10..0x18).contains(&code) && (self.walk.chip.in_cgram.value || self.may_wrap_unasked()) {
            self.set_ddram_address();
        }
        self.command(code);
    }

    fn may_wrap_unasked(&self) -> bool {
        let at_an_end = [0x00, 0x27, 0x3F, 0x40, 0x4F, 0x67].contains(&self.walk.chip.address.value);
        at_an_end && !self.constraints.allows(&[Requirement::AddressWrap])
    }

    fn write_byte(&mut self) {
        if self.may_wrap_unasked() {
            self.set_ddram_address();
        }
        let byte = match self.random.random_range(0..4) {
            0 => self.random.random_range(0..0x10),
            _ => self.random.random(),
        };
        let hides_glyph = byte < 0x10 && !self.constraints.uses_cgram();
        self.push(Step::Data(vec![if hides_glyph { byte | 0x40 } else { byte }]));
    }

    fn fill_and_read(&mut self, set_address: u8, count: usize, read: bool) {
        self.command(set_address);
        (0..count).for_each(|_| self.write_byte());
        if read {
            self.command(set_address);
            (0..count).for_each(|_| self.push(Step::ReadData(None)));
        }
    }

    fn status(&mut self) {
        if self.constraints.reads_status() {
            // With a stated value the bench lets AC settle first, and so compares every bit.
            let address = self.walk.chip.address.sure().filter(|_| self.random.random());
            self.push(Step::ReadStatus(address));
        }
    }

    fn wrap_shift(&mut self, left: bool) {
        let (towards, away) = if left { (0x18, 0x1C) } else { (0x1C, 0x18) };
        let length = self.walk.chip.line_length();
        let shift = self.walk.chip.shift().value;
        let ahead = if left { length - shift } else { shift + 1 };
        // The end of the line is reached by the shorter way round.
        let behind = if ahead > length / 2 { length + 1 - ahead } else { 0 };
        (0..behind).for_each(|_| self.instruction(away));
        (0..if behind > 0 { 1 } else { ahead }).for_each(|_| self.instruction(towards));
    }

    fn anything(&mut self) {
        match self.random.random_range(0..100) {
            0..35 => self.write_byte(),
            35..50 if self.constraints.reads_data() && !self.may_wrap_unasked() => {
                self.push(Step::ReadData(None))
            }
            50..60 => self.status(),
            _ => {
                // Clear and Home take as long as 40 others, so each round has only its own two.
                let quick: Vec<u8> =
                    self.constraints.instructions().filter(|code| *code > 0x02).chain([0x80; 4]).collect();
                let code = quick[self.random.random_range(0..quick.len())];
                self.instruction(code);
            }
        }
    }

    /// At any moment of an instruction, or between the two halves of one.
    fn reset(&mut self) {
        let (module, code) = (&self.dut.module, self.random.random_range(0x01..=0x1F));
        let longest = module.execution_time(if code < 0x04 { Work::ClearOrHome } else { Work::Instruction });
        let range = longest.as_ps() >> self.random.random_range(0..8);
        let wait = Time::ps(self.random.random_range(0..range));
        let in_nibbles = self.variant.width == Width::Four;
        let begun =
            if in_nibbles && self.random.random() { Step::Nibble(code >> 4) } else { Step::Command(code) };
        // No comparison may come between the instruction and the reset.
        for step in [Step::Pace(Pace::None), begun, Step::Wait(wait), Step::Reset, self.pace()] {
            self.walk.step(&step);
            self.steps.push(step);
        }
        self.start_without_preamble();
    }

    fn start_without_preamble(&mut self) {
        self.steps.push(Step::Wait(self.dut.module.power_on_time()));
        self.steps.extend((self.variant.width == Width::Four).then_some(Step::Nibble(0x2)));
        self.command(self.variant.mode.function_set(self.variant.width));
    }
}

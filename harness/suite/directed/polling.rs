//! A host that polls with no pause, and makes its next access the moment that BF shows 0.

use crate::bus::Width;
use crate::datasheet::Requirement::{Busy, BusyTime, Clear, Reset, StatusRead};
use crate::datasheet::{Rule, Time, Work};
use crate::design::Feature;
use crate::script::{Expectation, Line, Mode, Pace, Step, TimingChange};
use crate::suite::plan::Plan;
use crate::suite::test::{Spec, Variants, spec};

/// How the host polls.
#[derive(Clone, Copy)]
struct Poller {
    timing: TimingChange,
    /// Before the first poll. It moves the last poll towards BF's fall.
    delay: Time,
}

const RELAXED: Poller = Poller { timing: TimingChange::Relaxed, delay: Time::ZERO };

impl Poller {
    /// At the least cycle time, with the last poll at each quarter of a cycle after BF's fall.
    fn at_the_limits(p: &Plan) -> Vec<Self> {
        let cycle = p.dut.module.profile.minimum(Rule::CycleTime);
        // With nibbles the next access comes cycles later, so a quarter of one makes no difference.
        let quarters = if p.width == p.dut.widest_wiring() { 4 } else { 1 };
        (0..quarters)
            .map(|quarter| Self { timing: TimingChange::Limits, delay: cycle * quarter / 4 })
            .collect()
    }

    /// The steps that `write` adds follow each other at once. What comes after them has relaxed timing.
    fn run(self, p: &mut Plan, write: impl FnOnce(&mut Plan)) {
        p.needs_busy_flag().timing(self.timing).pace(Pace::Rapid);
        let first = p.steps.len();
        write(p);
        if self.delay > Time::ZERO {
            let delayed = |step: Step| {
                [
                    Step::Pace(Pace::None),
                    step,
                    Step::Wait(self.delay),
                    Step::Pace(Pace::Rapid),
                    Step::WaitReady,
                ]
            };
            let steps: Vec<Step> = p.steps.drain(first..).flat_map(delayed).collect();
            p.steps.extend(steps);
        }
        p.timing(TimingChange::Relaxed).pace(Pace::Safe);
    }
}

/// A design may blank DDRAM from either end, so both ends are used at once.
fn after_clear_and_home(p: &mut Plan, poller: Poller) {
    let last =
        p.addresses().into_iter().rfind(|address| p.can.shows_ddram() && p.dut.can_show(*address, true));
    let last = last.unwrap_or(0x07);
    poller.run(p, |p| _ = p.cmd(0x01).write("A"));
    p.ddram(0x00, "A ").ddram(last, " ");
    poller.run(p, |p| _ = p.cmd(0x01).at(last).write("Z"));
    p.ddram(last, "Z").ddram(0x00, " ");
    if p.can.reads_data() {
        poller.run(p, |p| _ = p.cmd(0x01).at(last).read(" "));
    }
    if p.can.supports(Feature::Home) {
        poller.run(p, |p| _ = p.at(0x05).cmd(0x02).write("H"));
        p.ddram(0x00, "H ");
    }
}

/// After each kind of instruction and data access: a write, a read, and an instruction.
fn after_everything_else(p: &mut Plan, poller: Poller, first_byte: u8) {
    let codes = p.supported([0x04, 0x07, 0x06, 0x08, 0x0C, 0x14, 0x10, 0x18, 0x1C, p.function_set()]);
    for (code, byte) in codes.into_iter().zip(first_byte..) {
        let address = match code {
            0x10 => 0x02,
            0x14 => 0x04,
            _ => 0x03,
        };
        poller.run(p, |p| {
            p.at(0x03).cmd(code).write([byte]);
            if p.can.reads_data() {
                p.at(0x03).cmd(code).read([byte]);
            }
            p.cmd(code).cmds([0x06, 0x0C]).at(0x06);
        });
        p.ac(0x06).ddram(address, [byte]).expect(Expectation::Probes);
    }
    for (ram, bytes) in
        [(0x80, [0, 1, 2].map(|step| first_byte + step)), (0x40, [0x15, first_byte & 0x1F, 0x0A])]
    {
        if ram == 0x40 && !(p.can.cgram && (p.can.probe_cgram || p.can.reads_data())) {
            continue;
        }
        poller.run(p, |p| {
            p.cmd(ram | 0x01).write([bytes[0]]).write([bytes[1]]).write([bytes[2]]).cmd(ram | 0x01);
            if p.can.reads_data() {
                p.read(&bytes[..2]).write([bytes[2]]).cmd(ram | 0x02).read([bytes[1]]).cmd(ram | 0x01);
            }
        });
        if ram == 0x40 {
            p.cgram(0x01, bytes)
        } else {
            p.ddram(0x01, bytes)
        };
    }
}

pub(super) fn specs() -> Vec<Spec> {
    vec![
        spec(
            Busy,
            "ready-after-clear-and-home",
            "Once BF shows 0 after Clear or Home, any access may follow at once.",
            |p| {
                after_clear_and_home(p, RELAXED);
            },
        )
        .on(Variants::Widths)
        .main(),
        spec(
            Busy,
            "ready-after-any-access",
            "Once BF shows 0 after any other access, the next may follow at once.",
            |p| {
                after_everything_else(p, RELAXED, b'A');
            },
        )
        .on(Variants::Widths),
        spec(
            Busy,
            "ready-at-the-least-cycle-time",
            "An access one cycle after BF shows 0 is accepted.",
            |p| {
                for (poller, first_byte) in Poller::at_the_limits(p).into_iter().zip(*b"0APa") {
                    after_everything_else(p, poller, first_byte);
                    after_clear_and_home(p, poller);
                }
            },
        )
        .on(Variants::Widths),
        spec(
            Busy,
            "refusal-takes-no-time",
            "An ignored access does not make the controller busy for longer.",
            |p| {
                let clear = p.dut.module.allowed_time(Work::ClearOrHome);
                p.needs_busy_flag().pace(Pace::None).cmd(0x01).wait(clear / 4);
                p.step(Step::Refused(Box::new(Step::Command(0x01)))).wait(clear - clear / 4);
                p.pace(Pace::Safe).write("A").ddram(0x00, "A ");
            },
        )
        .on(Variants::Only(Width::Eight, Mode::TwoLines)),
        spec(
            BusyTime,
            "while-polled",
            "Status reads, many or long, do not make the controller busy for longer.",
            |p| {
                p.needs_busy_flag().judge(BusyTime).pace(Pace::Rapid).cmd(0x01).at(0x01).write("A");
                let long = (p.dut.module.execution_time(Work::ClearOrHome) / 4)
                    .rounded_up()
                    .max(p.dut.relaxed_step() * 4);
                p.pace(Pace::None)
                    .cmd(0x01)
                    .timing(TimingChange::Set(Rule::PulseHigh, long.min(Time::ms(100))));
                p.step(Step::ReadStatus(None)).timing(TimingChange::Relaxed).step(Step::WaitReady);
            },
        )
        .on(Variants::Widths),
        spec(Clear, "while-polled", "Clear fills all of DDRAM, whatever status reads come meanwhile.", |p| {
            let length = usize::from(p.line_length());
            // With short status reads, and then with long ones.
            for pulse in [None, Some(p.dut.relaxed_step().max(Time::us(1)) * 100)] {
                p.lines().iter().for_each(|first| _ = p.at(*first).write(vec![0xDF; length]));
                p.needs_busy_flag().steps.extend(
                    pulse.map(|time| {
                        Step::Timing(TimingChange::Set(Rule::PulseHigh, time.min(Time::ms(100))))
                    }),
                );
                p.pace(Pace::Rapid).cmd(0x01).timing(TimingChange::Relaxed).pace(Pace::Safe);
                p.lines().iter().for_each(|first| _ = p.ddram(*first, vec![b' '; length]));
            }
        })
        .on(Variants::Widths),
        spec(
            StatusRead,
            "stays-ready",
            "BF stays 0 until the next access, however long the host polls.",
            |p| {
                // The gap is shorter than an instruction, and the whole is longer than a 21-bit count at 50 MHz.
                let round =
                    [Step::Wait(Time::us(25)), Step::ReadStatus(None)].map(|step| Line { number: 0, step });
                p.needs_busy_flag().at(0x05).step(Step::Repeat(1_700, round.to_vec()));
            },
        )
        .on(Variants::Once(Mode::TwoLines)),
        spec(
            Reset,
            "ready-when-polled",
            "A host may poll BF from power-on, and begin once it shows 0.",
            |p| {
                // A reset synchroniser takes some clocks, and no host is that quick.
                p.needs_busy_flag().needs_feature(Feature::Bus8);
                p.wait(Time::us(100).max(p.dut.cycles(256))).pace(Pace::Rapid).step(Step::WaitReady);
                if p.width == Width::Four {
                    p.step(Step::Nibble(0x2));
                }
                if p.width == Width::Four || p.two_lines() {
                    p.cmd(p.function_set());
                }
                p.write("AB").pace(Pace::Safe);
                p.wait(p.dut.module.power_on_time()).cmd(0x0C).ac(0x02).ddram(0x00, "AB");
            },
        )
        .on(Variants::Cold),
    ]
}

//! What a host is free to do, though few hosts do it: long pulses, long pauses, shared lines, and short starts.

use crate::bus::Width;
use crate::datasheet::Requirement::{DataRead, Ddram, Nibble, Reset, Resync, StatusRead, WriteTiming};
use crate::datasheet::{Rule, Time, Work};
use crate::design::Feature;
use crate::script::{Expectation, Mode, Pace, Step, TimingChange};
use crate::suite::plan::Plan;
use crate::suite::test::{Spec, Tier, Variants, spec};

pub(super) const LONG_IDLE: Time = Time::ms(110);
/// The most that a script may ask for.
const LONGEST_PULSE: Time = Time::ms(100);
/// Longer than any instruction takes.
const LONG_PULSE: Time = Time::ms(3);
const FOUR_BITS: Variants = Variants::Only(Width::Four, Mode::TwoLines);

/// Long enough to overflow a 23-bit counter of clocks, where that is quick to simulate.
fn longest_idle(p: &Plan) -> Time {
    let is_quick = p.dut.build.as_ref().is_none_or(|build| build.saves_state() || !p.dut.design.shortcuts);
    let fastest = p.dut.design.clocks.iter().max().filter(|_| is_quick);
    fastest.map_or(LONG_IDLE, |clock| {
        clock.periods((1 << 23) + 1024).rounded_up().clamp(LONG_IDLE, Time::ms(5_000))
    })
}

fn with_pulses_of<'p, 't>(p: &'p mut Plan<'t>, length: Time) -> &'p mut Plan<'t> {
    let length = length.max(p.dut.relaxed_step() * 8).min(LONGEST_PULSE);
    p.timing(TimingChange::Set(Rule::PulseHigh, length))
}

/// Some of every kind of access, and then a check of what they did.
fn mixed_traffic(p: &mut Plan) {
    p.at(0x02).write([0x4B, 0xB4]).supported_cmds([0x10, 0x14, 0x14, 0x10, 0x18, 0x18, 0x1C]).write([0x69]);
    p.ac(0x05).ddram(0x02, [0x4B, 0xB4, 0x69]).expect(Expectation::Probes);
    if p.can.reads_data() {
        p.at(0x02).read([0x4B, 0xB4]).ac(0x04);
    }
    p.cmd(0x01).write("A").ddram(0x00, "A  ");
}

fn with_shared_lines(p: &mut Plan) {
    p.step(Step::SharedLines(true));
    mixed_traffic(p);
    if p.can.cgram && (p.can.probe_cgram || p.can.reads_data()) {
        p.at_cgram(0x09).write([0x15, 0x0A]).cgram(0x09, [0x15, 0x0A]);
    }
    // With no poll in between, the lines keep their wrong values while the controller works.
    mixed_traffic(p.pace(Pace::Wait));
}

pub(super) fn specs() -> Vec<Spec> {
    vec![
        spec(Ddram, "kept-while-idle", "Nothing changes while the bus is idle, however long that is.", |p| {
            if p.can.cgram {
                p.at_cgram(0x08).write([0x15]);
            }
            p.at(0x01).write("ABC").supported_cmds([0x18, 0x0E, 0x04]).at(0x03);
            p.wait(longest_idle(p)).expect(Expectation::Probes);
            if p.can.reads {
                p.step(Step::ReadStatus(Some(0x03)));
            }
            if p.can.reads_data() {
                p.read("C")
            } else {
                p.write("C")
            };
            let text = if p.can.supports(Feature::Decrement) { "AxC " } else { "ABCx" };
            p.write("x").ddram(0x01, text);
            if p.can.cgram && p.can.reads_data() {
                p.cgram(0x08, [0x15]);
            }
            if p.sees_screen() {
                p.at(0x05).expect(Expectation::Screen);
            }
        })
        .on(Variants::Narrowest)
        .tier(Tier::Broad),
        spec(
            Ddram,
            "every-code",
            "Any byte is stored as data, even one that looks like an instruction.",
            |p| {
                for codes in (0x00..=0xFF).collect::<Vec<u8>>().chunks(8) {
                    p.at(0x00).write(codes);
                    if p.can.reads_data() && !p.can.probe_ddram {
                        p.at(0x00).read(codes)
                    } else {
                        p.ddram(0x00, codes)
                    };
                }
            },
        )
        .on(Variants::Narrowest)
        .tier(Tier::Broad),
        spec(DataRead, "whole-line", "Any number of reads may follow each other.", |p| {
            let text: Vec<u8> = (b'!'..).take(usize::from(p.line_length()) - 1).collect();
            p.write(&text).at(0x00).read(&text);
        })
        .on(Variants::Once(Mode::TwoLines)),
        spec(
            DataRead,
            "long-pulse",
            "A data read gives one byte and steps AC once, however long E is high.",
            |p| {
                with_pulses_of(p.write("ABCD").at(0x00), LONG_PULSE).read("AB");
                if p.width == p.dut.widest_wiring() {
                    with_pulses_of(p, LONGEST_PULSE / i64::from(8 / p.width.bits()));
                }
                p.read("C").timing(TimingChange::Relaxed).read("D").ac(0x04);
            },
        )
        .on(Variants::Widths)
        .tier(Tier::Broad),
        spec(StatusRead, "long-pulse", "A status read changes nothing, however long E is high.", |p| {
            with_pulses_of(p.at(0x25), LONG_PULSE).status(0x25).status(0x25);
            // This one begins while the controller is busy, and ends long after.
            p.timing(TimingChange::Relaxed).pace(Pace::None).write("A");
            with_pulses_of(p, LONG_PULSE).step(Step::ReadStatus(None)).timing(TimingChange::Relaxed);
            p.step(Step::WaitReady).pace(Pace::Safe).status(0x26);
        })
        .on(Variants::Widths)
        .tier(Tier::Broad),
        spec(
            WriteTiming,
            "long-pulses-act-once",
            "An instruction or a write acts once, however long E is high.",
            |p| {
                with_pulses_of(p, LONG_PULSE).at(0x02).supported_cmds([0x14, 0x14, 0x10, 0x10, 0x18]);
                if p.width == p.dut.widest_wiring() {
                    with_pulses_of(p, LONGEST_PULSE / i64::from(8 / p.width.bits()));
                }
                p.write("A")
                    .timing(TimingChange::Relaxed)
                    .ac(0x03)
                    .ddram(0x01, " A")
                    .expect(Expectation::Probes);
            },
        )
        .on(Variants::Widths),
        spec(
            WriteTiming,
            "rises-while-busy",
            "A write counts from E's fall, so E may rise while BF is still 1.",
            |p| {
                let tasks = [
                    (Step::Command(0x01), Work::ClearOrHome),
                    (Step::Data(vec![b'B']), Work::Data),
                    (Step::Command(0x84), Work::Instruction),
                ];
                for ((task, work), byte) in tasks.into_iter().zip(*b"ACE") {
                    p.pace(Pace::None).step(task).pace(Pace::Safe);
                    with_pulses_of(p, p.dut.ample_time(work).rounded_up())
                        .write([byte])
                        .timing(TimingChange::Relaxed);
                }
                p.ddram(0x00, "ABC E ");
            },
        )
        .on(Variants::Widths),
        spec(
            WriteTiming,
            "shared-lines",
            "RS, R/W and DB may do anything while E is low.",
            with_shared_lines,
        )
        .on(Variants::Only(Width::Eight, Mode::TwoLines)),
        spec(
            Nibble,
            "shared-lines",
            "RS, R/W and DB may do anything while E is low, between nibbles too.",
            with_shared_lines,
        )
        .on(FOUR_BITS),
        spec(
            Nibble,
            "slow-reads-and-writes",
            "The two nibbles of a data byte or a status read may be far apart.",
            |p| {
                // A set low time would otherwise put the other times at their limits.
                let step = p.dut.relaxed_step().max(Time::us(1));
                let times = [
                    (Rule::PulseHigh, step * 4),
                    (Rule::AddressSetup, step),
                    (Rule::AddressHold, step),
                    (Rule::DataSetup, step * 5),
                    (Rule::DataHold, step),
                    (Rule::PulseLow, LONG_PULSE.max(step * 4).min(LONGEST_PULSE)),
                ];
                p.at(0x02)
                    .steps
                    .extend(times.map(|(rule, time)| Step::Timing(TimingChange::Set(rule, time))));
                p.write([0x4B]).ac(0x03).ddram(0x02, [0x4B]);
            },
        )
        .on(FOUR_BITS),
        spec(
            Nibble,
            "threes-in-data",
            "Only instruction nibbles make a preamble; 0x33 as data does not.",
            |p| {
                p.pace(Pace::Wait)
                    .write([0x33, 0x33, 0x32, 0x41])
                    .pace(Pace::Safe)
                    .ddram(0x00, [0x33, 0x33, 0x32, 0x41]);
            },
        )
        .on(FOUR_BITS),
        spec(Resync, "any-low-bits", "DB3-0 may carry anything in the three 0x3x of the preamble.", |p| {
            p.needs_eight_lines().step(Step::Bus(Width::Eight)).pace(Pace::None);
            [0x38, 0x3F, 0x3A].into_iter().for_each(|code| _ = p.cmd(code).wait_out().wait_out());
            p.pace(Pace::Safe).cmds([0x38, 0x01]).at(0x02).write("Z").ddram(0x02, "Z");
        })
        .on(FOUR_BITS),
        spec(
            Reset,
            "no-preamble",
            "After reset the bus is 8 bits wide, so a host needs no 0x3x preamble.",
            |p| {
                p.wait(p.dut.module.power_on_time());
                if p.width == Width::Four {
                    p.step(Step::Nibble(0x2));
                }
                p.cmds([p.function_set(), 0x0C, 0x06]).write("Hi").ac(0x02).ddram(0x00, "Hi");
            },
        )
        .on(Variants::ColdWidths),
    ]
}

//! The busy flag: what it refuses, and how long it may stay high.

use crate::bus::Width;
use crate::datasheet::Requirement::{Busy, BusyTime};
use crate::datasheet::Work;
use crate::design::Feature;
use crate::script::{Expectation, Mode, Pace, Step, TimingChange};
use crate::suite::plan::Plan;
use crate::suite::test::{Spec, Variants, spec};

/// The nibble phase after a refused pulse is undefined. So every such test ends with AC at an
/// address whose two nibbles are alike, and in 4-bit mode reads nothing but that.
fn refuses(p: &mut Plan, task: Step, access: Step, address: u8) {
    p.needs_busy_flag().pace(Pace::None).step(task).step(Step::Refused(Box::new(access)));
    p.timing(TimingChange::Relaxed).wait_out().pace(Pace::Safe);
    if p.width == Width::Four {
        p.status(address)
    } else {
        p.ac(address)
    };
}

fn write(code: u8) -> Step {
    Step::Data(vec![code])
}

/// Begins each of `steps` at several phases of the oscillator. `pace safe` polls as its time is up.
fn ends_in_time(p: &mut Plan, rounds: u64, steps: &[Step]) {
    let period = p.dut.module.fosc.period();
    p.needs_busy_flag().judge(BusyTime);
    for step in steps {
        (0..rounds).for_each(|round| _ = p.wait(period.scaled(round + 1, rounds * 2 + 1)).step(step.clone()));
    }
}

pub(super) fn specs() -> Vec<Spec> {
    vec![
        spec(Busy, "low-means-ready", "An access straight after BF shows 0 is accepted.", |p| {
            p.needs_busy_flag()
                .pace(Pace::Poll)
                .cmd(0x01)
                .write("AB")
                .at(0x00)
                .write("x")
                .at(0x03)
                .write("C");
            if p.can.reads_data() {
                p.at(0x00).read("xB C");
            }
            p.pace(Pace::Safe).ddram(0x00, "xB C ");
        })
        .main(),
        spec(Busy, "refuses-write", "A data write during Home is ignored.", |p| {
            refuses(p.write("A"), Step::Command(0x02), write(b'X'), 0x00);
            if p.width == Width::Eight && p.can.reads_address() {
                p.ddram(0x00, "A ");
            }
        })
        .alternative()
        .on(Variants::Widths),
        spec(Busy, "refuses-instruction", "An instruction during Clear is ignored.", |p| {
            refuses(p, Step::Command(0x01), Step::Command(0x85), 0x00);
        })
        .on(Variants::Widths),
        spec(Busy, "refuses-entry-mode", "An instruction that leaves AC alone is ignored too.", |p| {
            refuses(p, Step::Command(0x02), Step::Command(0x04), 0x00);
            p.write("A").status(0x01);
        })
        .on(Variants::Only(Width::Eight, Mode::TwoLines)),
        spec(
            Busy,
            "refuses-every-instruction",
            "No instruction is an exception, Clear and Function Set included.",
            |p| {
                p.write("AB");
                for code in [0x01, 0x08, 0x14, 0x18, 0x20, 0x30, 0x45] {
                    refuses(p, Step::Command(0x02), Step::Command(code), 0x00);
                    p.ddram(0x01, "B");
                    if p.can.supports(Feature::AddressWrap) {
                        p.at(0x27).write("C").ac(0x40);
                    }
                }
                p.expect(Expectation::Probes).expect(Expectation::Screen);
            },
        )
        .on(Variants::Only(Width::Eight, Mode::TwoLines)),
        spec(Busy, "refuses-home", "Home during a data write is ignored.", |p| {
            refuses(p.at(0x10), write(b'A'), Step::Command(0x02), 0x11)
        })
        .on(Variants::Only(Width::Eight, Mode::TwoLines)),
        spec(Busy, "refuses-in-cgram", "A CGRAM write during another is ignored.", |p| {
            refuses(
                p.needs_feature(Feature::AddressRead).at_cgram(0x11).write([0x0A]).at_cgram(0x10),
                write(0x15),
                write(0x1F),
                0x11,
            );
            p.cgram(0x10, [0x15, 0x0A]);
        })
        .on(Variants::Only(Width::Eight, Mode::TwoLines)),
        spec(Busy, "refuses-read", "A data read during an instruction does not step AC.", |p| {
            refuses(p, Step::Command(0x91), Step::ReadData(None), 0x11);
        })
        .on(Variants::Widths),
        spec(Busy, "refuses-after-write", "A data write during another is ignored.", |p| {
            refuses(p.at(0x10), write(b'A'), write(b'X'), 0x11);
            if p.width == Width::Eight {
                p.ddram(0x10, "A");
            }
        })
        .alternative()
        .on(Variants::Widths),
        spec(Busy, "refuses-after-read", "A data write during a data read is ignored.", |p| {
            refuses(p.at(0x10), Step::ReadData(None), write(b'X'), 0x11);
        })
        .on(Variants::Widths),
        spec(
            Busy,
            "refuses-at-once",
            "A write one cycle after Clear is ignored, however short the Clear.",
            |p| {
                p.pace(Pace::None).cmd(0x01);
                refuses(p, Step::Timing(TimingChange::Limits), write(b'X'), 0x00);
                if p.width == Width::Eight && p.can.reads_address() {
                    p.ddram(0x00, " ");
                }
            },
        )
        .alternative()
        .on(Variants::Widths),
        spec(Busy, "refuses-to-the-end", "A write late in a Clear is still ignored.", |p| {
            let late = p.dut.module.execution_time(Work::ClearOrHome) * 9 / 10;
            refuses(p.pace(Pace::None).cmd(0x01), Step::Wait(late), write(b'X'), 0x00);
        })
        .on(Variants::Once(Mode::TwoLines)),
        spec(BusyTime, "clear-and-home", "Clear and Home end in time.", |p| {
            let codes = p.supported([0x01, 0x02, 0x03]);
            ends_in_time(p, 2, &codes.into_iter().map(Step::Command).collect::<Vec<Step>>());
        })
        .alternative()
        .on(Variants::Pair),
        spec(BusyTime, "instructions", "Every other instruction ends in time.", |p| {
            let codes = p.supported([0x06, 0x0C, 0x14, 0x18, p.function_set(), 0x40, 0x80]);
            ends_in_time(p, 6, &codes.into_iter().map(Step::Command).collect::<Vec<Step>>());
        })
        .on(Variants::Pair),
        spec(BusyTime, "data", "Data writes and reads end in time, in both RAMs.", |p| {
            for first in [0x80].into_iter().chain(p.can.cgram.then_some(0x40)) {
                ends_in_time(p.cmd(first), 6, &[write(0x11)]);
                if p.can.reads_data() {
                    ends_in_time(p.cmd(first), 6, &[Step::ReadData(None)]);
                }
            }
        })
        .on(Variants::Pair),
        spec(
            BusyTime,
            "host-that-only-waits",
            "A host that waits the allowed time, and never polls, loses nothing.",
            |p| {
                p.write("old text").pace(Pace::Wait).cmd(0x01).write("ABCD");
                p.cmd(if p.can.supports(Feature::Home) { 0x02 } else { 0x80 }).write("x").cmds([0x06, 0x0C]);
                if p.can.reads_data() {
                    p.at(0x00).read("xBC");
                }
                p.at(0x05).write("EF").pace(Pace::Safe).wait_out().ddram(0x00, "xBCD EF ");
            },
        )
        .alternative()
        .on(Variants::Pair),
    ]
}

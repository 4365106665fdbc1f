//! The state after reset, and Function Set.

use crate::bus::Width;
use crate::datasheet::Requirement::{BusyTime, FunctionSet, Reset, StatusRead};
use crate::design::Feature;
use crate::script::{Flag, Mode, Pace, Step};
use crate::suite::plan::Plan;
use crate::suite::test::{Spec, Tier, Variants, spec};

/// Waits for the internal reset, and changes only what the design cannot do without.
fn power_on<'p, 't>(p: &'p mut Plan<'t>) -> &'p mut Plan<'t> {
    p.wait(p.dut.module.power_on_time());
    if p.width == Width::Four {
        // A design with only a 4-bit mode pairs the preamble's nibbles; others step through it.
        let [first, second] = crate::datasheet::LcdModule::PREAMBLE_WAITS;
        p.step(Step::Nibble(3)).wait(first).step(Step::Nibble(3)).wait(second);
        p.step(Step::Nibble(3)).step(Step::Nibble(2));
    }
    if p.width == Width::Four || p.two_lines() { p.cmd(p.function_set()) } else { p }
}

pub(super) fn specs() -> Vec<Spec> {
    vec![
        spec(StatusRead, "answers", "The design answers a status read, and BF falls after reset.", |p| {
            p.needs_busy_flag();
            p.wait(p.dut.module.power_on_time()).step(Step::WaitReady);
        })
        .on(Variants::Cold)
        .tier(Tier::Basic),
        spec(BusyTime, "ends", "The design gets through the initialisation, and BF falls after it.", |p| {
            p.needs_busy_flag().init();
        })
        .on(Variants::Cold)
        .tier(Tier::Basic),
        spec(Reset, "ready", "BF is 0 and AC is 0 by the profile's power-on-wait.", |p| {
            p.wait(p.dut.module.power_on_time()).needs_reads().step(Step::ReadStatus(Some(0x00)));
        })
        .on(Variants::Cold)
        .tier(Tier::Foundation),
        spec(Reset, "ddram-blank", "After reset DDRAM is all 0x20.", |p| {
            power_on(p);
            if !p.can.shows_ddram() {
                p.cmd(0x0C);
            }
            for first in p.lines() {
                p.ddram(*first, vec![b' '; p.line_length().into()]);
            }
        })
        .main()
        .on(Variants::Cold),
        spec(Reset, "counts-up-from-zero", "After reset AC is at DDRAM address 0 and counts up.", |p| {
            power_on(p).write("AB").cmd(0x0C).ac(0x02).ddram(0x00, "AB");
        })
        .main()
        .on(Variants::Cold),
        spec(Reset, "one-line", "After reset there is one line of 80.", |p| {
            power_on(p.needs_feature(Feature::OneLine)).at(0x27).write("A").ac(0x28);
        })
        .on(Variants::Cold),
        spec(Reset, "display-off", "After reset the display, the cursor and the blink are off.", |p| {
            power_on(p).write("A").flags(0x08, Flag::Display);
        })
        .on(Variants::Cold),
        spec(Reset, "no-shift", "After reset the text is not shifted, S is 0 and the font is 5x8.", |p| {
            power_on(p).write("ABC").cmd(0x0C).shifted(0, "ABC");
        })
        .on(Variants::Cold),
        spec(
            Reset,
            "any-power-on",
            "The state after reset does not depend on the registers' values at power-on.",
            |p| {
                power_on(p).write("AB");
                if p.can.supports(Feature::DisplayControl) && (p.can.probe_display_on || p.sees_dots()) {
                    p.flags(0x08, Flag::Display);
                }
                p.cmd(0x0C).ac(0x02).ddram(0x00, "AB");
                if p.can.probe_shift || p.sees_screen() {
                    p.shifted(0, "AB");
                }
                if p.can.reads_address() && !p.two_lines() {
                    p.at(0x27).write("A").ac(0x28);
                }
            },
        )
        .on(Variants::OtherPowerOns),
        spec(FunctionSet, "one-line", "With N=0, addresses 0x28-0x3F are part of the one line.", |p| {
            p.at(0x30).write("A").at(0x48).write("B").at(0x08).write("C");
            p.ddram(0x30, "A").ddram(0x48, "B").at(0x27).write("D").ac(0x28);
        })
        .on(Variants::Once(Mode::OneLine))
        .tier(Tier::Gate),
        spec(
            FunctionSet,
            "line-count-shown",
            "With N=1 address 0x40 begins a second line; with N=0 it does not.",
            |p| {
                p.at(0x40).write("two").at(0x00).write("one");
                if p.two_lines() && p.window().contains(&0x40) {
                    p.shows(1, "two")
                } else {
                    p.shows(0, "one ")
                };
            },
        )
        .on(Variants::Pair)
        .tier(Tier::Foundation),
        spec(
            FunctionSet,
            "low-bits-ignored",
            "The two low bits mean nothing, and the same function keeps RAM and AC.",
            |p| {
                for low_bits in 0..4 {
                    p.at(low_bits).write([b'A' + low_bits]);
                    p.cmd(p.function_set() | low_bits).write("z");
                    p.ddram(low_bits, [b'A' + low_bits, b'z']);
                }
            },
        ),
        spec(
            FunctionSet,
            "keeps-flags",
            "Function Set keeps the shift, the entry mode and the display flags.",
            |p| {
                p.write("ABCDEFGH").cmds([0x18, 0x0E, 0x04]).at(0x05);
                p.cmd(p.function_set()).write("x").shifted(1, "BCDExGH");
            },
        )
        .on(Variants::Once(Mode::TwoLines)),
        spec(FunctionSet, "changes-width", "DL moves between 8 and 4 bits from the next transfer on.", |p| {
            p.needs_feature(Feature::Bus4).write("8").pace(Pace::None).cmd(0x28).wait_out();
            p.step(Step::Bus(Width::Four)).pace(Pace::Safe).write("4").pace(Pace::None).cmd(0x38).wait_out();
            p.step(Step::Bus(Width::Eight)).pace(Pace::Safe).write("8").ddram(0x00, "848");
        })
        .alternative()
        .on(Variants::Only(Width::Eight, Mode::TwoLines)),
        spec(FunctionSet, "changes-lines", "A new N holds once Clear has followed it.", |p| {
            p.needs_feature(Feature::OneLine);
            // Both ways, since a design that ignores N is right in one of them.
            for _ in 0..2 {
                p.mode = if p.two_lines() { Mode::OneLine } else { Mode::TwoLines };
                p.cmds([p.function_set(), 0x01]).at(0x27).write("A");
                p.ac(if p.two_lines() { 0x40 } else { 0x28 });
            }
        })
        .alternative(),
        spec(FunctionSet, "two-lines-force-5x8", "With N=1 the font is 5x8 even if F=1.", |p| {
            p.cmds([p.function_set() | 0x04, 0x01, 0x0E]).at(0x40).write("A").at(0x00);
            p.dots(0, 0, [0, 0, 0, 0, 0, 0, 0, 0x1F]);
        })
        .on(Variants::Once(Mode::TwoLines)),
    ]
}

//! The 4-bit bus, and getting back in step with it.

use super::freedoms::LONG_IDLE;
use crate::bus::Width;
use crate::datasheet::Requirement::{Nibble, Resync};
use crate::datasheet::Rule;
use crate::design::Feature;
use crate::script::{Mode, Pace, Step};
use crate::suite::plan::Plan;
use crate::suite::test::{Spec, Tier, Variants, spec};

const FOUR_BITS: Variants = Variants::Only(Width::Four, Mode::TwoLines);

fn initialises_again(p: &mut Plan) {
    p.init().at(0x02).write("Z").ac(0x03).ddram(0x02, "Z");
}

pub(super) fn specs() -> Vec<Spec> {
    vec![
        spec(Nibble, "writes", "A write is two pulses, high nibble first.", |p| {
            p.at(0x01).write([0x4B, 0xB4]).ac(0x03).ddram(0x01, [0x4B, 0xB4]);
        })
        .main()
        .on(FOUR_BITS)
        .tier(Tier::Gate),
        spec(Nibble, "reads", "A data read is two pulses, high nibble first, and steps AC once.", |p| {
            p.write([0x4B, 0xB4]).at(0x00).read([0x4B]).read([0xB4]).ac(0x02);
        })
        .on(FOUR_BITS)
        .tier(Tier::Gate),
        spec(
            Nibble,
            "status-reads",
            "A status read is two pulses, and leaves the nibble phase as it found it.",
            |p| {
                p.at(0x25).status(0x25).at(0x52).status(0x52).status(0x52).at(0x13).status(0x13);
            },
        )
        .on(FOUR_BITS)
        .tier(Tier::Gate),
        spec(
            Nibble,
            "no-timeout",
            "The first nibble does nothing, and waits for the second however long.",
            |p| {
                p.step(Step::Nibble(0x8)).wait(LONG_IDLE).step(Step::Nibble(0x5)).wait_out().ac(0x05);
            },
        )
        .on(FOUR_BITS),
        spec(Nibble, "low-lines-ignored", "In 4-bit mode DB3-0 are ignored, even if they are wired.", |p| {
            // With eight lines wired each step is one pulse, whose high four bits are a nibble.
            p.needs_eight_lines().step(Step::Bus(Width::Eight)).pace(Pace::None);
            p.cmds([0x86, 0x39]).wait_out().write([0x4A, 0xB5]).wait_out();
            p.step(Step::Bus(Width::Four)).pace(Pace::Safe).ddram(0x03, [0x4B]);
        })
        .on(FOUR_BITS),
        spec(Nibble, "one-phase", "Reads and writes share one nibble phase.", |p| {
            // What the mixed byte does is undefined, but it is harmless as either access.
            p.needs_reads().step(Step::ExpectFinding(Rule::NibbleMismatch));
            p.step(Step::Nibble(0x8)).step(Step::StatusNibble).wait_out().at(0x25).status(0x25);
        })
        .on(FOUR_BITS)
        .convention(),
        spec(
            Resync,
            "in-phase",
            "The initialisation works again on a controller that is already set up.",
            |p| {
                p.write("old").supported_cmds([0x04, 0x18]);
                initialises_again(p);
            },
        ),
        spec(
            Resync,
            "out-of-phase",
            "The initialisation works with half a byte pending, whatever that completes.",
            |p| {
                p.needs_feature(Feature::Bus8);
                // With 0x3 these make Home, a cursor move, both Function Sets and a DDRAM address.
                for pending in [0x0, 0x1, 0x2, 0x3, 0x8] {
                    initialises_again(p.step(Step::Nibble(pending)));
                }
            },
        )
        .main()
        .on(FOUR_BITS),
        spec(Resync, "after-0x00", "The initialisation works after code 0x00, whatever that does.", |p| {
            initialises_again(p.pace(Pace::None).cmd(0x00).wait_out().pace(Pace::Safe));
        })
        .on(Variants::Widths),
        spec(Resync, "to-8-bits", "Three 0x3 nibbles reach 8-bit mode from either nibble phase.", |p| {
            p.needs_eight_lines();
            for pending in [None, Some(0x8)] {
                p.step(Step::Bus(Width::Four)).init().steps.extend(pending.map(Step::Nibble));
                initialises_again(p.step(Step::Bus(Width::Eight)));
            }
        })
        .on(FOUR_BITS),
        spec(Resync, "one-pulse-to-4-bits", "In 8-bit mode the single nibble 0x2 selects 4 bits.", |p| {
            p.needs_feature(Feature::Bus4)
                .step(Step::Bus(Width::Four))
                .step(Step::Nibble(0x2))
                .cmds([0x28, 0x01]);
            p.at(0x02).write("Z").ddram(0x02, "Z");
        })
        .on(Variants::Only(Width::Eight, Mode::TwoLines)),
    ]
}

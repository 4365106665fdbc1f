//! Clear and Home: what each resets, and what each must leave alone.

use crate::datasheet::Requirement::{Clear, Home};
use crate::script::{Flag, Mode};
use crate::suite::needs::Need;
use crate::suite::plan::Plan;
use crate::suite::test::{Spec, Tier, Variants, spec};

const CLEAR: u8 = 0x01;
const HOMES: [u8; 2] = [0x02, 0x03];

/// Writes the complement of a space everywhere, without a wrap of AC.
fn fill(p: &mut Plan) {
    let last = p.line_length() - 1;
    for first in p.lines() {
        p.at(*first).write(vec![0xDF; last.into()]).at(first + last).write([0xDF]);
    }
}

fn leaves_cgram(p: &mut Plan, code: u8) {
    p.at_cgram(0x00).write([0x15]).at_cgram(0x00).cmd(code).write("A").ddram(0x00, "A").cgram(0x00, [0x15]);
}

fn when_already_home(p: &mut Plan, code: u8) {
    p.cmds([code, 0x18, code]).write("AB").shifted(0, "AB ");
}

/// Every flag is tried both on and off.
fn keeps_flags(p: &mut Plan, code: u8) {
    for flags in [0x0E, 0x09] {
        let flags = if p.can.supports_code(flags) { flags } else { flags & !3 };
        p.cmds([flags, code]).write("A").flags(flags, Flag::Display);
    }
}

pub(super) fn specs() -> Vec<Spec> {
    vec![
        spec(Clear, "fills-with-spaces", "Clear fills all of DDRAM with 0x20.", |p| {
            let length = usize::from(p.line_length());
            fill(p);
            // A design that stores nothing would otherwise pass.
            p.ddram(0x00, [0xDF]).cmd(CLEAR);
            for first in p.lines() {
                p.ddram(*first, vec![b' '; length]);
            }
        })
        .main()
        .tier(Tier::Foundation),
        spec(Clear, "old-text-stays-away", "A write after Clear brings back none of the old bytes.", |p| {
            // A design may keep the bytes, and only mark them as blank.
            fill(p);
            // The write hides the old byte at its own address, so each variant has another.
            let written = if p.two_lines() { 0x01 } else { 0x02 };
            p.cmd(CLEAR).at(written).write("A");
            for first in p.lines() {
                let addresses = *first..first + p.line_length();
                let bytes = addresses.map(|address| if address == written { b'A' } else { b' ' });
                p.ddram(*first, bytes.collect::<Vec<u8>>());
            }
        })
        .on(Variants::Pair),
        spec(Clear, "march", "After Clear, each address stays blank until it is written.", |p| {
            p.needs(p.can.shows_ddram(), Need::DdramProbe);
            let mut addresses = p.addresses();
            addresses.retain(|address| p.dut.can_show(*address, p.two_lines()));
            // Up and then down, so that every write comes before every other address's check.
            for _ in 0..2 {
                fill(p);
                p.cmd(CLEAR);
                for address in &addresses {
                    p.ddram(*address, " ").at(*address).write("A");
                }
                addresses.reverse();
            }
        })
        .on(Variants::Pair),
        spec(Clear, "zeroes-address", "Clear puts AC at 0.", |p| {
            p.at(p.last_address()).cmd(CLEAR).ac(0x00).at(0x1F).cmd(CLEAR).ac(0x00);
        })
        .main(),
        spec(Clear, "leaves-cgram", "Clear moves AC from CGRAM to DDRAM.", |p| leaves_cgram(p, CLEAR))
            .on(Variants::Pair),
        spec(Clear, "keeps-cgram", "Clear keeps all of CGRAM.", |p| {
            let pattern: Vec<u8> = (0..64).map(|address| address % 31 + 1).collect();
            p.at_cgram(0x00).write(&pattern).cmd(CLEAR).cgram(0x00, &pattern);
        })
        .on(Variants::Pair),
        spec(Clear, "sets-increment", "Clear sets I/D, so that AC counts up again.", |p| {
            p.cmds([0x04, CLEAR]).at(0x03).write("A").ac(0x04);
        }),
        spec(Clear, "undoes-shift", "Clear undoes the display shift, and leaves S at 0.", |p| {
            p.cmds([0x1C, 0x1C, 0x1C, CLEAR]).write("ABC").shifted(0, "ABC ");
        })
        .on(Variants::Pair),
        spec(Clear, "keeps-entry-shift", "Clear keeps S at 1.", |p| {
            p.cmds([0x07, CLEAR]).at(0x04).write("AB").shifted(2, "  AB ");
        })
        .on(Variants::Pair),
        spec(Clear, "keeps-display-flags", "Clear keeps the display, cursor and blink flags.", |p| {
            keeps_flags(p, CLEAR)
        })
        .on(Variants::Once(Mode::TwoLines)),
        spec(Home, "zeroes-address", "Home puts AC at 0, whatever its low bit.", |p| {
            p.at(p.last_address()).cmd(HOMES[0]).ac(0x00).at(0x1F).cmd(HOMES[1]).ac(0x00);
        })
        .main(),
        spec(Home, "keeps-ddram", "Home keeps DDRAM.", |p| {
            p.write("AB").at(0x44).write("CD").cmds(HOMES).ddram(0x00, "AB");
            if p.can.shows_ddram() {
                p.ddram(0x44, "CD");
            }
        })
        .main(),
        spec(Home, "leaves-cgram", "Home moves AC from CGRAM to DDRAM, and keeps CGRAM.", |p| {
            HOMES.into_iter().for_each(|home| leaves_cgram(p, home));
        })
        .on(Variants::Pair),
        spec(Home, "keeps-direction", "Home keeps I/D, both ways.", |p| {
            for home in HOMES {
                p.cmds([0x04, home])
                    .at(0x03)
                    .write("A")
                    .ac(0x02)
                    .cmds([0x06, home])
                    .at(0x03)
                    .write("B")
                    .ac(0x04);
            }
        }),
        spec(Home, "undoes-shift", "Home undoes the display shift, and leaves S at 0.", |p| {
            let home = HOMES[usize::from(p.two_lines())];
            p.write("ABCD").cmds([0x1C, 0x1C, 0x1C, home]).write("x").shifted(0, "xBCD ");
        })
        .on(Variants::Pair),
        spec(Home, "when-already-home", "Home undoes the shift even if AC is already 0.", |p| {
            when_already_home(p, HOMES[0])
        })
        .on(Variants::Once(Mode::TwoLines)),
        spec(
            Clear,
            "when-already-clear",
            "Clear undoes the shift even if DDRAM is blank and AC is 0.",
            |p| when_already_home(p, CLEAR),
        )
        .on(Variants::Once(Mode::TwoLines)),
        spec(Home, "keeps-entry-shift", "Home keeps S at 1.", |p| {
            p.cmd(0x07).cmds(HOMES).at(0x04).write("AB").shifted(2, "  AB ");
        })
        .on(Variants::Once(Mode::TwoLines)),
        spec(Home, "keeps-display-flags", "Home keeps the display, cursor and blink flags.", |p| {
            keeps_flags(p, HOMES[0])
        })
        .on(Variants::Once(Mode::TwoLines)),
    ]
}

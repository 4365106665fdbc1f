//! Everything that moves the address counter, and the status read that shows it.

use crate::datasheet::Requirement::{AddressWrap, CursorMove, EntryMode, SetAddress, StatusRead};
use crate::design::Feature;
use crate::script::{Mode, Pace, Step};
use crate::suite::needs::Need;
use crate::suite::plan::Plan;
use crate::suite::test::{Spec, Tier, Variants, spec};

/// AC steps from `from` to `to` after a write, a cursor move and a read.
fn steps(p: &mut Plan, from: u8, to: u8, up: bool) {
    p.cmd(if up { 0x06 } else { 0x04 }).at(from).write("AB").ddram(to, "B");
    if p.can.supports(Feature::CursorMove) {
        p.at(from).cmd(if up { 0x14 } else { 0x10 }).ac(to);
    }
    if p.can.reads_data() && p.can.reads_address() {
        p.at(from).write("A").status(to).at(from).read("AB").at(from).read("A").status(to);
    }
}

pub(super) fn specs() -> Vec<Spec> {
    vec![
        spec(StatusRead, "shows-address", "A status read shows BF=0 and every bit of AC.", |p| {
            for address in [0x00, 0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x1F, p.last_address()] {
                p.at(address).status(address);
            }
        })
        .main()
        .tier(Tier::Foundation),
        spec(StatusRead, "changes-nothing", "A status read moves neither AC nor the prefetched byte.", |p| {
            p.at(0x05).write("A").status(0x06).status(0x06).status(0x06).write("B");
            p.at(0x05).status(0x05).read("A").status(0x06).read("B");
        }),
        spec(StatusRead, "while-busy", "A status read is allowed while BF is 1, and upsets nothing.", |p| {
            p.needs_reads().at(0x12).pace(Pace::None).write("A");
            p.step(Step::ReadStatus(None))
                .step(Step::ReadStatus(None))
                .step(Step::WaitReady)
                .pace(Pace::Safe);
            p.status(0x13).ddram(0x12, "A ");
        }),
        spec(
            StatusRead,
            "address-follows-busy",
            "AC is right within 1.5 oscillator periods of BF's fall.",
            |p| {
                p.needs_busy_flag().at(0x0D).pace(Pace::Poll);
                (0x0E..0x16).for_each(|address| _ = p.write("A").status(address));
            },
        )
        .on(Variants::Widths),
        spec(SetAddress, "aims-writes", "A write goes to the DDRAM address that was set.", |p| {
            let addresses = [0x05, 0x02, 0x41, 0x07];
            let addresses = addresses.into_iter().filter(|address| {
                *address < 0x40 || p.can.shows_ddram() && p.dut.can_show(*address, p.two_lines())
            });
            let placed: Vec<(u8, u8)> = addresses.zip(b'A'..).collect();
            placed.iter().for_each(|(address, code)| _ = p.at(*address).write([*code]));
            placed.iter().for_each(|(address, code)| _ = p.ddram(*address, [*code]));
        })
        .main()
        .tier(Tier::Foundation),
        spec(SetAddress, "every-ddram-address", "Every DDRAM address can be set.", |p| {
            p.needs(p.can.shows_ddram(), Need::DdramProbe);
            let shown = |address: &u8| p.can.reads_address() || p.dut.can_show(*address, p.two_lines());
            let addresses: Vec<u8> = p.addresses().into_iter().rev().filter(shown).collect();
            addresses.into_iter().for_each(|address| _ = p.at(address).ac(address));
        })
        .on(Variants::Pair),
        spec(SetAddress, "every-cgram-address", "Every CGRAM address can be set.", |p| {
            (0..64).rev().for_each(|address| _ = p.at_cgram(address).cgram_ac(address));
        })
        .on(Variants::Pair),
        spec(SetAddress, "chooses-the-ram", "Each address instruction also chooses its RAM.", |p| {
            p.at_cgram(0x03).write([0x0A]).at(0x03).write("A").at_cgram(0x04).write([0x15]);
            p.ddram(0x03, "A ").cgram(0x03, [0x0A, 0x15]);
        }),
        spec(
            SetAddress,
            "keeps-shift",
            "Setting an address keeps the shift, and is not offset by it.",
            |p| {
                p.write("ABCDEF").cmds([0x18, 0x18]);
                if p.can.cgram {
                    p.at_cgram(0x00);
                }
                p.at(0x00).at(0x03).write("x").shifted(2, "CxEF");
            },
        )
        .on(Variants::Once(Mode::TwoLines)),
        spec(EntryMode, "counts-up", "With I/D=1, AC counts up after a write.", |p| {
            p.cmd(0x06).at(0x03).write("A").ac(0x04);
        })
        .main()
        .tier(Tier::Foundation),
        spec(
            EntryMode,
            "counts-down",
            "With I/D=0, AC counts down after a write, until I/D is set again.",
            |p| {
                p.cmd(0x04)
                    .at(0x05)
                    .write("ABC")
                    .ac(0x02)
                    .ddram(0x03, "CBA")
                    .cmd(0x06)
                    .at(0x01)
                    .write("D")
                    .ac(0x02);
            },
        )
        .main(),
        spec(EntryMode, "carries", "AC carries and borrows through every bit.", |p| {
            p.needs(p.can.shows_ddram(), Need::DdramProbe);
            let lows: &[u8] = if p.two_lines() {
                &[0x07, 0x0F, 0x17, 0x1F, 0x47, 0x4F, 0x5F]
            } else {
                &[0x0F, 0x1F, 0x2F, 0x3F, 0x47]
            };
            for low in lows {
                p.cmd(0x06).at(*low).write("A").ac(low + 1).cmd(0x04).at(low + 1).write("B").ac(*low);
            }
        }),
        spec(EntryMode, "keeps-address", "Entry mode itself does not move AC.", |p| {
            p.at(0x05).supported_cmds([0x04, 0x05, 0x07, 0x06]).ac(0x05);
        }),
        spec(EntryMode, "applies-to-reads", "AC follows I/D after a read too.", |p| {
            p.at(0x04)
                .write("ABC")
                .at(0x05)
                .read("B")
                .status(0x06)
                .cmd(0x04)
                .at(0x06)
                .read("CB")
                .status(0x04);
        }),
        spec(EntryMode, "applies-in-cgram", "AC follows I/D in CGRAM too.", |p| {
            p.at_cgram(0x1F)
                .write([1, 2])
                .cgram(0x1F, [1, 2])
                .cmd(0x04)
                .at_cgram(0x28)
                .write([3, 4])
                .cgram(0x27, [4, 3]);
            p.cmd(0x06).at_cgram(0x27).write([5, 6]).cgram(0x27, [5, 6]);
        }),
        spec(CursorMove, "left-and-right", "R/L moves AC up or down, whatever the two low bits.", |p| {
            for low_bits in 0..4 {
                p.at(0x03).cmd(0x14 | low_bits).ac(0x04).at(0x03).cmd(0x10 | low_bits).ac(0x02);
            }
        })
        .main(),
        spec(CursorMove, "ignores-direction", "A cursor move goes by R/L, not by I/D, and keeps I/D.", |p| {
            p.cmd(0x04)
                .at(0x03)
                .cmd(0x14)
                .ac(0x04)
                .at(0x03)
                .cmd(0x10)
                .ac(0x02)
                .at(0x03)
                .cmd(0x14)
                .write("A")
                .ac(0x03);
            p.cmd(0x06).at(0x03).cmd(0x10).write("B").ac(0x03);
        }),
        spec(CursorMove, "keeps-ddram", "A cursor move writes nothing.", |p| {
            p.write("ABCD").cmds([0x10, 0x10, 0x10, 0x14]).ddram(0x00, "ABCD ");
        }),
        spec(CursorMove, "keeps-shift", "A cursor move leaves the text where it is, even with S=1.", |p| {
            p.write("ABCD")
                .cmds([0x10, 0x11, 0x12, 0x13, 0x14, 0x07, 0x15, 0x16, 0x17, 0x10])
                .shifted(0, "ABCD ");
        })
        .on(Variants::Pair),
        spec(
            AddressWrap,
            "up-from-0x27",
            "AC steps up from 0x27 to 0x40 with two lines, and to 0x28 with one.",
            |p| {
                p.is_extra = !p.two_lines();
                steps(p, 0x27, if p.two_lines() { 0x40 } else { 0x28 }, true);
            },
        )
        .main(),
        spec(
            AddressWrap,
            "down-from-0x40",
            "AC steps down from 0x40 to 0x27 with two lines, and to 0x3F with one.",
            |p| {
                steps(p, 0x40, if p.two_lines() { 0x27 } else { 0x3F }, false);
            },
        )
        .convention(),
        spec(AddressWrap, "up-from-the-end", "AC steps up from the last address to 0x00.", |p| {
            steps(p, p.last_address(), 0x00, true);
        })
        .convention(),
        spec(AddressWrap, "down-from-zero", "AC steps down from 0x00 to the last address.", |p| {
            steps(p, 0x00, p.last_address(), false);
        })
        .convention(),
        spec(AddressWrap, "cgram", "In CGRAM, AC wraps between 0x3F and 0x00, and stays in CGRAM.", |p| {
            p.at_cgram(0x3F).write([1, 2]).cgram_ac(0x01).cgram(0x3F, [1]).cgram(0x00, [2]);
            p.cmd(0x04).at_cgram(0x00).write([3, 4]).cgram_ac(0x3E).cgram(0x00, [3]).cgram(0x3F, [4]);
            if p.can.reads_data() {
                p.at_cgram(0x00).read([3, 4]).cmd(0x06).at_cgram(0x3F).read([4, 3]);
            }
        })
        .convention(),
    ]
}

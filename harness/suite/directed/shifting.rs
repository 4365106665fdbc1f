//! The display shift: by instruction, and with each write.

use crate::datasheet::Requirement::{DisplayShift, EntryShift};
use crate::script::{Expectation, Mode};
use crate::suite::needs::Need;
use crate::suite::test::{Spec, Tier, Variants, spec};

pub(super) fn specs() -> Vec<Spec> {
    vec![
        spec(EntryShift, "off", "With S=0 a write leaves the text where it is.", |p| {
            p.cmds([0x07, 0x06]).write("ABC").cmd(0x04).write("D").shifted(0, "ABCD ");
        })
        .on(Variants::Pair)
        .tier(Tier::Foundation),
        spec(EntryShift, "left", "With S=1 and I/D=1 each DDRAM write moves the text left.", |p| {
            p.write("ABCD").cmd(0x07).write("xyz").shifted(3, "Dxyz ");
        })
        .main()
        .on(Variants::Pair),
        spec(EntryShift, "right", "With S=1 and I/D=0 each DDRAM write moves the text right.", |p| {
            p.write("ABCD").cmd(0x05).write("xy").shifted(-2, "  ABCyx ");
        })
        .on(Variants::Pair),
        spec(
            EntryShift,
            "with-the-display-off",
            "Writes and shift instructions move the text while the display is off too.",
            |p| {
                p.write("ABCD").cmds([0x08, 0x07]).write("x").cmds([0x18, 0x0C]).shifted(2, "CDx ");
            },
        )
        .on(Variants::Once(Mode::TwoLines)),
        spec(EntryShift, "wraps", "Writes move the text round and round its line, both ways.", |p| {
            // AC goes round all 80 bytes with the text, and each write repeats the byte that is there.
            let byte = |index: i16| *b"ABCD".get(index.rem_euclid(80) as usize).unwrap_or(&b' ');
            // A shift that wraps too late is still right after one round of 80, so there are two.
            p.write("ABCD").cmd(0x07).write((4..165).map(byte).collect::<Vec<u8>>()).shifted(1, "BCD ");
            p.cmd(0x05).write((4..=165).rev().map(byte).collect::<Vec<u8>>()).shifted(-1, " ABCD ");
        })
        .on(Variants::Pair),
        spec(EntryShift, "not-on-cgram-writes", "A CGRAM write never shifts the display.", |p| {
            p.write("ABCD")
                .cmd(0x07)
                .at_cgram(0x08)
                .write([1, 2, 3])
                .cmd(0x05)
                .write([4])
                .at(0x00)
                .shifted(0, "ABCD ");
        })
        .on(Variants::Pair),
        spec(EntryShift, "not-on-reads", "A read never shifts the display.", |p| {
            p.write("ABCD").cmd(0x07).at(0x00).read("ABC").cmd(0x05).at(0x03).read("D").shifted(0, "ABCD ");
        })
        .on(Variants::Pair),
        spec(EntryShift, "address-still-steps", "With S=1, AC steps and DDRAM is written as usual.", |p| {
            p.cmd(0x07).at(0x03).write("AB").ac(0x05).cmd(0x05).at(0x02).write("CD").ddram(0x01, "DCAB");
        })
        .tier(Tier::Supporting),
        spec(DisplayShift, "left", "0x18-0x1B move the text left, on every line.", |p| {
            p.write("ABCDEFG").at(0x40).write("abcdefg").cmds(0x18..=0x1B).shifted(4, "EFG ");
        })
        .main()
        .on(Variants::Pair),
        spec(
            DisplayShift,
            "right",
            "0x1C-0x1F move the text right, and each line's own end comes into view.",
            |p| {
                p.write("AB");
                p.at(p.last_address()).write("z").at(0x27).write("Z").cmds(0x1C..=0x1F);
                p.shifted(-4, if p.two_lines() { "   ZAB " } else { "   zAB " });
            },
        )
        .main()
        .on(Variants::Pair),
        spec(
            DisplayShift,
            "wraps",
            "The shift wraps after 40 steps with two lines, and after 80 with one.",
            |p| {
                p.write("ABCD").at(0x40).write("abcd");
                if !p.two_lines() {
                    p.at(0x29).write("mid").cmds([0x18; 41]).shifted(41, "mid ").cmds([0x18; 40]);
                } else {
                    p.cmds([0x18; 41]);
                }
                // A shift that wraps too late is still right after one round of 80.
                p.cmds([0x18; 80]).shifted(1, "BCD ").cmds([0x1C; 162]).shifted(-1, " ABCD");
            },
        )
        .on(Variants::Pair),
        spec(
            DisplayShift,
            "all-along-the-line",
            "The screen is right however far the text has moved.",
            |p| {
                p.needs(p.sees_screen() || p.can.probe_shift, Need::ShiftProbe);
                p.addresses()
                    .into_iter()
                    .zip(b'!'..)
                    .for_each(|(address, code)| _ = p.at(address).write([code]));
                // A look at the panel takes a frame. Steps of 7 still give bits 6-3 and bits 2-0 every value.
                let stride = if p.can.panel { 7 } else { 1 };
                // Two lines go this far too, since a design may count their shift modulo 80.
                for _ in 0..79 / stride {
                    p.cmds(vec![0x18; stride]).expect(Expectation::Probes);
                    if p.sees_screen() {
                        p.expect(Expectation::Screen);
                    }
                }
            },
        )
        .on(Variants::Pair),
        spec(DisplayShift, "ignores-entry-mode", "A shift goes by R/L, whatever I/D and S are.", |p| {
            p.write("ABCD").cmds([0x04, 0x18, 0x05, 0x18, 0x18, 0x07, 0x1C]).shifted(2, "CD ");
        })
        .on(Variants::Once(Mode::TwoLines)),
        spec(
            DisplayShift,
            "keeps-address-and-ddram",
            "A shift moves neither AC nor the bytes of DDRAM.",
            |p| {
                p.write("ABCD").cmds([0x18, 0x18, 0x18, 0x1C]).write("E").ddram(0x00, "ABCDE ");
            },
        )
        .tier(Tier::Supporting),
    ]
}

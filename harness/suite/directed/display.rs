//! Display control, the cursor, the blink and the scan.

use crate::datasheet::Requirement::{Blink, Cursor, DisplayControl, PanelScan};
use crate::design::Feature;
use crate::model::LIT_ROW;
use crate::script::{Expectation, Flag, Mode};
use crate::suite::needs::Need;
use crate::suite::plan::Plan;
use crate::suite::test::{Spec, Tier, Variants, spec};

const UNDERLINE: [u8; 8] = [0, 0, 0, 0, 0, 0, 0, LIT_ROW];

/// Where only a probe shows a flag, it can still fail the requirement that the flag is for.
fn flag_by_probe(p: &mut Plan, flag: Flag, has_probe: bool) {
    if has_probe {
        let bit = 4 >> flag as u8;
        p.cmd(0x0C | bit)
            .expect(Expectation::Flag(flag, true))
            .cmd(0x0F & !bit)
            .expect(Expectation::Flag(flag, false));
    }
}

/// Dense, changing dots along every line, so that D has edges to time.
fn scan(p: &mut Plan) {
    p.needs(p.can.panel, Need::Panel);
    for first in p.lines() {
        p.at(*first);
        p.write((0..p.line_length() - 1).map(|position| b'#' + position).collect::<Vec<u8>>());
    }
    p.expect(Expectation::Scanning);
}

pub(super) fn specs() -> Vec<Spec> {
    vec![
        spec(
            DisplayControl,
            "display",
            "D=0 darkens everything, the cursor too, and D=1 brings the text back.",
            |p| {
                let off = if p.can.supports_code(0x0B) { 0x0B } else { 0x08 };
                p.write("AB").cmd(off).flags(off, Flag::Display).cmd(0x0C).flags(0x0C, Flag::Display);
            },
        )
        .main()
        .on(Variants::Pair)
        .tier(Tier::Foundation),
        spec(DisplayControl, "cursor", "C turns the cursor on and off, and B does not.", |p| {
            p.write("AB").cmd(0x0E).flags(0x0E, Flag::Cursor).cmd(0x0D).flags(0x0D, Flag::Cursor);
        })
        .on(Variants::Once(Mode::TwoLines)),
        spec(DisplayControl, "every-code", "Each of the eight codes sets all three flags.", |p| {
            // With dots, `blink/follows-address` sees B turn the blink on and off.
            if p.can.probe_blink_on || !p.sees_dots() {
                p.supported((0x08..=0x0F).chain([0x08]))
                    .into_iter()
                    .for_each(|code| _ = p.cmd(code).flags(code, Flag::Blink));
            }
        })
        .on(Variants::Widths),
        spec(
            DisplayControl,
            "keeps-ram-and-address",
            "RAM and AC are kept, and can be written, while the display is off.",
            |p| {
                p.write("AB")
                    .needs_feature(Feature::DisplayControl)
                    .supported_cmds((0x08..=0x0F).rev())
                    .write("C")
                    .cmd(0x0C)
                    .ac(0x03)
                    .ddram(0x00, "ABC");
            },
        )
        .tier(Tier::Supporting),
        spec(DisplayControl, "keeps-shift", "Display control keeps the shift and the entry mode.", |p| {
            p.write("ABCD").cmds([0x18, 0x05, 0x08, 0x0F, 0x0C]).write("xy").shifted(-1, " ABCyx");
        })
        .on(Variants::Once(Mode::TwoLines))
        .tier(Tier::Supporting),
        spec(
            Cursor,
            "underlines-address",
            "The cursor lights the 8th row of the cell at AC, and of no other.",
            |p| {
                let line = u8::from(p.two_lines() && p.window().contains(&0x43));
                p.cmd(0x0E).at(line * 0x40 + 3).dots(line, 3, UNDERLINE);
            },
        )
        .main()
        .on(Variants::Pair),
        spec(Cursor, "over-the-glyph", "The cursor is drawn over the glyph, which stays.", |p| {
            p.at_cgram(0x00).write([1, 2, 4, 8, 16, 3, 6, 10]).at(0x00).write([0, 0]).at(0x01).cmd(0x0E);
            p.dots(0, 1, [1, 2, 4, 8, 16, 3, 6, LIT_ROW]);
        })
        .on(Variants::Once(Mode::TwoLines)),
        spec(
            Cursor,
            "moves-with-the-text",
            "The cursor stays on its address when the display shifts.",
            |p| {
                p.cmd(0x0E);
                p.at(p.line_length() - 1).cmds([0x1C, 0x1C]).dots(0, 1, UNDERLINE);
            },
        )
        .on(Variants::Pair),
        spec(Cursor, "5x10", "With 5x10 dots the cursor lights the 11th row.", |p| {
            p.cmd(0x0E).at(0x02).dots(0, 2, [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, LIT_ROW]);
        })
        .on(Variants::Once(Mode::TallFont)),
        spec(Cursor, "flag", "C sets the cursor flag.", |p| {
            flag_by_probe(p, Flag::Cursor, p.can.probe_cursor_on)
        })
        .on(Variants::Once(Mode::TwoLines))
        .tier(Tier::Supporting),
        spec(
            Blink,
            "rate",
            "The cell at AC alternates with a lit one, each for 102,400 oscillator periods.",
            |p| {
                let line = if p.window().contains(&0x42) { 0x40 } else { 0x00 };
                p.needs(p.sees_dots(), Need::DotsProbe)
                    .write("Blink")
                    .at(line)
                    .write("Blink")
                    .at(line + 2)
                    .cmd(0x0D);
                p.expect(Expectation::Blinking);
            },
        )
        .main()
        .on(Variants::Once(Mode::TwoLines)),
        spec(
            Blink,
            "follows-address",
            "The lit cell is the one at AC, and shows only while B and D are 1.",
            |p| {
                // Most of this fits in one lit half, so it costs little more than waiting for that.
                p.needs(p.sees_dots(), Need::DotsProbe);
                // `rate` has two lines. With one, this wait finds a blink that is far too slow.
                if p.can.one_line {
                    let mode = if p.can.font5x10 { Mode::TallFont } else { Mode::OneLine };
                    p.cmds([mode.function_set(p.width), 0x01, 0x0D]).write("g").at(0x00);
                    p.expect(Expectation::Lit);
                    p.cmds([p.function_set(), 0x01]);
                }
                p.write("Blink").cmd(0x0F).expect(Expectation::Lit);
                p.cmd(0x0E).expect(Expectation::Screen).cmd(0x09).expect(Expectation::Screen);
                p.cmds([0x0D, 0x18]).at(0x02).expect(Expectation::Lit);
            },
        )
        .on(Variants::Once(Mode::TwoLines)),
        spec(Blink, "flag", "B sets the blink flag.", |p| {
            flag_by_probe(p, Flag::Blink, p.can.probe_blink_on)
        })
        .on(Variants::Once(Mode::TwoLines))
        .tier(Tier::Supporting),
        spec(
            PanelScan,
            "order-and-timing",
            "COM, CL1, CL2, D and M keep their order and their timing.",
            scan,
        )
        .main()
        .on(Variants::Pair)
        .tier(Tier::Foundation),
        spec(PanelScan, "5x10", "With 5x10 dots the duty is 1/11.", scan).on(Variants::Once(Mode::TallFont)),
        spec(PanelScan, "every-position", "SEG and D carry each position of a line in its place.", |p| {
            p.needs(p.can.panel, Need::Panel);
            p.addresses().into_iter().zip(b'!'..).for_each(|(address, code)| _ = p.at(address).write([code]));
            p.shows(0, "!\"#$%&'(");
        })
        .on(Variants::Pair),
    ]
}

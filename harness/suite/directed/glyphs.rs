//! The two fonts: ROM patterns, and glyphs from CGRAM.

use crate::datasheet::Requirement::{Font5x8, Font5x10};
use crate::datasheet::Rom;
use crate::script::{Expectation, Mode};
use crate::suite::needs::Need;
use crate::suite::plan::Plan;
use crate::suite::test::{Spec, Tier, Variants, spec};

/// Codes 0x10-0xFF, a screenful at a time.
fn every_rom_code(p: &mut Plan) {
    p.needs(p.sees_dots(), Need::DotsProbe);
    let window = p.window();
    for codes in (0x10..=0xFF).collect::<Vec<u8>>().chunks(window.len().max(1)) {
        window.iter().zip(codes).for_each(|(address, code)| _ = p.at(*address).write([*code]));
        p.expect(Expectation::Screen);
    }
}

/// Fills CGRAM with rows that differ from those 8, 16 and 32 bytes away, and whose three high
/// bits must not show. Returns the dots.
fn fill_cgram(p: &mut Plan) -> Vec<u8> {
    let dots: Vec<u8> = (0..64_u8).map(|address| (address % 32 * 7 + address / 32 * 9 + 1) % 32).collect();
    let bytes: Vec<u8> = dots
        .iter()
        .zip([0x80, 0xE0, 0x00, 0xA0, 0xC0].iter().cycle())
        .map(|(row, high)| row | high)
        .collect();
    p.at_cgram(0x00).write(bytes);
    dots
}

pub(super) fn specs() -> Vec<Spec> {
    vec![
        spec(Font5x8, "letter", "A letter shows its pattern, top row first and bit 4 leftmost.", |p| {
            let f = [0x1F, 0x10, 0x10, 0x1E, 0x10, 0x10, 0x10];
            let rows = match p.dut.module.rom {
                Rom::A00 => f.to_vec(),
                Rom::A02 => [&[0], &f[..]].concat(),
            };
            p.at(0x01).write("F").dots(0, 1, rows);
        })
        .main()
        .on(Variants::Pair)
        .tier(Tier::Foundation),
        spec(Font5x8, "every-rom-code", "Codes 0x10-0xFF show the ROM's patterns.", every_rom_code)
            .main()
            .on(Variants::Once(Mode::TwoLines)),
        spec(Font5x8, "cgram", "Codes 0x00-0x07 show CGRAM, and 0x08-0x0F show the same again.", |p| {
            let dots = fill_cgram(p);
            let first = if p.two_lines() { 0 } else { 8 };
            p.at(0x00).write((first..first + 8).collect::<Vec<u8>>()).dots(0, 5, &dots[40..48]);
            if p.two_lines() && !p.can.one_line {
                p.at(0x00).write((8..16).collect::<Vec<u8>>()).dots(0, 5, &dots[40..48]);
            }
        })
        .on(Variants::Pair),
        spec(
            Font5x8,
            "cgram-change-shows",
            "A change to CGRAM shows in cells that already hold its code.",
            |p| {
                p.write([1]).at_cgram(0x08).write([1, 2, 3, 4, 5, 6, 7, 8]).dots(
                    0,
                    0,
                    [1, 2, 3, 4, 5, 6, 7, 8],
                );
            },
        )
        .on(Variants::Once(Mode::TwoLines)),
        spec(Font5x10, "every-rom-code", "Codes 0x10-0xFF show ten rows of ROM and a blank one.", |p| {
            every_rom_code(p);
            if p.dut.module.rom == Rom::A00 {
                p.at(0x00).write([0xF0]).dots(
                    0,
                    0,
                    [0, 0, 0x16, 0x19, 0x11, 0x11, 0x1E, 0x10, 0x10, 0x10, 0],
                );
            }
        })
        .main()
        .on(Variants::Once(Mode::TallFont)),
        spec(Font5x10, "cgram", "Bits 2 and 1 of a code choose one of four glyphs of 11 rows.", |p| {
            let dots = fill_cgram(p);
            p.at(0x00).write([0, 9, 2, 11, 12, 5, 14, 7]).dots(0, 5, &dots[32..43]);
        })
        .on(Variants::Once(Mode::TallFont)),
    ]
}

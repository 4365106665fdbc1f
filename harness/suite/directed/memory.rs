//! The two RAMs, and reading them back.

use crate::datasheet::Requirement::{Cgram, DataRead, Ddram};
use crate::script::Step;
use crate::suite::test::{Spec, Tier, Variants, spec};

/// A different byte for each of up to 256 addresses, and then its complement.
fn patterns(first: u8, count: u8) -> [Vec<u8>; 2] {
    [0x00, 0xFF].map(|flip| {
        (first..first + count).map(|address| address.wrapping_mul(37).wrapping_add(0x5A) ^ flip).collect()
    })
}

pub(super) fn specs() -> Vec<Spec> {
    vec![
        spec(Ddram, "stores", "DDRAM keeps every bit of a byte.", |p| {
            let placed = [(0x00, 0x55), (0x01, 0xAA), (0x04, 0x41)];
            placed.into_iter().for_each(|(address, byte)| _ = p.at(address).write([byte]));
            placed.into_iter().for_each(|(address, byte)| _ = p.ddram(address, [byte]));
        })
        .main()
        .tier(Tier::Foundation),
        spec(Ddram, "every-byte", "All 80 bytes are separate, and every bit of each can be 0 and 1.", |p| {
            for round in 0..2 {
                let lines =
                    p.lines().iter().map(|first| (*first, patterns(*first, p.line_length())[round].clone()));
                let lines: Vec<(u8, Vec<u8>)> = lines.collect();
                for (first, bytes) in &lines {
                    (*first..).zip(bytes).for_each(|(address, byte)| _ = p.at(address).write([*byte]));
                }
                lines.iter().for_each(|(first, bytes)| _ = p.ddram(*first, bytes));
            }
        })
        .main()
        .on(Variants::Pair),
        spec(Ddram, "shown", "The `cell` probe shows DDRAM in order.", |p| {
            if p.can.probe_cell {
                p.window()
                    .into_iter()
                    .zip(b'A'..)
                    .for_each(|(address, code)| _ = p.at(address).write([code]));
                p.shows(0, "ABCDEFGH");
            }
        })
        .on(Variants::Pair)
        .tier(Tier::Foundation),
        spec(Cgram, "stores", "CGRAM keeps the five bits of a row of dots.", |p| {
            p.at_cgram(0x00)
                .write([0x15])
                .at_cgram(0x09)
                .write([0x0A])
                .cgram(0x00, [0x15])
                .cgram(0x09, [0x0A]);
        })
        .main(),
        spec(Cgram, "every-byte", "All 64 bytes are separate, and all 8 bits of each are stored.", |p| {
            patterns(0, 64).iter().for_each(|bytes| _ = p.at_cgram(0x00).write(bytes).cgram(0x00, bytes));
        })
        .main()
        .on(Variants::Pair),
        spec(Cgram, "apart-from-ddram", "A write to one RAM leaves the other alone.", |p| {
            let rows: Vec<u8> = (0..64).map(|address| address % 32).collect();
            let text = vec![b'D'; usize::from(p.line_length()) - 1];
            p.at_cgram(0x00).write(&rows);
            p.lines().iter().for_each(|first| _ = p.at(*first).write(&text));
            p.cgram(0x00, &rows).at_cgram(0x00).write(&rows);
            p.lines().iter().for_each(|first| _ = p.ddram(*first, &text));
        })
        .on(Variants::Pair),
        spec(DataRead, "after-address", "A read straight after an address set gives the byte there.", |p| {
            p.at(0x05).write([0x55]).at(0x42).write([0xAA]).at(0x05).read([0x55]).at(0x42).read([0xAA]);
        })
        .main()
        .tier(Tier::Foundation),
        spec(
            DataRead,
            "in-a-row",
            "Each read steps AC and fetches the next byte, and changes no byte.",
            |p| {
                p.write("Read me").at(0x00).read("Read me").ac(0x07).at(0x00).read("Read me");
            },
        )
        .main()
        .tier(Tier::Foundation),
        spec(DataRead, "after-cursor-move", "A cursor move fetches the byte at the new address.", |p| {
            p.write("ABCD").cmd(0x10).read("D").at(0x00).cmd(0x14).read("B").cmds([0x10, 0x10]).read("A");
        }),
        spec(
            DataRead,
            "after-the-same-address",
            "Setting the address that AC already holds fetches its byte too.",
            |p| {
                p.write("ABC").at(0x00).write("x").at(0x01).read("B");
                if p.can.cgram {
                    p.at_cgram(0x02).write([0x15]).at(0x02).read("C").at(0x02).at_cgram(0x02).read([0x15]);
                }
            },
        )
        .on(Variants::Widths),
        spec(DataRead, "from-cgram", "Reads from CGRAM are prefetched likewise.", |p| {
            p.at_cgram(0x10).write([1, 2, 3]).at_cgram(0x10).read([1, 2, 3]).status(0x13);
        }),
        spec(
            DataRead,
            "after-a-write",
            "The undefined read after a write still steps AC, and fetches the next byte.",
            |p| {
                p.needs_reads().write("ABCD").at(0x00).write("x").step(Step::ReadData(None));
                p.status(0x02).read("C").ddram(0x00, "xBCD");
            },
        ),
        spec(DataRead, "then-a-write", "A write after a read goes to the stepped address.", |p| {
            p.write("ABC").at(0x00).read("A").write("x").ddram(0x00, "AxC");
        }),
        spec(
            DataRead,
            "prefetch-outlasts-instructions",
            "Instructions that leave AC alone leave the prefetched byte too.",
            |p| {
                p.write("ABC").at(0x01);
                p.supported_cmds([0x06, 0x0C, 0x18, 0x1C, p.function_set()]).read("BC");
            },
        ),
    ]
}

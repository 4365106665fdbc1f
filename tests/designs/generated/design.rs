//! Generates a host in which each line of DB shows a circuit with its own clock and reset.
//!
//! The circuits read one another, but only through registers, so the language leaves no race in them.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use std::fmt::Write;
use std::ops::RangeInclusive;

const CIRCUITS: usize = 8;
const CHANGES: u64 = 36;
/// A resting design's changes come in bursts, with a pause that is long enough for a jump.
const CHANGES_IN_A_BURST: u64 = 9;
const PAUSE_CLOCKS: u64 = 5_000;
/// Some divide each other, and some have periods that are no whole number of picoseconds.
const FREQUENCIES: [u64; 9] = [
    100_000_000,
    50_000_000,
    25_000_000,
    10_000_000,
    2_000_000,
    33_333_333,
    27_000_000,
    12_000_000,
    1_843_200,
];

/// Which short cuts apply depends on the whole design, so these are not left to chance.
pub struct Shape {
    clocks: RangeInclusive<usize>,
    /// Whether the clock with this index reaches the pins.
    is_used: fn(usize) -> bool,
    /// Whether a clock pin's fall or level may be used too.
    any_edge: bool,
    /// Whether the circuits stop some clocks after each change of `data`.
    rests: bool,
}

pub const SHAPES: [Shape; 12] = [
    Shape { clocks: 1..=1, is_used: |_| true, any_edge: false, rests: false },
    Shape { clocks: 2..=4, is_used: |index| index == 0, any_edge: false, rests: false },
    Shape { clocks: 2..=4, is_used: |_| true, any_edge: true, rests: false },
    Shape { clocks: 2..=3, is_used: |index| index == 1, any_edge: false, rests: false },
    Shape { clocks: 1..=1, is_used: |_| true, any_edge: true, rests: false },
    Shape { clocks: 0..=0, is_used: |_| false, any_edge: false, rests: false },
    Shape { clocks: 3..=4, is_used: |index| index != 1, any_edge: false, rests: false },
    Shape { clocks: 1..=2, is_used: |_| false, any_edge: false, rests: false },
    Shape { clocks: 1..=1, is_used: |_| true, any_edge: false, rests: true },
    Shape { clocks: 2..=4, is_used: |_| true, any_edge: true, rests: true },
    Shape { clocks: 1..=1, is_used: |_| true, any_edge: true, rests: true },
    Shape { clocks: 3..=4, is_used: |index| index != 1, any_edge: false, rests: true },
];

pub struct Design {
    random: Pcg64,
    pub verilog: String,
    pub clocks: usize,
    rests: bool,
    /// Whether the design file lists `rst` and `rst_n`. If not, they are tied inactive.
    pub has_reset: bool,
    /// Each input that changes, and its new value.
    pub changes: Vec<(&'static str, u8)>,
}

pub struct Timing {
    pub clocks_hz: Vec<u64>,
    /// Of `Design::changes`.
    pub changes_ns: Vec<u64>,
    pub run_ns: u64,
}

impl Design {
    pub fn new(seed: u64) -> Self {
        let (mut random, shape) = (Pcg64::seed_from_u64(seed), &SHAPES[seed as usize % SHAPES.len()]);
        let (clocks, has_reset) = (random.random_range(shape.clocks.clone()), random.random_ratio(3, 4));
        let changes = (0..CHANGES).map(|index| match (index % 3, u8::from(index / 3 % 2 == 0)) {
            (0, level) => ("button", level),
            (1, level) => ("enable", level),
            _ => ("data", random.random_range(0..16)),
        });
        let changes = changes.collect();
        let mut design =
            Self { random, verilog: String::new(), clocks, rests: shape.rests, has_reset, changes };
        design.verilog = design.module(shape);
        design
    }

    fn module(&mut self, shape: &Shape) -> String {
        let ports: String = (0..self.clocks).map(|index| format!("clk{index}, ")).collect();
        let mut text = format!(
            "module top(input {ports}run, rst, rst_n, button, enable, input [3:0] data,\n  \
             output e, rs, output [7:0] db, output reg [3:0] spare = 0);\n  assign {{e, rs}} = {{enable, 1'b1}};\n"
        );
        for index in 0..CIRCUITS {
            writeln!(text, "  reg [4:0] r{index} = {};", self.random.random_range(0..32)).unwrap();
        }
        let (used, unused): (Vec<usize>, Vec<usize>) =
            (0..self.clocks).partition(|index| (shape.is_used)(*index));
        for index in 0..CIRCUITS {
            text += &self.circuit(index, &used, shape.any_edge);
        }
        for index in unused.into_iter().filter(|_| self.random.random()) {
            writeln!(text, "  always @(posedge clk{index}) spare[{index}] <= !spare[{index}];").unwrap();
        }
        text + "endmodule\n"
    }

    fn circuit(&mut self, index: usize, used: &[usize], any_edge: bool) -> String {
        let random = &mut self.random;
        // The first circuits take the used clocks in turn, so that each does reach the pins.
        let is_first = index < used.len().max(1);
        let pin =
            used.get(index).or(used.choose(random)).map_or("button".to_owned(), |pin| format!("clk{pin}"));
        let edge = *["posedge", "negedge"].choose(random).unwrap();
        let [earlier, clearing] = [(); 2].map(|()| format!("r{}", random.random_range(0..index.max(1))));
        let other = format!("r{}", (index + random.random_range(1..CIRCUITS)) % CIRCUITS);
        let (mut text, mut output) = (String::new(), format!("^r{index}"));
        let clock = match random.random_range(0..8) {
            0 | 1 if !is_first => format!("{edge} {earlier}[{}]", random.random_range(0..2)),
            2 if !is_first => format!("{edge} button"),
            3 if any_edge => format!("negedge {pin}"),
            4 if any_edge => {
                text += &format!("  reg on{index} = 0;\n  wire gated{index} = {pin} & on{index};\n");
                text +=
                    &format!("  always @(negedge {pin}) if (run) on{index} <= {other}[1] | {other}[2];\n");
                format!("{edge} gated{index}")
            }
            5 if any_edge => {
                text += &format!("  wire inverted{index} = !{pin};\n");
                format!("{edge} inverted{index}")
            }
            6 if any_edge && !self.rests => {
                output += &format!(" ^ {pin}");
                format!("posedge {pin}")
            }
            _ => format!("posedge {pin}"),
        };
        let (reset_edge, reset) = match random.random_range(0..7) {
            0 => (String::new(), "rst".to_owned()),
            1 => (String::new(), "!rst_n".to_owned()),
            2 => (" or posedge rst".to_owned(), "rst".to_owned()),
            3 => (" or negedge rst_n".to_owned(), "!rst_n".to_owned()),
            4 if !is_first => (format!(" or posedge {clearing}[4]"), format!("{clearing}[4]")),
            _ => (String::new(), "1'b0".to_owned()),
        };
        let [value, factor] = [random.random_range(0..32), 1 + 4 * random.random_range(0..4)];
        let mut next = format!("r{index} * {factor} + 1 + 2 * ({other} ^ data)");
        if self.rests {
            // It takes three edges to see the change and act on it, and is still after that.
            text += &format!("  reg [11:0] seen{index} = 0;\n");
            text += &format!("  always @({clock}) if (run) seen{index} <= {{seen{index}[7:0], data}};\n");
            next = format!("seen{index} == {{3{{data}}}} ? r{index} : {next}");
        }
        // Icarus sees an edge as each signal leaves X, so its testbench holds `run` low until then.
        text + &format!(
            "  always @({clock}{reset_edge}) if (run)\n    \
             r{index} <= {reset} ? {value} : {next};\n  \
             assign db[{index}] = {output};\n"
        )
    }

    pub fn timing(&mut self) -> Timing {
        let random = &mut self.random;
        let clocks_hz: Vec<u64> = (0..self.clocks).map(|_| *FREQUENCIES.choose(random).unwrap()).collect();
        let fastest = clocks_hz.iter().max().filter(|_| self.rests);
        let pause = fastest.map_or(0, |hz| (PAUSE_CLOCKS * 1_000_000_000 / hz).next_multiple_of(500));
        // A multiple of 500 ns is also the time of an edge for many of the clocks.
        let start = |index: u64| 500 * index + pause * (index / CHANGES_IN_A_BURST);
        let time = |index: u64| start(index) + if random.random() { 0 } else { random.random_range(1..500) };
        Timing { clocks_hz, changes_ns: (1..=CHANGES).map(time).collect(), run_ns: start(CHANGES + 4) }
    }

    pub fn file(&self, timing: &Timing) -> String {
        let mut text = format!("{}[clocks]\n", crate::HOST);
        for (index, hz) in timing.clocks_hz.iter().enumerate() {
            writeln!(text, "clk{index} = '{hz}Hz'").unwrap();
        }
        text += match self.has_reset {
            true => "[resets]\nrst = 'high'\nrst_n = 'low'\n[tie]\nrun = 1\n",
            false => "[tie]\nrst = 0\nrst_n = 1\nrun = 1\n",
        };
        for ((input, value), time) in self.changes.iter().zip(&timing.changes_ns) {
            writeln!(text, "[[stimulus]]\nat = '{time}ns'\nset = {{ {input} = {value} }}").unwrap();
        }
        text
    }
}

//! Runs a generated design in Icarus, under a plain Verilog testbench that follows docs/designs.md.

use super::design::{Design, Timing};
use crate::common::{Run, Scratch};
use crate::shortcuts::{BusRows, push_row};
use std::process::Command;

/// Time zero of the run. The testbench counts femtoseconds, so that an input can change just after an edge.
const START_FS: u64 = 1_000_000;

fn testbench(design: &Design, timing: &Timing) -> String {
    let connections: String = (0..design.clocks).map(|index| format!("clk{index}, ")).collect();
    let clocks = timing.clocks_hz.iter().enumerate().map(|(index, hz)| {
        format!(
            "  reg clk{index} = 0;
  initial begin
    #100 if (rst) repeat (32) #100 clk{index} = !clk{index};
    for (longint n = 0; 1; n++)
      #({START_FS} + 1000 * ((n * 64'd1_000_000_000_000 + 2 * {hz} - 1) / (2 * {hz})) - $time) clk{index} = !clk{index};
  end\n"
        )
    });
    let changes = design.changes.iter().zip(&timing.changes_ns).map(|((input, value), ns)| {
        format!("  initial #(64'd{}) {input} = {value};\n", START_FS + ns * 1_000_000 + 1)
    });
    format!(
        "`timescale 1fs/1fs
module bench;
  reg run = 0, rst = 0, button = 0, enable = 0;
  reg [3:0] data = 0;
  wire e, rs;
  wire [7:0] db;
{}
  reg rst_n = 1;
  top dut({connections}run, rst, rst_n, button, enable, data, e, rs, db, );
  initial begin
    #10 run = 1;
    #10 if ({}) {{rst, rst_n}} = 2'b10;
    #({START_FS} + 1 - $time) {{rst, rst_n}} = 2'b01;
    $monitor(\"%0d %b %b %b\", $time, e, rs, db);
    #(64'd{}_000_000 + 1) $finish(0);
  end
endmodule\n",
        clocks.chain(changes).collect::<String>(),
        u8::from(design.has_reset),
        timing.run_ns
    )
}

pub fn simulate(scratch: &Scratch, design: &Design, timing: &Timing) -> BusRows {
    scratch.write("bench.sv", testbench(design, timing));
    monitored(scratch, "-g2012", |time| (time - START_FS) / 1000)
}

/// Runs `bench.sv` and `top.v`. The bench prints its time, E, RS and DB at each change.
pub fn monitored(scratch: &Scratch, standard: &str, picoseconds: fn(u64) -> u64) -> BusRows {
    let run = |program: &str, arguments: &[&str]| {
        Run::of(Command::new(program).args(arguments).current_dir(scratch.path("")))
    };
    run("iverilog", &[standard, "-o", "bench.vvp", "bench.sv", "top.v"]).exits(0);
    let mut rows = BusRows::new();
    for line in run("vvp", &["-n", "bench.vvp"]).exits(0).stdout.lines() {
        let [time, e, rs, db] = line.split(' ').collect::<Vec<&str>>()[..] else { panic!("{line}") };
        let values = [("e", e), ("rs", rs), ("rw", "0"), ("db", db)];
        push_row(
            &mut rows,
            picoseconds(time.parse().unwrap()),
            &values.map(|(name, value)| (name.into(), value.into())).into(),
        );
    }
    rows
}

//! Ordinary Verilog that Verilator does not take as it stands. It must build unedited, and move the
//! pins as it does in Icarus.

use crate::common::{Scratch, rules};
use crate::generated::icarus::monitored;
use crate::shortcuts::{BusRows, assert_same_rows, both_ways_in};
use rstest::rstest;

const PORTS: &str = "input clk, output e, rs, output [7:0] db";
/// Counts the clocks, and pulses E.
const COUNTER: &str = "reg [7:0] n = 0; always @(posedge clk) n <= n + 1; assign e = n[1], rs = 1;";
const RUN: [&str; 6] = ["host", "lcdtb.toml", "--for", "100500ns", "--powered-for", "1s"];

/// `'z` from a register, through other registers, a port, a select and a concatenation.
const REGISTERED_Z: &str = "
module pad #(parameter W = 2) (input clk, input [7:0] n, output reg [0:W-1] q = 'bz);
  always @(posedge clk) if (n[2]) q <= n[4] ? 2'bz1 : n[1:0]; else if (n[3]) q[1] <= 1'bz;
endmodule
module top(PORTS); COUNTER
  reg [3:0] first = 4'hz, second = 0; reg flag = 0, level;
  always @(posedge clk) begin
    case (n[2:0])
      1: first = n[6:3];
      3: {flag, first[1:0]} = 3'b1zz;
      5: first = n[3] ? 4'hZ : {first[0], first[3:1]};
      7: {flag, first} = 1'bz;
    endcase
    second <= first;
  end
  always @* if (n[1:0] == 1) level = 1'bz; else level = n[2];
  assign db[7:2] = {second, flag, level};
  pad pad(clk, n, db[1:0]);
endmodule";

/// The last assignment wins, and a read on the same clock sees the old word.
const RAM_LOOPS: &str = "
module top(PORTS); COUNTER
  reg [7:0] text [0:79], large_ram [0:4095], q = 0; integer i, j;
  always @(posedge clk) begin
    text[79] <= n;
    if (n[3:0] == 0) for (i = 0; i < 80; i = i + 1) text[i] <= i;
    else if (n[3:0] == 9) for (i = 1; i < 80; i = i + 1) text[i] <= text[i - 1];
    if (n[4:0] == 0) for (j = 0; j < 4096; j = j + 1) large_ram[j] <= 32;
    large_ram[4095 - n[1:0]] <= n;
    if (n != 0) q <= text[79 - n[0]] + large_ram[4095 - n[2:1]];
  end
  assign db = q;
endmodule";

/// Ports declared twice, an empty port, and later keywords and the module's own name as names. A string
/// is not UTF-8.
const HEADERS: &str = "
module inner(input clk, input [7:0] byte, output [3:0] low, high, output do);
  reg [3:0] high = 5; reg do = 0; wire [3:0] low = byte[3:0];
  always @(posedge clk) {high, do} <= {byte[7:4], do} + \"DEGREE\";
endmodule
module top(clk, e, rs, db, );
  input clk; output e, rs; output [7:0] db; COUNTER
  wire [3:0] bit; wire final; wire top = !final;
  inner inner(.clk(clk), .byte(n), .low(bit), .high(db[7:4]), .do(final));
  assign db[3:0] = bit ^ top;
endmodule";

fn host(source: &str) -> Scratch {
    let scratch = Scratch::new();
    let source = source.replace("PORTS", PORTS).replace("COUNTER", COUNTER).replace("DEGREE", "\u{df}");
    scratch.write("top.v", source.chars().map(|character| character as u8).collect::<Vec<u8>>());
    scratch.write("lcdtb.toml", format!("{}clocks = {{ clk = '1MHz' }}\n", crate::HOST));
    scratch
}

fn in_icarus(scratch: &Scratch) -> BusRows {
    let bench = "module bench; reg clk = 0; wire e, rs; wire [7:0] db; top top(.clk(clk), .e(e), .rs(rs), .db(db));
        initial begin #1 $monitor(\"%0d %b %b %b\", $time, e, rs, db); repeat (201) begin clk = !clk; #500000; end end
        endmodule";
    monitored(scratch.write("bench.sv", bench), "-g2005", |time| time - 1)
}

fn assert_as_in_icarus(source: &str, variables: &[(&str, &str)]) {
    let scratch = host(source);
    let (report, rows) = both_ways_in(&scratch, &RUN, variables);
    assert!(!report.to_string().to_lowercase().contains("icarus"), "Verilator must have run it: {report}");
    assert_same_rows(&rows, &in_icarus(&scratch), "lcdtb (left) and Icarus");
}

#[rstest]
#[case::registered_z(REGISTERED_Z)]
#[case::ram_loops(RAM_LOOPS)]
#[case::headers(HEADERS)]
fn it_runs_as_in_icarus(#[case] source: &str) {
    assert_as_in_icarus(source, &[]);
}

/// Icarus is no reference here: it waits for an edge, as Verilator does.
fn assert_resets_act_by_level(variables: &[(&str, &str)]) {
    let scratch = host(
        "`include \"level.vh\"
         module top(input tied, PORTS); COUNTER
           reg up = 0, half = 0; reg [1:0] inner; reg idle = 0, falls = 0;
           always @(posedge clk) begin up <= n > 8; half <= up & ~half; end
           always @(posedge half or negedge up) if (!up) inner <= 2; else inner <= inner;
           held by_a_tie(1'b0, tied, db[3:2]);
           held (1'b0, 1'b1, db[5:4]); // It has no name
           // Neither a clock nor a reset that is inactive gets an edge.
           always @(negedge n[7] or negedge tied) if (!tied) falls <= 1; else falls <= !falls;
           always @(posedge n[7] or posedge up) if (up) idle <= idle; else idle <= 1;
           assign {db[7:6], db[1:0]} = {falls, idle, inner};
         endmodule",
    );
    // Verilator finds this file by the module's name.
    scratch.write(
        "held.v",
        "module held(input clk, rst, output reg [1:0] q = 0);
           always @(posedge clk, posedge rst) if (rst == `ACTIVE) q <= `HELD; else q <= q + 1;
         endmodule",
    );
    scratch.append("lcdtb.toml", "tie = { tied = '`ACTIVE' }\n");
    // The second run shows that the cache knows of the include.
    for (held, expected) in [(3, "00111110"), (1, "00010110")] {
        scratch.write("level.vh", format!("`define ACTIVE 1'b1\n`define HELD \\\n {held}\n"));
        let (_, rows) = both_ways_in(&scratch, &RUN, variables);
        assert!(rows.iter().all(|(_, values)| values["db"] == expected), "{rows:?}");
    }
}

#[test]
fn an_asynchronous_reset_acts_by_its_level() {
    assert_resets_act_by_level(&[]);
}

#[test]
#[ignore = "needs LCDTB_RECENT_VERILATOR, which `make test` sets"]
fn a_recent_verilator_runs_them_too() {
    let root = std::env::var("LCDTB_RECENT_VERILATOR").expect("the folder of a recent Verilator");
    let variables = [("VERILATOR_ROOT", root.as_str())];
    [REGISTERED_Z, RAM_LOOPS, HEADERS].iter().for_each(|source| assert_as_in_icarus(source, &variables));
    assert_resets_act_by_level(&variables);
}

#[test]
fn a_repaired_source_keeps_its_name_and_lines() {
    let scratch = host(
        "module top(PORTS,);\nCOUNTER reg [7:0] db; logic bit;\n\
         always @(posedge clk) db <=\n 8'hzz;\n\
         always @(posedge clk) if (n == 9) $stop;\nendmodule",
    );
    let report = scratch.json(1, &[&RUN[..], &["--internals", "none"]].concat());
    assert!(report.to_string().contains("at top.v:5"), "{report}");
    assert!(rules(&report, "error").contains(&"floating-bus"), "{report}");
    scratch.edit("top.v", "$stop", "missing = 1").lcdtb(&RUN).refuses("top.v:5:");
}

/// The outer loop is the endless one, and the loops inside it must not put off its end.
#[test]
fn an_endless_loop_round_other_loops_is_caught() {
    let scratch = host(
        "module top(PORTS); COUNTER
           reg [7:0] ram [0:99999]; reg [7:0] turn; integer i;
           always @(posedge clk) if (n == 9)
             for (turn = 0; turn != n; turn = turn + 2) for (i = 0; i < 100000; i = i + 1) ram[i] = ram[i] + turn;
           assign db = ram[n];
         endmodule",
    );
    scratch.lcdtb(&[&RUN[..], &["--internals", "none"]].concat()).exits(1).says("never ends");
}

//! The ways that public designs are written. Each must bind, and give the right screen.

use crate::common::{Run, Scratch, requirements, rules};
use crate::play;
use rstest::rstest;

const CLOCK_AND_RESET: &str = "[clocks]\nosc = \"270kHz\"\n[resets]\nrst = \"high\"\n";

/// The example clone inside a module with other ports. `body` must drive `e`, `rs` and `rw`, and join `db`.
fn wrapped(ports: &str, body: &str, tables: &str) -> Scratch {
    let scratch = Scratch::with_example("clone");
    let instance = "tiny_lcd lcd (.clk_270k(osc), .rst_n(!rst), .e(e), .rs(rs), .rw(rw), .db(db));";
    scratch.write("top.sv", format!("module top({ports});\n{body}\n{instance}\nendmodule\n"));
    scratch.write("lcdtb.toml", format!("top = \"top\"\nsources = [\"*.v\", \"top.sv\"]\n{tables}"));
    scratch
}

#[rstest]
#[case::split_with_enable(
    "input osc, rst, e, rs, rw, input [7:0] i, output [7:0] o, output oe_n",
    "wire [7:0] db = rw ? 8'bz : i; assign o = db; assign oe_n = !(e && rw);",
    "e = \"e\"\nrs = \"rs\"\nrw = \"rw\"\ndb_in = \"i\"\ndb_out = \"o\"\ndb_oe = \"~oe_n\""
)]
#[case::split_without_enable(
    "input osc, rst, e, rs, rw, input [7:0] i, output [7:0] o",
    "wire [7:0] db = rw ? 8'bz : i; assign o = db;",
    "e = \"e\"\nrs = \"rs\"\nrw = \"rw\"\ndb_in = \"i\"\ndb_out = \"o\""
)]
#[case::four_scalars(
    "input osc, rst, e, rs, rw, input d4, d5, d6, d7, output q4, q5, q6, q7",
    "wire [7:0] db = rw ? 8'bz : {d7, d6, d5, d4, 4'hF}; assign {q7, q6, q5, q4} = db[7:4];",
    "e = \"e\"\nrs = \"rs\"\nrw = \"rw\"\ndb_in = [\"d7\", \"d6\", \"d5\", \"d4\"]\ndb_out = [\"q7\", \"q6\", \"q5\", \"q4\"]"
)]
#[case::ascending_range_and_keywords(
    "input osc, rst, input [0:2] switch, inout [0:7] db",
    "wire e = !switch[0], rs = switch[1], rw = switch[2];",
    "e = \"~switch[0]\"\nrs = \"switch[1]\"\nrw = \"switch[2]\"\ndb = \"db[0:7]\""
)]
fn a_readable_bus(#[case] ports: &str, #[case] body: &str, #[case] pins: &str) {
    play(&wrapped(ports, body, &format!("{CLOCK_AND_RESET}[pins]\n{pins}\n")), true).exits(0);
}

#[test]
fn pins_packed_into_a_vector_with_a_slow_clock_and_no_rw() {
    let scratch = Scratch::new();
    scratch.write(
        "tile.v",
        "module tile(input [7:0] io_in, input [127:0] key, input line, input [3:0] column, output [7:0] io_out);
           reg [7:0] ram[0:127]; reg [6:0] ac; reg [3:0] high; reg wide, half, was; reg [5:0] held; integer i;
           wire [7:0] value = wide ? {held[5:2], 4'h0} : {high, held[5:2]};
           reg [7:0] shown; assign io_out = key == {4{32'hC0FFEE01}} ? shown : 8'h00;
           always @(posedge io_in[0]) begin
             held <= io_in[7:2]; shown <= ram[{line, 2'b00, column}];
             if (io_in[1]) {wide, half, ac} <= 9'h100;
             else if (held[0] && !io_in[2]) begin
               high <= held[5:2]; half <= !wide && !half;
               if (wide || half) begin
                 if (held[1]) begin ram[ac] = value; ac <= ac + 1; end
                 else if (value[7]) ac <= value[6:0];
                 else if (value[7:5] == 1) wide <= value[4];
                 else if (value == 1) begin ac <= 0; for (i = 0; i < 128; i = i + 1) ram[i] = 32; end
               end
             end
           end
         endmodule",
    );
    let design = r#"top = "tile"
        sources = ["tile.v"]
        clocks = { "io_in[0]" = "1kHz" }
        resets = { "io_in[1]" = "high" }
        pins = { e = "io_in[2]", rs = "io_in[3]", db = "io_in[7:4]" }
        tie = { key = "{4{32'hC0FFEE01}}", line = "line", column = "column[3:0]" }
        probes = { cell = "io_out" }"#;
    play(scratch.write("lcdtb.toml", design), false).exits(0);
    let report = scratch.json(
        1,
        &[
            "verify",
            "lcdtb.toml",
            "--internals",
            "none",
            "--filter",
            "ddram/stores",
            "--filter",
            "ddram/every-byte",
            "--filter",
            "write-timing/at",
        ],
    );
    assert_eq!(
        (requirements(&report, "pass"), requirements(&report, "fail")),
        (vec!["ddram"], vec!["write-timing"])
    );
}

#[test]
fn no_clock_no_reset_and_a_busy_flag_from_realtime() {
    let scratch = Scratch::with_example("clone");
    let text = scratch.read("tiny_lcd.v");
    let timer = &text[text.find("  wire       busy =").unwrap()..text.find("  wire [7:0] data =").unwrap()];
    scratch.edit(
        "tiny_lcd.v",
        timer,
        "real until_ns = 0; reg busy = 0; always @(posedge e) busy <= #1 $realtime < until_ns;\n",
    );
    scratch.edit("tiny_lcd.v", "started <= !started;", "until_ns <= $realtime + 20_000;");
    scratch.edit("tiny_lcd.v", "endmodule", "initial {eight_bits, increment} = 2'b11;\nendmodule");
    scratch.edit("lcdtb.toml", "[clocks]", "power_on = \"zeros\"\n[clocks]");
    scratch.edit("lcdtb.toml", "clk_270k = \"270kHz\"", "").edit(
        "lcdtb.toml",
        "[resets]\nrst_n = \"low\"",
        "[tie]\nrst_n = 1\nclk_270k = 0",
    );
    play(&scratch, true).exits(0).says("Delays in the sources are ignored");
    let report = scratch.json(0, &["margins", "lcdtb.toml"]);
    assert_eq!(crate::common::margin(&report, "busy-time")["measured_ns"], 20_000);
}

#[test]
fn delays_between_statements_are_simulated() {
    let scratch = wrapped(
        "input rst, e, rs, rw, inout [7:0] db",
        "reg osc = 0; always #1852 osc = !osc;",
        "[resets]\nrst = \"high\"\n[pins]\ne = \"e\"\nrs = \"rs\"\nrw = \"rw\"\ndb = \"db\"\n",
    );
    let report = scratch.json(
        0,
        &[
            "verify",
            "lcdtb.toml",
            "--filter",
            "busy/refuses-write/8",
            "--filter",
            "busy/low-means-ready/8",
            "--filter",
            "busy/ready-after-clear",
            "--filter",
            "busy-time/clear",
        ],
    );
    assert_eq!(requirements(&report, "pass"), ["busy", "busy-time"]);
    play(&scratch, true).exits(0);
}

/// The clock loop skips Verilator's scheduler where it can, and must still catch every edge.
#[rstest]
#[case::ripple("always @(posedge fast) half <= !half; always @(posedge half) osc <= !osc;")]
#[case::blocking("always @(posedge fast) half = !half; always @(negedge half) osc = !osc;")]
#[case::asynchronous_clear(
    "reg [2:0] count = 0; always @(posedge fast or posedge count[2]) count <= count[2] ? 0 : count + 1;
     always @* osc = count[1];"
)]
#[case::named_event_that_cannot_be_saved(
    "event tick; always @(posedge fast) begin half <= !half; if (half) ->tick; end always @(tick) osc <= !osc;"
)]
fn a_clock_made_inside_the_design_keeps_its_rate(#[case] divider: &str) {
    let scratch = wrapped(
        "input fast, rst, e, rs, rw, inout [7:0] db",
        &format!("reg half = 0, osc = 0; {divider}"),
        "[clocks]\nfast = \"1MHz\"\n[resets]\nrst = \"high\"\n[pins]\ne = \"e\"\nrs = \"rs\"\nrw = \"rw\"\ndb = \"db\"\n",
    );
    let report = scratch.json(0, &["margins", "lcdtb.toml", "--fosc", "250kHz"]);
    // Ten periods of 4 µs, less the part of one that had passed.
    let busy = crate::common::margin(&report, "busy-time")["measured_ns"].as_f64().unwrap();
    assert!((36_000.0..=40_000.0).contains(&busy), "{busy}");
    play(scratch.edit("lcdtb.toml", "[clocks]", "fosc = \"250kHz\"\n[clocks]"), true).exits(0);
}

#[test]
fn two_clocks_an_include_a_define_a_parameter_and_a_memory_file() {
    let scratch = wrapped(
        "input fast, osc, rst, pad_e, rs, rw, inout [7:0] db",
        "`include \"one.vh\"\nparameter GATE = 0; parameter NAME = \"\"; reg [7:0] key[0:1]; initial $readmemh(NAME, key);
         reg ok; always @(negedge fast) ok <= key[1] == `KEY && GATE == `ONE; wire e = pad_e && ok;",
        "include_dirs = [\"my includes\"]\n[defines]\nKEY = \"8'hA5\"\n[parameters]\nGATE = 1\nNAME = \"C:/old/key.hex\"\n\
         [clocks]\nfast = \"100MHz\"\nosc = \"270kHz\"\n[resets]\nrst = \"high\"\n\
         [pins]\ne = \"pad_e\"\nrs = \"rs\"\nrw = \"rw\"\ndb = \"db\"\n",
    );
    scratch.write("my includes/one.vh", "`define ONE 1\n");
    play(&scratch, true).refuses("$readmem cannot read `C:/old/key.hex`");
    // From another folder, since paths are relative to the design file.
    scratch.write("key.hex", "00 A5\n").write("elsewhere/.keep", "");
    let arguments = ["run", "../hi.lcd", "--design", "../lcdtb.toml"];
    Run::of(scratch.command(&arguments).current_dir(scratch.path("elsewhere"))).exits(0);
    play(&scratch, true).exits(0);
}

#[test]
fn verilog_2005_that_uses_later_keywords_and_an_unnamed_input() {
    let scratch = Scratch::with_example("clone");
    scratch.edit("tiny_lcd.v", "input wire       rs,", "input wire rs, input wire [1:0] bit, input wire do,");
    play(&scratch, true).exits(0).says("held at 0: bit, do");
    assert_eq!(
        rules(&scratch.json(1, &["run", "hi.lcd", "--design", "lcdtb.toml", "--strict"]), "warning"),
        ["design-file"]
    );
}

#[test]
fn e_has_no_edge_at_power_on_whatever_the_seed() {
    let scratch = Scratch::with_example("clone");
    scratch.edit("tiny_lcd.v", "endmodule", "always @(negedge e) if ($realtime < 1e6) $finish;\nendmodule");
    for seed in ["1", "2", "3", "4", "5", "6"] {
        scratch.lcdtb(&["verify", "lcdtb.toml", "--filter", "reset/ready", "--seed", seed]).exits(0);
    }
}

#[test]
#[ignore = "needs LCDTB_RECENT_VERILATOR, which `make test` sets"]
fn a_recent_verilator_gives_the_same_verdicts() {
    let root = std::env::var("LCDTB_RECENT_VERILATOR").expect("the folder of a recent Verilator");
    let recent = |scratch: &Scratch, arguments: &[&str]| {
        Run::of(scratch.command(arguments).env("VERILATOR_ROOT", &root))
    };
    let clone = Scratch::with_example("clone");
    assert_eq!(
        recent(&clone, &["verify", "lcdtb.toml"]).exits(0).stdout,
        clone.lcdtb(&["verify", "lcdtb.toml"]).stdout
    );
    clone.edit(
        "tiny_lcd.v",
        "endmodule",
        "always @(negedge e) if (accepted && value == 8'h03) $fatal(1, \"lost\");\nendmodule",
    );
    recent(&clone, &["verify", "lcdtb.toml", "--filter", "home/zeroes"]).exits(1).says("lost");
    assert!(clone.read("waves/home-zeroes-address-8bit-2line.vcd").contains(" offset "));
    recent(
        &Scratch::with_core(),
        &["verify", "lcdtb.toml", "--filter", "read-", "--filter", "font-5x8/letter"],
    )
    .exits(0);
    recent(&Scratch::with_example("driver"), &["host", "lcdtb.toml", "--for", "75ms"]).exits(0);
}

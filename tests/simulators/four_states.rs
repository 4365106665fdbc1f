//! X, Z and delays, which only a simulator with four states shows.

use crate::common::{Scratch, margin, rows, rules};
use crate::{HOST, host, play, poller};
use rstest::rstest;

const ICARUS: [&str; 2] = ["--simulator", "icarus"];

#[test]
fn x_before_the_first_transfer_is_no_fault_and_x_at_a_strobe_is() {
    let scratch = poller("v");
    scratch.edit("poller.v", "e = 0, output reg rs = 0, output reg rw = 0", "e, rs, rw").edit(
        "poller.v",
        ", driving = 0",
        ", driving",
    );
    scratch.edit("poller.v", "rw <= polling;", "{e, rw} <= {1'b0, polling};");
    let report = host(&scratch, 0, &ICARUS);
    assert_eq!(rows(&report), ["OK", ""]);
    assert!(report["assumptions"].to_string().contains("unknown"));

    scratch.edit("poller.v", ": 8'h4B;", ": 8'h4B | never_reset;").edit(
        "poller.v",
        "reg [1:0] step;",
        "reg [1:0] step; reg [7:0] never_reset;",
    );
    let run = scratch.lcdtb(&[&HOST[..], &ICARUS].concat());
    run.exits(1)
        .says("DB7, DB5, DB4, DB2 were unknown (X) when E fell")
        .says("some register has no reset")
        .says("power-on values unknown");
    assert_eq!(rows(&host(scratch.append("lcdtb.toml", "power_on = 'zeros'\n"), 0, &ICARUS)), ["OK", ""]);
}

#[test]
fn vhdl_starts_at_zero_unless_ghdl_is_asked_for_its_own_values() {
    let scratch = poller("vhd");
    scratch.edit("poller.vhd", "else x\"4B\"", "else x\"4B\" or never_reset").edit(
        "poller.vhd",
        "signal word ",
        "signal never_reset, word ",
    );
    assert_eq!(rows(&host(&scratch, 0, &[])), ["OK", ""]);
    let report = host(scratch.append("lcdtb.toml", "power_on = 'random'\n"), 1, &["--simulator", "ghdl"]);
    assert_eq!(rules(&report, "error"), ["floating-bus"]);
}

#[rstest]
#[case("v", "assign db =", "pullup up[7:0] (db);\n  assign db =")]
#[case("v", "assign db =", "pulldown down[7:0] (db);\n  assign db =")]
#[case("vhd", "db      <=", "db <= (others => 'H');\n  db <=")]
#[case("vhd", "db      <=", "db <= (others => 'L');\n  db <=")]
fn a_pull_is_no_contention(#[case] ending: &str, #[case] from: &str, #[case] to: &str) {
    let scratch = poller(ending);
    scratch.edit(&format!("poller.{ending}"), from, to);
    assert_eq!(rows(&host(&scratch, 0, if ending == "v" { &ICARUS } else { &[] })), ["OK", ""]);
}

/// With two states, a 0 against the model's 0 or 1 leaves no trace.
#[test]
fn a_host_that_pulls_a_line_low_during_a_read_contends() {
    let scratch = poller("v");
    scratch.edit("poller.v", "assign db =", "reg late = 0;\n  always @(negedge clk) late <= e && rw;\n  assign db[7] = late && e ? 1'b0 : 1'bz;\n  assign db =");
    assert!(rules(&host(&scratch, 1, &ICARUS), "error").contains(&"contention"));
}

#[rstest]
#[case(
    "v",
    "1: {e, rs} <= {1'b1, index > 2 && !polling};",
    "1: begin e <= #25 1'b1; rs <= index > 2 && !polling; end"
)]
#[case("vhd", "e <= '1';", "e <= '1' after 25 ns;")]
fn a_delay_is_measured(#[case] ending: &str, #[case] from: &str, #[case] to: &str) {
    let scratch = poller(ending);
    scratch.edit(&format!("poller.{ending}"), from, to).edit("lcdtb.toml", "FAULT = 0", "FAULT = 1");
    assert_eq!(
        margin(&host(&scratch, 1, if ending == "v" { &ICARUS } else { &[] }), "address-setup")["measured_ns"],
        25
    );
}

#[test]
fn x_from_a_controller_fails_only_where_the_model_knows_the_value() {
    let scratch = Scratch::with_example("clone");
    play(&scratch, "init\ncmd 0x40\nread data\ncmd 0x80\nexpect row 0 \"\"\n", &ICARUS).exits(0);
    // An X is shown as 1, so these are the values that it could be taken for.
    scratch.edit("tiny_lcd.v", "else stored[ac] <= value;", "");
    play(&scratch, "init\ndata 0xFF\ncmd 0x80\nread data\n", &ICARUS).exits(1).says("DB was unknown (X)");
    scratch.edit("lcdtb.toml", "\"dut.display_on\"", "\"dut.stored[0][0]\"");
    play(&scratch, "init\nexpect probes\n", &ICARUS)
        .exits(1)
        .says("`display_on` probe shows an unknown value (X)");
}

#[test]
fn icarus_takes_what_verilator_refuses_and_says_why() {
    let scratch = poller("v");
    scratch.edit("poller.v", "endmodule", "wire near, far; rtranif1 (near, far, go);\nendmodule");
    scratch.lcdtb(&HOST).exits(0).says("│OK ").says("Icarus simulated this design").says("poller.v:33");
    scratch.lcdtb(&[&HOST[..], &["--simulator", "verilator"]].concat()).refuses("Verilator cannot build");
    // Icarus would not see this define.
    scratch
        .append("lcdtb.toml", "verilator_args = ['-DFAST']\n")
        .lcdtb(&HOST)
        .refuses("Verilator cannot build");
}

#[test]
fn e_has_no_edge_at_power_on() {
    let scratch = Scratch::new();
    scratch.write(
        "top.v",
        "module top(input e, rs, input [7:0] db); always @(negedge e) if ($time == 0) $finish; endmodule",
    );
    scratch.write("lcdtb.toml", "top = 'top'\nsources = ['top.v']\npins = { e = 'e', rs = 'rs', db = 'db' }\nprobes = { display_on = '1' }");
    play(&scratch, "init\nexpect display on\n", &ICARUS).exits(0);
}

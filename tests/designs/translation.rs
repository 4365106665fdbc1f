//! VHDL under a Verilog top, which goes through GHDL's synthesis.

use crate::common::{Run, Scratch, rows, rules};
use crate::shortcuts::both_ways;
use rstest::rstest;
use std::process::Command;

const RUN: [&str; 6] = ["host", "lcdtb.toml", "--for", "4500us", "--powered-for", "1s"];

fn mixed() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("sender.vhd", include_str!("translation.vhd"));
    scratch
        .write("top.v", "module top(input clk, output e, rs, inout [7:0] db); sender sender(.*); endmodule");
    let file = crate::HOST.replace("'top.v'", "'top.v', 'sender.vhd'");
    scratch.write("lcdtb.toml", file + "clocks = { clk = '10kHz' }\n");
    scratch
}

fn written(report: &serde_json::Value) -> (Vec<&str>, &serde_json::Value) {
    (rows(report), &report["transfers"])
}

#[test]
fn it_writes_what_ghdls_own_simulation_does() {
    let scratch = mixed();
    let bench = "library ieee; use ieee.std_logic_1164.all; entity bench is end; architecture a of bench is
        signal clk : std_logic := '0'; signal e, rs : std_logic; signal db : std_logic_vector(7 downto 0);
        begin clk <= not clk after 50 us; dut : entity work.sender port map (clk, e, rs, db); end;";
    scratch.write("bench.vhd", bench);
    let simulate =
        ["-c", "--std=08", "sender.vhd", "bench.vhd", "-r", "bench", "--vcd=dump.vcd", "--stop-time=4550us"];
    Run::of(Command::new("ghdl").args(simulate).current_dir(scratch.path(""))).exits(0);
    let pins = ["--pin", "e=bench.e", "--pin", "rs=bench.rs", "--pin", "db=bench.db"];
    let simulated = scratch.json(0, &[&["check", "dump.vcd", "--powered-for", "1s"], &pins[..]].concat());
    assert_eq!(rows(&simulated)[0], "N:-7Qabb");

    let (report, bus) = both_ways(&scratch, &RUN);
    assert_eq!((written(&report), rules(&report, "error")), (written(&simulated), vec![]));
    assert!(bus.iter().any(|(_, values)| values["db"] == "zzzzzzzz"));
}

fn ghdl_is_version_2() -> bool {
    Run::of(Command::new("ghdl").arg("--version")).stdout.starts_with("GHDL 2.")
}

#[test]
fn a_computed_default_is_kept_or_refused() {
    let scratch = mixed();
    let run = scratch.edit("sender.vhd", ":= x\"50\"", ":= not x\"AF\"").lcdtb(&RUN);
    let line = scratch.read("sender.vhd").lines().position(|line| line.contains(":= not")).unwrap() + 1;
    if ghdl_is_version_2() {
        run.refuses(&format!("sender.vhd:{line}:")).refuses("loses its initial value")
    } else {
        run.exits(0).says("N:-7Qabb")
    };
}

#[test]
fn a_latch_is_kept_or_refused() {
    let (scratch, instance) = (mixed(), "pad : table port map (db, initial, latched, fixed);");
    scratch.edit("sender.vhd", instance, "");
    let latch = "latched <= chosen; end if; end process;";
    let run = scratch.edit("sender.vhd", latch, &format!("{latch} {instance}")).lcdtb(&RUN);
    if ghdl_is_version_2() {
        run.refuses("sender.vhd:29:").refuses("loses the latch that holds `latched`")
    } else {
        run.exits(0).says("N:-7Qabb")
    };
}

#[rstest]
#[case::both_edges(
    "if always = '1' then latched",
    "if always'event then latched",
    "latched <= chosen",
    "event attribute"
)]
#[case::inout_to_a_signal(
    "(db, initial,",
    "(text(0), initial,",
    "pad : table",
    "must go whole to an `inout` port"
)]
fn what_cannot_be_translated_is_refused_at_its_line(
    #[case] from: &str,
    #[case] to: &str,
    #[case] at: &str,
    #[case] cause: &str,
) {
    let scratch = mixed();
    let run = scratch.edit("sender.vhd", from, to).lcdtb(&RUN);
    let line = scratch.read("sender.vhd").lines().position(|line| line.contains(at)).unwrap() + 1;
    run.refuses(&format!("sender.vhd:{line}:")).refuses(cause);
    assert!(!run.stderr.contains("Bug") && !run.stderr.contains("2008"), "{}", run.stderr);
}

#[rstest]
fn a_constant_keeps_its_order_where_another_branch_assigns_a_part(
    #[values("ghdl", "verilator")] simulator: &str,
) {
    let scratch = Scratch::new();
    scratch.write("parts.vhd", include_str!("parts.vhd"));
    let flags = ["test", "--clock", "10kHz", "--for", "7ms", "--powered-for", "1s", "--simulator", simulator];
    assert_eq!(rows(&scratch.json(0, &[&flags[..], &["--role", "host"]].concat()))[0], "ABCDEFGHIJK");
}

#[rstest]
#[case("n <= 0;", 2)]
#[case("if (n) <= 1 then return false; end if;", 0)]
fn a_function_that_assigns_a_signal_is_refused(#[case] statement: &str, #[case] status: i32) {
    let scratch = mixed();
    let function = format!("impure function f return boolean is begin {statement} return true; end;");
    let run =
        scratch.edit("sender.vhd", "variable clocks", &format!("{function} variable clocks")).lcdtb(&RUN);
    assert_eq!(run.exits(status).stderr.contains("sender.vhd:33: cannot translate a function"), status == 2);
}

//! A VHDL driver's translation tells how long GHDL must run, and never gives the verdict.

use crate::common::{Scratch, changes_in, rows, rules};
use serde_json::Value;

const SOURCE: &str = "counting.vhd";

fn project() -> Scratch {
    let scratch = Scratch::new();
    scratch.write(SOURCE, include_str!("designs/counting.vhd"));
    scratch
}

fn milliseconds(report: &Value) -> u64 {
    report["simulated_ns"].as_u64().unwrap() / 1_000_000
}

#[test]
fn the_run_is_shorter_and_has_the_results_of_the_plain_one() {
    let scratch = project();
    let (short, plain) =
        (scratch.json(0, &["test"]), scratch.json(0, &["test", "--no-shortcuts", "--for", "1s"]));
    assert_eq!((rows(&short), &short["simulator"]), (vec!["Hi", ""], &"ghdl".into()));
    for field in ["findings", "margins", "screen", "assumptions"] {
        assert_eq!(short[field], plain[field]);
    }
    assert_eq!((milliseconds(&short), &short["ended"]["reason"]), (590, &"settled".into()));
    assert!(short["ended"]["message"].as_str().unwrap().contains("A translation of the design ran for 8."));
}

#[test]
fn ghdl_goes_on_where_it_differs_from_the_translation() {
    let scratch = project();
    // Only a simulator sees this. It changes the first letter, and raises E too early for the second.
    let unseen = "-- synthesis translate_off
      if step = 80 and ticks = 2 then lcd_db <= x\"4F\"; end if;
      if step = 700 and ticks = 1 then lcd_e <= '1'; lcd_rs <= '1'; lcd_db <= x\"21\"; end if;
      -- synthesis translate_on\n      if ticks > 2";
    let report = scratch.edit(SOURCE, "if ticks > 2", unseen).json(1, &["test", "--internals", "none"]);
    assert_eq!((rows(&report)[0], rules(&report, "error")), ("Oi!", vec!["address-setup"]));
}

#[test]
fn a_part_that_cannot_be_translated_or_affect_the_pins_is_left_empty() {
    let scratch = project();
    scratch.write(
        "blinker.vhd",
        "entity blinker is port (lamp : out bit); end;
        architecture a of blinker is begin process begin lamp <= '1'; wait for 1 ms; end process; end;",
    );
    scratch.edit(SOURCE, "lcd_e, lcd_rs : out std_logic;", "lcd_e, lcd_rs : out std_logic; lamp : out bit;");
    scratch.edit(
        SOURCE,
        "  with to_integer",
        "  other : entity work.blinker port map (lamp);\n  with to_integer",
    );
    let report = scratch.json(0, &["test"]);
    assert_eq!((rows(&report), milliseconds(&report)), (vec!["Hi", ""], 590));
    assert!(report["notes"].to_string().contains("were left empty, since GHDL is slow"), "{report:#}");
}

#[test]
fn a_late_fault_has_the_signals_of_the_translation_in_its_waves() {
    let scratch = project();
    scratch.edit(SOURCE, "if ticks = 1 then", "if ticks = 1 or (ticks = 9 and step = 580) then");
    scratch.edit(
        SOURCE,
        "lcd_db <= word(7 downto 0);",
        "lcd_db <= word(7 downto 0) xor (\"0000000\" & ticks(3));",
    );
    let report = scratch.json(1, &["test"]);
    assert_eq!((rules(&report, "error"), &report["simulator"]), (vec!["data-hold"], &"ghdl".into()));
    assert!(report["notes"].to_string().contains("those of its translation"), "{report:#}");
    let steps = changes_in(&scratch.path("waves/counting.vcd"), "design.top.lcdtb_wrapper.dut.step");
    assert!(steps.iter().any(|(_, value)| value.ends_with(&format!("{:b}", 580))), "{steps:?}");
    let view = scratch.read("waves/counting.gtkw");
    assert!(view.contains("dut.step[23:0]") && !view.contains("_q"), "{view}");
}

#[test]
fn a_design_that_the_faster_operators_do_not_fit_runs_without_them() {
    let scratch = project();
    scratch.edit(
        SOURCE,
        "use ieee.numeric_std.all;",
        "use ieee.numeric_std.all, ieee.std_logic_unsigned.all;",
    );
    scratch.edit(SOURCE, "  signal word ", "  signal conv_integer : bit;\n  signal word ");
    let flags = ["test", "--simulator", "ghdl", "--for", "90ms", "--set", "start=1@0s"];
    assert_eq!(rows(&scratch.json(0, &flags)), ["H", ""]);
}

//! `lcdtb host`, through the real binary. Faults are planted in the example driver.

mod backpack;
#[path = "../common/mod.rs"]
mod common;
mod endings;
mod forecast;
mod guesses;

use common::{Run, Scratch, margin, rows, rules};
use rstest::rstest;

const HOST: [&str; 6] = ["host", "lcdtb.toml", "--for", "75ms", "--internals", "none"];

/// With a slower clock, which changes no time on the bus.
fn driver() -> Scratch {
    let scratch = Scratch::with_example("driver");
    scratch.edit("lcdtb.toml", "50_000_000", "10_000_000").edit("lcdtb.toml", "50MHz", "10MHz");
    scratch
}

fn host(scratch: &Scratch, flags: &[&str]) -> Run {
    scratch.lcdtb(&[&HOST[..], flags].concat())
}

#[test]
fn the_example_is_safe_on_every_module() {
    let run = host(&Scratch::with_example("driver"), &["--profile", "all", "--strict"]);
    insta::assert_snapshot!(run.exits(0).stdout);
}

#[test]
fn the_report_has_the_screen_and_the_worst_times() {
    let scratch = driver();
    let report = scratch.json(0, &[&HOST[..], &["--log", "--screens"]].concat());
    assert_eq!(rows(&report), ["Polled, 4 bits", "and refreshed"]);
    assert_eq!(
        (&margin(&report, "pulse-high")["measured_ns"], &report["simulated_ns"]),
        (&500.into(), &75_000_000.into())
    );
    assert_eq!(report["screens"].as_array().unwrap().len(), 2);
    assert_eq!(report["log"].as_array().unwrap().len() as u64, report["transfers"].as_u64().unwrap());
    // Its own waves are a recording like any other.
    assert_eq!(rows(&scratch.json(0, &["check", "waves/lcd_driver.vcd"])), rows(&report));
}

#[rstest]
#[case::too_soon_after_power_on("17'd90_000", "17'd20_000", "power-on-wait")]
#[case::rs_moves_with_e(
    "2'd0: {lcd_rs, lcd_rw, driving} <= {word[8] && !polling, polling, !polling};\n        2'd1: lcd_e <= 1'b1;",
    "2'd0: ;\n2'd1: {lcd_e, lcd_rs, lcd_rw, driving} <= {1'b1, word[8] && !polling, polling, !polling};",
    "address-setup"
)]
#[case::data_leaves_as_e_falls("          lcd_e <= 1'b0;\n", "{lcd_e, driving} <= 2'b00;\n", "data-hold")]
#[case::data_never_driven("polling, !polling};", "polling, !polling && position != 6'd12};", "floating-bus")]
#[case::drives_in_a_read("polling, !polling};", "polling, !polling || low_nibble};", "contention")]
#[case::ignores_the_busy_flag("busy <= lcd_db[3];", "busy <= 1'b0;", "busy-write")]
#[case::stops(
    "endmodule",
    "always @(posedge clk) if (position == 6'd12) $finish;\nendmodule",
    "misbehaviour"
)]
fn a_fault_breaks_its_rule(#[case] from: &str, #[case] to: &str, #[case] rule: &str) {
    let report = driver().edit("lcd_driver.v", from, to).json(1, &HOST);
    let mut errors = rules(&report, "error");
    errors.retain(|other| *other != "expectation");
    assert_eq!(errors, [rule]);
}

/// The model answers as late as the profile allows, so a host that looks too early is caught.
#[test]
fn reading_too_early_works_only_on_the_faster_modules() {
    let scratch = driver();
    let early =
        "if (lcd_e && polling && !low_nibble && divider == 16'd2) busy <= lcd_db[3];\n    if (rst) begin";
    scratch.edit("lcd_driver.v", "if (polling && !low_nibble) busy <= lcd_db[3];", "").edit(
        "lcd_driver.v",
        "if (rst) begin",
        early,
    );
    host(&scratch, &["--profile", "all"]).exits(1).says("suits 8 of 9").says("2.7-4.5 V FAIL");
}

#[test]
fn flags_override_the_files_expectation_and_add_changes() {
    let scratch = driver();
    host(&scratch, &["--expect", "Polled, 5 bits"])
        .exits(1)
        .says("Row 0 shows \"Polled, 4 bits\" at the end");
    host(
        &scratch,
        &["--set", "text={32{\"x\"}}@72ms", "--set", "refresh=1@72ms", "--expect", "xxxxxxxxxxxxxxxx"],
    )
    .exits(0);
    host(&scratch, &["--set", "refrsh=1@1ms"]).refuses("did you mean `refresh`");
    host(&scratch, &["--set", "clk=1@1ms"]).refuses("driven twice");
    host(&scratch, &["--expect", "seventeen letters"]).refuses("does not fit a 16x2");
}

#[test]
fn powered_for_and_waivers_excuse_an_early_start() {
    let scratch = driver();
    host(scratch.edit("lcd_driver.v", "17'd90_000", "17'd20_000"), &["--powered-for", "5ms"]).exits(0);
    scratch.append(
        "lcdtb.toml",
        "[waive]\npower-on-wait = \"configuration takes 200 ms\"\ndata-hold = \"old\"\n",
    );
    host(&scratch, &[]).exits(0).says("configuration takes 200 ms").says("`data-hold` is no longer needed");
}

#[test]
fn a_host_that_writes_nothing_has_no_verdict() {
    driver().lcdtb(&["host", "lcdtb.toml", "--for", "1ms"]).refuses("nothing was checked");
    driver().lcdtb(&["host", "lcdtb.toml", "--for", "601s"]).refuses("limit");
}

#[test]
fn a_fault_brings_the_designs_signals_into_the_waves() {
    let scratch = driver();
    scratch.edit("lcd_driver.v", "17'd90_000", "17'd20_000").lcdtb(&HOST[..4]).exits(1);
    assert!(scratch.read("waves/lcd_driver.vcd").contains(" low_nibble "));
}

#[test]
fn a_write_only_host_with_two_enables_drives_a_40x4_module() {
    let scratch = Scratch::new();
    let source = "module wide(input clk, output e1, e2, output rs, output [7:0] db);
        reg [7:0] count = 0; wire [5:0] step = count[7:2] - 6'd8; wire pulse = count[1:0] == 2 && step < 5;
        always @(posedge clk) if (count < 100) count <= count + 1;
        assign {rs, db} = step == 0 ? 9'h038 : step == 1 ? 9'h00C : step == 2 ? 9'h001 : step == 3 ? 9'h155 : 9'h14C;
        assign {e1, e2} = {pulse && step != 4, pulse && step != 3};
        endmodule";
    scratch.write("wide.v", source).lcdtb(&["init", "wide.v"]).exits(0);
    scratch.edit("lcdtb.toml", "\"50MHz\"", "\"1kHz\"");
    assert_eq!(rows(&scratch.json(0, &["host", "lcdtb.toml", "--for", "100ms"])), ["U", "", "L", ""]);
}

/// One instruction every 84 ms. Its holds are 0, but the lines first change at the third.
const SLOW_HOST: &str = "module slow(input clk, output e, rs, output [7:0] db);
    reg [11:0] n = 0;
    always @(posedge clk) if (n < STOP) n <= n + 1;
    assign e = n[5];
    assign {rs, db} = n[11:6] < 3 ? 9'h038 : n[11:6] == 3 ? 9'h00c : 9'h141;
endmodule";

fn slow_host(stop: &str) -> Scratch {
    let scratch = Scratch::new();
    let design = "role = 'host'\ntop = 'slow'\nsources = ['slow.v']\nclocks = { clk = '763Hz' }\npins = { e = 'e', rs = 'rs', db = 'db' }";
    scratch.write("slow.v", SLOW_HOST.replace("STOP", stop)).write("lcdtb.toml", design);
    scratch
}

#[test]
fn a_run_that_ends_before_the_first_character_has_no_verdict() {
    let scratch = slow_host("4000");
    scratch
        .lcdtb(&["host", "lcdtb.toml", "--for", "200ms"])
        .refuses("the bus was still active")
        .refuses("try --for 800ms");
    scratch
        .lcdtb(&["host", "lcdtb.toml", "--for", "800ms", "--internals", "none"])
        .exits(1)
        .says("data-hold");
}

#[test]
fn a_host_that_stops_after_its_instructions_passes_with_a_note() {
    slow_host("128")
        .lcdtb(&["host", "lcdtb.toml", "--for", "400ms"])
        .exits(0)
        .says("The host wrote no character");
}

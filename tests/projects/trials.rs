//! Guesses that only a simulation can settle.

use crate::common::{Scratch, rows, rules};
use crate::{HELLO, assumed};
use rstest::rstest;

/// The driver at a thousandth of its clock, which Icarus simulates as fast as Verilator builds it.
fn board(ports: &str, body: &str) -> Scratch {
    let scratch = Scratch::new();
    let driver =
        HELLO.replace("25000", "25").replace("lcd_e", "p").replace("lcd_rs", "r").replace("lcd_db", "v");
    scratch.write("hello.v", driver.replace("rst_n", "go"));
    scratch.write("board.v", format!("module board(input clk_50khz, {ports});\n{body}\nendmodule"));
    scratch
}

const TEST: [&str; 5] = ["test", "--simulator", "icarus", "--for", "400ms"];
const PINS: &str = "output lcd_e, lcd_rs, output [7:0] lcd_db";

#[rstest]
#[case::reset_level("input reset", "wire run = reset & 1;", "reset reset", "active low")]
#[case::start_level(
    "input start",
    "reg run = 0; always @(posedge clk_50khz) if (start & 1) run <= 1;",
    "input start",
    "1"
)]
#[case::switch("input [1:0] sw", "wire run = sw[1] & 1;", "input sw[1]", "1")]
#[case::button(
    "input btn",
    "reg was = 0, run = 0; always @(posedge clk_50khz) {was, run} <= {btn, run | was & !btn};",
    "input btn",
    "1 from 120 ms to 180 ms"
)]
#[case::debounced_reset(
    "input rst",
    "reg [9:0] n = 0; always @(posedge clk_50khz) n <= n + (rst & ~&n); wire run = &n & !rst;",
    "input rst",
    "1 from 0 ns to 100 ms"
)]
fn an_input_is_settled_by_trying_it(
    #[case] port: &str,
    #[case] logic: &str,
    #[case] what: &str,
    #[case] value: &str,
) {
    let scratch = board(
        &format!("{port}, {PINS}"),
        &format!("{logic} hello u(clk_50khz, run, lcd_e, lcd_rs, lcd_db);"),
    );
    let report = scratch.json(0, &TEST);
    let entries = report["assumptions"].as_array().unwrap().iter();
    let tried: Vec<_> = entries
        .filter(|one| one["what"] == what && one["from"].as_str().unwrap().starts_with("a trial"))
        .collect();
    assert_eq!((rows(&report), tried.len(), &tried[0]["value"]), (vec!["Hi", ""], 1, &value.into()));
}

#[test]
fn an_input_is_not_chosen_because_it_passes() {
    // With the switch at 0, E falls as DB changes.
    let logic =
        "wire e; assign lcd_e = sw ? e : e | lcd_db == 8'h48; hello u(clk_50khz, rst_n, e, lcd_rs, lcd_db);";
    let scratch = board(&format!("input rst_n, sw, {PINS}"), logic);
    scratch.json(0, &[&TEST[..], &["--set", "sw=1@0s"]].concat());
    let report = scratch.json(1, &TEST);
    assert_eq!(assumed(&report, "input sw"), ("0", "the default"));
    assert!(rules(&report, "error").contains(&"data-hold"), "{report:#}");
}

#[test]
fn pins_with_no_names_are_found_from_their_traffic() {
    let logic = "wire [7:0] v; reg [13:0] n = 0; always @(posedge clk_50khz) n <= n + (n != 16383); assign j[11:10] = n[6:5];
        assign {j[2], j[3], j[4], j[5], j[6], j[7], j[8], j[9]} = v; hello u(clk_50khz, rst_n, j[0], j[1], v);";
    let scratch = board("input rst_n, output [11:0] j", logic);
    let report = scratch.json(0, &TEST);
    assert_eq!(rows(&report), ["Hi", ""]);
    assert_eq!(["pin e", "pin rs"].map(|pin| assumed(&report, pin).0), ["j[0]", "j[1]"]);
    assert!(assumed(&report, "pin db").0.starts_with("j[2], j[3], j[4]"));

    scratch
        .edit("hello.v", "9'h038", "9'h0f7")
        .edit("hello.v", "9'h00c", "9'h0a5")
        .edit("hello.v", "9'h001", "9'h0c3");
    scratch.lcdtb(&TEST).refuses("its outputs spell no HD44780 initialisation").refuses("--pin e=PORT");
}

#[test]
fn a_host_that_takes_seconds_for_each_byte_is_waited_for() {
    let scratch =
        board("input rst_n, output [9:0] j", "hello #(22000) u(clk_50khz, rst_n, j[0], j[1], j[9:2]);");
    let report = scratch.json(0, &["test", "--for", "80s"]);
    assert_eq!((rows(&report), assumed(&report, "pin e").0), (vec!["Hi", ""], "j[0]"));
}

#[test]
fn a_bus_that_is_named_is_not_turned_round_to_make_it_work() {
    let logic = "wire [7:0] v; assign lcd_db = {v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]};
        hello u(clk_50khz, rst_n, lcd_e, lcd_rs, v);";
    let scratch = board(&format!("input rst_n, {PINS}"), logic);
    scratch.lcdtb(&[&TEST[..], &["--expect", "Hi"]].concat()).exits(1).says("pin db = lcd_db");
}

#[test]
fn a_bus_that_is_named_keeps_its_order_while_another_pin_is_looked_for() {
    let logic = "wire [7:0] v; assign lcd_db = {v[7:2], v[0], v[1]}; hello u(clk_50khz, rst_n, lcd_e, j, v);";
    let scratch = board("input rst_n, output lcd_e, j, output [7:0] lcd_db", logic);
    let report = scratch.json(1, &[&TEST[..], &["--expect", "Hi"]].concat());
    assert_eq!(["pin rs", "pin db"].map(|pin| assumed(&report, pin).0), ["j", "lcd_db"]);
}

#[test]
fn the_one_pin_with_no_name_is_found_from_a_few_instructions() {
    let logic = "assign lamp = 0; hello u(clk_50khz, rst_n, j, lcd_rs, lcd_db);";
    let scratch = board("input rst_n, output j, lamp, lcd_rs, output [7:0] lcd_db", logic);
    scratch.edit("hello.v", "n < 150", "n < 120");
    assert_eq!(assumed(&scratch.json(0, &TEST), "pin e"), ("j", "a trial: it strobes an initialisation"));
}

#[rstest]
#[case::a_button("clk_50khz", "input step_clk")]
#[case::the_drivers_own("step_clk", "clock step_clk")]
fn a_clock_with_no_frequency_is_held_if_the_text_comes_without_it(#[case] clock: &str, #[case] what: &str) {
    let logic = format!(
        "reg [7:0] count = 0, seen = 0; wire [7:0] v; assign lcd_db = lcd_rs ? v + (|seen & 1'b0) : v;
        always @(posedge step_clk) count <= count + 1; always @(posedge clk_50khz) seen <= count;
        hello u({clock}, rst_n, lcd_e, lcd_rs, v);"
    );
    let run = board(&format!("input step_clk, rst_n, {PINS}"), &logic).lcdtb(&["init"]);
    run.exits(0).says(&format!("{what} = "));
}

#[test]
fn an_unused_module_that_takes_its_data_from_inputs_is_no_second_design() {
    let scratch = board(&format!("input rst_n, {PINS}"), "hello u(clk_50khz, rst_n, lcd_e, lcd_rs, lcd_db);");
    let unused = format!(
        "module score(input clk, input [3:0] ours, theirs, {PINS});
        assign {{lcd_e, lcd_rs, lcd_db}} = {{clk, 1'b1, ours, theirs}}; endmodule"
    );
    scratch.write("score.v", unused).lcdtb(&TEST).exits(0).says("top = board").says("--top score");
    scratch.edit("score.v", "[3:0]", "[1:0]").lcdtb(&TEST).refuses("has 2 LCD designs");
}

#[test]
fn the_other_commands_take_a_project_with_its_flags_and_give_its_notes() {
    let scratch = board(&format!("input rst_n, {PINS}"), "hello u(clk_50khz, 1'b0, lcd_e, lcd_rs, lcd_db);");
    let host = ["host", ".", "--simulator", "icarus", "--for", "200ms"];
    scratch.lcdtb(&host).refuses("note: `--top hello` tests only the module that has the LCD pins");
    for command in ["verify", "margins"] {
        scratch.lcdtb(&[command, ".", "--top", "absent"]).refuses("top module `absent`");
        scratch.lcdtb(&[command, "--clock", "1MHz"]).refuses("--clock needs a project");
    }
}

#[test]
fn a_frequency_with_no_port_is_for_every_clock_of_a_design_file() {
    let scratch =
        board(&format!("input other, rst_n, {PINS}"), "hello u(other, rst_n, lcd_e, lcd_rs, lcd_db);");
    scratch.write(
        "lcdtb.toml",
        "role = 'host'\ntop = 'board'\nsources = ['*.v']\nclocks = { clk_50khz = '1Hz', other = '1Hz' }
resets = { rst_n = 'low' }\npins = { e = 'lcd_e', rs = 'lcd_rs', db = 'lcd_db' }",
    );
    let report = scratch.json(0, &[&TEST[..], &["--clock", "clk_50khz=1kHz", "--clock", "50kHz"]].concat());
    let values: Vec<_> =
        report["conditions"].as_array().unwrap()[..2].iter().map(|one| &one["value"]).collect();
    assert_eq!(values, ["1 kHz", "50 kHz"]);
}

#[test]
fn a_design_that_never_starts_has_no_verdict_and_its_driver_is_offered() {
    let scratch = Scratch::new();
    let top = format!(
        "module board(input clk_50khz, {PINS}); hello u(clk_50khz, 1'b0, lcd_e, lcd_rs, lcd_db); endmodule"
    );
    scratch.write("hello.v", HELLO).write("board.v", top);
    scratch
        .lcdtb(&TEST)
        .refuses("wrote nothing")
        .refuses("`--top hello` tests only the module that has the LCD pins");
}

//! One fault gets one block, which names its cause.

use crate::common::{Run, Scratch, requirements, tests};
use rstest::rstest;

const VERIFY: [&str; 6] = ["verify", "lcdtb.toml", "--internals", "none", "--random", "1000"];
const SOURCE: &str = "sequential_lcd.v";

#[track_caller]
fn one_block(scratch: &Scratch, flags: &[&str]) -> Run {
    let run = scratch.lcdtb(&[&VERIFY[..], flags].concat());
    let blocks = run.exits(1).stdout.lines().filter(|line| line.starts_with("fail[")).count();
    assert!(blocks == 1 && run.stdout.lines().count() < 40, "{}", run.stdout);
    run
}

#[test]
fn writes_that_are_taken_while_busy() {
    let scratch = Scratch::with_example("clone");
    scratch.edit("tiny_lcd.v", "wire accepted = !busy && ", "wire accepted = ");
    one_block(&scratch, &["--html", "report.html"])
        .says("fail[busy]: The design takes writes while BF is 1")
        .says("data 0x41; refused data 0x58");
    let page = scratch.read("report.html");
    assert_eq!(page.matches("<article class=\"fail\">").count(), 1);
    assert!(
        page.contains("takes writes while BF is 1") && page.contains("<code>dots = ") && !page.contains('`')
    );
}

#[test]
fn a_hold_that_is_too_long_is_measured() {
    let scratch = Scratch::with_example("sequential");
    scratch.edit(SOURCE, "bus8 ? db_last :", "bus8 ? db_sync :");
    one_block(&scratch, &[]).says("The design needs 40 ns of `data-hold` (the limit is 10 ns).");
    let report = scratch.json(1, &[&VERIFY[..], &["--filter", "write-timing/at-the-limits/8"]].concat());
    assert_eq!([&report["tests"][0]["measured_ns"], &report["tests"][0]["limit_ns"]], [40, 10]);
}

/// A random test meets it as a late BF, since the misread access starts other work.
#[test]
fn a_bus_that_is_sampled_late_is_one_cause() {
    let scratch = Scratch::with_example("sequential");
    scratch.edit(SOURCE, "bus8 ? db_last :", "bus8 ? db_sync :");
    scratch.edit(SOURCE, "= rs_sync[2]", "= rs_sync[1]").edit(SOURCE, "= rw_sync[2]", "= rw_sync[1]");
    let report = scratch.json(1, &["verify", "lcdtb.toml", "--internals", "none", "--seed", "4"]);
    let says_bf_is_late =
        |test: &&serde_json::Value| test["message"].as_str().unwrap().contains("BF was still 1");
    assert!(tests(&report, "fail").iter().any(says_bf_is_late));
    assert_eq!(requirements(&report, "fail"), ["write-timing"]);
}

#[rstest]
#[case("40000000", "about 1.58 times", "`clk` were 39.5 MHz, but it is 25 MHz (lcdtb.toml:10)")]
#[case("100000000", "about 3.95 times", "`clk` were 99 MHz")]
fn busy_times_that_are_off_by_one_ratio_point_at_the_clock(
    #[case] hz: &str,
    #[case] ratio: &str,
    #[case] clock: &str,
) {
    let scratch = Scratch::with_example("sequential");
    one_block(scratch.edit("lcdtb.toml", "25000000", hz), &[])
        .says("fail[busy-time]: BF stays 1 for")
        .says(ratio)
        .says(clock);
}

#[test]
fn one_slow_instruction_does_not_point_at_the_clock() {
    let scratch = Scratch::with_example("clone");
    let run = one_block(scratch.edit("tiny_lcd.v", "9'd409", "9'd500"), &[]);
    assert!(
        !run.says("BF stays 1 for 1.85 ms after Clear or Home (the limit is 1.52 ms).")
            .stdout
            .contains("check the clock")
    );
}

#[test]
fn a_design_with_no_4_bit_mode_fails_one_test() {
    let scratch = Scratch::with_example("clone");
    scratch.edit("tiny_lcd.v", "{eight_bits, two_lines} <= value[4:3]", "two_lines <= value[3]");
    one_block(&scratch, &[]).says("put `bus4 = false` in [supports]");
    assert_eq!(tests(&scratch.json(1, &VERIFY), "fail").len(), 1);
    scratch.edit("lcdtb.toml", "[supports]\n", "[supports]\nbus4 = false\n").lcdtb(&VERIFY).exits(0);
}

#[test]
fn an_idle_fault_gives_the_time() {
    let scratch = Scratch::with_example("clone");
    let timeout =
        "reg [15:0] quiet = 0; always @(posedge clk_270k) quiet <= e ? 0 : quiet + {15'd0, !quiet[15]};
        wire [7:0] answer = rs ? data : {busy, quiet[15] ? 7'd0 : ac};";
    scratch.edit("tiny_lcd.v", "wire [7:0] answer = rs ? data : {busy, ac};", timeout);
    one_block(&scratch, &[]).says("It fails only after the bus has been idle, here for 156.25 ms.");
}

#[test]
fn two_faults_of_clear_get_a_block_each() {
    let scratch = Scratch::with_example("clone");
    scratch.edit("tiny_lcd.v", "            increment <= 1'b1;\n", "");
    scratch.edit("tiny_lcd.v", "{in_cgram, ac, offset, written} <= 0;", "{in_cgram, ac, written} <= 0;");
    assert_eq!(scratch.lcdtb(&VERIFY).exits(1).stdout.matches("fail[clear]").count(), 2);
}

/// The design has no 4-bit mode either, but the script that fails does not use it.
#[test]
fn blame_stays_with_what_the_script_uses() {
    let scratch = Scratch::new();
    scratch.write(
        "store.v",
        "module store(input e, rs, input [7:0] db);
           reg [7:0] text [0:127]; reg [6:0] at = 0; integer n;
           always @(negedge e)
             if (rs) begin text[at] = db; at = at + 1; end
             else if (db[7]) at = db[6:0];
             else if (db == 1) begin at = 0; for (n = 0; n < 128; n = n + 1) text[n] = 32; end
         endmodule",
    );
    let design = "top = 'store'\nsources = ['store.v']\npins = { e = 'e', rs = 'rs', db = 'db' }
        probes = { ddram = 'dut.text[addr]' }\npower_on = 'zeros'";
    let report =
        scratch.write("lcdtb.toml", design).json(1, &[&VERIFY[..], &["--filter", "random/1/"]].concat());
    let script = scratch.read(report["tests"][0]["script"].as_str().unwrap());
    assert!(script.contains("bus 8") && !requirements(&report, "fail").contains(&"nibble"), "{report}");
    let whole = scratch.lcdtb(&VERIFY);
    assert!(whole.exits(1).stdout.lines().count() < 70, "{}", whole.stdout);
}

#[test]
fn a_report_states_its_conditions_and_marks_the_guesses() {
    let scratch = Scratch::new();
    let source = Scratch::with_example("clone").read("tiny_lcd.v");
    scratch.write("tiny_lcd.v", source).write("hi.lcd", "init").lcdtb(&["init", "tiny_lcd.v"]).exits(0);
    let run = ["run", "hi.lcd", "--design", "lcdtb.toml"];
    let assumed = || -> Vec<String> {
        let report = scratch.json(0, &run);
        assert_eq!(
            (report["conditions"].as_array().unwrap().len(), &report["simulator"]),
            (3, &"verilator".into())
        );
        let entries = report["assumptions"].as_array().unwrap().iter();
        entries
            .map(|one| format!("{}={}", one["what"].as_str().unwrap(), one["value"].as_str().unwrap()))
            .collect()
    };
    assert_eq!(assumed(), ["clock clk_270k=270 kHz", "reset rst_n=active low", "power-on values=random"]);
    scratch.lcdtb(&run).says("design: clock clk_270k 270 kHz (guessed); reset rst_n active low (guessed); power-on values random (default)");
    scratch.edit("lcdtb.toml", "clk_270k = \"270kHz\"", "clk_270k = \"280kHz\"").edit(
        "lcdtb.toml",
        "[clocks]",
        "power_on = 'zeros'\n[clocks]",
    );
    assert_eq!(assumed(), ["reset rst_n=active low"]);
}

//! Faults planted in sources. Each must fail the requirement that it belongs to, and few others.

use crate::common::{Scratch, repo, requirements, tests};
use rstest::rstest;
use serde_json::Value;
use std::collections::BTreeSet;

/// Also checks that the first failure's script is short, fails on the faulty design, and is no false alarm.
fn failing(scratch: &Scratch, more: &[&str], own: &str) -> Vec<String> {
    let report = scratch.json(1, &[&["verify", "lcdtb.toml", "--internals", "none"], more].concat());
    assert_eq!(tests(&report, "error"), [] as [&Value; 0]);
    assert_eq!(report["notes"].as_array().map_or(0, Vec::len), 0, "{}", report["notes"]);
    let failed = tests(&report, "fail");
    assert!(failed.iter().all(|test| test["script"].is_string()));
    if let Some(test) = failed.iter().find(|test| test["requirements"][0] == own) {
        let script = test["script"].as_str().unwrap();
        assert!(scratch.read(script).lines().count() < 20, "{}", scratch.read(script));
        scratch.lcdtb(&["run", script, "--design", "lcdtb.toml", "--internals", "none"]).exits(1);
        let folders = [("tiny_lcd.v", "examples/clone"), ("sequential_lcd.v", "examples/sequential")];
        let folder =
            folders.iter().find(|(source, _)| scratch.path(source).exists()).map_or("rtl", |found| found.1);
        let sound = repo(&format!("{folder}/lcdtb.toml"));
        scratch.lcdtb(&["run", script, "--design", &sound]).exits(0);
    }
    let causes: BTreeSet<&str> = failed.iter().map(|test| test["cause"].as_str().unwrap()).collect();
    assert!(causes.len() <= requirements(&report, "fail").len(), "{causes:?}");
    requirements(&report, "fail").into_iter().map(str::to_owned).collect()
}

/// `expected` has the fault's own requirement first, and then any that it cannot help breaking too.
fn check(scratch: &Scratch, more: &[&str], expected: &str) {
    let mut expected: Vec<&str> = expected.split(' ').collect();
    let mut failed = failing(scratch, more, expected[0]);
    failed.sort();
    expected.sort();
    assert_eq!(failed, expected);
}

#[rstest]
#[case::reversed_shift("offset <= shifted(!value[2])", "offset <= shifted(value[2])", "display-shift")]
#[case::shift_moves_the_cursor(
    "8'b0001_1???: offset <= shifted(!value[2])",
    "8'b0001_1???: {offset, ac} <= {shifted(!value[2]), stepped(value[2])}",
    "display-shift"
)]
#[case::shift_wraps_at_64("two_lines ? 7'd39 : 7'd79", "7'd63", "display-shift entry-shift")]
#[case::reversed_entry_shift("offset <= shifted(increment)", "offset <= shifted(!increment)", "entry-shift")]
#[case::cgram_writes_shift("!rw && !in_cgram && follow", "!rw && follow", "entry-shift")]
#[case::reads_shift("!rw && !in_cgram && follow", "!in_cgram && follow", "entry-shift")]
#[case::home_sets_increment(
    "{in_cgram, ac, offset} <= 0;",
    "{in_cgram, ac, offset, increment} <= 1;",
    "home"
)]
#[case::home_keeps_shift("{in_cgram, ac, offset} <= 0;", "{in_cgram, ac} <= 0;", "home")]
#[case::home_clears("{in_cgram, ac, offset} <= 0;", "{in_cgram, ac, offset, written} <= 0;", "home")]
#[case::home_stays_in_cgram("{in_cgram, ac, offset} <= 0;", "{ac, offset} <= 0;", "home")]
#[case::clear_keeps_decrement("            increment <= 1'b1;\n", "", "clear")]
#[case::clear_resets_entry_shift("increment <= 1'b1;", "{increment, follow} <= 2'b10;", "clear")]
#[case::clear_hides_the_cursor("increment <= 1'b1;", "{increment, cursor_on} <= 2'b10;", "clear")]
#[case::clear_keeps_shift("{in_cgram, ac, offset, written} <= 0;", "{in_cgram, ac, written} <= 0;", "clear")]
#[case::clear_writes_zeros("stored[address] : 8'h20", "stored[address] : 8'h00", "clear")]
#[case::a_write_brings_back_a_byte_below_it(
    "written[ac] <= 1'b1;",
    "{written[ac], written[ac == 7'h1A ? 7'h08 : ac]} <= 2'b11;",
    "clear"
)]
#[case::no_step_to_line_two("up && two_lines && ac == 7'h27", "1'b0", "address-wrap")]
#[case::no_step_back_to_line_one("!up && two_lines && ac == 7'h40", "1'b0", "address-wrap")]
#[case::cgram_runs_past_its_end(
    "{1'b0, up ? ac[5:0] + 6'd1 : ac[5:0] - 6'd1}",
    "up ? ac + {6'd0, ac != 7'h3F} : {1'b0, ac[5:0] - 6'd1}",
    "address-wrap"
)]
#[case::narrow_cgram("cgram[ac[5:0]] <= value;", "cgram[ac[5:0]] <= {3'b000, value[4:0]};", "cgram")]
#[case::half_the_cgram(
    "cgram[ac[5:0]] <= value;",
    "begin cgram[{1'b0, ac[4:0]}] <= value; cgram[{1'b1, ac[4:0]}] <= value; end",
    "cgram"
)]
#[case::one_bad_ddram_byte(
    "stored[ac] <= value;",
    "stored[ac] <= ac == 7'h5B ? value | 8'h04 : value;",
    "ddram"
)]
#[case::cursor_follows_entry_mode("ac <= stepped(value[2])", "ac <= stepped(increment)", "cursor-move")]
#[case::always_counts_up("ac <= stepped(increment);", "ac <= stepped(1'b1);", "entry-mode")]
#[case::reads_do_not_step("ac <= stepped(increment);", "if (!rw) ac <= stepped(increment);", "data-read")]
#[case::cursor_and_blink_swapped(
    "{display_on, cursor_on, blink_on} <= value[2:0]",
    "{display_on, blink_on, cursor_on} <= value[2:0]",
    "display-control"
)]
#[case::always_two_lines(
    "{eight_bits, two_lines} <= value[4:3]",
    "{eight_bits, two_lines} <= {value[4], 1'b1}",
    "function-set"
)]
#[case::address_resets_shift(
    "{in_cgram, ac} <= {1'b0, value[6:0]}",
    "{offset, in_cgram, ac} <= {8'd0, value[6:0]}",
    "set-address"
)]
#[case::status_without_address("{busy, ac}", "{busy, 7'd0}", "status-read")]
#[case::status_read_upsets_the_nibbles(
    "second_nibble <= !complete;",
    "second_nibble <= !complete && !status_read;",
    "nibble"
)]
#[case::nibbles_swapped("{first_nibble, db[7:4]}", "{db[7:4], first_nibble}", "nibble")]
#[case::no_way_back_to_8_bits(
    "{eight_bits, two_lines} <= value[4:3]",
    "{eight_bits, two_lines} <= {value[4] && eight_bits, value[3]}",
    "resync function-set"
)]
#[case::takes_writes_while_busy("wire accepted = !busy && ", "wire accepted = ", "busy")]
#[case::takes_clear_while_busy(
    "wire accepted = !busy && ",
    "wire accepted = (!busy || !rs && value == 8'h01) && ",
    "busy"
)]
#[case::takes_cgram_writes_while_busy(
    "if (accepted && rs && !rw) begin",
    "if ((accepted || in_cgram && complete) && rs && !rw) begin",
    "busy"
)]
#[case::misses_long_pulses(
    "wire accepted = ",
    "reg [7:0] high; always @(posedge clk_270k) high <= e ? high + {7'd0, high < 99} : 0; wire accepted = high < 99 && ",
    "write-timing"
)]
#[case::slow("slow ? 9'd409 : 9'd9", "slow ? 9'd409 : 9'd12", "busy-time")]
#[case::slow_clear("slow ? 9'd409 : 9'd9", "slow ? 9'd440 : 9'd9", "busy-time")]
#[case::display_on_after_reset(
    "{display_on, cursor_on, blink_on} <= 3'b000",
    "{display_on, cursor_on, blink_on} <= 3'b100",
    "reset"
)]
#[case::two_lines_after_reset("<= 4'b1010", "<= 4'b1110", "reset")]
#[case::drives_without_e("assign db = e && rw ?", "assign db = rw ?", "bus-release")]
#[case::takes_data_as_e_rises(
    "wire [7:0] value = eight_bits ? db : {first_nibble, db[7:4]};",
    "reg [7:0] value; always @(posedge e) value <= eight_bits ? db : {first_nibble, db[7:4]};",
    "write-timing"
)]
#[case::home_does_nothing_at_address_0(
    "{in_cgram, ac, offset} <= 0;",
    "if (ac != 0 || in_cgram) {in_cgram, ac, offset} <= 0;",
    "home"
)]
#[case::wakes_in_4_bit_mode("<= 4'b1010", "<= 4'b0010", "reset")]
#[case::a_read_stops_the_busy_timer(
    "end else if (busy) begin",
    "end else if (busy && !(e && rw)) begin",
    "busy-time"
)]
fn in_the_clone(#[case] from: &str, #[case] to: &str, #[case] expected: &str) {
    let scratch = Scratch::with_example("clone");
    check(scratch.edit("tiny_lcd.v", from, to), &[], expected);
}

/// Whichever seed starts the flag at 0, another power-on shows that it has no reset.
#[test]
fn a_flag_with_no_reset() {
    let scratch = Scratch::with_example("clone");
    scratch.edit(
        "tiny_lcd.v",
        "{display_on, cursor_on, blink_on} <= 3'b000",
        "{display_on, cursor_on} <= 2'b00",
    );
    let verify = |seed: &str, filter: &str| {
        scratch.lcdtb(&["verify", "lcdtb.toml", "--internals", "none", "--seed", seed, "--filter", filter])
    };
    let seeds = ["1", "2", "3", "4", "5", "6", "7", "8"];
    let lucky =
        seeds.into_iter().find(|seed| verify(seed, "reset/display-off").stdout.contains("PASS")).unwrap();
    let run = verify(lucky, "reset/");
    run.exits(1).says("fail[reset]").says("only with some register values at power-on");

    let report = scratch
        .json(1, &["verify", "lcdtb.toml", "--internals", "none", "--seed", lucky, "--filter", "reset/"]);
    let command = tests(&report, "fail")[0]["reproduce"].as_str().unwrap();
    let words: Vec<&str> = command.split(' ').skip(1).filter(|word| *word != "--open").collect();
    scratch.lcdtb(&[&words[..], &["--internals", "none"]].concat()).exits(1);
}

/// Only a host that uses its freedoms meets these.
#[rstest]
#[case::flag_falls_before_clear_ends(
    "dr : {busy, ac}",
    "dr : {busy && !(ir == 1 && timer < 40), ac}",
    "busy"
)]
#[case::flag_falls_one_cycle_early(
    "dr : {busy, ac}",
    "dr : {busy && !(state == FINISH && timer < 20), ac}",
    "busy"
)]
#[case::flag_rises_late("dr : {busy, ac}", "dr : {busy && timer - 880 > 20, ac}", "busy")]
#[case::flag_is_low_in_reset("dr : {busy, ac}", "dr : {busy && timer < 40000, ac}", "reset")]
#[case::judges_busy_as_e_rises(
    "wire       accepted    = e_fell && (was_status || !busy);",
    "reg late; always @(posedge clk) if (e_rose) late <= busy; wire accepted = e_fell && (was_status || !late);",
    "write-timing"
)]
#[case::a_long_read_steps_again(
    "if (timer != 0) timer <= timer - 1'b1;",
    "if (timer != 0) timer <= timer - 1'b1; quiet <= e_sync[1] ? quiet + 1 : 0; if (quiet == 1 << 21 && rw && rs) ac <= ac + 1;",
    "data-read"
)]
#[case::forgets_a_nibble_after_84_ms(
    "if (rst || bus8) second_nibble <= 1'b0;",
    "quiet <= e_sync[1] ? 0 : quiet + 1; if (rst || bus8 || quiet == 1 << 21) second_nibble <= 1'b0;",
    "nibble"
)]
#[case::goes_dark_after_168_ms(
    "if (timer != 0) timer <= timer - 1'b1;",
    "if (timer != 0) timer <= timer - 1'b1; quiet <= e_sync[1] ? 0 : quiet + 1; if (quiet == 1 << 22) display_on <= 0;",
    "display-control"
)]
#[case::rs_between_nibbles_loses_the_phase(
    "if (rst || bus8) second_nibble <= 1'b0;",
    "if (rst || bus8 || rs_sync[1] != rs_sync[2]) second_nibble <= 1'b0;",
    "nibble"
)]
#[case::clear_skips_a_cell_in_a_read(
    "if (state == CLEAR || state == STORE)",
    "if (state == CLEAR && !db_oe || state == STORE)",
    "clear"
)]
fn in_the_sequential_clone(#[case] from: &str, #[case] to: &str, #[case] expected: &str) {
    let scratch = Scratch::with_example("sequential");
    scratch.edit("sequential_lcd.v", "    wire busy =", "    reg [31:0] quiet = 0;\n    wire busy =");
    check(scratch.edit("sequential_lcd.v", from, to), &["--random", "1000"], expected);
}

/// The core's oscillator is scaled up, and the tests are chosen, to keep this quick.
#[rstest]
#[case::samples_after_the_fall("lcdc_bus.v", "if (e_q[0]) {rs_q", "if (e_q[1]) {rs_q", "write-timing")]
#[case::late_answer("lcdc_bus.v", "1 + CLK_HZ / 40_000_000", "8", "read-delay")]
#[case::never_lets_go("lcdc_bus.v", "!e_q[HOLD-1]", "!e_q[HOLD-1] && 0", "bus-release")]
#[case::cgram_glyphs_not_mirrored(
    "lcdc_lookup.v",
    "code3_q[7:4] == 4'h0",
    "code3_q[7:3] == 5'h0",
    "font-5x8 font-5x10"
)]
#[case::tall_glyphs_misaddressed(
    "lcdc_lookup.v",
    "tall_font_i ? row3_q[3] : code3_q[0]",
    "code3_q[0]",
    "font-5x10"
)]
#[case::cursor_a_row_high("lcdc_lookup.v", "4'd10 : 4'd7)", "4'd10 : 4'd6)", "cursor")]
#[case::quick_blink("lcdc_panel.v", "blink_q[9];", "blink_q[8];", "blink")]
#[case::polarity_never_changes("lcdc_panel.v", "m_o   <= !m_o;", "", "panel-scan")]
fn in_the_core(#[case] file: &str, #[case] from: &str, #[case] to: &str, #[case] expected: &str) {
    let scratch = Scratch::with_core();
    scratch.edit("lcdtb.toml", "OSC_HZ = 270_000", "OSC_HZ = 5_400_000").edit(
        "lcdtb.toml",
        "270kHz",
        "5.4MHz",
    );
    let on_the_bus = ["write-timing/at", "read-delay/", "bus-release/", "data-read/after-address"];
    let on_the_glass =
        ["font-5x8/", "font-5x10/cgram", "cursor/", "blink/", "panel-scan/order", "display-control/cursor"];
    let filters = if file == "lcdc_bus.v" { &on_the_bus[..] } else { &on_the_glass };
    let flags: Vec<&str> = filters.iter().flat_map(|filter| ["--filter", filter]).collect();
    check(scratch.edit(file, from, to), &flags, expected);
}
